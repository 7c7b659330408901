"""Progress on standard error: a bar for a person, or lines for a program."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def showing_progress(label: str, *, lines: bool) -> Iterator[Callable[..., None]]:
    """Yields a function of the share that is done. Work that is soon over shows no bar."""
    if lines:
        yield lambda share, *_: print(f"progress {share * 100:.0f}", file=sys.stderr, flush=True)
    elif sys.stderr.isatty():
        from tqdm import tqdm

        layout = "{desc} {percentage:3.0f}% |{bar}| {remaining} left"
        with tqdm(desc=label, total=1.0, delay=0.5, leave=False, bar_format=layout) as bar:

            def advance(share: float, *_: object) -> None:
                bar.update(min(share, 1.0) - bar.n)

            yield advance
    else:
        yield lambda share, *_: None

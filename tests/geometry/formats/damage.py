import contextlib
import random

from geometry.base.errors import InputError


def mutations(raw, count, seed=1):
    """Copies with a few bytes changed, dropped or repeated."""
    rng = random.Random(seed)
    for _ in range(count):
        data = bytearray(raw)
        for _ in range(rng.randint(1, 4)):
            at, other = rng.randrange(len(data)), rng.randrange(len(raw))
            pieces = [b"", rng.randbytes(1), raw[other : other + 6], b"e999"]
            pieces.append(bytes([rng.choice(b'\0\n\t ,;."#-[0')]))
            data[at : at + rng.randint(0, 2)] = rng.choice(pieces)
        yield bytes(data)


def survivors(read, files):
    """What is read from each of the files that is not refused."""
    found = []
    for raw in files:
        with contextlib.suppress(InputError):
            found.append(read(raw))
    return found

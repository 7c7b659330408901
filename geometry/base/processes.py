"""How the program starts other processes, and sees that they end with it."""

import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from typing import Any

from geometry.base.termination import handling_termination, on_termination, postponing_termination

_DYING_SECONDS = 1.0


def child_command(module: str, *arguments: str) -> list[str]:
    """The command that runs one of the program's modules.

    In a desktop bundle `sys.executable` is the program itself, which answers to just this form
    (packaging/launch.py). -P keeps a user's own folder named "app" from shadowing ours.
    """
    return [sys.executable, "-P", "-m", module, *arguments]


@contextmanager
def running(command: Sequence[str], **options: Any) -> Iterator["subprocess.Popen[bytes]"]:
    """A child that ends with the block, or with this process if a signal ends that."""
    with handling_termination(), ExitStack() as stack:
        with postponing_termination():
            process = subprocess.Popen(command, **options)
            stack.enter_context(on_termination(partial(_kill, process)))
            stack.callback(_close, process)
        yield process


def run_child(
    command: Sequence[str], given: bytes = b"", timeout: float | None = None, **options: Any
) -> "subprocess.CompletedProcess[bytes]":
    """As `subprocess.run` with the output captured, for a child that must not outlive us."""
    pipe = subprocess.PIPE
    with running(command, stdin=pipe, stdout=pipe, stderr=pipe, **options) as process:
        output, errors = process.communicate(given, timeout)
        return subprocess.CompletedProcess(command, process.returncode, output, errors)


def _kill(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    # A signal may have interrupted another wait, which holds a lock that this one needs.
    with suppress(subprocess.TimeoutExpired):
        process.wait(_DYING_SECONDS)


def _close(process: "subprocess.Popen[bytes]") -> None:
    process.kill()
    process.wait()
    for pipe in filter(None, (process.stdin, process.stdout, process.stderr)):
        with suppress(OSError):
            pipe.close()

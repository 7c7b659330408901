"""How the program starts a part of itself in another process."""

import sys


def child_command(module: str, *arguments: str) -> list[str]:
    """The command that runs one of the program's modules.

    In a desktop bundle `sys.executable` is the program itself, which answers to just this form
    (packaging/launch.py). -P keeps a user's own folder named "app" from shadowing ours.
    """
    return [sys.executable, "-P", "-m", module, *arguments]

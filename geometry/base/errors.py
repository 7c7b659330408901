"""The failures that a user can cause."""

from typing import Self

from geometry.base.messages import InputName, Message, named, pieces_of


class LinkwrightError(Exception):
    """A refusal that names its cause. `inputs` are the names of the inputs at fault."""

    exit_status = 1

    def __init__(self, message: str, *inputs: str) -> None:
        super().__init__(message)
        self.inputs = inputs

    @classmethod
    def of(cls, inputs: str | tuple[str, ...], reason: str) -> Self:
        """One whose message opens with the name of its first input."""
        names = (inputs,) if isinstance(inputs, str) else inputs
        return cls(named(names[0]) + ": " + reason, *names)

    def beside(self, name: str) -> str:
        """The message for a place that already names this input."""
        pieces = pieces_of(self)
        return Message("").join(pieces[2:] if pieces[:2] == (InputName(name), ": ") else pieces)

    def __str__(self) -> str:
        """The very message, so that it keeps its pieces."""
        message: str = self.args[0]
        return message


class InputError(LinkwrightError):
    """A value, a file or a path cannot be used."""

    exit_status = 2


class NoSolutionError(LinkwrightError):
    """Each input is usable, but no mechanism meets them together."""

    exit_status = 3

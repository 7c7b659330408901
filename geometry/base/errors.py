"""The failures that a user can cause."""

from typing import Self

from geometry.base.messages import named


class LinkwrightError(Exception):
    """A refusal that names its cause. `inputs` are the names of the inputs at fault."""

    exit_status = 1

    def __init__(self, message: str, *inputs: str) -> None:
        super().__init__(message)
        self.inputs = inputs
        self._reason = message

    @classmethod
    def of(cls, inputs: str | tuple[str, ...], reason: str) -> Self:
        """One whose message opens with the name of its first input."""
        names = (inputs,) if isinstance(inputs, str) else inputs
        error = cls(named(names[0]) + ": " + reason, *names)
        error._reason = reason
        return error

    def beside(self, name: str) -> str:
        """The message for a place that already names this input."""
        return self._reason if self.inputs[:1] == (name,) else str(self)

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

"""The failures that a user can cause. Their messages are shown as they are."""


class LinkwrightError(Exception):
    """A refusal that names its cause. `inputs` are the names of the inputs at fault."""

    exit_status = 1

    def __init__(self, message: str, *inputs: str) -> None:
        super().__init__(message)
        self.inputs = inputs


class InputError(LinkwrightError):
    """A value, a file or a path cannot be used."""

    exit_status = 2


class NoSolutionError(LinkwrightError):
    """Each input is usable, but no mechanism meets them together."""

    exit_status = 3

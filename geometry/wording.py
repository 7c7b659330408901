"""Numbers of things, in words."""


def counted(number: int, noun: str) -> str:
    """Such as "1 hole" or "1,200 points"."""
    return f"{number:,} {noun}{'' if number == 1 else 's'}"

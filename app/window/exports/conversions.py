"""Turns pictures and users' text into what Qt's widgets take."""

from typing import TYPE_CHECKING

from PySide6.QtGui import QImage

if TYPE_CHECKING:
    from PIL.Image import Image

_LONGEST = 56


def qimage(picture: "Image") -> QImage:
    pixels = picture.convert("RGBA").tobytes()
    return QImage(pixels, *picture.size, QImage.Format.Format_RGBA8888).copy()


def shortened(text: str) -> str:
    """A name or a path that cannot push the window wider."""
    half = _LONGEST // 2
    return text if len(text) <= _LONGEST else f"{text[:half]}…{text[-half:]}"

"""The limits on a picture that is stored under a linkage."""

import io

MAX_BYTES, MAX_PIXELS = 20_000_000, 25_000_000


def check_backdrop(picture: bytes) -> None:
    """Raises a ValueError, for Pydantic. Only the header is read.

    Other formats are refused because some, such as SVG, can name further files to draw.
    """
    if len(picture) > MAX_BYTES:
        raise ValueError(f"it is larger than {MAX_BYTES // 10**6} MB, which is the limit")
    if picture.startswith(b"\x89PNG"):
        width, height = int.from_bytes(picture[16:20]), int.from_bytes(picture[20:24])
    elif picture.startswith(b"\xff\xd8"):
        from PIL.JpegImagePlugin import JpegImageFile

        try:
            width, height = JpegImageFile(io.BytesIO(picture)).size
        except (OSError, SyntaxError):
            raise ValueError("the JPEG picture is damaged") from None
    else:
        raise ValueError("it must be a PNG or a JPEG picture")
    if width * height > MAX_PIXELS:
        raise ValueError(f"it has more than {MAX_PIXELS // 10**6} megapixels, which is the limit")

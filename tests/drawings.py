"""Builds DXF and SVG files for the readers of curves."""

import io

import ezdxf
import numpy as np

from geometry.formats.read.curves import read_curves
from geometry.formats.read.source import Source


def new_dxf(version="R2010"):
    document = ezdxf.new(version, units=0 if version == "R12" else 4)
    return document, document.modelspace()


def dxf_bytes(document, *, binary=False):
    stream = io.BytesIO() if binary else io.StringIO()
    document.write(stream, fmt="bin" if binary else "asc")
    return stream.getvalue() if binary else stream.getvalue().encode()


def bare_dxf(entities):
    """A file of entities alone, as scripts write it."""
    return f"0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n".encode()


def loose_lines(pairs):
    line = "0\nLINE\n8\n0\n10\n{0.real}\n20\n{0.imag}\n11\n{1.real}\n21\n{1.imag}\n"
    return bare_dxf("".join(line.format(complex(a), complex(b)) for a, b in pairs))


def svg_bytes(body, page='width="100mm" height="100mm" viewBox="0 0 100 100"', prolog=""):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f"{prolog}<svg {spaces} {page}>{body}</svg>".encode()


def read(raw, **answers):
    """The curves of some bytes or a DXF document, and the notes as one text."""
    source = Source("'test'", raw if isinstance(raw, bytes) else dxf_bytes(raw), None, answers)
    return read_curves(source), " ".join(source.notes)


def bounds(curves):
    """In mm, a row for each curve."""
    return 1000 * np.array([curve.bounds for curve in curves])

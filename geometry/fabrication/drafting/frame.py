"""A sheet's border, its zones and its title block."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date

from geometry.base.units import UnitSystem
from geometry.fabrication.artwork import Figure
from geometry.fabrication.dimensions import thin
from geometry.fabrication.pen import MM, centred, visible, written
from geometry.shapes.profiles import lines, rectangle

BORDER = 10 * MM
BLOCK = (120 + 27j) * MM
"""The size of the title block, which stands in the lower right corner."""


@dataclass(frozen=True)
class TitleBlock:
    name: str
    tool: str
    author: str
    material: str
    date: date
    system: UnitSystem

    def figures(self, paper: complex, subject: str, scale: str, sheet: str) -> Iterator[Figure]:
        yield from _border(paper)
        units = "inches" if self.system is UnitSystem.INCH else "mm"
        rows = [
            [
                ("Scale", scale, 24),
                ("Units", units, 22),
                ("Date", self.date.isoformat(), 26),
                ("Contents", subject, 28),
                ("Sheet", sheet, 20),
            ],
            [
                ("Tool", self.tool, 46),
                ("Drawn by", self.author, 37),
                ("Material", self.material, 37),
            ],
            [("Title", self.name, 120)],
        ]
        corner = complex(paper.real - BORDER - BLOCK.real, BORDER)
        yield visible(rectangle(corner, corner + BLOCK))
        for row, height, size in zip(rows, (8, 8, 11), (11, 11, 19), strict=True):
            at = corner
            for heading, words, width in row:
                yield thin(rectangle(at, at + complex(width, height) * MM))
                yield written(heading.upper(), at + complex(1, height - 1.6) * MM, 6.5)
                if words:
                    middle = at + complex(1, (height - 2.4) / 2) * MM
                    yield written(words, middle, size, (width - 2) * MM)
                at += width * MM
            corner += 1j * height * MM


def _border(paper: complex) -> Iterator[Figure]:
    low, high, band = BORDER * (1 + 1j), paper - BORDER * (1 + 1j), 4 * MM
    yield replace(visible(rectangle(low, high)), width=2.4)
    yield thin(rectangle(low - band * (1 + 1j), high + band * (1 + 1j)))
    size, top_left = high - low, complex(low.real, high.imag)
    for length, along, across, names in (
        (size.real, 1, -1j * size.imag, "123456789"),
        (size.imag, -1j, size.real, "ABCDEFGH"),
    ):
        count = round(length / (50 * MM))
        step, out = along * length / count, band * across / abs(across)
        for start, way in ((top_left, -out), (top_left + across, out)):
            yield thin(*(lines(start + n * step, start + n * step + way) for n in range(1, count)))
            for n in range(count):
                yield centred(names[n], start + (n + 0.5) * step + way / 2, 9)

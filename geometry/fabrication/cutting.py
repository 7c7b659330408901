"""Cut sheets: the blanks of each thickness, allowed for the kerf, nested and labelled."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from geometry.base.errors import InputError
from geometry.base.messages import Message
from geometry.base.units import LENGTH, UnitSystem
from geometry.fabrication.artwork import Artwork, Figure, Lettering
from geometry.fabrication.blanks import Blank, listed
from geometry.fabrication.edges import bounds
from geometry.fabrication.kerf import offset
from geometry.fabrication.labels import label, label_height
from geometry.fabrication.nesting import Sheet, fitting_turns, nest, nest_tightly
from geometry.scene.strokes import Layer, Stroke, Viewing
from geometry.shapes.profiles import Path, Region

_DOT = 1e-4
# Laser software tells operations apart by these pure colours.
_CUT, _SCRIBE, _LABEL = "#ff0000", "#00a000", "#0000ff"


@dataclass(frozen=True)
class CutSheet:
    """Sheet `number` of the `count` that have this thickness."""

    sheet: Sheet
    thickness: float
    kerf: float
    number: int
    count: int

    def stock(self, system: UnitSystem) -> str:
        size = self.sheet.size
        sides = " × ".join(LENGTH.show(side, system, 5) for side in (size.real, size.imag))
        which = f", sheet {self.number} of {self.count}" if self.count > 1 else ""
        return f"{LENGTH.show(self.thickness, system, 4)} thick, {sides}{which}"

    def artwork(self, title: str, system: UnitSystem) -> tuple[Artwork, list[str]]:
        """With notes on what it lacks. Marks and holes come first, while each part is held."""
        blanks, size = self.sheet.blanks, self.sheet.size
        layers: dict[str, list[Figure]] = defaultdict(list)
        even = min(map(label_height, blanks))
        labels = {blank: label(blank, blank.name, _DOT, self.kerf, even) for blank in blanks}
        layers["labels"] = [replace(text, colour=_LABEL) for text in labels.values() if text]
        for blank in blanks:
            for name, paths in blank.marks.items():
                layers[name] += [Stroke(Layer.OUTLINES, (path,), _SCRIBE) for path in paths]
        cuts = [hole for blank in blanks for hole in blank.region.holes]
        cuts += [blank.region.outer for blank in blanks]
        layers["cut"] = [Stroke(Layer.OUTLINES, (path,), _CUT) for path in cuts]
        caption = f"{self.stock(system)}, kerf {LENGTH.show(self.kerf, system, 4)}"
        height = min(size.real / 40, 0.01)
        remarks = [
            Lettering(Layer.LABELS, words, 1j * (size.imag + row * height), size=height / _DOT)
            for words, row in ((title, 2.5), (caption, 1))
        ]
        bare = [blank.part for blank, text in labels.items() if not text]
        notes = [f"Too small to carry a label: {listed(bare)}."] if bare else []
        viewing = Viewing(_DOT, system)
        return Artwork(title, 0j, size, viewing, layers, contours=True, remarks=remarks), notes


def compensated(blank: Blank, kerf: float) -> Blank:
    """The blank with the lines that a cut `kerf` wide must follow to leave it."""
    paths = []
    for index, path in enumerate(blank.region.paths):
        sign = -1 if index else 1
        if (shifted := offset(path, sign * kerf / 2)) is None:
            works, fails = 0.0, kerf
            for _ in range(14):
                tried = (works + fails) / 2
                works, fails = (tried, fails) if offset(path, sign * tried / 2) else (works, tried)
            opening = "a hole" if index else "a gap"
            raise InputError.of(
                "kerf",
                "a cut "
                + LENGTH.amount(kerf)
                + f" wide would close {opening} in '{blank.name}', which needs "
                + LENGTH.at_most(works)
                + " or less.",
            )
        paths.append(shifted)
    return replace(blank, region=Region(paths[0], tuple(paths[1:])))


def _check_fit(blanks: list[Blank], size: complex, spacing: float) -> None:
    if large := [blank for blank in blanks if not fitting_turns(blank, size, spacing)]:
        spans = [(blank.size.real, blank.size.imag) for blank in large]
        long = max(size.real, size.imag, *(max(span) + 2 * spacing for span in spans))
        short = max(min(size.real, size.imag), *(min(span) + 2 * spacing for span in spans))
        names = ", ".join(f"'{blank.name}'" for blank in large)
        raise InputError.of(
            "sheet",
            Message(
                "{} × {} is too small for {}. A sheet of {} × {} would do.",
                LENGTH.amount(size.real),
                LENGTH.amount(size.imag),
                names,
                LENGTH.at_least(long),
                LENGTH.at_least(short),
            ),
        )


def cut_sheets(
    blanks: list[Blank], size: complex | None, kerf: float, spacing: float
) -> Iterator[CutSheet]:
    """The thickness with the most parts comes first. No `size` gives each one sheet to suit."""
    blanks = [compensated(blank, kerf) for blank in blanks]
    if size is not None:
        _check_fit(blanks, size, spacing)
    groups: dict[float, list[Blank]] = defaultdict(list)
    for blank in blanks:
        groups[round(blank.thickness, 6)].append(blank)
    for thickness, group in sorted(groups.items(), key=lambda item: (-len(item[1]), item[0])):
        sheets = [nest_tightly(group, spacing)] if size is None else nest(group, size, spacing)
        for number, sheet in enumerate(sheets, 1):
            yield CutSheet(sheet, thickness, kerf, number, len(sheets))


def full_size_artwork(layers: Mapping[str, tuple[Path, ...]], title: str) -> Artwork:
    low, high = bounds(path for paths in layers.values() for path in paths)
    strokes = {
        name: [Stroke(Layer.OUTLINES, (path,), _SCRIBE) for path in paths]
        for name, paths in layers.items()
    }
    margin = 0.005 + 0.005j
    return Artwork(title, low - margin, high + margin, Viewing(_DOT), strokes)

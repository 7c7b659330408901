"""The parts list as CSV."""

from app.export.job import Drafts, Job
from geometry.assembly.parts_list import PART_VOLUME, Item, parts_list
from geometry.base.errors import InputError
from geometry.base.numbers import plain
from geometry.base.units import LENGTH, Unit
from geometry.formats.write.table_csv import write_rows

_SIDES = ("length", "width", "thickness", "diameter", "bore", "head")


def _items(job: Job) -> list[Item]:
    if items := parts_list(job.design.scene.parts):
        return items
    raise InputError("This design has no parts to list; draw a link first.")


def _number(value: float | None, unit: Unit, digits: int = 7) -> float | None:
    return None if value is None else float(plain(value / unit.size, digits))


def write(job: Job, drafts: Drafts) -> None:
    length, volume = LENGTH.unit(job.system), PART_VOLUME.unit(job.system)
    rows: list[list[str | float | None]] = [
        [
            *("item", "name", "quantity", "kind"),
            *(f"{side} [{length.name}]" for side in _SIDES),
            "holes",
            f"hole diameter [{length.name}]",
            f"hole centres [{length.name}]",
            "cut-outs",
            f"volume each [{volume.name}]",
            "size",
        ]
    ]
    for item in _items(job):
        sizes = item.sizes
        holes = {_number(hole, length) for hole in sizes.holes}
        rows.append(
            [
                *(item.number, item.name, item.quantity, item.kind),
                *(_number(getattr(sizes, side), length) for side in _SIDES),
                len(sizes.holes),
                holes.pop() if len(holes) == 1 else None,
                _number(sizes.centres, length),
                sizes.cutouts,
                _number(item.volume, volume, 5),
                item.size(job.system),
            ]
        )
    write_rows(rows, drafts.main)


def preview(job: Job, size: tuple[int, int]) -> str:
    return "\n".join(
        f"{item.number:>3}  {item.quantity} × {item.name} ({item.kind})\n"
        f"     {item.size(job.system)}"
        for item in _items(job)
    )

"""Walks a DXF's model space and its blocks, and gathers the curves that show."""

from functools import cache
from typing import Any

from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Matrix44, Vec3

from geometry.base.errors import InputError
from geometry.base.text import short_line
from geometry.formats.read.curves.curve import FAULTS, Pieces, check_entities, check_nesting
from geometry.formats.read.curves.dxf_document import load
from geometry.formats.read.curves.dxf_entities import Tracer

_NOUNS = {
    **dict.fromkeys(("TEXT", "MTEXT", "ATTRIB", "ATTDEF"), "text"),
    **dict.fromkeys(("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"), "dimension"),
    **dict.fromkeys(("LEADER", "MLEADER", "MULTILEADER"), "leader"),
    **dict.fromkeys(("HATCH", "MPOLYGON", "SOLID", "TRACE"), "hatched area"),
    **dict.fromkeys(("XLINE", "RAY"), "construction line"),
    **dict.fromkeys(("3DFACE", "3DSOLID", "MESH", "BODY", "POLYLINE"), "3D object"),
    "POINT": "point",
    "IMAGE": "image",
    "REGION": "region",
}


def read_dxf(pieces: Pieces) -> None:
    document, unit = load(pieces.source)
    walk = _Walk(pieces, document)
    walk.count(document.modelspace(), ())
    walk.draw(document.modelspace(), Matrix44.scale(unit), "0", ())
    for block in document.blocks:
        if block.is_any_paperspace:
            kinds = (entity.dxftype() for entity in block)
            pieces.left_out.update("paper space object" for kind in kinds if kind != "VIEWPORT")
    if walk.tracer.tilted:
        pieces.source.note(f"{pieces.source.name} is not flat. It was read as seen from above.")


class _Walk:
    def __init__(self, pieces: Pieces, document: Any) -> None:
        self._pieces, self._blocks = pieces, document.blocks
        self.tracer = Tracer(pieces.spend)
        layers = [(str(layer.dxf.name).casefold(), layer) for layer in document.layers]
        self._frozen = {name for name, layer in layers if layer.is_frozen()}
        self._hidden = self._frozen | {name for name, layer in layers if layer.is_off()}
        self._counts: dict[str, int] = {}
        self._damaged: set[int] = set()
        self._name = cache(lambda layer: "" if layer == "0" else _words(layer))

    def _block(self, insert: Any) -> Any:
        """The block that an INSERT shows, or else a noun for what is left out."""
        if insert.dxf.layer.casefold() in self._frozen or insert.dxf.invisible:
            return "hidden object"
        block = self._blocks.get(insert.dxf.name or "")
        if block is None or block.block is None:
            return "missing block"
        return "external reference" if block.block.is_xref or block.block.is_xref_overlay else block

    def count(self, entities: Any, within: tuple[str, ...]) -> int:
        """The entities once blocks are expanded, found without expanding them."""
        source, total = self._pieces.source, 0
        check_nesting(source, len(within), "blocks")
        for entity in entities:
            total += 1
            if entity.dxftype() == "INSERT" and not isinstance(block := self._block(entity), str):
                if block.name in within:
                    raise InputError(
                        f"{source.name} has a block, '{_words(block.name)}', that inserts itself. "
                        "Repair the drawing in a CAD program."
                    )
                if block.name not in self._counts:
                    self._counts[block.name] = self.count(block, (*within, block.name))
                columns, rows = _array(entity)
                total += columns * rows * max(self._counts[block.name], 1)
            check_entities(source, total)
        return total

    def draw(self, entities: Any, matrix: Matrix44, outer: str, within: tuple[str, ...]) -> None:
        """What is on layer 0 takes the layer `outer` of the INSERT that shows it."""
        check_nesting(self._pieces.source, len(within), "blocks")
        for entity in entities:
            # A damaged entity is tried once, however often its block is inserted.
            noun = "damaged object"
            try:
                if id(entity) not in self._damaged:
                    noun = self._draw_one(entity, matrix, outer, within)
            except FAULTS:
                self._damaged.add(id(entity))
            if noun:
                self._pieces.left_out[noun] += 1

    def _draw_one(self, entity: Any, matrix: Matrix44, outer: str, within: tuple[str, ...]) -> str:
        """Gives a noun for the entity if it is left out."""
        kind = entity.dxftype()
        mesh = kind == "POLYLINE" and (entity.is_polygon_mesh or entity.is_poly_face_mesh)
        if mesh or (kind != "INSERT" and kind not in self.tracer.kinds):
            return _NOUNS.get(kind) or f"{short_line(kind)} object"
        layer = outer if entity.dxf.layer == "0" else entity.dxf.layer
        if kind != "INSERT":
            if layer.casefold() in self._hidden or entity.dxf.invisible:
                return "hidden object"
            self._pieces.add(self.tracer.kinds[kind](entity, matrix), self._name(layer))
            return ""
        if isinstance(block := self._block(entity), str):
            return block
        if entity.attribs:
            self._pieces.left_out["text"] += len(entity.attribs)
        dxf, placed, (columns, rows) = entity.dxf, entity.matrix44(), _array(entity)
        for n in range(columns * rows):
            # An array turns with its INSERT, but is not scaled by it.
            step = Vec3(n % columns * dxf.column_spacing, n // columns * dxf.row_spacing)
            shift = Matrix44.translate(*entity.ocs().to_wcs(step.rotate_deg(dxf.rotation)))
            self.draw(block, placed @ shift @ matrix, layer, (*within, block.name))
        return ""


def _array(insert: Any) -> tuple[int, int]:
    dxf = insert.dxf
    columns = max(dxf.column_count, 1) if dxf.column_spacing else 1
    return columns, max(dxf.row_count, 1) if dxf.row_spacing else 1


def _words(name: str) -> str:
    try:
        return short_line(decode_dxf_unicode(name))
    except ValueError:
        return short_line(name)

"""3MF: named, coloured meshes in millimetres (3MF Core Specification)."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr
from zipfile import ZIP_DEFLATED, ZipFile

from geometry.base.text import printable
from geometry.scene.parts import Part
from geometry.shapes.meshes import Mesh

_XML = '<?xml version="1.0" encoding="UTF-8"?>\n'
_PACKAGE = "http://schemas.openxmlformats.org/package/2006"
_MODEL = "3D/3dmodel.model"
_TYPES = (
    f'<Types xmlns="{_PACKAGE}/content-types"><Default Extension="rels" '
    'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
    '<Default Extension="model" '
    'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>'
)
_RELATIONSHIPS = (
    f'<Relationships xmlns="{_PACKAGE}/relationships"><Relationship Id="model" Target="/{_MODEL}" '
    'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>'
)


def write_3mf(
    shells: Sequence[tuple[Part, Mesh]], title: str, path: Path, *, assembled: bool
) -> None:
    """Meshes in their places. Those `assembled` make one object, which a slicer keeps together."""
    with ZipFile(path, "w", ZIP_DEFLATED, compresslevel=3) as package:
        package.writestr("[Content_Types].xml", _XML + _TYPES)
        package.writestr("_rels/.rels", _XML + _RELATIONSHIPS)
        package.writestr(_MODEL, _XML + "\n".join(_model(shells, printable(title), assembled)))


def _model(shells: Sequence[tuple[Part, Mesh]], title: str, assembled: bool) -> Iterator[str]:
    names = [quoteattr(printable(part.name)) for part, _ in shells]
    yield (
        '<model unit="millimeter" xml:lang="en" '
        'xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">'
    )
    yield f'<metadata name="Title">{escape(title)}</metadata>'
    yield '<metadata name="Application">Linkwright</metadata>'
    yield '<resources><basematerials id="1">'
    for name, (part, _) in zip(names, shells, strict=True):
        yield f'<base name={name} displaycolor="{part.colour.upper()}"/>'
    yield "</basematerials>"
    numbers = list(range(2, len(shells) + 2))
    for index, (_, shell) in enumerate(shells):
        yield f'<object id="{numbers[index]}" name={names[index]} pid="1" pindex="{index}">'
        yield "<mesh><vertices>"
        for x, y, z in (1000 * shell.vertices).round(9).tolist():
            yield f'<vertex x="{x:.10g}" y="{y:.10g}" z="{z:.10g}"/>'
        yield "</vertices><triangles>"
        for a, b, c in shell.triangles.tolist():
            yield f'<triangle v1="{a}" v2="{b}" v3="{c}"/>'
        yield "</triangles></mesh></object>"
    if assembled:
        yield f'<object id="{numbers[-1] + 1}" name={quoteattr(title)}><components>'
        yield from (f'<component objectid="{number}"/>' for number in numbers)
        yield "</components></object>"
        numbers = [numbers[-1] + 1]
    yield "</resources><build>"
    yield from (f'<item objectid="{number}"/>' for number in numbers)
    yield "</build></model>"

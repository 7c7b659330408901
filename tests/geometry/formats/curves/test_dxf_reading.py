import math

import numpy as np
import pytest
import shapely
from ezdxf import path
from pytest import approx

from app.window.imports.wording import assumed, notes_of
from geometry.base.errors import InputError
from geometry.base.units import UnitSystem
from geometry.formats.read.curves import read_curves
from geometry.formats.read.source import Source
from tests.drawings import bare_dxf, bounds, dxf_bytes, loose_lines, new_dxf, read


def apart(curve, vertices):
    """The Hausdorff distance in mm between a curve and some vertices of ezdxf's."""
    ours = shapely.LineString(1000 * curve.outline.view(float).reshape(-1, 2))
    return ours.hausdorff_distance(shapely.LineString([(v.x, v.y) for v in vertices]))


@pytest.mark.parametrize("binary", [False, True])
@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_a_slot_with_bulges_reads_alike_in_every_version(version, binary):
    document, space = new_dxf(version)
    slot = [(0, 0, 0), (40, 0, 1), (40, 10, 0), (0, 10, 1)]
    add = space.add_polyline2d if version == "R12" else space.add_lwpolyline
    add(slot, format="xyb", close=True, dxfattribs={"layer": "Slot"})
    (curve,), notes = read(dxf_bytes(document, binary=binary))
    assert curve.closed and curve.name == "Slot" and curve.points[0] != curve.points[-1]
    assert bounds([curve])[0] == approx([-5, 0, 45, 10])
    assert ("states no unit" in notes) == (version == "R12")


@pytest.mark.parametrize(("code", "mm"), [(1, 25.4), (2, 304.8), (5, 10), (6, 1000), (13, 1e-3)])
def test_declared_units_are_used_without_a_note(code, mm):
    header = f"0\nSECTION\n2\nHEADER\n9\n$INSUNITS\n70\n{code}\n0\nENDSEC\n".encode()
    curves, notes = read(header + loose_lines([(0, (200 + 100j) / mm)]))
    assert bounds(curves)[0] == approx([0, 0, 200, 100]) and not notes


def test_a_file_without_a_header_is_in_mm_unless_the_user_says():
    raw = loose_lines([(0, 2 + 1j)])
    assert bounds(read(raw)[0])[0] == approx([0, 0, 2, 1])
    assert bounds(read(raw, units="in")[0])[0] == approx([0, 0, 50.8, 25.4])


def test_bounds_are_those_of_the_true_curves():
    document, space = new_dxf()
    space.add_ellipse((0, 0), (3000, 4000), 0.5)
    space.add_arc((0, 0), 1000, 350, 100.7)
    space.add_open_spline([(0, 0), (100, 900), (700, 0)], degree=2)
    space.add_rational_spline([(9, -9), (18, 0), (9, 9)], [1, 0.5**0.5, 1], degree=2)
    x, y = math.hypot(3000, 2000), math.hypot(4000, 1500)
    left, bottom = 1000 * math.cos(math.radians(100.7)), -1000 * math.sin(math.radians(10))
    wanted = [[-x, -y, x, y], [left, bottom, 1000, 1000], [0, 0, 700, 450], [9, -9, 162**0.5, 9]]
    assert bounds(read(document)[0]) == approx(np.array(wanted), abs=1e-5)


def test_a_mirrored_extrusion_mirrors_arcs_but_not_lines():
    document, space = new_dxf()
    mirrored = {"extrusion": (0, 0, -1)}
    space.add_arc((10, 0), 5, 0, 90, dxfattribs=mirrored)
    space.add_line((1, 1), (2, 3), dxfattribs=mirrored)
    assert bounds(read(document)[0]) == approx(np.array([[-15, 0, -10, 5], [1, 1, 2, 3]]))


@pytest.mark.parametrize("tangents", [False, True])
def test_a_spline_of_fit_points_is_the_one_that_cad_programs_draw(tangents):
    document, space = new_dxf()
    spline = space.add_spline([(0, 0), (10, 20), (35, 15), (40, -10), (70, 5)])
    if tangents:
        spline.dxf.start_tangent, spline.dxf.end_tangent = (1, 0), (0, 1)
    assert apart(read(document)[0][0], spline.construction_tool().approximate(400)) < 0.03


def test_a_closed_spline_of_fit_points_has_no_corner():
    document, space = new_dxf()
    space.add_spline([(10, 0), (0, 10), (-10, 0), (0, -10)]).closed = True
    (curve,), _ = read(document)
    assert curve.closed and np.abs(curve.points) == approx(0.01, rel=0.03)


@pytest.mark.parametrize("seed", range(8))
def test_random_entities_in_nested_blocks_land_where_ezdxf_puts_them(seed):
    random = np.random.default_rng(seed)

    def some(*shape):
        return random.uniform(-20, 20, shape).tolist()

    def side():
        return {"extrusion": (0, 0, random.choice([-1, 1]))}

    def insert(layout, name):
        scales = random.uniform(0.5, 2, 2) * random.choice([-1, 1], 2)
        placing = {"xscale": scales[0], "yscale": scales[1], "rotation": 9 * some()}
        return layout.add_blockref(name, some(2), placing | side())

    document, space = new_dxf()
    inner, outer = document.blocks.new("inner", some(2)), document.blocks.new("outer", some(2))
    inner.add_arc(some(2), 7, 9 * some(), 9 * some(), dxfattribs=side())
    inner.add_ellipse(some(2), some(2), 0.4, some() % 6, some() % 6, dxfattribs=side())
    inner.add_lwpolyline([(*some(2), some() / 15) for _ in range(4)], "xyb", dxfattribs=side())
    inner.add_polyline3d(some(4, 3), close=True)
    inner.add_open_spline(some(6, 2))
    matrix = insert(outer, "inner").matrix44() @ insert(space, "outer").matrix44()
    curves, notes = read(document)
    assert "seen from above" in notes
    for curve, entity in zip(curves, inner, strict=True):
        vertices = path.make_path(entity, segments=8).transform(matrix).flattening(0.01, 16)
        assert apart(curve, vertices) < 1000 * curve.size * 1e-3


def test_an_array_turns_with_its_insert_but_is_not_scaled():
    document, space = new_dxf()
    document.blocks.new("hole").add_circle((0, 0), 1)
    space.add_blockref("hole", (5, 0), {"rotation": 90}).set_scale(2).grid((2, 3), (10, 20))
    found = bounds(read(document)[0])
    wanted = [[x - 2, y - 2, x + 2, y + 2] for x in (5, -5) for y in (0, 20, 40)]
    assert found == approx(np.array(wanted))


def test_what_is_no_curve_or_does_not_show_is_left_out_and_listed(tmp_path):
    other = tmp_path / "other.dxf"
    other.write_bytes(loose_lines([(0, 500)]))
    document, space = new_dxf()
    document.layers.add("Off").off()
    document.layers.add("Frozen").freeze()
    block = document.blocks.new("part")
    block.add_circle((0, 0), 2)
    block.add_circle((0, 0), 3, dxfattribs={"layer": "Shown"})
    for layer in ("OFF", "Frozen"):
        space.add_circle((0, 0), 9, dxfattribs={"layer": layer})
        space.add_blockref("part", (0, 0), {"layer": layer})
    space.add_text("note")
    space.add_hatch().paths.add_polyline_path([(0, 0), (50, 0), (0, 50)])
    space.add_linear_dim((0, 30), (0, 0), (40, 0)).render()
    document.paperspace().add_line((0, 0), (200, 0))
    document.add_xref_def(str(other), "other")
    space.add_blockref("other", (0, 0))
    curves, notes = read(document)
    assert bounds(curves) == approx(np.array([[-3, -3, 3, 3]]))
    for words in ("4 hidden", "1 text", "1 hatch", "1 dimension", "1 paper", "1 external"):
        assert words in notes


def test_a_drawing_without_curves_says_what_it_has():
    with pytest.raises(InputError, match="no curves, only 1 text"):
        read(bare_dxf("0\nTEXT\n1\nhello\n"))


def test_a_damaged_file_is_recovered_with_a_note():
    raw = loose_lines([(0, 10), (10, 10 + 5j)]).replace(b"0\nENDSEC\n", b"")
    curves, notes = read(raw)
    assert bounds(curves)[0] == approx([0, 0, 10, 5]) and "damaged" in notes


def test_a_file_that_is_cut_short_never_gives_half_an_entity():
    raw = loose_lines([(5 + 5j, 10 + 5j), (10 + 5j, 10 + 25j)])
    curves, notes = read(raw[: raw.rindex(b"11\n")])
    assert bounds(curves) == approx(np.array([[5, 5, 10, 5]])) and "damaged" in notes


def test_a_line_that_has_lost_an_end_is_not_drawn_to_the_origin():
    raw = loose_lines([(5 + 5j, 10 + 5j), (7j, 99)]).replace(b"11\n99.0\n21\n0.0\n", b"")
    curves, notes = read(raw)
    assert bounds(curves) == approx(np.array([[5, 5, 10, 5]])) and "1 damaged object" in notes


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\r\n", "\r", " \t\n", " \r\r\n"])
def test_line_ends_and_encodings_make_no_difference(ending, encoding):
    text = "999\n\n" + loose_lines([(1j, 2 + 4j)]).decode()
    curves, notes = read(text.replace("\n", ending).encode(encoding))
    assert bounds(curves)[0] == approx([0, 1, 2, 4]) and "damaged" not in notes


def test_a_dwg_is_refused_with_advice():
    with pytest.raises(InputError, match="Save it as DXF"):
        read(b"AC1032\0\0\0\0\0\0")


def circle_with(radius, **settings):
    header = "".join(f"9\n${name}\n70\n{value}\n" for name, value in settings.items())
    circle = bare_dxf(f"0\nCIRCLE\n8\n0\n10\n0\n20\n0\n40\n{radius}\n")
    return f"0\nSECTION\n2\nHEADER\n{header}0\nENDSEC\n".encode() + circle


@pytest.mark.parametrize(
    ("settings", "mm", "said"),
    [
        ({"INSUNITS": 0, "MEASUREMENT": 1}, 1, "states no unit, so mm was taken"),
        ({"MEASUREMENT": 0}, 1, "hints at inches), so mm was taken. To choose, add #units=in"),
        ({"LUNITS": 4}, 25.4, "feet and inches, so in was taken"),
        ({"INSUNITS": 1, "MEASUREMENT": 1}, 25.4, "states inches, which were taken, though"),
    ],
)
def test_a_unit_that_the_header_leaves_in_doubt_gets_a_note(settings, mm, said):
    curves, notes = read(circle_with(10, **settings))
    assert bounds(curves)[0, 2] == approx(10 * mm) and said in notes


def test_a_header_that_gives_an_odd_size_is_named_and_may_be_overruled():
    source = Source("'test'", circle_with(200, INSUNITS=1))
    assert bounds(read_curves(source))[0, 2] == approx(5080)
    assert "read in inches and comes out 10.2 m across" in source.notes[-1]
    assert "#units=mm" in source.notes[-1] and source.asked["units"].usual == "in"
    assert not assumed(source) and "#" not in notes_of(source, (), UnitSystem.METRIC)[-1]
    again = source.answering({"units": "MM"})
    assert bounds(read_curves(again))[0, 2] == approx(200) and not again.remarks

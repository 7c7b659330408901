import gzip

import numpy as np
import pytest
import svgelements
from pytest import approx

from geometry.base.errors import InputError
from tests.drawings import bounds, read, svg_bytes

BOX = '<rect x="10" y="20" width="30" height="40"/>'
UPRIGHT = np.array([[10, 40, 40, 80]])


@pytest.mark.parametrize(
    ("body", "closed", "wanted"),
    [
        (BOX, True, [10, 40, 40, 80]),
        ('<rect width="50%" height="20" rx="99"/>', True, [0, 80, 50, 100]),
        ('<circle cx="50" cy="30" r="10"/>', True, [40, 60, 60, 80]),
        ('<ellipse rx="8" ry="2" transform="rotate(90)"/>', True, [-2, 92, 2, 108]),
        ('<line x1="1" y1="2" x2="3" y2="5"/>', False, [1, 95, 3, 98]),
        ('<polyline points="0,0 10,0 10-5"/>', False, [0, 100, 10, 105]),
        ('<polygon points="0 0 10 0 10 5"/>', True, [0, 95, 10, 100]),
        ('<path d="M0 0C0 40 70 40 30 0z" transform="scale(0.1 1)"/>', True, [0, 70, None, 100]),
        ('<path d="M0 0a1 1 0 0020 0"/>', False, [0, 90, 20, 100]),
        ('<path d="M0 0A0 0 0 0 0 20 10"/>', False, [0, 90, 20, 100]),
    ],
)
def test_every_shape_is_read_with_y_upwards(body, closed, wanted):
    (curve,), notes = read(svg_bytes(body))
    assert curve.closed == closed and not notes
    for found, value in zip(bounds([curve])[0], wanted, strict=True):
        assert value is None or found == approx(value, abs=1e-6)


@pytest.mark.parametrize(
    ("page", "answers", "mm"),
    [
        ('width="2in" height="2in" viewBox="5 5 100 100"', {}, 0.508),
        ('width="72pt" height="144pt" viewBox="0 0 100 100"', {}, 0.254),
        ('width="10cm" viewBox="0,0,50,70"', {}, 2),
        ('width="210mm" height="297mm"', {}, 25.4 / 96),
        ('width="100%" height="100%" viewBox="0 0 100 100"', {}, 25.4 / 96),
        ('viewBox="0 0 100 100"', {"units": "pt"}, 25.4 / 72),
        ("", {"units": "mm"}, 1),
    ],
)
def test_the_page_sets_the_scale(page, answers, mm):
    curves, notes = read(svg_bytes(BOX, page), **answers)
    left, bottom, right, top = bounds(curves)[0]
    assert (right - left, top - bottom) == approx((30 * mm, 40 * mm), rel=1e-12)
    assert ("only in pixels" in notes) == ("%" in page)


@pytest.mark.parametrize("seed", range(12))
def test_random_paths_have_the_bounds_of_svgelements_own_points(seed):
    random = np.random.default_rng(seed)

    def some(count):
        return " ".join(f"{value:.3f}" for value in random.uniform(-30, 30, count))

    def arc():
        return "{} {} {} {} {} ".format(*random.integers(1, 60, 3), *random.integers(0, 2, 2))

    counts = {"l": 2, "h": 1, "v": 1, "c": 6, "s": 4, "q": 4, "t": 2, "a": 2}
    data = f"M{some(2)}" + "".join(
        f"{random.choice([c, c.upper()])}{arc() * (c == 'a')}{some(counts[c])}"
        for c in random.permutation(list(counts))
    )
    outer, inner = f"rotate({some(3)}) skewX({some(1)})", f"translate({some(2)}) scale(-1.5, 0.7)"
    body = f'<g transform="{outer}"><path transform="{inner}" d="{data}"/></g>'
    matrix = svgelements.Matrix(f"{outer} {inner}")
    segments = list(svgelements.Path(data))[1:]
    x, y = np.vstack([each.npoint(np.linspace(0, 1, 3000)) for each in segments]).T
    x, y = matrix.a * x + matrix.c * y + matrix.e, 100 - (matrix.b * x + matrix.d * y + matrix.f)
    wanted = np.array([[x.min(), y.min(), x.max(), y.max()]])
    assert bounds(read(svg_bytes(body))[0]) == approx(wanted, abs=1e-3)


def test_subpaths_are_curves_of_their_own():
    curves, _ = read(svg_bytes('<path id="p" d="M0 0h9v9z l-5 -5 m20 0h4v4z"/>'))
    assert [(c.closed, c.name) for c in curves] == [(True, "p"), (False, "p"), (True, "p")]
    assert bounds(curves)[2] == approx([15, 101, 19, 105])


def test_clones_and_symbols_show_where_they_are_used():
    body = (
        '<defs><circle id="c" r="2"/></defs><use xlink:href="#c" x="10" transform="scale(2)"/>'
        '<symbol id="s" viewBox="-1 -1 2 2"><circle r="1"/></symbol>'
        '<use href="#s" x="50" y="50" width="20" height="10"/>'
    )
    wanted = np.array([[16, 96, 24, 104], [55, 40, 65, 50]])
    assert bounds(read(svg_bytes(body))[0]) == approx(wanted)


def test_what_does_not_show_is_left_out():
    dot = '<circle r="5" {}/>'.format
    body = (
        "<style>/* x */ .a, #b { display: none } .c { display: inline }</style>"
        + dot('class="z a"')
        + dot('id="b" class="c"')
        + f'<g style="display:none">{dot("")}</g><text>words</text>'
        + f'<g visibility="hidden">{dot("")}<g visibility="visible" class="a c">{BOX}</g></g>'
        + "".join(f"<{t}>{dot('')}</{t}>" for t in ("defs", "marker", "mask", "clipPath", "symbol"))
    )
    curves, notes = read(svg_bytes(body))
    assert bounds(curves) == approx(UPRIGHT) and "4 hidden objects, 1 text" in notes


def test_illustrator_s_entities_and_switch_open_even_compressed():
    prolog = (
        '<?xml version="1.0"?><!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" ['
        '<!ENTITY ns_ai "urn:illustrator"><!ENTITY st0 "display:none;">]>'
    )
    body = (
        '<switch xmlns:i="&ns_ai;"><foreignObject requiredExtensions="&ns_ai;"/>'
        f'<g i:extraneous="self">{BOX}<circle r="4" style="&st0;"/></g></switch>'
    )
    raw = svg_bytes(body, prolog=prolog)
    for saved in (raw, gzip.compress(raw), raw.decode().encode("utf-16")):
        assert bounds(read(saved)[0]) == approx(UPRIGHT)


def test_other_files_are_never_opened(tmp_path):
    (shape := tmp_path / "shape.xml").write_text('<circle r="7"/>')
    (other := tmp_path / "other.svg").write_bytes(svg_bytes('<circle id="c" r="8"/>'))
    (dtd := tmp_path / "more.dtd").write_text("<!ENTITY more \"<circle r='9'/>\">")
    prolog = f'<!DOCTYPE svg SYSTEM "{dtd}" [<!ENTITY shape SYSTEM "{shape.as_uri()}">]>'
    body = f'{BOX}&shape;&more;<use href="{other}#c"/><image href="{other}"/>'
    curves, notes = read(svg_bytes(body, prolog=prolog))
    assert bounds(curves) == approx(UPRIGHT) and "2 external references, 1 image" in notes


@pytest.mark.parametrize(
    "fault",
    [
        '<circle r="wide"/>',
        '<polygon points="1 2 3"/>',
        '<path d="L"/>',
        '<path d="h5"/>',
        '<path d="M1 1 L NaN 4"/>',
    ],
)
def test_a_damaged_shape_is_left_out_with_a_note(fault):
    curves, notes = read(svg_bytes(BOX + fault))
    assert bounds(curves) == approx(UPRIGHT) and "1 damaged object" in notes


@pytest.mark.parametrize(
    "fault", ['transform="spin(4)"', 'transform="rotate(9deg)"', 'style="transform: rotate(9)"']
)
def test_an_invalid_transform_is_ignored_with_a_note(fault):
    curves, notes = read(svg_bytes(BOX.replace("/>", f" {fault}/>")))
    assert bounds(curves) == approx(UPRIGHT) and "invalid or unsupported, and was ignored" in notes


def test_a_shape_turns_about_its_transform_origin():
    turn = 'transform="rotate(90)" transform-origin="50 50"'
    body = f'<rect x="10" y="10" width="20" height="10" {turn}/>'
    curves, notes = read(svg_bytes(body))
    assert bounds(curves)[0] == approx([80, 70, 90, 90]) and not notes


def test_a_rule_after_an_import_counts_and_the_import_is_not_opened():
    body = f'<style>@import url(x.css); .b{{display:none}}</style>{BOX}<circle class="b" r="5"/>'
    curves, notes = read(svg_bytes(body))
    assert bounds(curves) == approx(UPRIGHT) and "style sheet, which was not opened" in notes


ILLUSTRATOR = "<!-- Generator: Adobe Illustrator 25.0.0, SVG Export Plug-In -->"
VIEW = 'viewBox="0 0 100 100"'


@pytest.mark.parametrize(
    ("prolog", "page", "to_the_inch", "maker"),
    [
        (ILLUSTRATOR, VIEW, 72, "Illustrator"),
        (ILLUSTRATOR, f'width="100px" height="100px" {VIEW}', 72, "Illustrator"),
        ("", f'id="Layer_1" data-name="Layer 1" {VIEW}', 72, "Illustrator"),
        ("", 'inkscape:version="0.48.4 r9939" width="744" height="1052"', 90, "Inkscape 0.48"),
        ("", 'inkscape:version="0.91 r13725" width="210mm" height="297mm"', 90, "Inkscape 0.91"),
        ("<!-- Created with Inkscape -->", 'width="744.09" height="1052.4"', 90, "old Inkscape"),
        ("", f'inkscape:version="0.92.4" {VIEW}', 96, ""),
        (ILLUSTRATOR, f'inkscape:version="1.3.2" {VIEW}', 96, ""),
        ("<!-- Not drawn in Adobe Illustrator -->", VIEW, 96, ""),
        ("", 'width="210mm" height="297mm"', 96, ""),
    ],
)
def test_a_pixel_is_its_makers_with_a_note(prolog, page, to_the_inch, maker):
    raw = svg_bytes(BOX, page, prolog)
    curves, notes = read(raw)
    assert np.ptp(bounds(curves)[0, ::2]) == approx(30 * 25.4 / to_the_inch)
    assert f"so {to_the_inch} to the inch" in notes and ("made by" in notes) == bool(maker)
    assert maker in notes
    assert np.ptp(bounds(read(raw, units="mm")[0])[0, ::2]) == approx(30)


def test_a_true_size_outranks_the_maker():
    page = f'width="100mm" height="100mm" {VIEW} inkscape:version="0.91"'
    curves, notes = read(svg_bytes(BOX, page, ILLUSTRATOR))
    assert bounds(curves) == approx(UPRIGHT) and not notes


def test_an_old_inkscape_page_keeps_its_true_height():
    page = 'inkscape:version="0.48" width="2in" height="2in"'
    curves, _ = read(svg_bytes('<rect width="90" height="90"/>', page))
    assert bounds(curves)[0] == approx([0, 25.4, 25.4, 50.8])


def test_other_xml_is_refused():
    with pytest.raises(InputError, match="not SVG"):
        read(b"<html><svg></svg></html>")

import gzip

import ezdxf
import numpy as np
import pytest

from geometry.base.errors import InputError
from geometry.formats.read import limits
from tests.capped import capped_errors
from tests.drawings import bare_dxf, dxf_bytes, new_dxf, read, svg_bytes


def blocks(depth, copies, *, grid=(1, 1), last="b0"):
    """Each block inserts the one before it so many times."""
    document, space = new_dxf("R12")
    document.blocks.new("b0").add_circle((0, 0), 1)
    for level in range(1, depth + 1):
        block = document.blocks.new(f"b{level}")
        for n in range(copies):
            block.add_blockref(f"b{level - 1}" if level > 1 else last, (n, 0))
    space.add_blockref(f"b{depth}", (0, 0)).grid(grid, (3, 3))
    return dxf_bytes(document)


def clones(depth, copies, first='<circle r="1"/>'):
    levels = (f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * copies + "</g>" for n in range(depth))
    return svg_bytes(f'<defs><g id="g0">{first}</g>{"".join(levels)}</defs><use href="#g{depth}"/>')


def entities(declared, body):
    return svg_bytes(f"<text>{body}</text>", prolog=f"<!DOCTYPE svg [{declared}]>")


@pytest.mark.slow
def test_files_past_a_limit_are_refused_under_caps_on_memory_and_time(tmp_path):
    laughs = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    many, deep, points = "200,000 entities", "more than 64 deep", "1,000,000 points"
    cases = [
        (blocks(3, 1, last="b3"), "inserts itself"),
        (blocks(12, 10), many),
        (blocks(0, 0, grid=(30_000, 30_000)), many),
        (blocks(70, 1), deep),
        (blocks(0, 0, grid=(100, 100)), points),
        (bare_dxf("0\nLINE\n" * (limits.ENTITIES + 1)), many),
        (bare_dxf("0\nLWPOLYLINE\n" + "10\n1\n20\n1\n" * (limits.POINTS + 1)), points),
        (svg_bytes('<g id="a"><use href="#a"/></g>'), "contains itself"),
        (clones(12, 10), many),
        (clones(40, 1), deep),
        (clones(4, 10, f'<path d="{" " * 50_000}"/>'), "200 MB"),
        (svg_bytes("<g>" * 10_000), deep),
        (svg_bytes(f"<style>{'}' * 4_000_001}</style>"), "4,000,000 attributes"),
        (svg_bytes(f"<style>{'a ' * 2_000_001}</style>"), "4,000,000 characters"),
        (svg_bytes(f"<style>a~g{{scale:2}}</style>{'<g/>' * 20_000}"), "20,000,000 steps"),
        (svg_bytes(f'<path d="M0 0{" 1 2" * limits.POINTS}"/>'), points),
        (entities(f'<!ENTITY e0 "ha">{laughs}', "&e12;"), "without bound"),
        (entities(f'<!ENTITY e "{"ha" * 50_000}">', "&e;" * 50_000), "characters from XML"),
        (gzip.compress(b"<svg>") + gzip.compress(b" " * 10**6) * 2000, "200 MB"),
    ]
    snippets = []
    for n, (raw, _) in enumerate(cases):
        (path := tmp_path / str(n)).write_bytes(raw)
        snippets.append(
            "from geometry.formats.read.curves import Source, read_curves\n"
            f"read_curves(Source.open({str(path)!r}))"
        )
    for error, (_, words) in zip(capped_errors(snippets), cases, strict=True):
        assert words in str(error)


def dxf_sample(*, binary):
    ezdxf.options.write_fixed_meta_data_for_testing = True  # no clock and no random identifier
    document, space = new_dxf()
    block = document.blocks.new("part")
    block.add_ellipse((1, 2), (5, 1), 0.5, 1, 4)
    block.add_polyline2d([(0, 0, 1), (5, 0, 0), (5, 5, -1)], "xyb")
    space.add_blockref("part", (3, 4), {"xscale": 2, "rotation": 30}).grid((2, 2), (9, 9))
    space.add_lwpolyline([(0, 0, 0.5), (9, 1, 0), (4, 7, 0)], "xyb", close=True)
    space.add_spline([(0, 0), (4, 9), (8, 2)])
    space.add_rational_spline([(0, 0), (3, 3), (5, 1), (9, 4)], [1, 2, 1, 1])
    space.add_arc((2, 2), 3, 10, 200)
    raw = dxf_bytes(document, binary=binary)
    if binary:
        return raw
    # Only the blocks and entities, so that most changes fall on geometry.
    sections = raw[raw.index(b"BLOCKS\n") : raw.index(b"OBJECTS\n")]
    return b"0\nSECTION\n2\n" + sections + b"OBJECTS\n0\nENDSEC\n0\nEOF\n"


SVG_SAMPLE = svg_bytes(
    '<g transform="matrix(1 .2 0 1 3 4) rotate(9)"><path id="p" d="M1 2c3 4 5 6 7 1s2 3 4 1q1 1 5 2'
    'a5 3 20 1 0 9 9zm5 5h9v9"/></g><use href="#p" x="4"/><rect width="9" height="5" rx="1"/>'
    '<polygon points="1,2 8,3 4,9"/><svg width="5" viewBox="0 0 9 9"><circle r="3"/></svg>'
)
STYLED_SAMPLE = SVG_SAMPLE.replace(
    b"<g ",
    b"<style>@layer a{g>*:not([x^='1']):nth-child(2n+1){rotate:1 1 0 9deg}}@media (min-width:9px){"
    b"rect~polygon{transform:translate(calc(9%/2 - 1mm))skew(.1rad)!important;transform-box:"
    b"fill-box;transform-origin:left 2em;&amp;+svg{font-size:9px;scale:2}}}circle{r:2px}"
    b"</style><g ",
)


def mutated(raw, random):
    changed = bytearray(raw)
    for _ in range(random.integers(1, 4)):
        at = random.integers(len(changed))
        words = [b"", b"-", b"0", b"9", b".", b"\n", b"e308", b"e-320", b"nan", random.bytes(1)]
        changed[at : at + random.integers(3)] = words[random.integers(len(words))]
    return bytes(changed)


@pytest.mark.parametrize(
    ("sample", "rounds", "least"),
    [
        (lambda: dxf_sample(binary=False), 40, 10),
        (lambda: dxf_sample(binary=True), 20, 7),
        (lambda: SVG_SAMPLE, 150, 50),
        pytest.param(lambda: STYLED_SAMPLE, 300, 130, marks=pytest.mark.slow),
        (lambda: gzip.compress(SVG_SAMPLE, mtime=0), 20, 1),
    ],
    ids=["dxf", "binary dxf", "svg", "styled svg", "svgz"],
)
def test_mutated_bytes_give_finite_curves_or_a_refusal(sample, rounds, least):
    raw, random = sample(), np.random.default_rng(7)
    assert len(read(raw)[0]) > 5
    successes = 0
    for _ in range(rounds):
        try:
            curves, _ = read(mutated(raw, random))
        except InputError:
            continue
        assert all(len(curve.points) > 1 and np.isfinite(curve.points).all() for curve in curves)
        successes += 1
    assert successes >= least

"""Chromium says which shapes of a file show, and where."""

import random

import numpy as np
import pytest

from tests.browser import chromium
from tests.drawings import read, svg_bytes

pytestmark = pytest.mark.slow

PAGE = 'width="400px" height="300px" viewBox="-20 10 200 150"'
SHOWN = """() => Object.fromEntries([...document.querySelectorAll("[id^=s]")].flatMap(shape => {
    const box = shape.getBoundingClientRect();
    const shows = box.width && getComputedStyle(shape).visibility == "visible";
    return shows ? [[shape.id, [box.left, box.top, box.right, box.bottom]]] : [];
}))"""


@pytest.fixture(scope="module")
def compare(tmp_path_factory):
    """Checks the shapes whose ids start with s, and gives how many show."""
    path = tmp_path_factory.mktemp("svg") / "drawing.svg"

    def run(body, page=PAGE):
        path.write_bytes(raw := svg_bytes(f'{body}<rect id="s" width="1" height="1"/>', page))
        tab.goto(path.as_uri())
        wanted = tab.evaluate(SHOWN)
        found = {}
        for curve in read(raw)[0]:
            left, bottom, right, top = np.array(curve.bounds) * 96 / 0.0254
            found[curve.name] = [left, 300 - top, right, 300 - bottom]
        assert found.keys() == wanted.keys(), body
        for name, box in wanted.items():
            assert found[name] == pytest.approx(box, abs=0.02, rel=1e-5), (name, body)
        return len(wanted) - 1

    with chromium() as browser:
        tab = browser.new_page(viewport={"width": 400, "height": 300})
        yield run


def box(attributes="", name="s1", x=10):
    return f'<rect id="{name}" x="{x}" y="25" width="20" height="10" {attributes}/>'


STYLES = """
    transform: rotate(30deg) | transform: rotate(.5rad) | transform: ROTATE(0.1TURN)
    transform: rotate(50grad) | transform: rotate(30) | transform: translate(5, 6)
    transform: translate(5mm, 10%) | transform: translate(0.1in) translateY(-2em)
    transform: translateX(50%) scale(150%, .5) | transform: skew(10deg, 20deg) skewY(5deg)
    transform: matrix(1, .2, .3, 1, 4, 5) scaleX(2) | transform: rotateX(60deg) rotateZ(9deg)
    transform: translate3d(1px, 2px, 3px) rotate3d(1, 2, 3, 40deg) scale3d(1, 2, 3)
    transform: matrix3d(1,0,0,0, .5,1,0,0, 0,0,1,0, 7,8,0,1) | transform: none
    transform: translate(calc(50% - 2 * (3px + 1mm)), calc(10px / 4))
    transform: rotate(20deg), scale(2) | transform: scale(2); transform: scale(wide)
    transform: scale(2) !important; transform: scale(3) | -webkit-transform: scale(2)
    transform: /* ; */ scale(2) | transform: initial | font-size: 5px; translate: 2em
    rotate: 30deg; scale: 2 .5; translate: 5px 10% | rotate: x 60deg | rotate: 1 1 0 1rad
    y: 40; width: 7; height: 9
    scale: 50%; transform: translate(9px) | width: 40px; y: 10%; height: 1mm | display: bogus
"""
ORIGINS = """
    50 50 | 50px 2mm | center | 25% 75% | right | top | bottom left | left 10px | 1em | top 10px
    calc(100% - 5px) 0 | center center 5px
"""


def listed(text):
    return [each.strip() for line in text.strip().splitlines() for each in line.split("|")]


@pytest.mark.parametrize("style", listed(STYLES))
def test_a_style_moves_a_shape_as_in_a_browser(compare, style):
    assert (
        compare(box(f'style="{style}"') + box(f'transform="skewX(9)" style="{style}"', "s2", 50))
        == 2
    )


@pytest.mark.parametrize(
    "transform",
    listed("""
        rotate(30 5 6), scale(2-1) | translate(5)skewY(10) | matrix(1 .2.3 1 4e0,5) | none
        rotate(30deg) | translate(5mm, 3px) | translate(10%) | translateX(5) | ROTATE(30)
        scale(2) spin(4) | rotate(30, 5) | translate(5,) | scale() | scale(2); | scale (2)
    """),
)
def test_the_attribute_keeps_its_own_grammar(compare, transform):
    assert compare(box(f'transform="{transform}"')) == 1


@pytest.mark.parametrize("origin", listed(ORIGINS))
def test_origins_refer_to_their_box(compare, origin):
    assert compare(box(f'transform="rotate(90)" transform-origin="{origin}"')) == 1
    inner = box('transform="rotate(20)"', "s2") + box("", "s3", 70) + box('display="none"', "x", 99)
    for kind in ("view-box", "fill-box", "content-box", "stroke-box"):
        style = (
            f'style="transform: rotate(40deg) translate(10%); transform-origin: {origin}; '
            f'transform-box: {kind}" stroke="red" stroke-width="4"'
        )
        assert compare(f"{box(style)}<g {style}>{inner}</g>") == 3


@pytest.mark.parametrize(
    "placing",
    ['transform="scale(.5)"', 'style="transform: rotate(90deg); transform-origin: 10px 20%"'],
)
def test_the_page_itself_may_be_transformed(compare, placing):
    assert compare(box(), f"{PAGE} {placing}") == 1


CENTRED = box('style="scale: 2; transform-origin: center"')
INHERITING = box('style="transform: inherit"')
IN_EMS = box('style="translate: 2em"')
ORIGINAL = '<rect class="o" x="3" width="9" height="5" id="r" inkscape:label="s1"/>'
SPINNING = 'style="rotate: 90deg; transform-box: fill-box; transform-origin: center"'


@pytest.mark.parametrize(
    "body",
    [
        f'<svg x="5" width="50" height="40" viewBox="0 0 99 99">{CENTRED}</svg>',
        f'<svg x="5" transform="scale(2)">{box()}</svg>',
        f'<g style="transform: scale(2)">{INHERITING}</g>',
        f'<g font-size="4"><g font-size="200%">{IN_EMS}</g></g>',
        """<path id="s1" d="M0 0h5v5z" style="d: path('M9 9h20v7z')"/>""",
        f'<defs>{ORIGINAL}</defs><use id="s1" href="#r" x="20" {SPINNING}/>',
        f'<defs>{ORIGINAL}</defs><g {SPINNING}><use id="s1" href="#r" x="20"/></g>',
        f"<style>defs .o{{scale:2}} a .o{{translate:9px}} .o{{rotate:9deg}}</style><defs>{ORIGINAL}"
        '</defs><a><use id="s1" href="#r"/></a>',
        f'<style>symbol .o{{scale:2}} svg .o{{rotate:9deg}}</style><symbol id="m">'
        f'{ORIGINAL}</symbol><use id="s1" href="#m"/>',
        f'<symbol id="m" transform="scale(3)">{ORIGINAL}</symbol><use id="s1" href="#m"/>',
    ],
)
def test_viewports_clones_and_inheritance(compare, body):
    assert compare(body, f'{PAGE} xmlns:inkscape="urn:inkscape"') == 1


TREE = """
<g id="top" class="a">
  <rect id="s1" class="b c" x="10" y="25" width="20" height="10"/>
  <g class="d">
    <rect id="s2" class="b" x="40" y="25" width="20" height="10"/>
    <rect id="s3" data-part="left-arm big" x="70" y="25" width="20" height="10"/>
  </g>
</g>
<rect id="s4" class="c" x="100" y="25" width="20" height="10"/>
<circle id="s5" cx="9" cy="70" r="5" style="display: inline"/>
<circle id="s6" class="B" cx="29" cy="70" r="5" display="none"/>
"""
SHEETS = """
    @import url(x.css); .b{display:none} | @charset "utf-8"; .c{display:none}
    /* .b{display:none} */ .c/**/{display:/*x*/none} | .b{content:"}"; display:none}
    <![CDATA[ g > .b {display:none} ]]> | <![CDATA[<!-- .b{display:none} -->]]>
    @media print{.b{display:none} .c{display:none}} #s3{display:none}
    @media screen{.b{display:none}} | @media not print, tv{.b{display:none}}
    @media only screen and (min-width: 300px){.b{display:none}}
    @media (max-width:399px){.c{scale:2}}
    @media (200px &lt; width &lt;= 400px) and (orientation: landscape){.b{display:none}}
    @media (prefers-color-scheme: dark){.b{display:none}} .c{display:none}
    @font-face{font-family:x} @keyframes k{from{display:none} to{scale:2}} .c{display:none}
    @supports (display: grid){.b{display:none}} @supports not (display: grid){.c{display:none}}
    @layer x, y; @layer y{.b{display:none}} @layer x{#s1{display:inline}} .d .b{display:inline}
    @layer x{.b{display:none!important}} #s1{display:inline!important}
    @namespace url(http://www.w3.org/2000/svg); .b{display:none}
    .a .b{display:none} | .a > .b{display:none} | .b.c{display:none} | .b + rect{display:none}
    .a ~ *{display:none} | rect:not(.b, #s){display:none} | g:has(> [data-part]){display:none}
    :is(.d, .z) > :first-child{display:none} | .a rect:last-of-type{display:none}
    svg > :nth-child(2n+3){scale:2} | rect:only-of-type{display:none} | :root > .c{display:none}
    [data-part^=left]{display:none} | [data-part~="BIG" i]{display:none}
    .b:hover, .c{display:none}
    #s1{display:inline} .b.c, .b{display:none} | .b{display:none!important} #s1{display:inline}
    circle{display:none} | circle{display:none ! IMPORTANT} | .B{display:inline} RECT{display:none}
    .a{visibility:hidden} .d .b{visibility:visible} | .a{visibility:hidden} .b{visibility:initial}
    .b{display:none; display:wrong} | .b, 5{display:none} .c{display:none}
    .b::before{display:none}
    .a{.b{display:none} &amp; > .d{scale:2}} | .b{display:none
    :where(#s1){display:none} rect{display:inline}
    .c{transform:rotate(.25turn); transform-origin:center; transform-box:fill-box}
"""


@pytest.mark.parametrize("sheet", listed(SHEETS))
def test_style_rules_apply_as_in_a_browser(compare, sheet):
    assert compare(f"<style>{sheet}</style>{TREE}") > 0


def test_a_sheet_for_another_medium_or_language_is_passed_over(compare):
    hiding = ">.b{display:none}</style>"
    assert compare(f'<style media="print"{hiding}<style type="text/less"{hiding}{TREE}') == 5


def test_random_rules_cascade_as_in_a_browser(compare):
    rng = random.Random(3)
    parts = [".a", ".b", ".c", ".d", "g", "rect", "#s2", "#top", "rect.b", "*", ":not(.c)"]
    bodies = ["display:none", "display:inline", "visibility:hidden", "visibility:visible"]
    bodies += ["translate:3px 1mm", "transform:scale(1.1)", "transform-origin:10% 20%"]

    def rule():
        first, second = rng.choices(parts, k=2)
        selector = f"{first}{rng.choice([' ', '>', '+', '~'])}{second}:not(#s)"
        return f"{selector}{{{rng.choice(bodies)}{rng.choice(['', '', '!important'])}}}"

    counts = {
        compare(f"<style>{''.join(rule() for _ in range(9))}</style>{TREE}") for _ in range(30)
    }
    assert len(counts) > 3

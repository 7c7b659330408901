import numpy as np
import pytest
from playwright.sync_api import expect

import linkwright
from tests.browser import chromium

PINS = """() => [...document.querySelectorAll('[fill="#ffffff"][fill-opacity="1"]')].map(path => {
    const box = path.getBBox();
    const at = new DOMPoint(box.x + box.width / 2, box.y + box.height / 2);
    const {x, y} = at.matrixTransform(path.getScreenCTM());
    return [x, -y];
})"""


@pytest.fixture(scope="module")
def opened(four_bar, tmp_path_factory):
    """The page, its file, and all that it has requested or logged."""
    (path,) = linkwright.export(four_bar, tmp_path_factory.mktemp("html") / "a.html")
    with chromium() as browser:
        page, events = browser.new_page(viewport={"width": 360, "height": 740}), []
        page.on("request", lambda request: events.append(request.url))
        page.on("console", lambda message: events.append(message.text))
        page.on("pageerror", lambda error: events.append(str(error)))
        page.goto(path.as_uri())
        page.wait_for_selector("#play")
        yield page, path, events


@pytest.fixture
def page(opened):
    page, path, events = opened
    yield page
    assert events == [path.as_uri()]


@pytest.mark.slow
def test_play_moves_the_picture_and_pause_holds_it(page):
    page.fill("#scrub", "0")
    start = page.inner_html("#sketch")
    page.get_by_role("button", name="Play").click()
    expect(page.locator("#time")).not_to_have_text("0.000 s")
    page.get_by_role("button", name="Pause").click()
    held = page.inner_html("#sketch")
    assert held != start
    page.wait_for_timeout(250)  # two frames of this motion
    assert page.inner_html("#sketch") == held


def test_scrubbing_puts_the_joints_where_the_scene_has_them(page, four_bar):
    page.fill("#scrub", "13")
    assert page.inner_text("#time") == "1.300 s"
    pins = np.array(page.evaluate(PINS)) @ [1, 1j]
    joints = {name: four_bar.scene.points[name][13] for name in "OABQ"}
    assert joints["A"] == pytest.approx(0.03j * np.exp(2j * np.pi * 1.3 / 4))
    # Pins are drawn in the joints' order. The first and last are 0.1 m apart, and give the scale.
    found = (pins - pins[0]) / abs(pins[-1] - pins[0]) * 0.1
    assert list(found) == pytest.approx(list(joints.values()), abs=1e-4)


def test_the_cursor_rides_on_the_plots(page):
    page.fill("#scrub", "10")
    plot = page.locator(".plot").first
    tick = (
        plot.locator("text")
        .filter(has_text="1")
        .evaluate_all(
            """ticks => ticks.filter(tick => Number(tick.textContent) === 1).map(tick => {
            const box = tick.getBoundingClientRect();
            return box.x + box.width / 2;
        })"""
        )[0]
    )
    for mark in (plot.locator(".cursor line"), plot.locator(".cursor circle").first):
        box = mark.bounding_box()
        assert box["x"] + box["width"] / 2 == pytest.approx(tick, abs=1)


def test_awkward_names_stay_text(page, awkward):
    assert page.title() == page.inner_text("h1") == awkward
    assert page.locator("b").count() == 0
    assert "IPAexGothic" in page.evaluate("[...document.fonts].map(font => font.family)")
    assert page.get_by_role("cell", name="=" + awkward, exact=True).count() == 3
    assert "</svg>" in page.locator("#sketch text").all_text_contents()
    assert "</svg>" in page.locator(".plot").first.text_content()


def test_it_is_small_and_fits_a_phone_with_its_3d_picture(page, opened):
    assert opened[1].stat().st_size < 500_000
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("img").evaluate("picture => picture.naturalWidth") > 500


def test_print_leaves_out_the_controls(page):
    page.emulate_media(media="print")
    hidden = page.is_hidden("#player") and page.is_visible("#sketch")
    page.emulate_media(media="screen")
    assert hidden

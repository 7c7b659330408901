import base64
import io
import re
from contextlib import closing
from dataclasses import replace

import numpy as np
import pypdfium2
import pytest
from fontTools.ttLib import TTFont
from lxml import etree
from matplotlib.backends.backend_agg import FigureCanvasAgg
from PIL import Image, ImageColor, ImageSequence

import linkwright
from app.export.contents import CONTENTS
from app.export.job import Job
from app.export.settings import Settings
from app.render.paper import lettering
from app.render.pictures import Shot, open_camera
from app.render.plots import draw_plots, plot_figure
from app.render.theme import LIGHT
from geometry.base.units import LENGTH, UnitSystem
from geometry.scene import colours
from synthesis.core.design import TIME_AXIS, Axis, Curve, Plot

NAME = "<b>=1+1 $x$ Ø µ 日本"


@pytest.fixture(scope="module")
def evans():
    return linkwright.solve("evans")


def four_bar(pivot):
    linkage = {
        "joints": {pivot: [0, 0], "A": [0, 30], "B": [110, 80], "B0": [120, 0]},
        "ground": [pivot, "B0"],
        "links": {"crank": [pivot, "A"], "coupler": ["A", "B"], "rocker": ["B0", "B"]},
        "drivers": [{"pivot": pivot, "joint": "A"}],
    }
    return linkwright.solve("linkage", linkage=linkage)


def png(design, folder, **options):
    linkwright.export(design, folder / "a.png", **options)
    with Image.open(folder / "a.png") as picture:
        return picture.copy()


def where(picture, colour):
    """The columns and rows of the pixels near a colour."""
    pixels = np.asarray(picture.convert("RGB"), int)
    return np.nonzero(np.abs(pixels - 255 * np.array(colours.rgb(colour))).max(axis=2) < 30)[::-1]


@pytest.mark.slow
@pytest.mark.parametrize("view", ["sketch", "3d"])
def test_every_picture_fills_its_frame_and_is_not_cut_off(design, view, tmp_path):
    linkwright.export(design, tmp_path / "a.png", view=view, size="600x400")
    pixels = np.asarray(Image.open(tmp_path / "a.png"), int)
    rows, columns = np.nonzero(np.abs(pixels - pixels[:, :1]).max(axis=2) > 12)
    height, width, _ = pixels.shape
    assert 0 < columns.min() < columns.max() < width - 1
    assert 0 < rows.min() < rows.max() < height - 1
    assert max(np.ptp(columns) / width, np.ptp(rows) / height) > 0.6


def test_the_picture_of_an_ellipse_keeps_its_proportions(tmp_path):
    linkwright.export(linkwright.solve("conic", semi_x=90, semi_y=45), tmp_path / "a.png")
    columns, rows = where(Image.open(tmp_path / "a.png"), colours.RED)
    assert np.ptp(columns) / np.ptp(rows) == pytest.approx(2, rel=0.03)


@pytest.mark.slow
def test_a_gif_shows_the_coupler_go_down_and_return_in_true_time(tmp_path):
    linkwright.export(linkwright.solve("evans", cycle_time=1.2), tmp_path / "a.gif")
    with Image.open(tmp_path / "a.gif") as gif:
        heights = [where(f, colours.ORANGE)[1].mean() for f in ImageSequence.Iterator(gif)]
    assert len(heights) == 30
    assert np.argmax(heights) == 15 and np.ptp(heights) > 100
    assert heights[5] == pytest.approx(heights[25], abs=1)


@pytest.mark.parametrize("view", ["sketch+plots", "3d+plots"])
def test_a_transparent_picture_laid_on_a_colour_is_the_picture_on_that_colour(
    evans, view, tmp_path
):
    options = {"view": view, "size": "450x300"}
    clear = png(evans, tmp_path, background="transparent", **options)
    alpha = np.asarray(clear)[..., 3]
    assert (alpha == 0).mean() > 0.5 and (alpha == 255).any()
    laid = np.asarray(Image.alpha_composite(Image.new("RGBA", clear.size, "black"), clear), int)
    if view == "3d+plots":
        black = np.asarray(png(evans, tmp_path, background="#000000", **options), int)
        assert np.abs(laid[:, :270, :3] - black[:, :270]).max() <= 3
    laid = Image.alpha_composite(Image.new("RGBA", clear.size, "white"), clear).convert("RGB")
    white = png(evans, tmp_path, background="white", **options)
    assert np.abs(np.asarray(laid, int) - np.asarray(white)).mean() < 0.5


def test_a_picture_drawn_in_tiles_is_the_same_picture(tmp_path, monkeypatch):
    flywheel, options = linkwright.solve("wound-flywheel"), {"view": "3d", "size": "601x399"}
    whole = png(flywheel, tmp_path, **options)
    monkeypatch.setattr("app.render.stage._LARGEST_TILE", 280)
    tiled = png(flywheel, tmp_path, **options)
    assert tiled.size == (601, 399)
    assert (np.abs(np.asarray(whole, int) - np.asarray(tiled)).max(axis=2) > 8).mean() < 0.005


def test_lines_and_text_keep_their_share_of_a_larger_picture(evans, tmp_path):
    small, large = (png(evans, tmp_path, size=size) for size in ("900x600", "1800x1200"))
    ink = [(255 - np.asarray(picture, float)).mean() for picture in (small, large)]
    assert ink[1] == pytest.approx(ink[0], rel=0.03)


@pytest.mark.parametrize(("paper", "light_ink"), [("#102040", True), ("#fff8e0", False)])
def test_the_ink_stands_out_from_a_chosen_background(evans, paper, light_ink, tmp_path):
    picture = png(evans, tmp_path, background=paper, size="900x600")
    assert picture.getpixel((0, 0)) == ImageColor.getrgb(paper)
    darkest, lightest = picture.convert("L").getextrema()
    assert lightest > 215 if light_ink else darkest < 50


def test_the_camera_and_the_explosion_change_the_height_of_a_stack(evans, tmp_path):
    def height(**options):
        picture = png(
            evans, tmp_path, view="3d", size="300x300", background="transparent", **options
        )
        _, top, _, bottom = picture.getbbox()
        return bottom - top

    edge_on = height(camera="front")
    assert height(camera="0,90") > 2 * edge_on
    assert height(camera="front", explode=1) > 3 * edge_on


def test_a_long_name_is_drawn_whole_and_in_its_own_letters(tmp_path):
    def drawn(name):
        picture = png(four_bar(name), tmp_path, size="600x600", background="transparent")
        left, _, right, _ = picture.getbbox()
        assert 0 < left < right < 600
        return picture.tobytes()

    # Letters that the typefaces lacked would be the same boxes in both.
    assert drawn(NAME * 2) != drawn(NAME.replace("日本", "本日") * 2)


def test_a_part_between_two_frames_lies_between_its_places(evans):
    for solid in (False, True):
        with closing(open_camera(Shot(evans.scene, (600, 400), solid=solid))) as camera:
            pictures = [np.asarray(camera.picture(f), float) for f in (90, 90.4, 91)]
        whole, part = (np.abs(other - pictures[0]).sum() for other in pictures[:0:-1])
        assert 0.3 < part / whole < 0.6


@pytest.mark.slow
@pytest.mark.parametrize("suffix", [".svg", ".pdf"])
def test_vector_plots_hold_names_as_text(suffix, tmp_path):
    design = replace(four_bar(f"_{NAME}"), name=NAME)
    (path,) = linkwright.export(design, tmp_path / f"a{suffix}", content="plots", plots="Forces")
    if suffix == ".svg":
        tree = etree.parse(path)
        lines = [text.text for text in tree.iter("{*}text")]
        assert not list(tree.iter("{*}image"))
        *_, japanese = re.findall(r"base64,([^)]+)", path.read_text("utf-8"))
        assert ord("日") in TTFont(io.BytesIO(base64.b64decode(japanese))).getBestCmap()
    else:
        with closing(pypdfium2.PdfDocument(path)) as document:
            lines = document[0].get_textpage().get_text_range().replace("μ", "µ").splitlines()
    assert NAME in lines
    assert any(f"_{NAME}" in line for line in lines)  # the legend of the pin forces
    shown = [any(plot.title in line for line in lines) for plot in design.plots]
    assert shown == [plot.group == "Forces" for plot in design.plots]


def test_all_plots_are_written_unless_a_group_is_chosen(evans, tmp_path):
    linkwright.export(evans, tmp_path / "a.svg", content="plots")
    texts = {text.text for text in etree.parse(tmp_path / "a.svg").iter("{*}text")}
    assert {text for plot in evans.plots for text in (plot.group, plot.title)} <= texts


def test_a_picture_of_the_plots_has_the_size_and_background_asked_for(evans, tmp_path):
    options = {"content": "plots", "size": "333x777", "background": "transparent"}
    picture = png(evans, tmp_path, **options)
    assert picture.size == (333, 777) and picture.getpixel((0, 0))[3] == 0


def test_a_crowded_legend_stays_in_its_plot_and_off_the_curves():
    x = np.linspace(0, 1, 5)
    curves = tuple(Curve(f"_joint number {n}", x, 1e-4 * n * x) for n in range(8))
    plot = Plot(
        "", "A title that is far too long for so narrow a plot " * 2, TIME_AXIS, Axis("y"), curves
    )
    with lettering():
        figure = plot_figure([plot], (300, 220), LIGHT, UnitSystem.METRIC, 1)
        FigureCanvasAgg(figure).draw()
        (axes,) = figure.axes
        legend, whole = axes.get_legend(), axes.get_tightbbox()
        assert [text.get_text() for text in legend.texts] == [curve.label for curve in curves]
        assert not legend.get_window_extent().overlaps(axes.bbox)
    assert whole.x0 >= 0 and whole.y0 >= 0 and whole.x1 <= 300 and whole.y1 <= 220


@pytest.mark.parametrize("options", [{"view": "sketch+plots"}, {"content": "plots"}])
def test_plots_that_a_design_lacks_are_refused(evans, options, tmp_path):
    with pytest.raises(linkwright.InputError, match="no plots"):
        png(replace(evans, plots=()), tmp_path, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(("content", "suffix"), [("picture", ".png"), ("video", ".gif")])
def test_a_preview_has_the_shape_of_the_export(evans, content, suffix):
    job = Job(evans, Settings(size="1000x2000"), suffix=suffix)
    assert CONTENTS[content].writer.preview(job, (400, 300)).size == (150, 300)


def test_a_plot_to_scale_draws_a_circle_round():
    circle = 0.05 * np.exp(2j * np.pi * np.arange(360) / 360)
    axis, curves = Axis("x", LENGTH), (Curve("", circle.real, circle.imag),)
    plot = Plot("", "Path", axis, axis, curves, to_scale=True)
    (pane,) = draw_plots([plot], (500, 200), 1, LIGHT, UnitSystem.METRIC).panes
    ((drawn, _),) = pane.cursors
    assert np.ptp(drawn.real) == pytest.approx(np.ptp(drawn.imag), rel=0.01)
    assert pane.top_left.imag < drawn.imag.min() < drawn.imag.max() < pane.bottom_right.imag

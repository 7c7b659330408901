"""A label may name a joint, a driver or a class of linkage, and so differ between designs."""

import json

import pytest

import linkwright
from app.reports.comparison import Compared, comparison_object, comparison_rows, comparison_text
from app.reports.sweep import sweep_text
from geometry.base.units import UnitSystem
from synthesis.core.labels import own_parts, shared_label
from tests.projects import entry


@pytest.mark.parametrize(
    ("name", "labels", "shared", "parts"),
    [
        ("force", ["Pin force, at A", "Pin force, at B"], "Pin force", ["at A", "at B"]),
        ("force_2", ["Force, boom", "Force, stick"], "Force 2", ["boom", "stick"]),
        ("path_width", ["Path of P", "Path of Q"], "Path width", ["Path of P", "Path of Q"]),
    ],
)
def test_labels_that_differ_share_only_what_holds_for_all(name, labels, shared, parts):
    assert (shared_label(name, labels), own_parts(labels)) == (shared, parts)


def test_a_sweep_shows_the_designs_own_label_and_not_its_first_points(tmp_path):
    sweep = linkwright.sweep("linkage", "A0-A", 100, 40, 2, watch="B")  # as drawn it is 30 mm
    own = "Grashof: crank-rocker (in this design)"
    assert "crank-rocker" not in sweep.points[0].figures["grashof_margin"].label
    text = sweep_text(sweep, UnitSystem.METRIC)
    assert f"label: grashof_margin is {own}" in text and "path_width is Path of B, width" in text
    for name in ("a.svg", "a.json"):
        linkwright.export(sweep, tmp_path / name)
    assert own in (tmp_path / "a.svg").read_text("utf-8")
    assert json.loads((tmp_path / "a.json").read_bytes())["labels"]["grashof_margin"] == own


def test_a_comparison_gives_each_design_its_own_label():
    columns = [Compared.solved(entry("linkage", watch=joint)) for joint in "AB"]
    labels = ["Path of A, width", "Path of B, width"]
    assert ["label", "path_width", "", "yes", *labels] in comparison_rows(
        columns, UnitSystem.METRIC
    )
    assert comparison_object(columns)["labels"]["path_width"] == labels
    assert "cycle_time" not in comparison_object(columns)["labels"]
    assert " ".join(labels) in " ".join(comparison_text(columns, UnitSystem.METRIC).split())

import math

import ezdxf
import pytest
from PySide6.QtWidgets import QComboBox

from tests.drafter import Drafter
from tests.import_dialog import choose, importing, read

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("error::UserWarning")]


@pytest.mark.slow
def test_a_field_says_what_it_took_until_its_value_changes(user):
    user.start("drum-suspension")
    note = user.form.editors["tank_mass"].note
    user.type("tank_mass", "0.04 ton")
    assert user.design.inputs.tank_mass == pytest.approx(36.28739)
    assert note.isVisible() and "short ton of 907.185 kg" in note.text()
    user.type("drum_mass", "11 KG")
    assert note.isVisible() and not user.form.editors["drum_mass"].note.isVisible()
    user.press("Ctrl+Z")
    user.press("Ctrl+Z")
    assert user.design.inputs.tank_mass == 35 and not note.isVisible()


@pytest.mark.slow
def test_the_inspector_says_what_it_took(user):
    user.start("linkage")
    draw = Drafter(user)
    draw.four_bar()
    draw.use("select", 15j)
    draw.set("Angle", "50 grad")
    assert draw.at("B") - draw.at("A") == pytest.approx(30 * (1 + 1j) / math.sqrt(2))
    note = user.workspace.inspector.editors["Angle"].note
    assert note.isVisible() and "400 make a turn" in note.text()
    draw.use(None, (draw.at("C") + draw.at("D")) / 2)
    assert not user.workspace.inspector.editors["Angle"].note.isVisible()


def test_the_note_outlasts_the_rows_that_a_first_typed_mass_adds(user):
    user.start("linkage")
    draw = Drafter(user)
    draw.four_bar()
    draw.use("select", 15j)
    draw.set("Mass", "2 ton")
    editors = user.workspace.inspector.editors
    note = editors["Mass"].note
    assert "Inertia" in editors and note.isVisible() and "short ton" in note.text()
    draw.set("Mass", "2")
    assert not note.isVisible()


def test_the_import_dialog_lets_a_drawings_stated_unit_be_overruled(user, tmp_path):
    document = ezdxf.new(units=ezdxf.units.IN)
    document.modelspace().add_circle((200, 200), 200)
    document.saveas(path := tmp_path / "ring.dxf")

    def steps(dialog):
        read(dialog)
        (box,) = [
            each for each in dialog.findChildren(QComboBox) if each.accessibleName() == "Units"
        ]
        assert box.currentData() == "in"
        choose(dialog, box, "mm")
        shown = dialog.preview.curve_list.model()
        assert shown.index(0, 2).data() == "400 × 400 mm"

    importing(user, lambda: user.press("Ctrl+I"), steps, path)

from app.project import Project
from app.project.history import History
from tests.projects import entry


def test_one_gesture_is_one_undo_step_and_a_new_change_ends_redo():
    start, a, b, c = (Project((entry("evans", stroke=size),)) for size in (100, 110, 120, 130))
    history = History(start)
    history.record("drag", a, gesture=1)
    history.record("drag", b, gesture=1)
    history.undo()
    assert (history.project, history.undo_name, history.redo_name) == (start, None, "drag")
    history.redo()
    assert history.project == b
    history.undo()
    history.record("type", c)
    assert (history.project, history.redo_name) == (c, None)

"""Draws a linkage in the real window. Points are in mm."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from tests.user import point


class Drafter:
    def __init__(self, user):
        self.user, self.editor, self.clicks = user, user.workspace.editor, 0

    @property
    def linkage(self):
        return self.editor.linkage

    def at(self, name):
        return 1000 * self.linkage.joints[name]

    def screen(self, place):
        return self.user.sketch.viewport.to_screen(place / 1000)

    def use(self, pen, *places):
        if pen:
            self.user.click(self.user.workspace.views.pens[f"pen {pen}"])
        for place in places:
            self.user.hover(self.user.sketch, self.screen(place))
            self.user.click(self.user.sketch, point(self.screen(place)))
        self.clicks += bool(pen) + len(places)

    def drag(self, start, end, **options):
        self.user.drag(self.user.sketch, self.screen(start), self.screen(end), **options)

    def four_bar(self):
        self.use(None, 0, 30j, 90 + 60j, 100)
        self.use("motor", 0)
        self.use("ground", 100)

    def set(self, label, text):
        field = self.user.workspace.inspector.editors[label]
        field.setFocus()
        field.selectAll()
        QTest.keyClicks(field, text)
        QTest.keyClick(field, Qt.Key.Key_Return)
        self.user.sketch.setFocus()
        self.user.wait()

    def choose(self, label, text):
        box = self.user.workspace.inspector.editors[label]
        box.showPopup()
        QTest.keyClicks(box.view(), text)
        QTest.keyClick(box.view(), Qt.Key.Key_Return)
        self.user.wait()

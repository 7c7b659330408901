import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QDesktopServices, QKeySequence, QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMessageBox

from app.render.theme import DARK
from app.reports.manual.contents import contents
from app.reports.manual.pages import Place, all_pages, parse
from synthesis.core.registry import TOOLS
from tests.user import LEFT

FILLER = "Some words.\n\n" * 60
PAGES = {
    "README.md": (
        f"# Manual\n\n## Reference\n\n- [The *window*](window.md): [not this](x.md)\n- Nor [this]"
        "(y.md)\n\n## No list\n\n[Evans](tools/evans.md)\n\n"
        f"{FILLER}## Learn by doing\n\n1. [A lid](tutorials/lid.md)\n\n{FILLER}"
    ),
    "window.md": f"# Window\n\nA kerf.\n\n{FILLER}## Mouse & `keys`\n\nKerf, kerf gap.\n\n{FILLER}",
    "licences.md": "# Licences\n",
    "tools/evans.md": (
        f"# Evans\n\n{FILLER}See [the keys](../window.md#mouse--keys), [a paper](https://p.example)"
        " and [a lost page](lost.md). <b>Text</b>\n\n| head | b |\n|---|---|\n| cell | d |\n"
    ),
    "tools/evans-more.md": "# More on Evans\n",
    "tutorials/lid.md": "# A lid\n\nSave [the sample](foot.svg).\n\n![The lid](lid.png)\n",
    "tutorials/foot.svg": "<svg/>",
}


@pytest.fixture
def pages(tmp_path, monkeypatch):
    for name, text in PAGES.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    Image.new("RGB", (3000, 300), "red").save(tmp_path / "tutorials" / "lid.png")
    monkeypatch.setattr("resources.MANUAL", tmp_path)


def opened(user, command):
    user.window.commands[command].trigger()
    user.qtbot.waitUntil(user.window.help.manual.isActiveWindow)
    return user.window.help.manual


def top_line(manual):
    return manual.page.cursorForPosition(QPoint(40, 12)).block().text()


def title(manual):
    return manual.page.toPlainText().splitlines()[0]


def click_link(manual, text):
    cursor = manual.page.document().find(text)
    cursor.setPosition(cursor.selectionStart() + 2, QTextCursor.MoveMode.MoveAnchor)
    manual.page.setTextCursor(cursor)
    QTest.mouseClick(manual.page.viewport(), LEFT, pos=manual.page.cursorRect().center())


def test_f1_opens_the_open_tools_page_and_else_the_first(user, pages):
    user.press("F1")
    assert title(user.window.help.manual) == "Manual"
    user.start("evans")
    user.press("F1")
    manual = user.window.help.manual
    assert manual.isVisible() and title(manual) == "Evans"
    assert manual.contents.currentItem().text() == TOOLS["evans"].title
    assert "<b>Text</b>" in manual.page.toPlainText()
    assert manual.page.document().find("cell").currentTable().rows() == 2
    user.window.commands["dark"].trigger()
    assert manual.grab().toImage().pixelColor(270, 5).name() == DARK.paper


def test_links_lead_to_headings_and_back_to_the_same_spot(user, pages, monkeypatch):
    browsed = []
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda url: browsed.append(url.toString()))
    manual = opened(user, "manual")
    manual.contents.setCurrentItem(manual.contents.entries[Place("tools/evans.md")])
    click_link(manual, "a paper")
    assert (browsed, title(manual)) == (["https://p.example"], "Evans")
    scroll = manual.page.verticalScrollBar().value()
    click_link(manual, "the keys")
    assert top_line(manual) == "Mouse & keys"
    QTest.keySequence(manual.page, QKeySequence("Alt+Left"))
    assert title(manual) == "Evans" and manual.page.verticalScrollBar().value() == scroll > 500
    QTest.mouseClick(manual.page.viewport(), Qt.MouseButton.ForwardButton)
    assert top_line(manual) == "Mouse & keys"
    manual.commands["back"].trigger()
    click_link(manual, "a lost page")
    assert title(manual) == "This page is missing"
    assert not manual.commands["forward"].isEnabled()


def test_a_search_ranks_sections_and_marks_its_words(user, pages):
    manual = opened(user, "manual")
    QTest.keySequence(manual.page, QKeySequence("Ctrl+F"))
    QTest.keyClicks(manual.focusWidget(), "KERF")
    user.qtbot.waitUntil(lambda: "“KERF”" in title(manual))
    assert manual.page.toPlainText().splitlines()[2::2] == ["Window: Mouse & keys", "Window"]
    click_link(manual, "Window: Mouse")
    assert top_line(manual) == "Mouse & keys" and len(manual.page.extraSelections()) == 3
    QTest.keyClicks(manual.query, " <none>\r")
    assert title(manual) == "Nothing found for “KERF <none>”"


def test_a_tutorials_picture_fits_and_its_sample_can_be_saved(user, pages, tmp_path):
    manual = opened(user, "tutorials")
    assert top_line(manual) == "Learn by doing"
    click_link(manual, "A lid")
    page, picture = manual.page, manual.page.viewport().grab().toImage()
    red = [x for x in range(picture.width()) if picture.pixelColor(x, 140).name() == "#ff0000"]
    assert 0.8 * page.width() < len(red) and not page.horizontalScrollBar().maximum()
    user.answering(lambda: click_link(manual, "the sample"), tmp_path / "mine.svg")
    assert (tmp_path / "mine.svg").read_text() == "<svg/>"


def test_about_leads_to_the_licences(user, pages):
    user.answering(user.window.commands["about"].trigger, QMessageBox.StandardButton.Help)
    assert title(user.window.help.manual) == "Licences"


def test_the_contents_are_the_home_pages_lists_and_the_registrys_tools(pages):
    first, *tools, last = contents()
    assert (first.title, first.entries) == ("Reference", {Place("window.md"): "The window"})
    assert (last.title, last.entries) == ("Learn by doing", {Place("tutorials/lid.md"): "A lid"})
    titles = [title for group in tools for title in group.entries.values()]
    assert titles.pop(titles.index(TOOLS["evans"].title) + 1) == "More on Evans"
    assert titles == [tool.title for tool in TOOLS.values()]


def test_every_link_and_picture_of_the_real_manual_is_within_it():
    tokens = {page: parse(page) for page in all_pages()}
    headings = {Place(p.page, t.attrs["id"]) for p in tokens for t in tokens[p] if "id" in t.attrs}
    children = [(page, c) for page in tokens for t in tokens[page] for c in t.children or ()]
    links = [(page, child.attrs.get("href") or child.attrs.get("src")) for page, child in children]
    places = [page.follow(link) for page, link in links if link and "://" not in link]
    assert len(places) > 50
    assert [p for p in places if p.page.startswith("..") or not p.file.is_file()] == []
    assert [
        p for p in [*places, Place("window.md", "mouse-and-keys")] if p.anchor and p not in headings
    ] == []

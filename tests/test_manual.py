import re
import runpy
import shlex
import shutil
from pathlib import Path

import pytest
from markdown_it import MarkdownIt

import linkwright
from app.cli import main
from synthesis.core.registry import TOOLS
from synthesis.core.tool import Tool
from tests import users_files

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
PAGES = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
_COMMAND = re.compile(r"(?:linkwright|python main\.py) (?!test\b|\s*#)(.*)")


def parsed(page):
    return MarkdownIt("commonmark").enable("table").parse(page.read_text("utf-8"))


def examples(page):
    """In order: the arguments of each command, and the text of each snippet of Python."""
    for block in parsed(page):
        if block.type == "fence" and block.info == "python":
            yield block.content
        elif block.type == "fence" and block.info == "sh":
            lines = map(_COMMAND.match, block.content.replace("\\\n", " ").splitlines())
            yield from (shlex.split(line[1].partition(" #")[0]) for line in lines if line)


def named(page):
    return page.relative_to(ROOT).as_posix()


@pytest.mark.slow
@pytest.mark.parametrize("page", [page for page in PAGES if any(examples(page))], ids=named)
def test_a_pages_commands_and_snippets_run(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(DOCS / "tutorials", tmp_path, dirs_exist_ok=True)
    users_files.supply(page.read_text("utf-8"), tmp_path)
    for example in examples(page):
        if isinstance(example, str):
            Path("example.py").write_text(example, "utf-8")
            runpy.run_path("example.py", run_name="__main__")
        else:
            assert main(example) == 0, (example, capsys.readouterr().err)
            assert "was not used" not in "".join(capsys.readouterr()), example


def test_the_example_of_a_new_tool_solves_and_draws(tmp_path, monkeypatch):
    (module,) = examples(DOCS / "adding-a-tool.md")
    (tmp_path / "eccentric.py").write_text(module, "utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    design = Tool("eccentric", "Eccentric", "", "", "eccentric").solve_given({"lift": 30})
    assert design.figures["diameter"].to("mm") == pytest.approx(30 + 10 + 2 * 8)
    linkwright.export(design, tmp_path / "eccentric.svg")
    assert ">O<" in (tmp_path / "eccentric.svg").read_text("utf-8")


def test_no_command_hides_from_that_test():
    """A synopsis is told from an example by its capitals or its dots."""
    hidden = [
        (named(page), line)
        for page in PAGES
        for block in parsed(page)
        if block.type in ("fence", "code_block") and block.info != "sh"
        for line in block.content.splitlines()
        if line.startswith("linkwright ") and not re.search(r"FILE|TOOL|\.\.\.", line)
    ]
    assert hidden == []


def targets(page):
    for block in parsed(page):
        for token in block.children or ():
            if (target := token.attrs.get("href") or token.attrs.get("src")) and ":" not in target:
                file, _, anchor = target.partition("#")
                yield (page.parent / file).resolve() if file else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_link_leads_somewhere_and_works_in_the_installed_manual():
    broken = [
        (named(page), file.name, anchor)
        for page in PAGES
        for file, anchor in targets(page)
        if not file.is_file()
        or (anchor and anchor not in anchors(file))
        or (page.is_relative_to(DOCS) and not file.is_relative_to(DOCS))
    ]
    assert broken == []


def test_every_page_and_picture_is_linked_to():
    linked = {file for page in PAGES for file, _ in targets(page) if file != page}
    files = [path for path in DOCS.rglob("*") if path.suffix in (".md", ".png", ".gif")]
    assert [named(path) for path in files if path not in linked] == []


def test_the_generated_tables_are_current():
    tables = runpy.run_path(DOCS / "regenerate.py")["tables"]()
    stale = [path.name for path, table in tables.items() if table not in path.read_text("utf-8")]
    assert stale == [], "Run docs/regenerate.py"


@pytest.mark.parametrize("tool", TOOLS)
def test_a_tools_page_has_an_example(tool):
    assert ["solve", tool] in [each[:2] for each in examples(DOCS / "tools" / f"{tool}.md")]


def test_a_tools_page_names_its_figures(design):
    pages = (DOCS / "tools" / f"{design.tool}.md", DOCS / "parts.md")
    text = "".join(page.read_text("utf-8") for page in pages)
    assert [name for name in design.figures if f"`{name}`" not in text] == []

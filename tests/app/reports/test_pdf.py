from dataclasses import replace
from datetime import date
from itertools import combinations

import pypdfium2
import pytest
from pypdfium2.raw import FPDF_PAGEOBJ_IMAGE, FPDF_PAGEOBJ_PATH, FPDF_PAGEOBJ_TEXT

from app.export import export
from app.export.job import Job
from app.export.report import preview
from app.export.settings import Settings
from app.render import stage
from app.render.opengl import NoOpenGLError
from app.reports.blocks import Code, Grid, Heading, Listing, Notice, Paragraph, Report
from app.reports.pdf import write_pdf
from geometry.base.units import UnitSystem


def texts(document):
    return [" ".join(page.get_textpage().get_text_bounded().split()) for page in document]


def objects(page, kind):
    return list(page.get_objects(filter=[kind]))


@pytest.fixture(scope="module")
def written(four_bar, tmp_path_factory):
    """The report, its notes and its progress, where there is no OpenGL."""

    def refuse(*arguments, **options):
        raise NoOpenGLError("The 3D view needs OpenGL.")

    path, notes, shares = tmp_path_factory.mktemp("pdf") / "a.pdf", [], []
    settings = Settings.read({"paper": "letter", "author": "한"})
    job = Job(four_bar, settings, UnitSystem.INCH, progress=shares.append, note=notes.append)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(stage, "SolidCamera", refuse)
        export(job, [path], "report")
    return pypdfium2.PdfDocument(path), notes, shares


@pytest.mark.slow
def test_the_text_can_be_read_back(written, four_bar, awkward):
    pages = texts(written[0])
    whole = " ".join(pages)
    assert pages[0].startswith(f"{awkward} Linkwright: Draw a linkage")
    assert written[0].get_metadata_value("Title") == awkward
    wanted = [str(date.today().year), "254 mm (10 in)", "O–A 1.1811 in", "Parts list", "Jacobian"]
    wanted += [f"={awkward}", *(plot.title for plot in four_bar.plots)]
    assert [text for text in wanted if text not in whole] == []
    assert all(f"Page {n} of {len(pages)}" in page for n, page in enumerate(pages, 1))


def test_pages_have_the_size_asked_for_and_hold_vector_drawings(written):
    assert written[0][0].get_size() == pytest.approx((612, 792))
    assert len(objects(written[0][0], FPDF_PAGEOBJ_PATH)) > 40
    assert not any(objects(page, FPDF_PAGEOBJ_IMAGE) for page in written[0])


def test_what_is_left_out_is_noted_and_progress_rises(written):
    _, (picture, letters), shares = written
    assert "OpenGL" in picture
    assert "한" in letters
    assert shares == sorted(shares)
    assert 0 <= shares[0] < shares[-1] <= 1


def test_long_text_wraps_and_tables_break_without_loss_or_overlap(tmp_path):
    rows = [
        (f"row{n}", "W" * 70 if n == 3 else "some words " * (n % 3 * 5), "1.5") for n in range(45)
    ]
    rows.append(("tall", " ".join(f"w{n}x" for n in range(900)), "2"))
    blocks = [Heading("Long"), Paragraph("M" * 200), Grid(("Key", "Words", "Value"), rows, [2])]
    report = Report("A long name " * 12, "", None, UnitSystem.METRIC, lambda: iter(blocks))
    write_pdf(report, 0.21 + 0.297j, lambda share: None, tmp_path / "a.pdf")
    document = pypdfium2.PdfDocument(tmp_path / "a.pdf")
    pages = texts(document)
    assert len(pages) > 2
    assert all(page.startswith("Key Words Value") for page in pages[1:])
    words = " ".join(pages).split()
    assert {*(row[0] for row in rows), *rows[-1][1].split()} <= set(words)
    assert "".join(words).count("M") == 200
    for page in document:
        boxes = [text.get_bounds() for text in objects(page, FPDF_PAGEOBJ_TEXT)]
        assert all(x > 50 and y > 25 and right < 545 and top < 800 for x, y, right, top in boxes)
        for a, b in combinations(boxes, 2):
            assert min(a[2], b[2]) < max(a[0], b[0]) + 1 or min(a[3], b[3]) < max(a[1], b[1])


def test_text_that_looks_like_markup_is_shown_as_it_is(tmp_path):
    markup = '#panic("x") *a* _b_ `c` $d$ <e> @f \\ // g -- h ~ ] }'
    blocks = [Heading(markup), Paragraph(markup), Notice(markup), Code(markup), Listing([markup])]
    blocks.append(Grid([markup], [[markup]]))
    report = Report(markup, markup, "\x00\ud800", UnitSystem.METRIC, lambda: iter(blocks))
    assert write_pdf(report, 0.21 + 0.297j, lambda share: None, tmp_path / "a.pdf") == set()
    (page,) = texts(pypdfium2.PdfDocument(tmp_path / "a.pdf"))
    assert page.count(markup) == 10  # with the title, the byline and the footer


def test_the_preview_is_an_upright_page_and_needs_no_opengl(four_bar, monkeypatch):
    monkeypatch.setattr(stage, "SolidCamera", pytest.fail)
    picture = preview(Job(replace(four_bar, plots=())), (400, 297))
    assert picture.size == pytest.approx((210, 297), abs=1)
    assert picture.convert("L").getextrema()[0] < 128

"""The PDF, made once and read with PDFium, which had no part in writing it; and its guards."""

import ctypes
import os
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pypdfium2 as pdfium
import pytest
from browser.chromium import chromium_or_skip
from pypdf import PdfReader, PdfWriter
from pypdf.annotations import Text

ROOT = Path(__file__).parents[1]
MM = 72 / 25.4
BRACE_PIECE = "\ue154"  # MathJax stretches it far beyond the page, and shows only a part
CHAPTERS = sorted(ROOT.glob("chapters/[0-9]*.ipynb"))
SHEETS = sorted(ROOT.glob("exercises/*.ipynb"))
LINE_END = "\r\n"  # the reader adds it after a line's last letter; nothing is printed there


def make(file, **variables):
    command = [sys.executable, ROOT / "web/pdf.py", file]
    return subprocess.run(command, env=os.environ | variables, capture_output=True, text=True)


def squeezed(text):
    return re.sub(r"\s", "", text)


def cells(notebooks):
    return [cell for path in notebooks for cell in nbformat.read(path, 4).cells]


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    file = tmp_path_factory.mktemp("pdf") / "new folder/book.pdf"
    done = make(file, CHROMIUM=chromium_or_skip())
    assert done.returncode == 0, done.stderr
    return file


@pytest.fixture(scope="module")
def book(file):
    return pdfium.PdfDocument(file)


@pytest.fixture(scope="module")
def pages(book):
    return [page.get_textpage().get_text_range() for page in book]


def test_contents_links_and_bookmarks_agree_with_the_pages(file, book, pages):
    marks = [(m.get_title(), m.get_dest().get_index()) for m in book.get_toc() if m.level]
    front = range(1, marks[0][1])
    contents = squeezed("".join(pages[index] for index in front))
    for title, index in marks:
        assert squeezed(f"{title}{index + 1}") in contents
        assert squeezed(title) in squeezed(pages[index])
    reader = PdfReader(file)
    places = reader.named_destinations
    links = [link.get_object()["/Dest"] for i in front for link in reader.pages[i].annotations]
    reached = {reader.get_destination_page_number(places[link]) for link in links}
    assert reached == {index for _, index in marks}
    for number, page in enumerate(list(book)[1:], 2):
        foot = page.get_textpage().get_text_bounded(top=18 * MM)
        assert re.findall(r"\w+", foot) == [str(number)]


def test_every_chapter_and_sheet_is_there_in_order(book):
    titles = [cells([path])[0].source.splitlines()[0][2:] for path in CHAPTERS + SHEETS]
    found = [mark.get_title() for mark in book.get_toc() if mark.level == 1]
    assert found == [*titles, "Glossary", "Sources", "Errata"]


def test_every_picture_and_what_to_notice_is_shown(book, pages):
    outputs = [output for cell in cells(CHAPTERS) for output in cell.get("outputs", [])]
    pictures = [p for page in book for p in page.get_objects([pdfium.raw.FPDF_PAGEOBJ_IMAGE])]
    assert len(pictures) == sum("image/png" in output.get("data", {}) for output in outputs)
    text = squeezed("".join(pages))
    notices = re.findall(
        r"What to notice</b></summary>\s*([A-Za-z ,]*)", "".join(c.source for c in cells(CHAPTERS))
    )
    assert notices
    assert [start for start in notices if squeezed(start) not in text] == []


def test_tex_appears_only_in_code(book):
    fonts, name = set(), ctypes.create_string_buffer(200)
    for page in book:
        text = page.get_textpage()
        for sign in "\\$":
            search = text.search(sign)
            while found := search.get_next():
                pdfium.raw.FPDFText_GetFontInfo(text, found[0], name, len(name), None)
                fonts.add(name.value.decode())
    assert fonts
    assert [font for font in fonts if not re.search("Mono|Menlo|Consolas", font)] == []


def test_drawing_code_notebook_notes_and_solutions_are_left_out(pages):
    text = squeezed("".join(pages))
    folded = [c.source for c in cells(CHAPTERS) if "hide-input" in c.metadata.get("tags", [])]
    unwanted = [source.splitlines()[0] for source in folded]
    unwanted += ["explore(", "Run All Cells", "Show the code", "Double-click", "Hint 1 of"]
    unwanted += ["Worked solution", "sheet.check("]
    assert [words for words in unwanted if squeezed(words) in text] == []


def test_pages_are_a4_with_no_text_beyond_the_margins(book):
    for number, page in enumerate(book, 1):
        assert page.get_size() == pytest.approx((210 * MM, 297 * MM), abs=1)
        text = page.get_textpage()
        for index in range(text.count_chars()):
            left, _, right, _ = text.get_charbox(index)
            if left < 19 * MM or right > 191 * MM:
                assert text.get_text_range(index, 1) in (BRACE_PIECE, *LINE_END), number


def test_what_is_wide_shrinks_or_is_reported(page, tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "web")
    from pdf_browser import lay_out

    table = '<table><tr><td><div style="width: {}mm">{}</div></table>'
    (tmp_path / "a.html").write_text(
        f'<!doctype html><link rel="stylesheet" href="{(ROOT / "web/print.css").as_uri()}">'
        f"<article><h1>One</h1><pre>{'x' * 300}</pre>{table.format(220, 'shrinks')}"
        f'{table.format(900, "huge")}<p style="white-space: pre">{"long " * 99}</p>'
        '<p class="math">x^2</p><img alt="lost" src="lost.png"></article>'
    )
    assert lay_out(page, tmp_path / "a.html") == [
        "One: a formula is not typeset: x^2",
        "One: no picture: lost",
        "One: too wide to shrink: huge",
        "One: beyond the margin: huge",
        f"One: beyond the margin: {'long ' * 12}",
    ]


def test_only_an_unmarked_earlier_book_may_be_replaced(file, tmp_path):
    (tmp_path / "notes.txt").write_text("mine")
    other, marked = PdfWriter(), PdfWriter(file, incremental=True)
    other.add_blank_page(100, 100)
    other.write(tmp_path / "other.pdf")
    marked.add_annotation(0, Text(rect=(0, 0, 9, 9), text="my note"))
    marked.write(tmp_path / "marked.pdf")
    for path in [*tmp_path.iterdir(), tmp_path]:
        assert "Name a new file" in make(path, CHROMIUM="no-browser").stderr
    # An earlier book passes that guard, and is kept when the next step fails.
    before = file.read_bytes()
    assert "CHROMIUM=no-browser is not a program" in make(file, CHROMIUM="no-browser").stderr
    assert file.read_bytes() == before

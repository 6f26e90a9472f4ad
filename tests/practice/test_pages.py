"""Pages show their formulas with no script, and what a student wrote stays text."""

import re
import sys
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from practice.sheet_kit import every_answer, every_sheet, master_of, variant_of

from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.marks.written_marks import Marked
from misclosure.course.pages.formulas import mathml
from misclosure.course.pages.rendering import answer_key, feedback_page, marking_guide
from misclosure.course.store.record import Record
from misclosure.errors import MisclosureError
from misclosure.practice.verdicts import wrong_because


def record_of(name, student_name="Student 01"):
    record = Record.start(Path(name), master_of(name), "simulated")
    record.names["1"], record.numbers["1"] = student_name, variant_of(name, 0)
    return record


def feedback(record, messages):
    first = next(iter(record.exercises))
    verdicts = {
        f"x{i}": wrong_because("authors_remark", text=message) for i, message in enumerate(messages)
    }
    entry = GradebookEntry(record, "1", verdicts={first: verdicts}, marked={first: Marked(0, "")})
    return feedback_page(record, entry)


def parsed(html):
    return BeautifulSoup(html, "html.parser")


@every_sheet
def test_every_formula_of_a_sheet_is_converted(name):
    record = record_of(name)
    mistakes = [words for _, answer, _ in every_answer(name, 0) for words in answer.mistakes]
    for html in feedback(record, mistakes), answer_key(record, "1"), marking_guide(record):
        page = parsed(html)
        assert page.select("math")
        assert not page.select("script, link, code.tex, [src^=http]")
        for code in page.select("pre, code, style"):
            code.clear()
        assert not re.findall(r".{0,30}[$\\].{0,30}", page.get_text())


@pytest.mark.parametrize(
    "quoted",
    [
        "<img src=x>",
        "[here](https://example.invalid) <https://example.invalid> https://example.invalid",
        "![here](x.png)",
        "```mermaid\n<img src=x>\n```",
        "- [x] done",
        r"$\text{<img src=x>}$",
        r"$\text{&#x3C;img src=x&#x3E;}$",
        r"$\href{https://example.invalid}{x}$",
        r"$\style{background:url(x.png)}{x}$",
        r"$\unknown{<img src=x>}$",
        r"\begin{x}<img src=x>\end{x}",
    ],
)
def test_a_quoted_student_stays_text(quoted):
    box = parsed(feedback(record_of("04_parametric_method"), [quoted])).select_one(".wrong")
    assert len(box.get_text().split()) > 2
    assert not box.select("a, img, input, [href], [src], [style]")


def test_a_name_stays_text():
    name = "=1+1 <b>$x$</b>"
    record = record_of("04_parametric_method", name)
    for html in feedback(record, []), answer_key(record, "1"):
        assert f"{name} (ID 1)" in parsed(html).get_text()


@pytest.mark.parametrize("tex", [r"\unknown x", r"\left( x", "x^", "x_1_2"])
def test_a_formula_that_cannot_be_converted_shows_as_text(tex):
    assert parsed(mathml(tex)).code.get_text() == tex


@pytest.mark.parametrize(
    ("tex", "shown"),
    [
        (r"51^\circ 02' 32''", "51°02′32″"),
        (r"a < b", "a<b"),
        (r"\begin{aligned} a &= b \\ c &= d \end{aligned}", "a=bc=d"),
    ],
)
def test_signs(tex, shown):
    assert parsed(mathml(tex)).math.get_text() == shown


def test_a_long_formula_can_break_and_loses_nothing():
    tex = "+".join(map(str, range(100, 130)))
    page = parsed(mathml(tex))
    assert (len(page.select("math")), page.get_text()) == (30, tex)


def test_the_missing_library_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "latex2mathml.converter", None)
    with pytest.raises(MisclosureError, match="latex2mathml"):
        mathml.__wrapped__("x")

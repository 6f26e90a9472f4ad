"""The class report, on simulated entries for sheet 04."""

from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import pytest
from bs4 import BeautifulSoup
from practice.sheet_kit import every_sheet, master_of, variant_of

from misclosure.course.marks.gradebook import GradebookEntry, Status
from misclosure.course.marks.written_marks import Marked
from misclosure.course.pages.class_report import class_report
from misclosure.course.store.record import Record
from misclosure.practice.legacy import verdict_in_words
from misclosure.practice.verdicts import Finding, Verdict, declared

NO_WEIGHTS = "You get this if you leave out the weights, so that every line counts equally."
MILLIMETRES = "You get this value if you add millimetres to metres. Turn $dx$ into metres first."
METRES = "This looks like metres. The answer is asked for in mm."
RIGHT = Verdict("right")


def record_of(name):
    record = Record.start(Path(name), master_of(name), "simulated")
    for student in ("id-a", "id-b", "id-c"):
        record.names[student], record.numbers[student] = "Student 01", variant_of(name, 0)
    return record


@pytest.fixture(scope="module")
def record():
    return record_of("04_parametric_method")


def report(record, *entries):
    return BeautifulSoup(class_report(record, entries), "html.parser")


def words(element):
    return " ".join(element.get_text().split())


def rows(page, table):
    return [row.select("td") for row in page.select("body > table")[table].select("tr")[1:]]


def mistakes(page):
    return [(int(words(count)), words(cell.p)) for count, cell in rows(page, 1)]


def slip(mistake):
    return Verdict("wrong", Finding.of("authors_remark", text="`their text`"), (declared(mistake),))


def test_mistakes_are_in_order_and_count_a_student_once(record):
    thrice = {"junction": {"dx_J": slip(METRES)}, "network": dict.fromkeys("lb", slip(METRES))}
    page = report(
        record,
        GradebookEntry(record, "id-a", verdicts=thrice),
        GradebookEntry(record, "id-b", verdicts={"network": {"N": slip(NO_WEIGHTS)}}),
        GradebookEntry(record, "id-c", verdicts={"accuracy": {"pvv": slip(NO_WEIGHTS)}}),
    )
    assert mistakes(page) == [(2, NO_WEIGHTS), (1, METRES)]
    assert not [text for text in ("id-a", "Student 01", "their text") if text in str(page)]


@pytest.mark.parametrize("stored_format", [1, 2, 3])
@pytest.mark.parametrize(
    ("key", "factor", "first", "expected"),
    [
        ("dx_J", 1, NO_WEIGHTS, [NO_WEIGHTS]),
        ("l_J", 0.001, None, [METRES]),
        ("dx_J", 0.001, NO_WEIGHTS, [NO_WEIGHTS, METRES]),
        ("H_J", -1, None, ["The size is right"]),
        ("H_J", -1, MILLIMETRES, ["You get this value if you add", "The size is right"]),
    ],
)
def test_slips_are_found_in_pairs_and_in_messages(
    record, stored_format, key, factor, first, expected
):
    answer = record.answers("id-a", "junction")[key]
    verdict = answer.judge(factor * answer.mistakes.get(first, answer.value), {})
    scored = Verdict.from_json(verdict.as_json())
    if stored_format < 3:
        mistake = verdict.mistake if stored_format == 2 else ""
        scored = verdict_in_words("wrong", verdict.message, mistake, answer.mistakes)
    found = mistakes(
        report(record, GradebookEntry(record, "id-a", verdicts={"junction": {key: scored}}))
    )
    assert all(text.startswith(start) for (_, text), start in zip(found, expected, strict=True))


@every_sheet
def test_every_section_is_linked_and_its_formulas_show(name):
    record = record_of(name)
    taught = {key: each.reread for key, each in record.exercises.items() if each.reread}
    verdicts = {key: {"x": slip(NO_WEIGHTS)} for key in taught}
    page = report(record, GradebookEntry(record, "id-a", verdicts=verdicts))
    links = page.select(".where a")
    assert [words(link) for link in links] == list(taught.values())
    for link in links:
        assert words(page.find(id=link["href"][1:]).parent.summary) == words(link)
    assert not page.select("code.tex")
    assert "$" not in page.get_text()


def test_missing_students_and_unmarked_answers_do_not_lower_a_mean(record):
    wrote = SimpleNamespace(work={"essence": "their text"})
    entries = [
        GradebookEntry(record, "id-a", submission=wrote, verdicts={"junction": {"l_J": RIGHT}}),
        GradebookEntry(record, "id-b"),
        GradebookEntry(record, "id-c", failure=Status.MISSING),
    ]
    page = report(record, *entries)
    means = dict(zip(record.exercises, (words(row[1]) for row in rows(page, 0)), strict=True))
    assert (means["junction"], means["essence"]) == ("1.50", "–")
    assert "2 of 3. Left out of all figures: 1 (no sheet returned)." in words(page)
    assert "Answers still to mark: 1." in words(page)


def test_a_test_on_paper_has_marks_only(record):
    record = replace(record, on_paper=True)
    full = {name: Marked(each.marks, "") for name, each in record.exercises.items()}
    page = report(
        record, GradebookEntry(record, "id-a", marked=full), GradebookEntry(record, "id-b")
    )
    assert page.svg["aria-label"].endswith("0, 0, 0, 0, 0, 0, 0, 0, 0, 1")
    assert "1 (no marks entered)" in words(page)
    assert "was on paper" in words(page)


def test_an_empty_class(record):
    assert "no marks to show yet" in words(report(record))

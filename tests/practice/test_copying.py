"""Flags for copying, on sheets that are rebuilt and never run."""

import ast
import builtins
import re
from collections import defaultdict
from functools import cache
from pathlib import Path

import pytest
from practice.sheet_kit import master_of, variant_of

from misclosure.course.likeness.comparing import (
    AS_CLASSMATE,
    AS_SOLUTIONS,
    NOT_TYPED,
    notes_on_likeness,
)
from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.returns.collecting import ReturnedFile
from misclosure.course.returns.reading import Cell, ReturnedNotebook
from misclosure.course.run.rebuilding import rebuild
from misclosure.course.store.record import Record
from misclosure.practice.master import find_masters

HERE = Path(__file__).parent
MASTERS = {path.stem[:2]: path for path in find_masters(HERE.parents[1] / "solutions")}
INDEPENDENT = defaultdict(lambda: defaultdict(list))
for block in (HERE / "independent_answers.txt").read_text(encoding="utf-8").split("\n=== ")[1:]:
    chapter, name, answer = block.split(maxsplit=2)
    INDEPENDENT[chapter][name].append(answer)


@cache
def issued(chapter):
    master = master_of(MASTERS[chapter].stem)
    record = Record.start(Path(), master, "simulated")
    record.names["1"], record.numbers["1"] = "Student 01", variant_of(master.name, 1)
    return record


def solutions(record, role="answer"):
    found = defaultdict(str)
    for part in record.master.parts:
        if part.role == role:
            found[part.exercise] += part.cell.source + "\n"
    return dict(found)


def entry(record, student, answers):
    waiting, cells = dict(answers), []
    for cell in record.cells:
        is_answer = cell.role in ("answer", "written")
        source = waiting.pop(cell.exercise, cell.source) if is_answer else cell.source
        cells.append(Cell(cell.role not in ("text", "hints", "written"), source, (cell.id,)))
    assert not waiting
    paper = ReturnedNotebook(ReturnedFile("sheet.ipynb", b"{}"), cells)
    return GradebookEntry(record, student, submission=rebuild(record, student, paper))


def flags(record, *students):
    """For each student's answers, what is said under each reason."""
    entries = [entry(record, str(n), answers) for n, answers in enumerate(students, 1)]
    notes = notes_on_likeness(record, entries).values()
    assert not any(note.text for own in notes for note in own)
    return [{note.reason: note.private for note in own} for own in notes]


def disguised(code, keep=()):
    """Other names, other layout, no comments, and a useless line after every assignment."""
    tree = ast.parse(code)
    bound = {node.arg for node in ast.walk(tree) if isinstance(node, ast.arg)}
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]
    bound |= {node.id for node in names if isinstance(node.ctx, ast.Store)}
    for node in ast.walk(tree):
        field = {ast.Name: "id", ast.arg: "arg"}.get(type(node))
        if field and getattr(node, field) in bound - {*keep, *dir(builtins)}:
            setattr(node, field, f"my_{getattr(node, field)[::-1]}")
    return re.sub(
        r"^( *)\w+ = .*", r"\g<0>\n\1print('step', 1)  # mine", ast.unparse(tree), flags=re.M
    )


def reworded(text):
    """Every sixth word is another, and the label and the marking scheme are gone."""
    words = text.split("*Marking")[0].split()[2:]
    return " ".join("indeed" if n % 6 == 5 else word for n, word in enumerate(words))


@pytest.mark.parametrize("chapter", MASTERS)
def test_pasted_solutions_are_flagged_and_not_as_classmates(chapter):
    record = issued(chapter)
    pasted = solutions(record) | solutions(record, "written")
    for found in flags(record, pasted, pasted):
        assert set(found) == {AS_SOLUTIONS, NOT_TYPED}
        assert all(record.titles[name] in found[AS_SOLUTIONS] for name in pasted)
        by_hand = [record.titles[n] for n, each in record.exercises.items() if each.kind == "hand"]
        assert by_hand[0] in found[NOT_TYPED]


@pytest.mark.parametrize("chapter", MASTERS)
def test_disguised_code_is_flagged_in_any_cell(chapter):
    record = issued(chapter)
    keys = [key for name in record.exercises for key in record.answers("1", name)]
    code = solutions(record)
    apart = {name: disguised(source, keys) for name, source in code.items()}
    together = {list(code)[-1]: disguised("\n".join(code.values()), keys)}
    assert all(AS_SOLUTIONS in found for found in flags(record, apart, together))


@pytest.mark.parametrize("chapter", MASTERS)
def test_reworded_model_answers_are_flagged(chapter):
    record = issued(chapter)
    for name, text in solutions(record, "written").items():
        [found] = flags(record, {name: reworded(text)})
        assert record.titles[name] in found[AS_SOLUTIONS]


def test_one_long_function_is_enough():
    record = issued("15")
    [found] = flags(record, {"program": disguised(solutions(record)["program"])})
    assert found == {AS_SOLUTIONS: f"Like the public solution: {record.titles['program']}."}


def test_worked_solution_as_a_written_answer_is_flagged():
    record = issued("02")
    worked = max((p.cell.source for p in record.master.parts if p.role == "worked"), key=len)
    assert AS_SOLUTIONS in flags(record, {"weight": reworded(worked)})[0]


@pytest.mark.parametrize("chapter", INDEPENDENT)
def test_independent_answers_are_not_flagged(chapter):
    styles = INDEPENDENT[chapter].items()
    textbook = {name: answers[0] for name, answers in styles}
    others = {name: answers[1] for name, answers in styles if answers[1:]}
    assert flags(issued(chapter), textbook, others, {}) == [{}, {}, {}]


def test_repeating_the_question_and_hints_is_not_flagged():
    record = issued("02")
    texts = [cell.source for cell in record.cells if cell.role in ("text", "hints")]
    answers = {"unit_weight": "\n\n".join(texts)}
    assert flags(record, answers, answers) == [{}, {}]


@pytest.mark.parametrize(
    ("code", "computed"),
    [
        ("H_J = 12 / junction.lengths[0]", True),
        ("data = sheet.given('junction')\nx = data.dh\nH_J = round(x.sum(), 4)", True),
        ("def f():\n    return junction.start\nH_J = f()", True),
        ("l_J = []\nfor h in junction.dh:\n    l_J.append(h)", True),
        ("l_J = np.zeros(3)\nl_J[0] = junction.dh[0]", True),
        ("H_J = junction.start\nH_J += 0.002", True),
        ("H_J = network.start[0]", True),
        ("H_J = 101.25 + 2.1 / 1000", False),
        ("H_J = junction.start\nH_J = 101.2521", False),
        ("H_J = 101.2521\nprint(H_J - junction.start)", False),
        ("h = junction.dh\nl_J = [1000 * h for h in (0.004, 0.011, 0.007)]", False),
        ("x = np.append(junction.dh, 0)\nl_J = np.array([4, -11, 7])", False),
        ("def f(junction):\n    return junction / 1000\nH_J = f(101252)", False),
        ("H_J = 3 mm\nx = " + "1 + " * 400 + "1", False),
    ],
    ids=lambda value: str(value)[:30],
)
def test_by_hand_answers_follow_the_given_numbers(code, computed):
    assert (NOT_TYPED in flags(issued("04"), {"junction": code})[0]) == computed


def test_code_may_read_the_given_numbers_where_the_work_is_not_by_hand():
    answers = {"junction": "H_J = 101.2521", "design": "H_J = plan = routes.lengths.argsort()"}
    assert flags(issued("04"), answers) == [{}]


@pytest.mark.parametrize(
    ("chapter", "name", "change"), [("05", "trilateration", disguised), ("02", "weight", reworded)]
)
def test_classmates_with_the_same_long_answer_are_both_flagged(chapter, name, change):
    record, (one, other) = issued(chapter), INDEPENDENT[chapter][name]
    one, other = sorted((one, other), key=len)
    found = flags(record, {name: other}, {name: one}, {name: change(other)})
    said = f"{record.titles[name]}: the same as"
    assert found == [{AS_CLASSMATE: f"{said} 3."}, {}, {AS_CLASSMATE: f"{said} 1."}]


def test_classmates_with_the_same_short_answer_are_not_flagged():
    answers = {"weight": "One over the variance.", "blend": INDEPENDENT["02"]["blend"][1]}
    assert flags(issued("02"), answers, answers) == [{}, {}]


def test_record_of_format_1():
    record = Record.read(HERE / "format_1" / "issued" / "04_parametric_method")
    pasted = {name: disguised(code) for name, code in solutions(record).items()}
    assert AS_SOLUTIONS in flags(record, pasted)[0]

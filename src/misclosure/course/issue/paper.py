"""A test on paper: one document for the class and, apart from it, the keys."""

import ast
import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from misclosure.course.issue.dependencies import code_of, label
from misclosure.course.marks.written_marks import MarksSheet
from misclosure.course.pages.rendering import page
from misclosure.course.store.folder import Course
from misclosure.course.store.record import Record
from misclosure.practice.master import Part
from misclosure.practice.notebooks import without_links_into_book


class _Piece(NamedTuple):
    """A piece of a question: Markdown that is the same for everyone, or personal numbers.

    `given` names the exercise whose numbers stand here.
    """

    text: str = ""
    given: str = ""


def write_paper(
    course: Course, record: Record, earlier: Collection[str], say: Callable[[str], None]
) -> str:
    """Write the test, its keys and its rows in the marks sheet. `earlier` students have theirs."""
    folder, everyone = record.folder / "paper", list(record.names)
    course.write(folder / "test.html", _test(record, everyone))
    worked = {
        name: without_links_into_book(text) for name, text in record.master.worked("paper").items()
    }
    course.write(folder / "keys.html", _with_script_l(page("paper_keys", record, worked=worked)))
    report = f"{len(everyone)} variants to print in {folder / 'test.html'}"
    if earlier and (late := [student for student in everyone if student not in earlier]):
        path = folder / f"test_from_variant_{len(earlier) + 1}.html"
        course.write(path, _test(record, late))
        report += f", and the {len(late)} new alone in {path.name}"
    marks = MarksSheet(record, say)
    rows = [(student, name, "") for student in everyone for name in record.exercises]
    marks.add_rows(rows, excel=False)
    if for_computer := _set_for_a_computer(record):
        say(f"Set for a computer, so see that they suit paper: {', '.join(for_computer)}.")
    return f"{report}; keys in {folder / 'keys.html'}; enter the marks in {marks.path}"


def _test(record: Record, students: Sequence[str]) -> bytes:
    notes, questions = _questions(record)
    return _with_script_l(
        page("paper", record, students=students, notes=notes, questions=questions)
    )


def _with_script_l(html: bytes) -> bytes:
    """In print, the free term l looks like the digit 1. Blocks of code stay as they are typed."""
    return re.sub(r"(<mi>|(?<!<pre>)<code>)l(?=[_<])", r"\1ℓ", html.decode()).encode()


def _questions(record: Record) -> tuple[dict[str, list[str]], dict[str, list[_Piece]]]:
    """For each exercise: the notes that stand above its heading, and its question."""
    master = record.master
    variant = next(iter(record.numbers.values()))
    notes: dict[str, list[str]] = {}
    questions: dict[str, list[_Piece]] = {}
    pieces: list[_Piece] = []
    # The first cell is the title, which the page gives with the student's name.
    for part in master.parts[1:]:
        if part.role == "text":
            pieces.append(_Piece(_for_paper(part)))
        elif part.role == "given":
            pieces.append(_Piece(given=part.exercise))
        elif part.role == "provided" and not all(map(_only_prepares, code_of(part))):
            pieces.append(_Piece(f"```\n{part.cell.source}\n```"))
        elif part.role == "answer" and master.exercises[part.exercise].kind == "implement":
            pieces.append(_Piece(f"```\n{master.stub(part, variant)}\n```"))
        elif part.role in ("check", "written"):
            heading = f"# {master.titles[part.exercise]}"
            at = next((at for at, piece in enumerate(pieces) if heading in piece.text), 0)
            while any(piece.given for piece in pieces[:at]):
                at -= 1
            notes[part.exercise] = [piece.text for piece in pieces[:at]]
            questions[part.exercise], pieces = pieces[at:], []
    return notes, questions


def _for_paper(part: Part) -> str:
    text = without_links_into_book(part.text("paper"))
    for name, forms in part.cell.get("attachments", {}).items():
        for kind, data in forms.items():
            text = text.replace(f"attachment:{name}", f"data:{kind};base64,{''.join(data.split())}")
    # An option that is typed as "a" is written as a.
    return re.sub(r'`"(\w+)"`', r"\1", text)


def _only_prepares(statement: ast.stmt) -> bool:
    """Imports and symbols mean nothing on paper, but an author's data does."""
    declares = re.search(r"\b(?:symbols|\w*Symbol)\(", ast.unparse(statement))
    return isinstance(statement, ast.Import | ast.ImportFrom) or bool(declares)


def _set_for_a_computer(record: Record) -> list[str]:
    """Exercises that ask for code, or whose question names the given numbers as code does."""
    given = "\n".join(part.cell.source for part in record.master.parts if part.role == "given")
    names = "|".join(["sheet", *re.findall(r"(\w+) *= *sheet\.given", given)])
    pointing = {
        cell.exercise
        for cell in record.cells
        if cell.role == "text" and re.search(rf"`(?:{names})\.\w+`", cell.source)
    }
    return [
        label(record.master, name)
        for name, exercise in record.exercises.items()
        if exercise.kind == "implement" or name in pointing
    ]

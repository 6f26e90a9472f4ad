"""An author's sheet is tried before it is issued: does its own solution earn what it promises?"""

import re
from collections.abc import Iterator
from threading import Event

from misclosure.course.returns.collecting import ReturnedFile
from misclosure.course.returns.reading import read_notebook
from misclosure.course.run.rebuilding import rebuild
from misclosure.course.run.running import NotRun, run
from misclosure.course.store.notes import WARNING
from misclosure.course.store.record import Record
from misclosure.errors import MisclosureError
from misclosure.practice.master import HEADING
from misclosure.practice.notebooks import notebook_text
from misclosure.practice.scoring import marks_earned

_STUDENTS_TRIED = 3
_SECONDS_FOR_A_STATEMENT = 30
_STATED_MARKS = re.compile(
    r"(?<![\w.,])(\d+(?:[.,]\d+)?) marks?\b|\bmarks?: *(\d+(?:[.,]\d+)?)"
    r"|\((\d+(?:\.\d+)?) points?\)",
    re.I,
)


def try_sheet(record: Record, lost_pictures: list[str]) -> None:
    """Refuse, with every reason at once, a sheet that would be unfair to students."""
    faults = [*lost_pictures, *_wrong_headings(record)]
    for student in list(record.names)[:_STUDENTS_TRIED]:
        if lost := _solution_faults(record, student):
            faults += lost
            break
    if faults:
        listed = "".join(f"\n- {fault}" for fault in faults)
        raise MisclosureError(f"{record.name} was not issued:{listed}")


def _wrong_headings(record: Record) -> Iterator[str]:
    for name, exercise in record.exercises.items():
        text = "\n".join(c.source for c in record.cells if c.role == "text" and c.exercise == name)
        # The marks stand in the exercise's heading or open the paragraph below it.
        start = max((heading.start() for heading in HEADING.finditer(text)), default=0)
        opening = "\n".join([line[:120] for line in text[start:].splitlines() if line.strip()][:2])
        stated = ["".join(found).replace(",", ".") for found in _STATED_MARKS.findall(opening)]
        numbers = [float(number) for number in stated]
        if numbers and exercise.marks not in (*numbers, sum(numbers)):
            yield (
                f"The text of {record.titles[name]} says {stated[0]} marks, but its check gives "
                f"{exercise.marks:g}."
            )


def _solution_faults(record: Record, student: str) -> list[str]:
    notebook = read_notebook(
        ReturnedFile("solution", notebook_text(record.master.notebook).encode())
    )
    worked = {part.id for part in record.master.parts if part.role == "worked"}
    notebook.cells = [cell for cell in notebook.cells if not worked.intersection(cell.labels)]
    # As a student's, since an error in the sheet's own code is not otherwise reported.
    steps = [
        step._replace(kind="student") if step.kind == "issued" else step
        for step in rebuild(record, student, notebook).steps
    ]
    try:
        outcome = run(record, student, steps, _SECONDS_FOR_A_STATEMENT, Event())
    except NotRun as error:
        return [f"Its solution could not be run: {error}."]
    faults = [note.text for note in outcome.notes if note.reason != WARNING]
    for name, verdicts in outcome.verdicts.items():
        if lost := {key: each for key, each in verdicts.items() if each.state != "right"}:
            marks = record.exercises[name].marks
            earned = marks_earned(marks, verdicts.values())
            why = " ".join(f"`{key}` is {v.state}. {v.message}".strip() for key, v in lost.items())
            faults.append(
                f"On the numbers of {student}, the solution of {record.titles[name]} earns "
                f"{earned:g} of {marks:g} marks. {why}"
            )
    return faults

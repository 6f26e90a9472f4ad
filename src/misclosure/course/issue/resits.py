"""A second attempt at a sheet, with new numbers, for some of its students."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from pathlib import Path

from misclosure.course.issue.picking import Picked, pick
from misclosure.course.store.class_list import Student
from misclosure.course.store.record import Record, find_records, first_sheets_named
from misclosure.errors import MisclosureError
from misclosure.practice.master import Master


def find_first_sheet(course_folder: Path, typed: str) -> Record:
    """The sheet that --resit-of names. A resit of a resit is one more of the first sheet."""
    records = {record.name: record for record in find_records(course_folder)}
    names = first_sheets_named(typed, records)
    if len(names) != 1:
        issued = ", ".join(names or records) or "none"
        raise MisclosureError(
            f"--resit-of {typed} names no single sheet of {course_folder}: {issued}."
        )
    record = records[names[0]]
    return records.get(record.resit_of, record)


def same_exercises(first: Record, name: str, on_paper: bool, say: Callable[[str], None]) -> Picked:
    """The first sheet as it was issued, under the resit's name."""
    if on_paper and not first.chapters:
        for_marks = [key for key, exercise in first.exercises.items() if exercise.marks]
        return pick({first.master: for_marks}, name, say)
    return Picked(Master(name, deepcopy(first.solutions), first.checks), first.chapters)


def resitters(first: Record, resit: Record, students: Sequence[Student]) -> list[Student]:
    """The listed students, as the first sheet knows them."""
    if resit.resit_of != first.name:
        raise MisclosureError(f"{resit.name} is no resit of {first.name}. Give another --name.")
    known = []
    for student in students:
        if not (own_id := first.find_student(student.id)):
            raise MisclosureError(
                f"{first.name} was not issued to {student.id}, so they cannot resit it. Assign it "
                "to them first, or take them off the list."
            )
        known.append(Student(own_id, first.names[own_id], tuple(first.aliases.get(own_id, ()))))
    return known

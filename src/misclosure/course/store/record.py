"""What was issued for one sheet. Grading needs this and nothing of the book."""

import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

from misclosure.course.store.folder import digest, read_json, write_json
from misclosure.practice.answers import Answer
from misclosure.practice.exercises import Exercise, read_checks
from misclosure.practice.given import Variant
from misclosure.practice.master import Master
from misclosure.practice.notebooks import personal_notebook

RECORD = "record.json"
_SINCE_FORMAT_2 = ("aliases", "chapters", "on_paper", "earlier_checks")
_SINCE_FORMAT_3 = ("resit_of", "test_heading")
_OPTIONAL = _SINCE_FORMAT_2 + _SINCE_FORMAT_3


class IssuedCell(NamedTuple):
    """A cell of the blank sheet. A question belongs to the exercise that follows it."""

    id: str
    role: str
    exercise: str
    source: str


@dataclass
class Record:
    """What was issued for one sheet, and to whom.

    `names`, `numbers` and `aliases` are by student ID, in the order of the class list.
    A student's `aliases` are their other identifiers, such as a username. `chapters` says where
    each exercise of a picked sheet is from. `earlier_checks` are those that were corrected since.
    `resit_of` names the first sheet of a resit. `test_heading` has a printed test's title, date
    and duration.
    """

    folder: Path
    name: str
    course: str
    checks: str
    solutions: dict[str, Any]
    titles: dict[str, str]
    cells: list[IssuedCell]
    names: dict[str, str] = field(default_factory=dict)
    numbers: dict[str, Variant] = field(default_factory=dict)
    release: str = field(default_factory=lambda: version("misclosure"))
    aliases: dict[str, list[str]] = field(default_factory=dict)
    chapters: dict[str, str] = field(default_factory=dict)
    on_paper: bool = False
    earlier_checks: list[str] = field(default_factory=list)
    resit_of: str = ""
    test_heading: dict[str, str] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._answers: dict[tuple[str, str], Mapping[str, Answer]] = {}

    @classmethod
    def start(cls, folder: Path, master: Master, course: str) -> "Record":
        """Make the record of a solutions notebook, with no students yet."""
        cells: list[Any] = [
            {**cell, "outputs": [], "execution_count": None} if "outputs" in cell else cell
            for cell in master.notebook.cells
        ]
        repeats = Counter(master.titles.values())
        titles = {
            name: title if repeats[title] == 1 else f"{title} ({name})"
            for name, title in master.titles.items()
        }
        solutions = {**master.notebook, "cells": cells}
        return cls(folder, master.name, course, master.checks, solutions, titles, _blank(master))

    @classmethod
    def read(cls, folder: Path) -> "Record":
        """Read the record in a sheet's folder."""
        plain = ("name", "course", "checks", "solutions", "titles", "release")
        stored = read_json(folder / RECORD, *plain, "cells", "students")
        return cls(
            folder,
            cells=[IssuedCell(**cell) for cell in stored["cells"]],
            names={student["id"]: student["name"] for student in stored["students"]},
            numbers={student["id"]: student["numbers"] for student in stored["students"]},
            **{key: stored[key] for key in plain},
            **{key: stored[key] for key in _OPTIONAL if key in stored},
        )

    def save(self) -> None:
        """Write the record to the sheet's folder."""
        students = [
            {"id": student, "name": name, "numbers": self.numbers[student]}
            for student, name in self.names.items()
        ]
        contents = {
            "release": self.release,
            "name": self.name,
            "course": self.course,
            "titles": self.titles,
            "students": students,
            **{key: getattr(self, key) for key in _OPTIONAL},
            "checks": self.checks,
            "cells": [cell._asdict() for cell in self.cells],
            "solutions": self.solutions,
        }
        write_json(self.folder / RECORD, contents)

    @cached_property
    def exercises(self) -> dict[str, Exercise]:
        """In the order of the sheet."""
        exercises = read_checks(self.checks, self.name)
        return {name: exercises[name] for name in self.titles}

    @cached_property
    def master(self) -> Master:
        """The solutions notebook and its checks, as they were when issued."""
        return Master(self.name, self.solutions, self.checks)

    @property
    def is_back(self) -> bool:
        """Whether there is anything to grade: returned files, or a test on paper."""
        return self.on_paper or (self.folder / "returned").exists()

    @property
    def out_of(self) -> float:
        """The most marks that the sheet can earn."""
        return sum(exercise.marks for exercise in self.exercises.values())

    def answers(self, student: str, name: str) -> Mapping[str, Answer]:
        """The right answers of one exercise for one student, computed once."""
        exercise = self.exercises[name]
        key = (student if exercise.draw else "", name)
        if key not in self._answers:
            self._answers[key] = exercise.answers(self.numbers[student])
        return self._answers[key]

    def chapter_of(self, name: str) -> str:
        """The name of the chapter, or of the author's sheet, that an exercise is from."""
        return self.chapters.get(name, self.resit_of or self.name)

    def find_student(self, typed: str) -> str | None:
        """The student meant by any identifier, in another case or without its leading zeros."""
        typed = typed.strip().lstrip("#'")
        for known in ({student: [student] for student in self.names}, self.aliases):
            for plain in (str.casefold, lambda text: text.casefold().lstrip("0")):
                found = [who for who, own in known.items() if plain(typed) in map(plain, own)]
                if typed and len(found) == 1:
                    return found[0]
        return None

    def file_stem(self, student: str) -> str:
        """A name for a student's file that is safe, and their own, on every system."""
        safe = re.sub(r"[^A-Za-z0-9@._-]", "-", student)[:60]
        return f"{self.name}_{safe}" + ("" if safe == student else f"-{digest(student, 6)}")


def find_records(course_folder: Path) -> list[Record]:
    """The records of all issued sheets, in order of name."""
    return [Record.read(path.parent) for path in sorted(course_folder.glob(f"*/{RECORD}"))]


def first_sheets_named(typed: str, records: Mapping[str, Record]) -> list[str]:
    """The sheet with this name, or else those with this chapter's number that are no resits."""
    named = [name for name in records if name.casefold() == typed.casefold()]
    if named or not typed.isdecimal():
        return named
    return [
        name
        for name, record in records.items()
        if re.match(rf"0*{int(typed)}(?!\d)", name) and not record.resit_of
    ]


def _blank(master: Master) -> list[IssuedCell]:
    parts = {part.id: part for part in master.parts}
    cells: list[IssuedCell] = []
    exercise = ""
    for cell in reversed(personal_notebook(master, "", "", master.variant()).cells):
        if part := parts.get(cell.id):
            exercise = part.exercise if part.role in ("check", "written") else exercise
            source = "" if part.role == "setup" else cell.source
            cells.append(IssuedCell(cell.id, part.role, exercise, source))
        elif cell.id in ("total-text", "total", "hand-in"):
            role = "total" if cell.id == "total" else "text"
            cells.append(IssuedCell(cell.id, role, exercise, cell.source))
        elif cell.id.endswith("-hints"):
            cells.append(IssuedCell(cell.id, "hints", cell.id.removesuffix("-hints"), cell.source))
    return cells[::-1]

"""`misclosure assign`: write a personal sheet for each student, and record what was issued."""

import argparse
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from misclosure.book import book_folder
from misclosure.commands.console import say
from misclosure.errors import MisclosureError
from misclosure.storage import LOCK, file_errors_explained, locked

if TYPE_CHECKING:
    from misclosure.course.issue.picking import Picked
    from misclosure.course.store.record import Record
    from misclosure.practice.master import Master

_LONGEST_NAME = 60
_COURSE_FILES = ("upload", "course.json", "totals.csv", "totals.xlsx", "changed")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("class_list", type=Path, metavar="CLASS_LIST", help="a CSV or Excel file with student IDs")
    add("chapters", nargs="*", metavar="CHAPTER", help="such as 4, 04, 4-7 or a sheet's name")
    add("--course", type=Path, default="course", metavar="DIR", help="default: course")
    add("--key", help="the course key, from which the numbers follow (default: a random one)")
    add(
        "--only",
        nargs="+",
        action="extend",
        metavar="EXERCISE",
        help="one sheet of these exercises, such as 4.1 7.1",
    )
    add("--paper", action="store_true", help="a test to print, and its keys, in place of notebooks")
    add("--name", help="the name of the sheet and of its folder, such as midterm")
    add(
        "--resit-of",
        metavar="SHEET",
        help="new numbers for those listed; the better attempt counts",
    )
    add("--title", help="on paper: the course's title")
    add("--date", help="on paper: the date of the test")
    add("--duration", help='on paper: the time allowed, such as "90 minutes"')
    add("--common", action="store_true", help="one sheet for all, in which students type their ID")
    add("--answer-keys", action="store_true", help="also write each student's answers")
    add("--source", type=Path, metavar="DIR", help="take your own exercises from this folder")
    add("--id-column", metavar="HEADING", help="the class list's column of IDs")
    add(
        "--name-column",
        metavar="HEADING[,HEADING]",
        action="append",
        help="the class list's column of names, or its two columns",
    )
    add("--encoding", help="the class list's encoding, such as cp1251, if it is guessed wrongly")
    parser.epilog = "Example: misclosure assign class.csv 4 5. The manual is docs/teaching.md."


def run(arguments: argparse.Namespace) -> int:
    # Imported here, so that --help answers at once.
    from misclosure.course.issue.issuing import issue, prepare
    from misclosure.course.issue.resits import find_first_sheet
    from misclosure.course.store.class_list import read_class_list
    from misclosure.course.store.folder import Course

    if arguments.paper and arguments.common:
        raise MisclosureError("--common makes a notebook and --paper a printed test. Choose one.")
    source = arguments.source and arguments.source.expanduser()
    folder, on_paper = arguments.course.expanduser(), arguments.paper
    first = find_first_sheet(folder, arguments.resit_of) if arguments.resit_of else None
    if first:
        sheet, on_paper = _resit(arguments, first, source)
        sheets = [sheet]
    else:
        sheets = _sheets(arguments, source)
    given = {key: getattr(arguments, key) for key in ("title", "date", "duration")}
    heading = {key: text for key, text in given.items() if text}
    if heading and not on_paper:
        raise MisclosureError(f"--{next(iter(heading))} is for a printed test. Add --paper.")
    students = read_class_list(
        arguments.class_list,
        say,
        id_column=arguments.id_column,
        name_column=arguments.name_column,
        encoding=arguments.encoding,
    )
    with file_errors_explained(), _locked_course(folder):
        course = Course.read_or_start(folder, arguments.key)
        records = [
            prepare(course, sheet, students, say, on_paper=on_paper, source=source, resit_of=first)
            for sheet in sheets
        ]
        with course.writing():
            for record in records:
                record.test_heading |= heading
                say(issue(course, record, say, common=arguments.common, keys=arguments.answer_keys))
    for path in course.set_aside:
        say(f"Your edited copy is kept as {path}")
    say(f"Keep the folder {course.folder} private and safe: `misclosure grade` needs it.")
    return 0


@contextmanager
def _locked_course(folder: Path) -> Iterator[None]:
    """A refusal leaves no new folder behind."""
    is_new = not folder.exists()
    try:
        with locked(folder, say):
            yield
    finally:
        if is_new and [path.name for path in folder.glob("*")] == [LOCK]:
            (folder / LOCK).unlink()
            folder.rmdir()


def _resit(
    arguments: argparse.Namespace, first: "Record", source: Path | None
) -> tuple["Picked", bool]:
    """The resit, and whether it is on paper. Unless others are named, it has the same exercises."""
    from misclosure.course.issue.resits import same_exercises

    arguments.name = arguments.name or f"{first.name}_resit"
    if arguments.chapters or arguments.only:
        return _sheets(arguments, source)[0], arguments.paper
    _check_name(arguments.name, [first.name])
    on_paper = arguments.paper or (first.on_paper and not arguments.common)
    return same_exercises(first, arguments.name, on_paper, say), on_paper


def _sheets(arguments: argparse.Namespace, source: Path | None) -> list["Picked"]:
    from misclosure.course.issue.issuing import choose_sheets
    from misclosure.course.issue.picking import Picked, Selection, find_exercises, labels, pick
    from misclosure.practice.master import Master, find_masters

    name, folder = arguments.name, source or book_folder() / "solutions"
    paths = {path.stem: path for path in find_masters(folder)}
    if not paths:
        raise MisclosureError(
            f"{folder} holds no sheet. A sheet is a notebook and a .py file of the same name."
        )
    if not (arguments.chapters or source or arguments.only):
        raise MisclosureError(f"Say which chapters to assign. The book has: {', '.join(paths)}.")
    if name is not None:
        _check_name(
            name, [*paths, *(path.stem for path in find_masters(book_folder() / "solutions"))]
        )
    named = [paths[n] for n in choose_sheets(arguments.chapters, list(paths), source or "The book")]
    if arguments.only:
        selection: Selection = find_exercises(arguments.only, list(paths.values()), named)
        for unused in sorted({path.stem for path in named} - {master.name for master in selection}):
            say(f"Nothing of {unused} is assigned, because --only names none of its exercises.")
        return [pick(selection, name or _default_name(labels(selection), arguments.paper), say)]
    masters = [Master.read(path) for path in named or paths.values()]
    if name:
        return [pick({master: _for_marks(master) for master in masters}, name, say)]
    if arguments.paper:
        return [
            pick({master: _for_marks(master)}, f"paper_{master.name}", say) for master in masters
        ]
    return [Picked(master, {}) for master in masters]


def _default_name(labels: list[str], on_paper: bool) -> str:
    from misclosure.course.store.folder import digest

    name = "_".join(["paper" if on_paper else "picked", *labels]).replace(".", "-")
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 7]}_{digest(name, 6)}"


def _check_name(name: str, sheets: Collection[str]) -> None:
    """The numbers follow from the name, so a test must not share it with any homework."""
    safe = re.fullmatch(r"\w(?:[\w .-]*\w)?", name) and len(name) <= _LONGEST_NAME
    if not safe or not any(map(str.isalpha, name)):
        raise MisclosureError(
            f'--name "{name}" cannot name a sheet. Use a word such as midterm or test-2, of at '
            f"most {_LONGEST_NAME} letters, digits, spaces, dots and hyphens."
        )
    if name.casefold() in map(str.casefold, (*sheets, *_COURSE_FILES)):
        raise MisclosureError(
            f"--name {name} is taken by a sheet or a file of the course. Choose another."
        )


def _for_marks(master: "Master") -> list[str]:
    """A test or a joined sheet has no warm-ups."""
    return [name for name in master.titles if master.exercises[name].marks] or list(master.titles)

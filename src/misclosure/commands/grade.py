"""`misclosure grade`: grade returned sheets, and merge the instructor's marks for written work."""

import argparse
import os
import re
import sys
from dataclasses import fields
from importlib.util import find_spec
from pathlib import Path

from misclosure.commands.console import say
from misclosure.errors import MisclosureError
from misclosure.storage import file_errors_explained, locked

_MOST_JOBS = 8


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text} is not a whole number above zero")
    return int(text)


def _maximum(text: str) -> float:
    if not re.fullmatch(r"\d+([.,]\d+)?", text) or not float(text.replace(",", ".")):
        raise argparse.ArgumentTypeError(f"{text} is not a number above zero")
    return float(text.replace(",", "."))


def _path(text: str) -> Path:
    return Path(text).expanduser()


def _cores() -> int:
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "returned",
        nargs="*",
        type=_path,
        metavar="RETURNED",
        help="a folder, zip or notebook; with none, only the written marks are merged",
    )
    add("--course", type=_path, default="course", metavar="DIR", help="default: course")
    add("--chapters", nargs="+", default=[], metavar="CHAPTER", help="grade only these")
    add("--excel", action="store_true", help="write the tables as Excel workbooks too")
    add(
        "--timeout",
        type=_positive,
        default=30,
        metavar="SECONDS",
        help="how long one statement may run (default: 30)",
    )
    add(
        "--jobs",
        type=_positive,
        default=min(_cores(), _MOST_JOBS),
        metavar="N",
        help="how many sheets run at once (default: one for each core)",
    )
    add("--again", action="store_true", help="also run the sheets that were graded before")
    add("--fill", type=_path, metavar="EXPORT", help="fill in your platform's exported gradebook")
    add("--column", metavar="HEADING", help="the export's column for the marks, if not found")
    add("--out-of", type=_maximum, metavar="MARKS", help="the column's maximum, if not stated")
    add(
        "--count",
        choices=("best", "last"),
        help="which of a student's files counts, from now on (default: best)",
    )
    add("--new-checks", type=_path, metavar="DIR", help="regrade with corrected checks from DIR")
    parser.epilog = (
        "Grading runs students' code. Without bubblewrap, which is for Linux, that code has your "
        "rights: use a throwaway account or a container. The manual is docs/teaching.md."
    )


def run(arguments: argparse.Namespace) -> int:
    if find_spec("tqdm") is None:
        raise MisclosureError(
            "Grading needs tqdm, from the instructor extra. In the book's "
            'folder, run `python start.py` or `pip install ".[instructor]"`; elsewhere, install '
            "misclosure as you did before, but as misclosure[instructor]."
        )
    from misclosure.course.grading import GradeOptions, grade
    from misclosure.course.store.folder import Course, require_course

    if arguments.column and not arguments.fill:
        raise MisclosureError("--column names a column of the export. Give that with --fill.")
    if arguments.out_of and not arguments.fill:
        raise MisclosureError("--out-of is the maximum of a column. Give the export with --fill.")
    require_course(arguments.course)
    options = GradeOptions(
        **{field.name: getattr(arguments, field.name) for field in fields(GradeOptions)}
    )
    try:
        with file_errors_explained(), locked(arguments.course, say):
            course = Course.read(arguments.course)
            complete = grade(course, arguments.returned, options, say)
    except KeyboardInterrupt:
        print("\nInterrupted. Run the same command to go on from here.", file=sys.stderr)
        return 130
    for path in course.set_aside:
        say(f"Your edited copy is kept as {path}")
    if not complete:
        raise MisclosureError("Some sheets could not be run. The gradebook says why.")
    return 0

"""The tables that `grade` writes, and what it says of them."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from misclosure.course.marks.gradebook import GradebookEntry, Status
from misclosure.course.marks.rows import gradebook_rows, totals_rows
from misclosure.course.marks.written_marks import MarksSheet
from misclosure.course.returns.reading import ReturnedNotebook
from misclosure.course.store.folder import Course
from misclosure.course.store.record import Record
from misclosure.tables.writing import Rows, csv_bytes, excel_bytes


def write_marks(
    course: Course,
    record: Record,
    entries: Sequence[GradebookEntry],
    strays: Mapping[str, ReturnedNotebook],
    marks_sheet: MarksSheet,
    excel: bool,
) -> None:
    """Give each new written answer its row in the marks sheet, and write the gradebook."""
    # One question after another, which is how people mark.
    answers = [
        (entry.student, name, answer)
        for exercise in record.exercises
        for entry in entries
        for name, answer in entry.to_read
        if name == exercise and not entry.is_exempt
    ]
    marks_sheet.add_rows(answers, excel=excel)
    rows = gradebook_rows(record, entries, strays)
    _write_table(course, record.folder / "gradebook.csv", rows, excel)


def write_totals(
    course: Course,
    sheets: Mapping[str, Sequence[GradebookEntry]],
    excel: bool,
    say: Callable[[str], None],
) -> None:
    """Write the totals of all sheets."""
    path = course.folder / "totals.csv"
    _write_table(course, path, totals_rows(sheets), excel)
    for entries in sheets.values():
        for entry in (each for first in entries for each in (first, *first.resits)):
            if entry.status is Status.TO_DECIDE:
                why = " ".join(entry.to_decide)
                say(f"To decide, {entry.student} on {entry.record.name}: {why}")
    say(f"Totals of all sheets: {path}")


def tell_of_sheet(
    record: Record,
    entries: Sequence[GradebookEntry],
    strays: Mapping[str, ReturnedNotebook],
    marks_sheet: MarksSheet,
    say: Callable[[str], None],
) -> None:
    """Say how far one sheet has come, and where its results are."""
    folder = record.folder
    counts = Counter(Status.GRADED if e.status is Status.TO_MARK else e.status for e in entries)
    say(
        f"{record.name}: {', '.join(f'{count} {status.words}' for status, count in counts.items())}"
    )
    for entry in entries:
        if entry.reasons:
            say(f"  {entry.student}: {entry.reasons}")
    for notebook in strays.values():
        say(f"  {notebook.file.name}: matches no student")
    say(f"Gradebook: {folder / 'gradebook.csv'}\nFeedback: {folder / 'feedback'}")
    say(f"Class report: {folder / 'class_report.html'}")
    if unmarked := sum(entry.unmarked for entry in entries):
        path = marks_sheet.path
        say(f"Written answers to mark: {unmarked}. Fill in {path}, and run grade again.")


def _write_table(course: Course, path: Path, rows: Rows, excel: bool) -> None:
    """Write a CSV file, and an Excel file if one is asked for or is there already."""
    course.write(path, csv_bytes(rows))
    if excel or path.with_suffix(".xlsx").exists():
        course.write(path.with_suffix(".xlsx"), excel_bytes(rows))

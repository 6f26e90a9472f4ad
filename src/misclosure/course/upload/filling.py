"""Which marks go into an export, and the account of what was filled in and what was not."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from misclosure.course.marks.gradebook import Failure, GradebookEntry
from misclosure.course.store.folder import Course
from misclosure.course.upload.columns import choose_columns
from misclosure.course.upload.export import Export, GradeColumn, as_number
from misclosure.course.upload.feedback_zip import write_feedback_zip
from misclosure.course.upload.filled_copy import MarksByCell, filled_copy
from misclosure.course.upload.rows import find_owners
from misclosure.errors import MisclosureError

_EXCUSED = ("ex", "excused", "exempt", "n/a")


def write_upload(
    course: Course,
    sheets: Mapping[str, Sequence[GradebookEntry]],
    export: Path,
    column: str | None,
    say: Callable[[str], None],
    *,
    arrived: Sequence[str] = (),
) -> None:
    """Write to upload/ a copy of `export` with the marks of `sheets`, and their feedback."""
    if not sheets:
        raise MisclosureError(f"Nothing is graded yet that could be filled into {export.name}.")
    table = Export.read(export, column)
    say(f"{export.name} was read as {table.platform.name}.")
    cells: dict[tuple[int, int], float] = {}
    for name, chosen in choose_columns(table, sheets, column, arrived, say).items():
        cells |= _fill(table, chosen, sheets[name], say)
        write_feedback_zip(course, sheets[name], say)
    path = course.folder / "upload" / export.name
    course.write(path, filled_copy(table, cells))
    say(f"Marks to upload: {path}")


def _fill(
    export: Export,
    column: GradeColumn,
    entries: Sequence[GradebookEntry],
    say: Callable[[str], None],
) -> MarksByCell:
    record = entries[0].record
    owners = find_owners(export, entries, column)
    if not owners:
        raise MisclosureError(
            f"{export.source.name} has no ID or name of a student of {record.name}. Export the "
            "gradebook of the same class, with a column that the class list has too."
        )
    rows = {owners[row.number]: row for row in export.students if row.number in owners}
    out_of = column.out_of or record.out_of
    cells: dict[tuple[int, int], float] = {}
    lists: dict[str, list[str]] = defaultdict(list)
    filled = 0
    for entry in entries:
        who = f"{entry.student} {record.names[entry.student]}".strip()
        if not (row := rows.get(entry.student)):
            lists["In the class, but in no single row of the export"].append(who)
        elif reason := _why_left_out(entry, row.cell(column.position)):
            lists[f"Left out, {reason}"].append(who)
        else:
            filled += 1
            scaled = entry.total * out_of / record.out_of if record.out_of else entry.total
            mark, before = round(scaled, 2), as_number(row.cell(column.position))
            # Rounding must not pass the maximum, or Moodle skips the mark.
            mark = min(mark, out_of) if entry.total <= record.out_of else mark
            if mark != before:
                cells[row.number, column.position] = mark
                if before is not None:
                    lists["Replaced a different mark"].append(f"{who} ({before:g} by {mark:g})")
    for row in export.students:
        if row.number not in owners:
            start = ", ".join(filter(None, row.cells[:3]))
            lists["In the export, but not found in the class"].append(f"row {row.number} ({start})")

    say(f'{record.name}: {filled} of {len(entries)} marks are in the column "{column.heading}".')
    if not column.out_of:
        say(f"  Not scaled: the export states no maximum. Set it to {out_of:g} on the platform.")
    elif out_of != record.out_of:
        say(f"  Scaled from a maximum of {record.out_of:g} to the column's {out_of:g}.")
    for what, students in lists.items():
        say(f"  {what}: {'; '.join(students)}")
    return cells


def _why_left_out(entry: GradebookEntry, present: str) -> str:
    """No zero is made up for a missing sheet: the student may have been given more time."""
    if present.casefold() in _EXCUSED:
        return "excused on the platform"
    by_hand = any(marked.marks is not None for marked in entry.marked.values())
    if entry.failure and (entry.failure is Failure.NOT_RUN or not by_hand):
        return entry.failure.words
    return "with a written answer still to mark" if entry.unmarked else ""

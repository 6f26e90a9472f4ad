"""Which marks go into an export, and the account of what was filled in and what was not."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from misclosure.course.marks.gradebook import GradebookEntry, Status
from misclosure.course.store.folder import Course
from misclosure.course.upload.columns import choose_columns
from misclosure.course.upload.export import Export, GradeColumn, as_number
from misclosure.course.upload.feedback_zip import write_feedback_zip
from misclosure.course.upload.filled_copy import MarksByCell, filled_copy
from misclosure.course.upload.rows import find_owners
from misclosure.errors import MisclosureError

_EXCUSED = ("ex", "excused", "exempt", "n/a")
_REPLACED = "Replaced a different mark"
_LEFT_OUT = {
    Status.TO_MARK: "with a written answer still to mark",
    Status.TO_DECIDE: "until you decide",
    Status.NOT_RUN: Status.NOT_RUN.words,
    Status.EXCUSED: "excused; enter that on the platform",
}


def write_upload(
    course: Course,
    sheets: Mapping[str, Sequence[GradebookEntry]],
    export: Path,
    column: str | None,
    say: Callable[[str], None],
    *,
    arrived: Sequence[str] = (),
    out_of: float | None = None,
) -> None:
    """Write to upload/ a copy of `export` with the marks of `sheets`, and their feedback."""
    if not sheets:
        raise MisclosureError(f"Nothing is graded yet that could be filled into {export.name}.")
    known = [told["heading"] for name, told in course.columns.items() if name in sheets]
    table = Export.read(export, [column] if column else known)
    say(f"{export.name} was read as {table.platform.name}.")
    chosen = choose_columns(table, sheets, column, arrived, course.columns, say)
    if out_of and len(chosen) > 1:
        raise MisclosureError("--out-of is for one column. Name its sheet with --chapters.")
    cells: dict[tuple[int, int], float | str] = {}
    for name, found in chosen.items():
        told = {"heading": found.heading, "title": found.title}
        is_known = told.items() <= course.columns.get(name, {}).items()
        if out_of and found.out_of not in (None, out_of):
            raise MisclosureError(
                f'{export.name} gives "{found.heading}" the maximum {found.out_of:g}, and --out-of '
                f"gives {out_of:g}. Leave --out-of out, or change the maximum on the platform."
            )
        given = out_of or (course.columns[name].get("out_of") if is_known else None)
        cells |= _fill(table, found._replace(out_of=found.out_of or given), sheets[name], say)
        if column or out_of:
            others = course.columns.items()
            course.columns = {n: each for n, each in others if not told.items() <= each.items()}
            course.columns[name] = told | {"out_of": given}
        write_feedback_zip(course, sheets[name], say)
        resits = [resit for entry in sheets[name] for resit in entry.resits]
        for resit_name in dict.fromkeys(resit.record.name for resit in resits):
            write_feedback_zip(course, [r for r in resits if r.record.name == resit_name], say)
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
    cells: dict[tuple[int, int], float | str] = {}
    lists: dict[str, list[str]] = defaultdict(list)
    filled = 0
    for entry in entries:
        who, status = f"{entry.student} {record.names[entry.student]}".strip(), entry.final_status
        if not (row := rows.get(entry.student)):
            if status is not Status.DROPPED:
                lists["In the class, but in no single row of the export"].append(who)
            continue
        present = row.cell(column.position)
        if present.casefold() in _EXCUSED:
            lists["Left out, excused on the platform"].append(who)
        elif status is Status.EXCUSED and export.platform.excused:
            cells[row.number, column.position] = export.platform.excused
            lists[f"Excused, as {export.platform.excused}"].append(who)
        elif status in _LEFT_OUT or not entry.counted.has_a_result:
            lists[f"Left out, {_LEFT_OUT.get(status, status.words)}"].append(who)
        else:
            filled += 1
            mark, before = _scaled(entry.counted, out_of), as_number(present.rstrip("% "))
            if mark != before:
                cells[row.number, column.position] = (
                    f"{mark:g}%" if column.has_percent_signs else mark
                )
                if before is not None:
                    lists[_REPLACED].append(f"{who} ({before:g} by {mark:g})")
            if mark > out_of:
                lists["Above the maximum, which a platform may refuse"].append(who)
    for row in export.students:
        if row.number not in owners:
            start = ", ".join(filter(None, row.cells[:3]))
            lists["In the export, but not found in the class"].append(f"row {row.number} ({start})")

    say(f'{record.name}: {filled} of {len(entries)} marks are in the column "{column.heading}".')
    say(f"  Different marks that are replaced: {len(lists.get(_REPLACED, []))}.")
    if not column.out_of:
        say(
            f"  Not scaled: the export states no maximum. Set it to {out_of:g} on the platform, "
            "or give the platform's with --out-of."
        )
    elif out_of != record.out_of:
        say(f"  Scaled from a maximum of {record.out_of:g} to the column's {out_of:g}.")
    for what, students in lists.items():
        say(f"  {what}: {'; '.join(students)}")
    return cells


def _scaled(entry: GradebookEntry, out_of: float) -> float:
    if not entry.record.out_of:
        return entry.total
    mark = round(entry.total * out_of / entry.record.out_of, 2)
    # Rounding must not pass the maximum, or Moodle skips the mark.
    return min(mark, out_of) if entry.total <= entry.record.out_of else mark

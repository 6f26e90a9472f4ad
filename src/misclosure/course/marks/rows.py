"""The rows of a sheet's gradebook, and of the course's totals."""

from collections.abc import Mapping, Sequence

from misclosure.course.marks.gradebook import GradebookEntry, Status
from misclosure.course.returns.reading import ReturnedNotebook
from misclosure.course.store.record import Record
from misclosure.tables.writing import Rows


def gradebook_rows(
    record: Record, entries: Sequence[GradebookEntry], strays: Mapping[str, ReturnedNotebook]
) -> Rows:
    """The heading, a row for each student, and one for each file that matches nobody."""
    titles = list(record.titles.values())
    heading = ["student_id", "name", "status", "total", "out_of", "reasons"]
    rows: list[Sequence[str | float | None]] = [[*heading, *titles, "notes", "file"]]
    for entry in entries:
        notes = (f"{note.text} {note.private}".strip() for note in entry.notes)
        total = None if entry.is_exempt else entry.total
        summary = (entry.status.words, total, record.out_of, entry.reasons)
        details = (*entry.marks.values(), " | ".join(dict.fromkeys(notes)), entry.file)
        rows.append([entry.student, record.names[entry.student], *summary, *details])
    for kept, notebook in strays.items():
        if notebook.problem and not notebook.file.name.lower().endswith((".ipynb", ".zip")):
            reason, why = "not a sheet", "is not a notebook, and names no student"
        elif notebook.problem:
            reason, why = "corrupt", f"cannot be read: {notebook.problem}"
        elif record.find_student(notebook.student):
            reason, why = "unknown sender", "is from an account that fits no single student"
        elif notebook.student:
            reason, why = (
                "unknown ID",
                f"has the ID {notebook.student}, to which nothing was issued",
            )
        else:
            reason, why = "no ID", "has no ID inside"
        note = (
            f"{notebook.file.name} {why}. Put the student's ID in its name and give it again, or "
            "delete its copy."
        )
        blanks = [None] * len(titles)
        rows.append(["", "", "unmatched", None, None, reason, *blanks, note, f"returned/{kept}"])
    return rows


def totals_rows(sheets: Mapping[str, Sequence[GradebookEntry]]) -> Rows:
    """One row for each student, and one column for each sheet. A resit has no column of its own."""
    students: dict[str, dict[str, GradebookEntry]] = {}
    for name, entries in sheets.items():
        for entry in entries:
            students.setdefault(entry.student, {})[name] = entry
    rows: list[Sequence[str | float | None]] = []
    for student, own in students.items():
        entries = list(own.values())
        counted = [entry for entry in entries if entry.final_total is not None]
        statuses = {entry.final_status for entry in entries}
        remark = [each.words for each in (Status.DROPPED, Status.TO_DECIDE) if each in statuses]
        rows.append(
            [
                student,
                entries[-1].record.names[student],
                *(_cell(own[name]) if name in own else None for name in sheets),
                round(sum(entry.final_total or 0 for entry in counted), 2) if counted else None,
                sum(entry.record.out_of for entry in counted),
                sum(each.unmarked for entry in entries for each in _sat(entry)),
                ", ".join(remark),
            ]
        )
    return [["student_id", "name", *sheets, "total", "out_of", "to_mark", "status"], *rows]


def _cell(entry: GradebookEntry) -> str | float:
    return entry.status.words if entry.final_total is None else entry.final_total


def _sat(entry: GradebookEntry) -> list[GradebookEntry]:
    """A resit on paper waits for marks only once it has some: the student may not have come."""
    return [entry, *(resit for resit in entry.resits if resit.has_a_result)]

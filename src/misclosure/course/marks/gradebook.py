"""Each student's marks and the reasons for them, as the rows of a gradebook."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto

from misclosure.course.marks.written_marks import Marked
from misclosure.course.returns.reading import ReturnedNotebook
from misclosure.course.run.rebuilding import Submission
from misclosure.course.store.notes import Note
from misclosure.course.store.record import Record
from misclosure.practice.scoring import marks_earned
from misclosure.practice.verdicts import Verdict
from misclosure.tables.writing import Rows


class Failure(Enum):
    """Why a student has no graded file."""

    MISSING = auto()
    CORRUPT = auto()
    NOT_RUN = auto()

    @property
    def words(self) -> str:
        """The gradebook's word for it."""
        return self.name.lower().replace("_", " ")


@dataclass
class GradebookEntry:
    """One student on one sheet. `failure` says why there is no `submission`.

    `arrived_as` has the paths under which the student's files came, the latest last.
    """

    record: Record
    student: str
    notes: list[Note] = field(default_factory=list)
    failure: Failure | None = None
    file: str = ""
    arrived_as: list[str] = field(default_factory=list)
    submission: Submission | None = None
    verdicts: dict[str, dict[str, Verdict]] = field(default_factory=dict)
    marked: dict[str, Marked] = field(default_factory=dict)

    @property
    def written(self) -> dict[str, str]:
        """The answers that a person must read, by exercise."""
        if self.record.on_paper:
            return dict.fromkeys(self.record.titles, "")
        work = self.submission.work if self.submission else {}
        exercises = self.record.exercises.items()
        return {name: work[name] for name, each in exercises if not each.solve and name in work}

    def checked(self, name: str) -> float:
        """The marks that the checks give for one exercise."""
        verdicts = self.verdicts.get(name, {}).values()
        return marks_earned(self.record.exercises[name].marks, verdicts)

    @property
    def marks(self) -> dict[str, float | None]:
        """By exercise; None for a written answer that nobody has marked."""
        written = self.written
        marks = {
            name: None if name in written else self.checked(name) for name in self.record.titles
        }
        return marks | {name: m.marks for name, m in self.marked.items() if m.marks is not None}

    @property
    def total(self) -> float:
        """The sum of the marks given so far."""
        return round(sum(marks or 0 for marks in self.marks.values()), 2)

    @property
    def unmarked(self) -> int:
        """How many written answers have no mark, or a mark for an earlier answer."""
        outdated = sum(self.marked[name].outdated for name in self.written if name in self.marked)
        return list(self.marks.values()).count(None) + outdated

    @property
    def status(self) -> str:
        """The gradebook's word for how far grading has come."""
        if self.failure:
            return self.failure.words
        return "to mark" if self.unmarked else "graded"

    @property
    def reasons(self) -> str:
        """The reasons of the notes, each named once."""
        return ", ".join(dict.fromkeys(note.reason for note in self.notes if note.reason))


def gradebook_rows(
    record: Record, entries: Sequence[GradebookEntry], strays: Mapping[str, ReturnedNotebook]
) -> Rows:
    """The heading, a row for each student, and one for each file that matches nobody."""
    titles = list(record.titles.values())
    heading = ["student_id", "name", "status", "total", "out_of", "reasons"]
    rows: list[Sequence[str | float | None]] = [[*heading, *titles, "notes", "file"]]
    for entry in entries:
        notes = (f"{note.text} {note.private}".strip() for note in entry.notes)
        summary = (entry.status, entry.total, record.out_of, entry.reasons)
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
    """One row for each student, and one column for each sheet."""
    students: dict[str, dict[str, GradebookEntry]] = {}
    for name, entries in sheets.items():
        for entry in entries:
            students.setdefault(entry.student, {})[name] = entry
    rows: list[Sequence[str | float | None]] = []
    for student, own in students.items():
        entries = list(own.values())
        rows.append(
            [
                student,
                entries[-1].record.names[student],
                *(own[name].total if name in own else None for name in sheets),
                round(sum(entry.total for entry in entries), 2),
                sum(entry.record.out_of for entry in entries),
                sum(entry.unmarked for entry in entries),
            ]
        )
    return [["student_id", "name", *sheets, "total", "out_of", "to_mark"], *rows]

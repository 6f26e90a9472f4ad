"""A sheet rebuilt from the record, with one student's work moved in.

The set-up and the checks are always the record's. The student's cells run in their own order.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from misclosure.course.returns.reading import Cell, ReturnedNotebook
from misclosure.course.run.statements import statements
from misclosure.course.store.notes import OTHERS_NUMBERS, Note
from misclosure.course.store.record import IssuedCell, Record
from misclosure.practice.master import CHECK, written_words
from misclosure.practice.packing import lookup_key

_CELL_NAMES = {"setup": "set-up cell", "given": "cell of given numbers", "check": "check"}
_CELL_NAMES |= {"answer": "answer cell", "written": "answer cell", "provided": "cell of set code"}


class Step(NamedTuple):
    """A statement of the sheet's or of the student's, or a check of the answer named in `code`."""

    kind: Literal["issued", "student", "check"]
    exercise: str
    code: str


@dataclass
class Submission:
    """One student's work, moved into the sheet as it was issued.

    By exercise, `work` is the student's own code or words, and `shown_marks` is what they saw.
    """

    steps: list[Step] = field(default_factory=list)
    work: dict[str, str] = field(default_factory=dict)
    shown_marks: dict[str, float] = field(default_factory=dict)
    notes: list[Note] = field(default_factory=list)


def rebuild(record: Record, student: str, notebook: ReturnedNotebook) -> Submission:
    """Move a student's cells into the sheet as it was issued."""
    rebuilder = _Rebuilder(record, student)
    rebuilder.note_origin(notebook)
    rebuilder.move_in(notebook.cells)
    return rebuilder.submission


def last_checks(steps: list[Step]) -> list[Step]:
    """A check of each variable, for the last exercise that asks for it: chapters may share one."""
    return list({step.code: step for step in steps if step.kind == "check"}.values())


def identify(record: Record, cell: Cell) -> IssuedCell | None:
    """The issued cell that this one is, or is a copy of."""
    by_id = {issued.id: issued for issued in record.cells}
    for label in cell.labels:
        if label in by_id:
            return by_id[label]
    if cell.is_code and "load_sheet(" in cell.source:
        return next(issued for issued in record.cells if issued.role == "setup")
    same = [issued for issued in record.cells if issued.source == cell.source.strip() != ""]
    return same[0] if len(same) == 1 else None


class _Rebuilder:
    def __init__(self, record: Record, student: str) -> None:
        self._record, self._student = record, student
        self.submission = Submission()
        self._exercise = record.cells[0].exercise

    def note_origin(self, notebook: ReturnedNotebook) -> None:
        record, notes = self._record, self.submission.notes
        own = "It was graded on your own numbers."
        inside = record.find_student(notebook.student)
        in_setup = str(notebook.setup.get("student", self._student))
        if notebook.label.get("kind") == "practice":
            notes.append(Note("practice sheet", f"This is the book's practice sheet. {own}"))
        elif notebook.label.get("course", record.course) != record.course:
            notes.append(Note("another course", f"This sheet is from another course. {own}"))
        elif inside is None:
            typed = f"The ID inside is {notebook.student}. " if notebook.student else ""
            found = f"{typed}Matched by the name of the file."
            notes.append(Note("no ID", f"Your ID is not in this sheet. {own}", found))
        elif other := {inside, in_setup} - {self._student}:
            text = f"This sheet has another student's numbers. {own}"
            notes.append(Note(OTHERS_NUMBERS, text, f"They are those of {other.pop()}."))
        elif self._setup_edited(notebook):
            notes.append(Note("edited check", f"The set-up cell was changed. {own}"))

    def _setup_edited(self, notebook: ReturnedNotebook) -> bool:
        if not notebook.setup:
            return any("load_sheet(" in cell.source for cell in notebook.cells)
        variants, numbers = notebook.setup.get("variants"), self._record.numbers[self._student]
        found = variants.get(lookup_key(self._student)) if isinstance(variants, dict) else None
        issued = (self._record.checks, *self._record.earlier_checks)
        return notebook.setup.get("checks") not in issued or found != numbers

    def move_in(self, cells: list[Cell]) -> None:
        pairs = [(cell, identify(self._record, cell)) for cell in cells]
        present = Counter(issued for _, issued in pairs if issued)
        self._note_copies_and_gaps(present)
        position = {issued: index for index, issued in enumerate(self._record.cells)}
        deleted = [issued for issued in self._record.cells if issued not in present]
        for cell, issued in pairs:
            if issued is None:
                self._add_own(cell)
                continue
            while deleted and position[deleted[0]] < position[issued]:
                self._add_issued(deleted.pop(0), None)
            self._add_issued(issued, cell)
        for issued in deleted:
            self._add_issued(issued, None)
        # An answer counts wherever in the sheet it was given.
        every = [step for name in self._record.exercises for step in self._checks_of(name)]
        unchecked = [step for step in every if step not in self.submission.steps]
        self.submission.steps += dict.fromkeys(unchecked + last_checks(every))

    def _note_copies_and_gaps(self, present: Counter[IssuedCell]) -> None:
        if not any(issued.role in ("answer", "written") for issued in present):
            text = "None of the sheet's answer cells was found. Answers in other cells count."
            self.submission.notes.append(Note("deleted cell", text))
            return
        for issued in self._record.cells:
            if issued.role not in _CELL_NAMES or present[issued] == 1:
                continue
            if present[issued]:
                self._note("copied cell", issued, "was copied. Every copy was taken into account.")
            elif issued.role in ("answer", "written"):
                self._note("deleted cell", issued, "was deleted. Answers in other cells count.")
            else:
                self._note("deleted cell", issued, "was deleted, and was put back for grading.")

    def _note(self, reason: str, issued: IssuedCell, what: str) -> None:
        title = issued.role != "setup" and self._record.titles.get(issued.exercise)
        place = f" in {title}" if title else ""
        self.submission.notes.append(Note(reason, f"The {_CELL_NAMES[issued.role]}{place} {what}"))

    def _add_issued(self, issued: IssuedCell, cell: Cell | None) -> None:
        # What is written below the closing text still belongs to the last question.
        if issued.exercise not in ("", self._exercise):
            # A later exercise may use the same variable for something else.
            self._check(self._exercise)
            self._exercise = issued.exercise
        source = issued.source if cell is None else cell.source
        changed = source.strip() != issued.source.strip()
        if issued.role == "setup":
            if cell and cell.is_code:
                self._run([line for line in statements(source) if "_sheet" not in line], [])
        elif issued.role in ("text", "hints", "written"):
            if cell and self._is_written():
                self._add_words(cell, issued.source)
        else:
            self._add_code(issued, source)
            if changed and issued.role in ("answer", "provided"):
                self._add_work(source)
        if cell and issued.role == "check":
            self.submission.shown_marks[issued.exercise] = cell.shown_marks

    def _add_code(self, issued: IssuedCell, source: str) -> None:
        original, lines = statements(issued.source), statements(source)
        if lines != original and issued.role in ("given", "check"):
            self._note("edited check", issued, "was changed. The original was used for grading.")
            extra = [line for line in lines if line not in original]
            lines = extra + original if issued.role == "check" else original + extra
        self._run(lines, original)

    def _add_own(self, cell: Cell) -> None:
        lines = statements(cell.source) if cell.is_code else []
        if self._is_written():
            self._add_words(cell, "")
        elif lines:
            self._add_work(cell.source)
        self._run(lines, [])

    def _is_written(self) -> bool:
        return bool(self._exercise) and self._record.exercises[self._exercise].solve is None

    def _add_words(self, cell: Cell, issued_text: str) -> None:
        text = written_words(cell.source, issued_text)
        if text.strip("*_ ") and not CHECK.fullmatch(text):
            self._add_work(text)
        if cell.has_picture:
            title = self._record.titles[self._exercise]
            private = f"The answer to {title} has a picture: open the returned file to see it."
            self.submission.notes.append(Note("picture", private=private))

    def _add_work(self, text: str) -> None:
        earlier = self.submission.work.get(self._exercise, "")
        if f"\n\n{text.strip()}\n\n" not in f"\n\n{earlier}\n\n":
            self.submission.work[self._exercise] = f"{earlier}\n\n{text}".strip()

    def _run(self, lines: list[str], original: list[str]) -> None:
        for line in lines:
            if asked := CHECK.fullmatch(line):
                self._check(asked[1])
            else:
                kind: Literal["issued", "student"] = "issued" if line in original else "student"
                self.submission.steps.append(Step(kind, self._exercise, line))

    def _check(self, name: str) -> None:
        if name in self._record.exercises:
            self.submission.steps += self._checks_of(name)

    def _checks_of(self, name: str) -> list[Step]:
        # Their names are the same for everyone, and working answers out takes time.
        answers = self._record.answers(next(iter(self._record.names)), name)
        return [Step("check", name, key) for key in answers]

"""One student's marks on one sheet, and the reasons for them."""

from dataclasses import dataclass, field
from enum import Enum, auto

from misclosure.course.marks.adjustments import Action, MarkAdjustment
from misclosure.course.marks.written_marks import Marked
from misclosure.course.returns.stamps import Stamp
from misclosure.course.run.rebuilding import Submission
from misclosure.course.store.notes import Note
from misclosure.course.store.record import Record
from misclosure.practice.scoring import marks_earned
from misclosure.practice.verdicts import Verdict


class Status(Enum):
    """How far the grading of one student's sheet has come."""

    GRADED = auto()
    TO_MARK = auto()
    TO_DECIDE = auto()
    MISSING = auto()
    CORRUPT = auto()
    NOT_RUN = auto()
    EXCUSED = auto()
    DROPPED = auto()

    @property
    def words(self) -> str:
        """The gradebook's word for it."""
        return self.name.lower().replace("_", " ")


@dataclass
class GradebookEntry:
    """One student on one sheet. `failure` says why there is no `submission`.

    `stamps` are those of the student's downloaded files, the latest last. `to_read` has each
    exercise and text that needs a row in the marks sheet, from any of their files. Of these,
    `unmarked_elsewhere` are unmarked answers in files that may yet count. `to_decide` says what
    the instructor must settle before the total can be signed.
    """

    record: Record
    student: str
    notes: list[Note] = field(default_factory=list)
    failure: Status | None = None
    file: str = ""
    stamps: list[Stamp] = field(default_factory=list)
    submission: Submission | None = None
    verdicts: dict[str, dict[str, Verdict]] = field(default_factory=dict)
    marked: dict[str, Marked] = field(default_factory=dict)
    to_read: list[tuple[str, str]] = field(default_factory=list)
    unmarked_elsewhere: int = 0
    to_decide: list[str] = field(default_factory=list)
    adjustments: list[MarkAdjustment] = field(default_factory=list)
    resits: list["GradebookEntry"] = field(default_factory=list)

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
    def earned(self) -> float:
        """The sum of the marks given so far."""
        return round(sum(marks or 0 for marks in self.marks.values()), 2)

    @property
    def total(self) -> float:
        """What was earned, after the adjustments in their order."""
        total = self.earned
        for adjustment in self.adjustments:
            total = adjustment.applied_to(total)
        return round(total, 2)

    @property
    def unmarked(self) -> int:
        """How many written answers have no mark, or a mark for an earlier answer."""
        if self._has(Action.SET, Action.EXCUSED, Action.DROPPED):
            return 0
        outdated = [
            name for name in self.written if name in self.marked and self.marked[name].outdated
        ]
        return list(self.marks.values()).count(None) + len(outdated) + self.unmarked_elsewhere

    @property
    def status(self) -> Status:
        """How far grading has come."""
        if self._has(Action.DROPPED):
            return Status.DROPPED
        if self.to_decide:
            return Status.TO_DECIDE
        if self._has(Action.EXCUSED):
            return Status.EXCUSED
        if self.failure and not self._has(Action.SET):
            return self.failure
        return Status.TO_MARK if self.unmarked else Status.GRADED

    @property
    def is_exempt(self) -> bool:
        """Whether the sheet counts neither for nor against the student."""
        return self._has(Action.EXCUSED, Action.DROPPED)

    @property
    def has_a_result(self) -> bool:
        """Whether there is a total to give: no zero is made up for a missing sheet."""
        by_hand = any(marked.marks is not None for marked in self.marked.values())
        if self.is_exempt:
            return False
        return by_hand or self._has(Action.SET) or not (self.failure or self.record.on_paper)

    @property
    def counted(self) -> "GradebookEntry":
        """The better of this attempt and its resits; of equals, the first."""
        attempts = [each for each in (self, *self.resits) if each.has_a_result]
        return max(attempts, key=lambda each: each.total / (each.record.out_of or 1), default=self)

    @property
    def final_total(self) -> float | None:
        """The total of the attempt that counts, out of this sheet's maximum. None if exempt."""
        counted = self.counted
        if counted.is_exempt:
            return None
        if counted.record.out_of in (0, self.record.out_of):
            return counted.total
        return round(counted.total * self.record.out_of / counted.record.out_of, 2)

    @property
    def final_status(self) -> Status:
        """The status of all attempts together: whatever is still open in one holds them all up."""
        attempts = [each for each in (self, *self.resits) if each.has_a_result or each.failure]
        for open_status in (Status.TO_DECIDE, Status.NOT_RUN, Status.TO_MARK):
            if any(each.status is open_status for each in attempts):
                return open_status
        return self.counted.status

    @property
    def reasons(self) -> str:
        """The reasons of the notes, each named once."""
        return ", ".join(dict.fromkeys(note.reason for note in self.notes if note.reason))

    def _has(self, *actions: Action) -> bool:
        return any(adjustment.action in actions for adjustment in self.adjustments)

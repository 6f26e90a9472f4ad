"""One page on how the whole class did. It names no student and quotes none."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean, median
from typing import NamedTuple

import nbformat

from misclosure.book import book_folder
from misclosure.course.marks.gradebook import GradebookEntry, Status
from misclosure.course.pages.rendering import page
from misclosure.course.store.record import Record
from misclosure.media import for_media
from misclosure.practice.verdicts import Finding

_BANDS = 10
_LEFT_OUT = {
    Status.TO_MARK: "no marks entered",
    Status.GRADED: "total set by hand",
    Status.MISSING: "no sheet returned",
    Status.CORRUPT: "file cannot be read",
}


class _Mean(NamedTuple):
    """The mean of one exercise. `marks` is None until an answer has been marked."""

    marks: float | None
    to_mark: int


class _Mistake(NamedTuple):
    """A mistake, and how many students made it.

    `students` counts each student once, and `exercises` once in each exercise.
    """

    words: str
    students: int
    exercises: dict[str, int]


class _Section(NamedTuple):
    """A section of a chapter. `text` is empty if the book lacks it, as for an author's sheet."""

    chapter: str
    heading: str
    text: str

    @property
    def anchor(self) -> str:
        return re.sub(r"\W+", "-", f"{self.chapter} {self.heading}")


def class_report(record: Record, entries: Sequence[GradebookEntry]) -> bytes:
    """The HTML page of the spread of marks, the means and the mistakes of one sheet."""
    # A student who handed in nothing is left out, since a zero would hide how the others did.
    counted = [entry for entry in entries if _has_marks(entry)]
    totals = [entry.earned for entry in counted]
    bands = Counter(
        min(int(round(_BANDS * total / (record.out_of or 1), 6)), _BANDS - 1) for total in totals
    )
    mistakes = _mistakes(record, counted)
    at_fault = dict.fromkeys(name for mistake in mistakes for name in mistake.exercises)
    return page(
        "class_report",
        record,
        size=len(entries),
        left_out=Counter(
            _LEFT_OUT.get(entry.status, entry.status.words)
            for entry in entries
            if not _has_marks(entry)
        ),
        totals=totals,
        middle=(fmean(totals), median(totals)) if totals else None,
        bands=[bands[band] for band in range(_BANDS)],
        means={name: _mean(name, counted) for name in record.exercises},
        mistakes=mistakes,
        sections={name: _section(record, name) for name in at_fault},
    )


def _has_marks(entry: GradebookEntry) -> bool:
    """A total that was only set by an adjustment says nothing of the exercises."""
    return entry.has_a_result and bool(entry.marked or not (entry.failure or entry.record.on_paper))


def _mean(name: str, entries: Sequence[GradebookEntry]) -> _Mean:
    to_mark = sum(entry.marks[name] is None for entry in entries)
    # Blank answers get their zero at once, so half-way through they would pull the mean down.
    ready = [entry for entry in entries if not to_mark or name in entry.written]
    marks = [mark for entry in ready if (mark := entry.marks[name]) is not None]
    return _Mean(fmean(marks) if marks else None, to_mark)


def _mistakes(record: Record, entries: Sequence[GradebookEntry]) -> list[_Mistake]:
    """The most frequent first, and equals in the order of the sheet."""
    made: dict[Finding, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for name in record.exercises:
        for entry in entries:
            for verdict in entry.verdicts.get(name, {}).values():
                for mistake in verdict.mistakes:
                    made[mistake][name].add(entry.student)
    mistakes = [
        _Mistake(
            mistake.sentence(),
            len(set().union(*where.values())),
            {name: len(students) for name, students in where.items()},
        )
        for mistake, where in made.items()
    ]
    return sorted(mistakes, key=lambda mistake: -mistake.students)


def _section(record: Record, name: str) -> _Section:
    """The page carries the section's text, because a browser cannot show a linked notebook."""
    chapter, heading = record.chapter_of(name), record.exercises[name].reread
    path = book_folder() / "chapters" / f"{chapter}.ipynb"
    if not (heading and path.is_file()):
        return _Section(chapter, heading, "")
    cells = nbformat.read(path, as_version=4).cells
    text = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    section = re.search(rf"(?ms)^(#+) {re.escape(heading)}$(.*?)(?=^(?!\1#)#+ |\Z)", text)
    return _Section(chapter, heading, for_media(section[2], "web") if section else "")

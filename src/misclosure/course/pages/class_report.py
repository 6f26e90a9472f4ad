"""One page on how the whole class did. It names no student and quotes none."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from statistics import fmean, median
from typing import NamedTuple

import nbformat

from misclosure.book import book_folder
from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.pages.rendering import page
from misclosure.course.store.record import Record
from misclosure.practice.answers import TWO_SLIPS

_BANDS = 10
# The slips that any number can suffer, where a message is all that tells of them.
_SIGN = "The size is right but the sign is reversed. Check what is taken from what."
_UNIT = re.compile(r"This looks like [a-z ]+\. The answer is asked for in \S+\.")


class _Mean(NamedTuple):
    """One exercise. `marks` is None until an answer has been marked."""

    marks: float | None
    to_mark: int


class _Mistake(NamedTuple):
    """`students` counts each student once, and `exercises` once in each exercise."""

    words: str
    students: int
    exercises: dict[str, int]


class _Section(NamedTuple):
    """`text` is empty if the book has no such section, as for an author's own sheet."""

    chapter: str
    heading: str
    text: str

    @property
    def anchor(self) -> str:
        return re.sub(r"\W+", "-", f"{self.chapter} {self.heading}")


def class_report(record: Record, entries: Sequence[GradebookEntry]) -> bytes:
    """The HTML page of the spread of marks, the means and the mistakes of one sheet."""
    counted = [entry for entry in entries if _has_marks(entry)]
    totals = [entry.total for entry in counted]
    bands = Counter(
        min(int(round(_BANDS * total / (record.out_of or 1), 6)), _BANDS - 1) for total in totals
    )
    mistakes = _mistakes(record, counted)
    at_fault = dict.fromkeys(name for mistake in mistakes for name in mistake.exercises)
    return page(
        "class_report",
        record,
        size=len(entries),
        left_out=Counter(entry.failure for entry in entries if not _has_marks(entry)),
        totals=totals,
        middle=(fmean(totals), median(totals)) if totals else None,
        bands=[bands[band] for band in range(_BANDS)],
        means={name: _mean(name, counted) for name in record.exercises},
        mistakes=mistakes,
        sections={name: _section(record, name) for name in at_fault},
    )


def _has_marks(entry: GradebookEntry) -> bool:
    """A student who handed in nothing is left out, since a zero would hide how the others did."""
    by_hand = any(marked.marks is not None for marked in entry.marked.values())
    return by_hand or not (entry.failure or entry.record.on_paper)


def _mean(name: str, entries: Sequence[GradebookEntry]) -> _Mean:
    to_mark = sum(entry.marks[name] is None for entry in entries)
    # Blank answers get their zero at once, so half-way through they would pull the mean down.
    ready = [entry for entry in entries if not to_mark or name in entry.written]
    marks = [mark for entry in ready if (mark := entry.marks[name]) is not None]
    return _Mean(fmean(marks) if marks else None, to_mark)


def _mistakes(record: Record, entries: Sequence[GradebookEntry]) -> list[_Mistake]:
    """The most frequent first, and equals in the order of the sheet."""
    made: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for name in record.exercises:
        for entry in entries:
            for key in entry.verdicts.get(name, {}):
                for words in _diagnoses(entry, name, key):
                    made[words][name].add(entry.student)
    mistakes = [
        _Mistake(words, len(set().union(*where.values())), {n: len(s) for n, s in where.items()})
        for words, where in made.items()
    ]
    return sorted(mistakes, key=lambda mistake: -mistake.students)


def _diagnoses(entry: GradebookEntry, name: str, key: str) -> list[str]:
    """The mistakes in one answer, in words that are the same for every student."""
    verdict = entry.verdicts[name][key]
    if verdict.state != "wrong":
        return []
    if verdict.mistake and not verdict.mistake.startswith(TWO_SLIPS):
        return [verdict.mistake]
    # Results of format 1 have only a message, and two slips share one sentence.
    said = verdict.mistake or verdict.message
    said = said.replace("The sign is reversed too.", _SIGN)
    answer = entry.record.answers(entry.student, name).get(key)
    units = _UNIT.findall(re.sub(r"`[^`]*`", "", said))  # a student is quoted only as code
    known = [*(answer.mistakes if answer else ()), _SIGN, *units]
    found = [words for words in dict.fromkeys(known) if words in said]
    return [words for words in found if not any(words in other for other in set(found) - {words})]


def _section(record: Record, name: str) -> _Section:
    """The page carries the section's text, because a browser cannot show a linked notebook."""
    chapter, heading = record.chapter_of(name), record.exercises[name].reread
    path = book_folder() / "chapters" / f"{chapter}.ipynb"
    if not (heading and path.is_file()):
        return _Section(chapter, heading, "")
    cells = nbformat.read(path, as_version=4).cells
    text = "\n\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    section = re.search(rf"(?ms)^(#+) {re.escape(heading)}$(.*?)(?=^(?!\1#)#+ |\Z)", text)
    return _Section(chapter, heading, section[2] if section else "")

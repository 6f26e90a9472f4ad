"""Answers that are like the public solutions or a classmate's, or were not worked by hand."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence, Set
from itertools import combinations
from typing import NamedTuple

from misclosure.course.likeness.data_flow import computed_answers
from misclosure.course.likeness.fingerprints import code_pieces, phrases, shapes_within
from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.run.rebuilding import Submission
from misclosure.course.run.statements import statements
from misclosure.course.store.notes import Note
from misclosure.course.store.record import Record
from misclosure.practice.master import SOLUTION

AS_SOLUTIONS, AS_CLASSMATE, NOT_TYPED = "as in the solutions", "same as a classmate", "not typed"

# Hints lead honest students to the very lines of a short solution, and to those of two or three.
# These limits lie above what the answers in tests/practice/independent_answers.txt reach.
_CODE_SHARE, _LONG_CODE, _LONG_CODE_IN_ALL = 0.8, 60, 140
_PROSE_SHARE, _LONG_PROSE = 0.3, 35
_MOST_NAMED = 5

_MARKER = re.compile(r"#+ *(?:BEGIN|END) SOLUTION")
_OPENING_LABEL = re.compile(r"\s*(\*\*[^*]+?)\.?\*\*")
_COMMENT = re.compile(r"#+ *(.*\S)")
_QUOTED_CODE = re.compile(r"`(?:python)?([^`]+)`")


class _Answers(NamedTuple):
    """The pieces of one person's code and prose, by exercise."""

    code: dict[str, dict[str, int]]
    prose: dict[str, set[str]]

    @property
    def lines(self) -> set[str]:
        return set().union(*self.code.values())


def flag_likeness(record: Record, entries: Sequence[GradebookEntry]) -> None:
    """Add the notes on likeness to the entries."""
    notes = notes_on_likeness(record, entries)
    for entry in entries:
        entry.notes += notes[entry.student]


def notes_on_likeness(record: Record, entries: Sequence[GradebookEntry]) -> dict[str, list[Note]]:
    """Notes for every student of `entries`. All are private, and none bears on a mark."""
    public = _Public(record)
    notes: dict[str, list[Note]] = {entry.student: [] for entry in entries}
    own: dict[str, _Answers] = {}
    for entry in entries:
        if not entry.submission:
            continue
        answers = public.read(entry.submission)
        if like := public.like(answers) | public.traces(entry.submission):
            text = f"Like the public solution: {_titles(record, like)}."
            notes[entry.student].append(Note(AS_SOLUTIONS, private=text))
        if computed := _not_typed(entry, entry.submission):
            text = f"By hand, but computed from the given numbers: {_titles(record, computed)}."
            notes[entry.student].append(Note(NOT_TYPED, private=text))
        own[entry.student] = public.without_solutions(answers)
    for (student, name), others in _alike(own).items():
        named = [other for other in own if other in others]
        more = f" and {len(named) - _MOST_NAMED} more" if len(named) > _MOST_NAMED else ""
        text = f"{_titles(record, {name})}: the same as {', '.join(named[:_MOST_NAMED])}{more}."
        notes[student].append(Note(AS_CLASSMATE, private=text))
    return notes


class _Public:
    """What anyone can read: the solutions, and what the sheet offers in its text and hints."""

    def __init__(self, record: Record) -> None:
        self._record = record
        issued = [cell.source for cell in record.cells]
        quoted = [code.strip() for source in issued for code in _QUOTED_CODE.findall(source)]
        self._offered_code = shapes_within(issued + quoted)
        self._offered_prose: set[str] = set().union(*map(phrases, issued))
        code: dict[str, list[str]] = defaultdict(list)
        self._texts: list[set[str]] = []
        self._comments: set[str] = set()
        self._labels: set[str] = set()
        for part in record.master.parts:
            source = part.text("notebook")
            if part.role == "answer":
                code[part.exercise] += statements(source)
                for region in SOLUTION.finditer(source):
                    self._comments |= set(_COMMENT.findall(region[0]))
            elif part.role in ("written", "worked"):
                self._texts.append(self._phrases(source))
                if label := _OPENING_LABEL.match(source):
                    self._labels.add(label[1])
        self._code = {name: code_pieces(each, self._offered_code) for name, each in code.items()}

    def _phrases(self, text: str) -> set[str]:
        return phrases(text) - self._offered_prose

    def read(self, submission: Submission) -> _Answers:
        lines: dict[str, list[str]] = defaultdict(list)
        for step in submission.steps:
            if step.kind == "student":
                lines[step.exercise].append(step.code)
        prose = {
            name: self._phrases(work if self._in_words(name) else " ".join(_COMMENT.findall(work)))
            for name, work in submission.work.items()
        }
        code = {name: code_pieces(each, self._offered_code) for name, each in lines.items()}
        return _Answers(code, prose)

    def _in_words(self, name: str) -> bool:
        return name in self._record.exercises and not self._record.exercises[name].solve

    def like(self, answers: _Answers) -> set[str]:
        """The exercises whose solutions are found among the answers, in whichever cell."""
        lines = answers.lines
        found = {name: _shared_code(pieces, lines) for name, pieces in self._code.items()}
        sizes = [0, *found.values()]
        enough = max(sizes) >= _LONG_CODE or sum(sizes) >= _LONG_CODE_IN_ALL
        return {name for name, size in found.items() if size and enough} | {
            name
            for name, own in answers.prose.items()
            if any(_shared_prose(own, text) >= _LONG_PROSE for text in self._texts)
        }

    def traces(self, submission: Submission) -> set[str]:
        """The exercises that still hold a marker of the solutions, or a long comment of theirs."""
        sentences = {comment for comment in self._comments if len(comment.split()) >= 6}
        return {
            name
            for name, work in submission.work.items()
            if _MARKER.search(work)
            or any(label in work for label in self._labels)
            or sentences.intersection(_COMMENT.findall(work))
        }

    def without_solutions(self, answers: _Answers) -> _Answers:
        """What two students both took from the solutions, neither took from the other."""
        code = {
            name: {
                shape: 0 if any(shape in known for known in self._code.values()) else size
                for shape, size in pieces.items()
            }
            for name, pieces in answers.code.items()
        }
        prose = {name: own.difference(*self._texts) for name, own in answers.prose.items()}
        return _Answers(code, prose)


def _shared_code(pieces: Mapping[str, int], lines: Set[str]) -> int:
    """The size of the pieces that are among `lines`, or 0 unless nearly all of them are."""
    size = sum(size for shape, size in pieces.items() if shape in lines)
    return size if size >= _CODE_SHARE * sum(pieces.values()) else 0


def _shared_prose(one: set[str], other: set[str]) -> int:
    """How many phrases two texts have in common, or 0 if that is little of the shorter one."""
    count = len(one & other)
    return count if count >= _PROSE_SHARE * min(len(one), len(other)) else 0


def _alike(own: Mapping[str, _Answers]) -> dict[tuple[str, str], set[str]]:
    """For a student and an exercise, the classmates who have the same long answer."""
    alike: dict[tuple[str, str], set[str]] = defaultdict(set)
    lines = {student: answers.lines for student, answers in own.items()}
    for one, other in combinations(own, 2):
        names = [
            *_same_prose(own[one], own[other]),
            *_same_code(own[one], lines[other]),
            *_same_code(own[other], lines[one]),
        ]
        for name in names:
            alike[one, name].add(other)
            alike[other, name].add(one)
    return alike


def _same_code(answers: _Answers, lines: Set[str]) -> Iterator[str]:
    for name, pieces in answers.code.items():
        if sum(pieces.values()) >= _LONG_CODE and _shared_code(pieces, lines) >= _LONG_CODE:
            yield name


def _same_prose(one: _Answers, other: _Answers) -> Iterator[str]:
    for name, own in one.prose.items():
        shared = _shared_prose(own, other.prose.get(name, set()))
        if shared >= _LONG_PROSE:
            yield name


def _not_typed(entry: GradebookEntry, submission: Submission) -> set[str]:
    """An answer that earned nothing may be only a variable of the same name, and is passed over."""
    return {
        name
        for name, key in computed_answers(submission.steps)
        if entry.record.exercises[name].kind == "hand"
        and ((verdict := entry.verdicts.get(name, {}).get(key)) is None or verdict.state == "right")
    }


def _titles(record: Record, names: Set[str]) -> str:
    titles = [title for name, title in record.titles.items() if name in names]
    return "; ".join(titles) or "a cell outside the exercises"

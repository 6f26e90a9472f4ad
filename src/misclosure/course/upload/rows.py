"""Which row of an export is which student's."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import TypeAlias

from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.store.moodle import participant_number
from misclosure.course.store.names import name_words
from misclosure.course.store.record import Record
from misclosure.course.upload.export import Export, GradeColumn
from misclosure.course.upload.platforms import PLAIN_TABLE, WORKSHEET
from misclosure.tables.worksheet import Row

# Students by the row's number.
Owners: TypeAlias = dict[int, str]


def find_owners(export: Export, entries: Sequence[GradebookEntry], filled: GradeColumn) -> Owners:
    """Any column may identify students, so headings in any language will do.

    A platform's own numbers can equal other students' IDs by chance. So the column that agrees
    best with the others leads, and another counts only if it agrees and never contradicts.
    """
    record, rows = entries[0].record, export.students
    marks = [filled] if export.platform is PLAIN_TABLE else [filled, *export.columns]
    positions = sorted(set(range(len(export.headings))) - {each.position for each in marks})
    by_column = {at: _by_identifier(record, rows, at) for at in positions}
    by_name = _by_name(record, rows, positions)
    by_download = by_participant(export, entries)
    readings = [*by_column.values(), by_name, by_download]

    def agreement(at: int) -> int:
        return sum(len(by_column[at].items() & other.items()) for other in readings)

    owners: Owners = {}
    strangers: set[int] = set()
    for at in sorted(positions, key=agreement, reverse=True):
        found = by_column[at]
        same, different = _compare(found, owners or by_name | by_download)
        if owners and same and not different:
            owners |= found
        elif not owners and (same > different or len(found) > len(by_name | by_download)):
            owners = dict(found)
            strangers = {row.number for row in rows if row.cell(at).strip("#-")} - set(found)
    # Someone with a student's name and another ID is another person.
    namesakes = {number: who for number, who in by_name.items() if number not in strangers}
    for more in (by_download, namesakes):
        owners = {n: who for n, who in more.items() if who not in owners.values()} | owners
    return _one_to_one(owners.items())


def _compare(first: Owners, second: Owners) -> tuple[int, int]:
    """How many rows the two give to the same student, and how many to different ones."""
    same = len(first.items() & second.items())
    return same, len(first.keys() & second.keys()) - same


def _one_to_one(pairs: Iterable[tuple[int, str | None]]) -> Owners:
    """Leaves out a row that fits two students, and a student who fits two rows."""
    found = {(number, student) for number, student in pairs if student}
    counts = Counter(side for pair in found for side in pair)
    return {number: who for number, who in found if counts[number] == counts[who] == 1}


def _by_identifier(record: Record, rows: Sequence[Row], position: int) -> Owners:
    return _one_to_one((row.number, record.find_student(row.cell(position))) for row in rows)


def _by_name(record: Record, rows: Sequence[Row], positions: Sequence[int]) -> Owners:
    """A name stands in one cell or in two neighbours, with its words in any order."""
    called: dict[tuple[str, ...], list[str]] = {}
    for student, name in record.names.items():
        if words := _in_any_order(name):
            called.setdefault(words, []).append(student)
    pairs = []
    for row in rows:
        cells = [row.cell(position) for position in positions]
        for name in (*cells, *map(" ".join, pairwise(cells))):
            pairs += [(row.number, student) for student in called.get(_in_any_order(name), [])]
    return _one_to_one(pairs)


def _in_any_order(name: str) -> tuple[str, ...]:
    return tuple(sorted(name_words(name)))


def by_participant(export: Export, entries: Sequence[GradebookEntry]) -> Owners:
    """Moodle's "Participant 12" has the 12 in the names of their downloaded files."""
    rows = export.students if export.platform is WORKSHEET else []
    numbers = {participant_number(row.cell(0)): row.number for row in rows}
    return _one_to_one(
        (numbers[number], student) for number, student in participants(entries) if number in numbers
    )


def participants(entries: Sequence[GradebookEntry]) -> list[tuple[str, str]]:
    """Each participant number in Moodle's downloads of a sheet and its resits, with its student."""
    return [
        (stamp.id, entry.student)
        for first in entries
        for entry in (first, *first.resits)
        for stamp in entry.stamps
        if stamp.platform == "Moodle"
    ]

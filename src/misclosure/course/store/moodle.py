"""Moodle's words in several languages, and the shape of its grading worksheet in any."""

import re
import tomllib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from misclosure.course.store.names import joined
from misclosure.tables.worksheet import Row

_PACKS = tomllib.loads(files(__package__).joinpath("moodle.toml").read_text("utf-8"))
_PARTICIPANT = re.compile(r"(?P<word>\D+?) ?(?P<number>\d+)").fullmatch
_MAXIMUM = re.compile(r"\d+[.,]\d\d+").fullmatch
_FEWEST_COLUMNS = 7  # of a worksheet in a language that we do not know


class WorksheetColumns(NamedTuple):
    """The positions of a worksheet's marks and of its maximum. Participants are in the first."""

    grade: int
    maximum: int


@cache
def moodle_words(meaning: str) -> list[str]:
    """What the language packs call one thing, as `joined` spells it."""
    return list(dict.fromkeys(joined(word) for pack in _PACKS.values() for word in pack[meaning]))


def participant_number(cell: str) -> str:
    """The 12 of "Participant 12". Moodle gives these numbers anew for each assignment."""
    found = _PARTICIPANT(cell)
    return found["number"] if found else ""


def worksheet_columns(headings: Sequence[str], below: Sequence[Row]) -> WorksheetColumns | None:
    """The columns of a grading worksheet, or None for any other table."""
    rows = [row for row in below if row.cells != headings]
    firsts = [_PARTICIPANT(row.cell(0)) for row in rows]
    words = {joined(first["word"]) for first in firsts if first}
    if not all(firsts) or len(words) != 1:
        return None
    plain = [joined(heading) for heading in headings]
    maxima = [at for at, heading in enumerate(plain) if heading in moodle_words("maximum")]
    if not maxima and (len(headings) >= _FEWEST_COLUMNS or words <= {*moodle_words("participant")}):
        # One number on every row, between the marks and the words "yes" or "no".
        maxima = [
            at
            for at in range(2, len(headings))
            if _MAXIMUM(rows[0].cell(at))
            and all(row.cell(at) == rows[0].cell(at) and row.cell(at + 1).isalpha() for row in rows)
        ]
    if not maxima:
        return None
    grades = [at for at, heading in enumerate(plain) if heading in moodle_words("grade")]
    return WorksheetColumns(grades[0] if grades else maxima[0] - 1, maxima[0])

"""Numbered rows of text cells, which is what a CSV or Excel file becomes."""

import re
import unicodedata
from typing import NamedTuple

MOST_ROWS = 2_000_000
MOST_DATA_ROWS = 1_000_000
MOST_COLUMNS = 1000
SAVE_AGAIN = "Save it as an Excel workbook (.xlsx) or as CSV."
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u202a-\u202e\u2060\xad\x1a]")


class NumberCell(str):
    """An Excel number: its point is a decimal point, whatever the text cells use."""


class DateCell(str):
    """What Excel took for a date, in ISO form. What was typed is lost."""


class Row(NamedTuple):
    """A row of a sheet.

    `number` is the line or row that an editor shows. `cells` are trimmed, and end at the last
    one that is filled.
    """

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""


class Worksheet(NamedTuple):
    """The rows that are not empty. A text file is one sheet with no title.

    `guessed_encoding` is set if letters in the cells depend on a guess, which the user should hear.
    `unsaved` has the row's number and the column of each formula with no stored value.
    """

    file: str
    title: str
    rows: list[Row]
    separator: str = ""
    guessed_encoding: str = ""
    unsaved: tuple[tuple[int, int], ...] = ()

    def place(self, row: Row) -> str:
        """Where a row is, for a message."""
        if self.title:
            return f"{self.file}, sheet {self.title}, row {row.number}"
        return f"{self.file}, line {row.number}"


def tidy(text: str) -> str:
    """One spelling for what looks the same."""
    text = re.sub("[\xa0\u2007\u2009\u202f]", " ", _INVISIBLE.sub("", text))
    text = re.sub(
        "[＋－．０-９Ａ-Ｚａ-ｚ]", lambda wide: unicodedata.normalize("NFKC", wide[0]), text
    )
    return unicodedata.normalize("NFC", text)


def trim(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells

"""A platform's exported gradebook: its columns of marks and its rows of students."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from misclosure.course.store.moodle import WorksheetColumns, moodle_words, worksheet_columns
from misclosure.course.store.names import joined
from misclosure.course.upload.platforms import (
    PLAIN_TABLE,
    WORKSHEET,
    Platform,
    find_platform,
)
from misclosure.errors import MisclosureError
from misclosure.tables.source import Source, load
from misclosure.tables.spreadsheet import read_sheets
from misclosure.tables.worksheet import Row, Worksheet, tidy

_TITLE_ROWS = 30
# What Canvas puts among its students.
_POINTS_POSSIBLE = "points possible"
_TEST_STUDENT = re.compile(r"student,? test", re.I)
_POSTING = {"", "muted", "manual posting"}
_PERCENT = re.compile(r"%|\b(percent|prozent|porcentaje|pourcent|процент|відсот)", re.I)


class GradeColumn(NamedTuple):
    """A column of marks in an export.

    `title` is the assignment's name. `out_of` is None if the export states no maximum.
    """

    position: int
    heading: str
    title: str
    out_of: float | None
    takes_points: bool
    has_percent_signs: bool = False


@dataclass
class Export:
    """A platform's exported gradebook. `below` has every row under the headings."""

    source: Source
    sheet: Worksheet
    platform: Platform
    headings: list[str]
    below: list[Row]

    @classmethod
    def read(cls, path: Path, told: Collection[str]) -> "Export":
        """A table of no known platform is accepted if it has a heading that we were `told`."""

        def has_told(cells: list[str]) -> bool:
            return len(cells) > 1 and any(same_heading(c, each) for c in cells for each in told)

        source = load(path)
        sheets = read_sheets(
            source, is_heading=lambda row: bool(find_platform(row)) or has_told(row)
        )
        for sheet in sheets:
            if worksheet_columns(sheet.rows[0].cells, sheet.rows[1:]):
                return cls(source, sheet, WORKSHEET, sheet.rows[0].cells, sheet.rows[1:])
        top = [(sheet, row) for sheet in sheets for row in sheet.rows[:_TITLE_ROWS]]
        known = [(sheet, row, each) for sheet, row in top if (each := find_platform(row.cells))]
        plain = [(sheet, row, PLAIN_TABLE) for sheet, row in top if has_told(row.cells)]
        if not known + plain:
            sheet, widest = max(top, key=lambda each: len(each[1].cells))
            raise MisclosureError(
                f"{sheet.place(widest)}: no column of marks was found among "
                f"{', '.join(widest.cells[:20])}. Give a gradebook as Moodle, Canvas, Blackboard "
                "or Brightspace exported it, or give one of its headings with --column."
            )
        sheet, row, platform = (known + plain)[0]
        return cls(source, sheet, platform, row.cells, sheet.rows[sheet.rows.index(row) + 1 :])

    @property
    def students(self) -> list[Row]:
        """The rows that stand for a person."""
        return [
            row
            for row in self.below
            if row.cells != self.headings
            and row.cells[0].casefold() != _POINTS_POSSIBLE
            and not {cell.casefold() for cell in row.cells} <= _POSTING
            and not _TEST_STUDENT.fullmatch(row.cells[0])
            and not _TEST_STUDENT.fullmatch(" ".join(row.cells[:2]))
        ]

    @property
    def columns(self) -> list[GradeColumn]:
        """The columns that hold an assignment's marks."""
        if self._worksheet:
            return [self.column(self._worksheet.grade)]
        return [
            self.column(position)
            for position, heading in enumerate(self.headings)
            if re.fullmatch(self.platform.marks, heading, re.I)
        ]

    @property
    def decimal_sign(self) -> str:
        """A comma only where the export's own numbers have one."""
        cells = " ".join(f"<{cell}>" for row in self.below for cell in row.cells)
        commas, points = (len(re.findall(rf"<\d+[{sign}]\d+(?: ?%)?>", cells)) for sign in ",.")
        return "," if commas > points else "."

    def column(self, position: int) -> GradeColumn:
        """Describe any column as one of marks."""
        heading = self.headings[position]
        fit = re.fullmatch(self.platform.marks, heading, re.I)
        parts = fit.groupdict() if fit else {}
        # A worksheet is for one assignment, which only the file's name tells.
        title = Path(self.source.name).stem if self.platform is WORKSHEET else parts.get("title")
        stated = parts.get("out_of") or next(filter(None, self._maxima(position)), "")
        out_of = as_number(re.sub(r"^([1-9]),(?=\d{3}$)", r"\1", stated))
        # "(read only)" or the words of a scale stand in the place of a maximum.
        is_in_words = bool(stated) and not re.search(r"\d", stated)
        is_shown_otherwise = joined(parts.get("shown_as", "")) in moodle_words("not_points")
        unfit = (
            re.search(self.platform.not_points, heading, re.I) or is_in_words or is_shown_otherwise
        )
        has_signs = any(row.cell(position).endswith("%") for row in self.students)
        if has_signs or (not stated and _PERCENT.search(heading)):
            if self.platform is PLAIN_TABLE:
                out_of = 100
            elif has_signs and out_of != 100:
                unfit = True
        return GradeColumn(
            position, heading, title or heading, out_of or None, not unfit, has_signs
        )

    @cached_property
    def _worksheet(self) -> WorksheetColumns | None:
        return worksheet_columns(self.headings, self.below) if self.platform is WORKSHEET else None

    def _maxima(self, position: int) -> Iterator[str]:
        for row in self.below:
            if self._worksheet:
                yield row.cell(self._worksheet.maximum)
            elif row.cells[0].casefold() == _POINTS_POSSIBLE:
                yield row.cell(position)


def same_heading(heading: str, told: str) -> bool:
    """Whether what the instructor typed is this heading."""
    return tidy(told).casefold().split() == heading.casefold().split()


def as_number(cell: str) -> float | None:
    """The last point or comma is the decimal sign, as in Canvas's importer."""
    if not re.fullmatch(r"-?\d+([.,]\d+)*", cell):
        return None
    return float(re.sub(r"[.,](?=.*[.,])", "", cell).replace(",", "."))

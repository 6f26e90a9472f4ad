"""A sheet with known headings: its rows of data, and its cells as names and quantities."""

import re
from contextlib import suppress

from misclosure.errors import MisclosureError
from misclosure.files.layout.headings import Headings, account, doubt, match, recognise, spoken
from misclosure.files.layout.vocabulary import WORDS, quantity, words_and_unit
from misclosure.files.origin import MOST_OBSERVATIONS, Origin
from misclosure.tables.quantities import (
    AREA_UNITS,
    BadValue,
    NumberReader,
    looks_numeric,
    refuse_thousands,
)
from misclosure.tables.worksheet import DateCell, Row, Worksheet

SKIPPED = "-"  # the heading of a column that the user does not want read
_SAMPLE = 1000  # rows
_OFTEN_THOUSANDS = {
    ("length", "m"),
    ("dh", "mm"),
    ("distance", "mm"),
    ("slope", "mm"),
    ("stations", ""),
}
_EXCEL_ERROR = re.compile(r"#(N/A|Н/Д|[^\sa-z]+[!?])")
_STARTS_AS_NUMBER = re.compile(r"\W*\d|[NS] ?\d.*[EW]$").match
_PART_END = re.compile(r"""([.,]0*)?[°º'′’"″”]*$""")  # a spreadsheet may write 113 as 113.0
_TOTAL = re.compile(
    r"\W*((grand |sub)?totals?|sum|summe|σ|∑|count|mean|average|итого|всего|сумма|разом|сума)"
    r"(?!\w)",
    re.IGNORECASE,
)


class HeadedTable:
    """A table whose headings are known.

    `top` is the row of headings as it stands, and `cells` has a heading for every column.
    """

    def __init__(
        self, sheet: Worksheet, top: Row, cells: list[str], headings: Headings, body: list[Row]
    ) -> None:
        self.sheet, self.top, self._cells, self._body = sheet, top, cells, body
        self.shape, self.columns, self._headings = headings.shape, dict(headings.columns), headings
        self.name = f"{sheet.file}, sheet {sheet.title}" if sheet.title else sheet.file
        self.is_one_of_several = False
        self._numbers = NumberReader()

    def as_shape(self, shape: str) -> "HeadedTable":
        """The same cells, with the headings read as those of another shape of table."""
        table = HeadedTable(
            self.sheet, self.top, self._cells, match(shape, self._cells), self._body
        )
        table.is_one_of_several = self.is_one_of_several
        return table

    def error(self, row: Row, cause: str) -> MisclosureError:
        return MisclosureError(f"{self.sheet.place(row)}: {cause}.")

    def place(self, row: Row) -> str:
        """Where a row is, as a report says it."""
        if self.is_one_of_several:
            return self.sheet.place(row)
        return f"row {row.number}" if self.sheet.title else f"line {row.number}"

    def account(self) -> str:
        return f"Headings of {self.name}, {account(self._cells, self._headings)}."

    def has_unknown_columns(self) -> bool:
        named = [cell for cell in self._cells if cell not in ("", SKIPPED)]
        return len(named) > len(self._headings.columns)

    def use(self, fields: list[str], origin: Origin) -> None:
        """Check the headings of the fields that will be read, and tell of the other columns."""
        self.columns = {field: self.columns[field] for field in fields if field in self.columns}
        used = [column.heading for column in self.columns.values()]
        for first, second in self._headings.repeated:
            if first in used:
                cause = f"the columns {first!r} and {second!r} mean the same. Keep one"
                raise self.error(self.top, cause)
        for field, column in self.columns.items():
            if column.unit not in (units := quantity(field)[1]):
                advice = " or ".join(f"_{unit}" for unit in units if unit)
                advice = f"End it with {advice}" if advice else "It takes none"
                cause = f"the unit of the column {column.heading!r} is not clear. {advice}"
                raise self.error(self.top, cause)
        if loose := [
            f"{c.heading!r} as {spoken(f)}" for f, c in self.columns.items() if c.is_loose
        ]:
            origin.notes.append(f"In {self.name}, the column {', '.join(loose)} was read.")
        self._tell_of_the_rest(origin)

    def _tell_of_the_rest(self, origin: Origin) -> None:
        taken = {c.position + k for c in self.columns.values() for k in range(c.width)}
        words = []
        for position in range(max(len(row.cells) for row in [self.top, *self._body])):
            heading = self._cells[position] if position < len(self._cells) else ""
            if position in taken or heading == SKIPPED:
                continue
            is_counter = "".join(words_and_unit(heading)[0]) in WORDS["counter"]
            cells = (row.cell(position) for row in self._body if row.cells != self.top.cells)
            if any(_is_quantity(cell) and not (is_counter and cell.isdecimal()) for cell in cells):
                which = f"the column {heading!r}{doubt(heading, self._headings)}"
                which = which if heading else f"column {position + 1}, which has no heading,"
                origin.warn(f"{self.name}: {which} holds numbers and was not used.")
            elif heading:
                words.append(heading)
        if words:
            origin.notes.append(f"Columns of {self.name} not used: {', '.join(words)}.")
        for number, position in self.sheet.unsaved:
            if position in taken and number > self.top.number:
                origin.warn(
                    f"{self.sheet.place(Row(number, []))}: the formula under "
                    f"{self._cells[position]!r} has no stored value, and counts as empty. Open "
                    "the workbook in a spreadsheet program and save it."
                )

    def rows(self, names: list[str], values: list[str], origin: Origin) -> list[Row]:
        """The rows of data. Totals and remarks are left out aloud; a doubtful row stays in, to be
        refused when it is read."""
        if len(self._body) > MOST_OBSERVATIONS:
            raise self.error(self._body[-1], f"over the limit of {MOST_OBSERVATIONS:,} rows")
        name_at, value_at = (
            [self.columns[field].position for field in fields if field in self.columns]
            for fields in (names, values)
        )
        rows, doubtful, known = [], set(), set()
        width = len(self._cells)
        for row in self._body:
            if row.cells == self.top.cells:
                continue  # headings repeated on each page
            if len(row.cells) != width:
                self._check_width(row)
            cells = row.cells + [""] * (width - len(row.cells))
            own = [cells[j] for j in name_at]
            has_value = any(_STARTS_AS_NUMBER(cells[j]) for j in value_at)
            if has_value and all(own) and not self._is_marked(cells[0]):
                known.update(own)
            else:
                doubtful.add(row.number)
                known.update(
                    name for name in own[1:] if has_value and name and not _TOTAL.match(name)
                )
            rows.append(row)
        kept: list[Row] = []
        for row in rows:
            if row.number in doubtful and self._is_remark(row, name_at, known, kept):
                origin.warn(f"{self.sheet.place(row)}: taken for a remark or a total, left out.")
            else:
                kept.append(row)
        if not kept:
            raise self.error(self.top, "there is no data under these headings")
        return kept

    def text(self, row: Row, field: str) -> str:
        """The cell, or "" if it is empty or the table has no such column."""
        column = self.columns.get(field)
        if not column:
            return ""
        if column.width == 1:
            return row.cell(column.position)
        parts = [row.cell(column.position + k) for k in range(column.width)]
        if not any(parts[1:]):
            return parts[0]
        signed = zip(parts, "°′″", strict=False)
        return "".join(_PART_END.sub("", part) + sign for part, sign in signed)

    def point(self, row: Row, field: str) -> str:
        cell = self._filled(row, field)
        if isinstance(cell, DateCell):
            raise self.error(
                row, f"Excel made a point's name the date {cell}. Format it as text and retype it"
            )
        name = " ".join(cell.split())
        if name[0] == "#" and _EXCEL_ERROR.fullmatch(name):
            raise self.error(row, f"Excel's error {name} stands where a name should")
        if not name.isprintable() and re.search(r"[\0-\x1f\x7f-\x9f]", name):
            raise self.error(row, f"the name {name!r} holds a control character")
        return name

    def value(self, row: Row, field: str, *, positive: bool = False) -> float:
        """A length in metres, an angle in radians, a covariance in m², or a plain number."""
        cell, (_, heading, unit, *_) = self._filled(row, field), self.columns[field]
        kind = quantity(field)[0]
        try:
            if (field, unit) in _OFTEN_THOUSANDS:
                refuse_thousands(cell)
            if field.endswith("azimuth"):
                value = self._numbers.bearing(cell, unit)
            elif kind in ("angle", "angular_error"):
                value = self._numbers.angle(cell, unit)
            elif kind in ("", "area"):
                value = self._numbers.number(cell) * AREA_UNITS.get(unit, 1)
            else:
                value = self._numbers.length(cell, unit or "m")
        except BadValue as cause:
            raise self.error(row, f"{heading} {cell[:40]!r} {cause}") from None
        if positive and not value > 1e-15:
            raise self.error(row, f"{heading} is {cell}, and must be above zero")
        return value

    def value_or_none(self, row: Row, field: str) -> float | None:
        """None where the cell holds no number."""
        return self.value(row, field) if _is_quantity(self.text(row, field)) else None

    def sizes(self, field: str) -> dict[int, float]:
        """The numbers of a column by row, for a look at it before it is read."""
        found = {}
        for row in self._body[:_SAMPLE]:
            with suppress(MisclosureError):
                if (value := self.value_or_none(row, field)) is not None:
                    found[row.number] = value
        return found

    def _filled(self, row: Row, field: str) -> str:
        if cell := self.text(row, field):
            return cell
        if len(row.cells) == 1 and len(re.split("[;,\t]", row.cells[0])) > 2:
            raise self.error(row, "the cells are not separated as the headings are")
        raise self.error(row, f"the cell under {self.columns[field].heading!r} is empty")

    def _check_width(self, row: Row) -> None:
        """In a text file, a separator too many or too few would move values to other columns."""
        width, separator = len(self._cells), self.sheet.separator
        suspect = row.cells if separator == " " else row.cells[width:] if separator else []
        if any(map(looks_numeric, suspect)) and not self._is_marked(row.cells[0]):
            cause = f"there are {len(row.cells)} cells for {width} headings"
            if separator == ",":
                cause += ". Decimal commas need semicolons between the cells"
            raise self.error(row, cause)

    @staticmethod
    def _is_marked(first_cell: str) -> bool:
        return first_cell.startswith("#") or bool(_TOTAL.match(first_cell))

    def _is_remark(self, row: Row, name_at: list[int], known: set[str], above: list[Row]) -> bool:
        own = [row.cell(j) for j in name_at]
        if row.cells[0].startswith("#"):
            return row.cells[0] not in known and not _EXCEL_ERROR.fullmatch(row.cells[0])
        if any(map(_TOTAL.match, row.cells)) and not (len(own) > 1 and all(own)):
            return not known.intersection(own)
        if not any(map(looks_numeric, row.cells)) and recognise(row.cells):
            raise self.error(row, "a second table starts here. Give it a sheet or file of its own")
        if not any(map(looks_numeric, row.cells)):
            run_together = re.split("[;,\t]| {2,}", row.cells[0])
            is_data = len(run_together) > 2 and any(map(looks_numeric, run_together))
            # In a list of points, a new point may stand alone on its row.
            is_point = self.shape == "points" and own[0] and len(own[0].split()) < 3
            return not (is_data or is_point or known.intersection(own))
        return not any(own) and self._is_sum(row, above)

    def _is_sum(self, row: Row, above: list[Row]) -> bool:
        """True if a row without names adds up a column above it."""
        sums = [
            self._adds_up(row, above, field)
            for field in ("dh", "length", "stations", "distance", "backsight", "foresight")
            if self.text(row, field) and len(above) > 1
        ]
        # A level book has real rows without names too, so one chance agreement is not enough.
        needed = 2 if self.shape == "level_book" else 1
        return sums.count(True) >= needed

    def _adds_up(self, row: Row, above: list[Row], field: str) -> bool:
        total = sum(self.value(r, field) for r in above if self.text(r, field))
        return abs(self.value(row, field) - total) <= 1e-6 + 1e-3 * abs(total)


def _is_quantity(cell: str) -> bool:
    """True for a number, with or without a unit."""
    return bool(cell) and looks_numeric(re.sub(r"(?<=\d) ?(mm|cm|km|m|gon|°|″|\")$", "", cell))

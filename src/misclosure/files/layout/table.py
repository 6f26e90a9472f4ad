"""A sheet with known headings: its rows of data, and its cells as names and quantities."""

import re
from contextlib import suppress
from copy import copy
from functools import cached_property

from misclosure.errors import MisclosureError
from misclosure.files.layout.headings import (
    HeadedColumn,
    Headings,
    match,
    recognise,
)
from misclosure.files.layout.vocabulary import DATA, WORDS, quantity, words_and_unit
from misclosure.files.origin import MOST_OBSERVATIONS, Origin
from misclosure.files.preview import SKIPPED
from misclosure.tables.quantities import (
    AREA_UNITS,
    BadValue,
    NumberReader,
    looks_numeric,
    may_be_thousands,
)
from misclosure.tables.worksheet import DateCell, Row, Worksheet

_SAMPLE = 1000  # rows
_PLAUSIBLE = DATA["plausible"]
_OFTEN_THOUSANDS = {
    ("length", "m"),
    ("dh", "mm"),
    ("distance", "mm"),
    ("slope", "mm"),
    ("stations", ""),
}
_DITTOS = {
    '"',
    "″",
    "”",
    "“",
    "„",
    "〃",
    "''",
    ",,",
    "do.",
    "ditto",
    "Ditto",
    '-"-',
    "-//-",
    "—//—",
}
_DASHES = {"-", "--", "---", "–", "—", "−"}
_SIGNS = _DITTOS | _DASHES
_QUADRANTS = {
    "1": "NE",
    "2": "SE",
    "3": "SW",
    "4": "NW",
    "I": "NE",
    "II": "SE",
    "III": "SW",
    "IV": "NW",
}
_NOT_A_LETTER = r"[\W_]"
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
        self.sheet, self.top, self.cells, self.body = sheet, top, cells, _written_out(body, top)
        self.shape, self.columns, self.headings = headings.shape, dict(headings.columns), headings
        self.key = sheet.file  # its name in --columns
        self.unit = ""  # of lengths that name none
        self.has_own_headings = True
        self.as_typed = self  # the table that this one was rewritten from
        self.rewritten_fields: dict[str, HeadedColumn] = {}
        self.ignored: set[int] = set()  # positions of columns whose headings are not to be trusted
        self.implausible: dict[str, Row] = {}
        self.name = f"{sheet.file}, sheet {sheet.title}" if sheet.title else sheet.file
        self.is_one_of_several = False
        self._numbers = NumberReader()

    def as_shape(self, shape: str) -> "HeadedTable":
        """The same cells, with the headings read as those of another shape of table."""
        table = copy(self)
        trusted = ["" if at in self.ignored else cell for at, cell in enumerate(self.cells)]
        table.headings = match(shape, trusted)
        table.shape, table.columns = shape, dict(table.headings.columns)
        return table

    def rewritten(
        self, fields: list[str], added: list[str], rows: list[tuple[Row, list[str]]]
    ) -> "HeadedTable":
        """The table in a plainer shape: without the columns of `fields`, and with `added` ones.

        Each of the `rows` is one of this table, and its cells for the added columns.
        """
        table, width = copy(self), self.width
        table.rewritten_fields = {field: self.columns[field] for field in fields}
        table.cells = self.cells + [""] * (width - len(self.cells)) + added
        for column in table.rewritten_fields.values():
            for position in range(column.position, column.position + column.width):
                table.cells[position] = SKIPPED
        table.body = [
            Row(row.number, row.cells + [""] * (width - len(row.cells)) + more)
            for row, more in rows
        ]
        table.headings = recognise(table.cells) or match("sights", table.cells)
        table.shape, table.columns = table.headings.shape, dict(table.headings.columns)
        return table

    @property
    def width(self) -> int:
        """The number of columns, with or without a heading."""
        return max(len(self.cells), max((len(row.cells) for row in self.body), default=0))

    def doubt(self, origin: Origin, cause: str) -> None:
        """Warn that this table may have been misread."""
        origin.doubt(f"{self.name}: {cause}.", self.key)

    def error(self, row: Row, cause: str) -> MisclosureError:
        return MisclosureError(f"{self.sheet.place(row)}: {cause}.")

    def place(self, row: Row) -> str:
        """Where a row is, as a report says it."""
        if self.is_one_of_several:
            return self.sheet.place(row)
        return f"row {row.number}" if self.sheet.title else f"line {row.number}"

    def has_unknown_columns(self) -> bool:
        named = [cell for cell in self.cells if cell not in ("", SKIPPED)]
        return len(named) > len(self.headings.columns)

    def rows(self, names: list[str], values: list[str], origin: Origin) -> list[Row]:
        """The rows of data. Totals and remarks are left out aloud; a doubtful row stays in, to be
        refused when it is read."""
        if len(self.body) > MOST_OBSERVATIONS:
            raise self.error(self.body[-1], f"over the limit of {MOST_OBSERVATIONS:,} rows")
        name_at, value_at = (
            [self.columns[field].position for field in fields if field in self.columns]
            for fields in (names, values)
        )
        rows, doubtful, known = [], set(), set()
        width, has_switches = len(self.cells), self.columns.keys() & {"ignore", "use"}
        for row in self.body:
            if row.cells == self.top.cells:
                continue  # headings repeated on each page
            if len(row.cells) != width:
                self._check_width(row)
            cells = row.cells + [""] * (width - len(row.cells))
            if has_switches and self._is_switched_off(row, origin):
                continue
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
        if column.half is not None:
            return self._half(row, column)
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
            if not unit and "unit" in self.columns:
                unit = self._unit_of_row(row, field)
            if (field, unit) in _OFTEN_THOUSANDS and self._is_in_doubt(cell, field):
                raise BadValue("may be in thousands. Write it with no thousands separator")
            if field.endswith("azimuth"):
                value = self._numbers.bearing(self._with_quadrant(row, cell), unit)
            elif kind in ("angle", "angular_error"):
                value = self._numbers.angle(cell, unit)
            elif kind in ("", "area"):
                value = self._numbers.number(cell) * AREA_UNITS.get(unit, 1)
            else:
                value = self._numbers.length(cell, unit or self.unit or "m")
        except BadValue as cause:
            raise self.error(row, f"{heading} {cell[:40]!r} {cause}") from None
        if positive and not value > 1e-15:
            raise self.error(row, f"{heading} is {cell}, and must be above zero")
        if (limits := _PLAUSIBLE.get(field)) and value and not limits[0] <= abs(value) <= limits[1]:
            self.implausible.setdefault(field, row)
        return value

    def value_or_none(self, row: Row, field: str) -> float | None:
        """None where the cell holds no number."""
        return self.value(row, field) if is_quantity(self.text(row, field)) else None

    def sizes(self, field: str) -> dict[int, float]:
        """The numbers of a column by row, for a look at it before it is read."""
        found = {}
        trial = copy(self)  # a look leaves no trace
        trial._numbers, trial.implausible = NumberReader(), {}
        for row in self.body[:_SAMPLE]:
            with suppress(MisclosureError):
                if (value := trial.value_or_none(row, field)) is not None:
                    found[row.number] = value
        return found

    def _half(self, row: Row, column: HeadedColumn) -> str:
        halves = row.cell(column.position).split("/")
        if halves == [""]:
            return ""
        if len(halves) != 2:
            raise self.error(
                row, f"the cell under {column.heading!r} needs two values, as in 1.6/2"
            )
        return halves[column.half or 0].strip()

    def _unit_of_row(self, row: Row, field: str) -> str:
        """The unit that the row names, if this field can be in it."""
        if not (word := self.text(row, "unit")):
            return ""
        if not (unit := words_and_unit(f"unit {word}")[1]):
            raise self.error(row, f"the unit {word!r} is not known. Write one such as m, ft or gon")
        return unit if unit in quantity(field)[1] else ""

    def _with_quadrant(self, row: Row, bearing: str) -> str:
        if not (quadrant := self.text(row, "quadrant")):
            return bearing
        return f"{_QUADRANTS.get(quadrant.upper(), re.sub(_NOT_A_LETTER, '', quadrant))} {bearing}"

    def _is_in_doubt(self, cell: str, field: str) -> bool:
        """1.200 may be twelve hundred, unless a column in metres has decimals after that mark."""
        if not may_be_thousands(cell):
            return False
        return field == "stations" or cell[-4] not in self._decimal_marks

    @cached_property
    def _decimal_marks(self) -> set[str]:
        marks: set[str] = set()
        for field, column in self.columns.items():
            if quantity(field)[0] == "length" and (field, column.unit) not in _OFTEN_THOUSANDS:
                for row in self.body[:_SAMPLE]:
                    marks.update(re.findall(r"\d([.,])\d+$", row.cell(column.position)))
        return marks

    def _is_switched_off(self, row: Row, origin: Origin) -> bool:
        for field, off, on in (("ignore", "yes", "no"), ("use", "no", "yes")):
            if field not in self.columns:
                continue
            word, heading = self.text(row, field).lower(), self.columns[field].heading
            if word in WORDS[off]:
                origin.notes.append(f"{self.sheet.place(row)} is left out, as {heading!r} says.")
                return True
            if word not in WORDS[on] and (word or field == "use"):
                self.doubt(
                    origin, f"rows with {word!r} under {heading!r} are used. Write yes or no"
                )
        return False

    def _filled(self, row: Row, field: str) -> str:
        if cell := self.text(row, field):
            return cell
        if len(row.cells) == 1 and len(re.split("[;,\t]", row.cells[0])) > 2:
            raise self.error(row, "the cells are not separated as the headings are")
        raise self.error(row, f"the cell under {self.columns[field].heading!r} is empty")

    def _check_width(self, row: Row) -> None:
        """In a text file, a separator too many or too few would move values to other columns."""
        width, separator = len(self.cells), self.sheet.separator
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
            # A new point in a list, or the first backsight of a traverse, stands alone on its row.
            is_name = re.search(r"\w", own[0]) and len(own[0].split()) < 3
            is_point = self.shape in ("points", "traverse") and is_name
            return not (is_data or is_point or known.intersection(own))
        return not any(own) and self._is_sum(row, above)

    def _is_sum(self, row: Row, above: list[Row]) -> bool:
        """True if a row without names adds up a column above it."""
        sums = [
            self._adds_up(row, above, field)
            for field in ("dh", "length", "stations", "distance", "backsight", "foresight")
            if self.text(row, field) and sum(1 for each in above if self.text(each, field)) > 1
        ]
        # A level book has real rows without names too, so one chance agreement is not enough.
        needed = 2 if self.shape == "level_book" else 1
        return sums.count(True) >= needed

    def _adds_up(self, row: Row, above: list[Row], field: str) -> bool:
        total = sum(self.value(r, field) for r in above if self.text(r, field))
        return abs(self.value(row, field) - total) <= 1e-6 + 1e-3 * abs(total)


def _written_out(body: list[Row], top: Row) -> list[Row]:
    """The rows with each ditto mark replaced by what it repeats, and each dash by nothing."""
    rows: list[Row] = []
    for row in body:
        if not _SIGNS.isdisjoint(row.cells) and row.cells != top.cells:
            cells = ["" if cell in _DASHES else cell for cell in row.cells]
            for position, cell in enumerate(cells):
                if cell in _DITTOS:
                    above = (earlier.cell(position) for earlier in reversed(rows))
                    cells[position] = next(filter(None, above), cell)
            row = Row(row.number, cells)
        if any(row.cells):
            rows.append(row)
    return rows


def is_quantity(cell: str) -> bool:
    """True for a number, with or without a unit."""
    return bool(cell) and looks_numeric(
        re.sub(r"(?<=\d) ?(mm|cm|km|m|ft|mi|gon|°|″|\")$", "", cell)
    )

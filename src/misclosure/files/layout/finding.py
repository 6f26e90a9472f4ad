"""Where on a sheet a table begins: its headings may follow titles, take two rows, or be missing."""

from collections.abc import Iterator
from itertools import zip_longest

from misclosure.errors import MisclosureError
from misclosure.files.layout.headings import Headings, recognise
from misclosure.files.layout.table import HeadedTable
from misclosure.files.layout.vocabulary import DATA, LOOSE, meanings, quantity, words_and_unit
from misclosure.tables.quantities import UNITS, looks_numeric
from misclosure.tables.worksheet import Row, Worksheet

_MOST_TITLE_ROWS = 100
_AROUND_UNIT = "()[] -–—"


def find_table(sheet: Worksheet) -> HeadedTable | None:
    """The table below the headings that explain most columns, of those above the first data."""
    found = [(_score(headings), -start, top, headings) for start, top, headings in _tops(sheet)]
    if not found:
        return None
    _, start, top, headings = max(found, key=lambda candidate: candidate[:2])
    return _table(sheet, top, headings, sheet.rows[-start:])


def with_columns(sheet: Worksheet, cells: list[str], headings: Headings) -> HeadedTable:
    """The table from the first row with a number, under headings that the user gave."""
    start = next((k for k, row in enumerate(sheet.rows) if _has_number(row)), 0)
    if headings.shape == "traverse" and start:
        before = sheet.rows[start - 1]
        filled = [cell for c in headings.columns.values() if (cell := before.cell(c.position))]
        if len(" ".join(filled).split()) == 1:  # the name of the first backsight
            start -= 1
    table = _table(sheet, Row(sheet.rows[start].number, cells), headings, sheet.rows[start:])
    table.has_own_headings = False
    return table


def _tops(sheet: Worksheet) -> Iterator[tuple[int, Row, Headings]]:
    """Each possible row of headings, with the index of the row after it."""
    is_found = False
    for k, row in enumerate(sheet.rows[:_MOST_TITLE_ROWS]):
        if is_found and _has_number(row):
            return
        tops = [(k + 1, row)]
        below = sheet.rows[k + 1] if k + 1 < len(sheet.rows) else None
        if below and len(row.cells) > 1 and not _has_number(below):
            both = (k + 2, Row(row.number, _joined(sheet, row, below)))
            tops = [both] if all(map(_is_unit, below.cells)) else [*tops, both]
        for start, top in tops:
            if headings := recognise(top.cells):
                is_found = True
                yield start, top, headings


def _has_number(row: Row) -> bool:
    return any(map(looks_numeric, row.cells))


def _is_unit(cell: str) -> bool:
    return cell.strip(_AROUND_UNIT).lower() in ("", *UNITS)


def _score(headings: Headings) -> tuple[int, int, int]:
    columns = headings.columns.values()
    return (
        sum(column.width for column in columns),
        sum(bool(column.unit) for column in columns),
        -sum(column.is_loose for column in columns),
    )


def _joined(sheet: Worksheet, upper: Row, lower: Row) -> list[str]:
    """Two rows as one. A heading merged over several columns is stored in the first alone."""
    cells, last = [], ""
    for above, below in zip_longest(upper.cells, lower.cells, fillvalue=""):
        last, unit = above or last, UNITS.get(below.strip(_AROUND_UNIT).lower())
        own = words_and_unit(above)[1]
        if not below.strip(_AROUND_UNIT) or (own and own == unit):
            cells.append(above)
        elif own and unit and own != "dms":
            raise MisclosureError(
                f"{sheet.place(lower)}: the column {above!r} cannot also be in {unit}."
            )
        elif above or not (unit or _is_phrase(below) and not _is_phrase(f"{last} {below}")):
            cells.append(f"{last} {below}".strip() if above or len(below) > 1 else below)
        else:
            cells.append(below)
    return cells


def _is_phrase(heading: str) -> bool:
    words = words_and_unit(heading)[0]
    return any(m.rank < LOOSE for shape in DATA["fields"] for m in meanings(shape, words))


def _table(sheet: Worksheet, top: Row, headings: Headings, body: list[Row]) -> HeadedTable:
    """A heading merged over degrees, minutes and seconds leaves two columns with none."""
    cells = list(top.cells)
    for field, (position, _, unit, *_) in headings.columns.items():
        is_in_degrees = quantity(field)[0] == "angle" and unit in ("", "deg", "dms")
        if is_in_degrees and not any(cells[position + 1 : position + 3]):
            parts = ([row.cell(position + k) for k in range(3)] for row in body[:_MOST_TITLE_ROWS])
            if any(all(map(_is_whole, part[:2])) and part[2] for part in parts):
                cells[position + 1 : position + 3] = "′", "″"
    return HeadedTable(sheet, top, cells, recognise(cells) or headings, body)


def _is_whole(cell: str) -> bool:
    return cell.strip("+-−°º'′’").isdecimal()

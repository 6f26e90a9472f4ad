"""Guesses for a preview. They are shown to the reader, and never used unless confirmed."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from statistics import median

from misclosure.files.layout.headings import nearest
from misclosure.files.layout.vocabulary import quantity
from misclosure.files.preview import SKIPPED, Preview
from misclosure.tables.quantities import BadValue, NumberReader, looks_numeric
from misclosure.tables.worksheet import Row, Worksheet

_ROWS_SHOWN, _ROWS_SEEN, _MOST_COLUMNS = 4, 50, 40


def table_key(sheet: Worksheet, is_only_sheet: bool) -> str:
    """The name by which --columns and --skip know a sheet."""
    return sheet.file if is_only_sheet else f"{sheet.file}:{sheet.title}"


def make_preview(
    key: str, sheet: Worksheet, body: Sequence[Row], meanings: list[str], headings: list[str]
) -> Preview:
    """`body` are the rows of data, and `headings` the table's own, if it has any."""
    width = min(len(meanings), _MOST_COLUMNS)
    first = body[0].number if body else 0
    above = [row for row in sheet.rows[:200] if row.number < first]
    # With --columns, the data begins at the first row with a number.
    skip = first - 1 if any(looks_numeric(cell) for row in above for cell in row.cells) else 0
    rows = [[row.cell(position) for position in range(width)] for row in body[:_ROWS_SHOWN]]
    padded = (headings + [""] * width)[:width] if headings else []
    return Preview(key, meanings[:width], padded, rows, skip)


def with_unit(field: str, unit: str, cells: Sequence[str]) -> str:
    """A heading for a field. Where it needs a unit and has none, the size of the values guesses."""
    kind, units = quantity(field)
    sizes = [abs(number) for number in _numbers(cells[:_ROWS_SEEN])]
    if unit not in units or (kind == "angle" and not unit):
        typical = median(sizes) if sizes else 1
        if kind == "line":
            unit = "km" if typical < 30 else "m"
        elif kind == "error":
            unit = "m" if typical < 0.1 else "mm"
        elif kind == "angular_error":
            unit = "arcsec"
        elif kind == "angle" and any(sizes):
            unit = "gon" if max(sizes) > 360 else "deg"
        else:
            unit = ""
    return f"{field}_{unit}".replace("²", "2") if unit else field


def guess_preview(key: str, sheet: Worksheet, is_points: bool) -> Preview:
    """The preview of a sheet whose headings are missing, or do not make a table."""
    top = sheet.rows[: 2 * _ROWS_SEEN]
    numbered = [row for row in top if any(map(looks_numeric, row.cells))] or top
    width = Counter(len(row.cells) for row in numbered).most_common(1)[0][0]
    start = next(row for row in numbered if len(row.cells) >= width)
    body = top[top.index(start) :]
    width = max(len(row.cells) for row in body[:_ROWS_SEEN])
    above = top[top.index(start) - 1].cells if top.index(start) else []
    headings = above if len(above) > 1 and not any(map(looks_numeric, above)) else []
    columns = [[row.cell(at) for row in body if row.cell(at)] for at in range(width)]

    fields = _by_values(columns, is_points)
    units = [""] * width
    for field, column in nearest(headings).columns.items() if headings else ():
        if column.position < width:
            fields = [SKIPPED if other == field else other for other in fields]
            fields[column.position], units[column.position] = field, column.unit
    meanings = [with_unit(*column) for column in zip(fields, units, columns, strict=True)]
    preview = make_preview(key, sheet, body, meanings, headings)
    return preview._replace(is_points=is_points, is_guess=True)


def _numbers(cells: Sequence[str]) -> list[float]:
    numbers = []
    for cell in filter(None, cells):
        with suppress(BadValue):
            numbers.append(NumberReader().number(cell))
    return numbers


def _by_values(columns: list[list[str]], is_points: bool) -> list[str]:
    """The usual order of columns, for so many names, angles and numbers."""
    names: list[int] = []
    angles: list[int] = []
    numbers: list[int] = []
    for position, cells in enumerate(columns):
        is_numeric = 2 * sum(map(looks_numeric, cells)) > len(cells)
        if is_numeric and len(_numbers(cells)) < len(cells) / 2:
            angles.append(position)
        elif is_numeric and (numbers or angles or not all(map(str.isdecimal, cells))):
            numbers.append(position)
        elif cells and not (angles or numbers):
            names.append(position)
    row_numbers = [str(number) for number in range(1, len(columns[0]) + 1)]
    if len(names) > 2 and columns[0] == row_numbers:
        del names[0]
    if is_points:
        numbers, names = names[1:] + numbers, names[:1]
        for_names, for_angles = ["point"], []
        for_numbers = ["z"] if len(numbers) == 1 else ["north", "east", "z"]
    else:
        for_names = {1: ["station"], 2: ["from", "to"]}.get(len(names), ["from", "back", "to"])
        for_angles = ["direction" if len(names) == 2 else "angle", "zenith"]
        rises = _numbers(columns[numbers[0]]) if numbers else []
        is_levelling = not angles and (len(numbers) > 1 or min(rises, default=0) < 0)
        for_numbers = ["dh", "length"] if is_levelling else ["distance"]
    guessed: dict[int, str] = {}
    for positions, fields in ((names, for_names), (angles, for_angles), (numbers, for_numbers)):
        guessed.update(zip(positions, fields, strict=False))
    return [guessed.get(position, SKIPPED) for position in range(len(columns))]

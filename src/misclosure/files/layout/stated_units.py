"""Units that a table states outside its headings: in a title row, or in a column of units."""

import re
from collections.abc import Sequence

from misclosure.files.layout.table import HeadedTable
from misclosure.files.layout.vocabulary import meanings, quantity, with_us_feet, words_and_unit
from misclosure.files.origin import Origin
from misclosure.tables.quantities import UNITS

FEET = ("ft", "usft")
_BEFORE_A_UNIT = {"in", "unit", "units", "einheit", "в", "у"}
_MOST_TITLE_ROWS = 100


def settle_units(tables: Sequence[HeadedTable], unit: str | None, origin: Origin) -> None:
    """Give each table the unit of its lengths, and the network that of --fix and the report."""
    origin.unit = unit or "m"
    for table in tables:
        for title in _titles(table):
            _read_title(table, title, origin)
        stated = _feet_in_column(table) or _feet_in_title(table)
        if stated and not unit and origin.unit == "m":
            origin.unit, where = stated
            table.doubt(
                origin,
                f"{where} says that lengths are in feet. So --fix, other tables and the report "
                f"are in feet too. Confirm that with --unit {origin.unit}, or give --unit m",
            )
    for table in tables:
        stated = _feet_in_title(table)
        table.unit = stated[0] if stated and origin.unit not in FEET else origin.unit
    if not unit and origin.unit == "m":
        _doubt_mixed_units(tables, origin)


def _titles(table: HeadedTable) -> list[str]:
    above = [row for row in table.sheet.rows[:_MOST_TITLE_ROWS] if row.number < table.top.number]
    if not table.has_own_headings and above and len(above[-1].cells) == len(table.cells):
        above.pop()  # the headings that --columns replaces
    return [" ".join(filter(None, row.cells)) for row in above]


def _named_units(title: str) -> list[tuple[tuple[str, ...], str]]:
    """Each unit that a title names, with the words that lead up to it. "475 m" names none."""
    named = []
    for clause in re.split(r"[,;]|\band\b", title):
        text = re.sub(r"[(\[]", " in ", with_us_feet(clause.lower()))
        words = tuple(re.findall(r"[^\W_]+", text))
        for at, word in enumerate(words):
            before = words[at - 1] if at else ""
            is_feet = word in ("feet", *FEET) and not before.isdecimal()
            if word in UNITS and (before in _BEFORE_A_UNIT or is_feet):
                named.append((words[: max(at - 1, 0)], UNITS[word]))
    return named


def _feet_in_title(table: HeadedTable) -> tuple[str, str] | None:
    for title in _titles(table):
        units = {unit for _, unit in _named_units(title)}
        if "m" not in units and (feet := units.intersection(FEET)):
            return max(feet), f"the title {title[:80]!r}"
    return None


def _feet_in_column(table: HeadedTable) -> tuple[str, str] | None:
    if "unit" not in table.columns:
        return None
    units = {words_and_unit(f"unit {table.text(row, 'unit')}")[1] for row in table.body}
    if "m" not in units and (feet := units.intersection(FEET)):
        return max(feet), f"the column {table.columns['unit'].heading!r}"
    return None


def _read_title(table: HeadedTable, title: str, origin: Origin) -> None:
    """A unit goes to the column that the title names. If it names none, we ask."""
    for words, unit in _named_units(title):
        bare = {
            field: column
            for field, column in table.columns.items()
            if not column.unit and unit in quantity(field)[1]
        }
        if not bare or (unit in FEET and _feet_in_title(table)):
            continue
        named = [each.field for each in meanings(table.shape, words) if each.field in table.columns]
        if all(quantity(field)[0] == "angle" for field in bare):
            named = list(bare)
        if named:
            for field in bare.keys() & named:
                table.columns[field] = bare[field]._replace(unit=unit)
                origin.notes.append(
                    f"The column {bare[field].heading!r} is in {unit}, as the title says."
                )
        elif unit != "m":
            headings = ", ".join(repr(column.heading) for column in bare.values())
            table.doubt(
                origin,
                f"the title {title[:80]!r} names the unit {unit}, but not its column. It was not "
                f"applied to {headings}. If it belongs there, end the heading with _{unit}",
            )


def _doubt_mixed_units(tables: Sequence[HeadedTable], origin: Origin) -> None:
    """Beside a column in feet, a height with no unit is unlikely to be in metres."""
    lengths = [
        (table, column)
        for table in tables
        for field, column in table.columns.items()
        if quantity(field)[0] == "length"
    ]
    in_feet = [(table, column) for table, column in lengths if column.unit in FEET]
    if in_feet and ("--fix" in origin.options or any(not column.unit for _, column in lengths)):
        table, column = in_feet[0]
        table.doubt(
            origin,
            f"the column {column.heading!r} is in feet, but --fix and lengths with no unit are "
            f"read in metres. Give --unit {column.unit}, or confirm the metres with --unit m",
        )

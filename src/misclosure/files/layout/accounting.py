"""The rule that nothing in a table goes unexplained: no word, no column and no odd value."""

from collections.abc import Sequence
from itertools import pairwise

from misclosure.files.layout.guessing import make_preview, with_unit
from misclosure.files.layout.headings import doubt, spoken
from misclosure.files.layout.table import HeadedTable, is_quantity
from misclosure.files.layout.vocabulary import DATA, WORDS, quantity, words_and_unit
from misclosure.files.origin import Origin
from misclosure.files.preview import SKIPPED, Preview
from misclosure.tables.worksheet import Row


def use_columns(table: HeadedTable, fields: Sequence[str], origin: Origin) -> None:
    """Keep the fields that will be read, check their headings, and account for all the rest."""
    wanted = [*fields, *DATA["common_fields"]]
    table.columns = {field: table.columns[field] for field in wanted if field in table.columns}
    if "unit" in table.columns:
        words = (table.text(row, "unit") for row in table.body)
        if not any(words_and_unit(f"unit {word}")[1] for word in words):
            del table.columns["unit"]  # it is the number of an instrument, say
    used = [column.heading for column in table.columns.values()]
    table.implausible = {}
    for first, second in table.headings.repeated:
        if first in used:
            cause = f"the columns {first!r} and {second!r} mean the same. Keep one"
            raise table.error(table.top, cause)
    _account_for_words(table, origin)
    _account_for_other_columns(table, origin)
    for field, column in table.columns.items():
        kind, units = quantity(field)
        is_given = kind == "line" and not column.unit and "--unit" in origin.options
        if column.unit not in units and not is_given:
            advice = " or ".join(f"_{unit}" for unit in units[:3] if unit)
            advice = f"End it with {advice}" if advice else "It takes none"
            cause = f"the unit of the column {column.heading!r} is not clear. {advice}"
            raise table.error(table.top, cause)


def account_for_values(table: HeadedTable, origin: Origin) -> None:
    """Once the table is read: warn of each column with a value that is unlikely for its meaning."""
    for field, row in table.implausible.items():
        if column := table.columns.get(field):
            table.doubt(
                origin,
                f"{table.text(row, field)} under {column.heading!r} ({table.place(row)}) is an "
                f"unlikely {spoken(field)}. Check the value, and the column's meaning and unit",
            )


def doubt_running_total(
    table: HeadedTable, field: str, lengths: Sequence[float], origin: Origin
) -> None:
    """Warn if the lengths along a route grow as a distance from its start does."""
    if all(a < b for a, b in pairwise(lengths)) and lengths[-1] > 2 * lengths[0]:
        table.doubt(
            origin,
            f"the values under {table.columns[field].heading!r} only grow, as if counted from the "
            "start. They are read as the length of each part. If they are running totals, "
            "replace them by their differences",
        )


def preview_of(table: HeadedTable) -> Preview:
    """The table as it was typed, under the meanings with which it was read."""
    typed = table.as_typed
    meanings = [SKIPPED] * typed.width
    halves: dict[int, list[str]] = {}
    for field, column in (table.columns | table.rewritten_fields).items():
        if column.position >= len(meanings):
            continue  # added when the table was rewritten
        if column.half is not None:
            halves.setdefault(column.position, ["", ""])[column.half] = field
            field = "/".join(halves[column.position])
            meanings[column.position] = f"{field}_{column.unit}" if column.unit else field
        elif column.width > 1:
            parts = [f"{field}_deg", "min", "sec"][: column.width]
            meanings[column.position : column.position + column.width] = parts
        else:
            cells = [row.cell(column.position) for row in typed.body[:50]]
            is_by_row = "unit" in table.columns and not column.unit and "" in quantity(field)[1]
            meanings[column.position] = field if is_by_row else with_unit(field, column.unit, cells)
    headings = typed.cells if table.has_own_headings else []
    preview = make_preview(table.key, table.sheet, typed.body, meanings, headings)
    return preview._replace(is_points=table.shape == "points")


def _account_for_words(table: HeadedTable, origin: Origin) -> None:
    loose = []
    for field, column in (table.columns | table.rewritten_fields).items():
        if column.unknown:
            heading = " ".join(table.as_typed.cells[column.position :][: column.width])
            table.doubt(
                origin,
                f"the column {heading or column.heading!r} is read as {spoken(field)}, but its "
                f"{', '.join(map(repr, column.unknown))} is not understood and may change that",
            )
        elif column.is_loose:
            loose.append(f"{column.heading!r} as {spoken(field)}")
    if loose:
        origin.notes.append(f"In {table.name}, the column {', '.join(loose)} was read.")


def _account_for_other_columns(table: HeadedTable, origin: Origin) -> None:
    taken = {c.position + k for c in table.columns.values() for k in range(c.width)}
    harmless, typed_width = [], table.as_typed.width
    for position in range(table.width):
        heading = table.cells[position] if position < len(table.cells) else ""
        if position in taken or heading == SKIPPED:
            continue
        body = table.as_typed.body if position < typed_width else table.body
        cells = [row.cell(position) for row in body if row.cells != table.top.cells]
        if not any(cells) or _is_harmless(heading, cells):
            harmless.append(heading)
            continue
        which = f"column {position + 1}, which has no heading,"
        if heading:
            which = f"the column {heading!r}{doubt(heading, table.headings)}"
        content = (
            "numbers" if any(map(is_quantity, cells)) else f"text, such as {max(cells)[:30]!r},"
        )
        table.doubt(origin, f"{which} holds {content} and was not used")
    if named := list(filter(None, harmless)):
        origin.notes.append(f"Columns of {table.name} not used: {', '.join(named)}.")
    for number, position in table.sheet.unsaved:
        if position in taken and number > table.top.number:
            origin.warn(
                f"{table.sheet.place(Row(number, []))}: the formula under "
                f"{table.cells[position]!r} has no stored value, and counts as empty. Open "
                "the workbook in a spreadsheet program and save it."
            )


def _is_harmless(heading: str, cells: list[str]) -> bool:
    words, unit = words_and_unit(heading)
    if unit or not words:
        return False
    telling = set(words) - WORDS["plain"] - {"point"}
    if telling and telling <= WORDS["harmless_columns"]:
        return True
    is_counter = "".join(words) in WORDS["counter"] or set(words) <= WORDS["counter"]
    return is_counter and all(cell.isdecimal() or not is_quantity(cell) for cell in cells)

"""The course's exceptions, from adjustments.csv. The instructor writes it, and we only read."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from misclosure.course.store.names import joined
from misclosure.course.store.record import Record, first_sheets_named
from misclosure.errors import MisclosureError
from misclosure.storage import write_whole
from misclosure.tables.spreadsheet import read_sheets
from misclosure.tables.worksheet import Row, Worksheet
from misclosure.tables.writing import as_typed, csv_bytes

FILE = "adjustments.csv"
_COLUMNS = ["student_id", "sheet", "action", "amount", "reason"]
_AMOUNT = re.compile(r"(\d+(?:[.,]\d*)?|[.,]\d+) ?(%?)").fullmatch


class Action(Enum):
    """What a row does. The values are the words of the table."""

    SUBTRACT = "subtract"
    ADD = "add"
    SET = "set"
    EXCUSED = "excused"
    DROPPED = "dropped"


class MarkAdjustment(NamedTuple):
    """One row. `amount` is as it was typed, and `marks` is what that comes to on its sheet."""

    action: Action
    amount: str
    marks: float
    reason: str
    place: str

    def applied_to(self, total: float) -> float:
        """The total after this row. It is never below zero."""
        if self.action is Action.SET:
            return self.marks
        if self.action is Action.SUBTRACT:
            return max(total - self.marks, 0)
        return total + self.marks

    def sentence(self) -> str:
        """The row, as the student reads it."""
        marks = f"{self.marks:g}"
        if self.amount.endswith("%"):
            marks += f" ({self.amount} of the maximum)"
        what = {
            Action.SUBTRACT: f"Marks taken off: {marks}.",
            Action.ADD: f"Marks added: {marks}.",
            Action.SET: f"Your total was set to {marks}.",
            Action.EXCUSED: "You are excused from this sheet.",
            Action.DROPPED: "You are no longer in this course.",
        }[self.action]
        return f"{what} Reason: {self.reason}" if self.reason else what


# By sheet and student, in the order of the table.
Adjustments = dict[tuple[str, str], list[MarkAdjustment]]


def read_adjustments(folder: Path, records: Mapping[str, Record]) -> Adjustments:
    """Every row of the CSV file, and of an Excel file beside it. A doubtful row is an error."""
    csv, excel = folder / FILE, (folder / FILE).with_suffix(".xlsx")
    if not csv.exists() and not excel.exists():
        write_whole(csv, csv_bytes([_COLUMNS]))
    adjustments: Adjustments = {}
    in_excel: Counter[tuple[object, ...]] = Counter()
    for path in filter(Path.exists, (excel, csv)):
        for place, cells in _rows(path):
            for key, adjustment in _understood(cells, place, records):
                # A table that was saved in both forms has its rows twice.
                same = key, adjustment.action, adjustment.marks
                if path == csv and in_excel[same]:
                    in_excel[same] -= 1
                    continue
                if path == excel:
                    in_excel[same] += 1
                adjustments.setdefault(key, []).append(adjustment)
    return adjustments


def _is_heading(cells: list[str]) -> bool:
    return {"studentid", "action"} <= set(map(joined, cells))


def _rows(path: Path) -> Iterator[tuple[str, dict[str, str]]]:
    for sheet in read_sheets(path, is_heading=_is_heading):
        if heading := next((row for row in sheet.rows if _is_heading(row.cells)), None):
            for row in sheet.rows[sheet.rows.index(heading) + 1 :]:
                if not _is_heading(row.cells):
                    yield sheet.place(row), _cells(sheet, heading, row)
            return
    raise MisclosureError(f"{path} has lost its headings. Put them back: {', '.join(_COLUMNS)}.")


def _cells(sheet: Worksheet, heading: Row, row: Row) -> dict[str, str]:
    names = [joined(cell) for cell in heading.cells]
    cells = {name: as_typed(row.cell(position)) for position, name in enumerate(names)}
    if len(row.cells) > len(names) and names[-1] == "reason":
        reason = row.cells[len(names) - 1 :]
        if re.fullmatch(r"\d+ ?%?", reason[0]):
            raise MisclosureError(
                f"{sheet.place(row)} has more cells than there are headings. Write the amount with "
                "a decimal point, or put quotes around it."
            )
        cells["reason"] = f"{sheet.separator} ".join(reason)
    return cells


def _understood(
    cells: Mapping[str, str], place: str, records: Mapping[str, Record]
) -> Iterator[tuple[tuple[str, str], MarkAdjustment]]:
    typed, sheet = cells["studentid"], cells.get("sheet", "")
    amount, reason = cells.get("amount", ""), cells.get("reason", "")
    try:
        action = Action(cells["action"].casefold())
    except ValueError:
        words = ", ".join(each.value for each in Action)
        raise MisclosureError(
            f'{place}: the action "{cells["action"]}" is not one of {words}.'
        ) from None
    number = _AMOUNT(amount)
    if action in (Action.EXCUSED, Action.DROPPED):
        if amount:
            raise MisclosureError(f"{place}: {action.value} takes no amount.")
    elif not number:
        raise MisclosureError(
            f'{place}: the amount "{amount}" is not a number such as 3 or 10%. It has no sign.'
        )
    if action is Action.DROPPED and sheet:
        raise MisclosureError(f"{place}: dropped takes no sheet. For one sheet, write excused.")

    sheets = list(records.values()) if action is Action.DROPPED else [_sheet(sheet, place, records)]
    found = [(record, student) for record in sheets if (student := record.find_student(typed))]
    if not found:
        raise MisclosureError(
            f'{place}: {sheet or "the course"} has no student with the ID "{typed}". If a '
            "spreadsheet has changed the ID, format its column as text and type it again."
        )
    for record, student in found:
        marks = float(number[1].replace(",", ".")) if number else 0
        if number and number[2]:
            marks = round(marks * record.out_of / 100, 2)
        yield (record.name, student), MarkAdjustment(action, amount, marks, reason, place)


def _sheet(typed: str, place: str, records: Mapping[str, Record]) -> Record:
    names = first_sheets_named(typed, records)
    if len(names) != 1:
        problem = "fits more than one" if names else "is not one of the course's"
        listed = ", ".join(names or records)
        raise MisclosureError(f'{place}: the sheet "{typed}" {problem}. Write one of {listed}.')
    return records[names[0]]

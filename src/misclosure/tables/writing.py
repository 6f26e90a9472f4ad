"""Rows as a CSV file or an Excel file in which people's text stays text."""

import csv
import io
import re
from collections.abc import Sequence
from typing import TypeAlias

Rows: TypeAlias = Sequence[Sequence[str | float | None]]

# A spreadsheet that expects another separator starts a new cell inside ours.
_FORMULA_START = re.compile(r"""(^|[;\t\r\n])([ "]*)(?=[=+@-])""")
_DEFUSED = re.compile(r"""(^|[;\t\r\n])([ "]*)'(?=[=+@-])""")
_CONTROL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_LONGEST_CELL = 30_000  # Excel holds 32,767 characters


def as_typed(cell: str) -> str:
    """A cell without the apostrophes that `csv_bytes` added."""
    return _DEFUSED.sub(r"\1\2", cell)


def fitted(text: str) -> str:
    """Text that a spreadsheet's cell can hold."""
    text = _CONTROL.sub("\ufffd", text)
    return text if len(text) <= _LONGEST_CELL else text[:_LONGEST_CELL] + "…"


def csv_bytes(rows: Rows, separator: str = ",") -> bytes:
    """UTF-8 with the mark by which Excel recognises it."""

    def text(cell: str | float | None) -> str:
        if isinstance(cell, str):
            return _FORMULA_START.sub(r"\1\2'", fitted(cell))
        return "" if cell is None else f"{cell:.12g}"

    stream = io.StringIO()
    csv.writer(stream, delimiter=separator).writerows(map(text, row) for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def excel_bytes(rows: Rows) -> bytes:
    """The rows as an Excel file with one sheet."""
    from openpyxl import Workbook
    from openpyxl.styles import Alignment, Font

    book = Workbook()
    sheet = book.worksheets[0]
    for number, row in enumerate(rows, 1):
        for column, value in enumerate(row, 1):
            if value is None or value == "":
                continue
            cell = sheet.cell(number, column, fitted(value) if isinstance(value, str) else value)
            cell.alignment = Alignment(wrap_text=True, vertical="top")
            cell.font = Font(bold=number == 1)
            if isinstance(value, str):
                cell.data_type = "s"
                size = sheet.column_dimensions[cell.column_letter]
                size.width = max(size.width, min(len(value) + 2, 14 if number == 1 else 70))
    sheet.freeze_panes = "A2"
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()

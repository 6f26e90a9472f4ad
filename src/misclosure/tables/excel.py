"""The visible sheets of an Excel file."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

import openpyxl

from misclosure.errors import MisclosureError
from misclosure.tables.dms import dms_parts
from misclosure.tables.source import MOST_BYTES, Source
from misclosure.tables.worksheet import (
    MOST_COLUMNS,
    MOST_DATA_ROWS,
    MOST_ROWS,
    SAVE_AGAIN,
    DateCell,
    NumberCell,
    Row,
    Worksheet,
    tidy,
    trim,
)

_MOST_UNPACKED = 3 * MOST_BYTES
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")
_NO_VALUE = re.compile(rb"(</f>|<f [^<>]*/>)\s*(<v ?/>|<v></v>)?\s*</c>")


def read_excel(source: Source) -> list[Worksheet]:
    try:
        archive = zipfile.ZipFile(io.BytesIO(source.content))
        if sum(part.file_size for part in archive.infolist()) > _MOST_UNPACKED:
            raise MisclosureError(
                f"{source.name} unpacks to over the limit of {_MOST_UNPACKED // 10**6} MB."
            )
        if "xl/workbook.xml" not in archive.namelist():
            raise MisclosureError(f"{source.name} is not an Excel workbook. {SAVE_AGAIN}")
        is_strict = _STRICT.search(archive.read("xl/workbook.xml"))
        content = _transitional(archive) if is_strict else source.content
        may_lack_values = False
        for name in archive.namelist():
            if name.startswith("xl/worksheets/"):
                xml = archive.read(name)
                _refuse_too_many_rows(source, xml)
                may_lack_values = may_lack_values or bool(_NO_VALUE.search(xml))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which are not read
            formulas = _sheets(content, values=False) if may_lack_values else {}
            return [
                Worksheet(
                    source.name,
                    title,
                    list(_sheet_rows(source.name, sheet)),
                    unsaved=tuple(_unsaved(sheet, formulas[title])) if formulas else (),
                )
                for title, sheet in _sheets(content, values=True).items()
            ]
    except MisclosureError:
        raise
    except Exception as error:  # openpyxl reports damage with any kind of error
        raise MisclosureError(f"{source.name} is damaged. {SAVE_AGAIN}") from error


def _refuse_too_many_rows(source: Source, xml: bytes) -> None:
    """Counted in the XML, since openpyxl needs most of a minute for a million rows."""
    most = MOST_DATA_ROWS + 1  # and a row of headings
    if xml.count(b"row>") > most:
        filled = sum(1 for row in xml.split(b"row>") if b"v>" in row or b"is>" in row)
        if filled > most:
            raise MisclosureError(f"{source.name} is over the limit of {MOST_DATA_ROWS:,} rows.")


def _transitional(archive: zipfile.ZipFile) -> bytes:
    """Strict Open XML has other namespaces, in which openpyxl finds no sheets."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for name in archive.namelist():
            usual = rb"http://schemas.openxmlformats.org/\1/2006/"
            copy.writestr(name, _STRICT.sub(usual, archive.read(name)))
    return stream.getvalue()


def _sheets(content: bytes, *, values: bool) -> dict[str, Any]:
    book = openpyxl.load_workbook(
        io.BytesIO(content), read_only=True, data_only=values, keep_links=False
    )
    for sheet in book.worksheets:
        sheet.reset_dimensions()  # some programs state too small a size, which would hide rows
    return {sheet.title: sheet for sheet in book.worksheets if sheet.sheet_state == "visible"}


def _unsaved(values: Any, formulas: Any) -> Iterator[tuple[int, int]]:
    for number, rows in enumerate(zip(values.iter_rows(), formulas.iter_rows(), strict=True), 1):
        for column, (value, formula) in enumerate(zip(*rows, strict=True)):
            # A formula whose result is empty text has another type.
            if formula.data_type == "f" and value.value is None and value.data_type == "n":
                yield number, column


def _sheet_rows(name: str, sheet: Any) -> Iterator[Row]:
    for number, row in enumerate(sheet.iter_rows(), 1):
        cells = trim([_cell_text(cell) for cell in row])
        if number > MOST_ROWS or len(cells) > MOST_COLUMNS:
            raise MisclosureError(
                f"{name}, sheet {sheet.title}, row {number}: over the limit of {MOST_ROWS:,} rows "
                f"or {MOST_COLUMNS} columns."
            )
        if cells:
            yield Row(number, cells)


def _cell_text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, str | bool):
        return tidy(str(value)).strip()
    if isinstance(value, int | float):
        text = _number_text(value, cell.number_format or "")
        return text if text.endswith("%") else NumberCell(text)
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):  # angles are often kept as hours, minutes, seconds
        return ":".join(dms_parts(value.total_seconds(), 3))
    return DateCell(value.isoformat().removesuffix("T00:00:00"))


def _number_text(value: float, number_format: str) -> str:
    """Every digit that the cell holds, and the zeros that its format adds, as in 007 or 1.10."""
    if number_format.endswith("%"):  # 10% is stored as 0.1
        return f"{100 * value:.15g}%"
    text = str(value) if isinstance(value, int) else f"{value:.15g}"
    zeros = re.fullmatch(r"(0+)(?:\.(0+))?", number_format.partition(";")[0])
    if not zeros or "e" in text:
        return text
    whole, _, decimals = text.partition(".")
    decimals = decimals.ljust(len(zeros[2] or ""), "0")
    whole = whole.zfill(len(zeros[1]))
    return f"{whole}.{decimals}" if decimals else whole

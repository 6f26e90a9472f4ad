"""Cells written into someone's Excel file, with everything else left as it is.

Saving through openpyxl would drop the charts, the pictures and the stored values of formulas.
"""

import io
import posixpath
import re
import zipfile
from collections.abc import Mapping, Sequence
from typing import Any
from xml.dom import minidom

from openpyxl.utils import get_column_letter
from openpyxl.utils.cell import coordinate_to_tuple

from misclosure.tables.writing import fitted

Cells = Mapping[tuple[int, int], str | float]


def with_cells(content: bytes, title: str, cells: Cells) -> bytes:
    """The file with these cells set, by row and column from 1. Text is never a formula."""
    sheet = _Sheet(content, title)
    for (row, column), value in sorted(cells.items()):
        sheet.put(row, column, value)
    return sheet.saved()


def with_rows(content: bytes, title: str, rows: Sequence[Sequence[str | float]]) -> bytes:
    """The file with these rows below the last one that holds anything."""
    sheet = _Sheet(content, title)
    for number, row in enumerate(rows, sheet.last_filled_row() + 1):
        for column, value in enumerate(row, 1):
            if value != "":
                sheet.put(number, column, value)
    return sheet.saved()


def _all(node: Any, name: str) -> list[Any]:
    return list(node.getElementsByTagNameNS("*", name))


def _numbered(nodes: list[Any]) -> dict[int, Any]:
    """Rows by their number, or cells by their column. One with no address follows the last."""
    numbered, number = {}, 0
    for node in nodes:
        address = node.getAttribute("r") or str(number + 1)
        number = int(address) if address.isdecimal() else coordinate_to_tuple(address)[1]
        numbered[number] = node
    return numbered


class _Sheet:
    def __init__(self, content: bytes, title: str) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(content))
        self._part = self._part_of(title)
        self._document = minidom.parseString(self._archive.read(self._part))
        self._data = _all(self._document, "sheetData")[0]
        self._rows = _numbered(_all(self._data, "row"))

    def last_filled_row(self) -> int:
        filled = (n for n, row in self._rows.items() if any(c.firstChild for c in _all(row, "c")))
        return max(filled, default=0)

    def put(self, row: int, column: int, value: str | float) -> None:
        line = self._child(self._data, self._rows, row, "row", str(row))
        address = f"{get_column_letter(column)}{row}"
        cell = self._child(line, _numbered(_all(line, "c")), column, "c", address)
        above = (
            _numbered(_all(self._rows[row - 1], "c")) if row > 2 and row - 1 in self._rows else {}
        )
        if not cell.hasAttribute("s") and column in above and above[column].hasAttribute("s"):
            cell.setAttribute("s", above[column].getAttribute("s"))
        while cell.firstChild:
            cell.removeChild(cell.firstChild)
        if isinstance(value, str):
            cell.setAttribute("t", "inlineStr")
            holder = cell.appendChild(self._element("is")).appendChild(self._element("t"))
            holder.setAttribute("xml:space", "preserve")
        else:
            cell.setAttribute("t", "n")
            holder = cell.appendChild(self._element("v"))
        text = fitted(value) if isinstance(value, str) else f"{value:.10g}"
        holder.appendChild(self._document.createTextNode(text))

    def saved(self) -> bytes:
        for dimension in _all(self._document, "dimension"):  # optional, and now out of date
            dimension.parentNode.removeChild(dimension)
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as copy:
            for member in self._archive.infolist():
                is_sheet = member.filename == self._part
                content = self._document.toxml("utf-8") if is_sheet else self._archive.read(member)
                copy.writestr(member, content)
        return stream.getvalue()

    def _part_of(self, title: str) -> str:
        book, links = (
            minidom.parseString(self._archive.read(name))
            for name in ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        )
        sheet = next(each for each in _all(book, "sheet") if each.getAttribute("name") == title)
        link = next(value for name, value in sheet.attributes.items() if re.search(":id$", name))
        targets = {
            e.getAttribute("Id"): e.getAttribute("Target") for e in _all(links, "Relationship")
        }
        return posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")

    def _element(self, name: str) -> Any:
        prefix = f"{self._data.prefix}:" if self._data.prefix else ""
        return self._document.createElementNS(self._data.namespaceURI, prefix + name)

    def _child(self, parent: Any, present: dict[int, Any], at: int, name: str, address: str) -> Any:
        if at not in present:
            later = min((number for number in present if number > at), default=0)
            present[at] = parent.insertBefore(self._element(name), present.get(later))
            present[at].setAttribute("r", address)
        return present[at]

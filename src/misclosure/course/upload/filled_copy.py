"""A copy of an export in which some cells are changed, and nothing else."""

import io
import re
from collections.abc import Mapping
from itertools import accumulate
from typing import TypeAlias

from misclosure.course.upload.export import Export
from misclosure.tables.decoding import marked_encoding
from misclosure.tables.excel_cells import with_cells

# By the row's number and the column's position.
MarksByCell: TypeAlias = Mapping[tuple[int, int], float | str]


def filled_copy(export: Export, cells: MarksByCell) -> bytes:
    """The exported file with marks put into `cells`."""
    if export.sheet.separator:
        return _filled_text(export, cells)
    by_column = {(row, position + 1): value for (row, position), value in cells.items()}
    return with_cells(export.source.content, export.sheet.title, by_column)


def _filled_text(export: Export, cells: MarksByCell) -> bytes:
    """Edits the text in place, since writing the rows anew would change their quoting."""
    content, separator, sign = export.source.content, export.sheet.separator, export.decimal_sign
    encoding = _lossless_encoding(content)
    text = content.decode(encoding)
    starts = [0, *accumulate(map(len, io.StringIO(text, newline="")))]
    cell = re.compile(rf' *(?P<quoted>"(?:[^"]|"")*")?[^{re.escape(separator)}\r\n]*')
    for (line, position), value in sorted(cells.items(), reverse=True):
        old = next(cell.finditer(text, starts[line - 1]))
        while position and text.startswith(separator, old.end()):
            old, position = next(cell.finditer(text, old.end() + 1)), position - 1
        new = (value if isinstance(value, str) else f"{value:.10g}").replace(".", sign)
        if old["quoted"] or separator in new:
            new = f'"{new}"'
        # A row may end before the column.
        before = text[: old.end()] + separator * position if position else text[: old.start()]
        text = before + new + text[old.end() :]
    return text.encode(encoding)


def _lossless_encoding(content: bytes) -> str:
    """One that keeps the byte-order mark and every byte. Only ASCII signs need to be read."""
    encoding = marked_encoding(content) or ""
    if encoding in ("utf-16", "utf-32"):
        return f"{encoding}-le" if content.startswith(b"\xff") else f"{encoding}-be"
    return encoding if encoding.startswith("utf-16") else "latin-1"

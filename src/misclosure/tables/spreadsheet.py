"""A CSV or Excel file, however it was saved, as numbered rows of text cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

from misclosure.errors import MisclosureError
from misclosure.tables.decoding import decode
from misclosure.tables.source import FileLike, Source, load
from misclosure.tables.worksheet import (
    MOST_COLUMNS,
    MOST_ROWS,
    SAVE_AGAIN,
    Row,
    Worksheet,
    tidy,
    trim,
)

_SAMPLE_LINES = 200


def read_sheets(
    file: FileLike | Source,
    *,
    encoding: str | None = None,
    is_heading: Callable[[list[str]], bool] | None = None,
    skip: int = 0,
    has_dittos: bool = False,
) -> list[Worksheet]:
    """Every visible sheet that holds something. The content tells the format, not the file's name.

    `is_heading` recognises the caller's row of headings, which settles a text file's separator.
    The first `skip` lines of a text file are not read. With `has_dittos`, a quotation mark that
    stands alone in a cell becomes ″, and opens no quotation.
    """
    source = load(file)
    if source.content.startswith(b"\xd0\xcf\x11\xe0"):
        raise MisclosureError(
            f"{source.name} is an old Excel file (.xls), or has a password. {SAVE_AGAIN}"
        )
    if source.content.startswith(b"PK\x03\x04"):
        from misclosure.tables.excel import read_excel  # openpyxl is slow to import

        sheets = read_excel(source)
    else:
        sheets = [_read_text(source, encoding, is_heading, skip, has_dittos)]
    if filled := [sheet for sheet in sheets if sheet.rows]:
        return filled
    raise MisclosureError(f"{source.name} is empty.")


def _read_text(
    source: Source,
    encoding: str | None,
    is_heading: Callable[[list[str]], bool] | None,
    skip: int,
    has_dittos: bool,
) -> Worksheet:
    text, guess = decode(source, encoding)
    if not text.isascii() or "\x1a" in text:
        text = tidy(text)
    if re.match(r"\s*(<(\?xml|!doctype|html|table)|%PDF|\{\\rtf)", text, re.IGNORECASE):
        raise MisclosureError(f"{source.name} is a document or a web page. {SAVE_AGAIN}")
    if max(text.count("\n"), text.count("\r")) > MOST_ROWS:
        raise MisclosureError(f"{source.name} is over the limit of {MOST_ROWS:,} lines.")
    lines = io.StringIO(text, newline=None).readlines()
    lines[:skip] = ["\n"] * len(lines[:skip])
    if lines and (declared := re.match(r'"?sep=(.)"?[,;\t ]*$', lines[0], re.IGNORECASE)):
        separator, lines[0] = declared[1], "\n"
    else:
        sample = list(islice(filter(str.strip, lines), _SAMPLE_LINES))
        separator = _find_separator(sample, is_heading)
    if has_dittos and '"' in text:
        lines = [_with_dittos(line, separator) for line in lines]
    return Worksheet(source.name, "", list(_split(source.name, lines, separator)), separator, guess)


def _with_dittos(line: str, separator: str) -> str:
    cells = line.rstrip("\n").split(separator)
    if any(cell.strip().startswith('"') and cell.strip() != '"' for cell in cells):
        return line  # it has a real quotation
    return separator.join("″" if cell.strip() == '"' else cell for cell in cells) + "\n"


def _find_separator(lines: list[str], is_heading: Callable[[list[str]], bool] | None) -> str:
    lines = [line[:10_000] for line in lines]
    if is_heading:
        for separator in "\t;,| ":
            for line in lines:
                if is_heading([cell.strip() for cell in next(_reader([line], separator), [])]):
                    return separator
    bare = [re.sub(r'"[^"]*"', "", line) for line in lines]
    # Commas are also in names and numbers, so a rival that is in most lines needs fewer votes.
    commas = sum(len(re.findall(r"(?<!\d),|,(?!\d)", line)) for line in bare)
    rival = max("\t;|", key=lambda separator: sum(separator in line for line in bare))
    counts = [line.count(rival) for line in bare if rival in line]
    return rival if 3 * len(counts) >= len(bare) and 2 * sum(counts) > commas else ","


def _reader(lines: list[str], separator: str, strict: bool = False) -> Any:
    if separator == " ":
        lines = [line.replace("\t", " ").strip() + "\n" for line in lines]
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _split(name: str, lines: list[str], separator: str) -> Iterator[Row]:
    reader, done = _reader(lines, separator), 0
    try:
        for record in reader:
            if reader.line_num > done + 1:
                # A cell may hold a line break, but a stray quote must not swallow rows.
                list(_reader(lines[done : reader.line_num], separator, strict=True))
            cells = [cell.strip() for cell in record]
            if '="' in lines[done]:  # ="007" is how exports keep leading zeros from Excel
                cells = [re.sub(r'^="(.*)"$', r"\1", cell) for cell in cells]
            if trim(cells):
                if len(cells) > MOST_COLUMNS:
                    raise MisclosureError(
                        f"{name}, line {done + 1}: over the limit of {MOST_COLUMNS} columns."
                    )
                yield Row(done + 1, cells)
            done = reader.line_num
    except csv.Error:
        raise MisclosureError(
            f"{name}, line {done + 1}: a cell does not end. Look for a quotation mark without "
            "its pair."
        ) from None

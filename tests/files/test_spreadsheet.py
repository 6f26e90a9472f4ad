"""CSV and Excel files, however saved, become the same rows."""

import datetime
import io
import zipfile

import openpyxl
import pytest

from misclosure import MisclosureError
from misclosure.tables import excel, source, spreadsheet
from misclosure.tables.spreadsheet import read_sheets
from misclosure.tables.worksheet import DateCell


def sheets(content, **options):
    content = content.encode() if isinstance(content, str) else content
    return read_sheets({"name": "list.csv", "content": content}, **options)


def cells(content, **options):
    return [row.cells for row in sheets(content, **options)[0].rows]


def saved(book):
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        *((e, "Рп1 Müller") for e in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")),
        ("utf-32", "Рп1"),
        ("cp1251", "Рп1"),
        ("cp1251", "А"),
        ("cp1251", "Ґанок Їжак репер"),
        ("koi8-r", "Репер Мост"),
        ("cp866", "Репер Мост"),
        ("cp1252", "Müller"),
        ("cp1252", "Église Peña Søren 12°30'"),
        ("cp1250", "Dvořák Věž"),
        ("cp1250", "Łódź Wieża"),
        ("mac-roman", "Müller Brücke"),
        ("cp850", "Müller Brücke"),
    ],
)
def test_encodings(encoding, words):
    rows = [["id", "name"], *([f"00{i}", word] for i, word in enumerate(words.split()))]
    assert cells("\r\n".join(map(",".join, rows)).encode(encoding)) == rows


def test_a_guessed_encoding_is_reported_and_can_be_overruled():
    content = "id,name\n1,Мост".encode("cp1251")
    assert sheets(content)[0].guessed_encoding == "cp1251"
    assert sheets(content, encoding="cp1252")[0].guessed_encoding == ""
    assert cells(content, encoding="cp1252")[1] == ["1", "Ìîñò"]


@pytest.mark.parametrize("separator", ";\t|")
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_separators_and_line_ends(separator, end):
    rows = [["Group 1, autumn, list"], ["name", "mark"], ["Mill, North", "1,5"], ["B, C", "2,25"]]
    assert cells(end.join(map(separator.join, rows))) == rows


def test_rows_keep_the_numbers_that_an_editor_shows():
    rows = sheets('sep=;\n\na;b;;\n;;\n"two\nlines"; c \n="007";NA\n')[0].rows
    assert rows == [(3, ["a", "b"]), (5, ["two\nlines", "c"]), (7, ["007", "NA"])]


def test_excel_cells_read_as_they_are_shown_with_no_digit_lost():
    book = openpyxl.Workbook()
    book.active.append([7, 1.1, 1.23456, 12.0, datetime.timedelta(hours=123, seconds=4.5)])
    for column, shown in zip("ABC", ("000", "0.00", "0.00"), strict=True):
        book.active[f"{column}1"].number_format = shown
    book.create_sheet("empty")
    book.create_sheet("hidden").append(["secret"])
    book["hidden"].sheet_state = "hidden"
    book.create_sheet("more")["B3"] = datetime.date(2020, 1, 2)
    first, second = sheets(saved(book))
    assert first.rows[0].cells == ["007", "1.10", "1.23456", "12", "123:00:04.500"]
    assert second.place(second.rows[0]) == "list.csv, sheet more, row 3"
    assert isinstance(second.rows[0].cell(1), DateCell)


def zipped(name):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(name, "text")
    return stream.getvalue()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "is empty"),
        (b"\n,,\n", "is empty"),
        (b"\xd0\xcf\x11\xe0 and so on", r"old Excel file \(.xls\)"),
        (zipped("content.xml"), "not an Excel workbook"),
        (zipped("xl/workbook.xml"), "damaged"),
        (b"<html><table>", "web page"),
        (bytes(range(256)) * 4, "not a text file"),
        (b'a,b\n1,"2\n3,4\n', "line 2: a cell does not end"),
        (b"a," * 2000, "limit of 1000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, message):
    with pytest.raises(MisclosureError, match=message):
        sheets(content)


def test_limits(monkeypatch, tmp_path):
    monkeypatch.setattr(spreadsheet, "MOST_ROWS", 3)
    with pytest.raises(MisclosureError, match="limit of 3 lines"):
        sheets("a\n" * 5)
    monkeypatch.setattr(excel, "_MOST_UNPACKED", 1000)
    with pytest.raises(MisclosureError, match="unpacks to over the limit"):
        sheets(saved(openpyxl.Workbook()))
    monkeypatch.setattr(source, "MOST_BYTES", 5)
    (tmp_path / "big.csv").write_text("a,b\n1,2\n")
    with pytest.raises(MisclosureError, match="big.csv is over the limit"):
        read_sheets(tmp_path / "big.csv")

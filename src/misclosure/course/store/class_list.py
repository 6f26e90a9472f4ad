"""Students' IDs and names, from a table as a learning platform or a spreadsheet exports it."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from misclosure.errors import MisclosureError
from misclosure.tables.spreadsheet import read_sheets
from misclosure.tables.worksheet import DateCell, Row, Worksheet

# Headings without spaces or signs, the best first: an institution's ID outlives a platform's.
_ID_HEADINGS = """
    studentid studentidnumber studentnumber studentno studentnr studentcode idnumber sisuserid
    orgdefinedid matriculationnumber matricno matrikelnummer matrikelnr matrnr registrationnumber
    regno rollnumber rollno candidatenumber индивидуальныйномер номерзачетнойкнижки
    номерзачётнойкнижки зачетнаякнижка зачётнаякнижка индивидуальнийномер ідентифікаційнийномер
    номерзаліковоїкнижки заліковакнижка id sid userid username sisloginid loginid login netid
    emailaddress email emailadresse
"""
# These identify a student on one platform, but are not taken as the ID unless asked for.
_OTHER_ID_HEADINGS = """
    identifier integrationid anmeldename benutzername kennung логин логін
    адресэлектроннойпочты електроннапошта
"""
_FULL_NAMES = """
    fullname studentname name student lastnamefirstname firstnamelastname surnamefirstname
    vollständigername namevorname фио фамилияимя фамилияимяотчество піб прізвищеімя
    прізвищеімяпобатькові студент
"""
_FIRST_NAMES = "firstname firstnames givenname givennames forename first vorname имя імя"
_LAST_NAMES = "lastname surname familyname last nachname фамилия прізвище"
# Rows that Canvas adds to its class.
_NOT_STUDENTS = {"pointspossible", "studenttest", "teststudent"}
_ROUNDED = re.compile(r"\d(?:[.,]\d+)?E\+\d+", re.I)
_FOOTER = re.compile(r"(total|count|summe|gesamt|итого|всего|разом|усього)(\W+\d*)?|\W{3,}", re.I)
_TITLE_ROWS = 30


class Student(NamedTuple):
    """One row of the class list. `aliases` are the identifiers in its other columns."""

    id: str
    name: str
    aliases: tuple[str, ...] = ()


class _Layout(NamedTuple):
    """Where a class list keeps its IDs and names.

    `rows` are those below the headings, and `heading` is empty if there are none.
    """

    rows: list[Row]
    heading: list[str]
    id_column: int
    name_columns: list[int]


def read_class_list(
    path: Path,
    say: Callable[[str], None],
    *,
    id_column: str | None = None,
    name_column: str | None = None,
    encoding: str | None = None,
) -> list[Student]:
    """The students of every sheet that has a column of IDs. `say` hears how the file was read."""
    wanted = [_plain(id_column)] if id_column else _ID_HEADINGS.split()
    sheets = read_sheets(path, encoding=encoding, is_heading=lambda row: _is_heading(row, wanted))
    layouts = [(sheet, _headed(sheet, wanted, name_column)) for sheet in sheets]
    tables = [(sheet, layout) for sheet, layout in layouts if layout]
    if not tables:
        if id_column or name_column or not (bare := _unheaded(sheets[0])):
            raise MisclosureError(_no_id_column(sheets[0], id_column))
        tables = [(sheets[0], bare)]

    students: dict[str, Student] = {}
    places: dict[str, str] = {}
    for sheet, layout in tables:
        for place, student in _students(sheet, layout, say):
            key = student.id.casefold()
            if key in students:
                raise MisclosureError(
                    f"{place}: the ID {student.id} is a duplicate of that in {places[key]}."
                )
            students[key], places[key] = student, place
    if not students:
        raise MisclosureError(f"{path.name} has headings but no students.")

    sheet, layout = tables[0]
    column = f'"{layout.heading[layout.id_column]}"' if layout.heading else layout.id_column + 1
    say(f"{path.name}: {len(students)} in the class, with IDs from the column {column}.")
    if layout.heading and not layout.name_columns:
        say("No column of names was found. If there is one, give its heading with --name-column.")
    if sheet.guessed_encoding:
        say(f"It was read as {sheet.guessed_encoding}. If names look wrong, give --encoding.")
    return list(students.values())


def _plain(heading: str) -> str:
    return re.sub(r"[\W_]", "", heading.casefold().replace("#", "no"))


def _columns(cells: Sequence[str], wanted: Sequence[str]) -> list[int]:
    plain = [_plain(cell) for cell in cells]
    return [plain.index(heading) for heading in wanted if heading in plain]


def _is_heading(cells: list[str], wanted: Sequence[str]) -> bool:
    return bool(_columns(cells, wanted))


def _headed(sheet: Worksheet, wanted: Sequence[str], name_column: str | None) -> _Layout | None:
    top = [row for row in sheet.rows[:_TITLE_ROWS] if _is_heading(row.cells, wanted)]
    if not top:
        return None
    # A title such as "Email, the lecturer's address" has one known word, and headings have more.
    row = max(top, key=lambda row: len(_columns(row.cells, wanted) + _name_columns(row.cells)))
    below, candidates = sheet.rows[sheet.rows.index(row) + 1 :], _columns(row.cells, wanted)
    # Platforms export a column for the institution's ID even where nobody has one.
    filled = [column for column in candidates if any(each.cell(column) for each in below)]
    names = _name_columns(row.cells)
    if name_column and not (names := _columns(row.cells, [_plain(name_column)])):
        raise MisclosureError(
            f'{sheet.place(row)}: no column is headed "{name_column}". '
            f"The headings are {', '.join(row.cells)}."
        )
    return _Layout(below, row.cells, (filled or candidates)[0], names)


def _name_columns(heading: list[str]) -> list[int]:
    full, first, last = (
        _columns(heading, names.split())[:1] for names in (_FULL_NAMES, _FIRST_NAMES, _LAST_NAMES)
    )
    if first and last:
        return first + last
    if first and full and _plain(heading[full[0]]) == "name":  # "Vorname" beside "Name"
        return first + full
    return full or first or last


def _unheaded(sheet: Worksheet) -> _Layout | None:
    """A bare list, if exactly one of its columns looks like IDs from top to bottom."""
    columns = range(max(len(row.cells) for row in sheet.rows))
    ids = [
        column
        for column in columns
        if all(re.fullmatch(r"\S*\d\S*", row.cell(column)) for row in sheet.rows)
    ]
    if len(ids) != 1:
        return None
    return _Layout(sheet.rows, [], ids[0], [column for column in columns if column != ids[0]][:2])


def _no_id_column(sheet: Worksheet, id_column: str | None) -> str:
    widest = max(sheet.rows[:_TITLE_ROWS], key=lambda row: len(row.cells))
    problem = f'no column is headed "{id_column}"' if id_column else "no column of IDs was found"
    return (
        f"{sheet.file}: {problem}. Row {widest.number} has: {', '.join(widest.cells[:20])}. "
        'Head the column "Student ID", or give its heading with --id-column.'
    )


def _identifier(cell: str) -> str:
    """Brightspace puts # before an ID, and people put ' there, to protect its zeros."""
    return " ".join(cell.lstrip("#'").split())


def _students(
    sheet: Worksheet, layout: _Layout, say: Callable[[str], None]
) -> Iterator[tuple[str, Student]]:
    identifiers = _columns(layout.heading, (_ID_HEADINGS + _OTHER_ID_HEADINGS).split())
    for row in layout.rows:
        place, cell = sheet.place(row), row.cell(layout.id_column)
        name = " ".join(" ".join(row.cell(column) for column in layout.name_columns).split())
        if row.cells == layout.heading or _plain(name) in _NOT_STUDENTS:
            continue
        is_remark = not name and len(row.cells) == 1 < len(layout.heading) and " " in cell
        if is_remark or _FOOTER.fullmatch(row.cells[0]):
            say(f'{place} is left out, as "{row.cells[0]}" is not a student.')
            continue
        if isinstance(cell, DateCell) or _ROUNDED.fullmatch(cell):
            raise MisclosureError(
                f"{place}: a spreadsheet has turned this ID into {cell}. "
                "Export the list again, or format the column as text and retype it."
            )
        if student_id := _identifier(cell):
            others = dict.fromkeys(_identifier(row.cell(column)) for column in identifiers)
            aliases = tuple(other for other in others if other not in ("", "-", student_id))
            yield place, Student(student_id, name, aliases)
        elif name:
            raise MisclosureError(
                f"{place}: {name} has no ID. Give one, delete the row, or choose another column "
                "with --id-column."
            )

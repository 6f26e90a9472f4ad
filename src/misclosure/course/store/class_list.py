"""Students' IDs and names, from a table as a learning platform or a spreadsheet exports it."""

import re
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from misclosure.course.store.moodle import moodle_words, participant_number, worksheet_columns
from misclosure.course.store.names import joined
from misclosure.errors import MisclosureError
from misclosure.tables.spreadsheet import read_sheets
from misclosure.tables.worksheet import DateCell, Row, Worksheet


def _spelt(headings: str) -> list[str]:
    return [joined(heading) for heading in headings.split()]


# The best first: an institution's ID outlives a platform's.
_ID_HEADINGS = [
    *_spelt("studentid studentidnumber studentnumber studentno studentnr studentcode"),
    *moodle_words("id_number"),
    *_spelt(
        """sisuserid orgdefinedid matriculationnumber matricno matrikelnr matrnr registrationnumber
        regno rollnumber rollno candidatenumber номерзачетнойкнижки зачетнаякнижка
        индивидуальнийномер номерзаліковоїкнижки заліковакнижка id sid userid username sisloginid
        loginid login netid emailaddress email"""
    ),
    *moodle_words("email"),
    *moodle_words("username"),
]
# These identify a student on one platform, but are not taken as the ID unless asked for.
_OTHER_ID_HEADINGS = _spelt("identifier integrationid kennung")
_FULL_NAMES = moodle_words("full_name") + _spelt(
    """studentname name student lastnamefirstname firstnamelastname surnamefirstname namevorname фио
    фамилияимя фамилияимяотчество піб прізвищеімя прізвищеімяпобатькові студент"""
)
_FIRST_NAMES = moodle_words("first_name") + _spelt("firstnames givenname givennames forename first")
_LAST_NAMES = moodle_words("last_name") + _spelt("familyname last")
CANVAS_ID = "canvas:"  # before a student's number on Canvas, among their aliases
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
    is_worksheet: bool = False


def read_class_list(
    path: Path,
    say: Callable[[str], None],
    *,
    id_column: str | None = None,
    name_column: str | Sequence[str] | None = None,
    encoding: str | None = None,
) -> list[Student]:
    """The students of every sheet that has a column of IDs. `say` hears how the file was read."""
    wanted = [_plain(id_column)] if id_column else _ID_HEADINGS
    named = [name_column] if isinstance(name_column, str) else list(name_column or ())
    sheets = read_sheets(path, encoding=encoding, is_heading=lambda row: _is_heading(row, wanted))
    layouts = [(sheet, _headed(sheet, wanted, named)) for sheet in sheets]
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
    return joined(heading.replace("#", "no"))


def _columns(cells: Sequence[str], wanted: Sequence[str]) -> list[int]:
    plain = [_plain(cell) for cell in cells]
    return [plain.index(heading) for heading in wanted if heading in plain]


def _is_heading(cells: list[str], wanted: Sequence[str]) -> bool:
    return bool(_columns(cells, wanted))


def _headed(sheet: Worksheet, wanted: Sequence[str], named: Sequence[str]) -> _Layout | None:
    is_worksheet = worksheet_columns(sheet.rows[0].cells, sheet.rows[1:]) is not None
    top = [row for row in sheet.rows[:_TITLE_ROWS] if _is_heading(row.cells, wanted)]
    if is_worksheet:
        row = sheet.rows[0]
    elif top:
        # A title such as "Email, the lecturer's address" has one known word. Headings have more.
        row = max(top, key=lambda row: len(_columns(row.cells, wanted) + _name_columns(row.cells)))
    else:
        return None
    below, candidates = sheet.rows[sheet.rows.index(row) + 1 :], _columns(row.cells, wanted)
    names = _named_columns(sheet, row, named) or _name_columns(row.cells)
    if is_worksheet and wanted is _ID_HEADINGS:
        addresses = [at for at in range(len(row.cells)) if all("@" in r.cell(at) for r in below)]
        candidates = [at for at in candidates + addresses if at != 0]
        names = names or [1]
        if not candidates:
            raise MisclosureError(
                f"{sheet.file} is Moodle's grading worksheet, and has only participant numbers, "
                "which change with each assignment. Export the gradebook instead."
            )
    if not candidates:
        return None
    # Platforms export a column for the institution's ID even where nobody has one.
    filled = [column for column in candidates if any(each.cell(column) for each in below)]
    return _Layout(below, row.cells, (filled or candidates)[0], names, is_worksheet)


def _named_columns(sheet: Worksheet, row: Row, named: Sequence[str]) -> list[int]:
    """Those of --name-column. Each is one heading, or several with commas between them."""
    columns = []
    for text in named:
        parts = [text] if _columns(row.cells, [_plain(text)]) else text.split(",")
        for part in parts:
            if not (found := _columns(row.cells, [_plain(part)])):
                raise MisclosureError(
                    f'{sheet.place(row)}: no column is headed "{part.strip()}". '
                    f"The headings are {', '.join(row.cells)}."
                )
            columns += found
    return columns


def _name_columns(heading: list[str]) -> list[int]:
    full, first, last = (
        _columns(heading, names)[:1] for names in (_FULL_NAMES, _FIRST_NAMES, _LAST_NAMES)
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
    identifiers = _columns(layout.heading, _ID_HEADINGS + _OTHER_ID_HEADINGS)
    headings = [_plain(heading) for heading in layout.heading]
    is_canvas = headings[:2] == ["student", "id"] or headings[:3] == ["lastname", "firstname", "id"]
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
            if layout.is_worksheet:
                others[f"participant {participant_number(row.cell(0))}"] = None
            elif is_canvas and "section" in headings:
                others[CANVAS_ID + row.cell(headings.index("id"))] = None
            aliases = tuple(other for other in others if other not in ("", "-", student_id))
            yield place, Student(student_id, name, aliases)
        elif name:
            raise MisclosureError(
                f"{place}: {name} has no ID. Give one, delete the row, or choose another column "
                "with --id-column."
            )

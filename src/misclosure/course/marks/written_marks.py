"""The sheet in which the instructor marks written answers. Rows are added, and never removed."""

import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path
from typing import NamedTuple

from misclosure.course.store.folder import digest
from misclosure.course.store.record import Record
from misclosure.errors import MisclosureError
from misclosure.storage import write_whole
from misclosure.tables.excel_cells import with_rows
from misclosure.tables.spreadsheet import read_sheets
from misclosure.tables.worksheet import NumberCell, Row, Worksheet
from misclosure.tables.writing import as_typed, csv_bytes, excel_bytes

_COLUMNS = ["student_id", "name", "exercise", "answer", "out_of", "mark", "comment", "key"]
_MARK = re.compile(r"\+?(\d+(?:[.,]\d*)?|[.,]\d+)([Ee][+-]?\d+)?")


class Marked(NamedTuple):
    """What the instructor entered. It is `outdated` if the student's answer has since changed."""

    marks: float | None
    comment: str
    outdated: bool = False
    problem: str = ""


class _Entered(NamedTuple):
    """A row. `version` is the fingerprint of the answer in it, if it has one."""

    version: str
    mark: str
    comment: str
    place: str

    def text(self, name: str) -> str:
        """What was typed, however a spreadsheet has since spelt the number."""
        number = _MARK.fullmatch(self.mark)
        return f"{name} {float(self.mark.replace(',', '.')) if number else self.mark}"


@dataclass
class _Table:
    sheet: Worksheet
    heading: list[str]
    entered: dict[tuple[str, str], list[_Entered]] = field(default_factory=dict)
    owners: dict[int, str] = field(default_factory=dict)


def _plain(cells: list[str]) -> list[str]:
    names = [re.sub(r"\W+", "_", cell.casefold()).strip("_") for cell in cells]
    return [{"marks": "mark", "comments": "comment"}.get(name, name) for name in names]


def _is_heading(cells: list[str]) -> bool:
    names = set(_plain(cells))
    return "mark" in names and ("key" in names or {"student_id", "exercise"} <= names)


def _row_key(student: str, exercise: str) -> str:
    """A spreadsheet drops an ID's zeros and rounds a long one, but leaves this alone."""
    return "k" + digest(f"{student}\n{exercise}", 10)


def _version(answer: str) -> str:
    return digest(" ".join(answer.split()), 6)


class MarksSheet:
    """The table of typed marks: written_marks.csv, or written_marks.xlsx once that exists."""

    def __init__(self, record: Record, say: Callable[[str], None]) -> None:
        self._record, self._say = record, say
        self._csv = record.folder / "written_marks.csv"
        self._excel = self._csv.with_suffix(".xlsx")
        self._keys = {
            _row_key(student, name): (student, name)
            for student in record.names
            for name in record.exercises
        }
        self._overtaken: set[tuple[str, str]] = set()
        self._names = {name.casefold(): name for name in record.titles}
        self._names |= {title.casefold(): name for name, title in record.titles.items()}
        numbers = {name: title.split()[0] for name, title in record.titles.items()}
        for name, number in numbers.items():
            if number[0].isdigit() and list(numbers.values()).count(number) == 1:
                self._names[number] = self._names[number.replace(".", ",")] = name
        self._tables = [self._read(path) for path in (self._excel, self._csv) if path.exists()]

    @property
    def path(self) -> Path:
        """The file to fill in: the Excel file if there is one, or else the CSV file."""
        return self._excel if self._excel.exists() else self._csv

    def typed(self) -> list[tuple[str, str]]:
        """The student and the text of each mark in a row that the instructor added."""
        return [
            (student, row.text(name))
            for table in self._tables
            for (student, name), rows in table.entered.items()
            for row in rows
            if row.mark and not row.version
        ]

    def overtake(self, typed: Iterable[tuple[str, str]]) -> None:
        """Take these of the `typed` marks as given to an earlier file."""
        self._overtaken = set(typed)

    def marked(
        self, student: str, name: str, answer: str, rivals: Collection[str] = ()
    ) -> Marked | None:
        """The mark for this answer or else, as outdated, the last one for an earlier answer.

        `rivals` are the answers in the student's other files that may yet count.
        """
        others = {_version(rival) for rival in rivals} - {_version(answer)}
        tables = [table.entered.get((student, name), []) for table in self._tables]
        tables = [
            [row for row in rows if (row.mark or row.comment) and row.version not in others]
            for rows in tables
        ]
        current = [[r for r in rows if self._is_for(r, student, name, answer)] for rows in tables]
        rows = next((rows for rows in current if any(row.mark for row in rows)), [])
        earlier = [row for rows in tables[::-1] for row in rows if row.mark]
        outdated = not rows and bool(earlier)
        rows = rows or earlier[-1:] or next((rows for rows in current if rows), [])
        if not rows:
            return None
        comment = "\n".join(dict.fromkeys(row.comment for row in rows if row.comment))
        try:
            marks = {self._number(row, name) for row in rows if row.mark}
        except MisclosureError as error:
            return Marked(None, comment, problem=str(error))
        if len(marks) > 1:
            places = " and ".join(row.place for row in rows if row.mark)
            return Marked(None, comment, problem=f"{places} give different marks. Keep one.")
        if not outdated and any(self._differs(row, marks) for rows in current for row in rows):
            self._say(f"{rows[0].place} is used, and not the other mark in {self._csv.name}.")
        return Marked(marks.pop() if marks else None, comment, outdated)

    def add_rows(self, answers: Iterable[tuple[str, str, str]], *, excel: bool) -> None:
        """Give each student, exercise and answer a row, unless it has one."""
        record, path = self._record, self._excel if excel else self.path
        table = self._tables[0] if self._tables else None
        heading = table.heading if table else _COLUMNS
        added: list[list[str | float]] = []
        for student, name, answer in answers:
            present = table.entered.get((student, name), []) if table else []
            if any(self._is_for(row, student, name, answer) for row in present):
                continue
            values: dict[str, str | float] = {
                "student_id": student,
                "name": record.names[student],
                "exercise": record.titles[name],
                "answer": answer,
                "out_of": record.exercises[name].marks,
                "key": f"{_row_key(student, name)}-{_version(answer)}",
            }
            added.append([values.get(column, "") for column in heading])
        if path.exists() and not added:
            return
        rows = [_as_saved(table, row) for row in table.sheet.rows] if table else [list(_COLUMNS)]
        if path.exists():
            copies = (path.parent / "earlier" / f"{path.stem}-{n}{path.suffix}" for n in count(1))
            write_whole(next(copy for copy in copies if not copy.exists()), path.read_bytes())
        if path == self._excel and table and path.exists():
            write_whole(path, with_rows(path.read_bytes(), table.sheet.title, added))
        elif path == self._excel:
            write_whole(path, excel_bytes(rows + added))
        else:
            write_whole(path, csv_bytes(rows + added, table.sheet.separator if table else ","))

    def _is_for(self, row: _Entered, student: str, name: str, answer: str) -> bool:
        if row.version:
            return row.version == _version(answer)
        return (student, row.text(name)) not in self._overtaken

    def _number(self, row: _Entered, name: str) -> float:
        out_of = self._record.exercises[name].marks
        if _MARK.fullmatch(row.mark) and (marks := float(row.mark.replace(",", "."))) <= out_of:
            return marks
        raise MisclosureError(
            f'{row.place}: the mark "{row.mark}" is not a number from 0 to {out_of:g}.'
        )

    @staticmethod
    def _differs(row: _Entered, marks: set[float]) -> bool:
        return bool(_MARK.fullmatch(row.mark)) and float(row.mark.replace(",", ".")) not in marks

    def _read(self, path: Path) -> _Table:
        for sheet in read_sheets(path, is_heading=_is_heading):
            for index, heading in enumerate(sheet.rows):
                if not _is_heading(heading.cells):
                    continue
                table = _Table(sheet, _plain(heading.cells))
                for row in sheet.rows[index + 1 :]:
                    self._enter(table, row)
                if sheet.guessed_encoding:
                    self._say(
                        f"{path} was read as {sheet.guessed_encoding}. If comments look wrong, "
                        "save it as CSV UTF-8."
                    )
                return table
        raise MisclosureError(
            f"{path} has lost its headings. Put them back: {', '.join(_COLUMNS)}."
        )

    def _enter(self, table: _Table, row: Row) -> None:
        if _is_heading(row.cells):
            return
        cells = dict(zip(table.heading[::-1], _padded(row, table)[::-1], strict=True))
        place = table.sheet.place(row)
        if len(row.cells) > len(table.heading) and self._is_shifted(table, row):
            raise MisclosureError(
                f"{place} has more cells than there are headings. Put quotes around a mark or "
                f'comment that holds "{table.sheet.separator}".'
            )
        mark, comment = as_typed(cells.get("mark", "")), as_typed(cells.get("comment", ""))
        key, _, version = cells.get("key", "").casefold().partition("-")
        typed = as_typed(cells.get("student_id", ""))
        student = self._record.find_student(typed)
        exercise = as_typed(cells.get("exercise", "")).casefold()
        name = self._names.get(exercise)
        if name and mark and f"{exercise}0" in self._names:
            # A spreadsheet turns 15.10 into 15.1.
            other = self._record.titles[self._names[f"{exercise}0"]]
            self._say(
                f"{place} is taken for {self._record.titles[name]}. For {other}, write it all."
            )
        owner = self._keys.get(key)
        if owner and owner[0].lstrip("0") == typed.lstrip("0"):
            student = owner[0]
        # A row that was typed, or copied and changed, means what it shows.
        if student and name and (student, name) != owner:
            owner, version = (student, name), ""
        if owner:
            table.owners[row.number] = owner[0]
            table.entered.setdefault(owner, []).append(_Entered(version, mark, comment, place))
        elif mark or comment:
            self._say(f"{place} is not used: it names no student and exercise of this sheet.")

    def _is_shifted(self, table: _Table, row: Row) -> bool:
        """Whether an unquoted separator has pushed the key out of its column."""
        keyed = [at for at, cell in enumerate(row.cells) if cell.partition("-")[0] in self._keys]
        return "key" in table.heading and keyed not in ([], [table.heading.index("key")])


def _padded(row: Row, table: _Table) -> list[str]:
    return [row.cell(column) for column in range(len(table.heading))]


def _as_saved(table: _Table, row: Row) -> list[str | float]:
    cells: list[str | float] = [
        float(cell) if isinstance(cell, NumberCell) else as_typed(cell)
        for cell in _padded(row, table) + row.cells[len(table.heading) :]
    ]
    if row.number in table.owners and "student_id" in table.heading:
        cells[table.heading.index("student_id")] = table.owners[row.number]
    return cells

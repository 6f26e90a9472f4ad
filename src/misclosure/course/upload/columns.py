"""Which column of an export is for which sheet. Where two could be, we ask."""

import re
from collections.abc import Callable, Mapping, Sequence
from enum import IntEnum
from typing import Any

from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.upload.export import Export, GradeColumn, same_heading
from misclosure.course.upload.platforms import PLAIN_TABLE, WORKSHEET
from misclosure.course.upload.rows import by_participant, participants
from misclosure.errors import MisclosureError

_SHEET = (
    "sheet|chapter|ch|homework|hw|assignment|exercises?|problem set|blatt|übungsblatt|kapitel|übung"
    "|лист|глава|задание|аркуш|розділ|завдання"
)

Sheets = Mapping[str, Sequence[GradebookEntry]]


class Fit(IntEnum):
    """How well a column's title fits a sheet."""

    NONE = 0
    POSSIBLE = 1  # it names the sheet's number or subject, among other words
    WHOLE = 2  # it says nothing else
    STATED = 3  # the instructor or the platform's download has said so


def choose_columns(
    export: Export,
    sheets: Sheets,
    told: str | None,
    arrived: Sequence[str],
    remembered: Mapping[str, Mapping[str, Any]],
    say: Callable[[str], None],
) -> dict[str, GradeColumn]:
    """The column of each sheet that has one. `remembered` has what we were told before."""
    if told or export.platform is WORKSHEET:
        column = _single_column(export, told)
        name = _sheet_for(export, column, sheets, arrived, remembered)
        if not told and _fit(column, name, sheets[name], remembered) is not Fit.STATED:
            _refuse_another_assignment(export, column, name, sheets[name])
        return {name: column}

    columns = [column for column in export.columns if column.takes_points]
    fits = {
        (name, column): _fit(column, name, entries, remembered)
        for name, entries in sheets.items()
        for column in columns
    }
    stated = [pair for pair, fit in fits.items() if fit is Fit.STATED]
    # What is stated settles both its sheet and its column.
    possible = [
        (name, column)
        for (name, column), fit in fits.items()
        if fit is Fit.STATED
        or (
            fit
            and export.platform is not PLAIN_TABLE
            and all(name != n and column != c for n, c in stated)
        )
    ]
    chosen, questions = {}, []
    for name in sheets:
        own = [column for other, column in possible if other == name]
        is_shared = any(other != name and column in own for other, column in possible)
        if len(own) == 1 and not is_shared and fits[name, own[0]] >= Fit.WHOLE:
            chosen[name] = own[0]
        elif own:
            headings = " or ".join(f'"{column.heading}"' for column in own)
            example = f'--chapters {name} --column "{own[0].heading}"'
            questions.append(f"Is {name} for {headings}? Say which column, as in {example}.")
    if questions:
        raise MisclosureError(
            f"{export.source.name}: no single column is sure, so nothing was filled in. "
            f"{' '.join(questions)} Your answer is remembered."
        )
    if not chosen:
        raise MisclosureError(
            f"{export.source.name}: no single column was found for {', '.join(sheets)}. "
            f"Give its heading with --column. {_offer(export)}"
        )
    if without := [name for name in sheets if name not in chosen]:
        say(
            f"No single column was found for {', '.join(without)}. To fill in one of them, give "
            "--chapters and --column."
        )
    return chosen


def _single_column(export: Export, told: str | None) -> GradeColumn:
    found = export.columns
    if told:
        every = [export.column(position) for position in range(len(export.headings))]
        found = [each for each in every if same_heading(each.heading, told)] or [
            each for each in found if same_heading(each.title, told)
        ]
    usable = [column for column in found if column.takes_points]
    if len(usable) == 1:
        return usable[0]
    if usable:
        problem = f'{len(usable)} columns are called "{told}". Give the whole heading'
    elif found:
        problem = f'"{found[0].heading}" takes no points. Export a column that is graded in points'
    else:
        problem = f'no column is headed "{told or "Grade"}"'
    raise MisclosureError(f"{export.source.name}: {problem}. {_offer(export)}")


def _offer(export: Export) -> str:
    headings = ", ".join(f'"{each.heading}"' for each in export.columns if each.takes_points)
    return f"The columns for points are {headings}." if headings else "It has no column for points."


def _sheet_for(
    export: Export,
    column: GradeColumn,
    sheets: Sheets,
    arrived: Sequence[str],
    remembered: Mapping[str, Mapping[str, Any]],
) -> str:
    """The one sheet that the export's numbers point to; or else its title; or else the download."""
    for candidates in (
        list(sheets),
        [name for name, entries in sheets.items() if by_participant(export, entries)],
        [name for name, entries in sheets.items() if _fit(column, name, entries, remembered)],
        [name for name in sheets if name in arrived],
    ):
        if len(candidates) == 1:
            return candidates[0]
    raise MisclosureError(
        f'Say with --chapters which sheet the column "{column.heading}" is for: '
        f"{', '.join(sheets)}."
    )


def _refuse_another_assignment(
    export: Export, column: GradeColumn, name: str, entries: Sequence[GradebookEntry]
) -> None:
    """Moodle numbers its participants anew for each assignment."""
    if by_participant(export, entries):
        return
    if participants(entries):
        why = f"none of its participant numbers is in the download of {name}"
    elif re.search(rf"\b({_SHEET}) \d+\b", _plain(column.title)) and not _by_title(column, name):
        why = f"its title is not that of {name}"
    else:
        return
    raise MisclosureError(
        f"{export.source.name} seems to be the worksheet of another assignment: {why}. Download "
        f'the right one. If it is right, give --chapters {name} --column "{column.heading}".'
    )


def _plain(text: str) -> str:
    """Words and numbers, so that "HW04" and "hw 4" are the same."""
    words = re.findall(r"\d+|[^\W\d_]+", text.casefold())
    return " ".join(word.lstrip("0") or "0" for word in words)


def _fit(
    column: GradeColumn,
    name: str,
    entries: Sequence[GradebookEntry],
    remembered: Mapping[str, Mapping[str, Any]],
) -> Fit:
    owners = [
        sheet
        for sheet, told in remembered.items()
        if (told["heading"], told["title"]) == (column.heading, column.title)
    ]
    if owners:
        return Fit.STATED if name in owners else Fit.NONE
    # Blackboard's downloads begin with the assignment's title.
    if any(stamp.id.startswith(f"{column.title}_") for each in entries for stamp in each.stamps):
        return Fit.STATED
    return _by_title(column, name)


def _by_title(column: GradeColumn, name: str) -> Fit:
    title = _plain(column.title)
    number, subject = re.findall(r"^(?:(\d+) )?(.*)", _plain(name))[0]
    signs = [rf"(the )?{re.escape(subject)}"]
    if number:
        signs += [rf"({_SHEET}) {number}", rf"^{number}(?= (the )?{re.escape(subject)})"]
    rest, found = re.subn(rf"\b({'|'.join(signs)})\b", "", title)
    if not found:
        return Fit.NONE
    return Fit.POSSIBLE if re.sub(rf"\b({_SHEET})\b", "", rest).strip() else Fit.WHOLE

"""Which column of an export is for which sheet."""

import re
from collections.abc import Callable, Mapping, Sequence

from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.returns.stamps import find_stamp
from misclosure.course.upload.export import Export, GradeColumn, same_heading
from misclosure.course.upload.platforms import WORKSHEET
from misclosure.course.upload.rows import by_participant
from misclosure.errors import MisclosureError

_SHEET = "sheet|chapter|ch|blatt|übungsblatt|kapitel|лист|глава|аркуш|розділ"
# These may be counted otherwise than the chapters, so a title must say nothing more.
_HOMEWORK = "homework|hw|assignment|exercises?|problem set|übung|задание|завдання"


def choose_columns(
    export: Export,
    sheets: Mapping[str, Sequence[GradebookEntry]],
    told: str | None,
    arrived: Sequence[str],
    say: Callable[[str], None],
) -> dict[str, GradeColumn]:
    """The column of each sheet that has one. In doubt a sheet gets none."""
    if told or export.platform is WORKSHEET:
        column = _single_column(export, told)
        return {_sheet_for(export, column, sheets, arrived): column}
    columns = [column for column in export.columns if column.takes_points]
    fits = {(name, each): _fit(each, own) for name, own in sheets.items() for each in columns}
    chosen = {
        name: column
        for (name, column), fit in fits.items()
        if fit
        and all(fit > fits[name, other] for other in columns if other != column)
        and all(fit > fits[other, column] for other in sheets if other != name)
    }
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
    sheets: Mapping[str, Sequence[GradebookEntry]],
    arrived: Sequence[str],
) -> str:
    """The sheet that the export points to, or else the one that has just arrived."""
    ranks = {}
    for name, own in sheets.items():
        # Moodle numbers its participants anew for each assignment.
        fit, same_numbers = _fit(column, own), bool(by_participant(export, own))
        ranks[name] = (same_numbers, max(fit, 1), name in arrived, fit)
    best = [name for name, rank in ranks.items() if rank == max(ranks.values())]
    if len(best) != 1:
        raise MisclosureError(
            f'Say with --chapters which sheet the column "{column.heading}" is for: '
            f"{', '.join(sheets)}."
        )
    return best[0]


def _plain(text: str) -> str:
    """Words and numbers, so that "HW04" and "hw 4" are the same."""
    words = re.findall(r"\d+|[^\W\d_]+", text.casefold())
    return " ".join(word.lstrip("0") or "0" for word in words)


def _fit(column: GradeColumn, entries: Sequence[GradebookEntry]) -> int:
    """How surely a column's title means this sheet, from 0 to 5."""
    title, name = _plain(column.title), _plain(entries[0].record.name)
    number, subject = re.findall(r"^(?:(\d+) )?(.*)", name)[0]
    stamps = (find_stamp(path) for entry in entries for path in entry.arrived_as)
    signs = (
        number and re.fullmatch(rf"({_HOMEWORK}) {number}", title),
        number and re.search(rf"\b({_SHEET}) {number}\b", title),
        f" {subject} " in f" {title} ",
        title in (name, subject) or (number and f" {name} " in f" {title} "),
        # Blackboard's downloads begin with the assignment's title.
        any(stamp and stamp.id.startswith(f"{column.title}_") for stamp in stamps),
    )
    return max((fit for fit, sign in enumerate(signs, 1) if sign), default=0)

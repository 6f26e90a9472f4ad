"""A level book: staff readings, of which a backsight minus a later sight is a height difference."""

import re
from itertools import pairwise
from typing import NamedTuple

from misclosure.files.layout.accounting import doubt_running_total, use_columns
from misclosure.files.layout.table import HeadedTable
from misclosure.files.shapes.survey import Survey
from misclosure.network.observations import HeightDifference
from misclosure.tables.worksheet import Row

_READINGS = ["backsight", "intermediate", "foresight"]
_DISTANCES = ["distance", "back_distance", "fore_distance"]
_LONGEST_STAFF = 20  # m, with room for a suspended tape
# These say what a point is for, and do not name it.
_TURNING_POINT = re.compile(
    r"(|[tcw]\.?p\.?|x|х|change point|turning point)", re.IGNORECASE
).fullmatch


class _Sight(NamedTuple):
    row: Row
    field: str
    point: str


def read(table: HeadedTable, survey: Survey) -> None:
    names = ["from", "to"] if "to" in table.columns else ["point"]
    use_columns(table, [*names, *_READINGS, *_DISTANCES], survey.origin)
    rows = _without_zeros(table, table.rows(names, _READINGS, survey.origin))
    setups = _setups(table, rows, survey)
    signs = _signs(table, setups, survey)
    lengths = _lengths(table, setups, survey)
    survey.weighted_by["one kilometre" if any(lengths) else "one station"] = None
    for (back, *sights), length in zip(setups, lengths, strict=True):
        if any(lengths) and not length > 0:
            raise table.error(sights[-1].row, "this station has no distance, as the others have")
        survey.observations += [
            HeightDifference(
                back.point,
                sight.point,
                _reading(table, back) - signs[sight.field] * _reading(table, sight),
                weight=1000 / length if length else 1,
                place=table.place(sight.row),
                length=length or None,
            )
            for sight in sights
        ]
    survey.origin.notes.append(
        f"{table.name} is a level book of {len(setups)} stations. Each height difference is the "
        "backsight minus a later sight of its station."
    )


def _without_zeros(table: HeadedTable, rows: list[Row]) -> list[Row]:
    """A column that must have gaps, and has none, has zeros for "no reading"."""
    with_gaps = ["intermediate"] if "to" in table.columns else _READINGS
    for field in with_gaps:
        if all(table.text(row, field) for row in rows):
            position = table.columns[field].position
            rows = [
                Row(row.number, [*row.cells[:position], "", *row.cells[position + 1 :]])
                if table.value_or_none(row, field) == 0
                else row
                for row in rows
            ]
    return rows


def _signs(table: HeadedTable, setups: list[list[_Sight]], survey: Survey) -> dict[str, int]:
    """−1 for a column whose readings all carry the minus by which they are subtracted."""
    signs = {"intermediate": 1, "foresight": 1}
    if any(_reading(table, back) < 0 for back, *_ in setups):
        return signs  # the staff hung from a roof
    for field in ("foresight", "intermediate"):
        own = [_reading(table, each) for setup in setups for each in setup if each.field == field]
        if not own or max(own) >= 0:
            break
        # At a turning point, the staff cannot be upside down for only one of its two readings.
        signs[field] = -1 if len(setups) > 1 else 1
        how = "The minus is left out" if signs[field] < 0 else "They are read as on a hanging staff"
        heading = table.columns[field].heading
        table.doubt(survey.origin, f"all readings under {heading!r} are negative. {how}")
    return signs


def _setups(table: HeadedTable, rows: list[Row], survey: Survey) -> list[list[_Sight]]:
    """The sights of each station of the level, the backsight first."""
    is_row_a_station = "to" in table.columns
    # On a turning point's row, the foresight ends one station before the backsight begins the next.
    order = _READINGS if is_row_a_station else [*_READINGS[1:], "backsight"]
    setups: list[list[_Sight]] = []
    for row in rows:
        if not (fields := [field for field in order if table.text(row, field)]):
            raise table.error(row, "there is no backsight, intermediate sight or foresight")
        for field in fields:
            column = "from" if field == "backsight" else "to"
            sight = _Sight(row, field, _name(table, row, column if is_row_a_station else "point"))
            last = setups[-1][-1] if setups else None
            if field != "backsight":
                if last is None:
                    raise table.error(row, "this sight has no backsight above it")
                if last.field == "foresight" and field == "foresight":
                    survey.origin.warn(
                        f"{table.sheet.place(row)}: a second foresight with no new backsight is "
                        "taken as read from the same station."
                    )
                setups[-1].append(sight)
            elif last and last.field == "backsight":
                raise table.error(last.row, "this backsight has no foresight below it")
            else:
                is_unnamed = _TURNING_POINT(
                    table.text(row, "from" if is_row_a_station else "point")
                )
                setups.append([sight._replace(point=last.point) if last and is_unnamed else sight])
    if len(setups[-1]) == 1:
        raise table.error(rows[-1], "this backsight has no foresight below it")
    return setups


def _name(table: HeadedTable, row: Row, field: str) -> str:
    if _TURNING_POINT(table.text(row, field)):
        return f"{table.text(row, field) or 'TP'} ({table.place(row)})"
    return table.point(row, field)


def _reading(table: HeadedTable, sight: _Sight) -> float:
    if abs(value := table.value(sight.row, sight.field)) > _LONGEST_STAFF:
        heading = table.columns[sight.field].heading
        cause = (
            f"{heading} is longer than a staff. If it is in millimetres, end its heading with _mm"
        )
        raise table.error(sight.row, cause)
    return value


def _lengths(table: HeadedTable, setups: list[list[_Sight]], survey: Survey) -> list[float]:
    """From each backsight to its last sight, in metres; zeros if the book has no distances."""
    ends = [(setup[0].row, setup[-1].row) for setup in setups]

    def cell(row: Row, field: str) -> float:
        return table.value(row, field) if table.text(row, field) else 0

    if {"back_distance", "fore_distance"} & table.columns.keys():
        return [cell(back, "back_distance") + cell(fore, "fore_distance") for back, fore in ends]
    pairs = [(cell(back, "distance"), cell(fore, "distance")) for back, fore in ends]
    starts_at_zero = table.text(ends[0][0], "distance") and not pairs[0][0]
    if starts_at_zero and len(pairs) > 2 and all(back < fore for back, fore in pairs):
        table.doubt(
            survey.origin,
            "the distances grow from 0, and are taken as counted from the start. "
            "If each is one station's, leave the first cell empty",
        )
        return [fore - back for back, fore in pairs]
    shares_rows = any(fore is back for (_, fore), (back, _) in pairwise(ends))
    if not shares_rows and ends[0][0] is not ends[0][1]:  # each sight has a row, and its own length
        return [back + fore for back, fore in pairs]
    # A station's length stands beside its foresight if the book's last foresight has one.
    _, beside_last_foresight = pairs[-1]
    lengths = [fore if beside_last_foresight else back for back, fore in pairs]
    if len(lengths) > 2 and all(lengths):
        doubt_running_total(table, "distance", lengths, survey.origin)
    return lengths

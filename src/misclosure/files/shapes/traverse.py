"""A classroom traverse sheet: a row for each station in walking order, with no column `to`."""

import re
from dataclasses import dataclass, field

from misclosure.files.layout.accounting import doubt_running_total
from misclosure.files.layout.table import HeadedTable
from misclosure.files.origin import Origin
from misclosure.files.preview import SKIPPED
from misclosure.files.shapes.sight_columns import ANGLES
from misclosure.tables.worksheet import Row

_BEARINGS = ["azimuth", "south_azimuth", "fixed_azimuth"]
_OF_A_LEG = ["distance", *_BEARINGS]
_MOST_KNOWN_BEARINGS = 2


@dataclass
class _Station:
    """A station's own row, and the rows between it and the next station."""

    name: str
    row: Row
    has_angle: bool
    has_distance: bool
    below: list[Row] = field(default_factory=list)


def as_sights(table: HeadedTable, origin: Origin) -> HeadedTable:
    """The same table with a station, a backsight and a foresight on every row."""
    name_field = next(name for name in ("station", "from", "to") if name in table.columns)
    table.columns = {"station": table.columns.pop(name_field)} | table.columns
    rows = table.rows(["station"], [*ANGLES, *_OF_A_LEG], origin)
    stations = _stations(table, rows)
    _drop_computed_bearings(table, rows, origin)
    names = _walk(table, stations)
    leads_back = _distances_lead_back(stations, is_ring=bool(names[-1]))

    sights = []
    for back, station, fore in zip(names, stations, names[2:], strict=False):
        if station.has_angle:
            if not (back and fore):
                raise table.error(
                    station.row,
                    f"the angle at {station.name} lacks a {'foresight' if back else 'backsight'}. "
                    f"Add a row with its name {'below' if back else 'above'}. For a closed "
                    "traverse, repeat the first station at the end",
                )
            sights.append((_without(table, station.row, _OF_A_LEG), [station.name, back, fore]))
        legs = [
            (station.row, back if leads_back else fore),
            *((row, fore) for row in station.below),
        ]
        for row, target in legs:
            if not any(table.text(row, each) for each in _OF_A_LEG):
                continue
            if not target:
                raise table.error(row, "this leg leads to no station. Add a row with its name")
            if leads_back and row is station.row and any(table.text(row, b) for b in _BEARINGS):
                cause = "does this bearing lead to its station, or from it? Add a column 'to'"
                raise table.error(row, cause)
            sights.append((_without(table, row, ANGLES), [station.name, "", target]))
    lengths = list(table.sizes("distance").values())
    if len(lengths) > 3:
        doubt_running_total(table, "distance", lengths, origin)
    leg = "to its station from the one before" if leads_back else "to the next station"
    origin.notes.append(
        f"{table.name} is a traverse sheet, walked as {' → '.join(filter(None, names[1:]))}. Each "
        f"distance leads {leg}."
    )
    return table.rewritten(["station"], ["at", "back", "to"], sights)


def _stations(table: HeadedTable, rows: list[Row]) -> list[_Station]:
    stations: list[_Station] = []
    for row in rows:
        text = table.text(row, "station")
        has_angle = any(table.text(row, angle) for angle in ANGLES)
        # A row between two stations has no name, or one such as "B-C".
        is_leg = bool(stations) and not has_angle
        if is_leg and (not text or re.match(rf"{re.escape(stations[-1].name)} ?[-–—→] ?\S", text)):
            stations[-1].below.append(row)
        else:
            has_distance = bool(table.text(row, "distance"))
            stations.append(_Station(table.point(row, "station"), row, has_angle, has_distance))
    if len(stations) < 2:
        raise table.error(table.top, "a traverse sheet needs at least two stations")
    return stations


def _walk(table: HeadedTable, stations: list[_Station]) -> list[str]:
    """The stations' names, between the first backsight and the last foresight, if they have any."""
    names, first, last = [station.name for station in stations], stations[0], stations[-1]
    if last.name == first.name:
        same_angle = all(table.text(first.row, a) == table.text(last.row, a) for a in ANGLES)
        if same_angle:  # the first row was only written again
            last.has_angle = False
        return [names[-2], *names, names[1] if last.has_angle else ""]
    has_no_angles = not any(station.has_angle for station in stations)
    closes = (last.has_distance or last.below) and (
        first.has_angle or (has_no_angles and (first.has_distance or first.below))
    )
    return [last.name, *names, first.name] if closes else ["", *names, ""]


def _distances_lead_back(stations: list[_Station], is_ring: bool) -> bool:
    """Whether each distance stands at the end of its leg, and not at its start."""
    if stations[0].has_distance:
        return False
    if stations[-1].has_distance:
        return not is_ring or stations[0].name == stations[-1].name
    with_angles = [station for station in stations if station.has_angle]
    return (
        bool(with_angles)
        and not is_ring
        and with_angles[-1].has_distance
        and not with_angles[0].has_distance
    )


def _drop_computed_bearings(table: HeadedTable, rows: list[Row], origin: Origin) -> None:
    """Beside angles, a bearing on every leg was computed from them, and must not count again."""
    if not table.columns.keys() & ANGLES:
        return
    for bearing in _BEARINGS:
        if sum(1 for row in rows if table.text(row, bearing)) > _MOST_KNOWN_BEARINGS:
            column = table.columns.pop(bearing)
            table.cells = list(table.cells)
            table.cells[column.position : column.position + column.width] = [SKIPPED] * column.width
            table.doubt(
                origin,
                f"the column {column.heading!r} looks computed from the angles, and was not used. "
                "If a bearing is known, leave only that one in the column",
            )


def _without(table: HeadedTable, row: Row, fields: list[str]) -> Row:
    cells = list(row.cells)
    for column in (table.columns[each] for each in fields if each in table.columns):
        for position in range(column.position, min(column.position + column.width, len(cells))):
            cells[position] = ""
    return Row(row.number, cells)

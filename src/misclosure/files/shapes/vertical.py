"""The vertical part of a table of sights: zenith angles, and heights of instrument and target."""

import math
import re
from collections import defaultdict
from statistics import median

from misclosure.files.layout.table import HeadedTable
from misclosure.files.origin import Origin
from misclosure.tables.worksheet import Row

ZENITHS = ["zenith", "zenith_left", "zenith_right", "elevation_angle"]
_SAYS_ZENITH = re.compile(r"zen|зен|(?<![^\W_])z[ad]?(?![^\W_])", re.IGNORECASE).search
_RIGHT_ANGLE = math.pi / 2


def settle_zeniths(table: HeadedTable, rows: list[Row], origin: Origin) -> None:
    """A "vertical angle" may count from the zenith or from the horizon. Its values must tell."""
    for field in ZENITHS[:-1]:
        if not (values := [table.value(row, field) for row in rows if table.text(row, field)]):
            continue
        heading = table.columns[field].heading
        is_steep = median(abs(math.cos(value)) for value in values) > math.cos(math.pi / 4)
        if _SAYS_ZENITH(heading):
            if is_steep:
                table.doubt(
                    origin,
                    f"most sights under {heading!r} are steeper than 45°. If the "
                    "angles count from the horizon, head the column 'elevation angle'",
                )
        elif not is_steep and min(values) >= 0:
            origin.notes.append(f"The column {heading!r} of {table.name} holds zenith angles.")
        elif is_steep and min(values) < 0 and field == "zenith":
            table.columns["elevation_angle"] = table.columns.pop(field)
            origin.notes.append(f"The angles under {heading!r} count upwards from the horizon.")
        else:
            raise table.error(
                table.top,
                f"do the angles under {heading!r} count from the zenith or from the horizon? Head "
                "the column 'zenith' or 'elevation angle'",
            )


def circle_reading(table: HeadedTable, row: Row, field: str) -> float:
    """The angle from the zenith, which is over π in face right."""
    value, heading = table.value(row, field), table.columns[field].heading
    if field == "elevation_angle":
        value = _RIGHT_ANGLE - math.remainder(value, math.tau)
        if not 0 <= value <= math.pi:
            cause = f"{heading} is over 90° from the horizon. Head zenith angles 'zenith'"
            raise table.error(row, cause)
    elif value < 0:
        cause = f"{heading} is negative, which no zenith angle is. Head angles from the horizon"
        raise table.error(row, f"{cause} 'elevation angle'")
    return value


class Heights:
    """An empty cell takes the height that its station, or its sight, was given on another row."""

    def __init__(
        self, table: HeadedTable, stations: dict[int, str], rows: list[Row], origin: Origin
    ) -> None:
        self._table = table
        self._given: dict[str, set[float]] = defaultdict(set)
        for row in rows:
            if table.text(row, "instrument_height"):
                self._given[stations[row.number]].add(table.value(row, "instrument_height"))
        self._has_targets = any(table.text(row, "target_height") for row in rows)
        if self._has_targets != bool(self._given):
            lacking = "instrument (HI)" if self._has_targets else "target (HT)"
            table.doubt(origin, f"there are no heights of the {lacking}, so they count as 0")
        self._station = ""
        self._setups: dict[str, list[float]] = defaultdict(list)
        self._instrument: float | None = None
        self._targets: dict[str, float] = {}

    def follow(self, row: Row, station: str) -> None:
        """To be called for every row, in order."""
        table = self._table
        if station != self._station:
            self._station, self._instrument, self._targets = station, None, {}
        if table.text(row, "instrument_height"):
            height, earlier = table.value(row, "instrument_height"), self._setups[station]
            if self._instrument is None and earlier[-1:] != [height]:
                earlier.append(height)
            self._instrument = height
        if table.text(row, "target_height"):
            self._targets[table.text(row, "to")] = table.value(row, "target_height")

    @property
    def setup(self) -> str:
        """A label for a return to the station with another height, which is a new set-up."""
        count = len(self._setups[self._station])
        return f"set-up {count}" if count > 1 else ""

    def of(self, row: Row) -> tuple[float, float]:
        """The heights of the instrument and the target."""
        table, given = self._table, self._given.get(self._station, ())
        if self._instrument is None and len(given) == 1:
            (self._instrument,) = given
        target = self._targets.get(table.text(row, "to"))
        for field, height, is_used in (
            ("instrument_height", self._instrument, bool(self._given)),
            ("target_height", target, self._has_targets),
        ):
            if height is None and is_used:
                cause = f"the cell under {table.columns[field].heading!r} is empty"
                raise table.error(row, f"{cause}. Give the height above the mark, or write 0")
        return self._instrument or 0.0, target or 0.0

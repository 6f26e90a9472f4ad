"""A table of sights: distances, directions, angles, azimuths, zenith angles and heights."""

import math

from misclosure.files.layout.accounting import use_columns
from misclosure.files.layout.headings import spoken
from misclosure.files.layout.table import HeadedTable
from misclosure.files.shapes.lines import line_weight, weighting_of
from misclosure.files.shapes.sight_columns import ANGLES, SLOPES, name_the_columns
from misclosure.files.shapes.survey import Survey
from misclosure.files.shapes.vertical import ZENITHS, Heights, circle_reading, settle_zeniths
from misclosure.network.observations import (
    Angle,
    Azimuth,
    Direction,
    Distance,
    HeightDifference,
    Observation,
)
from misclosure.network.sights import SlopeDistance, ZenithAngle
from misclosure.tables.quantities import ARCSECOND
from misclosure.tables.worksheet import Row

# A fixed bearing is an observation so good that no other can bend it.
FIXED_BEARING = 0.01 * ARCSECOND
_FACES = ["face_left", "face_right"]
_LENGTHS = ["distance", *SLOPES]
_VALUES = [
    "direction",
    *_FACES,
    *ANGLES,
    "azimuth",
    "south_azimuth",
    "fixed_azimuth",
    *_LENGTHS,
    *ZENITHS,
    "dh",
]
_OTHERS = ["from", "back", "to", "setup", "face", "sigma", "angular_sigma"]


def read(table: HeadedTable, survey: Survey) -> None:
    name_the_columns(table, survey)
    used = [*_OTHERS, *_VALUES]
    if table.columns.keys() & {*SLOPES, *ZENITHS}:
        used += ["instrument_height", "target_height", "zenith_sigma"]
    if table.columns.keys() & {"azimuth", "fixed_azimuth"}:
        used.append("quadrant")
    if "dh" in table.columns:
        used += ["dh_sigma", weighting_of(table)]
    use_columns(table, used, survey.origin)
    survey.origin.gon |= any(column.unit == "gon" for column in table.columns.values())
    rows = table.rows(["from", "to"], _VALUES, survey.origin)
    settle_zeniths(table, rows, survey.origin)
    stations = _stations(table, rows)
    heights = Heights(table, stations, rows, survey.origin)
    readings: dict[tuple[str, str, str], float] = {}
    setup = face = ""
    for row in rows:
        # A field book names the station, its set and its face once, on the first of their rows.
        station, setup = stations[row.number], "" if table.text(row, "from") else setup
        setup, face = table.text(row, "setup") or setup, table.text(row, "face").upper() or face
        heights.follow(row, station)
        fields = _measured(table, row, survey)
        if not (fields or table.text(row, "to")) and table.text(row, "instrument_height"):
            continue  # the station has a row of its own
        target, place = table.point(row, "to"), table.place(row)
        if not fields:
            raise table.error(row, "there is no direction, angle, azimuth or distance")
        zeniths = {field: circle_reading(table, row, field) for field in fields if field in ZENITHS}
        is_reversed = zeniths.get("zenith", 0) > math.pi
        for field in fields:
            value = table.value(row, field, positive=field in _LENGTHS)
            if field == "south_azimuth":
                field, value = "azimuth", (value + math.pi) % math.tau
            if field == "dh":
                survey.observations.append(_dh(table, row, (station, target), value, survey))
                continue
            sigma = _sigma(table, row, field, value, survey)
            # A face that is named has an orientation of its own, which takes up the half circle.
            if is_reversed and (field == "azimuth" or (field == "direction" and not face)):
                value = (value - math.pi) % math.tau
                survey.note(
                    "Beside a face-right zenith angle, the horizontal reading is reduced too."
                )
            if field in ANGLES or (field in _FACES and table.text(row, "back")):
                back, value = _back(table, row), _clockwise(value, field, survey)
                made: Observation = Angle(station, back, target, value, sigma=sigma, place=place)
            elif field == "direction" or field in _FACES:
                own_face = spoken(field) if field in _FACES else face
                source = table.name if table.is_one_of_several else ""
                parts = (source, setup or heights.setup, own_face)
                label = " ".join(filter(None, parts))
                _check_repeat(table, row, readings, (station, target, label), value)
                made = Direction(station, target, value, sigma=sigma, place=place, setup=label)
            elif field in ZENITHS or field in SLOPES:
                if field in ZENITHS:
                    value = _in_face_left(zeniths[field], survey)
                instrument, above = heights.of(row)
                made = (SlopeDistance if field in SLOPES else ZenithAngle)(
                    station, target, value, sigma=sigma, place=place,
                    instrument_height=instrument, target_height=above,
                )  # fmt: skip
            else:
                kind = Distance if field == "distance" else Azimuth
                made = kind(station, target, value, sigma=sigma, place=place)
            survey.observations.append(made)


def _stations(table: HeadedTable, rows: list[Row]) -> dict[int, str]:
    stations, station = {}, ""
    for row in rows:
        if table.text(row, "from") or not station:
            station = table.point(row, "from")
        stations[row.number] = station
    return stations


def _measured(table: HeadedTable, row: Row, survey: Survey) -> list[str]:
    """The row's filled fields, but for those that an instrument computes from the others."""
    fields = [field for field in _VALUES if table.text(row, field)]
    slopes = [field for field in fields if field in SLOPES]
    has_zenith = any(field in ZENITHS for field in fields)
    repeats = []
    if slopes and "distance" in fields:
        repeats += ["distance"] if has_zenith else slopes
    has_length = slopes or "distance" in fields
    is_levelled = table.text(row, "dh_sigma") or table.text(row, weighting_of(table))
    if has_zenith and has_length and "dh" in fields and not is_levelled:
        repeats.append("dh")
    for field in repeats:
        survey.note(
            f"The column {table.columns[field].heading!r} of {table.name} is not used where it "
            "comes from the same measurement as the rest of its row."
        )
    return [field for field in fields if field not in repeats]


def _in_face_left(zenith: float, survey: Survey) -> float:
    if zenith <= math.pi:
        return zenith
    survey.note("Zenith angles over half a circle are face right, and are reduced to face left.")
    return math.tau - zenith


def _dh(
    table: HeadedTable, row: Row, ends: tuple[str, str], value: float, survey: Survey
) -> HeightDifference:
    """Weighted by the first that the row has: its own sigma, a line's weight, sigma, distance."""
    sigma = weight = None
    length = table.value_or_none(row, "length") or table.value_or_none(row, "distance")
    weighting = weighting_of(table)
    source = next((f for f in ("dh_sigma", weighting, "sigma") if table.text(row, f)), None)
    if source == weighting:
        weight = line_weight(table, row, weighting, survey)
    elif source:
        sigma = table.value(row, source, positive=True)
    elif length:
        weight, survey.weighted_by["one kilometre"] = 1000 / length, None
    else:
        raise table.error(row, "the height difference has no weight. Give it under sigma_dh_mm")
    place = table.place(row)
    return HeightDifference(*ends, value, sigma=sigma, weight=weight, place=place, length=length)


def _back(table: HeadedTable, row: Row) -> str:
    if "back" not in table.columns:
        raise table.error(
            row,
            "an angle needs a column 'back' for its first target. If these are circle readings or "
            "bearings, head them 'direction' or 'azimuth'",
        )
    return table.point(row, "back")


def _clockwise(angle: float, field: str, survey: Survey) -> float:
    hand = survey.options.angles or ("right" if field == "right_angle" else "left")
    survey.hands.add(hand)
    return -angle % math.tau if hand == "right" else angle


def _sigma(table: HeadedTable, row: Row, field: str, value: float, survey: Survey) -> float:
    is_length = field in _LENGTHS
    source = "sigma" if is_length else "angular_sigma"
    if field in ZENITHS and table.text(row, "zenith_sigma"):
        source = "zenith_sigma"
    if field == "fixed_azimuth" or (field == "azimuth" and table.value_or_none(row, source) == 0):
        return FIXED_BEARING
    if is_length:
        flag, default = "--sigma-distance", survey.options.distance_sigma(value)
    else:
        flag, default = "--sigma-angle", (survey.options.sigma_angle or 0) * ARCSECOND
    if table.text(row, source):
        return table.value(row, source, positive=True)
    if not default:
        column = "sigma_mm" if is_length else "sigma_arcsec, sigma_cc or sigma_mgon"
        advice = f"Add a column {column}"
        if source in table.columns:
            advice = f"Fill the cell under {table.columns[source].heading!r}, which is empty"
        noun = "zenith angle" if field in ZENITHS else "distance" if is_length else spoken(field)
        cause = f"the {noun} has no standard deviation. {advice}, or give {flag}"
        raise table.error(row, cause)
    survey.defaults.add(flag)
    return default


def _check_repeat(
    table: HeadedTable,
    row: Row,
    readings: dict[tuple[str, str, str], float],
    sight: tuple[str, str, str],
    value: float,
) -> None:
    """Two readings far apart mean that the circle was turned, which needs a new orientation."""
    if abs(math.remainder(value - readings.setdefault(sight, value), math.tau)) > math.radians(0.5):
        raise table.error(
            row,
            f"the direction {sight[0]} → {sight[1]} was read before with another value. If the "
            "instrument was set up again, number the sets in a column 'setup'. If the telescope "
            "was reversed, add a column 'face'",
        )

"""The headings of a table of sights that only their neighbours or their values can explain."""

import re
from statistics import median

from misclosure.files.layout.headings import is_sd
from misclosure.files.layout.table import HeadedTable
from misclosure.files.shapes.lines import weighting_of
from misclosure.files.shapes.survey import Survey
from misclosure.files.shapes.vertical import ZENITHS

ANGLES = ["angle", "right_angle"]
SLOPES = ["slope", "slope_left", "slope_right"]
_SAYS_HORIZONTAL = re.compile(r"^h|hor|гор|пролож|проклад", re.IGNORECASE).search
_SIDE_AFTER_ANGLE = re.compile(
    r"ang[a-z]*(?:(?![\W_]to[\W_]).)*(left|right)(?![\W_]*hand)", re.I
).search
_MOST_SIGMA = 30  # in the millimetres or seconds that a bare SD might be in


def name_the_columns(table: HeadedTable, survey: Survey) -> None:
    columns = table.columns
    if "station" in columns:
        if "from" in columns and "back" not in columns and columns.keys() & ANGLES:
            columns["back"] = columns.pop("from")  # At, From, To
        columns.setdefault("from", columns["station"])
    for field in columns.keys() & ANGLES:
        heading = columns[field].heading
        # In America an "angle right" is turned to the right. Elsewhere it lies on the right.
        if _SIDE_AFTER_ANGLE(heading) and not survey.options.angles:
            sense = "clockwise" if field == "angle" else "anticlockwise"
            other = "right" if field == "angle" else "left"
            table.doubt(
                survey.origin,
                f"the column {heading!r} may name the side on which the angles lie, or the way in "
                f"which they are turned. They are read as {sense} from the backsight. If they run "
                f"the other way, give --angles {other}",
            )
    is_in_space = columns.keys() & {*ZENITHS, *SLOPES}
    if is_in_space and columns.keys() & {"angle", "back", "direction"} == {"angle"}:
        # Total stations export their circle reading as a "horizontal angle".
        columns["direction"] = columns.pop("angle")
        survey.note(f"The column {columns['direction'].heading!r} is read as circle readings.")
    _settle_sd(table)
    if columns.keys() & ZENITHS and columns.keys() & {"distance", *SLOPES} == {"distance"}:
        heading = columns["distance"].heading
        if table.has_own_headings and not _SAYS_HORIZONTAL(heading):
            table.doubt(
                survey.origin,
                f"the column {heading!r} is read as horizontal distances. Head it "
                "'HD' if they are, or 'SD' if they are slope distances",
            )
    if "dh" in columns:
        _borrow_the_weights(table)


def lines_or_sights(table: HeadedTable, *, wants_distances: bool) -> HeadedTable:
    """A table with from, to and dh is levelling, unless it shows that it holds sights too.

    `wants_distances` if --sigma-distance was given and no other table can use it.
    """
    sights = table.as_shape("sights")
    columns = sights.columns
    if "dh" not in columns or "dh_back" in table.columns:
        return table
    slopes = sights.sizes("slope")
    if slopes and is_sd(columns["slope"].heading) and median(slopes.values()) <= _MOST_SIGMA:
        slopes = {}
    rises = sights.sizes("dh")
    if any(slope < abs(rises.get(row, 0)) for row, slope in slopes.items()):
        slopes = {}  # no line is shorter than its rise
    if slopes or any(sights.sizes(field) for field in ZENITHS):
        return sights
    if "distance" not in columns or columns["distance"].unit == "km":
        return table
    distances = sights.sizes("distance").keys()
    take_turns = distances - rises.keys() and rises.keys() - distances
    has_two_sigmas = {"sigma", "dh_sigma"} <= columns.keys()
    return sights if wants_distances or take_turns or has_two_sigmas else table


def _borrow_the_weights(table: HeadedTable) -> None:
    """Height differences among sights may have the columns that weight levelled lines."""
    columns, lines = table.columns, table.as_shape("lines")
    if not (field := weighting_of(lines)):
        return
    column = lines.columns[field]
    if column.unit == "km" and "distance" in columns and columns["distance"][0] == column.position:
        del columns["distance"]
    if all(own.position != column.position for own in columns.values()):
        columns[field] = column


def _settle_sd(table: HeadedTable) -> None:
    """SD is a slope distance or a standard deviation, and is never guessed."""
    columns = table.columns
    field = next((f for f in ("slope", "sigma") if f in columns and is_sd(columns[f].heading)), "")
    if not (sizes := table.sizes(field)):
        return
    distances = table.sizes("distance")
    if field == "sigma":  # in millimetres
        is_clear = bool(distances) or max(sizes.values()) < 1
    elif ratios := [size / distances[k] for k, size in sizes.items() if distances.get(k)]:
        is_clear = True
        if median(ratios) < 0.99:  # no slope distance is shorter than its horizontal one
            is_clear = "sigma" not in columns
            columns["sigma"] = columns.pop("slope")
    else:
        is_explained = bool(columns.keys() & {*ZENITHS, "sigma"}) or len(columns) == 3
        # A standard deviation is often the same on every row, and a distance is not.
        is_constant = len(sizes) > 2 and len(set(sizes.values())) == 1
        least = 0.1 if is_explained and not is_constant else _MOST_SIGMA
        is_clear = median(sizes.values()) > least
    if not is_clear:
        raise table.error(
            table.top,
            "is the column SD a slope distance or a standard deviation? Head it 'slope distance', "
            "or 'sigma_mm' or 'sigma_arcsec'",
        )

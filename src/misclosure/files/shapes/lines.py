"""A table of levelled lines, run once or forward and back."""

from itertools import pairwise
from statistics import median

from misclosure.files.layout.accounting import doubt_running_total, use_columns
from misclosure.files.layout.table import HeadedTable
from misclosure.files.shapes.survey import Survey
from misclosure.network.observations import HeightDifference
from misclosure.tables.worksheet import Row

_UNIT_OF_WEIGHT = {"weight": "unit weight", "length": "one kilometre", "stations": "one station"}
_MOST_DISCREPANCY = 0.2  # m between the two runs of a usual line, at the very most
_USUAL_DISCREPANCY = 0.02  # m
_STAFF = 5  # m


def read(table: HeadedTable, survey: Survey) -> None:
    weighting = weighting_of(table)
    fields = ["from", "to", "dh", "dh_back", "sigma", weighting]
    # Beside a weight, a length is only for the report.
    if "length" in table.columns and table.columns["length"].unit:
        fields.append("length")
    use_columns(table, fields, survey.origin)
    if not weighting and "sigma" not in table.columns:
        columns = "length_km, sigma_mm, stations or weight"
        if table.has_unknown_columns():
            raise table.error(table.top, f"no column gives the weights. Head one {columns}")
        survey.origin.warn(f"{table.name} has no column {columns}, so every line has the weight 1.")
    rows = table.rows(["from", "to"], ["dh", "dh_back"], survey.origin)
    back_sign = _back_sign(table, rows, survey)
    _check_lengths(table, rows, survey)
    for row in rows:
        start, end = table.point(row, "from"), table.point(row, "to")
        has_back = back_sign and table.text(row, "dh_back")
        runs = (
            [(start, end, table.value(row, "dh"))] if table.text(row, "dh") or not has_back else []
        )
        if has_back:
            runs.append((end, start, back_sign * table.value(row, "dh_back")))
        sigma = weight = None
        if table.text(row, "sigma") or (not weighting and "sigma" in table.columns):
            sigma = table.value(row, "sigma", positive=True)
        else:
            weight = line_weight(table, row, weighting, survey)
        length = table.value_or_none(row, "length")
        length, place = length if length and length > 0 else None, table.place(row)
        survey.observations += [
            HeightDifference(*run, sigma=sigma, weight=weight, place=place, length=length)
            for run in runs
        ]


def _check_lengths(table: HeadedTable, rows: list[Row], survey: Survey) -> None:
    """Only lines that follow one another can have a running total for their length."""
    is_route = all(table.text(a, "to") == table.text(b, "from") for a, b in pairwise(rows))
    if is_route and len(lengths := list(table.sizes("length").values())) > 3:
        doubt_running_total(table, "length", lengths, survey.origin)


def weighting_of(table: HeadedTable) -> str:
    """The field that gives the weights, if there is one."""
    return next((field for field in _UNIT_OF_WEIGHT if field in table.columns), "")


def line_weight(table: HeadedTable, row: Row, weighting: str, survey: Survey) -> float:
    survey.weighted_by[_UNIT_OF_WEIGHT.get(weighting, "one line")] = None
    size = table.value(row, weighting, positive=True) if weighting else 1
    return {"weight": size, "length": 1000 / size}.get(weighting, 1 / size)


def _back_sign(table: HeadedTable, rows: list[Row], survey: Survey) -> int:
    """1 if back runs have their own sign, −1 if that of the forward runs, 0 if there are none."""
    if "dh_back" not in table.columns:
        return 0
    heading = table.columns["dh_back"].heading
    both = ([table.value_or_none(row, field) for field in ("dh", "dh_back")] for row in rows)
    pairs = [(forward, back) for forward, back in both if forward and back]
    gaps = {sign: median([abs(f + sign * b) for f, b in pairs] or [0]) for sign in (1, -1)}
    sign = min(gaps, key=gaps.__getitem__)
    if gaps[sign] > _USUAL_DISCREPANCY and all(0 < x < _STAFF for pair in pairs for x in pair):
        table.doubt(
            survey.origin,
            f"the columns {table.columns['dh'].heading!r} and {heading!r} look like staff "
            "readings, and not like two runs. If they are, head them foresight and backsight",
        )
    if gaps[sign] > _MOST_DISCREPANCY:
        cause = f"the column {heading!r} is too far from dh to be the back run, and was not used"
        table.doubt(survey.origin, cause)
        del table.columns["dh_back"]
        return 0
    run = "the back run" if sign > 0 else "the back run, with its signs reversed"
    survey.origin.notes.append(f"The column {heading!r} is {run}. Each run is one observation.")
    return sign

"""A table of GNSS vectors, with standard deviations, correlations or covariances."""

import math

import numpy as np

from misclosure.files.layout.accounting import use_columns
from misclosure.files.layout.table import HeadedTable
from misclosure.files.shapes.axes import book_axes, field_of
from misclosure.files.shapes.survey import Survey
from misclosure.network.network import Correlated
from misclosure.network.observations import VectorComponent
from misclosure.tables.worksheet import Row


def read(table: HeadedTable, survey: Survey) -> None:
    fields = {axis: field_of(table, axis, survey) for axis in "xyz"}
    if lacking := [fields[axis] for axis in "xy" if fields[axis] not in table.columns]:
        raise table.error(table.top, f"there is no column d{lacking[0]}. Check --axes")
    fields = {axis: field for axis, field in fields.items() if field in table.columns}
    named = book_axes(survey)
    pairs = {
        field: [list(fields).index(named[part]) for part in field.split("_")[1:]]
        for field in table.columns
        if field.startswith(("cov_", "corr_"))
        and all(named[part] in fields for part in field.split("_")[1:])
    }
    sigmas = [field_of(table, axis, survey, "sigma_") for axis in fields]
    use_columns(table, ["from", "to", *fields.values(), *pairs, *sigmas, "sigma"], survey.origin)
    if any(field.startswith("cov_") and not table.columns[field].unit for field in pairs):
        survey.origin.notes.append(f"The covariances of {table.name} are taken to be in m².")
    for row in table.rows(["from", "to"], list(fields.values()), survey.origin):
        start, end, place = table.point(row, "from"), table.point(row, "to"), table.place(row)
        values = [table.value(row, field) for field in fields.values()]
        covariance = _covariance(table, row, sigmas, pairs, math.hypot(*values), survey)
        first = len(survey.observations)
        survey.observations += [
            VectorComponent(start, end, value, axis, sigma=math.sqrt(variance), place=place)
            for axis, value, variance in zip(fields, values, covariance.diagonal(), strict=True)
        ]
        if np.triu(covariance, 1).any():
            survey.correlated.append(Correlated(range(first, first + len(values)), covariance))


def _covariance(
    table: HeadedTable,
    row: Row,
    sigmas: list[str],
    pairs: dict[str, list[int]],
    length: float,
    survey: Survey,
) -> np.ndarray:
    matrix = np.zeros((len(sigmas), len(sigmas)))
    filled = {field: pair for field, pair in pairs.items() if table.text(row, field)}
    for field, (i, j) in filled.items():
        if field.startswith("cov_"):
            matrix[i, j] = matrix[j, i] = table.value(row, field, positive=i == j)
    for i in np.flatnonzero(matrix.diagonal() == 0).tolist():
        if field := next((field for field in (sigmas[i], "sigma") if table.text(row, field)), ""):
            matrix[i, i] = table.value(row, field, positive=True) ** 2
        elif default := survey.options.distance_sigma(length):
            matrix[i, i] = default**2
            survey.defaults.add("--sigma-distance")
        else:
            raise table.error(
                row,
                "a component of the vector has no standard deviation. Add columns such as sN_mm, "
                "sE_mm and sH_mm, or covariances such as cov_NN, or give --sigma-distance",
            )
    for field, (i, j) in filled.items():
        if field.startswith("corr_"):
            scale = math.sqrt(matrix[i, i] * matrix[j, j])
            matrix[i, j] = matrix[j, i] = table.value(row, field) * scale
    return matrix

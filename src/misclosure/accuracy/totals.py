"""The accuracy of points and observed lines in the plane, with the control's part in it."""

from collections.abc import Collection
from typing import NamedTuple

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import connected_components

from misclosure.accuracy.initial_data import COLUMNS_AT_ONCE, sensitivities
from misclosure.accuracy.weighted_control import uncertain_control
from misclosure.arithmetic import Matrix
from misclosure.methods.adjustment import Adjustment


class PlaneAccuracy(NamedTuple):
    """A covariance matrix is the rows Kxx, Kxy and Kyy, with a column for each point or line."""

    points: list[str]
    point_covariances: Matrix
    lines: list[tuple[str, str]]
    differences: Matrix  # the rows Δx and Δy
    line_covariances: Matrix


def uses_assumed_sigma0(adjustment: Adjustment, a_priori: bool) -> bool:
    """An error budget does, since σ̂₀ cannot tell the control's errors from the measurements'."""
    return a_priori or not adjustment.dof or bool(uncertain_control(adjustment.network))


def plane_accuracy(
    adjustment: Adjustment, a_priori: bool, left_out: Collection[str] = ()
) -> PlaneAccuracy:
    """Each adjusted point, and each observed line with an adjusted end."""
    network, u = adjustment.network, len(adjustment.dx)
    column = network.column
    names = [n for n, axis in column if axis == "x" and (n, "y") in column and n not in left_out]
    x, y = (np.array([column[name, axis] for name in names], dtype=int) for axis in "xy")
    number, new = {name: k for k, name in enumerate(names)}, (x < u) | (y < u)
    sights = [
        (number[station], number[target])
        for observation in (network.observations if names else ())
        if not observation.linear or observation.keys()[0][1] != "z"
        for station, *targets in [observation.points]
        for target in targets
        if station in number and target in number
    ]
    a, b = np.array(sights, dtype=int).reshape(-1, 2).T
    _, first = np.unique(np.minimum(a, b) * len(names) + np.maximum(a, b), return_index=True)
    first = np.sort(first[new[a[first]] | new[b[first]]])
    a, b = a[first], b[first]
    pairs = (x, x), (x, y), (y, y), (x[a], x[b]), (x[a], y[b]), (y[a], x[b]), (y[a], y[b])
    rows, columns = (np.concatenate(side) for side in zip(*pairs, strict=True))
    entries = covariance_entries(adjustment, rows, columns, a_priori)
    own = entries[: 3 * len(names)].reshape(3, -1)
    xx, xy, yx, yy = entries[own.size :].reshape(4, -1)
    values = np.concatenate([adjustment.x, adjustment.model.control]).astype(float)
    return PlaneAccuracy(
        [names[k] for k in np.flatnonzero(new)],
        own[:, new],
        [(names[i], names[j]) for i, j in zip(a.tolist(), b.tolist(), strict=True)],
        np.array([values[axis[b]] - values[axis[a]] for axis in (x, y)]),
        own[:, a] + own[:, b] - np.array([2 * xx, xy + yx, 2 * yy]),
    )


def covariance_entries(
    adjustment: Adjustment, rows: Matrix, columns: Matrix, a_priori: bool
) -> Matrix:
    """Entries of the covariance matrix of the unknowns, which the control follows."""
    network, u, entries = adjustment.network, len(adjustment.dx), np.zeros(len(rows))
    if not len(rows):
        return entries
    wanted = np.flatnonzero((rows < u) & (columns < u))
    if network.is_linear and scipy.sparse.issparse(adjustment.model.A):
        # Uncorrelated vectors do not tie x to y, and each such zero would cost a solution.
        _, part = connected_components(adjustment.normal_equations.N, directed=False)
        wanted = wanted[part[rows[wanted]] == part[columns[wanted]]]
    scale = float(adjustment.scale(a_priori=uses_assumed_sigma0(adjustment, a_priori)))
    entries[wanted] = scale**2 * adjustment.cofactor_entries(rows[wanted], columns[wanted])
    uncertain = [(network.column[key], sigma) for key, sigma in uncertain_control(network).items()]
    for start in range(0, len(uncertain), COLUMNS_AT_ONCE):
        batch = uncertain[start : start + COLUMNS_AT_ONCE]
        moves = sensitivities(adjustment, np.array([j - u for j, _ in batch])).astype(float)
        for (j, sigma), of_unknowns in zip(batch, moves.T, strict=True):
            move = np.zeros(len(network.column))
            move[:u], move[j] = sigma * of_unknowns, sigma
            entries += move[rows] * move[columns]
    return entries

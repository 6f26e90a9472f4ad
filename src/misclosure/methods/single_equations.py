"""Observation equations that can be taken one at a time, and the choice of the necessary ones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from misclosure.arithmetic import Matrix, inverse, product
from misclosure.network.datum import Datum
from misclosure.network.linear_model import LinearModel

# A start that predicts an observation this much worse than it was measured costs as many digits.
_WEAKEST_START = 1e5


class Equations(NamedTuple):
    """Uncorrelated equations v = A·dx + l with the weights p."""

    A: Matrix
    l: Matrix
    p: Matrix


def peel(model: LinearModel, indices: Sequence[int]) -> Equations:
    """The equation that each of these observations takes with it, as they leave one by one.

    A correlated observation takes only what those that stay cannot predict of it.
    """
    listed = list(indices)
    A, l, p = model.A[listed], model.l[listed], model.P.diagonal()[listed]
    for group in model.network.correlated:
        members = list(group.indices)
        P = model.P[np.ix_(members, members)]
        for row in np.flatnonzero(np.isin(listed, members)):
            own = members.index(listed[row])
            p[row], share = P[own, own], P[own] / P[own, own]
            A[row], l[row] = product(share, model.A[members]), product(share, model.l[members])
            P = P - np.outer(P[own], share)
    return Equations(A, l, p)


def rank(A: Matrix) -> int:
    """How many of these equations are independent, whatever their weights."""
    rows = A.astype(float)
    rows = rows[rows.any(axis=1)]
    if not rows.size:
        return 0
    return int(np.linalg.matrix_rank(rows / np.linalg.norm(rows, axis=1, keepdims=True), tol=1e-9))


def necessary(equations: Equations, datum: Datum) -> tuple[list[int], Matrix]:
    """Just enough rows to fix the network, and the matrix that turns their values into dx.

    They are the first that will do or, if those fix it too weakly, the strongest.
    """
    A, p = equations.A, equations.p.astype(float)
    whitened = A.astype(float) * np.sqrt(p)[:, None]
    count = A.shape[1] - datum.defect
    rows = _independent(whitened, count, strongest=False)
    if len(rows) < count or not _weakness(whitened, rows, datum) < _WEAKEST_START:
        rows = _independent(whitened, count, strongest=True)
    return rows, inverse(np.vstack([A[rows], datum.H]))[:, :count]


def _weakness(whitened: Matrix, rows: list[int], datum: Datum) -> float:
    """The largest p·aQ₀aᵀ, if these rows gave Q₀."""
    try:
        shares = np.linalg.solve(np.vstack([whitened[rows], datum.H.astype(float)]).T, whitened.T)
    except np.linalg.LinAlgError:
        return np.inf
    return float((shares[: len(rows)] ** 2).sum(axis=0).max())


def _independent(rows: Matrix, count: int, *, strongest: bool) -> list[int]:
    """Gram–Schmidt: choose a row, and keep of the others only what it does not explain."""
    noise = np.linalg.norm(rows, axis=1) * (1e-12 if strongest else 1e-6)
    rest, chosen = rows.copy(), []
    for _ in range(count):
        news = np.sqrt(np.einsum("ij,ij->i", rest, rest))
        news[news <= noise] = 0
        if not news.any():
            break
        best = int(news.argmax() if strongest else (news > 0).argmax())
        unit = rest[best] / news[best]
        along = rest @ unit
        touched = np.flatnonzero(along)
        rest[touched] -= np.outer(along[touched], unit)
        chosen.append(best)
    return sorted(chosen)

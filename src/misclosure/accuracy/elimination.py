"""A function's inverse weight by Gauss's elimination: one extra column, and no inverse."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import scipy.sparse

from misclosure.arithmetic import Matrix, Scalar, over_a_field, product
from misclosure.errors import MisclosureError, NetworkError
from misclosure.methods.adjustment import Adjustment
from misclosure.network.points import Key, is_finite

_MOST_UNKNOWNS = 2000


class Elimination(NamedTuple):
    """The result of `inverse_weight_by_elimination`. Each array has an entry for each unknown.

    Attributes
    ----------
    inverse_weight : number
        fᵀQf, the sum of the terms.
    pivots : ndarray, shape (u,)
        The diagonal of N after the elimination.
    reduced : ndarray, shape (u,)
        The derivatives f after the elimination.
    terms : ndarray, shape (u,)
        reduced²/pivot.
    """

    inverse_weight: Scalar
    pivots: Matrix
    reduced: Matrix
    terms: Matrix


def inverse_weight_by_elimination(
    adjustment: Adjustment, derivatives: Mapping[Key, Scalar]
) -> Elimination:
    """Find a function's inverse weight without inverting N (chapter 12).

    The derivatives f stand as one more column beside N = AᵀPA. Gauss's elimination reduces both
    to a triangle, with the pivots dⱼ and the reduced derivatives gⱼ. Then::

        1/P = fᵀQf = g₁²/d₁ + g₂²/d₂ + … + gᵤ²/dᵤ

    The function's standard deviation is σ₀·√(1/P). The result is exact if the adjustment is.
    In a free network it belongs to the datum.

    Parameters
    ----------
    adjustment : Adjustment
        The result of any method, with at most 2,000 unknowns.
    derivatives : dict
        The derivative by each coordinate, such as `{("P", "x"): 1}`, in the function's unit per
        metre. A fixed coordinate adds nothing.

    Returns
    -------
    Elimination
        The `inverse_weight`, with the `pivots`, `reduced` derivatives and `terms`.

    Examples
    --------
    The height of P in a loop of three lines of weight 1:

    >>> import misclosure as mc
    >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.212)]
    >>> result = mc.parametric(mc.Network.levelling(lines, fixed={"A": 100}), exact=True)
    >>> found = mc.inverse_weight_by_elimination(result, {("P", "z"): 1})
    >>> found.terms.tolist(), found.inverse_weight
    ([1/2, 1/6], 2/3)
    """
    arithmetic, u = adjustment.model.arithmetic, len(adjustment.dx)
    if u > _MOST_UNKNOWNS:
        raise NetworkError(
            f"Elimination in full is too slow for {u} unknowns (the limit is {_MOST_UNKNOWNS}). "
            "Use the adjustment's cofactors."
        )
    f = _column_of(adjustment, derivatives)
    equations = adjustment.normal_equations
    N, datum = equations.N, equations.datum
    if scipy.sparse.issparse(N):
        N = N.toarray()
    if datum.defect:
        # With the unseen movements taken out of f, any way of holding them gives the same sum.
        f = f - product(datum.H.T, datum.G.T, f)
        N = N + product(datum.H.T, datum.H * round(float(N.diagonal().max()) + 1))
    scheme = np.column_stack([N, f])
    if arithmetic.exact and u:
        in_field = over_a_field(scheme)  # where square roots divide without piling up
        to_sympy = np.vectorize(in_field.domain.to_sympy, otypes=[object])
        pivots, reduced, terms = map(to_sympy, _eliminate(np.array(in_field.to_list(), object)))
    else:
        pivots, reduced, terms = _eliminate(scheme)
    return Elimination(terms.sum(), pivots, reduced, terms)


def _eliminate(scheme: Matrix) -> tuple[Matrix, Matrix, Matrix]:
    """Reduce (N | f) to a triangle, in place."""
    for j in range(len(scheme)):
        below = j + 1 + np.flatnonzero(scheme[j + 1 :, j])
        scheme[below, j:] -= np.outer(scheme[below, j] / scheme[j, j : j + 1], scheme[j, j:])
    pivots, reduced = scheme.diagonal().copy(), scheme[:, -1].copy()
    return pivots, reduced, reduced * reduced / pivots


def _column_of(adjustment: Adjustment, derivatives: Mapping[Key, Scalar]) -> Matrix:
    if not isinstance(derivatives, Mapping):
        raise MisclosureError('Give the derivatives by coordinate, as in {("P", "x"): 1}.')
    arithmetic = adjustment.model.arithmetic
    f = arithmetic.zeros(len(adjustment.network.column))
    for key, derivative in derivatives.items():
        if not (isinstance(key, tuple) and len(key) == 2):
            raise MisclosureError(f'Name a coordinate as ("P", "x") or ("P", "z"), not as {key!r}.')
        if not is_finite(derivative):
            raise MisclosureError(f"The derivative by {key} is {derivative!r}, not a number.")
        f[adjustment.column(key)] = arithmetic.number(derivative)
    return f[: len(adjustment.dx)]

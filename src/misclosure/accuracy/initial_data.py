"""Errors of the initial data: what uncertain control, held fixed, does to adjusted values."""

from collections.abc import Mapping
from numbers import Integral
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy.sparse

from misclosure.arithmetic import Matrix, Scalar, inverse, null_space, product
from misclosure.errors import MisclosureError
from misclosure.methods.adjustment import Adjustment
from misclosure.network.linear_model import LinearModel, linearise
from misclosure.network.points import is_finite

COLUMNS_AT_ONCE = 64  # bounds the memory that a large network needs


class ControlBudget(NamedTuple):
    """The result of `control_budget`. Variances are in the square of the function's unit.

    Attributes
    ----------
    measurements : number
        The part of the variance that comes from the measurements.
    control : number
        The part that comes from the control.
    sensitivity : ndarray
        The function's derivatives t by the control, in the order of `network.control`.
    """

    measurements: Scalar
    control: Scalar
    sensitivity: Matrix

    @property
    def total(self) -> Scalar:
        """The function's variance: the sum of the two parts."""
        return self.measurements + self.control


def control_budget(
    adjustment: Adjustment,
    function: Any,
    *,
    covariance: Any = None,
    route: Literal["parametric", "correlate"] = "parametric",
) -> ControlBudget:
    """Split a function's variance into the measurements' part and the control's (chapter 09).

    The control is held fixed, but it has errors, with the covariance matrix K_c. For a function
    with the coefficients f at the adjusted observations and c at the control::

        variance = σ₀²·fᵀAQAᵀf + tᵀK_c·t
        t = A_cᵀω + c,    ω = f − PAQAᵀf

    A_c holds the observations' derivatives by the control. If the function also has coefficients
    g at the unknowns, Aᵀf + g takes the place of Aᵀf. σ₀ is the assumed one, because the
    estimated σ̂₀ already has errors of the control in it.

    Parameters
    ----------
    adjustment : Adjustment
        The result of any method.
    function : tuple, str, int or dict
        A coordinate such as `("P", "x")`, a point's name for its height, the position of an
        observation counted from 0, or a dict of these and their coefficients.
    covariance : array_like, optional
        K_c in square metres, in the order of `network.control`. It replaces the points' `sx`,
        `sy` and `sz`. In exact mode it may hold symbols.
    route : {"parametric", "correlate"}
        The method whose formula is used. Both give the same answer.

    Returns
    -------
    ControlBudget
        The variance as `measurements`, `control` and `total`, with the `sensitivity` t.

    Examples
    --------
    P lies midway between two benchmarks, so it takes half of the error of A.

    >>> import misclosure as mc
    >>> lines = [("A", "P", 1), ("P", "B", 1)]
    >>> network = mc.Network.levelling(lines, fixed={"A": 0, "B": 2}).with_point("A", sz=0.02)
    >>> budget = mc.control_budget(mc.parametric(network), "P")
    >>> budget.sensitivity.round(3).tolist()
    [0.5, 0.5]
    >>> print(f"{1e6 * budget.measurements:.0f} + {1e6 * budget.control:.0f} mm²")
    50 + 100 mm²
    """
    routes = {"parametric": _by_parameters, "correlate": _by_correlates}
    if route not in routes:
        raise MisclosureError(f"The route is 'parametric' or 'correlate', not {route!r}.")
    cofactor, sensitivity = routes[route](adjustment, *_coefficients(adjustment, function))
    from_control = product(sensitivity, _covariance(adjustment.model, covariance), sensitivity)
    return ControlBudget(adjustment.scale(a_priori=True) ** 2 * cofactor, from_control, sensitivity)


def control_sigmas(adjustment: Adjustment, *, covariance: Any = None) -> Matrix:
    """Find the control's part of each unknown's standard deviation (chapter 09).

    With A_c, the observations' derivatives by the control, these parts are::

        √diag(T·K_c·Tᵀ),    T = −QAᵀPA_c

    They add in squares to `adjustment.sigmas(a_priori=True)`.

    Parameters
    ----------
    adjustment : Adjustment
        The result of any method.
    covariance : array_like, optional
        The control's covariance matrix K_c in square metres, in the order of `network.control`.
        It replaces the points' `sx`, `sy` and `sz`.

    Returns
    -------
    ndarray, shape (u,)
        In the order of `network.unknowns`: metres, or radians for an orientation.

    Examples
    --------
    P lies midway between two benchmarks, so it takes half of the error of A.

    >>> import misclosure as mc
    >>> lines = [("A", "P", 1), ("P", "B", 1)]
    >>> network = mc.Network.levelling(lines, fixed={"A": 0, "B": 2}).with_point("A", sz=0.02)
    >>> mc.control_sigmas(mc.parametric(network)).round(4).tolist()
    [0.01]
    """
    model = adjustment.model
    K = _covariance(model, covariance)
    uncertain = np.flatnonzero(K.diagonal())
    # Correlated coordinates have to be taken together.
    batches = 1 + (len(uncertain) // COLUMNS_AT_ONCE if covariance is None else 0)
    variances = model.arithmetic.zeros(len(adjustment.dx))
    for batch in np.array_split(uncertain, batches) if uncertain.size else ():
        moves = sensitivities(adjustment, batch)
        variances += (product(moves, K[np.ix_(batch, batch)]) * moves).sum(axis=1)
    return model.arithmetic.sqrt(abs(variances))


def sensitivities(adjustment: Adjustment, columns: Matrix) -> Matrix:
    """Those columns of T = −QAᵀPA_c: how the unknowns follow each fixed coordinate."""
    model = adjustment.model
    pull = product(model.A.T, product(model.P, model.A_control[:, columns]))
    return -adjustment.times_Q(pull.toarray() if scipy.sparse.issparse(pull) else pull)


def _by_parameters(adjustment: Adjustment, f: Matrix, g: Matrix, c: Matrix) -> tuple[Any, Matrix]:
    """The 1983 paper's formula (15), with the direct term."""
    model = adjustment.model
    by_unknowns = product(model.A.T, f) + g
    spread = adjustment.times_Q(by_unknowns)
    omega = f - product(model.P, product(model.A, spread))
    return product(by_unknowns, spread), product(model.A_control.T, omega) + c


def _by_correlates(adjustment: Adjustment, f: Matrix, g: Matrix, c: Matrix) -> tuple[Any, Matrix]:
    """The 1983 paper's formula (3), with the direct term."""
    model = adjustment.model
    if scipy.sparse.issparse(model.A):
        model = linearise(model.network).moved_to(model.x0)
    if g.any():
        # Conditions know no coordinates, so carry them from the control along the observations.
        datum = model.datum
        g = g - product(datum.H.T, product(datum.G.T, g))
        size = max(abs(g)) if not model.arithmetic.exact and g.any() else 1
        ways = null_space(np.column_stack([model.A.T, -g / size]))
        way = ways[:, abs(ways[-1].astype(float)).argmax()]
        path = size * way[:-1] / way[-1]
        f, c = f + path, c - product(model.A_control.T, path)
    B = null_space(model.A.T).T if model.A.size else model.arithmetic.eye(len(f))
    B_control = -product(B, model.A_control)
    shared = product(B, product(model.P_inv, f))
    k = product(inverse(product(B, model.P_inv, B.T)), shared)
    return product(f, model.P_inv, f) - product(shared, k), c - product(k, B_control)


def _coefficients(adjustment: Adjustment, function: Any) -> list[Matrix]:
    """The function's coefficients at the adjusted observations, the unknowns and the control."""
    arithmetic, n, u = adjustment.model.arithmetic, len(adjustment.v), len(adjustment.dx)
    row = arithmetic.zeros(n + u + len(adjustment.network.control))
    terms = function.items() if isinstance(function, Mapping) else [(function, 1)]
    for term, coefficient in terms:
        key = (term, "z") if isinstance(term, str) else term
        if isinstance(key, tuple) and len(key) == 2:
            place = n + adjustment.column(key)
        elif isinstance(key, Integral) and 0 <= int(key) < n:
            place = int(key)
        else:
            raise MisclosureError(
                f"The function names {term!r}, which is neither a coordinate such as ('P', 'x') "
                f"nor the position of an observation, from 0 to {n - 1}."
            )
        if not is_finite(coefficient):
            raise MisclosureError(f"The coefficient of {term!r} is {coefficient!r}, not a number.")
        row[place] += arithmetic.number(coefficient)
    return np.split(row, [n, n + u])


def _covariance(model: LinearModel, given: Any) -> Matrix:
    """The control's covariance matrix. An exact one may hold symbols."""
    network, size = model.network, len(model.network.control)
    if given is None:
        sigmas = [getattr(network.points[name], "s" + axis) or 0 for name, axis in network.control]
        variances = model.arithmetic.array(sigmas) ** 2
        if size and scipy.sparse.issparse(model.A):
            return scipy.sparse.diags_array(variances, format="csr")
        return model.arithmetic.diagonal(variances)
    subject = "The covariance matrix of the control"
    try:
        K = model.arithmetic.array(given)
    except (TypeError, ValueError):
        raise MisclosureError(f"{subject} must be a square table of numbers.") from None
    if K.shape != (size, size):
        order = ", ".join(f"{axis} of {name}" for name, axis in network.control[:6])
        raise MisclosureError(
            f"{subject} needs {size} rows and columns, in the order of network.control: {order}"
            + (" …" if size > 6 else ".")
        )
    if size and not any(getattr(entry, "free_symbols", None) for entry in K.flat):
        numbers = K.astype(float)
        slack = 1e-9 * abs(numbers).max()
        if not (
            np.isfinite(numbers).all()
            and abs(numbers - numbers.T).max() <= slack
            and np.linalg.eigvalsh(numbers)[0] >= -slack
        ):
            raise MisclosureError(
                f"{subject} is impossible: it must be symmetric, with no negative variance and "
                "no correlation beyond ±1."
            )
    return K

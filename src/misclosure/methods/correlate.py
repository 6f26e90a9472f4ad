"""The correlate method: condition equations, solved through Lagrange's multipliers."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from misclosure.arithmetic import WORST_CONDITION, Matrix, inverse, product
from misclosure.errors import NetworkError
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.iteration import iterate
from misclosure.methods.normal_equations import NormalEquations
from misclosure.network.conditions import Conditions, conditions_at
from misclosure.network.linear_model import linearise
from misclosure.network.network import Network


class CorrelateStep(NamedTuple):
    """The working of the correlate method, for r conditions on n observations.

    Attributes
    ----------
    conditions : Conditions
        The conditions B·v + w = 0.
    B : array, shape (r, n)
        Their coefficients.
    w : array, shape (r,)
        Their misclosures, in metres or radians.
    N : array, shape (r, r)
        The normal matrix BP⁻¹Bᵀ.
    k : array, shape (r,)
        The correlates, −N⁻¹w.
    """

    conditions: Conditions
    B: Matrix
    w: Matrix
    N: Matrix
    k: Matrix


def correlate(
    network: Network,
    *,
    exact: bool = False,
    loops: Iterable[Sequence[int]] | None = None,
    most_iterations: int = 30,
) -> Adjustment:
    """Adjust a network by condition equations (chapter 07).

    The correlates k are Lagrange's multipliers for the least vᵀPv under B·v + w = 0::

        N = BP⁻¹Bᵀ,    N·k + w = 0,    v = P⁻¹Bᵀk

    Parameters
    ----------
    network : Network
        Any network.
    exact : bool
        Compute with SymPy numbers. A float counts as the decimal that it prints as, and a
        plane network is linearised only once.
    loops : list of lists of int, optional
        Your own loops, as for `conditions`: line numbers from 1, negative against the arrow.
    most_iterations : int
        The most linearisations of a plane network. They end when no coordinate moves by a
        micrometre; `NotConverged` is raised if that does not happen.

    Returns
    -------
    Adjustment
        Its `steps` hold one `CorrelateStep`, with `conditions`, `B`, `w`, `N` and `k`. In a
        plane network it is that of the last linearisation.

    Examples
    --------
    >>> import misclosure as mc
    >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
    >>> network = mc.Network.levelling(lines, fixed={"A": 100})
    >>> step = mc.correlate(network).steps[0]
    >>> print(step.w.round(3).tolist(), step.k.round(3).tolist())
    [0.006] [-0.002]
    """
    chosen = None if loops is None else list(loops)
    model = linearise(network, exact=exact)
    return iterate(model, lambda at: _solve(conditions_at(at, chosen)), most_iterations)


def carrying_matrix(system: Conditions) -> Matrix:
    """T in dx = T·(v − l)[necessary]: it carries corrected observations to the unknowns."""
    model, necessary = system.model, system.necessary
    # The datum's rows make the matrix square, and put a free network in its datum.
    rows = np.vstack([model.A[necessary], model.datum.H])
    if len(rows) != rows.shape[1]:
        NormalEquations(model)  # they can tell which point is loose, and raise the error
        raise NetworkError("The geometry is too weak for conditions. Use the svd method.")
    return inverse(rows)[:, : len(necessary)]


def _solve(system: Conditions) -> Adjustment:
    model, B, w, necessary = system.model, system.B, system.w, system.necessary
    # N = BP⁻¹Bᵀ
    P_inv_Bt = product(model.P_inv, B.T)
    N = product(B, P_inv_Bt)
    N_inv = _inverse(N, system)
    # k = −N⁻¹w
    k = -product(N_inv, w)
    # v = P⁻¹Bᵀk
    v = product(P_inv_Bt, k)
    # dx = T·(v − l), from the necessary observations alone
    T = carrying_matrix(system)
    dx = product(T, (v - model.l)[necessary])
    # Their cofactors after the adjustment: P⁻¹ − P⁻¹BᵀN⁻¹BP⁻¹
    gain = product(P_inv_Bt[necessary], N_inv, P_inv_Bt[necessary].T)
    Q_necessary = model.P_inv[np.ix_(necessary, necessary)] - gain
    # Q = T·Q_necessary·Tᵀ
    Q = product(T, Q_necessary, T.T)
    return Adjustment("correlate", model, dx, v, Q=Q, steps=[CorrelateStep(system, B, w, N, k)])


def _inverse(N: Matrix, system: Conditions) -> Matrix:
    if system.model.arithmetic.exact or not len(N):
        return inverse(N)
    scale = np.outer(np.sqrt(N.diagonal()), np.sqrt(N.diagonal()))
    values, vectors = np.linalg.eigh(N / scale)
    if not values[0] * WORST_CONDITION > values[-1]:
        worst = system[int(abs(vectors[:, 0]).argmax())]
        raise NetworkError(
            f"The weights in the condition {worst.route} differ so much that the correlates lose "
            "all their digits. Check the standard deviations, or use the svd method."
        )
    return (vectors / values) @ vectors.T / scale

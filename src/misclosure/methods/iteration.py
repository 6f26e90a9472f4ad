"""What the iterative methods share: their refusals, and the loop of a plane network."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.sparse

from misclosure.arithmetic import Matrix
from misclosure.errors import NetworkError
from misclosure.methods.adjustment import Adjustment
from misclosure.network.linear_model import LinearModel
from misclosure.network.network import Network
from misclosure.network.points import AXES

_SETTLED = 1e-6  # metres


class Iteration(NamedTuple):
    """One linearisation.

    Attributes
    ----------
    x0 : array, shape (u,)
        The values of the unknowns at which it was made, in metres and radians.
    dx : array, shape (u,)
        The corrections that it gave.
    """

    x0: Matrix
    dx: Matrix


class NotConverged(NetworkError):
    """A `NetworkError` for an iteration that did not settle.

    Parameters
    ----------
    message : str
        How far the iteration came, and what to try.
    steps : sequence
        The method's trace up to then. It is kept as the attribute `steps`.

    Examples
    --------
    >>> import misclosure as mc
    >>> error = mc.NotConverged("The iteration does not settle.", steps=[])
    >>> isinstance(error, mc.NetworkError), error.steps
    (True, [])
    """

    def __init__(self, message: str, steps: list) -> None:
        super().__init__(message)
        self.steps = steps


def require_independent_lines(network: Network, method: str) -> None:
    """Refuse a network that a method made for levelling by hand cannot take."""
    obstacles = [(i, "is not one") for i, o in enumerate(network.observations) if not o.linear]
    for group in network.correlated:
        if np.count_nonzero(group.covariance) > len(group.indices):
            obstacles.append((group.indices[0], "is in a correlated group"))
    if obstacles:
        index, fault = obstacles[0]
        raise NetworkError(
            f"{method} takes independent height differences, and the {network.describe(index)} "
            f"{fault}. Use the parametric, correlate, svd or recursive method."
        )


def iterate(
    model: LinearModel, solve: Callable[[LinearModel], Adjustment], most_iterations: int = 30
) -> Adjustment:
    """Repeat `solve` until no coordinate moves by a micrometre. Exact mode linearises once.

    The result's `steps` are the iterations, unless `solve` left a trace of its own.
    """
    network, start = model.network, model.x0
    is_length = np.array([axis in AXES for _, axis in network.unknowns], dtype=bool)
    steps: list[Iteration] = []
    for _ in range(max(most_iterations, 1)):
        try:
            result = solve(model)
        except NetworkError:
            if not steps:
                raise
            break  # the geometry was sound at the start, so the iteration has run away
        if steps and result.defect:
            # The datum keeps the whole correction smallest, not just this part of it.
            so_far = model.x0 - start
            result.dx = model.datum.transform(so_far + result.dx) - so_far
        steps.append(Iteration(model.x0, result.dx))
        moves = np.where(is_length, abs(result.dx.astype(float)), 0)
        if network.is_linear or model.arithmetic.exact or moves.max(initial=0) < _SETTLED:
            result.steps = result.steps or steps
            return result
        model = model.moved_to(model.x0 + result.dx)
        if scipy.sparse.issparse(model.A):
            model = _closer_by_the_same_factor(model, result)
    raise NotConverged(
        f"The iteration does not settle: after {len(steps)} rounds point "
        f"{network.unknowns[moves.argmax()][0]} still moves by {moves.max():.3g} m. Check its "
        "approximate coordinates, and its observations for a blunder.",
        steps,
    )


def _closer_by_the_same_factor(model: LinearModel, last: Adjustment) -> LinearModel:
    """A large N is slow to factorise, so the last one serves while it gains a digit a step."""
    move = abs(last.dx).max()
    while move > _SETTLED:
        dx = -last.normal_equations.solve(model.A.T @ (model.P @ model.l))
        before, move = move, abs(dx).max()
        if not _SETTLED / 10 < move < before / 10:
            break
        model = model.moved_to(model.x0 + dx)
    return model

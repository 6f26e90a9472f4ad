"""The condition equations B·v + w = 0: one for each redundant observation."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy.linalg

from misclosure.arithmetic import Matrix, Scalar, null_space, product
from misclosure.errors import NetworkError
from misclosure.network.linear_model import LinearModel, linearise
from misclosure.network.loops import Loops
from misclosure.network.network import Network
from misclosure.network.points import AXES

_MOST_ENTRIES = 25_000_000  # of a dense B
_NEGLIGIBLE = 1e-9  # beside coefficients near 1


class Condition(NamedTuple):
    """One condition: a row of B·v + w = 0.

    Attributes
    ----------
    route : str
        The points along a loop, or the observation that a plane condition checks.
    lines : tuple of int
        The positions of its observations, counted from 0.
    signs : tuple
        Their coefficients in B: ±1 along a loop. A plane condition checks its first observation
        against the rest, with any coefficients.
    w : float
        The misclosure, in metres, or in radians if `angular`.
    sigma : float
        The a priori standard deviation of w, σ₀·√(bP⁻¹bᵀ) for the row b, in the same unit.
    angular : bool
        Whether its first observation is an angle, a direction or an azimuth.
    """

    route: str
    lines: tuple[int, ...]
    signs: tuple[Scalar, ...]
    w: Scalar
    sigma: Scalar
    angular: bool = False


@dataclass(frozen=True, eq=False, repr=False)
class Conditions:
    """A full set of independent conditions. Loop over it, or index it, for each `Condition`.

    Attributes
    ----------
    model : LinearModel
        The observation equations from which the conditions come.
    necessary : array of int
        The positions of observations that are just enough to compute the unknowns.
    """

    model: LinearModel
    necessary: Matrix
    _each: Sequence[Condition]

    def __len__(self) -> int:
        return len(self._each)

    def __iter__(self) -> Iterator[Condition]:
        return iter(self._each)

    def __getitem__(self, index: int) -> Condition:
        return self._each[index]

    def __repr__(self) -> str:
        return f"<{len(self)} conditions on {len(self.model.L)} observations>"

    @cached_property
    def B(self) -> Matrix:
        """The matrix B: a row for each condition and a column for each observation."""
        r, n = len(self), len(self.model.L)
        if r * n > _MOST_ENTRIES:
            raise NetworkError(
                f"The matrix B of {r} conditions on {n} observations is too large to form. "
                "Each condition lists its own lines and signs."
            )
        B = self.model.arithmetic.zeros((r, n))
        for row, condition in zip(B, self, strict=True):
            row[list(condition.lines)] = self.model.arithmetic.array(condition.signs)
        return B

    @property
    def w(self) -> Matrix:
        """The misclosures w, in metres or radians: measured minus what it should be."""
        return self.model.arithmetic.array([condition.w for condition in self])


def conditions(
    network: Network, *, exact: bool = False, loops: Iterable[Sequence[int]] | None = None
) -> Conditions:
    """Find the condition equations of a network (chapter 07).

    There is one for each of the r redundant observations::

        B·v + w = 0

    For levelling and GNSS vectors they are short loops. A route from one fixed point to another
    counts as a loop.

    Parameters
    ----------
    network : Network
        Any network.
    exact : bool
        Compute with SymPy numbers. A float counts as the decimal that it prints as, and a
        plane network is linearised only once.
    loops : list of lists of int, optional
        Your own full set of independent loops, each as its lines in walking order. Here alone
        lines count from 1, so that one walked backwards can have a minus:
        `[[1, -2], [2, -3, -4]]`.

    Returns
    -------
    Conditions
        With `B`, `w` and the `necessary` observations. Each item is a `Condition`.

    Examples
    --------
    >>> import misclosure as mc
    >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
    >>> network = mc.Network.levelling(lines, fixed={"A": 100})
    >>> loop = mc.conditions(network)[0]
    >>> print(loop.route, loop.signs, f"{loop.w:.3f}")
    A → P → Q → A (1, 1, 1) 0.006
    """
    model = linearise(network, exact=exact, sparse=network.is_linear)
    return conditions_at(model if network.is_linear or exact else _fitted(model), loops)


def conditions_at(model: LinearModel, loops: Iterable[Sequence[int]] | None = None) -> Conditions:
    """The conditions of a network as it is linearised in this model."""
    network, arithmetic = model.network, model.arithmetic
    cofactors = model.P_inv.diagonal()
    graph = Loops(network, cofactors.astype(float).tolist())
    walks = graph.shortest() if loops is None else [graph.given(loop) for loop in loops]
    if loops is not None:
        _require_full_set(graph, walks, network)
    rows: list[tuple] = [(graph.route(walk), *zip(*walk, strict=True)) for walk in walks]
    necessary = np.setdiff1d(np.arange(len(model.L)), graph.closing)
    if not network.is_linear:
        necessary, checks = _plane_conditions(model, necessary)
        rows += checks

    def condition(route: str, lines: tuple[int, ...], signs: tuple[Scalar, ...]) -> Condition:
        b, used = arithmetic.array(signs), list(lines)
        if network.correlated:
            cofactor = product(b, model.P_inv[np.ix_(used, used)] @ b)
        else:
            cofactor = product(b * b, cofactors[used])
        sigma = arithmetic.number(network.sigma0) * arithmetic.sqrt(cofactor)
        # As B·A = 0, v = A·dx + l gives B·v = B·l, whatever the approximate values are.
        w = -product(b, model.l[used])
        return Condition(route, lines, signs, w, sigma, network.observations[lines[0]].angular)

    return Conditions(model, necessary, [condition(*row) for row in rows])


def _require_full_set(graph: Loops, walks: list, network: Network) -> None:
    # A loop is known by the closing lines that it uses, so only their columns matter.
    signs = np.array([[dict(walk).get(line, 0) for line in graph.closing] for walk in walks])
    needed = len(graph.closing)
    if walks:
        new = abs(scipy.linalg.qr(signs.T.astype(float), mode="r")[0].diagonal()) > _NEGLIGIBLE
        if (first := np.append(new, False).argmin()) < len(walks):
            raise NetworkError(
                f"Loop {first + 1}, {graph.route(walks[first])}, is a combination of the loops "
                f"before it and says nothing new. The network has {needed} independent loops."
            )
    if len(walks) < needed:
        missed = scipy.linalg.null_space(signs) if walks else np.eye(needed)
        line = graph.closing[int(np.argmax(abs(missed).sum(axis=1) > _NEGLIGIBLE))]
        raise NetworkError(
            f"The network has {needed} independent loops, and you gave {len(walks)}. Add one "
            f"through the {network.describe(line)}, or another that is new."
        )


def _plane_conditions(model: LinearModel, candidates: Matrix) -> tuple[Matrix, list]:
    """The null space of Aᵀ, in the basis that checks one redundant observation at a time."""
    network, A = model.network, model.A[candidates]
    is_length = np.array([axis in AXES for _, axis in network.unknowns], dtype=bool)
    size = np.linalg.norm(A[:, is_length].astype(float), axis=1)
    # The slight slope settles ties in favour of earlier observations, the same on any machine.
    size = np.where(size > 0, size, 1) * np.linspace(1, 1.001, len(size))
    R, order = scipy.linalg.qr(A.T.astype(float) / size, mode="r", pivoting=True)
    rank = int((abs(R.diagonal()) > _NEGLIGIBLE).sum())
    if model.arithmetic.exact and rank:
        shares = null_space(A[order].T)[:rank]
    else:
        shares = -scipy.linalg.solve_triangular(R[:rank, :rank], R[:rank, rank:])
        shares[abs(shares) < 1e-13] = 0
        shares *= size[order[rank:]] / size[order[:rank], None]
    necessary, checks = candidates[order[:rank]], []
    for line, column in sorted(zip(candidates[order[rank:]].tolist(), shares.T, strict=True)):
        used = sorted(np.flatnonzero(column), key=lambda k: necessary[k])
        lines, signs = (line, *necessary[used].tolist()), (1, *column[used].tolist())
        checks.append((str(network.observations[line]), lines, signs))
    return np.sort(necessary), checks


def _fitted(model: LinearModel) -> LinearModel:
    """Move to coordinates that fit the observations, so approximate ones cause no misclosure."""
    root = np.sqrt(model.P.diagonal())
    for _ in range(30):
        dx = scipy.linalg.lstsq(root[:, None] * model.A, -root * model.l, cond=1e-11)[0]
        if abs(dx).max(initial=0) < 1e-5:
            return model
        model = model.moved_to(model.x0 + dx)
    raise NetworkError(
        f"No position of point {model.network.unknowns[abs(dx).argmax()][0]} fits its "
        "observations. Check its approximate coordinates, and its observations for a blunder."
    )

"""The node method: each height in turn becomes the weighted mean of what its lines offer."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from misclosure.arithmetic import Matrix, Scalar, product
from misclosure.errors import NetworkError
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.iteration import NotConverged, require_independent_lines
from misclosure.network.graph import Graph
from misclosure.network.linear_model import LinearModel, linearise
from misclosure.network.network import Network
from misclosure.network.points import is_finite

_PLAIN_SWEEPS = 100
_MOST_VISITS = 10_000_000  # to nodes, which limits both the time and the size of the trace
_LONGEST_DENOMINATOR = 10**60


class Offer(NamedTuple):
    """What one line gives a node.

    Attributes
    ----------
    line : int
        The line's position, counted from 0.
    share : float
        Its normalised weight at this node, p/Σp.
    height : float
        The neighbour's height plus the height difference from there, in metres.
    """

    line: int
    share: Scalar
    height: Scalar


@dataclass(frozen=True, eq=False)
class Sweep:
    """One visit to every node.

    Attributes
    ----------
    heights : array, shape (u,)
        The heights after the sweep, in metres, in the order of `network.unknowns`.
    change : float
        The largest move of the sweep, in metres.
    bound : float
        No height is further than this from its least-squares value, in metres.
    """

    heights: Matrix
    change: float
    bound: float
    _before: Matrix = field(repr=False)
    _links: "_Links" = field(repr=False)

    def offers(self, point: str) -> list[Offer]:
        """List what the lines at a point offered it in this sweep: a column of the node table.

        Parameters
        ----------
        point : str
            The name of a new point.

        Returns
        -------
        list of Offer
            One for each line at the point.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> sweep = mc.nodes(network).steps[0]
        >>> [round(float(offer.height), 3) for offer in sweep.offers("P")]
        [102.431, 102.425]
        """
        model, node = self._links.model, self._links.node(point)
        latest = [*self.heights[:node], *self._before[node:], *model.control, 0]
        return [
            Offer(line, share, latest[other] - sign * model.L[line])
            for other, line, sign, share in self._links.at[node]
        ]


def nodes(
    network: Network,
    *,
    exact: bool = False,
    start: Mapping[str, Scalar] | None = None,
    sweeps: int | None = None,
    decimals: int | None = None,
    relaxation: Scalar | None = None,
    tolerance: float = 1e-8,
) -> Adjustment:
    """Adjust a levelling network by the node method (chapter 06).

    Each height in turn becomes the weighted mean of what its lines offer. With the neighbours'
    latest heights Hⱼ, and the height differences hⱼ from them to the node::

        H = Σ pⱼ·(Hⱼ + hⱼ) / Σ pⱼ

    This is the Gauss–Seidel iteration on the normal equations. It stops on a proven bound of the
    heights' error, not when two sweeps agree. A free network is swept with its first point held,
    and then carried into its datum.

    Parameters
    ----------
    network : Network
        A network of independent height differences.
    exact : bool
        Sweep in fractions, which approach the exact answer but need not reach it.
    start : dict, optional
        The first heights of new points by name, in metres.
    sweeps : int, optional
        Make just this many sweeps, whatever error is left.
    decimals : int, optional
        Round each mean half up to this many decimals of a metre, as on paper.
    relaxation : float, optional
        A factor between 0 and 2 for each move. By default it is 1 for the first 100 sweeps, and
        then grows to suit the network.
    tolerance : float
        How far a height may be from its least-squares value, in metres.

    Returns
    -------
    Adjustment
        Its `steps` hold each `Sweep`, with `heights`, `change`, `bound` and `offers(point)`.

    Raises
    ------
    NotConverged
        If the sweeps do not reach the tolerance.

    Examples
    --------
    >>> import misclosure as mc
    >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
    >>> network = mc.Network.levelling(lines, fixed={"A": 100})
    >>> mc.nodes(network, sweeps=1).x.round(4).tolist()
    [102.428, 101.2195]
    >>> mc.nodes(network).x.round(4).tolist()
    [102.429, 101.22]
    """
    _check_request(network, sweeps, relaxation, tolerance)
    model = linearise(network, exact=exact, sparse=True)
    datum, links, number = model.datum, _Links(model), model.arithmetic.number
    dx = model.arithmetic.zeros(len(model.x0))
    for point, height in (start or {}).items():
        if not is_finite(height):
            raise NetworkError(f"The first height of point {point} is {height!r}, not a number.")
        dx[links.node(point)] = number(height) - model.x0[links.node(point)]
    factor, heights, earlier = number(relaxation or 1), model.x0 + dx, dx
    steps: list[Sweep] = []
    for count in range(1, (sweeps or min(20_000, _MOST_VISITS // max(len(dx), 1))) + 1):
        dx, previous, before = links.sweep(dx, factor, decimals), dx, heights
        heights, moves = model.x0 + dx, abs(dx - previous).astype(float)
        v = product(model.A, dx) + model.l
        steps.append(Sweep(heights, moves.max(initial=0), links.bound(v), before, links))
        if count == sweeps or (sweeps is None and steps[-1].bound <= tolerance):
            return Adjustment("nodes", model, datum.transform(dx), v, steps=steps)
        if sweeps is None and not moves.any():
            break
        if count % 20 == 0:
            if relaxation is None and count >= _PLAIN_SWEEPS:
                factor = max(factor, number(links.relaxation_for(dx - earlier)))
            earlier = dx
    raise NotConverged(
        f"The node method does not settle: after {len(steps)} sweeps the heights may still be "
        f"{1000 * steps[-1].bound:.2g} mm out, and point "
        f"{network.unknowns[links.doubts(v).argmax()][0]} fits its lines worst. Very long lines, "
        "very unequal weights and rounding all hold it back. Use the parametric method.",
        steps,
    )


class _Links:
    """The lines at each node, with their normalised weights."""

    def __init__(self, model: LinearModel) -> None:
        graph = Graph(model.network)
        self.model, self.p, self.A_T = model, model.P.diagonal(), model.A.T
        p, l = self.p.tolist(), model.l.tolist()
        self.at = []
        for lines in graph.neighbours[: graph.unknowns]:
            total = sum(p[line] for _, line, _ in lines)
            in_order = sorted(lines, key=lambda link: link[1])
            self.at.append([(other, i, sign, p[i] / total) for other, i, sign in in_order])
        # Σ 1/p along one route from the control: no adjusted height has a larger cofactor.
        route = np.zeros(graph.zero + 1)
        for node, parent, line, _ in graph.spanning_tree():
            route[node] = route[parent] + 1 / float(p[line])
        self.route = route[: graph.unknowns]
        self._visits = [
            (node, [(other, sign * l[i], share) for other, i, sign, share in self.at[node]])
            for node in np.flatnonzero(self.route).tolist()
        ]

    def node(self, point: str) -> int:
        node = self.model.network.column.get((point, "z"), len(self.at))
        if node >= len(self.at):
            raise NetworkError(f"The network has no new point named {point!r}.")
        return node

    def sweep(self, before: Matrix, factor: Scalar, decimals: int | None) -> Matrix:
        """Work on dx rather than on whole heights, as the lecture does with its ε."""
        model, exact = self.model, self.model.arithmetic.exact
        dx = before.tolist() + [0] * (len(model.control) + 1)
        for node, lines in self._visits:
            mean = 0
            for other, free_term, share in lines:
                mean += share * (dx[other] + free_term)
            dx[node] += factor * (mean - dx[node])
            if decimals is not None:
                # The trifle lets a float that stands for an exact half round up too.
                units = math.floor((model.x0[node] + dx[node]) * 10**decimals + 0.5 + 1e-7)
                dx[node] = model.arithmetic.number(units) / 10**decimals - model.x0[node]
            if exact and dx[node].q > _LONGEST_DENOMINATOR:
                dx[node] = dx[node].limit_denominator(math.isqrt(_LONGEST_DENOMINATOR))
        return np.array(dx[: len(before)], dtype=before.dtype)

    def doubts(self, v: Matrix) -> Matrix:
        """The most that each node's imbalance can add to the error of any height."""
        return self.route * abs(product(self.A_T, self.p * v)).astype(float)

    def bound(self, v: Matrix) -> float:
        """The errors are Q·AᵀPv, and in levelling 0 ≤ Q[i, j] ≤ Q[j, j] ≤ route[j]."""
        return float(self.doubts(v).sum())

    def relaxation_for(self, drift: Matrix) -> float:
        """Young's factor, if this drift of the heights were the network's slowest movement."""
        A, p, drift = self.model.A.astype(float), self.p.astype(float), drift.astype(float)
        if not drift.any():
            return 1.0
        stiffness = p @ (A @ drift) ** 2 / (p @ (abs(A) @ drift**2))
        return 2 / (1 + math.sqrt(1 - max(1 - stiffness, 0) ** 2))


def _check_request(
    network: Network, sweeps: int | None, relaxation: Scalar | None, tolerance: float
) -> None:
    require_independent_lines(network, "The node method")
    if sweeps is not None and not (isinstance(sweeps, int | np.integer) and sweeps > 0):
        raise NetworkError(f"The number of sweeps is {sweeps!r}; it must be a whole number from 1.")
    if relaxation is not None and not (is_finite(relaxation) and 0 < relaxation < 2):
        raise NetworkError(f"The relaxation is {relaxation!r}; sweeps settle only between 0 and 2.")
    if not (is_finite(tolerance) and tolerance > 0):
        raise NetworkError(f"The tolerance is {tolerance!r}; it must be a length above zero.")

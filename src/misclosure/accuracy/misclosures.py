"""The misclosures of loops, lines and traverses, each with its permissible value (chapter 07)."""

import cmath
import math
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import scipy.sparse

from misclosure.accuracy.field_book import Derivatives, FieldBook
from misclosure.accuracy.reduced_network import reduce_network
from misclosure.accuracy.traverses import close_traverse, traverse_routes
from misclosure.accuracy.weighted_control import uncertain_control
from misclosure.methods.adjustment import Adjustment
from misclosure.network.loops import Loops, Walk
from misclosure.network.observations import Coordinate, Distance, VectorComponent

T = 2  # a permissible misclosure is T standard deviations
LARGE = 500  # redundant observations, beyond which only the worst routes are sought
MOST_SUSPECTS = 25


class Misclosure(NamedTuple):
    """The misclosure of one route: computed minus required, in the book's axes.

    `axis` is that of a loop or line, if it has one. A traverse has its angular misclosure, if
    any, as `w`, and wx + i·wy as `linear`.
    """

    kind: str
    route: list[str]
    w: float | None
    permissible: float | None
    length: float | None
    axis: str = ""
    linear: complex = 0
    permissible_linear: float = 0


def is_large(adjustment: Adjustment) -> bool:
    return adjustment.dof > LARGE


def misclosures(
    adjustment: Adjustment, reference_objects: Collection[str] = ()
) -> list[Misclosure]:
    """Short independent routes; in a large network, those through the worst observations.

    `reference_objects` are points that may orient a traverse, but are no part of one.
    """
    search = _Search(adjustment)
    return [*search.loops(), *search.traverses(reference_objects)]


class _Search:
    """A search for routes to close. It works on the reduced network, with cofactors J·P⁻¹·Jᵀ."""

    def __init__(self, adjustment: Adjustment) -> None:
        self._adjustment, model, network = adjustment, adjustment.model, adjustment.network
        self._network, J = reduce_network(network)
        self._P_inv = J @ scipy.sparse.csr_array(model.P_inv.astype(float)) @ J.T
        self._A_control = J @ scipy.sparse.csr_array(model.A_control.astype(float))
        uncertain = uncertain_control(network)
        self._control_sigmas = np.array([uncertain.get(key, 0) for key in network.control])
        self._cofactors: list[float] = self._P_inv.diagonal().tolist()

    def loops(self) -> Iterator[Misclosure]:
        """Of height differences, and of vectors along each axis. Repeats close on the first."""
        if not any(kind.linear for kind in self._network.by_kind):
            return
        loops = Loops(self._network, self._cofactors, merge=True)
        twice = [[(a, 1), (b, -sign)] for a, later in loops.repeats.items() for b, sign in later]
        if (suspects := self._suspects(linear=True)) is None:
            walks = loops.shortest()
        else:
            firsts = {b: a for (a, _), (b, _) in twice}
            walks = loops.through(firsts.get(line, line) for line in suspects)
            twice = [walk for walk in twice if dict(walk).keys() & suspects]
        rows = [self._mean_runs(walk, loops.repeats) for walk in walks] + list(map(dict, twice))
        for walk, row in zip(walks + twice, rows, strict=True):
            keys = loops.keys(walk)
            if len(keys) > 1:  # not just a coordinate that is stated twice
                lengths = [self._length(line) for line, _ in walk]
                yield Misclosure(
                    "loop" if keys[0] == keys[-1] else "line",
                    [name for name, _ in keys],
                    -sum(b * self._free_term(line) for line, b in row.items()),
                    self._permissible(row),
                    None if None in lengths else sum(filter(None, lengths)),
                    keys[0][1],
                )

    def traverses(self, reference_objects: Collection[str]) -> Iterator[Misclosure]:
        """A single leg between control points is a line, whose length is checked."""
        if Distance not in self._network.by_kind:
            return
        book = FieldBook(self._network, self._cofactors, reference_objects)
        for route in traverse_routes(book, self._network, self._suspects(linear=False)):
            first_leg = complex(*(self._difference(route[0], route[1], axis) for axis in "xy"))
            if len(route) == 2:
                length, row, _ = book.length(route[0], route[1])
                w = length - abs(first_leg)
                yield Misclosure("line", route, w, self._permissible(row), length)
            elif closure := close_traverse(book, route, cmath.phase(first_leg)):
                angular = closure.angular
                yield Misclosure(
                    "traverse",
                    route,
                    angular.value if angular else None,
                    self._permissible(angular.row) if angular else None,
                    closure.length,
                    linear=closure.linear,
                    permissible_linear=self._permissible(closure.row),
                )

    def _free_term(self, line: int) -> float:
        """l = F(x₀) − L of a line, which for a reduced sight is that of its height difference."""
        model, observation = self._adjustment.model, self._network.observations[line]
        if observation is model.network.observations[line]:
            return float(model.l[line])
        u, columns = len(model.x0), (model.network.column[name, "z"] for name in observation.points)
        start, end = (model.x0[j] if j < u else model.control[j - u] for j in columns)
        return float(end - start - observation.value)

    def _mean_runs(self, walk: Walk, repeats: dict[int, Walk]) -> Derivatives:
        """A walk's row, with the weighted mean of its runs in place of each line."""
        row: Derivatives = {}
        for line, sign in walk:
            runs = [(line, 1), *repeats.get(line, ())]
            weight = sum(1 / self._cofactors[run] for run, _ in runs)
            row |= {run: sign * way / self._cofactors[run] / weight for run, way in runs}
        return row

    def _permissible(self, row: Derivatives) -> float:
        """T·√(σ₀²·bP⁻¹bᵀ + cK_c·cᵀ), where c = −b·A_c are the derivatives by the control.

        A complex row gives the sum of the variances along x and y.
        """
        used, b = list(row), np.array(list(row.values()))
        cofactor = abs(b.conj() @ (self._P_inv[used][:, used] @ b))
        variance = float(self._adjustment.network.sigma0) ** 2 * cofactor
        if self._control_sigmas.any():
            variance += (abs(b @ self._A_control[used] * self._control_sigmas) ** 2).sum()
        return T * math.sqrt(variance)

    def _suspects(self, *, linear: bool) -> Sequence[int] | None:
        """In a large network, the observations with the largest standardised residuals."""
        if not is_large(self._adjustment):
            return None
        by_kind, r = self._network.by_kind, self._adjustment.redundancy
        rows = np.concatenate([by_kind[kind][0] for kind in by_kind if kind.linear == linear])
        rows = rows[r[rows] > 1e-6]
        cofactors = self._adjustment.model.P_inv.diagonal()[rows].astype(float)
        misfits = self._adjustment.v[rows] ** 2 / (cofactors * r[rows])
        return rows[np.argsort(-misfits, kind="stable")[:MOST_SUSPECTS]].tolist()

    def _length(self, line: int) -> float | None:
        observation = self._network.observations[line]
        if isinstance(observation, VectorComponent):
            start, end = observation.points
            axes = [a for a in "xyz" if {(start, a), (end, a)} <= self._network.column.keys()]
            return math.hypot(*(self._difference(start, end, axis) for axis in axes))
        return 0 if isinstance(observation, Coordinate) else getattr(observation, "length", None)

    def _difference(self, start: str, end: str, axis: str) -> float:
        return float(self._adjustment.value(end, axis) - self._adjustment.value(start, axis))

"""Approximate values x₀: those that the points carry, and the rest found from the observations."""

import cmath
import math
from collections.abc import Iterable

import numpy as np

from misclosure.arithmetic import Arithmetic, Matrix
from misclosure.errors import NetworkError, name_points
from misclosure.network.graph import Graph
from misclosure.network.network import Network
from misclosure.network.observations import Azimuth, Direction
from misclosure.network.plane_approximation import locate_points
from misclosure.network.points import AXES
from misclosure.network.reduction import reduced_sights, rise
from misclosure.network.sights import Sight, SlopeDistance, ZenithAngle
from misclosure.network.space_approximation import Places, Spheres


def approximate_values(network: Network, arithmetic: Arithmetic) -> Matrix:
    """A value for each of `network.unknowns`, followed by the control."""
    keys = [*network.unknowns, *network.control]
    given = [getattr(network.points[name], axis) if axis in AXES else 0 for name, axis in keys]
    values = arithmetic.array([0 if value is None else value for value in given] + [0])
    known = {j for j, value in enumerate(given) if value is not None} | {len(keys)}
    if len(known) < len(values):
        _Gaps(network, arithmetic, values, known).fill()
    _orient_stations(network, arithmetic, values)
    return values[:-1]


class _Gaps:
    """A search for missing approximate values, which are numbered as the nodes of a `Graph`."""

    def __init__(
        self, network: Network, arithmetic: Arithmetic, values: Matrix, known: set[int]
    ) -> None:
        self._network, self._arithmetic = network, arithmetic
        self._values, self._known = values, known
        self._graph = Graph(network)
        self._rises = arithmetic.array([each.value for each in network.observations])
        self._sights = {i: o for i, o in enumerate(network.observations) if isinstance(o, Sight)}
        self._lengths: dict[tuple[str, str], float] = {}

    def fill(self) -> None:
        self._carry()
        if self._sights:
            self._fill_in_space()
        elif not self._network.is_linear and (failure := self._locate_in_plane()):
            raise failure
        # What is left has no control. It starts from zero, and the datum decides if that will do.
        for node in range(self._graph.unknowns):
            if node not in self._known:
                self._carry([node])

    def _carry(self, sources: list[int] | None = None) -> None:
        branches = self._graph.walk(sources or sorted(self._known), self._known)
        for node, parent, line, sign in branches:
            self._values[node] = self._values[parent] + sign * self._rises[line]

    def _get(self, name: str, axis: str) -> float:
        node = self._network.column.get((name, axis))
        return float(self._values[node]) if node in self._known else math.nan

    def _set(self, name: str, axes: str, values: Iterable[float]) -> None:
        for axis, value in zip(axes, values, strict=True):
            node = self._network.column[name, axis]
            if node not in self._known and not math.isnan(value):
                self._values[node] = self._arithmetic.number(round(float(value), 4))
                self._known.add(node)

    def _locate_in_plane(self) -> NetworkError | None:
        network = self._network
        names = [n for n in network.points if {(n, "x"), (n, "y")} <= network.column.keys()]
        places = {name: complex(self._get(name, "x"), self._get(name, "y")) for name in names}
        located = {name: place for name, place in places.items() if not cmath.isnan(place)}
        found, failure = locate_points(network, names, located, self._lengths)
        # A lone starting point would stand in the way of a frame that is built in space.
        if len(found) > 1:
            for name, place in found.items():
                self._set(name, "xy", (place.real, place.imag))
        return failure

    def _fill_in_space(self) -> None:
        """Plan and heights help each other, so they take turns until neither gains."""
        names = list(dict.fromkeys(name for o in self._sights.values() for name in o.points))
        spheres = Spheres(self._network)
        for line in reduced_sights(self._network):
            self._lengths[line.start, line.end] = line.distance
            self._link_heights(line.zenith, line.dh)
        while True:
            before = len(self._known)
            self._carry()
            self._reduce_sights()
            failure = self._locate_in_plane()
            self._reduce_sights()
            self._carry()
            places = {name: np.array([self._get(name, axis) for axis in AXES]) for name in names}
            missing = [name for name, place in places.items() if np.isnan(place).any()]
            if not missing and not failure:
                return
            for name, place in spheres.grow(places).items():
                self._set(name, "xyz", place)
            if len(self._known) == before and not self._start_afresh(spheres, places):
                raise failure or NetworkError(
                    f"Approximate heights cannot be computed for {name_points(missing)}: the "
                    "sights do not show which point is higher, or reach no known height. Give "
                    "approximate heights, or add a zenith angle."
                )

    def _start_afresh(self, spheres: Spheres, places: Places) -> bool:
        """Where nothing grows from the known points: a height of zero, or a frame of its own."""
        before = len(self._known)
        has_heights = any(not math.isnan(place[2]) for place in places.values())
        heights = [self._network.column[name, "z"] for name in places]
        if not has_heights and (linked := [z for z in heights if self._graph.neighbours[z]]):
            self._carry(linked[:1])
        elif all(isinstance(o, SlopeDistance) for o in self._network.observations):
            for name, place in spheres.from_a_local_frame(places).items():
                self._set(name, "xyz", place)
        return len(self._known) > before

    def _reduce_sights(self) -> None:
        """A known rise gives a sight's horizontal length, and a known length its rise."""
        for index, sight in self._sights.items():
            dx, dy, dz = (self._get(sight.end, a) - self._get(sight.start, a) for a in AXES)
            length, line = math.hypot(dx, dy), (sight.start, sight.end)
            if isinstance(sight, ZenithAngle):
                self._link_heights(index, rise(sight, length))
            elif not math.isnan(dz):
                squared = float(sight.value) ** 2 - (dz + float(sight.lift)) ** 2
                self._lengths.setdefault(line, math.sqrt(max(squared, 0)))

    def _link_heights(self, index: int, dh: float) -> None:
        if not math.isnan(dh) and index not in self._graph.ends:
            start, end = (self._network.column[name, "z"] for name in self._sights[index].points)
            self._graph.add(index, start, end)
            self._rises[index] = self._arithmetic.number(round(dh, 4))


def _orient_stations(network: Network, arithmetic: Arithmetic, values: Matrix) -> None:
    """Take each orientation from its longest sight, which poor coordinates turn least."""
    if Direction not in network.by_kind:
        return
    rows, columns = network.by_kind[Direction]
    x1, y1, x2, y2 = values[columns[:, :4]].astype(float).T
    longest_first = np.argsort(-np.hypot(x2 - x1, y2 - y1), kind="stable")
    orientations, first = np.unique(columns[longest_first, 4], return_index=True)
    chosen = longest_first[first]
    with np.errstate(all="ignore"):  # coincident points are reported by `linearise`
        bearings, _ = Azimuth.model(arithmetic, *values[columns[chosen, :4]].T)
    readings = arithmetic.array([network.observations[row].value for row in rows[chosen]])
    values[orientations] = bearings - readings

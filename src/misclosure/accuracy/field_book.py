"""What a traverse is computed from: the mean length of each leg, and the angles at each station."""

import cmath
import math
from collections import defaultdict, deque
from collections.abc import Collection, Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from misclosure.network.network import Network
from misclosure.network.observations import Angle, Azimuth, Direction, Distance

# The derivative by each observation, at its position. A complex one is that of x + iy.
Derivatives: TypeAlias = dict[int, Any]
# A direction at a station: a target's name, the zero of a set as (setup,), or north.
_Ray: TypeAlias = str | tuple[str] | None
NORTH = None


class Measure(NamedTuple):
    """A value made from observations. `angles` counts the measured angles that add up to it."""

    value: float
    row: Derivatives
    angles: float = 0


def combined(terms: Iterable[tuple[complex, Measure]]) -> Derivatives:
    """The row of a sum of measures, each times its factor."""
    row: Derivatives = defaultdict(float)
    for factor, measure in terms:
        for index, derivative in measure.row.items():
            row[index] += factor * derivative
    return row


def total(measures: Sequence[Measure]) -> Measure:
    """A sum of angles, between −π and π."""
    return Measure(
        math.remainder(sum(measure.value for measure in measures), math.tau),
        combined((1, measure) for measure in measures),
        sum(measure.angles for measure in measures),
    )


def opposite(measure: Measure) -> Measure:
    return Measure(-measure.value, combined([(-1, measure)]), measure.angles)


class FieldBook:
    """A plane network's observations, arranged by station and by leg as a traverse needs them.

    `control` has each fixed point as x + iy, and `legs` the distances along each line.
    A line is a leg only if it has a direction at each end that is not control.
    """

    def __init__(
        self, network: Network, cofactors: Sequence[float], reference_objects: Collection[str]
    ) -> None:
        self._observations, self._cofactors = network.observations, cofactors
        self.control = {
            name: complex(float(point.x or 0), float(point.y or 0))
            for name, point in network.points.items()
            if "x" in point.fixed and "y" in point.fixed
        }
        # At each station: (from a ray, to a ray, the observation's position).
        self._sights: dict[str, list[tuple[_Ray, str, int]]] = defaultdict(list)
        self._stations: dict[str, dict[_Ray, list[tuple[_Ray, int, Measure]]]] = {}
        lines: dict[frozenset[str], list[int]] = defaultdict(list)
        for index, o in enumerate(network.observations):
            if isinstance(o, Direction):
                self._sights[o.start].append(((o.setup,), o.end, index))
            elif (
                isinstance(o, Distance)
                and o.start not in reference_objects
                and o.end not in reference_objects
            ):
                lines[frozenset(o.points)].append(index)
            elif isinstance(o, Angle):
                self._sights[o.station].append((o.back, o.fore, index))
            elif isinstance(o, Azimuth):
                self._sights[o.start].append((NORTH, o.end, index))
                self._sights[o.end].append((NORTH, o.start, index))
        seen = {at: {ray for s in sights for ray in s[:2]} for at, sights in self._sights.items()}

        def turns(at: str, to: str) -> bool:
            return at in self.control or to in seen.get(at, ())

        self.legs = {
            ends: indices
            for ends, indices in lines.items()
            for a, b in [ends]
            if turns(a, b) and turns(b, a)
        }

    def length(self, start: str, end: str) -> Measure:
        indices = self.legs[frozenset((start, end))]
        return self._mean([Measure(float(self._observations[i].value), {i: 1}) for i in indices])

    def is_oriented(self, station: str) -> bool:
        """Whether a bearing is known there, other than that of a leg between control points."""
        return any(
            bearing.row or frozenset((station, target)) not in self.legs
            for target, _, bearing in self._rays(station)[NORTH]
        )

    def angle(
        self, station: str, back: _Ray, fore: _Ray, avoid: Collection[_Ray] = ()
    ) -> Measure | None:
        """Clockwise from `back` to `fore`: the mean of the most direct ways that share nothing."""
        ways: list[list[Measure]] = []
        used: set[int] = set()
        while way := self._way(station, back, fore, avoid, used):
            if ways and len(way) > len(ways[0]):
                break
            ways.append(list(way.values()))
            used.update(way)
        if not ways:
            return None
        sums = [total(steps) for steps in ways]
        near = sums[0].value
        return self._mean(
            [s._replace(value=near + math.remainder(s.value - near, math.tau)) for s in sums]
        )

    def _mean(self, measures: list[Measure]) -> Measure:
        if len(measures) == 1:
            return measures[0]
        weights = [1 / sum(self._cofactors[i] for i in measure.row) for measure in measures]
        terms = [(p / sum(weights), m) for p, m in zip(weights, measures, strict=True)]
        return Measure(sum(p * m.value for p, m in terms), combined(terms), measures[0].angles)

    def _way(
        self, station: str, back: _Ray, fore: _Ray, avoid: Collection[_Ray], used: set[int]
    ) -> dict[int, Measure]:
        """The fewest unused steps from one ray to another, by their numbers."""
        rays, queue = self._rays(station), deque([back])
        ways: dict[_Ray, dict[int, Measure]] = {back: {}}
        while queue and fore not in ways:
            ray = queue.popleft()
            for other, number, step in rays[ray]:
                if other not in ways and other not in avoid and number not in used:
                    ways[other] = ways[ray] | {number: step}
                    queue.append(other)
        return ways.get(fore, {})

    def _rays(self, station: str) -> dict[_Ray, list[tuple[_Ray, int, Measure]]]:
        """For each ray, the steps from it: (the next ray, the step's number, its angle)."""
        if station in self._stations:
            return self._stations[station]
        steps: list[tuple[_Ray, _Ray, Measure]] = []
        known: dict[_Ray, float] = {}
        for back, fore, index in self._sights[station]:
            for target in (back, fore):
                if station in self.control and isinstance(target, str) and target in self.control:
                    known[target] = cmath.phase(self.control[target] - self.control[station])
            o = self._observations[index]
            if back is not NORTH or fore not in known:
                value = float(o.value)
                if o.points[0] != station:  # an azimuth that was measured from the other end
                    value += math.pi
                angles = {"angle": 1, "direction": 0.5, "azimuth": 0}[o.kind]
                steps.append((back, fore, Measure(value, {index: 1}, angles)))
        steps += [(NORTH, target, Measure(bearing, {})) for target, bearing in known.items()]
        rays = self._stations[station] = defaultdict(list)
        for number, (one, other, step) in enumerate(steps):
            rays[one].append((other, number, step))
            rays[other].append((one, number, opposite(step)))
        return rays

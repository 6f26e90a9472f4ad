"""Approximate coordinates for points that have none, found outwards from those that have."""

import math
from cmath import phase, rect
from collections import defaultdict, deque
from collections.abc import Mapping
from copy import copy
from itertools import combinations, islice

import numpy as np

from misclosure.errors import NetworkError, name_points
from misclosure.network.loci import Arc, Circle, Locus, Ray, best_places
from misclosure.network.network import Network
from misclosure.network.observations import Angle, Azimuth, Direction, Distance, VectorComponent

Lengths = Mapping[tuple[str, str], float]

_NORTH = "\0north"  # the target that an azimuth is reckoned from
_MOST_TRIALS = 30


class _Sights:
    """The lengths of lines, and at each station its bundles: {target: reading} on one circle."""

    def __init__(self, network: Network, reduced: Lengths) -> None:
        self.lengths: dict[str, dict[str, float]] = defaultdict(dict)
        self.bundles: dict[str, list[dict[str, float]]] = defaultdict(list)
        self.neighbours: dict[str, dict[str, None]] = defaultdict(dict)
        vectors: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        setups: dict[tuple[str, str], dict[str, float]] = defaultdict(dict)
        for (start, end), length in reduced.items():
            self._add_length(start, end, length)
        for o in network.observations:
            if isinstance(o, Distance):
                self._add_length(o.start, o.end, float(o.value))
            elif isinstance(o, Direction):
                setups[o.start, o.setup][o.end] = float(o.value)
            elif isinstance(o, Azimuth):
                self._add_bundle(o.start, {_NORTH: 0, o.end: float(o.value)})
            elif isinstance(o, Angle):
                self._add_bundle(o.station, {o.back: 0, o.fore: float(o.value)})
            elif isinstance(o, VectorComponent):
                vectors[o.start, o.end][o.axis] = float(o.value)
        for (station, _), readings in setups.items():
            self._add_bundle(station, readings)
        for (start, end), parts in vectors.items():
            if "x" in parts and "y" in parts:
                self._add_length(start, end, math.hypot(parts["x"], parts["y"]))
                self._add_bundle(start, {_NORTH: 0, end: math.atan2(parts["y"], parts["x"])})

    def _add_length(self, start: str, end: str, length: float) -> None:
        self.lengths[start][end] = self.lengths[end][start] = length
        self.neighbours[start][end] = self.neighbours[end][start] = None

    def _add_bundle(self, station: str, readings: dict[str, float]) -> None:
        for target in readings:
            if target != _NORTH:
                self.neighbours[station][target] = self.neighbours[target][station] = None
        apart = []
        for bundle in self.bundles[station]:
            if (shared := next((t for t in readings if t in bundle), None)) is None:
                apart.append(bundle)
            else:
                turn = bundle[shared] - readings[shared]
                bundle.update({t: reading + turn for t, reading in readings.items()})
                readings = bundle
        self.bundles[station] = [*apart, readings]


class _Frame:
    """Places and bearings in one system of coordinates. Unless `to_scale`, it ignores lengths."""

    def __init__(self, sights: _Sights, *, to_scale: bool = True) -> None:
        self.sights, self.to_scale = sights, to_scale
        self.places: dict[str, complex] = {}
        self.bearings: dict[tuple[str, str], float] = {}
        self.doubtful: dict[str, list[complex]] = {}
        self.misfit = 0.0

    def orient(self, start: str, end: str, bearing: float) -> list[str]:
        """Carry a bearing through every bundle that it reaches; return the points concerned."""
        queue, reached = deque([(start, end, bearing), (end, start, bearing + math.pi)]), []
        while queue:
            station, target, bearing = queue.popleft()
            if (station, target) in self.bearings:
                continue
            bundle = next((b for b in self.sights.bundles[station] if target in b), {target: 0})
            reached.append(station)
            for other, reading in bundle.items():
                self.bearings[station, other] = bearing + reading - bundle[target]
                if other != _NORTH:
                    queue.append((other, station, self.bearings[station, other] + math.pi))
        return reached

    def grow(self, places: dict[str, complex]) -> "_Frame":
        """Add these points, and then every point that the observations place beyond doubt."""
        self.places |= places
        waiting = deque(other for name in places for other in self._sight_from(name))
        while waiting:
            if (name := waiting.popleft()) not in self.places:
                found = best_places(self._loci(name))
                if len(found) == 1:
                    misfit, self.places[name] = found[0]
                    self.misfit += misfit
                    waiting += self._sight_from(name)
                elif found:
                    self.doubtful[name] = [place for _, place in found]
        self.doubtful = {name: d for name, d in self.doubtful.items() if name not in self.places}
        return self

    def resolved(self) -> "_Frame":
        """Try both places of each doubtful point, and keep one if later points fit only that."""
        frame, untried = self, list(islice(self.doubtful, _MOST_TRIALS))
        while untried:
            name = untried.pop(0)
            one, other = frame.doubtful[name]
            trials = [frame._copy().grow({name: place}) for place in (one, other)]
            better, worse = sorted(trials, key=lambda trial: trial.misfit)
            if worse.misfit > 5 * better.misfit + 0.002 * abs(one - other):
                frame, untried = better, list(islice(better.doubtful, _MOST_TRIALS))
        return frame

    def _copy(self) -> "_Frame":
        twin = copy(self)
        twin.places, twin.bearings = dict(self.places), dict(self.bearings)
        twin.doubtful, twin.misfit = dict(self.doubtful), 0.0
        return twin

    def _sight_from(self, name: str) -> list[str]:
        """Orient the lines from a new point to known ones; return the points that may gain."""
        concerned = list(self.sights.neighbours[name])
        for other in self.sights.neighbours[name]:
            if other in self.places and (name, other) not in self.bearings:
                concerned += self.orient(name, other, phase(self.places[other] - self.places[name]))
        return concerned

    def _loci(self, name: str) -> list[Locus]:
        loci: list[Locus] = []
        known = [other for other in self.sights.neighbours[name] if other in self.places][:12]
        for other in known:
            if (other, name) in self.bearings:
                loci.append(Ray(self.places[other], rect(1, self.bearings[other, name])))
            if self.to_scale and other in self.sights.lengths[name]:
                loci.append(Circle(self.places[other], self.sights.lengths[name][other]))
        for bundle in self.sights.bundles[name]:
            seen = [t for t in known if t in bundle and (name, t) not in self.bearings][:4]
            for back, fore in combinations(seen, 2):
                loci.append(Arc(self.places[back], self.places[fore], bundle[fore] - bundle[back]))
        return loci


def locate_points(
    network: Network, names: list[str], located: dict[str, complex], reduced: Lengths
) -> tuple[dict[str, complex], NetworkError | None]:
    """Places x + iy for `names`, given those of some, and the error to raise if any is left out.

    `reduced` are horizontal lengths that follow from slope distances.
    """
    if len(located) == len(names):
        return located, None
    sights = _Sights(network, reduced)
    frame = _Frame(sights)
    for station in list(sights.bundles):
        frame.orient(station, _NORTH, 0)
    frame = frame.grow(located or {names[0]: 0j}).resolved()
    while missing := [name for name in names if name not in frame.places]:
        if not (places := _from_a_local_frame(frame, missing)):
            why = (
                f"the observations fit {name_points(frame.doubtful)} in two places"
                if frame.doubtful
                else "too few observations tie them to points with coordinates"
            )
            return frame.places, NetworkError(
                f"Approximate coordinates cannot be computed for {name_points(missing)}: {why}. "
                "Give approximate coordinates, or add an observation."
            )
        frame = frame.grow(places).resolved()
    return frame.places, None


def _from_a_local_frame(frame: _Frame, missing: list[str]) -> dict[str, complex]:
    """Build a part of the network by itself, and fit it to the known points that it reaches.

    This places a traverse with no bearing at either end, for one.
    """
    sights = frame.sights
    bundles = (bundle for own in sights.bundles.values() for bundle in own)
    has_angles = any(len(set(bundle) - {_NORTH}) > 1 for bundle in bundles)
    lines = [(name, other) for name in missing for other in sights.neighbours[name]]
    lines.sort(key=lambda line: line[1] not in sights.lengths[line[0]])
    for start, end in lines[:_MOST_TRIALS]:
        local = _Frame(sights, to_scale=end in sights.lengths[start])
        local.grow({start: 0j, end: complex(sights.lengths[start].get(end, 1000))})
        if not has_angles and local.doubtful and len(local.places) == 2:
            name, (either, _) = next(iter(local.doubtful.items()))
            local.grow({name: either})  # distances alone cannot tell a figure from its mirror image
        if places := _fitted(local.resolved().places, frame, may_mirror=not has_angles):
            return places
    return {}


def _fitted(local: dict[str, complex], frame: _Frame, may_mirror: bool) -> dict[str, complex]:
    """The new points of a local frame after a similarity transformation, if only one fits."""
    common = [name for name in local if name in frame.places]
    new = [name for name in local if name not in frame.places]
    if len(frame.places) == len(common) == 1:  # with no control, any bearing will do
        return {name: local[name] - local[common[0]] + frame.places[common[0]] for name in new}
    if len(common) < 2:
        return {}
    source = np.array([local[name] for name in common + new])
    target = np.array([frame.places[name] for name in common])
    fits = []
    for image in (source, source.conj())[: 1 + may_mirror]:
        design = np.column_stack([image, np.ones(len(image))])
        moved = design @ np.linalg.lstsq(design[: len(common)], target)[0]
        fits.append((abs(moved[: len(common)] - target).max(), moved[len(common) :].tolist()))
    fits.sort(key=lambda fit: fit[0])
    if may_mirror and fits[1][0] < 3 * fits[0][0] + 0.002 * abs(target - target[0]).max():
        return {}
    return dict(zip(new, fits[0][1], strict=True))

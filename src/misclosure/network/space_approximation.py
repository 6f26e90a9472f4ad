"""Approximate places in space from slope distances. A place is an array (x, y, z), NaN if open."""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping
from itertools import combinations, islice

import numpy as np

from misclosure.arithmetic import Matrix
from misclosure.network.network import Network
from misclosure.network.sights import SlopeDistance, ZenithAngle

Places = dict[str, Matrix]

_MOST_SPHERES = 12
_MOST_TRIALS = 30
_UP = np.array([0.0, 0.0, 1.0])


class Spheres:
    """The slope distances as spheres: each puts one of its ends on a sphere around the other."""

    def __init__(self, network: Network) -> None:
        # For a point and a neighbour: the radius, the centre's height above it, and the noise.
        self._around: dict[str, dict[str, tuple[float, float, float]]] = defaultdict(dict)
        self._angles: dict[str, list[ZenithAngle]] = defaultdict(list)
        for o in network.observations:
            if isinstance(o, ZenithAngle):
                self._angles[o.start].append(o)
                self._angles[o.end].append(o)
            if isinstance(o, SlopeDistance):
                radius, lift = float(o.value), float(o.lift)
                noise = float(o.sigma or 0) + 2e-5 * radius
                self._around[o.end][o.start] = radius, -lift, noise
                self._around[o.start][o.end] = radius, lift, noise

    def grow(self, places: Mapping[str, Matrix]) -> Places:
        """The places, with every other one that the spheres settle beyond doubt."""
        grown = defaultdict(lambda: np.full(3, np.nan), places)
        waiting = deque(self._around)
        while waiting:
            name = waiting.popleft()
            if not _is_whole(grown[name]) and len(found := self._crossings(name, grown)) == 1:
                grown[name] = found[0]
                waiting += self._around[name]
        return dict(grown)

    def from_a_local_frame(self, places: Places) -> Places:
        """Build the figure by itself, and move it onto the whole places, if only one way fits."""
        known = {name: place for name, place in places.items() if _is_whole(place)}
        starts = (name for name in self._around if name not in known)
        for start in islice(starts, _MOST_TRIALS):
            local = {n: p for n, p in self.grow(self._tetrahedron(start)).items() if _is_whole(p)}
            common = [name for name in local if name in known]
            if len(local) > 3 and not known:
                return local  # distances alone cannot tell a figure from its mirror image
            if len(common) > 3 and (fitted := _fitted(local, known, common)):
                return fitted
        return {}

    def _tetrahedron(self, first: str) -> Places:
        """Four points that all see each other, as far from flat as can be, in a frame of theirs."""
        best, largest = {}, 0.0
        for others in combinations(islice(self._around[first], _MOST_SPHERES), 3):
            names = (first, *others)
            if all(b in self._around[a] for a, b in combinations(names, 2)):
                squares = np.array(
                    [[self._around[a][b][0] ** 2 if a != b else 0 for b in names] for a in names]
                )
                products = (squares[0, 1:] + squares[1:, :1] - squares[1:, 1:]) / 2
                if (least := np.linalg.eigvalsh(products)[0]) > largest:
                    corners = [np.zeros(3), *np.linalg.cholesky(products)]
                    best, largest = dict(zip(names, corners, strict=True)), least
        return best

    def _crossings(self, name: str, places: Places) -> list[Matrix]:
        """The place that fits best, and its mirror image in the centres if that fits as well."""
        place, around = places[name], self._around[name]
        seen = [other for other in around if _is_whole(places[other])][:_MOST_SPHERES]
        is_open = np.isnan(place)
        if len(seen) < is_open.sum():
            return []
        radii, lifts, noise = np.array([around[other] for other in seen]).T
        centres = np.array([places[other] for other in seen]) + np.outer(lifts, _UP)
        # Known coordinates cut each sphere down to a circle, or to two heights.
        squares = radii**2 - ((centres - place)[:, ~is_open] ** 2).sum(axis=1)
        trials = []
        for start in _on_both_sides(centres[:, is_open], squares):
            trial = place.copy()
            trial[is_open] = start
            for _ in range(8):
                lengths = np.linalg.norm(trial - centres, axis=1) + 1e-12
                slopes = (trial - centres)[:, is_open] / lengths[:, None]
                trial[is_open] += np.linalg.lstsq(slopes, radii - lengths, rcond=1e-3)[0]
            misfits = np.linalg.norm(trial - centres, axis=1) - radii
            tilts = self._angle_misfits(name, trial, places)
            trials.append((np.linalg.norm([*misfits, *tilts]), trial))
        if not trials:
            return []
        (least, best), (misfit, rival) = sorted(trials, key=lambda trial: trial[0])
        is_apart = np.linalg.norm(best - rival) > 0.02 * radii.min()
        return [best, rival] if is_apart and misfit < 4 * (least + noise.max()) else [best]

    def _angle_misfits(self, name: str, place: Matrix, places: Places) -> Iterator[float]:
        """How far a place is from the cone of each zenith angle, in metres."""
        for angle in self._angles[name][:_MOST_SPHERES]:
            start, end = (place if point == name else places[point] for point in angle.points)
            if _is_whole(sight := end - start + float(angle.lift) * _UP):
                computed = np.arctan2(np.hypot(*sight[:2]), sight[2])
                yield (computed - float(angle.value)) * np.linalg.norm(sight)


def _is_whole(place: Matrix) -> bool:
    return not np.isnan(place).any()


def _on_both_sides(centres: Matrix, squares: Matrix) -> list[Matrix]:
    """Where the spheres would cross if their centres lay in one plane. None if in one line."""
    middle = centres.mean(axis=0)
    _, spread, axes = np.linalg.svd(centres - middle)
    along, normal = axes[:-1], axes[-1]
    if len(along) and spread[len(along) - 1] <= 1e-3 * spread[0]:
        return []
    flat = (centres - middle) @ along.T
    # Subtracting the mean of the spheres' equations leaves linear ones.
    right = (flat**2).sum(axis=1) - squares
    foot = np.linalg.lstsq(2 * flat, right - right.mean())[0] if len(along) else np.zeros(0)
    height = np.sqrt(max((squares - ((flat - foot) ** 2).sum(axis=1)).mean(), 0))
    return [middle + foot @ along + side * height * normal for side in (1, -1)]


def _fitted(local: Places, known: Places, common: list[str]) -> Places:
    """The local figure turned, and mirrored if need be, onto known places that are not flat."""
    source, target = (np.array([each[name] for name in common]) for each in (local, known))
    source_middle, target_middle = source.mean(axis=0), target.mean(axis=0)
    source, target = source - source_middle, target - target_middle
    left, _, right = np.linalg.svd(source.T @ target)
    turns = [left @ np.diag([1, 1, side]) @ right for side in (1, -1)]
    least, misfit = (abs(source @ turn - target).max() for turn in turns)
    if misfit < 3 * least + 0.002 * abs(target).max():
        return {}
    return {name: (at - source_middle) @ turns[0] + target_middle for name, at in local.items()}

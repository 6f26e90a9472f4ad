"""Slope distances and zenith angles, reduced to horizontal distances and height differences."""

import math
from typing import NamedTuple

from misclosure.network.network import Network
from misclosure.network.observations import Distance
from misclosure.network.sights import SlopeDistance, ZenithAngle


class Reduced(NamedTuple):
    """A line from mark to mark, in metres. `slope` and `zenith` are its observations' positions."""

    start: str
    end: str
    distance: float
    dh: float
    slope: int
    zenith: int


def reduced_sights(network: Network) -> list[Reduced]:
    """Each zenith angle with a slope distance of its line, the one measured with it if any."""
    slopes: dict[tuple[str, str], list[tuple[int, SlopeDistance]]] = {}
    for index, sight in enumerate(network.observations):
        if isinstance(sight, SlopeDistance):
            slopes.setdefault((sight.start, sight.end), []).append((index, sight))
    lines = []
    for index, angle in enumerate(network.observations):
        if isinstance(angle, ZenithAngle):
            start, end = angle.start, angle.end
            if own := slopes.get((start, end)) or slopes.get((end, start)):
                at, slope = min(own, key=lambda each: abs(each[0] - index))
                distance = _horizontal(slope, angle)
                lines.append(Reduced(start, end, distance, rise(angle, distance), at, index))
    return lines


def height_lines(network: Network) -> list[Reduced]:
    """As `reduced_sights`, and each other zenith angle with a horizontal distance of its line."""
    lines = reduced_sights(network)
    paired = {line.zenith for line in lines}
    horizontal: dict[frozenset[str], list[int]] = {}
    for index, observation in enumerate(network.observations):
        if type(observation) is Distance:
            horizontal.setdefault(frozenset(observation.points), []).append(index)
    for index, angle in enumerate(network.observations):
        if not isinstance(angle, ZenithAngle) or index in paired:
            continue
        if own := horizontal.get(frozenset(angle.points)):
            at = min(own, key=lambda other: abs(other - index))
            distance = float(network.observations[at].value)
            dh = rise(angle, distance)
            lines.append(Reduced(angle.start, angle.end, distance, dh, at, index))
    return lines


def reduction_derivatives(network: Network, line: Reduced) -> tuple[tuple[float, float], ...]:
    """Of d and of Δz, by the length s and the zenith angle ζ: the inverse of ∂(s, ζ)/∂(d, Δz)."""
    length, angle = network.observations[line.slope], network.observations[line.zenith]
    assert isinstance(angle, ZenithAngle)
    d, up = line.distance, line.dh + float(angle.lift)
    zenith_by_d, zenith_by_z = up / (d**2 + up**2) + float(angle.bend), -d / (d**2 + up**2)
    s_by_d, s_by_z = 1.0, 0.0
    if isinstance(length, SlopeDistance):
        up = line.dh + float(length.lift if length.start == line.start else -length.lift)
        s_by_d, s_by_z = d / math.hypot(d, up), up / math.hypot(d, up)
    det = s_by_d * zenith_by_z - s_by_z * zenith_by_d
    return (zenith_by_z / det, -s_by_z / det), (-zenith_by_d / det, s_by_d / det)


def rise(angle: ZenithAngle, distance: float) -> float:
    """The height difference from mark to mark at a horizontal distance. NaN for a plumb line."""
    tangent = math.tan(float(angle.value) - float(angle.bend) * distance)
    return distance / tangent - float(angle.lift) if abs(tangent) > 1e-9 else math.nan


def _horizontal(slope: SlopeDistance, angle: ZenithAngle) -> float:
    """The two sights may run between different heights: s² = d² + (d·cot ζ + gap)²."""
    length = float(slope.value)
    gap = float(slope.lift if slope.start == angle.start else -slope.lift) - float(angle.lift)
    zenith = float(angle.value) - float(angle.bend) * length * math.sin(angle.value)
    sin, cos = math.sin(zenith), math.cos(zenith)
    return sin * (math.sqrt(max(length**2 - (gap * sin) ** 2, 0)) - gap * cos)

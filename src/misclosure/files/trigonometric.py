"""Trigonometric levelling: sights that give heights, with nothing to place the points in plan."""

import math

from misclosure.errors import MisclosureError
from misclosure.files.origin import FileNetwork
from misclosure.network.observations import HeightDifference, Observation
from misclosure.network.reduction import height_lines, reduction_derivatives
from misclosure.network.sights import ZenithAngle


def is_trigonometric(observations: list[Observation]) -> bool:
    kinds = {observation.kind for observation in observations}
    return "zenith" in kinds and kinds <= {"zenith", "slope", "distance", "dh"}


def as_levelling(network: FileNetwork) -> FileNetwork:
    """Each zenith angle, with the nearest distance of its line, becomes a height difference."""
    observations = network.observations
    reduced = {line.zenith: line for line in height_lines(network)}
    lines: list[Observation] = []
    for index, own in enumerate(observations):
        if isinstance(own, HeightDifference):
            lines.append(own)
        elif isinstance(own, ZenithAngle):
            line = reduced.get(index)
            if line is None or math.isnan(line.dh):
                raise MisclosureError(
                    f"{network.origin.name}, {own.place}: the {own} gives no height difference. "
                    "Add its distance, or give coordinates with --points."
                )
            distance = observations[line.slope]
            _, (by_distance, by_angle) = reduction_derivatives(network, line)
            sigma = math.hypot(by_distance * (distance.sigma or 0), by_angle * (own.sigma or 0))
            lines.append(
                HeightDifference(
                    own.start, own.end, line.dh, sigma=sigma, place=own.place, length=line.distance
                )
            )
    names = {name for line in lines for name in line.points}
    points = [point for name, point in network.points.items() if name in names]
    levelling = FileNetwork(points, lines, sigma0=network.sigma0)
    levelling.origin = network.origin
    levelling.origin.notes.append(
        "Nothing places the points in plan, so only heights are adjusted: each zenith angle and "
        "its distance give one height difference."
    )
    return levelling

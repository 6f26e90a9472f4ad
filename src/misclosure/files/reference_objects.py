"""Fixed bearings, and reference objects: far targets that are known by a bearing alone."""

from collections import defaultdict
from collections.abc import Mapping

from misclosure.errors import name_points
from misclosure.files.shapes.sights import FIXED_BEARING
from misclosure.files.shapes.survey import Survey
from misclosure.network.observations import Azimuth, Distance
from misclosure.network.points import Point

_NOMINAL_DISTANCE, _ITS_SIGMA = 1000.0, 0.01  # m


def place_reference_objects(survey: Survey, known: Mapping[str, Point]) -> None:
    """Give each a distance from its station. Nothing checks that, so it changes no result."""
    if not any(isinstance(observation, Azimuth) for observation in survey.observations):
        return
    neighbours: dict[str, set[str]] = defaultdict(set)
    kinds: dict[str, set[str]] = defaultdict(set)
    for observation in survey.observations:
        station, *targets = observation.points
        for target in targets if observation.kind != "dh" else ():
            for here, there in ((station, target), (target, station)):
                neighbours[here].add(there)
                kinds[here].add(observation.kind)
    reference_objects = [
        name
        for name, own in kinds.items()
        if {"azimuth"} < own <= {"azimuth", "angle", "direction"}
        and len(neighbours[name]) == 1
        and not (name in known and known[name].x is not None)
    ]
    survey.observations += [
        Distance(station, name, _NOMINAL_DISTANCE, sigma=_ITS_SIGMA)
        for name in reference_objects
        for station in neighbours[name]
    ]
    survey.origin.reference_objects.update(reference_objects)
    if reference_objects:
        survey.origin.notes.append(f"Only a bearing is known to {name_points(reference_objects)}.")


def needless_bearings(survey: Survey, known: Mapping[str, Point]) -> list[int]:
    """Fixed bearings between control points, which their rounding would make into blunders."""
    needless = []
    for index, observation in enumerate(survey.observations):
        if observation.sigma == FIXED_BEARING and all(
            name in known and "x" in known[name].fixed for name in observation.points
        ):
            needless.append(index)
            survey.origin.warn(
                f"The fixed {observation} ({observation.place}) is left out, since the "
                "coordinates of both points are fixed."
            )
    return needless

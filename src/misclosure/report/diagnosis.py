"""Why a plane network cannot be adjusted, or fits absurdly: one gross blunder, or its geometry."""

import cmath
import math
from itertools import permutations

from misclosure.errors import NetworkError
from misclosure.files.origin import FileNetwork
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.parametric import parametric
from misclosure.network.observations import Angle, Direction, Observation
from misclosure.report.sections import angle, fixed
from misclosure.tables.quantities import LENGTH_UNITS

_MOST_OBSERVATIONS = 200  # each costs an adjustment
_FITS = 10  # σ̂₀/σ₀
_MOST_NAMED = 3
_NEAR_THE_CIRCLE = math.radians(1)


def likeliest_blunder(network: FileNetwork) -> str:
    """Leave out each observation in turn, and name those without which the rest agree."""
    if network.is_linear or len(network.observations) > _MOST_OBSERVATIONS:
        return ""
    fits = []
    for index in range(len(network.observations)):
        try:
            rest = parametric(network.without(index), most_iterations=10)
        except NetworkError:
            continue
        if rest.dof and (ratio := float(rest.sigma0 / network.sigma0)) < _FITS:
            fits.append((ratio, index, rest))
    if not fits:
        return ""
    fits.sort(key=lambda fit: fit[:2])
    best = [fit for fit in fits if fit[0] < max(3 * fits[0][0], 2)]
    named = [_against_the_rest(network, index, rest) for _, index, rest in best[:_MOST_NAMED]]
    if len(best) == 1:
        return f"The likeliest blunder is {named[0]}. Without it, the rest agree."
    return (
        f"Any one of {len(best)} observations may hold the blunder, since the rest agree without "
        f"it. The likeliest are {'; '.join(named)}."
    )


def _against_the_rest(network: FileNetwork, index: int, rest: Adjustment) -> str:
    observation, origin = network.observations[index], network.origin
    text = f"the {network.describe(index)}"
    if not set(observation.keys()) <= rest.network.column.keys():
        return text
    coordinates = (float(rest.value(*key)) for key in observation.keys())  # noqa: SIM118
    constants = (getattr(observation, name) for name in observation.constants)
    implied = float(observation.model(rest.model.arithmetic, *coordinates, *constants)[0])
    if observation.angular:
        turn = 1 if observation.kind == "zenith" else origin.turn(observation.kind)
        shown = [angle(turn * float(value), origin.gon) for value in (observation.value, implied)]
    else:
        scale = 1 / LENGTH_UNITS[origin.unit]
        shown = [f"{fixed(float(x), 3, scale)} {origin.unit}" for x in (observation.value, implied)]
    return f"{text}, which is {shown[0]} where the others give {shown[1]}"


def doubt_danger_circles(network: FileNetwork) -> None:
    """Warn of each resected station that lies on one circle with all of its known targets."""
    if network.is_linear or len(network.observations) > _MOST_OBSERVATIONS:
        return
    for station in dict.fromkeys(name for name, axis in network.unknowns if axis == "x"):
        own = [each for each in network.observations if station in each.points]
        if all(isinstance(o, Angle | Direction) and o.points[0] == station for o in own):
            targets = dict.fromkeys(name for each in own for name in each.points[1:])
            known = {name: network.points[name] for name in targets}
            places = {
                n: complex(p.x, p.y)
                for n, p in known.items()
                if p.x is not None and p.y is not None
            }
            if len(places) == len(targets) > 2 and _is_on_their_circle(own, places):
                network.origin.doubt(
                    f"Point {station} lies on or near the danger circle, the circle through "
                    f"{', '.join(targets)}. Every place on that circle sees them under the same "
                    "angles, so a resection cannot find it. Add a distance, or a target off it."
                )


def _is_on_their_circle(observations: list[Observation], places: dict[str, complex]) -> bool:
    """From anywhere on a circle, a chord is seen under one angle or its supplement."""
    angles = [(o.back, o.fore, float(o.value)) for o in observations if isinstance(o, Angle)]
    directions = [each for each in observations if isinstance(each, Direction)]
    for one, other in permutations(directions, 2):
        if one.setup == other.setup and one.end != other.end:
            angles.append((one.end, other.end, float(other.value - one.value)))
    for back, fore, measured in angles:
        for name, place in places.items():
            if name not in (back, fore):
                seen = cmath.phase(places[fore] - place) - cmath.phase(places[back] - place)
                if abs(math.remainder(measured - seen, math.pi)) > _NEAR_THE_CIRCLE:
                    return False
    return bool(angles)

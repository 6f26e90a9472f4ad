"""Centring errors, the grid's scale and the height of a sight, applied to a file's observations."""

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from misclosure.arithmetic import FLOAT
from misclosure.errors import MisclosureError, NetworkError, name_points
from misclosure.files.options import ReadOptions
from misclosure.files.origin import FileNetwork
from misclosure.network.approximate import approximate_values
from misclosure.network.network import Correlated, Network
from misclosure.network.observations import Distance, Observation
from misclosure.network.points import Key
from misclosure.network.sights import EARTH_RADIUS, Sight
from misclosure.tables.quantities import LENGTH_UNITS

# Kinds of observation: those that a centring error changes, and those that a scale changes.
_CENTRED = ("distance", "slope", "direction", "angle")
_SCALED = ("distance", "slope", "zenith")
_LENGTHS = {"distance", "slope"}
_FAR = 1e6

Coordinates = Mapping[Key, float]


def with_reductions(network: FileNetwork, options: ReadOptions) -> FileNetwork:
    """The network as --centring, --scale and --reduce-to ask for it (chapter 18)."""
    origin, kinds = network.origin, {kind.kind for kind in network.by_kind}
    if options.reduce_to is None and (warning := _relief_warning(network)):
        origin.doubt(warning)
    if options.scale is not None or options.reduce_to is not None:
        if kinds & _LENGTHS:
            network = _reduced(network, options.scale or 1, _reference_height(network, options))
            network.origin.notes.append(_note_on_reductions(options, origin.unit))
        else:
            origin.warn("--scale and --reduce-to change nothing: no distance places a point.")
    if options.centring is not None:
        if kinds.intersection(_CENTRED):
            network = _with_centring(network, options.centring / 1000)
            network.origin.notes.append(
                f"The standard deviations of distances, directions and angles include a centring "
                f"error of {options.centring:g} mm in each coordinate, of the instrument and of "
                "each target."
            )
        else:
            origin.warn("--centring changes nothing: no distance or angle places a point.")
    return network


def _reduced(network: FileNetwork, scale: float, height: float | None) -> FileNetwork:
    """Each sight as it would read if its horizontal length were that of the coordinates."""
    coordinates = _coordinates(network)
    observations = list(network.observations)
    for index, sight in enumerate(observations):
        if not isinstance(sight, Distance | Sight):
            continue
        stretch = 1 / scale
        if height is not None:
            stretch *= 1 + (_mean_height(network, sight, coordinates) - height) / EARTH_RADIUS
        on_grid, on_ground = _reading(sight, coordinates, 1), _reading(sight, coordinates, stretch)
        if sight.angular:
            observations[index] = replace(sight, value=sight.value + on_grid - on_ground)
        else:
            observations[index] = replace(sight, value=sight.value * on_grid / on_ground)
    return network.with_observations(observations, network.correlated)


def _reference_height(network: FileNetwork, options: ReadOptions) -> float | None:
    if options.reduce_to is None:
        return None
    ends = (name for each in network.observations if each.kind in _SCALED for name in each.points)
    lacking = [
        name
        for name in dict.fromkeys(ends)
        if (name, "z") not in network.column and network.points[name].z is None
    ]
    if lacking:
        raise MisclosureError(
            f"{network.origin.name}: --reduce-to needs a height for {name_points(lacking)}. Give "
            "the heights with --points. Or, for a level site, put its height factor into --scale."
        )
    return options.reduce_to * LENGTH_UNITS[network.origin.unit]


def _coordinates(network: Network) -> dict[Key, float]:
    """Given approximate places may be metres off, so those from the observations come first."""
    points = [
        point if "x" in point.fixed or "y" in point.fixed else replace(point, x=None, y=None)
        for point in network.points.values()
    ]
    try:
        values = approximate_values(Network(points, network.observations), FLOAT)
    except NetworkError:
        values = approximate_values(network, FLOAT)
    return {key: float(values[column]) for key, column in network.column.items()}


def _mean_height(network: Network, sight: Observation, coordinates: Coordinates) -> float:
    heights = [coordinates.get((name, "z"), network.points[name].z) for name in sight.points]
    return sum(math.nan if height is None else float(height) for height in heights) / 2


def _reading(sight: Observation, coordinates: Coordinates, stretch: float) -> float:
    """What the sight would read if all horizontal lengths were `stretch` times as long."""
    keys = sight.keys()
    values = [coordinates[key] * (1 if key[1] == "z" else stretch) for key in keys]
    constants = [getattr(sight, name) for name in sight.constants]
    return float(sight.model(FLOAT, *values, *constants)[0])


def _with_centring(network: FileNetwork, centring: float) -> FileNetwork:
    """Each x and y has the error c, so an observation gains c² times its squared derivatives."""
    coordinates = _coordinates(network)
    observations = list(network.observations)
    added = np.zeros(len(observations))
    for index, sight in enumerate(observations):
        if sight.kind not in _CENTRED:
            continue
        keys, values = sight.keys(), []
        for name, axis in keys:
            value = coordinates[name, axis]
            if name in network.origin.reference_objects:  # only its bearing is known: it is far
                value += _FAR * (value - coordinates[sight.points[0], axis])
            values.append(value)
        constants = [getattr(sight, name) for name in sight.constants]
        derivatives = zip(keys, sight.model(FLOAT, *values, *constants)[1], strict=True)
        added[index] = sum((centring * d) ** 2 for (_, axis), d in derivatives if axis in "xy")
        own = float(sight.sigma or network.sigma0) ** 2 / float(sight.weight or 1)
        observations[index] = replace(sight, sigma=math.sqrt(own + added[index]), weight=None)
    correlated = [
        Correlated(block.indices, block.covariance + np.diag(added[list(block.indices)]))
        for block in network.correlated
    ]
    return network.with_observations(observations, correlated)


def _note_on_reductions(options: ReadOptions, unit: str) -> str:
    steps = []
    if options.reduce_to is not None:
        steps.append(f"reduced to the height {options.reduce_to:g} {unit}")
    if options.scale is not None:
        steps.append(f"multiplied by {options.scale:.10g}")
    return (
        f"The horizontal length of each sight is {' and then '.join(steps)}. The distances and "
        "zenith angles in this report are the reduced ones."
    )


def _relief_warning(network: FileNetwork) -> str:
    """A height that all sights share acts as a scale, so only the differences count here."""
    kinds = {kind.kind for kind in network.by_kind}
    if not kinds & _LENGTHS or network.origin.geocentric:
        return ""
    coordinates: dict[Key, float] = {}
    if "zenith" in kinds:
        try:
            coordinates = _coordinates(network)
        except NetworkError:
            return ""
    elif all(point.z is None for point in network.points.values()):
        return ""
    lengths = (each for each in network.observations if each.kind in _LENGTHS)
    heights = [(each, _mean_height(network, each, coordinates)) for each in lengths]
    heights = [(each, height) for each, height in heights if each.sigma and math.isfinite(height)]
    if not heights:
        return ""
    mean = sum(height for _, height in heights) / len(heights)
    effects = [(float(each.value) * abs(h - mean) / EARTH_RADIUS, each) for each, h in heights]
    large = [(effect, each) for effect, each in effects if effect > float(each.sigma or 0)]
    if not large:
        return ""
    effect, sight = max(large, key=lambda found: found[0])
    return (
        f"The sights lie at different heights, which changes {len(large)} of the distances by more "
        f"than the standard deviation: the {sight} ({sight.place}) by {1000 * effect:.1f} mm. "
        "Unless they are already reduced, give --reduce-to with the height at which x and y are "
        "true. For a national grid that is 0."
    )

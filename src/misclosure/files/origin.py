"""What a file says besides its network: its axes, its units, and what the reader should hear."""

import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from misclosure.errors import name_points
from misclosure.files.curvature import flat_warning, frame_note, with_refraction
from misclosure.files.preview import Preview
from misclosure.network.network import Correlated, Network, keep_correlated
from misclosure.network.observations import Direction, Observation, VectorComponent
from misclosure.network.points import Point
from misclosure.tables.worksheet import MOST_DATA_ROWS

MOST_OBSERVATIONS = MOST_DATA_ROWS
DEFAULT_SIGMA_MM = 10.0
_MOST_WARNINGS = 20
_EARTH_RADII = 6_350_000, 6_390_000  # m
_HIGHEST = 9000  # m
_COMPASS = {"n": ("x", 1), "s": ("x", -1), "e": ("y", 1), "w": ("y", -1)}


@dataclass
class Origin:
    """Where a network came from, and what its files say besides the network.

    `axes` says where the file's x and y point. `warnings` tell what was left out or looks wrong,
    and `notes` how the file was understood. `files` and `options` are what was given, the second
    by flag. `reference_objects` are known only by a bearing: their coordinates mean nothing.

    `doubts` are the warnings that a file may have been misread. `previews` show how each table
    was read, and `doubted` has the keys of those to which a doubt belongs. `unit` is
    that of the report.
    """

    name: str = "Network"
    description: str = ""
    axes: str = "ne"
    clockwise: bool = True
    right_angles: bool = False
    gon: bool = False
    a_priori: bool = False
    alpha: float = 0.05
    refraction: float | None = None
    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    files: list[str] = field(default_factory=list)
    options: dict[str, str] = field(default_factory=dict)
    reference_objects: set[str] = field(default_factory=set)
    doubts: list[str] = field(default_factory=list)
    previews: list[Preview] = field(default_factory=list)
    doubted: set[str] = field(default_factory=set)
    unit: str = "m"
    geocentric: bool = False
    is_mirrored: bool = False
    _unlisted: int = 0

    @property
    def marks(self) -> set[str]:
        """The reference objects, under the name that readers' copies of chapter 14 use."""
        return self.reference_objects

    def warn(self, warning: str) -> None:
        most = len(self.doubts) + _MOST_WARNINGS
        if len(self.warnings) < most:
            self.warnings.append(warning)
        else:
            self._unlisted += 1
            self.warnings[most:] = [f"There are {self._unlisted} more warnings."]

    def doubt(self, warning: str, table: str = "") -> None:
        """Warn that a file may have been misread. Doubts stand before all other warnings."""
        if warning not in self.doubts:
            self.warnings.insert(len(self.doubts), warning)
            self.doubts.append(warning)
        if table:
            self.doubted.add(table)

    def previews_text(self, *, only_doubted: bool) -> str:
        """The first rows of the tables, each with the flags that say what it is."""
        is_alone = sum(1 for preview in self.previews if not preview.is_points) == 1
        return "\n\n".join(
            preview.text(is_alone=is_alone)
            for preview in self.previews
            if preview.key in self.doubted or not only_doubted
        )

    def turn(self, kind: str) -> int:
        """−1 if the file counts this kind of angular value anticlockwise, and otherwise 1."""
        return -1 if not self.clockwise or (self.right_angles and kind == "angle") else 1

    def to_book(self) -> dict[str, tuple[str, int]]:
        """For each axis of the file, the book's axis and the sign between them."""
        return {"x": _COMPASS[self.axes[0]], "y": _COMPASS[self.axes[1]], "z": ("z", 1)}

    def to_file(self) -> dict[str, tuple[str, int]]:
        return {ours: (theirs, sign) for theirs, (ours, sign) in self.to_book().items()}


class FileNetwork(Network):
    """A network in the book's axes that remembers its file, as its changed copies do."""

    origin: Origin

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(self.origin.notes)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(self.origin.warnings)

    def with_observations(
        self, observations: Iterable[Observation], correlated: Iterable[Correlated]
    ) -> "FileNetwork":
        """A copy in which the same observations have other values or standard deviations."""
        return self._copy(self.points.values(), observations, correlated)

    def _copy(
        self,
        points: Iterable[Point],
        observations: Iterable[Observation],
        correlated: Iterable[Correlated],
    ) -> "FileNetwork":
        copy = FileNetwork(points, observations, sigma0=self.sigma0, correlated=correlated)
        copy.origin = replace(self.origin, notes=list(self.origin.notes))
        if len(copy.observations) < len(self.observations):
            kept = set(map(id, copy.observations))
            copy.origin.notes += [
                f"The {self.describe(index)} was taken out."
                for index, observation in enumerate(self.observations)
                if id(observation) not in kept
            ]
        return copy


def assemble(
    origin: Origin,
    points: Iterable[Point],
    observations: list[Observation],
    sigma_mm: float,
    correlated: Iterable[Correlated] = (),
    left_out: Collection[int] = (),
) -> FileNetwork:
    """The network, without `left_out` observations, lone directions and unobserved points."""
    left_out = {*left_out, *_lone_directions(origin, observations, left_out)}
    if left_out:
        kept = [i for i in range(len(observations)) if i not in left_out]
        observations = [observations[i] for i in kept]
        correlated = keep_correlated(correlated, kept)
    if origin.refraction is not None:
        observations = with_refraction(observations, origin.refraction)
    observed = {name for observation in observations for name in observation.points}
    points = list(points)
    if idle := [p.name for p in points if p.name not in observed and not p.fixed]:
        origin.warn(f"No observation reaches {name_points(idle)}, left out.")
    network = FileNetwork(
        [point for point in points if point.name in observed],
        observations,
        sigma0=sigma_mm / 1000,
        correlated=correlated,
    )
    network.origin = origin
    _tell_of_the_frame(network, origin)
    origin.geocentric = _is_geocentric(network)
    if origin.geocentric and not all(o.kind in ("vector", "coordinate") for o in observations):
        origin.doubt(
            "The control is geocentric, where z does not point up. Only vectors can be adjusted in "
            "such axes. For the other observations, give the control in north, east and height."
        )
    return network


def _is_geocentric(network: Network) -> bool:
    """Whether the points lie on the Earth's surface, at a z that no height can have."""
    if VectorComponent not in network.by_kind:
        return False
    places = [
        (float(p.x), float(p.y), float(p.z))
        for p in network.points.values()
        if p.x is not None and p.y is not None and p.z is not None
    ]
    return bool(places) and all(
        _EARTH_RADII[0] < math.hypot(x, y, z) < _EARTH_RADII[1] and abs(z) > _HIGHEST
        for x, y, z in places
    )


def _tell_of_the_frame(network: Network, origin: Origin) -> None:
    if any(observation.kind == "zenith" for observation in network.observations):
        origin.notes.append(frame_note(origin.refraction))
        if origin.refraction is None and (warning := flat_warning(network)):
            origin.doubt(warning)
    elif origin.refraction is not None:
        origin.warn("--refraction changes nothing: there are no zenith angles.")


def _lone_directions(
    origin: Origin, observations: list[Observation], left_out: Collection[int]
) -> list[int]:
    sets: dict[tuple[str, str], list[int]] = {}
    for index, observation in enumerate(observations):
        if isinstance(observation, Direction) and index not in left_out:
            sets.setdefault((observation.start, observation.setup), []).append(index)
    lone = []
    for indices in sets.values():
        first = observations[indices[0]]
        if all(observations[i].points == first.points for i in indices):
            lone += indices
            origin.warn(
                f"{origin.name}, {first.place}: the {first} is left out. It is the only target of "
                "its set, so it says nothing about position."
            )
    return lone

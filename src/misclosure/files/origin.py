"""What a file says besides its network: its axes, its units, and what the reader should hear."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace

from misclosure.errors import name_points
from misclosure.files.curvature import flat_warning, frame_note, with_refraction
from misclosure.network.network import Correlated, Network, keep_correlated
from misclosure.network.observations import Direction, Observation
from misclosure.network.points import Point

MOST_OBSERVATIONS = 1_000_000
DEFAULT_SIGMA_MM = 10.0
_MOST_WARNINGS = 20
_COMPASS = {"n": ("x", 1), "s": ("x", -1), "e": ("y", 1), "w": ("y", -1)}


@dataclass
class Origin:
    """Where a network came from, and what its files say besides the network.

    `axes` says where the file's x and y point. `warnings` tell what was left out or looks wrong,
    and `notes` how the file was understood. `files` and `options` are what was given, the second
    by flag. `reference_objects` are known only by a bearing: their coordinates mean nothing.
    `headings` tell what was understood in each table, for a refusal.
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
    headings: list[str] = field(default_factory=list)
    _unlisted: int = 0

    @property
    def marks(self) -> set[str]:
        """The reference objects, under the name that readers' copies of chapter 14 use."""
        return self.reference_objects

    def warn(self, warning: str) -> None:
        if len(self.warnings) < _MOST_WARNINGS:
            self.warnings.append(warning)
        else:
            self._unlisted += 1
            self.warnings[_MOST_WARNINGS:] = [f"There are {self._unlisted} more warnings."]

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
    return network


def _tell_of_the_frame(network: Network, origin: Origin) -> None:
    if any(observation.kind == "zenith" for observation in network.observations):
        origin.notes.append(frame_note(origin.refraction))
        if origin.refraction is None and (warning := flat_warning(network)):
            origin.warnings.insert(0, warning)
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

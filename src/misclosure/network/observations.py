"""The kinds of observation. Each states its model once, for floats and exact numbers alike.

Lengths are in metres and angles in radians, standard deviations too.
"""

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

from misclosure.arithmetic import Arithmetic, Number
from misclosure.network.points import Key

# What the observation would read, and its derivative by each coordinate of `keys()`.
Reading: TypeAlias = tuple[Any, tuple[Any, ...]]


@dataclass(frozen=True, slots=True, kw_only=True)
class Observation:
    """Give either `sigma` or `weight`. With neither, the weight is 1.

    `place` says where a file states the observation, for messages.
    """

    sigma: Number | None = None
    weight: Number | None = None
    place: str = ""

    kind: ClassVar[str]
    noun: ClassVar[str]
    angular: ClassVar[bool] = False
    linear: ClassVar[bool] = False

    if TYPE_CHECKING:  # each kind lists its own `value`, after its points

        @property
        def value(self) -> Number: ...

    def keys(self) -> tuple[Key, ...]:
        """The coordinates that the observation depends on."""
        raise NotImplementedError

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        """F and its derivatives. Each coordinate is an array, one entry per observation."""
        raise NotImplementedError

    @property
    def points(self) -> tuple[str, ...]:
        """The names of its points, the station first."""
        return tuple(dict.fromkeys(name for name, _ in self.keys()))

    def __str__(self) -> str:
        return f"{self.noun} {' → '.join(self.points)}"


@dataclass(frozen=True, slots=True)
class _Between(Observation):
    start: str
    end: str
    value: Number

    def keys(self) -> tuple[Key, ...]:
        return (self.start, "x"), (self.start, "y"), (self.end, "x"), (self.end, "y")

    @property
    def points(self) -> tuple[str, ...]:
        return self.start, self.end


def _difference(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
    start, end = coordinates
    return end - start, (-1, 1)


def _bearing(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
    x1, y1, x2, y2 = coordinates
    dx, dy = x2 - x1, y2 - y1
    a, b = -dy / (dx**2 + dy**2), dx / (dx**2 + dy**2)
    return arithmetic.atan2(dy, dx), (-a, -b, a, b)


@dataclass(frozen=True, slots=True)
class HeightDifference(_Between):
    """A levelled line: the height of `end` less that of `start`."""

    kind = "dh"
    noun = "line"
    linear = True
    model = staticmethod(_difference)

    def keys(self) -> tuple[Key, ...]:
        return (self.start, "z"), (self.end, "z")


@dataclass(frozen=True, slots=True)
class VectorComponent(_Between):
    """One component of a GNSS vector: a coordinate of `end` less that of `start`."""

    axis: str

    kind = "vector"
    noun = "vector"
    linear = True
    model = staticmethod(_difference)

    def keys(self) -> tuple[Key, ...]:
        return (self.start, self.axis), (self.end, self.axis)

    def __str__(self) -> str:
        return f"d{self.axis} of vector {self.start} → {self.end}"


@dataclass(frozen=True, slots=True)
class Coordinate(Observation):
    """A coordinate that is observed, and so gets a correction, rather than fixed."""

    point: str
    value: Number
    axis: str

    kind = "coordinate"
    noun = "coordinate"
    linear = True

    def keys(self) -> tuple[Key, ...]:
        return ((self.point, self.axis),)

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        return coordinates[0], (1,)

    def __str__(self) -> str:
        return f"coordinate {self.axis} of {self.point}"


@dataclass(frozen=True, slots=True)
class Distance(_Between):
    """A horizontal distance."""

    kind = "distance"
    noun = "distance"

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        x1, y1, x2, y2 = coordinates
        length = arithmetic.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2)
        cos, sin = (x2 - x1) / length, (y2 - y1) / length
        return length, (-cos, -sin, cos, sin)


@dataclass(frozen=True, slots=True)
class Azimuth(_Between):
    """A bearing, clockwise from north."""

    kind = "azimuth"
    noun = "azimuth"
    angular = True
    model = staticmethod(_bearing)


@dataclass(frozen=True, slots=True)
class Direction(_Between):
    """A clockwise circle reading. Those of one station and `setup` share an unknown orientation."""

    _: KW_ONLY
    setup: str = ""

    kind = "direction"
    noun = "direction"
    angular = True

    def keys(self) -> tuple[Key, ...]:
        start, end = self.start, self.end
        return (start, "x"), (start, "y"), (end, "x"), (end, "y"), (start, "o" + self.setup)

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        *line, orientation = coordinates
        bearing, derivatives = _bearing(arithmetic, *line)
        return bearing - orientation, (*derivatives, -1)


@dataclass(frozen=True, slots=True)
class Angle(Observation):
    """The angle at `station`, clockwise from `back` to `fore`."""

    station: str
    back: str
    fore: str
    value: Number

    kind = "angle"
    noun = "angle"
    angular = True

    def keys(self) -> tuple[Key, ...]:
        return tuple((name, axis) for name in self.points for axis in "xy")

    @property
    def points(self) -> tuple[str, ...]:
        return self.station, self.back, self.fore

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        x, y, x_back, y_back, x_fore, y_fore = coordinates
        back, (_, _, a1, b1) = _bearing(arithmetic, x, y, x_back, y_back)
        fore, (_, _, a2, b2) = _bearing(arithmetic, x, y, x_fore, y_fore)
        return fore - back, (a1 - a2, b1 - b2, -a1, -b1, a2, b2)

    def __str__(self) -> str:
        return f"angle at {self.station} from {self.back} to {self.fore}"

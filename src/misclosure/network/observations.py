"""The kinds of observation. Each states its model once, for floats and exact numbers alike.

Lengths are in metres and angles in radians, standard deviations too.
"""

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, ClassVar, TypeAlias

from misclosure.arithmetic import Arithmetic, Scalar
from misclosure.network.points import Key

# What the observation would read, and its derivative by each coordinate of `keys()`.
Reading: TypeAlias = tuple[Any, tuple[Any, ...]]


@dataclass(frozen=True, slots=True, kw_only=True)
class Observation:
    """What all kinds of observation share.

    Parameters
    ----------
    sigma : float, optional
        The standard deviation σ, in the unit of the value. The weight is then (σ₀/σ)².
    weight : float, optional
        The weight p, in place of `sigma`. With neither, the weight is 1.
    place : str, optional
        Where a file states the observation, for messages.
    """

    sigma: Scalar | None = None
    weight: Scalar | None = None
    place: str = ""

    kind: ClassVar[str]
    noun: ClassVar[str]
    angular: ClassVar[bool] = False
    linear: ClassVar[bool] = False
    # The attributes whose values `model` takes after the coordinates.
    constants: ClassVar[tuple[str, ...]] = ()

    if TYPE_CHECKING:  # each kind lists its own `value`, after its points

        @property
        def value(self) -> Scalar: ...

    def keys(self) -> tuple[Key, ...]:
        """The coordinates that the observation depends on, as pairs (point, axis)."""
        raise NotImplementedError

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        """F and its derivatives. Each coordinate is an array, one entry per observation.

        :meta private:
        """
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
    value: Scalar

    def keys(self) -> tuple[Key, ...]:
        """x and y of `start` and `end`."""
        return (self.start, "x"), (self.start, "y"), (self.end, "x"), (self.end, "y")

    @property
    def points(self) -> tuple[str, ...]:
        """The names of `start` and `end`."""
        return self.start, self.end


def _difference(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
    """F = end − start, and its derivatives (−1, 1).

    :meta private:
    """
    start, end = coordinates
    return end - start, (-1, 1)


def _bearing(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
    """F = atan2(Δy, Δx), and its derivatives (Δy, −Δx, −Δy, Δx) / (Δx² + Δy²).

    :meta private:
    """
    x1, y1, x2, y2 = coordinates
    dx, dy = x2 - x1, y2 - y1
    a, b = -dy / (dx**2 + dy**2), dx / (dx**2 + dy**2)
    return arithmetic.atan2(dy, dx), (-a, -b, a, b)


@dataclass(frozen=True, slots=True)
class HeightDifference(_Between):
    """A levelled line (chapter 04).

    ::

        F = z(end) − z(start)

    Parameters
    ----------
    start, end : str
        The names of its points.
    value : float
        The height of `end` minus that of `start`, in metres.
    sigma : float, optional
        The standard deviation σ, in metres. The weight is then (σ₀/σ)².
    weight : float, optional
        The weight p, in place of `sigma`. With neither, the weight is 1.
    place : str, optional
        Where a file states the observation, for messages.
    length : float, optional
        The length of the line, in metres. It is only for reports, and sets no weight.

    Examples
    --------
    >>> import misclosure as mc
    >>> print(mc.HeightDifference("A", "P", 2.431, sigma=0.002))
    line A → P
    """

    _: KW_ONLY
    length: float | None = None

    kind = "dh"
    noun = "line"
    linear = True
    model = staticmethod(_difference)

    def keys(self) -> tuple[Key, ...]:
        """The heights of `start` and `end`."""
        return (self.start, "z"), (self.end, "z")


@dataclass(frozen=True, slots=True)
class VectorComponent(_Between):
    """One component of a GNSS vector (chapter 07).

    Along x, and likewise along y or z::

        F = x(end) − x(start)

    `Correlated` gives the covariance matrix of a vector's components.

    Parameters
    ----------
    start, end : str
        The names of its points.
    value : float
        The coordinate of `end` minus that of `start`, in metres.
    axis : str
        "x", "y" or "z".
    sigma : float, optional
        The standard deviation σ, in metres. The weight is then (σ₀/σ)².
    weight : float, optional
        The weight p, in place of `sigma`. With neither, the weight is 1.
    place : str, optional
        Where a file states the observation, for messages.

    Examples
    --------
    >>> import misclosure as mc
    >>> print(mc.VectorComponent("A", "P", 812.406, "x", sigma=0.005))
    dx of vector A → P
    """

    axis: str

    kind = "vector"
    noun = "vector"
    linear = True
    model = staticmethod(_difference)

    def keys(self) -> tuple[Key, ...]:
        """The coordinates of `start` and `end` along `axis`."""
        return (self.start, self.axis), (self.end, self.axis)

    def __str__(self) -> str:
        return f"d{self.axis} of vector {self.start} → {self.end}"


@dataclass(frozen=True, slots=True)
class Coordinate(Observation):
    """A coordinate that is observed rather than fixed, and so gets a residual (chapter 09).

    Along x, and likewise along y or z::

        F = x(point)

    Parameters
    ----------
    point : str
        The name of the point.
    value : float
        The coordinate, in metres.
    axis : str
        "x", "y" or "z".
    sigma : float, optional
        The standard deviation σ, in metres. The weight is then (σ₀/σ)².
    weight : float, optional
        The weight p, in place of `sigma`. With neither, the weight is 1.
    place : str, optional
        Where a file states the observation, for messages.

    Examples
    --------
    >>> import misclosure as mc
    >>> print(mc.Coordinate("A", 100.0, "z", sigma=0.003))
    coordinate z of A
    """

    point: str
    value: Scalar
    axis: str

    kind = "coordinate"
    noun = "coordinate"
    linear = True

    def keys(self) -> tuple[Key, ...]:
        """The one coordinate that is observed."""
        return ((self.point, self.axis),)

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        """F = x, whose derivative is 1.

        :meta private:
        """
        return coordinates[0], (1,)

    def __str__(self) -> str:
        return f"coordinate {self.axis} of {self.point}"


@dataclass(frozen=True, slots=True)
class Distance(_Between):
    """A horizontal distance (chapter 05).

    With Δx and Δy from `start` to `end`::

        F = √(Δx² + Δy²)

    Parameters
    ----------
    start, end : str
        The names of its points.
    value : float
        The distance, in metres.
    sigma : float, optional
        The standard deviation σ, in metres. The weight is then (σ₀/σ)².
    weight : float, optional
        The weight p, in place of `sigma`. With neither, the weight is 1.
    place : str, optional
        Where a file states the observation, for messages.

    Examples
    --------
    >>> import misclosure as mc
    >>> print(mc.Distance("A", "P", 500.012, sigma=0.005))
    distance A → P
    """

    kind = "distance"
    noun = "distance"

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        """The length, and its derivatives (−cos α, −sin α, cos α, sin α) at the bearing α.

        :meta private:
        """
        x1, y1, x2, y2 = coordinates
        length = arithmetic.sqrt((x2 - x1) ** 2 + (y2 - y1) ** 2)
        cos, sin = (x2 - x1) / length, (y2 - y1) / length
        return length, (-cos, -sin, cos, sin)


@dataclass(frozen=True, slots=True)
class Azimuth(_Between):
    """A bearing, clockwise from north (chapter 05).

    With Δx and Δy from `start` to `end`::

        F = atan2(Δy, Δx)

    Parameters
    ----------
    start, end : str
        The names of the station and the target.
    value : float
        The bearing, in radians.
    sigma : float, optional
        The standard deviation σ, in radians. The weight is then (σ₀/σ)².
    weight : float, optional
        The weight p, in place of `sigma`. With neither, the weight is 1.
    place : str, optional
        Where a file states the observation, for messages.

    Examples
    --------
    >>> from math import radians
    >>> import misclosure as mc
    >>> print(mc.Azimuth("A", "P", radians(45), sigma=radians(5 / 3600)))
    azimuth A → P
    """

    kind = "azimuth"
    noun = "azimuth"
    angular = True
    model = staticmethod(_bearing)


@dataclass(frozen=True, slots=True)
class Direction(_Between):
    """A clockwise reading of the horizontal circle (chapter 05).

    With Δx and Δy from `start` to `end`, and the circle's unknown orientation o::

        F = atan2(Δy, Δx) − o

    Parameters
    ----------
    start, end : str
        The names of the station and the target.
    value : float
        The reading, in radians.
    setup : str, optional
        Directions of one station and one setup share an orientation.
    sigma : float, optional
        The standard deviation σ, in radians. The weight is then (σ₀/σ)².
    weight : float, optional
        The weight p, in place of `sigma`. With neither, the weight is 1.
    place : str, optional
        Where a file states the observation, for messages.

    Examples
    --------
    >>> from math import radians
    >>> import misclosure as mc
    >>> mc.Direction("A", "P", radians(30), sigma=radians(2 / 3600)).keys()
    (('A', 'x'), ('A', 'y'), ('P', 'x'), ('P', 'y'), ('A', 'o'))
    """

    _: KW_ONLY
    setup: str = ""

    kind = "direction"
    noun = "direction"
    angular = True

    def keys(self) -> tuple[Key, ...]:
        """x and y of both points, and the orientation of the setup."""
        start, end = self.start, self.end
        return (start, "x"), (start, "y"), (end, "x"), (end, "y"), (start, "o" + self.setup)

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        """The bearing minus the orientation, and its derivatives.

        :meta private:
        """
        *line, orientation = coordinates
        bearing, derivatives = _bearing(arithmetic, *line)
        return bearing - orientation, (*derivatives, -1)


@dataclass(frozen=True, slots=True)
class Angle(Observation):
    """The angle at `station`, clockwise from `back` to `fore` (chapter 05).

    With the bearings α from the station::

        F = α(fore) − α(back)

    Parameters
    ----------
    station, back, fore : str
        The names of the station and of its two targets.
    value : float
        The angle, in radians.
    sigma : float, optional
        The standard deviation σ, in radians. The weight is then (σ₀/σ)².
    weight : float, optional
        The weight p, in place of `sigma`. With neither, the weight is 1.
    place : str, optional
        Where a file states the observation, for messages.

    Examples
    --------
    >>> from math import radians
    >>> import misclosure as mc
    >>> print(mc.Angle("A", "B", "P", radians(60), sigma=radians(3 / 3600)))
    angle at A from B to P
    """

    station: str
    back: str
    fore: str
    value: Scalar

    kind = "angle"
    noun = "angle"
    angular = True

    def keys(self) -> tuple[Key, ...]:
        """x and y of its three points."""
        return tuple((name, axis) for name in self.points for axis in "xy")

    @property
    def points(self) -> tuple[str, ...]:
        """The names of `station`, `back` and `fore`."""
        return self.station, self.back, self.fore

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        """The difference of two bearings, and its derivatives.

        :meta private:
        """
        x, y, x_back, y_back, x_fore, y_fore = coordinates
        back, (_, _, a1, b1) = _bearing(arithmetic, x, y, x_back, y_back)
        fore, (_, _, a2, b2) = _bearing(arithmetic, x, y, x_fore, y_fore)
        return fore - back, (a1 - a2, b1 - b2, -a1, -b1, a2, b2)

    def __str__(self) -> str:
        return f"angle at {self.station} from {self.back} to {self.fore}"

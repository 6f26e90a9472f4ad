"""Sights in space. Each runs from the instrument above one mark to the target above another."""

from dataclasses import KW_ONLY, dataclass
from typing import Any

from misclosure.arithmetic import Arithmetic, Scalar
from misclosure.network.observations import Reading, _Between
from misclosure.network.points import Key

EARTH_RADIUS = 6_371_000  # metres


@dataclass(frozen=True, slots=True)
class Sight(_Between):
    """What slope distances and zenith angles share."""

    _: KW_ONLY
    instrument_height: Scalar = 0
    target_height: Scalar = 0

    def keys(self) -> tuple[Key, ...]:
        """x, y and z of `start` and `end`."""
        start, end = self.start, self.end
        return (start, "x"), (start, "y"), (start, "z"), (end, "x"), (end, "y"), (end, "z")

    @property
    def lift(self) -> Scalar:
        """How much more the sight rises than the line between the marks, in metres.

        :meta private:
        """
        return self.target_height - self.instrument_height


@dataclass(frozen=True, slots=True)
class SlopeDistance(Sight):
    """A distance in space (chapter 17).

    With Δx, Δy and Δz from the mark `start` to the mark `end`::

        F = √(Δx² + Δy² + (Δz + target_height − instrument_height)²)

    Parameters
    ----------
    start, end : str
        The names of the station and the target.
    value : float
        The distance from the instrument to the target, in metres.
    instrument_height, target_height : float, optional
        The heights of the instrument and the target above their marks, in metres.
    sigma : float, optional
        The standard deviation σ, in metres. The weight is then (σ₀/σ)².
    weight : float, optional
        The weight p, in place of `sigma`. With neither, the weight is 1.
    place : str, optional
        Where a file states the observation, for messages.

    Examples
    --------
    >>> import misclosure as mc
    >>> print(mc.SlopeDistance("A", "P", 120.418, instrument_height=1.55, sigma=0.002))
    slope distance A → P
    """

    kind = "slope"
    noun = "slope distance"
    constants = ("lift",)

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        """The length, and its derivatives: the cosines of the sight's angles with the axes.

        :meta private:
        """
        x1, y1, z1, x2, y2, z2, lift = coordinates
        dx, dy, dz = x2 - x1, y2 - y1, z2 - z1 + lift
        length = arithmetic.sqrt(dx**2 + dy**2 + dz**2)
        a, b, c = dx / length, dy / length, dz / length
        return length, (-a, -b, -c, a, b, c)


@dataclass(frozen=True, slots=True)
class ZenithAngle(Sight):
    """The angle from the vertical down to a sight (chapter 17).

    With the horizontal distance d, and Δz from the mark `start` to the mark `end`::

        F = atan2(d, Δz + target_height − instrument_height) + (1 − k)·d / (2R)

    The last term allows for the Earth's curvature, with R = 6371 km, and for refraction. It is
    left out unless the coefficient k is given.

    Parameters
    ----------
    start, end : str
        The names of the station and the target.
    value : float
        The angle in radians, from 0 to π. For a reading in face right, give 2π minus it.
    instrument_height, target_height : float, optional
        The heights of the instrument and the target above their marks, in metres.
    refraction : float, optional
        The coefficient of refraction k; 0.13 is usual. Without it, the Earth is flat.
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
    >>> print(mc.ZenithAngle("A", "P", radians(88.5), refraction=0.13, sigma=radians(3 / 3600)))
    zenith angle A → P
    """

    _: KW_ONLY
    refraction: Scalar | None = None

    kind = "zenith"
    noun = "zenith angle"
    angular = True
    constants = ("lift", "bend")

    @property
    def bend(self) -> Scalar:
        """What curvature and refraction add to the angle, in radians for each metre.

        :meta private:
        """
        return 0 if self.refraction is None else (1 - self.refraction) / (2 * EARTH_RADIUS)

    @staticmethod
    def model(arithmetic: Arithmetic, *coordinates: Any) -> Reading:
        """The angle, and its derivatives: Δz/s² along the sight's bearing, and −d/s² upwards.

        :meta private:
        """
        x1, y1, z1, x2, y2, z2, lift, bend = coordinates
        dx, dy, dz = x2 - x1, y2 - y1, z2 - z1 + lift
        d, squared = arithmetic.sqrt(dx**2 + dy**2), dx**2 + dy**2 + dz**2
        along = (dz / squared + bend) / d
        a, b, c = along * dx, along * dy, -d / squared
        return arithmetic.atan2(d, dz) + bend * d, (-a, -b, -c, a, b, c)

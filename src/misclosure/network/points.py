"""Points, and the keys that name their coordinates."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

from misclosure.arithmetic import Scalar
from misclosure.errors import NetworkError

# (point, axis). The axis is "x", "y" or "z", or starts with "o" for a station's orientation.
Key: TypeAlias = tuple[str, str]

AXES = ("x", "y", "z")


def is_finite(value: Scalar) -> bool:
    """False for NaN, infinity and whatever is not a number."""
    try:
        return math.isfinite(value)
    except TypeError:
        return False


@dataclass(frozen=True, slots=True)
class Point:
    """A point with x north, y east and height z (chapters 04 and 05).

    Coordinates that are not fixed are approximate, and may be left out.

    Parameters
    ----------
    name : str
        The name by which observations refer to the point.
    x, y, z : float, optional
        The coordinates, in metres.
    fixed : str
        The axes that are control, such as "z" or "xy".
    datum : str
        The axes on which a free network rests: their corrections are kept smallest (chapter 10).
    sx, sy, sz : float
        The standard deviations of the fixed coordinates, in metres (chapter 09).

    Examples
    --------
    >>> import misclosure as mc
    >>> mc.Point("A", 1000.0, 2000.0, fixed="xy").y
    2000.0
    """

    name: str
    x: Scalar | None = None
    y: Scalar | None = None
    z: Scalar | None = None
    _: KW_ONLY
    fixed: str = ""
    datum: str = ""
    sx: Scalar = 0
    sy: Scalar = 0
    sz: Scalar = 0

    def __post_init__(self) -> None:
        for value in (self.x, self.y, self.z):
            if value is not None and not is_finite(value):
                raise NetworkError(f"Point {self.name} has {value!r} for a coordinate.")
        for sigma in (self.sx, self.sy, self.sz):
            if sigma and not (is_finite(sigma) and sigma > 0):
                raise NetworkError(f"Point {self.name} has {sigma!r} for a standard deviation.")
        for axis in self.fixed + self.datum:
            if axis not in AXES:
                raise NetworkError(f"Point {self.name}: the axes are x, y and z, not {axis!r}.")
            if axis in self.fixed and getattr(self, axis) is None:
                missing = "height" if axis == "z" else f"{axis} coordinate"
                raise NetworkError(f"Point {self.name} is fixed but has no {missing}.")

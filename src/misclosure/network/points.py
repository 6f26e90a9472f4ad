"""Points, and the keys that name their coordinates."""

import math
from dataclasses import KW_ONLY, dataclass
from typing import TypeAlias

from misclosure.arithmetic import Number
from misclosure.errors import NetworkError

# (point, axis). The axis is "x", "y" or "z", or starts with "o" for a station's orientation.
Key: TypeAlias = tuple[str, str]

AXES = ("x", "y", "z")


def is_finite(value: Number) -> bool:
    """False for NaN, infinity and whatever is not a number."""
    try:
        return math.isfinite(value)
    except TypeError:
        return False


@dataclass(frozen=True, slots=True)
class Point:
    """A point with x north, y east and height z, in metres.

    `fixed` lists the axes that are control, such as "z" or "xy"; `sx`, `sy` and `sz` are their
    standard deviations, if known. Other coordinates are approximate and may be left out. `datum`
    lists the axes whose corrections are kept smallest when the network is free.
    """

    name: str
    x: Number | None = None
    y: Number | None = None
    z: Number | None = None
    _: KW_ONLY
    fixed: str = ""
    datum: str = ""
    sx: Number = 0
    sy: Number = 0
    sz: Number = 0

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

"""Numbers as students type them: fractions, text with a unit, d-m-s, lists and arrays."""

import math
import re
from collections.abc import ValuesView
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from misclosure.practice.answers import Unreadable, as_code, as_list
from misclosure.tables.quantities import (
    ANGLE_UNITS,
    AREA_UNITS,
    DEGREE,
    LENGTH_UNITS,
    UNITS,
    BadValue,
    plain_minus,
    sexagesimal,
)

Floats = NDArray[np.float64]

DMS = "d-m-s"
_ANGLES = ANGLE_UNITS | {"rad": 1.0, "radians": 1.0, DMS: DEGREE, "'": DEGREE / 60}
_FAMILIES = [LENGTH_UNITS, _ANGLES, AREA_UNITS | {"km2": 1e6}]
_WITH_UNIT = re.compile(r"([-+\d.,/ ]*[\d.](?:e[-+]?\d+)?) *([^-+\d.,/ ].*)?", re.I).fullmatch


def as_floats(given: Any, unit: str = "") -> Floats:
    """Read numbers in `unit`, however they were typed."""

    def plain(item: Any) -> Any:
        item = as_list(item)
        if isinstance(item, list | tuple | range | ValuesView):
            return [plain(entry) for entry in item]
        if isinstance(item, set | frozenset):
            raise Unreadable("The order matters here, and a set has none. Use square brackets.")
        return _from_text(item, unit) if isinstance(item, str) else float(item)

    try:
        return np.array(plain(given), dtype=float)
    except (TypeError, ValueError, ArithmeticError) as error:
        raise Unreadable(
            "This should hold only numbers, with no symbol, in rows of equal length."
        ) from error


def _from_text(text: str, unit: str) -> float:
    text, asked = plain_minus(text).strip(), _spelling(unit)
    try:
        if asked in _ANGLES and (angle := sexagesimal(text)) is not None:
            return angle / _ANGLES[asked]
    except BadValue as problem:
        raise Unreadable(f"{as_code(text)} {problem}.") from problem
    if not (parts := _WITH_UNIT(text)):
        raise ValueError(text)
    number, own = float(Fraction(parts[1].replace(",", ".").replace(" ", ""))), _spelling(parts[2])
    if own in ("", asked):
        return number
    for sizes in _FAMILIES:
        if own in sizes and asked in sizes:
            return number * sizes[own] / sizes[asked]
    wanted = f"is asked for in {unit}" if unit else "has no unit"
    raise Unreadable(f"{as_code(parts[2])} does not fit: the answer {wanted}.")


def _spelling(unit: str | None) -> str:
    plain = re.sub(r"[ ^*]", "", (unit or "").lower()).replace("²", "2").replace("′", "'")
    return UNITS.get(plain.replace("''", '"'), plain)


def from_parts(parts: Floats) -> Floats:
    """Degrees from a last axis of degrees, minutes and seconds."""
    sign = np.where(np.signbit(parts).any(axis=-1), -1.0, 1.0)
    return sign * (np.abs(parts) @ [1, 1 / 60, 1 / 3600])


def as_d_mmss(degrees: Any) -> Floats:
    """51.0232 for 51°02′32″: how some calculators show an angle."""
    minutes, seconds = np.divmod(np.round(np.abs(degrees) * 3600, 6), 60)
    whole, minutes = np.divmod(minutes, 60)
    return np.sign(degrees) * (whole + minutes / 100 + seconds / 10_000)


def dms_parts(degrees: float, decimals: int) -> tuple[str, str, str]:
    """The degrees with their sign, the minutes and the seconds, as text."""
    if not math.isfinite(degrees):
        return "?", "?", "?"
    minutes, seconds = divmod(round(abs(degrees) * 3600, decimals), 60)
    whole, minutes = divmod(int(minutes), 60)
    sign = "-" * bool(degrees < 0 and (whole or minutes or seconds))
    return (
        f"{sign}{whole}",
        f"{minutes:02}",
        f"{seconds:0{decimals + 2 + (decimals > 0)}.{decimals}f}",
    )


def describe_shape(shape: tuple[int, ...], noun: str = "number") -> str:
    if not shape:
        return f"one {noun}"
    if len(shape) == 1:
        return f"a list of {shape[0]} {noun}{'s' * (shape[0] != 1)}"
    return f"a {' × '.join(map(str, shape))} table (a list of rows)"

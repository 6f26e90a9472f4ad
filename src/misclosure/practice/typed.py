"""Numbers as students type them: fractions, text with a unit, d-m-s, lists and arrays."""

import re
from collections.abc import ValuesView
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from misclosure.media import for_media, only
from misclosure.practice.answers import ON_SCREEN, as_code, as_list
from misclosure.practice.verdicts import (
    Unreadable,
)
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
_ANGLES = ANGLE_UNITS | {"rad": 1.0, "radians": 1.0, DMS: DEGREE, "arcmin": DEGREE / 60}
_FAMILIES = [LENGTH_UNITS, _ANGLES, AREA_UNITS | {"km2": 1e6}]
_WITH_UNIT = re.compile(r"([-+\d.,/ ]*[\d.](?:e[-+]?\d+)?) *([^-+\d.,/ ].*)?", re.I).fullmatch


def as_floats(given: Any, unit: str = "") -> Floats:
    """Read numbers in `unit`, however they were typed."""

    def plain(item: Any) -> Any:
        item = as_list(item)
        if isinstance(item, list | tuple | range | ValuesView):
            return [plain(entry) for entry in item]
        if isinstance(item, set | frozenset):
            raise Unreadable("set_has_no_order")
        return _from_text(item, unit) if isinstance(item, str) else float(item)

    try:
        return np.array(plain(given), dtype=float)
    except (TypeError, ValueError, ArithmeticError) as error:
        raise Unreadable("not_numbers") from error


def _from_text(text: str, unit: str) -> float:
    text, asked = plain_minus(text).strip(), _spelling(unit)
    try:
        if asked in _ANGLES and (angle := sexagesimal(text)) is not None:
            return angle / _ANGLES[asked]
    except BadValue as problem:
        raise Unreadable("bad_angle", typed=as_code(text), problem=problem) from problem
    if not (parts := _WITH_UNIT(text)):
        raise ValueError(text)
    number, own = float(Fraction(parts[1].replace(",", ".").replace(" ", ""))), _spelling(parts[2])
    if own in ("", asked):
        return number
    for sizes in _FAMILIES:
        if own in sizes and asked in sizes:
            return number * sizes[own] / sizes[asked]
    if unit:
        raise Unreadable("other_unit", typed=as_code(parts[2]), asked=unit)
    raise Unreadable("no_unit", typed=as_code(parts[2]))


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


def describe_shape(shape: tuple[int, ...]) -> str:
    return for_media(marked_shape(shape, "number"), "notebook")


def marked_shape(shape: tuple[int, ...], noun: str) -> str:
    """The shape in words, of which those about typing are marked."""
    if not shape:
        return f"one {noun}"
    if len(shape) == 1:
        return f"a list of 1 {noun}" if shape[0] == 1 else f"a list of {shape[0]} {noun}s"
    return f"a {' × '.join(map(str, shape))} table" + only(ON_SCREEN, " (a list of rows)")


def ratio_denominator(given: Any) -> float | None:
    """12900 for the text "1:12900" or "1 : 12 900", and None for anything else."""
    if isinstance(given, str) and (ratio := re.fullmatch(r"1:(\d+)", re.sub(r"\s", "", given))):
        return float(ratio[1])
    return None


def is_swap(one: str, other: str) -> bool:
    """Whether two written numbers differ only in the order of two neighbouring digits."""
    if one.count("-") != other.count("-"):
        return False
    first, second = (re.sub(r"\D", "", text) for text in (one, other))
    length = max(len(first), len(second))
    first, second = first.zfill(length), second.zfill(length)
    swaps = (first[:i] + first[i + 1] + first[i] + first[i + 2 :] for i in range(length - 1))
    return first != second and second in swaps

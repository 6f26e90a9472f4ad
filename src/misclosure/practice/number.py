"""Typed numbers: a single one, a list or a table."""

import math
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from misclosure.media import only
from misclosure.practice.answers import ON_SCREEN, SEPARATION, Answer, too_close
from misclosure.practice.typed import (
    DMS,
    Floats,
    as_d_mmss,
    as_floats,
    describe_shape,
    from_parts,
    is_swap,
    marked_shape,
    ratio_denominator,
)
from misclosure.practice.verdicts import (
    SIGN,
    UNUSUAL,
    Finding,
    Verdict,
    declared,
    named,
    wrong_because,
)
from misclosure.tables.dms import dms_parts

_DEGREE = math.pi / 180
# For each unit asked for: the units that students use instead, and their size in it.
_OTHER_UNITS = {
    "mm": {"metres": 1e3, "centimetres": 10.0},
    "cm": {"metres": 100.0, "millimetres": 0.1},
    "m": {"millimetres": 1e-3, "kilometres": 1e3},
    "km": {"metres": 1e-3},
    "mm²": {"square metres": 1e6},
    "m²": {"square millimetres": 1e-6},
    "rad": {"degrees": _DEGREE, "seconds of arc": _DEGREE / 3600},
    "degrees": {"radians": 1 / _DEGREE},
    "arcsec": {"radians": 3600 / _DEGREE, "degrees": 3600.0, "minutes of arc": 60.0},
    "%": {"parts of one": 100.0},
}
_UNIT_SIGNS = {"°": "degrees", "deg": "degrees", DMS: "degrees", "″": "arcsec"}
# Among so many pairs of slips one fits by chance, unless the answer is this many tolerances large.
_TELLING = 30


class Number(Answer):
    """A number, a list or a table that the student types.

    Parameters
    ----------
    value : array_like
        The right answer, in `unit`.
    unit : str, optional
        The unit asked for, such as "mm" or "arcsec". An answer in another usual unit is diagnosed.
        With "d-m-s", `value` is in degrees, and `decimals` and `tolerance` are in seconds.
    decimals : int, optional
        The places asked for. Without it the answer is exact, as a count or a coefficient ±1 is.
    tolerance : float, optional
        The largest difference that is right, in `unit`. The default is one unit of the last
        place; widen it where rounding is carried from step to step.
    mistakes : mapping, optional
        For each usual mistake, what to tell the student and the answer that it leads to.
    also : sequence of array_like, optional
        What other right routes give, where their rounding leads outside the tolerance.
    any_order : bool, optional
        The list may be in any order, or a set.
    possible : pair of float or None, optional
        The least and the greatest value that such a quantity can have, such as ``(0, None)``.

    Examples
    --------
    >>> from misclosure.practice import Number
    >>> Number(14.3, "mm", 1).judge(0.0143, {}).message
    'This looks like metres. The answer is asked for in mm.'
    >>> Number(51.0422, "d-m-s", 0).judge("51°02′32″", {}).state
    'right'
    """

    def __init__(
        self,
        value: ArrayLike | Any,
        unit: str = "",
        decimals: int | None = None,
        *,
        tolerance: float | None = None,
        mistakes: Mapping[str, Any] | None = None,
        also: Sequence[Any] = (),
        any_order: bool = False,
        possible: tuple[float | None, float | None] = (None, None),
    ) -> None:
        wrong = {message: as_floats(result) for message, result in (mistakes or {}).items()}
        super().__init__(as_floats(value), wrong)
        self.unit, self.decimals, self._possible = unit, decimals, possible
        self._also, self._any_order = [as_floats(other) for other in also], any_order
        self._places_per_unit = 3600 if unit == DMS else 1
        last_place = 1e-9 if decimals is None else 10.0**-decimals
        self.tolerance = (last_place if tolerance is None else tolerance) / self._places_per_unit

    def _form(self) -> str:
        shape = marked_shape(self.value.shape, "angle" if self.unit == DMS else "number")
        if self._any_order:
            shape += " in any order"
        if self.decimals is None:
            return f"{shape}, exact, in {self.unit}" if self.unit else f"{shape}, exact"
        step = f"{10.0**-self.decimals:.{max(self.decimals, 0)}f}"
        if self.unit == DMS:
            typed = only(ON_SCREEN, 'such as "51 02 32"')
            written = only("paper", "in degrees, minutes and seconds")
            return f"{shape} {typed}{written}, to the nearest {step} second"
        unit = "degree" if self.unit == "degrees" else self.unit or "(no unit)"
        return f"{shape}, to the nearest {step} {unit}"

    def _text(self, value: Any) -> str:
        if np.ndim(value):
            return f"[{', '.join(map(self._text, value))}]"
        if self.unit == DMS:
            return f'"{" ".join(dms_parts(3600 * value, self.decimals or 0))}"'
        return f"{value:zg}" if self.decimals is None else f"{value:z.{max(self.decimals, 0)}f}"

    def key(self) -> str:
        return f"`{self._text(self.value)}` {self.unit.removeprefix(DMS)}".rstrip()

    def _rounded(self, value: Floats, fewer: int = 0) -> Floats:
        """A value as it would be typed, or with `fewer` places than are asked for."""
        if self.decimals is None:
            return value
        return (
            np.round(value * self._places_per_unit, self.decimals - fewer) / self._places_per_unit
        )

    def read(self, given: Any) -> Floats:
        """What was typed, as numbers in the unit asked for.

        :meta private:
        """
        if self._any_order and isinstance(given, set | frozenset):
            given = list(given)
        if not self.unit and (denominator := ratio_denominator(given)):
            # "1:12900" states both the N of 1 : N and the ratio itself.
            return np.array(denominator if np.all(self.value > 1) else 1 / denominator)
        numbers = as_floats(given, self.unit)
        if self._in_degrees() and numbers.shape == (*self.value.shape, 3):
            return from_parts(numbers)
        return numbers

    def _in_degrees(self) -> bool:
        return _UNIT_SIGNS.get(self.unit, self.unit) == "degrees"

    def within(self, given: Floats, target: Floats, tolerances: float = 1.0) -> bool:
        """Whether two arrays agree within so many tolerances.

        :meta private:
        """
        given, target = given.squeeze(), target.squeeze()
        if self._any_order and given.ndim == target.ndim == 1:
            given, target = np.sort(given), np.sort(target)
        # The small excess keeps binary rounding from failing an answer exactly on the limit.
        limit = self.tolerance * tolerances * (1 + 1e-6)
        return given.shape == target.shape and bool(np.all(np.abs(given - target) <= limit))

    def _is_mistake(self, given: Floats, wrong: Floats) -> bool:
        # A mistake that changes the size of the answer scales its rounding errors with it.
        size = np.abs(self.value).max()
        ratio = float(np.abs(wrong).max() / size) if size else 1.0
        return self.within(given, wrong, ratio if ratio > 2 or ratio < 0.01 else 1.0)

    def _compare(self, given: Any, others: Mapping[str, Any]) -> Verdict:
        numbers = self.read(given)
        if any(self.within(numbers, right) for right in [self.value, *self._also]):
            return Verdict("right")
        fitting = [
            (declared(message),)
            for message, wrong in self.mistakes.items()
            if self._is_mistake(numbers, wrong) and self.is_evidence_of(numbers, wrong)
        ]
        if numbers.squeeze().shape != self.value.squeeze().shape:
            return named(*fitting[0]) if fitting else self._about_shape(numbers)
        if not np.isfinite(numbers).all():
            return wrong_because("not_finite")
        numbers = numbers.reshape(self.value.shape)
        mistakes = next(chain(fitting, self._slips(numbers)), ())
        if self._has_digits_swapped(numbers):
            if len(mistakes) == 1:
                return Verdict("wrong", Finding.of("swapped_or", other=mistakes[0].sentence()))
            place = _places(self._off(numbers)) if numbers.ndim else "your typing"
            return Verdict("wrong", Finding.of("swapped", place=place))
        if impossible := self._impossible(numbers):
            return Verdict("wrong", impossible, mistakes)
        return named(*mistakes) if mistakes else Verdict("wrong", self._about_values(numbers))

    def is_evidence_of(self, numbers: Floats, wrong: Floats) -> bool:
        """Whether a fit says anything. Every tiny number fits every other within the tolerance.

        :meta private:
        """
        typed, size = np.abs(numbers).max(initial=0), np.abs(wrong).max(initial=0)
        if typed > self.tolerance or np.array_equal(numbers, self._rounded(numbers)):
            return True
        return bool(np.isclose(typed, size, rtol=0.1, atol=0))

    def _off(self, numbers: Floats) -> Any:
        return ~(np.abs(numbers - self.value) <= self.tolerance * (1 + 1e-6))

    def _has_digits_swapped(self, numbers: Floats) -> bool:
        """Whether the answer is the key as it would be typed, but for two neighbouring digits."""
        if not np.allclose(numbers, self._rounded(numbers), rtol=1e-12, atol=0):
            return False
        off = self._off(numbers)
        if np.count_nonzero(off) != 1:
            return False
        return is_swap(self._text(numbers[off][0]), self._text(self.value[off][0]))

    def _impossible(self, numbers: Floats) -> Finding | None:
        least, greatest = self._possible
        if least is not None and numbers.min() < least - self.tolerance / 2:
            return Finding.of("impossible", side="below", limit=f"{least:g}")
        if greatest is not None and numbers.max() > greatest + self.tolerance / 2:
            return Finding.of("impossible", side="above", limit=f"{greatest:g}")
        return None

    def _about_shape(self, numbers: Floats) -> Verdict:
        if self.within(numbers.T, self.value):
            return named(Finding("transposed"))
        is_doubled = self.value.size < numbers.size <= 2 * self.value.size
        kind = "decimal_comma" if is_doubled and self.decimals is not None else "shape"
        return wrong_because(kind, shape=describe_shape(numbers.shape), form=self.form())

    def _slips(self, numbers: Floats) -> Iterator[tuple[Finding, ...]]:
        """The slips that any number can suffer, alone and then in pairs, which explain this one."""
        other_units = _OTHER_UNITS.get(_UNIT_SIGNS.get(self.unit, self.unit), {})
        units = {
            Finding.of("unit", used=name, asked=self.unit): size
            for name, size in other_units.items()
        }
        factors = {SIGN: -1.0} | units
        for slip, size in factors.items():
            if self.within(numbers * size, self.value):
                yield (slip,)
        if self._in_degrees() and np.allclose(
            numbers, as_d_mmss(self.value), rtol=0, atol=max(self.tolerance * 0.36, 5e-5)
        ):
            yield (Finding("d_mmss"),)
        is_ratio = not self.unit and self.decimals is not None and numbers.size == 1
        if is_ratio and numbers.all() and self.value.all():
            upside_down = self.within(numbers, 1 / self.value) and self.is_evidence_of(
                numbers, 1 / self.value
            )
            if upside_down or self.within(1 / numbers, self.value):
                yield (Finding("upside_down"),)
        if numbers.ndim == 1 and self.within(np.sort(numbers), np.sort(self.value)):
            yield (Finding("order"),)
        off = self._off(numbers)
        if numbers.ndim and not self._any_order and self.within(-numbers[off], self.value[off]):
            yield (Finding.of("some_signs", places=_places(off)),)
        if numbers.size > 1 and np.count_nonzero(off) == 1:
            return  # one wrong entry is one slip
        # A declared mistake that only reverses the sign says it better than the general words.
        firsts = {declared(text): wrong for text, wrong in self.mistakes.items()}
        firsts[SIGN] = -self.value
        for second, size in (units | factors).items():
            for first, wrong in firsts.items():
                telling = np.prod(np.maximum(np.abs(wrong) / self.tolerance, 1)) >= _TELLING
                if (telling or size != -1) and numbers.any() and self.within(numbers * size, wrong):
                    yield first, second

    def _about_values(self, numbers: Floats) -> Finding:
        coarse = np.allclose(
            numbers, self._rounded(self.value, 1), rtol=0, atol=self.tolerance / 100
        )
        if coarse or self.within(numbers, self.value, SEPARATION):
            return Finding("close")
        off = self._off(numbers)
        good = numbers.size - np.count_nonzero(off)
        if not good or self._any_order:
            return UNUSUAL
        kind = "some_right" if good > 1 else "one_right"
        return Finding.of(kind, good=good, count=numbers.size, places=_places(off))

    def ambiguity(self, others: Mapping[str, Any]) -> str | None:
        if not all(np.isfinite(x).all() for x in [self.value, *self.mistakes.values()]):
            return "the answer or a mistake is not a finite number"
        if self.decimals is None and not self.within(self.value.round(4), self.value):
            return "an answer that cannot be typed exactly needs `decimals`"

        def close(wrong: Floats, _: Floats) -> bool:
            return any(self.within(wrong, right, SEPARATION) for right in [self.value, *self._also])

        return too_close(self, close, self._is_mistake)

    def for_later_steps(self, value: Any) -> Any:
        return value.copy()[()]

    def carried(self, given: Any) -> Any:
        numbers = self.read(given)
        if numbers.squeeze().shape != self.value.squeeze().shape or not np.isfinite(numbers).all():
            return None
        numbers = numbers.reshape(self.value.shape)
        if self._any_order:
            return np.sort(numbers)[self.value.argsort().argsort()]
        return numbers

    def is_trivial(self, value: Floats, recognised: bool) -> bool:
        if not value.any():
            return True
        a_count_off_by_one = self.decimals is None and np.abs(value - self.value).sum() == 1
        if recognised or a_count_off_by_one:
            return False

        def plainness(numbers: Floats) -> list[Any]:
            zero = np.abs(numbers) <= self.tolerance / 2
            alike = numbers.size > 1 and np.ptp(numbers) == 0
            return [zero.mean() > 0.5, alike, np.isin(numbers, (-1, 0, 1)).all()]

        # One entry that is off is a slip, however plain it leaves a list.
        if value.size > 2 and np.count_nonzero(np.abs(value - self.value) > self.tolerance) == 1:
            return False
        return any(np.greater(plainness(value), plainness(self.value)))

    def is_copied(self, value: Floats, known: Sequence[float]) -> bool:
        """Whether each number is 0 or one of the `known` ones, apart from sign and unit.

        :meta private:
        """
        sizes = np.abs(np.outer([0, *known], [1, 1e3, 1e-3, 1 / 3600])).ravel()
        gaps = np.abs(np.abs(value).reshape(-1, 1) - sizes).min(axis=1)
        return bool(np.all(gaps <= self.tolerance / 2))

    def in_place_of(self, key: Answer) -> Answer:
        assert isinstance(key, Number)
        # Rounding errors grow with a value, but a wild one must not make every answer right.
        size = max(np.abs(key.value).max(), 100 * key.tolerance)
        least = key.tolerance * max(1.0, np.abs(self.value).max() / size)
        follower = copy(self)
        follower.tolerance = float(np.clip(np.nan_to_num(self.tolerance), least, 10 * least))
        if key.decimals is None and not self.within(self.value.round(4), self.value):
            follower.tolerance = 0.005 * np.abs(self.value).max()  # no longer exact, so rounded
        return follower

    def differs_from(self, other: Answer) -> bool:
        return not self.within(self.value, other.value, 1e-3)


def _places(off: Any) -> str:
    """Where a list or a table is off: in whole rows, or else entry by entry."""
    if off.ndim == 1:
        places = [f"entry {at + 1}" for at in np.flatnonzero(off)]
    elif np.array_equal(off.any(axis=1), off.all(axis=1)):
        places = [f"row {at + 1}" for at in np.flatnonzero(off.any(axis=1))]
    else:
        places = [f"row {at[0] + 1} column {at[1] + 1}" for at in np.argwhere(off)]
    first_four = ", ".join(places[:4])
    return f"{first_four} and others" if len(places) > 4 else first_four

"""The update by one observation, with its trace and, on request, a hand computer's rounding."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from misclosure.arithmetic import Matrix, Scalar, arithmetic_of, inverse, product
from misclosure.errors import NetworkError

# A negative weight that leaves R a smaller share of 1/p than this has cancelled most digits.
_LEAST_SHARE = 1e-9


@dataclass(frozen=True, eq=False)
class RecursiveStep:
    """One step of a recursive adjustment. The start has None for `index`, `w`, `R` and `k`.

    Attributes
    ----------
    action : str
        "start", "add", "remove", "constrain" (a row of the datum enters) or "release" (a
        fictitious observation is taken out).
    index : int
        The position, from 0, of the observation, the datum's row or the released unknown.
    w : float
        The predicted misclosure a·dx + l, in metres or radians.
    R : float
        Its cofactor, 1/p + a·Q·aᵀ.
    k : float
        The correlate, −w/R.
    x : array, shape (u,)
        The unknowns after the step, in metres and radians.
    """

    action: str
    index: int | None
    w: Scalar
    R: Scalar
    k: Scalar
    x: Matrix
    _cofactors: Callable[[], Matrix] = field(repr=False)

    @property
    def Q(self) -> Matrix:
        """The cofactor matrix of x. It is rebuilt on request, so a long trace stays small."""
        return self._cofactors()


class Rounding:
    """The rounding of hand work, with halves away from zero.

    R and Q are rounded to `decimals`, and the rest to significant `digits`.
    """

    def __init__(self, decimals: int | None, digits: int | None) -> None:
        self.decimals, self.digits = decimals, digits

    def cofactors(self, values: Matrix) -> Matrix:
        """R or Q, rounded to `decimals`."""
        return values if self.decimals is None else _half_up(values, lambda _: self.decimals)

    def values(self, values: Matrix) -> Matrix:
        """w, k or dx, rounded to significant `digits`."""
        if (digits := self.digits) is None:
            return values
        return _half_up(values, lambda value: digits - 1 - math.floor(math.log10(abs(value))))


def _half_up(values: Matrix, places: Callable[[Scalar], Scalar]) -> Matrix:
    arithmetic = arithmetic_of(np.asarray(values))
    # A float may hold 0.495 as 0.49499…, which must still go up.
    ten, half = arithmetic.array([10, 0.5 if arithmetic.exact else 0.5 + 1e-9])

    def rounded(value: Scalar) -> Scalar:
        if value == 0:
            return value
        scale = ten ** places(value)
        return (abs(value) * scale + half) // 1 / scale * (1 if value > 0 else -1)

    return np.vectorize(rounded, otypes=[arithmetic.dtype])(values)[()]


class Recursion:
    """The unknowns x = x₀ + basis · y, updated through y and its cofactor matrix.

    With the necessary observations as y, a very heavy line has an entry of its own in that matrix.
    In the cofactors of x it would be a tiny difference of large entries, and lose its digits.
    """

    def __init__(self, x0: Matrix, basis: Matrix, y: Matrix, Q: Matrix, rounding: Rounding) -> None:
        self._x0, self._basis, self._rounding = x0, basis, rounding
        self._y = rounding.values(y)
        self._Q = self._first_Q = rounding.cofactors(Q)
        self._gains: list[tuple[Matrix, Scalar]] = []
        self._replayed = 0, self._Q
        self.steps: list[RecursiveStep] = []
        self._record("start", None, None, None, None)

    @property
    def dx(self) -> Matrix:
        """The corrections so far, basis · y."""
        return product(self._basis, self._y)

    def update(self, action: str, index: int, a: Matrix, l: Scalar, p: Scalar, name: str) -> None:
        """Take in the equation v = a·dx + l with the weight p, which is negative to remove it."""
        rounding, exact = self._rounding, a.dtype == object
        used = np.flatnonzero(a)
        a = product(a[used], self._basis[used])
        gain = product(self._Q, a)
        R = rounding.cofactors(1 / p + product(a, gain))
        if not R * p > (0 if exact else _LEAST_SHARE):
            raise NetworkError(
                f"Rounding has left no digit of R at the {name}. "
                + (
                    "Keep more digits, or start from smaller cofactors."
                    if p > 0
                    else "Almost nothing else checks it, so a negative weight cannot take it out."
                )
            )
        R_inv = inverse(np.array([[R]]))[0, 0] if exact and not R.is_Rational else 1 / R
        w = rounding.values(product(a, self._y) + l)
        k = rounding.values(_times(np.array([-w]), R_inv)[0])
        self._y = rounding.values(self._y + _times(gain, k))
        self._Q = self._reduced(self._Q, gain, R_inv)
        self._gains.append((gain, R_inv))
        self._record(action, index, w, R, k)

    def _reduced(self, Q: Matrix, gain: Matrix, R_inv: Scalar) -> Matrix:
        return self._rounding.cofactors(Q - product(gain[:, None], _times(gain, R_inv)[None, :]))

    def _record(self, action: str, index: int | None, w: Scalar, R: Scalar, k: Scalar) -> None:
        cofactors = partial(self._cofactors_after, len(self._gains))
        self.steps.append(RecursiveStep(action, index, w, R, k, self._x0 + self.dx, cofactors))

    def _cofactors_after(self, count: int) -> Matrix:
        done, Q = (count, self._Q) if count == len(self._gains) else self._replayed
        if done > count:
            done, Q = 0, self._first_Q
        for gain, R_inv in self._gains[done:count]:
            Q = self._reduced(Q, gain, R_inv)
        self._replayed = count, Q  # reading the steps in order then costs one update each
        return product(self._basis, Q, self._basis.T)


def _times(vector: Matrix, factor: Scalar) -> Matrix:
    return product(vector[:, None], np.array([factor]))

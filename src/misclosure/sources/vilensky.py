"""The chains of V. A. Vilensky, "The effect of additional measurements on the accuracy of
trilateration chains", with their rigorous inverse weights and the paper's formulas for them.

A chain runs east. Its first row, 0 … n, is the northern one, and its second is 0' … n'.
"""

import math
from functools import lru_cache
from itertools import combinations, pairwise
from numbers import Integral
from typing import NamedTuple

import numpy as np

from misclosure.arithmetic import EXACT, FLOAT, Scalar, product
from misclosure.errors import MisclosureError
from misclosure.methods.parametric import parametric
from misclosure.network.network import Network
from misclosure.network.observations import Azimuth, Distance
from misclosure.network.points import Point, is_finite

# "II-last" is not a scheme of the paper. It is accepted because users' notebooks name it.
SCHEMES = ("I", "II", "II-last", "III")

# The fixed coordinates for each `bearing_to`. A line that runs along one axis keeps its bearing
# if its end is fixed on the other axis.
_FIXED: dict[str | None, dict[str, str]] = {
    None: {"0": "xy", "0'": "xy"},
    "0'": {"0": "xy", "0'": "y"},
    "1": {"0": "xy", "1": "x"},
}


class InverseWeights(NamedTuple):
    """The inverse weights 1/P at a chain's far end. A distance has the weight 1.

    Attributes
    ----------
    t1, t2 : number
        Of the shift along the chain, in the first row and in the second.
    u1, u2 : number
        Of the shift across the chain, in the first row and in the second.
    alpha : number or None
        Of the bearing of the last cross side, in units of ρ²/a². Here a is that side's length,
        and ρ is one radian in the unit of the bearing.
    """

    t1: Scalar
    t2: Scalar
    u1: Scalar
    u2: Scalar
    alpha: Scalar


def chain(
    scheme: str,
    n: int,
    *,
    ratio: Scalar = 1,
    beta: Scalar | None = None,
    side: Scalar = 1,
    sigma: Scalar = 1,
    bearing_to: str | None = None,
    exact: bool = False,
) -> Network:
    """Make a planned chain of braced figures (chapter 12).

    Every figure has its cross side and both diagonals measured. The scheme says which distances
    are measured along each of the two rows.

    Parameters
    ----------
    scheme : str
        One of `SCHEMES`. "I": between neighbours. "II": from the first point to every other.
        "III": between all pairs. "II-last", which is not in the paper: from every other point to
        the last.
    n : int
        The number of figures, 1 or more.
    ratio : number
        For rectangles: the step along the chain divided by the cross side (the paper's l).
    beta : number, optional
        For rhombi: half of their angle, in degrees, between 0 and 90. Below 45 the second row
        is shifted forward. Give `ratio` or `beta`, not both.
    side : number
        The length of a cross side, in metres.
    sigma : number
        The standard deviation of a distance, in metres.
    bearing_to : {"0'", "1"}, optional
        Another datum, for rectangles. Only point 0 and its bearing to this point are held, and
        the side 0–0' is measured too. By default both 0 and 0' are fixed.
    exact : bool
        Keep square roots as SymPy numbers.

    Returns
    -------
    Network
        Error-free distances of equal weight. The chain runs east from the points 0 and 0'.

    Examples
    --------
    >>> from misclosure.sources import vilensky
    >>> [len(vilensky.chain(scheme, 4).observations) for scheme in ("I", "II", "III")]
    [20, 20, 32]
    """
    _check(scheme, n, ratio, beta)
    if not (is_finite(side) and side > 0):
        raise MisclosureError(f"The cross side is {side!r}; it must be a length above zero.")
    if bearing_to not in _FIXED:
        raise MisclosureError(f'`bearing_to` is {bearing_to!r}; choose "0\'" or "1".')
    if bearing_to and beta is not None:
        raise MisclosureError("`bearing_to` is for squares and rectangles; leave out `beta`.")
    arithmetic = EXACT if exact else FLOAT
    a, step = arithmetic.number(side), arithmetic.number(side) * arithmetic.number(ratio)
    ahead, south = (0, 1) if beta is None else _cross_side(beta, exact)
    places = {str(i): (a * south, i * step) for i in range(n + 1)}
    places |= {f"{i}'": (0 * a, i * step + a * ahead) for i in range(n + 1)}
    fixed = _FIXED[bearing_to]
    lines = [("0", "0'")] if bearing_to else []
    for i in range(1, n + 1):
        lines += [(f"{i}", f"{i}'"), (f"{i - 1}", f"{i}'"), (f"{i - 1}'", f"{i}")]
    lines += [(f"{k}{row}", f"{i}{row}") for row in ("", "'") for k, i in _row_lines(scheme, n)]

    def length(start: str, end: str) -> Scalar:
        difference = arithmetic.array(places[end]) - arithmetic.array(places[start])
        return arithmetic.sqrt(product(difference, difference))

    return Network(
        [Point(name, *place, fixed=fixed.get(name, "")) for name, place in places.items()],
        [Distance(*line, length(*line)) for line in lines],
        sigma0=sigma,
    )


@lru_cache(maxsize=4096, typed=True)
def rigorous(
    scheme: str,
    n: int,
    *,
    ratio: Scalar = 1,
    beta: Scalar | None = None,
    bearing_to: str | None = None,
    exact: bool = False,
) -> InverseWeights:
    """Find the inverse weights at a chain's far end from its normal equations (chapter 12).

    For each quantity, with its derivatives f by the coordinates::

        1/P = fᵀQf,    Q = (AᵀPA)⁻¹

    Parameters
    ----------
    scheme : str
        One of `SCHEMES`; see `chain`.
    n : int
        The number of figures, 1 or more.
    ratio : number
        For rectangles: the step along the chain divided by the cross side (the paper's l).
    beta : number, optional
        For rhombi: half of their angle, in degrees, between 0 and 90. Below 45 the second row
        is shifted forward. Give `ratio` or `beta`, not both.
    bearing_to : {"0'", "1"}, optional
        Another datum, for rectangles. Only point 0 and its bearing to this point are held, and
        the side 0–0' is measured too. By default both 0 and 0' are fixed.
    exact : bool
        Compute with SymPy numbers.

    Returns
    -------
    InverseWeights
        Along the chain (`t1`, `t2`), across it (`u1`, `u2`), and of the last bearing (`alpha`).

    Examples
    --------
    >>> from misclosure.sources import vilensky
    >>> print(f"{vilensky.rigorous('I', 5).alpha:.2f}")
    10.00
    """
    network = chain(scheme, n, ratio=ratio, beta=beta, bearing_to=bearing_to, exact=exact)
    result = parametric(network, exact=exact)
    end = [(f"{n}{row}", axis) for row in ("", "'") for axis in "xy"]
    Q, arithmetic = result.cofactors(end), result.model.arithmetic
    planned = arithmetic.array([getattr(network.points[name], axis) for name, axis in end])
    f = arithmetic.array(Azimuth.model(arithmetic, *planned)[1])
    u1, t1, u2, t2 = Q.diagonal()
    return InverseWeights(t1, t2, u1, u2, product(f, Q, f))


def by_formula(
    scheme: str, n: int, *, ratio: Scalar = 1, beta: Scalar | None = None
) -> InverseWeights:
    """Find the inverse weights at a chain's far end by the paper's formulas (chapter 12).

    These are its formulas (1), (2), and (16) to (18). For scheme I, for example::

        1/P_t = 0.90n − 0.02
        1/P_u = 0.67n³ − 0.13n² + 0.98n + 1.42
        1/P_α = 2.0n

    Only scheme III has formulas for figures other than squares. Those for schemes I and II are
    quoted from other papers, without their datum; see `bearing_to` in `rigorous`.

    Parameters
    ----------
    scheme : str
        One of `SCHEMES`; see `chain`.
    n : int
        The number of figures, 1 or more.
    ratio : number
        For rectangles: the step along the chain divided by the cross side (the paper's l).
    beta : number, optional
        For rhombi: half of their angle, in degrees, between 0 and 90. Below 45 the second row
        is shifted forward. Give `ratio` or `beta`, not both.

    Returns
    -------
    InverseWeights
        `alpha` is None for scheme III, where the paper prints no formula for it.

    Examples
    --------
    >>> from misclosure.sources import vilensky
    >>> [round(value, 2) for value in vilensky.by_formula("I", 5)]
    [4.48, 4.48, 86.82, 86.82, 10.0]
    """
    _check(scheme, n, ratio, beta)
    if scheme == "III":
        t = 1.990 / (n + 1.170)
        if beta is None:
            u = (2.48 * n - 1.72) * float(ratio) ** 2 + 0.50 * n - 0.05
            return InverseWeights(t, t, u, u, None)
        cot2 = math.tan(math.radians(min(beta, 90 - beta))) ** -2
        behind = (0.62 * n - 0.78) * cot2 + 2.36 * n - 0.99
        ahead = (0.63 * n + 0.06) * cot2 + 2.35 * n - 1.71
        u1, u2 = (behind, ahead) if beta <= 45 else (ahead, behind)
        return InverseWeights(t, t, u1, u2, None)
    if ratio != 1 or beta not in (None, 45):
        raise MisclosureError(f"For scheme {scheme} the paper prints formulas for squares only.")
    if scheme == "I":
        t, u, alpha = 0.90 * n - 0.02, 0.67 * n**3 - 0.13 * n**2 + 0.98 * n + 1.42, 2.0 * n
    else:
        t, u, alpha = 0.900, 1.975 * n**2, 4.475
    return InverseWeights(t, t, u, u, alpha)


def by_equivalence(scheme: str, n: int) -> InverseWeights:
    """Estimate the inverse weights of a chain of squares from those of scheme I (chapter 12).

    This is the paper's formula (23). With m measured lines, and at least q lines on the way from
    the control to the far end::

        1/P = (1/P_I) · (m_I/m) · (q/q_I)

    Parameters
    ----------
    scheme : str
        One of `SCHEMES`; see `chain`.
    n : int
        The number of figures, 1 or more.

    Returns
    -------
    InverseWeights
        The values of `by_formula` for scheme I, all scaled by the same factor.

    Examples
    --------
    Scheme II has as many lines as scheme I, but it reaches the end by one line, not five.

    >>> from misclosure.sources import vilensky
    >>> round(vilensky.by_equivalence("II", 5).t1, 3)
    0.896
    """
    known, wanted = chain("I", n), chain(scheme, n)
    factor = len(known.observations) / len(wanted.observations)
    factor *= _fewest_links(wanted, str(n)) / _fewest_links(known, str(n))
    return InverseWeights(*(factor * value for value in by_formula("I", n)))


def _fewest_links(network: Network, end: str) -> int:
    """The paper's q: the fewest measured lines that lead from the control to a point."""
    lines = [set(line.points) for line in network.observations]
    reached, links = {"0", "0'"}, 0
    while end not in reached:
        reached, links = reached.union(*(line for line in lines if line & reached)), links + 1
    return links


def _row_lines(scheme: str, n: int) -> list[tuple[int, int]]:
    points = range(n + 1)
    if scheme == "I":
        return list(pairwise(points))
    if scheme == "II":
        return [(0, i) for i in points[1:]]
    if scheme == "II-last":
        return [(i, n) for i in points[:-1]]
    return list(combinations(points, 2))


def _cross_side(beta: Scalar, exact: bool) -> tuple[Scalar, Scalar]:
    """How far a rhombus's second row is ahead of its first, and south of it."""
    if not exact:
        return np.cos(2 * math.radians(beta)), np.sin(2 * math.radians(beta))
    import sympy

    angle = sympy.pi * EXACT.number(beta) / 90
    return sympy.cos(angle), sympy.sin(angle)


def _check(scheme: str, n: int, ratio: Scalar, beta: Scalar | None) -> None:
    if scheme not in SCHEMES:
        raise MisclosureError(f"The scheme is {scheme!r}; choose from {', '.join(SCHEMES)}.")
    if not (isinstance(n, Integral) and n >= 1):
        raise MisclosureError(f"n is {n!r}; a chain has a whole number of figures, 1 or more.")
    if not (is_finite(ratio) and ratio > 0):
        raise MisclosureError(f"The ratio of step to cross side is {ratio!r}; it must be above 0.")
    if beta is not None and not (is_finite(beta) and 0 < beta < 90):
        raise MisclosureError(f"β is {beta!r}; a rhombus needs an angle between 0 and 90 degrees.")
    if beta is not None and ratio != 1:
        raise MisclosureError("Give `ratio` for rectangles or `beta` for rhombi, not both.")

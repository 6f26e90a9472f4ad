"""Vilensky's formulas against rigorous inverse weights. He prints no values, so each formula is
taken at the n that its label names. Formulas (1) and (2) are quoted without their datum.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from misclosure.methods.parametric import parametric
from misclosure.network.linear_model import linearise
from misclosure.sources.record import Cause, PrintedValue, Slip
from misclosure.sources.vilensky import by_equivalence, by_formula, chain, rigorous

_FIT = "The formula is a fit to computer runs"


def _counts() -> list[int]:
    result = parametric(chain("III", 10))
    return [result.dof, len(result.v), len(result.dx)]


def _short_and_long(scheme: str, name: str) -> Callable[[], list[Any]]:
    return lambda: [
        getattr(rigorous(scheme, 2, exact=True), name),
        getattr(rigorous(scheme, 10), name),
    ]


def _rhombi(name: str) -> Callable[[], list[Any]]:
    return lambda: [getattr(rigorous("III", 10, beta=beta), name) for beta in (15, 30)]


def _asymmetry() -> Any:
    return rigorous("III", 2, beta=30, exact=True).u1 - rigorous("III", 2, beta=60, exact=True).u2


def _kutuzov(name: str) -> Callable[[], list[Any]]:
    return lambda: [getattr(rigorous("I", n, bearing_to="0'"), name) for n in (2, 10)]


def _best_angle() -> int:
    """Among the angles that the paper computes."""
    return min(range(5, 90, 5), key=lambda beta: rigorous("III", 10, beta=beta).u1)


def _last_entry_for_rhombi() -> tuple[Any, Any, Any]:
    """Of N, along the chain, at the last point of the rear row."""
    n, beta = 10, 30
    r, s = np.cos(np.radians(2 * beta)) ** 2, np.sin(np.radians(beta)) ** 2
    network = chain("III", n, beta=beta)
    column = linearise(network).A[:, network.unknowns.index((str(n), "y"))]
    return n + r - s, n + r + s, column @ column


def _diagonal_of_N() -> list[Any]:
    """At an inner point: across the chain, then along it."""
    network = chain("III", 10, ratio=2)
    A = linearise(network).A
    return [(A[:, network.unknowns.index(("5", axis))] ** 2).sum() for axis in "xy"]


def _entries_of_N(pairs: list[tuple[str, str]], **shape: Any) -> list[Any]:
    """For ten figures of scheme III. An unknown is written as its axis and its point: "x5'"."""
    network = chain("III", 10, **shape)
    A = linearise(network).A
    column = {axis + point: A[:, j] for j, (point, axis) in enumerate(network.unknowns)}
    return [column[one] @ column[other] for one, other in pairs]


def _table_entry(scheme: str, name: str, powers: list[int]) -> Any:
    """The coefficients of these powers of n in what (23) gives; for III, in its numerator."""
    sizes = np.arange(1, len(powers) + 1)
    values = [getattr(by_equivalence(scheme, n), name) for n in sizes.tolist()]
    numerators = np.array(values) * (sizes + 4 if scheme == "III" else 1)
    return np.linalg.solve(sizes[:, None] ** np.array(powers, dtype=float), numerators)


def _durnev() -> Fraction:
    """The factor k/N of (21), from scheme I to scheme II."""
    return Fraction(*(len(chain(scheme, 10).observations) for scheme in ("I", "II")))


def _ratio_of_links() -> tuple[Any, Any, Any]:
    n, h = 10, float("nan")  # the paper never defines an h
    return 1 / h, 1 / n, by_equivalence("II", n).t1 / by_formula("I", n).t1


def _differs(
    label: str,
    printed: str,
    compute: Any,
    ours: str,
    reason: str,
    *,
    cause: Cause = "approximation",
    by_formula: bool = True,
) -> PrintedValue:
    why: dict[str, Any] = {"reason": reason, "cause": cause, "by_formula": by_formula}
    return PrintedValue(12, label, printed, compute, "differs", ours=ours, **why)


RECORD = (
    PrintedValue(12, "(3) to (5): r, lines and unknowns, n = 10", "100 140 40", _counts, "exact"),
    PrintedValue(
        12,
        "(1), scheme I, bearing 0 → 0′ held: 1/P along, n = 2 and 10",
        "1.78 8.98",
        _kutuzov("t1"),
        "rounded",
        by_formula=True,
    ),
    _differs(
        "(1), scheme I, bearing 0 → 0′ held: 1/P across, n = 2 and 10",
        "8.22 668.22",
        _kutuzov("u1"),
        "7.4286 675.4365",
        "The cubic is an approximation: too high for one or two figures, then within 2 %.",
    ),
    PrintedValue(
        12,
        "(1), scheme I: 1/P of α, n = 2 and 10",
        "4 20",
        lambda: [rigorous("I", n, exact=True).alpha for n in (2, 10)],
        "exact",
        by_formula=True,
    ),
    _differs(
        "(2), scheme II: 1/P along, n = 10",
        "0.900",
        lambda: rigorous("II", 10, bearing_to="1").t1,
        "0.8990",
        "One constant stands for every n. It is 0.1 % too high for a long chain.",
        by_formula=False,
    ),
    _differs(
        "(2), scheme II, bearing 0 → 1 held: 1/P of α, n = 10",
        "4.475",
        lambda: rigorous("II", 10, bearing_to="1").alpha,
        "3.9744",
        "This datum gives the n² law of (2), but no datum that we tried gives 4.475. We have not "
        "seen the earlier paper that derives it.",
        cause="unresolved",
        by_formula=False,
    ),
    _differs(
        "(11), rectangles: C and M beside the diagonal, n = 10, l = 2",
        "-0.800 -0.447",
        lambda: _entries_of_N([("x5", "x6'"), ("y5", "y6'")], ratio=2),
        "-0.200 -0.800",
        "Our copy, which is machine-read text, has −b and −c. With the letters of (12) they are "
        "−d and −b. It also gives A and B a constant diagonal, although the last point has one "
        "line fewer.",
        cause="copy",
    ),
    _differs(
        "(14), rhombi: B above the diagonal, C on it, the last entry of M, n = 10, β = 30°",
        "-0.250 -0.433 11.250",
        lambda: _entries_of_N([("x5", "x6'"), ("x5", "y5"), ("y10", "y10")], beta=60),
        "-0.750 0.433 11.000",
        "Our copy, which is machine-read text, has −r, k and f. With the letters of (15) they are "
        "−t (and −s below the diagonal), −k and w. It also calls the block E of (13) F.",
        cause="copy",
    ),
    _differs(
        "(12): diagonal entries t and m of N, n = 10, l = 2",
        "2.28 10.4",
        _diagonal_of_N,
        "1.4 11.6",
        "In our copy, which is machine-read text, (12) does not give the normal matrix. With its "
        "own b and d, the entries are 1 + 2d and n + 2b.",
        cause="copy",
    ),
    Slip(
        12,
        "(15), rhombi: the last diagonal entry p of N",
        "n + r − s",
        "n + r + s",
        _last_entry_for_rhombi,
        reason="A sign in our copy. The entry is a sum of squares, like w = n + r + t beside it.",
        cause="copy",
    ),
    _differs(
        "(16), scheme III: 1/P along, n = 2 and 10",
        "0.628 0.178",
        _short_and_long("III", "t1"),
        "265/417 0.1789",
        f"{_FIT}, good to about 1 % from two squares on.",
    ),
    _differs(
        "(16), scheme III: 1/P along, n = 10, l = 0.2 and 3",
        "0.178 0.178",
        lambda: [rigorous("III", 10, ratio=ratio).t1 for ratio in (0.2, 3)],
        "0.1816 0.1758",
        "The fit leaves out the shape l of the rectangles, which changes the value by about 3 %.",
    ),
    _differs(
        "(17), rhombi: 1/P across, rear row, n = 10, β = 15° and 30°",
        "98.10 38.87",
        _rhombi("u1"),
        "90.443 34.610",
        f"{_FIT}, here 8 and 12 % too high.",
    ),
    _differs(
        "(17′), rhombi: 1/P across, forward row, n = 10, β = 15° and 30°",
        "110.37 40.87",
        _rhombi("u2"),
        "105.099 37.430",
        f"{_FIT}, here 5 and 9 % too high.",
    ),
    _differs(
        "(18), scheme III: 1/P across, n = 2 and 10",
        "4.19 28.03",
        _short_and_long("III", "u1"),
        "1897/417 28.3010",
        f"{_FIT}, a little low; the error shrinks as the chain grows.",
    ),
    _differs(
        "(18), scheme III: 1/P across, n = 10, l = 2",
        "97.27",
        lambda: rigorous("III", 10, ratio=2).u1,
        "97.595",
        f"{_FIT}, here 0.3 % too low.",
    ),
    PrintedValue(
        12, "conclusion 4: the best β in steps of 5°, n = 10 (degrees)", "45", _best_angle, "exact"
    ),
    PrintedValue(12, "(19): difference of its sides, n = 2, β = 30°", "0", _asymmetry, "exact"),
    PrintedValue(
        12, "(21), which the paper rejects: its factor from I to II", "1", _durnev, "exact"
    ),
    Slip(
        12,
        "(24): the ratio q₂/q₁ of connecting sides",
        "1/h",
        "1/n",
        _ratio_of_links,
        reason="A misprint in our copy: no h is defined. One line replaces n lines.",
        cause="copy",
    ),
    PrintedValue(
        12,
        "equivalence table, II, along: constant term",
        "0.90",
        lambda: _table_entry("II", "t1", [0, -1])[0],
        "rounded",
    ),
    PrintedValue(
        12,
        "equivalence table, II, across: factors of n², n, 1, 1/n",
        "0.67 -0.13 0.98 1.42",
        lambda: _table_entry("II", "u1", [2, 1, 0, -1]),
        "rounded",
    ),
    PrintedValue(
        12, "equivalence table, II, α", "2", lambda: by_equivalence("II", 10).alpha, "rounded"
    ),
    PrintedValue(
        12,
        "equivalence table, III, along: numerator over n + 4",
        "4.5",
        lambda: _table_entry("III", "t1", [0, -1])[0],
        "rounded",
    ),
    _differs(
        "equivalence table, III, across: factors of n², n, 1, 1/n over n + 4",
        "3.35 -0.65 4.9 1.42",
        lambda: _table_entry("III", "u1", [2, 1, 0, -1]),
        "3.35 -0.65 4.9 7.1",
        "The last term was not multiplied by 5, as the other three were.",
        cause="slip",
        by_formula=False,
    ),
    _differs(
        "equivalence table, III: 1/P along against the chain's own, n = 10",
        "0.321",
        lambda: rigorous("III", 10).t1,
        "0.179",
        "The paper claims good agreement along the chain. That holds for scheme II, not for III.",
    ),
    PrintedValue(
        12,
        "equivalence table, III, α: numerator over n + 4",
        "10",
        lambda: _table_entry("III", "alpha", [0]),
        "rounded",
    ),
    _differs(
        "equivalence table, III: 1/P of α against the chain's own, n = 10",
        "0.714",
        lambda: rigorous("III", 10).alpha,
        "0.364",
        "The paper offers 10/(n + 4) as an estimate. The rigorous value is 4/(n + 1).",
    ),
)

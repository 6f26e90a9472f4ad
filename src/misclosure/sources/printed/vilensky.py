"""Vilensky's formulas against rigorous inverse weights. He prints no values, so each formula is
taken at the n that its label names.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np

from misclosure.methods.parametric import parametric
from misclosure.network.linear_model import linearise
from misclosure.sources.record import PrintedValue, Slip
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


@cache
def _best_angle() -> float:
    """The vertex of the parabola through three values round the least."""
    angles = [43.5, 43.75, 44]
    a, b, _ = np.polyfit(angles, [rigorous("III", 10, beta=beta).u1 for beta in angles], 2)
    return -b / (2 * a)


def _diagonal_of_N() -> list[Any]:
    """At an inner point: across the chain, then along it."""
    network = chain("III", 10, ratio=2)
    A = linearise(network).A
    return [(A[:, network.unknowns.index(("5", axis))] ** 2).sum() for axis in "xy"]


def _table_entry(scheme: str, name: str, powers: list[int]) -> Any:
    """The coefficients of these powers of n in what (23) gives; for III, in its numerator."""
    sizes = np.arange(1, len(powers) + 1)
    values = [getattr(by_equivalence(scheme, n), name) for n in sizes.tolist()]
    numerators = np.array(values) * (sizes + 4 if scheme == "III" else 1)
    return np.linalg.solve(sizes[:, None] ** np.array(powers, dtype=float), numerators)


def _durnev() -> float:
    """1/P of scheme II over that of scheme I, for the shift along the chain."""
    return rigorous("II", 10).t1 / rigorous("I", 10).t1


def _ratio_of_links() -> tuple[Any, Any, Any]:
    n, h = 10, float("nan")  # the paper never defines an h
    return 1 / h, 1 / n, by_equivalence("II", n).t1 / by_formula("I", n).t1


def _differs(label: str, printed: str, compute: Any, ours: str, reason: str) -> PrintedValue:
    return PrintedValue(12, label, printed, compute, "differs", ours=ours, reason=reason)


RECORD = (
    PrintedValue(12, "(3) to (5): r, lines and unknowns, n = 10", "100 140 40", _counts, "exact"),
    _differs(
        "(1), scheme I: 1/P along, n = 2 and 10",
        "1.78 8.98",
        _short_and_long("I", "t1"),
        "97/55 8.9629",
        "The formula 0.90n − 0.02 is an approximation, about 0.017 too high.",
    ),
    _differs(
        "(1), scheme I: 1/P across, n = 2 and 10",
        "8.22 668.22",
        _short_and_long("I", "u1"),
        "397/55 675.2182",
        "The cubic is an approximation: poor for one or two figures, then within 3 %.",
    ),
    PrintedValue(
        12,
        "(1), scheme I: 1/P of α, n = 2 and 10",
        "4 20",
        lambda: [rigorous("I", n, exact=True).alpha for n in (2, 10)],
        "exact",
    ),
    _differs(
        "(2), scheme II: 1/P along, n = 10",
        "0.900",
        lambda: rigorous("II", 10).t1,
        "0.8990",
        "An approximation. Measured to the last point instead of from the first, it is 0.888.",
    ),
    _differs(
        "(2), scheme II: 1/P across, n = 10",
        "197.5",
        lambda: rigorous("II", 10).u1,
        "28.7247",
        "Measured from point 0, as described, it grows as 3n − 1.28 and not as 1.975n². "
        "Measured to the last point it is 208.7, near the printed law.",
    ),
    _differs(
        "(2), scheme II: 1/P of α",
        "4.475",
        lambda: rigorous("II", 2, exact=True).alpha,
        "2",
        "It is 2 for every n, in either reading of the scheme. We could not reproduce 4.475.",
    ),
    _differs(
        "(12): diagonal entries t and m of N, n = 10, l = 2",
        "2.28 10.4",
        _diagonal_of_N,
        "1.4 11.6",
        "In our copy (12) does not give the normal matrix. With its own b and d, the entries are "
        "1 + 2d and n + 2b.",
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
        "It is said not to depend on the shape l of the rectangles. It does, by about 3 %.",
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
    _differs(
        "conclusion 4: the best β for the first row, n = 10 (degrees)",
        "45",
        _best_angle,
        "43.7",
        "Each row is best a little to one side of the square. The gain is only 0.2 %.",
    ),
    PrintedValue(12, "(19): difference of its sides, n = 2, β = 30°", "0", _asymmetry, "exact"),
    _differs(
        "(21), Durnev's: 1/P along, scheme II ÷ scheme I, n = 10",
        "1",
        _durnev,
        "0.1003",
        "The formula counts lines and cannot see where they run. The paper rejects it too.",
    ),
    Slip(
        12,
        "(24): the ratio q₂/q₁ of connecting sides",
        "1/h",
        "1/n",
        _ratio_of_links,
        reason="A misprint in our copy: no h is defined. One line replaces n lines.",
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
        "The equivalence formula gives 10/(n + 4). The rigorous value is 4/(n + 1).",
    ),
)

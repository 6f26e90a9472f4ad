"""A line with errors in both coordinates: K. Pearson's points (1901), D. York's weights (1966).

The figures and results are as the tests of the R package bfsl give them. We have not opened the
two papers.
"""

from functools import cache
from typing import Any

import numpy as np

from misclosure.sources.record import PrintedValue

SOURCE = "K. Pearson (1901) and D. York (1966), through the tests of the R package *bfsl*"

X = np.array([0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4])
Y = np.array([5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5])
WEIGHT_X = np.array([1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1])
WEIGHT_Y = np.array([1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500])


@cache
def _line() -> tuple[Any, Any, float]:
    """Intercept and slope, their a priori standard deviations, and σ̂₀², by Gauss–Helmert."""
    c = np.zeros(2)
    for _ in range(30):
        w = c[0] + c[1] * X - Y
        p = 1 / (c[1] ** 2 / WEIGHT_X + 1 / WEIGHT_Y)
        A = np.column_stack([np.ones_like(X), X - c[1] * p * w / WEIGHT_X])  # at the adjusted x
        Q = np.linalg.inv(A.T @ (p[:, None] * A))
        c = c - Q @ A.T @ (p * w)
    return c, np.sqrt(Q.diagonal()), p @ w**2 / (len(X) - 2)


def _value(label: str, printed: str, compute: Any) -> PrintedValue:
    name = f"Pearson–York line: {label}"
    return PrintedValue(16, name, printed, compute, "rounded", source=SOURCE)


RECORD = (
    _value("intercept", "5.479910224", lambda: _line()[0][0]),
    _value("slope", "-0.480533407", lambda: _line()[0][1]),
    _value("a priori σ of the intercept", "0.294970735", lambda: _line()[1][0]),
    _value("a priori σ of the slope", "0.057985009", lambda: _line()[1][1]),
    _value("σ̂₀²", "1.483294149", lambda: _line()[2]),
)

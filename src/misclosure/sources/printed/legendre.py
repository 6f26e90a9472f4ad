"""The French meridian arc of Delambre and Méchain, as A.-M. Legendre adjusted it in 1805.

The figures are from two transcriptions of his appendix, pp. 76–79, which agree in every digit.
"""

from functools import cache
from typing import Any

import numpy as np

from misclosure.sources.record import PrintedValue

SOURCE = "A.-M. Legendre, *Nouvelles méthodes pour la détermination des orbites des comètes* (1805)"

# Dunkirk, the Panthéon, Évaux, Carcassonne and Montjouy, in seconds; the arcs are in modules.
LATITUDES = np.array(
    [[51, 2, 10.50], [48, 50, 49.75], [46, 10, 42.50], [43, 12, 54.40], [41, 21, 44.80]]
) @ [3600, 60, 1]
ARCS = np.array([62472.59, 76145.74, 84424.55, 52749.48])


@cache
def _arc() -> tuple[float, float, Any]:
    """1 ÷ flattening, the degree at 45°, and the latitudes' residuals, from the correlated arcs."""
    T = np.eye(4, 5) - np.eye(4, 5, 1)
    differences = T @ LATITUDES / 3600
    sums = abs(T) @ LATITUDES / 3600
    c = 270 / np.pi * np.sin(np.radians(differences)) * np.cos(np.radians(sums))
    A, P = np.column_stack([ARCS, c]), np.linalg.inv(T @ T.T)
    x = np.linalg.solve(A.T @ P @ A, A.T @ P @ differences)
    return 1 / x[1], 1 / x[0], 3600 * T.T @ P @ (A @ x - differences)


RECORD = (
    PrintedValue(
        4, "meridian arc: 1 ÷ flattening", "148", lambda: _arc()[0], "rounded", source=SOURCE
    ),
    PrintedValue(
        4,
        "meridian arc: a degree at 45°, in modules",
        "28497.78",
        lambda: _arc()[1],
        "differs",
        ours="28497.77",
        reason="One unit of the last digit, or 4 cm in 111 km. Rounding in the hand computation "
        "is a likely cause, but we have not traced it. Our copies are two transcriptions, which "
        "agree in every digit.",
        cause="unresolved",
        source=SOURCE,
    ),
    PrintedValue(
        4,
        "meridian arc: residuals of the latitudes, in seconds",
        "-0.73 1.83 -1.55 0.42 0.03",
        lambda: _arc()[2],
        "differs",
        ours="-0.73 1.84 -1.55 0.42 0.02",
        reason="The second and the fifth differ by one unit of the last digit. Rounding in the "
        "hand computation is a likely cause, but we have not traced it.",
        cause="unresolved",
        source=SOURCE,
    ),
)

"""The two networks of the 1983 paper on errors of the initial data.

Our copy has lost its drawing, so both are rebuilt from the printed matrices. The paper works with
cofactors alone and measures nothing: every standard deviation is 1, and every misclosure 0.
"""

import sympy

from misclosure.network.network import Network
from misclosure.network.observations import Angle, Distance
from misclosure.network.points import Point


def traverse() -> Network:
    """A straight traverse a, 1, 2, 3, 4, b with sides of 1, in which only 2 and 3 are new."""
    names = "a1234b"
    points = [
        Point(name, 0, y) if name in "23" else Point(name, 0, y, fixed="xy", sx=1, sy=1)
        for y, name in enumerate(names, -1)
    ]
    angles = [Angle(names[k], names[k - 1], names[k + 1], sympy.pi) for k in range(1, 5)]
    sides = [Distance(names[k], names[k + 1], 1) for k in range(1, 4)]
    return Network(points, angles + sides)


def levelling_network() -> Network:
    """Five lines among the benchmarks a and b and the new points 1, 2 and 3. The ground is flat."""
    network = Network.levelling(
        [("a", "1", 0), ("1", "2", 0), ("2", "3", 0), ("3", "b", 0), ("1", "3", 0)],
        fixed={"a": 0, "b": 0},
        sigma0=1,
        sketch={"a": (0, 0), "1": (0, 1.4), "2": (1.2, 2.3), "3": (0, 3.2), "b": (0, 4.6)},
    )
    return network.with_point("a", sz=1).with_point("b", sz=1)

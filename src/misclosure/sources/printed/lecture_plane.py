"""The few numbers that the lecture prints for its linear-angular intersection."""

import math

from misclosure.arithmetic import Matrix
from misclosure.network.linear_model import linearise
from misclosure.network.network import Network
from misclosure.network.observations import Angle, Distance
from misclosure.network.points import Point
from misclosure.sources.record import PrintedValue

_SECOND = math.radians(1 / 3600)


def _weights() -> Matrix:
    """Of a simulated angle per square second, and of a distance per square millimetre."""
    points = [Point("1", 0, 0, fixed="xy"), Point("2", 500, 0, fixed="xy"), Point("P", 0, 436)]
    observations = [
        Angle("1", "2", "P", math.pi / 2, sigma=5 * _SECOND),
        Distance("1", "P", 436.487, sigma=0.005),
    ]
    model = linearise(Network(points, observations, sigma0=math.sqrt(25)))
    return model.P.diagonal() * [_SECOND**2, 0.001**2]


RECORD = (
    PrintedValue(5, "ρ″, the seconds in a radian", "206265", lambda: 1 / _SECOND, "rounded"),
    PrintedValue(5, "weights of 5″ and 5 mm with c = 25", "1 1", _weights, "rounded"),
)

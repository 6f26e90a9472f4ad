"""The lecture's example of weights for observations of two kinds."""

from misclosure.arithmetic import Matrix
from misclosure.network.linear_model import linearise
from misclosure.network.network import Network
from misclosure.network.observations import Azimuth, Distance
from misclosure.network.points import Point
from misclosure.sources.record import PrintedValue


def _mixed_weights() -> Matrix:
    # Each weight is c/σ² in its own observation's unit, so 5″ and 5 mm both enter as 5.
    points = [Point("A", 0, 0, fixed="xy"), Point("P", 100, 0)]
    observations = [Azimuth("A", "P", 0, sigma=5), Distance("A", "P", 100, sigma=5)]
    return linearise(Network(points, observations, sigma0=25**0.5), exact=True).P.diagonal()


RECORD = (PrintedValue(2, "weights of 5″ and 5 mm with c = 25", "1 1", _mixed_weights, "exact"),)

"""A network in space as its misclosures are computed: horizontal distances and heights."""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse

from misclosure.arithmetic import Matrix
from misclosure.network.network import Network
from misclosure.network.observations import Distance, HeightDifference
from misclosure.network.reduction import height_lines, reduction_derivatives
from misclosure.network.sights import SlopeDistance, ZenithAngle


class Reduction(NamedTuple):
    """A network of horizontal distances and height differences, made from one in space.

    `J` has the derivatives of its observations by the measured ones.
    """

    network: Network
    J: Matrix


def reduce_network(network: Network) -> Reduction:
    """Each observation keeps its position. A zenith angle becomes a height difference if its line
    has a measured distance, and a slope distance then becomes a horizontal one."""
    measured = network.observations
    observations, n = list(measured), len(measured)
    rows: dict[int, tuple[int, int, float, float]] = {}
    for line in height_lines(network) if ZenithAngle in network.by_kind else ():
        start, end, d, dh, length, zenith = line
        if d > 0 and math.isfinite(dh):
            of_distance, of_height = reduction_derivatives(network, line)
            observations[zenith] = HeightDifference(start, end, dh, length=d)
            rows[zenith] = length, zenith, *of_height
            if isinstance(observations[length], SlopeDistance):
                observations[length] = Distance(start, end, d)
                rows[length] = length, zenith, *of_distance
    if not rows:
        return Reduction(network, scipy.sparse.eye_array(n, format="csr"))
    # Two entries a row. An observation that is not reduced has 1 and 0, both on the diagonal.
    table = np.column_stack([np.arange(n), np.arange(n), np.ones(n), np.zeros(n)])
    table[list(rows)] = list(rows.values())
    places = np.arange(n).repeat(2), table[:, :2].ravel().astype(int)
    J = scipy.sparse.csr_array((table[:, 2:].ravel(), places), shape=(n, n))
    return Reduction(Network(network.points.values(), observations), J)

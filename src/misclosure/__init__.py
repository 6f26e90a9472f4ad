"""The helper behind the book. Its public names are those in docs/helper.md."""

from misclosure.accuracy.ellipses import Ellipse, error_ellipses
from misclosure.errors import MisclosureError, NetworkError
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.iteration import NotConverged
from misclosure.methods.parametric import parametric
from misclosure.network.linear_model import linearise
from misclosure.network.network import Correlated, Network
from misclosure.network.observations import (
    Angle,
    Azimuth,
    Coordinate,
    Direction,
    Distance,
    HeightDifference,
    VectorComponent,
)
from misclosure.network.points import Point

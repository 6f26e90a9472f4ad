"""The helper behind the book. Its public names are those in docs/helper.md."""

from misclosure.accuracy.blunders import data_snooping, global_test
from misclosure.accuracy.elimination import inverse_weight_by_elimination
from misclosure.accuracy.ellipses import Ellipse, error_ellipses
from misclosure.accuracy.initial_data import control_budget, control_sigmas
from misclosure.errors import MisclosureError, NetworkError
from misclosure.files.reading import read_network
from misclosure.files.report import Report, adjust_file
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.correlate import correlate
from misclosure.methods.iteration import NotConverged
from misclosure.methods.nodes import nodes
from misclosure.methods.parametric import parametric
from misclosure.methods.recursive import recursive
from misclosure.methods.red_numbers import red_numbers
from misclosure.methods.svd import svd
from misclosure.network.conditions import conditions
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

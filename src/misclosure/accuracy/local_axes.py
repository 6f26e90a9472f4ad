"""The accuracy of a geocentric network, in each point's own north and east (chapter 17)."""

import math
from collections.abc import Mapping

import numpy as np

from misclosure.accuracy.totals import PlaneAccuracy, covariance_entries, plane_accuracy
from misclosure.arithmetic import Matrix
from misclosure.methods.adjustment import Adjustment

_FLATTENING = 1 / 298.257222101  # GRS80

# For X, Y and Z: the network's axis that holds it, and the sign between them.
Axes = Mapping[str, tuple[str, int]]


def north_and_east(place: Matrix) -> Matrix:
    """The two horizontal unit vectors at a geocentric place, as rows."""
    X, Y, Z = place
    e2, p = _FLATTENING * (2 - _FLATTENING), math.hypot(X, Y)
    # Exact on the ellipsoid, and within 1″ of the latitude at any height on land.
    latitude, longitude = math.atan2(Z, (1 - e2) * p), math.atan2(Y, X)
    sin_lat, cos_lat = math.sin(latitude), math.cos(latitude)
    sin_lon, cos_lon = math.sin(longitude), math.cos(longitude)
    return np.array([[-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat], [-sin_lon, cos_lon, 0]])


def geocentric_place(adjustment: Adjustment, name: str, axes: Axes) -> Matrix:
    """X, Y and Z of a point."""
    return np.array([sign * float(adjustment.value(name, axis)) for axis, sign in axes.values()])


def local_accuracy(adjustment: Adjustment, a_priori: bool, axes: Axes) -> PlaneAccuracy:
    """As `plane_accuracy`. A point is given in its own horizon, and a line in that of its start."""
    plane, column = plane_accuracy(adjustment, a_priori), adjustment.network.column
    signs = np.array([sign for _, sign in axes.values()])
    names = dict.fromkeys([*plane.points, *(name for line in plane.lines for name in line)])
    places = {name: geocentric_place(adjustment, name, axes) for name in names}
    horizons = {name: north_and_east(place) for name, place in places.items()}

    pairs = [(name, name) for name in names] + plane.lines
    columns = {name: [column[name, axis] for axis, _ in axes.values()] for name in names}
    rows_of = np.array([np.repeat(columns[one], 3) for one, _ in pairs], dtype=int).ravel()
    columns_of = np.array([np.tile(columns[other], 3) for _, other in pairs], dtype=int).ravel()
    entries = covariance_entries(adjustment, rows_of, columns_of, a_priori)
    K = dict(zip(pairs, entries.reshape(-1, 3, 3) * np.outer(signs, signs), strict=True))

    def horizontal(name: str, covariance: Matrix) -> Matrix:
        # K_local = R·K·Rᵀ, as its entries Kxx, Kxy and Kyy
        local = horizons[name] @ covariance @ horizons[name].T
        return local[[0, 0, 1], [0, 1, 1]]

    of_points = [horizontal(name, K[name, name]) for name in plane.points]
    of_lines = [horizontal(a, K[a, a] + K[b, b] - K[a, b] - K[a, b].T) for a, b in plane.lines]
    differences = [horizons[a] @ (places[b] - places[a]) for a, b in plane.lines]
    return plane._replace(
        point_covariances=np.reshape(of_points, (-1, 3)).T,
        differences=np.reshape(differences, (-1, 2)).T,
        line_covariances=np.reshape(of_lines, (-1, 3)).T,
    )

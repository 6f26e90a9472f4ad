"""Australia's test line from Flinders Peak to Buninyong, on GRS80 and in UTM zone 55."""

import math

from misclosure.sources.record import PrintedValue

SOURCE = "Geoscience Australia, the tests of *GeodePy*"

EQUATOR, ECCENTRICITY_SQUARED, CENTRAL_SCALE = 6_378_137, 0.006_694_380_023, 0.9996
LATITUDES = (-(37 + 57 / 60 + 3.72030 / 3600), -(37 + 39 / 60 + 10.15611 / 3600))
HEIGHTS = (350.948, 749.855)
EASTINGS = (273_741.297, 228_854.052)
# Both are computed from the two positions. The radius is that in the line's azimuth.
SLOPE_DISTANCE, RADIUS = 54_978.293, 6_376_447


def _on_ellipsoid() -> float:
    low, high = HEIGHTS
    horizontal = math.sqrt(SLOPE_DISTANCE**2 - (high - low) ** 2)
    chord = horizontal * RADIUS / math.sqrt((RADIUS + low) * (RADIUS + high))
    return 2 * RADIUS * math.asin(chord / (2 * RADIUS))


def _grid_factor() -> float:
    sine = math.sin(math.radians(sum(LATITUDES) / 2))
    radius = EQUATOR * math.sqrt(1 - ECCENTRICITY_SQUARED) / (1 - ECCENTRICITY_SQUARED * sine**2)
    first, second = (easting - 500_000 for easting in EASTINGS)
    u = (first**2 + first * second + second**2) / (6 * (CENTRAL_SCALE * radius) ** 2)
    return CENTRAL_SCALE * (1 + u + u**2 / 6)


RECORD = tuple(
    PrintedValue(18, f"Flinders Peak line: {label}", printed, compute, "rounded", source=SOURCE)
    for label, printed, compute in [
        ("distance on the ellipsoid, m", "54972.271", _on_ellipsoid),
        ("grid factor", "1.00036397", _grid_factor),
        ("distance on the grid, m", "54992.279", lambda: _grid_factor() * _on_ellipsoid()),
    ]
)

"""The Sattenhausen trilateration: W. Höpke (1980), example 35.5.

The figures are as F. Krumm's collection gives them, in the tests of GNU Gama. We have not opened
Höpke's book. Krumm notes that its list prints 1789.499 for 1059–75, while its results need
1789.449, which is the value here.
"""

from functools import cache, partial
from typing import Any

from misclosure.methods.svd import svd
from misclosure.network.network import Network
from misclosure.network.observations import Distance
from misclosure.network.points import Point
from misclosure.sources.record import PrintedValue

SOURCE = "W. Höpke, *Fehlerlehre und Ausgleichungsrechnung* (1980)"

APPROXIMATE = {  # x (north), y (east)
    "20": (5707194.412, 3579041.416),
    "75": (5707682.612, 3575403.277),
    "86": (5708700.952, 3575322.061),
    "87": (5709938.106, 3576581.778),
    "1006": (5708758.641, 3578284.289),
    "1011": (5708103.204, 3577052.332),
    "1059": (5706633.642, 3576852.894),
    "1087": (5709199.889, 3576213.699),
}
DISTANCES = {
    "86": {
        "1006": 2962.832,
        "87": 1765.657,
        "1087": 1021.768,
        "75": 1021.536,
        "1011": 1830.646,
        "20": 4012.921,
        "1059": 2572.516,
    },
    "1087": {
        "87": 824.863,
        "20": 3466.722,
        "1059": 2644.789,
        "75": 1720.130,
        "1006": 2117.134,
        "1011": 1380.633,
    },
    "1006": {"75": 3075.373, "20": 1737.824, "1059": 2562.134, "1011": 1395.459, "87": 2071.154},
    "1011": {"87": 1894.263, "75": 1701.824, "1059": 1483.088, "20": 2186.853},
    "1059": {"20": 2259.167, "75": 1789.449, "87": 3315.630},
    "20": {"87": 3684.782, "75": 3670.735},
}
PUBLISHED = {
    "20": "5707194.4039 3579041.4042",
    "75": "5707682.6565 3575403.2853",
    "86": "5708700.9554 3575322.0203",
    "87": "5709938.0995 3576581.7857",
    "1006": "5708758.6275 3578284.2920",
    "1011": "5708103.2070 3577052.3287",
    "1059": "5706633.5764 3576852.9606",
    "1087": "5709199.9319 3576213.6691",
}


@cache
def _adjusted() -> dict[Any, float]:
    """The coordinates of the free adjustment on all eight points."""
    points = [Point(name, *xy, datum="xy") for name, xy in APPROXIMATE.items()]
    distances = [Distance(i, j, s) for i, row in DISTANCES.items() for j, s in row.items()]
    network = Network(points, distances)
    return dict(zip(network.unknowns, svd(network).x, strict=True))


def _place(name: str) -> list[float]:
    return [_adjusted()[name, axis] for axis in "xy"]


RECORD = tuple(
    PrintedValue(
        13,
        f"Sattenhausen: x and y of point {name} (m)",
        printed,
        partial(_place, name),
        "rounded",
        source=SOURCE,
    )
    for name, printed in PUBLISHED.items()
)

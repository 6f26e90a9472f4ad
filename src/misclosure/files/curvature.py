"""Curvature and refraction: applied to a file's zenith angles, or warned of where they matter."""

import math
from contextlib import suppress
from dataclasses import replace

from misclosure.arithmetic import FLOAT
from misclosure.errors import NetworkError
from misclosure.network.approximate import approximate_values
from misclosure.network.network import Network
from misclosure.network.observations import Distance, Observation
from misclosure.network.sights import SlopeDistance, ZenithAngle
from misclosure.tables.quantities import ARCSECOND

USUAL_REFRACTION = 0.13


def with_refraction(observations: list[Observation], k: float) -> list[Observation]:
    return [replace(o, refraction=k) if isinstance(o, ZenithAngle) else o for o in observations]


def frame_note(k: float | None) -> str:
    if k is None:
        return "The frame is local and flat: curvature and refraction are not allowed for."
    return "The frame is local. Zenith angles allow for the Earth's curvature" + (
        f" and for refraction with k = {k:g}." if k else ", but not for refraction."
    )


def flat_warning(network: Network) -> str | None:
    """Names the longest sight whose zenith angle is bent by more than its standard deviation."""
    bent = []
    for sight, length in _lengths(network):
        bend = replace(sight, refraction=USUAL_REFRACTION).bend * length
        if sight.sigma and bend > sight.sigma:
            bent.append((length, bend, sight))
    if not bent:
        return None
    length, bend, sight = max(bent, key=lambda found: found[0])
    return (
        f"Curvature and refraction change {len(bent)} of the zenith angles by more than the "
        f"standard deviation. The longest such sight, {sight.start} → {sight.end} ({sight.place}), "
        f"is {length:.0f} m: they change it by {bend / ARCSECOND:.1f}″, or "
        f"{bend * length * 1000:.1f} mm in height. Unless the angles are already corrected, give "
        f"--refraction {USUAL_REFRACTION}."
    )


def _lengths(network: Network) -> list[tuple[ZenithAngle, float]]:
    """The horizontal length of each sight: as measured, or else from the coordinates."""
    sights = [o for o in network.observations if isinstance(o, ZenithAngle)]
    measured = {
        frozenset(o.points): o
        for o in network.observations
        if isinstance(o, Distance | SlopeDistance)
    }
    found, unmeasured = [], []
    for sight in sights:
        if distance := measured.get(frozenset(sight.points)):
            share = math.sin(sight.value) if isinstance(distance, SlopeDistance) else 1
            found.append((sight, float(distance.value * share)))
        else:
            unmeasured.append(sight)
    if unmeasured:
        with suppress(NetworkError):  # the adjustment will say what is wrong
            values, column = approximate_values(network, FLOAT), network.column
            for sight in unmeasured:
                x1, y1, _, x2, y2, _ = (values[column[key]] for key in sight.keys())  # noqa: SIM118
                found.append((sight, math.hypot(x2 - x1, y2 - y1)))
    return found

"""Arcs that mark the measured angles on a drawing of a network."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from misclosure.display.figures import RED
from misclosure.network.observations import Angle


def draw_angles(ax: Axes, places: Mapping[str, complex], angles: Mapping[str, Angle]) -> None:
    """Draw each {label: angle} as an arc, at the places that `draw_network` returned."""
    for text, angle in angles.items():
        station, back, fore = (places[name] for name in angle.points)
        clockwise = np.angle((back - station) / (fore - station)) % (2 * np.pi)
        radius = 0.65 * min(abs(back - station), abs(fore - station))
        arc = radius * np.exp(1j * (np.angle(back - station) - np.linspace(0, clockwise, 25)))
        ax.plot((station + arc).real, (station + arc).imag, color=RED, linewidth=1.6)
        at = station + 1.16 * arc[len(arc) // 2]
        ax.text(at.real, at.imag, text, ha="center", va="center", color=RED, parse_math=False)

"""Many simulated surveys, side by side."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from misclosure.display.figures import BLUE, GREY, RED
from misclosure.display.plots import label, reference


def draw_intervals(ax: Axes, centres: Any, half_widths: Any, **labels: Any) -> None:
    """An upright bar for each confidence interval of an error; those that miss zero stand out."""
    centres, half_widths = np.array(centres, dtype=float), np.array(half_widths, dtype=float)
    number, holds = np.arange(1, len(centres) + 1), abs(centres) <= half_widths
    kinds = (holds, BLUE, ".", 1.0, "holds the true value"), (~holds, RED, "x", 2.0, "misses it")
    for chosen, colour, marker, width, name in kinds:
        x, y, half = number[chosen], centres[chosen], half_widths[chosen]
        ax.vlines(x, y - half, y + half, colour, linewidth=width)
        ax.plot(x, y, marker, color=colour, markeredgewidth=width, label=name)
    reference(ax, y=0, **labels)


def draw_error_paths(ax: Axes, distances: Any, paths: Any, tolerance: Any, **labels: Any) -> None:
    """The error along each line, a row of `paths`, over a band of ± `tolerance`."""
    ax.fill_between(distances, -tolerance, tolerance, color=GREY, alpha=0.2, label="tolerance")
    ax.plot(distances, np.transpose(paths), color=BLUE, linewidth=0.8)
    label(ax, **labels)

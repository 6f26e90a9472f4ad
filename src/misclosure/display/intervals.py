"""Confidence intervals of many surveys, side by side."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from misclosure.display.figures import BLUE, RED
from misclosure.display.plots import reference


def draw_intervals(ax: Axes, low: Any, high: Any, truth: float = 0, **labels: Any) -> None:
    """An upright bar for each interval; those that miss `truth` are thick and red."""
    low, high = np.array(low, dtype=float), np.array(high, dtype=float)
    number = np.arange(1, len(low) + 1)
    holds = (low <= truth) & (truth <= high)
    kinds = (holds, BLUE, 1.0, "holds the true value"), (~holds, RED, 2.6, "misses it")
    for chosen, colour, width, name in kinds:
        ax.vlines(number[chosen], low[chosen], high[chosen], colour, linewidth=width, label=name)
    reference(ax, y=truth, **labels)

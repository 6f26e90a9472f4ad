"""General plots. Each draws on the axes it is given; labels carry the units."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from misclosure.display.figures import BLUE, COLOURS, GREEN, GREY, INK, ORANGE, RED
from misclosure.display.text import format_value

__all__ = ["BLUE", "GREEN", "GREY", "ORANGE", "RED"]
__all__ += ["bars", "contours", "curves", "dots", "histogram", "label", "matrix", "reference"]

_DASHES = ("-", "--", "-.", ":")
_MARKERS = "os^Dv"
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def label(ax: Axes, title: str = "", *, log: str = "", legend: str = "best", **limits: Any) -> None:
    """Finish a plot. `log` names the logarithmic axes; the rest is `xlabel`, `ylim` and the like.

    The other plots pass their spare keywords here.
    """
    for name, axis in (("x", ax.xaxis), ("y", ax.yaxis)):
        if name in log:
            ax.set(**{f"{name}scale": "log"})
            # Plain text and few ticks: typeset powers and minor ticks make a redraw slow.
            axis.set_major_locator(LogLocator(numticks=7))
            axis.set_minor_locator(NullLocator())
            axis.set_major_formatter(FuncFormatter(_power_of_ten))
    ax.set(**limits)
    if title:
        ax.set_title(title, fontsize=10.5, y=1.0, parse_math=False)
    if legend and ax.get_legend_handles_labels()[0]:
        place: Any = legend
        ax.legend(fontsize=9, loc=place, framealpha=0.85, edgecolor="none")


def curves(
    ax: Axes, x: Any, series: Mapping[str, Any], *, markers: bool = False, **labels: Any
) -> None:
    """One curve for each {name: y values}, told apart by dash as well as colour."""
    for name, y in series.items():
        k = len(ax.lines)
        marker = _MARKERS[k % len(_MARKERS)] if markers else ""
        ax.plot(
            _floats(x), _floats(y), linestyle=_DASHES[k % len(_DASHES)], marker=marker,
            markersize=4, color=COLOURS[k % len(COLOURS)], label=name,
        )  # fmt: skip
    if np.asarray(x).dtype.kind == "i":
        ax.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    label(ax, **labels)


def dots(
    ax: Axes, x: Any, y: Any, name: str = "", *, colour: str = RED, size: float = 40, **labels: Any
) -> None:
    """Single points, or with a small `size` a cloud of them."""
    ax.scatter(_floats(x), _floats(y), size, colour, label=name, linewidths=0, zorder=3)
    label(ax, **labels)


def bars(
    ax: Axes,
    names: Sequence[Any],
    series: Mapping[str, Any],
    *,
    stacked: bool = False,
    values: str = "",
    **labels: Any,
) -> None:
    """A group of bars for each name. `values` is a format for writing each bar's value on it."""
    width = 0.7 if stacked else 0.8 / len(series)
    base = np.zeros(len(names))
    for k, (name, heights) in enumerate(series.items()):
        shift = 0 if stacked else (k - (len(series) - 1) / 2) * width
        places, heights = np.arange(len(names)) + shift, _floats(heights)
        drawn = ax.bar(places, heights, width, bottom=base, color=COLOURS[k % len(COLOURS)])
        drawn.set_label(name if len(series) > 1 else "")
        base = base + heights * stacked
        if values and (not stacked or k == len(series) - 1):
            texts = [format_value(height, values) for height in (base if stacked else heights)]
            ax.bar_label(drawn, texts, fontsize=9, padding=1)
    ax.set_xticks(range(len(names)), [str(name) for name in names], parse_math=False)
    ax.axhline(0, color=INK, linewidth=0.6)
    ax.margins(y=0.3 if len(series) > 1 else 0.15)
    label(ax, **labels)


def histogram(
    ax: Axes, sample: Any, name: str = "", *, bins: Any = 40, colour: str = GREY, **labels: Any
) -> None:
    """A sample's density, on the same scale as a probability density drawn over it."""
    counts, edges = np.histogram(_floats(sample), bins)
    density = counts / np.diff(edges) / len(sample)
    ax.stairs(density, edges, fill=True, alpha=0.5, color=colour, label=name)
    label(ax, **labels)


def contours(ax: Axes, x: Any, y: Any, z: Any, levels: Sequence[float], **labels: Any) -> None:
    """Labelled contour lines of z, which has a row for each y and a column for each x."""
    lines = ax.contour(x, y, _floats(z), levels, colors=BLUE, linewidths=1)
    ax.clabel(lines, fontsize=8, fmt="%g")
    label(ax, **labels)


def reference(
    ax: Axes, name: str = "", *, x: Any = (), y: Any = (), colour: str = INK, **labels: Any
) -> None:
    """Dotted lines across the plot at these x or y: a tolerance, say, or a true value."""
    lines = [ax.axvline(at) for at in np.atleast_1d(_floats(x))]
    lines += [ax.axhline(at) for at in np.atleast_1d(_floats(y))]
    for k, line in enumerate(lines):
        line.set(color=colour, linestyle=":", linewidth=1.3, label=name if k == 0 else "")
    label(ax, **labels)


def matrix(
    ax: Axes, entries: Any, names: Sequence[str] = (), *, values: str = "", **labels: Any
) -> None:
    """A matrix in colour: blue above zero, red below. `values` is a format for its entries."""
    numbers = _floats(entries)
    largest = abs(numbers).max() or 1
    ax.imshow(numbers, cmap="RdBu", vmin=-largest, vmax=largest, interpolation="nearest")
    ax.set_xticks(range(len(names)), names, parse_math=False)
    ax.set_yticks(range(len(names)), names, parse_math=False)
    ax.spines[:].set_visible(True)
    for (i, j), number in np.ndenumerate(numbers) if values else ():
        ink = "white" if abs(number) > 0.6 * largest else INK
        ax.text(j, i, format_value(number, values), ha="center", va="center", size=9, color=ink)
    label(ax, **labels)


def _floats(values: Any) -> Any:
    return np.array(values, dtype=float)


def _power_of_ten(value: float, position: Any) -> str:
    if 0.001 <= value <= 10_000:
        return f"{value:g}"
    return "10" + str(round(np.log10(value))).translate(_SUPERSCRIPT)

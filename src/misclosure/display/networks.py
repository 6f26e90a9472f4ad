"""Drawings of a network. North is up and east is to the right."""

import math
import re
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import Ellipse as EllipsePatch

from misclosure.accuracy.ellipses import Ellipse
from misclosure.display.figures import BLUE, GREY, INK, RED
from misclosure.display.layout import sketch
from misclosure.display.plots import label
from misclosure.methods.adjustment import Adjustment
from misclosure.network.network import Network

_GRID_COORDINATE = 100_000  # m; so many digits do not fit beside the axes unless turned
_MOST_NAMES = 60  # beyond this, names and arrows only hide the network
_PAPER = {"facecolor": "white", "edgecolor": "none", "pad": 1.0, "alpha": 0.9}


def draw_network(
    ax: Axes,
    subject: Network | Adjustment,
    *,
    line_labels: Sequence[str] | None = None,
    point_labels: Mapping[str, str] | None = None,
    highlight: Collection[int] = (),
    **labels: Any,
) -> dict[str, complex]:
    """Draw a network, with control as triangles and new points as circles.

    North is up. A plane network with coordinates is drawn to scale, and one in space as its plan,
    without the points that have only a height. A levelling network is a sketch, with an arrow on
    each line. Names and arrows are left out above 60 points, and a network without coordinates
    may have at most 500 points.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on, as `figure` gives them.
    subject : Network or Adjustment
        The network. An adjustment is drawn at its adjusted coordinates.
    line_labels : sequence of str, optional
        A text for each observation. An empty text is left out.
    point_labels : dict of str to str, optional
        Texts to write in place of these points' names.
    highlight : collection of int
        The positions of the observations to draw in red, counted from 0.
    **labels
        The title, axis labels and limits, as `plots.label` takes them.

    Returns
    -------
    dict of str to complex
        Each point's place, east + i·north, for `draw_ellipses` and `draw_angles`.

    Examples
    --------
    >>> from misclosure.display import draw_network, figure
    >>> from misclosure.sources import lecture
    >>> fig, ax = figure("The lecture's network.")
    >>> places = draw_network(ax, lecture.levelling_network(), highlight=[2])
    >>> sorted(places), places["II"]
    (['A', 'C', 'I', 'II', 'L'], (4+1j))
    """
    network = subject.network if isinstance(subject, Adjustment) else subject
    places, to_scale = _places(subject)
    _draw_lines(ax, network, places, line_labels, highlight)
    few = len(places) <= _MOST_NAMES
    for fixed, marker, face in ((True, "^", INK), (False, "o", "white")):
        at = np.array([z for name, z in places.items() if _is_fixed(network, name) == fixed])
        size = (90 if fixed else 45) if few else (50 if fixed else 8)
        ax.scatter(at.real, at.imag, size, face, marker=marker, edgecolors=INK, zorder=4)
    if few:
        _name_points(ax, network, places, point_labels or {})
    ax.margins(0.16)
    ax.set_aspect("equal", adjustable="box" if {"xlim", "ylim"} & set(labels) else "datalim")
    if to_scale:
        labels = {"xlabel": "y, east (m)", "ylabel": "x, north (m)"} | labels
        ax.locator_params(nbins=5)
        ax.ticklabel_format(style="plain", useOffset=False)
        if max(max(abs(at.real), abs(at.imag)) for at in places.values()) >= _GRID_COORDINATE:
            ax.locator_params(nbins=3)
            ax.tick_params(axis="y", labelrotation=90)
            for tick in ax.get_yticklabels():
                tick.set_verticalalignment("center")
    else:
        ax.set_axis_off()
    label(ax, **labels)
    return places


def draw_ellipses(
    ax: Axes,
    places: Mapping[str, complex],
    ellipses: Mapping[str, Ellipse],
    magnify: float = 1,
    *,
    name: str = "",
    colour: str = RED,
    **labels: Any,
) -> None:
    """Draw error ellipses, enlarged, at their points (chapter 05).

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on, as `figure` gives them.
    places : dict of str to complex
        The points' places, as `draw_network` returns them.
    ellipses : dict of str to Ellipse
        The ellipses by point name, in metres, as `error_ellipses` returns them.
    magnify : float
        How many times the ellipses are enlarged.
    name : str
        Their name in the legend.
    colour : str
        A Matplotlib colour, such as `plots.BLUE`.
    **labels
        The title, axis labels and limits, as `plots.label` takes them.

    Examples
    --------
    >>> import misclosure as mc
    >>> from misclosure.display import draw_ellipses, figure
    >>> fig, ax = figure("An ellipse, enlarged 1000 times.")
    >>> draw_ellipses(ax, {"P": 0j}, {"P": mc.Ellipse(0.005, 0.003, 0)}, 1000)
    >>> ax.patches[0].height, ax.patches[0].width
    (10.0, 6.0)
    """
    for k, (point, (major, minor, bearing)) in enumerate(ellipses.items()):
        centre = places[point].real, places[point].imag
        patch = EllipsePatch(
            centre, 2 * minor * magnify, 2 * major * magnify, angle=-math.degrees(bearing),
            facecolor=(colour, 0.15), edgecolor=colour, zorder=5, label=name if k == 0 else "",
        )  # fmt: skip
        ax.add_patch(patch)
    ax.autoscale_view()
    label(ax, **labels)


def _places(subject: Network | Adjustment) -> tuple[dict[str, complex], bool]:
    """Where each point goes, and whether the drawing is to scale."""
    network = subject.network if isinstance(subject, Adjustment) else subject
    values = {(name, a): getattr(point, a) for name, point in network.points.items() for a in "xy"}
    if isinstance(subject, Adjustment):
        values |= dict(zip(network.unknowns, subject.x, strict=True))
    places = {
        name: complex(float(values[name, "y"]), float(values[name, "x"]))
        for name in network.points
        if values[name, "x"] is not None and values[name, "y"] is not None
    }
    plane = {name for name, axis in (*network.unknowns, *network.control) if axis in ("x", "y")}
    if plane and plane <= set(places):
        return places, True
    return (places if len(places) == len(network.points) else sketch(network)), False


def _is_fixed(network: Network, name: str) -> bool:
    """The drawing is a plan, so a height decides only for a point with no x and y."""
    column, u = network.column, len(network.unknowns)
    axes = "xy" if (name, "x") in column else "xyz"
    return all(column.get((name, axis), u) >= u for axis in axes)


def _draw_lines(
    ax: Axes,
    network: Network,
    places: Mapping[str, complex],
    line_labels: Sequence[str] | None,
    highlight: Collection[int],
) -> None:
    along = np.linspace(0, 1, 21)
    repeats: dict[frozenset[str], int] = {}
    paths, marked = [], []
    for index, observation in enumerate(network.observations):
        station, *targets = observation.points
        for target in (t for t in targets if station in places and t in places):
            start, end = places[station], places[target]
            path = np.array([start, (start + end) / 2, end])
            if observation.kind == "dh":
                # Lines between the same two points bow out to alternate sides.
                pair = frozenset((station, target))
                k = repeats[pair] = repeats.get(pair, -1) + 1
                bow = (k + 1) // 2 * (-1) ** k * (0.8j if station < target else -0.8j)
                path = start + (end - start) * (along + bow * along * (1 - along))
                if len(places) <= _MOST_NAMES:
                    _arrow(ax, path[15], path[16], index in highlight)
            paths.append(np.column_stack([path.real, path.imag]))
            marked.append(index in highlight)
            if line_labels is not None and line_labels[index]:
                x, y = paths[-1][(len(path) - 1) * 9 // 20 or 1]
                text = re.sub(r"(?<!\w)-(?=\d)", "−", line_labels[index])
                ax.text(x, y, text, ha="center", va="center", size=9, bbox=_PAPER, parse_math=False)
    colour = BLUE if network.is_linear else GREY
    for wanted, ink, width in ((False, colour, 1.1), (True, RED, 2.6)):
        chosen = [path for path, mark in zip(paths, marked, strict=True) if mark == wanted]
        ax.add_collection(LineCollection(chosen, colors=ink, linewidths=width))


def _arrow(ax: Axes, tail: complex, head: complex, highlighted: bool) -> None:
    turned = np.array([1, -1 + 0.6j, -1 - 0.6j, 1]) * np.exp(1j * np.angle(head - tail))
    shape: Any = np.column_stack([turned.real, turned.imag])
    size, colour = (14, RED) if highlighted else (9, BLUE)
    ax.plot(head.real, head.imag, marker=shape, markersize=size, color=colour, markeredgewidth=0)


def _name_points(
    ax: Axes, network: Network, places: Mapping[str, complex], texts: Mapping[str, str]
) -> None:
    bearings: dict[str, list[float]] = {name: [] for name in places}
    for observation in network.observations:
        station, *targets = observation.points
        for target in (t for t in targets if station in places and t in places):
            bearings[station].append(float(np.angle(places[target] - places[station])))
            bearings[target].append(float(np.angle(places[station] - places[target])))
    for name, place in places.items():
        # The name goes in the widest gap between the point's lines.
        taken = np.sort(bearings[name] or [-math.pi / 2])
        gaps = np.diff(taken, append=taken[0] + 2 * math.pi)
        away = np.exp(1j * (taken[gaps.argmax()] + gaps.max() / 2))
        ax.annotate(
            texts.get(name, name), (place.real, place.imag), (8 * away.real, 8 * away.imag),
            textcoords="offset points", size=10, weight="bold", zorder=6, parse_math=False,
            ha="left" if away.real > 0.4 else "right" if away.real < -0.4 else "center",
            va="bottom" if away.imag > 0.4 else "top" if away.imag < -0.4 else "center",
        )  # fmt: skip

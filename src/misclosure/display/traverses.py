"""A traverse on the map, and its computation sheet."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from misclosure.display.angles import draw_angles
from misclosure.display.figures import BLUE, GREY, INK, ORANGE
from misclosure.display.plots import label
from misclosure.network.observations import Angle
from misclosure.tables.dms import dms_text

_SIGHT = 0.3  # the part of each sight that sets the size of an angle's arc


def draw_traverse(
    ax: Axes,
    stations: Any,
    names: Sequence[str] = (),
    *,
    control: Collection[int] = (0, -1),
    angles: Sequence[str] = (),
    colour: str = BLUE,
    **labels: Any,
) -> None:
    """Draw a traverse to scale, with control as triangles and new points as circles (chapter 15).

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on, as `figure` gives them.
    stations : array_like
        A row x, y for each station, in metres and in the order of travel.
    names : sequence of str
        The stations' names.
    control : collection of int
        The positions of the control points, counted from 0. A line between two of them is dotted.
    angles : sequence of str
        A label for the left angle at each station, from the second on.
    colour : str
        The colour of the legs.
    **labels
        The title, axis labels and limits, as `plots.label` takes them.

    Examples
    --------
    >>> from misclosure.display import draw_traverse, figure
    >>> fig, ax = figure("North, and then east.")
    >>> draw_traverse(ax, [[0, 0], [100, 0], [100, 100]], ["A", "P", "B"], angles=["β"])
    >>> [round(at) for at in ax.texts[-1].get_position()]  # the left angle is north-west of P
    [-22, 122]
    """
    north, east = np.asarray(stations, dtype=float).T
    fixed = np.zeros(len(north), dtype=bool)
    fixed[list(control)] = True
    for k in range(len(north) - 1):
        dash, shade = (":", GREY) if fixed[k] and fixed[k + 1] else ("-", colour)
        ax.plot(east[k : k + 2], north[k : k + 2], dash, color=shade)
    ax.scatter(east[fixed], north[fixed], 80, INK, marker="^", zorder=4)
    ax.scatter(east[~fixed], north[~fixed], 35, "white", edgecolors=INK, zorder=4)
    for name, x, y in zip(names, north, east, strict=False):
        ax.annotate(
            name, (y, x), (0, -9), textcoords="offset points", ha="center", va="top",
            weight="bold", parse_math=False,
        )  # fmt: skip
    places = east + 1j * north
    for k, text in enumerate(angles, start=1):
        near = places[k] + _SIGHT * (places[k - 1 : k + 2] - places[k])
        sights = dict(zip(("back", "station", "fore"), near, strict=True))
        draw_angles(ax, sights, {text: Angle("station", "back", "fore", 0)})
        # The arc is small, so its label needs more room than `draw_angles` leaves.
        at = places[k] + 1.35 * (complex(*ax.texts[-1].get_position()) - places[k])
        ax.texts[-1].set_position((at.real, at.imag))
    ax.margins(0.14)
    ax.set_aspect("equal", adjustable="box" if {"xlim", "ylim"} & set(labels) else "datalim")
    ax.locator_params(nbins=5)
    label(ax, **({"xlabel": "y, east (m)", "ylabel": "x, north (m)"} | labels))


def draw_computation_sheet(
    ax: Axes, columns: Mapping[str, Sequence[str]], steps: Sequence[Collection[str]], step: int
) -> None:
    """Draw a sheet that is filled in up to a step, with that step's columns marked (chapter 15).

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on, as `figure` gives them. The sheet takes the whole figure.
    columns : dict of str to sequence of str
        The cells of each column, under its heading. The last three rows are ruled off, for checks.
    steps : sequence of collection of str
        The headings of the columns that each step fills in.
    step : int
        The last step that is done, counted from 1.

    Examples
    --------
    >>> from misclosure.display import draw_computation_sheet, figure
    >>> fig, ax = figure("The second column is still empty.")
    >>> draw_computation_sheet(ax, {"S": ["5"], "Δx": ["3"]}, [["S"], ["Δx"]], 1)
    >>> [text.get_text() for text in ax.texts]
    ['S', '5', 'Δx']
    """
    done = {heading for filled in steps[:step] for heading in filled}
    rows = max(map(len, columns.values()))
    right = 0
    for heading, cells in columns.items():
        left, right = right, right + 2 + max(map(len, [heading, *cells]))
        if heading in steps[step - 1]:
            ax.axvspan(left, right, color=ORANGE, alpha=0.2, linewidth=0)
        for row, text in enumerate([heading, *(cells if heading in done else ())]):
            if text:
                ax.text(right - 0.7, row, text, ha="right", va="center", size=8.5, parse_math=False)
    ax.hlines([0.5, rows - 2.5], 0, right, color=GREY, linewidth=0.8)
    ax.set(xlim=(0, right), ylim=(rows + 0.6, -0.6), position=(0.005, 0.01, 0.99, 0.98))
    ax.set_axis_off()


def dms(seconds: float, digits: int = 1) -> str:
    """Write an angle in degrees, minutes and seconds (chapter 15).

    Parameters
    ----------
    seconds : float
        The angle, in seconds of arc.
    digits : int
        The decimals of the seconds.

    Returns
    -------
    str
        The angle as text. Rounding carries into the minutes and degrees.

    Examples
    --------
    >>> from misclosure.display import dms
    >>> dms(409854, 0), dms(3599.97), dms(-61.5)
    ('113°50′54″', '1°00′00.0″', '−0°01′01.5″')
    """
    return dms_text(seconds, digits)

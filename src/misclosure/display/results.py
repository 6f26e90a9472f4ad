"""Pictures of a finished adjustment: its test values, and the network with its ellipses."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from misclosure.accuracy.ellipses import Ellipse, semi_axes
from misclosure.accuracy.local_axes import geocentric_place, local_accuracy, north_and_east
from misclosure.accuracy.totals import plane_accuracy
from misclosure.display import plots
from misclosure.display.networks import draw_ellipses, draw_network
from misclosure.files.origin import Origin
from misclosure.methods.adjustment import Adjustment
from misclosure.network.network import Network
from misclosure.network.observations import Distance


def draw_tests(ax: Axes, values: Sequence[float], critical: float) -> None:
    """Draw each observation's test value as a bar, in red if it fails (chapter 13).

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on, as `figure` gives them.
    values : sequence of float
        The test values, as `data_snooping` gives them. The bars are numbered from 1.
    critical : float
        A value beyond ± this one fails. Dotted lines mark both bounds.

    Examples
    --------
    >>> from matplotlib.colors import to_hex
    >>> from misclosure.display import draw_tests, figure, plots
    >>> fig, ax = figure("The second observation fails.")
    >>> draw_tests(ax, [1.7, -5.2, 0.4], 3.29)
    >>> [to_hex(colour).upper() == plots.RED for colour in ax.collections[0].get_colors()]
    [False, True, False]
    """
    tests, numbers = np.asarray(values, dtype=float), np.arange(1, len(values) + 1)
    colours = np.where(abs(tests) > critical, plots.RED, plots.BLUE).tolist()
    ax.vlines(numbers, 0, tests, colours, linewidth=float(np.clip(250 / len(tests), 0.5, 12)))
    ax.axhline(0, color=plots.GREY, linewidth=0.6)
    ax.xaxis.set_major_locator(MaxNLocator(8, integer=True))
    reach = 1.15 * max(critical, abs(tests).max())
    plots.reference(
        ax, y=[-critical, critical], xlabel="the observations used, in order",
        ylabel="test value", ylim=(-reach, reach), xlim=(0.3, len(tests) + 0.7),
    )  # fmt: skip


def draw_result(
    ax: Axes, adjustment: Adjustment, highlight: Sequence[int] = (), *, a_priori: bool = False
) -> None:
    """Draw an adjusted network with its standard ellipses.

    The ellipses are enlarged to suit the network, and the title gives the factor. They include
    the errors of the control, if it has standard deviations, and then use the assumed σ₀.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The axes to draw on, as `figure` gives them.
    adjustment : Adjustment
        The result of any method.
    highlight : sequence of int
        The positions of the observations to draw in red, counted from 0.
    a_priori : bool
        Scale the ellipses by the assumed σ₀ in place of the estimated σ̂₀.

    Examples
    --------
    >>> import misclosure as mc
    >>> from misclosure.display import draw_result, figure
    >>> from misclosure.sources import vilensky
    >>> result = mc.parametric(vilensky.chain("I", 2, side=1000, sigma=0.01))
    >>> fig, ax = figure("The errors grow along a chain.")
    >>> draw_result(ax, result, a_priori=True)
    >>> ax.get_title()
    'standard ellipses, enlarged 5,000 times'
    """
    origin: Origin = getattr(adjustment.network, "origin", Origin())
    if origin.reference_objects or origin.geocentric:
        network, sources = _as_a_map(adjustment, origin)
        thick = {k for k, index in enumerate(sources) if index in highlight}
        places = draw_network(ax, network, highlight=thick)
    else:
        places = draw_network(ax, adjustment, highlight=set(highlight))
    if origin.geocentric:
        plane = local_accuracy(adjustment, a_priori, origin.to_book())
        ax.set(xlabel="local east (m)", ylabel="local north (m)")
    else:
        plane = plane_accuracy(adjustment, a_priori, origin.reference_objects)
    axes = semi_axes(*plane.point_covariances).T.tolist()
    ellipses = {name: Ellipse(*row) for name, row in zip(plane.points, axes, strict=True)}
    largest = max((ellipse.major for ellipse in ellipses.values()), default=0)
    if largest > 1e-9:
        at = np.array(list(places.values()))
        room = max(np.ptp(at.real), np.ptp(at.imag), 1) / math.sqrt(len(at)) / 5
        power = 10.0 ** math.floor(math.log10(room / largest))
        magnify = max(step * power for step in (1, 2, 5) if step * power <= 1.01 * room / largest)
        title = f"standard ellipses, enlarged {magnify:,.{0 if magnify >= 1 else 3}f} times"
        draw_ellipses(ax, places, ellipses, magnify, colour=plots.BLUE, title=title)


def _as_a_map(adjustment: Adjustment, origin: Origin) -> tuple[Network, list[int]]:
    """A network to draw, with north up and no reference object; and each line's observation."""
    every = adjustment.network.points
    points = {name: every[name] for name in every if name not in origin.reference_objects}
    for (name, axis), value in zip(adjustment.network.unknowns, adjustment.x, strict=True):
        if name in points and axis in ("x", "y"):
            points[name] = replace(points[name], **{axis: value})
    if origin.geocentric:
        places = {name: geocentric_place(adjustment, name, origin.to_book()) for name in points}
        first = next(iter(places.values()))
        for name, place in places.items():
            north, east = north_and_east(first) @ (place - first)
            points[name] = replace(points[name], x=north, y=east)
    lines, sources = [], []
    for index, observation in enumerate(adjustment.network.observations):
        station, *targets = observation.points
        drawn = [observation]
        if not all(name in points for name in observation.points):
            drawn = [Distance(station, t, 1) for t in targets if station in points and t in points]
        lines += drawn
        sources += [index] * len(drawn)
    return Network(points.values(), lines), sources

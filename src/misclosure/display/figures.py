"""The book's figure: one width, one style, and always a caption."""

import gc
import io
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import matplotlib as mpl
from IPython.display import HTML, display
from matplotlib.backends.backend_agg import FigureCanvasAgg, RendererAgg
from matplotlib.figure import Figure
from PIL import Image

from misclosure.display.text import prose

# Okabe and Ito's palette, which colour-blind readers can tell apart.
COLOURS = "#0072B2", "#E69F00", "#009E73", "#D55E00", "#CC79A7", "#56B4E9"
BLUE, ORANGE, GREEN, RED = COLOURS[:4]
GREY, INK = "#8C8C8C", "#222222"

_WIDTH, _DPI = 8.4, 96
# Margins in inches. They are fixed because an automatic layout doubles the time of a redraw.
_LEFT, _RIGHT, _BOTTOM, _TOP, _COLUMN_GAP, _ROW_GAP = 0.8, 0.2, 0.58, 0.35, 0.9, 0.9


class _Canvas(FigureCanvasAgg):
    """A canvas whose renderer is shared by figures of one size, and remembers laid-out text."""

    def get_renderer(self) -> RendererAgg:
        size = self.get_width_height(physical=True)
        self.renderer = _renderer(*size, self.figure.dpi, threading.get_ident())
        return self.renderer


@lru_cache(maxsize=4)
def _renderer(width: int, height: int, dpi: float, thread: int) -> RendererAgg:
    return RendererAgg(width, height, dpi)


class BookFigure(Figure):
    """A Matplotlib figure that shows itself with its caption. Make one with `figure`.

    It is opaque, so it can be read in a dark theme.

    Attributes
    ----------
    caption : str
        The text below the figure, which is also its alt text.
    """

    caption = ""

    def png(self) -> bytes:
        """The figure as the bytes of a PNG file, without its caption."""
        canvas = _Canvas(self)
        canvas.draw()
        buffer = io.BytesIO()
        image = Image.frombytes("RGBA", canvas.get_width_height(), bytes(canvas.buffer_rgba()))
        image.convert("RGB").save(buffer, format="png", compress_level=4)
        return buffer.getvalue()

    def _ipython_display_(self) -> None:
        display(
            {"image/png": self.png(), "text/plain": "<Figure>"},
            metadata={"image/png": {"alt": self.caption}},
            raw=True,
        )
        display(HTML(caption_html(self.caption)))


@contextmanager
def freeing_figures() -> Iterator[None]:
    """Free the figures that the block made and dropped, as soon as it ends.

    The parts of a figure refer to each other, so only the garbage collector can free them. While
    it waits they all stay in its youngest generation, which is collected in a few milliseconds.
    """
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        gc.collect(0)
        if was_on:
            gc.enable()


def caption_html(caption: str) -> str:
    """A caption as a paragraph of HTML."""
    return f'<p style="font-style: italic; max-width: 50em">{prose(caption)}</p>'


def figure(
    caption: str,
    columns: int = 1,
    *,
    rows: int = 1,
    height: float = 3.3,
    widths: Sequence[float] | None = None,
) -> tuple[BookFigure, Any]:
    """Make a figure in the book's style, 8.4 inches wide, and its axes.

    Parameters
    ----------
    caption : str
        What the figure shows. It appears below the figure, and is also its alt text.
    columns, rows : int
        The numbers of axes side by side and one above another.
    height : float
        The height of the whole figure, in inches.
    widths : sequence of float, optional
        The relative widths of the columns. By default they are equal.

    Returns
    -------
    fig : matplotlib.figure.Figure
        End a cell with it to show it with its caption.
    axes : matplotlib.axes.Axes or ndarray
        One axes, or an array of them if there are several.

    Examples
    --------
    >>> from misclosure.display import figure
    >>> fig, (left, right) = figure("A network and its residuals.", 2, widths=[2, 1])
    >>> print(f"{left.bbox.width / right.bbox.width:.1f}")
    2.0
    """
    fig = BookFigure(figsize=(_WIDTH, height), dpi=_DPI, facecolor="white")
    fig.caption = caption
    axes_width = (_WIDTH - _LEFT - _RIGHT - _COLUMN_GAP * (columns - 1)) / columns
    axes_height = (height - _BOTTOM - _TOP - _ROW_GAP * (rows - 1)) / rows
    grid = {
        "left": _LEFT / _WIDTH,
        "right": 1 - _RIGHT / _WIDTH,
        "bottom": _BOTTOM / height,
        "top": 1 - _TOP / height,
        "wspace": _COLUMN_GAP / axes_width,
        "hspace": _ROW_GAP / axes_height,
        "width_ratios": widths,
    }
    style: Any = {
        "axes.prop_cycle": f"cycler(color={[colour[1:] for colour in COLOURS]})",
        "axes.spines.top": False,
        "axes.spines.right": False,
        "axes.facecolor": "white",
        "axes.formatter.useoffset": False,
    }
    with mpl.rc_context(style):
        return fig, fig.subplots(rows, columns, gridspec_kw=grid)

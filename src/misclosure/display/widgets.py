"""The one widget wrapper: controls above a picture and a sentence."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import ipywidgets as widgets
from IPython.display import display

from misclosure.display.figures import BookFigure, caption_html, freeing_figures
from misclosure.display.tables import Table
from misclosure.display.text import prose
from misclosure.errors import MisclosureError

_LABEL = {"description_width": "170px"}
_CONTROL_WIDTH = "400px"


def slider(
    label: str, low: float, high: float, step: float, value: float, *, keep: Iterable[float] = ()
) -> widgets.ValueWidget:
    """Make a slider for `explore`. It gives whole numbers if all four numbers are of type int.

    Parameters
    ----------
    label : str
        The text beside the slider. Put the unit in it.
    low, high : float
        The smallest and the largest value.
    step : float
        The distance between values. It also sets the decimals that are shown.
    value : float
        The value at the start.
    keep : iterable of float, optional
        Values that the text speaks of. The web edition keeps them when it takes larger steps.

    Returns
    -------
    ipywidgets.IntSlider or ipywidgets.FloatSlider
        The control.

    Examples
    --------
    >>> from misclosure.display import slider
    >>> slider("blunder (mm)", 0, 50, 5, 20).value, slider("weight", 0.5, 4, 0.5, 1).value
    (20, 1.0)
    """
    whole = all(isinstance(number, int) for number in (low, high, step, value))
    decimals = len(f"{step:.10f}".rstrip("0").partition(".")[2])
    control = (widgets.IntSlider if whole else widgets.FloatSlider)(
        value=value,
        min=low,
        max=high,
        step=step,
        description=label,
        readout_format="d" if whole else f".{decimals}f",
        style=_LABEL,
        layout={"width": _CONTROL_WIDTH},
    )
    control.keep = tuple(keep)
    return control


def choice(label: str, options: Iterable[Any] | Mapping[str, Any]) -> widgets.ValueWidget:
    """Make a drop-down list for `explore`. It starts on the first option.

    Parameters
    ----------
    label : str
        The text beside the list.
    options : iterable or dict
        The values, or a dict of each text to show and its value.

    Returns
    -------
    ipywidgets.Dropdown
        The control.

    Examples
    --------
    >>> from misclosure.display import choice
    >>> choice("confidence", {"95 %": 0.95, "99 %": 0.99}).value
    0.95
    """
    listed = list(options.items() if isinstance(options, Mapping) else options)
    return widgets.Dropdown(
        options=listed, description=label, style=_LABEL, layout={"width": _CONTROL_WIDTH}
    )


class Frame(NamedTuple):
    """What a widget shows for one setting. `words` is HTML. A refusal has no `png`."""

    png: bytes
    caption: str
    words: str


class Panel(widgets.VBox):
    """A widget that calls `draw` with its controls' values, and shows what that returns."""

    def __init__(self, draw: Callable[..., Any], controls: Mapping[str, Any]) -> None:
        self.draw, self.controls = draw, controls
        self.picture = widgets.Image(format="png", layout={"max_width": "100%", "margin": "0"})
        self.picture.layout.object_fit, self.picture.layout.object_position = "contain", "left"
        self.words = widgets.HTML(layout={"min_height": "5.5em"})
        self.caption = ""
        row = widgets.Box(list(controls.values()), layout={"flex_flow": "row wrap"})
        super().__init__([row, self.picture, self.words], layout={"align_items": "flex-start"})
        self.add_class("misclosure-panel")
        self.redraw()
        for control in controls.values():
            control.observe(self._on_change, names="value")

    def redraw(self) -> None:
        """Draw for the present values."""
        self._show(self.frame({name: control.value for name, control in self.controls.items()}))

    def frame(self, values: Mapping[str, Any]) -> Frame:
        """Draw for any values. A refused request becomes a sentence; a bug is raised."""
        with freeing_figures():
            try:
                return _as_frame(self.draw(**values))
            except MisclosureError as refusal:
                return Frame(b"", "", _block([_sentence(str(refusal))]))

    def _show(self, frame: Frame) -> None:
        if frame.png:
            self.picture.value, self.caption = frame.png, frame.caption
        # Hidden and put below the words rather than removed, so that the page does not jump.
        layout = self.picture.layout
        layout.visibility, layout.order = ("visible", "0") if frame.png else ("hidden", "1")
        self.words.value = frame.words

    def _on_change(self, change: Any) -> None:
        try:
            self.redraw()
        except Exception as error:
            message = f"These values could not be drawn ({type(error).__name__}: {error})."
            self._show(Frame(b"", "", _block([_sentence(message)])))
            raise  # the traceback goes to JupyterLab's log, and fails the widget test


def _as_frame(drawn: Any) -> Frame:
    png, caption, words = b"", "", []
    for part in drawn if isinstance(drawn, tuple) else (drawn,):
        if isinstance(part, BookFigure):
            png, caption = part.png(), part.caption
            words.append(caption_html(part.caption))
        elif isinstance(part, Table):
            words.append(f'<div class="jp-RenderedHTMLCommon">{part.html()}</div>')
        else:
            words.append(_sentence(part))
    return Frame(png, caption, _block(words))


def _block(parts: list[str]) -> str:
    return f'<div style="line-height: 1.45">{"".join(parts)}</div>'


def _sentence(text: str) -> str:
    return f'<p style="font-weight: 600; max-width: 56em; margin: 0.4em 0">{prose(text)}</p>'


def explore(draw: Callable[..., Any], **controls: Any) -> None:
    """Show controls above a drawing, and draw again whenever one moves.

    The first drawing goes with the widget as a still picture, for pages that have no kernel.

    Parameters
    ----------
    draw : callable
        Takes the controls' values as keywords. It returns a figure, or a tuple of a figure with
        sentences and tables. If it raises `MisclosureError`, the message appears as a sentence.
    **controls
        A `slider` or `choice` for each argument of `draw`, under that argument's name.

    Examples
    --------
    Outside a notebook the widget is printed as data, but it still follows its control.

    >>> from misclosure.display import explore, figure, plots, slider
    >>> drawn = []
    >>> def draw(n):
    ...     fig, ax = figure("A mean is better than one measurement.")
    ...     plots.bars(ax, ["one", "mean"], {"σ": [10, 10 / n**0.5]}, ylabel="σ (mm)")
    ...     drawn.append(n)
    ...     return fig, f"The mean has the weight {n}."
    >>> count = slider("measurements", 1, 25, 1, 4)
    >>> explore(draw, n=count)  # doctest: +ELLIPSIS
    {...<Widget>...}
    >>> count.value = 9
    >>> drawn
    [4, 9]
    """
    panel = Panel(draw, controls)
    bundle = panel._repr_mimebundle_() | {"text/plain": "<Widget>"}
    if panel.picture.value:
        bundle["image/png"] = bytes(panel.picture.value)
    still = {"image/png": {"alt": panel.caption}, "misclosure": {"words": panel.words.value}}
    display(bundle, metadata=still, raw=True)

"""Live figures: a widget's still picture, with controls that choose among its stored frames."""

import json
import re
import shutil
from collections.abc import Mapping
from html import escape
from itertools import product
from pathlib import Path

import nbformat
from frames import Widget, is_widget
from frames_grid import Control
from nbformat.v4 import new_output
from PIL import Image

FRONT_PAGE_WIDGET = "00_start_here/1"
_FRONT_PAGE_MARK = "<!-- live figure -->"
_CONTROLS_MARK = re.compile(r"<!-- controls of (\S+) -->")
_STILL_NOTE = re.compile(r'<p style="opacity: 0.7">.*?</p>$')


def mark_widgets(notebook: nbformat.NotebookNode, chapter: str) -> None:
    """Join each widget's picture and words, both HTML, into a figure with room for controls."""
    for number, cell in enumerate(filter(is_widget, notebook.cells), 1):
        *others, still, note = cell.outputs
        words = _STILL_NOTE.sub("", note.data["text/html"])
        figure = _figure(f"{chapter}/{number}", still.data["text/html"], words)
        cell.outputs = [*others, new_output("display_data", {"text/html": figure})]


def add_controls(site: Path, widgets: Mapping[str, Widget]) -> None:
    """Copy the frames into a built site, and give its figures their controls."""
    for name, widget in widgets.items():
        _copy_frames(widget, site / "_frames" / name)
    for page in [site / "index.html", *site.glob("chapters/*.html")]:
        text, root = page.read_text(encoding="utf-8"), "" if page.parent == site else "../"
        if FRONT_PAGE_WIDGET in widgets:
            text = text.replace(_FRONT_PAGE_MARK, _front_page_figure(widgets[FRONT_PAGE_WIDGET]))
        for name in widgets.keys() & _CONTROLS_MARK.findall(text):
            controls = _controls(widgets[name], f"{root}_frames/{name}/")
            text = text.replace(f"<!-- controls of {name} -->", controls)
        page.write_text(text, encoding="utf-8")


def _figure(name: str, picture: str, words: str) -> str:
    return (
        f'<figure class="live"><!-- controls of {name} --><div class="live-view">{picture}'
        f'<div class="live-words" aria-live="polite">{words}</div></div></figure>'
    )


def _front_page_figure(widget: Widget) -> str:
    start = tuple(control.start for control in widget.controls)
    file, caption, words = widget.frames[list(product(*widget.stops)).index(start)]
    with Image.open(widget.folder / file) as image:
        size = f'width="{image.width}" height="{image.height}"'
    picture = f'<img alt="{escape(caption)}" src="_frames/{FRONT_PAGE_WIDGET}/{file}" {size}>'
    return _figure(FRONT_PAGE_WIDGET, picture, words)


def _copy_frames(widget: Widget, folder: Path) -> None:
    """The list is a script, because a page that is opened from disk may not fetch data."""
    folder.mkdir(parents=True)
    for file in {file for file, _, _ in widget.frames if file}:
        shutil.copyfile(widget.folder / file, folder / file)
    script = f"document.currentScript.frames = {json.dumps(widget.frames, ensure_ascii=False)};\n"
    (folder / "frames.js").write_text(script, encoding="utf-8")


def _controls(widget: Widget, folder: str) -> str:
    pairs = list(zip(widget.controls, widget.stops, strict=True))
    rows = "".join(_control(control, stops) for control, stops in pairs)
    if any(len(stops) < len(control.texts) for control, stops in pairs):
        rows += '<p class="live-note">The sliders take larger steps here than in JupyterLab.</p>'
    return f'<div class="live-controls" data-frames="{folder}">{rows}</div>'


def _control(control: Control, stops: list[int]) -> str:
    """Its value counts the stops, which need not be evenly spaced."""
    texts, start = [control.texts[stop] for stop in stops], stops.index(control.start)
    label = escape(control.label)
    if control.is_slider:
        field = (
            f'<input type="range" min="0" max="{len(stops) - 1}" value="{start}" '
            f'autocomplete="off" aria-label="{label}" aria-valuetext="{texts[start]}" '
            f'data-texts="{" ".join(texts)}"><b aria-hidden="true">{texts[start]}</b>'
        )
    else:
        options = (
            f'<option value="{at}"{" selected" if at == start else ""}>{escape(text)}</option>'
            for at, text in enumerate(texts)
        )
        field = f'<select autocomplete="off" aria-label="{label}">{"".join(options)}</select>'
    return f"<label><span>{label}</span>{field}</label>"

"""Chapter 14's form, which takes the reader's tables as uploads or as pasted text."""

import json
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import ipywidgets as widgets
from traitlets import List

from misclosure.display.preview import TablePreview
from misclosure.display.text import escape
from misclosure.errors import MisclosureError
from misclosure.files.options import OBSERVATIONS, ReadOptions
from misclosure.files.reading import previews
from misclosure.tables.source import FileLike, load_all

# An upload is one websocket message. Above this size a Jupyter server that has not been told
# otherwise drops the connection, and tells neither the reader nor the kernel.
_USUAL_LIMIT = 10 * 2**20 - 2**16  # less some room for the message's envelope


class _Announcer(widgets.Label):
    """A hidden widget that tells the kernel which files were chosen, even if they never arrive.

    The browser copies an upload's value to `chosen`, and sends that first. It goes as plain JSON,
    which keeps the names and sizes and leaves out the contents.
    """

    chosen: List[dict[str, Any]] = List().tag(sync=True, echo_update=False)


class _Slot(widgets.VBox):
    """An upload button and a box to paste in, above a sentence on what they hold."""

    def __init__(self, noun: str) -> None:
        self.noun = noun
        self.on_change: Callable[[], None] = lambda: None
        self.uploaded: Sequence[Any] = ()
        self.awaited: Sequence[dict[str, Any]] = ()
        self.clear = widgets.Button(description="Clear", layout={"width": "70px"})
        self.buttons, self.status = widgets.HBox(), widgets.HTML()
        self.pasted = widgets.Textarea(
            placeholder=f"or paste the {noun} here",
            rows=7,
            layout={"width": "98%"},
        )
        super().__init__([self.buttons, self.pasted, self.status], layout={"flex": "1 1 300px"})
        self.add_class(f"misclosure-{noun}")
        self.clear.on_click(self._empty)
        self.pasted.observe(self._describe, names="value")
        self._empty()

    def tables(self) -> list[FileLike]:
        if self.awaited:
            raise MisclosureError(self._not_arrived())
        pasted = {"name": f"pasted {self.noun}", "content": self.pasted.value.encode()}
        return [*self.uploaded, *([pasted] if self.pasted.value.strip() else [])]

    def _empty(self, _: Any = None) -> None:
        self.uploaded = self.awaited = ()
        self.pasted.value = ""
        self._new_button()
        self._describe()

    def _new_button(self) -> None:
        self.upload = widgets.FileUpload(
            description=f"Upload {self.noun}", multiple=True, layout={"width": "210px"}
        )
        self.announcer = _Announcer()
        widgets.jsdlink((self.upload, "value"), (self.announcer, "chosen"))
        self.announcer.observe(self._on_chosen, names="chosen")
        self.upload.observe(self._on_arrival, names="value")
        self.buttons.children = [self.upload, self.clear]

    def _on_chosen(self, change: Any) -> None:
        if not change.new:  # the browser has only reconnected
            return
        self.uploaded, self.awaited = (), change.new
        if self._too_large():
            self._new_button()  # one whose message was lost never sends again
        self._describe()

    def _on_arrival(self, change: Any) -> None:
        self.uploaded, self.awaited = change.new, ()
        self._describe()

    def _too_large(self) -> bool:
        return bool(sum(file["size"] for file in self.awaited) > _USUAL_LIMIT)

    def _not_arrived(self) -> str:
        names = ", ".join(f"{file['name']} ({file['size'] / 1e6:.1f} MB)" for file in self.awaited)
        if not self._too_large():
            return f"Not arrived yet: {names}. Wait, or press Clear and upload again."
        return (
            f"Not arrived: {names}. Many Jupyter servers drop an upload of over 10 MB. If this "
            "message stays, press Clear, drag the file into the file list beside this notebook, "
            "and type its name in the cell below the form."
        )

    def _describe(self, _: Any = None) -> None:
        if self.awaited:
            words = f'<b role="alert">{escape(self._not_arrived())}</b>'
        else:
            names = [file["name"] for file in self.uploaded]
            if lines := len(self.pasted.value.strip().splitlines()):
                names.append(f"pasted text up to line {lines}")
            words = escape(f"Received: {', '.join(names) or 'nothing'}.")
        self.status.value = f'<div style="line-height: 1.45">{words}</div>'
        self.on_change()


class TableForm(widgets.VBox):
    """A form that takes tables of observations and of points, uploaded or pasted (chapter 14).

    It shows the first rows of each, and lets the reader correct the meaning of every column.

    Examples
    --------
    >>> from misclosure.display.form import TableForm
    >>> form = TableForm()
    >>> form.given()
    ([], None)
    >>> form.observations.pasted.value = "from,to,dh"
    >>> form.given(points="control.csv")
    ([{'name': 'pasted observations', 'content': b'from,to,dh'}], 'control.csv')
    """

    def __init__(self) -> None:
        self.observations, self.points = _Slot("observations"), _Slot("points")
        self.previews, self.to_keep = widgets.VBox(), widgets.HTML()
        slots = widgets.Box([self.observations, self.points], layout={"flex_flow": "row wrap"})
        super().__init__([slots, self.previews, self.to_keep])
        self._named: tuple[list[FileLike], list[FileLike]] = [], []
        self._shown: dict[tuple[str, int], TablePreview] = {}
        self.observations.on_change = self.points.on_change = self._show_previews

    def corrected(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Add what the reader corrected in the previews to the options for `read_network`.

        Parameters
        ----------
        options : mapping
            The options that the reader typed.
        """
        merged = dict(options)
        for name, by_file in self._corrections().items():
            typed = options.get(name)
            if not isinstance(typed, Mapping):
                typed = {OBSERVATIONS: typed} if typed else {}
            merged[name] = {**typed, **by_file}
        return merged

    def _corrections(self) -> dict[str, dict[str, Any]]:
        confirmed = [table for table in self.previews.children if table.is_confirmed]
        columns = {table.preview.key: table.headings for table in confirmed}
        skip = {table.preview.key: table.skip.value for table in confirmed if table.skip.value}
        return {name: own for name, own in (("columns", columns), ("skip", skip)) if own}

    def _show_previews(self) -> None:
        """A table keeps its corrections for as long as its first rows stay the same."""
        try:
            files = [*self._named[0], *self.observations.tables()]
            points = [*self._named[1], *self.points.tables()]
            found = previews(load_all(files), ReadOptions(points=points))
        except MisclosureError:  # reading the tables will say what is wrong
            found = []
        shown = {}
        for preview in found:
            start = preview.key, hash(repr([preview.headings, preview.rows]))
            shown[start] = self._shown.get(start) or TablePreview(preview, self._show_options)
        self._shown, self.previews.children = shown, list(shown.values())
        self._show_options()

    def _show_options(self) -> None:
        lines = [
            f'"{name}": {json.dumps(by_file, ensure_ascii=False)},'
            for name, by_file in self._corrections().items()
        ]
        code = "<br>".join(f"<code>{escape(line)}</code>" for line in lines)
        words = "The form now adds these options. To keep them, copy them into your own:"
        self.to_keep.value = (
            f'<div style="line-height: 1.6">{words}<br>{code}</div>' if code else ""
        )

    def given(
        self,
        files: FileLike | list[FileLike] = "",
        points: FileLike | list[FileLike] | None = None,
        **options: Any,
    ) -> tuple[list[FileLike], FileLike | list[FileLike] | None]:
        """Gather all that the reader gave. Raise `MisclosureError` if a part would go unused.

        Parameters
        ----------
        files : str or list
            The names of files of observations, besides those in the form.
        points : str or list, optional
            The names of tables of points.
        **options
            The other arguments for `read_network`, to see whether any is set.

        Returns
        -------
        tuple
            The `file` and `points` for `read_network`. The first is empty if nothing was given.
        """
        self._named = _as_list(files), _as_list(points)
        observations = [*self._named[0], *self.observations.tables()]
        point_tables = [*self._named[1], *self.points.tables()]
        self._show_previews()
        unused = ["points"] if point_tables else []
        unused += [name for name, value in options.items() if value not in (None, "", {})]
        if unused and not observations:
            raise MisclosureError(
                f"You gave {', '.join(unused)}, but no observations. Upload, paste or name them. "
                "After a restart of the kernel the form is empty."
            )
        if len(point_tables) > 1:
            return observations, point_tables
        return observations, next(iter(point_tables), None)


def _as_list(files: FileLike | list[FileLike] | None) -> list[FileLike]:
    return list(filter(None, files if isinstance(files, list | tuple) else [files]))

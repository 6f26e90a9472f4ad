"""Chapter 14's form, which takes the reader's tables as uploads or as pasted text."""

from collections.abc import Sequence
from typing import Any

import ipywidgets as widgets
from traitlets import List

from misclosure.display.text import escape
from misclosure.errors import MisclosureError
from misclosure.tables.source import FileLike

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

    def __init__(self, noun: str, *, multiple: bool) -> None:
        self.noun, self.multiple = noun, multiple
        self.uploaded: Sequence[Any] = ()
        self.awaited: Sequence[dict[str, Any]] = ()
        self.clear = widgets.Button(description="Clear", layout={"width": "70px"})
        self.buttons, self.status = widgets.HBox(), widgets.HTML()
        self.pasted = widgets.Textarea(
            placeholder=f"or paste the {noun} here, with their headings",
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
            description=f"Upload {self.noun}", multiple=self.multiple, layout={"width": "210px"}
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


class TableForm(widgets.Box):
    """Takes tables of observations and a table of points, uploaded or pasted (chapter 14).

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
        self.observations = _Slot("observations", multiple=True)
        self.points = _Slot("points", multiple=False)
        super().__init__([self.observations, self.points], layout={"flex_flow": "row wrap"})

    def given(
        self, files: FileLike | list[FileLike] = "", points: FileLike | None = None, **options: Any
    ) -> tuple[list[FileLike], FileLike | None]:
        """Gather all that the reader gave. Raise `MisclosureError` if a part would go unused.

        Parameters
        ----------
        files : str or list
            The names of files of observations, besides those in the form.
        points : str, optional
            The name of a table of points.
        **options
            The other arguments for `read_network`, to see whether any is set.

        Returns
        -------
        tuple
            The `file` and `points` for `read_network`. The first is empty if nothing was given.
        """
        named = files if isinstance(files, list | tuple) else [files]
        observations = [*filter(None, named), *self.observations.tables()]
        point_tables = [*filter(None, [points]), *self.points.tables()]
        if len(point_tables) > 1:
            raise MisclosureError(
                "There is more than one table of points. Upload it, paste it or name it, "
                "and clear the others."
            )
        unused = ["points"] if point_tables else []
        unused += [name for name, value in options.items() if value not in (None, "", {})]
        if unused and not observations:
            raise MisclosureError(
                f"You gave {', '.join(unused)}, but no observations. Upload, paste or name them. "
                "After a restart of the kernel the form is empty."
            )
        return observations, next(iter(point_tables), None)

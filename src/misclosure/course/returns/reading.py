"""A returned file as cells, and what it says of itself. Nothing here runs a student's code."""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from misclosure.course.returns.collecting import ReturnedFile
from misclosure.errors import MisclosureError
from misclosure.practice.packing import FORMAT, unpack
from misclosure.practice.results import marks_shown
from misclosure.tables.decoding import decode
from misclosure.tables.source import Source

_PACKED = re.compile(r"(?<![\w+/])eN[A-Za-z0-9+/]{200,}={0,2}")
_TYPED_ID = re.compile(r"""^\s*STUDENT_ID\s*=[ \t]*(?:["'“„«]+(.*?)["'”“»]|([^\s#]+))""", re.M)


@dataclass(frozen=True)
class Cell:
    """A cell of a returned notebook.

    `labels` are its nbgrader and Jupyter IDs. `shown_marks` is what a saved check showed.
    """

    is_code: bool
    source: str
    labels: tuple[str, ...] = ()
    shown_marks: float = 0
    has_picture: bool = False


@dataclass
class ReturnedNotebook:
    """A returned file, read as a notebook.

    `label` is what the sheet was issued as, and `setup` is what its set-up cell now holds.
    """

    file: ReturnedFile
    cells: list[Cell] = field(default_factory=list)
    label: dict[str, Any] = field(default_factory=dict)
    setup: dict[str, Any] = field(default_factory=dict)
    problem: str = ""

    @property
    def sheet(self) -> str:
        """The name of the sheet that the file says it is, or an empty string."""
        return str(self.label.get("name", ""))

    @property
    def student(self) -> str:
        """The ID inside the file, if there is one."""
        if "student" in self.label:
            return str(self.label["student"])
        typed = [found for cell in self.cells for found in _TYPED_ID.findall(cell.source)]
        return next((text for found in typed if (text := "".join(found).strip())), "")


def read_notebook(file: ReturnedFile) -> ReturnedNotebook:
    """As much as can be read. A file that is no whole notebook has a `problem` and no cells."""
    notebook = ReturnedNotebook(
        file, problem=file.problem or ("" if file.content else "it is empty")
    )
    if notebook.problem:
        return notebook
    text = ""
    try:
        # A PDF or a photograph is not worth the search for its encoding.
        if b"{" in file.content[:200] or b"load_sheet" in file.content:
            text = decode(Source(file.name, file.content)).text
        contents = json.loads(text, strict=False)
        notebook.cells = [_cell(cell) for cell in contents["cells"] if isinstance(cell, dict)]
        notebook.label = _mapping(_mapping(contents.get("metadata")).get("misclosure"))
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        meant = file.name.lower().endswith(".ipynb")
        notebook.problem = (
            "it is damaged or cut short" if meant else "it is not a notebook (.ipynb)"
        )
        if typed := re.search(r'STUDENT_ID = \\?"([^"\\]+)', text):
            notebook.label = {"student": typed[1]}
    for packed in _PACKED.findall(text):
        with suppress(MisclosureError, KeyError, TypeError):
            notebook.setup = unpack(packed)
            break
    # Some editors drop a notebook's metadata, and the set-up cell says the same.
    if "name" not in notebook.label:
        issued = {key: notebook.setup.get(key) for key in ("name", "kind", "course", "student")}
        notebook.label |= {key: value for key, value in issued.items() if value}
    if isinstance(version := notebook.label.get("format"), int) and version > FORMAT:
        notebook.cells, notebook.problem = [], "it comes from a later release of misclosure"
    return notebook


def _mapping(value: object) -> dict[str, Any]:
    return dict(value) if isinstance(value, dict) else {}


def _cell(cell: dict[str, Any]) -> Cell:
    metadata, source = _mapping(cell.get("metadata")), cell.get("source") or ""
    labels = (_mapping(metadata.get("nbgrader")).get("grade_id"), cell.get("id"))
    return Cell(
        is_code=cell.get("cell_type") == "code",
        source="".join(source).replace("\r\n", "\n").encode(errors="replace").decode(),
        labels=tuple(label for label in labels if isinstance(label, str)),
        shown_marks=marks_shown(cell.get("outputs")) or 0,
        has_picture=bool(cell.get("attachments")),
    )

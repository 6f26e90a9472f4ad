"""How far a saved sheet has got, by what its checks showed. No code is run."""

import json
import re
from dataclasses import dataclass, field
from typing import Any

from misclosure.errors import MisclosureError
from misclosure.practice.master import HEADING, written_words
from misclosure.practice.results import marks_shown


@dataclass
class Progress:
    """How far one sheet has got. `written` of the `to_write` questions in words have an answer."""

    name: str
    marks: float = 0
    out_of: float = 0
    written: int = 0
    to_write: int = 0
    begun: bool = False
    unfinished: list[str] = field(default_factory=list)


def read_progress(content: bytes) -> Progress | None:
    """The progress of a sheet, or None for another notebook."""
    try:
        notebook = json.loads(content)
        sources = ["".join(cell["source"]) for cell in notebook["cells"]]
        if not any("load_sheet(" in source for source in sources):
            return None
        label = notebook.get("metadata", {}).get("misclosure", {})
        progress, heading = Progress(label.get("name") or sources[0]), ""
        for cell, source in zip(notebook["cells"], sources, strict=True):
            grading = cell.get("metadata", {}).get("nbgrader", {})
            if grading.get("grade"):
                if not _count(progress, cell, source, grading["points"]):
                    progress.unfinished.append(re.sub(r"(?<=\d) .*", "", heading))
            elif (
                cell["cell_type"] == "markdown"
                and cell.get("metadata", {}).get("editable") is False
            ):
                heading = [heading, *HEADING.findall(source)][-1]
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise MisclosureError("it is damaged or cut short") from error
    return progress


def _count(progress: Progress, cell: dict[str, Any], source: str, points: float) -> bool:
    """Add one exercise, and say whether it is finished."""
    if cell["cell_type"] != "code":
        placeholder = cell["metadata"].get("misclosure", {}).get("placeholder", "")
        answered = bool(written_words(source, placeholder) or cell.get("attachments"))
        progress.to_write += 1
        progress.written += answered
        progress.begun |= answered
        return answered
    shown = marks_shown(cell.get("outputs"))
    marks = shown or 0
    progress.marks += marks
    progress.out_of += points
    progress.begun |= shown is not None
    return marks >= points

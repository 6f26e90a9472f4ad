"""How far a saved sheet has got, by what its checks showed. No code is run."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from misclosure.errors import MisclosureError
from misclosure.practice.best_marks import Best, BestMarks
from misclosure.practice.master import CHECK, HEADING, written_words
from misclosure.practice.results import marks_shown


@dataclass
class Progress:
    """How far one sheet has got. `written` of the `to_write` questions in words have an answer."""

    name: str
    marks: float = 0
    after_looking: float = 0
    out_of: float = 0
    written: int = 0
    to_write: int = 0
    begun: bool = False
    unfinished: list[str] = field(default_factory=list)


def read_progress(content: bytes, workbook: Path | None = None) -> Progress | None:
    """The progress of a sheet, or None for another notebook. `workbook` has its best marks."""
    try:
        notebook = json.loads(content)
        sources = ["".join(cell["source"]) for cell in notebook["cells"]]
        if not any("load_sheet(" in source for source in sources):
            return None
        label = notebook.get("metadata", {}).get("misclosure", {})
        progress, heading = Progress(label.get("name") or sources[0]), ""
        is_practice = label.get("kind") == "practice"
        best = BestMarks(workbook if is_practice else None, progress.name).read()
        for cell, source in zip(notebook["cells"], sources, strict=True):
            grading = cell.get("metadata", {}).get("nbgrader", {})
            if grading.get("grade"):
                if not _count(progress, cell, source, grading["points"], best):
                    progress.unfinished.append(re.sub(r"(?<=\d) .*", "", heading))
            elif (
                cell["cell_type"] == "markdown"
                and cell.get("metadata", {}).get("editable") is False
            ):
                heading = [heading, *HEADING.findall(source)][-1]
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise MisclosureError("it is damaged or cut short") from error
    return progress


def _count(
    progress: Progress, cell: dict[str, Any], source: str, points: float, best: Mapping[str, Best]
) -> bool:
    """Add one exercise, and say whether it is finished."""
    if cell["cell_type"] != "code":
        placeholder = cell["metadata"].get("misclosure", {}).get("placeholder", "")
        answered = bool(written_words(source, placeholder) or cell.get("attachments"))
        progress.to_write += 1
        progress.written += answered
        progress.begun |= answered
        return answered
    shown = marks_shown(cell.get("outputs"))
    check = CHECK.search(source)
    kept = best.get(check[1] if check else "", Best())
    marks = max(shown or 0, kept.marks)
    progress.after_looking += kept.after_looking
    progress.marks += marks
    progress.out_of += points
    progress.begun |= shown is not None or kept.checked
    return marks >= points

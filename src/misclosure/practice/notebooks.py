"""Student notebooks made from a master: for practice, for one student, or for a whole class."""

import html
import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from misclosure.media import Medium, for_media
from misclosure.practice.folding import nested
from misclosure.practice.given import Variant
from misclosure.practice.master import KERNEL, Master, Part
from misclosure.practice.packing import FORMAT, lookup_key, pack, unpack
from misclosure.practice.sheet import CHOOSERS

PACKED = re.compile(r"""load_sheet\(\s*["']([A-Za-z0-9+/=]+)["']""")
_LINK_INTO_BOOK = re.compile(r"(?<!!)\[([^\]]*)\]\((?:\.\./|\d\d_)[^)]*\)")
_LOCKED = {"deletable": False, "editable": False}
_SETUP = """\
# Run this cell first. It holds your numbers and the checks; there is nothing to edit.
try:
    from misclosure.practice import load_sheet
except ModuleNotFoundError as missing:
    raise ModuleNotFoundError(
        f"{{missing}}. This sheet needs the package of the book Misclosure.\\n"
        "Get the book's folder from your instructor or its repository; it is not on PyPI. Then:\\n"
        "- run `python start.py` in that folder, and open this sheet there; or\\n"
        '- to stay in this Jupyter or VS Code, run `%pip install "PATH/TO/THAT/FOLDER"` in a new\\n'
        "  cell, and restart the kernel. It needs Python 3.11 or later."
    ) from None

sheet = load_sheet(
    "{packed}",{student}
)"""
_HOW_TO = (
    "**How this sheet works.** Run the cells from the top with Shift+Enter, the folded one too. "
    "Replace each `...` with your answer, run that cell, then run the check below it. Check as "
    "often as you like, and add cells for your own working. Open a hint only when you are stuck. "
    "In an exercise *by hand*, type your numbers: do not compute them from `sheet.given`."
)
_TOTAL = "## Your total\n\nRun this cell at any time to see your marks so far, and what to reread."
_HAND_IN = (
    "**To hand in,** choose *Kernel → Restart Kernel and Run All Cells*, see that the checks still "
    "say what you expect, save, and send this `.ipynb` file. It is run again from the top for your "
    "marks, and your instructor reads the written answers."
)


def practice_notebook(master: Master) -> NotebookNode:
    """The sheet in exercises/, on which a reader can choose other numbers."""
    variant = master.variant()
    first = "VARIANT = 1  # for fresh numbers, choose another and run the sheet again"
    opening = [_text("how-to", _HOW_TO), new_code_cell(first, id="variant")]
    return _notebook(master, {"kind": "practice"}, {"1": variant}, opening)


def personal_notebook(master: Master, course: str, student: str, variant: Variant) -> NotebookNode:
    """One student's sheet."""
    note = f"**This sheet belongs to student {plain_markdown(student)}.** Its numbers are personal."
    label = {"kind": "personal", "course": course, "student": student}
    return _notebook(master, label, {student: variant}, [_text("how-to", f"{note}\n\n{_HOW_TO}")])


def common_notebook(master: Master, course: str, variants: Mapping[str, Variant]) -> NotebookNode:
    """One sheet for a whole class, which shows each student's numbers once the ID is typed."""
    first = 'STUDENT_ID = ""  # type your student ID between the quotes, then run the sheet'
    label = {"kind": "common", "course": course}
    notebook = _notebook(master, label, variants, [_text("how-to", _HOW_TO)])
    notebook.cells.insert(0, new_code_cell(first, id="student-id", metadata={"deletable": False}))
    return notebook


def plain_markdown(text: str) -> str:
    """Text that Markdown shows as it is."""
    return re.sub(r"([\\`*_\[\]$|~])", r"\\\1", html.escape(text, quote=False))


def without_links_into_book(markdown: str) -> str:
    """An issued sheet travels alone, so links into the book would lead nowhere."""
    return _LINK_INTO_BOOK.sub(r"\1", markdown)


def notebook_text(notebook: NotebookNode) -> str:
    return nbformat.writes(notebook) + "\n"


def same_sheet(one: str, other: str) -> bool:
    """Whether two notebook files say the same. Compressed bytes differ between zlib builds."""

    def opened(text: str) -> list[Any]:
        notebook = nbformat.reads(text, as_version=4)
        for cell in notebook.cells:
            cell.source = PACKED.sub(lambda found: repr(unpack(found[1])), cell.source)
        return [notebook.metadata, notebook.cells]

    return opened(one) == opened(other)


def _notebook(
    master: Master,
    label: Mapping[str, str],
    variants: Mapping[str, Variant],
    opening: Sequence[NotebookNode],
) -> NotebookNode:
    label = {"name": master.name, **label}
    stored = {lookup_key(student): variant for student, variant in variants.items()}
    for_practice, chooser = label["kind"] == "practice", CHOOSERS.get(label["kind"])
    contents = {
        "checks": master.checks,
        "titles": master.titles,
        "variants": dict(sorted(stored.items())),
    }
    packed = pack(
        {**label, **contents, "worked": master.worked("notebook") if for_practice else {}}
    )
    variant = next(iter(variants.values()))
    cells: list[NotebookNode] = []
    for part in master.parts:
        if part.role == "worked":
            continue
        cell = _student_cell(part)
        if part.role == "setup":
            student = f"\n    {chooser}," if chooser else ""
            cell.source = _SETUP.format(packed=packed, student=student)
            cell.metadata.jupyter = {"source_hidden": True}
            cells += opening
        elif part.role in ("answer", "written"):
            cell.source = master.stub(part, variant)
            if part.role == "written":
                cell.metadata.misclosure = {"placeholder": cell.source}
        elif part.role == "text" and not for_practice:
            cell.source = without_links_into_book(cell.source)
        elif part.role == "given" and label["kind"] != "common":
            # The numbers can be read, or printed, before any cell has run.
            wording = master.exercises[part.exercise].wording(variant)
            cell.outputs = [new_output("display_data", {"text/markdown": wording})]
        cells.append(cell)
        if part.role in ("check", "written"):
            hints = numbered_hints(master.exercises[part.exercise].hints, "notebook")
            if for_practice:
                what = "solution" if part.role == "check" else "model answer"
                hints[f"The {what}"] = f'Run `sheet.solution("{part.exercise}")` in a new cell.'
            if hints:
                cells.append(_text(f"{part.exercise}-hints", nested(hints)))
    cells.append(_text("total-text", _TOTAL))
    cells.append(new_code_cell("sheet.total()", id="total", metadata=dict(_LOCKED)))
    if not for_practice:
        cells.append(_text("hand-in", _HAND_IN))
    metadata = {"kernelspec": KERNEL, "misclosure": {"format": FORMAT, **label}}
    return new_notebook(cells=cells, metadata=metadata)


def _student_cell(part: Part) -> NotebookNode:
    cell = deepcopy(part.cell)
    cell.source = part.text("notebook")
    if cell.cell_type == "code":
        cell.outputs, cell.execution_count = [], None
    cell.metadata.deletable = False
    if part.role in ("text", "setup", "given", "check"):
        cell.metadata.editable = False
    return cell


def _text(label: str, source: str) -> NotebookNode:
    return new_markdown_cell(source, id=label, metadata=dict(_LOCKED))


def numbered_hints(hints: Sequence[str], *media: Medium) -> dict[str, str]:
    """Each hint under its title."""
    return {
        f"Hint {number} of {len(hints)}": for_media(hint, *media)
        for number, hint in enumerate(hints, 1)
    }

"""A practice sheet as a page: questions, numbers, hints and folded solutions, with no kernel."""

from pathlib import Path

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell

from misclosure.practice.folding import nested, step_by_step
from misclosure.practice.given import Variant
from misclosure.practice.master import Master
from misclosure.practice.notebooks import numbered_hints

_NOTE = """```{note}
Here you can read the questions, hints and worked solutions. To have your answers checked, or for
fresh numbers, [open the book in JupyterLab](../docs/install.md) and run this sheet there.
```"""


def sheet_to_read(cells: list[NotebookNode], solutions: Path) -> list[NotebookNode]:
    """`cells` are those of the practice sheet, which have the stubs and the shown numbers."""
    master = Master.read(solutions)
    variant = master.variant()
    blank = {cell.id: cell for cell in cells}
    page = []
    for part in master.parts:
        if part.role == "setup":
            page.append(new_markdown_cell(_NOTE))
        elif part.role == "text":
            page.append(new_markdown_cell(part.cell.source))
        elif part.role in ("check", "written"):
            page.append(new_markdown_cell(_help(master, part.exercise, variant)))
        elif part.role != "worked":
            page.append(blank[part.id])
    return page


def _help(master: Master, name: str, variant: Variant) -> str:
    exercise = master.exercises[name]
    hints = nested(numbered_hints(exercise.hints, "web"))
    title = "Worked solution" if exercise.solve else "Model answer"
    text = step_by_step(exercise.working(variant).steps(), master.worked("web")[name])
    return (
        f'{hints}\n\n<details class="solution"><summary>{title}</summary>\n\n{text}\n\n</details>'
    )

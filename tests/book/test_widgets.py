import weakref
from pathlib import Path

import nbformat
import pytest
from book.book_files import ROOT, every_chapter
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

from misclosure.display import figure, slider
from misclosure.display.widgets import Panel

MOVER = Path(__file__).with_name("move_controls.py")


def run_and_move(notebook):
    widgets = sum("explore(" in c.source for c in notebook.cells if c.cell_type == "code")
    # run_path keeps the mover's names apart from the chapter's, which its callbacks still use.
    mover = f"__import__('runpy').run_path({str(MOVER)!r})['move_everything']({widgets})"
    notebook.cells.append(nbformat.v4.new_code_cell(mover))
    resources = {"metadata": {"path": ROOT / "chapters"}}
    NotebookClient(notebook, kernel_name="python3", timeout=900, resources=resources).execute()
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


@every_chapter
def test_every_control_moves_without_error_or_warning(path):
    outputs = run_and_move(nbformat.read(path, as_version=4))
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []


def test_a_fault_at_the_end_of_a_slider_is_caught():
    cell = nbformat.v4.new_code_cell(
        "import numpy as np\n"
        "from misclosure.display import explore, figure, slider\n"
        "explore(lambda k: (figure('x')[0], str(np.sqrt(k))), k=slider('k', -1, 5, 1, 2))"
    )
    with pytest.raises(CellExecutionError, match="invalid value"):
        run_and_move(nbformat.v4.new_notebook(cells=[cell]))


def test_a_redraw_frees_its_figure():
    drawn = []

    def draw(k):
        fig, _ = figure(str(k))
        drawn.append(weakref.ref(fig))
        return fig

    panel = Panel(draw, {"k": slider("k", 0, 5, 1, 0)})
    panel.controls["k"].value = 1
    assert [reference() for reference in drawn] == [None, None]

"""Run notebooks and store their outputs: python tools/refresh_outputs.py chapters/04*.ipynb

A widget is stored as its still picture, so that the notebook reads properly with no kernel.
A cell with the tag hide-input is stored folded.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_output

from misclosure.media import only

WIDGET = "application/vnd.jupyter.widget-view+json"
IN_A_NOTEBOOK = "To get the controls, choose <i>Run ▸ Run All Cells</i>."
ON_THE_WEB = 'To get the controls, <a href="../docs/install.html">open the book in JupyterLab</a>.'


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(
        notebook,
        kernel_name="python3",
        record_timing=False,
        store_widget_state=False,
        coalesce_streams=True,
        resources={"metadata": {"path": path.parent}},
    ).execute()
    for cell in notebook.cells:
        cell.metadata = {key: cell.metadata[key] for key in ("tags",) if key in cell.metadata}
        if "hide-input" in cell.metadata.get("tags", []):
            cell.metadata["jupyter"] = {"source_hidden": True}
        if cell.cell_type == "code":
            cell.outputs = [still for output in cell.outputs for still in _without_widget(output)]
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    nbformat.write(notebook, path)


def _without_widget(output: nbformat.NotebookNode) -> list[nbformat.NotebookNode]:
    if output.get("data", {}).pop(WIDGET, None) is None:
        return [output]
    words = output.metadata.pop("misclosure", {}).get("words", "")
    pictures = [output] if "image/png" in output.data else []
    still = "A still picture. " if pictures else ""
    note = only("notebook", still + IN_A_NOTEBOOK) + only("web", still + ON_THE_WEB)
    words += f'<p style="opacity: 0.7">{note}</p>'
    return [*pictures, new_output("display_data", {"text/html": words, "text/plain": "<Note>"})]


if __name__ == "__main__":
    for name in sys.argv[1:]:
        refresh(Path(name))

"""Run notebooks and store their outputs: python tools/refresh_outputs.py chapters/04*.ipynb

A widget is stored as its still picture, so that the notebook reads properly with no kernel.
A cell with the tag hide-input is stored folded.
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from misclosure.display.stills import without_widget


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
            stills = [still for output in cell.outputs for still in without_widget(output)]
            cell.outputs = nbformat.from_dict(stills)
    notebook.metadata = {
        "kernelspec": {"display_name": "Python 3", "language": "python", "name": "python3"},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for name in sys.argv[1:]:
        refresh(Path(name))

"""A widget lives only as long as its kernel, so a notebook stores its still picture instead."""

from typing import Any

from misclosure.media import only

_WIDGET = "application/vnd.jupyter.widget-view+json"
_IN_A_NOTEBOOK = "To get the controls, choose <i>Run ▸ Run All Cells</i>."
_ON_THE_WEB = 'To get the controls, <a href="../docs/install.html">open the book in JupyterLab</a>.'


def without_widget(output: dict[str, Any]) -> list[dict[str, Any]]:
    """A widget's picture, and its words with a note. Any other output comes back as it is."""
    if output.get("data", {}).pop(_WIDGET, None) is None:
        return [output]
    words = output["metadata"].pop("misclosure", {}).get("words", "")
    pictures = [output] if "image/png" in output["data"] else []
    still = "A still picture. " if pictures else ""
    note = only("notebook", still + _IN_A_NOTEBOOK) + only("web", still + _ON_THE_WEB)
    data = {"text/html": f'{words}<p style="opacity: 0.7">{note}</p>', "text/plain": "<Note>"}
    return [*pictures, {"output_type": "display_data", "data": data, "metadata": {}}]


def keep_stills(model: dict[str, Any], **others: object) -> None:
    """JupyterLab's hook before it saves a file. It leaves the reader's own widgets alone."""
    if model.get("type") != "notebook":
        return
    for cell in model.get("content", {}).get("cells", []):
        kept: list[dict[str, Any]] = []
        for output in cell.get("outputs", []):
            is_ours = "misclosure" in output.get("metadata", {})
            kept += without_widget(output) if is_ours else [output]
        if kept:
            cell["outputs"] = kept

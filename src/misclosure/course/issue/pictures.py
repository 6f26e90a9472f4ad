"""An issued sheet travels alone, so its pictures are put inside its text."""

import base64
import mimetypes
import re
from functools import partial
from pathlib import Path
from urllib.parse import unquote

from nbformat import NotebookNode

from misclosure.practice.master import Master

_PICTURE = re.compile(
    r"""(!\[[^\]]*\]\(\s*|<img\b[^>]*?\bsrc\s*=\s*["']?)(?!["']|https?:|data:)"""
    r"""(<[^>]+>|(?<=")[^"]+|(?<=')[^']+|[^\s)>]+)""",
    re.I,
)
_CODE = re.compile(r"(```.*?```|`[^`\n]*`)", re.S)


def embed_pictures(master: Master, folder: Path) -> list[str]:
    """Put in those that the notebook has attached or that lie in `folder`. Returns the faults."""
    faults = []

    def embedded(found: re.Match[str], cell: NotebookNode, number: int) -> str:
        address = unquote(found[2].strip("<>"))
        if data := _attached(cell, address) or _from_file(folder / address):
            return found[1] + data
        faults.append(f"Cell {number} shows the picture {address}, which is not in {folder}.")
        return found[0]

    for number, part in enumerate(master.parts, 1):
        if part.cell.cell_type == "markdown":
            pieces = _CODE.split(part.cell.source)
            embed = partial(embedded, cell=part.cell, number=number)
            pieces[::2] = [_PICTURE.sub(embed, prose) for prose in pieces[::2]]
            part.cell.source = "".join(pieces)
            part.cell.pop("attachments", None)
    return faults


def _attached(cell: NotebookNode, address: str) -> str:
    bundle = cell.get("attachments", {}).get(address.removeprefix("attachment:"), {})
    return next(
        (f"data:{kind};base64,{''.join(data.split())}" for kind, data in bundle.items()), ""
    )


def _from_file(path: Path) -> str:
    kind = mimetypes.guess_type(path.name)[0] or ""
    if not kind.startswith("image/") or not path.is_file():
        return ""
    return f"data:{kind};base64,{base64.b64encode(path.read_bytes()).decode()}"

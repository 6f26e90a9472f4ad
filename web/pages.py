"""Copy the book for Sphinx, changing what reads differently on a page with no kernel."""

import html
import re
from pathlib import Path
from urllib.parse import unquote

import nbformat
from live import mark_widgets
from sheets import sheet_to_read

from misclosure.media import for_media
from misclosure.workbook import refresh_workbook

LINK = re.compile(r"\[(?P<text>[^\[\]]+)\]\((?P<path>[\w./%-]*)(?:#(?P<heading>[^)\s]+))?\)")


def stage(book: Path, source: Path) -> None:
    refresh_workbook(source, book)
    for path in source.rglob("*.md"):
        text = _mend_links(path.read_text(encoding="utf-8"), path.parent, source, book)
        if path.is_relative_to(source / "examples"):
            text = f"---\norphan: true\n---\n{text}"  # linked to, but not in the contents
        path.write_text(text, encoding="utf-8")
    for path in [*source.glob("chapters/*.ipynb"), *source.glob("exercises/*.ipynb")]:
        notebook = nbformat.read(path, as_version=4)
        if path.parent.name == "exercises":
            notebook.cells = sheet_to_read(notebook.cells, book / "solutions" / path.name)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                # The PDF is printed from these pages, so they carry its text too, hidden.
                text = for_media(cell.source, "web", "paper")
                cell.source = _mend_links(text, path.parent, source, book)
            elif cell.cell_type == "code":
                for output in cell.outputs:
                    _give_alt_text(output)
                    _choose_words(output)
        if path.parent.name == "chapters":
            mark_widgets(notebook, path.stem)
        notebook.metadata.language_info = {"name": "python", "pygments_lexer": "ipython3"}
        nbformat.write(notebook, path)


def _give_alt_text(output: nbformat.NotebookNode) -> None:
    """MyST-NB ignores the alt text stored with a picture, so the picture goes as HTML."""
    if picture := output.get("data", {}).pop("image/png", None):
        alt = html.escape(output.metadata.get("image/png", {}).get("alt", ""))
        output.data["text/html"] = f'<img alt="{alt}" src="data:image/png;base64,{picture}">'


def _choose_words(output: nbformat.NotebookNode) -> None:
    if text := output.get("data", {}).get("text/html"):
        output.data["text/html"] = for_media(text, "web", "paper")


def _heading(fragment: str, target: Path) -> str:
    """The heading that a fragment names, with hyphens for its spaces.

    JupyterLab cannot follow a link to a heading with a sign outside ASCII. Such a link names
    the cell that starts with the heading, as `cell-id=…`, and a page has no anchors for cells.
    """
    if fragment.startswith("cell-id=") and target.suffix == ".ipynb" and target.is_file():
        for cell in nbformat.read(target, as_version=4).cells:
            if fragment == f"cell-id={cell.get('id')}":
                return str(cell.source).partition("\n")[0].strip("# ").replace(" ", "-")
    return unquote(fragment)


def _mend_links(text: str, folder: Path, source: Path, book: Path) -> str:
    def mend(link: re.Match[str]) -> str:
        target = folder / unquote(link["path"])
        if link["heading"] and (not link["path"] or target.suffix in (".md", ".ipynb")):
            # JupyterLab keeps a heading's capitals and punctuation in its anchor; MyST does not.
            anchor = re.sub(r"[^\w-]", "", _heading(link["heading"], target).lower())
            link_text = f"[{link['text']}]({link['path']}#{anchor})"
        else:
            link_text = link[0]
        if not link["path"] or target.is_file():
            return link_text
        if (target / "README.md").is_file():
            return f"[{link['text']}]({link['path'].rstrip('/')}/README.md)"
        # A folder or a source file has no page, so its name stays as plain text.
        in_repository = book / folder.relative_to(source) / unquote(link["path"])
        return link["text"] if in_repository.exists() else link_text

    return LINK.sub(mend, text)

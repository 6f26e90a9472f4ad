"""Pictures of every widget over a grid of its controls, drawn once and kept between builds."""

import ast
import hashlib
import json
import logging
import os
import shutil
import sys
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple

import nbformat
from frames_grid import Control, choose_stops, settings
from IPython.core.inputtransformer2 import TransformerManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError

import misclosure

HERE = Path(__file__).resolve().parent
_NOT_IN_WIDGETS = ("commands", "course", "practice")
_LIBRARIES = ("matplotlib", "numpy", "scipy", "sympy")


class Widget(NamedTuple):
    """A widget, drawn for each of its settings.

    `frames` has the picture's file in `folder`, the caption and the words of each setting.
    """

    folder: Path
    controls: list[Control]
    stops: list[list[int]]
    frames: list[list[str]]


def is_widget(cell: nbformat.NotebookNode) -> bool:
    return cell.cell_type == "code" and "explore(" in cell.source


def draw_frames(book: Path, cache: Path, budget: int) -> dict[str, Widget]:
    """Every widget, by a name such as "04_parametric_method/1". Only what is new is drawn."""
    shared = _shared_fingerprint(book)
    folders = {
        path: list(_folders(path, cache, shared))
        for path in sorted(book.glob("chapters/[0-9]*.ipynb"))
    }
    for stale in set(cache.glob("*/*")) - {each for own in folders.values() for each in own}:
        shutil.rmtree(stale)
    due = [path for path, own in folders.items() if not all(_read(each, budget) for each in own)]
    with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        try:
            for path in pool.map(lambda path: _draw(path, folders[path], budget), due):
                print(f"  drew the widgets of {path.stem}", flush=True)
        finally:
            pool.shutdown(cancel_futures=True)
    return {
        f"{path.stem}/{number}": widget
        for path, own in folders.items()
        for number, folder in enumerate(own, 1)
        if (widget := _read(folder, budget))
    }


def _read(folder: Path, budget: int) -> Widget | None:
    """None unless every frame of the grid is there."""
    if not (folder / "drawn.json").exists():
        return None
    drawn = json.loads((folder / "drawn.json").read_bytes())
    controls = [Control(*fields) for fields in drawn["controls"]]
    stops = choose_stops(controls, budget)
    frames = [drawn["frames"].get(setting) for setting in settings(stops)]
    return Widget(folder, controls, stops, frames) if all(frames) else None


def _draw(chapter: Path, folders: list[Path], budget: int) -> Path:
    notebook = nbformat.read(chapter, as_version=4)
    # This leaves the chapter's names alone, which its widgets still use.
    code = (
        f"__import__('sys').path.append({str(HERE)!r})\n"
        f"__import__('frames_in_kernel').draw_missing({list(map(str, folders))!r}, {budget})"
    )
    notebook.cells.append(nbformat.v4.new_code_cell(code))
    client = NotebookClient(
        notebook,
        kernel_name="python3",
        timeout=None,
        log=logging.Logger(__name__, logging.WARNING),
        resources={"metadata": {"path": chapter.parent}},
        extra_arguments=["--IPKernelApp.log_level=ERROR"],
    )
    try:
        client.execute(env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    except CellExecutionError as error:
        sys.exit(f"The widgets of {chapter.name} could not be drawn.\n{error}")
    return chapter


def _folders(chapter: Path, cache: Path, shared: bytes) -> Iterator[Path]:
    """A widget's folder is named after all the code that runs before it."""
    so_far = hashlib.sha256(shared)
    for cell in nbformat.read(chapter, as_version=4).cells:
        if cell.cell_type == "code":
            so_far.update(_meaning(TransformerManager().transform_cell(cell.source)))
        if is_widget(cell):
            yield cache / chapter.stem / so_far.hexdigest()[:16]


def _shared_fingerprint(book: Path) -> bytes:
    """Of what any widget may depend on: the helper, the examples and the libraries."""
    package = Path(misclosure.__file__).parent
    files = [*package.rglob("*.py"), *package.rglob("*.toml"), *book.glob("examples/*.*")]
    fingerprint = hashlib.sha256(repr([version(name) for name in _LIBRARIES]).encode())
    for path in [*sorted(files), HERE / "frames_in_kernel.py"]:
        is_unused = any(path.is_relative_to(package / name) for name in _NOT_IN_WIDGETS)
        if not is_unused and path.suffix != ".md":
            content = path.read_bytes()
            fingerprint.update(_meaning(content.decode()) if path.suffix == ".py" else content)
    return fingerprint.digest()


def _meaning(code: str) -> bytes:
    """The code without its layout, comments and docstrings, which change no picture."""
    tree = ast.parse(code)
    for node in ast.walk(tree):
        if isinstance(node, (ast.Module, ast.ClassDef, ast.FunctionDef)) and ast.get_docstring(
            node
        ):
            del node.body[0]
    return ast.dump(tree).encode()

"""`misclosure open`: copy the book to the reader's folder and start JupyterLab on it."""

import argparse
import os
import signal
import subprocess
import sys
import sysconfig
from itertools import count
from pathlib import Path
from urllib.parse import quote

from misclosure.book import workbook_around
from misclosure.storage import write_whole
from misclosure.workbook import refresh_workbook

_FIRST_CHAPTER = "chapters/00_start_here.ipynb"
_OWN_FLAGS = ("--no-launch", "--help", "-h")
_LARGEST_MESSAGE = 2**27  # bytes; above the largest file that the readers take


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, metavar="DIR", help="your copy (default: workbook)"
    )
    parser.add_argument("--no-launch", action="store_true", help="only copy the book")
    parser.epilog = "Other flags, such as --port 8899 or --no-browser, go to JupyterLab."


def separate_jupyter_flags(words: list[str]) -> tuple[list[str], list[str]]:
    """Split a command line into our words and JupyterLab's, so that no value is taken for DIR."""
    ours: list[str] = []
    jupyters: list[str] = []
    for previous, word in zip(["", *words], words, strict=False):
        is_jupyters = word not in _OWN_FLAGS if word.startswith("-") else _takes_value(previous)
        (jupyters if is_jupyters else ours).append(word)
    return ours, jupyters


def _takes_value(word: str) -> bool:
    if not word.startswith("-") or "=" in word or word in _OWN_FLAGS:
        return False
    from jupyterlab.labapp import LabApp  # slow, and seldom needed

    return word.lstrip("-") not in LabApp.flags


def run(arguments: argparse.Namespace) -> int:
    default = workbook_around(Path()) or Path("workbook")
    folder = (arguments.folder or default).expanduser().absolute()
    done = refresh_workbook(folder)
    print(f"Your copy of the book is in {folder}")
    if done.added or done.updated:
        print(f"Files added: {len(done.added)}; updated: {len(done.updated)}.")
    first = _FIRST_CHAPTER
    if done.beside:
        print("You have changed files of which the book has a new version. Your changes are kept.")
        print("The new versions are beside them:")
        print("\n".join(f"  {name}" for name in done.beside))
        first = _write_news(folder, done.beside)
    return 0 if arguments.no_launch else _launch(folder, arguments.jupyter_flags, first)


def _write_news(folder: Path, names: list[str]) -> str:
    """JupyterLab's log soon hides what was printed, so the browser opens on this page."""
    from nbformat.v4 import new_markdown_cell, new_notebook

    from misclosure.practice.master import KERNEL
    from misclosure.practice.notebooks import notebook_text

    links = "".join(f"- [{name}]({quote(name)})\n" for name in names)
    text = (
        "# New versions\n\nYou have changed files of which the book has a new version. Your files "
        f"are as you left them. The new versions are beside them:\n\n{links}\nYou may delete "
        f"this page, or [go on to the book]({_FIRST_CHAPTER})."
    )
    pages = (f"new_versions{number or ''}.ipynb" for number in count())
    name = next(name for name in pages if not (folder / name).exists())
    notebook = new_notebook(cells=[new_markdown_cell(text)], metadata={"kernelspec": KERNEL})
    write_whole(folder / name, notebook_text(notebook).encode())
    return name


def _with_whole_path(word: str) -> str:
    """A file that a flag names, such as --config's, must be found from another folder too."""
    flag, sign, value = word.rpartition("=")
    return f"{flag}{sign}{os.path.abspath(value)}" if os.path.isfile(value) else word


def _launch(folder: Path, flags: list[str], first: str) -> int:
    flags = [_with_whole_path(flag) for flag in flags]
    settings: dict[str, object] = {
        "--ServerApp.root_dir": folder,
        "--LabApp.default_url": f"/lab/tree/{first}",
        # An upload to a widget is one message, and by default one of over 10 MiB is dropped.
        # Written as key=value, the size would reach the server as text.
        "--ServerApp.tornado_settings": {"websocket_max_message_size": _LARGEST_MESSAGE},
        "--FileContentsManager.pre_save_hook": "misclosure.display.stills.keep_stills",
    }
    if os.name != "nt":
        # Left to itself, JupyterLab may start a login shell, which forgets the PATH set below.
        shell = os.environ.get("SHELL") or "sh"
        settings["--ServerApp.terminado_settings"] = {"shell_command": [shell]}
    given = {flag.partition("=")[0] for flag in flags}
    command = [sys.executable, "-m", "jupyterlab", *flags]
    command += [f"{name}={value}" for name, value in settings.items() if name not in given]
    # In a container root is often the only user, and JupyterLab would refuse to start.
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--allow-root")
    # So that `misclosure` is found from a notebook or a terminal inside JupyterLab.
    search = [sysconfig.get_path("scripts"), os.environ.get("PATH", os.defpath)]
    os.environ["PATH"] = os.pathsep.join(search)
    os.chdir(folder)  # where a terminal from the Launcher opens
    print("Starting JupyterLab. To stop it, press Ctrl+C twice in this window.", flush=True)
    if os.name != "nt":
        os.execv(sys.executable, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # JupyterLab answers Ctrl+C itself
    return subprocess.call(command)

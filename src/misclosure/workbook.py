"""The reader's own copy of the book, refreshed without touching what they changed."""

import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

from misclosure.book import WORKBOOK_RECORD, book_folder
from misclosure.errors import MisclosureError
from misclosure.storage import file_errors_explained, locked, write_whole

# The manual comes too, because chapters link to it.
_FOLDERS = ("chapters", "exercises", "solutions", "examples", "docs")


@dataclass
class Refresh:
    """What `refresh_workbook` did, as paths inside the workbook."""

    added: list[str] = field(default_factory=list)
    updated: list[str] = field(default_factory=list)
    #: Files that the reader changed and of which the book now has another version.
    kept: list[str] = field(default_factory=list)
    #: The book's versions of those files, which were put beside them just now.
    beside: list[str] = field(default_factory=list)


def refresh_workbook(folder: Path, book: Path | None = None) -> Refresh:
    """Copy the book to `folder`: add missing files, update unchanged ones and delete nothing."""
    book = (book or book_folder()).resolve()
    place = folder.resolve()
    if place == book or any(place.is_relative_to(book / name) for name in _FOLDERS):
        raise MisclosureError(f"{folder} holds the book itself. Name another folder for your copy.")
    if folder.exists() and not folder.is_dir():
        raise MisclosureError(f"{folder} is a file. Name a folder for your copy of the book.")
    with file_errors_explained(), locked(folder, print):
        return _refresh(folder, book)


def _refresh(folder: Path, book: Path) -> Refresh:
    record = _read_record(folder)
    done = Refresh()
    for name in _book_files(book):
        content = (book / name).read_bytes()
        latest = {"bytes": _digest(content), "text": _text_digest(name, content)}
        issued = record.get(name, {})
        copy = folder / name
        if not copy.exists():
            write_whole(copy, content)
            done.added.append(name)
        elif issued != latest:
            readers_text = _text_digest(name, copy.read_bytes())
            if readers_text == issued.get("text"):
                write_whole(copy, content)
                done.updated.append(name)
            elif readers_text != latest["text"]:
                done.kept.append(name)
                _offer_beside(folder, name, content, record, done)
                continue
        record[name] = latest
    write_whole(
        folder / WORKBOOK_RECORD, json.dumps({"format": 1, "files": record}, indent=1).encode()
    )
    return done


def _offer_beside(
    folder: Path, name: str, content: bytes, record: dict[str, dict[str, str]], done: Refresh
) -> None:
    """Each version is offered once, so the reader may delete it. No file is replaced."""
    own, version = record.setdefault(name, {}), _text_digest(name, content)
    if own.get("offered") == version:
        return
    path = Path(name)
    for number in count(1):
        label = "new" if number == 1 else f"new{number}"
        beside = path.with_stem(f"{path.stem}.{label}")
        if not (folder / beside).exists():
            write_whole(folder / beside, content)
            done.beside.append(beside.as_posix())
            own["offered"] = version
            return


def _book_files(book: Path) -> Iterator[str]:
    for name in _FOLDERS:
        for path in sorted((book / name).rglob("*")):
            inside = path.relative_to(book)
            if path.is_file() and not any(part.startswith((".", "__")) for part in inside.parts):
                yield inside.as_posix()


def _read_record(folder: Path) -> dict[str, dict[str, str]]:
    """The digests of each file as it was issued. Without them, a file that differs is kept."""
    try:
        files = json.loads((folder / WORKBOOK_RECORD).read_bytes())["files"]
        return {name: dict(digests) for name, digests in files.items()}
    except (FileNotFoundError, ValueError, KeyError, TypeError, AttributeError):
        return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _text_digest(name: str, content: bytes) -> str:
    """A digest of what a person typed: merely running a notebook and saving it changes nothing."""
    if not name.endswith(".ipynb"):
        return _digest(content)
    try:
        cells = [(c["cell_type"], "".join(c["source"])) for c in json.loads(content)["cells"]]
    except (ValueError, KeyError, TypeError):
        return _digest(content)
    # Running the last cell makes JupyterLab add an empty one.
    return _digest(json.dumps([cell for cell in cells if cell[1]]).encode())

"""Returned files: found in folders and zips."""

import io
import zipfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from misclosure.course.returns.zip_names import named_members
from misclosure.errors import MisclosureError

_MOST_BYTES = 100_000_000
_MOST_NESTED_ZIPS = 4
_CLUTTER = {"__MACOSX", "__pycache__", "Thumbs.db", "desktop.ini"}


@dataclass(frozen=True)
class ReturnedFile:
    """A file that came back from the class.

    `name` is the path by which it arrived. `problem` says why it has no content. `download`
    numbers the zip or folder that it came in, and grows with time. It `is_alone` if it was named
    by itself, and `is_new` if it was not in the course before this run.
    """

    name: str
    content: bytes
    problem: str = ""
    download: int = 0
    is_alone: bool = False
    is_new: bool = True


def collect(paths: Sequence[Path], course_folder: Path) -> Iterator[ReturnedFile]:
    """Every file in the folders and zips, nested ones too."""
    for path in paths:
        if not path.exists():
            raise MisclosureError(f"There is no folder or file {path}.")
    for download, path in enumerate(paths):
        is_alone = path.is_file() and path.suffix.lower() != ".zip"
        files = _in_folder(path, course_folder.resolve()) if path.is_dir() else _given_file(path)
        for file in files:
            yield replace(file, download=download, is_alone=is_alone)


def _in_folder(folder: Path, course: Path) -> Iterator[ReturnedFile]:
    holds_course = course.is_relative_to(folder.resolve())
    for file in sorted(folder.rglob("*")):
        name = file.relative_to(folder).as_posix()
        # The course's own blank sheets were returned by nobody.
        own = holds_course and file.resolve().is_relative_to(course)
        if file.is_file() and not own and not _is_clutter(name):
            yield from _read(file, name)


def _given_file(path: Path) -> Iterator[ReturnedFile]:
    if path.suffix.lower() != ".zip":
        yield from _read(path, path.name)
        return
    try:
        with zipfile.ZipFile(path) as archive:
            yield from _members(archive, "", 1)
    except zipfile.BadZipFile:
        raise MisclosureError(f"{path} is not a whole zip file. Download it again.") from None


def _read(path: Path, name: str) -> Iterator[ReturnedFile]:
    try:
        with path.open("rb") as stream:
            content = stream.read(_MOST_BYTES + 1)
    except OSError as error:
        yield ReturnedFile(name, b"", f"it cannot be opened ({error.strerror})")
    else:
        yield from _unpacked(name, content, 0)


def _unpacked(name: str, content: bytes, depth: int) -> Iterator[ReturnedFile]:
    if len(content) > _MOST_BYTES:
        yield ReturnedFile(name, b"", f"it is over {_MOST_BYTES // 10**6} MB")
    elif name.lower().endswith(".zip") and depth < _MOST_NESTED_ZIPS:
        try:
            archive = zipfile.ZipFile(io.BytesIO(content))
        except Exception:  # zipfile reports damage with errors of many kinds
            yield ReturnedFile(name, b"", "the zip is damaged")
        else:
            yield from _members(archive, f"{name}/", depth + 1)
    else:
        yield ReturnedFile(name, content)


def _members(archive: zipfile.ZipFile, prefix: str, depth: int) -> Iterator[ReturnedFile]:
    """Nothing is extracted, so a member's name never becomes a path on this computer."""
    for own_name, member in named_members(archive):
        name = prefix + own_name
        if name.endswith("/") or _is_clutter(name):
            continue
        try:
            with archive.open(member) as stream:
                content = stream.read(_MOST_BYTES + 1)
        except Exception:  # as above
            yield ReturnedFile(name, b"", "the zip is damaged or has a password")
        else:
            yield from _unpacked(name, content, depth)


def _is_clutter(name: str) -> bool:
    """Hidden files include Jupyter's checkpoints, which are older copies of the sheet."""
    parts = PurePosixPath(name).parts
    return any(part in _CLUTTER or (part.startswith(".") and part != "..") for part in parts)

"""A file's name and bytes, from a path or from an upload."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from misclosure.errors import MisclosureError

MOST_BYTES = 100_000_000

# A path, or one item of a FileUpload widget's value: {"name": ..., "content": ...}.
FileLike: TypeAlias = str | os.PathLike[str] | Mapping[str, Any]


class Source(NamedTuple):
    name: str
    content: bytes


def load(file: FileLike | Source) -> Source:
    """Read a file whole, or say why not."""
    if isinstance(file, Source):
        return file
    if isinstance(file, Mapping):
        source = Source(str(file["name"]), bytes(file["content"]))
    else:
        path = Path(file).expanduser()
        if path.is_dir():
            raise MisclosureError(f"{file} is a folder. Name a file in it.")
        try:
            with path.open("rb") as stream:
                source = Source(path.name, stream.read(MOST_BYTES + 1))
        except FileNotFoundError:
            raise MisclosureError(f"There is no file {file}.") from None
        except OSError as error:
            raise MisclosureError(f"{file} cannot be read: {error.strerror}.") from None
    if len(source.content) > MOST_BYTES:
        raise MisclosureError(f"{source.name} is over the limit of {MOST_BYTES // 10**6} MB.")
    if not source.content:
        raise MisclosureError(f"{source.name} is empty.")
    return source


def load_all(files: FileLike | Sequence[FileLike]) -> list[Source]:
    several = [files] if isinstance(files, str | os.PathLike | Mapping) else files
    if not (sources := [load(file) for file in several]):
        raise MisclosureError("No file was given.")
    for k, source in enumerate(sources):
        if any(source.content == earlier.content for earlier in sources[:k]):
            raise MisclosureError(f"{source.name} is given twice, or is a copy of another file.")
    return sources

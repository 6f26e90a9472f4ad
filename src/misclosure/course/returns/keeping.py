"""A copy of each returned file in the course, so that no run loses one."""

from collections.abc import Callable, Iterable
from pathlib import PurePosixPath

from misclosure.course.returns.collecting import ReturnedFile
from misclosure.course.store.folder import digest, read_json, write_json
from misclosure.course.store.record import Record
from misclosure.storage import write_whole


def keep(
    record: Record, files: Iterable[ReturnedFile], say: Callable[[str], None]
) -> list[tuple[str, ReturnedFile]]:
    """Add to the sheet's returned files. Gives them all, oldest first, with their kept names."""
    folder = record.folder / "returned"
    index = folder / "index.json"
    entries = read_json(index, "files")["files"] if index.exists() else {}
    _number_downloads(entries)
    # Deleting its copy is how an instructor withdraws a file. The index remembers it.
    withdrawn = {
        kept: own["name"] for kept, own in entries.items() if not (folder / kept).is_file()
    }
    first_new = 1 + max((entry["download"] for entry in entries.values()), default=0)
    new = set()
    for file in files:
        kept = _kept_name(file.name, file.content)
        if not file.is_alone and any(_is_same(file, *each) for each in withdrawn.items()):
            say(f"{file.name} stays withdrawn. To bring it back, give that file by itself.")
        elif kept not in entries or kept in withdrawn:
            write_whole(folder / kept, file.content)
            entries.pop(kept, None)
            withdrawn.pop(kept, None)
            download = first_new + file.download
            entries[kept] = {"name": file.name, "problem": file.problem, "download": download}
            new.add(kept)
    if entries:
        write_json(index, {"files": entries})
    return [
        (kept, ReturnedFile(content=(folder / kept).read_bytes(), is_new=kept in new, **entry))
        for kept, entry in entries.items()
        if kept not in withdrawn
    ]


def _number_downloads(entries: dict[str, dict]) -> None:
    """Formats 1 and 2 kept no numbers. Within one download, the names are in order."""
    download, last_name = 0, ""
    for entry in entries.values():
        if entry["name"] <= last_name:
            download += 1
        last_name = entry["name"]
        entry.setdefault("download", download)


def _kept_name(name: str, content: bytes) -> str:
    suffix = PurePosixPath(name).suffix[:8]
    return digest(name + digest(content), 10) + (suffix if suffix[1:].isalnum() else "")


def _is_same(file: ReturnedFile, kept: str, name: str) -> bool:
    """The same content under the same name, though one may lie deeper in folders."""
    one, other = f"/{file.name}", f"/{name}"
    return (one.endswith(other) or other.endswith(one)) and _kept_name(name, file.content) == kept

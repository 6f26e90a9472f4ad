"""A course's folder: its key, and the writing of files without the loss of anyone's edits."""

import hashlib
import json
import secrets
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import Any

from misclosure.errors import MisclosureError
from misclosure.practice.packing import FORMAT
from misclosure.storage import write_whole

_SETTINGS = "course.json"


def digest(content: str | bytes, length: int = 16) -> str:
    """The first `length` hexadecimal digits of the content's SHA-256 hash."""
    data = content.encode(errors="replace") if isinstance(content, str) else content
    return hashlib.sha256(data).hexdigest()[:length]


def read_json(path: Path, *fields: str) -> dict[str, Any]:
    """One of the course's own files, which must hold `fields`."""
    try:
        stored = json.loads(path.read_text(encoding="utf-8-sig"))
        later = stored["format"] > FORMAT
        whole = all(field in stored for field in fields)
    except (ValueError, KeyError, TypeError):
        later = whole = False
    if later:
        raise MisclosureError(f"{path} comes from a later release. Update misclosure.")
    if not whole:
        raise MisclosureError(f"{path} is damaged. Restore it from a backup.")
    return stored


def write_json(path: Path, contents: Mapping[str, Any]) -> None:
    """Write a JSON file whole, marked with the current format."""
    write_whole(path, json.dumps({"format": FORMAT, **contents}, indent=1).encode() + b"\n")


def require_course(folder: Path) -> None:
    """Refuse a folder that `assign` did not write."""
    if not (folder / _SETTINGS).is_file():
        raise MisclosureError(
            f"{folder} is not a course folder. Give the one that `misclosure assign` wrote, "
            "with --course."
        )


def unused_name(path: Path, word: str) -> Path:
    """A free name beside a file, such as gradebook.edited-1.csv."""
    names = (path.with_stem(f"{path.stem}.{word}-{number}") for number in count(1))
    return next(name for name in names if not name.exists())


class Course:
    """A course folder: its key, a fingerprint of each generated file, and the choices made.

    `columns` has, by sheet, the platform's column that was named for it, and any maximum that
    was given. `counts` says, by sheet or under "" for all, whether the "best" or the "last" file
    counts.
    """

    def __init__(self, folder: Path, key: str, generated: dict[str, str]) -> None:
        self.folder, self.key, self._generated = folder, key, generated
        self.columns: dict[str, dict[str, Any]] = {}
        self.counts: dict[str, str] = {}
        self.set_aside: list[Path] = []

    @classmethod
    def read(cls, folder: Path) -> "Course":
        """Read an existing course folder."""
        require_course(folder)
        stored = read_json(folder / _SETTINGS, "key", "generated")
        course = cls(folder, stored["key"], stored["generated"])
        course.columns, course.counts = stored.get("columns", {}), stored.get("counts", {})
        return course

    @classmethod
    def read_or_start(cls, folder: Path, key: str | None) -> "Course":
        """Read the course in `folder`, or start one with `key` or a random key."""
        if not (folder / _SETTINGS).exists():
            return cls(folder, key or secrets.token_hex(12), {})
        course = cls.read(folder)
        if key and key != course.key:
            raise MisclosureError(
                f"{folder} was started with another course key. Leave --key out, or start a new "
                "folder with --course."
            )
        return course

    @property
    def label(self) -> str:
        """What a sheet says about its course, which is not the key itself."""
        return digest(f"course\n{self.key}", 12)

    def last_file_counts(self, sheet: str) -> bool:
        """Whether a student's last file counts on this sheet, and not their best."""
        return self.counts.get(sheet, self.counts.get("")) == "last"

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Save the course's settings before and after a block that writes files."""
        self._save()
        try:
            yield
        finally:
            self._save()

    def write(self, path: Path, content: bytes) -> None:
        """Write a generated file. If someone has changed it, their version is kept beside it."""
        name = path.relative_to(self.folder).as_posix()
        present = path.read_bytes() if path.exists() else None
        if present != content:
            if present is not None and digest(present) != self._generated.get(name):
                self.set_aside.append(path.rename(unused_name(path, "edited")))
            write_whole(path, content)
        self._generated[name] = digest(content)

    def _save(self) -> None:
        write_json(
            self.folder / _SETTINGS,
            {
                "key": self.key,
                "columns": self.columns,
                "counts": self.counts,
                "generated": self._generated,
            },
        )

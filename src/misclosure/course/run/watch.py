"""A watch on the course folder while students' code runs, which undoes whatever changes in it."""

from collections.abc import Collection
from pathlib import Path

from misclosure.course.store.folder import unused_name
from misclosure.storage import LOCK, write_whole


class Watch:
    """The state of a course folder. Changes to the files called `exempt` are let through."""

    def __init__(self, folder: Path, exempt: Collection[str] = ()) -> None:
        self._folder, self._exempt = folder, {LOCK, *exempt}
        self._signs = self._present()
        self._contents = {path: path.read_bytes() for path in self._signs}

    def accept(self, path: Path) -> None:
        """Take a file that grading itself has just written as a part of the state."""
        self._signs[path], self._contents[path] = _sign(path), path.read_bytes()

    def restore(self) -> list[str]:
        """Put every file back, and name those that had changed. No changed version is lost."""
        present, changed = self._present(), []
        for path in sorted(present.keys() | self._signs.keys()):
            if present.get(path) == self._signs.get(path):
                continue
            is_plain_file = path in present and not path.is_symlink()
            if is_plain_file and path.read_bytes() == self._contents.get(path):
                self.accept(path)
                continue
            name = path.relative_to(self._folder)
            changed.append(name.as_posix())
            if path.is_symlink():
                path.unlink()
            elif path.exists():
                # Outside its own folder and under another name, nothing takes it for a record.
                aside = unused_name(self._folder / "changed" / "_".join(name.parts), "changed")
                aside.parent.mkdir(exist_ok=True)
                path.rename(aside)
                if aside.is_file():
                    self.accept(aside)
            if path in self._contents:
                write_whole(path, self._contents[path])
                self.accept(path)
        return changed

    def _present(self) -> dict[Path, tuple[int, ...]]:
        paths = (path for path in self._folder.rglob("*") if path.is_file())
        return {path: _sign(path) for path in paths if not self._is_exempt(path.name)}

    def _is_exempt(self, name: str) -> bool:
        # A spreadsheet program keeps a file of its own beside one that is open.
        return name in self._exempt or name.startswith(("~$", ".~lock.", ".DS_Store"))


def _sign(path: Path) -> tuple[int, ...]:
    """A program can set a file's time of modification back, but not its time of change."""
    status = path.lstat()
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino

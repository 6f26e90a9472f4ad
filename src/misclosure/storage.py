"""Writing files so that nobody finds half of one, and no two commands write at once."""

import errno
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from misclosure.errors import MisclosureError

LOCK = ".lock"

_FULL = "The disk is full. Make room on it, and run the command again."
_READ_ONLY = "The folder is read-only. Give yourself the right to write in it, or work on a copy."


def write_whole(path: Path, content: bytes) -> None:
    """Write so that an interruption leaves the old file or the new one, never a part."""
    path.parent.mkdir(parents=True, exist_ok=True)
    unfinished = path.with_name(f".{path.name}.unfinished")
    try:
        unfinished.write_bytes(content)
        unfinished.replace(path)
    except OSError as error:
        with suppress(OSError):
            unfinished.unlink()
        raise OSError(error.errno, error.strerror, str(path)) from error


@contextmanager
def locked(folder: Path, say: Callable[[str], None]) -> Iterator[None]:
    """Wait until no other command works in the folder, and keep the others out meanwhile.

    The lock is the system's, so it ends with the process. Its empty file means nothing by itself.
    """
    from filelock import FileLock, Timeout

    folder.mkdir(parents=True, exist_ok=True)
    (folder / LOCK).touch()  # this fails with the cause, where the library would only wait
    lock = FileLock(folder / LOCK)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        say(f"Another misclosure command is working in {folder}. Waiting for it to end…")
        lock.acquire()
    try:
        yield
    finally:
        lock.release()


@contextmanager
def file_errors_explained() -> Iterator[None]:
    """Turn the system's error into one that names the file, the cause and what to do."""
    try:
        yield
    except OSError as error:
        file = error.filename2 or error.filename or "A file"
        raise MisclosureError(f"{file}: {error.strerror or error}. {_advice(error)}") from error


def _advice(error: OSError) -> str:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return _FULL
    # Windows gives the same error for a file that another program has open.
    is_denied = error.errno in (errno.EACCES, errno.EPERM) and sys.platform != "win32"
    if error.errno == errno.ENOTDIR:
        return "A part of this path is a file. Name another folder."
    if error.errno == errno.EROFS or is_denied:
        return _READ_ONLY
    return (
        "If it is open in another program, close it and run the command again. Otherwise see "
        "whether its folder is read-only."
    )

"""Which of a student's files were there when the instructor typed a mark for them."""

from collections.abc import Collection, Iterable, Mapping

from misclosure.course.store.folder import digest, read_json, write_json
from misclosure.course.store.record import Record


class Sightings:
    """For each typed mark that names no answer: the student's files when we first saw the mark."""

    def __init__(self, record: Record) -> None:
        self._path = record.folder / "typed_marks.json"
        self._seen: dict[str, list[str]] = {}
        if self._path.exists():
            self._seen = read_json(self._path, "seen")["seen"]

    def notice(
        self, typed: Iterable[tuple[str, str]], files: Mapping[str, Collection[str]]
    ) -> None:
        """Take each student and text as typed just now, with these `files`, unless it is known."""
        seen = {}
        for student, text in typed:
            key = _key(student, text)
            seen[key] = self._seen.get(key, sorted(files.get(student, ())))
        if seen != self._seen:
            self._seen = seen
            write_json(self._path, {"seen": seen})

    def is_overtaken(self, student: str, text: str, files: Collection[str]) -> bool:
        """Whether one of the student's `files` has arrived since this was typed."""
        return not set(files) <= set(self._seen.get(_key(student, text), files))


def _key(student: str, text: str) -> str:
    return digest(f"{student}\n{text}")

"""Which students does a file's path name, by any of their identifiers or by their name?"""

import re
from collections import defaultdict
from collections.abc import Iterable

from misclosure.course.returns.collecting import ReturnedFile
from misclosure.course.returns.stamps import find_stamp
from misclosure.course.store.names import name_words
from misclosure.course.store.record import Record

# A shorter ID would be found in names such as "sheet (1).ipynb".
_SHORTEST_ID_IN_A_NAME = 3
_MOST_WORDS = 8
_RECEIPT = re.compile(r"\W*\w+: *(?P<name>.+?) \((?P<username>[^()\s]+)\)\s*$", re.M)


class Namer:
    """An index of a class's names and identifiers, in which the path of a file is looked up.

    `files` may hold Blackboard's receipts, which give the name that goes with a username.
    """

    def __init__(self, record: Record, files: Iterable[ReturnedFile] = ()) -> None:
        self._record = record
        self._by_name: dict[str, set[str]] = defaultdict(set)
        self._by_identifier: dict[str, set[str]] = defaultdict(set)
        for student, name in record.names.items():
            words = name_words(name)
            # Given name first or last, as in "Student 01" and Canvas's "01student".
            for at in range(len(words)):
                self._by_name["".join(words[at:] + words[:at])].add(student)
            for identifier in (student, *record.aliases.get(student, [])):
                self._by_identifier[_joined(identifier)].add(student)
        for file in files:
            self._read_receipt(file)

    def handed_in_by(self, path: str) -> set[str]:
        """Whom the platform names: nobody, one student, or several of the same name."""
        if not (stamp := find_stamp(path)):
            # Other platforms, and instructors, give each student a folder.
            return next(filter(None, map(self._named_by_folder, path.split("/")[:-1])), set())
        if stamp.platform == "Blackboard":
            parts = stamp.id.split("_")
            endings = (_joined("".join(parts[at:])) for at in range(len(parts)))
            return next(filter(None, map(self._identified, endings)), set())
        # Moodle and Brightspace number people in ways of their own, which a class list lacks.
        number = {"Canvas": stamp.id, "Moodle": f"participant{stamp.id}"}.get(stamp.platform, "")
        by_name = self._by_name.get(_joined(stamp.name), set())
        by_number = self._identified(number)
        return by_name & by_number or by_name or by_number

    def senders(self, path: str) -> set[str]:
        """Leaves out the name that the file was issued under, which travels with a copy."""
        for student in self._issued_to(path):
            path = path.replace(self._record.file_stem(student), "/")
        found: set[str] = set()
        for words in map(name_words, path.replace(self._record.name, "/").split("/")):
            for start in range(len(words)):
                for end in range(start + 1, min(start + _MOST_WORDS, len(words)) + 1):
                    if len(text := "".join(words[start:end])) >= _SHORTEST_ID_IN_A_NAME:
                        found |= self._by_name.get(text, set()) | self._identified(text)
        return found

    def owner(self, path: str) -> str | None:
        """The one student that a path names, if it names only one."""
        named = self.handed_in_by(path) or self.senders(path) or self._issued_to(path)
        return next(iter(named)) if len(named) == 1 else None

    def _identified(self, text: str) -> set[str]:
        return self._by_identifier.get(text, set())

    def _named_by_folder(self, folder: str) -> set[str]:
        """A folder that holds a whole class, such as "GEO 101", may have an ID in its name too."""
        named = self.senders(folder)
        whole = named & self._identified(_joined(folder))
        by_name = {
            student
            for student in named
            if set(name_words(folder)) >= (set(name_words(self._record.names[student])) or {""})
        }
        return whole or (by_name if len(named) == 1 else set())

    def _read_receipt(self, file: ReturnedFile) -> None:
        stamp = find_stamp(file.name)
        if stamp and stamp.platform == "Blackboard" and file.name[stamp.end :] == ".txt":
            found = _RECEIPT.match(file.content[:500].decode(errors="replace"))
            if found and not self._identified(username := _joined(found["username"])):
                self._by_identifier[username] |= self._by_name.get(_joined(found["name"]), set())

    def _issued_to(self, path: str) -> set[str]:
        stems = {student: self._record.file_stem(student) for student in self._record.names}
        return {
            student
            for student, stem in stems.items()
            if stem in path and re.search(rf"{re.escape(stem)}(?![A-Za-z0-9])", path)
        }


def _joined(text: str) -> str:
    return "".join(name_words(text))

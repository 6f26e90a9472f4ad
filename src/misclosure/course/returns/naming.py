"""Which students does a file's path name, by any of their identifiers or by their name?"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from misclosure.course.returns.collecting import ReturnedFile
from misclosure.course.returns.stamps import WEAK_PATTERNS, Stamp, find_stamp
from misclosure.course.store.class_list import CANVAS_ID
from misclosure.course.store.moodle import moodle_words
from misclosure.course.store.names import joined, name_words
from misclosure.course.store.record import Record

# A shorter ID would be found in names such as "sheet (1).ipynb".
_SHORTEST_ID_IN_A_NAME = 3
_MOST_WORDS = 8
_RECEIPT = re.compile(r"\W*\w+: *(?P<name>.+?) \((?P<username>[^()\s]+)\)\s*$", re.M)


class Namer:
    """An index of a class's names and identifiers, in which the path of a file is looked up.

    `files` show which platform each download is from. They may also hold Blackboard's receipts,
    which give the name that goes with a username.
    """

    def __init__(self, record: Record, files: Sequence[ReturnedFile]) -> None:
        self._record = record
        self._by_name: dict[str, set[str]] = defaultdict(set)
        self._by_identifier: dict[str, set[str]] = defaultdict(set)
        for student, name in record.names.items():
            words = name_words(name)
            # Given name first or last, as in "Student 01" and Canvas's "01student".
            for at in range(len(words)):
                self._by_name["".join(words[at:] + words[:at])].add(student)
            for identifier in (student, *record.aliases.get(student, [])):
                self._by_identifier[joined(identifier)].add(student)
        downloads: dict[int, list[str]] = defaultdict(list)
        for file in files:
            self._read_receipt(file)
            downloads[file.download].append(file.name)
        self._stamps = {s.path: s for paths in downloads.values() for s in self._true_stamps(paths)}
        self._canvas_ids = self._known_canvas_ids()

    def stamp(self, path: str) -> Stamp | None:
        """What the platform wrote into this path about one person, if it wrote anything."""
        return self._stamps.get(path)

    def is_ruled_out(self, path: str, student: str) -> bool:
        """Whether Canvas gives this file to a number, and the student is known by another."""
        stamp, numbers = self.stamp(path), self._canvas_ids.get(student)
        return bool(stamp and stamp.platform == "Canvas" and numbers and stamp.id not in numbers)

    def handed_in_by(self, path: str) -> set[str]:
        """Whom the platform names: nobody, one student, or several of the same name."""
        if not (stamp := self.stamp(path)):
            if (of_a_team := find_stamp(path)) and of_a_team.platform == "Moodle":
                return set()
            # Other platforms, and instructors, give each student a folder.
            return next(filter(None, map(self._named_by_folder, path.split("/")[:-1])), set())
        if stamp.platform == "Blackboard":
            parts = stamp.id.split("_")
            endings = (joined("".join(parts[at:])) for at in range(len(parts)))
            return next(filter(None, map(self._identified, endings)), set())
        by_name, by_number = self._named_in(stamp), self._numbered_in(stamp)
        if stamp.platform == "Brightspace":
            words = re.findall(r"[^\s,()]+", stamp.name)
            long_enough = (word for word in words if len(word) >= _SHORTEST_ID_IN_A_NAME)
            if identified := set().union(*(self._identified(joined(w)) for w in long_enough)):
                return by_name & identified or identified
        elif stamp.platform == "Canvas" and self._canvas_ids:
            numbered = {who for who, numbers in self._canvas_ids.items() if stamp.id in numbers}
            return numbered or by_name - self._canvas_ids.keys()
        elif stamp.platform == "Moodle" and joined(stamp.name) not in moodle_words("participant"):
            return by_name & by_number or by_name
        # The platform's own number can equal a student's ID by chance, so both readings stand.
        return by_name & by_number or by_name | by_number

    def senders(self, path: str) -> set[str]:
        """Leaves out the name that the file was issued under, which travels with a copy."""
        for student in self._issued_to(path):
            path = path.replace(self._record.file_stem(student), "/")
        found: set[str] = set()
        for part in path.replace(self._record.name, "/").split("/"):
            for run in _runs_of_words(part):
                found |= self._by_name.get(run, set()) | self._identified(run)
        return found

    def owner(self, path: str) -> str | None:
        """The one student that a path names, if it names only one."""
        named = self.handed_in_by(path) or self.senders(path) or self._issued_to(path)
        named = {student for student in named if not self.is_ruled_out(path, student)}
        return next(iter(named)) if len(named) == 1 else None

    def _true_stamps(self, paths: Sequence[str]) -> list[Stamp]:
        """The stamps of one download, without chance likenesses and the folders of teams."""
        found = [stamp for path in paths if (stamp := find_stamp(path))]
        true = []
        for platform in {stamp.platform for stamp in found}:
            own = [stamp for stamp in found if stamp.platform == platform]
            names_someone = not self._by_name or any(map(self._named_in, own))
            if platform in WEAK_PATTERNS:
                numbered = {stamp.id for stamp in own if self._numbered_in(stamp)}
                is_theirs = 2 * len(own) > len(paths) and (names_someone or len(numbered) > 1)
                true += [s for s in own if is_theirs or self._is_consistent(s)]
            elif platform == "Moodle":
                # A team's folder has the team's name and number.
                is_anonymous = {joined(stamp.name) for stamp in own} <= {
                    *moodle_words("participant")
                }
                true += own if names_someone or is_anonymous else []
            else:
                true += own
        return true

    def _is_consistent(self, stamp: Stamp) -> bool:
        """Whether one stamp is evidence enough. Brightspace's has a date as well as a name."""
        if stamp.platform == "Brightspace":
            return bool(self.senders(stamp.name))
        return bool(self._named_in(stamp) & self._numbered_in(stamp))

    def _named_in(self, stamp: Stamp) -> set[str]:
        """Beside the name there may be a group or a username."""
        if whole := self._by_name.get(joined(stamp.name)):
            return whole
        return set().union(*(self._by_name.get(run, set()) for run in _runs_of_words(stamp.name)))

    def _numbered_in(self, stamp: Stamp) -> set[str]:
        return self._identified(
            f"participant{stamp.id}" if stamp.platform == "Moodle" else stamp.id
        )

    def _known_canvas_ids(self) -> dict[str, set[str]]:
        """Each student's numbers on Canvas, if the class list has them."""
        record = self._record
        aliases = {student: record.aliases.get(student, []) for student in record.names}
        known = {
            student: {each.removeprefix(CANVAS_ID) for each in own if each.startswith(CANVAS_ID)}
            for student, own in aliases.items()
        }
        if not any(known.values()):
            # Format 2 does not say which alias is Canvas's. A stamp that fits one shows it.
            stamps = [stamp for stamp in self._stamps.values() if stamp.platform == "Canvas"]
            if any(map(self._is_consistent, stamps)):
                known = {s: set(filter(str.isdecimal, [s, *own])) for s, own in aliases.items()}
        return {student: numbers for student, numbers in known.items() if numbers}

    def _identified(self, text: str) -> set[str]:
        return self._by_identifier.get(text, set())

    def _named_by_folder(self, folder: str) -> set[str]:
        """A folder that holds a whole class, such as "GEO 101", may have an ID in its name too."""
        named = self.senders(folder)
        whole = named & self._identified(joined(folder))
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
            if found and not self._identified(username := joined(found["username"])):
                self._by_identifier[username] |= self._by_name.get(joined(found["name"]), set())

    def _issued_to(self, path: str) -> set[str]:
        stems = {student: self._record.file_stem(student) for student in self._record.names}
        return {
            student
            for student, stem in stems.items()
            if stem in path and re.search(rf"{re.escape(stem)}(?![A-Za-z0-9])", path)
        }


def _runs_of_words(text: str) -> Iterator[str]:
    """Every few words in a row, joined, that are long enough to name somebody."""
    words = name_words(text)
    for start in range(len(words)):
        for end in range(start + 1, min(start + _MOST_WORDS, len(words)) + 1):
            if len(run := "".join(words[start:end])) >= _SHORTEST_ID_IN_A_NAME:
                yield run

"""What a learning platform writes into a downloaded file's path, to say who handed it in."""

import re
from typing import NamedTuple

_PATTERNS = {
    "Moodle": r"(?P<name>[^/]*?)_(?P<id>\d+)_assign(?:submission|feedback)_[a-z]+_?",
    "Blackboard": r"(?P<id>[^/]+)_attempt_\d{4}(?:-\d\d){5}",
    "Brightspace": r"(?P<id>\d+)-\d+ ?- ?(?P<name>[^/]+?) ?- [^/]*?\d{4}",
    # The student's own file name follows, and may hold anything.
    "Canvas": r"(?P<name>[^\W_A-Z]+(?:-+[^\W_A-Z]+)*)_(?:LATE_|late_)?(?P<id>\d+)_\d+_",
}


class Stamp(NamedTuple):
    """The part of a path that a platform wrote, to say who handed the file in.

    It runs from `start` to `end`. Blackboard's `id` is the assignment's title and the username,
    joined by an underscore.
    """

    platform: str
    id: str
    name: str
    start: int
    end: int


def find_stamp(path: str) -> Stamp | None:
    """The outermost stamp: a student chooses only what stands after it."""
    stamps = [
        Stamp(platform, found["id"], found.groupdict().get("name", ""), *found.span())
        for platform, pattern in _PATTERNS.items()
        if (found := re.search(rf"(?<![^/]){pattern}", path))
    ]
    return min(stamps, key=lambda stamp: (stamp.start, stamp.end), default=None)

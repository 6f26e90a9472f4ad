"""What a learning platform writes into a downloaded file's path, to say who handed it in."""

import re
from typing import NamedTuple

_PATTERNS = {
    "Moodle": r"(?P<name>[^/]*?)_(?P<id>\d+)_assign(?:submission|feedback)_[a-z]+_?",
    "Blackboard": r"(?P<id>[^/]+)_attempt_(?P<order>\d{4}(?:-\d\d){5})",
    # The name may stand beside an ID, and is followed by a date.
    "Brightspace": (
        r"(?P<id>\d+)-\d+ ?- ?(?P<name>[^/]+?) ?- "
        r"(?:(?! - )[^/])*?(?:\d(?! - )\D(?:(?! - )[^/])*?(?<!\d)20\d\d(?!\d)|(?<!\d)20\d\d\D\d)"
    ),
    # The student's own file name follows, and may hold anything.
    "Canvas": (
        r"(?P<name>[^\W_A-Z]+(?:-+[^\W_A-Z]+)*)_(?P<late>LATE_|late_)?(?P<id>\d+)_(?P<order>\d+)_"
    ),
}
# A name that a student chose can look like these by chance.
WEAK_PATTERNS = ("Brightspace", "Canvas")


class Stamp(NamedTuple):
    """The part of a path that a platform wrote, to say who handed the file in.

    It runs from `start` to `end`. Blackboard's `id` is the assignment's title and the username,
    joined by an underscore. `order` grows with the time of handing in, and is 0 if unknown.
    """

    platform: str
    id: str
    name: str
    path: str
    start: int
    end: int
    is_late: bool = False
    order: int = 0


def find_stamp(path: str) -> Stamp | None:
    """The outermost stamp: a student chooses only what stands after it."""
    stamps = []
    for platform, pattern in _PATTERNS.items():
        if found := re.search(rf"(?<![^/]){pattern}", path):
            parts = found.groupdict()
            order = int(re.sub(r"\D", "", parts.get("order", "0")))
            name, is_late = parts.get("name", ""), bool(parts.get("late"))
            stamps.append(Stamp(platform, found["id"], name, path, *found.span(), is_late, order))
    return min(
        stamps,
        key=lambda stamp: (stamp.start, stamp.platform in WEAK_PATTERNS, stamp.end),
        default=None,
    )

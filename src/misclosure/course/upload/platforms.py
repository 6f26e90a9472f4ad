"""How the exports of the learning platforms differ. docs/platforms.md names the sources."""

import re
from typing import NamedTuple


class Platform(NamedTuple):
    """How to recognise one platform's export.

    `sign` is found in the headings, joined by tabs. `marks` fits the heading of a column of
    marks, and `not_points` is found in that of a column which takes no points. `excused` is the
    word by which an import excuses a student, if there is one.
    """

    name: str
    sign: str
    marks: str
    not_points: str = "(?!)"
    excused: str = ""


WORKSHEET = Platform("Moodle's grading worksheet", "", "")  # `store/moodle.py` knows its shape
PLAIN_TABLE = Platform("a plain table", "", "(?P<title>.+)")
_PLATFORMS = (
    Platform(
        "a Canvas gradebook",
        r"^(Student|LastName\tFirstName)\tID\t(.*\t)?Section(\t|$)",
        r"(?P<title>.+) \(\d+\)",
        excused="EX",
    ),
    Platform(
        "a Blackboard gradebook",
        r"\t[^\t]+\] ?\| ?\d+(\t|$)|\t[^\t]+\[Total Pts:",
        r"(?P<title>.+?) ?"
        r"(\[[^\[\]:]+: ?[^\d\]]*(?P<out_of>\d[\d.,]*)[^\[\]]*\]( ?\| ?\d+)?|\|\d+)",
        r"\[Total Pts: (up to|(?!100 )\S+ Percentage|\S+ (Letter|Complete|Text))",
    ),
    Platform(
        "a Brightspace gradebook",
        r"\tEnd-of-Line Indicator|\t[^\t]+ Points Grade( <|\t|$)",
        r"(?P<title>.+?) (Points Grade|Grade Symbol|Text Grade|Weighted Grade|Scheme Symbol)"
        r"( <\S+ MaxPoints:(?P<out_of>\d[\d.,]*).*>| <.*>)?",
        r" (Grade Symbol|Text Grade|Weighted Grade|Scheme Symbol)( <|$)|<Pass",
    ),
    Platform(
        "a Moodle gradebook",
        r"\t[^\t]+(: [^\t]+ \([^\d\t]+\)| \(Real\))(\t|$)",
        r"([^:\d]+: )?(?P<title>.+) \((?P<shown_as>\D+)\)",
        r" total \(\D+\)$",
    ),
)
# By the names of `Stamp.platform`.
TAKE_FEEDBACK_ZIP = ("Moodle", "Canvas", "Brightspace")


def find_platform(headings: list[str]) -> Platform | None:
    """The platform whose export has this row of headings."""
    line = "\t".join(headings)
    return next((each for each in _PLATFORMS if re.search(each.sign, line, re.I)), None)

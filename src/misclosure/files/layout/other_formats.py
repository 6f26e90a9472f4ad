"""The formats of instruments and of other programs, which are not read but are named if refused."""

import re

from misclosure.errors import MisclosureError
from misclosure.tables.source import Source

_SIGHTS = "from, to, Hz, V, SD, HI and HT"
_LEVELS = "point, BS, FS and distance"
# For each format: how one of its lines begins, and what to export instead.
_FORMATS = {
    "Leica GSI": (
        r"\*?\d\d[\d.]{4}[+-]\S{8,16}( +\d\d[\d.]{4}[+-]|\s*$)",
        f"the columns {_SIGHTS}, or for a level {_LEVELS}",
    ),
    "Zeiss or Trimble M5": (
        r"\s*For[ _]?M5\s*\|",
        f"the columns {_LEVELS}, or for a total station {_SIGHTS}",
    ),
    "TDS or Carlson RW5": (
        r"(JB,NM|MO,AD|OC,OP|SP,PN|LS,HI|(SS|TR|BK),OP)",
        f"the columns {_SIGHTS}",
    ),
    "Sokkia SDR": (r"\x02?00[A-Z]{2}SDR", f"the columns {_SIGHTS}"),
    "RINEX": (r".{60}RINEX VERSION", "the processed vectors, as from, to, dX, dY and dZ"),
    "Star*Net": (
        r"(?i)\s*(\.(units|order|2d|3d|delta|sep|scale|elev|ref|inst|map|level|data)[a-z]*\b"
        r"|(a|b|d|dv|l|m|v|ss|bm) +[^\s,;-]+(-[^\s,;-]+){1,2} +[-+NS]?\d|(tb|db) +\S+\s*$"
        r"|(c|e) +\S+( +[-\d.]+){1,3} +!)",
        "a table for each kind of line: from, to, dh and length_m for L; at, back, to and angle "
        "for A; from, to and distance for D; and a list of points for C and E",
    ),
}


def refuse_another_format(source: Source) -> None:
    """Raise an error that names the format, if the file is in one of those."""
    start = source.content[:5000].decode("latin-1").removeprefix("ï»¿").replace("\0", "")
    for name, (sign, export) in _FORMATS.items():
        if any(re.match(sign, line) for line in start.splitlines()):
            raise MisclosureError(
                f"{source.name} is in the format {name}, which is not read. Export the "
                f"observations as CSV, with {export}."
            ) from None

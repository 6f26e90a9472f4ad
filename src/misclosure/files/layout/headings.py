"""A row of headings: the shape of its table, and which column holds what in which unit."""

import re
from typing import NamedTuple

from misclosure.files.layout.vocabulary import (
    DATA,
    LOOSE,
    WORDS,
    meanings,
    quantity,
    words_and_unit,
)
from misclosure.tables.quantities import ANGLE_UNITS

_NO_ZENITH = ("m", "cm", "mm", "arcsec", "cc", "mgon")


class HeadedColumn(NamedTuple):
    """A column whose heading was understood.

    `width` is 2 or 3 where minutes and seconds have columns of their own. It `is_loose` if the
    heading only holds or abbreviates a known phrase.
    """

    position: int
    heading: str
    unit: str
    width: int = 1
    is_loose: bool = False


class Headings(NamedTuple):
    """A row of headings as it was understood: the shape of the table, and each field's column.

    `repeated` has pairs of headings that mean the same, and `doubtful` what a heading may mean.
    """

    shape: str
    columns: dict[str, HeadedColumn]
    repeated: list[tuple[str, str]]
    doubtful: dict[str, list[str]]


def recognise(cells: list[str]) -> Headings | None:
    """The meaning of a row of headings; None for any other row."""
    if sum(not re.match(r"[\W\d]*$", cell) for cell in cells) < 2:
        return None
    for shape in DATA["shapes"]:
        headings = match(shape["name"], cells)
        fields = headings.columns.keys()
        has_needs = all(fields & set(need.split("|")) for need in shape["needs"].split())
        if has_needs and shape.get("unless") not in fields:
            return headings
    return None


def nearest(cells: list[str]) -> Headings:
    """The shape that explains most of a row which fits none."""
    shapes = (match(shape, cells) for shape in DATA["fields"])
    return max(shapes, key=lambda own: len(own.columns) + 1.1 * len(own.doubtful))


def account(cells: list[str], headings: Headings) -> str:
    """Which headings were understood and which were not, for a refusal."""
    columns = sorted((column, field) for field, column in headings.columns.items())
    taken = {column.position + k for column, _ in columns for k in range(column.width)}
    understood = [f"{column.heading[:40]!r} as {spoken(field)}" for column, field in columns]
    others = [
        f"{cell[:40]!r}{doubt(cell, headings)}"
        for position, cell in enumerate(cells[:30])
        if cell and position not in taken
    ]
    return (
        f"understood: {', '.join(understood) or 'none'}; "
        f"not understood: {', '.join(others) or 'none'}"
    )


def spoken(field: str) -> str:
    return field.replace("_", " ")


def doubt(heading: str, headings: Headings) -> str:
    fields = headings.doubtful.get(heading)
    return f" (is it {' or '.join(map(spoken, fields))}?)" if fields else ""


def is_sd(heading: str) -> bool:
    """True for the SD that stands for both "slope distance" and "standard deviation"."""
    return "".join(w for w in words_and_unit(heading)[0] if w not in WORDS["plain"]) == "sd"


def is_part(heading: str, part: str) -> bool:
    """True if a heading ends in "degrees", "minutes" or "seconds", however written."""
    words = re.findall(r"[^\W_]+|[°\"″”′'’]", heading.lower().replace("''", '"'))
    return bool(words) and words[-1] in WORDS[part] and (len(words) == 1 or words[-1] != "m")


def match(shape: str, cells: list[str]) -> Headings:
    found: dict[str, list[tuple[int, HeadedColumn]]] = {}
    doubtful = {}
    position = 0
    while position < len(cells):
        heading = cells[position]
        words, unit = words_and_unit(heading)
        width = _width(cells[position : position + 3]) if shape == "sights" else 1
        if width > 1:
            words, unit = tuple(w for w in words if w not in WORDS["degrees"]) or ("angle",), "dms"
        meant = meanings(shape, words)
        if len(meant) > 1:  # its unit may tell which
            meant = tuple(m for m in meant if unit and unit in quantity(m.field)[1]) or meant
        if len(meant) > 1:
            doubtful[heading] = [meaning.field for meaning in meant]
        elif meant:
            field, rank = meant[0]
            is_loose = rank >= LOOSE
            if shape == "sights" and field == "sigma" and unit in ANGLE_UNITS:
                field = "angular_sigma"
            elif shape == "sights" and is_sd(heading) and unit in ("", "m"):
                field = "slope"  # until its values say otherwise
            elif shape == "sights" and words == ("h",) and unit and unit in quantity("angle")[1]:
                field = "direction"
            # In millimetres or seconds, v is a residual; and z in metres is a height.
            is_loose |= words in (("v",), ("z",)) and field == "zenith" and unit in _NO_ZENITH
            # A title such as "From: Rp1" is no heading.
            if not is_loose or (unit in quantity(field)[1] and not re.search(r": *\w", heading)):
                # Of two loose headings, or two for the angles' errors, neither is the better.
                rank = LOOSE if is_loose else 0 if field == "angular_sigma" else rank
                column = HeadedColumn(position, heading, unit, width, is_loose)
                found.setdefault(field, []).append((rank, column))
        position += width
    columns, repeated = {}, []
    for field, candidates in found.items():
        (rank, columns[field]), *others = sorted(candidates)
        repeated += [(columns[field].heading, c.heading) for r, c in others if r == rank]
    return Headings(shape, columns, repeated, doubtful)


def _width(cells: list[str]) -> int:
    """How many of three neighbouring columns hold one angle."""
    _, minutes, seconds = (*cells, "", "")[:3]
    if not is_part(minutes, "minutes"):
        return 1
    if is_part(seconds, "seconds"):
        return 3
    return 1 if minutes.lower().strip("()[]") == "m" else 2

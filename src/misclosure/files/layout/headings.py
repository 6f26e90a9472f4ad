"""A row of headings: the shape of its table, and which column holds what in which unit."""

import re
from collections.abc import Collection, Mapping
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
    heading only holds or abbreviates a known phrase. `unknown` are the heading's unexplained
    words. `half` is 0 or 1 if the column holds two values, as under HI/HT.
    """

    position: int
    heading: str
    unit: str
    width: int = 1
    is_loose: bool = False
    unknown: tuple[str, ...] = ()
    half: int | None = None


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
    fitting = []
    for shape in DATA["shapes"]:
        headings = match(shape["name"], cells)
        if not lacking(shape, headings.columns) and shape.get("unless") not in headings.columns:
            fitting.append(headings)
            # A shape that explains every word it needs is better than an earlier one that does not.
            clear = [field for field, column in headings.columns.items() if not column.unknown]
            if not lacking(shape, clear) and (
                headings is fitting[0] or len(clear) >= len(fitting[0].columns)
            ):
                return headings
    return fitting[0] if fitting else None


def lacking(shape: Mapping[str, str], fields: Collection[str]) -> list[str]:
    """The needs of a shape in headings.toml that these fields do not meet."""
    return [need for need in shape["needs"].split() if set(need.split("|")).isdisjoint(fields)]


def nearest(cells: list[str]) -> Headings:
    """The shape that explains most of a row which fits none."""
    shapes = (match(shape, cells) for shape in DATA["fields"])
    return max(shapes, key=lambda own: len(own.columns) + 1.1 * len(own.doubtful))


def account(cells: list[str], headings: Headings) -> str:
    """Which headings were understood and which were not, for a refusal."""
    columns = sorted((column, field) for field, column in headings.columns.items())
    taken = {column.position + k for column, _ in columns for k in range(column.width)}
    understood = [f"{column.heading[:80]!r} as {spoken(field)}" for column, field in columns]
    others = [
        f"{cell[:80]!r}{doubt(cell, headings)}"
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
    position, is_sights = 0, shape in ("sights", "kinds", "traverse")
    while position < len(cells):
        heading = cells[position]
        words, unit = words_and_unit(heading)
        width = _width(cells[position : position + 3]) if is_sights else 1
        if width > 1:
            words, unit = tuple(w for w in words if w not in WORDS["degrees"]) or ("angle",), "dms"
        meant = meanings(shape, words)
        if len(meant) > 1:  # its unit may tell which
            meant = tuple(m for m in meant if unit and unit in quantity(m.field)[1]) or meant
        if halves := _halves(shape, heading):
            for half, field in enumerate(halves):
                column = HeadedColumn(position, heading, unit, half=half)
                found.setdefault(field, []).append((0, column))
        elif len(meant) > 1:
            doubtful[heading] = [meaning.field for meaning in meant]
        elif meant:
            field, rank, unknown = meant[0]
            is_loose = rank >= LOOSE
            for part in cells[position + 1 : position + width]:
                unknown += _unknown_in_part(part, words)
            if is_sights and field == "sigma" and unit in ANGLE_UNITS:
                field = "angular_sigma"
            elif is_sights and is_sd(heading) and unit in ("", "m"):
                field = "slope"  # until its values say otherwise
            elif is_sights and words == ("h",) and unit and unit in quantity("angle")[1]:
                field = "direction"
            # In millimetres or seconds, v is a residual; and z in metres is a height.
            is_loose |= words in (("v",), ("z",)) and field == "zenith" and unit in _NO_ZENITH
            # A title such as "From: Rp1" is no heading.
            if not is_loose or (unit in quantity(field)[1] and not re.search(r": *\w", heading)):
                # Of two loose headings, or two for the angles' errors, neither is the better.
                rank = LOOSE if is_loose else 0 if field == "angular_sigma" else rank
                column = HeadedColumn(position, heading, unit, width, is_loose, unknown)
                found.setdefault(field, []).append((rank, column))
        position += width
    if shape == "level_book":
        _pair_the_names(found)
    columns, repeated = {}, []
    for field, candidates in found.items():
        (rank, columns[field]), *others = sorted(candidates)
        repeated += [(columns[field].heading, c.heading) for r, c in others if r == rank]
    return Headings(shape, columns, repeated, doubtful)


def _halves(shape: str, heading: str) -> list[str]:
    """The two fields of a heading such as HI/HT, in its order."""
    parts = [meanings(shape, words_and_unit(part)[0]) for part in heading.split("/")]
    fields = [meant[0].field for meant in parts if len(meant) == 1 and not meant[0].unknown]
    is_pair = len(parts) == 2 and sorted(fields) == ["instrument_height", "target_height"]
    return fields if is_pair else []


def _unknown_in_part(heading: str, of_degrees: tuple[str, ...]) -> tuple[str, ...]:
    """The words over minutes or seconds that say more than the words over their degrees."""
    known = {*of_degrees, *WORDS["minutes"], *WORDS["seconds"], *WORDS["plain"]}
    return tuple(word for word in words_and_unit(heading)[0] if word not in known)


def _pair_the_names(found: dict[str, list[tuple[int, HeadedColumn]]]) -> None:
    """In "Point, BS, Point, FS", one name goes with the backsight and one with the foresight."""
    if not {"point", "backsight", "foresight"} <= found.keys() or found.keys() & {"from", "to"}:
        return
    best = min(rank for rank, _ in found["point"])
    names = [candidate for candidate in found["point"] if candidate[0] == best]
    if len(names) == 2:
        (_, back), (_, fore) = min(found["backsight"]), min(found["foresight"])
        first, second = ("from", "to") if back.position < fore.position else ("to", "from")
        found[first], found[second] = names[:1], names[1:]
        del found["point"]


def _width(cells: list[str]) -> int:
    """How many of three neighbouring columns hold one angle."""
    _, minutes, seconds = (*cells, "", "")[:3]
    if not is_part(minutes, "minutes"):
        return 1
    if is_part(seconds, "seconds"):
        return 3
    return 1 if minutes.lower().strip("()[]") == "m" else 2

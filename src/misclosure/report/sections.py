"""A part of a report, as sentences and a table of text. The terminal and the page share it."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from misclosure.tables.dms import dms_text
from misclosure.tables.quantities import ARCSECOND, CC, GON

JsonObject = dict[str, Any]

_FULL_CIRCLE = 360 * 3600  # seconds


class Section(NamedTuple):
    """A part of a report: a title, sentences and a table.

    The first `words` columns of the table are text, and the rest are numbers.
    """

    title: str
    sentences: Sequence[str]
    headings: Sequence[str] = ()
    rows: Sequence[Sequence[str]] = ()
    words: int = 1

    def as_text(self) -> str:
        lines = [self.title, "-" * len(self.title)]
        lines += [
            textwrap.fill(sentence, 96, break_on_hyphens=False) for sentence in self.sentences
        ]
        if self.rows:
            widths = [
                max(map(len, column)) for column in zip(self.headings, *self.rows, strict=True)
            ]
            left = [f"{{:<{width}}}" for width in widths[: self.words]]
            right = [f"{{:>{width}}}" for width in widths[self.words :]]
            form = "  ".join(left + right)
            if self.sentences:
                lines.append("")
            lines += [form.format(*row).rstrip() for row in (self.headings, *self.rows)]
        return "\n".join(lines)


# A report leaves out a section that has nothing in it.
NO_SECTION = Section("", [])


def fixed(value: float | None, decimals: int, scale: float = 1, sign: str = "") -> str:
    if value is None:
        return ""
    rounded = round(value * scale, decimals)
    return f"{rounded:{sign}.{decimals}f}" if rounded else f"{0:.{decimals}f}"


def angle(radians: float, gon: bool) -> str:
    if gon:
        return f"{round(radians / GON, 5) % 400:.5f} gon"
    return dms_text(round(radians / ARCSECOND, 1) % _FULL_CIRCLE, 1)


def small_angle(gon: bool) -> tuple[str, float]:
    """The unit of a small angle, and how many of them make a radian."""
    return (" cc", 1 / CC) if gon else ("″", 1 / ARCSECOND)

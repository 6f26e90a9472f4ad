"""A part of a report, as sentences and a table of text. The terminal and the page share it."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

from misclosure.tables.dms import dms_text
from misclosure.tables.quantities import ARCSECOND, CC, GON, LENGTH_UNITS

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


class LengthUnit(NamedTuple):
    """How a report prints lengths. Small ones, such as residuals, are in mm beside metres."""

    name: str
    per_metre: float
    small_name: str

    @classmethod
    def of(cls, name: str) -> "LengthUnit":
        return cls(name, 1 / LENGTH_UNITS[name], "mm" if name == "m" else name)

    def large(self, metres: float | None, decimals: int) -> str:
        return fixed(metres, decimals, self.per_metre)

    def small(self, metres: float | None, decimals: int, sign: str = "") -> str:
        """`decimals` are those of a millimetre. A foot needs three more."""
        if self.name == "m":
            return fixed(metres, decimals, 1000, sign)
        return fixed(metres, decimals + 3, self.per_metre, sign)

    def misfit(self, value: float, is_angle: bool, gon: bool, sign: str = "") -> str:
        """A residual, a misclosure or their like, with its unit."""
        if is_angle:
            unit, scale = small_angle(gon)
            return fixed(value, 1, scale, sign) + unit
        return f"{self.small(value, 1, sign)} {self.small_name}"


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

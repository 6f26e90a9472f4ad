"""A table's first rows under the meaning of each column, for its author to check and correct."""

import shlex
from typing import NamedTuple

SKIPPED = "-"  # the meaning of a column that is not read
_WIDEST = 24


class Preview(NamedTuple):
    """The start of one table, as it was read or as we guess that it should be.

    `key` names the table in --columns and --skip. `meanings` has a heading for each column, such
    as "dh_mm". `skip` is how many rows must be passed over if the meanings are given as --columns.
    It `is_guess` if the table could not be read by its own headings.
    """

    key: str
    meanings: list[str]
    headings: list[str]
    rows: list[list[str]]
    skip: int = 0
    is_points: bool = False
    is_guess: bool = False

    def text(self, *, is_alone: bool) -> str:
        """The rows, and flags to paste. The only table of observations needs no name in them."""
        rows = [self.meanings, *([self.headings] if self.headings else []), *self.rows]
        cells = [[" ".join(cell.split())[:_WIDEST] for cell in row] for row in rows]
        widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
        lines = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
        lines.insert(1, "  ".join("=" * width for width in widths))
        name = "" if is_alone and not self.is_points else f"{self.key}="
        flags = f"--columns {shlex.quote(name + ','.join(self.meanings))}"
        if self.skip:
            flags += f" --skip {shlex.quote(f'{name}{self.skip}')}"
        return "\n".join(
            [
                f"The first rows of {self.key}, under our guess for each column (- is not used):",
                *(f"    {line}" for line in lines),
                "To say what the columns are, give these flags. Correct them where they are wrong:",
                f"    {flags}",
            ]
        )

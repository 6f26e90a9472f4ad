"""Tables for a notebook."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from misclosure.display.text import escape, format_value
from misclosure.errors import MisclosureError
from misclosure.sources.record import CAUSES, PrintedValue, Slip


@dataclass(frozen=True)
class Table:
    """A table that shows itself as HTML in a notebook, and as plain text elsewhere.

    Attributes
    ----------
    headings : sequence of str
        The heading of each column.
    rows : sequence of sequence of str
        The cells, which are already text.
    numeric : sequence of bool
        For each column, whether it is aligned on the right.
    unwrapped : collection of int
        The columns, counted from 0, that keep their lines whole: a wrapped row looks like a matrix.
    """

    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    numeric: Sequence[bool]
    unwrapped: Collection[int] = ()

    def _repr_html_(self) -> str:
        return self.html()

    def html(self) -> str:
        """The table as HTML."""
        styles = [
            f"text-align: {'right' if right else 'left'}; "
            f"white-space: {'pre' if column in self.unwrapped else 'pre-line'}"
            for column, right in enumerate(self.numeric)
        ]

        def row_html(cells: Sequence[str], tag: str) -> str:
            styled = (
                f'<{tag} style="{style}">{escape(cell)}</{tag}>'
                for cell, style in zip(cells, styles, strict=True)
            )
            return f"<tr>{''.join(styled)}</tr>"

        body = "\n".join(row_html(row, "td") for row in self.rows)
        return (
            '<table style="margin-left: 0; table-layout: auto">\n'
            f"<thead>{row_html(self.headings, 'th')}</thead>\n<tbody>\n{body}\n</tbody></table>"
        )

    def __repr__(self) -> str:
        return "\n".join(" | ".join(row) for row in [self.headings, *self.rows])


@dataclass(frozen=True, repr=False)
class _Comparison(Table):
    """The rows that agree carry the lesson, so those that differ are folded below them."""

    differing: Collection[int] = ()

    def html(self) -> str:
        agreeing = [row for at, row in enumerate(self.rows) if at not in self.differing]
        if not agreeing or not self.differing:
            return super().html()
        columns = 5 if any(row[4:] and row[4] for row in agreeing) else 4
        above = Table(
            self.headings[:columns],
            [row[:columns] for row in agreeing],
            self.numeric[:columns],
            self.unwrapped,
        )
        below = replace(self, rows=[self.rows[at] for at in self.differing], differing=())
        title = f"The entries that differ ({len(self.differing)}), and why"
        return f"{above.html()}\n<details><summary>{title}</summary>\n{below.html()}\n</details>"


def table(columns: Mapping[str, Iterable[Any]], formats: str | Sequence[str] = "") -> Table:
    """Make a table from its columns.

    Parameters
    ----------
    columns : dict of str to iterable
        Each column's values, under its heading. All have the same length. None is an empty cell.
    formats : str or sequence of str
        One format such as "+.1f" for all columns, or one for each. Without a format, whole numbers
        and fractions stay exact, and floats get four significant digits.

    Returns
    -------
    Table
        End a cell with it to show it.

    Examples
    --------
    >>> from misclosure.display import table
    >>> table({"line": ["A to P", "P to Q"], "v (mm)": [4.8, -2.43]}, "+.1f")
    line | v (mm)
    A to P | +4.8
    P to Q | −2.4
    """
    values = [list(column) for column in columns.values()]
    specs = [formats] * len(values) if isinstance(formats, str) else formats
    if len(specs) != len(values) or len({len(column) for column in values}) > 1:
        lengths = ", ".join(f"{h}: {len(c)}" for h, c in zip(columns, values, strict=True))
        raise MisclosureError(f"The table has {len(specs)} formats for these columns: {lengths}.")
    cells = [[format_value(v, spec) for v in c] for c, spec in zip(values, specs, strict=True)]
    numeric = [any(v is not None and not isinstance(v, str) for v in c) for c in values]
    return Table(list(columns), list(zip(*cells, strict=True)), numeric)


def comparison(record: Iterable[PrintedValue | Slip]) -> Table:
    """Make a table of what a source prints beside what we compute now.

    Parameters
    ----------
    record : iterable of PrintedValue or Slip
        The entries, as `sources.printed_values` gives them.

    Returns
    -------
    Table
        A row for each entry, with its standing: "exact", "rounded" or "differs", and the cause
        of a difference. A last column gives the reasons, if any entry has one. In a notebook,
        the entries that differ are folded below those that agree.

    Examples
    --------
    >>> from misclosure.display import comparison
    >>> from misclosure.sources import printed_values
    >>> comparison(printed_values(6)).headings[:4]
    ('quantity', 'printed', 'computed', 'standing')
    """
    entries = list(record)
    rows = [
        (
            entry.label,
            "the source's\nformula gives\n" * entry.by_formula + entry.printed_text(),
            entry.computed_text(),
            entry.verdict() + (f": {CAUSES[entry.cause]}" if entry.cause else ""),
            entry.reason,
        )
        for entry in entries
    ]
    kept = 5 if any(row[-1] for row in rows) else 4
    theirs = "in the source" if any(entry.by_formula for entry in entries) else "printed"
    headings = ("quantity", theirs, "computed", "standing", "note")
    differing = [at for at, row in enumerate(entries) if row.standing == "differs"]
    cells = [row[:kept] for row in rows]
    return _Comparison(headings[:kept], cells, [False] * kept, (1, 2), differing)

"""The first rows of a reader's table, with a list of meanings and of units above each column."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from misclosure.display.text import escape
from misclosure.files.layout.vocabulary import fields_of, quantity, words_and_unit
from misclosure.files.preview import SKIPPED, Preview

_SHAPES_OF_OBSERVATIONS = ("lines", "level_book", "sights", "vectors")
_PARTS_OF_AN_ANGLE = {"minutes of the angle": "min", "seconds of the angle": "sec"}
_WIDTH = {"width": "132px", "flex": "none"}


class _ColumnChoice(widgets.VBox):
    """One column: its meaning, its unit, and its first cells."""

    def __init__(self, heading: str, fields: dict[str, str], cells: list[str]) -> None:
        unit = words_and_unit(heading)[1]
        field = heading.rpartition("_")[0] if unit else heading
        options = fields if field in fields.values() else fields | {field: field}
        self.meaning = widgets.Dropdown(options=list(options.items()), value=field, layout=_WIDTH)
        self.unit = widgets.Dropdown(layout=_WIDTH)
        self._offer_units(unit)
        self.meaning.observe(lambda _: self._offer_units(self.unit.value), names="value")
        lines = "".join(f"<div>{escape(cell) or '&nbsp;'}</div>" for cell in cells)
        style = "line-height: 1.5; white-space: nowrap; overflow: hidden; padding-left: 8px"
        rows = widgets.HTML(f'<div style="{style}">{lines}</div>', layout=_WIDTH)
        super().__init__([self.meaning, self.unit, rows], layout={"flex": "none"})

    @property
    def heading(self) -> str:
        """The column as the option `columns` names it."""
        unit = (self.unit.value or "").replace("²", "2")
        return f"{self.meaning.value}_{unit}" if unit else self.meaning.value

    def _offer_units(self, wanted: str) -> None:
        units = quantity(self.meaning.value.partition("/")[0])[1]
        self.unit.options = [(unit or "no unit stated", unit) for unit in units]
        self.unit.value = wanted if wanted in units else units[0]
        self.unit.layout.visibility = "hidden" if units == [""] else "visible"


class TablePreview(widgets.VBox):
    """A table as it was read or guessed. Its meanings count once they are changed or confirmed."""

    def __init__(self, preview: Preview, on_change: Callable[[], None]) -> None:
        self.preview, self.is_confirmed, self._on_change = preview, False, on_change
        shapes = ["points"] if preview.is_points else _SHAPES_OF_OBSERVATIONS
        names = sorted({field for shape in shapes for field in fields_of(shape)})
        fields = {"(not used)": SKIPPED} | {name.replace("_", " "): name for name in names}
        if not preview.is_points:
            fields |= _PARTS_OF_AN_ANGLE
        rows = [preview.headings, *preview.rows] if preview.headings else preview.rows
        self.columns = [
            _ColumnChoice(heading, fields, [row[position] for row in rows])
            for position, heading in enumerate(preview.meanings)
        ]
        self.skip = widgets.BoundedIntText(
            preview.skip,
            max=10_000,
            description="rows to skip at the top",
            style={"description_width": "initial"},
            layout={"width": "220px"},
        )
        self.confirm = widgets.Button(description="Use these meanings", layout={"width": "170px"})
        self.confirm.on_click(self._confirm)
        for control in [self.skip, *(each for c in self.columns for each in (c.meaning, c.unit))]:
            control.observe(self._confirm, names="value")
        how = "is read like this. Correct any column that is wrong."
        if preview.is_guess:
            how = "has no headings that we know. <b>These meanings are only a guess.</b>"
        super().__init__(
            [
                widgets.HTML(f"<b>{escape(preview.key)}</b> {how}"),
                widgets.HBox(self.columns, layout={"overflow": "auto"}),
                widgets.HBox([self.skip, self.confirm]),
            ],
            layout={"margin": "8px 0"},
        )
        self.add_class("misclosure-preview")

    @property
    def headings(self) -> str:
        """The table as the option `columns` names it."""
        return ",".join(column.heading for column in self.columns)

    def _confirm(self, _: Any) -> None:
        self.is_confirmed = True
        self._on_change()

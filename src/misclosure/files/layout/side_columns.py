"""Columns whose heading we know by chance: a table is not refused for the sake of one."""

from misclosure.files.layout.headings import is_sd, recognise
from misclosure.files.layout.table import HeadedTable
from misclosure.files.layout.vocabulary import WORDS, quantity, words_and_unit

_WEIGHTS = {"sigma", "angular_sigma", "length", "stations", "weight"}


def without_side_columns(table: HeadedTable, has_sigma_angle: bool) -> HeadedTable | None:
    """The table without such columns, if it has any and has its own weights without them."""
    if table.shape not in ("lines", "sights") or not table.has_own_headings:
        return None
    sights = table.as_shape("sights")
    angular = [field for field in sights.columns if quantity(field)[0] == "angle"]
    is_meant_for_angles = has_sigma_angle or "angular_sigma" in sights.columns
    needs_its_angles = is_meant_for_angles and not any(map(sights.sizes, angular))

    aside = set()
    for reading in (table, sights):
        for field, column in reading.columns.items():
            kind, units = quantity(field)
            if not kind or (kind == "angle" and needs_its_angles):
                continue
            is_weak = "".join(words_and_unit(column.heading)[0]) in WORDS["weak"]
            is_unreadable = column.unit not in units or not reading.sizes(field)
            if is_weak or (is_unreadable and not is_sd(column.heading)):
                aside.add(column.position)
    cells = ["" if position in aside else cell for position, cell in enumerate(table.cells)]
    headings = recognise(cells)
    if not (aside and headings and headings.columns.keys() & _WEIGHTS):
        return None
    plainer = table.as_shape(table.shape)
    plainer.ignored = aside
    return plainer.as_shape(headings.shape)

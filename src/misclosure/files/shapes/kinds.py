"""A table with one column for the kind of each observation, and one for its value."""

from misclosure.files.layout.table import HeadedTable
from misclosure.files.layout.vocabulary import meanings, quantity, words_and_unit
from misclosure.files.origin import Origin
from misclosure.tables.worksheet import Row

_KINDS = ["angle", "right_angle", "direction", "azimuth", "south_azimuth", "fixed_azimuth"]
_KINDS += ["distance", "slope", "zenith", "elevation_angle", "dh"]


def as_columns(table: HeadedTable, origin: Origin) -> HeadedTable:
    """The same table with a column for each kind."""
    rows = table.rows(["to"], ["value"], origin)
    kinds = [_kind(table, row) for row in rows]
    fields = list(dict.fromkeys(kinds))
    unit = table.columns["value"].unit
    added = [
        f"{field}_{unit}" if unit in quantity(field)[1] and unit else field for field in fields
    ]
    cells = [
        [table.text(row, "value") if kind == field else "" for field in fields]
        for row, kind in zip(rows, kinds, strict=True)
    ]
    replaced = ["kind", "value"]
    is_angular = [quantity(kind)[0] == "angle" for kind in kinds]
    if _is_sigma_of_both(table, rows, is_angular):
        replaced.append("sigma")
        added += [f"sigma_{table.columns['sigma'].unit or 'mm'}", "sigma_arcsec"]
        for row, own, angular in zip(rows, cells, is_angular, strict=True):
            own += ["", table.text(row, "sigma")] if angular else [table.text(row, "sigma"), ""]
        table.doubt(
            origin,
            f"the column {table.columns['sigma'].heading!r} is read in seconds for angles, and "
            f"otherwise in {table.columns['sigma'].unit or 'mm'}. To say so, or to use other "
            "units, split it into two columns such as sigma_arcsec and sigma_mm",
        )
    plain = table.rewritten(replaced, added, list(zip(rows, cells, strict=True)))
    return plain if fields == ["dh"] else plain.as_shape("sights")


def _kind(table: HeadedTable, row: Row) -> str:
    text = table.text(row, "kind")
    words, unit = words_and_unit(text)
    meant = meanings("sights", words)
    if len(meant) == 1 and meant[0].field in _KINDS and not meant[0].unknown and not unit:
        return meant[0].field
    raise table.error(
        row,
        f"the kind {text!r} is not known. Write angle, direction, azimuth, distance, slope, zenith "
        "or dh",
    )


def _is_sigma_of_both(table: HeadedTable, rows: list[Row], is_angular: list[bool]) -> bool:
    """Whether one column of standard deviations serves angles too."""
    if "sigma" not in table.columns or "angular_sigma" in table.columns:
        return False
    pairs = zip(rows, is_angular, strict=True)
    return any(angular and table.text(row, "sigma") for row, angular in pairs)

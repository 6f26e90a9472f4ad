"""The tables in some files: those of observations, and those of points."""

from collections.abc import Sequence
from dataclasses import dataclass

from misclosure.errors import MisclosureError
from misclosure.files.layout.accounting import preview_of
from misclosure.files.layout.finding import find_table, with_columns
from misclosure.files.layout.guessing import guess_preview, table_key
from misclosure.files.layout.headings import account, lacking, match, nearest, recognise, spoken
from misclosure.files.layout.other_formats import refuse_another_format
from misclosure.files.layout.table import HeadedTable
from misclosure.files.layout.vocabulary import DATA
from misclosure.files.options import OBSERVATIONS, ReadOptions
from misclosure.files.origin import Origin
from misclosure.files.preview import Preview
from misclosure.tables.decoding import guess_warning
from misclosure.tables.quantities import looks_numeric
from misclosure.tables.source import Source
from misclosure.tables.spreadsheet import read_sheets
from misclosure.tables.worksheet import Worksheet

_OBSERVATIONS = (
    "from, to, dh and length_km for levelling, or point, BS and FS for a level book, or from, to "
    "and a distance, direction, angle, azimuth or vector, or station, angle and distance for a "
    "traverse"
)
_POINTS = "point and z, or point, x and y"


@dataclass
class _Found:
    """One sheet of a file, and its table if that has known headings."""

    source: Source
    sheet: Worksheet
    key: str
    is_points: bool
    table: HeadedTable | None


def gather(
    sources: list[Source], points: list[Source], options: ReadOptions, origin: Origin
) -> tuple[list[HeadedTable], list[HeadedTable]]:
    """The tables of observations, and those of points."""
    found = [each for source in sources for each in _find(source, False, options, origin)]
    _give_columns_to_observations(found, options)
    found += [each for source in points for each in _find(source, True, options, origin)]
    _require_known_files(found, options)
    for each in found:
        if each.table:
            each.table.key = each.key
            origin.previews.append(preview_of(each.table))
        elif _holds_numbers(each.sheet) or not _has_table(each.source, found):
            origin.previews.append(_guess(each, options))
    for each in found:
        if not each.table:
            _tell_of_unknown_sheet(each, found, origin)

    tables = [each.table for each in found if each.table and not each.is_points]
    observed = [table for table in tables if table.shape != "points"]
    if not observed:
        cause = f"these are the headings of a list of points. Observations need {_OBSERVATIONS}"
        raise tables[0].error(tables[0].top, cause)
    if options.sheet is not None:
        observed = _chosen(observed, options.sheet, origin)
    for table in observed:
        table.is_one_of_several = len(observed) > 1
    named = []
    for source in points:
        own = [each.table for each in found if each.table and each.source is source]
        if all(table.shape != "points" for table in own):
            cause = f"these are the headings of observations. A list of points needs {_POINTS}"
            raise own[0].error(own[0].top, cause)
        named += own
    if points:  # a list that was named replaces an Excel file's own
        tables = named + [table for table in tables if not table.sheet.title]
    return observed, [table for table in tables if table.shape == "points"]


def _find(source: Source, is_points: bool, options: ReadOptions, origin: Origin) -> list[_Found]:
    columns, skips = options.columns_by_file, options.skip_by_file
    given = columns.get(source.name) or ([] if is_points else columns.get(OBSERVATIONS, []))

    def settles_the_separator(cells: list[str]) -> bool:
        return bool(recognise(cells)) or (
            len(cells) == len(given) and any(map(looks_numeric, cells))
        )

    skip = _skip(source, is_points, options)
    try:
        sheets = read_sheets(
            source,
            encoding=options.encoding,
            is_heading=settles_the_separator,
            skip=skip,
            has_dittos=True,
        )
    except MisclosureError:
        refuse_another_format(source)
        raise
    if guess := sheets[0].guessed_encoding:
        origin.warn(f"{guess_warning(source.name, guess)} Or name its encoding with --encoding.")

    found = []
    for sheet in sheets:
        key = table_key(sheet, len(sheets) == 1)
        table = find_table(sheet)
        # A --skip for observations is not meant for the list of points in the same Excel file.
        is_own_list = table and table.shape == "points" and len(sheets) > 1
        if sheet.title and (rows := skips.get(key, 0 if is_own_list else skip)):
            sheet = sheet._replace(rows=[row for row in sheet.rows if row.number > rows])
            if not sheet.rows:
                raise MisclosureError(f"{key} has no rows after the {rows} that are skipped.")
            table = find_table(sheet)
        if cells := columns.get(key) or (columns.get(source.name) if not is_own_list else None):
            table = _with_columns(sheet, cells, is_points)
        elif is_points and table and table.shape == "traverse":
            table = table.as_shape("points")
        found.append(_Found(source, sheet, key, is_points, table))
    return found


def _skip(source: Source, is_points: bool, options: ReadOptions) -> int:
    skips = options.skip_by_file
    return skips.get(source.name, 0 if is_points else skips.get(OBSERVATIONS, 0))


def _with_columns(sheet: Worksheet, cells: list[str], is_points: bool) -> HeadedTable:
    if headings := recognise(cells):
        return with_columns(sheet, cells, headings)
    needed = _POINTS if is_points else _OBSERVATIONS
    raise MisclosureError(
        f"--columns must include {needed}. Of those given, {account(cells, nearest(cells))}."
    )


def _give_columns_to_observations(found: list[_Found], options: ReadOptions) -> None:
    """--columns is for the sheets with no known headings, or else it replaces their headings."""
    columns = options.columns_by_file
    if not (cells := columns.get(OBSERVATIONS)):
        return
    others = [each for each in found if not columns.keys() & {each.key, each.source.name}]
    unknown = [each for each in others if not each.table]
    for each in unknown or others:
        if not each.table or each.table.shape != "points" or len(found) == 1:
            each.table = _with_columns(each.sheet, cells, False)


def _require_known_files(found: Sequence[_Found], options: ReadOptions) -> None:
    keys = dict.fromkeys(name for each in found for name in (each.source.name, each.key))
    for flag, files in (("--columns", options.columns_by_file), ("--skip", options.skip_by_file)):
        for file in files.keys() - {OBSERVATIONS, *keys}:
            raise MisclosureError(f"{flag} names {file}, but the tables are {', '.join(keys)}.")


def _has_table(source: Source, found: Sequence[_Found]) -> bool:
    return any(each.table for each in found if each.source is source)


def _holds_numbers(sheet: Worksheet) -> bool:
    return sum(1 for row in sheet.rows[:100] if any(map(looks_numeric, row.cells))) > 1


def _guess(found: _Found, options: ReadOptions) -> Preview:
    sheet = found.sheet
    if not sheet.title and not _holds_numbers(sheet):  # its cells may be parted by spaces
        [sheet] = read_sheets(
            found.source,
            encoding=options.encoding,
            is_heading=lambda cells: len(cells) > 1 and any(map(looks_numeric, cells)),
            skip=_skip(found.source, found.is_points, options),
        )
    preview = guess_preview(found.key, sheet, found.is_points)
    return preview._replace(skip=max(preview.skip, _skip(found.source, found.is_points, options)))


def _tell_of_unknown_sheet(each: _Found, found: Sequence[_Found], origin: Origin) -> None:
    sheet = each.sheet
    row = max(sheet.rows[:20], key=lambda row: len(nearest(row.cells).columns))
    headings = f"Of this row's cells, {account(row.cells, nearest(row.cells))}"
    if _has_table(each.source, found):
        if _holds_numbers(sheet):
            warning = f"{sheet.place(row)}: the sheet's numbers were not used. {headings}."
            origin.doubt(warning, each.key)
        else:
            origin.notes.append(f"The sheet {sheet.title} of {sheet.file} has no known headings.")
        return
    try:
        refuse_another_format(each.source)
    except MisclosureError:
        origin.previews.clear()
        raise
    needed = f"The columns must include {_POINTS if each.is_points else _OBSERVATIONS}"
    if len(nearest(row.cells).columns) < 2 or any(map(looks_numeric, row.cells)):
        raise MisclosureError(
            f"{sheet.place(sheet.rows[0])}: no row of headings was found here or nearby. {needed}. "
            "Name them in a first row or with --columns."
        )
    raise MisclosureError(
        f"{sheet.place(row)}: these headings lack {_missing(row.cells, each.is_points)}. "
        f"{headings}. {needed}. Correct them, or give --columns."
    )


def _missing(cells: list[str], is_points: bool) -> str:
    """The columns that would make these headings a table of the nearest shape."""
    shapes = [shape for shape in DATA["shapes"] if (shape["name"] == "points") == is_points]

    def distance(shape: dict[str, str]) -> tuple[int, int]:
        columns = match(shape["name"], cells).columns
        return -len(columns), len(lacking(shape, columns))

    shape = min(shapes, key=distance)
    needs = lacking(shape, match(shape["name"], cells).columns) or shape["needs"].split()
    return " and ".join(f"a column for {' or '.join(map(spoken, n.split('|')[:3]))}" for n in needs)


def _chosen(tables: list[HeadedTable], title: str, origin: Origin) -> list[HeadedTable]:
    if not any(table.sheet.title.lower() == title.lower() for table in tables):
        titles = ", ".join(table.sheet.title for table in tables if table.sheet.title)
        choice = f"Its sheets of observations are: {titles}" if titles else "It is a text file"
        raise MisclosureError(f"{origin.name} has no observations on a sheet {title!r}. {choice}.")
    return [table for table in tables if table.sheet.title.lower() in ("", title.lower())]

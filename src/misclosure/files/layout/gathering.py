"""The tables in some files: those of observations, and those of points."""

from misclosure.errors import MisclosureError
from misclosure.files.layout.finding import find_table, with_columns
from misclosure.files.layout.headings import account, nearest, recognise
from misclosure.files.layout.other_formats import instrument_format
from misclosure.files.layout.table import HeadedTable
from misclosure.files.options import ReadOptions
from misclosure.files.origin import Origin
from misclosure.tables.decoding import guess_warning
from misclosure.tables.quantities import looks_numeric
from misclosure.tables.source import Source
from misclosure.tables.spreadsheet import read_sheets
from misclosure.tables.worksheet import Worksheet

_OBSERVATIONS = (
    "from, to, dh and length_km for levelling, or point, BS and FS for a level book, or from, to "
    "and a distance, direction, angle, azimuth or vector"
)
_POINTS = "point and z, or point, x and y"


def gather(
    sources: list[Source], points: Source | None, options: ReadOptions, origin: Origin
) -> tuple[list[HeadedTable], list[HeadedTable]]:
    sheets = [_sheets(source, options, origin, options.headings) for source in sources]
    found = [[find_table(sheet) for sheet in own] for own in sheets]
    if options.headings:
        found = _with_columns(sheets, found, options.headings)
    advice = f"The columns must include {_OBSERVATIONS}. Name them in a first row or with --columns"
    tables = [
        table
        for parts in zip(sources, sheets, found, strict=True)
        for table in _known(*parts, origin, advice)
    ]
    observed = [table for table in tables if table.shape != "points"]
    if not observed:
        cause = f"these are the headings of a list of points. Observations need {_OBSERVATIONS}"
        raise tables[0].error(tables[0].top, cause)
    if options.sheet is not None:
        observed = _chosen(observed, options.sheet, origin)
    for table in observed:
        table.is_one_of_several = len(observed) > 1
    if points:
        own = _sheets(points, options, origin, [])
        advice = f"The columns must include {_POINTS}"
        given = _known(points, own, [find_table(sheet) for sheet in own], origin, advice)
        if all(table.shape != "points" for table in given):
            cause = f"these are the headings of observations. A list of points needs {_POINTS}"
            raise given[0].error(given[0].top, cause)
        # The list that was named replaces an Excel file's own.
        tables = given + [table for table in tables if not table.sheet.title]
    return observed, [table for table in tables if table.shape == "points"]


def _sheets(
    source: Source, options: ReadOptions, origin: Origin, given: list[str]
) -> list[Worksheet]:
    def settles_the_separator(cells: list[str]) -> bool:
        return bool(recognise(cells)) or (
            len(cells) == len(given) and any(map(looks_numeric, cells))
        )

    try:
        sheets = read_sheets(source, encoding=options.encoding, is_heading=settles_the_separator)
    except MisclosureError:
        _refuse_an_instruments_format(source)
        raise
    if guess := sheets[0].guessed_encoding:
        origin.warn(f"{guess_warning(source.name, guess)} Or name its encoding with --encoding.")
    return sheets


def _with_columns(
    sheets: list[list[Worksheet]], found: list[list[HeadedTable | None]], cells: list[str]
) -> list[list[HeadedTable | None]]:
    """--columns is for the sheets with no known headings, or else it replaces their headings."""
    if not (headings := recognise(cells)):
        raise MisclosureError(
            f"--columns must include {_OBSERVATIONS}. Of those given, "
            f"{account(cells, nearest(cells))}."
        )
    replaces = all(table for own in found for table in own)
    return [
        [
            table
            if table and (table.shape == "points" or not replaces)
            else with_columns(sheet, cells, headings)
            for sheet, table in zip(*own, strict=True)
        ]
        for own in zip(sheets, found, strict=True)
    ]


def _known(
    source: Source,
    sheets: list[Worksheet],
    found: list[HeadedTable | None],
    origin: Origin,
    advice: str,
) -> list[HeadedTable]:
    tables = [table for table in found if table]
    origin.headings += [table.account() for table in tables]
    for sheet in (sheet for sheet, table in zip(sheets, found, strict=True) if not table):
        row = max(sheet.rows[:20], key=lambda row: len(nearest(row.cells).columns))
        headings = f"Of this row's cells, {account(row.cells, nearest(row.cells))}"
        if not tables:
            _refuse_an_instruments_format(source)
            raise MisclosureError(
                f"{sheet.place(row)}: no row of headings was found here or nearby. {headings}. "
                f"{advice}."
            )
        if sum(any(map(looks_numeric, row.cells)) for row in sheet.rows[:100]) > 1:
            origin.warn(f"{sheet.place(row)}: the sheet's numbers were not used. {headings}.")
        else:
            origin.notes.append(f"The sheet {sheet.title} of {sheet.file} has no known headings.")
    return tables


def _refuse_an_instruments_format(source: Source) -> None:
    if name := instrument_format(source.content):
        raise MisclosureError(
            f"{source.name} is in the format {name}, which is not read. Export the observations "
            "as CSV with the instrument's software."
        ) from None


def _chosen(tables: list[HeadedTable], title: str, origin: Origin) -> list[HeadedTable]:
    if not any(table.sheet.title.lower() == title.lower() for table in tables):
        titles = ", ".join(table.sheet.title for table in tables if table.sheet.title)
        choice = f"Its sheets of observations are: {titles}" if titles else "It is a text file"
        raise MisclosureError(f"{origin.name} has no observations on a sheet {title!r}. {choice}.")
    return [table for table in tables if table.sheet.title.lower() in ("", title.lower())]

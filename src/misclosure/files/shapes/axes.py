"""Which of a table's columns is north and which east, by its headings or by --axes."""

import re

from misclosure.files.layout.table import HeadedTable
from misclosure.files.layout.vocabulary import words_and_unit
from misclosure.files.shapes.survey import Survey


def settle_axes(tables: list[HeadedTable], survey: Survey) -> None:
    """A heading such as "X (East)" says where x points, for every table of the network."""
    axes, source = survey.options.axes, "--axes"
    for table in tables:
        for compass in ("north", "east"):
            heading = table.columns[compass].heading if compass in table.columns else ""
            words = " ".join(words_and_unit(heading)[0])
            if letter := re.search(r"\b[dδ]?(?:([xх])|[yу])\b", words):
                if letter[1]:  # the heading is that of x
                    said = "ne" if compass == "north" else "en"
                else:
                    said = "en" if compass == "north" else "ne"
                if axes not in (None, said):
                    cause = f"the column {heading!r} and {source} disagree on where x points"
                    raise table.error(table.top, cause)
                axes, source = said, f"the column {heading!r}"
    survey.origin.axes = axes or "ne"


def book_axes(survey: Survey) -> dict[str, str]:
    """The book's axis for each field that names one. "north" is surer than "x", and comes first."""
    by_letter = {letter: axis for letter, (axis, _) in survey.origin.to_book().items()}
    return {"north": "x", "east": "y"} | by_letter


def field_of(table: HeadedTable, axis: str, survey: Survey, prefix: str = "") -> str:
    """The field that holds one of the book's axes. The table may lack it."""
    fields = [prefix + field for field, own in book_axes(survey).items() if own == axis]
    return next((field for field in fields if field in table.columns), fields[-1])

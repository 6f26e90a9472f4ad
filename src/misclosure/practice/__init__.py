"""Exercises that check themselves. docs/teaching.md shows how to write one.

Issued sheets carry code that imports these names, so they keep their meaning in every release.
"""

from misclosure.practice._answers import Answer, Choice, Custom
from misclosure.practice._exercises import Numbers, exercise, written
from misclosure.practice._expression import Expression
from misclosure.practice._function import Function
from misclosure.practice._number import Number
from misclosure.practice._sheet import load_sheet, open_sheet
from misclosure.practice._wording import sketch, table

__all__ = [
    "Answer",
    "Choice",
    "Custom",
    "Expression",
    "Function",
    "Number",
    "Numbers",
    "exercise",
    "load_sheet",
    "open_sheet",
    "sketch",
    "table",
    "written",
]

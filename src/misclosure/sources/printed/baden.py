"""The loops of Baden's main levelling, and the lines of the first five."""

from fractions import Fraction
from itertools import pairwise
from math import sqrt

from misclosure.sources.record import PrintedValue

_SOURCE = "Baden's survey, *Die Grossh. Badischen Hauptnivellements* (levelled from 1874)"

# Each loop's misclosure in mm and length in km. The sign of the first is restored from the total.
# fmt: off
_LOOPS = (
    (-6, 43), (-40, 102), (22, 79), (18, 56), (25, 213), (11, 185),
    (1, 90), (-9, 78), (-146, 289), (-63, 227), (125, 98), (-63, 196),
    (74, 138), (62, 241), (42, 89), (69, 184), (-41, 136), (-35, 187),
    (-29, 77), (117, 298), (2, 28), (-84, 191),
)
# fmt: on

# Height differences in mm. The 4153 is restored from a printed sum.
_LINES = {
    ("Mannheim", "Schwetzingen"): -893,
    ("Schwetzingen", "Heidelberg"): 10012,
    ("Heidelberg", "Mannheim"): -9125,
    ("Oggersheim", "Germersheim"): 10464,
    ("Germersheim", "Graben"): 3766,
    ("Graben", "Schwetzingen"): -6193,
    ("Mannheim", "Oggersheim"): -8970,
    ("Graben", "Bruchsal"): 6481,
    ("Bruchsal", "Heidelberg"): -2640,
    ("Graben", "Karlsruhe"): 6999,
    ("Karlsruhe", "Durlach"): 1212,
    ("Durlach", "Bruchsal"): -1712,
    ("Germersheim", "Strassburg"): 38880,
    ("Strassburg", "Appenweier"): 4153,
    ("Appenweier", "Karlsruhe"): -32243,
}
_ROUTES = (
    "Mannheim Schwetzingen Heidelberg Mannheim",
    "Mannheim Oggersheim Germersheim Graben Schwetzingen Mannheim",
    "Schwetzingen Graben Bruchsal Heidelberg Schwetzingen",
    "Graben Karlsruhe Durlach Bruchsal Graben",
    "Germersheim Strassburg Appenweier Karlsruhe Graben Germersheim",
)


def _misclosures() -> list[Fraction]:
    dh = _LINES | {(end, start): -h for (start, end), h in _LINES.items()}
    return [Fraction(sum(dh[line] for line in pairwise(route.split()))) for route in _ROUTES]


def _totals() -> list[Fraction]:
    return [Fraction(sum(column)) for column in zip(*_LOOPS, strict=True)]


def _one_kilometre() -> float:
    return sqrt(sum(w**2 / km for w, km in _LOOPS) / len(_LOOPS))


RECORD = (
    PrintedValue(2, "Baden: [w] in mm and [D] in km", "52 3225", _totals, "exact", source=_SOURCE),
    PrintedValue(
        2, "Baden: μ from 22 loops, mm/√km", "4.85", _one_kilometre, "rounded", source=_SOURCE
    ),
    PrintedValue(
        2,
        "Baden: w of loops 1 to 5 from their lines, mm",
        "-6 -40 22 18 25",
        _misclosures,
        "exact",
        source=_SOURCE,
    ),
)

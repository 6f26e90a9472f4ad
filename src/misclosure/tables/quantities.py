"""Lengths and angles as people write them."""

import math
import re

from misclosure.tables.worksheet import DateCell, NumberCell

DEGREE, GON = math.pi / 180, math.pi / 200
ARCSECOND, CC = DEGREE / 3600, GON / 10_000
LARGEST = 1e12

LENGTH_UNITS = {"m": 1.0, "mm": 1e-3, "cm": 1e-2, "km": 1e3}
LENGTH_UNITS |= {"ft": 0.3048, "usft": 1200 / 3937, "yd": 0.9144, "mi": 1609.344}
AREA_UNITS = {"m²": 1.0, "mm²": 1e-6, "cm²": 1e-4}
ANGLE_UNITS = {"deg": DEGREE, "gon": GON, "arcsec": ARCSECOND, "cc": CC, "mgon": GON / 1000}
_SPELLINGS = {
    "m": "м metre metres meter meters",
    "mm": "мм millimetre millimetres millimeter millimeters",
    "cm": "см centimetre centimetres centimeter centimeters",
    "km": "км kilometre kilometres kilometer kilometers",
    "ft": "feet foot",
    "usft": "ftus sft",
    "yd": "yards",
    "mi": "mile miles",
    "deg": "° º degree degrees град",
    "gon": "g gons grads гон",
    "dms": "",
    "arcsec": '" ″ ” sec seconds сек',
    "cc": "",
    "mgon": "",
    "dmmss": "",
    "m²": "m2 м²",
    "cm²": "cm2 см²",
    "mm²": "mm2 мм²",
    # No column takes these. They are known so that a heading is not read as if it had no unit.
    "arcmin": "′ ' ’ min мин хв",
    "dm": "дм",
    "rad": "radians рад",
    "mil": "mils",
    "ppm": "",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in (unit, *words.split())}

_MINUS = str.maketrans(dict.fromkeys("−–—‐‑‒﹣－", "-"))
_PLAIN = re.compile(r"[+-]?\d+(\.\d+)?").fullmatch
_DECIMAL = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?").fullmatch
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([ '’.,])\d{3}(?:\2\d{3})*)(?:(?!\2)([.,])(\d*))?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}").fullmatch
_WITH_UNIT = re.compile(r"(.*[\d.,]) ?([^\d\s.,]+)").fullmatch
_SEXAGESIMAL = re.compile(
    r"""([+-]?)\ ?(\d{1,3}) (?:\ *[°º˚:d-]\ *|\ +) (\d{1,2})
    (?: (?:\ *['′’´:m-]\ *|\ +) (\d{1,2}(?:[.,]\d*)?) \ *(?:["″”s]|['′’´]{2})?
      | ([.,]\d+)? \ *['′’´] )""",
    re.VERBOSE,
).fullmatch
_QUADRANT = re.compile(r"([NS]) ?(\d.*?) ?([EW])", re.IGNORECASE).fullmatch
_QUADRANT_FIRST = re.compile(r"([NS][EW]|[СЮ][ВЗ]|П[нд][СЗ]х?)[ :]*(\d.*)", re.IGNORECASE).fullmatch


class BadValue(Exception):
    """The end of a sentence that begins with a cell's text."""


def plain_minus(text: str) -> str:
    return text.translate(_MINUS)


def sexagesimal(text: str) -> float | None:
    """Degrees, minutes and seconds, in radians; None for text of another form."""
    if not (match := _SEXAGESIMAL(plain_minus(text))):
        return None
    sign, degrees, minutes, seconds, fraction = (
        (part or "0").replace(",", ".") for part in match.groups()
    )
    if int(minutes) >= 60 or float(seconds) > 60:
        raise BadValue("has minutes or seconds beyond 60")
    total = (int(degrees) * 60 + int(minutes) + float(fraction)) * 60 + float(seconds)
    return total * (-ARCSECOND if sign == "-" else ARCSECOND)


def _quadrant(cell: str) -> tuple[str, bool, bool] | None:
    """The angle of a bearing such as S 30°15′ W, and whether it is to the south and the west."""
    if match := _QUADRANT(cell):
        name, angle = match[1] + match[3], match[2]
    elif match := _QUADRANT_FIRST(cell):
        name, angle = match.groups()
    else:
        return None
    name = name.lower()
    return angle, name.startswith(("s", "ю", "пд")), "w" in name or "з" in name


def looks_numeric(cell: str) -> bool:
    text = plain_minus(cell)
    return bool(_DECIMAL(text) or _GROUPED.fullmatch(text) or _SEXAGESIMAL(text) or _quadrant(text))


def may_be_thousands(cell: str) -> bool:
    """True for text such as 1,200, which may be twelve hundred or a decimal."""
    return not isinstance(cell, NumberCell) and bool(_EITHER(plain_minus(cell)))


class NumberReader:
    """Reads the numbers of one table, and sees that its decimal mark is never in doubt.

    1,234 and 1.234 are read as decimals, unless another number has the other decimal mark.
    """

    def __init__(self) -> None:
        self._marks: dict[str, str] = {}
        self._doubtful: dict[str, str] = {}

    def number(self, cell: str) -> float:
        if isinstance(cell, NumberCell):
            value = float(cell)
        elif _PLAIN(cell):
            value = float(cell)
            if "." in cell:
                self._note(".", cell)
        else:
            value = self._unusual(cell)
        if not abs(value) < LARGEST:
            raise BadValue("is too large")
        return value

    def length(self, cell: str, unit: str) -> float:
        """In metres. The cell may repeat the column's unit, or name another."""
        if not cell[-1].isdigit():
            cell, unit = _split_unit(cell, unit, LENGTH_UNITS)
        if unit not in LENGTH_UNITS:
            raise BadValue(f"is a length, which cannot be in {unit}")
        return self.number(cell) * LENGTH_UNITS[unit]

    def angle(self, cell: str, unit: str) -> float:
        """In radians. `unit` is the column's, and may be empty."""
        value = None if isinstance(cell, DateCell) else sexagesimal(cell)
        if value is None and unit == "dmmss" and _DECIMAL(plain_minus(cell)):
            value = self._packed(cell)
        if value is not None and unit not in ("", "deg", "dms", "dmmss"):
            raise BadValue(f"is in degrees, but its column is in {unit}")
        if value is None:
            cell, unit = _split_unit(cell, unit, ANGLE_UNITS)
            value = self.number(cell)
            if value and unit not in ANGLE_UNITS:
                raise BadValue(
                    "may be degrees, gon or D.MMSS. Write it as 12°30'15\" or 12-30-15, or end "
                    "the column's heading with _deg, _gon or _dmmss"
                )
            value *= ANGLE_UNITS.get(unit, 0)
        if abs(value) > 2.0001 * math.pi:
            raise BadValue("is more than a full circle. Check the column's unit")
        return value

    def bearing(self, cell: str, unit: str) -> float:
        """An angle from north, which may be written by its quadrant."""
        if not (quadrant := _quadrant(cell)):
            return self.angle(cell, unit)
        text, is_south, is_west = quadrant
        if (value := self.angle(text, unit)) > math.pi / 2 + 1e-12:
            raise BadValue("is more than a right angle from north or south")
        value = math.pi - value if is_south else value
        return -value % math.tau if is_west else value

    def _packed(self, cell: str) -> float | None:
        """D.MMSS. Excel drops its last zeros, so 12.3 is 12°30′."""
        whole, digits = f"{self.number(cell):.10f}".split(".")
        return sexagesimal(f"{whole} {digits[:2]} {digits[2:4]}.{digits[4:]}")

    def _unusual(self, cell: str) -> float:
        if isinstance(cell, DateCell):
            raise BadValue("was made a date by Excel. Format the column as text and retype it")
        text = re.sub(r"^'?([+-]?) ?", r"\1", plain_minus(cell))
        if _DECIMAL(text):
            if found := re.search("[.,]", text):
                self._note(found[0], text)
            return float(text.replace(",", "."))
        if grouped := _GROUPED.fullmatch(text):
            whole, group, mark, decimals = grouped.groups()
            if mark := mark or {",": ".", ".": ","}.get(group):
                self._note(mark, text)
            return float(f"{whole.replace(group, '')}.{decimals or 0}")
        raise BadValue("is not a number")

    def _note(self, mark: str, text: str) -> None:
        self._marks.setdefault(mark, text)
        if mark not in self._doubtful and _EITHER(text):
            self._doubtful[mark] = text
        if len(self._marks) == 2 and self._doubtful:
            mark, doubtful = next(iter(self._doubtful.items()))
            other = self._marks["," if mark == "." else "."]
            raise BadValue(
                f"leaves the decimal mark in doubt: beside {other}, {doubtful} may be in "
                "thousands. Use one decimal mark throughout, and no thousands separator"
            )


def _split_unit(cell: str, unit: str, allowed: dict[str, float]) -> tuple[str, str]:
    match = _WITH_UNIT(cell)
    if match and (own := UNITS.get(match[2].lower(), "")) in allowed:
        return match[1], own
    return cell, unit

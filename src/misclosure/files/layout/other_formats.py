"""The instruments' own formats, which are not read but are named when refused."""

import re

_SIGNS = {
    "Leica GSI": r"\*?\d\d[\d.]{4}[+-]\S{8,16}( +\d\d[\d.]{4}[+-]|\s*$)",
    "Zeiss or Trimble M5": r"For[ _]M5\|",
    "TDS or Carlson RW5": r"(JB,NM|MO,AD|OC,OP|SP,PN|LS,HI|(SS|TR|BK),OP)",
    "Sokkia SDR": r"\x02?00[A-Z]{2}SDR",
    "RINEX": r".{60}RINEX VERSION",
}


def instrument_format(content: bytes) -> str | None:
    start = content[:5000].decode("latin-1").removeprefix("ï»¿").replace("\0", "")
    lines = start.splitlines()
    return next((n for n, sign in _SIGNS.items() if any(re.match(sign, s) for s in lines)), None)

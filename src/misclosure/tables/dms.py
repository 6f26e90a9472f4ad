"""An angle written in degrees, minutes and seconds."""

import math


def dms_parts(seconds: float, decimals: int) -> tuple[str, str, str]:
    """The degrees with their sign, the minutes and the seconds, as text. Rounding is carried."""
    if not math.isfinite(seconds):
        return "?", "?", "?"
    rounded = round(float(seconds), decimals)
    minutes, rest = divmod(abs(rounded), 60)
    degrees, minutes = divmod(int(minutes), 60)
    sign = "-" if rounded < 0 else ""
    width = decimals + 3 if decimals > 0 else 2
    return f"{sign}{degrees}", f"{minutes:02}", f"{rest:0{width}.{decimals}f}"


def dms_text(seconds: float, decimals: int) -> str:
    """Such as 113°50′54″, with a true minus sign."""
    return "{}°{}′{}″".format(*dms_parts(seconds, decimals)).replace("-", "−")

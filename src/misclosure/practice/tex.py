"""Numbers as TeX, for the formulas of a worked solution."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from misclosure.tables.dms import dms_parts

_ROUNDING_NOISE = 1e-13


def tex(value: Any, decimals: int | None = None, *, dms: bool = False, factor: bool = False) -> str:
    r"""A number, a list or a table as TeX, to stand between dollar signs.

    Parameters
    ----------
    value : array_like
        The numbers.
    decimals : int, optional
        The places to show. By default, up to six significant digits.
    dms : bool, optional
        The value is in degrees. Show degrees, minutes and seconds, the last with `decimals`.
    factor : bool, optional
        Put a negative number in brackets, as it must be after a sign or before a power.

    Examples
    --------
    >>> from misclosure.practice import tex
    >>> print(tex([1.25, -2], 1), tex(-3, factor=True), tex(51.04222, dms=True))
    (1.2,\ {-2.0}) (-3) 51^\circ 02' 32''
    """
    numbers = np.asarray(value, dtype=float)
    if numbers.ndim == 2:
        rows = (" & ".join(tex(entry, decimals, dms=dms) for entry in row) for row in numbers)
        return r"\begin{pmatrix}" + r" \\ ".join(rows) + r"\end{pmatrix}"
    if numbers.ndim == 1:
        entries = [tex(entry, decimals, dms=dms) for entry in numbers]
        return "(" + r",\ ".join(f"{{{x}}}" if x[0] == "-" else x for x in entries) + ")"
    if dms:
        text = r"{}^\circ {}' {}''".format(*dms_parts(3600 * float(numbers), decimals or 0))
    elif decimals is None:
        shown = 0.0 if abs(numbers) < _ROUNDING_NOISE else float(numbers)
        text = np.format_float_positional(shown, 6, fractional=False, trim="-")
    else:
        text = f"{numbers:z.{decimals}f}"
    return f"({text})" if factor and text[0] == "-" else text


def tex_sum(
    *factors: Any, decimals: int | None | Sequence[int | None] = None, power: int = 1
) -> str:
    r"""A sum of products written out, such as [pl] or [pvv], as TeX.

    Parameters
    ----------
    *factors : array_like
        Lists of the same length. Each term is the product of one entry from each.
    decimals : int or sequence, optional
        The places to show: one number, or one for each list.
    power : int, optional
        The power of the last factor.

    Examples
    --------
    >>> from misclosure.practice import tex_sum
    >>> print(tex_sum([4, 2], [-1.5, 3], power=2))
    4 \cdot (-1.5)^2 + 2 \cdot 3^2
    """
    places = decimals if isinstance(decimals, Sequence) else [decimals] * len(factors)
    if len(factors) == power == 1:
        return " + ".join(tex(entry, places[0]) for entry in factors[0]).replace("+ -", "- ")
    terms = (
        r" \cdot ".join(tex(x, n, factor=True) for x, n in zip(term, places, strict=True))
        for term in zip(*factors, strict=True)
    )
    exponent = "" if power == 1 else f"^{power}"
    return " + ".join(term + exponent for term in terms)

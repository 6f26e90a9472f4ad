"""An entry of the record of printed values, which the chapters, errata and tests all read."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from fractions import Fraction
from numbers import Rational
from typing import Any, Literal, TypeAlias

import numpy as np

Standing: TypeAlias = Literal["exact", "rounded", "differs"]
Cause: TypeAlias = Literal["", "slip", "carried", "copy", "approximation", "unresolved"]

# Why a value differs, in the words of the book. Only the first is an error of the author's.
CAUSES: dict[Cause, str] = {
    "slip": "a slip",
    "carried": "a slip carried on",
    "copy": "our copy",
    "approximation": "an approximation",
    "unresolved": "unresolved",
}


@dataclass(frozen=True)
class PrintedValue:
    """A number as a source prints it, and how to compute it from the network.

    Attributes
    ----------
    chapter : int
        The chapter that reproduces it.
    label : str
        What the number is.
    printed : str
        A decimal or a fraction. A vector separates its entries by spaces, and a matrix its rows
        by semicolons.
    compute : callable
        Returns the value in the source's unit. It takes no arguments.
    standing : {"exact", "rounded", "differs"}
        What we claim. `verdict` gives what the computation shows.
    ours, reason : str
        For an entry that differs: the right value in the form of `printed`, and why it differs.
    cause : {"slip", "carried", "copy", "approximation", "unresolved"}
        For an entry that differs. A slip is counted once: what follows from it is "carried".
    by_formula : bool
        The source does not print this value, but its formula gives it.
    source : str
        The author and title, for a value that is not from one of the five source texts.
    """

    chapter: int
    label: str
    printed: str
    compute: Callable[[], Any]
    standing: Standing
    _: KW_ONLY
    ours: str = ""
    reason: str = ""
    cause: Cause = ""
    by_formula: bool = False
    source: str = ""

    def verdict(self) -> Standing:
        """How the computed value stands to the printed one."""
        return self.compare(self.printed)

    def compare(self, text: str) -> Standing:
        """How the computed value stands to this text. Only exact arithmetic can be 'exact'."""
        words, values = text.replace(";", " ").split(), self._computed().ravel()
        if len(words) != len(values):
            return "differs"
        pairs = list(zip(words, values, strict=True))
        if all(isinstance(v, Rational) and Fraction(str(v)) == Fraction(w) for w, v in pairs):
            return "exact"
        return "rounded" if all(_rounds_to(v, w) for w, v in pairs) else "differs"

    def printed_text(self) -> str:
        """The printed value, laid out for a table."""
        return _typeset(self.printed)

    def computed_text(self) -> str:
        """Two more decimals than the source prints, and fractions where it or `ours` has them."""
        decimals = max(_decimals(word) for word in self.printed.replace(";", " ").split())

        def text(value: Any) -> str:
            rounded = format(float(value), f"z.{decimals + 2}f")
            if isinstance(value, Rational):
                fraction = Fraction(str(value))
                if (fraction * 10**decimals).denominator == 1 and decimals:
                    return format(float(value), f".{decimals}f")
                if fraction.denominator == 1 or "/" in self.printed:
                    return str(value)
                if "/" in self.ours:
                    return f"{value}≈{rounded}"
            return rounded

        rows = np.atleast_2d(self._computed())
        return _typeset("; ".join(" ".join(text(value) for value in row) for row in rows))

    def _computed(self) -> Any:
        return np.array(self.compute(), dtype=object)


@dataclass(frozen=True)
class Slip:
    """A source's formula or statement, tried on a case beside ours.

    Attributes
    ----------
    chapter : int
        The chapter that treats it.
    label : str
        What it is about.
    printed, ours : str
        The source's form and the right one.
    trial : callable
        Works one case three ways, and returns (by the printed form, by ours, the truth).
    reason : str
        Why the two forms differ.
    standing : str
        What we claim. `verdict` gives what the trial shows.
    cause, by_formula, source
        As in `PrintedValue`.
    """

    chapter: int
    label: str
    printed: str
    ours: str
    trial: Callable[[], tuple[Any, Any, Any]]
    _: KW_ONLY
    reason: str
    standing: Standing = "differs"
    cause: Cause = ""
    by_formula: bool = False
    source: str = ""

    def verdict(self) -> Standing:
        """How the printed form stands to the truth in the trial."""
        by_printed, _, truth = self.trial()
        return "exact" if _same(by_printed, truth) else "differs"

    def ours_holds(self) -> bool:
        """Whether our form gives the truth in the trial."""
        _, by_ours, truth = self.trial()
        return _same(by_ours, truth)

    def printed_text(self) -> str:
        """The printed form, for a table."""
        return self.printed

    def computed_text(self) -> str:
        """Our form, for a table."""
        return self.ours


def _same(first: Any, second: Any) -> bool:
    a, b = np.array(first, dtype=float), np.array(second, dtype=float)
    return a.shape == b.shape and bool(np.allclose(a, b, rtol=1e-9, atol=1e-12))


def _decimals(word: str) -> int:
    return len(word.partition(".")[2])


def _rounds_to(value: Any, word: str) -> bool:
    half_unit = 0 if "/" in word else 0.5 * 10.0 ** -_decimals(word)
    return abs(float(value) - float(Fraction(word))) <= half_unit * (1 + 1e-9) + 1e-12


def _typeset(text: str) -> str:
    rows = ("\u2002".join(row.split()) for row in text.split(";"))
    return "\n".join(rows).replace("-", "−")

"""Advice on the cell that failed just before a check, whose answers never reached it."""

import re
from collections.abc import Callable
from typing import Any

from IPython.core.getipython import get_ipython

_NUMBER_WITH_UNIT = re.compile(
    r"(?<![\w.])\d[\d.]* ?(?:[°′″'\"%]|(?:[kcm]?m|arcsec|deg\w*|rad|ppm)\b)"
)
_watched_shells: set[int] = set()


def explain_typed_units(show: Callable[[str], None]) -> None:
    """Explain under the cell itself, since *Run All* stops there and never reaches a check."""

    def after_cell(result: Any) -> None:
        error = getattr(result, "error_before_exec", None)
        if isinstance(error, SyntaxError) and _NUMBER_WITH_UNIT.search(error.text or ""):
            show(
                "**Python cannot read a unit after a number.** Type the number alone, in the unit "
                'that is asked for: `12.5`. Or put both in quotes: `"12.5 mm"`, `"51°02′32″"`.'
            )

    shell = get_ipython()
    if shell is not None and id(shell) not in _watched_shells:
        _watched_shells.add(id(shell))
        shell.events.register("post_run_cell", after_cell)


def about_failed_cell() -> str:
    """Markdown for the student, or nothing if the last cell ran to its end."""
    last = getattr(get_ipython(), "last_execution_result", None)
    if last is None or last.success:
        return ""
    return (
        "**The last cell that you ran stopped with an error,** so this check may not see what you "
        f"typed there. {_advice(last.error_before_exec or last.error_in_exec)}"
        "Correct that cell and run it again."
    )


def _advice(error: BaseException) -> str:
    if isinstance(error, IndentationError):
        return "The lines inside a `def`, `for` or `if` must be indented alike, and no others. "
    if isinstance(error, SyntaxError):
        return (
            "Type numbers without units and with the keyboard's minus, write `2*x` for $2x$, put "
            "commas between entries and close every bracket. "
        )
    if isinstance(error, NameError):
        return (
            'An option or a word needs quotes, as in `"a"`. Any other name must come from a cell '
            "that has been run. "
        )
    if isinstance(error, TypeError) and ("^" in str(error) or "xor" in str(error)):
        return "A power is written `x**2`, not `x^2`. "
    return ""

"""A trial of a student's function, told so that they can repeat it."""

import inspect
import math
import traceback
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from misclosure.practice.answers import as_code
from misclosure.practice.typed import describe_shape

_WIDTH = 88


def call_text(function: Callable[..., Any], case: Sequence[Any]) -> str:
    """Python that repeats a trial, with the names that the student gave the arguments."""
    try:
        parameters = list(inspect.signature(function).parameters.values())[: len(case)]
    except (TypeError, ValueError):
        parameters = []
    names = [f"{each.name}=" for each in parameters if each.kind is each.POSITIONAL_OR_KEYWORD]
    if len(names) < len(case):
        names = [""] * len(case)
    arguments = [name + value_text(value) for name, value in zip(names, case, strict=True)]
    name = str(getattr(function, "__name__", ""))
    name = name if name.isidentifier() else "your_function"
    line = f"{name}({', '.join(arguments)})"
    return (
        line
        if len(line) <= _WIDTH
        else "\n    ".join([f"{name}(", ",\n    ".join(arguments)]) + ",\n)"
    )


def value_text(value: Any, digits: int | None = None) -> str:
    """Python for a value: exactly, or to so many significant digits."""
    if isinstance(value, np.ndarray):
        if not value.size:
            return f"np.zeros({value.shape})"
        return f"np.array({value_text(value.tolist(), digits)})"
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, Mapping):
        pairs = (f"{value_text(key)}: {value_text(each, digits)}" for key, each in value.items())
        return f"{{{', '.join(pairs)}}}"
    if isinstance(value, list | tuple):
        inside = ", ".join(value_text(entry, digits) for entry in value)
        if isinstance(value, list):
            return f"[{inside}]"
        return f"({inside},)" if len(value) == 1 else f"({inside})"
    if isinstance(value, float) and not math.isfinite(value):
        return f'float("{value}")'
    return repr(float(f"{value:z.{digits}g}") if isinstance(value, float) and digits else value)


def outcome(function: Callable[..., Any], result: Any, expected: Any) -> str:
    """What a trial gave, in a sentence that does not tell the right result."""
    if isinstance(result, Exception):
        error = as_code(f"{type(result).__name__}: {result}")
        file = getattr(getattr(function, "__code__", None), "co_filename", None)
        own = [at for at in traceback.extract_tb(result.__traceback__) if at.filename == file]
        place = f" in the line {as_code(own[-1].line)}" if own and own[-1].line else ""
        return f"It raises {error}{place}."
    text = f"It returns {as_code(value_text(result, 9), 1000)}"
    if isinstance(expected, tuple):
        if not isinstance(result, tuple | list) or len(result) != len(expected):
            return f"{text}, where {len(expected)} results are asked for."
    elif isinstance(expected, np.ndarray) and getattr(result, "shape", None) != expected.shape:
        return f"{text}, where {describe_shape(expected.shape)} is asked for."
    return f"{text}."

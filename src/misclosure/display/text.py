"""Numbers and users' words as text for a page."""

import html
import re
from numbers import Rational
from typing import Any


def escape(text: str) -> str:
    """Text that stays text: neither markup nor, between dollar signs, mathematics."""
    return re.sub(r"[$\\]", r"<span>\g<0></span>", html.escape(text))


def prose(text: str) -> str:
    """Escaped text whose negative numbers have a true minus sign."""
    return escape(re.sub(r"(?<![^\s(\[=])-(?=\d)", "−", text))


def format_value(value: Any, spec: str = ".3f") -> str:
    """Format a number with a true minus sign and no −0. Words and fractions stay as they are."""
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, Rational) and not spec:
        return str(value).replace("-", "−")
    text = format(float(value), spec or ".4g")
    if re.fullmatch(r"[+-]0(\.0*)?(e\+00)?", text):
        text = text[1:]
    return text.replace("-", "−")

"""TeX as MathML, which a browser shows with no script and no network."""

import re
from functools import cache
from html import escape
from xml.etree.ElementTree import Element, tostring

from misclosure.errors import MisclosureError

# A formula may quote a student, so it keeps its layout, and no link, style or colour.
_LAYOUT = {
    *("accent", "columnalign", "displaystyle", "fence", "form", "linethickness", "mathvariant"),
    *("maxsize", "minsize", "movablelimits", "scriptlevel", "stretchy", "width"),
}
_OPERATORS = set("=≈≤≥<>→+−±×·⋅")
# TeX raises these signs, but in a font they are raised already.
_RAISED = {"∘": "°", "′": "′", "″": "″"}
_ACCENTS = {"^": "ˆ", "~": "˜"}
_LONG = 25  # symbols


@cache
def mathml(tex: str, *, block: bool = False) -> str:
    """The HTML of one formula, or its TeX as text if it cannot be converted."""
    try:
        from latex2mathml.converter import convert_to_element
    except ImportError:
        raise MisclosureError(
            "Pages with formulas need the package latex2mathml. In the book's folder, run "
            "`python start.py`; elsewhere, install misclosure again as you did before."
        ) from None
    try:
        # The library's own text output leaves HTML inside \text{} alive, so take its tree.
        row = convert_to_element(re.sub(r"(\\(?:begin|end)\{align)ed\}", r"\1*}", tex))[0]
        _clean(row)
        _typeset(row)
    except Exception:  # the library has no common class for its errors
        return f'<code class="tex">{escape(tex)}</code>'
    start = '<math display="block">' if block else "<math>"
    pieces = [list(row)] if block else _pieces(row)
    return "<wbr>".join(f"{start}{''.join(map(_html, piece))}</math>" for piece in pieces)


def _html(element: Element) -> str:
    return tostring(element, encoding="unicode", short_empty_elements=False)


def _clean(row: Element) -> None:
    for element in row.iter():
        element.attrib = {key: value for key, value in element.items() if key in _LAYOUT}
        text = re.sub(r"&#x(\w+);", lambda code: chr(int(code[1], 16)), element.text or "")
        if element.tag != "mtext" and (text.startswith("\\") or text == "&"):
            raise ValueError(f"{text} is unknown")
        element.text = text


def _typeset(parent: Element) -> None:
    """Follow TeX where a browser would place a sign badly."""
    for element in parent:
        _typeset(element)
        if element.tag == "msup" and element[1].text in _RAISED:
            element.tag, element[1].tag = "mrow", "mtext"
            element[1].text = _RAISED[element[1].text]
        elif element.tag == "mover":
            element.set("accent", "true")
            element[1].text = _ACCENTS.get(element[1].text or "", element[1].text)
        elif element.tag == "mo" and element.text in ("/", "|"):
            element.attrib |= {"lspace": "0", "rspace": "0", "stretchy": "false"}
    if parent.tag not in ("mrow", "msqrt", "mstyle", "mtd"):
        return
    signs = [element for element in parent if element.tag != "mspace" and element.text != "\xa0"]
    for before, element in zip([None, *signs], signs, strict=False):
        if element.text in ("+", "−", "±") and (
            before is None or before.text in {*_OPERATORS, *"([{,;/"}
        ):
            element.attrib |= {"form": "prefix", "lspace": "0", "rspace": "0"}
        if before is not None and _is_function(element) and before.tag != "mo":
            element.set("class", "after-factor")
        if before is not None and _is_function(before) and element.tag != "mo":
            element.set("class", "after-factor")


def _is_function(element: Element) -> bool:
    """Whether this is a name such as sin, with or without a power."""
    name = element[0] if element.tag in ("msup", "msub") else element
    return name.tag == "mi" and len(name.text or "") > 1


def _pieces(row: Element) -> list[list[Element]]:
    """A browser never breaks a line inside a formula, so cut a long one after its operators."""
    pieces: list[list[Element]] = [[]]
    long = len("".join(row.itertext())) > _LONG
    for element in row:
        pieces[-1].append(element)
        if long and element.text in {*_OPERATORS, ","} - {"·", "⋅"} and not element.get("form"):
            element.set("form", "infix")
            pieces.append([])
    return pieces

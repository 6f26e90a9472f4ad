"""Bytes to text, in whatever encoding the file was saved."""

import codecs
import re
from typing import NamedTuple

from misclosure.errors import MisclosureError
from misclosure.tables.source import Source

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# The likeliest first: a tie goes to the earlier one.
_CODE_PAGES = (
    "cp1252", "cp1251", "mac-roman", "cp1250", "cp1254", "cp1257", "iso8859-2", "cp850", "cp866",
    "koi8-u", "cp1253",
)  # fmt: skip
_LATIN_ALPHABETS = (
    "äöüßé", "àâæçéèêëîïôœùûü", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìòù", "åæøé", "åäöé",
    "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ",
    "çğıöşüâi̇", "ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž", "áðéíóúýþæö",
)  # fmt: skip
_OTHER_ALPHABETS = ("абвгґдеёєжзиіїйклмнопрстуфхцчшщъыьэюя", "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ")
_USUAL_SIGNS = "\xa0°º±²µ´·×–—‘’“”„«»№…€"


def guess_warning(file: str, guess: str) -> str:
    return (
        f"{file} does not say its encoding and was read as {guess}. If names look wrong, save it "
        "as UTF-8."
    )


class Text(NamedTuple):
    """A decoded file.

    `guess` names the encoding if the file did not settle it and a letter depends on it.
    """

    text: str
    guess: str = ""


def decode(source: Source, encoding: str | None = None) -> Text:
    """A byte-order mark decides; then `encoding`; then UTF-8; then the likeliest code page."""
    if encoding := marked_encoding(source.content) or encoding:
        return Text(_decode_as(source, encoding))
    if b"\0" in source.content:
        raise MisclosureError(f"{source.name} is not a text file.")
    try:
        return Text(source.content.decode("utf-8"))
    except UnicodeDecodeError:
        guess = "utf-8" if _is_damaged_utf8(source.content) else guess_encoding(source.content)
    text = _decode_as(source, guess)
    has_letters = re.search(rf"[^\0-\x7f{_USUAL_SIGNS}]", text)
    return Text(text, guess if has_letters else "")


def marked_encoding(content: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:4000:2].count(0), content[1:4000:2].count(0)
    if abs(even - odd) > len(content[:4000]) / 20:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_as(source: Source, encoding: str) -> str:
    try:
        text = source.content.decode(encoding)
    except LookupError:
        raise MisclosureError(f"{source.name}: {encoding!r} is not a known encoding.") from None
    except UnicodeError as error:
        before = source.content[: getattr(error, "start", 0)]
        line = before.count(b"\n") + 1
        raise MisclosureError(
            f"{source.name}, line {line}: this is not {encoding} text. Save the file as UTF-8."
        ) from None
    if "\0" in text:
        raise MisclosureError(f"{source.name} is not a text file.")
    return text


def _is_damaged_utf8(content: bytes) -> bool:
    """Any code page would garble the many good letters for the sake of a few bad bytes."""
    text = content.decode("utf-8", "replace")
    bad = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", "ignore")) - bad > 2 * bad


def guess_encoding(content: bytes, first: tuple[str, ...] = ()) -> str:
    """Statistical detectors misjudge a table that has only a few words, so spelling goes first."""
    runs = re.finditer(rb"[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,60}", content)
    sample = b" ".join({run[0] for _, run in zip(range(2000), runs, strict=False)})
    oddness = {page: _oddness(sample.decode(page, "replace")) for page in first + _CODE_PAGES}
    best = min(oddness, key=oddness.__getitem__)
    if oddness[best] > 0.25 * len(sample.split()) + 1:
        from charset_normalizer import from_bytes

        if match := from_bytes(content).best():
            return match.encoding
    return best


def _oddness(text: str) -> float:
    """How many words and signs in the text no usual language would write."""
    odd = len(re.findall(rf"[^\w\0-\x7f{_USUAL_SIGNS}]", text)) + 100.0 * text.count("\ufffd")
    odd += len(re.findall(r"[A-Za-z][\xa0°±²·×“”„«»№…€][A-Za-z]", text))
    for word in re.findall(rf"[^\W{_USUAL_SIGNS}]+", text):
        special = {letter for letter in word.lower() if not letter.isascii()}
        is_latin = any(letter.isascii() for letter in word)
        alphabets = _LATIN_ALPHABETS if is_latin else _OTHER_ALPHABETS
        if special:
            if not any(special <= set(alphabet) for alphabet in alphabets):
                odd += 1
            if not word.isupper() and word[1:] != word[1:].lower():
                odd += 0.5
    return odd

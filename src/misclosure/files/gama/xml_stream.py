"""Stream an XML file past a grammar of handlers. Nothing is fetched and no entity is expanded."""

import re
from collections.abc import Callable
from typing import TypeAlias
from xml.parsers import expat

from misclosure.errors import MisclosureError
from misclosure.files.origin import Origin
from misclosure.tables.decoding import decode, guess_warning, marked_encoding
from misclosure.tables.quantities import BadValue
from misclosure.tables.source import Source

Grammar: TypeAlias = dict[str, "Element"]

_DECLARATION = re.compile(r"\A\s*<\?xml\s[^>]*\?>")
_EXTERNAL_DTD = re.compile(r"""(<!DOCTYPE\s+\S+)\s+(?:SYSTEM|PUBLIC)(?:\s+(?:"[^"]*"|'[^']*'))+""")


class Element:
    """What one tag may hold, and who reads it. A handler raises BadValue to refuse it."""

    __slots__ = ("attributes", "children", "end", "start", "text")

    def __init__(
        self,
        start: Callable[[dict[str, str], int], None] | None = None,
        attributes: str = "",
        children: Grammar | None = None,
        *,
        text: Callable[[str], None] | None = None,
        end: Callable[[], None] | None = None,
    ) -> None:
        self.start, self.text, self.end = start, text, end
        self.attributes, self.children = frozenset(attributes.split()), children or {}


def is_xml(source: Source) -> bool:
    """True if the file begins with a tag, and not a web page's."""
    head = source.content[:2000].decode(marked_encoding(source.content) or "latin-1", "ignore")
    return bool(re.match(r"[\s\ufeff]*<(\?xml|!--|(!DOCTYPE\s+|\w+:)?gama-)", head, re.IGNORECASE))


def parse_xml(source: Source, grammar: Grammar, origin: Origin, encoding: str | None) -> None:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    stack = [(Element(children=grammar), "", 0)]
    texts: list[str] = []

    def refuse(line: int, cause: str) -> MisclosureError:
        return MisclosureError(f"{source.name}, line {line}: {cause}.")

    def start(tag: str, attributes: dict[str, str]) -> None:
        line, (parent, parent_tag, _) = parser.CurrentLineNumber, stack[-1]
        element = parent.children.get(tag) or parent.children.get(tag.rpartition(":")[2])
        if element is None:
            where = f"inside <{parent_tag}>" if parent_tag else "at the top of a gama-local file"
            raise refuse(line, f"<{tag}> does not belong {where}")
        try:
            if not element.attributes.issuperset(attributes):
                _check_attributes(element, attributes)
            if element.start:
                element.start(attributes, line)
        except BadValue as cause:
            raise refuse(line, f"<{tag}> {cause}") from None
        stack.append((element, tag, line))

    def end(tag: str) -> None:
        element, _, line = stack.pop()
        try:
            if element.text:
                element.text("".join(texts))
                texts.clear()
            if element.end:
                element.end()
        except BadValue as cause:
            raise refuse(line, f"<{tag}> {cause}") from None

    def characters(text: str) -> None:
        if stack[-1][0].text:
            texts.append(text)
        elif not text.isspace():  # perhaps an observation that has lost its "<"
            line = parser.CurrentLineNumber - text.lstrip().count("\n")
            raise refuse(line, f"the text {text.strip()[:40]!r} is outside any tag")

    def doctype(name: str, system: str | None, public: str | None, has_subset: bool) -> None:
        if has_subset:
            cause = "the DOCTYPE declares entities or other markup, which are never expanded"
            raise refuse(parser.CurrentLineNumber, cause)

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = characters, doctype
    try:
        parser.Parse(_text(source, origin, encoding), True)
    except expat.ExpatError as error:
        cause = f"the XML is broken at column {error.offset + 1}: {expat.ErrorString(error.code)}"
        raise refuse(error.lineno, cause) from None


def _check_attributes(element: Element, attributes: dict[str, str]) -> None:
    """A misspelt attribute would silently give way to a default."""
    for key in attributes:
        if key not in element.attributes and key != "xmlns" and ":" not in key:
            raise BadValue(f"has the unknown attribute {key}")


def _text(source: Source, origin: Origin, encoding: str | None) -> str:
    # An editor that saves in another encoding leaves the declaration as it was, so that counts
    # only where the bytes are neither marked nor UTF-8.
    declared = re.match(
        rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!utf|UTF)([\w-]+)""", source.content
    )
    if declared and not encoding:
        try:
            source.content.decode("utf-8")
        except UnicodeDecodeError:
            encoding = declared[1].decode().lower().replace("cp-", "cp")
    text, guess = decode(source, encoding)
    if guess:
        origin.warn(guess_warning(source.name, guess))
    text = text.lstrip("\ufeff").rstrip("\x1a")
    text = _DECLARATION.sub(lambda found: "\n" * found[0].count("\n"), text)
    # Without its DTD, a file's undefined entity is an error rather than an empty string.
    return _EXTERNAL_DTD.sub(lambda found: found[1] + "\n" * found[0].count("\n"), text)

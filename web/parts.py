"""The parts of the book, for both editions. Their one list is the README's table of contents."""

import re
from pathlib import Path

README = Path(__file__).resolve().parents[1] / "README.md"
_PART = re.compile(r"^\| \*\*(.+?)\*\* \|.*\n((?:\| \[.*\n)+)", re.M)
_CHAPTER = re.compile(r"^\| \[.*?\]\((?:chapters/)?(\w+)\.ipynb\)", re.M)


def parts_in(markdown: str) -> dict[str, list[str]]:
    """The names of the chapters under each bold row of a table."""
    return {title: _CHAPTER.findall(rows) for title, rows in _PART.findall(markdown)}


def book_parts() -> dict[str, list[str]]:
    """The names of the chapters, under the title of their part."""
    return parts_in(README.read_text(encoding="utf-8"))

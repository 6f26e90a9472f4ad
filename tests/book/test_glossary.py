"""Every term of the glossary has a definition, and a link to a heading that exists."""

import re
from functools import cache

import nbformat
from book.book_files import ROOT

GLOSSARY = (ROOT / "chapters/glossary.md").read_text(encoding="utf-8")
ROWS = [
    [cell.strip() for cell in line.strip("|").split("|")]
    for line in GLOSSARY.splitlines()
    if line.startswith("|") and not line.startswith(("| term |", "| :--"))
]
LINK = re.compile(r"\[[^\]]+\]\(([^)#]*)#?([^)]*)\)")


@cache
def anchors(name):
    """The fragments by which JupyterLab reaches a chapter's headings.

    One is the heading's text, with hyphens for the spaces. JupyterLab does not decode a fragment,
    so this works only in ASCII. The other is the id of a cell that starts with a heading.
    """
    found = []
    for cell in nbformat.read(ROOT / "chapters" / name, as_version=4).cells:
        if cell.cell_type == "markdown":
            headings = re.findall(r"^#+ (.+)", cell.source, re.MULTILINE)
            found += [text.strip().replace(" ", "-") for text in headings if text.isascii()]
            if re.match("#+ ", cell.source):
                found.append(f"cell-id={cell.id}")
    return found


def test_every_link_names_one_existing_heading():
    links = LINK.findall(GLOSSARY)
    assert len(links) >= len(ROWS) > 100
    assert [link for link in links if anchors(link[0]).count(link[1]) != 1] == []


def test_every_term_is_a_link_to_the_chapter_that_it_names():
    for term, _, _ in ROWS:
        found = re.fullmatch(r"\[.+\]\((\d\d)_\w+\.ipynb#\S+\)<br>chapter (\d+)", term)
        assert found and int(found[1]) == int(found[2]), term


def test_every_term_has_a_definition_of_one_sentence():
    for term, meaning, _ in ROWS:
        assert re.fullmatch(r"[A-Z].{20,}\.", meaning), term
        assert not re.search(r"[.?!] ", meaning), term


def test_every_term_has_its_three_translations():
    for term, _, translations in ROWS:
        assert re.fullmatch(r"RU .+<br>UA .+<br>DE .+", translations), term

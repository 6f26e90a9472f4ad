"""Take a page of the web edition, and leave out what makes no sense on paper."""

import re
from pathlib import Path

from bs4 import BeautifulSoup, Tag

SCREEN_ONLY = ", ".join(
    [
        ".tag_hide-input .cell_input",
        ".tag_hide-input details.hide",
        ".headerlink, script, style, button, input, select",
        "[data-only]:not([data-only~=paper])",
    ]
)
FETCHES_NUMBERS = re.compile(r'\w+ = sheet\.given\("\w+"\)')


def read_page(path: Path) -> Tag:
    article = BeautifulSoup(path.read_bytes(), "html.parser").select("article")[0]
    _remove(article.select(SCREEN_ONLY))
    if path.parent.name == "exercises":
        _leave_questions(article)
    for for_paper in article.select("[data-only]"):
        del for_paper["hidden"]
    _remove([box for box in article.select("p, li, blockquote, .cell") if _is_empty(box)])
    for folded in article.select("details"):
        folded["open"] = ""
    for picture in article.select("img"):
        picture["loading"] = "eager"
    return article


def _leave_questions(sheet: Tag) -> None:
    """Hints and solutions cannot stay folded on paper, so they go."""
    _remove(sheet.select("details, .admonition"))
    _remove([c for c in sheet.select(".cell_input") if FETCHES_NUMBERS.fullmatch(c.text.strip())])


def _is_empty(box: Tag) -> bool:
    return not box.text.strip() and not box.img


def _remove(tags: list[Tag]) -> None:
    for tag in tags:
        tag.extract()

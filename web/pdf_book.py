"""Bind the web edition's pages into one document, with a title page and contents."""

import json
from html import escape
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote, urljoin, urlsplit

from bs4 import BeautifulSoup, Tag
from parts import book_parts
from pdf_pages import read_page

TITLE = "Misclosure"
STYLE = Path(__file__).resolve().with_name("print.css")
DOCUMENT = """<!doctype html>
<html lang="en"><head><meta charset="utf-8"><title>{title}</title>
<link rel="stylesheet" href="../_static/pygments.css"><link rel="stylesheet" href="{style}">
<style>{running_heads}</style>{mathjax}</head>
<body><header id="title"><h1>{title}</h1>
<p class="subtitle">The least-squares adjustment of geodetic networks</p>
<p class="note">This is the edition for print. Each interactive figure appears as a still picture,
at its starting settings. The folded code, which only imports, draws or declares letters, is left
out. The web edition and the notebooks have the sliders, and the hints and solutions of the
exercises. Only the notebooks can run code and check your answers.</p></header>
<nav id="contents"><h1>Contents</h1>{contents}</nav>{articles}</body></html>"""


class ContentsLine(NamedTuple):
    level: int  # 0 for a part, 1 for a chapter, 2 for a section
    title: str
    anchor: str


def bind(site: Path) -> tuple[Path, list[ContentsLine]]:
    """Write the document among the site's chapters, and return it with its contents."""
    chapters = sorted(site.glob("chapters/[0-9]*.html"))
    sheets = sorted(site.glob("exercises/[0-9]*.html"))
    reference = [site / f"chapters/{name}.html" for name in ("glossary", "sources", "errata")]
    articles = {path: read_page(path) for path in [*chapters, *sheets, *reference]}
    parts = {site / f"chapters/{names[0]}.html": title for title, names in book_parts().items()}
    parts |= {sheets[0]: "Exercises", reference[0]: "Reference"}
    _join_links(articles)

    contents, heads = [], []
    for path, article in articles.items():
        anchor, title = str(article["id"]), article.select("h1")[0]
        if path in parts:
            contents.append(ContentsLine(0, parts[path], anchor))
            title.insert_before(_parse(f'<p class="part">{escape(parts[path])}</p>'))
        contents.append(ContentsLine(1, title.text, anchor))
        for number, heading in enumerate(article.select("h2") if path in chapters else []):
            heading["id"] = f"{anchor}-{number}"
            contents.append(ContentsLine(2, heading.text, str(heading["id"])))
        article["style"] = f"page: {anchor}"
        head = json.dumps(title.text, ensure_ascii=False)
        heads.append(f"@page {anchor} {{ @top-right {{ content: {head} }} }}")

    scripts = _parse(chapters[0].read_text(encoding="utf-8")).select("head script")
    document = site / "chapters/print.html"
    text = DOCUMENT.format(
        title=TITLE,
        style=STYLE.as_uri(),
        running_heads="\n".join(heads),
        mathjax="".join(str(script) for script in scripts if "mathjax" in str(script).lower()),
        contents="".join(
            f'<a class="level-{level}" href="#{anchor}"><span>{escape(title)}</span><b>0</b></a>'
            for level, title, anchor in contents
        ),
        articles="".join(map(str, articles.values())),
    )
    document.write_text(text, encoding="utf-8")
    return document, contents


def _join_links(articles: dict[Path, Tag]) -> None:
    """Make anchors unique in the book. A link to a page that is not in it becomes plain text."""
    names = {path.as_uri(): f"{path.parent.name}-{path.stem}" for path in articles}
    for path, article in articles.items():
        for tag in article.select("[id]"):
            tag["id"] = f"{names[path.as_uri()]}--{tag['id']}"
        article.attrs = {"id": names[path.as_uri()]}
        for link in article.select("a[href]"):
            url = urlsplit(urljoin(path.as_uri(), str(link["href"])))
            if name := names.get(url._replace(fragment="").geturl()):
                link["href"] = f"#{name}--{unquote(url.fragment)}" if url.fragment else f"#{name}"
            elif url.scheme == "file":
                link.unwrap()


def _parse(text: str) -> BeautifulSoup:
    return BeautifulSoup(text, "html.parser")

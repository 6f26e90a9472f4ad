"""Check a built site: its links lead somewhere, and its pages load nothing from the network."""

from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup


def broken_links(site: Path) -> list[str]:
    pages = {
        path.resolve(): BeautifulSoup(path.read_bytes(), "html.parser")
        for path in site.rglob("*.html")
        if not path.relative_to(site).parts[0].startswith("_")
    }
    anchors = {path: {tag["id"] for tag in page.select("[id]")} for path, page in pages.items()}
    broken = []
    for path, page in pages.items():
        for tag in page.select("[href], [src]"):
            address = str(tag.get("href") or tag.get("src") or "")
            url = urlsplit(address)
            if url.scheme or url.netloc:
                sound = tag.name == "a" or url.scheme == "data"
            else:
                target = (path.parent / unquote(url.path)).resolve() if url.path else path
                sound = target.is_file() and target.is_relative_to(site.resolve())
                if url.fragment and target in anchors:
                    sound = unquote(url.fragment) in anchors[target]
            if not sound:
                broken.append(f"{path.relative_to(site.resolve()).as_posix()}: {address}")
    return sorted(set(broken))

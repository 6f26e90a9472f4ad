"""Print the whole book as one PDF, from the web edition's pages: python start.py pdf [FILE]"""

import argparse
import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from pdf_book import TITLE, ContentsLine, bind
from pdf_browser import chromium_page, lay_out
from playwright.sync_api import Page
from pypdf import PdfReader, PdfWriter
from pypdf.errors import PyPdfError

HERE = Path(__file__).resolve().parent
MOST_PRINTINGS = 6
WRITE_NUMBERS = "(all, at) => all.forEach(a => a.lastChild.textContent = at[a.hash.slice(1)])"
CREATOR = "Misclosure: python start.py pdf"  # marks the files that may be replaced


def make_pdf(file: Path) -> int:
    """Return the number of pages. `file` is touched only by a book without faults."""
    _refuse_to_overwrite(file)
    file.parent.mkdir(parents=True, exist_ok=True)
    # The browser comes first, so that nobody waits for the pages only to hear that there is none.
    with tempfile.TemporaryDirectory() as scratch, chromium_page() as page:
        site = Path(scratch, "site").resolve()
        command = [sys.executable, str(HERE / "build.py"), str(site), "--grid", "none"]
        if subprocess.call(command, stdout=subprocess.DEVNULL):
            sys.exit("The PDF was not made, because its pages could not be built.")
        book = print_site(site, page)
    _refuse_to_overwrite(file)  # again, since minutes have passed
    with tempfile.TemporaryDirectory(dir=file.parent) as beside:
        book.write(Path(beside, file.name))
        os.replace(Path(beside, file.name), file)
    return len(book.pages)


def print_site(site: Path, page: Page) -> PdfWriter:
    document, contents = bind(site)
    if faults := lay_out(page, document):
        sys.exit("\n".join(["The PDF was not made, because of these faults:", *faults]))
    printed, numbers = _print_with_page_numbers(page)
    book = PdfWriter(printed, incremental=True)
    _add_bookmarks(book, contents, numbers)
    book.add_metadata({"/Title": TITLE, "/Creator": CREATOR})
    book.page_mode = "/UseOutlines"
    return book


def _print_with_page_numbers(page: Page) -> tuple[PdfReader, dict[str, int]]:
    """Chromium cannot look up the page of a link, so one printing finds the numbers for the next.

    A paragraph that only just fits its page may fit in every second printing. So the numbers
    change again only when two printings in a row agree on other ones.
    """
    numbers: dict[str, int] = {}
    before = numbers
    for _ in range(MOST_PRINTINGS):
        printed = _print(page)
        if (found := _page_numbers(printed)) == numbers:
            return printed, numbers
        if not numbers or found == before:
            numbers = found
            page.eval_on_selector_all("#contents a", WRITE_NUMBERS, numbers)
        before = found
    sys.exit("The PDF was not made, because the page numbers of its contents did not settle.")


def _print(page: Page) -> PdfReader:
    return PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True, print_background=True)))


def _page_numbers(printed: PdfReader) -> dict[str, int]:
    """The page of every anchor that a link leads to."""
    return {
        name.lstrip("/"): printed.get_destination_page_number(place) + 1
        for name, place in printed.named_destinations.items()
    }


def _add_bookmarks(book: PdfWriter, contents: list[ContentsLine], numbers: dict[str, int]) -> None:
    parents = {0: None}
    for level, title, anchor in contents:
        parents[level + 1] = book.add_outline_item(
            title=title, page_number=numbers[anchor] - 1, parent=parents[level], is_open=level == 0
        )


def _refuse_to_overwrite(file: Path) -> None:
    if file.exists() and not _is_earlier_book(file):
        sys.exit(f"{file} exists, and is not an unmarked PDF of this book. Name a new file.")


def _is_earlier_book(file: Path) -> bool:
    """A copy with a reader's notes or highlights in it is theirs."""
    try:
        earlier = PdfReader(file, strict=True)
        return (earlier.metadata or {}).get("/Creator") == CREATOR and all(
            mark.get_object().get("/Subtype") == "/Link"
            for page in earlier.pages
            for mark in page.annotations or []
        )
    except (OSError, PyPdfError):
        return False


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python start.py pdf", description=__doc__)
    parser.add_argument(
        "file", nargs="?", type=Path, default="build/misclosure.pdf", metavar="FILE"
    )
    file = parser.parse_args().file.expanduser().resolve()
    print("Making the PDF, which takes a few minutes…", flush=True)
    try:
        print(f"Wrote {make_pdf(file)} pages to {file}")
    except OSError as error:
        sys.exit(f"{file} could not be written: {error}")

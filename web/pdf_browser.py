"""Lay a document out for paper, in the machine's own Chromium."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from find_chromium import find_chromium
from playwright.sync_api import Browser, BrowserType, Error, Page, sync_playwright

FLAGS = ["--disable-gpu", "--disable-background-networking", "--disable-component-update"]
OLDEST = 131  # the first version that prints page numbers from a style sheet
ADVICE = (
    f"The PDF needs Chromium, Chrome or Edge, version {OLDEST} or later. "
    "Install one, or set the variable CHROMIUM to its path."
)


@contextmanager
def chromium_page() -> Iterator[Page]:
    with sync_playwright() as playwright, _launch(playwright.chromium) as browser:
        if int(browser.version.split(".")[0]) < OLDEST:
            sys.exit(f"The browser has the version {browser.version}. {ADVICE}")
        page = browser.new_page(offline=True)
        page.set_default_timeout(600_000)
        yield page


def _launch(chromium: BrowserType) -> Browser:
    try:
        program = find_chromium()
    except FileNotFoundError as error:
        sys.exit(f"{error} {ADVICE}")
    if program is None:
        sys.exit(f"No browser was found. {ADVICE}")
    try:
        return chromium.launch(executable_path=program, args=FLAGS)
    except Error as error:
        sys.exit(f"{program} did not start: {error.message.splitlines()[0]}\n{ADVICE}")


def lay_out(page: Page, document: Path) -> list[str]:
    """Typeset the document and shrink what is too wide. Return whatever would print badly."""
    page.emulate_media(media="print")
    page.goto(document.as_uri())
    return page.evaluate(Path(__file__).with_name("pdf_fit.js").read_text(encoding="utf-8"))

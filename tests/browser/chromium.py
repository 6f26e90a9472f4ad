"""A page in the machine's own Chromium, and what counts as broken mathematics on it."""

from contextlib import contextmanager

import pytest
from find_chromium import find_chromium
from playwright.sync_api import expect, sync_playwright

# Every wait is for a condition, so a long limit costs nothing and a busy machine still passes.
PATIENCE = 240  # seconds
FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
# MathJax marks bad syntax as an error, but only paints an unknown command red.
BAD_MATHS = "mjx-assistive-mml merror, mjx-assistive-mml mtext[mathcolor=red]"


def chromium_or_skip():
    return find_chromium() or pytest.skip(
        "needs Chromium: install it, or set CHROMIUM to the path of Chromium, Chrome or Edge"
    )


@contextmanager
def chromium_page():
    program = chromium_or_skip()
    expect.set_options(timeout=1000 * PATIENCE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=FLAGS, timeout=1000 * PATIENCE
        )
        page = browser.new_page(viewport={"width": 1280, "height": 1000})
        page.set_default_timeout(1000 * PATIENCE)
        yield page
        browser.close()

"""The edition that `python start.py web` built, read from disk in Chromium; and its checks."""

import shutil
from argparse import ArgumentTypeError
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import nbformat
import pytest
from browser.chromium import BAD_MATHS
from playwright.sync_api import expect

from misclosure.practice.master import Master

ROOT = Path(__file__).parents[1]
SITE = ROOT / "build/web"
PHONE = {"width": 390, "height": 844}
# Data tables may scroll. Formulas, summaries and the page itself may not, even when unfolded.
TOO_WIDE = """async article => {
    article.querySelectorAll("details").forEach(fold => fold.open = true);
    await new Promise(done => setTimeout(() => requestAnimationFrame(done)));
    const wide = [...article.querySelectorAll("mjx-math, #summary table")].filter(part =>
        part.getBoundingClientRect().width > part.closest("p, li, div, td").clientWidth + 1);
    if (document.documentElement.scrollWidth > innerWidth) wide.push(article);
    return wide.map(part => part.parentElement.textContent.slice(0, 80));
}"""
LOAD_PICTURES = """all => Promise.all(all.map(async picture => {
    picture.loading = "eager";
    await picture.decode();
    return picture.getAttribute("width") == picture.naturalWidth && picture.alt;
}))"""


def read(page, name):
    page.goto((SITE / name).as_uri())
    page.evaluate("window.pageFitted")
    return page.locator("article.bd-article")


def weight(urls):
    files = {url2pathname(urlsplit(url).path) for url in urls if url.startswith("file:")}
    return sum(Path(file).stat().st_size for file in files)


@pytest.mark.parametrize("folder", ["chapters", "exercises", "docs"])
def test_every_page_is_typeset_with_no_network_and_fits_a_phone(page, folder):
    page.set_viewport_size(PHONE)
    requests, errors = [], []
    page.on("request", lambda request: requests.append(request.url))
    page.on("requestfailed", lambda request: errors.append(request.url))
    page.on("pageerror", lambda error: errors.append(str(error)))
    for source in sorted([*(ROOT / folder).glob("*.ipynb"), *(ROOT / folder).glob("*.md")]):
        earlier = len(requests)
        article = read(page, f"{folder}/{source.stem}.html")
        assert weight(requests[earlier:]) < 2_000_000, source
        assert article.evaluate(TOO_WIDE) == [], source
        assert article.locator(BAD_MATHS).all_text_contents() == [], source
        assert article.locator(".math:not(:has(mjx-container))").all_text_contents() == [], source
        assert article.locator("img:not([alt]), img[alt='']").count() == 0, source
        dollars = article.locator("p:not(:has(code)), td:not(:has(code))", has_text="$")
        assert dollars.all_text_contents() == [], source
    assert requests
    assert [url for url in requests if not url.startswith(("file:", "data:"))] == errors == []


def test_every_stored_picture_is_shown_and_the_download_is_the_notebook(page):
    for source in sorted(ROOT.glob("chapters/[0-9]*.ipynb")):
        outputs = [o for cell in nbformat.read(source, 4).cells for o in cell.get("outputs", [])]
        stored = [
            o.metadata["image/png"]["alt"] for o in outputs if "image/png" in o.get("data", {})
        ]
        pictures = read(page, f"chapters/{source.stem}.html").locator(".cell_output img")
        assert pictures.evaluate_all(LOAD_PICTURES) == stored
        download = page.locator("a.btn-download-source-button").first.get_attribute("href")
        assert (SITE / "chapters" / download).read_bytes() == source.read_bytes()


def test_drawing_code_and_what_to_notice_are_folded(page):
    article = read(page, "chapters/04_parametric_method.html")
    notice = article.locator("details", has_text="What to notice").first
    for folded in article.locator(".tag_hide-input pre").first, notice.locator("p").first:
        expect(folded).to_be_hidden()
        folded.locator("xpath=ancestor::details/summary").click()
        expect(folded).to_be_visible()
    assert article.locator(".cell_output", has_text="Run All Cells").count() == 0


def test_a_picture_opens_to_full_size_and_code_is_copied(page):
    page.set_viewport_size(PHONE)
    article = read(page, "chapters/00_start_here.html")
    picture, large = article.locator("figure.live img").first, page.locator("dialog.zoom img")
    for open_it in picture.click, lambda: picture.press("Enter"):
        open_it()
        expect(large).to_have_js_property("width", int(picture.get_attribute("width")))
        assert large.get_attribute("src") == picture.evaluate("picture => picture.src")
        page.keyboard.press("Escape")
        expect(large).to_be_hidden()
    code = article.locator("div.highlight", has_text="# kilometres").first
    code.locator("button.copybtn").click()
    page.evaluate("document.body.append(document.createElement('textarea'))")
    page.locator("body > textarea").press("Control+V")
    expect(page.locator("body > textarea")).to_have_value(code.locator("pre").inner_text().strip())


def test_each_exercise_has_its_solution_folded(page):
    for source in sorted(ROOT.glob("solutions/*.ipynb")):
        text = (SITE / f"exercises/{source.stem}.html").read_text(encoding="utf-8")
        assert text.count('<details class="solution">') == len(Master.read(source).exercises)
        assert "sheet.solution" not in text
    solution = read(page, "exercises/04_parametric_method.html").locator(".solution").nth(2)
    # Exercise 4.1, after the warm-ups: the weighted mean of the three heights in its table.
    height = (2 * (161.020 + 1.657) + 3 * (164.712 - 2.060) + 6 * (158.298 + 4.345)) / 11
    expect(solution.locator("p").first).to_be_hidden()
    expect(solution).to_contain_text(f"{height:.4f}")


def test_a_page_links_to_itself_on_binder(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "web")
    from binder import binder_spec, link_to_binder

    for address in "https://github.com/a/b/", "git@github.com:a/b.git", "https://me@github.com/a/b":
        assert binder_spec(address) == "gh/a/b"
    assert binder_spec("https://gitlab.com/a/b/c") == "gl/a%2Fb%2Fc"
    assert binder_spec("https://example.org/a.git") == "git/https%3A%2F%2Fexample.org%2Fa"
    with pytest.raises(ArgumentTypeError):
        binder_spec("https://github.com/a/b/tree/main")
    (tmp_path / "exercises").mkdir()
    for name in "index.html", "exercises/02_weights.html":
        shutil.copy(SITE / name, tmp_path / name)
    link_to_binder(tmp_path, ROOT, "gh/a/b", "term/1")
    address = "mybinder.org/v2/gh/a/b/term%2F1?urlpath=lab/tree/exercises/02_weights.ipynb"
    assert address in (tmp_path / name).read_text(encoding="utf-8").partition("<article")[2]


def test_a_rebuild_leaves_no_stale_file_and_keeps_the_users_own(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "web")
    from build import replace_edition

    for name in "old/docs/a.html", "old/_frames/a.png", "old/CNAME", "new/docs/b.html":
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    replace_edition(tmp_path / "old", tmp_path / "new")
    assert {path.name for path in tmp_path.glob("old/**/*")} == {"CNAME", "docs", "b.html"}


def test_a_search_finds_its_chapter(page):
    page.goto((SITE / "search.html").as_uri() + "?q=normal+equations")
    found = page.locator("#search-results a[href*='chapters/04_parametric_method.html']")
    expect(found.first).to_be_visible()


def test_broken_links_and_calls_to_the_network_are_reported(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "web")
    from links import broken_links

    sound = '<a id="here" href="a.html#here"></a><a href="https://example.org"></a>'
    faults = ["#nowhere", "b.html", "https://example.org/a.js"]
    text = '{}<a href="{}"></a><a href="{}"></a><script src="{}"></script>'.format(sound, *faults)
    (tmp_path / "a.html").write_text(text, encoding="utf-8")
    assert broken_links(tmp_path) == [f"a.html: {fault}" for fault in faults]


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning", "ignore::DeprecationWarning")
def test_a_warning_stops_the_build_and_other_folders_are_left_alone(tmp_path, monkeypatch, capfd):
    monkeypatch.syspath_prepend(ROOT / "web")
    from build import build

    book = tmp_path / "book"
    shutil.copytree(ROOT / "chapters", book / "chapters", ignore=shutil.ignore_patterns("*.ipynb"))
    (book / "chapters/glossary.md").write_text("# Glossary\n[a](lost.ipynb)", encoding="utf-8")
    with pytest.raises(SystemExit, match="because of the warnings"):
        build(book, tmp_path / "site")
    assert "lost.ipynb" in capfd.readouterr().err
    assert not (tmp_path / "site").exists()
    with pytest.raises(SystemExit, match="something other than a web edition"):
        build(book, book)

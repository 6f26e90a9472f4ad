"""start.py itself, on the environment that it made for the tests."""

import sys
import time

from browser.chromium import PATIENCE
from browser.lab import CHAPTER, FIRST_CHAPTER, SHEET, jupyterlab
from playwright.sync_api import expect


def test_it_opens_the_first_chapter_of_the_readers_copy(page, tmp_path, pytestconfig):
    command = [sys.executable, pytestconfig.rootpath / "start.py", tmp_path / "my book"]
    with jupyterlab(command, page, tmp_path, tmp_path / "home") as lab:
        lab.wait_for(FIRST_CHAPTER)
        lab.run_all()
        assert lab.faults() == {}
    assert (tmp_path / "my book" / FIRST_CHAPTER).is_file()


def test_the_next_day_the_figures_and_the_marks_are_there(page, tmp_path, pytestconfig):
    copy, said, done = tmp_path / "my book", tmp_path / "said", tmp_path / "done"
    command = [sys.executable, pytestconfig.rootpath / "start.py", copy]
    with jupyterlab(command, page, tmp_path, tmp_path / "first day") as lab:
        lab.wait_for(FIRST_CHAPTER)
        lab.open(CHAPTER)
        lab.run_all()
        lab.command("docmanager:save")
        lab.open(SHEET)
        lab.run_all()
        right = "l_J = 1000 * (junction.start - junction.known - junction.dh)"
        expect(lab.answer("junction", "l_J =", right)).to_contain_text("Marks: 1 of 3")
        lab.command("docmanager:save")
    assert "Run ▸ Run All Cells" in (copy / CHAPTER).read_text(encoding="utf-8")
    assert "widget-view" not in (copy / CHAPTER).read_text(encoding="utf-8")

    with jupyterlab(command, page, tmp_path, tmp_path / "next day") as lab:
        lab.wait_for(FIRST_CHAPTER)
        lab.open(CHAPTER)
        still = lab.notebook.locator(".jp-OutputArea", has_text="A still picture").first
        expect(still.locator("img").first).not_to_have_js_property("naturalWidth", 0)
        assert lab.faults() == {}

        lab.open(SHEET)
        for code in ("VARIANT = 1", "Run this cell first", "sheet.total()"):
            cell = lab.notebook.locator(".jp-CodeCell", has_text=code)
            cell.last.locator(
                ".jp-InputPrompt:visible, .jp-InputPlaceholder .jp-Placeholder-prompt"
            ).first.click()
            lab.command("notebook:run-cell")
        expect(cell.last).to_contain_text("1 of 3")
        expect(cell.last).to_contain_text("Total: 1 of")
        expect(cell.last).to_contain_text("not run yet")

        lab.command("launcher:create")
        page.locator(".jp-LauncherCard:visible", has_text="Terminal").click()
        page.locator(".xterm-screen").click()
        report = f"[ -e '{done}' ] || misclosure progress > '{said}'; touch '{done}'"
        deadline = time.monotonic() + PATIENCE
        while not done.exists() and time.monotonic() < deadline:
            # Keys that come before the terminal has connected are lost.
            page.keyboard.type(f"\n{report}\n")
            page.wait_for_timeout(2000)
    assert str(copy) in said.read_text(encoding="utf-8")
    assert "Total: 1 of" in said.read_text(encoding="utf-8")

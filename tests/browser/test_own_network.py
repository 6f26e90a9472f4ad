"""Chapter 14 with a reader's own tables, in a real JupyterLab."""

import sys
from contextlib import contextmanager

import nbformat
import pytest
from browser.chromium import chromium_page
from browser.lab import FIRST_CHAPTER, jupyterlab
from files.file_kit import EXAMPLES
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

import misclosure as mc
from misclosure.display.form import TableForm

CHAPTER = "chapters/14_your_own_network.ipynb"
LARGE = {"name": "large.csv", "mimeType": "text/csv", "buffer": b"x" * 11 * 2**20}
SMALL = {"name": "small.csv", "mimeType": "text/csv", "buffer": b"x" * 7}


@contextmanager
def started(folder, *words):
    command = [sys.executable, "-m", *words]
    with chromium_page() as page, jupyterlab(command, page, folder, folder / "home") as lab:
        yield lab


@pytest.fixture(scope="class")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("reader")


def slot(lab, noun):
    return lab.notebook.locator(f".misclosure-{noun}")


def upload(lab, noun, files):
    with lab.page.expect_file_chooser() as chooser:
        slot(lab, noun).locator(".widget-upload").click()
    chooser.value.set_files(files)


def open_bare_form(lab, folder):
    """A notebook of the form alone. Returns a function that runs the cell which reads it."""
    cells = [
        new_code_cell("from misclosure.display.form import TableForm\n(form := TableForm())"),
        new_code_cell("print('Bytes:', [len(file['content']) for file in form.given()[0]])"),
    ]
    kernel = {"name": "python3", "display_name": "Python 3"}
    nbformat.write(new_notebook(cells=cells, metadata={"kernelspec": kernel}), folder / "f.ipynb")
    lab.open("f.ipynb")
    lab.run_all()

    def read():
        lab.wait_for("f.ipynb")
        cell = lab.notebook.locator(".jp-CodeCell").last
        cell.locator(".cm-content").click()
        lab.command("notebook:run-cell")
        return cell.locator(".jp-OutputArea")

    return read


def run_with(lab, **options):
    """Type the options into the chapter, as a reader does, and run all of it again."""
    cell = lab.notebook.locator(".jp-CodeCell", has_text="options = {")
    cell.locator(".cm-content").click()
    lab.page.keyboard.press("ControlOrMeta+A")
    lab.page.keyboard.insert_text(f"file, points = [], None\noptions = {options}")
    lab.run_all()
    assert lab.faults() == {}
    return lab.notebook.locator(".jp-CodeCell", has_text="mc.Report(").locator(".jp-OutputArea")


class TestStartedByOpen:
    @pytest.fixture(scope="class")
    @staticmethod
    def lab(folder):
        with started(folder, "misclosure", "open", "book") as lab:
            lab.wait_for(FIRST_CHAPTER)
            yield lab

    def test_an_uploaded_traverse_and_then_a_pasted_level_book_reach_the_report(self, lab):
        lab.open(CHAPTER)
        lab.run_all()
        upload(lab, "observations", EXAMPLES / "traverse.csv")
        upload(lab, "points", EXAMPLES / "traverse_points.csv")
        expect(slot(lab, "points")).to_contain_text("Received: traverse_points.csv")
        report = run_with(lab, sigma_angle=8, sigma_distance=5)
        expect(report).to_contain_text("5188.3")  # S1 was simulated at x = 5188.35
        expect(report).not_to_contain_text("Bridge")

        for noun in ("observations", "points"):
            slot(lab, noun).get_by_text("Clear").click()
            expect(slot(lab, noun)).to_contain_text("Received: nothing")
        book = (EXAMPLES / "level_book.csv").read_text(encoding="utf-8")
        slot(lab, "observations").locator("textarea").fill(book.replace(",", "\t"))
        expect(slot(lab, "observations")).to_contain_text("Received: pasted text")
        report = run_with(lab, fix={"Rp1": 152.418, "Rp3": 153.961}, sigma=3)
        expect(report).to_contain_text("153.150")  # TP1: 152.418 + 1.627 − 0.894 − 0.0005
        expect(report).not_to_contain_text("Quarry")

    def test_a_table_with_no_headings_goes_through_the_preview(self, lab):
        lab.open(CHAPTER)
        lab.run_all()
        rows = "P Q 2318 1.10\nQ R -946 0.70\nR P -1369 1.30"
        slot(lab, "observations").locator("textarea").fill(rows)
        preview = lab.notebook.locator(".misclosure-preview", has_text="only a guess")
        preview.locator("select").nth(5).select_option(label="mm")  # the third column's unit
        expect(lab.notebook.get_by_text("from,to,dh_mm,length_km")).to_be_visible()
        report = run_with(lab, fix={"P": 80}, sigma=3)
        expect(report).to_contain_text("82.3169")  # 80 + 2.318 − 0.003 · 1.1/3.1

    def test_a_large_upload_arrives(self, lab, folder):
        read = open_bare_form(lab, folder / "book")
        upload(lab, "observations", [LARGE, SMALL])
        expect(slot(lab, "observations")).to_contain_text("Received: large.csv, small.csv")
        expect(read()).to_contain_text(f"Bytes: [{11 * 2**20}, 7]")


def test_another_jupyter_refuses_a_large_upload_aloud_and_takes_the_next(tmp_path):
    with started(tmp_path, "jupyterlab", "--allow-root") as lab:
        read = open_bare_form(lab, tmp_path)
        with lab.page.expect_websocket():  # the server drops the connection, and a new one is made
            upload(lab, "observations", LARGE)
        expect(slot(lab, "observations")).to_contain_text("Not arrived: large.csv (11.5 MB)")
        expect(read()).to_contain_text("MisclosureError: Not arrived: large.csv")
        upload(lab, "observations", SMALL)
        expect(slot(lab, "observations")).to_contain_text("Received: small.csv")
        expect(read()).to_contain_text("Bytes: [7]")


@pytest.mark.parametrize("given", [{"points": "p.csv"}, {"sigma": 0}, {"fix": {"A": 1}}])
def test_anything_given_without_observations_is_refused(given):
    with pytest.raises(mc.MisclosureError, match=f"You gave {next(iter(given))}, but no obs"):
        TableForm().given(**given)


def test_named_and_pasted_observations_are_all_kept_and_so_are_points():
    form = TableForm()
    form.observations.pasted.value = form.points.pasted.value = "text"
    files, points = form.given(["a.csv", "b.csv"])
    assert files == ["a.csv", "b.csv", {"name": "pasted observations", "content": b"text"}]
    assert points == {"name": "pasted points", "content": b"text"}
    assert form.given(points="p.csv")[1] == ["p.csv", points]


def test_a_guess_counts_only_once_it_is_confirmed_and_only_for_its_table():
    form = TableForm()
    form.observations.pasted.value = "1 3\nA B 1.2 0.5\nB C -0.4 0.7\nC A -0.8 0.6"
    assert form.corrected({"sigma": 3}) == {"sigma": 3}
    form.previews.children[0].confirm.click()
    files, _ = form.given()
    options = form.corrected({"fix": {"A": 0}, "columns": None})
    assert len(mc.read_network(files, **options).observations) == 3
    form.observations.pasted.value = "A B 120.5\nB C 98.1"
    assert form.corrected({}) == {}

"""No mark, role or diagnosis is found by its English words."""

import json
import re
import shutil

import nbformat
import pytest
from bs4 import BeautifulSoup
from nbformat.v4 import new_markdown_cell, new_output
from practice.classroom import PRIVATE, Classroom, cell, command, simulated, write_csv

from misclosure import MisclosureError
from misclosure.media import for_media, only
from misclosure.practice import Number, load_sheet
from misclosure.practice import sheet as sheet_module
from misclosure.practice.notebooks import PACKED
from misclosure.practice.progress import read_progress
from misclosure.practice.results import Result
from misclosure.practice.sentences import SENTENCES


def run_checks(notebook, monkeypatch):
    """Run the answers and checks in this process, and store what the checks show."""
    variables = {"sheet": load_sheet(PACKED.search(cell(notebook, "setup").source)[1])}
    for each in notebook.cells:
        if each.id.endswith(("-answer", "-check")):

            def store(markdown, metadata, outputs=each.outputs):
                shown = {"text/markdown": markdown.data}
                outputs.append(new_output("display_data", shown, metadata=metadata))

            monkeypatch.setattr(sheet_module, "display", store)
            exec(each.source, variables)


def facts_of_a_class(folder, monkeypatch):
    room, progress = Classroom(folder, simulated(3)), []
    # A declared mistake; a wrong unit; and both a reversed sign and a wrong unit.
    for student, (w_factor, v_factor) in zip(
        simulated(3), [(-1, 1), (1, 0.001), (1, -0.001)], strict=True
    ):
        notebook, (w, v) = room.answered(student), room.by_hand(student)
        answers = f"w = {w_factor * w}\nv = {[v_factor * each for each in v]}"
        cell(notebook, "loop-answer").source = answers
        run_checks(notebook, monkeypatch)
        room.hand_in(f"{student}.ipynb", notebook)
        progress.append(read_progress(json.dumps(notebook).encode()))
    assert room.grade(room.inbox) == 0
    report = BeautifulSoup((room.folder / "class_report.html").read_bytes(), "html.parser")
    counts = [row.td.get_text() for row in report.select("body > table")[1].select("tr")[1:]]
    means = report.select("body > table")[0].get_text()
    marks = [(row["total"], row["reasons"]) for row in room.gradebook().values()]
    return marks, progress, counts, means, room.feedback("0002")


def test_rewording_every_verdict_changes_no_mark_progress_or_report(tmp_path, monkeypatch):
    *before, feedback = facts_of_a_class(tmp_path / "before", monkeypatch)
    marks, progress, counts, _ = before
    assert (marks, counts) == ([("5", "")] * 3, ["2", "1", "1"])
    assert [each.marks for each in progress] == [5] * 3
    assert "This looks like metres" in feedback

    for kind in SENTENCES:
        monkeypatch.setitem(SENTENCES, kind, "Leider falsch.")
    monkeypatch.setattr(Result, "markdown", lambda *_, **__: "**Marks: 99 of 100.**")
    *after, feedback = facts_of_a_class(tmp_path / "after", monkeypatch)
    assert after == before
    assert "Leider falsch." in feedback


def assign_with(folder, change, *flags):
    source = shutil.copytree(PRIVATE, folder / "source")
    notebook = nbformat.read(source / "loop.ipynb", as_version=4)
    change(notebook)
    nbformat.write(notebook, source / "loop.ipynb")
    write_csv(folder / "class.csv", [{"ID": "0001", "Name": "Student 01"}])
    words = ["--course", folder / "course", "--source", source, *flags]
    return command("assign", folder / "class.csv", *words)


def position_of(notebook, words):
    return next(at for at, each in enumerate(notebook.cells) if words in each.source)


def test_the_printed_test_drops_only_marked_text(tmp_path):
    kept = [
        "The values in `loop.dh` lack a staff correction of 12 mm, which you must add.",
        "Type a letter on the staff is no help.",
        "Run the line through all three cells.",
    ]
    marked = only("notebook web", "Use square brackets.") + only("paper", "Use a pencil.")

    def change(notebook):
        notebook.cells[position_of(notebook, "Find the")].source += " ".join(["", *kept, marked])

    assert assign_with(tmp_path, change, "--paper") == 0
    test = (tmp_path / "course/paper_loop/paper/test.html").read_text(encoding="utf-8")
    text = BeautifulSoup(test, "html.parser").get_text()
    assert all(sentence.replace("`", "") in text for sentence in [*kept, "Use a pencil."])
    assert "square brackets" not in text


@pytest.mark.parametrize("tags", [[], ["worked-solution"]])
def test_a_solution_in_another_language_is_tagged_or_warned_of(tmp_path, capsys, tags):
    def change(notebook):
        notebook.cells = [each for each in notebook.cells if "Worked solution" not in each.source]
        solution = new_markdown_cell("**Lösungsweg.** Addiere.", metadata={"tags": tags})
        notebook.cells.insert(position_of(notebook, 'check("loop")') + 1, solution)

    assert assign_with(tmp_path, change) == 0
    warned_of = re.search(r"no worked solution for (.*?)\. ", capsys.readouterr().out)[1]
    sheet = (tmp_path / "course/loop/sheets/loop_0001.ipynb").read_text(encoding="utf-8")
    assert ("Loop" in warned_of) == ("Lösungsweg" in sheet) == (not tags)


def test_a_tag_that_would_hand_out_a_solution_is_refused(tmp_path, capsys):
    def change(notebook):
        notebook.cells[position_of(notebook, "BEGIN SOLUTION")].metadata.tags = ["given"]

    assert assign_with(tmp_path, change) == 1
    assert "is tagged given, which does not fit" in capsys.readouterr().err


def test_marked_text_goes_only_to_its_media():
    text = f"A{only('notebook', 'B')}{only('web paper', 'C')}{only('paper', 'D')}"
    assert [for_media(text, medium) for medium in ("notebook", "web", "paper")] == [
        "AB",
        "AC",
        "ACD",
    ]
    assert for_media(text, "web", "paper") == f"AC{only('paper', 'D')}"
    with pytest.raises(MisclosureError, match="must name notebook, web or paper"):
        for_media(only("print", "E"), "web")


@pytest.mark.parametrize("typed", ["30'", "30′", "30 min", "0.5°", '1800"', "0 30 00"])
def test_seconds_may_be_typed_in_any_angular_unit(typed):
    assert Number(1800, "arcsec", 0).judge(typed, {}).state == "right"

"""`misclosure grade`: common sheets, sheets of earlier releases, and what it refuses."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from practice.classroom import Classroom, cell, command, read_csv, simulated

from misclosure.practice import load_sheet
from misclosure.practice.notebooks import PACKED

pytest.importorskip("tqdm")


def test_a_common_sheet_is_matched_by_the_id_typed_into_it(tmp_path):
    room = Classroom(tmp_path, simulated(3), "--common")
    for student, typed, name in [
        ("0001", '" 0001"', "a.ipynb"),
        ("0002", '""', "02student_5512_88_loop.ipynb"),
        ("0003", '"9999"', "c.ipynb"),
    ]:
        sheet = room.answered(student, nbformat.read(room.folder / "loop.ipynb", as_version=4))
        sheet.cells[0].source = sheet.cells[0].source.replace('""', typed)
        room.hand_in(name, sheet)
    seen = load_sheet(PACKED.search(cell(sheet, "setup").source)[1], "0003").given("loop")
    assert seen.dh.tolist() == room.numbers("0003")["draw_loop"]["dh"]

    def rows():
        gradebook = read_csv(room.folder / "gradebook.csv")
        return [(row["student_id"], row["total"], row["reasons"]) for row in gradebook]

    assert room.grade(tmp_path) == 0  # the folder that holds the course as well
    known = [("0001", "7", ""), ("0002", "7", "no ID")]
    class_list = ("", "", "not a sheet")
    assert rows() == [*known, ("0003", "0", "missing"), ("", "", "unknown ID"), class_list]
    assert room.grade((room.inbox / "c.ipynb").rename(room.inbox / "0003.ipynb")) == 0
    assert rows() == [*known, ("0003", "7", "no ID"), class_list]


def test_a_sheet_of_format_1_is_still_graded(tmp_path):
    """Never regenerate format_1/: it stands for the sheets that instructors have issued.

    The sheet was answered in JupyterLab, with mistakes. As .json it is left alone by formatters.
    """
    kept = shutil.copytree(Path(__file__).with_name("format_1"), tmp_path / "kept")
    assert command("grade", kept / "answered.json", "--course", kept / "issued") == 0
    [row] = read_csv(kept / "issued" / "04_parametric_method" / "gradebook.csv")
    marks = [marks for title, marks in row.items() if title.startswith("4.")]
    assert marks == ["3", "5", "3", "3", "3", "0", "1", "3", "", "0"]
    assert (row["student_id"], row["reasons"]) == ("0012", "")
    [feedback] = kept.glob("issued/*/feedback/*.html")
    assert "You divided by <math" in feedback.read_text(encoding="utf-8")


def test_a_picked_sheet_of_format_2_is_still_graded(tmp_path):
    """Never regenerate format_2/ either. Of its simulated answers, the last has a wrong sign."""
    kept = shutil.copytree(Path(__file__).with_name("format_2"), tmp_path / "kept")
    assert command("grade", kept / "answered.json", "--course", kept / "issued") == 0
    [row] = read_csv(kept / "issued" / "quiz" / "gradebook.csv")
    assert (row["4.1 One junction"], row["7.1 A triangle"], row["reasons"]) == ("3", "3", "")


def test_a_graded_course_of_format_3_keeps_its_marks(tmp_path):
    """Never regenerate format_3/ either. It has its stored verdicts; `H_J` has a wrong sign."""
    kept = shutil.copytree(Path(__file__).with_name("format_3"), tmp_path / "kept")
    for again in ([], ["--again"]):
        assert command("grade", "--course", kept / "issued", *again) == 0
        [row] = read_csv(kept / "issued" / "quiz" / "gradebook.csv")
        assert (row["4.1 One junction"], row["7.1 A triangle"], row["reasons"]) == ("2", "4", "")
        report = (kept / "issued/quiz/class_report.html").read_text(encoding="utf-8")
        assert "sign is reversed" in report


def test_grading_is_refused_with_the_cause(tmp_path, capsys):
    room = Classroom(tmp_path, simulated(1))
    (tmp_path / "half.zip").write_bytes(b"PK\3\4")
    for words, message in [
        ([], "No sheet has been returned yet"),
        ([tmp_path / "nowhere"], "There is no folder or file"),
        ([room.inbox], "There are no files"),
        ([tmp_path / "half.zip"], "not a whole zip"),
        ([tmp_path / "class.csv"], "None of the files is a sheet"),
        (["--chapters", "4"], "has no sheet 4"),
    ]:
        assert room.grade(*words) == 1
        assert message in capsys.readouterr().err
    assert command("grade", room.inbox, "--course", room.inbox) == 1
    assert "is not a course folder" in capsys.readouterr().err
    for record, message in [("{", "is damaged"), (json.dumps({"format": 999}), "later release")]:
        (room.folder / "record.json").write_text(record)
        assert room.grade() == 1
        assert message in capsys.readouterr().err


def test_a_kernel_that_cannot_start_is_not_a_mark_of_zero(tmp_path, monkeypatch):
    room = Classroom(tmp_path, simulated(1))
    room.hand_in("a.ipynb", room.answered("0001"))
    with monkeypatch.context() as broken:
        broken.setattr(sys, "executable", str(tmp_path / "no python"))
        assert room.grade(room.inbox) == 1
    assert room.gradebook()["0001"]["status"] == "not run"
    assert room.grade() == 0
    assert room.gradebook()["0001"]["total"] == "7"


def test_only_grading_needs_the_instructor_extra(tmp_path):
    (tmp_path / "class.csv").write_text("ID\n1\n")
    script = (
        "import sys; sys.modules.update(tqdm=None)\n"
        "from misclosure.commands import main\n"
        "print(main(['assign', 'class.csv', '4']), main(['grade', '.']))"
    )
    done = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, capture_output=True)
    assert done.stdout.split()[-2:] == [b"0", b"1"]
    assert b"Grading needs tqdm, from the instructor extra" in done.stderr


def test_a_check_returns_its_marks_only_to_nbgrader(tmp_path, monkeypatch):
    room = Classroom(tmp_path, simulated(1))
    sheet = load_sheet(PACKED.search(cell(room.blank("0001"), "setup").source)[1])
    variables = {"sheet": sheet, "w": room.by_hand("0001")[0]}
    assert eval("sheet.check('loop')", variables) is None
    monkeypatch.setenv("NBGRADER_EXECUTION", "autograde")
    result = sheet.judge("loop", variables)
    assert eval("sheet.check('loop')", variables) == result.marks == result.available / 2

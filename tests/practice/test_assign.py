"""`misclosure assign`."""

import json
import shutil

import pytest
from practice.classroom import PRIVATE, Classroom, cell, command, simulated

from misclosure import MisclosureError
from misclosure.course.issue.issuing import choose_sheets


def test_numbers_follow_from_the_id_and_the_course_key(tmp_path):
    one = Classroom(tmp_path / "one", simulated(2))
    same_key = Classroom(tmp_path / "same", {"0002": "Student 02"})
    other_key = Classroom(tmp_path / "other", simulated(2), "--key", "another")
    assert one.numbers("0002") == same_key.numbers("0002")
    assert one.numbers("0002") != other_key.numbers("0002")
    assert one.numbers("0002") != one.numbers("0001")


def test_a_sheet_shows_its_numbers_and_format_but_no_solution_or_key(tmp_path):
    room = Classroom(tmp_path, simulated(1))
    sheet = room.blank("0001")
    shown = cell(sheet, "loop-given").outputs[0].data["text/markdown"]
    assert all(f"{abs(dh):.3f}" in shown for dh in room.numbers("0001")["draw_loop"]["dh"])
    assert (sheet.metadata.misclosure.format, sheet.metadata.misclosure.student) == (3, "0001")
    assert not any(secret in json.dumps(sheet) for secret in ("np.sum", "Variance grows", '"simul'))


def test_answer_keys_hold_each_students_own_answers(tmp_path):
    room = Classroom(tmp_path, simulated(2), "--answer-keys")
    for student in simulated(2):
        key = (room.folder / "keys" / f"loop_{student}.html").read_text(encoding="utf-8")
        assert str(room.by_hand(student)[1]) in key
    assert "Variance grows" in (room.folder / "marking_guide.html").read_text(encoding="utf-8")


def test_assigning_again_adds_latecomers_and_overwrites_nothing(tmp_path, capsys):
    room = Classroom(tmp_path, simulated(2))
    numbers, worked_on = room.numbers("0002"), room.folder / "sheets" / "loop_0001.ipynb"
    worked_on.write_text("a student's work")
    changed = shutil.copytree(PRIVATE, tmp_path / "changed")
    checks = changed / "loop.py"
    checks.write_text(checks.read_text().replace("integers(1, 9, 4)", "integers(11, 19, 4)"))

    assert room.assign({"0001": "Student 01", "0003": "Student 03"}, source=changed) == 0
    assert "has changed since it was issued" in capsys.readouterr().out
    assert worked_on.read_text() == "a student's work"
    assert room.numbers("0002") == numbers
    assert max(room.numbers("0003")["draw_loop"]["km"]) < 9
    assert room.blank("0003").metadata.misclosure.student == "0003"


def test_an_edited_common_sheet_is_kept_when_a_latecomer_joins(tmp_path):
    room = Classroom(tmp_path, simulated(1), "--common")
    (room.folder / "loop.ipynb").write_text("edited")
    assert room.assign(simulated(2)) == 0
    assert (room.folder / "loop.edited-1.ipynb").read_text() == "edited"
    assert "STUDENT_ID" in (room.folder / "loop.ipynb").read_text()
    assert not (room.folder / "sheets").exists()


def test_awkward_ids_get_files_of_their_own_inside_the_folder(tmp_path):
    room = Classroom(tmp_path, dict.fromkeys(["../a", "21/7", "21:7", "ГД-1", "ЗК-1"], "Student"))
    assert len(list((room.folder / "sheets").glob("*.ipynb"))) == 5


@pytest.mark.parametrize(
    ("students", "flags", "message"),
    [
        (simulated(1), ["--key", "another"], "another course key"),
        ({"1": "Student 01"}, [], "Restore the leading zeros"),
        (simulated(1), ["--source", "nowhere"], "nowhere holds no sheet"),
    ],
)
def test_a_second_run_that_would_split_the_class_is_refused(
    tmp_path, capsys, students, flags, message
):
    room = Classroom(tmp_path, simulated(1))
    record = (room.folder / "record.json").read_bytes()
    assert room.assign(students, *flags) == 1
    assert message in capsys.readouterr().err
    assert (room.folder / "record.json").read_bytes() == record


def test_a_bad_class_list_writes_nothing(tmp_path, capsys):
    (tmp_path / "class.csv").write_text("ID\n1\n1\n")
    assert command("assign", tmp_path / "class.csv", 4, "--course", tmp_path / "course") == 1
    assert "duplicate" in capsys.readouterr().err
    assert not (tmp_path / "course").exists()


def test_chapters_are_chosen_by_number_range_or_name():
    names = ["01_a", "02_b", "10_c", "exam"]
    assert choose_sheets(["10", "1-2", "01"], names, "") == ["10_c", "01_a", "02_b"]
    assert choose_sheets(["exam,02_b.ipynb"], names, "") == ["exam", "02_b"]
    with pytest.raises(MisclosureError, match="The book has no sheet 3. It has: 01_a"):
        choose_sheets(["3"], names, "The book")

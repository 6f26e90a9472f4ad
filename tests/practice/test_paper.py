"""`misclosure assign --only` and `--paper`."""

import re
import shutil
from copy import copy

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell
from practice.classroom import PRIVATE, Classroom, cell, command, read_csv, simulated, write_csv
from practice.sheet_kit import master_of, variant_of

from misclosure import MisclosureError
from misclosure.book import book_folder
from misclosure.course.issue.dependencies import label
from misclosure.course.issue.picking import find_exercises, labels, pick
from misclosure.course.store.record import Record
from misclosure.practice.master import find_masters
from misclosure.practice.sheet import Sheet

BOOK = find_masters(book_folder() / "solutions")


def assign(folder, students, *words):
    write_csv(folder / "class.csv", [{"ID": key, "Name": name} for key, name in students.items()])
    return command("assign", folder / "class.csv", *words, "--course", folder / "course")


def solved_marks(master):
    """What the sheet's own solution earns, run from the top without a kernel."""
    sheet = Sheet(master.exercises, master.variant())
    variables, marks = {"sheet": sheet}, 0
    for part in master.parts:
        if part.role in ("provided", "given", "answer"):
            exec(part.cell.source, variables)
        elif part.role == "check":
            marks += sheet.judge(part.exercise, variables).marks
    return marks


def contents(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.mark.parametrize("path", BOOK, ids=lambda path: path.stem)
def test_every_exercise_of_the_book_can_be_picked_alone(path):
    master = copy(master_of(path.stem))
    master.variant = lambda: variant_of(path.stem, 1)
    for name in master.titles:
        said = []
        alone = pick({master: [name]}, "alone", said.append).master
        alone.variant = master.variant
        assert alone.titles[name] == master.titles[name]
        for other in set(alone.titles) - {name}:
            assert any(note.startswith(f"{label(master, other)} is brought") for note in said)
        checked = [each for each in alone.exercises.values() if each.solve]
        assert solved_marks(alone) == pytest.approx(sum(each.marks for each in checked)), name
        shown = {alone.exercises[p.exercise].draw for p in alone.parts if p.role == "given"}
        assert shown >= {each.draw for each in checked if each.draw}, name


def test_exercises_are_named_by_number_range_or_name():
    chapter = [path for path in BOOK if path.stem.startswith("04")]
    choice = find_exercises(["7.1", "4.10,04.1-4.2", "line"], BOOK, chapter)
    assert labels(choice) == ["4.1", "4.2", "4.4", "4.10", "7.1"]
    with pytest.raises(MisclosureError, match=r"no exercise 4\.11\. 04_\w+ has 4\.A, 4\.B, 4\.1"):
        find_exercises(["4.11"], BOOK, [])


@pytest.mark.parametrize("common", [False, True])
def test_a_sheet_from_chapters_whose_names_clash_is_graded(tmp_path, capsys, common):
    words = ["--only", "4.3", "7.3", "--name", "midterm", *["--common"] * common]
    assert assign(tmp_path, simulated(1), *words) == 0
    assert "4.2 is brought along, because 4.3" in capsys.readouterr().out
    record = Record.read(tmp_path / "course" / "midterm")
    assert [record.chapter_of(name)[:2] for name in record.titles] == ["04", "04", "07", "07"]
    issued = record.folder / ("midterm.ipynb" if common else "sheets/midterm_0001.ipynb")
    notebook = nbformat.read(issued, as_version=4)
    assert not any("The first three" in each.source for each in notebook.cells)
    if common:
        cell(notebook, "student-id").source = 'STUDENT_ID = "0001"'
    for part in record.master.parts:
        if part.role == "answer":
            cell(notebook, part.id).source = part.cell.source
    nbformat.write(notebook, tmp_path / "work.ipynb")
    assert command("grade", tmp_path / "work.ipynb", "--course", tmp_path / "course") == 0
    assert float(read_csv(record.folder / "gradebook.csv")[0]["total"]) == record.out_of == 19


def test_an_authors_exercise_brings_the_cells_and_variables_that_it_uses(tmp_path):
    source = shutil.copytree(PRIVATE, tmp_path / "source")
    notebook = nbformat.read(source / "loop.ipynb", as_version=4)
    worst = next(each for each in notebook.cells if 'line = "b"' in each.source)
    worst.source = worst.source.replace('"b"', "options[int(weight(1))]")
    notebook.cells.insert(4, new_code_cell('options = "ab"'))
    notebook.cells.insert(1, new_markdown_cell("Lengths are in kilometres."))
    nbformat.write(notebook, source / "loop.ipynb")
    said = []
    master = pick(find_exercises(["worst"], find_masters(source), []), "x", said.append).master
    assert list(master.titles) == ["weights", "worst"]
    assert said == [
        "weights is brought along, because worst uses its weight.",
        "A cell of code from loop is brought along, because worst uses its options.",
    ]
    assert solved_marks(master) == sum(each.marks for each in master.exercises.values())
    assert any("in kilometres" in part.cell.source for part in master.parts)


def test_a_test_has_new_numbers_and_leaves_issued_sheets_alone(tmp_path, capsys):
    room = Classroom(tmp_path, simulated(1))
    assert room.assign(simulated(1), "--paper") == 0
    assert room.assign(simulated(1), "--only", "loop", "--name", "quiz") == 0
    for name in ("paper_loop", "quiz"):
        numbers = Record.read(room.course / name).numbers["0001"]
        assert numbers["draw_loop"] != room.numbers("0001")["draw_loop"]
    before = contents(room.course)
    for words, reason in [
        (["--only", "loop", "--name", "Loop"], "is taken"),
        (["--only", "why", "--name", "quiz"], "holds another sheet"),
        (["--only", "loop", "--name", "quiz", "--paper"], "holds another sheet"),
        (["--only", "loop", "--name", "a/b"], "cannot name a sheet"),
        (["--paper", "--common"], "Choose one"),
    ]:
        assert room.assign(simulated(2), *words) != 0
        assert reason in capsys.readouterr().err
    assert contents(room.course) == before


def test_the_paper_has_questions_and_the_keys_have_answers(tmp_path):
    students = {"0001": "Student 01", "0002": "=1+1 <b>"}
    assert assign(tmp_path, students, "--only", "4.1", "4.5", "4.8", "4.9", "--paper") == 0
    record = Record.read(tmp_path / "course" / "paper_4-1_4-5_4-8_4-9")
    test, keys = (
        (record.folder / "paper" / name).read_text(encoding="utf-8")
        for name in ("test.html", "keys.html")
    )
    assert "=1+1 &lt;b&gt;" in test
    assert "to the nearest 0.1 mm" in test
    assert "def observation_equations" in re.sub("<[^>]*>", "", test)
    for absent in ("Type a list", "routes.lengths", "Hint", "Model answer", "SOLUTION"):
        assert absent not in test
    assert "Model answer" in keys
    for student, variant in zip(students, test.split('<table class="variant">')[1:], strict=True):
        assert f"{record.numbers[student]['draw_junction']['known'][0]:.3f}" in variant
        height = f"{float(record.answers(student, 'junction')['H_J'].value):.4f}"
        assert height in keys
        assert height not in variant
    assert not (record.folder / "sheets").exists()


def test_marks_on_paper_outlive_a_late_student(tmp_path):
    room = Classroom(tmp_path, simulated(1), "--paper")
    folder = room.course / "paper_loop"
    record = Record.read(folder)
    write_csv(
        folder / "written_marks.csv",
        [row | {"mark": "1"} for row in read_csv(folder / "written_marks.csv")],
    )
    assert room.assign(simulated(2), "--paper") == 0
    assert Record.read(folder).numbers["0001"] == record.numbers["0001"]
    late = (folder / "paper" / "test_from_variant_2.html").read_text(encoding="utf-8")
    assert "Student 02" in late
    assert "Student 01" not in late
    before = contents(room.course)
    assert room.assign(simulated(2), "--paper") == 0
    assert contents(room.course) == before
    assert len(read_csv(folder / "written_marks.csv")) == 2 * len(record.titles)
    assert room.grade() == 0
    assert float(read_csv(folder / "gradebook.csv")[0]["total"]) == len(record.titles)


def test_a_printed_test_has_its_heading_and_a_mark_may_name_its_exercise_by_number(tmp_path):
    heading = ["--title", "Surveying <II>", "--date", "4 May", "--duration", "90 minutes"]
    flags = ["--only", "4.2", "--paper", "--name", "midterm", *heading]
    assert assign(tmp_path, simulated(1), *flags) == 0
    folder = tmp_path / "course" / "midterm"
    test = (folder / "paper" / "test.html").read_text(encoding="utf-8")
    for text in ("Surveying &lt;II&gt;", "4 May", "90 minutes", "ℓ"):
        assert text in test
    assert not re.search(r"\bagain\b", test)
    assert "slip" in (folder / "paper" / "keys.html").read_text(encoding="utf-8")
    write_csv(folder / "written_marks.csv", [{"student_id": "0001", "exercise": "4.2", "mark": 2}])
    assert command("grade", "--course", tmp_path / "course") == 0
    assert read_csv(folder / "gradebook.csv")[0]["total"] == "2"

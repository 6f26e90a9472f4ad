"""What a student alone sees: follow-through, solutions, the total and their progress."""

import subprocess
import sys

import nbformat
import numpy as np
import pytest
from nbclient import NotebookClient
from practice.sheet_kit import ROOT, master_of, new_kernel, variant_of

from misclosure.commands import main
from misclosure.practice import Number, exercise, load_sheet
from misclosure.practice import sheet as sheet_module
from misclosure.practice.notebooks import PACKED, personal_notebook, practice_notebook
from misclosure.practice.sheet import Sheet

NAME = "04_parametric_method"
ONE_SLIP = {"l_J": [-17, -2, 7], "dx_J": -0.2, "H_J": 162.6498}


def judge(name, variables):
    return new_kernel(NAME, 1)["sheet"].judge(name, variables)


def right_answers(*names):
    exercises, variant = master_of(NAME).exercises, variant_of(NAME, 1)
    return {k: a.value for name in names for k, a in exercises[name].answers(variant).items()}


@pytest.fixture
def shown(monkeypatch):
    texts = []
    monkeypatch.setattr(sheet_module, "display", lambda markdown, **_: texts.append(markdown.data))
    return texts


def loaded(notebook, *chosen):
    return load_sheet(PACKED.search("".join(c.source for c in notebook.cells))[1], *chosen)


def test_one_slip_costs_one_mark_and_later_answers_point_back_to_it():
    result = judge("junction", ONE_SLIP)
    assert result.marks == 2
    assert "`dx_J` is right, given your `l_J`" in result.markdown()
    assert "`H_J` is right, given your `l_J`" in result.markdown()


def test_a_second_slip_is_diagnosed_on_the_students_own_numbers():
    verdicts = judge("junction", ONE_SLIP | {"dx_J": -4.0, "H_J": 162.654}).verdicts
    assert "not subtracted" in verdicts["H_J"].message
    own_sign_lost = judge("junction", ONE_SLIP | {"dx_J": 0.2}).verdicts["dx_J"]
    assert "lose the minus" in own_sign_lost.message


@pytest.mark.parametrize("plain", [0, 1, 5])
def test_trivial_values_that_satisfy_every_step_earn_nothing(plain):
    result = judge("junction", {"l_J": [plain] * 3, "dx_J": -plain, "H_J": 162.65 - plain / 1000})
    assert result.marks == 0
    assert "follows from your `l_J`" in result.verdicts["H_J"].message


def test_a_habit_is_named_once_and_carried_into_the_next_exercise():
    given = right_answers("network", "accuracy")
    for key, factor in {"N": 12, "b": 12, "pvv": 12, "sigma0": 12**0.5, "Q": 1 / 12}.items():
        given[key] = np.round(given[key] / factor, 3)
    first, second = judge("network", given), judge("accuracy", given)
    assert "$p = 1/D$" in first.verdicts["N"].message
    assert (first.marks, second.marks) == (4, 5)
    assert second.verdicts["pvv"].follows == ("N",)


@pytest.mark.parametrize(
    ("angle", "words"), [(np.radians(51.0232), "as decimals"), (51.042222, "radians are mixed up")]
)
def test_a_calculators_slip_is_named_once(angle, words):
    @exercise("hand", marks=2, hints=[])
    def polar(work):
        bearing = work.radians(51 + 2 / 60 + 32 / 3600)
        work.ask("dx", Number(500 * np.cos(bearing), "m", 2))
        work.ask("dy", Number(500 * np.sin(bearing), "m", 2))

    typed = {"dx": round(500 * np.cos(angle), 2), "dy": round(500 * np.sin(angle), 2)}
    verdicts = Sheet({"polar": polar}, {}).judge("polar", typed).verdicts
    assert words in verdicts["dx"].message
    assert (verdicts["dy"].state, verdicts["dy"].follows) == ("right", ("dx",))


def test_a_practice_sheet_shows_the_working_the_code_and_the_model_answer(shown):
    sheet = loaded(practice_notebook(master_of(NAME)), 1)
    for name in ("4.1", "equations", "essence"):
        sheet.solution(name)
    assert "H_J^0 + dx = 162.650 + " in shown[0]
    assert "A[row, new.index(end)] = 1" in shown[1]
    assert "Model answer" in shown[2]
    sheet.check("essence")
    assert 'sheet.solution("essence")' in shown[3]


def test_a_sheet_for_marks_reveals_nothing(shown):
    sheet = loaded(personal_notebook(master_of(NAME), "course", "12", variant_of(NAME, 1)))
    assert sheet._about["worked"] == {}
    exec("observation_equations = lambda *a: 0; sheet.check('equations')", {"sheet": sheet})
    assert "It returns `0`" in shown[0]
    assert "should return" not in shown[0]
    sheet.solution("junction")
    assert "shows no solutions" in shown[1]


def test_changing_the_variant_without_the_set_up_is_pointed_out(shown):
    variables = {"sheet": loaded(practice_notebook(master_of(NAME)), 1), "VARIANT": 1}
    exec("sheet.given('junction')", variables)
    assert len(shown) == 1
    for call in ("given('junction')", "check('junction')", "solution('junction')", "total()"):
        shown.clear()
        exec(f"VARIANT = 2; sheet.{call}", variables)
        assert "`VARIANT` has changed" in shown[0]


def test_the_set_up_cell_says_how_to_get_a_missing_package():
    setup = next(c for c in practice_notebook(master_of(NAME)).cells if c.id == "setup")
    bare = [sys.executable, "-I", "-S", "-"]
    error = subprocess.run(bare, input=setup.source, capture_output=True, text=True).stderr
    assert "python start.py" in error.splitlines()[-3]
    assert "VS Code" in error.splitlines()[-2]


def test_the_total_and_the_progress_come_from_the_saved_checks(tmp_path, capsys):
    main(["open", str(tmp_path), "--no-launch"])
    path = tmp_path / "exercises" / f"{NAME}.ipynb"
    notebook = nbformat.read(path, as_version=4)
    cells = {cell.id: cell for cell in notebook.cells}
    cells["junction-answer"].source = "\n".join(f"{k} = {v}" for k, v in ONE_SLIP.items())
    cells["checks-answer"].source = 'changed, caught = "ab", "bd"'
    cells["essence-written"].source = "My words."
    NotebookClient(notebook, resources={"metadata": {"path": path.parent}}).execute()
    nbformat.write(notebook, path)
    total = cells["total"].outputs[0].data["text/markdown"]
    assert "**Total: 4 of 28**" in total
    assert (
        f"2 of 3 | Reread [*The normal equations*](../chapters/{NAME}.ipynb#The-normal-equations)"
        in total
    )

    (tmp_path / "cut short.ipynb").write_text('{"cells": [')
    old = ROOT / "tests/practice/format_1/answered.json"
    (tmp_path / "old.ipynb").write_bytes(old.read_bytes())
    capsys.readouterr()
    assert main(["progress", str(tmp_path)]) == 0
    rows = {
        line.split()[0]: " ".join(line.split()[1:]) for line in capsys.readouterr().out.splitlines()
    }
    assert (
        rows[f"exercises/{NAME}.ipynb"] == "4 of 28 1 of 2 4.1, 4.2, 4.3, 4.4, 4.5, 4.6, 4.8, 4.9"
    )
    assert rows["exercises/02_weights.ipynb"].endswith("not begun")
    assert "damaged" in rows["cut"]
    assert " of 28 " in rows["old.ipynb"]


def test_best_marks_outlast_a_restart_a_typo_and_new_numbers(tmp_path, monkeypatch, shown, capsys):
    main(["open", str(tmp_path), "--no-launch"])
    monkeypatch.chdir(tmp_path / "exercises")
    notebook = practice_notebook(master_of(NAME))

    def session(variant, code, **typed):
        exec(f"{code}; sheet.total()", {"sheet": loaded(notebook, variant), **typed})
        return shown[-1]

    assert "not run yet" in session(1, "pass")
    assert "Total: 2 of" in session(1, "sheet.check('junction')", **ONE_SLIP)
    assert "Total: 2 of" in session(1, "pass")
    assert "Total: 2 of" in session(2, "sheet.check('junction')", l_J="typo")
    session(1, "sheet.solution('4.1')")
    assert shown[-2].count("<summary>Step") == 3
    total = session(1, "sheet.check('junction')", **right_answers("junction"))
    assert "3 of 3 (1 after looking)" in total
    capsys.readouterr()
    assert main(["progress"]) == 0
    said = capsys.readouterr().out
    assert str(tmp_path) in said
    assert "Total: 3 of" in said
    assert "after looking at a solution: 1" in said


def test_a_typed_unit_is_explained_under_its_own_cell():
    notebook = practice_notebook(master_of(NAME))
    notebook.cells = [c for c in notebook.cells if c.id in ("variant", "setup")]
    notebook.cells += [nbformat.v4.new_code_cell(typed) for typed in ("w = 12.5 mm", "w = (1")]
    NotebookClient(notebook, allow_errors=True).execute()
    assert ["cannot read a unit" in str(c.outputs) for c in notebook.cells[2:]] == [True, False]

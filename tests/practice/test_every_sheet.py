"""What every sheet in solutions/ must satisfy. Select one chapter with `-k 04`."""

import ast
import re
import runpy

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pytest
import sympy as sp
from nbclient import NotebookClient
from practice.sheet_kit import (
    ROOT,
    checked,
    every_answer,
    every_sheet,
    master_of,
    new_kernel,
    variant_of,
)

from misclosure.practice import Choice, Expression, Function, Number
from misclosure.practice.notebooks import notebook_text, practice_notebook, same_sheet
from misclosure.practice.sheet import Sheet

VARIANTS = (1, 2, 3)
MANY_VARIANTS = range(4, 24)

pytestmark = every_sheet


def run_in_process(name, number, *, blank):
    master, variant = master_of(name), variant_of(name, number)
    variables = new_kernel(name, number)
    sheet = variables["sheet"]
    for part in master.parts:
        if part.cell.cell_type != "code" or part.role == "setup":
            continue
        if blank and part.role == "worked":
            continue
        source = master.stub(part, variant) if blank and part.role == "answer" else part.cell.source
        exec(compile(source, part.id, "exec"), variables)
    plt.close("all")
    assert sheet._results.keys() == checked(name).keys()
    return sheet._results


def some_wrong_answer(answer):
    if isinstance(answer, Number):
        return np.max([answer.value, *answer._also], axis=0) + 7 * answer.tolerance + 0.37
    if isinstance(answer, Expression):
        return sp.Symbol("unrelated")
    if isinstance(answer, Function):
        return lambda *arguments: -123.456
    return "zz" if isinstance(answer, Choice) else object()


def test_exercises_are_generated_from_the_solutions(name):
    stored = (ROOT / "exercises" / f"{name}.ipynb").read_text(encoding="utf-8")
    fresh = notebook_text(practice_notebook(master_of(name)))
    assert same_sheet(stored, fresh), f"run: python tools/make_exercises.py {name[:2]}"
    assert not any(mark in stored for mark in ("SOLUTION", "Worked solution", "Model answer"))


def test_solutions_are_stored_in_nbgraders_format(name):
    """The rules are those of version 3 of nbgrader's cell metadata."""
    cells = nbformat.read(ROOT / "solutions" / f"{name}.ipynb", as_version=4).cells
    assert cells == master_of(name).notebook.cells
    labelled = [(c.cell_type, c.metadata.nbgrader) for c in cells if "nbgrader" in c.metadata]
    assert len({label.grade_id for _, label in labelled}) == len(labelled) > 0
    flags = {"grade", "locked", "solution", "task"}
    for cell_type, label in labelled:
        assert set(label) - {"points"} == flags | {"grade_id", "schema_version"}
        assert all(isinstance(label[flag], bool) for flag in flags)
        assert (label.schema_version, label.task) == (3, False)
        assert re.fullmatch(r"[a-zA-Z0-9_-]+", label.grade_id)
        assert not label.grade or label.points >= 0
        assert cell_type == "code" or label.grade == label.solution


def test_sheet_is_complete(name):
    master = master_of(name)
    if int(name[:2]) not in (13, 14):
        assert len(checked(name)) >= 5
        kinds = {exercise.kind for exercise in master.exercises.values()}
        assert kinds == {"hand", "derive", "implement", "interpret"}
    for key, exercise in master.exercises.items():
        assert len(exercise.hints) >= 2, f"{key} needs two hints or more"
    roles = [part.role for part in master.parts if part.role in ("check", "worked")] + ["end"]
    after_checks = {roles[i + 1] for i, role in enumerate(roles) if role == "check"}
    assert after_checks == {"worked"}, "every check needs a worked solution after it"
    for key, answer, _ in every_answer(name, 1):
        if isinstance(answer, Function):
            assert len(answer.cases) >= 3, f"{key} needs three test inputs or more"
    for key, exercise in checked(name).items():
        answers = exercise.answers(variant_of(name, 1)).values()
        assert any(answer.mistakes for answer in answers), f"{key} diagnoses no mistake"


def test_the_checks_import_only_public_names(name):
    """They travel in issued sheets, which every later release must run."""
    public = runpy.run_path(str(ROOT / "web/reference.py"))["public_names"]()
    for node in ast.walk(ast.parse(master_of(name).checks)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("misclosure"):
            assert {alias.name for alias in node.names} <= set(public.get(node.module, ()))


def test_each_exercise_names_a_section_to_reread(name):
    cells = nbformat.read(ROOT / "chapters" / f"{name}.ipynb", as_version=4).cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    headings = set(re.findall(r"^###? ([^$*`\n]+)$", text, re.M))
    assert {exercise.reread for exercise in checked(name).values()} <= headings


def test_work_by_hand_is_shown_with_the_students_numbers(name):
    for key, exercise in checked(name).items():
        if exercise.kind == "hand":
            one, other = (exercise.working(variant_of(name, number)) for number in (1, 2))
            assert len(one._lines) >= 2 * len(one.own), f"{key} needs a step for each answer"
            assert one._lines != other._lines or not exercise.draw, key
            assert not re.search(r"np\.|\bnan\b|\d\.\d{10}|[\a\b\f\r\t\v]", one.markdown()), key
            assert all(line.count("$") % 2 == 0 for line in one._lines), key


@pytest.mark.parametrize("number", VARIANTS)
def test_solution_earns_full_marks(name, number):
    for result in run_in_process(name, number, blank=False).values():
        assert result.flawless, result.markdown()
        assert result.marks == result.available


@pytest.mark.parametrize("number", VARIANTS)
def test_blank_sheet_earns_nothing(name, number):
    for result in run_in_process(name, number, blank=True).values():
        assert {verdict.state for verdict in result.verdicts.values()} == {"blank"}
        assert result.marks == 0
        assert "Marks" not in result.markdown(), "an untouched exercise is not yet a failure"


@pytest.mark.parametrize("number", VARIANTS)
def test_wrong_answers_earn_nothing_unless_they_follow(name, number):
    sheet = Sheet(master_of(name).exercises, variant_of(name, number))
    wrong = {key: some_wrong_answer(answer) for key, answer, _ in every_answer(name, number)}
    for key in checked(name):
        result = sheet.judge(key, wrong)
        assert all(each.state == "wrong" or each.follows for each in result.verdicts.values()), key


@pytest.mark.parametrize("number", VARIANTS)
def test_every_mistake_is_named(name, number):
    for key, answer, model in every_answer(name, number):
        for message, wrong in answer.mistakes.items():
            verdict = answer.judge(wrong, model)
            assert verdict.state == "wrong", (key, message)
            assert message in verdict.message, key


def test_many_variants_are_well_posed_and_personal(name):
    for number in MANY_VARIANTS:
        for key, answer, model in every_answer(name, number):
            if not isinstance(answer, Number):
                continue
            if answer.decimals is not None:
                typed = ast.literal_eval(answer._text(answer.value))
                assert answer.judge(typed, model).state == "right", key
            for message, wrong in answer.mistakes.items():
                if wrong.size == answer.value.size:
                    gap = np.abs(wrong.ravel() - answer.value.ravel()).max()
                    assert gap > 3 * answer.tolerance, (key, message)
    assert len({repr(variant_of(name, number)) for number in MANY_VARIANTS}) == len(MANY_VARIANTS)


def test_answer_cells_give_no_personal_number_away(name):
    master = master_of(name)
    for part in master.parts:
        if part.role == "answer":
            stubs = {master.stub(part, variant_of(name, number)) for number in VARIANTS}
            assert len(stubs) == 1, "the form of an answer must be the same for every student"


def test_run_all_reaches_the_end_of_a_blank_sheet_in_any_folder(name, tmp_path):
    notebook = nbformat.read(ROOT / "exercises" / f"{name}.ipynb", as_version=4)
    NotebookClient(notebook, resources={"metadata": {"path": str(tmp_path)}}).execute()
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert not [output for output in outputs if output.get("name") == "stderr"]
    for cell in notebook.cells:
        if cell.id.endswith("-check"):
            assert "not answered yet" in cell.outputs[-1].data["text/markdown"].lower()

"""On every sheet, one slip costs one answer's share. Select one chapter with `-k 04`.

The slip is carried on by the code of the solutions notebook, which shares nothing with the checks.
"""

import ast
import warnings
from copy import deepcopy
from functools import cache

import matplotlib.pyplot as plt
import numpy as np
import pytest
import sympy as sp
from practice.sheet_kit import checked, every_answer, every_sheet, master_of, new_kernel, variant_of

from misclosure.practice import Choice, Expression, Number

pytestmark = [every_sheet, pytest.mark.filterwarnings("ignore")]


class BrokeDown(Exception):
    """The solution's own code cannot go on from this value, and neither could a student."""


@cache
def statements(name):
    """For each exercise, the statements that lead to its check."""
    steps, waiting = {}, []
    for part in master_of(name).parts:
        if part.role in ("provided", "given", "answer"):
            waiting += ast.parse(part.cell.source).body
        elif part.role == "check":
            steps[part.exercise], waiting = waiting, []
    return steps


def names(nodes, context):
    every = [each for node in nodes for each in ast.walk(node)]
    found = {n.id for n in every if isinstance(n, ast.Name) and isinstance(n.ctx, context)}
    if context is ast.Store:
        found |= {n.name for n in every if isinstance(n, ast.FunctionDef)}
        targets = [
            n for n in every if isinstance(n, ast.Subscript) and isinstance(n.ctx, ast.Store)
        ]
        found |= names([target.value for target in targets], ast.Load)
    return found


def run(nodes, variables, changes):
    """Run statements. Each variable of `changes` is changed as soon as it is complete."""
    last = {key: node for node in nodes for key in names([node], ast.Store) & changes.keys()}
    for node in nodes:
        exec(compile(ast.Module([node], []), "<solution>", "exec"), variables)
        for key in (key for key in last if last[key] is node):
            variables[key] = changes[key](variables[key])
    plt.close("all")


def snapshot(variables):
    changeable = (np.ndarray, list, dict, set)
    return {
        key: deepcopy(value) if isinstance(value, changeable) and key[0] != "_" else value
        for key, value in variables.items()
    }


class Student:
    """Works a sheet once, and then again from any exercise on, with one answer changed."""

    def __init__(self, name, number):
        self.name, self.variables, self.before, self.after = name, new_kernel(name, number), {}, {}
        for exercise, nodes in statements(name).items():
            self.before[exercise] = snapshot(self.variables)
            run(nodes, self.variables, {})
            self.after[exercise] = snapshot(self.variables)

    def verdicts(self, exercise, key, change):
        variables, steps = self.variables, statements(self.name)
        variables.clear()
        variables.update(snapshot(self.before[exercise]))
        verdicts, touched = {}, {key}
        for later in list(steps)[list(steps).index(exercise) :]:
            stored = names(steps[later], ast.Store)
            # What it assigns itself does not come from earlier exercises, unless it is an answer.
            reads = names(steps[later], ast.Load) - (stored - verdicts.keys())
            if later != exercise and not touched & reads:
                fresh = snapshot(self.after[later])
                variables.update({k: fresh[k] for k in fresh if k in stored or k not in variables})
                touched -= stored
                continue
            try:
                run(steps[later], variables, {key: change} if later == exercise else {})
            except Exception as error:
                variables["sheet"].judge(later, variables)  # even so, the check must not break
                raise BrokeDown from error
            touched |= stored
            verdicts |= variables["sheet"].judge(later, variables).verdicts
        return verdicts


def like(old, new):
    """`new`, in the kind of container that the solution's code has for `old`."""
    if isinstance(old, sp.MatrixBase):
        return sp.Matrix([sp.nsimplify(x) for x in np.ravel(new)]).reshape(*old.shape)
    if isinstance(new, np.ndarray) and np.shape(old) != new.shape and np.size(old) == new.size:
        new = new.reshape(np.shape(old))
    if isinstance(new, np.ndarray):
        new = new.astype(int) if np.asarray(old).dtype.kind == "i" and not np.any(new % 1) else new
        return new.tolist() if isinstance(old, list | tuple) else new[()]
    return new


def slips(answer):
    """Wrong values: the declared mistakes, and one that nobody foresaw."""
    if isinstance(answer, Number):
        yield from (
            wrong for wrong in answer.mistakes.values() if wrong.shape == answer.value.shape
        )
        wrong = answer.value.copy()
        largest = np.abs(wrong).argmax()
        wrong.flat[largest] += 1 if answer.decimals is None else 23 * answer.tolerance
        if answer.decimals is not None and answer.is_trivial(answer._rounded(wrong), False):
            wrong.flat[largest] += 23 * answer.tolerance  # 0 and ±1 earn nothing by design
        yield answer._rounded(wrong)[...]
    elif isinstance(answer, Expression):
        yield from answer.mistakes.values()
        if not answer._up_to_factor and answer.value != 0:
            yield answer.value * 3
    elif isinstance(answer, Choice):
        yield from answer.mistakes.values()


def usable(value):
    try:
        return bool(np.isfinite(np.asarray(value, dtype=float)).all())
    except (TypeError, ValueError):
        return not (isinstance(value, sp.Basic | sp.MatrixBase) and value.has(sp.zoo, sp.nan))


@pytest.mark.parametrize("number", [1, 2])
def test_one_slip_that_is_carried_on_costs_one_answer(name, number):
    student, faults, followed = Student(name, number), [], 0
    for exercise, declared in checked(name).items():
        if number > 1 and not declared.draw:
            continue
        for key, answer in declared.answers(variant_of(name, number)).items():
            for wrong in slips(answer):
                try:
                    verdicts = student.verdicts(exercise, key, lambda old, w=wrong: like(old, w))
                except BrokeDown:
                    continue
                assert verdicts.pop(key).state == "wrong", key
                if not all(usable(student.variables[other]) for other in verdicts):
                    continue
                for other, verdict in verdicts.items():
                    followed += bool(verdict.follows)
                    too_plain = verdict.follows and not np.any(wrong != 0)
                    if verdict.follows not in ((), (key,)) or (
                        verdict.state != "right" and not too_plain
                    ):
                        faults.append(f"after {key} = {wrong}, {other}: {verdict.message}")
    assert not faults, "\n".join(faults)
    assert followed, "no answer of this sheet follows from another"


def test_answers_rounded_as_asked_and_carried_on_earn_full_marks(name):
    for number in range(1, 9):
        variables = new_kernel(name, number)
        for exercise, nodes in statements(name).items():
            answers = checked(name)[exercise].answers(variant_of(name, number))
            if (
                number > 1
                and not checked(name)[exercise].draw
                and not any(isinstance(node, ast.Import | ast.ImportFrom) for node in nodes)
                and not names(nodes, ast.Store) & needed(name, exercise)
            ):
                continue
            rounding = {
                key: lambda old, a=answer: like(old, a._rounded(a.read(old))[...])
                for key, answer in answers.items()
                if isinstance(answer, Number) and answer.decimals is not None
            }
            run(nodes, variables, rounding)
            result = variables["sheet"].judge(exercise, variables)
            assert result.flawless, (number, result.markdown())


@cache
def needed(name, exercise):
    """The names that later exercises read."""
    steps = statements(name)
    later = list(steps)[list(steps).index(exercise) + 1 :]
    return names([node for each in later for node in steps[each]], ast.Load)


@pytest.mark.parametrize("plain", [0, 1])
def test_zeros_or_ones_earn_nothing_from_following(name, plain):
    answers = {
        key: answer for key, answer, _ in every_answer(name, 1) if isinstance(answer, Number)
    }
    variables = {key: np.full_like(answer.value, plain) for key, answer in answers.items()}
    sheet = new_kernel(name, 1)["sheet"]
    for exercise in checked(name):
        for key, verdict in sheet.judge(exercise, variables).verdicts.items():
            if verdict.state == "right":
                assert not verdict.follows, (key, verdict.message)


@pytest.mark.parametrize("broken", [..., "text", [[1, 2], [3]], [1e300] * 7, np.nan, "singular"])
def test_a_broken_answer_costs_no_later_answer(name, broken):
    sheet = new_kernel(name, 1)["sheet"]
    right = {key: answer.value for key, answer, _ in every_answer(name, 1)}
    for exercise, declared in checked(name).items():
        asked = declared.working(variant_of(name, 1)).asked
        numbers = [key for key, answer in asked.items() if isinstance(answer, Number)]
        for key in numbers[:-1]:
            value = np.ones_like(right[key]) * 2 if broken == "singular" else broken
            # A wrong last answer makes the check try to follow the broken one.
            variables = right | {key: value, numbers[-1]: right[numbers[-1]] + 4321.5}
            with warnings.catch_warnings(action="error"):
                verdicts = sheet.judge(exercise, variables).verdicts
            others = verdicts.keys() & set(numbers) - {key, numbers[-1]}
            assert all(verdicts[other].state == "right" for other in others), key

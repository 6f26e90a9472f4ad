"""Sheet 9 accepts rounded work, and names the usual slips."""

import numpy as np
import pytest
import sympy as sp
from practice.sheet_kit import checked, new_kernel, variant_of

NAME = "09_initial_data_errors"
twenty_variants = pytest.mark.parametrize("number", range(1, 21))


def numbers(exercise, number):
    return checked(NAME)[exercise].numbers(variant_of(NAME, number))


def judged(exercise, number, **typed):
    return new_kernel(NAME, number)["sheet"].judge(exercise, typed)


@twenty_variants
def test_going_on_from_rounded_answers_earns_full_marks(number):
    data = numbers("line", number)
    t = (data.lengths[::-1] / data.lengths.sum()).round(3)
    measured, control = (
        (data.mu**2 * t**2 @ data.lengths).round(1),
        (t**2 @ data.sigmas**2).round(1),
    )
    sigma = np.sqrt(measured + control).round(1)
    assert (
        judged("line", number, t_J=t, measured_J=measured, control_J=control, sigma_J=sigma).marks
        == 4
    )


@twenty_variants
def test_lengths_as_weights_cost_one_answer(number):
    data = numbers("line", number)
    t = data.lengths / data.lengths.sum()
    measured, control = data.mu**2 / data.lengths.sum(), t**2 @ data.sigmas**2
    sigma = np.sqrt(measured + control)
    result = judged("line", number, t_J=t, measured_J=measured, control_J=control, sigma_J=sigma)
    assert "weight by $D$" in result.verdicts["t_J"].message
    assert result.marks == 3


def test_a_reversed_starting_bearing_is_named():
    b, D = sp.symbols("b D", positive=True)
    a, first, last = x = sp.symbols("x_a x_1 x_n", real=True)
    w = first + D * sp.cos(sp.atan2(-b, a - first)) - last
    row = sp.Matrix([w]).jacobian(x).subs(dict.fromkeys(x, 0))
    assert (
        "reverse the starting bearing"
        in judged("sight", 1, B_c_row=row).verdicts["B_c_row"].message
    )

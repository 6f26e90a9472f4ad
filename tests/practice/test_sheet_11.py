"""Sheet 11 accepts rounded work, and 11.5 rejects at three standard deviations on either side."""

import numpy as np
import pytest
from practice.sheet_kit import checked, new_kernel, variant_of

NAME = "11_recursive_adjustment"
twenty_variants = pytest.mark.parametrize("number", range(1, 21))


def numbers(exercise, number):
    return checked(NAME)[exercise].numbers(variant_of(NAME, number))


def judged(exercise, number, **typed):
    return new_kernel(NAME, number)["sheet"].judge(exercise, typed)


def marks_for(lower, upper):
    """The marks of a function that keeps a standardized misclosure between these limits."""

    def screened(x, Q, A, L, p, sigma0):
        rejected = []
        for i, a in enumerate(A):
            t = (a @ x - L[i]) / (sigma0 * np.sqrt(1 / p[i] + a @ Q @ a))
            if lower <= t <= upper:
                Q = np.linalg.inv(np.linalg.inv(Q) + p[i] * np.outer(a, a))
                x = x + Q @ a * p[i] * (L[i] - a @ x)
            else:
                rejected.append(i)
        return x, Q, rejected

    sheet = new_kernel(NAME, 1)["sheet"]
    return sheet.judge("screening", {"screened": screened}).marks


def test_the_right_limit_earns_full_marks_by_another_formula():
    assert marks_for(-3, 3) == 4


@pytest.mark.parametrize("t", [1.96, 2.5, 2.98, 3.02, 3.29])
def test_any_other_limit_earns_nothing(t):
    assert marks_for(-t, t) == marks_for(-3, t) == marks_for(-t, 3) == 0


@twenty_variants
def test_going_on_from_rounded_answers_earns_full_marks(number):
    data = numbers("pair", number)
    w = round(1000 * (data.heights[1] - data.heights[0] - data.dh))
    gain = (data.Q[1] - data.Q[0]).round(2)
    R = round(1 / data.p + gain[1] - gain[0], 2)
    dx = (gain * round(-w / R, 2)).round(1)
    Q_new = (data.Q - (np.outer(gain, gain) / R).round(2)).round(2)
    assert judged("pair", number, w=w, Qa=gain, R=R, dx=dx, Q_new=Q_new).marks == 5


@twenty_variants
def test_a_negative_cofactor_is_impossible(number):
    assert "impossible" in judged("removal", number, q_K=-7.777).verdicts["q_K"].message

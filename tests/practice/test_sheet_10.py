"""Exercise 10.1 accepts rounded work, and tells a cofactor from an inverted diagonal entry."""

import numpy as np
import pytest
from practice.sheet_kit import checked, new_kernel, variant_of

NAME = "10_svd_and_free_networks"
twenty_variants = pytest.mark.parametrize("number", range(1, 21))


def numbers(exercise, number):
    return checked(NAME)[exercise].numbers(variant_of(NAME, number))


def judged(exercise, number, **typed):
    return new_kernel(NAME, number)["sheet"].judge(exercise, typed)


@twenty_variants
def test_going_on_from_rounded_answers_earns_full_marks(number):
    data = numbers("line", number)
    root, W = np.sqrt(data.p), 0.7071 * np.array([[1, 1], [1, -1]])
    s = np.sqrt([data.p[0], data.p[0] + 2 * data.p[1]]).round(3)
    U = (root[:, None] * [[1, 0], [-1, 1], [0, -1]] @ W / s).round(3)
    g = (U.T @ (root * data.l)).round(2)
    dx, Q_11 = (-W @ (g / s).round(2)).round(1), (s**-2).mean().round(3)
    assert judged("line", number, l_white=root * data.l, s=s, g=g, dx=dx, Q_11=Q_11).marks == 5


@twenty_variants
def test_the_inverse_of_a_diagonal_entry_is_named(number):
    p = numbers("line", number).p
    verdict = judged("line", number, Q_11=round(1 / (p[0] + p[1]), 3)).verdicts["Q_11"]
    assert "take $1/N_{11}$ for $Q_{11}$" in verdict.message


@twenty_variants
def test_a_negative_cofactor_is_impossible(number):
    assert "impossible" in judged("line", number, Q_11=-0.777).verdicts["Q_11"].message

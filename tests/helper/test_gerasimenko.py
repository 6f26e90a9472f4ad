"""What Gerasimenko's two figures give beyond the values that he prints."""

import numpy as np
import pytest
import sympy as sp

import misclosure as mc
from misclosure.sources.gerasimenko import free_loop, levelling_line


def fractions(text):
    return [sp.Rational(word) for word in text.split()]


def test_the_exact_heights_of_figure_1():
    assert mc.recursive(levelling_line(), exact=True).x.tolist() == fractions("1/2001 -1/2001")


def test_the_last_cofactors_of_figure_1_are_a_half_only_by_rounding_up():
    steps = mc.recursive(levelling_line(), exact=True, start="large", prior=100, decimals=2).steps
    gain = steps[2].Q @ [-1, 1]
    unrounded = steps[2].Q - np.outer(gain, gain) / steps[3].R
    assert set(unrounded.ravel()) == {sp.Rational("0.495")}
    assert set(steps[3].Q.ravel()) == {sp.Rational("0.50")}


@pytest.mark.parametrize("decimals", [2, None])
def test_the_prior_and_not_the_rounding_pulls_figure_1(decimals):
    result = mc.recursive(levelling_line(), exact=True, start="large", prior=100, decimals=decimals)
    assert result.x.astype(float) == pytest.approx([0.04, 0.04], abs=0.005)


def test_the_exact_steps_of_figure_2():
    result = mc.recursive(free_loop(), exact=True, start="fictitious", prior=1)
    assert result.steps[2].x.tolist() == fractions("11/8 23/4 -57/8")
    assert result.steps[3].x.tolist() == fractions("9/2 23/4 -41/4")
    assert result.x.tolist() == fractions("6 23/3 -41/3")
    assert sp.Matrix(result.steps[4].Q) == sp.eye(3) / 4
    assert sp.Matrix(result.steps[7].Q) == sp.eye(3) / 3
    assert sp.Matrix(result.Q) == (3 * sp.eye(3) - sp.ones(3)) / 9


def test_a_large_start_spoils_the_parametric_route_in_figure_2():
    rounded = mc.recursive(free_loop(), exact=True, start="large", prior=100, decimals=2)
    true = mc.parametric(free_loop())
    by_formula_10 = -rounded.Q.astype(float) @ true.model.A.T @ true.model.l
    assert rounded.Q.diagonal().tolist() == fractions("0.23 0.23 0.22")
    assert by_formula_10 == pytest.approx([6.12, 7.82, -13.53])
    assert abs(by_formula_10 - true.x).max() > 3 * abs(rounded.x.astype(float) - true.x).max()


@pytest.mark.parametrize("q", range(5))
def test_the_condition_number_after_the_first_step(q):
    network = free_loop().with_observation(0, weight=3)
    Q = mc.recursive(network, start="large", prior=10**q).steps[1].Q
    assert np.linalg.cond(Q) == pytest.approx(1 + 10**q * 3 * 2)

"""Vilensky's chains: their make-up, their rigorous inverse weights and his formulas."""

import pytest
import sympy as sp

import misclosure as mc
from misclosure.sources.vilensky import SCHEMES, by_equivalence, by_formula, chain, rigorous


@pytest.mark.parametrize("n", [1, 2, 7])
@pytest.mark.parametrize("scheme", SCHEMES)
def test_the_numbers_of_lines_and_unknowns(scheme, n):
    network = chain(scheme, n)
    assert len({frozenset(line.points) for line in network.observations}) == len(
        network.observations
    )
    assert len(network.observations) == (n**2 + 4 * n if scheme == "III" else 5 * n)
    assert len(network.unknowns) == 4 * n


@pytest.mark.parametrize("shape", [{}, {"ratio": 2.5}, {"beta": 20}])
def test_a_planned_chain_has_no_misclosure(shape):
    assert abs(mc.parametric(chain("III", 4, side=300, **shape)).v).max() < 1e-9


def test_a_rhombus_has_four_equal_sides_and_its_angle():
    lengths = {o.points: o.value for o in chain("I", 1, beta=30, side=2, exact=True).observations}
    assert [lengths[side] for side in [("0", "1"), ("0'", "1'"), ("1", "1'")]] == [2, 2, 2]
    assert (lengths["0", "1'"], lengths["0'", "1"]) == (2 * sp.sqrt(3), 2)


def test_the_size_of_the_figures_does_not_change_the_errors():
    result = mc.parametric(chain("I", 3, side=800, sigma=0.005))
    expected = 0.005 * rigorous("I", 3).u1 ** 0.5
    assert result.sigma("3", "x", a_priori=True) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("scheme", "expected"), [("I", "97/55 397/55 4"), ("III", "265/417 1897/417 4/3")]
)
def test_two_squares_exactly(scheme, expected):
    found = rigorous(scheme, 2, exact=True)
    assert [found.t1, found.u1, found.alpha] == [sp.Rational(word) for word in expected.split()]


@pytest.mark.parametrize(
    ("scheme", "t", "u", "alpha"),
    [
        ("I", 8.9629, 675.2182, 20),
        ("II", 0.8990, 28.7247, 2),
        ("III", 0.1789, 28.3010, 4 / 11),
    ],
)
def test_ten_squares(scheme, t, u, alpha):
    assert rigorous(scheme, 10) == pytest.approx((t, t, u, u, alpha), abs=5e-5)


def test_scheme_two_measured_to_the_last_point():
    assert rigorous("II-last", 10) == pytest.approx((0.888, 0.888, 208.718, 208.718, 2), abs=5e-4)


@pytest.mark.parametrize("n", [3, 6, 25])
def test_the_laws_of_growth(n):
    assert rigorous("II", n).u1 == pytest.approx(3 * n - 1.28, abs=0.005)
    assert rigorous("II-last", n).u1 / n**2 == pytest.approx(2, rel=0.1)
    alphas = [rigorous(scheme, n).alpha for scheme in SCHEMES]
    assert alphas == pytest.approx([2 * n, 2, 2, 4 / (n + 1)])


@pytest.mark.parametrize("beta", [5, 15, 30, 44])
def test_the_rows_of_a_rhombic_chain_change_places_at_45_degrees(beta):
    for inverse_weights in (rigorous, by_formula):
        below, above = (inverse_weights("III", 10, beta=b) for b in (beta, 90 - beta))
        assert (below.u1, below.u2) == pytest.approx((above.u2, above.u1))
        assert below.u2 > below.u1


@pytest.mark.parametrize(
    ("scheme", "n", "shape", "t", "u1", "u2", "alpha"),
    [
        ("I", 2, {}, 1.78, 8.22, 8.22, 4),
        ("I", 10, {}, 8.98, 668.22, 668.22, 20),
        ("II", 10, {}, 0.900, 197.5, 197.5, 4.475),
        ("III", 2, {}, 0.628, 4.19, 4.19, None),
        ("III", 10, {}, 0.178, 28.03, 28.03, None),
        ("III", 10, {"ratio": 2}, 0.178, 97.27, 97.27, None),
        ("III", 10, {"beta": 15}, 0.178, 98.10, 110.37, None),
        ("III", 10, {"beta": 30}, 0.178, 38.87, 40.87, None),
    ],
)
def test_the_papers_formulas(scheme, n, shape, t, u1, u2, alpha):
    found = by_formula(scheme, n, **shape)
    assert found.t1 == found.t2 == pytest.approx(t, abs=5e-4)
    assert (found.u1, found.u2, found.alpha) == pytest.approx((u1, u2, alpha), abs=5e-3)


@pytest.mark.parametrize("n", [1, 4, 10])
def test_the_equivalence_formula_counts_lines_and_links(n):
    known = by_formula("I", n).u1
    assert by_equivalence("II", n).u1 == pytest.approx(known / n)
    assert by_equivalence("III", n).u1 == pytest.approx(known * 5 / (n + 4) / n)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: chain("IV", 3), "choose from"),
        (lambda: chain("I", 0), "whole number of figures"),
        (lambda: chain("I", 2.5), "whole number of figures"),
        (lambda: chain("I", 3, ratio=0), "above 0"),
        (lambda: chain("I", 3, side=-1), "length above zero"),
        (lambda: chain("I", 3, beta=90), "between 0 and 90"),
        (lambda: chain("I", 3, beta=30, ratio=2), "not both"),
        (lambda: by_formula("I", 3, ratio=2), "squares only"),
        (lambda: rigorous("III", 16, exact=True), "too large to finish"),
        (lambda: rigorous("III", 2, beta=20, exact=True), "Use floats"),
    ],
)
def test_a_request_that_cannot_be_met_is_explained(call, message):
    with pytest.raises(mc.MisclosureError, match=message):
        call()

"""Vilensky's chains: their make-up, their rigorous inverse weights and his formulas."""

import numpy as np
import pytest
import sympy as sp

import misclosure as mc
from misclosure.sources import printed_values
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


def test_the_scheme_that_is_not_in_the_paper_is_still_accepted():
    assert SCHEMES == ("I", "II", "II-last", "III")
    assert by_formula("II-last", 10) == by_formula("II", 10)
    assert by_equivalence("II-last", 10) == by_equivalence("II", 10)
    assert rigorous("II-last", 10) == pytest.approx((0.888, 0.888, 208.718, 208.718, 2), abs=5e-4)


@pytest.mark.parametrize("n", [3, 6, 25])
def test_the_laws_of_growth(n):
    assert rigorous("II", n).u1 == pytest.approx(3 * n - 1.28, abs=0.005)
    assert rigorous("II-last", n).u1 / n**2 == pytest.approx(2, rel=0.1)
    alphas = [rigorous(scheme, n).alpha for scheme in SCHEMES]
    assert alphas == pytest.approx([2 * n, 2, 2, 4 / (n + 1)])


@pytest.mark.parametrize(
    ("scheme", "bearing_to", "t", "u", "alpha"),
    [
        ("I", "0'", 8.9775, 675.4365, 20),
        ("II", "0'", 0.8990, 28.9431, 2),
        ("II", "1", 0.8990, 181.3213, 3.9744),
    ],
)
def test_ten_squares_with_one_point_and_one_bearing_held(scheme, bearing_to, t, u, alpha):
    found = rigorous(scheme, 10, bearing_to=bearing_to)
    assert (found.t1, found.u1, found.alpha) == pytest.approx((t, u, alpha), abs=5e-5)


@pytest.mark.parametrize("n", [1, 2, 5, 10])
def test_kutuzovs_shift_along_holds_to_its_digits_in_his_datum(n):
    found = rigorous("I", n, bearing_to="0'").t1
    assert found == pytest.approx(by_formula("I", n).t1, abs=0.005 + 1e-12)


def test_the_held_bearing_decides_how_scheme_two_grows():
    sizes = [10, 15, 20]
    across, along = (
        np.polyfit(sizes, [rigorous("II", n, bearing_to=point).u1 for n in sizes], 2)
        for point in ("0'", "1")
    )
    assert across[:2] == pytest.approx([0, 3], abs=5e-5)
    assert along[0] == pytest.approx(1.9744, abs=5e-5)


def test_the_datum_does_not_change_the_precision_of_a_distance():
    def last_diagonal(point):
        result = mc.parametric(chain("II", 4, bearing_to=point))
        f = np.array([-1, -1, 1, 1]) / np.sqrt(2)
        return f @ result.cofactors([(name, axis) for name in ("3'", "4") for axis in "xy"]) @ f

    assert last_diagonal("1") == pytest.approx(last_diagonal("0'"))


def test_long_rectangles_cover_ten_kilometres_better_than_squares_in_scheme_one():
    sigmas = [5 * rigorous("I", n, ratio=10 / n).u1 ** 0.5 for n in (5, 10)]
    assert sigmas == pytest.approx([92.6, 129.9], abs=0.05)


def test_the_fit_for_rectangles_is_too_small_for_short_ones():
    fitted, true = (method("III", 3, ratio=0.2).u1 for method in (by_formula, rigorous))
    assert fitted / true - 1 == pytest.approx(-0.12, abs=0.005)


def test_the_record_has_one_slip_and_one_unresolved_value():
    causes = [entry.cause for entry in printed_values(chapter=12)]
    assert [causes.count(cause) for cause in ("slip", "unresolved", "copy")] == [1, 1, 5]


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
        (lambda: chain("I", 3, bearing_to="2"), "`bearing_to` is '2'"),
        (lambda: chain("I", 3, bearing_to="1", beta=30), "leave out `beta`"),
        (lambda: by_formula("I", 3, ratio=2), "squares only"),
        (lambda: rigorous("III", 16, exact=True), "too large to finish"),
        (lambda: rigorous("III", 2, beta=20, exact=True), "Use floats"),
    ],
)
def test_a_request_that_cannot_be_met_is_explained(call, message):
    with pytest.raises(mc.MisclosureError, match=message):
        call()

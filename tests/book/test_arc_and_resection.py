"""What chapters 04, 05 and 09 say of their real measurements and their simulations."""

import nbformat
import numpy as np
import pytest
from book.book_files import ROOT

import misclosure as mc
from misclosure.sources import printed_values


def run(name):
    names = {}
    for cell in nbformat.read(ROOT / f"chapters/{name}.ipynb", as_version=4).cells:
        if cell.cell_type == "code":
            exec(cell.source.partition("\nexplore(")[0], names)
    return names


@pytest.fixture(scope="module")
def four():
    return run("04_parametric_method")


@pytest.fixture(scope="module")
def nine():
    return run("09_initial_data_errors")


def test_04_five_latitudes_give_what_four_correlated_arcs_give(four):
    flattening, degree, residuals = (e.compute() for e in printed_values(4) if e.source)
    assert 1 / four["alpha"] == pytest.approx(flattening)
    assert 1 / four["one_over_d"] == pytest.approx(degree)
    assert 3600 * four["v_arc"] == pytest.approx(residuals, abs=1e-5)


def test_04_the_stochastic_model_changes_the_flattening(four):
    assert 1 / four["alpha"] == pytest.approx(147.95, abs=0.005)
    assert round(four["d"] / four["d_alpha"]) == 158


@pytest.mark.parametrize("seed", range(20))
def test_04_the_estimators_compare_alike_for_any_seed(four, seed):
    rng = np.random.default_rng(seed)
    normal = rng.normal(0, 9 / np.sqrt(four["p_float"]), (20_000, 4))
    scale = rng.choice([1, 10], normal.shape, p=[0.95, 0.05]) / np.sqrt(5.95)
    usual, wild = (
        [e.std() for e in four["errors_of_I"](d).values()] for d in (normal, normal * scale)
    )
    assert usual[:3] == pytest.approx([5.9, 10.4, 6.1], rel=0.03)
    assert (np.argmin(usual), np.argmin(wild[:3]), np.argmin(wild)) == (0, 0, 3)
    assert 3 < wild[3] < 4


def test_05_the_limits_of_the_estimate_and_of_f():
    rng = np.random.default_rng(0)
    two, four = rng.chisquare(2, 10**6) / 2, rng.chisquare(4, 10**6) / 4
    assert np.quantile(5 * np.sqrt(four), [0.025, 0.975]) == pytest.approx([1.7, 8.3], abs=0.06)
    assert np.mean(two / four < 7) == pytest.approx(0.951, abs=0.001)


def test_09_the_resection(nine):
    assert nine["resection"].x == pytest.approx([2836.395, 444.722], abs=5e-4)
    assert nine["v"] == pytest.approx([-47.4, 40.0, 6.6, 38.0, -36.1, -5.0], abs=0.05)
    assert nine["w_rounds"] == pytest.approx([0.8, 3.1])


def test_09_the_control_reaches_only_two_of_the_four_conditions(nine):
    assert np.linalg.matrix_rank(nine["V"], tol=1e-6) == 2
    assert nine["V"].reshape(2, 3, 10).sum(axis=1) == pytest.approx(0, abs=1e-9)


def test_09_the_helper_gives_the_same_budget_for_the_station(nine):
    K = nine["sigma_control"] ** 2 * np.eye(10)
    parts = [mc.control_budget(nine["resection"], ("station", a), covariance=K) for a in "xy"]
    assert [part.control**0.5 for part in parts] == pytest.approx(nine["from_control"])

"""What chapter 13 says of its real data, its widgets and its simulated cases."""

import nbformat
import numpy as np
import pytest
from book.book_files import ROOT
from scipy.optimize import linprog, minimize

from misclosure.sources.printed import sattenhausen


@pytest.fixture(scope="module")
def chapter():
    names = {}
    for cell in nbformat.read(ROOT / "chapters/13_blunders.ipynb", as_version=4).cells:
        if cell.cell_type == "code":
            exec(cell.source.partition("\nexplore(")[0], names)
    return names


def largest(labels, values, count):
    return {labels[i] for i in np.argsort(-abs(values))[:count]}


def test_the_chapter_and_the_record_have_the_same_data(chapter):
    rows = sattenhausen.DISTANCES.items()
    assert chapter["corrected"] == {f"{i}–{j}": s for i, row in rows for j, s in row.items()}
    assert chapter["approximate"] == sattenhausen.APPROXIMATE


def test_the_tau_test_finds_the_misprint_and_nothing_else(chapter):
    (i,) = np.flatnonzero(abs(chapter["tau_real"]) > chapter["tau_27"])
    assert chapter["names"][i] == "1059–75"
    assert round(chapter["tau_real"][i], 2) == -3.29
    assert round(-chapter["v_real"][i] / chapter["r_real"][i], 1) == 50.1
    assert (round(chapter["sigma0_real"], 1), round(chapter["sigma0_clean"], 2)) == (10.4, 4.95)
    assert abs(chapter["tau_clean"]).max() < chapter["tau_27"]


def test_the_three_slopes_of_the_arcs(chapter):
    squares, absolute = chapter["fits"]["as published"].values()
    assert (round(squares[0], 2), round(absolute[0], 2)) == (723.44, 800.14)
    assert chapter["fits"]["with a blunder at Paris"]["least absolute residuals"] == pytest.approx(
        absolute
    )

    equations = np.column_stack([chapter["sin2"], np.ones(5), np.eye(5), -np.eye(5)])
    cost, bounds = [0, 0] + [1] * 10, [(None, None)] * 2 + [(0, None)] * 10
    zero_sum = np.vstack([equations, [0, 0] + [1] * 5 + [-1] * 5])
    rule = linprog(cost, A_eq=zero_sum, b_eq=[*chapter["degree"], 0], bounds=bounds)
    assert round(rule.x[0], 2) == 692.28


def test_the_iteration_reaches_the_minimum_of_hubers_function(chapter):
    A, l = chapter["misprinted"].model.A, chapter["v_real"]

    def total(dx):
        size = abs(A @ dx + l)
        return np.where(size <= 7.5, size**2, 15 * size - 7.5**2).sum()

    direct = A @ minimize(total, np.zeros(16)).x + l
    assert chapter["history"][-1][0] == pytest.approx(direct, abs=0.05)


@pytest.mark.parametrize(
    ("second", "rejected", "by_huber"),
    [
        ("none", "1059–75", {"1059–75"}),
        ("1011–75", "no distance", {"1059–75", "1011–75"}),
        ("20–75", "no distance", {"1059–75", "20–75"}),
        ("86–1059", "1059–20", {"1059–20"}),
    ],
)
def test_two_blunders(chapter, second, rejected, by_huber):
    assert chapter["two_blunders"](second)[1].endswith(f"rejects {rejected}.")
    distances = {k: s + 0.05 * (k == second) for k, s in chapter["as_printed"].items()}
    v = chapter["huber"](chapter["trilateration"](distances))[-1][0]
    assert largest(chapter["names"], v, len(by_huber)) == by_huber


@pytest.mark.parametrize("count", [7, 6, 5, 4])
def test_hubers_weights_fail_on_the_weakly_checked_distance(chapter, count):
    labels, adjusted = chapter["weakened"](count)
    assert largest(labels, chapter["tau_test"](adjusted)[3], 1) == {"1059–20"}
    shown = abs(chapter["huber"](adjusted)[-1][0][labels.index("1059–20")])
    assert shown > 90 if count > 4 else round(shown) == 4


def test_the_largest_residual_misleads_in_one_hunt_of_three(chapter):
    plan, km, rng = chapter["plan"], chapter["km"], np.random.default_rng(0)
    R = np.array([-chapter["adjust"](0.01 * unit).v / 0.01 for unit in np.eye(13)]).T
    faulty = rng.choice(np.flatnonzero(plan.checked), 20_000)
    errors = rng.normal(0, 0.003 * np.sqrt(km), (20_000, 13))
    errors[np.arange(20_000), faulty] += 2 * plan.detectable[faulty]
    assert np.mean(abs(errors @ R.T).argmax(axis=1) != faulty) == pytest.approx(1 / 3, abs=0.02)


def test_how_often_line_7_fails_the_tau_test(chapter):
    errors = np.random.default_rng(0).normal(0, chapter["sigma"], (20_000, 9))
    v, p = chapter["residuals"](errors + 30 * (chapter["lines"] == 7)), chapter["p"]
    tau = abs(v[:, 6]) / np.sqrt(v**2 @ p / 5 * chapter["r"][6] / p[6])
    rates = [np.mean(tau > chapter["critical_tau"](alpha, 5)) for alpha in (0.05 / 9, 0.001)]
    assert rates == pytest.approx([3 / 4, 1 / 3], abs=0.04)

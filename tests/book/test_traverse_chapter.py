"""Chapter 15's worked traverse, against values that were computed apart from the book."""

import nbformat
import numpy as np
import pytest
from book.book_files import ROOT


@pytest.fixture(scope="module")
def chapter():
    names = {}
    for cell in nbformat.read(ROOT / "chapters/15_traverses.ipynb", as_version=4).cells:
        if cell.cell_type == "code" and "explore(" not in cell.source:
            exec(cell.source, names)
    return names


def test_the_misclosures(chapter):
    assert chapter["w"] == pytest.approx([-40.5, -12.0, 6.7], abs=0.05)


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("by_compass", [2288.4013, 1461.8797, 2171.6023, 1583.1882, 2216.2995, 1740.7897]),
        ("by_least_squares", [2288.4003, 1461.8788, 2171.6024, 1583.1889, 2216.2994, 1740.7893]),
    ],
)
def test_the_new_points(chapter, method, expected):
    assert chapter[method][1:-1].ravel() == pytest.approx(expected, abs=5e-5)


def test_the_widget_moves_the_stations_as_the_full_adjustment_does(chapter):
    stations = chapter["walk"](chapter["elm"], chapter["delta"])
    _, moved = chapter["movements"](stations, chapter["w"][1:], chapter["sigma_beta"])
    assert stations + moved / 1000 == pytest.approx(chapter["by_least_squares"], abs=1e-5)


# What the prose says of "new simulated errors".


def test_the_compass_rule_is_typically_2_mm_from_least_squares(chapter):
    drawn = np.random.default_rng(0).multivariate_normal(np.zeros(3), chapter["K_w"], 500)
    moves = [chapter["movements"](chapter["by_compass"], w[1:], 10) for w in drawn]
    assert round(np.median([np.hypot(*(a - b).T).max() for a, b in moves])) == 2


def test_the_node_method_is_typically_4_to_5_mm_from_least_squares(chapter):
    rng, errors, weights, swings = np.random.default_rng(0), [], [], []
    for stations in chapter["walks"]:
        # The errors of the final bearing, x and y, before the angles are adjusted.
        north, east = 1000 * (stations[-1] - stations.mean(axis=0)) / chapter["RHO"]
        B = chapter["conditions"](stations)
        B += np.outer([0, -east, north], B[0])
        K = B @ np.diag([100] * len(stations) + [64] * (len(stations) - 1)) @ B.T
        errors.append(rng.multivariate_normal(np.zeros(3), K, 20000))
        weights.append(np.linalg.inv(K))
        swings.append([-east, north])
    errors = np.array(errors)
    best = (errors @ weights).sum(axis=0) @ np.linalg.inv(sum(weights))
    shared = errors[..., :1] - np.average(errors[..., :1], 0, 1 / chapter["counts"])
    ends = errors[..., 1:] - shared * np.array(swings)[:, None]
    gaps = np.hypot(*(np.average(ends, 0, 1 / chapter["totals"]) - best[:, 1:]).T)
    assert 4 < np.median(gaps) < 5
    assert round(np.percentile(gaps, 95)) == 10


def test_how_often_a_small_blunder_is_located(chapter, monkeypatch):
    rng, angles, legs = np.random.default_rng(0), [], []
    beta, S = chapter["beta"] + chapter["v"][:5], chapter["S"] + chapter["v"][5:] / 1000
    for k in range(1000):
        monkeypatch.setitem(chapter, "beta", rng.normal(beta, 10))
        monkeypatch.setitem(chapter, "S", rng.normal(S, 0.008))
        _, forwards, backwards = chapter["both_ways"](chapter["beta"] - 60 * np.eye(5)[k % 5])
        angles.append(np.hypot(*(forwards - backwards).T).argmin() == k % 5)
        _, turns = chapter["angles_to_the_legs"](chapter["S"] + 0.1 * np.eye(4)[k % 4])
        legs.append(turns.argmin() == k % 4)
    assert np.mean(angles) == pytest.approx(0.75, abs=0.05)
    assert 0.5 < np.mean(legs) < 0.6

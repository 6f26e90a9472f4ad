"""Chapter 17's own estimator of variance components, and what its text says of the widgets."""

from contextlib import chdir
from dataclasses import replace
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from book.book_files import ROOT

import misclosure as mc


@pytest.fixture(scope="module")
def chapter():
    names = {}
    with chdir(ROOT / "chapters"):
        for cell in nbformat.read("17_networks_in_space.ipynb", as_version=4).cells:
            if cell.cell_type == "code":
                exec(cell.source.partition("\nexplore(")[0], names)
    return SimpleNamespace(**names)


def mixed_network(rng, factors, sigma0=0.003):
    """Weighted levelling and strongly correlated vectors, free, and large enough to be sparse."""
    places = rng.uniform(0, 1000, (20, 3))
    K = 1e-6 * np.array([[4, 3, 4], [3, 4, 4], [4, 4, 9]])
    observations, blocks = [], []
    for _ in range(200):
        p, q = rng.choice(20, 2, replace=False)
        step, weight = places[q] - places[p], rng.uniform(0.2, 5)
        vector = step + factors["vector"] * np.linalg.cholesky(K) @ rng.normal(size=3)
        blocks.append(mc.Correlated(range(len(observations), len(observations) + 3), K))
        observations += [mc.VectorComponent(str(p), str(q), vector[j], "xyz"[j]) for j in range(3)]
        dh = rng.normal(step[2], factors["dh"] * sigma0 / weight**0.5)
        observations.append(mc.HeightDifference(str(p), str(q), dh, weight=weight))
    points = [mc.Point(str(p), *xyz, datum="xyz") for p, xyz in enumerate(places)]
    return mc.Network(points, observations, sigma0=sigma0, correlated=blocks)


def test_the_chapters_surveys_give_the_true_factors(chapter):
    for g, estimates in zip(chapter.truth, np.transpose(chapter.estimates), strict=True):
        standard_error = estimates.std(ddof=1) / np.sqrt(len(estimates))
        assert estimates.mean() == pytest.approx(chapter.truth[g], abs=3 * standard_error)
    assert chapter.after < chapter.before


@pytest.mark.parametrize("truth", [{"dh": 0.4, "vector": 5}, {"dh": 3, "vector": 0.7}])
def test_the_estimator_recovers_the_truth_of_another_network(chapter, truth):
    network = mixed_network(np.random.default_rng(1), truth)
    factors, r, _ = chapter.variance_components(network)
    for g, true in truth.items():
        assert factors[g] == pytest.approx(true, rel=3 / np.sqrt(2 * r[g]))
    result = mc.parametric(chapter.rescaled(network, factors))
    assert sum(r.values()) == pytest.approx(result.dof)
    assert result.sigma0 == pytest.approx(network.sigma0, rel=0.005)


def test_a_kind_that_nothing_checks_keeps_its_factor(chapter):
    network = chapter.from_table
    spur = mc.HeightDifference("S", "Spur", 1.234, sigma=0.001)
    longer = mc.Network([*network.points.values(), mc.Point("Spur")], [*network.observations, spur])
    factors, r, _ = chapter.variance_components(longer)
    assert (factors["dh"], r["dh"]) == pytest.approx((1, 0), abs=1e-6)


def test_one_setup_breaks_the_estimator_and_eight_do_not(chapter):
    def of_the_total_station(setups):
        factors = chapter.variance_components(chapter.survey(7, setups))[0]
        return np.array([factors[g] / chapter.truth[g] for g in ("direction", "zenith", "slope")])

    assert (of_the_total_station(1) < 0.1).all()
    assert of_the_total_station(8) == pytest.approx(1, abs=0.3)


def test_the_example_files_hold_the_worked_station(chapter):
    assert chapter.adjusted.x[:3] == pytest.approx(chapter.station[:3], abs=1e-6)


def test_a_wrong_instrument_height_changes_no_residual(chapter):
    sights = [
        each if each.kind == "direction" else replace(each, instrument_height=chapter.i_S + 0.1)
        for each in chapter.sights
    ]
    wrong, right = mc.parametric(mc.Network(chapter.points, sights)), chapter.free_station
    assert wrong.v == pytest.approx(right.v, abs=1e-8)
    assert wrong.value("S") == pytest.approx(right.value("S") - 0.1, abs=1e-6)


def test_reciprocal_sights_remove_refraction_but_not_its_change(chapter):
    one_way, reciprocal = chapter.height_errors(-0.3, -0.3).values()
    assert not reciprocal.any()
    assert chapter.reach[abs(one_way) > 3000 * chapter.reach / chapter.RHO][0] == 440
    assert chapter.height_errors(-0.3, 0.1)["reciprocal"][-1] == pytest.approx(-16, abs=0.5)


def test_a_wrong_antenna_height_shows_as_up_in_two_loops(chapter):
    for name in chapter.vectors:
        change = chapter.closures_with(name, 100) - chapter.closures_with(name, 0)
        north, east, up = chapter.G @ change.T
        assert np.hypot(north, east) == pytest.approx(0, abs=1e-6)
        assert sorted(abs(up)) == pytest.approx([0, 0, 100, 100], abs=1e-6)


def test_the_latitude_and_longitude_are_those_of_the_text(chapter):
    assert np.degrees([chapter.latitude, chapter.longitude]) == pytest.approx([50, 30], abs=1e-6)


def test_the_rounds_by_hand_agree_with_the_estimator(chapter):
    a, b = mc.Point("A", 0, 0, 0, fixed="xyz"), mc.Point("B", 0, 0, 50, fixed="xy")
    observations = [
        kind("A", "B", 50 + value / 1000, sigma=0.001)
        for kind, row in zip([mc.HeightDifference, mc.SlopeDistance], chapter.values, strict=True)
        for value in row
    ]
    rounds = chapter.variance_components(mc.Network([a, b], observations))[2]
    assert list(rounds[1].values()) == pytest.approx([1.63, 4.76], abs=0.005)
    assert list(rounds[2].values()) == pytest.approx([1.37, 4.50], abs=0.005)


def test_all_four_loops_fail_in_half_the_surveys_with_threefold_errors(chapter):
    rng, failed = np.random.default_rng(0), []
    for _ in range(1000):
        errors = {
            name: (3 * np.linalg.cholesky(K) @ rng.normal(size=3), K)
            for name, (_, K) in chapter.vectors.items()
        }
        failed.append(sum(chapter.closure(loop, errors)[1] > 7.8 for loop in chapter.loops))
    assert np.bincount(failed)[3:] / 1000 == pytest.approx([0.37, 0.5], abs=0.05)

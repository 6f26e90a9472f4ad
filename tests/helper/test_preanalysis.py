"""A plan must foretell what the adjustments of simulated surveys then do."""

import math
from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

import misclosure as mc

PLACES = {"A": (0, 0), "B": (300, 20), "P": (60, 250), "Q": (280, 310)}
SPAN = mc.Distance("P", "Q", 1)
KEYS = [(name, axis) for name in "PQ" for axis in "xy"]


def bridge(control_sigma=0):
    points = [
        mc.Point(name, x, y, fixed="xy", sx=control_sigma, sy=control_sigma)
        if name in "AB"
        else mc.Point(name, x, y)
        for name, (x, y) in PLACES.items()
    ]
    pairs = ["AB", "AP", "AQ", "BA", "BP", "BQ"]
    sights = [mc.Direction(a, b, 1, sigma=1e-5) for a, b in pairs]
    sights += [mc.Distance(a, b, 1, sigma=0.002) for a, b in ["AP", "AQ", "BP", "BQ"]]
    return mc.Network(points, sights, sigma0=0.002)


def survey(network, errors, places=PLACES):
    """The network as it is measured, if the points truly stand at `places`."""
    sights = []
    for sight, error in zip(network.observations, errors, strict=True):
        dx, dy = np.subtract(places[sight.end], places[sight.start])
        true = math.atan2(dy, dx) if sight.angular else math.hypot(dx, dy)
        sights.append(replace(sight, value=true + error))
    return mc.Network(network.points.values(), sights, sigma0=network.sigma0)


def noise(network, rng):
    return rng.normal(0, [sight.sigma for sight in network.observations])


def coordinates(result):
    return np.array([result.value(*key) for key in KEYS])


@pytest.mark.parametrize("control_sigma", [0, 0.003])
def test_over_many_seeds_the_scatter_matches_the_plan(control_sigma):
    network, surveys = bridge(control_sigma), 400
    plan, errors = mc.preanalysis(network), []
    truth = np.array([*PLACES["P"], *PLACES["Q"]])
    for seed in range(surveys):
        rng = np.random.default_rng(seed)
        marks = {name: rng.normal(PLACES[name], control_sigma) for name in "AB"}
        result = mc.parametric(survey(network, noise(network, rng), PLACES | marks))
        errors.append(coordinates(result) - truth)
    P, Q = np.hsplit(np.array(errors), 2)
    within = 3.5 / math.sqrt(2 * surveys)  # of the standard deviations of an estimated σ
    ellipses = [plan.ellipses["P"], plan.ellipses["Q"], plan.relative_ellipse("P", "Q")]
    for scatter, (major, minor, bearing) in zip([P, Q, Q - P], ellipses, strict=True):
        cos, sin = math.cos(bearing), math.sin(bearing)
        along_axes = scatter @ [[cos, -sin], [sin, cos]]
        assert_allclose(np.sqrt((along_axes**2).mean(axis=0)), [major, minor], rtol=within)
    dx, dy = (truth[2:] - truth[:2] + Q - P).T
    assert_allclose(np.hypot(dx, dy).std(), plan.sigma(SPAN), rtol=within)
    assert_allclose(np.arctan2(dy, dx).std(), plan.sigma(mc.Azimuth("P", "Q", 1)), rtol=within)


def test_the_smallest_detectable_blunder_is_found_with_the_stated_power():
    network, surveys = bridge(), 300
    plan, found = mc.preanalysis(network, alpha=0.01, power=0.6), 0
    for seed in range(surveys):
        errors, i = noise(network, np.random.default_rng(seed)), seed % len(plan.detectable)
        errors[i] += plan.detectable[i]
        found += i in mc.data_snooping(mc.parametric(survey(network, errors)), alpha=0.01).suspects
    assert found / surveys == pytest.approx(0.6, abs=3.5 * math.sqrt(0.6 * 0.4 / surveys))


def test_a_blunder_moves_the_adjustment_as_the_plan_says():
    network = bridge()
    plan = mc.preanalysis(network)
    effects = np.array([plan.effects(mc.Coordinate(name, 0, axis)) for name, axis in KEYS])
    for i, errors in enumerate(np.diag(plan.detectable)):
        result = mc.parametric(survey(network, errors))
        adjusted = coordinates(result)
        moved = adjusted - [*PLACES["P"], *PLACES["Q"]]
        longer = math.dist(adjusted[:2], adjusted[2:]) - math.dist(PLACES["P"], PLACES["Q"])
        assert_allclose(effects[:, i], moved, atol=2e-6)
        assert plan.shifts["Q"][i] == pytest.approx(math.hypot(*moved[2:]), abs=2e-6)
        assert plan.effects(SPAN)[i] == pytest.approx(longer, abs=2e-6)
        assert -result.v[i] / errors[i] == pytest.approx(plan.redundancy[i], abs=1e-3)


@pytest.mark.parametrize("network", [bridge(), bridge().free(), bridge(0.003)])
def test_the_observed_values_are_ignored(network):
    measured = survey(network, np.zeros(10))
    plan, other = mc.preanalysis(network), mc.preanalysis(measured)
    assert_allclose(plan.covariance(KEYS), other.covariance(KEYS), atol=1e-15)
    assert_allclose(plan.redundancy, other.redundancy, atol=1e-9)
    assert_allclose(plan.detectable, mc.data_snooping(mc.parametric(measured)).detectable, 1e-6)


def test_a_free_network_has_the_ellipses_of_its_adjustment():
    network = survey(bridge().free(), np.zeros(10))
    plan, result = mc.preanalysis(network), mc.parametric(network)
    for name, ellipse in mc.error_ellipses(result, a_priori=True).items():
        assert_allclose(plan.ellipses[name], ellipse, rtol=1e-6)
    assert plan.redundancy.sum() == pytest.approx(plan.dof) == result.dof


def test_an_unchecked_sight_harms_only_what_depends_on_it():
    network = bridge()
    spur = [mc.Direction("A", "S", 1, sigma=1e-5), mc.Distance("A", "S", 1, sigma=0.002)]
    points = [*network.points.values(), mc.Point("S", -70, 40)]
    plan = mc.preanalysis(mc.Network(points, [*network.observations, *spur]))
    assert plan.redundancy[-2:].tolist() == [0, 0]
    assert np.isinf([plan.detectable[-2:], plan.shifts["S"][-2:]]).all()
    assert not np.any([plan.shifts["P"][-2:], plan.effects(SPAN)[-2:]])


def test_a_levelling_loop_needs_no_heights():
    lines = [("A", "P", 1), ("P", "Q", 1), ("Q", "A", 1)]
    plan = mc.preanalysis(mc.Network.levelling(lines, fixed={"A": 0}, sigma0=0.003))
    assert plan.sigma(mc.HeightDifference("P", "Q", 1)) == pytest.approx(0.003 * math.sqrt(2 / 3))
    assert_allclose(plan.redundancy, 1 / 3)
    assert_allclose(plan.shifts["P"], plan.detectable * [2 / 3, 1 / 3, 1 / 3])
    assert plan.ellipses == {}


def test_a_quantity_may_start_from_control_that_is_not_sighted():
    network = bridge()
    points = [*network.points.values(), mc.Point("C", -40, 250, fixed="xy", sx=0.004)]
    plan = mc.preanalysis(mc.Network(points, network.observations))
    own = plan.sigma(mc.Coordinate("P", 0, "x"))
    assert plan.sigma(mc.Distance("C", "P", 1)) == pytest.approx(math.hypot(own, 0.004))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda n: mc.preanalysis(n.with_point("P", x=None)), "coordinates for point P"),
        (lambda n: mc.preanalysis(n.without(1, 4, 6)), "do not determine point P"),
        (lambda n: mc.preanalysis(n, power=80), "power is 80"),
        (lambda n: mc.preanalysis("plan.csv"), "as a Network"),
        (lambda n: mc.preanalysis(n).relative_ellipse("P", "Z"), "named 'Z'"),
        (lambda n: mc.preanalysis(n).sigma(mc.HeightDifference("P", "Q", 1)), "give z"),
        (lambda n: mc.preanalysis(n).sigma(mc.Distance("P", "P", 1)), "same point twice"),
        (lambda n: mc.preanalysis(n).sigma(mc.Direction("A", "P", 1)), "coordinates alone"),
        (lambda n: mc.preanalysis(n).effects("P"), "coordinates alone"),
        (lambda n: mc.preanalysis(n.with_point("P", x=280, y=310)).sigma(SPAN), "same coordinates"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(mc.MisclosureError, match=words):
        call(bridge())

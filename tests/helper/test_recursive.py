"""Recursive adjustment against the parametric method, on simulated networks."""

import random
import tracemalloc

import numpy as np
import pytest
import random_networks
import sympy as sp
from numpy.testing import assert_allclose

import misclosure as mc
from misclosure.sources import gerasimenko, lecture

SEEDS = range(8)


def shuffled(network, seed):
    n = len(network.observations)
    return random.Random(seed).sample(range(n), n)


def correlated(network, seed):
    """The network with four of its observations correlated."""
    rng = np.random.default_rng(seed)
    indices = rng.permutation(len(network.observations))[:4].tolist()
    sigmas = np.array([network.observations[i].sigma or 0.01 for i in indices])
    root = rng.integers(-2, 3, (4, 4))
    covariance = ((root @ root.T + np.eye(4)) * np.outer(sigmas, sigmas)).round(14)
    return mc.Network(
        network.points.values(),
        network.observations,
        sigma0=network.sigma0,
        correlated=[mc.Correlated(indices, covariance)],
    )


KINDS = {
    "levelling": random_networks.levelling,
    "free": lambda seed: random_networks.levelling(seed).free(),
    "datum on two points": lambda seed: random_networks.levelling(seed).free(["P0", "P2"]),
    "correlated": lambda seed: correlated(random_networks.levelling(seed), seed),
    "plane": random_networks.plane,
    "free plane": lambda seed: random_networks.plane(seed).free(["P0", "P3", "P4"]),
    "correlated plane": lambda seed: correlated(random_networks.plane(seed), seed),
}


def assert_same(result, expected):
    Q = expected.Q.astype(float)
    assert_allclose(result.x, expected.x.astype(float), rtol=0, atol=1e-8)
    assert_allclose(result.v, expected.v.astype(float), rtol=0, atol=1e-8)
    assert_allclose(result.Q, Q, rtol=0, atol=1e-7 * abs(Q).max(initial=0))
    assert result.dof == expected.dof


@pytest.mark.parametrize("start", ["necessary", "fictitious"])
@pytest.mark.parametrize("kind", KINDS)
def test_agrees_with_the_parametric_method_in_any_order(kind, start):
    for seed in SEEDS:
        network = KINDS[kind](seed)
        result = mc.recursive(network, start=start, order=shuffled(network, seed))
        assert_same(result, mc.parametric(network))


@pytest.mark.parametrize("start", ["necessary", "fictitious"])
@pytest.mark.parametrize("kind", ["levelling", "free", "datum on two points", "correlated"])
def test_exact_mode_gives_the_same_fractions(kind, start):
    for seed in range(3):
        network = KINDS[kind](seed)
        result = mc.recursive(network, exact=True, start=start, order=shuffled(network, seed))
        expected = mc.parametric(network, exact=True)
        assert result.x.tolist() == expected.x.tolist()
        assert result.Q.tolist() == expected.Q.tolist()


def test_exact_mode_takes_square_roots():
    points = [mc.Point("P", 0, 0), mc.Point("A", 1, 0, fixed="xy")]
    points += [mc.Point("B", 1, 1, fixed="xy"), mc.Point("C", -1, 2, fixed="xy")]
    lengths = {"A": 1.01, "B": 1.41, "C": 2.24}
    network = mc.Network(points, [mc.Distance("P", *line) for line in lengths.items()])
    result, expected = mc.recursive(network, exact=True), mc.parametric(network, exact=True)
    assert result.x.tolist() == expected.x.tolist()
    assert result.Q.tolist() == expected.Q.tolist()


@pytest.mark.parametrize("seed", SEEDS)
def test_weights_sixteen_orders_apart_keep_their_digits(seed):
    network, rng = random_networks.levelling(seed, extra_lines=8), random.Random(seed)
    for i in range(len(network.observations)):
        network = network.with_observation(i, weight=10.0 ** rng.choice([-8, 0, 8]))
    result = mc.recursive(network, order=shuffled(network, seed))
    expected = mc.parametric(network, exact=True)
    assert_same(result, expected)
    assert_allclose(result.Q.diagonal(), expected.Q.diagonal().astype(float), rtol=1e-7)


@pytest.mark.parametrize("kind", KINDS)
def test_the_predicted_misclosures_add_up_to_pvv(kind):
    network = KINDS[kind](1)
    result = mc.recursive(network, order=shuffled(network, 1))
    assert len(result.steps) - 1 == result.dof
    assert sum(step.w**2 / step.R for step in result.steps[1:]) == pytest.approx(result.pvv)


def test_each_step_is_the_adjustment_of_the_observations_so_far():
    network = random_networks.levelling(2, extra_lines=5)
    steps = mc.recursive(network).steps
    for i in [0, 3, 1, len(steps) - 1, 2]:
        expected = mc.parametric(network.without(*(step.index for step in steps[i + 1 :])))
        assert_allclose(steps[i].x, expected.x, rtol=0, atol=1e-10)
        assert_allclose(steps[i].Q, expected.Q, atol=1e-10)


def test_the_order_decides_which_observations_are_the_necessary_ones():
    result = mc.recursive(lecture.levelling_network(), order=[3, 2, 1, 0])
    assert [(step.action, step.index) for step in result.steps[1:]] == [("add", 1), ("add", 0)]


def test_no_redundancy_and_no_unknowns():
    spur = mc.Network.levelling([("A", "P", 1.5, 2), ("P", "Q", 1, 4)], {"A": 10})
    check = mc.Network.levelling([("A", "B", 1.003)], {"A": 10, "B": 11})
    for network in (spur, check):
        for start in ("necessary", "fictitious"):
            assert_same(mc.recursive(network, start=start), mc.parametric(network))


def test_a_large_prior_stays_in_as_observed_approximate_values():
    result = mc.recursive(gerasimenko.levelling_line(), exact=True, start="large", prior=100)
    A, P = sp.Matrix(result.model.A), sp.Matrix(result.model.P)
    assert sp.Matrix(result.Q) == (A.T * P * A + sp.eye(2) / 100).inv()


def test_the_usual_large_prior_comes_close():
    network = random_networks.levelling(3)
    assert_allclose(mc.recursive(network, start="large").x, mc.parametric(network).x, atol=1e-6)


@pytest.mark.parametrize("start", ["necessary", "fictitious"])
@pytest.mark.parametrize("kind", KINDS)
def test_a_negative_weight_removes_observations(kind, start):
    for seed in range(4):
        network = KINDS[kind](seed)
        gone, rest = [], network
        for _ in range(min(2, mc.parametric(network).dof)):
            kept = [i for i in range(len(network.observations)) if i not in gone]
            gone.append(kept[mc.parametric(rest).redundancy.argmax()])
            rest = network.without(*gone)
        assert_same(mc.recursive(network, start=start, remove=gone), mc.parametric(rest))


def test_each_member_of_a_correlated_group_can_be_removed():
    network = correlated(random_networks.plane(0), 0)
    for gone in ([i] for i in network.correlated[0].indices):
        assert_same(mc.recursive(network, remove=gone), mc.parametric(network.without(*gone)))


@pytest.mark.parametrize("options", [{}, {"exact": True}, {"start": "large"}])
def test_removing_a_needed_observation_is_refused(options):
    with pytest.raises(mc.NetworkError, match=r"line C → II .* the network needs it"):
        mc.recursive(lecture.levelling_network(), remove=[2, 3], **options)
    with pytest.raises(mc.NetworkError, match=r"line 2 → 3 .* the network needs it"):
        mc.recursive(gerasimenko.free_loop(), remove=[0, 1], **options)


def test_a_removal_that_would_cancel_every_digit_is_refused():
    network = lecture.levelling_network().with_observation(0, weight=1e14)
    with pytest.raises(mc.NetworkError, match=r"line L → I .* Almost nothing else checks it"):
        mc.recursive(network, remove=[0])


def test_a_loose_point_is_named():
    points = [mc.Point("A", 0, 0, fixed="xy"), mc.Point("P", 30, 40)]
    network = mc.Network(points, [mc.Distance("A", "P", 50), mc.Distance("P", "A", 50.01)])
    with pytest.raises(mc.NetworkError, match="do not determine point P"):
        mc.recursive(network)


def test_an_exact_solution_too_large_to_finish_is_refused():
    with pytest.raises(mc.NetworkError, match="too large to finish"):
        mc.recursive(random_networks.levelling(0, points=80), exact=True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": "zero"}, "choose from necessary"),
        ({"prior": 100}, "A prior needs"),
        ({"start": "large", "prior": -1}, "above zero"),
        ({"order": [0, 1, 2]}, "leaves out the line C → II"),
        ({"order": [0, 1, 2, 2]}, "position 2 twice"),
        ({"remove": [4]}, "from 0 to 3"),
        ({"remove": 1}, "takes a list"),
        ({"digits": 0}, "whole number"),
    ],
)
def test_bad_options_are_explained(options, message):
    with pytest.raises(mc.MisclosureError, match=message):
        mc.recursive(lecture.levelling_network(), **options)


def test_floats_replay_the_same_rounding_as_fractions():
    options = {"start": "fictitious", "prior": 1, "decimals": 2, "digits": 4}
    floats = mc.recursive(gerasimenko.free_loop(), **options)
    assert_same(floats, mc.recursive(gerasimenko.free_loop(), exact=True, **options))
    assert floats.x.tolist() == [6.019, 7.691, -13.71]


def test_the_trace_of_three_hundred_unknowns_stays_small():
    network = random_networks.levelling(0, points=300, extra_lines=300)
    tracemalloc.start()
    result = mc.recursive(network, order=shuffled(network, 0))
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < len(result.steps) * result.Q.nbytes / 10
    assert_same(result, mc.parametric(network))

"""The correlate method against the parametric one."""

import numpy as np
import pytest
import random_networks

import misclosure as mc
from misclosure.sources.lecture import levelling_network


def assert_as_parametric(network):
    ours, theirs = mc.correlate(network), mc.parametric(network)
    assert (ours.method, ours.dof, ours.defect) == ("correlate", theirs.dof, theirs.defect)
    np.testing.assert_allclose(ours.x, theirs.x, rtol=0, atol=1e-8)
    np.testing.assert_allclose(ours.v, theirs.v, rtol=0, atol=1e-9)
    np.testing.assert_allclose(ours.Q, theirs.Q, rtol=0, atol=1e-7)
    (step,) = ours.steps
    assert -step.k @ step.w == pytest.approx(theirs.pvv, rel=1e-6, abs=1e-15)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize("make", [random_networks.levelling, random_networks.plane])
def test_fixed_and_free_networks(seed, make):
    network = make(seed)
    assert_as_parametric(network)
    assert_as_parametric(network.free())
    assert_as_parametric(network.free(["P1", "P2"]))


@pytest.mark.parametrize("seed", range(5))
def test_correlated_levelling_and_plane_observations_in_one_network(seed):
    plane, heights = random_networks.plane(seed), random_networks.levelling(seed, points=6)
    points = [
        mc.Point(
            name, at.x, at.y, heights.points[name].z, fixed=at.fixed + heights.points[name].fixed
        )
        for name, at in plane.points.items()
    ]
    root = np.random.default_rng(seed).normal(0, 0.004, (4, 6))
    together = mc.Correlated([0, 2, 3, 5], root @ root.T)
    observations = heights.observations + plane.observations
    assert_as_parametric(mc.Network(points, observations, sigma0=0.004, correlated=[together]))


@pytest.mark.parametrize("seed", range(4))
def test_exact_answers_are_the_same_fractions(seed):
    network = random_networks.levelling(seed)
    for each in (network, network.free()):
        ours, theirs = mc.correlate(each, exact=True), mc.parametric(each, exact=True)
        assert ours.x.tolist() == theirs.x.tolist()
        assert ours.Q.tolist() == theirs.Q.tolist()


def test_one_exact_linearisation_in_the_plane():
    corners = {"A": (3, 4), "B": (-4, 3), "C": (0, -5)}
    points = [mc.Point(name, *place, fixed="xy") for name, place in corners.items()]
    sides = [mc.Distance(name, "P", s) for name, s in zip("ABC", (5.01, 4.98, 5), strict=True)]
    network = mc.Network([*points, mc.Point("P", 0, 0)], sides)
    ours, theirs = mc.correlate(network, exact=True), mc.parametric(network, exact=True)
    assert (ours.v.tolist(), ours.Q.tolist()) == (theirs.v.tolist(), theirs.Q.tolist())


def test_other_loops_change_the_correlates_but_not_the_answer():
    usual = mc.correlate(levelling_network(), exact=True)
    other = mc.correlate(levelling_network(), exact=True, loops=[[1, -2], [1, -3, -4]])
    assert usual.v.tolist() == other.v.tolist()
    assert usual.steps[0].k.tolist() != other.steps[0].k.tolist()


@pytest.mark.parametrize("exact", [False, True])
def test_no_redundancy_and_no_unknowns(exact):
    spur = mc.correlate(mc.Network.levelling([("A", "P", 2, 4)], {"A": 1}), exact=exact)
    assert (spur.dof, spur.x[0], spur.v[0], 4 * spur.Q[0, 0]) == (0, 3, 0, 1)
    check = mc.correlate(mc.Network.levelling([("A", "B", 3)], {"A": 1, "B": 3}), exact=exact)
    assert (check.dof, check.v[0]) == (1, -1)


@pytest.mark.parametrize("line", range(4))
@pytest.mark.parametrize("weight", [1e-10, 1e8])
def test_extreme_weights(line, weight):
    network = levelling_network().with_observation(line, weight=weight)
    ours, truth = mc.correlate(network), mc.parametric(network, exact=True)
    np.testing.assert_allclose(ours.x, truth.x.astype(float), rtol=0, atol=1e-9)
    np.testing.assert_allclose(ours.Q, truth.Q.astype(float), rtol=0, atol=1e-9)


def test_loops_that_share_a_weightless_line_are_refused_by_name():
    network = levelling_network().with_observation(1, weight=1e-16)
    with pytest.raises(mc.NetworkError, match="condition .* → I → .* lose all their digits"):
        mc.correlate(network, loops=[[1, -2], [2, -3, -4]])


def test_a_point_on_one_distance_is_named():
    network = random_networks.plane(0)
    loose = mc.Network(
        [*network.points.values(), mc.Point("X", -300, -200)],
        [*network.observations, mc.Distance("P3", "X", 500)],
    )
    with pytest.raises(mc.NetworkError, match="do not determine point X"):
        mc.correlate(loose)

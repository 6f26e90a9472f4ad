"""The SVD method against the parametric one, and where the normal equations give up."""

import random
from dataclasses import replace

import numpy as np
import pytest
import random_networks
from numpy.testing import assert_allclose

import misclosure as mc
from misclosure.sources import initial_data, lecture
from misclosure.sources.printed.sohor import by_exact_svd


def shuffled(network, seed):
    order = random.Random(seed).sample(range(len(network.observations)), len(network.observations))
    observations = [network.observations[i] for i in order]
    return mc.Network(network.points.values(), observations, sigma0=network.sigma0), order


def assert_same(result, expected):
    for name in ("x", "v", "Q", "redundancy"):
        wanted = getattr(expected, name).astype(float)
        assert_allclose(getattr(result, name), wanted, atol=1e-8, rtol=1e-9, err_msg=name)
    assert (result.dof, result.defect) == (expected.dof, expected.defect)


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("kind", [random_networks.levelling, random_networks.plane])
@pytest.mark.parametrize("seed", range(8))
def test_agrees_with_the_parametric_method_in_any_order(seed, kind, free):
    network = kind(seed)
    if free:
        network = network.free(list(network.points)[1:4])
    expected = mc.parametric(network)
    assert_same(mc.svd(network), expected)
    mixed, order = shuffled(network, seed)
    result = mc.svd(mixed)
    assert_allclose(result.v, expected.v[order], atol=1e-8)
    if not free or not network.is_linear:  # otherwise x₀, and so the datum, follows the order
        for name, axis in network.unknowns:
            if axis in "xyz":
                assert result.value(name, axis) == pytest.approx(
                    expected.value(name, axis), abs=1e-7
                )


@pytest.mark.parametrize(
    "source", [lecture.levelling_network, initial_data.levelling_network, initial_data.traverse]
)
def test_agrees_with_the_exact_solution(source):
    assert_same(mc.svd(source()), mc.parametric(source(), exact=True))


@pytest.mark.parametrize("seed", range(4))
def test_whitens_correlated_observations(seed):
    network = random_networks.levelling(seed)
    root = np.random.default_rng(seed).normal(0, 0.01, (3, 5))
    network = mc.Network(
        network.points.values(),
        network.observations,
        sigma0=0.01,
        correlated=[mc.Correlated([3, 0, 2], root @ root.T)],
    )
    assert_same(mc.svd(network), mc.parametric(network))


def test_all_points_as_datum_give_the_pseudo_inverse():
    result = mc.svd(lecture.levelling_network().free())
    A, P = result.model.A, result.model.P
    assert_allclose(result.Q, np.linalg.pinv(A.T @ P @ A, rcond=1e-10), atol=1e-12)


@pytest.mark.parametrize("power", [15, 18, 22])
def test_bears_weights_that_defeat_the_normal_equations(power):
    network = lecture.levelling_network().with_observation(2, weight=10**power)
    with pytest.raises(mc.NetworkError, match="use the svd method"):
        mc.parametric(network)
    assert_same(mc.svd(network), mc.parametric(network, exact=True))


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("seed", range(6))
def test_keeps_its_digits_whichever_line_is_heavy(seed, free):
    network = random_networks.levelling(seed, points=5, extra_lines=3)
    network = network.free() if free else network
    for index in range(len(network.observations)):
        stiff = network.with_observation(index, weight=10**16)
        result, exact = mc.svd(stiff), mc.parametric(stiff, exact=True)
        assert_allclose(result.x, exact.x.astype(float), rtol=0, atol=1e-8)
        assert_allclose(result.Q, exact.Q.astype(float), rtol=0, atol=1e-6)


def test_bears_a_nearly_fixed_distance_in_the_plane():
    network = random_networks.plane(1)
    last = max(i for i, o in enumerate(network.observations) if o.kind == "distance")
    tight = mc.parametric(network.with_observation(last, sigma=1e-6))
    assert_allclose(mc.svd(network.with_observation(last, sigma=1e-11)).x, tight.x, atol=1e-7)


def test_refuses_weights_beyond_its_own_digits():
    with pytest.raises(mc.NetworkError, match="line II → I .* outweighs"):
        mc.svd(lecture.levelling_network().with_observation(2, weight=1e30))


@pytest.mark.parametrize("free", [False, True])
@pytest.mark.parametrize("place", [(900, 700), (900, 0)])
def test_names_a_point_that_hangs_on_one_distance(place, free):
    network = random_networks.plane(0)
    start = network.points["P0"]
    end = mc.Point("loose", start.x + place[0], start.y + place[1])
    hanging = mc.Distance("P0", "loose", float(np.hypot(*place)), sigma=0.004)
    network = mc.Network([*network.points.values(), end], [*network.observations, hanging])
    with pytest.raises(mc.NetworkError, match="do not determine points? loose"):
        mc.svd(network.free() if free else network)


def test_names_a_point_with_too_few_observations():
    points = [mc.Point("A", 0, 0, fixed="xy"), mc.Point("P", 30, 40)]
    with pytest.raises(mc.NetworkError, match="do not determine point P"):
        mc.svd(mc.Network(points, [mc.Distance("A", "P", 50)]))


def test_refuses_a_datum_that_does_not_fix_the_defect():
    with pytest.raises(mc.NetworkError, match="point P0, does not fix the defect"):
        mc.svd(random_networks.plane(0).free(["P0"]))


def test_refuses_a_network_with_neither_control_nor_datum():
    network = lecture.levelling_network()
    points = [replace(point, fixed="") for point in network.points.values()]
    with pytest.raises(mc.NetworkError, match="No point has a fixed height"):
        mc.svd(mc.Network(points, network.observations))


def test_a_network_without_unknowns_still_gets_its_corrections():
    result = mc.svd(mc.Network.levelling([("A", "B", 1.004)], {"A": 10, "B": 11}))
    assert_allclose(result.v, [-0.004])


@pytest.mark.parametrize(
    "source", [lecture.levelling_network, initial_data.levelling_network, initial_data.traverse]
)
def test_sohors_formulas_hold_exactly(source):
    network = source()
    last = len(network.observations) - 1
    network = network.with_observation(last, value=network.observations[last].value + 0.25)
    exact = mc.parametric(network, exact=True)
    dx, variance, Q = by_exact_svd(network)
    assert list(dx) == list(exact.dx)
    assert variance[0] == exact.sigma0**2 != 0
    assert Q.tolist() == exact.Q.tolist()

"""Properties that every method has, on seeded random networks."""

import random
from dataclasses import replace

import numpy as np
import pytest
import random_networks

import misclosure as mc

METHODS = ["parametric", "correlate", "nodes", "red_numbers", "svd", "recursive"]
GENERAL = ["parametric", "correlate", "svd", "recursive"]
seeds = pytest.mark.parametrize("seed", range(8))
MICROMETRE = 1e-6


def assert_same(result, expected):
    assert (result.dof, result.defect) == (expected.dof, expected.defect)
    np.testing.assert_allclose(result.x, expected.x.astype(float), rtol=0, atol=2 * MICROMETRE)
    np.testing.assert_allclose(result.v, expected.v.astype(float), rtol=0, atol=4 * MICROMETRE)
    np.testing.assert_allclose(result.Q, expected.Q.astype(float), rtol=1e-5, atol=1e-8)


@seeds
@pytest.mark.parametrize("method", METHODS)
def test_floats_agree_with_the_exact_parametric_solution(method, seed):
    network = random_networks.levelling(seed)
    for variant in (network, network.free(), network.free(["P1", "P2"])):
        assert_same(getattr(mc, method)(variant), mc.parametric(variant, exact=True))


@seeds
@pytest.mark.parametrize("method", ["correlate", "recursive"])
def test_exact_methods_give_the_same_fractions(method, seed):
    network = random_networks.levelling(seed)
    result, expected = getattr(mc, method)(network, exact=True), mc.parametric(network, exact=True)
    assert result.x.tolist() == expected.x.tolist()
    assert result.Q.tolist() == expected.Q.tolist()


@seeds
@pytest.mark.parametrize("method", METHODS)
def test_the_order_and_direction_of_lines_do_not_matter(method, seed):
    network, rng = random_networks.levelling(seed), random.Random(seed)
    lines = [
        replace(o, start=o.end, end=o.start, value=-o.value) if rng.random() < 0.5 else o
        for o in rng.sample(network.observations, len(network.observations))
    ]
    shuffled = getattr(mc, method)(mc.Network(network.points.values(), lines, sigma0=0.01))
    assert shuffled.heights == pytest.approx(mc.parametric(network).heights, abs=2 * MICROMETRE)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("method", GENERAL[1:])
def test_plane_networks_agree(method, seed):
    network = random_networks.plane(seed)
    for variant in (network, network.free()):
        assert_same(getattr(mc, method)(variant), mc.parametric(variant))


@seeds
def test_the_checks_hold_exactly(seed):
    result = mc.parametric(random_networks.levelling(seed), exact=True)
    A, P, l, v = result.model.A, result.model.P, result.model.l, result.v
    assert not (A.T @ P @ v).any()
    assert v @ P @ l == result.pvv
    assert np.trace(P @ result.Q_L) == len(result.dx)
    assert result.redundancy.sum() == result.dof


@pytest.mark.parametrize("method", METHODS)
def test_a_long_line_is_solved_to_a_micrometre(method):
    lines = [(k, k + 1, 0.5 + 0.001 * (k % 3)) for k in range(60)]
    network = mc.Network.levelling(lines, {0: 100, 60: 130.01})
    misclosure = sum(line[2] for line in lines) - 30.01
    expected = 100 + np.cumsum([line[2] - misclosure / 60 for line in lines])[:-1]
    np.testing.assert_allclose(getattr(mc, method)(network).x, expected, rtol=0, atol=MICROMETRE)

"""A function's inverse weight by elimination, against fᵀQf."""

import numpy as np
import pytest
import random_networks
import sympy as sp

import misclosure as mc
from misclosure.sources import lecture, vilensky

NETWORKS = {
    "levelling": random_networks.levelling,
    "free": lambda seed: random_networks.levelling(seed).free(["P0", "P1"]),
    "plane": random_networks.plane,
    "free plane": lambda seed: random_networks.plane(seed).free(),
}


def random_function(network, seed):
    f = np.random.default_rng(seed).integers(-3, 4, len(network.unknowns))
    return f, dict(zip(network.unknowns, f.tolist(), strict=True))


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("kind", NETWORKS)
def test_the_terms_add_up_to_the_propagated_cofactor(kind, seed):
    result = mc.parametric(NETWORKS[kind](seed))
    f, derivatives = random_function(result.network, seed)
    found = mc.inverse_weight_by_elimination(result, derivatives)
    assert found.inverse_weight == pytest.approx(f @ result.Q @ f, rel=1e-8)
    assert found.terms == pytest.approx(found.reduced**2 / found.pivots)


@pytest.mark.parametrize(
    "network",
    [
        random_networks.levelling(1),
        random_networks.levelling(2).free(),
        vilensky.chain("III", 2, beta=30, exact=True),
    ],
    ids=["levelling", "free", "square roots"],
)
def test_an_exact_adjustment_gives_an_exact_inverse_weight(network):
    result = mc.parametric(network, exact=True)
    f, derivatives = random_function(network, 0)
    found = mc.inverse_weight_by_elimination(result, derivatives)
    assert found.inverse_weight == sp.expand(f @ result.Q @ f)


def test_the_pivots_multiply_to_the_determinant():
    result = mc.parametric(lecture.levelling_network(), exact=True)
    found = mc.inverse_weight_by_elimination(result, {("I", "z"): 1})
    assert found.pivots.prod() == 1 / sp.Matrix(result.Q).det()


def test_it_takes_a_sparse_adjustment_and_another_methods():
    network = vilensky.chain("III", 20)
    for result in (mc.parametric(network), mc.recursive(network)):
        found = mc.inverse_weight_by_elimination(result, {("20", "x"): 1})
        assert found.inverse_weight == pytest.approx(vilensky.rigorous("III", 20).u1)


def test_a_fixed_coordinate_adds_nothing():
    result = mc.parametric(lecture.levelling_network())
    found = mc.inverse_weight_by_elimination(result, {("I", "z"): 1, ("A", "z"): -1})
    assert found.inverse_weight == pytest.approx(result.Q[0, 0])


@pytest.mark.parametrize(
    ("derivatives", "message"),
    [
        ([1, 0], "by coordinate"),
        ({"I": 1}, "Name a coordinate"),
        ({("III", "z"): 1}, "point named 'III'"),
        ({("I", "z"): float("nan")}, "not a number"),
    ],
)
def test_bad_derivatives_are_explained(derivatives, message):
    with pytest.raises(mc.MisclosureError, match=message):
        mc.inverse_weight_by_elimination(mc.parametric(lecture.levelling_network()), derivatives)

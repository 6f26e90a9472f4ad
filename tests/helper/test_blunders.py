import numpy as np
import pytest
import random_networks
import scipy.stats

import misclosure as mc


def with_correlation(network):
    covariance = 1e-4 * 0.6 ** abs(np.subtract.outer(range(4), range(4)))
    groups = [mc.Correlated(range(4), covariance)]
    return mc.Network(network.points.values(), network.observations, sigma0=0.01, correlated=groups)


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("prepare", [lambda network: network, with_correlation])
def test_a_test_value_squared_is_what_leaving_the_observation_out_saves(seed, prepare):
    network = prepare(random_networks.levelling(seed, extra_lines=8))
    result = mc.parametric(network)
    snooping = mc.data_snooping(result)
    for i in np.flatnonzero(snooping.checked):
        saved = (result.pvv - mc.parametric(network.without(i)).pvv) / network.sigma0**2
        assert snooping.values[i] ** 2 == pytest.approx(saved, abs=1e-7)


def test_the_smallest_detectable_error_moves_its_test_value_by_the_quantiles():
    network = random_networks.levelling(1, points=5, extra_lines=9)
    before = mc.data_snooping(mc.parametric(network), alpha=0.01, power=0.9)
    spoilt = network.with_observation(2, value=network.observations[2].value + before.detectable[2])
    after = mc.data_snooping(mc.parametric(spoilt))
    assert before.values[2] - after.values[2] == pytest.approx(2.5758 + 1.2816, abs=1e-4)


def test_a_blunder_is_the_first_suspect_unless_nothing_checks_it():
    lines = [("A", "P", h) for h in (1.001, 0.998, 1.1, 1.003)] + [("P", "spur", 5.0)]
    result = mc.parametric(mc.Network.levelling(lines, {"A": 0}))
    snooping = mc.data_snooping(result)
    assert snooping.suspects[0] == 2
    assert (snooping.checked[4], snooping.values[4], snooping.detectable[4]) == (False, 0, np.inf)
    assert not mc.global_test(result).passed


def test_the_global_test_has_the_bounds_of_chi_squared():
    result = mc.parametric(random_networks.plane(0))
    test = mc.global_test(result, alpha=0.1)
    assert test.statistic == pytest.approx(result.pvv / 0.004**2)
    assert [test.lower, test.upper] == pytest.approx(scipy.stats.chi2.ppf([0.05, 0.95], result.dof))
    with pytest.raises(mc.MisclosureError, match="alpha is 5"):
        mc.global_test(result, alpha=5)

"""compare_epochs on simulated epochs: its rates, and what its result must not depend on."""

from itertools import combinations, permutations

import numpy as np
import pytest
from scipy import stats

import misclosure as mc

SIGMA = 0.001
HEIGHTS = {"A": 100.0, "B": 101.5, "C": 99.2, "D": 103.1, "E": 98.4, "F": 100.7}
# A place in the plane is x + iy, so that its argument is a bearing.
PLACES = {"A": 0j, "B": 20 + 310j, "C": 260 + 380j, "D": 420 + 150j, "E": 290 - 70j, "F": 180 + 90j}
BOTH = pytest.mark.parametrize("truth", [HEIGHTS, PLACES], ids=["heights", "plane"])


def in_plane(truth):
    return isinstance(next(iter(truth.values())), complex)


def moved(truth, **movements):
    return {name: place + movements.get(name, 0) for name, place in truth.items()}


def measure(truth, rng, kinds=(mc.Distance,), noise=1):
    def error(sigma):
        return noise * rng.normal(0, sigma)

    pairs = [(a, b, truth[b] - truth[a]) for a, b in combinations(truth, 2)]
    if not in_plane(truth):
        return [mc.HeightDifference(a, b, h + error(SIGMA), sigma=SIGMA) for a, b, h in pairs]
    lines = []
    if mc.Distance in kinds:
        lines += [mc.Distance(a, b, abs(z) + error(SIGMA), sigma=SIGMA) for a, b, z in pairs]
    for kind in (mc.Direction, mc.Azimuth):
        for a, b in permutations(truth, 2) if kind in kinds else []:
            bearing = np.angle(truth[b] - truth[a]) + error(5e-6)
            lines.append(kind(a, b, bearing % (2 * np.pi), sigma=5e-6))
    return lines


def adjust(start, lines, datum="ABCDEFGH", fixed="", sigma0=SIGMA, method=mc.parametric):
    axes, points = "xy" if in_plane(start) else "z", []
    for name, at in start.items():
        place = {"x": at.real, "y": at.imag} if axes == "xy" else {"z": at}
        role = {"fixed": axes * (name in fixed), "datum": axes * (name in datum and not fixed)}
        points.append(mc.Point(name, **place, **role))
    return method(mc.Network(points, lines, sigma0=sigma0))


def survey(truth, rng, **options):
    return adjust(truth, measure(truth, rng, **options))


def vector(result):
    return np.hstack(list(result.displacements.values()))


def assert_rate(events, chance):
    assert stats.binomtest(int(sum(events)), len(events), chance).pvalue > 0.001, np.mean(events)


def assert_same_tests(result, expected):
    assert sorted(result.stable) == sorted(expected.stable)
    assert result.moved == expected.moved
    assert result.congruence.dof == expected.congruence.dof
    assert result.congruence.statistic == pytest.approx(expected.congruence.statistic, rel=1e-4)
    assert result.precision.statistic == pytest.approx(expected.precision.statistic, rel=1e-4)


def inside(result, name, true):
    error = result.displacements[name]
    if result.intervals:
        return abs(error - true) <= result.intervals[name]
    major, minor, bearing = result.ellipses[name]
    turned = (complex(*error) - true) * np.exp(-1j * bearing)
    return np.hypot(turned.real / major, turned.imag / minor) <= 1


@BOTH
def test_false_alarms_come_at_the_stated_rate_though_each_epoch_has_a_point_of_its_own(truth):
    rng = np.random.default_rng(1)
    before = {name: truth[name] for name in "ABCDE"}
    after = {name: truth[name] for name in "FDCBA"}
    results = [
        mc.compare_epochs(survey(before, rng), survey(after, rng), alpha=0.2, datum="ABC")
        for _ in range(300)
    ]
    assert_rate([not result.congruence.passed for result in results], 0.2)
    assert_rate([not result.precision.passed for result in results], 0.2)
    assert_rate([inside(result, "D", 0) for result in results], 0.8)
    for tests in ([r.congruence for r in results], [r.precision for r in results]):
        assert stats.kstest([t.statistic for t in tests], "f", tests[0].dof).pvalue > 0.001
    assert results[0].unmatched == ["E", "F"]
    assert list(results[0].displacements) == list("ABCD")


@BOTH
def test_the_smallest_detectable_movement_is_found_with_the_stated_power(truth):
    rng = np.random.default_rng(2)
    plan = mc.compare_epochs(survey(truth, rng), survey(truth, rng), datum="ABCDE")
    movement = plan.detectable["F"]
    if in_plane(truth):
        movement *= np.exp(1j * plan.ellipses["F"].bearing)  # near enough the worst direction
    after = moved(truth, F=movement)
    results = [mc.compare_epochs(survey(truth, rng), survey(after, rng)) for _ in range(300)]
    assert_rate([not result.congruence.passed for result in results], 0.8)


def test_heights_agree_with_the_closed_formulas_of_a_network_with_every_line():
    rng = np.random.default_rng(3)
    first, second = survey(HEIGHTS, rng), survey(moved(HEIGHTS, F=0.02), rng)
    result = mc.compare_epochs(first, second, alpha=0.01, power=0.9)
    # Each Q is (I − 11ᵀ/6)/6, so W = 3·(I − 11ᵀ/6), and each r is 10.
    d, variance = second.x - first.x, (first.pvv + second.pvv) / 20
    assert result.sigma0**2 == pytest.approx(variance)
    assert result.precision.statistic == pytest.approx(second.pvv / first.pvv)
    assert result.precision.upper == pytest.approx(stats.f.ppf(0.995, 10, 10))
    assert result.congruence.statistic == pytest.approx(3 * 6 * d.var() / (5 * variance))
    assert result.steps[0][1].statistic == pytest.approx(3 * 5 * d[:5].var() / (4 * variance))
    assert vector(result) == pytest.approx(d - d[:5].mean())
    assert result.intervals["F"] == pytest.approx(stats.t.ppf(0.995, 20) * (0.4 * variance) ** 0.5)
    shift = 2.5 * (result.detectable["F"] / SIGMA) ** 2
    assert stats.ncf.sf(stats.f.ppf(0.99, 5, 20), 5, 20, shift) == pytest.approx(0.9, abs=1e-4)


@BOTH
def test_the_search_finds_the_points_that_moved_and_by_how_much(truth):
    rng = np.random.default_rng(4)
    movements = {"B": 0.02 - 0.01j, "F": 0.015j} if in_plane(truth) else {"B": 0.02, "F": -0.015}
    after = moved(truth, **movements)
    results = [mc.compare_epochs(survey(truth, rng), survey(after, rng)) for _ in range(60)]
    assert all(set(result.moved[:2]) == {"B", "F"} for result in results)
    assert_rate([result.stable == result.datum == list("ACDE") for result in results], 0.95)
    assert_rate([inside(result, "B", movements["B"]) for result in results], 0.95)


@BOTH
@pytest.mark.parametrize("epoch", [0, 1])
@pytest.mark.parametrize(
    "options",
    [{"datum": "BF"}, {"fixed": "AF"}, {"fixed": "ABF"}, {"sigma0": 1}, {"method": mc.svd}],
    ids=["other datum", "two fixed", "three fixed", "other unit weight", "other method"],
)
def test_the_result_does_not_depend_on_how_an_epoch_was_adjusted(truth, epoch, options):
    rng = np.random.default_rng(5)
    lines = measure(truth, rng), measure(moved(truth, F=0.02), rng)
    epochs = [adjust(truth, each) for each in lines]
    expected = mc.compare_epochs(*epochs)
    epochs[epoch] = adjust(truth, lines[epoch], **options)
    result = mc.compare_epochs(*epochs)
    assert "F" in result.moved
    assert_same_tests(result, expected)
    assert vector(result) == pytest.approx(vector(expected), abs=1e-6)
    assert result.covariance == pytest.approx(expected.covariance, abs=1e-10)
    assert result.detectable == pytest.approx(expected.detectable, rel=1e-4)


@pytest.mark.parametrize("epoch", [0, 1])
@pytest.mark.parametrize(
    ("truth", "kinds", "factor"),
    [
        (HEIGHTS, (), 1),
        (PLACES, (mc.Distance,), np.exp(2j)),
        (PLACES, (mc.Distance, mc.Direction), np.exp(-1j)),
        (PLACES, (mc.Direction,), 1.3 * np.exp(2j)),
        (PLACES, (mc.Distance, mc.Azimuth), 1),
    ],
)
def test_the_result_does_not_depend_on_the_approximate_coordinates(truth, kinds, factor, epoch):
    rng = np.random.default_rng(6)
    lines = measure(truth, rng, kinds), measure(moved(truth, F=0.03), rng, kinds)
    epochs = [adjust(truth, each) for each in lines]
    expected = mc.compare_epochs(*epochs)
    rough = {name: factor * (at + rng.normal(0, 0.5)) + 5000 for name, at in truth.items()}
    epochs[epoch] = adjust(rough, lines[epoch])
    result = mc.compare_epochs(*epochs)
    assert "F" in result.moved
    assert_same_tests(result, expected)
    found, wanted = vector(result), vector(expected)
    if in_plane(truth) and epoch == 0:  # the axes are those of the first epoch
        side, true_side = (
            complex(*(each.value("C", axis) - each.value("A", axis) for axis in "xy"))
            for each in (epochs[0], adjust(truth, lines[0]))
        )
        found = (found.view(complex) * true_side / side).view(float)
    assert found == pytest.approx(wanted, abs=1e-6)


@pytest.mark.parametrize(
    ("before", "after", "factor", "rank", "seen"),
    [
        ((mc.Distance,), (mc.Distance,), 1.0001, 9, True),
        ((mc.Distance,), (mc.Direction,), 1.0001, 8, False),
        ((mc.Distance, mc.Azimuth), (mc.Distance, mc.Azimuth), np.exp(1e-4j), 10, True),
        ((mc.Distance, mc.Azimuth), (mc.Distance,), np.exp(1e-4j), 9, False),
    ],
)
def test_a_stretch_or_a_turn_counts_only_if_both_epochs_see_it(before, after, factor, rank, seen):
    rng = np.random.default_rng(7)
    changed = {name: factor * at for name, at in PLACES.items()}
    epochs = survey(PLACES, rng, kinds=before), survey(changed, rng, kinds=after)
    test = mc.compare_epochs(*epochs, alpha=0.001).congruence
    assert (test.dof[0], test.passed) == (rank, not seen)


@BOTH
def test_a_rougher_epoch_fails_the_test_of_precision_in_either_order(truth):
    rng = np.random.default_rng(8)
    good, rough = survey(truth, rng), survey(truth, rng, noise=10)
    assert not mc.compare_epochs(good, rough).precision.passed
    assert not mc.compare_epochs(rough, good).precision.passed


@BOTH
def test_no_point_is_called_stable_if_every_line_has_changed(truth):
    rng = np.random.default_rng(9)
    stretched = {name: 1.1 * at for name, at in truth.items()}
    result = mc.compare_epochs(survey(truth, rng), survey(stretched, rng))
    assert (result.stable, result.datum) == ([], list(truth))


def test_holding_a_point_that_moved_makes_all_the_others_seem_to_move():
    rng = np.random.default_rng(10)
    epochs = survey(HEIGHTS, rng), survey(moved(HEIGHTS, F=-0.02), rng)
    result = mc.compare_epochs(*epochs, datum=["F"])
    assert vector(result) == pytest.approx([0.02] * 5 + [0], abs=0.002)
    assert result.moved[0] == "F"


def levelled(lines, fixed="A", **options):
    return mc.parametric(mc.Network.levelling(lines, fixed=dict.fromkeys(fixed, 0)), **options)


def loop(a, b, c, misclosure=0.003):
    return [(a, b, 1), (b, c, 1), (c, a, misclosure - 2)]


def test_an_exact_adjustment_can_be_compared():
    first, lines = levelled(loop(*"ABC")), loop(*"ABC", 0.007)
    result = mc.compare_epochs(first, levelled(lines, exact=True))
    assert_same_tests(result, mc.compare_epochs(first, levelled(lines)))


def test_bad_input_is_refused_with_its_cause():
    good, plane = levelled(loop(*"ABC")), survey(PLACES, np.random.default_rng(11))
    mixed = mc.Network(
        [mc.Point("A", z=0)], [mc.Coordinate("A", z, axis="z", sigma=SIGMA) for z in (0, 0.001)]
    )
    for first, second, options, cause in [
        (good, good.network, {}, "second epoch must be an Adjustment"),
        (good, plane, {}, "One epoch has heights"),
        (mc.parametric(mixed), good, {}, "first epoch must hold only"),
        (good, levelled(loop(*"APQ")), {}, "share 1"),
        (good, levelled(loop(*"ABC")[:2]), {}, "no redundancy"),
        (good, levelled(loop(*"ABC", 0)), {}, "no residuals"),
        (good, levelled(loop(*"ABC") + loop(*"PQR"), "AP"), {}, "one figure"),
        (good, good, {"alpha": 0}, "alpha is 0"),
        (good, good, {"power": 0.01}, "greater than alpha"),
        (good, good, {"datum": ["Z"]}, "point Z"),
        (good, good, {"datum": []}, "too few points"),
        (plane, plane, {"datum": ["A"]}, "too few points"),
    ]:
        with pytest.raises(mc.MisclosureError, match=cause):
            mc.compare_epochs(first, second, **options)

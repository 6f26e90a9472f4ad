"""Misclosures: their values by hand, and their tolerances by differentiating them numerically."""

import cmath
import json
import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import random_networks

import misclosure as mc
from misclosure.files.origin import Origin
from misclosure.report.misclosures import misclosure_results, misclosure_section

SECOND = math.radians(1 / 3600)
PLACES = {
    "M": 900 - 400j,
    "A": 500 + 100j,
    "1": 560 + 290j,
    "2": 430 + 420j,
    "3": 480 + 610j,
    "B": 330 + 750j,
    "N": 700 + 1300j,
    "4": 210 + 330j,
    "C": 40 + 250j,
}


def found(network, **origin):
    results = misclosure_results(mc.parametric(network), Origin(**origin))
    return json.loads(json.dumps(results, allow_nan=False))


def text(network, **origin):
    return misclosure_section(found(network, **origin), Origin(**origin)).as_text()


def bearing(start, end):
    return cmath.phase(PLACES[end] - PLACES[start]) % math.tau


def angles(route):
    return [
        mc.Angle(at, back, fore, (bearing(at, fore) - bearing(at, back)) % math.tau, sigma=5e-5)
        for back, at, fore in zip(route, route[1:], route[2:], strict=False)
    ]


def directions(route, setup="", zero=1.0):
    return [
        mc.Direction(at, to, (bearing(at, to) - zero) % math.tau, setup=setup, sigma=3e-5)
        for back, at, fore in zip(route, route[1:], route[2:], strict=False)
        for to in (back, fore)
    ]


def distances(route, sigma=0.005):
    return [mc.Distance(a, b, abs(PLACES[b] - PLACES[a]), sigma=sigma) for a, b in pairwise(route)]


def azimuths(route, sigma=4e-5):
    return [mc.Azimuth(a, b, bearing(a, b), sigma=sigma) for a, b in pairwise(route)]


def survey(observations, control="ABCMN", sigma=0):
    """Simulated, and free of error."""
    names = dict.fromkeys(name for o in observations for name in o.points)
    points = [mc.Point(name, PLACES[name].real, PLACES[name].imag) for name in names]
    points = [
        replace(p, fixed="xy", sx=sigma, sy=sigma) if p.name in control else p for p in points
    ]
    return mc.Network(points, observations, sigma0=0.01)


def spoilt(network, index, error):
    return network.with_observation(index, value=network.observations[index].value + error)


CONNECTING = angles("MA123BN") + distances("A123B")
CLOSED = angles("4A124A") + distances("A124A")
# Each survey, and its routes. A route with a star has no angular misclosure.
SURVEYS = {
    "connecting": (survey(CONNECTING), ["A123B"]),
    "uncertain control": (survey(CONNECTING, sigma=0.02), ["A123B"]),
    "two faces and both ways": (
        survey(
            directions("MA123BN")
            + directions("MA123BN", "right", 4.1)
            + distances("A123B")
            + distances("B321A", 0.008)
        ),
        ["A123B"],
    ),
    "angles of both hands": (survey(CONNECTING + angles("NB321AM")), ["A123B"]),
    "one orientation": (survey(angles("MA123B") + distances("A123B")), ["A123B*"]),
    "orientation at the end": (survey(angles("A123BN") + distances("A123B")), ["A123B*"]),
    "no orientation": (survey(angles("A123B") + distances("A123B"), sigma=0.01), ["A123B*"]),
    "measured bearings": (
        survey(angles("A123B") + distances("A123B") + azimuths("A1") + azimuths("B3")),
        ["A123B"],
    ),
    "compass": (survey(azimuths("A123B") + distances("A123B")), ["A123B*"]),
    "closed and free": (survey(CLOSED).free(), ["A124A"]),
    "closed on a bearing": (survey(CLOSED + azimuths("12")), ["A124A"]),
    "closed on a backsight": (survey(angles("MA124AM") + distances("A124A")), ["A124A"]),
    "closed with a fixed side": (survey(CLOSED, control="A1", sigma=0.004), ["A124A", "A1"]),
    "with a side shot": (survey(CONNECTING + angles("124") + distances("24")), ["A123B"]),
    "junction": (
        survey(CONNECTING + angles("124CM") + distances("24C")),
        ["A123B", "A124C"],
    ),
}


@pytest.mark.parametrize("name", SURVEYS)
def test_a_survey_without_errors_closes_on_the_expected_routes(name):
    network, routes = SURVEYS[name]
    results = found(network)
    assert ["".join(e["route"]) + "*" * (e["w"] is None) for e in results] == routes
    for entry in results:
        assert entry["passed"]
        assert [entry["w"] or 0, entry.get("linear", 0)] == pytest.approx([0, 0], abs=1e-9)
        assert entry.get("ratio") is None
        assert entry["length"] == pytest.approx(sum(d.value for d in distances(entry["route"])))


def assert_tolerances_are_two_sigmas(network):
    def parts(changed):
        return np.array([[e["w"] or 0, e.get("wx", 0), e.get("wy", 0)] for e in found(changed)])

    step = 0.01  # of a standard deviation
    changed = [spoilt(network, i, step * o.sigma) for i, o in enumerate(network.observations)]
    for name, axis in network.control:
        point = network.points[name]
        if sigma := getattr(point, f"s{axis}"):
            changed.append(network.with_point(name, **{axis: getattr(point, axis) + step * sigma}))
    before = parts(network)
    variances = sum(((parts(other) - before) / step) ** 2 for other in changed)
    for entry, (w, wx, wy) in zip(found(network), variances, strict=True):
        stated = entry["permissible"] or 0, entry.get("permissible_linear", 0)
        assert stated == pytest.approx((2 * math.sqrt(w), 2 * math.sqrt(wx + wy)), rel=1e-3)


@pytest.mark.parametrize("name", SURVEYS)
def test_a_tolerance_is_twice_the_propagated_standard_deviation(name):
    assert_tolerances_are_two_sigmas(SURVEYS[name][0])


def test_a_traverse_agrees_with_the_computation_sheet():
    network = survey(CONNECTING)
    for index, error in enumerate([9 * SECOND, -4 * SECOND, 21 * SECOND, 0, 14 * SECOND, 0.012]):
        network = spoilt(network, index, error)
    values = [o.value for o in network.observations]
    alpha, reached = bearing("M", "A"), PLACES["A"]
    for angle, length in zip(values[:4], values[5:], strict=True):
        alpha += angle - 8 * SECOND - math.pi
        reached += cmath.rect(length, alpha)
    [entry] = found(network)
    assert entry["w"] == pytest.approx(40 * SECOND)
    assert entry["permissible"] == pytest.approx(2 * 5e-5 * math.sqrt(5))
    assert complex(entry["wx"], entry["wy"]) == pytest.approx(reached - PLACES["B"])
    assert entry["ratio"] == round(sum(values[5:]) / abs(reached - PLACES["B"]))


def test_the_angles_of_a_closed_traverse_close_on_the_sum_of_a_polygon():
    network = spoilt(survey(CLOSED, control="A1"), 2, 30 * SECOND)
    required = (4 + 2) * math.pi  # the outer angles
    total = sum(o.value for o in network.observations[:4])
    assert found(network)[0]["w"] == pytest.approx(total - required)


def test_a_bad_distance_fails_a_traverse_whose_angles_close():
    network = spoilt(survey(CONNECTING), 6, 0.2)
    [entry] = found(network)
    assert complex(entry["wx"], entry["wy"]) == pytest.approx(cmath.rect(0.2, bearing("1", "2")))
    assert not entry["passed"]
    assert "* 200.0 mm" in text(network)


def test_misclosures_are_in_the_axes_and_hand_of_the_file():
    network = spoilt(spoilt(survey(CONNECTING), 1, 20 * SECOND), 6, 0.02)
    [ours], [theirs] = found(network), found(network, axes="es", clockwise=False)
    assert (theirs["w"], theirs["wx"], theirs["wy"]) == (-ours["w"], ours["wy"], -ours["wx"])
    assert "+61.7 cc" in text(network, gon=True)


def test_a_mark_gives_a_bearing_and_is_never_a_leg():
    measured = spoilt(survey(CONNECTING), 1, 20 * SECOND).observations
    held = [*azimuths("MA", 1e-9), *azimuths("BN", 1e-9), *distances("MA"), *distances("BN")]
    [fixed] = found(survey(measured), reference_objects={"M", "N"})
    [new] = found(survey([*measured, *held], control="AB"), reference_objects={"M", "N"})
    assert new.pop("route") == fixed.pop("route") == list("A123B")
    assert new == pytest.approx(fixed)


def levelled(lines, heights, sz=0):
    """Lines as (from, to, dh, kilometres), at 2 mm for one kilometre."""
    names = dict.fromkeys(name for line in lines for name in line[:2])
    points = [mc.Point(n, z=heights.get(n), fixed="z" * (n in heights), sz=sz) for n in names]
    observations = [
        mc.HeightDifference(a, b, dh, sigma=0.002 * km**0.5, length=1000 * km)
        for a, b, dh, km in lines
    ]
    return mc.Network(points, observations, sigma0=0.002)


def test_the_control_widens_the_tolerance_of_a_line_but_not_of_a_loop():
    lines = [("A", "P", 1.004, 1), ("B", "P", -2.003, 3), ("P", "Q", 1, 2), ("R", "Q", 0.4, 2)]
    network = levelled([*lines, ("R", "P", -0.63, 5)], {"A": 10, "B": 13}, sz=0.003)
    line, loop = found(network)
    assert (line["kind"], line["route"], line["length"]) == ("line", ["A", "P", "B"], 4000)
    assert (line["w"], line["passed"]) == (pytest.approx(0.007), True)
    assert line["permissible"] == pytest.approx(0.002 * math.sqrt(4 * 4 + 2 * 9))
    assert (loop["kind"], loop["route"]) == ("loop", ["P", "Q", "R", "P"])
    assert (loop["w"], loop["permissible"]) == pytest.approx((-0.03, 0.012))
    assert not loop["passed"]


def test_two_runs_close_on_each_other_and_their_mean_serves_the_line():
    lines = [("A", "P", 1.004, 2), ("P", "B", 2.001, 1), ("P", "A", -1.000, 2)]
    network = levelled(lines, {"A": 10, "B": 13})
    line, runs = found(network)
    assert (line["route"], line["w"]) == (["A", "P", "B"], pytest.approx(0.003))
    assert (runs["route"], runs["w"]) == (["A", "P", "A"], pytest.approx(0.004))
    assert_tolerances_are_two_sigmas(network)


@pytest.mark.parametrize("seed", range(10))
def test_levelling_has_a_misclosure_for_each_redundant_line(seed):
    network = random_networks.levelling(seed)
    assert len(found(network)) == mc.parametric(network).dof


def test_vectors_close_along_each_axis_with_their_covariances():
    vectors = {"AP": (30.004, 40, 0), "PQ": (-30, 0.002, 0), "AQ": (0, 40, 0.009)}
    observations = [
        mc.VectorComponent(*ends, value, axis)
        for ends, values in vectors.items()
        for axis, value in zip("xyz", values, strict=True)
    ]
    covariance = 1e-6 * np.array([[16, 3, -5], [3, 9, 2], [-5, 2, 81]])
    network = mc.Network(
        [mc.Point("A", 0, 0, 0, fixed="xyz"), mc.Point("P"), mc.Point("Q")],
        observations,
        correlated=[mc.Correlated(range(k, k + 3), covariance) for k in (0, 3, 6)],
    )
    results = found(network, axes="en")
    assert [(e["axis"], "".join(e["route"])) for e in results] == [(a, "APQA") for a in "yxz"]
    assert [e["w"] for e in results] == pytest.approx([0.004, 0.002, -0.009])
    assert [e["permissible"] / 3**0.5 for e in results] == pytest.approx([0.008, 0.006, 0.018])
    assert results[0]["length"] == pytest.approx(120, abs=0.01)


@pytest.mark.parametrize(("side", "says"), [(8, "worst 20 of 49"), (25, "network is large")])
def test_a_grid_has_short_loops_and_shows_the_worst_first(side, says):
    noise = np.random.default_rng(side)
    lines = [
        (f"{i}.{j}", f"{k}.{m}", noise.normal(0, 0.002) + 0.1 * ((i, j, k) == (4, 5, 5)), 1)
        for i, j in np.ndindex(side, side)
        for k, m in [(i + 1, j), (i, j + 1)]
        if max(k, m) < side
    ]
    network = levelled(lines, {"0.0": 10})
    results = found(network)
    assert {len(entry["route"]) for entry in results} == {5}
    section = misclosure_section(results, Origin())
    assert says in section.sentences[-1]
    assert len(section.rows) <= 20
    assert {"4.5", "5.5"} <= set(section.rows[0][0].split(" → "))


def test_nothing_is_listed_where_nothing_closes():
    assert found(levelled([("A", "P", 1, 1)], {"A": 0})) == []
    assert found(survey(angles("MA12") + distances("A12"))) == []
    assert found(survey(distances("A1B") + distances("C1"))) == []


@pytest.mark.parametrize(("dist", "length"), [("1.5", 2500), ("0", None)])
def test_the_length_of_a_line_comes_from_gama(dist, length):
    content = f"""<gama-local><network><points-observations>
        <point id="A" z="10" fix="z"/><point id="P" adj="z"/><height-differences>
        <dh from="A" to="P" val="1.004" stdev="2" dist="{dist}"/>
        <dh from="P" to="A" val="-1" dist="1"/>
        </height-differences></points-observations></network></gama-local>"""
    report = mc.adjust_file({"name": "loop.gkf", "content": content.encode()})
    assert report.as_dict()["misclosures"][0]["length"] == length

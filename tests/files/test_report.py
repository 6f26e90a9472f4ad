"""What a report says: against hand calculation, other routes to the same number, and simulation."""

import cmath
import math
import re
from dataclasses import replace

import numpy as np
import pytest
from files.file_kit import EXAMPLES, result
from scipy import stats

import misclosure as mc
from misclosure.files.origin import Origin, assemble

ARCSECOND = math.radians(1 / 3600)
PLACES = {"A": 0j, "B": 600j, "C": 700 + 500j, "P": 300 + 100j, "Q": 350 + 450j}


def bearing(start, end):
    return cmath.phase(PLACES[end] - PLACES[start]) % math.tau


def plane(seed, control_sigma=None):
    """A simulated survey of P and Q, from control that is as wrong as it says."""
    noise = np.random.default_rng(seed).normal
    points = [mc.Point(name, PLACES[name].real, PLACES[name].imag) for name in "PQ"]
    for name in "ABC":
        at = PLACES[name] + complex(*noise(0, control_sigma or 0, 2))
        sigmas = {"sx": control_sigma, "sy": control_sigma} if control_sigma else {}
        points.append(mc.Point(name, at.real, at.imag, fixed="xy", **sigmas))
    observations = []
    for start, end in "PA", "PB", "PQ", "QB", "QC", "QP":
        length = abs(PLACES[end] - PLACES[start]) + noise(0, 0.003)
        reading = (bearing(start, end) - 1 + noise(0, 2 * ARCSECOND)) % math.tau
        observations.append(mc.Distance(start, end, length, sigma=0.003))
        observations.append(mc.Direction(start, end, reading, sigma=2 * ARCSECOND))
    return mc.Network(points, observations)


def as_dict(network):
    return mc.Report(mc.parametric(network)).as_dict()


def assert_rate(hits, rate):
    assert stats.binomtest(int(np.sum(hits)), len(hits), rate).pvalue > 0.002


def assert_standard_normal(values):
    assert 0.001 < stats.chi2.cdf(np.sum(np.square(values)), len(values)) < 0.999


def inside_95(ellipse, error):
    along = error * cmath.rect(1, -ellipse["bearing"])
    return math.hypot(along.real / ellipse["major95"], along.imag / ellipse["minor95"]) < 1


def test_perfect_lines_are_not_blamed_for_the_control():
    lines = "from,to,dh,sigma_mm\na,1,1,2\n1,2,1,2\n2,3,1,2\n3,b,1,2\n1,3,2,2"  # chapter 9's
    report = result(lines, "point,z,sz_mm\na,100,6\nb,104.012,6")
    # The line a to b has the variance 4 + 8/3 + 4 mm², and its two ends add 72.
    assert report["sigma0_ratio"] == pytest.approx(math.sqrt(12**2 / (32 / 3 + 72) / 2))
    assert report["points"]["2"]["sz_total"] == pytest.approx(math.sqrt(4 + 18) / 1000)
    assert report["points"]["2"]["z"] == pytest.approx(102.006)
    assert report["global_test"]["passed"]
    assert max(abs(o["test"]) for o in report["observations"]) < report["critical"]


def test_the_tests_equal_those_from_the_full_covariance_of_the_free_terms():
    adjustment = mc.parametric(plane(1, control_sigma=0.008))
    model = adjustment.model
    W = np.linalg.inv(model.P_inv + 0.008**2 * model.A_control @ model.A_control.T)
    M = W - W @ model.A @ np.linalg.solve(model.A.T @ W @ model.A, model.A.T @ W)
    assert mc.global_test(adjustment).statistic == pytest.approx(model.l @ M @ model.l, rel=1e-3)
    expected = M @ model.l / np.sqrt(M.diagonal())
    assert mc.data_snooping(adjustment).values == pytest.approx(expected, abs=1e-3)


def test_a_control_point_that_has_moved_is_named():
    network = plane(2, control_sigma=0.002)
    points = network.points | {"B": replace(network.points["B"], y=600.06)}
    text = str(mc.Report(mc.parametric(mc.Network(points.values(), network.observations))))
    assert re.search(r"belongs to the [^.]*\by\b[^.]* B \(control\)", " ".join(text.split()))


@pytest.mark.parametrize("control_sigma", [None, 0.008])
def test_simulated_false_alarms_and_scatter(control_sigma):
    reports = [as_dict(plane(seed, control_sigma)) for seed in range(300)]
    assert_rate([not r["global_test"]["passed"] for r in reports], 0.05)
    assert_standard_normal([r["observations"][0]["test"] for r in reports])
    errors = [
        {name: complex(p["x"], p["y"]) - PLACES[name] for name, p in r["points"].items()}
        for r in reports
    ]
    pairs = list(zip(reports, errors, strict=True))
    assert_rate([inside_95(r["ellipses"]["P"], e["P"]) for r, e in pairs], 0.95)
    assert_rate([inside_95(r["lines"][2], e["Q"] - e["P"]) for r, e in pairs], 0.95)
    if control_sigma:
        assert_standard_normal([r["control"]["B"]["test_y"] for r in reports])
        assert_standard_normal([e["P"].real / r["points"]["P"]["sx_total"] for r, e in pairs])
        to_control = [r["lines"][0] for r in reports]
        assert_standard_normal([(x["length"] - abs(PLACES["P"])) / x["sigma"] for x in to_control])
        orientations = [r["orientations"][0] for r in reports]
        assert_standard_normal([(o["bearing"] - 1) / o["sigma"] for o in orientations])


def test_lines_have_the_accuracy_of_their_adjusted_distances():
    adjustment = mc.parametric(plane(3))
    report = mc.Report(adjustment).as_dict()
    assert [x["from"] + x["to"] for x in report["lines"]] == ["PA", "PB", "PQ", "QB", "QC"]
    sigmas = adjustment.sigma0 * np.sqrt(adjustment.Q_L.diagonal())
    for line, row in zip(report["lines"], range(0, 10, 2), strict=True):
        assert line["length"] == pytest.approx(report["observations"][row]["adjusted"], abs=1e-6)
        assert line["sigma"] == pytest.approx(sigmas[row], rel=1e-4)
        assert line["ratio"] == pytest.approx(line["length"] / sigmas[row], rel=1e-4)
    ellipse = report["ellipses"]["P"]
    assert list(ellipse.values())[:3] == pytest.approx(mc.error_ellipses(adjustment)["P"])
    factor = math.sqrt(2 * stats.f.ppf(0.95, 2, adjustment.dof))
    assert ellipse["major95"] == pytest.approx(factor * ellipse["major"])
    assert [o["sigma"] for o in report["observations"][:2]] == pytest.approx([0.003, 2 * ARCSECOND])


@pytest.mark.parametrize("control_sigma", [None, 0.008])
def test_the_kinds_add_up_to_the_whole(control_sigma):
    report = as_dict(plane(4, control_sigma))
    kinds, dof = report["kinds"].values(), report["dof"]
    assert sum(kind["redundancy"] for kind in kinds) == pytest.approx(dof)
    squares = sum(kind["redundancy"] * kind["sigma0_ratio"] ** 2 for kind in kinds)
    assert squares == pytest.approx(dof * report["sigma0_ratio"] ** 2)


def test_sparse_matrices_give_the_same_report(monkeypatch):
    network = plane(5, control_sigma=0.008)
    dense = as_dict(network)
    monkeypatch.setattr("misclosure.methods.parametric._SPARSE_FROM", 0)
    sparse = as_dict(network)
    for key in "lines", "orientations", "observations":
        for ours, theirs in zip(dense[key], sparse[key], strict=True):
            assert ours == pytest.approx(theirs, abs=1e-5)


def test_a_single_uncertain_point_shifts_the_network_and_bends_nothing():
    network = plane(6)
    points = [replace(point, fixed="") for point in network.points.values() if point.name != "A"]
    observations = [*network.observations, mc.Azimuth("A", "P", bearing("A", "P"), sigma=1e-5)]
    exact, uncertain = (
        as_dict(mc.Network([*points, replace(network.points["A"], **sigmas)], observations))
        for sigmas in ({}, {"sx": 0.01, "sy": 0.01})
    )
    ratio = exact["sigma0_ratio"]
    assert uncertain["sigma0_ratio"] == pytest.approx(ratio, rel=1e-4)
    assert uncertain["control"]["A"]["test_x"] is None
    assert uncertain["points"]["Q"]["sx_control"] == pytest.approx(0.01)
    for ours, theirs in zip(uncertain["lines"], exact["lines"], strict=True):
        assert ours["major"] == pytest.approx(theirs["major"] / ratio)


def test_a_mark_with_only_a_bearing_appears_only_in_its_angle():
    network, origin = plane(7), Origin(reference_objects={"Spire"})
    to_mark = [
        mc.Azimuth("A", "Spire", 0, sigma=0.001 * ARCSECOND),
        mc.Distance("A", "Spire", 1000, sigma=0.001),
        mc.Angle("A", "Spire", "P", bearing("A", "P"), sigma=2 * ARCSECOND),
    ]
    points = [*network.points.values(), mc.Point("Spire", 1000, 0)]
    report = mc.Report(
        mc.parametric(assemble(origin, points, [*network.observations, *to_mark], 1))
    )
    for text in str(report), report.as_html():
        tables = text[text.index("Made with") :]
        assert re.findall(r"(?:angle at A from )?Spire", tables) == ["angle at A from Spire"]
        assert "Observations: 13. Unknowns: 6." in text and "Nothing checks" not in text
    assert [o["kind"] for o in report.as_dict()["observations"][12:]] == ["angle"]


def test_the_report_begins_with_the_verdict_and_misclosures_and_says_what_made_it():
    network = mc.read_network(EXAMPLES / "levelling.csv", fix={"Rp1": 152.418}, sigma=3)
    network.origin.files, network.origin.options = ["levelling.csv"], {"--sigma": "3"}
    report = mc.Report(mc.parametric(network))
    page, release = report.as_html(), report.as_dict()["release"]
    assert re.findall("<h2>(.*?)</h2>", page)[:3] == ["Verdict", "Misclosures", "Input"]
    assert re.search(
        rf"Files: levelling.csv. Options: --sigma 3. Made with Misclosure {release}", page
    )

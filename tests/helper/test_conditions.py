"""Conditions found from the graph, given by the reader, and taken from the null space."""

import math

import numpy as np
import pytest
import random_networks
import sympy as sp

import misclosure as mc
from misclosure.sources.lecture import levelling_network


def test_the_lectures_polygons():
    found = mc.conditions(levelling_network(), exact=True)
    assert [c.route for c in found] == ["L → I → A", "A → I → II → C"]
    assert found.B.tolist() == [[1, -1, 0, 0], [0, 1, -1, -1]]
    assert (1000 * found.w).tolist() == [17, -17]
    assert found[0].sigma ** 2 == (sp.Rational(100, 74) + 1) / 100**2


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("make", [random_networks.levelling, random_networks.plane])
@pytest.mark.parametrize("free", [False, True])
def test_conditions_are_complete_and_met_by_the_parametric_answer(seed, make, free):
    network = make(seed).free() if free else make(seed)
    found, result = mc.conditions(network), mc.parametric(network)
    assert len(found) == np.linalg.matrix_rank(found.B) == result.dof
    np.testing.assert_allclose(found.B @ result.v + found.w, 0, atol=1e-7)
    cofactors = np.diag(found.B @ result.model.P_inv @ found.B.T)
    np.testing.assert_allclose([c.sigma for c in found], network.sigma0 * np.sqrt(cofactors))


@pytest.mark.parametrize("seed", range(12))
def test_a_route_is_the_walk_that_gives_its_misclosure(seed):
    network = random_networks.levelling(seed)
    for condition in mc.conditions(network):
        names = condition.route.split(" → ")
        lines = [network.observations[i] for i in condition.lines]
        walked = [line.points[::sign] for line, sign in zip(lines, condition.signs, strict=True)]
        assert walked == list(zip(names, names[1:], strict=False))
        first, last = network.points[names[0]], network.points[names[-1]]
        rise = 0 if first is last else last.z - first.z
        total = np.dot([line.value for line in lines], condition.signs)
        assert condition.w == pytest.approx(total - rise, abs=1e-10)


def test_a_grid_gets_its_meshes():
    lines = [
        (f"{i},{j}", f"{i + a},{j + b}", 0.0)
        for i in range(7)
        for j in range(7)
        for a, b in ((0, 1), (1, 0))
        if max(i + a, j + b) < 7
    ]
    assert [len(c.lines) for c in mc.conditions(mc.Network.levelling(lines))] == [4] * 36


def test_a_line_between_fixed_points_and_a_line_levelled_twice():
    lines = [("A", "B", 1.004), ("A", "P", 2.0), ("P", "A", -2.003)]
    found = mc.conditions(mc.Network.levelling(lines, {"A": 10, "B": 11}))
    assert [c.route for c in found] == ["A → B", "A → P → A"]
    assert found.w == pytest.approx([0.004, -0.003])


def test_vectors_close_axis_by_axis_and_correlation_counts():
    legs = {"AB": (5, 0, 1), "BC": (-5, 4, 1), "CA": (0.01, -4.02, -1.97)}
    parts = [
        mc.VectorComponent(*ends, value, axis)
        for ends, vector in legs.items()
        for value, axis in zip(vector, "xyz", strict=True)
    ]
    together = mc.Correlated([0, 3], [[1, 0.5], [0.5, 1]])
    found = mc.conditions(mc.Network(map(mc.Point, "ABC"), parts, correlated=[together]))
    assert [c.route for c in found] == [f"A → B → C → A ({axis})" for axis in "xyz"]
    assert found.w == pytest.approx([0.01, -0.02, 0.03])
    assert [c.sigma**2 for c in found] == pytest.approx([4, 3, 3])


def test_observed_heights_close_through_the_origin():
    observed = [mc.Coordinate("A", 10, "z"), mc.Coordinate("B", 11, "z")]
    network = mc.Network(map(mc.Point, "AB"), [*observed, mc.HeightDifference("A", "B", 1.02)])
    (condition,) = mc.conditions(network)
    assert condition.route == "origin → A → B → origin (z)"
    assert condition.w == pytest.approx(0.02)


def test_a_triangle_gives_the_sum_of_its_angles_from_rough_coordinates():
    points = [mc.Point("A", 0, 0, fixed="xy"), mc.Point("B", 100, 0, fixed="xy")]
    angles = zip(["ABC", "BCA", "CAB"], [50, 60, 70 + 10 / 3600], strict=True)
    measured = [mc.Angle(*names, math.radians(degrees)) for names, degrees in angles]
    (condition,) = mc.conditions(mc.Network([*points, mc.Point("C", 50, 80)], measured))
    assert condition.angular
    assert condition.signs == pytest.approx([1, 1, 1])
    assert math.degrees(condition.w) * 3600 == pytest.approx(10)


def test_rough_coordinates_cause_no_misclosure():
    network = random_networks.plane(1, noise=0)
    rough = network.with_point("P4", x=network.points["P4"].x + 20)
    assert max(abs(c.w) / c.sigma for c in mc.conditions(rough)) < 1e-3


def test_the_readers_own_loops():
    found = mc.conditions(levelling_network(), loops=[[2, -1], [-3, -4, 1]], exact=True)
    assert [c.route for c in found] == ["A → I → L", "I → II → C, L → I"]
    assert (1000 * found.w).tolist() == [-17, 0]


@pytest.mark.parametrize(
    ("loops", "message"),
    [
        ([[1, 2], [2, -3, -4]], "line 1 brings you to I, but line 2 sets out from A"),
        ([[1, -2], [2, -3]], "gap: line 3 brings you to II"),
        ([[1, -2]], "2 independent loops, and you gave 1.*II → I"),
        ([], "2 independent loops, and you gave 0"),
        ([[1, -2], [2, -1]], "Loop 2, A → I → L, is a combination"),
        ([[1, -2], [2, -3, -4], [1, -3, -4]], "Loop 3, L → I → II → C, is a combination"),
        ([[1, -1]], "uses a line twice"),
        ([[0, 1]], "line numbers from 1 to 4"),
        ([[1, 5]], "line numbers from 1 to 4"),
        ([1, -2], "line numbers from 1 to 4"),
        (["LIA"], "line numbers from 1 to 4"),
    ],
)
def test_bad_loops_are_explained(loops, message):
    with pytest.raises(mc.NetworkError, match=message):
        mc.conditions(levelling_network(), loops=loops)

"""Points without coordinates are found from error-free observations of known places."""

import cmath
import random

import numpy as np
import pytest
import random_networks

import misclosure as mc

# Fixed points are A to D. "PA" is a distance, "PAB" the angle at P, and "P>A" an azimuth.
FIGURES = {
    "polar point": "ABP AP",
    "forward intersection": "ABP BPA",
    "side intersection": "ABP PAB",
    "resection": "PAB PBC",
    "three distances": "PA PB PC",
    "free station": "PA PB PAB",
    "two azimuths": "A>P P>B",
    "traverse with no bearings": "AP PQ QR RB PAQ QPR RQB",
    "Hansen's problem": "PAQ PBQ QAP QBP",
    "doubt settled by a later point": "PA PB QP QC QD",
    "trilateration with one line to each fixed point pair": "PQ QR RP SP SQ SR AP AQ AR BP BQ BS "
    "CR CS CQ",
    "traverse oriented at its far end": "AP PQ PAQ P>Q",
}


def figure(description, seed):
    rng = random.Random(seed)
    corners = [complex(400 * (k % 3), 400 * (k // 3)) for k in range(8)]
    rng.shuffle(corners)
    true = {
        name: corner + complex(rng.uniform(-130, 130), rng.uniform(-130, 130))
        for name, corner in zip("ABCDPQRS", corners, strict=True)
        if name in description
    }

    def observe(word):
        a, *others = word.replace(">", "")
        lines = [true[other] - true[a] for other in others]
        if ">" in word:
            return mc.Azimuth(a, *others, cmath.phase(lines[0]), sigma=1e-5)
        if len(others) == 2:
            return mc.Angle(a, *others, cmath.phase(lines[1] / lines[0]), sigma=1e-5)
        return mc.Distance(a, *others, abs(lines[0]), sigma=0.003)

    points = [
        mc.Point(name, z.real, z.imag, fixed="xy") if name < "P" else mc.Point(name)
        for name, z in true.items()
    ]
    return mc.Network(points, map(observe, description.split())), true


@pytest.mark.parametrize("name", FIGURES)
def test_classical_figures_are_solved(name):
    for seed in range(8):
        network, true = figure(FIGURES[name], seed)
        expected = [true[p].real if axis == "x" else true[p].imag for p, axis in network.unknowns]
        np.testing.assert_allclose(mc.linearise(network).x0, expected, atol=0.01)


@pytest.mark.parametrize(
    ("description", "message"),
    [("PA PB", "fit point P in two places"), ("ABP AP QP", "for point Q: too few")],
)
def test_a_point_that_cannot_be_placed_is_named(description, message):
    with pytest.raises(mc.NetworkError, match=message):
        mc.parametric(figure(description, 1)[0])


@pytest.mark.parametrize(("seed", "size"), [*((seed, 9) for seed in range(10)), (0, 400)])
def test_the_result_does_not_depend_on_having_coordinates(seed, size):
    network = random_networks.plane(seed, points=size)
    bare = [point if point.fixed else mc.Point(name) for name, point in network.points.items()]
    found = mc.parametric(mc.Network(bare, network.observations, sigma0=network.sigma0))
    np.testing.assert_allclose(found.v, mc.parametric(network).v, atol=1e-7)


def test_a_free_network_needs_no_coordinates_at_all():
    network = random_networks.plane(4).free()
    bare = [mc.Point(name, datum="xy") for name in network.points]
    found = mc.parametric(mc.Network(bare, network.observations, sigma0=network.sigma0))
    np.testing.assert_allclose(found.v, mc.parametric(network).v, atol=1e-7)

"""--centring, --scale and --reduce-to, on simulated surveys whose truth is known."""

import math

import numpy as np
import pytest

import misclosure as mc

R = 6_371_000
PLACES = {
    "A": (0, 0, 100),
    "B": (2000, 100, 420),
    "C": (1900, 2100, 150),
    "D": (-100, 1800, 380),
    "N": (800, 900, 260),
}


def file(name, *rows):
    return {"name": name, "content": "\n".join(rows).encode()}


CONTROL = file(
    "points.csv", "point,north,east,height", *("{},{},{},{}".format(n, *PLACES[n]) for n in "ABCD")
)


def ground(start, end, scale=1, height=None):
    (x1, y1, z1), (x2, y2, z2) = PLACES[start], PLACES[end]
    stretch = 1 if height is None else 1 + ((z1 + z2) / 2 - height) / R
    return math.hypot(x2 - x1, y2 - y1) * stretch / scale, z2 - z1


def distances(scale, blunder=0):
    rows = [f"{n},N,{ground(n, 'N', scale)[0] + blunder * (n == 'A'):.5f}" for n in "ABCD"]
    return file("sights.csv", "from,to,distance", *rows)


def sights(scale, height):
    rows = ["from,to,slope_distance,zenith_deg,direction_deg"]
    for start, end in ("AN", "BN", "AB", "BD", "AC", "CN", "CD"):
        d, rise = ground(start, end, scale, height)
        zenith = math.degrees(math.atan2(d, rise) + 0.87 * d / (2 * R))
        north, east, _ = np.subtract(PLACES[end], PLACES[start])
        bearing = math.degrees(math.atan2(east, north)) % 360
        rows.append(f"{start},{end},{math.hypot(d, rise):.5f},{zenith:.9f},{bearing:.9f}")
    return file("sights.csv", rows[0], *sorted(rows[1:]))


def adjusted(observations, **options):
    return mc.adjust_file(observations, points=CONTROL, sigma_distance=2, **options)


@pytest.mark.parametrize("scale", [0.9996, 1.00015])
def test_ground_distances_on_a_grid_are_named_with_their_factor_and_then_fit(scale):
    [warning] = adjusted(distances(scale)).warnings
    assert "--scale" in warning
    assert f"suggest {scale:.6f}" in warning
    report = adjusted(distances(scale), scale=scale)
    point = report.as_dict()["points"]["N"]
    assert (point["x"], point["y"]) == pytest.approx(PLACES["N"][:2], abs=2e-5)
    assert not report.warnings
    assert f"multiplied by {scale}" in " ".join(str(report).split())


def test_one_blunder_is_not_called_a_scale():
    assert not adjusted(distances(1, blunder=0.1)).warnings


@pytest.mark.parametrize(("scale", "height"), [(None, 250), (0.9996, 0)])
def test_sights_in_hills_fit_once_they_are_reduced(scale, height):
    survey, options = sights(scale or 1, height), {"sigma_angle": 2, "refraction": 0.13}
    assert any("--reduce-to" in each for each in adjusted(survey, scale=scale, **options).warnings)
    result = adjusted(survey, scale=scale, reduce_to=height, **options).as_dict()
    assert result["sigma0_ratio"] < 0.02
    assert [result["points"]["N"][axis] for axis in "xyz"] == pytest.approx(PLACES["N"], abs=1e-4)


def test_reducing_needs_heights():
    with pytest.raises(mc.MisclosureError, match="height for point N"):
        adjusted(distances(1), reduce_to=0)


def test_centring_adds_the_variances_of_chapter_18():
    a, b, n = (complex(*PLACES[name][:2]) for name in "ABN")
    angle = np.angle((b - n) / (a - n), deg=True) % 360
    angles = file("angles.csv", "at,back,to,angle_deg", f"N,A,B,{angle:.9f}")
    options = {"points": CONTROL, "sigma_distance": 2, "sigma_angle": 1}
    plain = mc.read_network([distances(1), angles], **options)
    centred = mc.read_network([distances(1), angles], centring=3, **options)
    pairs = zip(plain.observations, centred.observations, strict=True)
    added = {new.kind: (new.sigma**2 - old.sigma**2) / 0.003**2 for old, new in pairs}
    d1, d2, d3 = abs(a - n), abs(b - n), abs(a - b)
    assert added == pytest.approx(
        {"distance": 2, "angle": (d1**2 + d2**2 + d3**2) / (d1 * d2) ** 2}
    )


@pytest.mark.parametrize("option", [{"centring": -1}, {"scale": 400}, {"reduce_to": math.nan}])
def test_an_impossible_value_is_refused(option):
    with pytest.raises(mc.MisclosureError, match=next(iter(option))):
        adjusted(distances(1), **option)

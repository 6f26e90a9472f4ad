"""Sheet 17 worked on paper, and its models against the helper's adjustment."""

import math
from itertools import permutations

import numpy as np
import pytest
from practice.sheet_kit import checked, every_answer, new_kernel, variant_of

import misclosure as mc

NAME = "17_networks_in_space"


def given(exercise, number):
    return checked(NAME)[exercise].numbers(variant_of(NAME, number))


def model(name):
    return next(answer for key, answer, _ in every_answer(NAME, 1) if key == name)


def sin_cos(degrees, places):
    angle = np.radians(np.round(degrees, 5))
    return np.sin(angle).round(places), np.cos(angle).round(places)


def heights_on_paper(number):
    book, pair = given("two_faces", number), given("valley", number)
    seconds = (book.left + 1296000 - book.right) // 2
    sin, cos = sin_cos(seconds / 3600, 6)
    there, back = (pair.s * sin_cos(pair.zeniths / 3600, 7)[1]).round(3)
    drop = round(pair.s**2 / 12742000, 3)
    return {
        "index_error": book.left - seconds,
        "zenith": f"{seconds // 3600} {seconds // 60 % 60:02} {seconds % 60:02}",
        "d_AP": round(book.s * sin, 3),
        "H_P": book.H + book.i + round(book.s * cos, 3) - book.t,
        "h_flat": [there, back],
        "dz_one_way": there + round(0.87 * drop, 3),
        "dz_both_ways": round((there - back) / 2, 3),
        "k_found": round(1 + round((there + back) / 2, 3) / drop, 2),
    }


def loop_on_paper(number):
    data = given("loop", number)
    w = (1000 * data.signs @ data.vectors).round()
    km = sum(round(math.hypot(*vector) / 1000, 2) for vector in data.vectors)
    limits = (2.5 * np.linalg.norm(data.sigmas, axis=0).round(1)).round()
    (sp, sl), (cp, cl) = sin_cos(data.place, 3)
    rotation = np.round([[-sp * cl, -sp * sl, cp], [-sl, cl, 0], [cp * cl, cp * sl, sp]], 3)
    w_neu = (rotation * w).round(1).sum(axis=1).round()
    north, east, up = abs(w_neu) > data.limits
    return {
        "w_XYZ": w,
        "ppm": round(round(math.hypot(*w)) / km, 1),
        "w_permissible": limits,
        "loop_passes": "no" if any(abs(w) > limits) else "yes",
        "rotation": rotation,
        "w_neu": w_neu,
        "cause": "b" if up else "c" if north or east else "a",
    }


def components_on_paper(number):
    data = given("components", number)
    r = np.append(data.r, data.n.sum() - data.u - data.r.sum()).round(1)
    factors = ((data.vv / data.assumed**2).round(2) / r).round(2)
    return {
        "r_zenith": r[2],
        "f_squared": factors,
        "new_sigmas": (data.assumed * np.sqrt(factors).round(2)).round(1),
        "uncertainty": (100 / np.sqrt(2 * r).round(2)).round(),
        "too_uncertain": [letter for letter, share in zip("abc", r, strict=True) if share < 8],
    }


def test_rounding_on_paper_earns_full_marks_on_both_sides_of_each_limit():
    verdicts = set()
    for number in range(1, 24):
        typed = heights_on_paper(number) | loop_on_paper(number) | components_on_paper(number)
        sheet = new_kernel(NAME, number)["sheet"]
        for exercise in ("two_faces", "valley", "loop", "local", "components"):
            result = sheet.judge(exercise, typed)
            assert result.flawless, (number, result.markdown())
        verdicts.add((typed["loop_passes"], typed["cause"]))
    assert verdicts == {("yes", "a"), ("no", "b"), ("no", "c")}


def test_the_free_station_is_near_the_helpers():
    check = model("free_station")
    for case in check.cases:
        control, directions, zeniths, slopes, i, t = case
        _, mark = check.value(*case)
        points, observations = [mc.Point("S", *(mark + 0.5))], []
        for j, name in enumerate("AB"):
            heights = {"instrument_height": i, "target_height": t[j]}
            points.append(mc.Point(name, *control[j], fixed="xyz"))
            observations += [
                mc.Direction("S", name, math.radians(directions[j]), sigma=1e-5),
                mc.ZenithAngle("S", name, math.radians(zeniths[j]), sigma=1e-5, **heights),
                mc.SlopeDistance("S", name, slopes[j], sigma=0.002, **heights),
            ]
        result = mc.parametric(mc.Network(points, observations))
        assert [result.value("S", axis) for axis in "xyz"] == pytest.approx(mark, abs=0.02)


def test_the_defects_are_those_that_the_helper_finds():
    places = dict(zip("ABCDE", np.random.default_rng(17).uniform(0, 200, (5, 3)), strict=True))
    points = [mc.Point(name, *place, datum="xyz") for name, place in places.items()]
    directions, slopes, zeniths, vectors = [], [], [], []
    for start, end in permutations(places, 2):
        x, y, z = step = places[end] - places[start]
        directions.append(mc.Direction(start, end, math.atan2(y, x) % math.tau))
        slopes.append(mc.SlopeDistance(start, end, math.hypot(x, y, z)))
        zeniths.append(mc.ZenithAngle(start, end, math.atan2(math.hypot(x, y), z)))
        vectors += [
            mc.VectorComponent(start, end, part, axis=axis)
            for axis, part in zip("xyz", step, strict=True)
        ]
    networks = [directions + slopes + zeniths, slopes, directions + zeniths, vectors]
    found = [mc.parametric(mc.Network(points, each)).defect for each in networks]
    assert found == list(model("defects").value)


def test_a_closure_that_stops_at_three_vectors_is_refused():
    right = model("loop_closure").value

    def short(vectors, covariances, signs, *place):
        return right(vectors[:3], covariances[:3], signs[:3], *place)

    for number in range(1, 21):
        sheet = new_kernel(NAME, number)["sheet"]
        assert sheet.judge("program", {"loop_closure": right}).flawless
        assert sheet.judge("program", {"loop_closure": short}).marks == 0


def test_a_radius_in_kilometres_is_named_and_costs_one_answer():
    for number in range(1, 21):
        typed = heights_on_paper(number)
        (there, back), drop = typed["h_flat"], given("valley", number).s ** 2 / (2 * 6371)
        typed["dz_one_way"] = round(there + 0.87 * drop, 3)
        typed["k_found"] = round(1 + (there + back) / (2 * drop), 2)
        result = new_kernel(NAME, number)["sheet"].judge("valley", typed)
        assert "$R$ is in kilometres" in result.markdown(), number
        assert result.marks == 3, (number, result.markdown())

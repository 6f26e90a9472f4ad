"""The traverse of sheet 15, worked on paper, and its function on a case with known results."""

import math

import nbformat
import numpy as np
import pytest
from practice.sheet_kit import ROOT, checked, every_answer, new_kernel, variant_of

from misclosure.practice import Working

NAME = "15_traverses"


def in_whole_units(total, sizes):
    """Share a whole number by size, and give what rounding leaves over to the largest."""
    shares = np.round(total * np.asarray(sizes) / np.sum(sizes))
    shares[np.argmax(sizes)] += total - shares.sum()
    return shares.astype(int)


def on_paper(number, *, leg_slip=0, argument=math.radians, by_length=True):
    """Work 15.1 and 15.2 in whole seconds and millimetres, and return the verdicts."""
    data = checked(NAME)["angular"].numbers(variant_of(NAME, number))
    w_beta = (data.alpha_start + data.angles.sum() - 5 * 648000) % 1296000 - data.alpha_end
    turns = data.angles + in_whole_units(-w_beta, [1] * 5) - 648000
    seconds = (data.alpha_start + turns.cumsum()[:-1]) % 1296000
    alphas = [argument(each / 3600) for each in seconds]
    steps = np.round(1000 * data.lengths * [np.cos(alphas), np.sin(alphas)]).T
    steps[2, 0] += leg_slip
    w = steps.sum(axis=0) - np.round(1000 * (data.end - data.start))
    w_s = round(math.hypot(*w))
    v = np.transpose([in_whole_units(-each, data.lengths if by_length else [1] * 4) for each in w])
    typed = {
        "w_beta": w_beta,
        "w_permissible": round(data.t * data.sigma * 2.236),
        "v_beta": -w_beta / 5,
        "bearings": [f"{s // 3600} {s // 60 % 60:02} {s % 60:02}" for s in seconds],
        "differences": steps / 1000,
        "w_xy": w,
        "w_s": w_s,
        "N": 1000 * data.lengths.sum() / w_s // 100 * 100,
        "new_points": data.start + (steps + v).cumsum(axis=0)[:-1] / 1000,
    }
    sheet = new_kernel(NAME, number)["sheet"]
    return sheet.judge("angular", typed).verdicts | sheet.judge("linear", typed).verdicts


def lost(verdicts):
    return {name: each.mistake for name, each in verdicts.items() if each.state != "right"}


def test_rounding_to_seconds_and_millimetres_earns_full_marks():
    for number in range(1, 24):
        verdicts = on_paper(number)
        assert lost(verdicts) == {}, number
        assert not any(each.follows for each in verdicts.values()), number


@pytest.mark.parametrize("number", [1, 2, 3])
def test_one_slip_on_paper_costs_one_answer(number):
    assert list(lost(on_paper(number, leg_slip=90))) == ["differences"]
    assert lost(on_paper(number, argument=float)) == {"differences": Working.RADIAN_MODE}
    [(name, message)] = lost(on_paper(number, by_length=False)).items()
    assert name == "new_points"
    assert "shares by length" in message


def test_the_model_function_gives_the_points_of_the_chapters_traverse():
    [model] = [answer.value for name, answer, _ in every_answer(NAME, 1) if name == "compass_rule"]
    oak, elm = np.array([[2410.500, 1180.250], [2250.120, 1302.770]])
    ash, fir = np.array([[2105.930, 1868.410], [2231.660, 2040.180]])
    first, last = (np.degrees(np.arctan2(east, north)) for north, east in (elm - oak, fir - ash))
    booked = [(113, 50, 54), (237, 26, 24), (120, 14, 59), (236, 41, 6), (102, 56, 25)]
    lengths = np.array([163.651, 168.401, 163.818, 168.729])
    w_beta, points = model(first, last, np.dot(booked, [1, 1 / 60, 1 / 3600]), lengths, elm, ash)
    assert w_beta == pytest.approx(-40.5, abs=0.05)
    known = [[2288.4013, 1461.8797], [2171.6023, 1583.1882], [2216.2995, 1740.7897]]
    assert points == pytest.approx(np.array(known), abs=5e-5)


twenty_variants = pytest.mark.parametrize("number", range(1, 21))


def numbers_and_sheet(exercise, number):
    data = checked(NAME)[exercise].numbers(variant_of(NAME, number))
    return data, new_kernel(NAME, number)["sheet"]


@pytest.mark.parametrize("whole_turns", [False, True])
def test_a_function_with_the_sheets_own_rho_earns_full_marks(whole_turns):
    def compass_rule(alpha_start, alpha_end, angles, lengths, start, end):
        w = 3600 * ((alpha_start + np.sum(angles - 180) - alpha_end + 180) % 360 - 180)
        seconds = 3600 * alpha_start + np.cumsum(3600 * (angles - 180) - w / len(angles))[:-1]
        alpha = (seconds if whole_turns else seconds % 1296000) / 206265
        steps = (lengths * [np.cos(alpha), np.sin(alpha)]).T
        steps -= np.outer(lengths / lengths.sum(), steps.sum(axis=0) - (end - start))
        return w, start + steps.cumsum(axis=0)[:-1]

    for number in range(1, 21):
        result = new_kernel(NAME, number)["sheet"].judge("program", {"compass_rule": compass_rule})
        assert result.flawless, result.markdown()


@twenty_variants
def test_the_relative_misclosure_upside_down_is_named(number):
    _, sheet = numbers_and_sheet("linear", number)
    [N] = [answer.value for name, answer, _ in every_answer(NAME, number) if name == "N"]
    assert "That is $1/N$" in sheet.judge("linear", {"N": 1 / N}).verdicts["N"].message


@twenty_variants
def test_the_junction_refuses_the_weights_of_its_other_mean(number):
    data, sheet = numbers_and_sheet("junction", number)

    def verdicts(for_bearing, for_point):
        typed = {
            "alpha_junction": np.average(data.bearings, weights=for_bearing).round(1) / 3600,
            "xy_junction": np.average(data.points, axis=0, weights=for_point).round(3),
        }
        return [sheet.judge("junction", typed).verdicts[name] for name in typed]

    by_angles, by_length = (1 / data.counts).round(3), (1 / data.km).round(2)
    assert [each.state for each in verdicts(by_angles, by_length)] == ["right", "right"]
    bearing, point = verdicts(1 / data.km, 1 / data.counts)
    assert "weight by $1/[S]$" in bearing.message
    assert "weights $1/n$" in point.message


@twenty_variants
def test_any_fair_estimate_of_the_radius_passes_but_no_other_stations_distance(number):
    data, sheet = numbers_and_sheet("bad_angle", number)
    miss, turn = math.hypot(*data.w), abs(data.w_beta)
    radius = miss * 206265 / turn
    distances = np.hypot(*(data.points[-1] - data.points[1:-1]).T)
    own, *others = sorted(distances, key=lambda distance: abs(distance - radius))
    rough = [round(radius, -1), round(miss, 2) * 3438 / round(turn / 60), own]

    def state(value):
        return sheet.judge("bad_angle", {"radius": value}).verdicts["radius"].state

    assert {state(value) for value in rough} == {"right"}
    assert {state(value) for value in others} == {"wrong"}


@twenty_variants
def test_an_arctangent_in_the_wrong_quadrant_is_named(number):
    data, sheet = numbers_and_sheet("bad_distance", number)
    w_x, w_y = data.w
    typed = {"w_bearing": round(math.degrees(math.atan(w_y / w_x)))}
    verdict = sheet.judge("bad_distance", typed).verdicts["w_bearing"]
    assert verdict.state == "right" if w_x > 0 and w_y >= 0 else "quadrant" in verdict.message


def test_the_chapter_teaches_the_radius_where_the_sheet_points():
    heading = f"### {checked(NAME)['bad_angle'].reread}"
    cells = nbformat.read(ROOT / "chapters" / f"{NAME}.ipynb", as_version=4).cells
    [section] = [cell.source for cell in cells if cell.source.startswith(heading)]
    assert "The radius is" in section
    assert checked(NAME)["program"].reread == checked(NAME)["linear"].reread

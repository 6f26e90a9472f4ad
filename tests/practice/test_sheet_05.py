"""Slips that students make on the sheet about plane networks."""

import numpy as np
import pytest
from practice.sheet_kit import checked, master_of, new_kernel, variant_of

from misclosure.practice import Working

NAME = "05_plane_networks"


def in_decimals(seconds):
    return seconds / 3600


def after_the_point(seconds):
    return float(f"{seconds // 3600}.{seconds // 60 % 60:02}{seconds % 60:02}")


def slips_in_sight(number, read=in_decimals, arctangent=np.degrees, argument=np.radians):
    """Work 5.1 on a calculator, and return what is said of each wrong answer."""
    data = checked(NAME)["sight"].numbers(variant_of(NAME, number))
    north, east = data.rough - data.station
    length, alpha = np.hypot(north, east), round(180 + arctangent(np.arctan(east / north)), 4)
    cos, sin = np.cos(argument(alpha)), np.sin(argument(alpha))
    typed = {
        "alpha_0": alpha,
        "angle_row": np.round(206.265 / length * np.array([-sin, cos]), 3),
        "distance_row": np.round([cos, sin], 3),
        "l_angle": round(3600 * (alpha - read(data.backsight) - read(data.angle))),
        "l_distance": round(1000 * (length - data.distance)),
    }
    verdicts = new_kernel(NAME, number)["sheet"].judge("sight", typed).verdicts
    return {name: each.mistake for name, each in verdicts.items() if each.state != "right"}


@pytest.mark.parametrize("number", [1, 2, 3])
def test_a_slip_of_the_calculator_is_named_and_costs_one_answer(number):
    assert slips_in_sight(number) == {}
    [(key, message)] = slips_in_sight(number, read=after_the_point).items()
    assert key == "l_angle"
    assert "as decimals" in message
    assert slips_in_sight(number, argument=float) == {"angle_row": Working.RADIAN_MODE}
    throughout = slips_in_sight(number, arctangent=float, argument=float)
    assert list(throughout) == ["alpha_0"]
    assert "in radians" in throughout["alpha_0"]


def judge_locate(old, new):
    source = next(p.cell.source for p in master_of(NAME).parts if "def locate" in p.cell.source)
    assert old in source
    variables = new_kernel(NAME, 1) | {"np": np}
    exec(source.replace(old, new), variables)
    return variables["sheet"].judge("trilateration", variables).verdicts["locate"]


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("abs(dx)", "dx", "no `abs`"),
        ("1e-6", "1.01e-6", "too early"),
        ("1e-6", "0.99e-6", "one round late"),
        ("1e-6", "1e-10", "if you go on"),
        ("return position", "return position - dx", "last correction"),
    ],
)
def test_a_wrong_stop_test_is_named(old, new, said):
    verdict = judge_locate(old, new)
    assert verdict.state == "wrong"
    assert said in verdict.mistake


@pytest.mark.parametrize("size", ["np.linalg.norm(dx)", "max(abs(dx[0]), abs(dx[1]))"])
def test_another_measure_of_the_correction_passes(size):
    assert judge_locate("abs(dx).max()", size).state == "right"


def model_answers(exercise, number):
    answers = checked(NAME)[exercise].answers(variant_of(NAME, number))
    return {key: answer.value for key, answer in answers.items()}


def said_of(exercise, number, key, value):
    typed = model_answers(exercise, number) | {key: value}
    return new_kernel(NAME, number)["sheet"].judge(exercise, typed).verdicts[key].message


@pytest.mark.parametrize("number", range(1, 21))
def test_a_wrong_quadrant_is_named(number):
    opposite = round((model_answers("sight", number)["alpha_0"] + 180) % 360, 4)
    words = "opposite bearing" if opposite > 270 else "check the quadrant"
    assert words in said_of("sight", number, "alpha_0", opposite)
    short = round((model_answers("ellipse", number)["theta"] + 90) % 180)
    assert "short axis" in said_of("ellipse", number, "theta", short)


@pytest.mark.parametrize("number", range(1, 21))
def test_a_reversed_backsight_is_named(number):
    data = checked(NAME)["sight"].numbers(variant_of(NAME, number))
    computed = 3600 * model_answers("sight", number)["alpha_0"] - data.backsight - 180 * 3600
    for angle in (computed, computed % (360 * 3600)):
        said = said_of("sight", number, "l_angle", round(angle - data.angle))
        assert "backsight by 180°" in said

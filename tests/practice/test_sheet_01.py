"""Sheet 1 accepts every route of its chapter, and charges once for a habit."""

from itertools import product

import numpy as np
import sympy as sp
from practice.sheet_kit import checked, new_kernel, variant_of

NAME = "01_error_theory"


def test_every_route_to_the_intervals_is_right():
    for number in range(1, 41):
        sheet = new_kernel(NAME, number)["sheet"]
        x = checked(NAME)["series"].numbers(variant_of(NAME, number)).readings
        mean = x.mean().round(4)
        v = (1000 * (mean - x)).round(1)
        s = np.sqrt(v @ v / 5).round(1)
        typed = {"mean": mean, "v": v, "s": s, "s_mean": (s / np.sqrt(6)).round(1)}
        routes = product([typed["s_mean"], s / np.sqrt(6)], [v @ v, 5 * s**2], [0.83, 0.831])
        for s_mean, vv, lower in routes:
            typed["half_width"] = (2.571 * s_mean).round(1)
            typed["sigma_limits"] = np.sqrt(vv / np.array([12.83, lower])).round(1)
            result = sheet.judge("intervals", typed)
            assert result.flawless, (number, result.markdown())


def test_every_value_of_the_probability_integral_is_right():
    balandin = 1 - np.exp(-0.794 * 2.5 * (1 + 0.418 * 2.5 + 0.028 * 2.5**2))
    for count, Phi in product(range(400, 1300, 100), [0.988, 0.9876, balandin]):
        numbers = variant_of(NAME, 1)["draw_triangles"] | {"count": count}
        answer = checked(NAME)["triangles"].answers({"draw_triangles": numbers})["false_alarms"]
        assert answer.judge(round((1 - Phi) * count), {}).state == "right", (count, Phi)


def test_a_range_twice_too_wide_costs_only_the_density():
    a = sp.Symbol("a")
    typed = {
        "density": 1 / (2 * a),
        "variance": a**2 / 3,
        "within_sigma": 1 / sp.sqrt(3),
        "variance_h": 2 * a**2 / 3,
    }
    assert new_kernel(NAME, 1)["sheet"].judge("rounding", typed).marks == 3


def test_misclosures_treated_as_readings_never_pass():
    for number in range(1, 21):
        w = checked(NAME)["triangles"].numbers(variant_of(NAME, number)).w
        result = new_kernel(NAME, number)["sheet"].judge(
            "triangles", {"s_w": w.std(ddof=1).round(1)}
        )
        assert result.verdicts["s_w"].state == "wrong", number
        assert "true errors" in result.verdicts["s_w"].message, number


def test_a_negative_standard_deviation_is_impossible():
    for number in range(1, 21):
        result = new_kernel(NAME, number)["sheet"].judge("series", {"s": -77.7})
        assert "impossible" in result.verdicts["s"].message, number

"""Sheet 2 accepts every route of its chapter, and follows a slip from 2.2 into 2.3."""

import numpy as np
import pytest
from practice.sheet_kit import checked, new_kernel, variant_of

NAME = "02_weights"


def junction(number, signs=(1, 1, -1, 1)):
    data = checked(NAME)["junction"].numbers(variant_of(NAME, number))
    return (data.known + np.array(signs) * data.dh).round(3), 60 / data.stations


def by_second_formula(heights, p, share_decimals=15, mean_decimals=1):
    """Exercises 2.2 and 2.3 without residuals. Each answer is rounded as asked, and carried on."""
    eps, shares = 1000 * (heights - heights.min()), (p / p.sum()).round(share_decimals)
    mean_eps = (shares @ eps).round(mean_decimals)
    pvv = (p.sum() * (shares @ eps**2 - mean_eps**2)).round()
    s0 = np.sqrt(pvv / 3).round(1)
    return {
        "heights": heights,
        "p": p,
        "H_J": (heights.min() + mean_eps / 1000).round(4),
        "pvv": pvv,
        "s0": s0,
        "s_J": (s0 / np.sqrt(p.sum())).round(1),
        "s_station": (s0 / np.sqrt(60)).round(2),
    }


@pytest.mark.parametrize(("share_decimals", "mean_decimals"), [(15, 1), (15, 2), (3, 1), (3, 15)])
def test_the_second_formula_for_pvv_is_plainly_right(share_decimals, mean_decimals):
    for number in range(1, 101):
        sheet = new_kernel(NAME, number)["sheet"]
        typed = by_second_formula(*junction(number), share_decimals, mean_decimals)
        for exercise in ("junction", "accuracy"):
            for key, verdict in sheet.judge(exercise, typed).verdicts.items():
                assert (verdict.state, verdict.follows) == ("right", ()), (number, key)


def test_a_line_taken_the_wrong_way_costs_only_the_heights():
    sheet, typed = new_kernel(NAME, 1)["sheet"], by_second_formula(*junction(1, signs=1))
    assert sheet.judge("junction", typed).marks == 2
    for verdict in sheet.judge("accuracy", typed).verdicts.values():
        assert (verdict.state, verdict.follows) == ("right", ("heights",))


def test_a_variance_without_a_minimum_does_not_break_the_check():
    typed = {"variance": "a*sigma1**2 + (1 - a)*sigma2**2", "a_best": 1, "least": "sigma1"}
    assert new_kernel(NAME, 1)["sheet"].judge("blend", typed).marks == 0


def test_going_on_from_the_rounded_systematic_part_is_right():
    for number in range(1, 21):
        short, long = checked(NAME)["growth"].numbers(variant_of(NAME, number)).rms ** 2 / [4, 100]
        lam = np.sqrt((long - short) / 96).round(2)
        for mu in np.sqrt([short - 4 * lam**2, long - 100 * lam**2]).round(2):
            typed = {"lam": lam, "mu": mu, "D_limit": round((25 - mu**2) / lam**2)}
            result = new_kernel(NAME, number)["sheet"].judge("growth", typed)
            assert result.flawless, (number, result.markdown())


def test_weights_upside_down_are_named_and_cost_one_answer():
    for number in range(1, 21):
        data = checked(NAME)["instruments"].numbers(variant_of(NAME, number))
        typed = {
            "p_distance": round((data.distance / data.angle) ** 2, 2),
            "p_repeated": round(1 / data.repeats, 2),
            "p_sum": 3,
        }
        result = new_kernel(NAME, number)["sheet"].judge("instruments", typed)
        assert "upside down" in result.verdicts["p_distance"].message, number
        assert result.marks == 2, number

"""Slips that students make on the sheet about the propagation of errors."""

from itertools import product

import numpy as np
import pytest
from practice.sheet_kit import checked, new_kernel, variant_of

from misclosure.practice import Working

NAME = "03_propagation"


@pytest.mark.parametrize("sign", [np.positive, np.abs])
@pytest.mark.parametrize("number", [1, 2, 3])
def test_radian_mode_is_named_and_costs_one_answer(number, sign):
    data = checked(NAME)["sight"].numbers(variant_of(NAME, number))
    along = np.sin(data.elevation) * data.sigma_distance
    across = np.cos(data.elevation) * data.distance * data.sigma_angle / 206.265
    typed = {"from_distance": along, "from_angle": across, "sigma_h": np.hypot(along, across)}
    typed = {name: round(sign(value), 1) for name, value in typed.items()}
    result = new_kernel(NAME, number)["sheet"].judge("sight", typed)
    assert result.verdicts["from_distance"].mistake == Working.RADIAN_MODE
    assert result.marks == 2


def test_every_route_from_the_rounded_answers_is_right():
    for number in range(1, 41):
        sheet = new_kernel(NAME, number)["sheet"]
        data = checked(NAME)["heights"].numbers(variant_of(NAME, number))
        sigmas = np.sqrt(np.diag(data.K)).round(1)
        r = (data.K[0, 1] / sigmas.prod()).round(2)
        for variances, covariance in product(
            [np.diag(data.K), sigmas**2], [data.K[0, 1], r * sigmas.prod()]
        ):
            typed = {
                "sigmas": sigmas,
                "r_heights": r,
                "weights": (data.sigma0**2 / variances).round(2),
                "sigma_difference": np.sqrt(variances.sum() - 2 * covariance).round(1),
            }
            result = sheet.judge("heights", typed)
            assert result.flawless, (number, result.markdown())


def test_the_quoted_seconds_in_a_radian_are_right():
    for number in range(1, 21):
        data = checked(NAME)["sight"].numbers(variant_of(NAME, number))
        beta = np.radians(data.elevation)
        along = round(np.sin(beta) * data.sigma_distance, 1)
        across = round(np.cos(beta) * 1000 * data.distance * data.sigma_angle / 206265, 1)
        typed = {
            "from_distance": along,
            "from_angle": across,
            "sigma_h": np.hypot(along, across).round(1),
        }
        assert new_kernel(NAME, number)["sheet"].judge("sight", typed).flawless, number


def test_a_correlation_above_one_is_impossible():
    for number in range(1, 21):
        result = new_kernel(NAME, number)["sheet"].judge("pairs", {"r": 3.456})
        assert "impossible" in result.verdicts["r"].message, number

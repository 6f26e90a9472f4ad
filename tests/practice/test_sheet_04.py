"""Slips and right routes in exercise 4.3, on the precision of a levelling network."""

import numpy as np
import pytest
from practice.sheet_kit import checked, new_kernel, variant_of

NAME = "04_parametric_method"
A = np.array([[1, 0], [-1, 0], [-1, 1], [0, -1], [0, 1]])

pytestmark = pytest.mark.parametrize("number", range(1, 21))


def by_hand(number, route="squares"):
    """The answers to 4.2 and 4.3, each rounded as asked before the next is computed."""
    data = checked(NAME)["network"].numbers(variant_of(NAME, number))
    (H_A, H_B, H_C), p = data.known, 12 / data.lengths
    l = (1000 * (A @ data.start + [-H_A, H_B, 0, H_B, -H_C] - data.dh)).round()
    N, b = A.T * p @ A, A.T * p @ l
    dx = np.linalg.solve(N, -b).round(1)
    v = (A @ dx + l).round(1)
    sums = {"squares": p @ v**2, "free terms": p @ (v * l), "normal": p @ l**2 + b @ dx}
    pvv = round(sums[route])
    sigma0, Q = round(np.sqrt(pvv / 3), 1), np.linalg.inv(N).round(3)
    typed = {"A": A, "l": l, "N": N, "b": b, "dx": dx, "v": v, "pvv": pvv, "sigma0": sigma0, "Q": Q}
    return typed | {"sigma_H": (sigma0 * np.sqrt(np.diag(Q))).round(1)}


@pytest.mark.parametrize("route", ["squares", "free terms", "normal"])
def test_each_route_to_pvv_passes_with_rounded_answers(number, route):
    result = new_kernel(NAME, number)["sheet"].judge("accuracy", by_hand(number, route))
    assert result.flawless, result.markdown()


def test_sigma_from_the_diagonal_of_N_is_not_blamed_on_the_weights(number):
    typed = by_hand(number)
    typed["sigma_H"] = (typed["sigma0"] / np.sqrt(np.diag(typed["N"]))).round(1)
    verdicts = new_kernel(NAME, number)["sheet"].judge("accuracy", typed).verdicts
    assert [key for key, each in verdicts.items() if each.state != "right"] == ["sigma_H"]
    assert "$1/N_{jj}$ in place of $Q_{jj}$" in verdicts["sigma_H"].message
    assert "1/D" not in verdicts["sigma_H"].message

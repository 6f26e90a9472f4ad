"""Slips that students make in exercises 7.2 and 7.3, on a network of two routes."""

import numpy as np
import pytest
from practice.sheet_kit import checked, new_kernel, variant_of

NAME = "07_correlate_method"


@pytest.mark.parametrize("number", [1, 2, 3])
@pytest.mark.parametrize(
    ("signs", "words"),
    [([1, -1], "the whole loop"), ([-1, 1], "the whole open line"), ([-1, -1], "both routes")],
)
def test_a_route_walked_the_other_way_is_named_once(number, signs, words):
    data = checked(NAME)["network"].numbers(variant_of(NAME, number))
    D, (H_A, H_B) = data.lengths, data.known
    B = np.diag(signs) @ [[1, 1, -1, 0, 0], [0, -1, 0, 1, 1]]
    w = (1000 * (B @ data.dh - [signs[0] * (H_B - H_A), 0])).round()
    N = B * D @ B.T
    k = np.linalg.solve(N, -w).round(3)
    v = (D * (B.T @ k)).round(1)
    typed = {"B": B, "w": w, "N": N, "limits": (10 * np.sqrt(np.diag(N))).round(1), "k": k, "v": v}
    typed["H_P"] = round(H_A + data.dh[0] + v[0] / 1000, 4)
    typed["sigma0"] = round(np.sqrt(v**2 @ (1 / D) / 2), 1)
    typed["q_P"] = round(D[0] - D[0] ** 2 * np.linalg.inv(N)[0, 0], 2)

    sheet = new_kernel(NAME, number)["sheet"]
    verdicts = sheet.judge("network", typed).verdicts
    assert f"if you walk {words} the other way" in verdicts.pop("B").mistake
    assert {verdict.state for verdict in verdicts.values()} == {"right"}
    assert verdicts["w"].follows == verdicts["k"].follows == ("B",)
    assert sheet.judge("accuracy", typed).flawless


@pytest.mark.parametrize("number", range(1, 21))
def test_a_cofactor_from_the_diagonal_of_N_is_named(number):
    variant = variant_of(NAME, number)
    asked = checked(NAME)["accuracy"].working(variant).asked
    typed = {key: answer.value for key, answer in asked.items()}
    D = checked(NAME)["network"].numbers(variant).lengths
    typed["q_P"] = round(D[0] - D[0] ** 2 / D[:3].sum(), 2)
    verdict = new_kernel(NAME, number)["sheet"].judge("accuracy", typed).verdicts["q_P"]
    assert "$1/N_{11}$" in verdict.mistake

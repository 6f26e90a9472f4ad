"""Exercises 8.1 to 8.3 are one diagram, and a slip in it is named once."""

import numpy as np
import pytest
from practice.sheet_kit import checked, every_answer, new_kernel, variant_of

import misclosure as mc

NAME = "08_red_numbers"
LINES = ["AP", "PQ", "QA", "JA", "JP", "JQ"]


def wheel(number):
    return checked(NAME)["prepare"].numbers(variant_of(NAME, number))


def verdicts_on(number, typed):
    sheet = new_kernel(NAME, number)["sheet"]
    results = [sheet.judge(name, typed) for name in ("prepare", "one_round", "finish")]
    return {key: verdict for result in results for key, verdict in result.verdicts.items()}


def on_paper(data, slip=0.0):
    """A student who gives the rounding to the rim, and may misread the first share on a spoke."""
    members = np.array([[0, 4, 3], [1, 5, 4], [2, 3, 5]])
    w = (1000 * data.dh[members] @ [1, -1, 1]).round()
    red = (data.lengths[members] / data.lengths[members].sum(axis=1, keepdims=True)).round(3)
    start, now, sums, shared = abs(w).argmax(), w.copy(), np.zeros((3, 3)), np.zeros(3)
    typed = {"w": w, "red": red, "start": start + 1}
    for turn in range(30):
        j = (start + turn) % 3
        forwards, backwards = (now[j] * red[j, 1:]).round(1) + [slip * (turn == 0), 0]
        sums[j] += [now[j] - forwards - backwards, forwards, backwards]
        shared[j], now[j] = now[j], 0
        now[[(j + 1) % 3, j - 1]] += [forwards, backwards]
        if turn == 2:
            typed |= {"shares": sums.copy(), "shared": shared.copy(), "left": now.copy()}
    v = np.concatenate([-sums[:, 0], sums[[2, 0, 1], 1] - sums[:, 2]])
    return typed | {"sums": sums} | from_residuals(data, v)


def from_residuals(data, v):
    h = data.dh + v / 1000
    sigma0 = round(np.sqrt(v**2 @ (1 / data.lengths) / 3), 1)
    heights = {"H_J": data.H_A - h[3], "H_PQ": [data.H_A + h[0], data.H_A - h[2]]}
    return {"v": v, "sigma0": sigma0} | heights


@pytest.mark.parametrize("number", range(1, 21))
def test_the_diagram_ends_at_the_least_squares_heights(number):
    data = wheel(number)
    lines = [(*ends, h, 1 / D) for ends, h, D in zip(LINES, data.dh, data.lengths, strict=True)]
    exact = mc.parametric(mc.Network.levelling(lines, {"A": data.H_A}))
    key = {name: answer.value for name, answer, _ in every_answer(NAME, number)}
    assert key["v"] == pytest.approx(1000 * exact.v, abs=0.2)
    heights = [exact.value(point) for point in "JPQ"]
    assert [key["H_J"], *key["H_PQ"]] == pytest.approx(heights, abs=0.0002)
    verdicts = verdicts_on(number, on_paper(data))
    assert {(each.state, each.follows) for each in verdicts.values()} == {("right", ())}


@pytest.mark.parametrize("number", [1, 2, 3])
def test_one_wrong_share_costs_one_answer_down_to_the_heights(number):
    verdicts = verdicts_on(number, on_paper(wheel(number), slip=3.0))
    assert [key for key, each in verdicts.items() if each.state != "right"] == ["shares"]
    assert verdicts["v"].follows == ("shares",)


@pytest.mark.parametrize("number", [1, 2, 3])
def test_nobody_is_told_to_add_the_residual_that_they_added(number):
    data = wheel(number)
    typed = on_paper(data)
    verdicts = verdicts_on(number, typed | from_residuals(data, -typed["v"]))
    assert "reverse the signs" in verdicts.pop("v").mistake
    assert {(each.state, each.mistake) for each in verdicts.values()} == {("right", "")}
    assert verdicts["H_J"].follows == verdicts["H_PQ"].follows == ("v",)


@pytest.mark.parametrize("number", range(1, 21))
def test_red_numbers_upside_down_are_named(number):
    typed = on_paper(wheel(number))
    lengths = wheel(number).lengths[[[0, 4, 3], [1, 5, 4], [2, 3, 5]]]
    typed["red"] = (lengths.sum(axis=1, keepdims=True) / lengths).round(3)
    assert "divide the loop's length by the line's" in verdicts_on(number, typed)["red"].message

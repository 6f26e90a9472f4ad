"""Data snooping on sheet 13: by hand in 13.2, and with the critical value 3.29 in 13.4."""

import numpy as np
import pytest
from practice.sheet_kit import checked, new_kernel, variant_of


def snooping_with(critical):
    """A solution by another route than the model's."""

    def find_blunders(A, l, sigma):
        kept = np.ones(len(l), dtype=bool)
        while True:
            scaled = A[kept] / sigma[kept, None]
            R = np.eye(kept.sum()) - scaled @ np.linalg.pinv(scaled)
            size = abs(R @ (l / sigma)[kept]) / np.sqrt(R.diagonal())
            if size.max() <= critical:
                return np.flatnonzero(~kept).tolist()
            kept[np.flatnonzero(kept)[size.argmax()]] = False

    return find_blunders


def judged(critical):
    sheet = new_kernel("13_blunders", 1)["sheet"]
    return sheet.judge("program", {"find_blunders": snooping_with(critical)})


@pytest.mark.parametrize("critical", [3.29, 3.2905])
def test_the_critical_value_earns_full_marks_rounded_or_not(critical):
    assert judged(critical).flawless


@pytest.mark.parametrize("critical", [1.96, 2.58, 3.0, 3.28, 3.30, 3.5, 4.13])
def test_a_critical_value_on_either_side_earns_nothing(critical):
    assert judged(critical).marks == 0


def snooping_by_hand(number):
    """The numbers of 13.2, its rounded test values, and the sheet."""
    data = checked("13_blunders")["snoop"].numbers(variant_of("13_blunders", number))
    r = np.append(data.r, 4 - data.r.sum())
    t = (data.v / (data.sigma * np.sqrt(r))).round(1)
    return data, r, t, new_kernel("13_blunders", number)["sheet"]


@pytest.mark.parametrize("number", range(1, 21))
def test_a_negative_redundancy_number_is_impossible_and_spoils_no_message(number):
    _, _, t, sheet = snooping_by_hand(number)
    t[6] += 1.7
    verdicts = sheet.judge("snoop", {"r_7": -1.93, "t": t}).verdicts
    assert "impossible" in verdicts["r_7"].message
    assert verdicts["t"].state == "wrong"
    assert "7 of the 7" not in verdicts["t"].message


@pytest.mark.parametrize("number", range(1, 21))
def test_the_blunder_may_come_from_the_rounded_test_value(number):
    data, r, t, sheet = snooping_by_hand(number)
    i = abs(t).argmax()
    typed = {"t": t, "suspect": i + 1, "blunder": round(-t[i] * data.sigma[i] / np.sqrt(r[i]))}
    verdict = sheet.judge("snoop", typed).verdicts["blunder"]
    assert (verdict.state, verdict.follows) == ("right", ())

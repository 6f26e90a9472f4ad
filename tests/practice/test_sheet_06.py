"""Rounded shares in exercise 6.1, one visit to a node."""

import numpy as np
from practice.sheet_kit import checked, new_kernel, variant_of

NAME = "06_node_method"


def test_rounded_shares_pass_unless_they_scale_the_whole_height():
    scaled = 0
    for number in range(1, 21):
        data = checked(NAME)["visit"].numbers(variant_of(NAME, number))
        shares = (1 / data.lengths / np.sum(1 / data.lengths)).round(3)
        offers = data.neighbours + data.dh * [1, -1, 1, -1]
        height = round(offers.min() + shares @ (offers - offers.min()), 4)
        sheet, typed = new_kernel(NAME, number)["sheet"], {"shares": shares, "offers": offers}
        assert sheet.judge("visit", typed | {"H_J": height}).flawless

        verdict = sheet.judge("visit", typed | {"H_J": round(shares @ offers, 4)}).verdicts["H_J"]
        if np.isclose(shares.sum(), 1):
            assert verdict.state == "right"
        else:
            scaled += 1
            assert "do not add up to exactly 1" in verdict.mistake
    assert scaled

from fractions import Fraction

import pytest

from misclosure.sources import printed_values
from misclosure.sources.record import PrintedValue, Slip


@pytest.mark.parametrize("entry", printed_values(), ids=lambda e: f"ch{e.chapter:02} {e.label}")
def test_a_printed_value_has_its_standing(entry):
    assert entry.verdict() == entry.standing, f"{entry.printed} against {entry.computed_text()}"
    if isinstance(entry, Slip):
        assert entry.ours_holds()
    elif entry.standing == "differs":
        assert entry.reason
        assert entry.compare(entry.ours) != "differs", entry.computed_text()


@pytest.mark.parametrize(
    ("printed", "computed", "standing"),
    [
        ("7/10", Fraction(7, 10), "exact"),
        ("0.70", Fraction(7, 10), "exact"),
        ("0.70", 0.7, "rounded"),
        ("2/3", Fraction(667, 1000), "differs"),
        ("2.22", 2.2249, "rounded"),
        ("2.22", 2.2251, "differs"),
        ("1 2; 3 4", [[1, 2], [3, -4]], "differs"),
        ("1 2", [1, 2, 0], "differs"),
        ("1", float("nan"), "differs"),
    ],
)
def test_the_standing_follows_from_the_numbers(printed, computed, standing):
    assert PrintedValue(0, "", printed, lambda: computed, standing).verdict() == standing

from fractions import Fraction

import pytest

import misclosure as mc
from misclosure.display import comparison
from misclosure.sources import lecture, printed_values
from misclosure.sources.record import CAUSES, PrintedValue, Slip


@pytest.mark.parametrize("entry", printed_values(), ids=lambda e: f"ch{e.chapter:02} {e.label}")
def test_a_printed_value_has_its_standing(entry):
    assert entry.verdict() == entry.standing, f"{entry.printed} against {entry.computed_text()}"
    assert (entry.cause in CAUSES) == (entry.standing == "differs")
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


@pytest.mark.parametrize(
    ("printed", "ours", "shown"),
    [("9/5", "97/55", "97/55"), ("1.78", "97/55", "97/55≈1.7636"), ("1.76", "", "1.7636")],
)
def test_a_computed_value_is_shown_in_the_form_of_the_printed_one(printed, ours, shown):
    entry = PrintedValue(0, "", printed, lambda: Fraction(97, 55), "differs", ours=ours)
    assert entry.computed_text() == shown


def test_a_weight_of_1_3_for_line_3_gives_the_normalised_weights_of_table_9_2():
    network = lecture.levelling_network().with_observation(2, weight=1.3)
    sweep = mc.nodes(network, sweeps=1).steps[0]
    found = {p: {o.line + 1: round(o.share, 2) for o in sweep.offers(p)} for p in ("I", "II")}
    assert found == {"I": {2: 0.33, 1: 0.24, 3: 0.43}, "II": {4: 0.43, 3: 0.57}}


def test_a_value_that_only_a_formula_gives_is_not_called_printed():
    entry = PrintedValue(0, "", "9/32", lambda: Fraction(9, 32), "exact", by_formula=True)
    shown = " ".join(repr(comparison([entry])).split())
    assert "the source's formula gives 9/32" in shown
    assert "printed" not in shown


def test_the_entries_that_differ_are_folded_below_those_that_agree():
    same = PrintedValue(0, "same", "1", lambda: Fraction(1), "exact")
    other = PrintedValue(0, "other", "2", lambda: 1, "differs", cause="slip", reason="why")
    above, folded = comparison([other, same]).html().split("<details>")
    assert ("same" in above, "other" in above, "why" in folded) == (True, False, True)
    assert "<details>" not in comparison([other]).html()

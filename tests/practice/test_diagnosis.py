"""What is said of a wrong number or list, and what follows from a slip that gave 0."""

import numpy as np
import pytest
from practice.sheet_kit import master_of, new_kernel, variant_of

from misclosure.practice import Choice, Number, exercise
from misclosure.practice.exercises import draw_variant
from misclosure.practice.sheet import Sheet
from misclosure.practice.working import Working

TRAVERSES = "15_traverses"


def carried_on(number, **slips):
    working = Working(variant_of(TRAVERSES, number), {k: np.array(v) for k, v in slips.items()})
    working.solve(master_of(TRAVERSES).exercises["linear"])
    return {key: answer.value for key, answer in working.asked.items()} | slips


@pytest.mark.parametrize("number", range(4, 24))
def test_a_misclosure_of_zero_loses_only_itself_and_its_share(number):
    sheet, typed = new_kernel(TRAVERSES, number)["sheet"], carried_on(number, w_beta=0.0)
    verdicts = sheet.judge("angular", typed).verdicts | sheet.judge("linear", typed).verdicts
    assert {key for key in verdicts if verdicts[key].state != "right"} == {"w_beta", "v_beta"}


@pytest.mark.parametrize("number", range(4, 24))
def test_a_ratio_passes_in_the_chapters_notation_and_is_named_when_upside_down(number):
    sheet, typed = new_kernel(TRAVERSES, number)["sheet"], carried_on(number)
    assert sheet.judge("linear", typed | {"N": f"1:{typed['N']:.0f}"}).flawless
    verdict = sheet.judge("linear", typed | {"N": 1 / typed["N"]}).verdicts["N"]
    assert "Give $N$ itself" in verdict.message
    assert "upside down" in Number(12900, "", -2).judge(1 / 12900, {}).message


def test_where_a_swap_and_a_mistake_both_fit_both_are_named():
    verdict = Number(1.62, "mm", 2, mistakes={"Divide by r.": 1.263}).judge(1.26, {})
    assert not verdict.mistakes
    assert "digits" in verdict.message
    assert "Divide by r." in verdict.message


def test_an_impossible_value_is_called_so():
    answer = Number([0.3, 0.7], "", 2, possible=(0, 1))
    assert "never below 0" in answer.judge([-0.2, 0.7], {}).message
    assert "never above 1" in answer.judge([0.3, 1.9], {}).message


def test_a_mistake_that_an_earlier_answer_rules_out_is_not_named():
    @exercise("hand", marks=2, hints=[])
    def weights(work):
        p = work.step(4.0, {"Take p = 12/D.": 1 / 3})
        work.ask("Q", Number(1 / p, "", 2))
        work.ask("sigma", Number(10 / p**0.5, "mm", 1))

    def said(**typed):
        return Sheet({"w": weights}, {}).judge("w", typed).verdicts["sigma"].message

    assert "12/D" in said(sigma=17.3)
    assert "12/D" not in said(Q=0.25, sigma=17.3)


def test_numbers_that_hide_a_mistake_in_a_step_are_drawn_again_but_not_in_an_old_sheet():
    def draw(rng):
        return {"k": int(rng.integers(1, 3))}

    @exercise("hand", marks=1, hints=[], draw=draw)
    def square(data, work):
        work.ask("area", Number(work.step(data.k**2, {"Square it.": data.k + 0.1}), "", 0))

    def drawn(**rule):
        return {draw_variant({"s": square}, str(seed), **rule)["draw"]["k"] for seed in range(20)}

    assert (drawn(), drawn(steps=False)) == ({2}, {1, 2})


def test_a_sheet_for_marks_does_not_tell_a_part_of_a_list_from_a_wrong_list():
    exercises = {"e": exercise("interpret", marks=1, hints=[])(lambda: {"c": Choice({"a", "c"})})}
    for kind, different in (("personal", 1), ("practice", 2)):
        sheet = Sheet(exercises, {}, about={"kind": kind})
        assert len({sheet.judge("e", {"c": c}).verdicts["c"] for c in "ab"}) == different

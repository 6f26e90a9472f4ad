"""On every sheet and 20 variants: right work passes, and no mistake is named without evidence."""

import ast
import re
from types import SimpleNamespace

import numpy as np
import pytest
from practice.sheet_kit import checked, every_answer, every_sheet, master_of, new_kernel, variant_of

from misclosure.practice import Number

VARIANTS = range(4, 24)
pytestmark = [every_sheet, pytest.mark.filterwarnings("ignore")]


def numbers_asked(name, number):
    """Each exercise's numerical answers, with the right values of the whole sheet."""
    right = {key: answer.value for key, answer, _ in every_answer(name, number)}
    for exercise, declared in checked(name).items():
        if declared.kind in ("hand", "interpret"):
            for key, answer in declared.answers(variant_of(name, number)).items():
                if isinstance(answer, Number):
                    yield exercise, key, answer, right


def with_digits_swapped(answer, rng):
    text = answer._text(answer.value)
    pairs = [pair for pair in re.finditer(r"(?=(\d)(\.?)(\d))", text) if pair[1] != pair[3]]
    if not pairs:
        return None
    pair = pairs[rng.integers(len(pairs))]
    at, swapped = pair.start(), pair[3] + pair[2] + pair[1]
    text = text[:at] + swapped + text[at + len(swapped) :]
    return ast.literal_eval(re.sub(r'(?<![\d." ])0+(?=\d)|(?<=, )0+(?=\d)', "", text))


def test_fewer_than_one_in_a_hundred_swaps_of_digits_get_another_cause(name):
    rng, tried, blamed = np.random.default_rng(21), 0, []
    for number in VARIANTS:
        sheet = new_kernel(name, number)["sheet"]
        for exercise, key, answer, right in numbers_asked(name, number):
            if (typed := with_digits_swapped(answer, rng)) is not None:
                verdict = sheet.judge(exercise, right | {key: typed}).verdicts[key]
                tried += 1
                if verdict.mistakes:
                    blamed.append((number, key, typed, verdict.message))
    assert len(blamed) < tried / 100, blamed


def test_one_wrong_sign_is_never_two_slips(name):
    for number in VARIANTS:
        sheet = new_kernel(name, number)["sheet"]
        for exercise, key, answer, right in numbers_asked(name, number):
            typed = np.array(answer._rounded(answer.value))
            typed.flat[np.abs(typed).argmax()] *= -1
            verdict = sheet.judge(exercise, right | {key: typed}).verdicts[key]
            assert len(verdict.mistakes) < 2, (number, key)


def test_every_variant_shows_up_each_mistake_in_a_step(name):
    for number in VARIANTS:
        for key, declared in checked(name).items():
            assert not declared.harmless_habits(variant_of(name, number)), (number, key)


def test_no_message_says_what_the_student_did(name):
    said = [text for _, answer, _ in every_answer(name, 1) for text in answer.mistakes]
    for declared in checked(name).values():
        said += declared.working(variant_of(name, 1)).possible_habits
    assert [text for text in said if re.match(r"You (?!get )", text)] == []


def test_the_sheet_begins_with_two_warm_ups_and_names_its_core(name):
    master = master_of(name)
    numbers = [title.split()[0] for title in master.titles.values()]
    assert numbers[:3] == [f"{int(name[:2])}.{end}" for end in "AB1"]
    for key in list(master.titles)[:2]:
        warm_up = master.exercises[key]
        assert (warm_up.marks, len(warm_up.answers(variant_of(name, 1)))) == (0, 1)
    core = master.parts[0].cell.source.partition("**The core**")[2]
    assert "estimate" in core
    assert set() < set(re.findall(r"\d+\.\d+", core)) <= set(numbers)


def test_a_student_may_turn_angles_into_radians_with_206265(name):
    pi = 180 * 3600 / 206265
    rounded = {
        "radians": lambda degrees: np.multiply(degrees, pi / 180),
        "degrees": lambda radians: np.multiply(radians, 180 / pi),
    }
    master = master_of(name)
    if not any("206265" in part.cell.source for part in master.parts if part.role == "text"):
        pytest.skip("the sheet does not quote this constant")
    variables = new_kernel(name, 1)
    for part in master.parts:
        if part.role in ("provided", "given", "answer"):
            exec(part.cell.source, variables)
            variables["np"] = SimpleNamespace(**vars(np) | rounded)
        elif part.role == "check":
            result = variables["sheet"].judge(part.exercise, variables)
            assert result.flawless, result.markdown()

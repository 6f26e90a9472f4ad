"""Typed answers that are wrong for a student's own numbers and right for a classmate's."""

import numpy as np

from misclosure.course.run.outcome import Outcome
from misclosure.course.store.notes import OTHERS_NUMBERS, Note
from misclosure.course.store.record import Record
from misclosure.practice.number import Number

# Fewer could agree by chance in a large class.
_FEWEST_ANSWERS, _FEWEST_NUMBERS = 2, 5


def note_on_copying(record: Record, outcome: Outcome) -> Note | None:
    """A note if the wrong answers fit a classmate's numbers, or else None."""
    wrong = {
        (name, key): np.array(typed, dtype=float)
        for (name, key), typed in outcome.typed.items()
        if typed and record.exercises[name].draw
    }
    if len(wrong) < _FEWEST_ANSWERS:
        return None
    for other in record.names:
        same = {
            key: typed.size
            for (name, key), typed in wrong.items()
            if _agrees(record.answers(other, name).get(key), typed)
        }
        if len(same) >= _FEWEST_ANSWERS and sum(same.values()) >= _FEWEST_NUMBERS:
            text = f"The wrong answers {', '.join(same)} are right for the numbers of {other}."
            return Note(OTHERS_NUMBERS, private=text)
    return None


def _agrees(answer: object, typed: np.ndarray) -> bool:
    """Exact answers, such as counts and weights, take too few values to be evidence."""
    if not isinstance(answer, Number) or answer.decimals is None:
        return False
    return answer.within(typed, answer.value.ravel())

"""The part of grading that runs inside the kernel, beside a student's code."""

import sys
from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from IPython.display import publish_display_data

from misclosure.practice.exercises import Exercise, read_checks
from misclosure.practice.following import judge_exercise
from misclosure.practice.given import Numbers
from misclosure.practice.number import Number
from misclosure.practice.packing import unpack
from misclosure.practice.sheet import Sheet
from misclosure.practice.verdicts import Unreadable
from misclosure.practice.working import Working

VERDICT = "application/vnd.misclosure.verdict+json"
_MOST_MEMORY = 4 * 2**30

_exercises: dict[str, Exercise] = {}
_keys: dict[str, Working] = {}


class _QuietSheet(Sheet):
    """What the student's cells know as `sheet`. Changing it changes no mark."""

    def given(self, name: str) -> Numbers:
        return self._exercise(name).numbers(self._variant)

    def check(self, name: str) -> None:
        return None

    def solution(self, name: str) -> None:
        return None

    def total(self) -> None:
        return None


def start(packed: str, variables: dict[str, Any]) -> None:
    """Load the checks, define `sheet` for the student's cells, and limit memory on Linux."""
    contents = unpack(packed)
    exercises, variant = read_checks(contents["checks"], contents["name"]), contents["variant"]
    _exercises.update(exercises)
    _keys.update({name: exercise.working(variant) for name, exercise in exercises.items()})
    # IPython's own `exit` would end the kernel some statements later.
    variables.update(
        sheet=_QuietSheet(dict(exercises), unpack(packed)["variant"]), exit=sys.exit, quit=sys.exit
    )
    variables["get_ipython"]().InteractiveTB.set_mode("Minimal")
    if sys.platform == "linux":
        import resource

        # An endless loop that fills a list must not take the other kernels down with it.
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))


def check(exercise: str, key: str, variables: Mapping[str, Any]) -> None:
    """Judge one answer, and send the verdict to the grader."""
    verdict = judge_exercise(_exercises[exercise], _keys[exercise], variables, key)[key]
    answer, typed = _keys[exercise].own[key], None
    if isinstance(answer, Number) and (verdict.state == "wrong" or verdict.follows):
        with suppress(Unreadable):
            numbers = answer.read(variables[key])
            typed = list(map(str, numbers.flat)) if numbers.size == answer.value.size else None
    publish_display_data({VERDICT: verdict.as_json() | {"typed": typed}})

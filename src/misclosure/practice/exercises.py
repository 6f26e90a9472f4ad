"""Exercises as their author declares them, and the personal numbers drawn for them."""

import hashlib
import inspect
import json
import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from types import ModuleType
from typing import Any, Literal

import numpy as np

from misclosure.errors import MisclosureError
from misclosure.practice.answers import Answer, as_code
from misclosure.practice.given import Numbers, Variant, restore
from misclosure.practice.working import Working

Kind = Literal["hand", "derive", "implement", "interpret"]
Draw = Callable[[np.random.Generator], Mapping[str, Any] | None]
Solve = Callable[..., Mapping[str, Answer] | None]

_MOST_DRAWS = 300


@dataclass(frozen=True, eq=False)
class Exercise:
    """One exercise. Without `solve` it is a written answer, which the instructor marks."""

    kind: Kind
    marks: float
    hints: tuple[str, ...]
    solve: Solve | None = None
    draw: Draw | None = None
    show: Callable[[Numbers], str] | None = None
    reread: str = ""

    @property
    def has_steps(self) -> bool:
        return self.solve is not None and "work" in inspect.signature(self.solve).parameters

    def numbers(self, variant: Variant) -> Numbers:
        stored = variant[self.draw.__name__] if self.draw else {}
        return Numbers(**{name: restore(value) for name, value in stored.items()})

    def working(self, variant: Variant) -> Working:
        """The steps, taken with the right answers."""
        working = Working(variant)
        working.solve(self)
        return working

    def answers(self, variant: Variant) -> Mapping[str, Answer]:
        return self.working(variant).own

    def wording(self, variant: Variant) -> str:
        """One student's numbers, as Markdown."""
        numbers = self.numbers(variant)
        if self.show:
            return self.show(numbers)
        return "\n".join(f"- `{key}` = {as_code(x, 2000)}" for key, x in vars(numbers).items())

    def key(self, variant: Variant) -> str:
        """One student's right answers, with the steps that lead to them, as Markdown."""
        return self.working(variant).markdown()

    def ambiguity(self, variant: Variant) -> str | None:
        """Why these numbers would make a poor exercise, if they would."""
        answers = self.answers(variant)
        model = {name: answer.value for name, answer in answers.items()}
        for name, answer in answers.items():
            if problem := answer.ambiguity(model):
                return f"for `{name}`, {problem}"
        return None

    def harmless_habits(self, variant: Variant) -> set[str]:
        """The mistakes of `work.step` that change an answer, and would still earn every mark."""
        key, harmless = self.working(variant), set()
        for habit in key.wrong_methods:
            slipping = Working(variant, habits=[habit])
            with suppress(Exception), warnings.catch_warnings(action="ignore"):
                slipping.solve(self)
                typed = {name: answer.value for name, answer in slipping.asked.items()}
                changed = [
                    name for name in typed if slipping.asked[name].differs_from(key.asked[name])
                ]
                verdicts = {key.asked[name].judge(typed[name], typed).state for name in changed}
                if verdicts == {"right"}:
                    harmless.add(habit)
        return harmless


def exercise(
    kind: Kind,
    *,
    marks: float,
    hints: Sequence[str],
    draw: Draw | None = None,
    show: Callable[[Numbers], str] | None = None,
    reread: str = "",
) -> Callable[[Solve], Exercise]:
    """Declare an exercise: decorate a function that works it out.

    The function asks for each answer through its argument `work`, a `Working`. If no answer rests
    on another, it may return them instead, as a dictionary by variable name.

    Parameters
    ----------
    kind : {"hand", "derive", "implement", "interpret"}
        What the student does.
    marks : float
        What the exercise is worth. Its answers share the marks equally.
    hints : sequence of str
        Markdown. The student opens them one at a time.
    draw : callable, optional
        Takes a NumPy generator and returns personal numbers as a dictionary, or None to draw
        again. The decorated function receives them as `Numbers`. Exercises with the same `draw`
        share their numbers.
    show : callable, optional
        Takes the `Numbers` and words them in Markdown.
    reread : str, optional
        The heading of the chapter's section that teaches this.

    Examples
    --------
    >>> from misclosure.practice import Number, exercise
    >>> @exercise("hand", marks=1, hints=["Add the three lines."])
    ... def loop():
    ...     return {"w": Number(1000 * (1.204 + 2.310 - 3.502), "mm", 0)}
    >>> loop.answers({})["w"].judge(12, {}).state
    'right'
    """
    return lambda solve: Exercise(kind, marks, tuple(hints), solve, draw, show, reread)


def written(*, marks: float, hints: Sequence[str], reread: str = "") -> Exercise:
    """Declare a question that is answered in words and marked by the instructor.

    Parameters
    ----------
    marks : float
        What the exercise is worth.
    hints : sequence of str
        Markdown. The student opens them one at a time.
    reread : str, optional
        The heading of the chapter's section that teaches this.

    Examples
    --------
    >>> from misclosure.practice import written
    >>> written(marks=2, hints=["Which line is the weakest?"]).kind
    'interpret'
    """
    return Exercise("interpret", marks, tuple(hints), reread=reread)


def read_checks(source: str, name: str) -> dict[str, Exercise]:
    """Run the text of a checks file and return its exercises, in order."""
    module = ModuleType(f"_misclosure_checks_{name}")
    # Dataclasses look their module up while they are being defined.
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, f"{name}.py", "exec"), vars(module))
    except Exception as error:
        raise MisclosureError(f"{name}.py cannot be run: {error!r}") from error
    return {key: value for key, value in vars(module).items() if isinstance(value, Exercise)}


def draw_variant(exercises: Mapping[str, Exercise], seed: str, *, steps: bool = True) -> Variant:
    """The numbers that follow from `seed`, redrawn until every usual mistake can be told apart.

    Sheets of formats 1 and 2 did not ask this of the mistakes in `steps`, and keep their numbers.
    """
    variant: Variant = {}
    for draw in dict.fromkeys(each.draw for each in exercises.values() if each.draw):
        if draw.__name__ in variant:
            raise MisclosureError(f"two drawing functions are both called {draw.__name__}")
        sharing = {name: each for name, each in exercises.items() if each.draw is draw}
        digest = hashlib.sha256(f"{seed}\n{draw.__name__}".encode()).digest()
        variant |= _draw_well_posed(draw, sharing, np.random.default_rng(list(digest)), steps)
    return variant


def _draw_well_posed(
    draw: Draw, exercises: Mapping[str, Exercise], rng: np.random.Generator, steps: bool
) -> Variant:
    second_best: Variant = {}
    problem: str | None = "it returned None"
    for _ in range(_MOST_DRAWS):
        if (numbers := draw(rng)) is None:
            continue
        stored = json.loads(json.dumps(dict(numbers), default=lambda array: array.tolist()))
        variant = {draw.__name__: stored}
        problems = ((name, each.ambiguity(variant)) for name, each in exercises.items())
        problem = next((f"in exercise {name}, {why}" for name, why in problems if why), None)
        if problem is None:
            if not (steps and any(each.harmless_habits(variant) for each in exercises.values())):
                return variant
            second_best = second_best or variant
    if second_best:
        return second_best  # a step's mistake that no numbers can show does no harm
    raise MisclosureError(
        f"{draw.__name__} gave no usable numbers in {_MOST_DRAWS} draws; the last time, {problem}"
    )

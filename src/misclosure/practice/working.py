"""The steps of an exercise, written once: they give the key, follow-through and the solution."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from misclosure.practice.answers import Answer
from misclosure.practice.given import Numbers, Variant
from misclosure.practice.typed import as_d_mmss

_D_MMSS = (
    "You get this value if you enter minutes and seconds as decimals, as if 51°02′32″ were "
    "51.0232°. It is $51 + 2/60 + 32/3600 = 51.0422$ degrees."
)


class Working:
    """The steps of an exercise. Its function receives one if it has an argument named `work`.

    The function is run with the right answers for the key and the worked solution. It is run again
    with the student's answers, to see whether a later answer follows from an earlier slip.

    Parameters
    ----------
    variant : mapping
        The student's numbers.
    carried : mapping, optional
        Values that `ask` returns in place of the right ones, by name.
    habits : collection of str, optional
        The messages of the mistakes that `step` makes.

    Attributes
    ----------
    RADIAN_MODE : str
        The message of `radians`, for a `step` that slips with it, such as an arctangent.

    Examples
    --------
    >>> from misclosure.practice import Number, exercise
    >>> @exercise("hand", marks=2, hints=["Share it equally."])
    ... def loop(work):
    ...     w = work.ask("w", Number(12, "mm", 0))
    ...     work.show(f"$v = -w/3 = -{w:.0f}/3$")
    ...     work.ask("v", Number(-w / 3, "mm", 1))
    >>> from misclosure.practice.sheet import Sheet
    >>> Sheet({"loop": loop}, {}).judge("loop", {"w": 15, "v": -5}).marks
    1.0
    """

    RADIAN_MODE = (
        "You get this value if degrees and radians are mixed up. Set the calculator to DEG, "
        "or use `np.radians` and `np.degrees` in Python."
    )

    def __init__(
        self,
        variant: Variant,
        carried: Mapping[str, Any] | None = None,
        habits: Collection[str] = (),
    ) -> None:
        self.variant, self._carried, self._habits = variant, carried or {}, habits
        self._depth = 0
        # What the checks read, once `solve` has run.
        self.earlier: dict[Any, Numbers] = {}
        self._values: dict[str, Any] = {}
        self.asked: dict[str, Answer] = {}  # in the order of the steps, earlier exercises too
        self.own: dict[str, Answer] = {}
        self.possible_habits: dict[str, None] = {}
        self._lines: list[str] = []

    def ask(self, name: str, answer: Answer) -> Any:
        """Ask for an answer, and return the value to go on with: the right one, or the student's.

        Parameters
        ----------
        name : str
            The student's variable.
        answer : Answer
            What it should be, computed from the values that earlier calls returned.
        """
        self.asked[name] = answer
        if not self._depth:
            self.own[name] = answer
            self._lines.append(name)
        self._values[name] = answer.for_later_steps(self._carried.get(name, answer.value))
        return self._values[name]

    def after(self, exercise: Any) -> Numbers:
        """Go on from an earlier exercise, and return its answers as `ask` did.

        Parameters
        ----------
        exercise : exercise
            An exercise that is declared above this one.
        """
        if exercise not in self.earlier:
            self._depth += 1
            self.solve(exercise)
            self._depth -= 1
            self.earlier[exercise] = Numbers(**self._values)
        return self.earlier[exercise]

    def step(self, value: Any, mistakes: Mapping[str, Any]) -> Any:
        """Return a value that is not asked for, but where students slip.

        Such a slip is named at the first answer that it spoils, and costs only that answer.

        Parameters
        ----------
        value : object
            The right value.
        mistakes : mapping
            For each usual mistake, what to tell the student and the value that it leads to. Steps
            with the same message slip together.
        """
        self.possible_habits |= dict.fromkeys(mistakes)
        return next((wrong for slip, wrong in mistakes.items() if slip in self._habits), value)

    @property
    def wrong_methods(self) -> list[str]:
        """The habits but for a calculator's slips, which may spoil one step and spare another.

        :meta private:
        """
        return [each for each in self.possible_habits if each not in (_D_MMSS, self.RADIAN_MODE)]

    def degrees(self, degrees: Any) -> Any:
        """Return an angle in degrees, as a `step` that knows 51°02′32″ entered as 51.0232.

        Parameters
        ----------
        degrees : array_like
            The angle in degrees, which the student sees in degrees, minutes and seconds.
        """
        return self.step(degrees, {_D_MMSS: as_d_mmss(degrees)})

    def radians(self, degrees: Any) -> Any:
        """Return an angle in radians, as a `step` that knows D.MMSS and a calculator set to RAD.

        Parameters
        ----------
        degrees : array_like
            The angle in degrees, which the student sees in degrees, minutes and seconds.
        """
        degrees = self.degrees(degrees)
        return self.step(np.radians(degrees), {self.RADIAN_MODE: degrees})

    def show(self, markdown: str) -> None:
        """Add a paragraph to the worked solution: a formula, with the numbers put in.

        Parameters
        ----------
        markdown : str
            The paragraph. `ask` adds each result.
        """
        if not self._depth:
            self._lines.append(markdown)

    def solve(self, exercise: Any) -> None:
        """Take the steps of an exercise.

        :meta private:
        """
        arguments = [exercise.numbers(self.variant)] if exercise.draw else []
        if exercise.has_steps:
            exercise.solve(*arguments, work=self)
        elif exercise.solve:
            for name, answer in exercise.solve(*arguments).items():
                self.ask(name, answer)

    def steps(self) -> list[str]:
        """Each step with its result, as Markdown.

        :meta private:
        """
        steps: list[list[str]] = [[]]
        for line in self._lines:
            if line in self.own:
                steps[-1].append(f"**→** `{line}`: {self.own[line].key()}")
                steps.append([])
            else:
                steps[-1].append(line)
        after_the_last = steps.pop()
        if steps:
            steps[-1] += after_the_last
        return ["\n\n".join(step) for step in steps]

    def markdown(self) -> str:
        """All the steps.

        :meta private:
        """
        return "\n\n".join(self.steps())

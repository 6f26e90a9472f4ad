"""Functions that the student implements, tried on several inputs."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from functools import cached_property
from typing import Any

import numpy as np

from misclosure.practice.answers import (
    SEPARATION,
    Answer,
    as_code,
    as_list,
    is_blank,
    too_close,
)
from misclosure.practice.calls import call_text, outcome, value_text
from misclosure.practice.typed import as_floats
from misclosure.practice.verdicts import Finding, Unreadable, Verdict, declared


class Function(Answer):
    """A function that the student writes, which must agree with a model on several inputs.

    Parameters
    ----------
    reference : callable
        The model. It may return numbers, arrays, text, or tuples and dictionaries of these.
    cases : sequence of tuple
        The arguments of each trial.
    tolerance : float, optional
        Numbers agree within this, in the result's unit, plus a part in 10⁹.
    mistakes : mapping, optional
        For each usual mistake, what to tell the student and a function that makes it.

    Examples
    --------
    >>> from misclosure.practice import Function
    >>> weight = Function(lambda sigma: 1 / sigma**2, [(1.0,), (2.0,)])
    >>> weight.judge(lambda sigma: 1 / sigma, {}).state
    'wrong'
    """

    def __init__(
        self,
        reference: Callable[..., Any],
        cases: Sequence[tuple[Any, ...]],
        *,
        tolerance: float = 1e-6,
        mistakes: Mapping[str, Callable[..., Any]] | None = None,
    ) -> None:
        super().__init__(reference, mistakes)
        self.cases, self.tolerance = list(cases), tolerance

    def _form(self) -> str:
        return "a function"

    def key(self) -> str:
        return f"agrees with the model function on {len(self.cases)} inputs"

    def _results(self, function: Callable[..., Any]) -> list[Any]:
        results = []
        for case in self.cases:
            try:
                results.append(function(*deepcopy(case)))
            except Exception as error:  # reported to the student, with its input
                results.append(error)
        return results

    @cached_property
    def _expected(self) -> list[Any]:
        return self._results(self.value)

    def _agree(self, given: Any, target: Any, tolerances: float = 1.0) -> bool:
        if isinstance(target, Exception) or isinstance(given, Exception):
            return type(given) is type(target)
        if isinstance(target, Mapping):
            return (
                isinstance(given, Mapping)
                and given.keys() == target.keys()
                and all(self._agree(given[key], target[key], tolerances) for key in target)
            )
        if isinstance(target, set | frozenset) and isinstance(as_list(given), list | tuple):
            return len(given) == len(target) and all(item in list(target) for item in given)
        if target is None or isinstance(target, str | set | frozenset):
            return type(given) is not np.ndarray and bool(given == target)
        if isinstance(target, list | tuple) and not all(isinstance(x, float) for x in target):
            return (
                (isinstance(given, list | tuple) or np.ndim(given) > 0)
                and len(given) == len(target)
                and all(self._agree(g, t, tolerances) for g, t in zip(given, target, strict=True))
            )
        try:
            numbers, right = as_floats(given).squeeze(), as_floats(target).squeeze()
        except Unreadable:
            return False
        return numbers.shape == right.shape and bool(
            np.allclose(numbers, right, rtol=1e-9, atol=self.tolerance * tolerances, equal_nan=True)
        )

    def _compare(self, given: Any, others: Mapping[str, Any]) -> Verdict:
        if not callable(given):
            raise Unreadable("not_a_function")
        results = self._results(given)
        if all(map(is_blank, results)):
            return Verdict("blank", Finding("no_return"))
        failed = [i for i, right in enumerate(self._expected) if not self._agree(results[i], right)]
        if not failed:
            return Verdict("right")
        calls = {call_text(given, self.cases[index]): index for index in failed}
        call = min(calls, key=len)
        result, expected = results[calls[call]], self._expected[calls[call]]
        trial = {"call": call, "outcome": outcome(given, result, expected)}
        should = f"It should return {as_code(value_text(expected, 9), 1000)}."
        for text, wrong in self.mistakes.items():
            if self._agree(results, self._results(wrong)):
                remark = Finding.of("trial_with_mistake", **trial)
                return Verdict("wrong", remark, (declared(text),), expected=should)
        remark = Finding.of("trial", good=len(results) - len(failed), count=len(results), **trial)
        return Verdict("wrong", remark, expected=should)

    def ambiguity(self, others: Mapping[str, Any]) -> str | None:
        def alike(one: Any, other: Any) -> bool:
            return self._agree(self._results(one), self._results(other), SEPARATION)

        for result in self._expected:
            if isinstance(result, Exception):
                return f"the reference function raises {result!r}"
        return too_close(self, alike, alike)

    def carried(self, given: Any) -> Any:
        return given if callable(given) else None

    def is_trivial(self, value: Any, recognised: bool) -> bool:
        first, *others = self._results(value)
        return all(self._agree(other, first) for other in others)

    def differs_from(self, other: Answer) -> bool:
        return not self._agree(self._expected, self._results(other.value))

"""Follow-through: an answer is judged against the key and the student's earlier answers."""

import warnings
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from misclosure.practice.answers import Answer, as_list
from misclosure.practice.exercises import Exercise
from misclosure.practice.number import Number
from misclosure.practice.verdicts import UNUSUAL, Finding, Unreadable, Verdict, declared, named
from misclosure.practice.working import Working


class _Route(NamedTuple):
    """One way in which the student may have gone on: with these of their answers and habits."""

    carried: frozenset[str]
    habits: frozenset[str]


def judge_exercise(
    exercise: Exercise, key: Working, variables: Mapping[str, Any], last: str = ""
) -> dict[str, Verdict]:
    """The verdict on each answer of an exercise, or on those up to `last`."""
    with warnings.catch_warnings(action="ignore"):  # a student's numbers may divide by zero
        return _Tutor(exercise, key, variables).verdicts(last)


class _Tutor:
    def __init__(self, exercise: Exercise, key: Working, variables: Mapping[str, Any]) -> None:
        self._exercise, self._key, self._variables = exercise, key, variables
        self._typed: dict[str, Any] = {}
        self._right: set[str] = set()
        # Each answer that is wrong by itself, with the habit that explains it, if one does.
        self._slips: dict[str, frozenset[str]] = {}
        self._trivial: set[str] = set()
        self._runs: dict[_Route, Mapping[str, Answer]] = {}

    def verdicts(self, last: str) -> dict[str, Verdict]:
        verdicts = {}
        if last and not self._exercise.has_steps:
            return {last: self._judge(self._key.own[last], last)}
        for name in self._key.asked:
            verdicts[name] = self._take(name)
            if name == last:
                break
        return {name: verdicts[name] for name in self._key.own if name in verdicts}

    def _take(self, name: str) -> Verdict:
        key = self._key.asked[name]
        verdict = self._judge(key, name)
        if verdict.state == "blank" or not self._exercise.has_steps:
            return verdict
        habit: frozenset[str] | None = None
        if verdict.state == "wrong":
            if followed := self._followed(name):
                verdict = followed
            else:
                verdict, habit = self._diagnosed(name, verdict)
        with suppress(Unreadable):
            if (value := key.carried(self._variables[name])) is not None:
                self._typed[name] = value
        if habit is not None and name in self._typed:
            self._slips[name] = habit
            if key.is_trivial(self._typed[name], recognised=bool(verdict.mistakes)):
                self._trivial.add(name)
        elif verdict.state == "right" and not verdict.follows:
            self._right.add(name)
        return verdict

    def _judge(self, answer: Answer, name: str) -> Verdict:
        return answer.judge(self._variables.get(name), self._variables)

    def _routes(self) -> list[_Route]:
        """The likeliest first. A student may go on from what they typed, or from more decimals."""
        everything, slips = frozenset(self._typed), frozenset(self._slips)
        right = everything & self._right
        habits = frozenset[str]().union(*self._slips.values())
        routes = [
            _Route(carried, held)
            for held in (habits, frozenset[str]())
            for carried in (everything, slips)
        ]
        # More decimals of an answer that a habit explains are those that the habit gives.
        routes.append(_Route(frozenset(name for name in slips if not self._slips[name]), habits))
        routes += [self._alone(slip) for slip in self._slips]
        return list(dict.fromkeys([*routes, _Route(right, frozenset())]))

    def _alone(self, slip: str) -> _Route:
        return _Route(frozenset([slip]), self._slips[slip])

    def _answer(self, route: _Route, name: str) -> Answer | None:
        """What an answer should be on this route, or None if the route breaks down before it."""
        if route not in self._runs:
            carried = {each: self._typed[each] for each in route.carried}
            working = Working(self._key.variant, carried, route.habits)
            with suppress(Exception):  # a singular matrix, say: the steps before it still count
                working.solve(self._exercise)
            self._runs[route] = working.asked
        answer = self._runs[route].get(name)
        if isinstance(answer, Number) and not np.isfinite(answer.value).all():
            return None
        return None if answer is None else answer.in_place_of(self._key.asked[name])

    def _verdicts(self, name: str, *more_habits: str) -> Iterator[tuple[_Route, Verdict]]:
        for carried, habits in self._routes():
            route = _Route(carried, habits.union(more_habits))
            if answer := self._answer(route, name):
                yield route, self._judge(answer, name)

    def _followed(self, name: str) -> Verdict | None:
        fitting = [route for route, verdict in self._verdicts(name) if verdict.state == "right"]
        if not fitting:
            return None
        causes = min((self._causes(route, name) for route in fitting), key=len)
        if not causes:
            return Verdict("right")  # it only carries the rounding of right answers
        if trivial := [cause for cause in causes if self._leaves_no_work(cause, name)]:
            remark = Finding.of("follows_trivially", causes=_listed(trivial))
            return Verdict("wrong", remark, follows=tuple(causes))
        remark = Finding.of("follows", causes=_listed(causes), first=causes[0])
        return Verdict("right", remark, follows=tuple(causes))

    def _leaves_no_work(self, cause: str, name: str) -> bool:
        """A zero or a one can be an honest slip, and then most later steps are still real work."""
        if cause not in self._trivial:
            return False
        key, value = self._key.asked[name], self._typed[cause]
        if not (isinstance(key, Number) and isinstance(self._key.asked[cause], Number)):
            return True
        if value.size > 1 and value.any():
            return True
        unspoilt = [self._typed[each] for each in self._right if each in self._typed]
        known = _numbers_in([*self._given(), *unspoilt])
        typed = key.carried(self._variables[name])
        return typed is None or key.is_trivial(typed, False) or key.is_copied(typed, known)

    def _given(self) -> list[Any]:
        exercises = [self._exercise, *self._key.earlier]
        return [vars(exercise.numbers(self._key.variant)) for exercise in exercises]

    def _causes(self, route: _Route, name: str) -> list[str]:
        """The slips on a route that change this answer."""
        slips = [
            slip
            for slip, habit in self._slips.items()
            if slip in route.carried or habit & route.habits
        ]
        key = self._key.asked[name]
        alone = {slip: self._answer(self._alone(slip), name) for slip in slips}
        return [
            slip for slip in slips if not (one := alone[slip]) or one.differs_from(key)
        ] or slips

    def _diagnosed(self, name: str, by_key: Verdict) -> tuple[Verdict, frozenset[str]]:
        """What to say of a new slip, on the student's own numbers first; and its habit."""
        verdicts = [verdict for _, verdict in self._verdicts(name)] + [by_key]
        if mistyped := next((verdict for verdict in verdicts if verdict.is_mistyped), None):
            return mistyped, frozenset()
        ruled_out = {declared(h) for h in self._key.wrong_methods if self._is_ruled_out(h)}
        verdicts = [v for v in verdicts if ruled_out.isdisjoint(v.mistakes)]
        best = min(verdicts, key=_rank, default=Verdict("wrong", UNUSUAL))
        fitting = [
            habit
            for habit in self._key.possible_habits
            if declared(habit) not in ruled_out and self._fits(habit, name)
        ]
        for habit in fitting:
            if best.mistakes == (declared(habit),):
                return best, frozenset([habit])
        if not fitting:
            return best, frozenset()
        own = [(declared(text),) for text in self._key.asked[name].mistakes]
        verdict = best if best.mistakes in own else named(declared(fitting[0]))
        return verdict, frozenset(fitting[:1])

    def _fits(self, habit: str, name: str) -> bool:
        for carried, habits in self._routes():
            answer = self._answer(_Route(carried, habits | {habit}), name)
            if answer and self._judge(answer, name).state == "right":
                if not isinstance(answer, Number):
                    return True
                if answer.is_evidence_of(answer.read(self._variables[name]), answer.value):
                    return True
        return False

    def _is_ruled_out(self, habit: str) -> bool:
        """Whether the habit would have spoilt an earlier answer that the student has right."""
        route = _Route(frozenset(), frozenset([habit]))
        for name in self._right:
            answer = self._answer(route, name)
            if answer and self._judge(answer, name).state == "wrong":
                return True
        return False


def _rank(verdict: Verdict) -> tuple[bool, int, bool]:
    """One slip comes before two, and any remark before none."""
    return not verdict.mistakes, len(verdict.mistakes), verdict.remark == UNUSUAL


def _numbers_in(value: Any) -> list[float]:
    value = as_list(value)
    if isinstance(value, dict):
        value = list(value.values())
    if isinstance(value, list | tuple):
        return [number for item in value for number in _numbers_in(item)]
    return [value] if isinstance(value, int | float) else []


def _listed(names: list[str]) -> str:
    quoted = [f"`{name}`" for name in names]
    return " and ".join(filter(None, [", ".join(quoted[:-1]), quoted[-1]]))

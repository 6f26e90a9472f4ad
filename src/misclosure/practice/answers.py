"""What all kinds of answer share, and the two kinds that need no arithmetic."""

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from itertools import combinations
from typing import Any

import numpy as np

from misclosure.media import Medium, for_media, only
from misclosure.practice.verdicts import (
    Finding,
    Unreadable,
    Verdict,
    declared,
    named,
    wrong_because,
)

# A usual mistake must land this many tolerances from the right answer.
SEPARATION = 3.0
# The media in which an answer is typed.
ON_SCREEN = "notebook web"


def as_list(given: Any) -> Any:
    """Any kind of array as nested lists, and anything else as it is."""
    if hasattr(given, "tolist"):
        return given.tolist()
    return np.asarray(given).tolist() if hasattr(given, "__array__") else given


def is_blank(given: object) -> bool:
    """Whether an answer is missing, or still holds a `...` of the stub."""
    if isinstance(given, str):
        return not given.strip()
    if isinstance(given, np.ndarray) and given.dtype == object:
        given = given.tolist()
    if isinstance(given, list | tuple):
        return any(item is ... or (isinstance(item, list) and is_blank(item)) for item in given)
    return given is None or given is ...


def as_code(value: object, limit: int = 300) -> str:
    """A student's value or error as inline code, so that it cannot act as markup."""
    text = " ".join(str(value).replace("`", "'").split())
    return f"`{text if len(text) <= limit else text[:limit] + '…'}`"


class Answer(ABC):
    """One thing that an exercise asks for: the base of every kind of answer.

    Parameters
    ----------
    value : object
        The right answer.
    mistakes : mapping, optional
        For each usual mistake, what to tell the student and the answer that it leads to.

    Examples
    --------
    >>> from misclosure.practice import Answer, Number
    >>> answer = Number(14.3, "mm", 1)
    >>> isinstance(answer, Answer), answer.judge(..., {}).state
    (True, 'blank')
    """

    def __init__(self, value: Any, mistakes: Mapping[str, Any] | None) -> None:
        self.value = value
        self.needs: tuple[str, ...] = ()  # the student's other answers that it is checked against
        self.mistakes = dict(mistakes or {})

    @abstractmethod
    def _form(self) -> str:
        """The shape, unit and precision asked for. Words about typing are marked as such."""

    def form(self, medium: Medium = "notebook") -> str:
        """The shape, unit and precision asked for, as plain text.

        :meta private:
        """
        return for_media(self._form(), medium)

    @abstractmethod
    def _compare(self, given: Any, others: Mapping[str, Any]) -> Verdict:
        """Judge an answer that is not blank."""

    def key(self) -> str:
        """The right answer as Markdown, for solutions and answer keys.

        :meta private:
        """
        return as_code(self.value, limit=2000)

    def judge(self, given: Any, others: Mapping[str, Any]) -> Verdict:
        """Give the verdict on a student's answer.

        Parameters
        ----------
        given : object
            What the student typed.
        others : mapping
            The student's other variables, by name.
        """
        if is_blank(given):
            return Verdict("blank")
        try:
            return self._compare(given, others)
        except Unreadable as problem:
            return Verdict("wrong", problem.finding)

    def ambiguity(self, others: Mapping[str, Any]) -> str | None:
        """Why these numbers would make a poor exercise, if they would.

        :meta private:
        """
        if self.judge(self.value, others).state != "right":
            return "the model answer is not accepted"
        for message, wrong in self.mistakes.items():
            verdict = self.judge(wrong, others)
            if verdict.state != "wrong" or message not in verdict.message:
                return f"the mistake '{message}' is judged {verdict.state}: '{verdict.message}'"
        return None

    def carried(self, given: Any) -> Any:
        """A student's answer in the form of `value`, or None if later steps cannot use it.

        :meta private:
        """
        return given

    def for_later_steps(self, value: Any) -> Any:
        """A value as `Working.ask` returns it.

        :meta private:
        """
        return value

    def is_trivial(self, value: Any, recognised: bool) -> bool:
        """Whether a wrong value is so plain that following from it shows no skill.

        :meta private:
        """
        return not recognised

    def in_place_of(self, key: "Answer") -> "Answer":
        """This answer, worked from a student's numbers, made as strict as the key is.

        :meta private:
        """
        return self

    def differs_from(self, other: "Answer") -> bool:
        """Whether two workings of one answer have different values.

        :meta private:
        """
        return bool(np.any(np.array(self.value, dtype=object) != other.value))


class Choice(Answer):
    """One option, all the options that apply, or an order.

    Parameters
    ----------
    value : str, int, set or list
        One option ("b"), all that apply ({"a", "c"}) or an order (["c", "a", "b"]). Options are
        letters, single words or whole numbers; case does not matter.
    mistakes : mapping, optional
        For each usual mistake, what to tell the student and the answer that it leads to.

    Examples
    --------
    >>> from misclosure.practice import Choice
    >>> Choice({"a", "c"}).judge("C, a", {}).state
    'right'
    """

    def __init__(
        self,
        value: str | int | set[Any] | Sequence[Any],
        *,
        mistakes: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(value, mistakes)
        self._several = isinstance(value, set | frozenset)
        self._ordered = isinstance(value, list | tuple)

    def _form(self) -> str:
        by_number = all(map(str.isdigit, _words(self.value)))
        if self._several:
            form = "a list of all the options that apply"
        elif self._ordered:
            form = f"a list of {len(self.value)} options in order"
        else:
            return (
                "one option, by number"
                if by_number
                else "one option" + only(ON_SCREEN, ", in quotes")
            )
        return (
            f"{form}, each by number" if by_number else form + only(ON_SCREEN, ", each in quotes")
        )

    def key(self) -> str:
        options = sorted(self.value) if self._several else self.value
        return as_code(", ".join(map(str, options)) if self._several or self._ordered else options)

    def _read(self, given: Any) -> list[str]:
        words = _words(given)
        letters = all(len(word) == 1 and word.isalpha() for word in _words(self.value))
        if letters and len(words) == 1 and (self._several or self._ordered):
            words = list(words[0])
        return sorted(set(words)) if self._several else words

    def _compare(self, given: Any, others: Mapping[str, Any]) -> Verdict:
        if self._ordered and isinstance(given, set | frozenset):
            raise Unreadable("set_has_no_order")
        chosen, right = self._read(given), self._read(self.value)
        if chosen == right:
            return Verdict("right")
        for message, wrong in self.mistakes.items():
            if chosen == self._read(wrong):
                return named(declared(message))
        if not self._several:
            if len(chosen) != len(right):
                raise Unreadable("give", form=self.form())
            return wrong_because("not_this_order" if self._ordered else "not_this_option")
        # A mistake that adds options to the right ones is named whenever they are chosen.
        for message, wrong in self.mistakes.items():
            extra = set(self._read(wrong)) - set(right)
            if extra and extra <= set(chosen):
                return named(declared(message))
        if set(chosen) < set(right):
            return wrong_because("incomplete")
        return wrong_because("does_not_apply")

    def carried(self, given: Any) -> Any:
        several = self._several or self._ordered
        model = next(iter(self.value), "") if several else self.value
        words = [word.upper() if str(model).isupper() else word for word in self._read(given)]
        options = [int(w) if w.isdecimal() and not isinstance(model, str) else w for w in words]
        if several:
            return type(self.value)(options)
        return options[0] if len(options) == 1 else None

    def is_trivial(self, value: Any, recognised: bool) -> bool:
        return self._several and not value


def _words(given: Any) -> list[str]:
    given = as_list(given)
    items = given if isinstance(given, list | tuple | set | frozenset) else [given]
    texts = [f"{item:g}" if isinstance(item, float) else str(item) for item in items]
    words = [word for text in texts for word in re.split(r"[\s,;()]+", text.casefold())]
    return [word.rstrip(".") for word in words if word]


class Custom(Answer):
    """An answer with many right forms, such as a set of conditions or a design.

    Parameters
    ----------
    example : object
        One right answer.
    validate : callable
        Takes the student's answer. Returns None if it is right, or else what to tell the student.
    form : str
        What to give, in words: the student sees it beside the answer's name.
    needs : sequence of str, optional
        Names of the student's other answers, which `validate` also receives, in this order.
    mistakes : mapping, optional
        Wrong answers, each under words that must occur in what `validate` says about it.

    Examples
    --------
    >>> from misclosure.practice import Custom
    >>> even = Custom(4, lambda n: "It is odd." if n % 2 else None, form="an even number")
    >>> even.judge(7, {}).message
    'It is odd.'
    """

    def __init__(
        self,
        example: Any,
        validate: Callable[..., str | None],
        *,
        form: str,
        needs: Sequence[str] = (),
        mistakes: Mapping[str, Any] | None = None,
    ) -> None:
        super().__init__(example, mistakes)
        self._validate, self._description, self.needs = validate, form, tuple(needs)

    def _form(self) -> str:
        return self._description

    def key(self) -> str:
        return f"for example {super().key()}"

    def _compare(self, given: Any, others: Mapping[str, Any]) -> Verdict:
        for name in self.needs:
            if is_blank(others.get(name)):
                raise Unreadable("needs", name=name)
        try:
            complaint = self._validate(*deepcopy([given, *(others[n] for n in self.needs)]))
        except Exception as error:  # a student's answer can break a validator in any way
            raise Unreadable("validator_failed", error=as_code(error), form=self.form()) from error
        if complaint is None:
            return Verdict("right")
        # An author names a mistake by a part of what the validator says of it.
        made = [declared(text) for text in self.mistakes if text in complaint]
        return Verdict("wrong", Finding.of("authors_remark", text=complaint), tuple(made[:1]))


def too_close(
    answer: Answer, close: Callable[[Any, Any], bool], alike: Callable[[Any, Any], bool]
) -> str | None:
    """Name a mistake that is `close` to the right answer or `alike` to another mistake."""
    for message, wrong in answer.mistakes.items():
        if close(wrong, answer.value):
            return f"the mistake '{message}' gives nearly the right answer"
    for (first, one), (second, other) in combinations(answer.mistakes.items(), 2):
        if alike(other, one):
            return f"the mistakes '{first}' and '{second}' give nearly the same answer"
    return None

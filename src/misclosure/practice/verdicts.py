"""The verdict on one answer, as data. Its sentence is made last, from `sentences.py`."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from misclosure.practice.sentences import SENTENCES

State = Literal["right", "wrong", "blank"]


@dataclass(frozen=True)
class Finding:
    """One thing that a check found. Equal findings are the same mistake, whoever made it."""

    kind: str
    details: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, kind: str, **details: object) -> "Finding":
        """A finding of a kind that `SENTENCES` lists, with the details that its sentence takes."""
        return cls(kind, tuple((name, str(details[name])) for name in sorted(details)))

    def sentence(self, mistake: str = "") -> str:
        """The finding in words, as Markdown."""
        return SENTENCES[self.kind].format(mistake=mistake, **dict(self.details))

    def as_json(self) -> dict[str, str]:
        """The finding as it is stored. `Finding.of(**stored)` reads it."""
        return {"kind": self.kind, **dict(self.details)}


def declared(text: str) -> Finding:
    """A mistake that an exercise declares. The author's key for it is its identity."""
    return Finding.of("declared", text=text)


SIGN = Finding("sign")
UNUSUAL = Finding("unusual")


@dataclass(frozen=True)
class Verdict:
    """The outcome for one answer. It never holds the right answer, but for `expected`.

    `mistakes` are the one or two recognised mistakes. `remark` is whatever else there is to say.
    `follows` names the earlier slips that the answer follows from. `expected` is what a wrong
    function should return, and is shown only on practice sheets.
    """

    state: State
    remark: Finding | None = None
    mistakes: tuple[Finding, ...] = ()
    follows: tuple[str, ...] = ()
    expected: str = ""

    @property
    def mistake(self) -> str:
        """The recognised mistakes in words, which are the same for every student."""
        if len(self.mistakes) < 2:
            return self.mistakes[0].sentence() if self.mistakes else ""
        first, second = self.mistakes
        if second == SIGN:
            second = Finding("sign_too")
        return Finding.of("two_slips", first=first.sentence(), second=second.sentence()).sentence()

    @property
    def message(self) -> str:
        """All that the student is told, as Markdown."""
        return self.remark.sentence(self.mistake).rstrip() if self.remark else self.mistake

    @property
    def is_mistyped(self) -> bool:
        """Whether two swapped digits explain the answer."""
        return self.remark is not None and self.remark.kind in ("swapped", "swapped_or")

    def for_marks(self) -> "Verdict":
        """The same, without the remarks that would give a list away one option at a time."""
        if self.remark and self.remark.kind in ("incomplete", "does_not_apply"):
            return replace(self, remark=Finding("not_these_options"))
        return self

    def as_json(self) -> dict[str, Any]:
        """The verdict as it is stored, without `expected`."""
        return {
            "state": self.state,
            "remark": self.remark.as_json() if self.remark else None,
            "mistakes": [mistake.as_json() for mistake in self.mistakes],
            "follows": list(self.follows),
        }

    @classmethod
    def from_json(cls, stored: Mapping[str, Any]) -> "Verdict":
        """Read what `as_json` wrote."""
        remark = Finding.of(**stored["remark"]) if stored["remark"] else None
        mistakes = tuple(Finding.of(**mistake) for mistake in stored["mistakes"])
        return cls(stored["state"], remark, mistakes, tuple(stored["follows"]))


def wrong_because(kind: str, **details: object) -> Verdict:
    """The verdict on a wrong answer in which no mistake was recognised."""
    return Verdict("wrong", Finding.of(kind, **details))


def named(*mistakes: Finding) -> Verdict:
    """The verdict on a wrong answer that these mistakes explain."""
    return Verdict("wrong", mistakes=mistakes)


class Unreadable(Exception):
    """An answer that is not of the form asked for."""

    def __init__(self, kind: str, **details: object) -> None:
        self.finding = Finding.of(kind, **details)
        super().__init__(self.finding.sentence())

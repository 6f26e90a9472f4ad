"""The verdicts on an exercise and the total of a sheet, as the student reads them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from misclosure.practice import legacy
from misclosure.practice.exercises import Exercise
from misclosure.practice.scoring import marks_earned
from misclosure.practice.verdicts import (
    Verdict,
)

_SIGNS = {"right": "✔", "wrong": "✘", "blank": "○"}
_PLAIN = {"right": "right.", "wrong": "not right.", "blank": "not answered yet."}


@dataclass(frozen=True)
class Result:
    """The verdicts on one exercise, by the name of each answer."""

    verdicts: dict[str, Verdict]
    available: float

    @property
    def marks(self) -> float:
        """The marks earned."""
        return marks_earned(self.available, self.verdicts.values())

    @property
    def state(self) -> str:
        """The worst state of any answer: wrong, then blank, then right."""
        states = {verdict.state for verdict in self.verdicts.values()}
        return next(state for state in ("wrong", "blank", "right") if state in states)

    @property
    def flawless(self) -> bool:
        """Whether every answer agrees with the key itself."""
        return all(each.state == "right" and not each.follows for each in self.verdicts.values())

    def as_json(self) -> dict[str, Any]:
        """The facts that are stored beside the check's text. `marks_shown` reads them."""
        verdicts = {name: verdict.as_json() for name, verdict in self.verdicts.items()}
        return {"marks": self.marks, "out_of": self.available, "verdicts": verdicts}

    def markdown(self, *, expected: bool = False) -> str:
        """The verdicts and the marks. `expected` adds what a wrong function should return."""
        if all(verdict == Verdict("blank") for verdict in self.verdicts.values()):
            return "Not answered yet. Replace each `...` above, run that cell, then run this one."
        lines = []
        for name, verdict in self.verdicts.items():
            link = ":" if verdict.message and verdict.state != "right" else " is"
            words = verdict.message or _PLAIN[verdict.state]
            if expected:
                words += f" {verdict.expected}"
            lines.append(f"{_SIGNS[verdict.state]} `{name}`{link} {words}".rstrip())
        if any(verdict.state != "blank" for verdict in self.verdicts.values()):
            lines.append(f"**Marks: {self.marks:g} of {self.available:g}.**")
        return "\n\n".join(lines)


def marks_shown(outputs: object) -> float | None:
    """The marks in the saved outputs of a check, or None if it found nothing answered."""
    for output in outputs if isinstance(outputs, list) else []:
        match output:
            case {"metadata": {"misclosure": {"marks": int() | float() as marks} as stored}}:
                verdicts = stored.get("verdicts", {}).values()
                is_blank = all(verdict["state"] == "blank" for verdict in verdicts)
                return None if is_blank else float(marks)
    return legacy.marks_in_output(outputs)


def total_markdown(
    exercises: Mapping[str, Exercise],
    results: Mapping[str, Result],
    titles: Mapping[str, str],
    chapter: str,
) -> str:
    """A row for each checked exercise, and the total. `chapter` is a path to link to, or empty."""
    checked = {name: each for name, each in exercises.items() if each.solve}
    rows = ["| exercise | marks | what to do |", "| :-- | --: | :-- |"]
    for name, exercise in checked.items():
        result = results.get(name)
        earned, advice = result.marks if result else 0, _advice(exercise, result, chapter)
        title = titles.get(name, name).replace("|", "\\|")
        rows.append(f"| {title} | {earned:g} of {exercise.marks:g} | {advice} |")
    earned = sum(result.marks for result in results.values())
    total = f"**Total: {earned:g} of {sum(each.marks for each in checked.values()):g}**"
    total += ", from the last run of each check."
    if written := sum(each.marks for each in exercises.values() if not each.solve):
        total += f" The written answers are worth {written:g} more."
    return "\n".join([*rows, "", total])


def section_link(chapter: str, heading: str) -> str:
    """The address of a section in a notebook, as JupyterLab names its headings."""
    return f"{chapter}#{quote(heading.replace(' ', '-'), safe=':,?')}"


def _advice(exercise: Exercise, result: Result | None, chapter: str) -> str:
    if result is None or all(each.state == "blank" for each in result.verdicts.values()):
        return "Answer it, and run its check"
    if result.flawless:
        return "✔"
    if result.state == "blank":
        return "Finish it"
    if result.state == "right":
        return "Correct the earlier slip, then work it out again"
    if not exercise.reread:
        return "Open its hints"
    section = f"*{exercise.reread}*"
    return "Reread " + (
        f"[{section}]({section_link(chapter, exercise.reread)})" if chapter else section
    )

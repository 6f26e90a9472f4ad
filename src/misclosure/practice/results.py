"""The verdicts on an exercise and the total of a sheet, as the student reads them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import quote

from misclosure.practice import legacy
from misclosure.practice.best_marks import Best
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
    def is_begun(self) -> bool:
        """Whether anything is answered."""
        return any(verdict.state != "blank" for verdict in self.verdicts.values())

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
        if self.is_begun and self.available:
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
    best: Mapping[str, Best],
    titles: Mapping[str, str],
    chapter: str,
) -> str:
    """A row for each checked exercise, and the total. `chapter` is a path to link to, or empty."""
    checked = {name: each for name, each in exercises.items() if each.solve}
    rows = ["| exercise | marks | what to do |", "| :-- | --: | :-- |"]
    earned, after_looking = 0.0, 0.0
    for name, exercise in checked.items():
        result, kept = results.get(name), best.get(name, Best())
        marks = max(result.marks if result else 0, kept.marks)
        earned, after_looking = earned + marks, after_looking + kept.after_looking
        shown = f"{marks:g} of {exercise.marks:g}"
        if not exercise.marks:
            shown = "no marks"
        elif not result and not kept.checked:
            shown = "not run yet"
        elif kept.after_looking:
            shown += f" ({kept.after_looking:g} after looking)"
        advice = _advice(exercise, result, chapter)
        if kept.checked and exercise.marks and marks > (result.marks if result else -1):
            advice = "✔ earlier" if marks == exercise.marks else f"Your best so far. {advice}"
        title = titles.get(name, name).replace("|", "\\|")
        rows.append(f"| {title} | {shown} | {advice} |")
    total = f"**Total: {earned:g} of {sum(each.marks for each in checked.values()):g}**"
    total += (
        ", with the best mark of each exercise." if best else ", from the checks that have run."
    )
    if after_looking:
        total += f" You earned {after_looking:g} of these after looking at a solution."
    if checked.keys() - results.keys():
        total += " To run every check, choose *Run → Run All Cells*."
    if written := sum(each.marks for each in exercises.values() if not each.solve):
        total += f" The written answers are worth {written:g} more."
    return "\n".join([*rows, "", total])


def section_link(chapter: str, heading: str) -> str:
    """The address of a section in a notebook, as JupyterLab names its headings."""
    return f"{chapter}#{quote(heading.replace(' ', '-'), safe=':,?')}"


def _advice(exercise: Exercise, result: Result | None, chapter: str) -> str:
    if result is None:
        return "Its check has not run since the kernel started"
    if not result.is_begun:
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

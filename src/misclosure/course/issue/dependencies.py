"""Which cells of a solutions notebook make up an exercise, and what else it cannot do without."""

import ast
import re
from collections.abc import Collection, Iterator
from functools import lru_cache

from IPython.core.inputtransformer2 import TransformerManager

from misclosure.course.run.variables import variables_of
from misclosure.practice.master import HEADING, Master, Part

_CODE_OR_FORMULA = re.compile(r"`[^`]*`|\$[^$]*\$|^\|.*$", re.M)


def label(master: Master, name: str) -> str:
    """What an instructor calls an exercise: the number in its heading, or else its name."""
    number = re.match(r"(?:Exercise +)?(\d+(?:\.\d+)*(?:[a-z]|\.[A-Z])?)\b", master.titles[name])
    return number[1] if number else name


def sections(master: Master) -> dict[str, list[Part]]:
    """The cells of each exercise, after those that open the sheet, which are under ""."""
    parts = master.parts
    headings = [
        at
        for at, part in enumerate(parts)
        if part.role == "text" and HEADING.search(part.cell.source)
    ]
    starts, end = [0], 0
    for name in master.titles:
        own = [at for at, part in enumerate(parts) if part.exercise == name and at >= end]
        above = [at for at in headings if end <= at < own[0]]
        # Above the first question, the other headings are the sheet's own.
        starts.append(above[0 if end else -1] if above else end)
        end = next(at for at in own if parts[at].role in ("check", "written")) + 1
        while end < len(parts) and parts[end].role == "worked":
            end += 1
    spans = zip(["", *master.titles], starts, [*starts[1:], len(parts)], strict=True)
    return {name: [p for p in parts[a:b] if p.role != "setup"] for name, a, b in spans}


class Needs:
    """What some exercises of a sheet bring along: other exercises, and cells of provided code."""

    def __init__(self, master: Master, wanted: Collection[str]) -> None:
        self._master, self._sections = master, sections(master)
        self._owners = {part.id: name for name, own in self._sections.items() for part in own}
        self.variant = master.variant()
        self.exercises = set(wanted)
        self.cells: set[str] = set()
        self._reasons: list[tuple[str, str]] = []
        for name in wanted:
            self._follow(name)

    @property
    def notes(self) -> list[str]:
        """A sentence for each exercise or cell that was brought along, which says why."""
        return [text for owner, text in self._reasons if owner not in self.exercises]

    def _follow(self, name: str) -> None:
        for other, why in self._earlier(name):
            self._bring(other, name, why)
        for part in self._sections[name]:
            self._follow_variables(part, name)

    def _bring(self, other: str, name: str, why: str) -> None:
        if other and other not in self.exercises:
            self.exercises.add(other)
            brought, by = label(self._master, other), label(self._master, name)
            self._reasons.append(("", f"{brought} is brought along, because {by} {why}."))
            self._follow(other)

    def _earlier(self, name: str) -> Iterator[tuple[str, str]]:
        master, names = self._master, list(self._master.titles)
        exercise = master.exercises[name]
        working = exercise.working(self.variant)
        checked_against = {key for answer in working.own.values() for key in answer.needs}
        texts = (part.cell.source for part in self._sections[name] if part.role == "text")
        mentioned = re.findall(r"\d+(?:\.\d+)+", _CODE_OR_FORMULA.sub("", "\n".join(texts)))
        for other in names[: names.index(name)]:
            earlier = master.exercises[other]
            if earlier in working.earlier:
                yield other, "goes on from its answers"
            elif checked_against and checked_against & set(earlier.answers(self.variant)):
                yield other, "is checked against its answers"
            elif exercise.draw and earlier.draw is exercise.draw and self._shows_numbers(other):
                yield other, "uses its given numbers"
            elif master.titles[other] == master.titles[name]:
                yield other, "is a part of the same question"
            elif label(master, other) in mentioned:
                yield other, "refers to it"

    def _shows_numbers(self, name: str) -> bool:
        return any(part.role == "given" for part in self._sections[name])

    def _follow_variables(self, part: Part, name: str) -> None:
        missing = _variables(part)[0]
        for earlier in reversed(self._master.parts[: self._master.parts.index(part)]):
            found = missing & _variables(earlier)[1] if missing else set()
            missing -= found
            if not found or not (owner := self._owners[earlier.id]):
                continue
            why = f"uses its {', '.join(sorted(found))}"
            if earlier.role != "provided":
                self._bring(owner, name, why)
            elif earlier.id not in self.cells:
                self.cells.add(earlier.id)
                brought, by = label(self._master, owner), label(self._master, name)
                note = f"A cell of code from {brought} is brought along, because {by} {why}."
                self._reasons.append((owner, note))
                self._follow_variables(earlier, name)


def code_of(part: Part) -> list[ast.stmt]:
    """The statements of a cell, with IPython's own commands turned into Python."""
    try:
        return ast.parse(_as_python(part.cell.source)).body
    except SyntaxError:
        return []


@lru_cache(maxsize=1024)
def _as_python(source: str) -> str:
    return TransformerManager().transform_cell(source)


def _variables(part: Part) -> tuple[set[str], set[str]]:
    """The names that a cell takes from earlier cells, and those that it defines."""
    taken: set[str] = set()
    defined: set[str] = set()
    if part.role in ("provided", "given", "answer"):
        for statement in code_of(part):
            read, bound = variables_of(statement)
            # `x = x + 1` needs an earlier x, but a loop reads the names that it has just set.
            taken |= read - defined - (bound if hasattr(statement, "body") else set())
            defined |= bound
    return taken, defined

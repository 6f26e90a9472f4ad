"""A solutions notebook with its checks file: the single source of a chapter's exercises."""

import ast
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

import nbformat
from nbformat import NotebookNode

from misclosure.errors import MisclosureError
from misclosure.media import Medium, for_media
from misclosure.practice import legacy
from misclosure.practice.answers import Answer
from misclosure.practice.exercises import draw_variant, read_checks
from misclosure.practice.given import Variant
from misclosure.practice.packing import practice_seed

Role = Literal["text", "setup", "provided", "given", "answer", "check", "written", "worked"]

# The tag that gives a cell each role. A cell with none is text, or code that is provided.
TAGS: dict[Role, str] = {
    "setup": "set-up",
    "given": "given",
    "answer": "solution",
    "check": "check",
    "worked": "worked-solution",
    "written": "model-answer",
}
# Text that describes the sheet as a whole, and is left out of a sheet of picked exercises.
INTRODUCTION = "introduction"

SOLUTION = re.compile(r"^([ \t]*)#+ *BEGIN SOLUTION.*?^[ \t]*#+ *END SOLUTION[^\n]*", re.M | re.S)
CHECK = re.compile(r"""\bsheet\.check\(\s*["'](\w+)["']\s*\)""")
GIVEN = re.compile(r"""\bsheet\.given\(\s*["'](\w+)["']\s*\)""")
_MARKER = re.compile(r"^[ \t]*#+ *(BEGIN|END) SOLUTION.*\n?", re.M)
_SOLVED = ("answer", "worked", "written")
HEADING = re.compile(r"^#{1,3} +(.+)$", re.M)
KERNEL = {"display_name": "Python 3 (ipykernel)", "language": "python", "name": "python3"}


@dataclass
class Part:
    """A cell of the master, with what it is for and the exercise it belongs to."""

    cell: NotebookNode
    role: Role
    exercise: str = ""

    @property
    def id(self) -> str:
        return self.cell.id

    @property
    def is_introduction(self) -> bool:
        return INTRODUCTION in self.cell.metadata.get("tags", [])

    def text(self, *media: Medium) -> str:
        """The cell's source, without the prose that is meant for other media."""
        if self.cell.cell_type == "code":
            return self.cell.source
        return for_media(self.cell.source, *media)


class Master:
    """A solutions notebook and its checks, with the role and the exercise of each cell."""

    def __init__(self, name: str, notebook: Mapping[str, Any], checks: str) -> None:
        self.name, self.checks = name, checks
        self.notebook = nbformat.from_dict(notebook)
        self.notebook.nbformat_minor = 5
        self.notebook.metadata.kernelspec = nbformat.from_dict(KERNEL)
        self.notebook.metadata.pop("jupytext", None)
        self.exercises = read_checks(checks, name)
        numbered = enumerate(self.notebook.cells, 1)
        self.parts = [Part(cell, self._role(cell, number)) for number, cell in numbered]
        self.titles: dict[str, str] = {}
        self._link_exercises()
        self._label_cells()

    @classmethod
    def read(cls, path: Path) -> "Master":
        try:
            notebook = nbformat.reads(path.read_text(encoding="utf-8-sig"), as_version=4)
            checks = path.with_suffix(".py").read_text(encoding="utf-8-sig")
        except (OSError, ValueError, nbformat.ValidationError) as error:
            raise MisclosureError(f"{path} and its checks cannot be read: {error}") from error
        master = cls(path.stem, notebook, checks)
        master._validate_answers()
        return master

    def variant(self, number: int = 1) -> Variant:
        """The numbers of a practice sheet."""
        return draw_variant(self.exercises, practice_seed(self.name, number))

    def stub(self, part: Part, variant: Variant) -> str:
        """An answer cell as the student first sees it."""
        exercise = self.exercises[part.exercise]
        if part.role == "written":
            return f"*Double-click here and write your answer (marks: {exercise.marks:g}).*"
        answers = exercise.answers(variant)
        return SOLUTION.sub(lambda region: _stub(region, answers), part.cell.source)

    def worked(self, *media: Medium) -> dict[str, str]:
        """What the notebook says of each solution, as Markdown. By hand, the code is left out."""
        texts: dict[str, list[str]] = {name: [] for name in self.titles}
        name = ""
        for part in self.parts:
            name, source = part.exercise or name, part.text(*media)
            shown = (
                ("worked", "written") if name and self.exercises[name].kind == "hand" else _SOLVED
            )
            if name and part.role in shown:
                code = f"```python\n{_MARKER.sub('', source).strip()}\n```"
                texts[name].append(code if part.cell.cell_type == "code" else source)
        return {name: "\n\n".join(parts) for name, parts in texts.items()}

    def unexplained(self) -> list[str]:
        """The checked exercises after which no cell is a worked solution."""
        explained, name = set(), ""
        for part in self.parts:
            name = part.exercise or name
            if part.role in ("worked", "written"):
                explained.add(name)
        return [name for name in self.titles if name not in explained]

    def _role(self, cell: NotebookNode, number: int) -> Role:
        """A tag decides. It must fit what the cell holds, or a solution could reach the class."""
        by_content = _role_by_content(cell)
        tagged = [role for role, tag in TAGS.items() if tag in cell.metadata.get("tags", [])]
        if not tagged:
            return by_content
        role = tagged[0]
        if role == "written":
            fits = cell.cell_type != "code"
        else:
            fits = role in ("worked", by_content)
        if len(tagged) > 1 or not fits:
            tags = " and ".join(TAGS[each] for each in tagged)
            raise self._refuse(f"cell {number} is tagged {tags}, which does not fit what it holds")
        return role

    def _refuse(self, problem: str) -> MisclosureError:
        return MisclosureError(f"{self.name}.ipynb: {problem}")

    def _link_exercises(self) -> None:
        questions = [name for name, each in self.exercises.items() if each.solve is None]
        waiting: list[Part] = []
        heading = ""
        for number, part in enumerate(self.parts, 1):
            source = part.text("notebook")
            if part.role == "text":
                heading = ([heading] + HEADING.findall(source))[-1]
            elif part.role == "answer":
                if source.count("BEGIN SOLUTION") != len(SOLUTION.findall(source)):
                    raise self._refuse(f"cell {number} lacks an END SOLUTION line")
                waiting.append(part)
            elif part.role == "written":
                if not questions:
                    raise self._refuse(f"cell {number} is a model answer with no written(...)")
                part.exercise = questions.pop(0)
            elif part.role in ("check", "given"):
                part.exercise = (CHECK if part.role == "check" else GIVEN).findall(source)[0]
                if part.exercise not in self.exercises:
                    raise self._refuse(f"cell {number} names an unknown exercise, {part.exercise}")
            if part.role == "check":
                if not waiting or not CHECK.fullmatch(source.strip()):
                    raise self._refuse(f"cell {number}: a check stands alone, after its solution")
                while waiting:
                    waiting.pop().exercise = part.exercise
            if part.role in ("check", "written"):
                if part.exercise in self.titles:
                    raise self._refuse(f"cell {number} checks {part.exercise} a second time")
                self.titles[part.exercise] = heading or part.exercise
        if waiting:
            raise self._refuse("the last solution cell has no sheet.check(...) after it")
        if unused := [name for name in self.exercises if name not in self.titles]:
            raise self._refuse(f"no check or model answer for {', '.join(unused)}")
        if [part.role for part in self.parts].count("setup") != 1:
            raise self._refuse("exactly one cell must call open_sheet(...)")

    def _validate_answers(self) -> None:
        variant, seen = self.variant(), {"sheet"}
        for name, exercise in self.exercises.items():
            if problem := exercise.ambiguity(variant):
                raise self._refuse(f"in exercise {name}, {problem}")
            cells = [p for p in self.parts if p.role == "answer" and p.exercise == name]
            stubs = "\n".join(self.stub(part, variant) for part in cells)
            for key in exercise.answers(variant):
                if key in seen:
                    raise self._refuse(f"the name {key} is used for two answers")
                if not re.search(rf"^(def )?{key}\b", stubs, re.M):
                    raise self._refuse(f"the solution of {name} does not define {key}")
                seen.add(key)

    def _label_cells(self) -> None:
        counts: Counter[str] = Counter()
        for part in self.parts:
            label = (
                INTRODUCTION if part.is_introduction else f"{part.exercise}-{part.role}".lstrip("-")
            )
            counts[label] += 1
            part.cell.id = label if counts[label] == 1 else f"{label}-{counts[label]}"
            part.cell.metadata.pop("nbgrader", None)
            tags = part.cell.metadata.get("tags", [])
            if part.role in TAGS and TAGS[part.role] not in tags:
                part.cell.metadata.tags = [*tags, TAGS[part.role]]
            if part.role in ("text", "worked"):
                continue
            graded, solution = part.role in ("check", "written"), part.role in ("answer", "written")
            part.cell.metadata.nbgrader = nbformat.from_dict(
                {
                    "grade": graded,
                    "grade_id": part.id,
                    "locked": not solution,
                    "schema_version": 3,
                    "solution": solution,
                    "task": False,
                }
                | ({"points": self.exercises[part.exercise].marks} if graded else {})
            )


def find_masters(folder: Path) -> list[Path]:
    """The solutions notebooks of a folder: those with a checks file beside them."""
    return sorted(path for path in folder.glob("*.ipynb") if path.with_suffix(".py").is_file())


def written_words(source: str, placeholder: str) -> str:
    """What a student wrote in a cell for words, which was issued with `placeholder` in it."""
    return legacy.without_placeholder(source.replace(placeholder, "")).strip()


def _role_by_content(cell: NotebookNode) -> Role:
    source = cell.source
    if legacy.opens_as_worked_solution(source):
        return "worked"
    if cell.cell_type != "code":
        return "written" if legacy.opens_as_model_answer(source) else "text"
    if "BEGIN SOLUTION" in source:
        return "answer"
    if "open_sheet(" in source:
        return "setup"
    if CHECK.search(source):
        return "check"
    return "given" if GIVEN.search(source) else "provided"


def _stub(region: re.Match[str], answers: Mapping[str, Answer]) -> str:
    """`name = ...` for each answer that a solution region assigns, with the form it must take."""
    indent = region[1]
    nodes = [] if indent else list(ast.walk(ast.parse(region[0])))
    assigned = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    lines = [f"{key} = ...  # {each.form()}" for key, each in answers.items() if key in assigned]
    return "\n".join(lines) or f"{indent}...  # your code here"

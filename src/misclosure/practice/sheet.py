"""The `sheet` object of a notebook: it shows the student's numbers and checks the answers."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from IPython.display import Markdown, display

from misclosure.book import book_folder, workbook_around
from misclosure.errors import MisclosureError
from misclosure.practice.answers import as_code
from misclosure.practice.best_marks import BestMarks
from misclosure.practice.exercises import Exercise, draw_variant, read_checks
from misclosure.practice.failed_cell import about_failed_cell, explain_typed_units
from misclosure.practice.folding import step_by_step
from misclosure.practice.following import judge_exercise
from misclosure.practice.given import Numbers, Variant
from misclosure.practice.packing import lookup_key, practice_seed, unpack
from misclosure.practice.results import Result, total_markdown
from misclosure.practice.working import Working

_COLOURS = {"right": "#009e73", "wrong": "#d55e00", "blank": "#999999"}
# The variable with which the student chooses their numbers, for each kind of sheet that has one.
CHOOSERS = {"practice": "VARIANT", "common": "STUDENT_ID"}


class Sheet:
    """One chapter's exercises with one student's numbers.

    The set-up cell of a notebook makes it, with `load_sheet` or `open_sheet`.

    Parameters
    ----------
    exercises : mapping
        The exercises, by name.
    variant : mapping
        The student's numbers, under the name of the function that drew them.
    reveal : bool, optional
        Whether `check` also shows the right answers, as in a solutions notebook.
    about : mapping, optional
        The rest of what the set-up cell holds: the sheet's `name` and `kind`, and more.

    Examples
    --------
    >>> from misclosure.practice import Number, exercise
    >>> @exercise("hand", marks=2, hints=["Add the three lines."])
    ... def loop():
    ...     return {"w": Number(12, "mm", 0)}
    >>> Sheet({"loop": loop}, {}).judge("loop", {"w": 12}).marks
    2.0
    """

    def __init__(
        self,
        exercises: Mapping[str, Exercise],
        variant: Variant,
        *,
        reveal: bool = False,
        about: Mapping[str, Any] | None = None,
    ) -> None:
        self._exercises, self._variant, self._reveal = exercises, variant, reveal
        self._about = about or {}
        self._for_practice = reveal or self._about.get("kind") == "practice"
        self._results: dict[str, Result] = {}
        self._keys: dict[str, Working] = {}
        # A sheet for marks is graded as it is handed in, so an earlier best would mislead.
        is_kept = self._about.get("kind") == "practice"
        self._best = BestMarks(
            workbook_around(Path()) if is_kept else None, self._about.get("name", "")
        )
        self._chosen = str(self._about.get("chosen"))

    def given(self, name: str) -> Numbers:
        """Show the numbers of an exercise, and return them for use in code.

        Parameters
        ----------
        name : str
            The name of the exercise.

        Returns
        -------
        Numbers
            The student's numbers, in the units that the exercise states.

        Examples
        --------
        >>> data = open_sheet("04_parametric_method").given("junction")
        <IPython.core.display.Markdown object>
        >>> data.dh.shape
        (3,)
        """
        self._warn_of_old_numbers(_callers_variables())
        display(Markdown(self._exercise(name).wording(self._variant)))
        return self._exercise(name).numbers(self._variant)

    def check(self, name: str) -> float | None:
        """Check the variables that an exercise asks for, and say what is right and wrong.

        Parameters
        ----------
        name : str
            The name of the exercise. Its answers are read from the notebook's variables.

        Returns
        -------
        float or None
            The marks earned if nbgrader runs the notebook, and otherwise None.

        Examples
        --------
        A notebook shows the verdicts in a coloured box.

        >>> open_sheet("04_parametric_method").check("junction")
        <IPython.core.display.Markdown object>
        """
        variables = _callers_variables()
        self._warn_of_old_numbers(variables)
        pointer = f'For the solution, run `sheet.solution("{name}")` in a new cell.'
        if not self._exercise(name).solve:
            who = pointer if self._for_practice else "Your instructor reads it."
            _display_boxed(f"An answer in words is not checked by the program. {who}", "blank")
            return None
        result = self.judge(name, variables)
        if self._for_practice and result.is_begun:
            self._best.earned(name, self._chosen, result.marks)
        text = result.markdown(expected=self._for_practice)
        if result.state != "right" and (advice := about_failed_cell()):
            text = f"{advice}\n\n{text}"
        if self._reveal:
            text += f"\n\n{self._exercise(name).key(self._variant)}"
        elif self._for_practice and result.state == "wrong":
            text += f" Stuck? Open a hint below. {pointer}"
        _display_boxed(text, result.state, {"exercise": name, **result.as_json()})
        # nbgrader gives full marks to a quiet cell, so it must be told the marks earned.
        return result.marks if "NBGRADER_EXECUTION" in os.environ else None

    def solution(self, name: str) -> None:
        """Show an exercise worked with the student's numbers, step by step, or its model answer.

        A sheet that was issued for marks shows nothing.

        Parameters
        ----------
        name : str
            The name of the exercise, or its number, such as "4.1".

        Examples
        --------
        >>> open_sheet("04_parametric_method").solution("junction")
        <IPython.core.display.Markdown object>
        """
        self._warn_of_old_numbers(_callers_variables())
        titles = self._about.get("titles", {})
        name = next((key for key, title in titles.items() if title.split()[0] == str(name)), name)
        exercise = self._exercise(name)
        if not self._for_practice:
            text = (
                "This sheet is for marks, so it shows no solutions. The book's practice sheets do."
            )
        else:
            explanation = self._about.get("worked", {}).get(name, "")
            text = step_by_step(exercise.working(self._variant).steps(), explanation)
            self._best.looked(name, self._chosen)
        _display_boxed(text or "The model answer is in this sheet's `solutions` notebook.", "blank")

    def total(self) -> None:
        """Show the marks of each exercise, their total, and what to reread.

        A practice sheet keeps the best marks so far, also after a restart or with new numbers.

        Examples
        --------
        >>> open_sheet("04_parametric_method").total()
        <IPython.core.display.Markdown object>
        """
        self._warn_of_old_numbers(_callers_variables())
        chapter = f"../chapters/{self._about.get('name')}.ipynb"
        link = chapter if self._for_practice and Path(chapter).is_file() else ""
        titles = self._about.get("titles", {})
        best = self._best.read() if self._for_practice else {}
        display(Markdown(total_markdown(self._exercises, self._results, best, titles, link)))

    def _warn_of_old_numbers(self, variables: Mapping[str, Any]) -> None:
        chooser, loaded = CHOOSERS.get(self._about.get("kind", ""), ""), self._about.get("chosen")
        if lookup_key(variables.get(chooser, loaded)) != lookup_key(loaded):
            _display_boxed(
                f"**`{chooser}` has changed, but the numbers are still those of "
                f"{as_code(repr(loaded))}.** To get the new ones, choose *Run → Run All Cells*.",
                "wrong",
            )

    def _exercise(self, name: str) -> Exercise:
        if name not in self._exercises:
            known = ", ".join(self._exercises)
            raise MisclosureError(f"this sheet has no exercise '{name}'; it has {known}")
        return self._exercises[name]

    def judge(self, name: str, variables: Mapping[str, Any]) -> Result:
        """Give the verdicts on an exercise without showing them.

        Parameters
        ----------
        name : str
            The name of the exercise.
        variables : mapping
            The student's variables, by name.
        """
        exercise = self._exercise(name)
        if not exercise.solve:
            raise MisclosureError(f"'{name}' is answered in words, which the program does not mark")
        if name not in self._keys:
            self._keys[name] = exercise.working(self._variant)
        verdicts = judge_exercise(exercise, self._keys[name], variables)
        if not self._for_practice:
            verdicts = {key: verdict.for_marks() for key, verdict in verdicts.items()}
        self._results[name] = Result(verdicts, exercise.marks)
        return self._results[name]


def _callers_variables() -> dict[str, Any]:
    """The variables of the notebook that called a method of the sheet."""
    return sys._getframe(2).f_globals  # inspect.stack would search the disk for every frame


def _display_boxed(text: str, state: str, facts: Mapping[str, Any] | None = None) -> None:
    """`facts` are saved with the notebook, so that no program has to read the text."""
    style = f"border-left: 4px solid {_COLOURS[state]}; padding: 2px 12px"
    metadata = {"misclosure": facts} if facts else None
    display(Markdown(f'<div style="{style}">\n\n{text}\n\n</div>'), metadata=metadata)


def open_sheet(name: str, variant: int = 1) -> Sheet:
    """Open the sheet of a solutions notebook, whose checks also show the right answers.

    Parameters
    ----------
    name : str
        The name of the notebook, without ``.ipynb``. The checks are in the ``.py`` file of that
        name, in the current folder or in the book's ``solutions`` folder.
    variant : int, optional
        Which practice numbers to draw. The same variant always gives the same numbers.

    Returns
    -------
    Sheet
        The exercises with those numbers.

    Examples
    --------
    >>> from misclosure.practice import open_sheet
    >>> sheet = open_sheet("04_parametric_method", variant=2)
    >>> sheet.judge("junction", {}).state
    'blank'
    """
    path = Path(f"{name}.py")
    if not path.is_file():
        path = book_folder() / "solutions" / path
    if not path.is_file():
        raise MisclosureError(f"{name}.py, which holds the checks, is not beside this notebook")
    exercises = read_checks(path.read_text(encoding="utf-8-sig"), name)
    numbers = draw_variant(exercises, practice_seed(name, variant))
    return Sheet(exercises, numbers, reveal=True, about={"name": name})


def load_sheet(packed: str, student: object = None) -> Sheet:
    """Load the sheet of a student's notebook, whose set-up cell carries its checks and numbers.

    Parameters
    ----------
    packed : str
        The checks and numbers, as ``misclosure assign`` writes them into the set-up cell.
    student : str or int, optional
        The ID typed into a common sheet, or the variant chosen in a practice sheet.
        A personal sheet needs neither.

    Returns
    -------
    Sheet
        The exercises with that student's numbers.

    Examples
    --------
    >>> from misclosure.practice import load_sheet
    >>> from misclosure.practice.packing import pack
    >>> checks = '''
    ... from misclosure.practice import Number, exercise
    ... @exercise("hand", marks=1, hints=["Add the three lines."])
    ... def loop():
    ...     return {"w": Number(12, "mm", 0)}
    ... '''
    >>> packed = pack({"name": "loop", "kind": "practice", "checks": checks, "variants": {}})
    >>> load_sheet(packed, 1).judge("loop", {"w": 12}).state
    'right'
    """
    contents = unpack(packed)
    exercises = read_checks(contents["checks"], contents["name"])
    variant = contents["variants"].get(lookup_key(contents.get("student", student)))
    if variant is None and contents["kind"] == "common":
        typed = str(student or "").strip()
        problem = f"{as_code(typed)} is not on the class list" if typed else "No ID is typed yet"
        _display_boxed(
            f"**{problem}.** The numbers below are for practice and earn no marks. Type your "
            "student ID between the quotes in the first cell, with any leading zeros, and run "
            "the sheet again.",
            "wrong",
        )
    elif contents["kind"] == "common":
        _display_boxed(f"This sheet now has the numbers of student {as_code(student)}.", "right")
    seed = practice_seed(contents["name"], student)
    variant = variant or draw_variant(exercises, seed, steps=contents["format"] >= 3)
    explain_typed_units(lambda text: _display_boxed(text, "wrong"))
    return Sheet(exercises, variant, about=contents | {"chosen": student})

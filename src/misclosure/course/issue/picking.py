"""One sheet made of chosen exercises, from one solutions notebook or from several."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from copy import deepcopy
from functools import cache
from itertools import count
from pathlib import Path
from typing import NamedTuple

from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from misclosure.course.issue.dependencies import Needs, label, sections
from misclosure.errors import MisclosureError
from misclosure.practice.master import CHECK, GIVEN, HEADING, Master
from misclosure.practice.notebooks import plain_markdown

Selection = Mapping[Master, Collection[str]]


class Picked(NamedTuple):
    """A sheet that is ready to issue.

    `chapters` says which sheet each exercise is from. It is empty for a sheet as written.
    """

    master: Master
    chapters: dict[str, str]


def find_exercises(words: Sequence[str], paths: Sequence[Path], first: Sequence[Path]) -> Selection:
    """The exercises meant by 4.1, 4.1-4.3, a name, or SHEET:NAME. `first` are searched first."""
    read = cache(Master.read)
    chosen: dict[Path, set[str]] = {}
    for word in filter(None, map(str.strip, ",".join(words).split(","))):
        sheet, _, wanted = word.rpartition(":")
        chapter = re.match(r"(\d+)\.", wanted)
        numbered = [path for path in paths if chapter and re.match(rf"0*{chapter[1]}_", path.stem)]
        places = [[p for p in paths if p.stem == sheet]] if sheet else [first, numbered or paths]
        for place in places:
            if found := {p: names for p in place if (names := _meant(read(p), wanted))}:
                break
        else:
            known = (f"{p.stem} has {', '.join(labels({read(p): read(p).titles}))}" for p in place)
            listed = "; ".join(known) or f"The sheets are {', '.join(p.stem for p in paths)}"
            raise MisclosureError(f"There is no exercise {word}. {listed}.")
        if len(found) > 1:
            options = " or ".join(f"{path.stem}:{wanted}" for path in found)
            raise MisclosureError(f"Several sheets have an exercise {word}. Write {options}.")
        for path, names in found.items():
            chosen.setdefault(path, set()).update(names)
    if not chosen:
        raise MisclosureError("Name the exercises after --only, such as 4.1 4.2.")
    return {read(p): [n for n in read(p).titles if n in chosen[p]] for p in sorted(chosen)}


def labels(selection: Selection) -> list[str]:
    """The numbers of the chosen exercises, each once."""
    every = (label(master, name) for master, names in selection.items() for name in names)
    return list(dict.fromkeys(every))


def pick(selection: Selection, name: str, say: Callable[[str], None]) -> Picked:
    """Join the chosen exercises, and all that they depend on, into a sheet called `name`."""
    title = new_markdown_cell(f"# {plain_markdown(name)}")
    cells = [title, new_code_cell(f"open_sheet({name!r})")]
    checks = ["from misclosure.practice.exercises import read_checks as _read"]
    chapters: dict[str, str] = {}
    draws: set[str] = set()
    asked: Counter[str] = Counter()
    for master, wanted in selection.items():
        needs = Needs(master, wanted)
        for note in needs.notes:
            say(note)
        # Each file runs by itself, so that its functions and constants meet no others.
        checks.append(_reading(master.checks, master.name))
        renamed: dict[str, str] = {}
        for old in (each for each in master.titles if each in needs.exercises):
            renamed[old] = _unused(old, chapters)
            chapters[renamed[old]] = master.name
            asked.update(list(master.exercises[old].answers(needs.variant)))
            checks.append(f"{renamed[old]} = _sheet[{old!r}]")
        users = {draw.__name__: old for old in renamed if (draw := master.exercises[old].draw)}
        for draw_name, old in users.items():
            draws.add(new := _unused(draw_name, draws))
            checks.append(f"_sheet[{old!r}].draw.__name__ = {new!r}")
        cells += _cells(master, renamed, needs.cells, several=len(selection) > 1)
    if shared := ", ".join(f"`{key}`" for key, times in asked.items() if times > 1):
        title.source += (
            f"\n\nMore than one exercise asks for {shared}. When you go back to an earlier "
            "chapter's exercises, run their cells again from the first."
        )
    notebook = new_notebook()
    notebook.cells = cells
    return Picked(Master(name, notebook, "\n".join(checks) + "\n"), chapters)


def with_corrected_part(checks: str, sheet: str, corrected: str) -> str:
    """The checks of a picked sheet, with those that came from `sheet` replaced."""
    line = rf"(?m)^_sheet = _read\(.*, {re.escape(repr(sheet))}\)$"
    return re.sub(line, lambda _: _reading(corrected, sheet), checks)


def _reading(checks: str, sheet: str) -> str:
    """Issued sheets hold this line, so `read_checks` must keep its name and place."""
    return f"_sheet = _read({checks!r}, {sheet!r})"


def _meant(master: Master, word: str) -> list[str]:
    names = list(master.titles)
    ends = [
        [at for at, name in enumerate(names) if end.lstrip("0") in (name, label(master, name))]
        for end in word.split("-", 1)
    ]
    return names[ends[0][0] : ends[-1][-1] + 1] if all(ends) else []


def _unused(name: str, used: Collection[str]) -> str:
    options = (name if number == 1 else f"{name}_{number}" for number in count(1))
    return next(option for option in options if option not in used)


def _cells(
    master: Master, renamed: Mapping[str, str], provided: Collection[str], *, several: bool
) -> list[NotebookNode]:
    def rename(call: re.Match[str]) -> str:
        return re.sub(rf"(?<=['\"]){call[1]}", renamed.get(call[1], call[1]), call[0])

    cells: list[NotebookNode] = []
    scope = f"**For {', '.join(labels({master: renamed}))}.** " if several else ""
    heading = ""
    for name, parts in sections(master).items():
        kept = [part for part in parts if name in ("", *renamed) or part.id in provided]
        own = [deepcopy(part.cell) for part in kept if not part.is_introduction]
        for cell in own:
            if cell.cell_type == "code":
                cell.source = GIVEN.sub(rename, CHECK.sub(rename, cell.source))
            elif not name and (notes := _opening_notes(cell.source)):
                cell.source, scope = scope + ("" if notes[0].isalpha() else "\n\n") + notes, ""
            elif not name:
                cell.source = ""
        texts = "\n".join(cell.source for cell in own if cell.cell_type == "markdown")
        if name in renamed and master.titles[name] != heading:
            heading = master.titles[name]
            if heading not in HEADING.findall(texts):
                cells.append(new_markdown_cell(f"## {heading}"))
        cells += [cell for cell in own if cell.source]
    return cells


def _opening_notes(markdown: str) -> str:
    """What stands above a sheet's first exercise, such as its notation, without the title."""
    return re.sub(r"(?m)^# .*", "", markdown).strip()

"""Which of the course's sheets is each returned file?"""

from collections.abc import Callable, Mapping, Sequence

from misclosure.course.returns.naming import Namer
from misclosure.course.returns.reading import ReturnedNotebook
from misclosure.course.store.record import Record
from misclosure.errors import MisclosureError


def sort_by_sheet(
    notebooks: Sequence[ReturnedNotebook],
    records: Mapping[str, Record],
    chosen: Sequence[str],
    say: Callable[[str], None],
) -> dict[str, list[ReturnedNotebook]]:
    """Files by sheet. One that does not show its sheet goes with those that came with it."""
    records = {name: record for name, record in records.items() if not record.on_paper}
    if notebooks and not records:
        raise MisclosureError("This course has only tests on paper. Run `grade` with no files.")
    by_sheet: dict[str, list[ReturnedNotebook]] = {name: [] for name in chosen if name in records}
    unknown: list[ReturnedNotebook] = []
    for notebook in notebooks:
        if notebook.file.name == "index.html" and not notebook.setup:
            say("index.html is left out: it is the platform's list of the files.")
        elif not (name := notebook.sheet or _guess_sheet(notebook, records)):
            unknown.append(notebook)
        elif name not in records:
            say(f"{notebook.file.name} is left out: its sheet, {name}, is not one of this course.")
        elif chosen and name not in chosen:
            say(f"{notebook.file.name} is left out: its sheet is {name}.")
        else:
            by_sheet.setdefault(name, []).append(notebook)
    if unknown and not by_sheet:
        if len(records) > 1:
            raise MisclosureError("No file shows which sheet it is. Say which with --chapters.")
        by_sheet = {name: [] for name in records}
    namers = [Namer(records[name], [notebook.file for notebook in notebooks]) for name in by_sheet]
    is_work = any(
        notebook.cells
        or notebook.file.name.lower().endswith((".ipynb", ".zip"))
        or any(namer.owner(notebook.file.name) for namer in namers)
        for notebook in unknown
    )
    # Otherwise this is the wrong folder, and nothing of it should be kept in the course.
    if notebooks and not is_work and not any(by_sheet.values()):
        names = ", ".join(notebook.file.name for notebook in notebooks[:5])
        if len(notebooks) > 5:
            names += ", …"
        raise MisclosureError(
            f"None of the files is a sheet of this course, or names a student: {names}"
        )
    for own in by_sheet.values():
        own += unknown
    return by_sheet


def _guess_sheet(notebook: ReturnedNotebook, records: Mapping[str, Record]) -> str:
    """By the sheet's title or checks among the cells, or else by the name of the file."""
    sources = {cell.source.strip() for cell in notebook.cells}

    def evidence(name: str) -> tuple[int, int]:
        fixed = [cell for cell in records[name].cells if cell.role in ("text", "check")]
        in_name = len(name) if name in notebook.file.name else 0
        return sum(cell.source in sources for cell in fixed), in_name

    best = max(records, key=evidence)
    return best if any(evidence(best)) else ""

"""`misclosure progress`: the marks on every sheet of a workbook, read from the saved notebooks."""

import argparse
from pathlib import Path

from misclosure.book import workbook_around
from misclosure.commands.console import say
from misclosure.errors import MisclosureError
from misclosure.practice.progress import Progress, read_progress
from misclosure.storage import file_errors_explained


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder",
        nargs="?",
        type=Path,
        metavar="DIR",
        help="your copy of the book (default: the one that you are in, or else workbook)",
    )


def run(arguments: argparse.Namespace) -> int:
    here = workbook_around(Path()) or workbook_around(Path("workbook")) or Path()
    folder = (arguments.folder or here).expanduser()
    if not folder.is_dir():
        raise MisclosureError(f"{folder} is not a folder. Name your copy of the book.")
    sheets: dict[str, Progress] = {}
    with file_errors_explained():
        for path in sorted(folder.rglob("*.ipynb")):
            place = path.relative_to(folder)
            if any(part.startswith(".") for part in place.parts):
                continue
            try:
                if progress := read_progress(path.read_bytes(), workbook_around(path.parent)):
                    sheets[place.as_posix()] = progress
            except MisclosureError as problem:
                say(f"{place.as_posix()} is left out: {problem}.")
    if not sheets:
        raise MisclosureError(f"{folder} holds no exercise sheet. `misclosure open` copies them.")
    say(f"Your sheets in {folder.resolve()}")
    say(_table(sheets))
    return 0


def _table(sheets: dict[str, Progress]) -> str:
    width = max(map(len, sheets))
    lines = [f"{'sheet':{width}}  {'marks':>11}  {'in words':>8}  still to do"]
    for name, sheet in sheets.items():
        marks, words = (
            f"{sheet.marks:g} of {sheet.out_of:g}",
            f"{sheet.written} of {sheet.to_write}",
        )
        left = ", ".join(sheet.unfinished) or "nothing" if sheet.begun else "not begun"
        if sheet.after_looking:
            left += f" (marks after looking at a solution: {sheet.after_looking:g})"
        lines.append(f"{name:{width}}  {marks:>11}  {words:>8}  {left}")
    # A sheet that was copied, to try other numbers, counts once.
    best = {
        each.name: each for each in sorted(sheets.values(), key=lambda each: each.marks)
    }.values()
    total = f"{sum(each.marks for each in best):g} of {sum(each.out_of for each in best):g}"
    return "\n".join([*lines, f"Total: {total} marks, with the best mark of each exercise."])

"""From a class list and solutions notebooks to personal sheets, their record and answer keys."""

import re
from collections.abc import Callable, Sequence
from pathlib import Path

from misclosure.course.issue.paper import write_paper
from misclosure.course.issue.picking import Picked
from misclosure.course.issue.pictures import embed_pictures
from misclosure.course.issue.resits import resitters
from misclosure.course.issue.trial import try_sheet
from misclosure.course.pages.rendering import answer_key, marking_guide
from misclosure.course.store.class_list import Student
from misclosure.course.store.folder import Course
from misclosure.course.store.record import RECORD, Record
from misclosure.errors import MisclosureError
from misclosure.practice.exercises import draw_variant
from misclosure.practice.given import Variant
from misclosure.practice.master import Master
from misclosure.practice.notebooks import common_notebook, notebook_text, personal_notebook
from misclosure.storage import write_whole


def choose_sheets(wanted: Sequence[str], names: Sequence[str], place: object) -> list[str]:
    """The names meant by chapter numbers (4, 04), ranges (4-7), lists (4,7) or names."""
    chosen: list[str] = []
    for word in filter(None, ",".join(wanted).split(",")):
        if numbers := re.fullmatch(r"(\d+)(?:-(\d+))?", word):
            first, last = int(numbers[1]), int(numbers[2] or numbers[1])
            starts = [(name, re.match(r"\d+", name)) for name in names]
            found = [name for name, start in starts if start and first <= int(start[0]) <= last]
        else:
            found = [name for name in names if name == Path(word).name.removesuffix(".ipynb")]
        if not found:
            raise MisclosureError(f"{place} has no sheet {word}. It has: {', '.join(names)}.")
        chosen += found
    return list(dict.fromkeys(chosen))


def prepare(
    course: Course,
    sheet: Picked,
    students: Sequence[Student],
    say: Callable[[str], None],
    *,
    on_paper: bool = False,
    source: Path | None = None,
    resit_of: Record | None = None,
) -> Record:
    """The record of one sheet, with numbers for every student who has none. Nothing is written.

    A sheet from an author's `source` folder is tried before it is first issued.
    """
    master, folder = sheet.master, course.folder / sheet.master.name
    lost_pictures = embed_pictures(master, source) if source else []
    if is_issued := (folder / RECORD).exists():
        record = Record.read(folder)
        _refuse_another_sheet(record, sheet, on_paper)
        if _wording(record.master) != _wording(master):
            say(
                f"{master.name} has changed since it was issued. The class keeps the issued "
                "version; for the new one, start another folder with --course."
            )
    else:
        record = Record.start(folder, master, course.label)
        record.chapters, record.on_paper = sheet.chapters, on_paper
        record.resit_of = resit_of.name if resit_of else ""
    if resit_of:
        students = resitters(resit_of, record, students)
    known = {student.casefold(): student for student in record.names}
    _refuse_lost_zeros(record, students)
    for student in students:
        student_id = known.get(student.id.casefold(), student.id)
        if student_id not in record.numbers:
            record.numbers[student_id] = _draw(course, record, student_id)
        record.names[student_id] = student.name or record.names.get(student_id, "")
        aliases = [*record.aliases.get(student_id, []), *student.aliases]
        record.aliases[student_id] = list(dict.fromkeys(aliases))
    if source and (unexplained := record.master.unexplained()):
        say(
            f"Warning: {record.name} has no worked solution for "
            f"{'; '.join(record.titles[name] for name in unexplained)}. Any text after the check "
            "goes to the class. If it is the solution, give its cell the tag worked-solution, "
            f"delete {record.folder}, and assign again."
        )
    if source and not is_issued:
        try_sheet(record, lost_pictures)
    return record


def issue(
    course: Course, record: Record, say: Callable[[str], None], *, common: bool, keys: bool
) -> str:
    """Write what is not there yet, and say what that was."""
    earlier = Record.read(record.folder).names if (record.folder / RECORD).exists() else {}
    record.save()
    course.write(record.folder / "marking_guide.html", marking_guide(record))
    common_path = record.folder / f"{record.name}.ipynb"
    report = [write_paper(course, record, earlier, say)] if record.on_paper else []
    # Whatever was issued before is kept complete for students who join late.
    if common or common_path.exists():
        notebook = common_notebook(record.master, record.course, record.numbers)
        course.write(common_path, notebook_text(notebook).encode())
        report.append(f"one common sheet for {len(record.names)} students, {common_path}")
    if not report or (record.folder / "sheets").exists():
        report.append(_write_personal_sheets(record))
    if keys or (record.folder / "keys").exists():
        for student in record.names:
            path = record.folder / "keys" / f"{record.file_stem(student)}.html"
            course.write(path, answer_key(record, student))
        report.append(f"answer keys in {record.folder / 'keys'}")
    return f"{record.name}: {'; '.join(report)}"


def _write_personal_sheets(record: Record) -> str:
    kept = 0
    for student, numbers in record.numbers.items():
        path = record.folder / "sheets" / f"{record.file_stem(student)}.ipynb"
        if path.exists():
            kept += 1
        else:
            notebook = personal_notebook(record.master, record.course, student, numbers)
            write_whole(path, notebook_text(notebook).encode())
    written = f"{len(record.names) - kept} written to {record.folder / 'sheets'}"
    return f"{written}, {kept} there already and left alone" if kept else written


def _wording(master: Master) -> list[str]:
    return [master.checks, *(part.cell.source for part in master.parts)]


def _refuse_another_sheet(record: Record, sheet: Picked, on_paper: bool) -> None:
    issued = (record.name, record.chapters, record.on_paper)
    if issued != (sheet.master.name, sheet.chapters, on_paper):
        raise MisclosureError(
            f"{record.folder} holds another sheet, issued "
            f"{'on paper' if record.on_paper else 'as notebooks'}: "
            f"{'; '.join(record.titles.values())}. Give the new one another name with --name."
        )


def _refuse_lost_zeros(record: Record, students: Sequence[Student]) -> None:
    """A list that has since been through a spreadsheet would enrol the class a second time."""
    listed = {student.id.casefold() for student in students}
    for student in students:
        earlier = record.find_student(student.id)
        if earlier and earlier.casefold() not in listed:
            raise MisclosureError(
                f"The class list has the ID {student.id}, but {record.name} was issued to "
                f"{earlier}. Restore the leading zeros, which spreadsheets drop, or choose the "
                "same column as before with --id-column."
            )


def _draw(course: Course, record: Record, student: str) -> Variant:
    try:
        return draw_variant(record.exercises, f"{course.key}\n{record.name}\n{student.casefold()}")
    except Exception as error:  # an instructor's own exercise can fail in any way
        raise MisclosureError(
            f"{record.name}.py gave no numbers for student {student}: {error}"
        ) from error

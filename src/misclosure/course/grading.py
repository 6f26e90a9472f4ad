"""One run of `misclosure grade`, over all the sheets of a course."""

from collections.abc import Callable, Sequence
from pathlib import Path

from misclosure.course.issue.issuing import choose_sheets, issue
from misclosure.course.issue.new_checks import before_correction, corrected, report_changes
from misclosure.course.marks.gradebook import GradebookEntry, totals_rows
from misclosure.course.returns.collecting import collect
from misclosure.course.returns.reading import read_notebook
from misclosure.course.returns.sorting import sort_by_sheet
from misclosure.course.sheet_grading import GradeOptions, SheetGrader, write_table
from misclosure.course.store.folder import Course
from misclosure.course.store.record import find_records
from misclosure.course.upload import write_upload
from misclosure.errors import MisclosureError


def grade(
    course: Course, paths: Sequence[Path], options: GradeOptions, say: Callable[[str], None]
) -> bool:
    """Grade what is new, and bring every result up to date. Tells whether all could be run."""
    records = {record.name: record for record in find_records(course.folder)}
    if not records:
        raise MisclosureError(f"Nothing has been issued in {course.folder}.")
    chosen = choose_sheets(options.chapters, list(records), course.folder)
    notebooks = [read_notebook(file) for file in collect(paths, course.folder)]
    if paths and not notebooks:
        raise MisclosureError(f"There are no files in {', '.join(map(str, paths))}.")
    if options.fill and not options.fill.is_file():
        raise MisclosureError(f"There is no file {options.fill}.")
    mended = {}
    if options.new_checks:
        mended = corrected([records[name] for name in chosen or records], options.new_checks)
        records |= mended
    arrived = sort_by_sheet(notebooks, records, chosen, say)
    graded = [
        record
        for name, record in records.items()
        if name in arrived or record.on_paper or (record.folder / "returned").exists()
    ]
    if not graded and not mended:
        raise MisclosureError("No sheet has been returned yet. Name a folder or a zip of them.")

    sheets: dict[str, list[GradebookEntry]] = {}
    with course.writing():
        for record in mended.values():
            issue(course, record, say, common=False, keys=False)  # the record, and any keys
            say(f"{record.name} is graded with the checks in {options.new_checks} from now on.")
        for record in graded:
            wanted = record.name in (chosen or {**arrived, **mended} or records)
            before = {}
            if record.name in mended:
                earlier = SheetGrader(course, before_correction(record), options, lambda _: None)
                before = earlier.graded_so_far()
            grader = SheetGrader(course, record, options, say)
            sheets[record.name] = grader.grade(arrived.get(record.name, []), wanted)
            if before:
                report_changes(before, sheets[record.name], say)
        write_table(course, course.folder / "totals.csv", totals_rows(sheets), options.excel)
        say(f"Totals of all sheets: {course.folder / 'totals.csv'}")
        if options.fill:
            filled = {name: sheets[name] for name in chosen or sheets if name in sheets}
            write_upload(course, filled, options.fill, options.column, say, arrived=list(arrived))
    return all(entry.failure != "not run" for entries in sheets.values() for entry in entries)

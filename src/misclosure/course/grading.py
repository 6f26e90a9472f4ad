"""The stages of `misclosure grade`, in their order. Each has a folder beside this file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from misclosure.course.issue.issuing import choose_sheets, issue
from misclosure.course.issue.new_checks import before_correction, corrected, report_changes
from misclosure.course.likeness.comparing import flag_likeness
from misclosure.course.likeness.numbers import note_on_copying
from misclosure.course.marks.entries import make_entries
from misclosure.course.marks.gradebook import Failure, GradebookEntry
from misclosure.course.marks.writing import tell_of_sheet, write_marks, write_totals
from misclosure.course.marks.written_marks import MarksSheet
from misclosure.course.pages.results import write_pages
from misclosure.course.returns.collecting import collect
from misclosure.course.returns.matching import keep_and_match
from misclosure.course.returns.reading import ReturnedNotebook, read_notebook
from misclosure.course.returns.sorting import sort_by_sheet
from misclosure.course.run.attempts import rebuild_attempts, run_attempts
from misclosure.course.store.folder import Course
from misclosure.course.store.record import Record, find_records
from misclosure.course.upload import write_upload
from misclosure.errors import MisclosureError


@dataclass(frozen=True)
class GradeOptions:
    """The options of `misclosure grade`. `timeout` is in seconds for one statement."""

    chapters: Sequence[str] = ()
    timeout: int = 30
    jobs: int = 1
    again: bool = False
    excel: bool = False
    fill: Path | None = None
    column: str | None = None
    new_checks: Path | None = None


def grade(
    course: Course, paths: Sequence[Path], options: GradeOptions, say: Callable[[str], None]
) -> bool:
    """Grade what is new, and bring every result up to date. Tells whether all could be run."""
    # store: what was issued, and with which checks
    records = {record.name: record for record in find_records(course.folder)}
    if not records:
        raise MisclosureError(f"Nothing has been issued in {course.folder}.")
    if options.fill and not options.fill.is_file():
        raise MisclosureError(f"There is no file {options.fill}.")
    chosen = choose_sheets(options.chapters, list(records), course.folder)
    mended = {}
    if options.new_checks:
        mended = corrected([records[name] for name in chosen or records], options.new_checks)
        records |= mended

    # returns: which sheet each new file is
    notebooks = [read_notebook(file) for file in collect(paths, course.folder)]
    if paths and not notebooks:
        raise MisclosureError(f"There are no files in {', '.join(map(str, paths))}.")
    arrived = sort_by_sheet(notebooks, records, chosen, say)
    graded = [name for name, record in records.items() if name in arrived or record.is_back]
    if not graded and not mended:
        raise MisclosureError("No sheet has been returned yet. Name a folder or a zip of them.")
    wanted = chosen or [*arrived, *mended] or graded

    sheets: dict[str, list[GradebookEntry]] = {}
    with course.writing():
        for record in mended.values():
            issue(course, record, say, common=False, keys=False)  # the record, and any keys
            say(f"{record.name} is graded with the checks in {options.new_checks} from now on.")
        for name in graded:
            before = _graded_so_far(before_correction(records[name])) if name in mended else {}
            new = arrived.get(name, [])
            sheets[name] = _grade_sheet(course, records[name], new, options, name in wanted, say)
            if before:
                report_changes(before, sheets[name], say)
        write_totals(course, sheets, options.excel, say)

        # upload: the marks and the feedback, for the platform
        if options.fill:
            filled = {name: sheets[name] for name in chosen or sheets if name in sheets}
            write_upload(course, filled, options.fill, options.column, say, arrived=list(arrived))
    return all(entry.failure is not Failure.NOT_RUN for own in sheets.values() for entry in own)


def _grade_sheet(
    course: Course,
    record: Record,
    arrived: Sequence[ReturnedNotebook],
    options: GradeOptions,
    wanted: bool,
    say: Callable[[str], None],
) -> list[GradebookEntry]:
    """A sheet that is not `wanted` in this run is brought up to date without a report."""
    # returns: whose each file is
    matches = keep_and_match(record, arrived)

    # run: each file that has no outcome yet
    attempts = rebuild_attempts(record, matches.notebooks)
    again = options.again and wanted
    due = [attempt for attempt in attempts if again or not attempt.result_file.exists()]
    run_attempts(
        record, due, say, timeout=options.timeout, jobs=options.jobs, remark_on=note_on_copying
    )

    # marks: the typed ones are read only now, so that those entered meanwhile are kept
    marks_sheet = MarksSheet(record, say)
    entries = make_entries(record, matches, attempts, marks_sheet, say)

    # likeness
    flag_likeness(record, entries)

    # marks and pages: write the results
    write_marks(course, record, entries, matches.unmatched, marks_sheet, options.excel)
    write_pages(course, record, entries)
    if wanted:
        tell_of_sheet(record, entries, matches.unmatched, marks_sheet, say)
    return entries


def _graded_so_far(record: Record) -> dict[str, GradebookEntry]:
    """The students who have a result with this record's checks. Nothing is run or said."""
    matches = keep_and_match(record, [])
    attempts = rebuild_attempts(record, matches.notebooks)
    marks_sheet = MarksSheet(record, lambda _: None)
    entries = make_entries(record, matches, attempts, marks_sheet, lambda _: None)
    return {entry.student: entry for entry in entries if entry.submission}

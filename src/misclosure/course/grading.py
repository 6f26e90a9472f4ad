"""The stages of `misclosure grade`, in their order. Each has a folder beside this file."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from misclosure.course.issue.issuing import choose_sheets, issue
from misclosure.course.issue.new_checks import before_correction, corrected, report_changes
from misclosure.course.likeness.comparing import flag_likeness
from misclosure.course.likeness.numbers import note_on_copying
from misclosure.course.marks.adjustments import Adjustments, read_adjustments
from misclosure.course.marks.entries import join_resits, make_entries, notice_typed_marks
from misclosure.course.marks.gradebook import GradebookEntry, Status
from misclosure.course.marks.writing import tell_of_sheet, write_marks, write_totals
from misclosure.course.marks.written_marks import MarksSheet
from misclosure.course.pages.results import write_pages
from misclosure.course.returns.collecting import collect
from misclosure.course.returns.matching import keep_and_match
from misclosure.course.returns.reading import ReturnedNotebook, read_notebook
from misclosure.course.returns.sorting import sort_by_sheet
from misclosure.course.run.attempts import Runner, rebuild_attempts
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
    out_of: float | None = None
    new_checks: Path | None = None
    count: str | None = None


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
    adjustments = read_adjustments(course.folder, records)

    # returns: which sheet each new file is
    notebooks = [read_notebook(file) for file in collect(paths, course.folder)]
    if paths and not notebooks:
        raise MisclosureError(f"There are no files in {', '.join(map(str, paths))}.")
    arrived = sort_by_sheet(notebooks, records, chosen, say)
    back = {name for name, record in records.items() if name in arrived or record.is_back}
    if not back and not mended:
        raise MisclosureError("No sheet has been returned yet. Name a folder or a zip of them.")
    back |= {records[name].resit_of for name in back} & records.keys()
    # A first sheet needs the results of its resits.
    graded = sorted(back, key=lambda name: (not records[name].resit_of, name))
    wanted = chosen or [*arrived, *mended] or graded

    sheets: dict[str, list[GradebookEntry]] = {}
    with course.writing():
        if options.count and chosen:
            course.counts |= dict.fromkeys(chosen, options.count)
        elif options.count:
            course.counts = {"": options.count}
        for record in mended.values():
            issue(course, record, say, common=False, keys=False)  # the record, and any keys
            say(f"{record.name} is graded with the checks in {options.new_checks} from now on.")
        grader = _Grader(course, options, adjustments, say)
        for name in graded:
            before = (
                grader.graded_so_far(before_correction(records[name])) if name in mended else {}
            )
            resits = [
                e for other in sheets if records[other].resit_of == name for e in sheets[other]
            ]
            sheets[name] = grader.grade(
                records[name], arrived.get(name, []), resits, name in wanted
            )
            if before:
                report_changes(before, sheets[name], say)
        firsts = {
            name: sheets[name] for name in sorted(sheets) if records[name].resit_of not in sheets
        }
        write_totals(course, firsts, options.excel, say)

        # upload: the marks and the feedback, for the platform
        if options.fill:
            names = [records[name].resit_of or name for name in chosen or firsts]
            write_upload(
                course,
                {name: firsts[name] for name in names if name in firsts},
                options.fill,
                options.column,
                say,
                arrived=[records[name].resit_of or name for name in arrived],
                out_of=options.out_of,
            )
    return all(entry.failure is not Status.NOT_RUN for own in sheets.values() for entry in own)


class _Grader:
    """Takes one sheet after another through the stages."""

    def __init__(
        self,
        course: Course,
        options: GradeOptions,
        adjustments: Adjustments,
        say: Callable[[str], None],
    ) -> None:
        self._course, self._options, self._adjustments, self._say = (
            course,
            options,
            adjustments,
            say,
        )
        self._runner = Runner(course.folder, say, timeout=options.timeout, jobs=options.jobs)

    def grade(
        self,
        record: Record,
        arrived: Sequence[ReturnedNotebook],
        resits: Sequence[GradebookEntry],
        wanted: bool,
    ) -> list[GradebookEntry]:
        """A sheet that is not `wanted` in this run is brought up to date without a report."""
        course, adjustments, say = self._course, self._adjustments, self._say

        # returns: whose each file is
        matches = keep_and_match(record, arrived, say)

        # run: each file that has no outcome yet. What is typed by now is not for the new ones.
        attempts = rebuild_attempts(record, matches.notebooks)
        earlier = [attempt for attempt in attempts if not attempt.notebook.file.is_new]
        notice_typed_marks(record, MarksSheet(record, _say_nothing), adjustments, earlier)
        again = self._options.again and wanted
        due = [attempt for attempt in attempts if again or not attempt.result_file.exists()]
        self._runner.run(record, due, remark_on=note_on_copying)

        # marks: the typed ones are read again, so that those entered meanwhile are kept
        marks_sheet = MarksSheet(record, say)
        last_counts = course.last_file_counts(record.name)
        entries = make_entries(
            record, matches, attempts, marks_sheet, adjustments, last_counts, say
        )
        join_resits(entries, resits)

        # likeness
        flag_likeness(record, entries)

        # marks and pages: write the results
        write_marks(course, record, entries, matches.unmatched, marks_sheet, self._options.excel)
        write_pages(course, record, entries)
        if wanted:
            tell_of_sheet(record, entries, matches.unmatched, marks_sheet, say)
        return entries

    def graded_so_far(self, record: Record) -> dict[str, GradebookEntry]:
        """The students who have a result with this record's checks. Nothing is run or said."""
        matches = keep_and_match(record, [], _say_nothing)
        entries = make_entries(
            record,
            matches,
            rebuild_attempts(record, matches.notebooks),
            MarksSheet(record, _say_nothing),
            self._adjustments,
            self._course.last_file_counts(record.name),
            _say_nothing,
        )
        return {entry.student: entry for entry in entries if entry.submission}


def _say_nothing(text: str) -> None:
    pass

"""From one sheet's returned files to its gradebook, marks sheet and feedback pages."""

from collections import Counter
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, as_completed
from dataclasses import asdict, dataclass
from pathlib import Path
from threading import Event

from tqdm import tqdm

from misclosure.course.likeness.comparing import notes_on_likeness
from misclosure.course.likeness.numbers import note_on_copying
from misclosure.course.marks.gradebook import GradebookEntry, gradebook_rows
from misclosure.course.marks.written_marks import MarksSheet
from misclosure.course.pages.class_report import class_report
from misclosure.course.pages.rendering import feedback_page
from misclosure.course.returns.collecting import keep
from misclosure.course.returns.matching import Matches, match
from misclosure.course.returns.reading import ReturnedNotebook, read_notebook
from misclosure.course.run.open_files import fit_jobs
from misclosure.course.run.rebuilding import Submission, rebuild
from misclosure.course.run.running import Outcome, Scored, run
from misclosure.course.store.folder import Course, digest, read_json, write_json
from misclosure.course.store.notes import Note
from misclosure.course.store.record import Record
from misclosure.tables.writing import Rows, csv_bytes, excel_bytes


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


@dataclass
class _Attempt:
    """One readable file of one student. It has a `failure` if it could not be run."""

    student: str
    kept: str
    notebook: ReturnedNotebook
    submission: Submission
    result_file: Path
    failure: str = ""


def write_table(course: Course, path: Path, rows: Rows, excel: bool) -> None:
    """Write a CSV file, and an Excel file if one is asked for or is there already."""
    course.write(path, csv_bytes(rows))
    if excel or path.with_suffix(".xlsx").exists():
        course.write(path.with_suffix(".xlsx"), excel_bytes(rows))


class SheetGrader:
    """Runs what is new of one sheet, and writes all its results."""

    def __init__(
        self, course: Course, record: Record, options: GradeOptions, say: Callable[[str], None]
    ) -> None:
        self._course, self._record, self._options, self._say = course, record, options, say

    def grade(self, arrived: Sequence[ReturnedNotebook], wanted: bool) -> list[GradebookEntry]:
        """A sheet that is not `wanted` in this run is brought up to date without a report."""
        record = self._record
        matches, attempts = self._match(arrived)
        again = self._options.again and wanted
        every = [attempt for own in attempts.values() for attempt in own]
        self._run([attempt for attempt in every if again or not attempt.result_file.exists()])
        # Read only now, so that marks entered while the sheets were running are kept.
        marks_sheet = MarksSheet(record, self._say)
        entries = self._entries(matches, attempts, marks_sheet)
        flags = notes_on_likeness(record, entries)
        for entry in entries:
            entry.notes += flags.get(entry.student, [])
        self._write(entries, marks_sheet, matches.unmatched)
        if wanted:
            self._report(entries, marks_sheet, matches.unmatched)
        return entries

    def graded_so_far(self) -> dict[str, GradebookEntry]:
        """The students who have a result with this record's checks. Nothing is run."""
        entries = self._entries(*self._match([]), MarksSheet(self._record, self._say))
        return {entry.student: entry for entry in entries if entry.submission}

    def _match(
        self, arrived: Sequence[ReturnedNotebook]
    ) -> tuple[Matches, dict[str, list[_Attempt]]]:
        files = keep(self._record, (notebook.file for notebook in arrived))
        matches = match(self._record, {kept: read_notebook(file) for kept, file in files})
        return matches, {who: self._attempts(who, own) for who, own in matches.notebooks.items()}

    def _entries(
        self, matches: Matches, attempts: dict[str, list[_Attempt]], marks_sheet: MarksSheet
    ) -> list[GradebookEntry]:
        entries = [self._entry(who, attempts[who], own) for who, own in matches.notebooks.items()]
        for entry in entries:
            entry.arrived_as = [
                each.file.name for each in matches.notebooks[entry.student].values()
            ]
            entry.notes += matches.notes[entry.student]
            self._merge_marks(entry, marks_sheet)
        return entries

    def _attempts(self, student: str, notebooks: dict[str, ReturnedNotebook]) -> list[_Attempt]:
        record, attempts = self._record, {}
        for kept, notebook in notebooks.items():
            if not notebook.problem:
                key = digest(f"{student}\n{record.checks}\n{digest(notebook.file.content)}")
                result_file = record.folder / "returned" / "results" / f"{key}.json"
                submission = rebuild(record, student, notebook)
                attempts[key] = _Attempt(student, kept, notebook, submission, result_file)
        return list(attempts.values())

    def _run(self, attempts: Sequence[_Attempt]) -> None:
        if not attempts:
            return
        record, timeout, stop = self._record, self._options.timeout, Event()
        jobs = fit_jobs(min(self._options.jobs, len(attempts)), self._say)
        with ThreadPoolExecutor(jobs) as pool:
            try:
                running = {
                    pool.submit(run, record, one.student, one.submission.steps, timeout, stop): one
                    for one in attempts
                }
                for future in tqdm(as_completed(running), record.name, len(running), unit="sheet"):
                    self._store(running[future], future)
            finally:
                stop.set()
                pool.shutdown(cancel_futures=True)

    def _store(self, attempt: _Attempt, finished: Future[Outcome]) -> None:
        try:
            outcome = finished.result()
        except Exception as error:  # nothing that one sheet does may stop the others
            attempt.failure = str(error) or type(error).__name__
            return
        if copying := note_on_copying(self._record, outcome):
            outcome.notes.append(copying)
        write_json(attempt.result_file, asdict(outcome))

    def _entry(
        self, student: str, attempts: list[_Attempt], notebooks: dict[str, ReturnedNotebook]
    ) -> GradebookEntry:
        """The best of a student's files counts, and the latest of equals."""
        scored = [self._scored(attempt) for attempt in attempts if attempt.result_file.exists()]
        entry = GradebookEntry(self._record, student)
        if scored:
            entry = max(scored[::-1], key=lambda each: (each.total, len(each.written)))
        elif attempts or notebooks:
            entry.failure = "not run" if attempts else "corrupt"
            entry.file = f"returned/{attempts[-1].kept if attempts else list(notebooks)[-1]}"
        elif not self._record.on_paper:
            entry.failure, entry.notes = "missing", [Note("missing", "No sheet was returned.")]
        for attempt in attempts:
            if attempt.failure:
                why = f"{attempt.notebook.file.name}: {attempt.failure}. Run `grade` again."
                entry.notes.append(Note("not run", "A file of yours is not graded yet.", why))
        for kept, notebook in notebooks.items():
            name = notebook.file.name.rpartition("/")[2]
            if notebook.problem and (not attempts or name.lower().endswith(".ipynb")):
                entry.notes.append(Note("corrupt", f"{name} cannot be read: {notebook.problem}."))
            elif notebook.problem:  # a PDF or a photograph beside a good notebook is no fault
                entry.notes.append(Note("", private=f"{name} is not graded: returned/{kept}."))
        if len(scored) > 1:
            text = f"{len(scored)} different files were returned, and the best one counts."
            listed = ", ".join(f"{each.file} has {each.total:g}" for each in scored)
            entry.notes.append(Note("several files", text, f"Without written marks, {listed}."))
        return entry

    def _scored(self, attempt: _Attempt) -> GradebookEntry:
        outcome, submission = _read_outcome(attempt.result_file), attempt.submission
        entry = GradebookEntry(self._record, attempt.student, submission.notes + outcome.notes)
        entry.file, entry.submission = f"returned/{attempt.kept}", submission
        entry.verdicts = outcome.verdicts
        checks = attempt.notebook.setup.get("checks")
        if checks != self._record.checks and checks in self._record.earlier_checks:
            return entry  # what the student saw came from checks that were corrected since
        for name, shown in submission.shown_marks.items():
            if shown > entry.checked(name) + 0.005:
                text = (
                    f"The saved check of {self._record.titles[name]} shows {shown:g}, but the "
                    f"cells as returned give {entry.checked(name):g} when run from the top."
                )
                entry.notes.append(Note("saved check differs", text))
        return entry

    def _merge_marks(self, entry: GradebookEntry, marks_sheet: MarksSheet) -> None:
        written = entry.written
        for name, title in self._record.titles.items():
            if marked := marks_sheet.marked(entry.student, name, written.get(name, "")):
                entry.marked[name] = marked
                if marked.problem:
                    self._say(marked.problem)
                    entry.notes.append(Note("unusable mark", private=marked.problem))
                if marked.outdated:
                    text = f"The mark for {title} was given to an earlier answer."
                    entry.notes.append(Note("answer changed", text))

    def _write(
        self, entries: list[GradebookEntry], marks: MarksSheet, strays: dict[str, ReturnedNotebook]
    ) -> None:
        course, record, excel = self._course, self._record, self._options.excel
        # One question after another, which is how people mark.
        answers = {
            (entry.student, name): entry.written[name]
            for name in record.exercises
            for entry in entries
            if name in entry.written
        }
        marks.add_rows(answers, excel=excel)
        rows = gradebook_rows(record, entries, strays)
        write_table(course, record.folder / "gradebook.csv", rows, excel)
        course.write(record.folder / "class_report.html", class_report(record, entries))
        for entry in entries:
            path = record.folder / "feedback" / f"{record.file_stem(entry.student)}.html"
            course.write(path, feedback_page(record, entry))

    def _report(
        self, entries: list[GradebookEntry], marks: MarksSheet, strays: dict[str, ReturnedNotebook]
    ) -> None:
        say, folder = self._say, self._record.folder
        counts = Counter(entry.failure or "graded" for entry in entries)
        say(f"{self._record.name}: {', '.join(f'{n} {what}' for what, n in counts.items())}")
        for entry in entries:
            if entry.reasons:
                say(f"  {entry.student}: {entry.reasons}")
        for notebook in strays.values():
            say(f"  {notebook.file.name}: matches no student")
        say(f"Gradebook: {folder / 'gradebook.csv'}\nFeedback: {folder / 'feedback'}")
        say(f"Class report: {folder / 'class_report.html'}")
        if unmarked := sum(entry.unmarked for entry in entries):
            say(f"Written answers to mark: {unmarked}. Fill in {marks.path}, and run grade again.")


def _read_outcome(path: Path) -> Outcome:
    stored = read_json(path, "verdicts", "notes")
    verdicts = {
        name: {key: Scored(*fields) for key, fields in answers.items()}
        for name, answers in stored["verdicts"].items()
    }
    return Outcome(verdicts, [Note(*fields) for fields in stored["notes"]])

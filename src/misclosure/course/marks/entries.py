"""From each student's files and the instructor's typed marks to their entry in the gradebook."""

from collections.abc import Callable, Mapping, Sequence

from misclosure.course.marks.gradebook import Failure, GradebookEntry
from misclosure.course.marks.written_marks import MarksSheet
from misclosure.course.returns.matching import Matches
from misclosure.course.returns.reading import ReturnedNotebook
from misclosure.course.run.attempts import Attempt
from misclosure.course.run.outcome import Outcome
from misclosure.course.store.notes import Note
from misclosure.course.store.record import Record


def make_entries(
    record: Record,
    matches: Matches,
    attempts: Sequence[Attempt],
    marks_sheet: MarksSheet,
    say: Callable[[str], None],
) -> list[GradebookEntry]:
    """An entry for every student of the class."""
    entries = []
    for student, notebooks in matches.notebooks.items():
        own = [attempt for attempt in attempts if attempt.student == student]
        entry = _entry(record, student, own, notebooks)
        entry.arrived_as = [notebook.file.name for notebook in notebooks.values()]
        entry.notes += matches.notes[student]
        _merge_marks(entry, marks_sheet, say)
        entries.append(entry)
    return entries


def _entry(
    record: Record, student: str, attempts: list[Attempt], notebooks: Mapping[str, ReturnedNotebook]
) -> GradebookEntry:
    """The best of a student's files counts, and the latest of equals."""
    scored = [_scored(record, attempt) for attempt in attempts if attempt.result_file.exists()]
    entry = GradebookEntry(record, student)
    if scored:
        entry = max(scored[::-1], key=lambda each: (each.total, len(each.written)))
    elif attempts or notebooks:
        entry.failure = Failure.NOT_RUN if attempts else Failure.CORRUPT
        entry.file = f"returned/{attempts[-1].kept if attempts else list(notebooks)[-1]}"
    elif not record.on_paper:
        entry.failure, entry.notes = Failure.MISSING, [Note("missing", "No sheet was returned.")]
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


def _scored(record: Record, attempt: Attempt) -> GradebookEntry:
    outcome = Outcome.read(attempt.result_file, record, attempt.student)
    submission = attempt.submission
    entry = GradebookEntry(record, attempt.student, submission.notes + outcome.notes)
    entry.file, entry.submission = f"returned/{attempt.kept}", submission
    entry.verdicts = outcome.verdicts
    checks = attempt.notebook.setup.get("checks")
    if checks != record.checks and checks in record.earlier_checks:
        return entry  # what the student saw came from checks that were corrected since
    for name, shown in submission.shown_marks.items():
        if shown > entry.checked(name) + 0.005:
            text = (
                f"The saved check of {record.titles[name]} shows {shown:g}, but the "
                f"cells as returned give {entry.checked(name):g} when run from the top."
            )
            entry.notes.append(Note("saved check differs", text))
    return entry


def _merge_marks(
    entry: GradebookEntry, marks_sheet: MarksSheet, say: Callable[[str], None]
) -> None:
    record, written = entry.record, entry.written
    for name, title in record.titles.items():
        if marked := marks_sheet.marked(entry.student, name, written.get(name, "")):
            entry.marked[name] = marked
            if marked.problem:
                say(marked.problem)
                entry.notes.append(Note("unusable mark", private=marked.problem))
            if marked.outdated:
                text = f"The mark for {title} was given to an earlier answer."
                entry.notes.append(Note("answer changed", text))

"""From each student's files and what the instructor typed, to their entry in the gradebook."""

from collections.abc import Callable, Mapping, Sequence

from misclosure.course.marks.adjustments import Action, Adjustments, MarkAdjustment
from misclosure.course.marks.choosing import choose_file
from misclosure.course.marks.gradebook import GradebookEntry, Status
from misclosure.course.marks.sightings import Sightings
from misclosure.course.marks.written_marks import MarksSheet
from misclosure.course.returns.matching import Matches
from misclosure.course.returns.reading import ReturnedNotebook
from misclosure.course.run.attempts import Attempt
from misclosure.course.store.notes import Note
from misclosure.course.store.record import Record

_NEWER_FILE = "newer file"


def notice_typed_marks(
    record: Record, marks_sheet: MarksSheet, adjustments: Adjustments, present: Sequence[Attempt]
) -> Sightings:
    """Remember that whatever was typed since the last look was typed for the `present` files."""
    typed = marks_sheet.typed()
    for student in record.names:
        own = adjustments.get((record.name, student), [])
        typed += [(student, _text(each)) for each in own if _replaces_the_work(each)]
    sightings = Sightings(record)
    sightings.notice(typed, {student: _files(student, present) for student in record.names})
    return sightings


def make_entries(
    record: Record,
    matches: Matches,
    attempts: Sequence[Attempt],
    marks_sheet: MarksSheet,
    adjustments: Adjustments,
    last_counts: bool,
    say: Callable[[str], None],
) -> list[GradebookEntry]:
    """An entry for every student of the class."""
    sightings = notice_typed_marks(record, marks_sheet, adjustments, attempts)
    marks_sheet.overtake(
        (student, text)
        for student, text in marks_sheet.typed()
        if sightings.is_overtaken(student, text, _files(student, attempts))
    )
    entries = []
    for student, notebooks in matches.notebooks.items():
        own = [attempt for attempt in attempts if attempt.student == student]
        if were_run := [attempt for attempt in own if attempt.result_file.exists()]:
            entry, rivals = choose_file(record, were_run, matches.stamps, marks_sheet, last_counts)
        else:
            entry, rivals = _without_a_file(record, student, own, notebooks), []
        _note_files(entry, own, notebooks)
        entry.stamps = [matches.stamps[kept] for kept in notebooks if kept in matches.stamps]
        entry.notes += matches.notes[student]
        stamp = matches.stamps.get(entry.file.removeprefix("returned/"))
        if stamp and stamp.is_late:
            text = f"{stamp.platform} says that this file was late."
            entry.notes.append(Note("late", text, "Any penalty goes into adjustments.csv."))
        _merge_marks(entry, rivals, own, marks_sheet, say)
        _adjust(entry, adjustments.get((record.name, student), []), sightings, _files(student, own))
        entries.append(entry)
    return entries


def join_resits(entries: Sequence[GradebookEntry], resits: Sequence[GradebookEntry]) -> None:
    """Give each entry of a first sheet the same student's entries on its resits."""
    for entry in entries:
        entry.resits = [resit for resit in resits if resit.student == entry.student]
        if (counted := entry.counted) is not entry:
            text = (
                f"Your resit, {counted.record.name}, counts in place of this sheet: "
                f"{entry.final_total:g} of {entry.record.out_of:g}."
            )
            entry.notes.append(Note("resit counts", text))


def _files(student: str, attempts: Sequence[Attempt]) -> list[str]:
    return [attempt.fingerprint for attempt in attempts if attempt.student == student]


def _without_a_file(
    record: Record, student: str, attempts: list[Attempt], notebooks: Mapping[str, ReturnedNotebook]
) -> GradebookEntry:
    entry = GradebookEntry(record, student)
    if attempts or notebooks:
        entry.failure = Status.NOT_RUN if attempts else Status.CORRUPT
        entry.file = f"returned/{attempts[-1].kept if attempts else list(notebooks)[-1]}"
    elif not record.on_paper:
        entry.failure, entry.notes = Status.MISSING, [Note("missing", "No sheet was returned.")]
    return entry


def _note_files(
    entry: GradebookEntry, attempts: list[Attempt], notebooks: Mapping[str, ReturnedNotebook]
) -> None:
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


def _merge_marks(
    entry: GradebookEntry,
    rivals: Sequence[GradebookEntry],
    attempts: Sequence[Attempt],
    marks_sheet: MarksSheet,
    say: Callable[[str], None],
) -> None:
    student, written = entry.student, entry.written
    for name, title in entry.record.titles.items():
        elsewhere = dict.fromkeys(each.written[name] for each in rivals if name in each.written)
        elsewhere.pop(written.get(name, ""), None)
        # Where there is no written answer, a row for a new mark shows this in its place.
        files = ", ".join(attempt.kept for attempt in attempts)
        answer = written.get(name, f"[A newer file has arrived. The files are now {files}.]")
        marked = marks_sheet.marked(student, name, answer, elsewhere)
        if name in written or (marked and marked.outdated):
            entry.to_read.append((name, answer))
        entry.to_read += [(name, other) for other in elsewhere]
        for other in elsewhere:
            mark = marks_sheet.marked(student, name, other)
            if mark is None or mark.marks is None or mark.outdated:
                entry.unmarked_elsewhere += 1
                text = f"Another file has an answer to {title}, which must be marked first."
                entry.notes.append(Note("answer in another file", text))
        if not marked:
            continue
        entry.marked[name] = marked
        if marked.problem:
            say(marked.problem)
            entry.notes.append(Note("unusable mark", private=marked.problem))
        if marked.outdated and name in written:
            text = f"The mark for {title} was given to an earlier answer."
            entry.notes.append(Note("answer changed", text))
        elif marked.outdated:
            private = (
                f"The mark {marked.marks:g} for {title} was typed for other files than the present "
                f"ones. The file that counts earns {entry.checked(name):g}. In "
                f"{marks_sheet.path.name}, delete the old mark, or fill in the new row."
            )
            entry.to_decide.append(private)
            entry.notes.append(Note(_NEWER_FILE, f"The mark for {title} is under review.", private))


def _adjust(
    entry: GradebookEntry, adjustments: list[MarkAdjustment], sightings: Sightings, files: list[str]
) -> None:
    entry.adjustments = adjustments
    if any(map(_replaces_the_work, adjustments)):
        entry.to_decide = []  # no mark for an exercise bears on the total
    for each in adjustments:
        entry.notes.append(Note(each.action.value, each.sentence()))
        if _replaces_the_work(each) and sightings.is_overtaken(entry.student, _text(each), files):
            private = (
                f"{each.place} was typed before a newer file arrived, which earns "
                f"{entry.earned:g}. Delete that row. Or, to keep it, add a word to its reason."
            )
            entry.to_decide.append(private)
            entry.notes.append(Note(_NEWER_FILE, "This is under review.", private))


def _replaces_the_work(adjustment: MarkAdjustment) -> bool:
    return adjustment.action in (Action.SET, Action.EXCUSED)


def _text(adjustment: MarkAdjustment) -> str:
    return f"{adjustment.action.value} {adjustment.marks} {adjustment.reason}"

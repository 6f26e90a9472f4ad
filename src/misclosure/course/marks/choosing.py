"""Which of a student's files counts."""

from collections.abc import Mapping, Sequence

from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.marks.written_marks import MarksSheet
from misclosure.course.returns.stamps import Stamp
from misclosure.course.run.attempts import Attempt
from misclosure.course.run.outcome import Outcome
from misclosure.course.store.notes import Note
from misclosure.course.store.record import Record


def choose_file(
    record: Record,
    attempts: Sequence[Attempt],
    stamps: Mapping[str, Stamp],
    marks_sheet: MarksSheet,
    last_counts: bool,
) -> tuple[GradebookEntry, list[GradebookEntry]]:
    """The entry of the file that counts, and those of the other files that could count."""

    def time_of(attempt: Attempt) -> tuple[int, int]:
        stamp = stamps.get(attempt.kept)
        return attempt.notebook.file.download, stamp.order if stamp else 0

    entries = {attempt: _scored(record, attempt) for attempt in attempts}
    latest = [each for each in attempts if time_of(each) == max(map(time_of, attempts))]
    eligible = latest if last_counts else list(attempts)
    # By the checks alone: the best, and the latest of equals.
    leader = max(eligible[::-1], key=lambda a: (entries[a].earned, len(entries[a].written)))
    rivals = [
        entries[attempt]
        for attempt in eligible
        if time_of(attempt) >= time_of(leader)
        and not entries[attempt].written.items() <= entries[leader].written.items()
    ]
    counted = entries[leader]
    with_marks = [_with_own_marks(entry, marks_sheet) for entry in (counted, *rivals)]
    if rivals and None not in with_marks:
        candidates = [counted, *rivals]
        best = max(range(len(candidates)), key=lambda at: (with_marks[at], at))
        counted = candidates.pop(best)
        rivals = candidates

    if len(attempts) > 1:
        rule = "last" if last_counts and len(latest) == 1 else "best"
        text = f"{len(attempts)} different files were returned, and the {rule} one counts."
        listed = ", ".join(f"{each.file} has {each.earned:g}" for each in entries.values())
        private = f"Without written marks, {listed}."
        if last_counts and len(latest) > 1:
            files = " and ".join(entries[attempt].file for attempt in latest)
            counted.to_decide.append(f"Which of {files} is the last? Delete the others.")
            private += f" {counted.to_decide[-1]}"
        counted.notes.append(Note("several files", text, private))
    return counted, rivals


def _with_own_marks(entry: GradebookEntry, marks_sheet: MarksSheet) -> float | None:
    """A file's total with the marks of its own written answers, or None until they all have one."""
    total = entry.earned
    for name, answer in entry.written.items():
        marked = marks_sheet.marked(entry.student, name, answer)
        if marked is None or marked.marks is None or marked.outdated:
            return None
        total += marked.marks
    return round(total, 2)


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

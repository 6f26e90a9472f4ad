"""Each student's readable files: rebuilt, run in parallel, and kept with their outcomes."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from threading import Event

from tqdm import tqdm

from misclosure.course.returns.reading import ReturnedNotebook
from misclosure.course.run.open_files import fit_jobs
from misclosure.course.run.outcome import Outcome
from misclosure.course.run.rebuilding import Submission, rebuild
from misclosure.course.run.running import run
from misclosure.course.run.sandbox import Sandbox, find_sandbox
from misclosure.course.run.watch import Watch
from misclosure.course.store.folder import digest
from misclosure.course.store.notes import Note
from misclosure.course.store.record import Record

_TYPED_TABLES = ["written_marks.csv", "written_marks.xlsx", "adjustments.csv", "adjustments.xlsx"]


@dataclass(eq=False)
class Attempt:
    """One readable file of one student. `failure` says why it could not be run."""

    student: str
    kept: str
    notebook: ReturnedNotebook
    submission: Submission
    result_file: Path
    failure: str = ""

    @property
    def fingerprint(self) -> str:
        """The same for the same content, under any name and with any checks."""
        return digest(self.notebook.file.content)


def rebuild_attempts(
    record: Record, owned: Mapping[str, Mapping[str, ReturnedNotebook]]
) -> list[Attempt]:
    """An attempt for each different file of each student, the oldest first."""
    attempts: dict[str, Attempt] = {}
    for student, notebooks in owned.items():
        for kept, notebook in notebooks.items():
            if not notebook.problem:
                key = digest(f"{student}\n{record.checks}\n{digest(notebook.file.content)}")
                result_file = record.folder / "returned" / "results" / f"{key}.json"
                submission = rebuild(record, student, notebook)
                attempts.setdefault(key, Attempt(student, kept, notebook, submission, result_file))
    return list(attempts.values())


class Runner:
    """Runs attempts, in a sandbox if there is one, and always under a watch on the course."""

    def __init__(
        self, course_folder: Path, say: Callable[[str], None], *, timeout: int, jobs: int
    ) -> None:
        self._folder, self._say, self._timeout, self._jobs = course_folder, say, timeout, jobs

    def run(
        self,
        record: Record,
        attempts: Sequence[Attempt],
        remark_on: Callable[[Record, Outcome], Note | None],
    ) -> None:
        """Run the attempts, and store each outcome, with its remark, as soon as it is there."""
        if not attempts:
            return
        sandbox, stop = self._sandbox, Event()
        # Behind a sandbox, only the instructor can have typed into these.
        watch = Watch(self._folder, _TYPED_TABLES if sandbox else ())
        under_way: list[Attempt] = []

        def run_one(attempt: Attempt) -> Outcome:
            under_way.append(attempt)
            steps = attempt.submission.steps
            return run(record, attempt.student, steps, self._timeout, stop, sandbox)

        suspicions: dict[str, list[Note]] = defaultdict(list)

        def look_at_the_course() -> None:
            if changed := watch.restore():
                note = self._tell_of_changes(changed, under_way)
                for attempt in list(under_way):
                    suspicions[attempt.kept].append(note)

        with ThreadPoolExecutor(fit_jobs(min(self._jobs, len(attempts)), self._say)) as pool:
            try:
                running = {pool.submit(run_one, attempt): attempt for attempt in attempts}
                for future in tqdm(as_completed(running), record.name, len(running), unit="sheet"):
                    attempt = running[future]
                    look_at_the_course()
                    under_way.remove(attempt)
                    try:
                        outcome = future.result()
                    except Exception as error:  # nothing that one sheet does may stop the others
                        attempt.failure = str(error) or type(error).__name__
                        continue
                    outcome.notes += suspicions[attempt.kept]
                    if remark := remark_on(record, outcome):
                        outcome.notes.append(remark)
                    outcome.save(attempt.result_file)
                    watch.accept(attempt.result_file)
            finally:
                stop.set()
                pool.shutdown(cancel_futures=True)
                look_at_the_course()

    @cached_property
    def _sandbox(self) -> Sandbox | None:
        sandbox, why_not = find_sandbox(self._folder)
        if sandbox:
            self._say(
                "Protection: each sheet runs in a bubblewrap sandbox, with no network and no view "
                "of the course or of your files."
            )
        else:
            self._say(
                f"Protection: no sandbox, since {why_not}. Students' code runs with your rights. "
                "Changes to the course folder are noticed and undone."
            )
        return sandbox

    def _tell_of_changes(self, changed: list[str], under_way: Sequence[Attempt]) -> Note:
        sheets = ", ".join(f"{each.student} ({each.notebook.file.name})" for each in under_way)
        text = (
            f"These files of the course changed while sheets ran: {', '.join(changed)}. The "
            f"earlier state is restored, and the changed files are in {self._folder / 'changed'}. "
            f"These sheets were running: {sheets or 'none'}."
        )
        self._say(f"WARNING: {text}")
        return Note("course changed", private=text)

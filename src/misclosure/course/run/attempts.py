"""Each student's readable files: rebuilt, run in parallel, and kept with their outcomes."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from pathlib import Path
from threading import Event

from tqdm import tqdm

from misclosure.course.returns.reading import ReturnedNotebook
from misclosure.course.run.open_files import fit_jobs
from misclosure.course.run.outcome import Outcome
from misclosure.course.run.rebuilding import Submission, rebuild
from misclosure.course.run.running import run
from misclosure.course.store.folder import digest
from misclosure.course.store.notes import Note
from misclosure.course.store.record import Record


@dataclass
class Attempt:
    """One readable file of one student. `failure` says why it could not be run."""

    student: str
    kept: str
    notebook: ReturnedNotebook
    submission: Submission
    result_file: Path
    failure: str = ""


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
                attempts[key] = Attempt(student, kept, notebook, submission, result_file)
    return list(attempts.values())


def run_attempts(
    record: Record,
    attempts: Sequence[Attempt],
    say: Callable[[str], None],
    *,
    timeout: int,
    jobs: int,
    remark_on: Callable[[Record, Outcome], Note | None],
) -> None:
    """Run the attempts, and store each outcome, with its remark, as soon as it is there."""
    if not attempts:
        return
    stop = Event()
    with ThreadPoolExecutor(fit_jobs(min(jobs, len(attempts)), say)) as pool:
        try:
            running = {
                pool.submit(run, record, each.student, each.submission.steps, timeout, stop): each
                for each in attempts
            }
            for future in tqdm(as_completed(running), record.name, len(running), unit="sheet"):
                attempt = running[future]
                try:
                    outcome = future.result()
                except Exception as error:  # nothing that one sheet does may stop the others
                    attempt.failure = str(error) or type(error).__name__
                    continue
                if remark := remark_on(record, outcome):
                    outcome.notes.append(remark)
                outcome.save(attempt.result_file)
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)

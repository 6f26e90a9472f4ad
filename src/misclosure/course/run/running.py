"""One rebuilt sheet, run by nbclient and scored one answer at a time."""

import re
from threading import Event
from typing import Any

from nbclient import NotebookClient
from nbclient.exceptions import CellTimeoutError, DeadKernelError
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook, new_output

from misclosure.course.run.in_kernel import VERDICT
from misclosure.course.run.kernel import SECONDS_TO_START, SILENT, fresh_kernel, run_in_own_loop
from misclosure.course.run.outcome import Outcome
from misclosure.course.run.rebuilding import Step, last_checks
from misclosure.course.run.sandbox import Sandbox
from misclosure.course.store.notes import WARNING, Note
from misclosure.course.store.record import Record
from misclosure.practice.packing import pack
from misclosure.practice.verdicts import Verdict, wrong_because

_IN_KERNEL = "__import__('importlib').import_module('misclosure.course.run.in_kernel')"
_MOST_RESTARTS = 8


class NotRun(Exception):
    """A failure that is not the student's, so the sheet is tried again in the next run."""


def run(
    record: Record,
    student: str,
    steps: list[Step],
    timeout: int,
    stop: Event,
    sandbox: Sandbox | None = None,
) -> Outcome:
    """Whatever hangs or kills the kernel is left out, and the rest is run again in a new one."""
    packed = pack(
        {"name": record.name, "checks": record.checks, "variant": record.numbers[student]}
    )
    outcome = Outcome()
    for step in steps:
        if step.kind == "check":
            outcome.verdicts.setdefault(step.exercise, {})[step.code] = Verdict("blank")
    for _ in range(_MOST_RESTARTS + 1):
        runner = _Runner(steps, outcome, stop, timeout=timeout)
        try:
            run_in_own_loop(runner.run_sheet(packed, sandbox))
            break
        except (CellTimeoutError, DeadKernelError) as error:
            if (culprit := runner.step) is None:
                raise NotRun("the kernel did not start") from error
            steps = [step for step in steps if step != culprit]
            _blame(record, culprit, outcome, timeout if isinstance(error, TimeoutError) else None)
    else:
        text = (
            f"Grading stopped after {_MOST_RESTARTS + 1} such faults. Later answers were not run."
        )
        outcome.notes.append(Note("stopped", text))
    for step, (reason, text) in runner.faults.items():
        outcome.notes.append(Note(reason, f"{_place(record, step)} {text}"))
    return outcome


def _blame(record: Record, step: Step, outcome: Outcome, seconds: int | None) -> None:
    reason, what, verdict = "crash", "crashed Python", wrong_because("crash")
    if seconds:
        reason, what = "endless loop", f"did not finish in {seconds} s"
        verdict = wrong_because("endless_loop", seconds=seconds)
    outcome.notes.append(Note(reason, f"{_place(record, step)} {what}. The rest was graded."))
    if step.kind == "check":
        outcome.verdicts[step.exercise][step.code] = verdict


def _place(record: Record, step: Step) -> str:
    title = record.titles.get(step.exercise, "the end of the sheet")
    return f'In {title}, "{_first_line(step.code, 50)}"'


def _first_line(text: str, limit: int) -> str:
    line = text.strip().partition("\n")[0]
    return line if len(line) <= limit else line[:limit] + "…"


class _Runner(NotebookClient):
    """nbclient's executor, fed one step at a time."""

    def __init__(self, steps: list[Step], outcome: Outcome, stop: Event, timeout: int) -> None:
        super().__init__(
            new_notebook(),
            allow_errors=True,
            on_cell_error=_keep_error,
            iopub_timeout=timeout,
            raise_on_iopub_timeout=True,
            record_timing=False,
            store_widget_state=False,
            log=SILENT,
        )
        self._steps, self._outcome, self._stop = steps, outcome, stop
        self._seconds = timeout
        self.step: Step | None = None
        self.faults: dict[Step, tuple[str, str]] = {}
        self._warning = ""
        self._checked: set[Step] = set()
        self._too_early: list[Step] = []

    async def run_sheet(self, packed: str, sandbox: Sandbox | None) -> None:
        async with fresh_kernel(sandbox) as self.kc:
            await self._start(packed)
            await self._run_steps()

    async def _start(self, packed: str) -> None:
        self.timeout = SECONDS_TO_START
        if error := _error(await self._execute(f"{_IN_KERNEL}.start({packed!r}, globals())")):
            raise NotRun(f"the checks could not be loaded ({error})")
        self.timeout = self._seconds

    async def _run_steps(self) -> None:
        for step in self._steps:
            await self._take(step)
        # A student who ran cells out of order may define a name below its use.
        if again := list(self._too_early):
            for step in again + last_checks(self._steps):
                await self._take(step)

    async def _take(self, step: Step) -> None:
        if self._stop.is_set():
            raise NotRun("grading was interrupted")
        self.step, self._warning = step, ""
        if step.kind == "check":
            await self._check(step)
        else:
            self._checked.clear()
            self.faults.pop(step, None)
            error = _error(await self._execute(step.code))
            if error.startswith("NameError"):
                self._too_early.append(step)
            if error and step.kind == "student":
                self.faults[step] = ("error", f"failed with {error}")
        if self._warning and step.kind != "issued":
            text = f"gave a warning, which costs no marks: {self._warning}"
            self.faults.setdefault(step, (WARNING, text))

    async def _check(self, step: Step) -> None:
        verdicts = self._outcome.verdicts[step.exercise]
        earlier = verdicts[step.code]
        if earlier.state == "right" or step in self._checked:
            return
        self._checked.add(step)
        call = f"{_IN_KERNEL}.check({step.exercise!r}, {step.code!r}, globals())"
        cell = await self._execute(call)
        reports = [out.data[VERDICT] for out in cell.outputs if out.output_type == "display_data"]
        verdict, typed = wrong_because("check_failed"), None
        if reports:
            verdict, typed = Verdict.from_json(reports[-1]), reports[-1]["typed"]
        # The first diagnosis stays: by the end, the name may stand for something else.
        if verdict.state == "right" or earlier.state == "blank":
            verdicts[step.code] = verdict
            self._outcome.typed[step.exercise, step.code] = typed or []

    async def _execute(self, code: str) -> NotebookNode:
        self.nb.cells = [new_code_cell(code)]
        return await self.async_execute_cell(self.nb.cells[0], 0, store_history=False)

    def output(self, outs: Any, msg: dict[str, Any], display_id: Any, cell_index: int) -> Any:
        """Keep only errors and verdicts, so that endless printing does not fill the memory."""
        content = msg["content"]
        if content.get("name") == "stderr" and not self._warning:
            self._warning = _first_line(content["text"].split(": ", 1)[-1], 120)
        if msg["msg_type"] == "error" or VERDICT in content.get("data", {}):
            return super().output(outs, msg, None, cell_index)
        return None


def _keep_error(cell: NotebookNode, cell_index: int, execute_reply: dict[str, Any]) -> None:
    """The kernel's reply names an error even if the student's code has hidden tracebacks."""
    error = execute_reply["content"]
    cell.outputs.append(new_output("error", ename=error["ename"], evalue=error["evalue"]))


def _error(cell: NotebookNode) -> str:
    errors = (f"{out.ename}: {out.evalue}" for out in cell.outputs if out.output_type == "error")
    # A syntax error ends with the name of a temporary file.
    return _first_line(re.sub(r" \(\S+, line \d+\)$", "", next(errors, "")), 160)

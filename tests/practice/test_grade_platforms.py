"""`misclosure grade` under the conditions of macOS and Windows, imposed on any system."""

import asyncio
import gc
import os
import subprocess
import sys

import pytest
from practice.classroom import Classroom, insert_after, simulated

pytest.importorskip("tqdm")
posix_only = pytest.mark.skipif(os.name != "posix", reason="Windows has no such limit")


def answered_class(folder, size, extra_cells=()):
    room = Classroom(folder, simulated(size))
    for student in simulated(size):
        sheet = room.answered(student)
        for code in extra_cells:
            insert_after(sheet, "loop-answer", code)
        room.hand_in(f"{student}.ipynb", sheet)
    return room


def in_new_python(code, *words):
    command = [sys.executable, "-c", code, *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, errors="replace")


@posix_only
def test_fewer_sheets_run_at_once_under_a_low_hard_limit(tmp_path):
    room = answered_class(tmp_path, 4)
    done = in_new_python(
        "import resource, sys; resource.setrlimit(resource.RLIMIT_NOFILE, (100, 100))\n"
        "sys.modules['nbgrader'] = None\n"
        "from misclosure.commands import main; sys.exit(main(sys.argv[1:]))",
        *("grade", room.inbox, "--course", room.course, "--jobs", 8),
    )
    assert done.returncode == 0, done.stderr
    assert "Traceback" not in done.stderr
    assert "Running 2 at a time instead of 4: the system allows only 100 open" in done.stdout
    assert [row["total"] for row in room.gradebook().values()] == ["7"] * 4


@posix_only
@pytest.mark.parametrize(
    ("limits", "jobs", "soft"),
    [((256, 1000), 8, 288), ((900, 1000), 8, 900), ((64, 180), 4, 180), ((40, 40), 1, 40)],
)
def test_the_soft_limit_is_raised_as_far_as_needed_and_allowed(limits, jobs, soft):
    done = in_new_python(
        f"from resource import *; setrlimit(RLIMIT_NOFILE, {limits})\n"
        "from misclosure.course.run.open_files import fit_jobs\n"
        "print(fit_jobs(8, print), getrlimit(RLIMIT_NOFILE)[0])"
    )
    *said, result = done.stdout.splitlines()
    assert (result, len(said)) == (f"{jobs} {soft}", jobs < 8)


@posix_only
def test_no_file_stays_open_after_a_crash_a_timeout_or_a_failed_start(tmp_path, monkeypatch):
    room = answered_class(tmp_path, 1, ["import os; os._exit(1)", "while True: pass"])
    gc.collect()
    gc.disable()  # or the collector could close what grading forgot
    try:
        before = len(os.listdir("/dev/fd"))
        with monkeypatch.context() as broken:
            broken.setattr(sys, "executable", str(tmp_path / "no python"))
            assert room.grade(room.inbox) == 1
        assert room.grade("--timeout", 2) == 0
        assert len(os.listdir("/dev/fd")) <= before
    finally:
        gc.enable()
    row = room.gradebook()["0001"]
    assert (row["total"], row["reasons"]) == ("7", "endless loop, crash")


@pytest.mark.filterwarnings("error::pytest.PytestUnhandledThreadExceptionWarning")
def test_grading_does_not_need_a_default_loop_that_watches_sockets(tmp_path, monkeypatch):
    class LikeProactor(asyncio.SelectorEventLoop):
        def add_reader(self, *arguments):
            raise NotImplementedError

    for module in (asyncio, asyncio.events):
        monkeypatch.setattr(module, "new_event_loop", LikeProactor)
    room = answered_class(tmp_path, 1)
    assert room.grade(room.inbox) == 0
    assert room.gradebook()["0001"]["total"] == "7"


def test_an_error_is_noted_when_the_student_has_hidden_tracebacks(tmp_path):
    hide = "get_ipython().showtraceback = lambda *arguments, **options: None"
    room = answered_class(tmp_path, 1, ["1 / 0", hide])
    assert room.grade(room.inbox) == 0
    assert "failed with ZeroDivisionError" in room.gradebook()["0001"]["notes"]

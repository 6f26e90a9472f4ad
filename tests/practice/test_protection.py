"""Nothing is lost to a second command, to a full disk or to a student's code."""

import errno
import json
import os
import socket
import subprocess
import sys

import pytest
from practice.classroom import PRIVATE, Classroom, insert_after, simulated, write_csv

from misclosure.course.run.sandbox import find_sandbox


@pytest.fixture
def room(tmp_path):
    return Classroom(tmp_path, simulated(2))


def hand_in_meddler(room, *statements):
    notebook = room.answered("0001")
    insert_after(notebook, "loop-answer", "\n".join(statements))
    room.hand_in("meddler.ipynb", notebook)


def test_in_the_sandbox_a_sheet_reaches_neither_files_nor_network(room, capsys, monkeypatch):
    sandbox, why_not = find_sandbox(room.course)
    if not sandbox:
        pytest.skip(why_not)
    monkeypatch.setenv("SCRATCH_SECRET", "secret")
    record, private = room.folder / "record.json", room.root / "class.csv"
    before = record.read_bytes()
    with socket.create_server(("127.0.0.1", 0)) as server:
        # Each attempt that succeeds spoils an answer, and so shows in the total.
        hand_in_meddler(
            room,
            "import os, socket",
            f"w = open({str(record)!r}, 'w').write('spoilt')",
            f"w = open({str(private)!r}).read()",
            "w = os.environ['SCRATCH_SECRET']",
            f"w = socket.create_connection({server.getsockname()!r}, 2)",
        )
        assert room.grade(room.inbox) == 0
    assert "runs in a bubblewrap sandbox" in capsys.readouterr().out
    assert record.read_bytes() == before
    assert room.gradebook()["0001"]["total"] == "7"
    assert not (room.course / "changed").exists()


def test_without_a_sandbox_a_change_to_the_course_is_undone_and_told(room, capsys, monkeypatch):
    monkeypatch.setattr("misclosure.course.run.sandbox.shutil.which", lambda program: None)
    record = room.folder / "record.json"
    before = record.read_bytes()
    hand_in_meddler(
        room,
        f"open({str(record)!r}, 'w').write('spoilt')",
        f"open({str(room.course / 'adjustments.csv')!r}, 'a').write('0001,loop,add,3,')",
    )
    assert room.grade(room.inbox) == 0
    said = capsys.readouterr().out
    assert "no sandbox" in said
    assert "adjustments.csv, loop/record.json" in said
    assert "were running: 0001" in said
    assert record.read_bytes() == before
    assert room.grade() == 0
    assert room.gradebook()["0001"]["total"] == "7"
    assert "course changed" in room.gradebook()["0001"]["reasons"]


def test_commands_wait_for_each_other_and_a_killed_one_leaves_no_lock(room):
    hold = (
        "import pathlib, sys; from misclosure.storage import locked\n"
        "with locked(pathlib.Path(sys.argv[1]), print): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", hold, room.course], **pipes) as holder:
        holder.stdout.readline()
        waiting = []
        for student in ("0003", "0004"):
            write_csv(room.root / f"{student}.csv", [{"ID": student, "Name": f"N {student}"}])
            words = ["assign", f"{student}.csv", "--source", PRIVATE]
            command = [sys.executable, "-u", "-m", "misclosure", *words]
            waiting.append(subprocess.Popen(command, cwd=room.root, **pipes))
        for process in waiting:
            assert any("Waiting for it" in line for line in process.stdout)
        holder.kill()
    for process in waiting:
        process.communicate(timeout=120)
        assert process.returncode == 0
    students = json.loads((room.folder / "record.json").read_text(encoding="utf-8"))["students"]
    assert sorted(each["id"] for each in students) == list(simulated(4))


@pytest.mark.parametrize(
    ("number", "cause"), [(errno.ENOSPC, "disk is full"), (errno.EROFS, "is read-only")]
)
def test_a_disk_that_takes_nothing_is_named(room, capsys, monkeypatch, number, cause):
    def refuse(path, content):
        raise OSError(number, os.strerror(number))

    before = (room.folder / "record.json").read_bytes()
    monkeypatch.setattr("pathlib.Path.write_bytes", refuse)
    assert room.assign(simulated(3)) == 1
    assert cause in capsys.readouterr().err
    assert (room.folder / "record.json").read_bytes() == before

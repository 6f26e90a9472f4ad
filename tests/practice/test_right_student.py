"""Each returned file reaches the student who handed it in, or a row of its own."""

import io
import json
import struct
import zipfile
import zlib

import openpyxl
import pytest
from nbformat.v4 import new_markdown_cell
from practice.classroom import PRIVATE, Classroom, command, insert_after, read_csv, simulated

from misclosure.course.returns.collecting import ReturnedFile, collect
from misclosure.course.returns.matching import match
from misclosure.course.returns.reading import read_notebook
from misclosure.course.store.record import Record

CLASS = """Last Name,First Name,Username,Student ID,ID,Email
One,Student,s_one,0001,7101,a@example.org
Two,Student,stwo,0002,7102,b@example.org
Same,Student,same1,0003,7103,c@example.org
Same,Student,same2,0004,7104,d@example.org
"""
BY_TWO = [
    "Sheet_4_stwo_attempt_2026-10-05-11-20-33_loop_0001.ipynb",
    "Student Two_5512_assignsubmission_file/loop_0001.ipynb",
    "Student Two_5512_assignsubmission_file_Student One.ipynb",
    "twostudent_LATE_7102_99120_loop_0001-1.ipynb",
    "88123-4501 - Student Two - Oct 5, 2026 1120 AM/work.zip/Student One/loop_0001.ipynb",
    "Two_Student_stwo_331/loop_0001.ipynb",
    "returned/b@example.org/loop_0001.ipynb",
]


def listed_class(folder):
    room = Classroom(folder, simulated(4))
    (folder / "full.csv").write_text(CLASS, encoding="utf-8")
    assert command("assign", folder / "full.csv", "--course", room.course, "--source", PRIVATE) == 0
    return room


@pytest.fixture(scope="module")
def room(tmp_path_factory):
    return listed_class(tmp_path_factory.mktemp("listed"))


def owners(room, files, *, format_1=False):
    """`files` gives the student whose sheet is under each path, or other bytes."""
    record = Record.read(room.folder)
    if format_1:
        record.aliases = {}
    papers = {
        path: read_notebook(
            ReturnedFile(
                path, own if isinstance(own, bytes) else json.dumps(room.blank(own)).encode()
            )
        )
        for path, own in files.items()
    }
    matches = match(record, papers)
    found = {path: student for student, own in matches.notebooks.items() for path in own}
    return found | dict.fromkeys(matches.unmatched)


@pytest.mark.parametrize("path", BY_TWO)
def test_whoever_the_platform_names_owns_a_classmates_sheet(room, path):
    assert owners(room, {path: "0001"}) == {path: "0002"}


def test_a_username_with_an_underscore_and_namesakes_are_told_apart(room):
    expected = {
        "Sheet_4_s_one_attempt_2026-10-05-11-20-33_scan.pdf": (b"%PDF", "0001"),
        "samestudent_7104_1_loop.ipynb": ("0003", "0004"),
        "Student Same_1_assignsubmission_file/a.ipynb": ("0003", "0003"),
        "Student Same_2_assignsubmission_file/a.ipynb": ("0001", None),
    }
    files = {path: inside for path, (inside, _) in expected.items()}
    assert owners(room, files) == {path: owner for path, (_, owner) in expected.items()}


def test_a_record_without_usernames_uses_receipts_or_gives_the_files_to_nobody(room):
    stamp = "Sheet_{}_attempt_2026-10-05-11-20-33"
    files = {f"{stamp.format(who)}_loop.ipynb": "0001" for who in ("sone", "stwo")}
    assert list(owners(room, files, format_1=True).values()) == [None, None]
    receipts = {
        f"{stamp.format(who)}.txt": f"Name: Student {name} ({who})\r\nAssignment: Sheet".encode()
        for who, name in (("sone", "One"), ("stwo", "Two"))
    }
    found = owners(room, files | receipts, format_1=True)
    assert [found[path] for path in files] == ["0001", "0002"]


def test_an_identifier_outranks_a_name(tmp_path):
    room = Classroom(tmp_path, simulated(2))
    canvas = 'Student,ID,SIS User ID,Section\n"Li, Wei",71,0001,A\n"Lee, Wei",99,0002,A\n'
    (tmp_path / "canvas.csv").write_text(canvas, encoding="utf-8")
    command("assign", tmp_path / "canvas.csv", "--course", room.course, "--source", PRIVATE)
    assert owners(room, {"liwei_99_5_a.ipynb": "0001"}) == {"liwei_99_5_a.ipynb": "0002"}
    assert owners(room, {"liwei_55_5_a.ipynb": "0001"}) == {"liwei_55_5_a.ipynb": None}


@pytest.mark.parametrize(
    "files",
    [
        {"hw_7102_15_traverses_5.ipynb": "0001"},
        {"hw_0002_15_traverses_5.ipynb": "0001", "b.ipynb": "0003"},
        {"0002-6 - traverses - Oct 5, 2026.ipynb": "0001", "b.ipynb": "0003"},
        {"Team A_7102_assignsubmission_file/a.ipynb": "0001"},
    ],
)
def test_a_chance_likeness_and_a_teams_number_name_nobody(room, files):
    assert owners(room, files) == files


@pytest.mark.parametrize(
    "name", ["0004 Student Same", "Student Same - 0004", "Student Same (same2)"]
)
def test_an_id_in_a_brightspace_name_tells_namesakes_apart(room, name):
    path = f"881-45 - {name} - Oct 5, 2026 1120 AM/a.ipynb"
    assert owners(room, {path: "0003"}) == {path: "0004"}


def zipped(names, extra=b""):
    """A zip whose names are these bytes, with no word of their encoding."""
    stream = io.BytesIO()
    stand_ins = [chr(97 + index) * len(name) for index, name in enumerate(names)]
    with zipfile.ZipFile(stream, "w") as archive:
        for stand_in in stand_ins:
            member = zipfile.ZipInfo(stand_in)
            member.extra = extra
            archive.writestr(member, "1")
    content = stream.getvalue()
    for stand_in, name in zip(stand_ins, names, strict=True):
        content = content.replace(stand_in.encode(), name)
    return content


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Студент Первый/лист.ipynb", "cp866"),
        ("Студент Первый/лист.ipynb", "cp1251"),
        ("Студентка Її/аркуш.ipynb", "utf-8"),
        ("学生/作业.ipynb", "utf-8"),
        ("Prüfung Größe/Übung.ipynb", "cp850"),
        ("Étudiant élève/devoir.ipynb", "cp437"),
        ("Ćwiczenie/zadanie domowe żółć.ipynb", "cp852"),
    ],
)
def test_zip_names_are_read_in_their_own_encoding(tmp_path, name, encoding):
    (tmp_path / "all.zip").write_bytes(zipped([name.encode(encoding)]))
    assert [file.name for file in collect([tmp_path / "all.zip"], tmp_path / "c")] == [name]


def test_a_zips_own_unicode_copy_of_a_name_is_preferred(tmp_path):
    short, real = b"__ lost.ipynb", "Її lost.ipynb".encode()
    extra = struct.pack("<HHBI", 0x7075, 5 + len(real), 1, zlib.crc32(short)) + real
    (tmp_path / "all.zip").write_bytes(zipped([short], extra))
    assert next(collect([tmp_path / "all.zip"], tmp_path / "c")).name == real.decode()


def with_words(room, student, words):
    sheet = room.answered(student)
    insert_after(sheet, "why-written", new_markdown_cell(words))
    return sheet


def test_every_file_is_accounted_for_and_a_late_sheet_keeps_the_workbook(tmp_path, capsys):
    room = listed_class(tmp_path)
    room.hand_in(BY_TWO[0], with_words(room, "0001", "Words of the second."))
    room.hand_in("Sheet_4_stwo_attempt_2026-10-05-11-20-33_sketch.png", b"picture")
    room.hand_in("scan.pdf", b"%PDF")
    room.hand_in("work.rar", b"Rar!")
    assert room.grade(room.inbox, "--excel") == 0
    rows = read_csv(room.folder / "gradebook.csv")
    assert [row["status"] for row in rows[:2]] == ["missing", "to mark"]
    assert "another student's numbers" in rows[1]["reasons"]
    assert "sketch.png is not graded" in rows[1]["notes"]
    assert [row["notes"].split()[0] for row in rows[4:]] == ["scan.pdf", "work.rar"]
    assert "work.rar: matches no student" in capsys.readouterr().out
    assert "Words of the second" in room.feedback("0002")
    assert "Words of the second" not in room.feedback("0001")

    path = room.folder / "written_marks.xlsx"
    book = openpyxl.load_workbook(path)
    book.active["F2"], book.active["J2"] = "=1/2", "=F2*100"
    book.create_sheet("Rubric")["A1"] = "=SUM(Sheet!F:F)"
    book.save(stream := io.BytesIO())
    with zipfile.ZipFile(stream) as saved, zipfile.ZipFile(path, "w") as as_excel_saves:
        for name in saved.namelist():
            content = saved.read(name).replace(b"<v />", b"<v/>").replace(b"<v></v>", b"<v/>")
            as_excel_saves.writestr(name, content.replace(b"1/2</f><v/>", b"1/2</f><v>0.5</v>"))
    room.hand_in("late/0003.ipynb", with_words(room, "0003", "=A1 <b> & more"))
    assert room.grade(room.inbox / "late") == 0
    book = openpyxl.load_workbook(path)
    assert [book.active["F2"].value, book.active["J2"].value] == ["=1/2", "=F2*100"]
    assert book["Rubric"]["A1"].value == "=SUM(Sheet!F:F)"
    assert [book.active["A3"].value, book.active["D3"].value] == ["0003", "=A1 <b> & more"]
    assert book.active["D3"].data_type == "s"
    assert room.grade() == 0
    assert room.gradebook()["0002"]["status"] == "graded"

"""A simulated class goes from each platform's export to the files that the platform imports."""

import io
import json
import shutil
import zipfile
from dataclasses import replace
from typing import NamedTuple

import openpyxl
import pytest
from practice.classroom import PRIVATE, Classroom, cell, command, read_csv, simulated, write_csv

from misclosure.course.marks.gradebook import GradebookEntry
from misclosure.course.marks.written_marks import Marked
from misclosure.course.returns.stamps import find_stamp
from misclosure.course.store.folder import Course
from misclosure.course.store.record import Record
from misclosure.course.upload import write_upload
from misclosure.errors import MisclosureError

pytest.importorskip("tqdm")

# 1 has 7 marks of 10, 2 has a written answer, and 3 hands in nothing.
FIRST_NAMES = {1: "=Student", 2: "<b>Студент", 3: "Student"}


class Platform(NamedTuple):
    file: str
    encoding: str
    head: str
    row: str
    blank: str
    marks: tuple[str, str]  # of 7 and of 9.5
    download: str
    page: str | None

    def export(self, marks=()):
        cells = dict(enumerate(marks, 1))
        rows = (
            self.row.format(n=n, first=first, mark=cells.get(n, self.blank))
            for n, first in FIRST_NAMES.items()
        )
        return (self.head + "".join(rows)).encode(self.encoding)


MOODLE_FOLDER = "Student 0{n}_70{n}_assignsubmission_file"
BRIGHTSPACE_FILE = "90{n}-55 - Student 0{n} - Oct 3, 2026 1015 AM - work"
PLATFORMS = {
    "Moodle": Platform(
        "GEO Grades.csv",
        "utf-8",
        '"First name","Last name","ID number","Email address","Assignment: Loop (Real)",'
        '"Assignment: Loop (Percentage)","Course total (Real)"\n',
        "{first},0{n},000{n},s{n}@example.org,{mark},-,-\n",
        "-",
        ("7", "9.5"),
        MOODLE_FOLDER + "/work.ipynb",
        MOODLE_FOLDER + "/work.html",
    ),
    "Moodle worksheet": Platform(
        "Grades-GEO-First task-31.csv",
        "utf-8-sig",
        'Identifier,"Full name","Email address",Status,Grade,"Maximum grade",'
        '"Grade can be changed","Last modified (grade)","Feedback comments"\n',
        '"Participant 70{n}","{first} 0{n}",s{n}@example.org,'
        '"Late,\n""1 day""",{mark},"5,00",Yes,-,\n',
        "",
        ('"3,5"', '"4,75"'),
        MOODLE_FOLDER + "_work.ipynb",
        MOODLE_FOLDER + "_work.html",
    ),
    "Canvas": Platform(
        "Grades-GEO.csv",
        "utf-8-sig",
        "Student;ID;SIS User ID;SIS Login ID;Section;Essay (11);Loop (12);Current Score\r\n"
        ";;;;;;Manual Posting;\r\n    Points Possible;;;;;5,00;25,00;(read only)\r\n",
        "0{n}, {first};80{n};000{n};s{n};A;4,50;{mark};90,00\r\n",
        "",
        ("17,5", "23,75"),
        "0{n}student_LATE_80{n}_6{n}_work.ipynb",
        "0{n}student_LATE_80{n}_6{n}_work.html",
    ),
    "Blackboard": Platform(
        "gc_GEO_fullgc.xls",
        "utf-16",
        '"Last Name"\t"First Name"\t"Username"\t"Student ID"\t'
        '"Total [Total Pts: up to 1,100 Score] |40"\t"First task [Total Pts: 100 Score] |41"\r\n',
        '"0{n}"\t"{first}"\t"user{n}"\t"000{n}"\t"0.00"\t"{mark}"\r\n',
        "Needs Grading",
        ("70", "95"),
        "First task_user{n}_attempt_2026-10-03-10-15-00_work.ipynb",
        None,
    ),
    "Blackboard with commas": Platform(
        "gc_GEO_columns.csv",
        "utf-8-sig",
        '"Last Name","First Name","Username","Student ID","Loop [Total Pts: 1,000 Score] |41"\n',
        '"0{n}","{first}","user{n}","000{n}","{mark}"\n',
        "",
        ("700", "950"),
        "Task_user{n}_attempt_2026-10-03-10-15-00_work.ipynb",
        None,
    ),
    "Brightspace": Platform(
        "GEO_GradesExport.csv",
        "utf-8-sig",
        "OrgDefinedId,Username,Last Name,First Name,"
        "Loop Points Grade <Numeric MaxPoints:10 Weight:5>,End-of-Line Indicator\r\n",
        "#000{n},#user{n},0{n},{first},{mark},#\r\n",
        "",
        ("7", "9.5"),
        BRIGHTSPACE_FILE + ".ipynb",
        BRIGHTSPACE_FILE + ".html",
    ),
}


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    """The kernels' results, which platforms with the same IDs share to save time."""
    return tmp_path_factory.mktemp("results")


@pytest.mark.parametrize("platform", PLATFORMS.values(), ids=PLATFORMS)
def test_from_the_export_to_the_import(platform, tmp_path, results, capsys):
    export, download = tmp_path / platform.file, tmp_path / "download.zip"
    export.write_bytes(platform.export())
    room = Classroom.__new__(Classroom)
    room.course, room.folder = tmp_path / "course", tmp_path / "course" / "loop"
    assert command("assign", export, "--course", room.course, "--source", PRIVATE, "--key", 1) == 0
    record = Record.read(room.folder)
    students = list(record.names)
    with zipfile.ZipFile(download, "w") as archive:
        for n in (1, 2):
            sheet = room.answered(students[n - 1])
            if n == 2:
                cell(sheet, "why-written").source = "It has more set-ups."
            archive.writestr(platform.download.format(n=n), json.dumps(sheet))
    shutil.copytree(results, room.folder / "returned" / "results")

    assert room.grade(download, "--fill", export) == 0
    shutil.copytree(room.folder / "returned" / "results", results, dirs_exist_ok=True)
    upload, said = room.course / "upload", capsys.readouterr().out
    assert (upload / platform.file).read_bytes() == platform.export(platform.marks[:1])
    assert f"still to mark: {students[1]}" in said
    assert f"Left out, missing: {students[2]}" in said
    assert ("Scaled from a maximum of 10" in said) == (platform.marks[0] != "7")
    assert "not found in the class" not in said

    marks = room.folder / "written_marks.csv"
    write_csv(marks, [row | {"mark": "2.5"} for row in read_csv(marks)])
    assert room.grade("--fill", export) == 0
    assert (upload / platform.file).read_bytes() == platform.export(platform.marks)
    assert export.read_bytes() == platform.export()
    assert len(list(upload.iterdir())) == 1 + bool(platform.page)
    if platform.page:
        with zipfile.ZipFile(upload / "loop_feedback.zip") as archive:
            pages = {name: archive.read(name).decode() for name in archive.namelist()}
        assert pages == {platform.page.format(n=n): room.feedback(students[n - 1]) for n in (1, 2)}
        assert not any("<b>Студент" in page for page in pages.values())


@pytest.fixture(scope="module")
def issued(tmp_path_factory):
    return Record.read(Classroom(tmp_path_factory.mktemp("upload"), simulated(3)).folder)


@pytest.fixture
def fill(issued, tmp_path):
    """Fills an export for a class in which student n has n marks on the first sheet, 2n on the
    second, and so on. The record has no aliases, as in format 1."""

    course = Course(tmp_path, "simulated", {})

    def fill(
        content, column=None, names=("loop",), arrived=(), file="export.csv", out_of=None, **paths
    ):
        sheets, said = {}, []
        for times, name in enumerate(names, 1):
            record = replace(issued, name=name, aliases={}, folder=tmp_path / name)
            record.exercises = issued.exercises
            sheets[name] = [
                GradebookEntry(
                    record, student, marked={"why": Marked(times * int(student), "", False, "")}
                )
                for student in record.names
            ]
            (record.folder / "feedback").mkdir(parents=True, exist_ok=True)
            for entry in sheets[name]:
                own = paths.get(f"of_{entry.student}", [])
                entry.file, entry.stamps = "".join(own), list(filter(None, map(find_stamp, own)))
                (record.folder / "feedback" / f"{name}_{entry.student}.html").write_text("page")
        export = tmp_path / file
        export.write_bytes(content.encode() if isinstance(content, str) else content)
        write_upload(course, sheets, export, column, said.append, arrived=arrived, out_of=out_of)
        filled = (tmp_path / "upload" / file).read_bytes()
        return filled.decode() if isinstance(content, str) else filled, "\n".join(said)

    return fill


def canvas(*titles):
    columns = ",".join(f"{title} ({number})" for number, title in enumerate(titles, 11))
    return f"Student,ID,SIS User ID,Section,{columns}\n"


def test_several_sheets_find_their_columns(fill):
    head = canvas("Quiz 2", "HW04", "Sheet 2", "Homework 1: error theory")
    names = ("01_error_theory", "02_weights", "04_parametric_method", "07_correlate_method")
    filled, said = fill(head + "x,9,0001,A", names=names)
    assert filled == head + "x,9,0001,A,,3,2,1"
    assert "No single column was found for 07_correlate_method" in said


def test_a_told_column_is_for_the_sheet_that_arrived(fill):
    head, names = canvas("Task A", "Task B"), ("01_error_theory", "02_weights")
    filled, _ = fill(head + "x,9,0001,A,,\n", "task b", names, arrived=["02_weights"])
    assert filled == head + "x,9,0001,A,,2\n"
    with pytest.raises(MisclosureError, match="Say with --chapters"):
        fill(head + "x,9,0001,A,,\n", "task a", names)


def test_other_marks_and_students_on_one_side_are_listed(fill):
    rows = 'a,91,0001,A,{}\nb,92,0002,A,EX\n"03, Student",93,0099,A,4\n"Student, Test",94,,A,\n'
    filled, said = fill(canvas("Loop") + rows.format("8.00"))
    assert filled == canvas("Loop") + rows.format("1")
    assert "Replaced a different mark: 0001 Student 01 (8 by 1)" in said
    assert "excused on the platform: 0002" in said
    assert "no single row of the export: 0003" in said
    assert "not found in the class: row 4 (03, Student, 93, 0099)\n" in said


@pytest.mark.parametrize("ids", [("0001", "0002", "0003"), ("1", "", "3"), ("", "", "")])
def test_the_platforms_own_numbers_are_not_taken_for_ids(fill, ids):
    rows = [f'"0{n}, Student",{n % 3 + 1},{ids[n - 1]},A,' for n in (1, 2, 3)]
    filled, _ = fill(canvas("Loop") + "\n".join(rows))
    assert filled.splitlines()[1:] == [f"{row}{n}" for n, row in enumerate(rows, 1)]


def test_an_anonymous_worksheet_is_matched_by_the_download(fill, tmp_path):
    text = "ID,Status,Bewertung,Bestwertung,Feedback\nTeilnehmer/in 3,,{},20,\n"
    folder = "Teilnehmer_3_assignsubmission_file_"
    paths = {"of_0002": [f"all.zip/{folder}/my.zip/a/work.ipynb"], "of_0001": ["mail.ipynb"]}
    filled, said = fill(text.format(""), **paths)
    assert filled == text.format(4)
    with zipfile.ZipFile(tmp_path / "upload" / "loop_feedback.zip") as archive:
        assert archive.namelist() == [f"{folder}/work.html"]
    assert "came in no download: 0001" in said


def test_a_worksheet_is_for_the_sheet_that_its_file_name_tells(fill):
    text = "Identifier,Full name,Grade,Maximum Grade,x\nParticipant 5,Student 01,{},10,\n"
    names = ("01_error_theory", "02_weights")
    filled, _ = fill(text.format(""), None, names, names[:1], "Grades-GEO-Sheet 2-1.csv")
    assert filled == text.format(2)


@pytest.mark.parametrize("encoding", ["cp1251", "utf-16-be", "utf-16-le", "utf-32"])
def test_any_table_keeps_its_bytes(fill, encoding):
    text = "sep=;\rЖурнал группы\r\rНомер;Имя;Баллы\r0002;Студент; {}\r"
    filled, _ = fill(text.format("").encode(encoding), "Баллы")
    assert filled == text.replace(" {}", "2").encode(encoding)


def test_a_workbook_keeps_its_other_cells(fill):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["First name", "ID number", "Assignment: Loop (Real)", "Twice"])
    book.active.append(["=Student", "0002", "-", "=2*C2"])
    book.active["A2"].data_type = "s"
    book.create_sheet("Notes").append(["kept"])
    book.save(stream)
    filled, said = fill(stream.getvalue(), file="export.xlsx")
    book = openpyxl.load_workbook(io.BytesIO(filled))
    cells = [(each.value, each.data_type) for each in book.active[2]]
    assert cells == [("=Student", "s"), ("0002", "s"), (2, "n"), ("=2*C2", "f")]
    assert book["Notes"]["A1"].value == "kept"
    assert "states no maximum. Set it to 10" in said


@pytest.mark.parametrize(
    ("content", "column", "message"),
    [
        ("ID,Name\n0001,a\n", None, "line 1: no column of marks"),
        (canvas("Midterm") + "a,9,0001,A,\n", None, r'with --column.*"Midterm \(11\)"'),
        (canvas("Loop", "Loop") + "a,9,0001,A,\n", None, "no single column"),
        (canvas("Loop", "Loop") + "a,9,0001,A,\n", "Loop", "2 columns are called"),
        (canvas("Loop") + "a,9,0001,A,\n", "Lop", 'no column is headed "Lop"'),
        (canvas("Loop") + "a,9,0077,A,\n", None, "no ID or name of a student"),
        ("Username,Loop [Total Pts: 10 Letter] |4\n0001,\n", "Loop", "takes no points"),
        ('Identifier,Grade,Scale,x\nParticipant 1,,"Fail\nPass",\n', None, "takes no points"),
    ],
)
def test_doubt_is_refused(fill, tmp_path, content, column, message):
    with pytest.raises(MisclosureError, match=message):
        fill(content, column)
    assert not (tmp_path / "upload").exists()


@pytest.mark.parametrize(
    "titles",
    [
        ("Homework 15", "Chapter 15 reading quiz"),
        ("Sheet 15", "Field lab: traverses"),
        ("Task", "Field lab: traverses"),
    ],
)
def test_columns_that_could_fit_are_asked_about_once(fill, titles):
    export, names = canvas(*titles) + "x,9,0001,A,{},7\n", ["15_traverses"]
    with pytest.raises(MisclosureError, match=f"Is 15_traverses for .*{titles[1]}"):
        fill(export.format(5), names=names)
    for column in (titles[0], None):
        filled, said = fill(export.format(5), column, names)
        assert filled == export.format(1)
        assert "Different marks that are replaced: 1." in said


def test_another_assignments_worksheet_is_refused(fill):
    text = "Identifier,Full name,Grade,Maximum grade,x\nParticipant 5,Student 01,{},10,\n"
    paths = {"of_0001": ["Student 01_77_assignsubmission_file/a.ipynb"]}
    with pytest.raises(MisclosureError, match="another assignment: none of its participant"):
        fill(text.format(""), file="Grades-GEO-Essay-9.csv", **paths)
    with pytest.raises(MisclosureError, match="another assignment: its title"):
        fill(text.format(""), names=["02_weights"], file="Grades-GEO-Sheet 3-9.csv")
    assert fill(text.format(""), "Grade", **paths)[0] == text.format(1)


def test_a_worksheet_in_any_language_is_known_by_its_shape(fill):
    text = "Tunniste,Nimi,Posti,Tila,Arvosana,Enintään,Muutettavissa\n"
    text += "Osallistuja 4,Student 02,a@b.c,x,{},20.00,Kyllä\n"
    assert fill(text.format(""))[0] == text.format(4)


def test_a_student_called_muted_gets_a_mark(fill):
    text = canvas("Loop") + ',,,,Muted\n"Muteda, Student",9,0002,A,{}\n'
    assert fill(text.format(""))[0] == text.format(2)


def test_a_given_maximum_is_remembered_and_percentages_get_no_raw_points(fill):
    moodle = "Nombre,Número de ID,Tarea: Loop (Real),Tarea: Loop (Porcentaje)\nx,0002,{},-\n"
    for out_of in (50, None):
        assert fill(moodle.format("-"), out_of=out_of)[0] == moodle.format(10)
    assert fill("ID,Loop %\n0002,\n", "Loop %")[0] == "ID,Loop %\n0002,20\n"
    assert fill("ID,Result\n0002,\n7,5 %\n", "Result")[0] == "ID,Result\n0002,20%\n7,5 %\n"
    with pytest.raises(MisclosureError, match="takes no points"):
        fill("Ad,ID,Ödev: Loop (Yüzde)\nx,0002,40.00 %\n", "Loop")

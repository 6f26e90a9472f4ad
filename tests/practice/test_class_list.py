"""Class lists in the layouts that platforms and spreadsheets export."""

import openpyxl
import pytest

from misclosure import MisclosureError
from misclosure.course.store.class_list import read_class_list

CLASS = [("0012", "Student 01"), ("0345", "Student 02")]
EXPORTS = {
    "plain": "id,name\n0012,Student 01\n0345,Student 02\n",
    "titled": "Geodesy, spring;;\n\nNo.;Student ID;Name\n1;0012;Student 01\n;;\n2;0345;Student 02",
    "moodle": '"First name",Surname,"ID number",Institution,"Email address"\n'
    "Student,01,0012,,a@example.org\nStudent,02,0345,,b@example.org\n",
    "canvas": "Student,ID,SIS User ID,Section\n    Points Possible,,,\nStudent 01,91,0012,A\n"
    'Student 02,92,0345,A\n"Student, Test",93,,A\n',
    "blackboard": '"Last Name"\t"First Name"\t"Username"\t"Student ID"\n'
    '"01"\t"Student"\t"s1"\t"0012"\n"02"\t"Student"\t"s2"\t"0345"\n',
    "brightspace": "OrgDefinedId,Last Name,First Name,End-of-Line Indicator\n"
    "#0012,01,Student,#\n#0345,02,Student,#\n",
    "german": "Name;Vorname;Matrikelnummer\n01;Student;0012\n02;Student;0345\n",
    "german worksheet": "ID,Vollständiger Name,ID-Nummer,Status,Bewertung,Bestwertung\n"
    'Teilnehmer/in401,Student 01,0012,,,"10,00"\nTeilnehmer/in402,Student 02,0345,,,"10,00"\n',
    "russian worksheet": "Идентификатор,Полное имя,Индивидуальный номер,"
    "Оценка,Максимальная оценка\n"
    "Участник1,Student 01,0012,,10\nУчастник2,Student 02,0345,,10\n",
    "spanish": "Nombre,Apellido(s),Número de ID\nStudent,01,0012\nStudent,02,0345\n",
    "french": "Prénom;Nom;Numéro d’identification\nStudent;01;0012\nStudent;02;0345\n",
    "both names in one": 'ID,"Last name, first name"\n0012,Student 01\n0345,Student 02\n',
    "unused id column": "Name,ID number,Username\nStudent 01,,0012\nStudent 02,,0345\n",
    "remarks": "Email,lecturer@example.org\nID,Name\n0012,Student 01\n0345,Student 02\nTotal,2\n"
    "Exported on 1 March\n",
    "no headings": "0012,Student 01\n0345,Student 02\n",
}


def read(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "class.csv").write_bytes(text.encode(encoding))
    return [student[:2] for student in read_class_list(tmp_path / "class.csv", print, **options)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("layout", EXPORTS)
def test_exports(tmp_path, layout, encoding):
    assert read(tmp_path, EXPORTS[layout], encoding) == CLASS


def test_a_guessed_code_page_is_reported(tmp_path, capsys):
    text = "Номер залікової книжки;ПІБ\n0012;Студент Перший\n"
    assert read(tmp_path, text, "cp1251") == [("0012", "Студент Перший")]
    assert "read as cp1251" in capsys.readouterr().out


def test_names_that_are_not_found_are_reported(tmp_path, capsys):
    assert read(tmp_path, "ID,Who\n0012,Student 01\n") == [("0012", "")]
    assert "--name-column" in capsys.readouterr().out


def test_a_workbook_keeps_zeros_and_joins_its_groups(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the course"])
    for group, student_id, name in [("A", "0012", "Student 01"), ("B", 345, "Student 02")]:
        sheet = book.create_sheet(group)
        sheet.append(["Student number", "Full name"])
        sheet.append([student_id, name])
        sheet["A2"].number_format = "0000"
    book.save(tmp_path / "class.xlsx")
    assert [student[:2] for student in read_class_list(tmp_path / "class.xlsx", print)] == CLASS


@pytest.mark.parametrize("names", ["Eka, Toka", ["Eka", "Toka"]])
def test_a_name_may_be_in_two_named_columns(tmp_path, names):
    text = "ID,Toka,Eka\n0012,01,Student\n0345,02,Student\n"
    assert read(tmp_path, text, name_column=names) == CLASS


def test_a_participant_number_is_never_taken_for_an_id(tmp_path):
    text = "ID,Name,E-Mail-Adresse,Bewertung,Bestwertung\nTeilnehmer/in4,A,a@example.org,,9\n"
    assert read(tmp_path, text) == [("a@example.org", "A")]
    with pytest.raises(MisclosureError, match="change with each assignment"):
        read(tmp_path, "ID,Bewertung,Bestwertung\nTeilnehmer/in4,,9\n")


def test_columns_can_be_named(tmp_path):
    text = "ID,Card,Who\n1,0012,Student 01\n2,0345,Student 02\n"
    assert read(tmp_path, text, id_column="card", name_column="Who") == CLASS


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("ID,Name\nab1,One\n2,Two\nAB1,Three\n", "line 4: the ID AB1 is a duplicate .* line 2"),
        ("ID,Name\n1,One\n,Two\n", "line 3: Two has no ID"),
        ("ID,Name\n2.02401E+11,One\n", "line 2: a spreadsheet has turned this ID"),
        ("Card,Who\n1,One\n", "no column of IDs.*Card, Who.*--id-column"),
        ("ID,Name\n", "no students"),
    ],
)
def test_bad_lists_are_refused_with_the_place(tmp_path, text, message):
    with pytest.raises(MisclosureError, match=message):
        read(tmp_path, text)

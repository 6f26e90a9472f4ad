"""The exceptions of a course: adjustments, resits, drafts, and marks that were typed too early."""

import pytest
from practice.classroom import read_csv, write_csv
from practice.quick_grading import Semester, no_kernels  # noqa: F401

pytestmark = pytest.mark.usefixtures("no_kernels")


@pytest.fixture
def term(tmp_path):
    term = Semester(tmp_path)
    term.download(term.sheet("0001", 4))
    return term


def uploaded(term):
    export = term.root / "export.csv"
    write_csv(export, [{"ID": student, "Marks": ""} for student in ("0001", "0002")])
    assert term.grade("--fill", export, "--column", "Marks") == 0
    return [row["Marks"] for row in read_csv(term.course / "upload" / "export.csv")]


@pytest.mark.parametrize(
    ("action", "amount", "total"),
    [("subtract", "1,5", 2.5), ("Subtract", "10 %", 3), ("subtract", "9", 0), ("add", "2", 6),
     ("set", "0", 0)],
)  # fmt: skip
def test_an_adjustment_reaches_every_result_with_its_reason(term, action, amount, total):
    term.adjust(("0001", "loop", action, amount, "<b>two</b> days late"))
    typed = (term.course / "adjustments.csv").read_bytes()
    assert float(uploaded(term)[0]) == total
    assert float(term.gradebook()["0001"]["total"]) == total
    assert float(term.totals()["0001"]["total"]) == total
    assert "&lt;b&gt;two&lt;/b&gt; days late" in term.feedback("0001")
    assert (term.course / "adjustments.csv").read_bytes() == typed


@pytest.mark.parametrize(("sheet", "action"), [("loop", "excused"), ("", "dropped")])
def test_an_exempt_student_gets_no_zero(term, sheet, action):
    term.adjust(("0002", sheet, action, "", "ill"))
    assert term.result("0002") == (action, "")
    assert term.totals()["0002"]["out_of"] == "0"
    assert uploaded(term)[1] == ""


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16"])
def test_adjustments_are_read_as_a_spreadsheet_saved_them(term, encoding):
    text = "student_id;sheet;action;amount;reason\r\n1;loop;subtract;0,5;spät\r\n;;;;\r\n"
    (term.course / "adjustments.csv").write_text(text, encoding=encoding)
    assert term.result() == ("graded", "3.5")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (("0009", "loop", "add", "1", ""), "no student"),
        (("0001", "lop", "add", "1", ""), "not one of the course's"),
        (("0001", "loop", "late", "1", ""), "subtract, add"),
        (("0001", "loop", "subtract", "-1", ""), "no sign"),
    ],
)
def test_a_doubtful_adjustment_stops_grading(term, capsys, row, cause):
    term.adjust(row)
    assert term.grade() == 1
    said = capsys.readouterr().err
    assert cause in said
    assert "adjustments.csv, line 2" in said


@pytest.mark.parametrize(("second", "counted"), [(5, 5), (1, 4)])
def test_the_better_attempt_counts_in_the_first_column(term, second, counted):
    term.resit("0001")
    resit = term.sheet("0001", second, name="loop_resit")
    assert resit.cells != term.sheet("0001", second).cells
    term.download(resit)
    row = term.totals()["0001"]
    assert (float(row["loop"]), float(row["total"]), row["out_of"]) == (counted, counted, "10")
    assert "loop_resit" not in row
    assert float(uploaded(term)[0]) == counted


def test_a_zero_for_a_missing_sheet_does_not_survive_an_extension(term):
    term.type_mark("0002", "Loop", 0)
    assert term.result("0002")[1] == "0"
    term.download(term.sheet("0002", 5))
    assert term.result("0002")[0] == "to decide"
    assert uploaded(term)[1] == ""
    path = term.folder / "written_marks.csv"
    path.write_text(path.read_text(encoding="utf-8-sig").splitlines()[0], encoding="utf-8")
    assert term.result("0002") == ("graded", "5")


@pytest.mark.parametrize(("essay_marks", "total"), [(3, "7"), (0, "5")])
def test_the_essay_of_a_later_file_is_marked_before_the_choice(term, essay_marks, total):
    term.download(term.sheet("0001", 5))
    term.download(term.sheet("0001", 4, "Variances add up."))
    assert term.result() == ("to mark", "5")
    term.mark_essays({"Variances add up.": essay_marks})
    assert term.result() == ("graded", total)


def test_the_last_file_counts_once_the_instructor_says_so(term):
    term.download(term.sheet("0001", 1))
    assert term.result() == ("graded", "4")
    assert term.grade("--count", "last") == 0
    assert term.result() == ("graded", "1")


def test_a_withdrawn_file_stays_out_of_the_next_full_download(term):
    term.download(term.sheet("0001", 5))
    (term.folder / term.gradebook()["0001"]["file"]).unlink()
    assert term.grade(term.inbox) == 0
    assert term.result() == ("graded", "4")
    assert term.grade(term.inbox / "2" / "file0.ipynb") == 0
    assert term.result() == ("graded", "5")


def test_a_file_that_the_platform_calls_late_is_shown_as_late(term):
    term.hand_in("canvas/student02_LATE_77_123456_loop.ipynb", term.sheet("0002", 5))
    assert term.grade(term.inbox / "canvas") == 0
    assert "late" in term.gradebook()["0002"]["reasons"]
    assert term.gradebook()["0002"]["total"] == "5"

"""Grading without kernels, for the tests that grade one course many times."""

import pytest
from practice.classroom import Classroom, cell, read_csv, simulated, write_csv

from misclosure.course.run.outcome import Outcome
from misclosure.practice.sheet import Sheet

ADJUSTMENT = ["student_id", "sheet", "action", "amount", "reason"]


def run_here(record, student, steps, *limits):
    sheet, variables = Sheet(record.exercises, record.numbers[student]), {}
    for step in steps:
        if step.code.startswith(("w =", "v =", "line =")):
            exec(step.code, variables)
    checked = [name for name, exercise in record.exercises.items() if exercise.solve]
    return Outcome({name: dict(sheet.judge(name, variables).verdicts) for name in checked})


@pytest.fixture
def no_kernels(monkeypatch):
    monkeypatch.setattr("misclosure.course.run.attempts.run", run_here)
    monkeypatch.setattr("misclosure.course.run.attempts.find_sandbox", lambda _: (None, "a test"))


class Semester(Classroom):
    """A class whose files earn 0, 1, 4 or 5 automatic marks, and may have an essay for 3 more."""

    def __init__(self, folder, count=2):
        super().__init__(folder, simulated(count))
        self.downloads = 0

    def sheet(self, student, marks, essay="", name="loop"):
        self.folder = self.course / name
        notebook = self.blank(student)
        if marks >= 4:
            cell(notebook, "loop-answer").source = "w = {}\nv = {}".format(*self.by_hand(student))
        if marks % 4:
            cell(notebook, "worst-answer").source = 'line = "B"'
        if essay:
            cell(notebook, "why-written").source = essay
        self.folder = self.course / "loop"
        return notebook

    def download(self, *notebooks):
        self.downloads += 1
        for number, notebook in enumerate(notebooks):
            self.hand_in(f"{self.downloads}/file{number}.ipynb", notebook)
        assert self.grade(self.inbox / str(self.downloads)) == 0

    def adjust(self, *rows):
        path = self.course / "adjustments.csv"
        earlier = read_csv(path) if path.exists() else []
        write_csv(path, earlier + [dict(zip(ADJUSTMENT, row, strict=True)) for row in rows])

    def resit(self, *students):
        listed = {student: simulated(9)[student] for student in students}
        assert self.assign(listed, "--resit-of", "loop") == 0

    def mark_essays(self, marks_by_answer):
        path = self.folder / "written_marks.csv"
        if rows := read_csv(path):
            for row in rows:
                row["mark"] = marks_by_answer.get(row["answer"], row["mark"])
            write_csv(path, rows)

    def type_mark(self, student, exercise, mark):
        with (self.folder / "written_marks.csv").open("r+", encoding="utf-8-sig") as stream:
            typed = {"student_id": student, "exercise": exercise, "mark": str(mark)}
            headings = stream.read().splitlines()[0].split(",")
            stream.write(",".join(typed.get(heading, "") for heading in headings) + "\n")

    def result(self, student="0001"):
        assert self.grade() == 0
        row = self.gradebook()[student]
        return row["status"], row["total"]

    def totals(self):
        return {row["student_id"]: row for row in read_csv(self.course / "totals.csv")}

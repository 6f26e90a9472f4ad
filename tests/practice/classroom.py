"""A simulated class that is given the sheet in private/, and ways of answering it."""

import csv
import json
from pathlib import Path
from unittest.mock import patch

import nbformat
import numpy as np
from nbformat.v4 import new_code_cell

from misclosure.commands import main

PRIVATE = Path(__file__).with_name("private")


def command(*words):
    return main([str(word) for word in words])


def read_csv(path):
    with path.open(encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def write_csv(path, rows, encoding="utf-8", **dialect):
    with path.open("w", encoding=encoding, errors="replace", newline="") as stream:
        writer = csv.DictWriter(stream, list(rows[0]), **dialect)
        writer.writeheader()
        writer.writerows(rows)


def cell(notebook, cell_id):
    return next(each for each in notebook.cells if each.id == cell_id)


def insert_after(notebook, cell_id, new):
    new = new_code_cell(new) if isinstance(new, str) else new
    notebook.cells.insert(notebook.cells.index(cell(notebook, cell_id)) + 1, new)


def simulated(count):
    return {f"{number:04}": f"Student {number:02}" for number in range(1, count + 1)}


class Classroom:
    def __init__(self, folder, students, *flags):
        self.root, self.course = folder, folder / "course"
        self.folder, self.inbox = self.course / "loop", folder / "inbox"
        self.inbox.mkdir(parents=True)
        assert self.assign(students, *flags) == 0

    def assign(self, students, *flags, source=PRIVATE):
        class_list = self.root / "class.csv"
        write_csv(class_list, [{"ID": key, "Name": name} for key, name in students.items()])
        options = ["--course", self.course, "--source", source, "--key", "simulated"]
        with patch(
            "misclosure.course.issue.issuing.try_sheet"
        ):  # slow, and test_authors.py covers it
            return command("assign", class_list, *options, *flags)

    def grade(self, *words):
        return command("grade", *words, "--course", self.course, "--jobs", 2)

    def numbers(self, student):
        record = json.loads((self.folder / "record.json").read_text(encoding="utf-8"))
        return next(each["numbers"] for each in record["students"] if each["id"] == student)

    def by_hand(self, student):
        numbers = self.numbers(student)["draw_loop"]
        w, km = 1000 * sum(numbers["dh"]), np.array(numbers["km"])
        return round(w), (-w * km / km.sum()).round(1).tolist()

    def blank(self, student):
        return nbformat.read(self.folder / "sheets" / f"{self.folder.name}_{student}.ipynb", 4)

    def answered(self, student, notebook=None):
        """Right in every checked answer, for 7 marks. The written question is left alone."""
        notebook = notebook or self.blank(student)
        cell(notebook, "loop-answer").source = "w = {}\nv = {}".format(*self.by_hand(student))
        cell(notebook, "weights-answer").source = 'def weight(km):\n    return km**-1\nunit = "km"'
        cell(notebook, "worst-answer").source = 'line = "B"'
        return notebook

    def hand_in(self, name, notebook):
        path = self.inbox / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(notebook if isinstance(notebook, bytes) else json.dumps(notebook).encode())

    def gradebook(self):
        return {row["student_id"]: row for row in read_csv(self.folder / "gradebook.csv")}

    def feedback(self, student):
        return (self.folder / "feedback" / f"loop_{student}.html").read_text(encoding="utf-8")

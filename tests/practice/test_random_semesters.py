"""Seeded semesters, with their events in any order, against a simple model of each total."""

import random
from collections import defaultdict

import pytest
from practice.quick_grading import Semester, no_kernels  # noqa: F401

STUDENTS = ["0001", "0002", "0003"]
EVENTS = ["file"] * 4 + ["mark essays", "typed mark", "penalty", "set", "resit", "full download"]


class Model:
    """What the manual promises, for one student."""

    def __init__(self):
        self.files, self.rows, self.resits = [], [], []
        self.typed = None  # a mark for "Worst", which the checks give 0 or 1 for
        self.typed_before_a_file = False

    def totals(self, essay_marks):
        """A choice between files is made before a typed mark replaces one of their marks."""
        scores = [(marks + essay_marks.get(essay, 0), marks) for marks, essay in self.files]
        best = max(scores, default=(0, 0))[0]
        for score, marks in scores or [(0, 0)]:
            if score == best:
                total = score if self.typed is None else score - marks % 4 + self.typed
                for action, amount in self.rows:
                    total = amount if action == "set" else max(total - amount, 0)
                yield max([total, *self.resits])


@pytest.mark.usefixtures("no_kernels")
@pytest.mark.parametrize("seed", range(10))
def test_each_total_is_the_model_s_or_waits_for_a_decision(tmp_path, seed):
    rng, term = random.Random(seed), Semester(tmp_path, len(STUDENTS) + 1)
    term.download(term.sheet("0004", 5))
    models, essay_marks = defaultdict(Model), {}
    for number in range(14):
        event, student = rng.choice(EVENTS), rng.choice(STUDENTS)
        model = models[student]
        is_set = any(action == "set" for action, _ in model.rows)
        if event == "file":
            # An essay, once written, stays in the student's later files or is rewritten.
            has_essay = rng.random() < 0.4 or any(essay for _, essay in model.files)
            file = rng.choice([0, 1, 4, 5]), f"Essay {number}." if has_essay else ""
            if file not in model.files:
                model.typed_before_a_file |= model.typed is not None or is_set
                model.files.append(file)
            if file[1]:
                essay_marks[file[1]] = min(number // 4, 3)  # a later essay is never worse
            term.download(term.sheet(student, *file))
        elif event == "mark essays":
            term.mark_essays(essay_marks)
        elif event == "typed mark" and model.typed is None:
            model.typed = rng.choice([0, 0.5, 1])
            term.type_mark(student, "Worst", model.typed)
        elif event in ("penalty", "set"):
            model.rows.append(("subtract" if event == "penalty" else "set", rng.choice([0, 1, 2])))
            term.adjust((student, "loop", *model.rows[-1], f"reason {number}"))
        elif event == "resit":
            model.resits.append(rng.choice([0, 1, 4, 5]))
            term.resit(student)
            term.download(term.sheet(student, model.resits[-1], name="loop_resit"))
        elif event == "full download":
            assert term.grade(term.inbox) == 0

    for _ in range(2):
        assert term.grade() == 0
        term.mark_essays(essay_marks)
    assert term.grade() == 0
    for student, model in models.items():
        row = term.totals()[student]
        if row["status"] == "to decide":
            assert model.typed_before_a_file
        else:
            assert row["to_mark"] == "0"
            assert float(row["total"]) in set(model.totals(essay_marks))

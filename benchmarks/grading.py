"""Time `misclosure assign` and `misclosure grade` on one chapter for a simulated class.

python benchmarks/grading.py [--students 30] [--chapter 04] [--jobs 2]

Every student returns the solution and writes a sentence for each written question.
The aim is to grade 30 students in under 90 seconds on two cores.
"""

import argparse
import csv
import os
import platform
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat

from misclosure.course.store.record import Record, find_records


def seconds_for(folder: Path, *words: str) -> float:
    start = time.perf_counter()
    command = [sys.executable, "-m", "misclosure", *words]
    subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def answer_sheets(record: Record, returned: Path) -> None:
    parts = record.master.parts
    answers = {part.id: part.cell.source for part in parts if part.role == "answer"}
    answers |= {part.id: "A simulated answer." for part in parts if part.role == "written"}
    returned.mkdir()
    for path in (record.folder / "sheets").iterdir():
        sheet = nbformat.read(path, as_version=4)
        for cell in sheet.cells:
            cell.source = answers.get(cell.id, cell.source)
        nbformat.write(sheet, returned / path.name)


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the assigning and grading of one chapter.")
    parser.add_argument("--students", type=int, default=30)
    parser.add_argument("--chapter", default="04")
    parser.add_argument("--jobs", default="2")
    options = parser.parse_args()
    with TemporaryDirectory() as name:
        folder = Path(name)
        rows = [f"{number:04},Student {number:02}\n" for number in range(1, options.students + 1)]
        (folder / "class.csv").write_text("".join(["ID,Name\n", *rows]))
        assigning = seconds_for(folder, "assign", "class.csv", options.chapter, "--key", "bench")
        [record] = find_records(folder / "course")
        answer_sheets(record, folder / "returned")
        grading = seconds_for(folder, "grade", "returned", "--jobs", options.jobs)
        merging = seconds_for(folder, "grade")
        with (record.folder / "gradebook.csv").open(encoding="utf-8-sig", newline="") as stream:
            totals = [float(row["total"]) for row in csv.DictReader(stream)]
    full = sum(exercise.marks for exercise in record.exercises.values() if exercise.solve)
    if totals != [full] * options.students:
        sys.exit(f"Every student should have {full:g} marks, but the totals are {totals}")
    machine = f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores"
    print(f"{record.name}, {options.students} students, {options.jobs} jobs ({machine})")
    print(f"assign: {assigning:.1f} s\ngrade: {grading:.1f} s\nmerge marks: {merging:.1f} s")


if __name__ == "__main__":
    main()

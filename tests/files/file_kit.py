"""Files made in memory, and what is compared of their results."""

import io
from pathlib import Path

import openpyxl
import pytest

import misclosure as mc

EXAMPLES = Path(__file__).resolve().parents[2] / "examples"


def upload(content, name="net.csv"):
    return {"name": name, "content": content.encode() if isinstance(content, str) else content}


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def result(content, points=None, **options):
    points = None if points is None else upload(points, "points.csv")
    return mc.adjust_file(upload(content), points=points, **options).as_dict()


def assert_same(first, second, tolerance=1e-8):
    assert (first["dof"], first["defect"]) == (second["dof"], second["defect"])
    if first["dof"]:
        assert first["sigma0_ratio"] == pytest.approx(second["sigma0_ratio"], rel=1e-4, abs=1e-6)
    assert first["points"].keys() == second["points"].keys()
    for name, point in first["points"].items():
        assert point == pytest.approx(second["points"][name], rel=0, abs=tolerance)


def assert_agrees_with_gama(result, expected):
    assert (result["dof"], result["defect"]) == (expected["dof"], expected["defect"])
    assert {n: set(p) for n, p in result["points"].items()} == {
        n: set(p) for n, p in expected["points"].items()
    }
    for point, values in expected["points"].items():
        for key, value in values.items():
            if key in "xyz":
                assert result["points"][point][key] == pytest.approx(value, rel=0, abs=1e-4)
            elif expected["dof"]:
                assert result["points"][point][key] == pytest.approx(value, rel=5e-3, abs=1e-6)
    if expected["dof"]:
        assert result["sigma0_ratio"] == pytest.approx(expected["sigma0_ratio"], rel=5e-3, abs=1e-4)

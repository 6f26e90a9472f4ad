"""A check that follows a failed cell says so, and how such a cell is usually mended."""

from types import SimpleNamespace

import pytest
from IPython.core.interactiveshell import ExecutionResult

from misclosure.practice import Number, exercise, failed_cell, sheet


@pytest.mark.parametrize(
    ("typed", "advice"),
    [
        ("w = 1.5 mm", "without units"),
        ("w = 1.5^2", "A power is written"),
        ("w = [a, b]", "needs quotes"),
        ("def w():\nreturn 1", "indented"),
        ("w = 1 / 0", "Correct that cell"),
        ("w = 7", None),
    ],
)
def test_advice(monkeypatch, typed, advice):
    loop = exercise("hand", marks=1, hints=[])(lambda: {"w": Number(3)})
    variables, shown = {"sheet": sheet.Sheet({"loop": loop}, {})}, []
    shell = SimpleNamespace(last_execution_result=ExecutionResult(None))
    monkeypatch.setattr(failed_cell, "get_ipython", lambda: shell)
    monkeypatch.setattr(sheet, "display", lambda markdown, **_: shown.append(markdown.data))
    try:
        exec(typed, variables)
    except Exception as error:
        shell.last_execution_result.error_in_exec = error
    exec('sheet.check("loop")', variables)
    assert ("stopped with an error" in shown[0]) == bool(advice)
    assert (advice or "Marks: 0 of 1") in shown[0]

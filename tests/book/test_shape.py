"""What keeps nbval strict, and a chapter readable with no kernel."""

import json
import re

import nbformat
from book.book_files import every_chapter, every_notebook


def cells(path, kind):
    return [c for c in nbformat.read(path, as_version=4).cells if c.cell_type == kind]


@every_notebook
def test_only_widget_cells_are_exempt_from_comparison(path):
    for cell in cells(path, "code"):
        assert cell.execution_count, "nbval never compares a cell that has not been run"
        has_widget = "explore(" in cell.source or "widget" in cell.metadata.get("tags", [])
        assert ("NBVAL" in cell.source) == has_widget, cell.source
        assert not any(tag.startswith("nbval") for tag in cell.metadata.get("tags", []))
        assert "sys.path" not in cell.source


@every_notebook
def test_stored_outputs_read_without_a_kernel(path):
    for cell in cells(path, "code"):
        assert "widget-view" not in json.dumps(cell.outputs), "run tools/refresh_outputs.py"
        assert all(o.output_type != "error" and o.get("name") != "stderr" for o in cell.outputs)
        pictures = [o for o in cell.outputs if "image/png" in o.get("data", {})]
        assert all(o.metadata["image/png"]["alt"] for o in pictures)
        assert pictures or "explore(" not in cell.source


@every_chapter
def test_each_widget_follows_a_question_and_is_followed_by_what_to_notice(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    widgets = sum("explore(" in cell.source for cell in cells(path, "code"))
    assert widgets >= (1 if path.name.startswith("00") else 2)
    assert prose.count("**Predict first.**") >= widgets
    assert prose.count("**What to notice.**") >= widgets


@every_notebook
def test_links_lead_somewhere(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    targets = re.findall(r"\]\((?!https?:)([\w./-]+\.\w+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (path.parent / target).exists()] == []

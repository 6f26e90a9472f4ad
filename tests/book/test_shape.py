"""What keeps nbval strict, and a chapter readable with no kernel."""

import json
import re

import nbformat
from book.book_files import every_chapter, every_notebook
from parts import README, book_parts, parts_in


def cells(path, kind):
    return [c for c in nbformat.read(path, as_version=4).cells if c.cell_type == kind]


@every_notebook
def test_only_widget_cells_are_exempt_from_comparison(path):
    for cell in cells(path, "code"):
        assert cell.execution_count, "nbval never compares a cell that has not been run"
        tags = cell.metadata.get("tags", [])
        has_widget = "explore(" in cell.source or "widget" in tags
        directives = [tag for tag in tags if tag.startswith("nbval")]
        assert directives == ["nbval-ignore-output"] * has_widget, cell.source
        assert "NBVAL" not in cell.source
        assert "sys.path" not in cell.source


@every_notebook
def test_code_that_imports_or_draws_is_folded_and_says_what_it_does(path):
    for cell in cells(path, "code"):
        folded = "hide-input" in cell.metadata.get("tags", [])
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == folded
        if re.search(r"^(import|from) |\b(figure|explore)\(", cell.source, re.M):
            assert folded, cell.source
        # JupyterLab shows the first line of a folded cell.
        assert cell.source.startswith("# ") or not folded, cell.source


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
    every = nbformat.read(path, as_version=4).cells
    widgets = [i for i, c in enumerate(every) if c.cell_type == "code" and "explore(" in c.source]
    assert len(widgets) >= (1 if path.name.startswith("00") else 2)
    for i in widgets:
        assert "**Predict first.**" in every[i - 1].source
        assert every[i + 1].source.startswith(
            "<details><summary><b>What to notice</b></summary>\n\n"
        )
        assert every[i + 1].source.endswith("\n\n</details>")


@every_notebook
def test_links_lead_somewhere(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    targets = re.findall(r"\]\((?!https?:)([\w./-]+\.\w+)(?:#[^)]*)?\)", prose)
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_chapter_00_lists_the_same_parts_as_the_readme():
    first = nbformat.read(README.parent / "chapters/00_start_here.ipynb", as_version=4)
    listed = parts_in("\n".join(cell.source for cell in first.cells) + "\n")
    assert {"Introduction": ["00_start_here"]} | listed == book_parts()

"""What chapters 01 and 02 say of Hanover and Baden, where no source prints the value."""

import json
import subprocess
import sys
from types import SimpleNamespace

import nbformat
import numpy as np
import pytest
from book.book_files import ROOT


def run_open_cells(name):
    names = {}
    cells = nbformat.read(ROOT / "chapters" / name, as_version=4).cells
    for cell in cells:
        if cell.cell_type == "code" and "figure(" not in cell.source:
            exec(cell.source, names)
    return SimpleNamespace(**names)


def test_the_hanover_triangles_give_ferreros_value_and_look_normal():
    chapter = run_open_cells("01_error_theory.ipynb")
    assert (len(chapter.w), round(chapter.w @ chapter.w, 2)) == (29, 18.68)
    assert (round(chapter.s_angle, 3), round(chapter.s_w, 3)) == (0.463, 0.803)
    assert abs(chapter.w).max() < 2 * chapter.s_w

    def largest_gap(w):
        sizes = np.sort(abs(w)) / np.sqrt(np.mean(w**2, axis=-1, keepdims=True))
        return abs(29 * chapter.Phi(sizes) - np.arange(1, 30)).max(axis=-1)

    simulated = np.random.default_rng(0).normal(size=(4000, 29))
    share = np.mean(largest_gap(simulated) >= largest_gap(chapter.w))
    assert share > 0.1


def test_badens_hilly_loops_are_worse_even_without_loop_11():
    chapter = run_open_cells("02_weights.ipynb")
    w, km, flat = chapter.w, chapter.loop_km, chapter.flat
    assert (w.sum(), km.sum(), flat.sum(), round(chapter.mu_baden, 2)) == (52, 3225, 8, 4.85)
    assert (round(chapter.mu_flat, 1), round(chapter.mu_hilly, 1)) == (2.0, 5.9)
    assert km[~flat].mean() / km[flat].mean() == pytest.approx(2, abs=0.2)
    others = ~flat & (np.arange(1, 23) != 11)
    assert round(chapter.mu_from_loops(w[others], km[others]), 1) == 5.0


def test_the_baden_file_gives_the_published_misclosures_and_the_projects_heights():
    command = [
        "adjust",
        ROOT / "examples/baden.csv",
        "--fix",
        "Mannheim=0",
        "--sigma",
        "3",
        "--json",
    ]
    done = subprocess.run(
        [sys.executable, "-m", "misclosure", *command], capture_output=True, check=True
    )
    result = json.loads(done.stdout)
    assert sorted(round(1000 * abs(loop["w"])) for loop in result["misclosures"]) == [
        6,
        18,
        22,
        25,
        40,
    ]
    heights = [result["points"][town]["z"] for town in ("Heidelberg", "Karlsruhe", "Strassburg")]
    assert heights == pytest.approx([9.1208, 12.2765, 40.3780], abs=5e-5)
    assert (result["dof"], round(3 * result["sigma0_ratio"], 2)) == (5, 2.48)

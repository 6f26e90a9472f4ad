"""Time each chapter and each widget's redraw, and weigh the kernel. Linux and macOS only.

Give chapter numbers, such as 04 11, to run only those.
"""

import io
import json
import runpy
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]


def timed(action: Callable[..., Any], *arguments: Any) -> float:
    start = time.perf_counter()
    action(*arguments)
    return time.perf_counter() - start


def plain_figure() -> None:
    from matplotlib.figure import Figure

    figure = Figure()
    figure.subplots().plot(range(100))
    figure.savefig(io.BytesIO(), format="png")


def measure_in_kernel() -> None:
    """Runs after a chapter's last cell, and visits the settings that the widget test does."""
    import resource

    mover = runpy.run_path(str(ROOT / "tests" / "book" / "move_controls.py"))
    medians, singles, plain = [], [], []
    for panel in mover["panels"]():
        for setting in mover["settings"](panel):
            times = [timed(mover["show_setting"], panel, setting) for _ in range(3)]
            medians.append((statistics.median(times), panel.draw.__name__))
            singles += times
            plain.append(timed(plain_figure))
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(json.dumps([statistics.median(plain), *max(medians), max(singles), peak_mb]))


def measure(path: Path) -> list[Any]:
    """Seconds for all cells in a new kernel, followed by what `measure_in_kernel` finds."""
    import nbformat
    from nbclient import NotebookClient

    notebook = nbformat.read(path, as_version=4)
    probe = f"__import__('runpy').run_path({__file__!r})['measure_in_kernel']()"
    notebook.cells.append(nbformat.v4.new_code_cell(probe))
    starts = []
    NotebookClient(
        notebook,
        kernel_name="python3",
        resources={"metadata": {"path": path.parent}},
        on_cell_execute=lambda **_: starts.append(time.perf_counter()),
    ).execute()
    return [starts[-1] - starts[0], *json.loads(notebook.cells[-1].outputs[-1].text)]


def main(numbers: list[str]) -> None:
    print(
        "| chapter | plain (ms) | all cells (s) | ÷ plain | slowest redraw (ms) | ÷ plain "
        "| widget | worst single (ms) | ÷ plain | peak (MB) |"
    )
    print("| :-- | --: | --: | --: | --: | --: | :-- | --: | --: | --: |")
    for path in sorted((ROOT / "chapters").glob("[0-9]*.ipynb")):
        if path.name[:2] in numbers or not numbers:
            whole, plain, redraw, widget, worst, peak = measure(path)
            print(
                f"| {path.name[:2]} | {1000 * plain:.0f} | {whole:.1f} | {whole / plain:.0f} "
                f"| {1000 * redraw:.0f} | {redraw / plain:.1f} | `{widget}` "
                f"| {1000 * worst:.0f} | {worst / plain:.1f} | {peak:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main(sys.argv[1:])

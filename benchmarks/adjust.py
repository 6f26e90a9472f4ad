"""Time the whole `misclosure adjust --json` process on large networks. Linux and macOS only."""

import argparse
import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import large_networks

import misclosure

CASES = {
    "levelling grid, 100 × 100": (large_networks.levelling_grid, 100),
    "plane grid, 50 × 50": (large_networks.plane_grid, 50),
    "levelling grid, 317 × 317": (large_networks.levelling_grid, 317),
    "levelling hub, 5,000 points": (large_networks.levelling_hub, 5000),
    "plane station, 5,000 points": (large_networks.plane_hub, 5000),
}
DENSE_INVERSE = """
import time, numpy
matrix = numpy.random.default_rng(0).normal(size=(7500, 7500))
start = time.perf_counter()
numpy.linalg.inv(matrix)
print(time.perf_counter() - start)
"""


def run(command: list[str | Path], output: Path) -> tuple[float, float]:
    """The seconds that a process takes, and its peak memory in MB."""
    with output.open("wb") as stream:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=stream).pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"{command} failed")
    return seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def write_network(name: str, path: Path, make_grid: Path | None) -> None:
    generate, size = CASES[name]
    if make_grid and "grid" in name:
        run([sys.executable, make_grid, name.split()[0], str(size)], path)
    else:
        path.write_text(large_networks.as_xml(generate(size)), encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="the median of this many is given")
    parser.add_argument("--peer", type=Path, help="gama-local, to time on the first two networks")
    parser.add_argument(
        "--make-grid", type=Path, help="a script that prints the grids, given KIND and SIDE"
    )
    options = parser.parse_args()
    # An installed package has its bytecode; a clone under PYTHONDONTWRITEBYTECODE never gets it.
    compileall.compile_dir(misclosure.__path__[0], quiet=1)
    inverse = [sys.executable, "-c", DENSE_INVERSE]
    dense = statistics.median(float(subprocess.check_output(inverse)) for _ in range(3))
    print(f"numpy.linalg.inv of order 7,500: {dense:.1f} s on {os.cpu_count()} cores\n")
    print("| network | time (s) | peak (MB) | inverse ÷ time | time ÷ first row | Gama ÷ time |")
    print("| :-- | --: | --: | --: | --: | --: |")
    with tempfile.TemporaryDirectory() as folder:
        times, outputs = [], []
        for row, name in enumerate(CASES):
            network, output = Path(folder, f"{row}.gkf"), Path(folder, f"{row}.json")
            write_network(name, network, options.make_grid)
            command = [sys.executable, "-m", "misclosure", "adjust", network, "--json"]
            seconds, peaks = zip(*(run(command, output) for _ in range(options.runs)), strict=True)
            times.append(time_taken := statistics.median(seconds))
            outputs.append(output)
            peer = ""
            if options.peer and row < 2:
                peer = f"{run([options.peer, network], Path(folder, 'peer'))[0] / time_taken:.1f}"
            print(
                f"| {name} | {time_taken:.2f} | {max(peaks):.0f} | {dense / time_taken:.1f} "
                f"| {time_taken / times[0]:.1f} | {peer} |",
                flush=True,
            )
        # Read last: a child's peak memory counts this process's size when it started.
        for name, output in zip(CASES, outputs, strict=True):
            result = json.loads(output.read_bytes())
            shares = sum(observation["redundancy"] for observation in result["observations"])
            if abs(shares - result["dof"]) > 0.01 + 1e-4 * result["dof"]:
                sys.exit(f"{name}: redundancy numbers add up to {shares}, not {result['dof']}")


if __name__ == "__main__":
    main()

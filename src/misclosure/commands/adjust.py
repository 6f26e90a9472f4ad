"""`misclosure adjust`: adjust the network in a file, and print or save the result."""

import argparse
import sys
from pathlib import Path

from misclosure.commands.console import say
from misclosure.errors import MisclosureError
from misclosure.report.from_file import METHODS, adjust_file
from misclosure.report.report import Report
from misclosure.tables.quantities import BadValue, NumberReader


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file", metavar="FILE", nargs="+",
        help="observations: CSV or Excel tables that make one network, or GNU Gama's XML",
    )  # fmt: skip
    add("--points", metavar="FILE", help="a table of control and approximate coordinates")
    add(
        "--fix", metavar="ID=HEIGHT", action="append", default=[],
        help="hold a point at a height in metres; give it once for each point",
    )  # fmt: skip
    add(
        "--sigma", metavar="MM",
        help="a priori standard deviation of one kilometre, station or unit weight (default: 10)",
    )  # fmt: skip
    add("--sigma-angle", metavar="ARCSEC", help="standard deviation of angular values with none")
    add("--sigma-distance", metavar="MM[+PPMppm]", help="that of distances, such as 3 or 2+2ppm")
    add(
        "--axes", choices=("ne", "en"), type=str.lower, help="x is north (ne, default) or east (en)"
    )
    add(
        "--angles", choices=("left", "right"), type=str.lower,
        help="left-hand angles (default) run clockwise from backsight to foresight",
    )  # fmt: skip
    add(
        "--refraction", metavar="K",
        help="allow for curvature and refraction in zenith angles; K is usually 0.13",
    )  # fmt: skip
    add("--columns", metavar="A,B,...", help="headings for a table with none; - skips a column")
    add("--method", metavar="NAME", default=METHODS[0], help=f"one of {', '.join(METHODS)}")
    add("--json", action="store_true", help="print JSON instead of tables")
    add("--report", metavar="FILE.html", type=Path, help="also write a self-contained page")
    add("--sheet", metavar="NAME", help="read only this sheet of observations")
    add("--encoding", metavar="NAME", help="such as cp1251, if names come out wrong")


def run(arguments: argparse.Namespace) -> int:
    if arguments.report:
        _require_replaceable(arguments.report)
    seconds, k = arguments.sigma_angle, arguments.refraction
    report = adjust_file(
        arguments.file,
        points=arguments.points,
        fix=_heights(arguments.fix),
        sigma=None if arguments.sigma is None else _number("--sigma", arguments.sigma),
        sigma_angle=None if seconds is None else _number("--sigma-angle", seconds.rstrip('"″')),
        sigma_distance=arguments.sigma_distance,
        axes=arguments.axes,
        angles=arguments.angles,
        columns=arguments.columns,
        refraction=None if k is None else _number("--refraction", k),
        method=arguments.method,
        sheet=arguments.sheet,
        encoding=arguments.encoding,
    )
    output = report.as_json() if arguments.json else str(report)
    if arguments.report:
        _write_page(report, arguments.report)
    for warning in report.warnings:
        print(f"misclosure: warning: {warning}", file=sys.stderr)
    say(output)
    return 0


def _number(flag: str, text: str) -> float:
    try:
        return NumberReader().number(text.strip())
    except BadValue as cause:
        raise MisclosureError(f"{flag}: {text!r} {cause}.") from None


def _heights(settings: list[str]) -> dict[str, float]:
    heights: dict[str, float] = {}
    for setting in settings:
        name, _, text = setting.rpartition("=")
        if not (name := name.strip()):
            raise MisclosureError(f"--fix {setting}: write a name and a height, such as A=140.25.")
        height = _number(f"--fix {name}", text)
        if heights.setdefault(name, height) != height:
            raise MisclosureError(f"--fix gives point {name} two heights.")
    return heights


def _require_replaceable(path: Path) -> None:
    """An earlier report may be replaced, and no other file."""
    from misclosure.report.page import SIGNATURE

    try:
        with path.open("rb") as stream:
            head = stream.read(500)
    except OSError:
        return  # writing will say what is wrong, if anything is
    if head and SIGNATURE.encode() not in head:
        raise MisclosureError(f"{path} exists and is not a report, so it is kept. Name another.")


def _write_page(report: Report, path: Path) -> None:
    verb = "Replaced the earlier report" if path.exists() else "Wrote the report"
    try:
        path.write_text(report.as_html(), encoding="utf-8")
    except OSError as error:
        raise MisclosureError(f"{path} cannot be written: {error.strerror}.") from None
    print(f"{verb} {path}", file=sys.stderr)

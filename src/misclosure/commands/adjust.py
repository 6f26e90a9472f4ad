"""`misclosure adjust`: adjust the network in a file, and print or save the result."""

import argparse
import sys
from collections.abc import Callable
from pathlib import Path

from misclosure.commands.console import say
from misclosure.errors import MisclosureError
from misclosure.report.coordinates import LAST_HEADING
from misclosure.report.from_file import METHODS, adjust_file
from misclosure.tables.quantities import BadValue, NumberReader


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "file", metavar="FILE", nargs="+",
        help="observations: CSV or Excel tables that make one network, or GNU Gama's XML",
    )  # fmt: skip
    add(
        "--points", metavar="FILE", action="append",
        help="a table of control and approximate coordinates; give it once for each table",
    )  # fmt: skip
    add(
        "--fix", metavar="ID=HEIGHT", action="append", default=[],
        help="hold a point at a height, in metres or --unit; give it once for each point",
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
    add("--centring", metavar="MM", help="standard deviation of centring, in each coordinate")
    add("--scale", metavar="FACTOR", help="a grid distance is this times a ground distance")
    add("--reduce-to", metavar="HEIGHT", help="the height at which x and y are true")
    add(
        "--columns", metavar="[FILE=]A,B,...", action="append", default=[],
        help="the meaning of each column of the observations, or of FILE; - skips a column",
    )  # fmt: skip
    add(
        "--skip", metavar="[FILE=]ROWS", action="append", default=[],
        help="pass over so many rows at the top of the observations, or of FILE",
    )  # fmt: skip
    add(
        "--unit", choices=("m", "ft", "usft"), type=str.lower,
        help="the unit of lengths that name none, of --fix and of the printed report",
    )  # fmt: skip
    add("--method", metavar="NAME", default=METHODS[0], help=f"one of {', '.join(METHODS)}")
    add("--json", action="store_true", help="print JSON instead of tables")
    add("--report", metavar="FILE.html", type=Path, help="also write a self-contained page")
    add("--coordinates", metavar="FILE.csv", type=Path, help="also write the points as a table")
    add("--sheet", metavar="NAME", help="read only this sheet of observations")
    add("--encoding", metavar="NAME", help="such as cp1251, if names come out wrong")


def join_dashed_values(words: list[str]) -> list[str]:
    """argparse would take the value of `--columns -,from,to` for a flag."""
    joined: list[str] = []
    for word in words:
        if joined[-1:] == ["--columns"] and "," in word:
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def run(arguments: argparse.Namespace) -> int:
    if arguments.report:
        _require_replaceable(arguments.report, "a report", _is_report)
    if arguments.coordinates:
        _require_replaceable(arguments.coordinates, "a table of adjusted points", _is_coordinates)
        others = [*arguments.file, *(arguments.points or []), arguments.report]
        if arguments.coordinates.resolve() in [Path(name).resolve() for name in others if name]:
            raise MisclosureError(f"{arguments.coordinates} is used already. Name another file.")
    seconds = arguments.sigma_angle
    report = adjust_file(
        arguments.file,
        points=arguments.points,
        fix=_heights(arguments.fix),
        sigma=_if_given("--sigma", arguments.sigma),
        sigma_angle=None if seconds is None else _number("--sigma-angle", seconds.rstrip('"″')),
        sigma_distance=arguments.sigma_distance,
        axes=arguments.axes,
        angles=arguments.angles,
        columns=_by_file(arguments.columns),
        skip={file: _rows(text) for file, text in _by_file(arguments.skip).items()},
        unit=arguments.unit,
        refraction=_if_given("--refraction", arguments.refraction),
        centring=_if_given("--centring", arguments.centring),
        scale=_if_given("--scale", arguments.scale),
        reduce_to=_if_given("--reduce-to", arguments.reduce_to),
        method=arguments.method,
        sheet=arguments.sheet,
        encoding=arguments.encoding,
    )
    output = report.as_json() if arguments.json else str(report)
    if arguments.report:
        _write(arguments.report, "report", report.as_html().encode())
    if arguments.coordinates:
        _write(arguments.coordinates, "coordinates", report.as_csv())
    for warning in report.warnings:
        say(f"misclosure: warning: {warning}", sys.stderr)
    if previews := report.doubted_previews():
        say(f"\n{previews}\n", sys.stderr)
    say(output)
    return 0


def _number(flag: str, text: str) -> float:
    try:
        return NumberReader().number(text.strip())
    except BadValue as cause:
        raise MisclosureError(f"{flag}: {text!r} {cause}.") from None


def _if_given(flag: str, text: str | None) -> float | None:
    return None if text is None else _number(flag, text)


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


def _by_file(settings: list[str]) -> dict[str, str]:
    """The value for each file. One that names no file is under the empty name."""
    return {file: value for file, _, value in (each.rpartition("=") for each in settings)}


def _rows(text: str) -> int:
    if not text.strip().isdecimal():
        raise MisclosureError(f"--skip {text}: write how many rows to pass over, such as 2.")
    return int(text)


def _is_report(start: bytes) -> bool:
    from misclosure.report.page import SIGNATURE

    return SIGNATURE.encode() in start


def _is_coordinates(start: bytes) -> bool:
    headings = start.splitlines()[0].decode("utf-8-sig", "replace").split(",")
    return headings[0] == "point" and headings[-1] == LAST_HEADING and "sigma_" in headings[-2]


def _require_replaceable(path: Path, noun: str, is_ours: Callable[[bytes], bool]) -> None:
    """A file that this command wrote earlier may be replaced, and no other."""
    try:
        with path.open("rb") as stream:
            start = stream.read(500)
    except OSError:
        return  # writing will say what is wrong, if anything is
    if start and not is_ours(start):
        raise MisclosureError(f"{path} exists and is not {noun}, so it is kept. Name another.")


def _write(path: Path, noun: str, content: bytes) -> None:
    verb = f"Replaced the earlier {noun}" if path.exists() else f"Wrote the {noun}"
    try:
        path.write_bytes(content)
    except OSError as error:
        raise MisclosureError(f"{path} cannot be written: {error.strerror}.") from None
    print(f"{verb} {path}", file=sys.stderr)

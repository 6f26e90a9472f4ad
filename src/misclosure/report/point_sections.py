"""A report's tables of points, orientations and lines."""

from misclosure.report.observation_sections import marked_test
from misclosure.report.results import Results
from misclosure.report.sections import NO_SECTION, JsonObject, Section, angle, fixed, small_angle
from misclosure.tables.quantities import DEGREE, GON

_SEMI_AXES = {"major": "a", "minor": "b", "major95": "a 95 %", "minor95": "b 95 %"}


def control_section(results: Results) -> Section:
    return _point_table(results, "Control", [], results.control())


def points_section(results: Results) -> Section:
    if not (points := results.points()):
        return Section("Adjusted points", ["Every point is fixed."])
    scale = "assumed σ₀" if results.a_priori else "estimated σ̂₀"
    sentences = [f"Standard deviations use the {scale}."]
    if results.uncertain:
        sentences.append(
            "The first part of each comes from the measurements and the second from the control. "
            "They add in squares. Any ellipse, line or orientation below has both parts in it."
        )
    return _point_table(results, "Adjusted points", sentences, points)


def ellipses_section(results: Results) -> Section:
    rows = [[name, *_ellipse(results, entry)] for name, entry in results.ellipses().items()]
    if not rows:
        return NO_SECTION
    sentences = [
        f"a and b are the semi-axes of the standard ellipse in {results.lengths.small_name}, and θ "
        "is the bearing of a, "
        f"clockwise from north. The 95 % ellipse is {results.factor_95:.2f} times as large."
    ]
    return Section("Error ellipses", sentences, ["point", *_ellipse_headings(results)], rows)


def lines_section(results: Results) -> Section:
    large, small = results.lengths.name, results.lengths.small_name
    rows = [
        [
            f"{line['from']} – {line['to']}",
            results.lengths.large(line["length"], 4),
            results.lengths.small(line["sigma"], 2),
            f"1 : {float(f'{line_ratio:.3g}'):,.0f}" if (line_ratio := line["ratio"]) else "",
            *_ellipse(results, line),
        ]
        for line in results.lines()
    ]
    if not rows:
        return NO_SECTION
    sentences = [
        "The adjusted horizontal length of each observed line, with its standard deviation σ. "
        f"N is the length over σ. The relative ellipse, in {small}, is that of one end against the "
        "other."
    ]
    headings = ["line", f"length ({large})", f"σ ({small})", "1 : N", *_ellipse_headings(results)]
    return Section("Lines and relative ellipses", sentences, headings, rows)


def orientations_section(results: Results) -> Section:
    gon = results.origin.gon
    unit, scale = small_angle(gon)
    rows = [
        [
            f"{e['at']}, setup {e['setup']}" if e["setup"] else e["at"],
            angle(e["bearing"], gon),
            fixed(e["sigma"], 1, scale) + unit,
        ]
        for e in results.orientations()
    ]
    if not rows:
        return NO_SECTION
    sentences = ["The bearing of the circle's zero, clockwise from north."]
    return Section("Orientations", sentences, ["station", "orientation", "σ"], rows)


def _point_table(
    results: Results, title: str, sentences: list[str], points: dict[str, JsonObject]
) -> Section:
    lengths = results.lengths

    def cell(key: str, value: float | None) -> str:
        if key.startswith("test"):
            return marked_test(results, value)
        return lengths.small(value, 2) if key.startswith("s") else lengths.large(value, 4)

    parts = "", " control", " total"
    headings = {axis: f"{axis} ({lengths.name})" for axis in "xyz"}
    headings |= {
        f"s{a}{p}".replace(" ", "_"): f"σ{a}{p} ({lengths.small_name})"
        for a in "xyz"
        for p in parts
    }
    headings |= {f"test_{axis}": f"test {axis}" for axis in "xyz"}
    present = {key for entry in points.values() for key in entry}
    keys = [key for key in headings if key in present]
    rows = [[name, *(cell(key, entry.get(key)) for key in keys)] for name, entry in points.items()]
    return Section(title, sentences, ["point", *(headings[key] for key in keys)], rows)


def _ellipse(results: Results, entry: JsonObject) -> list[str]:
    bearing = entry["bearing"] / (GON if results.origin.gon else DEGREE)
    return [*(results.lengths.small(entry[key], 2) for key in _SEMI_AXES), fixed(bearing, 1)]


def _ellipse_headings(results: Results) -> list[str]:
    return [*_SEMI_AXES.values(), "θ (gon)" if results.origin.gon else "θ (°)"]

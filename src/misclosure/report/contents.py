"""A report's sections in their order, and those that say what was adjusted."""

from misclosure.report import observation_sections, point_sections
from misclosure.report.misclosures import misclosure_section
from misclosure.report.results import Results, release
from misclosure.report.sections import Section
from misclosure.report.verdict import verdict_section

_COMPASS = {"n": "north", "e": "east", "s": "south", "w": "west"}


def opening_sections(results: Results) -> list[Section]:
    """What comes before a page's figures."""
    return _filled(
        _summary(results),
        verdict_section(results),
        Section("Warnings", results.origin.warnings[len(results.origin.doubts) :]),
        misclosure_section(results.misclosures, results.origin, bool(results.refractions)),
        _input(results),
    )


def table_sections(results: Results) -> list[Section]:
    return _filled(
        point_sections.control_section(results),
        point_sections.points_section(results),
        point_sections.ellipses_section(results),
        point_sections.lines_section(results),
        point_sections.orientations_section(results),
        observation_sections.kinds_section(results),
        observation_sections.observations_section(results),
    )


def _filled(*sections: Section) -> list[Section]:
    return [section for section in sections if section.sentences or section.rows]


def _summary(results: Results) -> Section:
    adjustment, origin = results.adjustment, results.origin
    axes = [axis for name, axis in results.network.unknowns if name not in origin.reference_objects]
    sentences = [
        f"Method: {adjustment.method}. Observations: {results.listed[: len(adjustment.v)].sum()}. "
        f"Unknowns: {len(axes)}. Defect: {adjustment.defect}. Redundancy: {adjustment.dof}."
    ]
    if origin.geocentric:
        sentences.append(
            "x, y and z are the geocentric X, Y and Z. Each ellipse is given in its point's own "
            "north and east, and each line in those of its first point."
        )
    elif any(axis != "z" for _, axis in results.network.column):
        x, y = (_COMPASS[letter] for letter in origin.axes)
        is_left = origin.turn("angle") > 0
        sense = "clockwise (left angles)" if is_left else "anticlockwise (right angles)"
        sentences.append(f"x is {x}, y is {y}, and angles run {sense}.")
    if results.refractions:
        models = sorted(
            "a flat Earth and no refraction"
            if k is None
            else f"the Earth's curvature and refraction with k = {k:g}"
            for k in results.refractions
        )
        sentences.append(f"z is up. Zenith angles assume {', or '.join(models)}.")
    return Section(origin.name, sentences)


def _input(results: Results) -> Section:
    origin = results.origin
    options = [f"{flag} {value}".strip() for flag, value in origin.options.items()]
    given = {"Files": origin.files, "Options": options}
    facts = [f"{label}: {', '.join(items)}." for label, items in given.items() if items]
    made = " ".join([*facts, f"Made with Misclosure {release()}."])
    return Section("Input", [*filter(None, [origin.description]), made, *origin.notes])

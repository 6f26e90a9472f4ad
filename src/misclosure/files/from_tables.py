"""A network from tables of observations, tables of points and fixed heights."""

from collections.abc import Mapping
from copy import deepcopy
from dataclasses import replace

from misclosure.errors import MisclosureError, name_points
from misclosure.files.layout.accounting import account_for_values, preview_of
from misclosure.files.layout.gathering import gather
from misclosure.files.layout.side_columns import without_side_columns
from misclosure.files.layout.stated_units import settle_units
from misclosure.files.layout.table import HeadedTable
from misclosure.files.options import ReadOptions
from misclosure.files.origin import DEFAULT_SIGMA_MM, FileNetwork, Origin, assemble
from misclosure.files.reference_objects import needless_bearings, place_reference_objects
from misclosure.files.shapes import kinds, level_book, lines, points, sights, traverse, vectors
from misclosure.files.shapes.axes import settle_axes
from misclosure.files.shapes.sight_columns import lines_or_sights
from misclosure.files.shapes.survey import Survey
from misclosure.files.spellings import as_observed, respellings, respelt
from misclosure.files.trigonometric import as_levelling, is_trigonometric
from misclosure.network.points import Point
from misclosure.tables.quantities import LENGTH_UNITS
from misclosure.tables.source import Source

_READERS = {
    "lines": lines.read,
    "level_book": level_book.read,
    "sights": sights.read,
    "vectors": vectors.read,
}


def read_tables(
    sources: list[Source], point_files: list[Source], options: ReadOptions, origin: Origin
) -> FileNetwork:
    """The network of some tables. `origin` gets their previews, even if they are refused."""
    tables, point_tables = gather(sources, point_files, options, origin)
    plainer = [without_side_columns(table, options.sigma_angle is not None) for table in tables]
    before = deepcopy(origin)
    try:
        return _read(tables, point_tables, options, origin)
    except MisclosureError as refusal:
        if not any(plainer):
            raise
        second = [
            other or table.as_typed.as_shape(table.as_typed.shape)
            for table, other in zip(tables, plainer, strict=True)
        ]
        try:
            network = _read(second, point_tables, options, before)
        except MisclosureError:
            raise refusal from None
        origin, tables = before, second
        origin.doubt(f"With all of the columns, the reading stopped at {refusal}")
        return network
    finally:
        read = {table.key: preview_of(table) for table in [*tables, *point_tables]}
        origin.previews = [read.get(preview.key, preview) for preview in origin.previews]


def _in_plainest_shape(table: HeadedTable, wants_distances: bool, origin: Origin) -> HeadedTable:
    if table.shape == "traverse":
        return traverse.as_sights(table, origin)
    if table.shape == "kinds":
        return kinds.as_columns(table, origin)
    if table.shape == "lines":
        return lines_or_sights(table, wants_distances=wants_distances)
    return table


def _read(
    tables: list[HeadedTable], point_tables: list[HeadedTable], options: ReadOptions, origin: Origin
) -> FileNetwork:
    survey = Survey(options, origin)
    is_unused = all(table.shape in ("lines", "level_book") for table in tables)
    wants_distances = is_unused and options.sigma_distance is not None
    tables[:] = [_in_plainest_shape(table, wants_distances, origin) for table in tables]
    settle_units([*tables, *point_tables], options.unit, origin)
    fix = {name: z * LENGTH_UNITS[origin.unit] for name, z in options.heights.items()}
    settle_axes([*point_tables, *tables], survey)
    _read_observations(tables, survey)
    axes = {axis for observation in survey.observations for _, axis in observation.keys()}  # noqa: SIM118
    groups = [group for group in ("xy", "z") if group[0] in axes]
    has_plan = any(table.columns.keys() & {"x", "north"} for table in point_tables)
    if heights_only := not has_plan and is_trigonometric(survey.observations):
        groups = ["z"]
    if fix and "z" not in groups:
        raise MisclosureError(
            f"--fix gives heights, and {origin.name} has none. List the control with --points."
        )
    listed: dict[str, Point] = {}
    for table in point_tables:
        points.read(table, groups, listed, survey)
    for table in [*tables, *point_tables]:
        account_for_values(table, origin)

    if meant := respellings(_by_row(survey), {*listed, *fix}, origin):
        survey.observations = [respelt(observation, meant) for observation in survey.observations]
    observed = dict.fromkeys(name for o in survey.observations for name in o.points)
    known = _observed_points(listed, fix, observed, origin)
    _warn_of_weak_heights(survey, known)
    _require_control(known, listed, groups, origin)
    is_all_fixed = sum(len(p.fixed) == len("".join(groups)) for p in known.values()) == len(
        observed
    )
    if is_all_fixed and point_tables and not points.has_roles(point_tables[0]):
        raise point_tables[0].error(
            point_tables[0].top,
            "every point would be control. Add a column 'fixed' with yes or no for each",
        )
    place_reference_objects(survey, known)
    _tell_of_the_options(survey)
    network = assemble(
        origin,
        [known.get(name) or Point(name) for name in known | observed],
        survey.observations,
        options.sigma or DEFAULT_SIGMA_MM,
        survey.correlated,
        needless_bearings(survey, known),
    )
    for table in tables:
        if origin.geocentric and table.shape == "vectors" and "north" in table.columns:
            cause = "the vectors are in north, east and up, but the control is geocentric"
            table.doubt(origin, f"{cause}. Give both in the same axes")
    return as_levelling(network) if heights_only else network


def _read_observations(tables: list[HeadedTable], survey: Survey) -> None:
    seen: dict[tuple[object, ...], HeadedTable] = {}
    for table in tables:
        first = len(survey.observations)
        _READERS[table.shape](table, survey)
        if len(tables) > 1:
            own = [(o.keys(), o.kind, o.value) for o in survey.observations[first:]]
            if 2 * len(copies := [seen[key] for key in own if key in seen]) > len(own):
                survey.origin.warn(
                    f"{table.name} repeats most of its values from {copies[0].name}, so they count "
                    "twice. If it is a copy, leave it out, or choose one sheet with --sheet."
                )
            seen |= dict.fromkeys(own, table)
    if len(tables) > 1:
        survey.origin.notes.append(f"One network was made of: {'; '.join(t.name for t in tables)}.")
    survey.origin.right_angles = survey.hands == {"right"}


def _by_row(survey: Survey) -> list[tuple[str, ...]]:
    """The names on each row, which may hold several observations."""
    rows: dict[str, dict[str, None]] = {}
    for observation in survey.observations:
        rows.setdefault(observation.place, {}).update(dict.fromkeys(observation.points))
    return [tuple(names) for names in rows.values()]


def _warn_of_weak_heights(survey: Survey, known: Mapping[str, Point]) -> None:
    sloped: dict[str, None] = {}
    levelled = {name for name, point in known.items() if point.z is not None}
    for observation in survey.observations:
        if observation.kind == "slope":
            sloped |= dict.fromkeys(observation.points)
        elif observation.keys()[-1][1] == "z":
            levelled.update(observation.points)
    if weak := [name for name in sloped if name not in levelled]:
        survey.origin.warn(
            f"Only slope distances give the height of {name_points(weak)}, and they do that only "
            "on steep sights. Add zenith angles, height differences or known heights. If the "
            "distances are horizontal, head their column 'distance'."
        )


def _require_control(
    known: Mapping[str, Point], listed: Mapping[str, Point], groups: list[str], origin: Origin
) -> None:
    for group in groups:
        if any(group[0] in point.fixed + point.datum for point in known.values()):
            continue
        if unreached := [name for name, point in listed.items() if group[0] in point.fixed]:
            raise MisclosureError(
                f"No observation of {origin.name} reaches the control, {name_points(unreached)}. "
                "Check the spelling of the names."
            )
        how = "--fix ID=HEIGHT or --points FILE" if group == "z" else "--points FILE"
        where = "" if len(groups) == 1 else " in height" if group == "z" else " in x and y"
        raise MisclosureError(
            f"No point of {origin.name} is fixed{where}. Give the control with {how}."
        )


def _observed_points(
    listed: Mapping[str, Point],
    fix: Mapping[str, float],
    observed: Mapping[str, object],
    origin: Origin,
) -> dict[str, Point]:
    """The listed and fixed points that the observations name, spelt as they do."""
    in_list, in_fix = as_observed(listed, observed), as_observed(fix, observed)
    for name, spelt in (in_list | in_fix).items():
        if name != spelt:
            origin.notes.append(f"The point {name!r} is taken to be {spelt!r} of {origin.name}.")
    if idle := [name for name, spelt in in_list.items() if spelt not in observed]:
        origin.warn(f"No observation names the listed {name_points(idle)}, left out.")
    known = {
        spelt: listed[name] if name == spelt else replace(listed[name], name=spelt)
        for name, spelt in in_list.items()
        if spelt in observed
    }
    for name, spelt in in_fix.items():
        if spelt not in observed:
            raise MisclosureError(
                f"Point {name} is to be fixed, but {origin.name} has no such point. It has "
                f"{name_points(observed, 10)}."
            )
        point = known.get(spelt) or Point(spelt)
        if "z" in point.fixed and point.z != fix[name]:
            origin.warn(f"Point {spelt} is fixed at {fix[name]}, not at the listed {point.z}.")
        known[spelt] = replace(point, z=fix[name], fixed=point.fixed.replace("z", "") + "z")
    return known


def _tell_of_the_options(survey: Survey) -> None:
    options, origin = survey.options, survey.origin
    used = set(survey.defaults)
    if survey.weighted_by:
        used.add("--sigma")
    for flag in ("--sigma", "--sigma-angle", "--sigma-distance"):
        if flag in origin.options and flag not in used:
            origin.warn(f"{flag} changes nothing: no observation takes its standard deviation.")
    if options.angles == "right" and not survey.hands:
        origin.warn("--angles changes nothing: directions and azimuths always run clockwise.")
    if unit := " and of ".join(survey.weighted_by):
        origin.notes.append(
            f"The a priori standard deviation of {unit} is {options.sigma:g} mm."
            if options.sigma
            else f"The a priori standard deviation of {unit} is assumed to be "
            f"{DEFAULT_SIGMA_MM:g} mm. The tests depend on it: set it with --sigma."
        )

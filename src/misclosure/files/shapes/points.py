"""A table of points: control, its standard deviations, and approximate coordinates."""

import re
from dataclasses import replace

from misclosure.files.layout.accounting import use_columns
from misclosure.files.layout.table import HeadedTable
from misclosure.files.layout.vocabulary import WORDS
from misclosure.files.shapes.axes import field_of
from misclosure.files.shapes.survey import Survey
from misclosure.network.points import Point
from misclosure.tables.worksheet import Row

_YES = WORDS["yes"] | {"fixed", "fix", "control", "known", "held", "!"}
_NO = WORDS["no"] | {"", "new", "approximate", "unknown", "free", "adj", "adjust", "adjusted"}
_AXES = {
    "xy": "xy yx ne en 2d plan horizontal lage план",
    "z": "z h 1d height vertical höhe высота висота",
    "xyz": "xyz xyh neh enh nez enz 3d",
}
_ROLES = {word: axes for axes, words in _AXES.items() for word in words.split()}


def read(table: HeadedTable, groups: list[str], points: dict[str, Point], survey: Survey) -> None:
    """Add to `points`. `groups` has the axes that the observations need: "xy", "z" or both."""
    fields = {axis: field_of(table, axis, survey) for axis in "xyz"}
    sigmas = {axis: field_of(table, axis, survey, "sigma_") for axis in "".join(groups)}
    roles = _role_fields(table, survey)
    used = ["point", *fields.values(), "fixed", *roles.values(), "sigma", *sigmas.values()]
    use_columns(table, used, survey.origin)
    lacking = [[fields[a] for a in group if fields[a] not in table.columns] for group in groups]
    if all(lacking):
        cause = f"there is no column {lacking[0][0]}. The columns are point, x (north), y (east), z"
        raise table.error(table.top, cause)
    if not has_roles(table):
        survey.origin.notes.append(f"{table.name} has no column 'fixed': its points are control.")
    for row in table.rows(["point"], list(fields.values()), survey.origin):
        point = _point(table, row, groups, fields, sigmas, roles)
        earlier = points.setdefault(point.name, point)
        if earlier != point:
            points[point.name] = _merged(table, row, earlier, point)


def has_roles(table: HeadedTable) -> bool:
    """Whether a column says which points, or which of their coordinates, are control."""
    return any(field.startswith("fixed") for field in table.columns)


def _role_fields(table: HeadedTable, survey: Survey) -> dict[str, str]:
    """For each axis with a role of its own, the field that holds it."""
    roles = dict.fromkeys("xy", "fixed_plan") if "fixed_plan" in table.columns else {}
    for axis in "xyz":
        if (field := field_of(table, axis, survey, "fixed_")) in table.columns:
            roles[axis] = field
    return roles


def _is_held(table: HeadedTable, row: Row, field: str) -> bool:
    word = table.text(row, field).lower()
    if word not in _YES | _NO:
        raise table.error(row, f"{word!r} under {table.columns[field].heading!r} is not yes or no")
    return word in _YES


def _point(
    table: HeadedTable,
    row: Row,
    groups: list[str],
    fields: dict[str, str],
    sigmas: dict[str, str],
    roles: dict[str, str],
) -> Point:
    name = table.point(row, "point")
    given = {axis: table.value(row, f) for axis, f in fields.items() if table.text(row, f)}
    role = table.text(row, "fixed").lower()
    role = _ROLES.get(re.sub(r"[ ,+]", "", role), role)
    if role not in {*_YES, *_NO, *_AXES, "datum"}:
        raise table.error(row, f"{role!r} is not a role. Write yes, no, xy, z, xyz or datum")
    stated = [g for g in groups if any(a in given or table.text(row, sigmas[a]) for a in g)]
    if role in _AXES:
        held = [group for group in groups if group in role]
    elif role in _NO:
        held = [] if has_roles(table) else stated
    else:
        held = stated or groups
    held_axes = "".join(
        axis
        for axis in "".join(groups)
        if (_is_held(table, row, roles[axis]) if axis in roles else axis in "".join(held))
    )
    for group in groups:
        lacking = [axis for axis in group if axis not in given]
        if lacking and (set(group) & set(held_axes) or len(lacking) < len(group)):
            raise table.error(row, f"point {name} has no {fields[lacking[0]]}")
    if role == "datum":
        return Point(name, given.get("x"), given.get("y"), given.get("z"), datum="".join(held))
    errors = {}
    for axis in held_axes:
        field = sigmas[axis] if table.text(row, sigmas[axis]) else "sigma"
        if table.text(row, field):
            errors[f"s{axis}"] = table.value(row, field)
            if errors[f"s{axis}"] < 0:
                raise table.error(row, f"point {name} has a negative standard deviation")
    return Point(name, **given, fixed=held_axes, datum="", **errors)


def _merged(table: HeadedTable, row: Row, earlier: Point, later: Point) -> Point:
    """One list may give a point's height, and another its x and y."""
    new = [axis for axis in "xyz" if getattr(later, axis) is not None]
    if any(getattr(earlier, axis) is not None for axis in new):
        raise table.error(row, f"point {later.name} is listed again, with other values")
    values = {name: getattr(later, name) for axis in new for name in (axis, f"s{axis}")}
    return replace(
        earlier, **values, fixed=earlier.fixed + later.fixed, datum=earlier.datum + later.datum
    )

"""The points as a CSV file that a GIS or CAD program opens."""

from misclosure.files.origin import Origin
from misclosure.report.results import Results
from misclosure.tables.writing import csv_bytes

LAST_HEADING = "status"


def coordinates_csv(results: Results) -> bytes:
    """Control and adjusted points. The headings say east and north, so that none is mirrored."""
    origin, unit = results.origin, results.lengths
    control, adjusted = results.control(), results.points()
    columns = {
        heading: (key, sign)
        for heading, (key, sign) in _columns(origin).items()
        if any(key in point for point in [*control.values(), *adjusted.values()])
    }
    suffix = "" if unit.name == "m" else f"_{unit.name}"
    headings = [heading + suffix for heading in columns]
    headings += [f"sigma_{heading}_{unit.name}" for heading in columns]
    rows: list[list[str | float | None]] = [["point", *headings, LAST_HEADING]]
    for name in control | adjusted:
        point = control.get(name, {}) | adjusted.get(name, {})
        values, sigmas = [], []
        for key, sign in columns.values():
            sigma = point.get(f"s{key}_total", point.get(f"s{key}"))
            values.append(round(sign * point[key] * unit.per_metre, 4) if key in point else None)
            sigmas.append(None if sigma is None else round(sigma * unit.per_metre, 4))
        held = "".join(
            sorted(origin.to_book()[key][0] for key in "xyz" if key in control.get(name, {}))
        )
        status = "control" if name not in adjusted else held or "adjusted"
        rows.append([name, *values, *sigmas, status])
    return csv_bytes(rows)


def _columns(origin: Origin) -> dict[str, tuple[str, int]]:
    """For each heading, the file's own axis and the sign between them."""
    if origin.geocentric:
        return {"X": ("x", 1), "Y": ("y", 1), "Z": ("z", 1)}
    to_file = origin.to_file()
    return {"easting": to_file["y"], "northing": to_file["x"], "height": to_file["z"]}

"""The misclosures of a report, in the axes and sense of the file."""

import math

import numpy as np

from misclosure.accuracy.misclosures import Misclosure, T, is_large, misclosures
from misclosure.errors import NetworkError
from misclosure.files.origin import FileNetwork, Origin
from misclosure.methods.adjustment import Adjustment
from misclosure.network.linear_model import linearise
from misclosure.report.sections import JsonObject, LengthUnit, Section

_MOST_SHOWN = 20
_MOST_NAMES = 8  # of a route in the table
_NO_MISCLOSURE = 1e-6  # metres; 1 : N would only measure rounding


def misclosure_results(adjustment: Adjustment, origin: Origin) -> list[JsonObject]:
    """Each loop, line and traverse; of a large network, the worst in order."""
    entries = [_entry(found, origin) for found in misclosures(adjustment, origin.reference_objects)]
    if is_large(adjustment):
        return [entry | {"among_worst": True} for entry in _worst_first(entries)]
    return entries


def unadjusted_misclosures(network: FileNetwork) -> str:
    """The table of misclosures as text, for a network that could not be adjusted."""
    try:
        model = linearise(network, sparse=True)
    except NetworkError:
        return ""
    as_measured = Adjustment("none", model, np.zeros(len(model.x0)), model.l)
    if is_large(as_measured) or not (found := misclosure_results(as_measured, network.origin)):
        return ""
    return misclosure_section(found, network.origin).as_text()


def misclosure_section(
    results: list[JsonObject], origin: Origin, has_zeniths: bool = False
) -> Section:
    if not results:
        return Section("Misclosures", [])
    sentences = [
        "A misclosure w is computed minus required. Its permissible value is "
        f"{T} standard deviations, from the assumed precision of the observations and the "
        f"control. A w beyond it is marked *; chance alone does that to about "
        f"1 in {1 / math.erfc(T / math.sqrt(2)):.0f}."
    ]
    if has_zeniths:
        sentences.append(
            "Each zenith angle, with the distance measured on its line, gives a horizontal "
            "distance and a height difference from mark to mark. A loop such as A → B → A "
            "compares two measurements of one height difference."
        )
    if any(entry["kind"] == "traverse" for entry in results):
        sentences.append(
            "The linear misclosure of a traverse is what remains after the angular one is shared "
            "equally among the angles."
        )
    shown = results
    if "among_worst" in results[0]:
        shown = results[:_MOST_SHOWN]
        sentences.append(
            "The network is large, so only routes through the most suspect observations were "
            f"closed. These are the worst {len(shown)}; among so many, some fail by chance."
        )
    elif len(results) > _MOST_SHOWN:
        shown = _worst_first(results)[:_MOST_SHOWN]
        sentences.append(f"These are the worst {len(shown)} of {len(results)}; the JSON has all.")
    headings = ["route", "kind", "length", "w", "permissible", "1 : N"]
    rows = [row for entry in shown for row in _rows(entry, origin)]
    used = [k for k in range(len(headings)) if any(row[k] for row in rows)]
    headings, *rows = ([row[k] for k in used] for row in (headings, *rows))
    return Section("Misclosures", sentences, headings, rows, words=2)


def _entry(found: Misclosure, origin: Origin) -> JsonObject:
    to_file, sign = origin.to_file(), 1
    entry: JsonObject = {"kind": found.kind, "route": found.route, "length": found.length}
    if found.axis:
        entry["axis"], sign = to_file[found.axis]
    elif found.kind == "traverse":
        sign, linear = origin.turn("angle"), abs(found.linear)
        parts = {"x": found.linear.real, "y": found.linear.imag}
        entry |= {
            f"w{axis}": s * parts[ours]
            for axis, (ours, s) in origin.to_book().items()
            if ours in parts
        }
        entry["linear"], entry["permissible_linear"] = linear, found.permissible_linear
        entry["ratio"] = round(entry["length"] / linear) if linear > _NO_MISCLOSURE else None
    entry["w"] = None if found.w is None else sign * found.w
    entry["permissible"] = found.permissible
    entry["passed"] = _severity(entry) <= 1
    return entry


def _severity(entry: JsonObject) -> float:
    """A misclosure over its permissible value; for a traverse, the larger of its two."""
    pairs = ("w", "permissible"), ("linear", "permissible_linear")
    return max((abs(entry[w]) / entry[limit] for w, limit in pairs if entry.get(limit)), default=0)


def _worst_first(entries: list[JsonObject]) -> list[JsonObject]:
    return sorted(entries, key=_severity, reverse=True)


def _rows(entry: JsonObject, origin: Origin) -> list[list[str]]:
    names = entry["route"]
    if len(names) > _MOST_NAMES:
        names = [*names[:3], f"({len(names) - 5} more)", *names[-2:]]
    route = " → ".join(names)
    lengths, length = LengthUnit.of(origin.unit), ""
    if entry["length"] is not None:
        length = f"{lengths.large(entry['length'], 1)} {lengths.name}"

    def against(w: float, permissible: float, is_angle: bool = False, sign: str = "+") -> list[str]:
        mark = "* " if abs(w) > permissible else ""
        shown = lengths.misfit(w, is_angle, origin.gon, sign)
        return [mark + shown, lengths.misfit(permissible, is_angle, origin.gon)]

    if entry["kind"] != "traverse":
        kind = f"{entry['kind']}, {entry.get('axis', 'distance')}"
        return [[route, kind, length, *against(entry["w"], entry["permissible"]), ""]]
    angular = ["no check", ""]
    if entry["w"] is not None:
        angular = against(entry["w"], entry["permissible"], is_angle=True)
    ratio = f"1 : {float(format(entry['ratio'], '.3g')):,.0f}" if entry["ratio"] else ""
    parts = {axis: lengths.misfit(entry[f"w{axis}"], False, origin.gon, "+") for axis in "xy"}
    return [
        [route, "traverse, angles", length, *angular, ""],
        *(["", f"along {axis}", "", part, "", ""] for axis, part in parts.items()),
        ["", "linear", "", *against(entry["linear"], entry["permissible_linear"], sign=""), ratio],
    ]

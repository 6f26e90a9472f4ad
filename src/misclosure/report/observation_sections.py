"""A report's tables of observations."""

from functools import partial

from misclosure.report.results import Results
from misclosure.report.sections import NO_SECTION, Section, angle, fixed

_HEIGHTS = {"instrument_height": "HI", "target_height": "HT"}


def subject(results: Results, index: int) -> str:
    """An observation in words, with the file's own letter for its axis."""
    observation = results.tested.network.observations[index]
    if axis := getattr(observation, "axis", ""):
        return str(observation).replace(axis, results.origin.to_file()[axis][0], 1)
    return str(observation)


def place(results: Results, index: int) -> str:
    if index >= len(results.network.observations):
        return "control"
    return results.network.observations[index].place or f"no. {index + 1}"


def marked_test(results: Results, value: float | None) -> str:
    text = fixed(value, 2, sign="+")
    return f"* {text}" if abs(value or 0) > results.snooping.critical else text


def kinds_section(results: Results) -> Section:
    rows = [
        [kind, str(entry["count"]), fixed(entry["redundancy"], 2), fixed(entry["sigma0_ratio"], 2)]
        for kind, entry in results.kinds().items()
    ]
    if len(rows) < 2 or not results.adjustment.dof:
        return NO_SECTION
    sentences = [
        "A ratio far from 1 suggests a blunder or a wrong standard deviation in that kind. It "
        "says little where the redundancy is small."
    ]
    headings = ["kind", "count", "redundancy", "σ̂₀ / σ₀"]
    return Section("σ̂₀ by kind of observation", sentences, headings, rows)


def observations_section(results: Results) -> Section:
    gon, signs = results.origin.gon, results.signs.tolist()
    detectable, rows = results.snooping.detectable.tolist(), []
    entries, lengths = results.observations(), results.lengths
    heights = _HEIGHTS if any(e.get(key) for e in entries.values() for key in _HEIGHTS) else {}
    for index, entry in entries.items():
        observation = results.network.observations[index]
        misfit = partial(lengths.misfit, is_angle=observation.angular, gon=gon)
        values = signs[index] * float(observation.value), entry["adjusted"]
        what = subject(results, index)
        if observation.kind == "dh":
            what = what.replace("line", "dh", 1)
        rows.append(
            [
                place(results, index),
                what,
                *(lengths.large(entry.get(key), 3) for key in heights),
                *(
                    angle(x, gon)
                    if observation.angular
                    else f"{lengths.large(x, 4)} {lengths.name}"
                    for x in values
                ),
                misfit(entry["v"], sign="+"),
                misfit(entry["sigma"]),
                fixed(entry["redundancy"], 2),
                "∞" if entry["test"] is None else misfit(detectable[index]),
                marked_test(results, entry["test"]),
            ]
        )
    sentences = [
        "The residual v is adjusted minus observed, σ is the assumed (a priori) standard "
        "deviation, and r is the redundancy number. The smallest detectable blunder is the one "
        "that data snooping finds four times in five."
    ]
    if heights:
        sentences.append(
            "HI and HT are the heights of the instrument and the target above their marks. The "
            "observed and adjusted values run from the instrument to the target."
        )
    if results.uncertain:
        sentences.append(
            "The residuals hold errors of the control too. The test values allow for it."
        )
    headings = [
        "place",
        "observation",
        *(f"{name} ({lengths.name})" for name in heights.values()),
        "observed",
        "adjusted",
    ]
    headings += ["v", "σ", "r", "detectable", "test"]
    return Section("Observations", sentences, headings, rows, words=2)

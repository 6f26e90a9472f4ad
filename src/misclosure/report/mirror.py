"""Whether a network that fits very badly was read as its mirror image."""

import math
from dataclasses import replace

from misclosure.errors import MisclosureError
from misclosure.files.options import ReadOptions
from misclosure.files.origin import FileNetwork
from misclosure.files.reading import read_quietly
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.parametric import parametric
from misclosure.tables.source import Source

_ABSURD = 10  # σ̂₀/σ₀
_FITS = 50  # the most for a mirror image, which may still hold a small blunder
_MEANING = {
    "en": "x is east",
    "ne": "x is north",
    "right": "the angles are right-hand ones",
    "left": "the angles are left-hand ones",
}


def mirror_advice(
    sources: list[Source], options: ReadOptions, network: FileNetwork, adjustment: Adjustment | None
) -> list[str]:
    """A warning that names each flag with which the files fit far better, if there is one."""
    kinds = {observation.kind for observation in network.observations if observation.angular}
    if not kinds:
        return []
    # A method that gave no adjustment may only be the wrong one for this network.
    ratio = _ratio(adjustment) if adjustment else _ratio_with(sources, options)
    if ratio < _ABSURD:
        return []
    axes, hand = network.origin.axes[::-1], "left" if network.origin.right_angles else "right"
    trials = [("--axes", axes, replace(options, axes=axes))]
    if "angle" in kinds:
        trials.append(("--angles", hand, replace(options, angles=hand)))
    advice = [
        f"If {_MEANING[value]}, give {flag} {value}."
        for flag, value, trial in trials
        if _ratio_with(sources, trial) < min(_FITS, ratio / _ABSURD)
    ]
    lead = "The observations do not fit the control, but their mirror image does."
    return [" ".join([lead, *advice])] if advice else []


def _ratio(adjustment: Adjustment) -> float:
    return float(adjustment.sigma0 / adjustment.network.sigma0) if adjustment.dof else 0


def _ratio_with(sources: list[Source], options: ReadOptions) -> float:
    try:
        return _ratio(parametric(read_quietly(sources, options)))
    except MisclosureError:
        return math.inf

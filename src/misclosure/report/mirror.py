"""Whether a network that fits very badly was read as its mirror image."""

import math
from dataclasses import replace

from misclosure.errors import MisclosureError
from misclosure.files.gama.xml_stream import is_xml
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


def doubt_mirror_image(
    sources: list[Source], options: ReadOptions, network: FileNetwork, adjustment: Adjustment | None
) -> None:
    """Warn, and name each flag, if the files fit far better with the other axes or hand."""
    kinds = {observation.kind for observation in network.observations if observation.angular}
    if not kinds or is_xml(sources[0]):  # a Gama file states both
        return
    # A method that gave no adjustment may only be the wrong one for this network.
    ratio = _ratio(adjustment) if adjustment else _checked_ratio(sources, options)
    if ratio < _ABSURD:
        return
    axes, hand = network.origin.axes[::-1], "left" if network.origin.right_angles else "right"
    trials = [("--axes", axes, replace(options, axes=axes))]
    if "angle" in kinds:
        trials.append(("--angles", hand, replace(options, angles=hand)))
    advice = [
        f"If {_MEANING[value]}, give {flag} {value}."
        for flag, value, trial in trials
        if _checked_ratio(sources, trial) < min(_FITS, ratio / _ABSURD)
    ]
    if advice:
        lead = "The observations do not fit the control, but their mirror image does."
        network.origin.doubt(" ".join([lead, *advice]))
        network.origin.is_mirrored = True


def _ratio(adjustment: Adjustment) -> float:
    return float(adjustment.sigma0 / adjustment.network.sigma0) if adjustment.dof else 0


def _checked_ratio(sources: list[Source], options: ReadOptions) -> float:
    """With no redundancy anything fits, which is no evidence."""
    try:
        adjustment = parametric(read_quietly(sources, options))
    except MisclosureError:
        return math.inf
    return _ratio(adjustment) if adjustment.dof else math.inf

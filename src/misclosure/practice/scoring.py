"""The one rule by which verdicts become marks, in a notebook and in a gradebook."""

from collections.abc import Collection

from misclosure.practice.verdicts import Verdict


def marks_earned(available: float, verdicts: Collection[Verdict]) -> float:
    """The answers of an exercise share its marks equally, and each right one earns its share."""
    if not verdicts:
        return 0.0
    right = [verdict for verdict in verdicts if verdict.state == "right"]
    return round(available * len(right) / len(verdicts), 2)

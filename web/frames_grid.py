"""The settings of a widget for which the web edition stores a picture."""

import math
from collections.abc import Sequence
from itertools import product
from typing import NamedTuple

# The most pictures for one widget. The coarse grid has only the stops that must be there.
BUDGETS = {"full": 320, "coarse": 0}


class Control(NamedTuple):
    """A slider or a list.

    `texts` name all its values. `start` and `keep` are positions among them.
    """

    label: str
    is_slider: bool
    texts: list[str]
    start: int
    keep: list[int]

    def stops(self, stride: int) -> list[int]:
        """Every `stride`-th position from the start, with the ends and those to keep."""
        regular = range(self.start % stride, len(self.texts), stride)
        return sorted({0, *regular, *self.keep, len(self.texts) - 1})


def choose_stops(controls: Sequence[Control], budget: int) -> list[list[int]]:
    """All positions if they fit the budget. Otherwise the longest slider takes larger steps."""
    strides = [1] * len(controls)
    while True:
        stops = [control.stops(stride) for control, stride in zip(controls, strides, strict=True)]
        can_thin = [k for k, c in enumerate(controls) if c.is_slider and strides[k] < len(c.texts)]
        if math.prod(map(len, stops)) <= budget or not can_thin:
            return stops
        k = max(can_thin, key=lambda k: len(controls[k].texts) / strides[k])
        strides[k] += 1 if strides[k] < 5 else strides[k]  # round steps: 5, 10, 20


def settings(stops: Sequence[Sequence[int]]) -> list[str]:
    """Each combination as text such as "3 0", the last control changing fastest."""
    return [" ".join(map(str, positions)) for positions in product(*stops)]

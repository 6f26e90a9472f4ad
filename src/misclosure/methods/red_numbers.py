"""The method of red numbers: share out one loop's misclosure at a time, until all loops close."""

from array import array
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse

from misclosure.arithmetic import Matrix
from misclosure.errors import MisclosureError, NetworkError
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.correlate import carrying_matrix
from misclosure.methods.iteration import NotConverged, require_independent_lines
from misclosure.network.conditions import Conditions, conditions_at
from misclosure.network.linear_model import linearise
from misclosure.network.network import Network


class Distribution(NamedTuple):
    """One step: the misclosure `w` of a loop, and the share of it that each of its lines takes.

    `round` counts from 1, and `loop` is a position in the trace's `conditions`.
    """

    round: int
    loop: int
    w: float
    shares: Matrix


class RedNumberTrace(Sequence[Distribution]):
    """Every step, in metres, with the loops (`conditions`) and the `red` numbers of each.

    `bounds` says, after each round, how far at most a height is from its least-squares value.
    """

    def __init__(self, conditions: Conditions) -> None:
        self.conditions = conditions
        cofactors = conditions.model.P_inv.diagonal()
        own = [cofactors[list(loop.lines)] for loop in conditions]
        self.red = [q / q.sum() for q in own]
        self.bounds: list[float] = []
        # Rounded, so that equal misclosures start at the first loop on any machine.
        first = abs(conditions.w).round(9).argmax() if own else 0
        self._order: list[int] = np.roll(np.arange(len(own)), -first).tolist()
        self._shared = array("d")

    def __len__(self) -> int:
        return len(self._shared)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self[k] for k in range(len(self))[index]]
        rounds_before, turn = divmod(range(len(self))[index], len(self._order))
        loop, w = self._order[turn], self._shared[index]
        return Distribution(rounds_before + 1, loop, w, w * self.red[loop])

    def __repr__(self) -> str:
        return f"<{len(self)} steps in {len(self.bounds)} rounds of {len(self.red)} loops>"

    def corrections(self, steps: int) -> Matrix:
        """Each line's correction, along its own arrow, after so many steps."""
        shared = self._shared[:steps]
        totals = np.bincount(np.resize(self._order, len(shared)).astype(int), shared, len(self.red))
        v = np.zeros(len(self.conditions.model.L))
        for loop, red, total in zip(self.conditions, self.red, totals, strict=True):
            v[list(loop.lines)] -= total * red * loop.signs
        return v

    def misclosures(self, steps: int) -> Matrix:
        """What is left of each loop's misclosure after so many steps."""
        return self.conditions.w + self.conditions.B @ self.corrections(steps)


def red_numbers(
    network: Network,
    *,
    loops: Iterable[Sequence[int]] | None = None,
    tolerance: float = 1e-7,
    most_rounds: int = 5000,
) -> Adjustment:
    """Adjust a levelling network until every height is sure to be within `tolerance` metres.

    `loops` is as for `conditions`. The result's `steps` are a `RedNumberTrace`.
    """
    require_independent_lines(network, "The method of red numbers")
    if not (tolerance > 0 and most_rounds >= 1):
        raise MisclosureError(
            f"The tolerance ({tolerance}) must be above zero, and most_rounds ({most_rounds}) "
            "at least 1."
        )
    model = linearise(network)
    system = conditions_at(model, loops)
    trace, T = RedNumberTrace(system), scipy.sparse.csr_array(carrying_matrix(system))
    A, p = scipy.sparse.csr_array(model.A), model.P.diagonal()
    # The largest cofactor of a height carried along the necessary lines; at least one line's, so
    # that lines between fixed points settle too.
    reach = (T.power(2) @ (1 / p[system.necessary])).max(initial=1 / p.max())
    work = [
        (float(loop.w), list(zip(loop.lines, loop.signs, red.tolist(), strict=True)))
        for loop, red in ((system[j], trace.red[j]) for j in trace._order)
    ]
    v = [0.0] * len(p)
    for _ in range(most_rounds):
        for measured, lines in work:
            w = measured + sum(sign * v[line] for line, sign, _ in lines)
            for line, sign, red in lines:
                v[line] -= sign * red * w
            trace._shared.append(w)
        corrections = np.array(v)
        dx = T @ (corrections - model.l)[system.necessary]
        # The mismatch is the sum of two parts that are orthogonal under P: the error of A·dx + l,
        # and that of v. So its length bounds the first, and with it the error of any height.
        mismatch = A @ dx + model.l - corrections
        trace.bounds.append(float(np.sqrt(reach * (p @ mismatch**2))))
        if trace.bounds[-1] <= tolerance:
            return Adjustment("red-numbers", model, dx, A @ dx + model.l, steps=trace)
    raise _not_converged(trace, tolerance)


def _not_converged(trace: Any, tolerance: float) -> NetworkError:
    left = abs(trace.misclosures(len(trace)))
    if not len(left):
        return NetworkError(f"A tolerance of {tolerance} m is finer than a float can hold.")
    return NotConverged(
        f"The loops do not close: after round {len(trace.bounds)} the loop "
        f"{trace.conditions[left.argmax()].route} still has {1000 * left.max():.3g} mm, and a "
        f"height may be {1000 * trace.bounds[-1]:.3g} mm out. Allow more rounds, choose loops that "
        "share no line of small weight, or use the correlate method.",
        trace,
    )

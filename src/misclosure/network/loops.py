"""Loops of levelled lines and GNSS components: found from the graph, or given by the reader.

All control counts as one node here, so a line from one fixed point to another is a loop too.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from numbers import Integral
from typing import TypeAlias

from misclosure.errors import NetworkError
from misclosure.network.graph import Graph
from misclosure.network.network import Network

# (line, sign) in walking order. The sign is +1 along the line's arrow.
Walk: TypeAlias = list[tuple[int, int]]
# For each node: (node at the other end, line, sign, cofactor).
_Links: TypeAlias = list[list[tuple[int, int, int, float]]]
# For each node reached: (distance, previous node, line, sign).
_Paths: TypeAlias = dict[int, tuple[float, int, int, int]]


class Loops:
    """`closing` lists the redundant lines: those outside a tree of the best-measured paths."""

    def __init__(self, network: Network, cofactors: Sequence[float]) -> None:
        self._network, self._graph, self._cofactors = network, Graph(network), cofactors
        self._control = self._graph.unknowns
        self._keys = [*network.unknowns, *network.control]
        links = self._links(sorted(self._graph.ends))
        paths: _Paths = {}
        for root in (self._control, *range(self._control)):
            if root not in paths:
                paths |= _shortest_paths(links, root)
        self._tree = {line for _, _, line, _ in paths.values() if line >= 0}

        def outwards(line: int) -> tuple[float, int]:
            return cofactors[line] + sum(paths[node][0] for node in self._merged(line)), line

        self.closing = sorted(self._graph.ends.keys() - self._tree, key=outwards)

    def shortest(self) -> list[Walk]:
        """Each closing line with the shortest way back over the lines before it.

        Every loop has a line that the earlier ones lack, so the loops are independent.
        """
        links, walks = self._links(sorted(self._tree)), []
        for line in self.closing:
            start, end = self._merged(line)
            paths, node, walk = _shortest_paths(links, start, end), end, [(line, 1)]
            while node != start:
                _, node, back, sign = paths[node]
                walk.append((back, -sign))
            walks.append(self._tidied(walk))
            self._link(links, line)
        return sorted(walks, key=lambda walk: sorted(line for line, _ in walk))

    def given(self, loop: Sequence[int]) -> Walk:
        """Read signed line numbers, counted from 1, and make sure that they join up."""
        if not (
            hasattr(loop, "__len__")
            and len(loop)
            and all(isinstance(k, Integral) and abs(k) - 1 in self._graph.ends for k in loop)
        ):
            raise NetworkError(
                f"The loop {loop!r} must be a list of line numbers from 1 to "
                f"{len(self._cofactors)} in walking order, negative against the arrow."
            )
        walk = [(abs(int(k)) - 1, 1 if k > 0 else -1) for k in loop]
        numbers = [sign * (line + 1) for line, sign in walk]
        if len(dict(walk)) < len(walk):
            raise NetworkError(f"The loop {numbers} uses a line twice.")
        for step, following in zip(walk, walk[1:] + walk[:1], strict=True):
            end, start = self._ends(*step)[1], self._ends(*following)[0]
            if min(end, self._control) != min(start, self._control):
                raise NetworkError(
                    f"The loop {numbers} has a gap: line {step[0] + 1} brings you to "
                    f"{self._name(end)}, but line {following[0] + 1} sets out from "
                    f"{self._name(start)}. A line walked against its arrow takes a minus sign."
                )
        return walk

    def route(self, walk: Walk) -> str:
        """The points along a walk, such as 'L → I → A'."""
        steps = [self._ends(*step) for step in walk]
        text, here = self._name(steps[0][0]), steps[0][0]
        for start, end in steps:
            text += f"{'' if start == here else ', ' + self._name(start)} → {self._name(end)}"
            here = end
        if self._network.observations[walk[0][0]].kind == "dh":
            return text
        return f"{text} ({self._keys[min(steps[0])][1]})"

    def _tidied(self, walk: Walk) -> Walk:
        """Run the lowest-numbered line forward, and start there unless at the control."""
        if min(walk)[1] < 0:
            walk = [(line, -sign) for line, sign in reversed(walk)]
        first = min(walk, key=lambda step: (self._ends(*step)[0] < self._control, step))
        k = walk.index(first)
        return walk[k:] + walk[:k]

    def _name(self, node: int) -> str:
        return "origin" if node == self._graph.zero else self._keys[node][0]

    def _ends(self, line: int, sign: int) -> tuple[int, int]:
        start, end = self._graph.ends[line]
        return (start, end) if sign > 0 else (end, start)

    def _merged(self, line: int) -> tuple[int, int]:
        start, end = self._graph.ends[line]
        return min(start, self._control), min(end, self._control)

    def _links(self, lines: Sequence[int]) -> _Links:
        links: _Links = [[] for _ in range(self._control + 1)]
        for line in lines:
            self._link(links, line)
        return links

    def _link(self, links: _Links, line: int) -> None:
        start, end = self._merged(line)
        links[start].append((end, line, 1, self._cofactors[line]))
        links[end].append((start, line, -1, self._cofactors[line]))


def _shortest_paths(links: _Links, source: int, target: int | None = None) -> _Paths:
    """Dijkstra's search. Unlike SciPy's it stops at the target, which keeps each loop local."""
    paths: _Paths = {}
    waiting = [(0.0, -1, source, source, 0)]
    while waiting and target not in paths:
        distance, line, node, previous, sign = heappop(waiting)
        if node not in paths:
            paths[node] = distance, previous, line, sign
            for other, onward, direction, cofactor in links[node]:
                if other not in paths:
                    heappush(waiting, (distance + cofactor, onward, other, node, direction))
    return paths

"""Loops of levelled lines and GNSS components: found from the graph, or given by the reader.

All control counts as one node here, so a line from one fixed point to another is a loop too.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from heapq import heappop, heappush
from numbers import Integral
from typing import TypeAlias

from misclosure.errors import NetworkError
from misclosure.network.graph import Graph
from misclosure.network.network import Network
from misclosure.network.points import Key

# (line, sign) in walking order. The sign is +1 along the line's arrow.
Walk: TypeAlias = list[tuple[int, int]]
# For each node: (node at the other end, line, sign, cost).
_Links: TypeAlias = list[list[tuple[int, int, int, float]]]
# For each node reached: (distance, previous node, line, sign).
_Paths: TypeAlias = dict[int, tuple[float, int, int, int]]


class Cycles:
    """Closed walks along lines, short in the sum of their costs.

    `ends` has the two nodes of each line. Nodes from the number `control` on count as one. With
    `merge`, walks take only the first of the lines that join the same two nodes, and `repeats`
    has the later ones under it, each with its sign in the direction of the first.
    """

    def __init__(
        self,
        ends: Mapping[int, tuple[int, int]],
        control: int,
        costs: Sequence[float],
        *,
        merge: bool = False,
    ) -> None:
        self._nodes, self._control, self._costs = ends, control, costs
        self.repeats: dict[int, Walk] = {}
        self._lines = sorted(ends)
        if merge:
            self._merge_repeats()

    @cached_property
    def closing(self) -> list[int]:
        """The redundant lines: those outside a tree of the best-measured paths."""
        links = self._links(self._lines)
        paths: _Paths = {}
        for root in (self._control, *range(self._control)):
            if root not in paths:
                paths |= _shortest_paths(links, root)
        tree = {line for _, _, line, _ in paths.values()}

        def outwards(line: int) -> tuple[float, int]:
            return self._costs[line] + sum(paths[n][0] for n in self._merged(line)), line

        return sorted(set(self._lines) - tree, key=outwards)

    def shortest(self) -> list[Walk]:
        """Each closing line with the shortest way back over the lines before it.

        Every loop has a line that the earlier ones lack, so the loops are independent.
        """
        links, walks = self._links(sorted(set(self._lines) - set(self.closing))), []
        for line in self.closing:
            walks.append(self._closed(line, links))
            self._link(links, line)
        return sorted(walks, key=lambda walk: sorted(line for line, _ in walk))

    def through(self, lines: Iterable[int]) -> list[Walk]:
        """The shortest loop through each of these lines, unless an earlier loop has the line."""
        links, walks = self._links(self._lines), []
        left = set(self._lines)
        for line in lines:
            if line not in left:
                continue
            start, end = self._merged(line)
            # A search that sets out from a hub would visit all its neighbours.
            if walk := self._closed(line, links, -1 if len(links[start]) > len(links[end]) else 1):
                walks.append(walk)
                left -= dict(walk).keys()
        return walks

    def nodes(self, walk: Walk) -> list[int]:
        return [self._ends(*walk[0])[0], *(self._ends(*step)[1] for step in walk)]

    def _merge_repeats(self) -> None:
        firsts: dict[tuple[int, int], int] = {}
        for line in self._lines:
            start, end = ends = self._nodes[line]
            first = firsts.setdefault(ends if start < end else (end, start), line)
            if first != line:
                sign = 1 if ends == self._nodes[first] else -1
                self.repeats.setdefault(first, []).append((line, sign))
        self._lines = list(firsts.values())

    def _closed(self, line: int, links: _Links, way: int = 1) -> Walk:
        """A line and the shortest other way back. Empty if there is none."""
        start, end = self._merged(line)[::way]
        paths, node, walk = _shortest_paths(links, start, end, line), end, [(line, way)]
        if end not in paths:
            return []
        while node != start:
            _, node, back, sign = paths[node]
            walk.append((back, -sign))
        return self._tidied(walk)

    def _tidied(self, walk: Walk) -> Walk:
        """Run the lowest-numbered line forward, and start there unless at the control."""
        if min(walk)[1] < 0:
            walk = [(line, -sign) for line, sign in reversed(walk)]
        first = min(walk, key=lambda step: (self._ends(*step)[0] < self._control, step))
        k = walk.index(first)
        return walk[k:] + walk[:k]

    def _ends(self, line: int, sign: int) -> tuple[int, int]:
        start, end = self._nodes[line]
        return (start, end) if sign > 0 else (end, start)

    def _merged(self, line: int) -> tuple[int, int]:
        start, end = self._nodes[line]
        return min(start, self._control), min(end, self._control)

    def _links(self, lines: Sequence[int]) -> _Links:
        links: _Links = [[] for _ in range(self._control + 1)]
        for line in lines:
            self._link(links, line)
        return links

    def _link(self, links: _Links, line: int) -> None:
        start, end = self._merged(line)
        links[start].append((end, line, 1, self._costs[line]))
        links[end].append((start, line, -1, self._costs[line]))


class Loops(Cycles):
    """The cycles of a network's levelled lines and vectors. A line's cost is its cofactor."""

    def __init__(
        self, network: Network, cofactors: Sequence[float], *, merge: bool = False
    ) -> None:
        self._network, self._graph = network, Graph(network)
        self._keys = [*network.unknowns, *network.control]
        super().__init__(self._graph.ends, self._graph.unknowns, cofactors, merge=merge)

    def keys(self, walk: Walk) -> list[Key]:
        """The coordinates along a walk, without the origin of observed coordinates."""
        return [self._keys[node] for node in self.nodes(walk) if node != self._graph.zero]

    def given(self, loop: Sequence[int]) -> Walk:
        """Read signed line numbers, counted from 1, and make sure that they join up."""
        if not (
            hasattr(loop, "__len__")
            and len(loop)
            and all(isinstance(k, Integral) and abs(k) - 1 in self._graph.ends for k in loop)
        ):
            raise NetworkError(
                f"The loop {loop!r} must be a list of line numbers from 1 to "
                f"{len(self._costs)} in walking order, negative against the arrow."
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

    def _name(self, node: int) -> str:
        return "origin" if node == self._graph.zero else self._keys[node][0]


def _shortest_paths(
    links: _Links, source: int, target: int | None = None, barred: int = -1
) -> _Paths:
    """Dijkstra's search. Unlike SciPy's it stops at the target, which keeps each loop local."""
    paths: _Paths = {}
    waiting = [(0.0, -1, source, source, 0)]
    while waiting and target not in paths:
        distance, line, node, previous, sign = heappop(waiting)
        if node not in paths:
            paths[node] = distance, previous, line, sign
            for other, onward, direction, cost in links[node]:
                if other not in paths and onward != barred:
                    heappush(waiting, (distance + cost, onward, other, node, direction))
    return paths

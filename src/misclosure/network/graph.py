"""Levelled lines and GNSS components as a graph, whose nodes are single coordinates."""

from collections import deque
from collections.abc import Iterable
from typing import NamedTuple

from misclosure.network.network import Network


class Branch(NamedTuple):
    """A step along a line: value[node] = value[parent] + sign · observation[line]."""

    node: int
    parent: int
    line: int
    sign: int


class Graph:
    """A network's coordinates as nodes, joined by the observations that are their differences.

    Nodes are numbered as `network.unknowns`, then `network.control`, then `zero`.
    `zero` is the origin, from which an observed coordinate is one more line.
    """

    def __init__(self, network: Network) -> None:
        self.unknowns = len(network.unknowns)
        self.zero = self.unknowns + len(network.control)
        self.ends: dict[int, tuple[int, int]] = {}
        self.neighbours: list[list[tuple[int, int, int]]] = [[] for _ in range(self.zero + 1)]
        for kind, (rows, columns) in network.by_kind.items():
            if kind.linear:
                ends = columns[:, -1].tolist()
                starts = (
                    columns[:, 0].tolist() if columns.shape[1] == 2 else [self.zero] * len(ends)
                )
                for line, start, end in zip(rows.tolist(), starts, ends, strict=True):
                    self.add(line, start, end)

    def add(self, line: int, start: int, end: int) -> None:
        """Join two nodes by the observation at the position `line`."""
        self.ends[line] = start, end
        self.neighbours[start].append((end, line, 1))
        self.neighbours[end].append((start, line, -1))

    def walk(self, sources: Iterable[int], reached: set[int]) -> list[Branch]:
        """Go breadth first from the sources to every node not yet in `reached`, and add it."""
        queue = deque(sources)
        reached.update(queue)
        branches = []
        while queue:
            parent = queue.popleft()
            for node, line, sign in self.neighbours[parent]:
                if node not in reached:
                    reached.add(node)
                    branches.append(Branch(node, parent, line, sign))
                    queue.append(node)
        return branches

    def spanning_tree(self) -> list[Branch]:
        """The necessary observations: one line to each unknown, outwards from the control.

        A part without control, as in a free network, grows from its first node, which gets no line.
        """
        reached: set[int] = set()
        branches = self.walk(range(self.unknowns, self.zero + 1), reached)
        for node in range(self.unknowns):
            if node not in reached:
                branches += self.walk([node], reached)
        return branches

"""Traverses: found among a network's legs, and closed as on the computation sheet (chapter 15)."""

import cmath
import math
from collections.abc import Collection, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from misclosure.accuracy.field_book import (
    NORTH,
    Derivatives,
    FieldBook,
    Measure,
    combined,
    opposite,
    total,
)
from misclosure.network.loops import Cycles
from misclosure.network.network import Network

_HALF_TURN = Measure(math.pi, {})


class Closure(NamedTuple):
    """How well one traverse closes.

    `linear` is wx + i·wy, and `row` its derivatives. Not every traverse checks its angles.
    """

    angular: Measure | None
    linear: complex
    row: Derivatives
    length: float


def traverse_routes(
    book: FieldBook, network: Network, suspects: Sequence[int] | None
) -> list[list[str]]:
    """Short independent routes, or only those along the suspect observations."""
    routes = _routes(book, network, book.control, suspects)
    ends = dict.fromkeys(filter(book.is_oriented, book.control))
    if suspects is None and len(ends) < len(book.control):
        # Angles are checked only by a route that runs on through control with no bearing.
        longer = [
            route
            for route in _routes(book, network, ends, None)
            if book.control.keys() & route[1:-1] and _turns(book, route) is not None
        ]
        rings = [set(route) for route in longer if route[0] == route[-1]]
        # A ring less one side between control points says no more than the ring and that side.
        routes = longer + [route for route in routes if set(route) not in rings]
    return routes


def _routes(
    book: FieldBook, network: Network, ends: Collection[str], suspects: Sequence[int] | None
) -> list[list[str]]:
    names = [*(name for name in network.points if name not in ends), *ends]
    node, numbers = (
        {name: k for k, name in enumerate(names)},
        {leg: k for k, leg in enumerate(book.legs)},
    )
    legs = [network.observations[indices[0]] for indices in book.legs.values()]
    pairs = [leg.points for leg in legs]
    loops = Cycles(
        {k: (node[start], node[end]) for k, (start, end) in enumerate(pairs)},
        len(names) - len(ends),
        [float(leg.value) for leg in legs],
    )
    if suspects is None:
        walks = loops.shortest()
    else:
        sights = (network.observations[index].points for index in suspects)
        walks = loops.through(numbers.get(frozenset((s[0], s[-1])), -1) for s in sights)

    def as_in_the_file(route: list[str]) -> tuple[bool, int, bool]:
        first = numbers[frozenset(route[:2])]
        return route[0] not in book.control, first, route[0] != pairs[first][0]

    routes = []
    for walk in walks:
        route = [names[k] for k in loops.nodes(walk)]
        if route[0] == route[-1] and route[0] not in ends:
            k = next((k for k, name in enumerate(route) if name in book.control), 0)
            route = route[k:-1] + route[: k + 1]
        routes.append(min(route, route[::-1], key=as_in_the_file))
    return routes


def _turn(book: FieldBook, back: str, station: str, fore: str) -> Measure | None:
    """The change of bearing at a station: from its angles, or else from two bearings."""
    angle = book.angle(station, back, fore, avoid=[NORTH]) or book.angle(station, back, fore)
    return angle and total([angle, _HALF_TURN])


def _turns(book: FieldBook, route: list[str]) -> list[Measure] | None:
    turns = [_turn(book, *route[k : k + 3]) for k in range(len(route) - 2)]
    return None if None in turns else [turn for turn in turns if turn]


def _known_bearings(book: FieldBook, route: list[str]) -> list[tuple[int, Measure]]:
    """(leg, its bearing) from each station that has an orientation of its own."""
    known = [
        (leg, bearing)
        for leg, (station, fore) in enumerate(pairwise(route))
        if (bearing := book.angle(station, NORTH, fore, avoid=route[max(leg - 1, 0) : leg]))
    ]
    if back := book.angle(route[-1], NORTH, route[-2]):
        known.append((len(route) - 2, total([back, _HALF_TURN])))
    return known


def close_traverse(book: FieldBook, route: list[str], first_bearing: float) -> Closure | None:
    """Share the angular misclosure equally among the angles, then carry the coordinates.

    `first_bearing` serves a closed traverse with no orientation. None if an angle is missing.
    """
    if (turns := _turns(book, route)) is None:
        return None
    closed, known = route[0] == route[-1], _known_bearings(book, route)
    first, start = known[0] if known else (0, Measure(first_bearing, {}))
    # How many angles lie before each leg, of those that the angular misclosure checks.
    before = np.cumsum([0, *(turn.angles for turn in turns)])
    angular = None
    if closed and (last_turn := _turn(book, route[-2], route[0], route[1])):
        angular, before = total([*turns, last_turn]), before - before[first]
    elif len(known) > 1:
        last, end = known[-1]
        angular = total([start, *turns[first:last], opposite(end)])
        before = start.angles + before.clip(before[first], before[last]) - before[first]
    if angular and not (angular.angles and any(abs(b) > 1e-9 for b in angular.row.values())):
        angular = None
    shares = before / angular.angles if angular else 0 * before
    shared = angular or Measure(0, {})

    lengths = [book.length(*leg) for leg in pairwise(route)]
    turned = np.cumsum([0, *(turn.value for turn in turns)])
    along = np.exp(1j * (start.value + turned - turned[first] - shares * shared.value))
    steps = along * [length.value for length in lengths]
    required = 0 if closed else book.control[route[-1]] - book.control[route[0]]
    linear = complex(steps.sum() - required)
    # A change of bearing swings the rest of the traverse about its station.
    swings = 1j * steps[::-1].cumsum()[::-1]
    # Up to the leg whose bearing is known, a turn swings the part before it, the other way.
    by_turn = [swings[k] - swings[0] if k <= first else swings[k] for k in range(1, len(turns) + 1)]
    row = combined(
        [
            (swings[0], start),
            (-1j * (shares @ steps), shared),
            *zip(by_turn, turns, strict=True),
            *zip(along, lengths, strict=True),
        ]
    )
    if not (known or closed):  # it is turned to point at its end, so only its span is checked
        reached, chord = (cmath.rect(1, cmath.phase(z)) for z in (steps.sum(), required))
        linear = complex((abs(steps.sum()) - abs(required)) * chord)
        row = {index: (b / reached).real * chord for index, b in row.items()}
    return Closure(angular, linear, row, sum(length.value for length in lengths))

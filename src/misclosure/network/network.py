"""A network: points, observations and their weights. It is checked once and never changed."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from misclosure.arithmetic import Matrix, Scalar
from misclosure.errors import NetworkError, name_points
from misclosure.network.observations import Distance, HeightDifference, Observation
from misclosure.network.points import AXES, Key, Point, is_finite
from misclosure.network.sights import Sight, SlopeDistance, ZenithAngle


@dataclass(frozen=True)
class Correlated:
    """The covariance matrix K of some observations (chapter 03).

    It replaces their own `sigma` or `weight`. Their block of the weight matrix is::

        P = σ₀²·K⁻¹

    Parameters
    ----------
    indices : sequence of int
        The observations' positions in `network.observations`, counted from 0.
    covariance : array_like
        K, symmetric and positive definite, in products of metres and radians.

    Examples
    --------
    >>> import misclosure as mc
    >>> points = [mc.Point("A", z=100, fixed="z"), mc.Point("P")]
    >>> lines = [mc.HeightDifference("A", "P", h) for h in (2.431, 2.435)]
    >>> group = mc.Correlated([0, 1], [[4e-6, 2e-6], [2e-6, 4e-6]])
    >>> network = mc.Network(points, lines, sigma0=0.002, correlated=[group])
    >>> mc.linearise(network).P_inv.round(2).tolist()
    [[1.0, 0.5], [0.5, 1.0]]
    """

    indices: Sequence[int]
    covariance: Matrix


def keep_correlated(blocks: Iterable[Correlated], kept: Sequence[int]) -> list[Correlated]:
    """The blocks for a network that keeps only the observations at the positions `kept`."""
    new_position = {old: new for new, old in enumerate(kept)}
    smaller = []
    for block in blocks:
        rows = [row for row, index in enumerate(block.indices) if index in new_position]
        if rows:
            indices = [new_position[block.indices[row]] for row in rows]
            smaller.append(Correlated(indices, np.array(block.covariance)[np.ix_(rows, rows)]))
    return smaller


class Network:
    """What was measured: points, observations and their weights (chapters 02 and 04).

    A network is checked when it is made, and never changes. Every coordinate that is observed
    and not fixed is an unknown. An observation with the standard deviation σ has the weight::

        p = (σ₀/σ)²

    Lengths are in metres and angles in radians, standard deviations too. x is north, y is east
    and angles run clockwise. An observation's *position* is its place in `observations`,
    counted from 0.

    Parameters
    ----------
    points : iterable of Point
        The control and the new points.
    observations : iterable
        Observations of any kinds, such as `HeightDifference`, `Distance` and `Angle`.
    sigma0 : float
        σ₀, the assumed (a priori) standard deviation of an observation of weight 1.
    correlated : iterable of Correlated
        The covariance matrices of those observations that are not independent.

    Attributes
    ----------
    points : dict
        Each `Point` by its name.
    observations : tuple
        As they were given.
    correlated : tuple
        As they were given.
    sigma0 : float
        As it was given.
    unknowns : list
        The adjusted coordinates, as pairs such as `("P", "z")`. The orientations of directions
        come last, with an axis that starts with "o".
    control : list
        The fixed coordinates that the observations involve, as such pairs.

    Examples
    --------
    >>> import misclosure as mc
    >>> points = [mc.Point("A", z=100, fixed="z"), mc.Point("P")]
    >>> network = mc.Network(points, [mc.HeightDifference("A", "P", 2.431, sigma=0.002)])
    >>> network.unknowns, network.control
    ([('P', 'z')], [('A', 'z')])
    """

    def __init__(
        self,
        points: Iterable[Point],
        observations: Iterable[Observation],
        *,
        sigma0: Scalar = 1,
        correlated: Iterable[Correlated] = (),
    ) -> None:
        self.points: dict[str, Point] = {}
        for point in points:
            if point.name in self.points:
                raise NetworkError(f"Point {point.name} is listed twice.")
            self.points[point.name] = point
        self.observations = tuple(observations)
        self.sigma0 = sigma0
        self.correlated = tuple(correlated)
        if not self.observations:
            raise NetworkError("The network has no observations.")
        if not _is_positive(sigma0):
            raise NetworkError(f"σ₀ is {sigma0!r}; it must be a number above zero.")
        self._check_observations()
        self._check_covariances()
        self._number_the_coordinates()

    @classmethod
    def levelling(
        cls,
        lines: Iterable[Sequence[Any]],
        fixed: Mapping[str, Scalar] | None = None,
        *,
        sigma0: Scalar = 0.010,
        sketch: Mapping[str, tuple[float, float]] | None = None,
    ) -> "Network":
        """Make a levelling network from a table of lines.

        Parameters
        ----------
        lines : iterable of tuples
            Rows (from, to, height difference in metres, weight). A weight left out is 1.
        fixed : dict, optional
            The height of each control point by its name, in metres.
        sigma0 : float
            σ₀, the assumed standard deviation of a line of weight 1, in metres.
        sketch : dict, optional
            A place (x, y) to draw each point at. It does not affect the heights.

        Returns
        -------
        Network
            Its observations are the lines, in the same order.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> network
        <Network of 3 points: 3 observations, 2 unknowns>
        """
        heights = {str(name): height for name, height in (fixed or {}).items()}
        places = {str(name): place for name, place in (sketch or {}).items()}
        observations = []
        for number, line in enumerate(lines, 1):
            if len(line) not in (3, 4):
                raise NetworkError(
                    f"Line {number} is {line!r}; write (from, to, height difference, weight)."
                )
            weight = line[3] if len(line) == 4 else None
            observations.append(
                HeightDifference(str(line[0]), str(line[1]), line[2], weight=weight)
            )
        names = dict.fromkeys([*heights, *(name for o in observations for name in o.points)])
        points = []
        for name in names:
            x, y = places.get(name, (None, None))
            held = "z" if name in heights else ""
            points.append(Point(name, x, y, heights.get(name), fixed=held))
        return cls(points, observations, sigma0=sigma0)

    @cached_property
    def is_linear(self) -> bool:
        """True for levelling and GNSS vectors, which need no iteration."""
        return all(kind.linear for kind in self.by_kind)

    @property
    def notes(self) -> tuple[str, ...]:
        """How the network's file was understood, a sentence each. Empty if there was no file."""
        return ()

    @property
    def warnings(self) -> tuple[str, ...]:
        """What was left out of the network's file, or looks wrong in it."""
        return ()

    def describe(self, index: int) -> str:
        """Name an observation in words, for a message.

        Parameters
        ----------
        index : int
            Its position, counted from 0.

        Returns
        -------
        str
            Its kind and points, with its place in the file or else its number from 1.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> network.describe(0)
        'line A → P (observation 1)'
        """
        observation = self.observations[index]
        return f"{observation} ({observation.place or f'observation {index + 1}'})"

    def with_observation(self, index: int, **changes: Any) -> "Network":
        """Make a copy with one observation changed.

        Parameters
        ----------
        index : int
            Its position, counted from 0.
        **changes
            New values of its fields, such as `value=5.8` (metres or radians) or `weight=2`.

        Returns
        -------
        Network
            The changed copy.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> network.with_observation(0, value=2.425).observations[0].value
        2.425
        """
        observations = list(self.observations)
        observations[index] = replace(observations[index], **changes)
        return self._copy(self.points.values(), observations, self.correlated)

    def with_point(self, name: str, **changes: Any) -> "Network":
        """Make a copy with one point changed.

        Parameters
        ----------
        name : str
            The name of the point.
        **changes
            New values of its fields, such as `z=140.01` (metres) or `fixed=""`.

        Returns
        -------
        Network
            The changed copy.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> network.with_point("Q", z=101.22, fixed="z").unknowns
        [('P', 'z')]
        """
        self._require_points([name])
        points = self.points | {name: replace(self.points[name], **changes)}
        return self._copy(points.values(), self.observations, self.correlated)

    def without(self, *indices: int) -> "Network":
        """Make a copy that lacks some observations.

        Parameters
        ----------
        *indices : int
            Their positions, counted from 0.

        Returns
        -------
        Network
            The copy. Later observations move up to fill the gaps.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> network.without(2)
        <Network of 3 points: 2 observations, 2 unknowns>
        """
        everything = range(len(self.observations))
        removed = {everything[index] for index in indices}
        kept = [index for index in everything if index not in removed]
        observations = [self.observations[index] for index in kept]
        return self._copy(
            self.points.values(), observations, keep_correlated(self.correlated, kept)
        )

    def free(self, datum: Iterable[str] | None = None) -> "Network":
        """Make a copy with nothing fixed: a free network (chapter 10).

        Parameters
        ----------
        datum : iterable of str, optional
            The points whose corrections dx are kept smallest. By default, all.

        Returns
        -------
        Network
            The copy, without any point that no observation reaches.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> mc.parametric(network.free(datum=["A", "P"])).defect
        1
        """
        chosen = set(self.points if datum is None else datum)
        self._require_points(sorted(chosen))
        observed = {name for name, _ in (*self.unknowns, *self.control)}
        points = [
            replace(point, fixed="", datum="xyz" if name in chosen else "")
            for name, point in self.points.items()
            if name in observed
        ]
        return self._copy(points, self.observations, self.correlated)

    def __repr__(self) -> str:
        return (
            f"<Network of {len(self.points)} points: {len(self.observations)} observations, "
            f"{len(self.unknowns)} unknowns>"
        )

    def _copy(
        self,
        points: Iterable[Point],
        observations: Iterable[Observation],
        correlated: Iterable[Correlated],
    ) -> "Network":
        return Network(points, observations, sigma0=self.sigma0, correlated=correlated)

    @cached_property
    def constants_by_kind(self) -> dict[type[Observation], list[Matrix]]:
        """For each kind, an array of each constant that its model takes.

        :meta private:
        """
        return {
            kind: [
                np.array([getattr(self.observations[row], name) for row in rows])
                for name in kind.constants
            ]
            for kind, (rows, _) in self.by_kind.items()
        }

    def _require_points(self, names: Iterable[str]) -> None:
        if missing := [name for name in names if name not in self.points]:
            raise NetworkError(f"The network has no {name_points(missing)}.")

    def _check_observations(self) -> None:
        for index, observation in enumerate(self.observations):
            if fault := _fault(observation, self.points):
                raise NetworkError(f"The {self.describe(index)} {fault}.")

    def _check_covariances(self) -> None:
        seen: set[int] = set()
        for block in self.correlated:
            size = len(block.indices)
            fresh = {i for i in block.indices if 0 <= i < len(self.observations) and i not in seen}
            if len(fresh) != size or not size:
                raise NetworkError(
                    f"The covariance matrix for positions {list(block.indices)} names an "
                    "observation that is missing, or that has a covariance matrix already."
                )
            seen |= fresh
            matrix = np.array(block.covariance, dtype=float)
            subject = f"The covariance matrix that starts at the {self.describe(block.indices[0])}"
            if matrix.shape != (size, size):
                raise NetworkError(f"{subject} must have {size} rows and {size} columns.")
            if not (
                np.isfinite(matrix).all()
                and np.abs(matrix - matrix.T).max() <= 1e-9 * np.abs(matrix).max()
                and np.linalg.eigvalsh(matrix)[0] > 0
            ):
                raise NetworkError(
                    f"{subject} is not symmetric and positive definite: look for a variance "
                    "that is not above zero, or a correlation of ±1 or beyond."
                )

    def _number_the_coordinates(self) -> None:
        """Scalar the unknowns, then the control, and sort the observations by kind."""
        keys = [observation.keys() for observation in self.observations]
        observed = dict.fromkeys(chain.from_iterable(keys))
        self.unknowns: list[Key] = []
        self.control: list[Key] = []
        for name, point in self.points.items():
            reached = False
            for axis in AXES:
                if (key := (name, axis)) in observed:
                    (self.control if axis in point.fixed else self.unknowns).append(key)
                    reached = True
            if not reached and not point.fixed:
                raise NetworkError(f"Point {name} is not fixed, and no observation reaches it.")
        for name, axis in observed:
            if axis.startswith("o"):
                self.unknowns.append((name, axis))
            elif axis not in AXES:
                raise NetworkError(
                    f"An observation of {name} has the axis {axis!r}, not x, y or z."
                )
        self.column = {key: j for j, key in enumerate([*self.unknowns, *self.control])}
        rows: dict[type[Observation], list[int]] = {}
        for index, observation in enumerate(self.observations):
            rows.setdefault(type(observation), []).append(index)
        # For each kind: its rows of A, and the columns of each row's coordinates.
        # For each kind: the positions of its observations, and the columns that each depends on.
        self.by_kind: dict[type[Observation], tuple[Matrix, Matrix]] = {}
        for kind, indices in rows.items():
            own_keys = chain.from_iterable(map(keys.__getitem__, indices))
            columns = np.fromiter(map(self.column.__getitem__, own_keys), int)
            self.by_kind[kind] = np.array(indices), columns.reshape(len(indices), -1)


def _is_positive(value: Scalar) -> bool:
    return is_finite(value) and bool(value > 0)


def _fault(observation: Observation, points: Mapping[str, Point]) -> str:
    """What is wrong with one observation, as the end of a sentence."""
    names = observation.points
    for name in names:
        if name not in points:
            return f"names point {name}, which is not among the points"
    if len(set(names)) < len(names):
        return "names the same point twice"
    if not is_finite(observation.value):
        return f"has {observation.value!r} for its value, which is not a number"
    if isinstance(observation, (Distance, SlopeDistance)) and observation.value <= 0:
        return f"is {observation.value}; a distance must be above zero"
    if isinstance(observation, Sight) and (fault := _fault_of_sight(observation)):
        return fault
    if observation.sigma is not None and observation.weight is not None:
        return "has both a standard deviation and a weight; give one"
    if observation.weight is not None and not _is_positive(observation.weight):
        return f"has the weight {observation.weight}; a weight must be a number above zero"
    if observation.sigma is not None and not _is_positive(observation.sigma):
        return f"has the standard deviation {observation.sigma}; it must be a number above zero"
    return ""


def _fault_of_sight(sight: Sight) -> str:
    if not (is_finite(sight.instrument_height) and is_finite(sight.target_height)):
        return "has a height of the instrument or the target that is not a number"
    if isinstance(sight, ZenithAngle):
        if not 0 <= float(sight.value) <= np.pi:
            return f"is {sight.value}; give 0 to π radians, and 2π minus a reading in face right"
        if np.sin(float(sight.value)) < 1e-6:
            return "is a plumb line, which has no bearing; give it as a height difference"
        if sight.refraction is not None and not is_finite(sight.refraction):
            return f"has {sight.refraction!r} for its coefficient of refraction"
    return ""

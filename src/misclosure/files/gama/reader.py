"""The XML input of GNU Gama's gama-local, turned into the book's axes and units."""

import math
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from functools import cached_property

import numpy as np

from misclosure.errors import MisclosureError
from misclosure.files.gama.attributes import (
    Attributes,
    as_degrees,
    choice_in,
    height_in,
    name_in,
    number_in,
    positive_in,
)
from misclosure.files.gama.xml_stream import Element, Grammar, parse_xml
from misclosure.files.origin import (
    DEFAULT_SIGMA_MM,
    MOST_OBSERVATIONS,
    FileNetwork,
    Origin,
    assemble,
)
from misclosure.network.network import Correlated
from misclosure.network.observations import (
    Angle,
    Azimuth,
    Coordinate,
    Direction,
    Distance,
    HeightDifference,
    Observation,
    VectorComponent,
)
from misclosure.network.points import Key, Point
from misclosure.network.sights import SlopeDistance, ZenithAngle
from misclosure.tables.quantities import (
    ARCSECOND,
    CC,
    GON,
    BadValue,
)
from misclosure.tables.source import Source

MOST_CORRELATED = 3000
_MM = 0.001
_AXES = ("ne", "sw", "es", "wn", "en", "nw", "se", "ws")
_SIGHT = "from to val stdev from_dh to_dh extern"
_DEFAULTS = "distance-stdev direction-stdev angle-stdev azimuth-stdev zenith-angle-stdev"
_PARAMETERS = (
    "sigma-apr conf-pr tol-abs sigma-act update-constrained-coordinates algorithm language "
    "encoding angles angular latitude ellipsoid cov-band"
)
_UNLIKE_GAMA = {
    "vector": "A vector's from_dh and to_dh reduce it to the marks. GNU Gama ignores them, so its "
    "result differs.",
    "heights": "from_dh and to_dh are part of the model: each sight runs from the instrument to "
    "the target. GNU Gama's result can differ for such sights.",
    "face": "A zenith angle over 200 gon is read as face right, and is shown as 400 gon minus the "
    "reading. GNU Gama's result can differ for such angles.",
}
_ROLE = re.compile("(xy|XY)?[zZ]?").fullmatch


def read_gama(
    source: Source,
    origin: Origin,
    fix: Mapping[str, float],
    sigma: float | None,
    encoding: str | None,
) -> FileNetwork:
    if source.content.count(b' val="') > MOST_OBSERVATIONS:  # known long before parsing ends
        raise MisclosureError(
            f"{source.name} is over the limit of {MOST_OBSERVATIONS:,} observations."
        )
    reader = _Reader(origin)
    parse_xml(source, reader.grammar(), origin, encoding)
    for name, height in fix.items():
        if name not in reader.points:
            raise MisclosureError(
                f"Point {name} is to be fixed, but {source.name} has no such one."
            )
        reader.points[name].coordinates["z"] = height
        reader.points[name].fix += "z"
    if any(observation.weight for observation in reader.observations):
        stated = sigma or reader.sigma_mm
        origin.notes.append(
            "The a priori standard deviation of one kilometre is "
            + (f"{stated:g} mm." if stated else f"assumed to be {DEFAULT_SIGMA_MM:g} mm.")
        )
    origin.notes += [note for case, note in _UNLIKE_GAMA.items() if case in reader.unlike_gama]
    sigma_mm = sigma or reader.sigma_mm or DEFAULT_SIGMA_MM
    points, left_out = reader.active_points(), reader.undeclared()
    return assemble(origin, points, reader.observations, sigma_mm, reader.correlated, left_out)


class _Declared:
    """What all the <point> tags of one name say. The coordinates are in the book's axes."""

    __slots__ = ("adj", "coordinates", "fix", "line")

    def __init__(self, line: int) -> None:
        self.coordinates: dict[str, float] = {}
        self.fix, self.adj, self.line = "", "", line


class _Reader:
    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.points: dict[str, _Declared] = {}
        self.observations: list[Observation] = []
        self.correlated: list[Correlated] = []
        self.sigma_mm: float | None = None
        self.unlike_gama: set[str] = set()
        self._axes = origin.to_book()
        self._has_network = False
        self._defaults: dict[str, list[float]] = {}
        self._sets: dict[str, int] = {}
        # The open group: its station, and the signed unit of each observation's standard deviation.
        self._station, self._setup = "", ""
        self._instrument = 0.0
        self._units: list[float] = []
        self._matrix: tuple[int, int] | None = None

    def grammar(self) -> Grammar:
        dh = Element(self._dh, "from to val stdev dist extern")
        matrix = Element(self._open_matrix, "dim band", text=self._read_matrix)

        def group(attributes: str, children: dict[str, Element]) -> Element:
            children["cov-mat"] = matrix
            return Element(self._open_group, f"{attributes} extern", children, end=self._end_group)

        sights = {
            "direction": Element(self._direction, _SIGHT),
            "distance": Element(self._distance, _SIGHT),
            "azimuth": Element(self._azimuth, _SIGHT),
            "angle": Element(self._angle, "from bs fs val stdev from_dh bs_dh fs_dh extern"),
            "dh": dh,
            "s-distance": Element(self._slope, _SIGHT),
            "z-angle": Element(self._zenith, _SIGHT),
        }
        vector = Element(self._vector, "from to dx dy dz from_dh to_dh extern")
        content = {
            "point": Element(self._point, "id x y z fix adj"),
            "obs": group("from orientation from_dh", sights),
            "height-differences": group("", {"dh": dh}),
            "coordinates": group("", {"point": Element(self._observed, "id x y z fix adj")}),
            "vectors": group("", {"vec": vector}),
        }
        sections = {
            "description": Element(text=self._describe),
            "parameters": Element(self._parameters, _PARAMETERS),
            "points-observations": Element(self._set_defaults, _DEFAULTS, content),
        }
        network = Element(self._network, "axes-xy angles epoch", sections)
        root = Element(attributes="version", children={"network": network})
        return {"gama-local": root, "gama-xml": root}

    def active_points(self) -> list[Point]:
        points = []
        for name, point in self.points.items():
            fixed = datum = ""
            if point.fix or not point.adj.islower():
                fixed = "".join(axis for axis in "xyz" if axis in point.fix)
                datum = "".join(a for a in "xyz" if a.upper() in point.adj and a not in fixed)
                for axis in set(fixed) - point.coordinates.keys():
                    if (name, axis) in self._observed_keys:
                        raise MisclosureError(
                            f"{self.origin.name}, line {point.line}: point {name} is fixed in "
                            f"{'z' if axis == 'z' else 'xy'} but lacks a value."
                        )
                    fixed = fixed.replace(axis, "")
            if point.fix or point.adj:
                get = point.coordinates.get
                points.append(Point(name, get("x"), get("y"), get("z"), fixed=fixed, datum=datum))
        return points

    @cached_property
    def _observed_keys(self) -> set[Key]:
        return {key for keys in (o.keys() for o in self.observations) for key in keys}

    def undeclared(self) -> set[int]:
        """The observations that name a point which is neither fixed nor adjusted in their axes."""
        roles = {name: point.fix + point.adj.lower() for name, point in self.points.items()}
        active = {axis: {name for name in roles if axis in roles[name]} for axis in "xyz"}
        left_out = set()
        for index, observation in enumerate(self.observations):
            keys = observation.keys()
            if idle := [key for key in keys if key[1] in active and key[0] not in active[key[1]]]:
                left_out.add(index)
                name, axis = idle[0]
                axes = "z" if axis == "z" else "xy"
                cause = f"has no fix or adj for {axes}" if name in roles else "is not declared"
                self.origin.warn(
                    f"{self.origin.name}, {observation.place}: the {observation.noun} "
                    f"{' → '.join(observation.points)} is left out, as point {name} {cause}."
                )
        return left_out

    def _network(self, attributes: Attributes, line: int) -> None:
        if self._has_network:
            raise BadValue("is the second in this file, which may hold one")
        self._has_network = True
        self.origin.axes = choice_in(attributes, "axes-xy", _AXES)
        handed = choice_in(attributes, "angles", ("left-handed", "right-handed"))
        self.origin.clockwise = handed == "left-handed"
        self._axes = self.origin.to_book()

    def _describe(self, text: str) -> None:
        self.origin.description = f"{self.origin.description}\n{text.strip()}".strip()

    def _parameters(self, attributes: Attributes, line: int) -> None:
        if "sigma-apr" in attributes:
            self.sigma_mm = positive_in(attributes, "sigma-apr")
        if "sigma-act" in attributes:
            chosen = choice_in(attributes, "sigma-act", ("aposteriori", "apriori"))
            self.origin.a_priori = chosen == "apriori"
        if "conf-pr" in attributes:
            self.origin.alpha = 1 - positive_in(attributes, "conf-pr")
            if not 0 < self.origin.alpha < 1:
                raise BadValue("has a conf-pr that is not between 0 and 1")

    def _set_defaults(self, attributes: Attributes, line: int) -> None:
        self._defaults = {}
        for key in attributes.keys() & _DEFAULTS.split():
            words = attributes[key].split()
            if len(words) > (3 if key == "distance-stdev" else 1):
                raise BadValue(f"has too many numbers in {key}")
            self._defaults[key] = [number_in({key: word}, key) for word in words]

    def _point(self, attributes: Attributes, line: int, *, observed: bool = False) -> None:
        name = name_in(attributes, "id")
        if (point := self.points.get(name)) is None:
            point = self.points[name] = _Declared(line)
        if ("x" in attributes) != ("y" in attributes):
            raise BadValue("has only one of x and y")
        for key, text in attributes.items():
            if key in self._axes:
                axis, sign = self._axes[key]
                if not (observed and axis in point.coordinates):
                    point.coordinates[axis] = sign * number_in(attributes, key)
            elif key in ("fix", "adj"):
                if not _ROLE(text := text.strip()):
                    raise BadValue(f'has {key}="{text}"; write xy, z or xyz, in either case')
                if key == "fix":
                    point.fix += text.lower()
                else:
                    point.adj += text

    def _open_group(self, attributes: Attributes, line: int) -> None:
        self._station = name_in(attributes, "from") if attributes.get("from", "").strip() else ""
        self._setup, self._units, self._matrix = "", [], None
        self._instrument = height_in(attributes, "from_dh")

    def _end_group(self) -> None:
        if len(self.observations) > MOST_OBSERVATIONS:
            raise BadValue(f"passes the limit of {MOST_OBSERVATIONS:,} observations")
        if self._matrix is None and self._units:
            for observation in self.observations[-len(self._units) :]:
                if observation.sigma is None and observation.weight is None:
                    raise MisclosureError(
                        f"{self.origin.name}, {observation.place}: the {observation} has no "
                        "standard deviation, default or covariance matrix."
                    )

    def _add(self, observation: Observation, unit: float) -> None:
        if self._matrix:
            raise BadValue("comes after the covariance matrix of its group")
        self.observations.append(observation)
        self._units.append(unit)

    def _start(self, attributes: Attributes) -> str:
        if self._station and "from" not in attributes:
            return self._station
        return name_in(attributes, "from")

    def _dh(self, attributes: Attributes, line: int) -> None:
        sigma = weight = length = None
        if "dist" in attributes:
            with suppress(BadValue):  # beside a stdev it sets no weight, and may be blank or 0
                length = positive_in(attributes, "dist") * 1000
        if "stdev" in attributes:
            sigma = positive_in(attributes, "stdev") * _MM
        elif "dist" in attributes:
            weight = 1 / positive_in(attributes, "dist")
        start, end = self._start(attributes), name_in(attributes, "to")
        value, place = number_in(attributes, "val"), f"line {line}"
        dh = HeightDifference(
            start, end, value, sigma=sigma, weight=weight, place=place, length=length
        )
        self._add(dh, _MM)

    def _length(self, attributes: Attributes) -> tuple[float, float | None]:
        """A horizontal or slope distance, and its standard deviation."""
        value, sigma = positive_in(attributes, "val"), None
        if "stdev" in attributes:
            sigma = positive_in(attributes, "stdev") * _MM
        elif terms := self._defaults.get("distance-stdev"):
            a, b, c = terms + [0, 0, 1][len(terms) :]
            if abs(c) > 10:
                raise BadValue(f"takes its stdev from a + b·D^c with the absurd power c = {c:g}")
            sigma = (a + b * (value / 1000) ** c) * _MM
        return value, sigma

    def _distance(self, attributes: Attributes, line: int) -> None:
        value, sigma = self._length(attributes)
        ends = self._start(attributes), name_in(attributes, "to")
        self._add(Distance(*ends, value, sigma=sigma, place=f"line {line}"), _MM)

    def _slope(self, attributes: Attributes, line: int) -> None:
        self._add(self._sight(SlopeDistance, attributes, line, *self._length(attributes)), _MM)

    def _zenith(self, attributes: Attributes, line: int) -> None:
        value, sigma, unit = self._angular(attributes, "zenith-angle-stdev")
        if not 0 <= value <= math.tau:
            raise BadValue(f'has val="{attributes["val"]}", which is not from 0 to 400 gon')
        if value > math.pi:  # its error changes sign too, and so do its covariances
            value, unit = math.tau - value, -unit
            self.unlike_gama.add("face")
        self._add(self._sight(ZenithAngle, attributes, line, value, sigma), unit)

    def _sight(
        self,
        kind: type[SlopeDistance | ZenithAngle],
        attributes: Attributes,
        line: int,
        value: float,
        sigma: float | None,
    ) -> Observation:
        instrument = height_in(attributes, "from_dh", self._instrument)
        target = height_in(attributes, "to_dh")
        if instrument != target:
            self.unlike_gama.add("heights")
        return kind(
            self._start(attributes), name_in(attributes, "to"), value, sigma=sigma,
            instrument_height=instrument, target_height=target, place=f"line {line}",
        )  # fmt: skip

    def _angular(self, attributes: Attributes, default: str) -> tuple[float, float | None, float]:
        """An angle, its standard deviation, and the unit that this is written in."""
        text = attributes.get("val", "")
        value = None if text.replace(".", "").isdigit() else as_degrees(text)
        if value is None:
            value, unit, self.origin.gon = number_in(attributes, "val") * GON, CC, True
        else:
            unit = ARCSECOND
        sigma = None
        if "stdev" in attributes:
            sigma = positive_in(attributes, "stdev") * unit
        elif terms := self._defaults.get(default):
            sigma = terms[0] * unit
        return value, sigma, unit

    def _turn(self, attributes: Attributes, default: str) -> tuple[float, float | None, float]:
        """As `_angular`, for a horizontal angle, which is made clockwise."""
        value, sigma, unit = self._angular(attributes, default)
        return (value, sigma, unit) if self.origin.clockwise else (-value, sigma, -unit)

    def _direction(self, attributes: Attributes, line: int) -> None:
        start, end = self._start(attributes), name_in(attributes, "to")
        if not self._setup:
            self._sets[start] = self._sets.get(start, 0) + 1
            self._station, self._setup = self._station or start, str(self._sets[start])
        if start != self._station:
            raise BadValue(f"is from {start}, in a set observed from {self._station}")
        value, sigma, unit = self._turn(attributes, "direction-stdev")
        self._add(
            Direction(start, end, value, sigma=sigma, place=f"line {line}", setup=self._setup), unit
        )

    def _azimuth(self, attributes: Attributes, line: int) -> None:
        ends = self._start(attributes), name_in(attributes, "to")
        value, sigma, unit = self._turn(attributes, "azimuth-stdev")
        self._add(Azimuth(*ends, value, sigma=sigma, place=f"line {line}"), unit)

    def _angle(self, attributes: Attributes, line: int) -> None:
        names = self._start(attributes), name_in(attributes, "bs"), name_in(attributes, "fs")
        value, sigma, unit = self._turn(attributes, "angle-stdev")
        self._add(Angle(*names, value, sigma=sigma, place=f"line {line}"), unit)

    def _observed(self, attributes: Attributes, line: int) -> None:
        self._point(attributes, line, observed=True)
        if not attributes.keys() & self._axes:
            raise BadValue("is among the observed coordinates but has none")
        for key, (axis, sign) in self._axes.items():
            if key in attributes:
                name, value = name_in(attributes, "id"), sign * number_in(attributes, key)
                self._add(Coordinate(name, value, axis, place=f"line {line}"), sign * _MM)

    def _vector(self, attributes: Attributes, line: int) -> None:
        ends = self._start(attributes), name_in(attributes, "to")
        instrument, target = height_in(attributes, "from_dh"), height_in(attributes, "to_dh")
        if instrument != target:
            self.unlike_gama.add("vector")
        for key, (axis, sign) in self._axes.items():
            value = sign * number_in(attributes, f"d{key}")
            if key == "z":
                value += instrument - target
            self._add(VectorComponent(*ends, value, axis, place=f"line {line}"), sign * _MM)

    def _open_matrix(self, attributes: Attributes, line: int) -> None:
        size, band = number_in(attributes, "dim"), number_in(attributes, "band")
        if self._matrix:
            raise BadValue("is the second of its group")
        if size != len(self._units):
            raise BadValue(f"has dim={size:g} for {len(self._units)} observations")
        if band < 0 or band % 1:
            raise BadValue(f"has band={band:g}, which is not a count")
        self._matrix = int(size), int(band)

    def _read_matrix(self, text: str) -> None:
        """Unpack the upper band, as independent blocks so that a long band stays sparse."""
        assert self._matrix
        size, band = self._matrix
        lengths = np.minimum(band + 1, size - np.arange(size))
        entries = np.array([number_in({"entry": word}, "entry") for word in text.split()])
        if len(entries) != lengths.sum():
            raise BadValue(f"has {len(entries)} numbers; its dim and band need {lengths.sum()}")
        rows = np.split(entries, lengths.cumsum()[:-1]) if size else []
        first, start, reach = len(self.observations) - size, 0, 0
        for i, row in enumerate(rows):
            if not row[0] > 0:
                raise BadValue(f"has a variance that is not above zero, in its row {i + 1}")
            sigma = float(abs(self._units[i]) * row[0] ** 0.5)
            own = self.observations[first + i]
            self.observations[first + i] = replace(own, sigma=sigma, weight=None)
            reach = max(reach, i + int(np.flatnonzero(row)[-1]))
            if reach == i:
                if i > start:
                    block = _symmetric(rows[start : i + 1], self._units[start : i + 1])
                    self.correlated.append(Correlated(range(first + start, first + i + 1), block))
                start = i + 1


def _symmetric(rows: list[np.ndarray], units: list[float]) -> np.ndarray:
    size = len(rows)
    if size > MOST_CORRELATED:
        raise BadValue(f"ties {size} observations together; the limit is {MOST_CORRELATED}")
    upper = np.zeros((size, size))
    for i, row in enumerate(rows):
        upper[i, i : i + len(row)] = row[: size - i]
    return (upper + np.triu(upper, 1).T) * np.outer(units, units)

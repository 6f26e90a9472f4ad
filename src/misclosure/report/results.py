"""The numbers of an adjustment, back in the axes and sense of the file that it came from."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from misclosure.accuracy.blunders import Snooping, data_snooping, global_test
from misclosure.accuracy.ellipses import confidence_factor, semi_axes
from misclosure.accuracy.initial_data import control_sigmas
from misclosure.accuracy.local_axes import local_accuracy
from misclosure.accuracy.totals import PlaneAccuracy, plane_accuracy, uses_assumed_sigma0
from misclosure.accuracy.weighted_control import uncertain_control, with_weighted_control
from misclosure.arithmetic import Matrix, product
from misclosure.files.origin import Origin
from misclosure.methods.adjustment import Adjustment
from misclosure.network.observations import Azimuth, Distance
from misclosure.network.sights import Sight, ZenithAngle
from misclosure.report.misclosures import misclosure_results
from misclosure.report.sections import JsonObject, LengthUnit

_LEAST_REDUNDANCY = 0.01  # of a kind of observation, for its own σ̂₀


class Results:
    """What text, page and JSON all give. `tested` has the uncertain control as observations."""

    def __init__(self, adjustment: Adjustment, origin: Origin) -> None:
        self.adjustment, self.network, self.origin = adjustment, adjustment.network, origin
        self.uncertain = uncertain_control(self.network)
        self.a_priori = uses_assumed_sigma0(adjustment, origin.a_priori)
        self.factor_95 = confidence_factor(0.95, None if self.a_priori else adjustment.dof)
        self.lengths = LengthUnit.of(origin.unit)
        self.tested = with_weighted_control(adjustment)

    @cached_property
    def listed(self) -> Matrix:
        """For each observation of `tested`: False if it only holds a reference object in place."""
        observations, reference_objects = (
            self.tested.network.observations,
            self.origin.reference_objects,
        )
        if not reference_objects:
            return np.ones(len(observations), dtype=bool)
        return np.array(
            [
                reference_objects.isdisjoint(o.points) or not isinstance(o, Distance | Azimuth)
                for o in observations
            ]
        )

    @cached_property
    def refractions(self) -> set[float | None]:
        """Each coefficient k that a zenith angle has; None stands for a flat Earth."""
        angles = (o for o in self.network.observations if isinstance(o, ZenithAngle))
        return {None if o.refraction is None else float(o.refraction) for o in angles}

    @cached_property
    def signs(self) -> Matrix:
        """−1 for each observation of `tested` that the file counts the other way."""
        observations, origin = self.tested.network.observations, self.origin
        if origin.axes == "ne" and origin.turn("angle") > 0:
            return np.ones(len(observations))
        turn, to_file = origin.turn, origin.to_file()
        return np.array(
            [
                turn(o.kind)
                if o.angular and not isinstance(o, ZenithAngle)
                else to_file[getattr(o, "axis", "z")][1]
                for o in observations
            ]
        )

    @cached_property
    def snooping(self) -> Snooping:
        snooping = data_snooping(self.tested)
        return snooping._replace(values=np.where(self.listed, self.signs * snooping.values, 0))

    @cached_property
    def sigma0_ratio(self) -> float | None:
        return float(self.tested.sigma0 / self.network.sigma0) if self.tested.dof else None

    @cached_property
    def global_test(self) -> JsonObject | None:
        if not self.tested.dof:
            return None
        test = global_test(self.tested, alpha=self.origin.alpha)
        lower, upper = (math.sqrt(bound / test.dof) for bound in (test.lower, test.upper))
        return {"passed": test.passed, "alpha": self.origin.alpha, "lower": lower, "upper": upper}

    @cached_property
    def misclosures(self) -> list[JsonObject]:
        return misclosure_results(self.adjustment, self.origin)

    def kinds(self) -> dict[str, JsonObject]:
        """Each kind's share of vᵀPv against its share of the redundancy."""
        tested, sigma0 = self.tested, float(self.network.sigma0)
        squares = (tested.v * product(tested.model.P, tested.v)).astype(float) / sigma0**2
        names = [o.kind for o in self.network.observations] + ["control"] * len(self.uncertain)
        kinds, results = np.array(names), {}
        for kind in dict.fromkeys(names):
            if (own := (kinds == kind) & self.listed).any():
                share = max(float(tested.redundancy[own].sum()), 0)
                ratio = None
                if share > _LEAST_REDUNDANCY:
                    ratio = math.sqrt(max(squares[own].sum(), 0) / share)
                count = int(own.sum())
                results[kind] = {"count": count, "redundancy": share, "sigma0_ratio": ratio}
        return results

    def control(self) -> dict[str, JsonObject]:
        """Each fixed coordinate; an uncertain one has its standard deviation and test value."""
        to_file, snooping = self.origin.to_file(), self.snooping
        rows = {key: row for row, key in enumerate(self.uncertain, len(self.adjustment.v))}
        points: dict[str, JsonObject] = {}
        for name, ours in self.network.control:
            if name not in self.origin.reference_objects:
                (axis, sign), entry = to_file[ours], points.setdefault(name, {})
                entry[axis] = sign * float(getattr(self.network.points[name], ours))
                if (row := rows.get((name, ours))) is not None:
                    entry[f"s{axis}"] = self.uncertain[name, ours]
                    test = float(snooping.values[row]) if snooping.checked[row] else None
                    entry[f"test_{axis}"] = test
        return points

    def points(self) -> dict[str, JsonObject]:
        """Each adjusted coordinate with its standard deviation, in parts if the control has any."""
        to_file, values = self.origin.to_file(), self.adjustment.x.astype(float).tolist()
        points: dict[str, JsonObject] = {}
        for j, (name, ours) in enumerate(self.network.unknowns):
            if ours in to_file and name not in self.origin.reference_objects:
                (axis, sign), entry = to_file[ours], points.setdefault(name, {})
                entry[axis] = sign * values[j]
                for suffix, part in self._sigmas.items():
                    entry[f"s{axis}{suffix}"] = part[j]
        return points

    def orientations(self) -> list[JsonObject]:
        values, sigmas = self.adjustment.x, self._sigmas["_total" if self.uncertain else ""]
        return [
            {"at": name, "setup": axis[1:], "bearing": float(values[j]) % math.tau}
            | {"sigma": sigmas[j]}
            for j, (name, axis) in enumerate(self.network.unknowns)
            if axis[0] == "o"
        ]

    def ellipses(self) -> dict[str, JsonObject]:
        plane = self._plane
        return dict(zip(plane.points, self._ellipses(plane.point_covariances), strict=True))

    def lines(self) -> list[JsonObject]:
        """Each observed line's length with its standard deviation, and its relative ellipse."""
        plane = self._plane
        (dx, dy), (xx, xy, yy) = plane.differences, plane.line_covariances
        lengths, bearings = np.hypot(dx, dy), np.arctan2(dy, dx)
        cos, sin = np.cos(bearings), np.sin(bearings)
        sigmas = np.sqrt(abs(cos**2 * xx + 2 * cos * sin * xy + sin**2 * yy))
        ellipses = self._ellipses(plane.line_covariances)
        return [
            {
                "from": start,
                "to": end,
                "length": length,
                "sigma": sigma,
                "ratio": round(length / sigma) if sigma > 1e-9 else None,
                **ellipse,
            }
            for (start, end), length, sigma, ellipse in zip(
                plane.lines, lengths.tolist(), sigmas.tolist(), ellipses, strict=True
            )
        ]

    def observations(self) -> dict[int, JsonObject]:
        """The listed observations, by their position in the network."""
        adjustment, to_file, n = self.adjustment, self.origin.to_file(), len(self.adjustment.v)
        signs, checked = self.signs[:n], self.snooping.checked[:n]
        cofactors = adjustment.model.P_inv.diagonal().astype(float)
        columns = (
            self.listed[:n],
            signs * adjustment.adjusted_observations.astype(float),
            float(self.network.sigma0) * np.sqrt(cofactors),
            signs * adjustment.v.astype(float),
            np.where(checked, adjustment.redundancy.astype(float), 0),
            self.snooping.values[:n],
        )
        rows = zip(self.network.observations, *(c.tolist() for c in columns), strict=True)
        results = {}
        for index, (observation, listed, adjusted, sigma, v, redundancy, test) in enumerate(rows):
            if not listed:
                continue
            names = observation.points
            result = results[index] = {
                "kind": observation.kind,
                "from": names[0],
                "to": names[-1],
                "adjusted": adjusted % math.tau if observation.angular else adjusted,
                "sigma": sigma,
                "v": v,
                "redundancy": redundancy,
                "test": test if redundancy else None,
                "place": observation.place,
            }
            if len(names) == 3:
                result["back"] = names[1]
            if axis := getattr(observation, "axis", ""):
                result["axis"] = to_file[axis][0]
            if isinstance(observation, Sight):
                result["instrument_height"] = float(observation.instrument_height)
                result["target_height"] = float(observation.target_height)
        return results

    @cached_property
    def _sigmas(self) -> dict[str, list[float]]:
        sigmas = self.adjustment.sigmas(a_priori=self.a_priori).astype(float)
        parts = {"": sigmas.tolist()}
        if self.uncertain:
            control = control_sigmas(self.adjustment).astype(float)
            parts |= {"_control": control.tolist(), "_total": np.hypot(sigmas, control).tolist()}
        return parts

    @cached_property
    def _plane(self) -> PlaneAccuracy:
        if self.origin.geocentric:
            return local_accuracy(self.adjustment, self.a_priori, self.origin.to_book())
        return plane_accuracy(self.adjustment, self.a_priori, self.origin.reference_objects)

    def _ellipses(self, covariances: Matrix) -> Iterator[JsonObject]:
        k = self.factor_95
        for a, b, bearing in semi_axes(*covariances).T.tolist():
            yield {"major": a, "minor": b, "bearing": bearing, "major95": k * a, "minor95": k * b}


def release() -> str:
    from importlib.metadata import version

    return version("misclosure")

"""The precision and reliability of a network that is planned and not yet measured."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from misclosure.accuracy.blunders import data_snooping
from misclosure.accuracy.ellipses import Ellipse
from misclosure.accuracy.weighted_control import with_weighted_control
from misclosure.arithmetic import FLOAT, Matrix
from misclosure.errors import NetworkError, name_points
from misclosure.methods.adjustment import Adjustment
from misclosure.network.linear_model import linearise
from misclosure.network.network import Network
from misclosure.network.observations import Direction, Observation
from misclosure.network.points import AXES, Key
from misclosure.network.sights import Sight

_NO_GAIN = 1e-9  # a smaller change for each metre or radian of a blunder is rounding noise


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """The result of `preanalysis`. Values are in metres and radians.

    Each array follows `network.observations`.

    Attributes
    ----------
    network : Network
        The network that was planned.
    dof : int
        The number r of redundant observations.
    redundancy : ndarray, shape (n,)
        The redundancy numbers rᵢ.
    detectable : ndarray, shape (n,)
        The smallest detectable errors ∇₀. Infinite for an observation that no other checks.
    """

    network: Network
    dof: int
    redundancy: Matrix
    detectable: Matrix
    _row: dict[Key, int] = field(repr=False)
    _K: Matrix = field(repr=False)
    _gain: Matrix = field(repr=False)  # QAᵀP, and a row of zeros for each fixed coordinate

    @property
    def ellipses(self) -> dict[str, Ellipse]:
        """The standard ellipse of each new point in the plane, by its name."""
        names = dict.fromkeys(name for name, axis in self.network.unknowns if axis in ("x", "y"))
        return {
            name: Ellipse.from_covariance(self.covariance([(name, "x"), (name, "y")]))
            for name in names
            if (name, "x") in self._row and (name, "y") in self._row
        }

    @property
    def shifts(self) -> dict[str, Matrix]:
        """For each new point, how far an error ∇₀ in each observation moves it, in metres."""
        rows: dict[str, list[int]] = {}
        for name, axis in self.network.unknowns:
            if axis in AXES:
                rows.setdefault(name, []).append(self._row[name, axis])
        return {
            name: self._times_detectable(np.linalg.norm(self._gain[own], axis=0))
            for name, own in rows.items()
        }

    def covariance(self, keys: Sequence[Key]) -> Matrix:
        """Give the covariance matrix K of some coordinates.

        Parameters
        ----------
        keys : sequence of pairs
            The coordinates, such as `[("P", "x"), ("P", "y")]`.

        Returns
        -------
        ndarray
            A row and a column for each key, in square metres.
        """
        rows = self._rows(keys)
        return self._K[np.ix_(rows, rows)]

    def relative_ellipse(self, start: str, end: str) -> Ellipse:
        """Give the standard ellipse of the coordinate differences of two points.

        With the 2 × 2 blocks of K::

            K_Δ = K₁₁ + K₂₂ − K₁₂ − K₂₁

        Parameters
        ----------
        start, end : str
            The names of the points. No observation needs to join them.

        Returns
        -------
        Ellipse
            Its semi-axes and bearing.
        """
        K = self.covariance([(name, axis) for name in (start, end) for axis in "xy"])
        return Ellipse.from_covariance(K[:2, :2] + K[2:, 2:] - K[:2, 2:] - K[2:, :2])

    def sigma(self, quantity: Observation) -> float:
        """Give the standard deviation √(fᵀKf) of a quantity to be set out.

        The vector f holds the derivatives of the quantity by the coordinates. The errors of the
        setting out itself are not included.

        Parameters
        ----------
        quantity : observation
            Such as `Distance("P", "Q", 1)` or `Coordinate("P", 0, "x")`. Its value is ignored.

        Returns
        -------
        float
            In metres or radians.
        """
        f = self._derivatives(quantity)
        return float(np.sqrt(max(f @ self.covariance(quantity.keys()) @ f, 0)))

    def effects(self, quantity: Observation) -> Matrix:
        """Give the change fᵀQAᵀP·eᵢ·∇₀ᵢ that an error ∇₀ in each observation makes in a quantity.

        Parameters
        ----------
        quantity : observation
            As for `sigma`. A `Coordinate` gives the effect on that one coordinate.

        Returns
        -------
        ndarray, shape (n,)
            In metres or radians, for an observed value that is too large. It is infinite where
            the quantity depends on an observation that no other checks.
        """
        f = self._derivatives(quantity)
        return self._times_detectable(f @ self._gain[self._rows(quantity.keys())])

    def __repr__(self) -> str:
        n, u = len(self.network.observations), len(self.network.unknowns)
        return f"<Plan: n = {n}, u = {u}, r = {self.dof}>"

    def _rows(self, keys: Iterable[Key]) -> list[int]:
        try:
            return [self._row[name, axis] for name, axis in keys]
        except KeyError as error:
            name, axis = error.args[0]
            raise NetworkError(
                f"The plan does not give {axis} of a point named {name!r}."
            ) from None

    def _derivatives(self, quantity: Observation) -> Matrix:
        if not isinstance(quantity, Observation) or isinstance(quantity, Direction):
            raise NetworkError(
                "Give a quantity that depends on coordinates alone, such as "
                'Distance("P", "Q", 1), an Azimuth, an Angle, a HeightDifference or a Coordinate.'
            )
        keys = quantity.keys()
        self._rows(keys)
        if len(set(quantity.points)) < len(quantity.points):
            raise NetworkError(f"The {quantity} names the same point twice.")
        if not quantity.linear:
            _require_coordinates(self.network, keys)
        values = [getattr(self.network.points[name], axis) or 0 for name, axis in keys]
        values += [getattr(quantity, name) for name in quantity.constants]
        with np.errstate(all="ignore"):
            _, derivatives = quantity.model(FLOAT, *np.array(values, dtype=float)[:, None])
        f = np.hstack(derivatives).astype(float)
        if not np.isfinite(f).all():
            raise NetworkError(f"Two points of the {quantity} have the same coordinates.")
        return f

    def _times_detectable(self, gain: Matrix) -> Matrix:
        """An unchecked observation does no harm to what does not depend on it."""
        harmless = np.isinf(self.detectable) & (abs(gain) < _NO_GAIN)
        return gain * np.where(harmless, 0, self.detectable)


def preanalysis(network: Network, *, alpha: float = 0.001, power: float = 0.8) -> Plan:
    """Find the precision and reliability of a network before it is measured (chapter 19).

    The design matrix A needs only the approximate points, and the weights P need only the
    standard deviations. They give the covariance matrix of the coordinates, the redundancy
    numbers, the smallest detectable errors, and the shift that each such error causes::

        K = σ₀²·Q,    Q = (AᵀPA)⁻¹
        rᵢ = 1 − (AQAᵀP)ᵢᵢ
        ∇₀ᵢ = δ₀·σᵢ / √rᵢ
        ∇xᵢ = QAᵀP·eᵢ·∇₀ᵢ

    Here eᵢ is column i of the unit matrix, and δ₀ is that of `data_snooping`. If the control has
    standard deviations, K includes their effect, and rᵢ and ∇₀ᵢ allow for them. In a free
    network the figures hold in its datum.

    Parameters
    ----------
    network : Network
        The approximate points, and the intended observations with their standard deviations.
        The observed values are ignored: write 1 for each. Levelling and GNSS vectors need no
        approximate coordinates.
    alpha : float
        The chance α that a good observation fails data snooping, between 0 and 1.
    power : float
        The chance of finding an error of the smallest detectable size, between 0 and 1.

    Returns
    -------
    Plan
        For precision: `ellipses`, `relative_ellipse`, `sigma` and `covariance`. For
        reliability: `dof`, `redundancy`, `detectable`, `shifts` and `effects`.

    Examples
    --------
    P is to be fixed by three distances of σ = 2 mm. Those from A and B check each other. Nothing
    checks the distance from C, so a blunder in it can move P by any amount.

    >>> import misclosure as mc
    >>> control = {"A": (100, 0), "B": (-100, 0), "C": (0, 100)}
    >>> points = [mc.Point(name, x, y, fixed="xy") for name, (x, y) in control.items()]
    >>> sights = [mc.Distance(name, "P", 1, sigma=0.002) for name in control]
    >>> plan = mc.preanalysis(mc.Network([*points, mc.Point("P", 0, 0)], sights))
    >>> [round(value, 4) for value in plan.ellipses["P"]]
    [0.002, 0.0014, 1.5708]
    >>> print(f"{plan.sigma(mc.Distance('A', 'P', 1)):.4f} m")
    0.0014 m
    >>> plan.redundancy.round(2).tolist(), plan.detectable.round(4).tolist()
    ([0.5, 0.5, 0.0], [0.0117, 0.0117, inf])
    >>> plan.shifts["P"].round(4).tolist()
    [0.0058, 0.0058, inf]
    """
    if not isinstance(network, Network):
        raise NetworkError(f"A plan is given as a Network, not as {type(network).__name__}.")
    if not network.is_linear:
        in_space = any(issubclass(kind, Sight) for kind in network.by_kind)
        axes = AXES if in_space else AXES[:2]
        _require_coordinates(network, [key for key in network.unknowns if key[1] in axes])
    model = linearise(network)
    n, u = model.A.shape
    # No corrections and no residuals: the survey as it would be with perfect observations.
    perfect = Adjustment("parametric", model, np.zeros(u), np.zeros(n))
    tested = with_weighted_control(perfect)
    snooping = data_snooping(perfect, alpha=alpha, power=power)

    # A quantity may also start from a fixed point that no observation reaches.
    fixed = [(name, axis) for name, point in network.points.items() for axis in point.fixed]
    keys = list(dict.fromkeys([*network.column, *fixed]))
    gain = np.zeros((len(keys), n))
    gain[:u] = perfect.Q @ model.A.T @ model.P
    # How an error of one σ in each fixed coordinate moves all the coordinates (chapter 09).
    from_control = np.eye(len(keys))[:, u:]
    from_control[:, : len(network.control)] -= gain @ model.A_control
    from_control *= [float(getattr(network.points[name], f"s{a}") or 0) for name, a in keys[u:]]
    K = from_control @ from_control.T
    K[:u, :u] += float(network.sigma0) ** 2 * perfect.Q

    redundancy = np.where(snooping.checked, tested.redundancy[:n], 0.0)
    row = {key: j for j, key in enumerate(keys)}
    return Plan(network, perfect.dof, redundancy, snooping.detectable, row, K, gain)


def _require_coordinates(network: Network, keys: Iterable[Key]) -> None:
    if missing := [name for name, axis in keys if getattr(network.points[name], axis) is None]:
        raise NetworkError(
            f"Give approximate coordinates for {name_points(missing)}. A plan has no observed "
            "values from which they could be computed."
        )

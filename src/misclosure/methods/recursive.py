"""Recursive adjustment: the observations enter one at a time, and can leave again."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from misclosure.arithmetic import Scalar, inverse, product
from misclosure.errors import MisclosureError, NetworkError
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.iteration import iterate
from misclosure.methods.normal_equations import NormalEquations
from misclosure.methods.recursive_update import Recursion, Rounding
from misclosure.methods.single_equations import Equations, necessary, peel, rank
from misclosure.network.datum import Datum
from misclosure.network.linear_model import LinearModel, linearise
from misclosure.network.network import Network
from misclosure.network.points import is_finite

_STARTS = ("necessary", "large", "fictitious")


def recursive(
    network: Network,
    *,
    exact: bool = False,
    start: str = "necessary",
    prior: Scalar | None = None,
    order: Iterable[int] | None = None,
    remove: Iterable[int] = (),
    decimals: int | None = None,
    digits: int | None = None,
    most_iterations: int = 30,
) -> Adjustment:
    """Adjust a network one observation at a time (chapter 11).

    An observation with the equation v = a·dx + l and the weight p updates dx and Q::

        w = a·dx + l,    R = 1/p + a·Q·aᵀ,    k = −w/R
        dx ← dx + Q·aᵀ·k,    Q ← Q − Q·aᵀ·a·Q/R

    The same update with the weight −p takes the observation out again.

    Parameters
    ----------
    network : Network
        Any network.
    exact : bool
        Compute with SymPy numbers. A float counts as the decimal that it prints as, and a
        plane network is linearised only once.
    start : str
        "necessary" takes Q₀ from just enough observations. "large" takes Q₀ = prior·I, which
        stays in and pulls the result towards x₀. "fictitious" does the same, but takes it out
        at the end.
    prior : float, optional
        The first cofactor of each unknown, for the last two starts. By default it is a power of
        ten near 1/(p·aaᵀ), and a million times that for "large".
    order : iterable of int, optional
        The positions of all observations, counted from 0, in the order in which they enter.
    remove : iterable of int
        The positions of those that then leave. The result is that of the network without them.
    decimals : int, optional
        Round R and Q to this many decimals, to replay hand work.
    digits : int, optional
        Round w, k and dx to this many significant digits.
    most_iterations : int
        The most linearisations of a plane network. They end when no coordinate moves by a
        micrometre; `NotConverged` is raised if that does not happen.

    Returns
    -------
    Adjustment
        Its `steps` hold a `RecursiveStep` for the start and for each update, with `action`,
        `index`, `w`, `R`, `k`, `x` and `Q`.

    Examples
    --------
    >>> import misclosure as mc
    >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
    >>> network = mc.Network.levelling(lines, fixed={"A": 100})
    >>> step = mc.recursive(network).steps[-1]
    >>> print(step.action, step.index, f"w = {step.w:.3f}, R = {step.R:.1f}")
    add 2 w = -0.006, R = 3.0
    """
    n = len(network.observations)
    ordered = _positions("order", range(n) if order is None else order, n)
    if len(ordered) < n:
        missing = min(set(range(n)) - set(ordered))
        raise MisclosureError(f"The order leaves out the {network.describe(missing)}.")
    plan = _Plan(start, prior, ordered, _positions("remove", remove, n), decimals, digits)
    model = linearise(network, exact=exact)
    _require_determined(model, plan.remove)
    if not plan.remove:
        return iterate(model, plan.solve, most_iterations)
    # A free network's datum rests on its approximate values, so use those of what remains.
    rest = linearise(network.without(*plan.remove), exact=exact)
    columns = [network.column[key] for key in rest.network.unknowns]
    whole = iterate(model.moved_to(rest.x0[np.argsort(columns)]), plan.solve, most_iterations)
    return Adjustment(
        "recursive",
        rest.moved_to(whole.model.x0[columns]),
        whole.dx[columns],
        np.delete(whole.v, plan.remove),
        Q=whole.Q[np.ix_(columns, columns)],
        steps=whole.steps,
    )


@dataclass(frozen=True)
class _Plan:
    start: str
    prior: Scalar | None
    order: list[int]
    remove: list[int]
    decimals: int | None
    digits: int | None

    def __post_init__(self) -> None:
        if self.start not in _STARTS:
            raise MisclosureError(f"The start is {self.start!r}; choose from {', '.join(_STARTS)}.")
        if self.prior is not None and self.start == "necessary":
            raise MisclosureError('A prior needs start="large" or start="fictitious".')
        if self.prior is not None and not (is_finite(self.prior) and self.prior > 0):
            raise MisclosureError(f"The prior is {self.prior!r}; it must be a number above zero.")
        for name, count, least in (("decimals", self.decimals, 0), ("digits", self.digits, 1)):
            if count is not None and not (isinstance(count, int) and least <= count <= 100):
                raise MisclosureError(f"{name} is {count!r}; use a whole number, {least} to 100.")

    def solve(self, model: LinearModel) -> Adjustment:
        network, datum = model.network, model.datum
        rounding = Rounding(self.decimals, self.digits)
        equations = Equations(*(part[::-1] for part in peel(model, self.order[::-1])))
        zero, E = model.arithmetic.number(0), model.arithmetic.eye(len(model.x0))
        if self.start == "necessary":
            used, state = self._from_necessary(model, equations, datum, rounding)
        else:
            prior = model.arithmetic.number(self.prior or self._usual_prior(equations))
            used, state = [], Recursion(model.x0, E, model.x0 * 0, E * prior, rounding)

        for row in np.delete(np.arange(len(self.order)), used):
            i, (a, l, p) = self.order[row], (part[row] for part in equations)
            state.update("add", i, a, l, p, network.describe(i))
        for i, a, l, p in zip(self.remove, *peel(model, self.remove), strict=True):
            state.update("remove", i, a, l, -p, network.describe(i))
        if self.start == "necessary":
            Q = state.steps[-1].Q
        else:
            # The paper's B, scaled so that a levelling network's row is (1, 1, …).
            scale = product(datum.H, datum.H.T)
            for j, b in enumerate(product(inverse(scale), datum.H)):
                state.update("constrain", j, b, zero, zero + 1, "datum's constraint")
            released = network.unknowns if self.start == "fictitious" else ()
            for j, (point, axis) in enumerate(released):
                name = f"fictitious observation of {axis} of point {point}"
                state.update("release", j, E[j], zero, -1 / prior, name)
            # Its formula (11), for any datum: take out what the constraint's own error put in.
            Q = rounding.cofactors(state.steps[-1].Q - product(datum.G, scale, scale, datum.G.T))
        v = product(model.A, state.dx) + model.l
        return Adjustment("recursive", model, state.dx, v, Q=Q, steps=state.steps)

    def _from_necessary(
        self, model: LinearModel, equations: Equations, datum: Datum, rounding: Rounding
    ) -> tuple[list[int], Recursion]:
        rows, basis = necessary(equations, datum)
        y, Q = -equations.l[rows], model.arithmetic.diagonal(1 / equations.p[rows])
        if self.decimals is not None or self.digits is not None:  # hand work rounds dx and its Q
            y, Q = product(basis, y), product(basis, Q, basis.T)
            basis = model.arithmetic.eye(len(y))
        return rows, Recursion(model.x0, basis, y, Q, rounding)

    def _usual_prior(self, equations: Equations) -> float:
        """A power of ten near 1/(p·aaᵀ), as the paper advises, or a million times that."""
        strengths = equations.p.astype(float) * (equations.A.astype(float) ** 2).sum(axis=1)
        typical = np.median(strengths[strengths > 0]) if strengths.any() else 1
        power = -round(np.log10(typical))
        if self.start == "large":
            power += 6
        return 10.0**power


def _positions(name: str, given: Iterable[int], n: int) -> list[int]:
    if not isinstance(given, Iterable):
        raise MisclosureError(f"`{name}` takes a list of positions, such as [{given!r}].")
    positions: dict[int, None] = {}
    for i in given:
        if not (isinstance(i, Integral) and 0 <= i < n):
            raise MisclosureError(f"`{name}` has {i!r}, but the positions run from 0 to {n - 1}.")
        if i in positions:
            raise MisclosureError(f"`{name}` has position {i} twice.")
        positions[int(i)] = None
    return list(positions)


def _require_determined(model: LinearModel, remove: list[int]) -> None:
    needed = len(model.x0) - model.datum.defect
    A = model.A
    if model.arithmetic.exact or rank(A) < needed:
        NormalEquations(model)  # names a loose point, and refuses fractions too long to finish
    for count, index in enumerate(remove, 1):
        if rank(np.delete(A, remove[:count], axis=0)) < needed:
            raise NetworkError(
                f"The {model.network.describe(index)} cannot be removed: the network needs it. "
                "No other observation that remains checks it, so its negative weight would make "
                "R zero and leave a point undetermined. Measure another one first."
            )

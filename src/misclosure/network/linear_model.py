"""The observation equations v = A·dx + l, with their weights."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy.sparse

from misclosure.arithmetic import EXACT, FLOAT, Arithmetic, Matrix, arithmetic_of, inverse
from misclosure.errors import NetworkError
from misclosure.network.approximate import approximate_values
from misclosure.network.datum import Datum, find_datum
from misclosure.network.network import Network

_MOST_EXACT = 60, 400  # unknowns, observations
_MOST_DENSE = 2000, 5000


@dataclass(frozen=True, eq=False, repr=False)
class LinearModel:
    """A network linearised at x₀: v = A·dx + l. `linearise` makes it.

    Rows follow `network.observations`. Values are in metres and radians.

    Attributes
    ----------
    network : Network
        The network, with n observations and u unknowns.
    x0 : array, shape (u,)
        The approximate values x₀ of `network.unknowns`.
    control : array
        The values of the fixed coordinates, `network.control`.
    L : array, shape (n,)
        The observed values.
    A : array, shape (n, u)
        The design matrix: the derivatives of F by the unknowns.
    A_control : array
        The derivatives of F by the fixed coordinates, a column for each (chapter 09).
    l : array, shape (n,)
        The free terms F(x₀) − L: computed minus observed.
    """

    network: Network
    x0: Matrix
    control: Matrix
    L: Matrix
    A: Matrix
    A_control: Matrix
    l: Matrix

    @property
    def arithmetic(self) -> Arithmetic:
        """The arithmetic of its arrays: floats or SymPy numbers.

        :meta private:
        """
        return arithmetic_of(self.l)

    @cached_property
    def P(self) -> Matrix:
        """The weight matrix P, of shape (n, n)."""
        weights, blocks = self._weights
        return self._assemble(weights, [inverse(block) for block in blocks])

    @cached_property
    def P_inv(self) -> Matrix:
        """The cofactor matrix of the observations, P⁻¹, of shape (n, n)."""
        weights, blocks = self._weights
        return self._assemble(1 / weights, blocks)

    @cached_property
    def datum(self) -> Datum:
        """The movements that no observation sees, and the rule that settles them.

        :meta private:
        """
        model, network = self, self.network
        # In theory a tripod's height or the Earth's curvature fixes a tilt or a scale, but far
        # too weakly to rest a network on.
        if any(own.any() for constants in network.constants_by_kind.values() for own in constants):
            values, sparse = np.concatenate([self.x0, self.control]), scipy.sparse.issparse(self.A)
            model = _linearise_at(network, values, self.L, sparse, bare=True)
        return find_datum(network, model.A, self.x0)

    def moved_to(self, x0: Matrix) -> "LinearModel":
        """Linearise the same network at other values of the unknowns.

        Parameters
        ----------
        x0 : array, shape (u,)
            The new approximate values, in metres and radians.

        Returns
        -------
        LinearModel
            The model at these values.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> model = mc.linearise(network)
        >>> model.moved_to(model.x0 + 0.5).l.round(3).tolist()
        [0.5, -0.006, -0.5]
        """
        values = np.concatenate([x0, self.control])
        moved = _linearise_at(self.network, values, self.L, scipy.sparse.issparse(self.A))
        vars(moved).update(P=self.P, _weights=self._weights)
        if not self.datum.defect:  # control that holds the network holds it wherever it stands
            vars(moved).update(datum=self.datum)
        return moved

    @cached_property
    def _weights(self) -> tuple[Matrix, list[Matrix]]:
        """The weight of each observation alone, and the cofactors of each correlated group."""
        network, array = self.network, self.arithmetic.array
        sigma0 = self.arithmetic.number(network.sigma0)
        sigmas = array([o.sigma or network.sigma0 for o in network.observations])
        weights = array([o.weight or 1 for o in network.observations]) * (sigma0 / sigmas) ** 2
        return weights, [array(group.covariance) / sigma0**2 for group in network.correlated]

    def _assemble(self, diagonal: Matrix, blocks: list[Matrix]) -> Matrix:
        groups = [np.asarray(group.indices) for group in self.network.correlated]
        alone = np.arange(len(diagonal))
        if groups:
            alone = np.setdiff1d(alone, np.concatenate(groups))
        rows = np.concatenate([alone, *(np.repeat(group, len(group)) for group in groups)])
        columns = np.concatenate([alone, *(np.tile(group, len(group)) for group in groups)])
        entries = np.concatenate([diagonal[alone], *(block.ravel() for block in blocks)])
        shape = len(diagonal), len(diagonal)
        return _matrix(entries, rows, columns, shape, scipy.sparse.issparse(self.A))


def linearise(network: Network, *, exact: bool = False, sparse: bool = False) -> LinearModel:
    """Form the observation equations at the approximate values (chapters 04 and 05).

    F(x) is what the observations L would read if the unknowns were x. Near x₀::

        v = A·dx + l,    A = ∂F/∂x,    l = F(x₀) − L

    Approximate values that the points lack are found point by point: along levelled lines, and
    by intersection, resection and traverse.

    Parameters
    ----------
    network : Network
        Any network.
    exact : bool
        Give SymPy numbers. A float counts as the decimal that it prints as.
    sparse : bool
        Give SciPy's sparse matrices of floats, as a large network needs. `exact` overrides it.

    Returns
    -------
    LinearModel
        With `A`, `l`, `P`, `P_inv`, `x0`, `L`, `control` and `A_control`.

    Examples
    --------
    >>> import misclosure as mc
    >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
    >>> network = mc.Network.levelling(lines, fixed={"A": 100})
    >>> model = mc.linearise(network, exact=True)
    >>> model.A.tolist()
    [[1, 0], [-1, 1], [0, -1]]
    >>> model.l.tolist()
    [0, -3/500, 0]
    """
    most_unknowns, most_observations = _MOST_EXACT if exact else _MOST_DENSE
    u, n = len(network.unknowns), len(network.observations)
    if (exact or not sparse) and (u > most_unknowns or n > most_observations):
        size = f"{u} unknowns and {n} observations"
        limit = f"the limits are {most_unknowns} and {most_observations}"
        raise NetworkError(
            f"An exact solution with {size} is too large to finish ({limit}). Use floats."
            if exact
            else f"With {size} the network is too large for this method ({limit}). "
            "The parametric method can take it."
        )
    arithmetic = EXACT if exact else FLOAT
    L = arithmetic.array([observation.value for observation in network.observations])
    return _linearise_at(network, approximate_values(network, arithmetic), L, sparse and not exact)


def _linearise_at(
    network: Network, values: Matrix, L: Matrix, sparse: bool, *, bare: bool = False
) -> LinearModel:
    """A `bare` model has straight sights from mark to mark."""
    arithmetic = arithmetic_of(L)
    l = arithmetic.zeros(len(L))
    triplets = []
    for kind, (rows, columns) in network.by_kind.items():
        constants = [
            arithmetic.array(0 * own if bare else own) for own in network.constants_by_kind[kind]
        ]
        with np.errstate(all="ignore"):
            computed, derivatives = kind.model(arithmetic, *values[columns].T, *constants)
        block = arithmetic.zeros(columns.shape)
        for j, derivative in enumerate(derivatives):
            block[:, j] += derivative
        _require_finite(network, rows, block)
        l[rows] = arithmetic.wrap(computed - L[rows]) if kind.angular else computed - L[rows]
        triplets.append((block.ravel(), np.repeat(rows, columns.shape[1]), columns.ravel()))
    entries, rows, columns = (np.concatenate(part) for part in zip(*triplets, strict=True))
    jacobian = _matrix(entries, rows, columns, (len(L), len(values)), sparse)
    u = len(network.unknowns)
    return LinearModel(network, values[:u], values[u:], L, jacobian[:, :u], jacobian[:, u:], l)


def _require_finite(network: Network, rows: Matrix, derivatives: Matrix) -> None:
    finite = np.isfinite(derivatives.astype(complex)).all(axis=1)
    if not finite.all():
        raise NetworkError(
            f"Two points of the {network.describe(rows[np.argmin(finite)])} have the same "
            "coordinates, so the line between them has no direction."
        )


def _matrix(
    entries: Matrix, rows: Matrix, columns: Matrix, shape: tuple[int, int], sparse: bool
) -> Matrix:
    if sparse:
        return scipy.sparse.csr_array((entries, (rows, columns)), shape=shape)
    matrix = arithmetic_of(entries).zeros(shape)
    matrix[rows, columns] = entries
    return matrix

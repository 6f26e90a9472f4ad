"""The one result that every method returns."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import scipy.sparse

from misclosure.arithmetic import Matrix, Scalar, product
from misclosure.errors import NetworkError
from misclosure.methods.normal_equations import NormalEquations
from misclosure.network.linear_model import LinearModel
from misclosure.network.points import Key


class Adjustment:
    """An adjusted network: what every method returns (chapter 04).

    All methods find the residuals that make Ω = vᵀPv least. Values are in metres and radians.
    Vectors and matrices follow `network.unknowns` (u of them) and `network.observations` (n).
    They hold SymPy numbers if the method ran with `exact=True`. The arguments `method`, `model`,
    `dx`, `v` and `steps` are kept as attributes.

    Parameters
    ----------
    method : str
        The name of the method.
    model : LinearModel
        The observation equations v = A·dx + l, at the last linearisation.
    dx : array, shape (u,)
        The corrections to `model.x0`.
    v : array, shape (n,)
        The residuals: adjusted minus observed.
    Q : array, shape (u, u), optional
        The cofactors of the unknowns, if the method found them. Otherwise they come from the
        normal equations.
    steps : sequence
        The method's own trace. Each method says what it holds.
    normal_equations : NormalEquations, optional
        The factorised normal equations, if the method has them.

    Attributes
    ----------
    network : Network
        The network that was adjusted.

    Examples
    --------
    >>> import misclosure as mc
    >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
    >>> network = mc.Network.levelling(lines, fixed={"A": 100})
    >>> result = mc.parametric(network)
    >>> result
    <Adjustment by the parametric method: n = 3, u = 2, r = 1>
    >>> print(result.v.round(3).tolist(), f"{result.sigma0:.4f}")
    [-0.002, -0.002, -0.002] 0.0035
    """

    def __init__(
        self,
        method: str,
        model: LinearModel,
        dx: Matrix,
        v: Matrix,
        *,
        Q: Matrix | None = None,
        steps: Sequence[Any] = (),
        normal_equations: NormalEquations | None = None,
    ) -> None:
        """A method passes the Q that it found; otherwise Q comes from the normal equations."""
        self.method = method
        self.model = model
        self.network = model.network
        self.dx = dx
        self.v = v
        self.steps = steps
        self._own_Q = Q
        if normal_equations is not None:
            self.normal_equations = normal_equations

    @cached_property
    def x(self) -> Matrix:
        """The adjusted unknowns x₀ + dx, in the order of `network.unknowns`."""
        return self.model.x0 + self.dx

    @property
    def adjusted_observations(self) -> Matrix:
        """The adjusted observations L + v, in metres and radians."""
        return self.model.L + self.v

    @property
    def heights(self) -> dict[str, Scalar]:
        """The adjusted height of each new point by its name, in metres."""
        unknowns = zip(self.network.unknowns, self.x.tolist(), strict=True)
        return {name: value for (name, axis), value in unknowns if axis == "z"}

    def value(self, point: str, axis: str = "z") -> Scalar:
        """Give one coordinate, adjusted or fixed.

        Parameters
        ----------
        point : str
            The name of the point.
        axis : str
            "x", "y" or "z".

        Returns
        -------
        float
            The coordinate, in metres.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> print(f"{mc.parametric(network).value('P'):.3f}")
        102.429
        """
        j = self.column((point, axis))
        return self.x[j] if j < len(self.x) else self.model.control[j - len(self.x)]

    @property
    def defect(self) -> int:
        """The rank defect: how many movements no observation sees. 0 unless it is free."""
        return self.model.datum.defect

    @property
    def dof(self) -> int:
        """The redundancy r = n − u + defect."""
        return len(self.v) - len(self.dx) + self.defect

    @cached_property
    def pvv(self) -> Scalar:
        """The weighted sum of squared residuals, Ω = vᵀPv = [pvv]."""
        return product(self.v, product(self.model.P, self.v))

    @property
    def sigma0(self) -> Scalar:
        """The estimated (a posteriori) standard deviation of unit weight, σ̂₀ = √(Ω/r).

        It raises `NetworkError` if r = 0.
        """
        if self.dof == 0:
            raise NetworkError(
                f"The network has no redundancy: each of its {len(self.v)} observations, such as "
                f"the {self.network.describe(len(self.v) - 1)}, is needed and none is checked, "
                "so σ₀ cannot be estimated. Measure one more."
            )
        return self.model.arithmetic.sqrt(self.pvv / self.dof)

    def sigma(self, point: str, axis: str = "z", *, a_priori: bool = False) -> Scalar:
        """Give the standard deviation of one coordinate, σ̂₀·√Qⱼⱼ.

        The control is taken as free of error; `control_sigmas` gives its part.

        Parameters
        ----------
        point : str
            The name of the point.
        axis : str
            "x", "y" or "z".
        a_priori : bool
            Use the assumed σ₀ of the network in place of the estimate σ̂₀.

        Returns
        -------
        float
            The standard deviation, in metres. It is 0 for a fixed coordinate.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> print(f"{mc.parametric(network).sigma('P'):.4f}")
        0.0028
        """
        j = self.column((point, axis))
        return self.sigmas(a_priori=a_priori)[j] if j < len(self.x) else 0

    def sigmas(self, *, a_priori: bool = False) -> Matrix:
        """Give the standard deviation of every unknown, σ̂₀·√Qⱼⱼ.

        Parameters
        ----------
        a_priori : bool
            Use the assumed σ₀ of the network in place of the estimate σ̂₀.

        Returns
        -------
        array, shape (u,)
            In metres, or in radians for an orientation.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> mc.parametric(network).sigmas(a_priori=True).round(4).tolist()
        [0.0082, 0.0082]
        """
        return self.scale(a_priori=a_priori) * self._root_cofactors

    def scale(self, *, a_priori: bool = False) -> Scalar:
        """Give the standard deviation of unit weight that `sigma` and `sigmas` use.

        Parameters
        ----------
        a_priori : bool
            Use the assumed σ₀ of the network in place of the estimate σ̂₀.

        Returns
        -------
        float
            σ̂₀, or σ₀ if you ask for it or the network has no redundancy.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> result = mc.parametric(network)
        >>> print(f"{result.scale():.4f} {result.scale(a_priori=True):.4f}")
        0.0035 0.0100
        """
        if a_priori or self.dof == 0:
            return self.model.arithmetic.number(self.network.sigma0)
        return self.sigma0

    @property
    def Q(self) -> Matrix:
        """The cofactor matrix of the unknowns: Q = (AᵀPA)⁻¹, in the datum if it is free.

        Their covariance matrix is K = σ₀²Q.
        """
        return self.normal_equations.Q if self._own_Q is None else self._own_Q

    def cofactors(self, keys: Sequence[Key]) -> Matrix:
        """Give a part of Q. A large network need not form the whole for this.

        Parameters
        ----------
        keys : sequence of pairs
            The coordinates, such as `[("P", "x"), ("P", "y")]`.

        Returns
        -------
        array
            A row and a column for each key. Those of a fixed coordinate are 0.

        Examples
        --------
        >>> import misclosure as mc
        >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
        >>> network = mc.Network.levelling(lines, fixed={"A": 100})
        >>> mc.parametric(network, exact=True).cofactors([("P", "z"), ("Q", "z")]).tolist()
        [[2/3, 1/3], [1/3, 2/3]]
        """
        columns = np.array([self.column(key) for key in keys])
        free = np.flatnonzero(columns < len(self.x))
        rows, others = np.meshgrid(columns[free], columns[free], indexing="ij")
        block = self.model.arithmetic.zeros((len(keys), len(keys)))
        block[np.ix_(free, free)] = self.cofactor_entries(rows.ravel(), others.ravel()).reshape(
            rows.shape
        )
        return block

    @cached_property
    def Q_L(self) -> Matrix:
        """The cofactor matrix of the adjusted observations, AQAᵀ."""
        return product(self.model.A, self.Q, self.model.A.T)

    @property
    def Q_v(self) -> Matrix:
        """The cofactor matrix of the residuals, P⁻¹ − Q_L."""
        return self.model.P_inv - self.Q_L

    @cached_property
    def redundancy(self) -> Matrix:
        """Each observation's redundancy number: the diagonal of Q_v·P (chapter 13)."""
        A = self.model.A
        return 1 - self.diagonal_of(A, product(self.model.P, A))

    def __repr__(self) -> str:
        return (
            f"<Adjustment by the {self.method} method: "
            f"n = {len(self.v)}, u = {len(self.dx)}, r = {self.dof}>"
        )

    @cached_property
    def normal_equations(self) -> NormalEquations:
        """N = AᵀPA, factorised.

        :meta private:
        """
        return NormalEquations(self.model)

    @cached_property
    def _root_cofactors(self) -> Matrix:
        every = np.arange(len(self.x))
        # Rounding can leave a datum point's zero cofactor just below zero.
        return self.model.arithmetic.sqrt(abs(self.cofactor_entries(every, every)))

    def column(self, key: Key) -> int:
        """The place of a coordinate among the unknowns, which the control follows.

        :meta private:
        """
        if key not in self.network.column:
            raise NetworkError(f"No observation involves {key[1]} of a point named {key[0]!r}.")
        return self.network.column[key]

    def times_Q(self, right_side: Matrix) -> Matrix:
        """Q · right_side, without forming Q where the method did not.

        :meta private:
        """
        if self._own_Q is None:
            return self.normal_equations.solve(right_side)
        return product(self._own_Q, right_side)

    def cofactor_entries(self, rows: Matrix, columns: Matrix) -> Matrix:
        """Q[rows, columns], without forming Q for a large network.

        :meta private:
        """
        if self._own_Q is None:
            return self.normal_equations.entries(rows, columns)
        return self._own_Q[rows, columns]

    def diagonal_of(self, left: Matrix, right: Matrix) -> Matrix:
        """The diagonal of left · Q · rightᵀ, from only those entries of Q that it needs.

        :meta private:
        """
        if not scipy.sparse.issparse(left):
            return product(left, self.Q, right.T).diagonal()
        left, right = left.tocoo(), right.tocsr()
        # Pair each entry of `left` with every entry in the same row of `right`.
        counts = np.diff(right.indptr)[left.row]
        i = np.repeat(np.arange(left.nnz), counts)
        j = np.arange(len(i)) + np.repeat(right.indptr[left.row] - counts.cumsum() + counts, counts)
        terms = left.data[i] * self.cofactor_entries(left.col[i], right.indices[j]) * right.data[j]
        return np.bincount(left.row[i], terms, minlength=left.shape[0])

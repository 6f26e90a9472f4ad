"""The normal equations N·dx + AᵀPl = 0: their solution and inverse, in the network's datum."""

from collections.abc import Callable
from functools import cached_property

import numpy as np
import scipy.linalg
import scipy.sparse

from misclosure.arithmetic import WORST_CONDITION, Matrix, inverse, null_space, product
from misclosure.errors import NetworkError, name_points
from misclosure.methods.sparse import SparseFactor
from misclosure.network.linear_model import LinearModel

_MOST_FULL_INVERSE = 5000


class NormalEquations:
    """The normal equations, with N = AᵀPA factorised. An undetermined point is refused here."""

    def __init__(self, model: LinearModel) -> None:
        self.model = model
        self.datum = model.datum
        self.N = product(model.A.T, product(model.P, model.A))
        self._solve = self._factorise(self._held(self.N))

    def solve(self, right_side: Matrix) -> Matrix:
        """Q · right_side, for a vector or a matrix."""
        G, H = self.datum.G, self.datum.H
        if self.datum.defect:
            right_side = right_side - product(H.T, product(G.T, right_side))
        return self.datum.transform(self._solve(right_side))

    @cached_property
    def Q(self) -> Matrix:
        """The whole cofactor matrix of the unknowns."""
        u = self.N.shape[0]
        if u > _MOST_FULL_INVERSE:
            raise NetworkError(
                f"The whole cofactor matrix of {u} unknowns is too large to form (the limit is "
                f"{_MOST_FULL_INVERSE}). Standard deviations and tests do not need it."
            )
        return self.solve(self.model.arithmetic.eye(u))

    def entries(self, rows: Matrix, columns: Matrix) -> Matrix:
        """Q[rows, columns]. A sparse network gives those of unknowns that share an observation."""
        if not scipy.sparse.issparse(self.N):
            return self.Q[rows, columns]
        entries = self._sparse.inverse_entries(rows, columns)
        if self.datum.defect:
            G, H = self.datum.G, self.datum.H
            W = self._solve(H.T)
            shifted = W - G @ (H @ W) / 2
            entries = entries - (G[rows] * shifted[columns] + shifted[rows] * G[columns]).sum(
                axis=1
            )
        return entries

    def _held(self, N: Matrix) -> Matrix:
        """N with just enough unknowns held to take up the defect; `solve` then sets the datum."""
        if not self.datum.defect:
            return N
        _, order = scipy.linalg.qr(self.datum.G.T.astype(float), mode="r", pivoting=True)
        held = order[: self.datum.defect]
        extra = self.model.arithmetic.zeros(N.shape[0])
        extra[held] = N.diagonal()[held] + N.diagonal()[held].max()
        if scipy.sparse.issparse(N):
            return N + scipy.sparse.diags_array(extra)
        return N + self.model.arithmetic.diagonal(extra)

    def _factorise(self, N: Matrix) -> Callable[[Matrix], Matrix]:
        if N.shape[0] == 0:
            return lambda right_side: right_side
        if self.model.arithmetic.exact:
            if (loose := null_space(N)).size:
                raise self._refusal(loose[:, 0].astype(float))
            Q = inverse(N)
            return lambda right_side: product(Q, right_side)
        diagonal = N.diagonal()
        if not (diagonal > 0).all():
            raise self._refusal((~(diagonal > 0)).astype(float))
        for damping in (0, 1e-14, 1e-10):  # a damped N only serves to find the loose point
            try:
                solve = self._cholesky(N, damping * diagonal)
                break
            except np.linalg.LinAlgError:
                continue
        else:
            raise self._refusal((diagonal == diagonal.max()).astype(float))
        # Inverse iteration finds the movement that the observations resist least.
        scale = np.sqrt(diagonal)
        weakest = np.sin(np.arange(1, len(scale) + 1) ** 2.0)
        for _ in range(2):
            weakest = scale * solve(scale * weakest / np.linalg.norm(weakest))
        if damping or not np.linalg.norm(weakest) < WORST_CONDITION:
            raise self._refusal(weakest / scale)
        return solve

    def _cholesky(self, N: Matrix, damping: Matrix) -> Callable[[Matrix], Matrix]:
        if scipy.sparse.issparse(N):
            damped = N + scipy.sparse.diags_array(damping) if damping.any() else N
            self._sparse = SparseFactor(damped, self.model)
            return self._sparse.solve
        factor = scipy.linalg.cho_factor(N + np.diag(damping), check_finite=False)
        return lambda right_side: scipy.linalg.cho_solve(factor, right_side, check_finite=False)

    def _refusal(self, movement: Matrix) -> NetworkError:
        """Explain a movement of the unknowns that the normal equations cannot pin down."""
        network, A = self.model.network, self.model.A.astype(float)
        size = abs(movement) / abs(movement).max()
        most_first = np.argsort(-size, kind="stable")[: np.count_nonzero(size > 0.3)]
        points = name_points(network.unknowns[j][0] for j in most_first)
        seen = abs(A @ movement) > 1e-4 * abs(movement).max() * abs(A).sum(axis=1)
        if seen.any():
            return NetworkError(
                f"The weights around {points} differ so much that the normal equations lose all "
                "their digits. Check the standard deviations, or use the svd method."
            )
        return NetworkError(
            f"The observations do not determine {points}: there is a way to move that changes "
            "none of them. Add an observation from another direction."
        )

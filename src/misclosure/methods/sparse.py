import numpy as np
import scipy.sparse.linalg

from misclosure.arithmetic import Matrix
from misclosure.network.linear_model import LinearModel


class SparseFactor:
    def __init__(self, N: Matrix, model: LinearModel) -> None:
        self._order = N.shape[0]
        self.solve = scipy.sparse.linalg.splu(N.tocsc()).solve

    def inverse_entries(self, rows: Matrix, columns: Matrix) -> Matrix:
        return self.solve(np.eye(self._order))[rows, columns]

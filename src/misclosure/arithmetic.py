"""Two arithmetics behind one set of formulas.

Every matrix is a NumPy array. It holds floats or, in exact mode, SymPy numbers, and the functions
here take either. SymPy is imported only when exact mode is used.
"""

from functools import reduce
from operator import matmul
from typing import Any, TypeAlias

import numpy as np
import scipy.linalg

from misclosure.errors import NetworkError

Scalar: TypeAlias = Any  # an int, float, Fraction or SymPy number
Matrix: TypeAlias = Any  # a NumPy array of floats or SymPy numbers; SciPy sparse if it is large

# With a larger condition number, fewer than three of a float's digits survive.
WORST_CONDITION = 1e13
_MOST_EXACT_DIGITS = 1500
_MOST_EXACT_SURDS = 3


class Arithmetic:
    """The arithmetic of floats. Its functions work on whole arrays."""

    exact = False
    dtype: type = float

    @property
    def pi(self) -> Scalar:
        """The number π."""
        return np.pi

    def array(self, values: Any) -> Matrix:
        """The values as an array of this arithmetic's numbers."""
        return np.array(values, dtype=float)

    def number(self, value: Scalar) -> Scalar:
        """One value as a number of this arithmetic."""
        return self.array([value])[0]

    def zeros(self, shape: int | tuple[int, int]) -> Matrix:
        """A vector or matrix of zeros."""
        return np.full(shape, self.number(0), dtype=self.dtype)

    def diagonal(self, values: Any) -> Matrix:
        """The matrix with these values on its diagonal."""
        matrix = self.zeros((len(values), len(values)))
        np.fill_diagonal(matrix, self.array(values))
        return matrix

    def eye(self, order: int) -> Matrix:
        """The identity matrix I."""
        return self.diagonal([1] * order)

    def sqrt(self, values: Any) -> Any:
        """The square root of each value."""
        return np.sqrt(values)

    def atan2(self, y: Any, x: Any) -> Any:
        """The bearing of each line that runs x north and y east, in −π … π."""
        return np.arctan2(y, x)

    def wrap(self, angles: Any) -> Any:
        """Bring angles into −π … π."""
        turns = np.round(np.asarray(angles, dtype=float) / (2 * np.pi)).astype(int)
        return angles - 2 * self.pi * self.array(turns)


class _Exact(Arithmetic):
    """The arithmetic of SymPy numbers. A float counts as its decimal: 0.74 is 37/50."""

    exact = True
    dtype = object

    @property
    def pi(self) -> Scalar:
        import sympy

        return sympy.pi

    def array(self, values: Any) -> Matrix:
        import sympy

        def convert(value: Scalar) -> Scalar:
            if isinstance(value, float):
                return sympy.Rational(repr(float(value)))
            return sympy.sympify(value, strict=True)

        return np.vectorize(convert, otypes=[object])(np.array(values, dtype=object))

    def sqrt(self, values: Any) -> Any:
        import sympy

        return np.frompyfunc(sympy.sqrt, 1, 1)(values)

    def atan2(self, y: Any, x: Any) -> Any:
        import sympy

        return np.frompyfunc(sympy.atan2, 2, 1)(y, x)


FLOAT = Arithmetic()
EXACT = _Exact()


def arithmetic_of(matrix: Matrix) -> Arithmetic:
    """The arithmetic that a matrix is written in."""
    return EXACT if matrix.dtype == object else FLOAT


def product(*factors: Matrix) -> Any:
    """The same as `a @ b @ …`, but exact products skip zeros and come out expanded."""
    if any(factor.dtype == object for factor in factors):
        return reduce(_exact_product, factors)
    return reduce(matmul, factors)


def _exact_product(left: Matrix, right: Matrix) -> Any:
    import sympy

    rows = left[None, :] if left.ndim == 1 else left
    columns = right[:, None] if right.ndim == 1 else right
    result = EXACT.zeros((rows.shape[0], columns.shape[1]))
    for column, row in zip(rows.T, columns, strict=True):
        i, j = np.flatnonzero(column), np.flatnonzero(row)
        result[np.ix_(i, j)] += np.outer(column[i], row[j])
    expand = np.vectorize(lambda e: e if e.is_Atom else sympy.expand(e), otypes=[object])
    return expand(result).reshape(left.shape[:-1] + right.shape[1:])[()]


def inverse(matrix: Matrix) -> Matrix:
    """The inverse of a dense square matrix."""
    if matrix.size == 0:
        return matrix.copy()
    singular = NetworkError("These equations are singular: one of them repeats the others.")
    if matrix.dtype != object:
        try:
            return np.linalg.inv(matrix)
        except np.linalg.LinAlgError:
            raise singular from None
    from sympy.polys.matrices.exceptions import DMNonInvertibleMatrixError

    try:
        return np.array(over_a_field(matrix).inv().to_Matrix().tolist(), dtype=object)
    except DMNonInvertibleMatrixError:
        raise singular from None


def null_space(matrix: Matrix) -> Matrix:
    """Columns that span the solutions of matrix · z = 0."""
    if matrix.dtype != object:
        return scipy.linalg.null_space(matrix, rcond=1e-10)
    basis = over_a_field(matrix).nullspace(divide_last=True).to_Matrix()
    return np.array(basis.tolist(), dtype=object).reshape(-1, matrix.shape[1]).T


def over_a_field(matrix: Matrix) -> Any:
    """SymPy's fast matrix type, if exact elimination would finish in seconds."""
    import sympy
    from sympy.polys.matrices import DomainMatrix

    exact = sympy.Matrix(matrix.tolist())
    surds = {power for power in exact.atoms(sympy.Pow) if not power.exp.is_Integer}
    if len(surds) > _MOST_EXACT_SURDS or exact.atoms(sympy.Function):
        raise NetworkError(
            "An exact solution needs coefficients that are fractions or simple square roots, "
            "and these are not. Use floats."
        )
    digits = sum(
        max((max(abs(q.p), q.q).bit_length() for q in row.atoms(sympy.Rational)), default=0) * 0.3
        for row in (exact[i, :] for i in range(exact.rows))
    )
    if digits > _MOST_EXACT_DIGITS:
        raise NetworkError(
            f"The exact solution would have fractions of some {digits:.0f} digits, too large to "
            f"finish (the limit is {_MOST_EXACT_DIGITS}). Use rounder numbers, or floats."
        )
    return DomainMatrix.from_Matrix(exact, extension=True).to_field()

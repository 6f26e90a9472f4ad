"""SymPy expressions and matrices, compared by their values at several points."""

import random
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import sympy as sp
from numpy.typing import NDArray
from sympy.parsing.sympy_parser import convert_xor, parse_expr, standard_transformations

from misclosure.media import only
from misclosure.practice.answers import ON_SCREEN, Answer, as_code, too_close
from misclosure.practice.verdicts import (
    Finding,
    Unreadable,
    Verdict,
    declared,
    named,
    wrong_because,
)

_POINTS = 6
# In the book's notation these letters are weight, cofactor, covariance and normal matrices.
_SYMMETRIC = "PQKN"


class Expression(Answer):
    """A SymPy expression or matrix. Any equivalent form is right.

    Symbols are matched by name. They are tried at positive values, at both signs if the model
    answer declares them `real`, and at whole numbers if `integer`. A `MatrixSymbol` needs a
    numerical size, and is symmetric if its name begins with P, Q, K or N.

    Parameters
    ----------
    value : SymPy expression or matrix
        The right answer.
    up_to_factor : bool, optional
        The answer is one side of "… = 0", so a multiple of it or an `Eq` will do.
    mistakes : mapping, optional
        For each usual mistake, what to tell the student and the answer that it leads to.

    Examples
    --------
    >>> import sympy as sp
    >>> from misclosure.practice import Expression
    >>> a, b = sp.symbols("a b")
    >>> Expression(a**2 - b**2).judge((a - b) * (a + b), {}).state
    'right'
    """

    def __init__(
        self, value: Any, *, up_to_factor: bool = False, mistakes: Mapping[str, Any] | None = None
    ) -> None:
        self._up_to_factor = up_to_factor
        self._symbols: dict[str, Any] = {}
        wrong = {message: self._read(result) for message, result in (mistakes or {}).items()}
        super().__init__(self._read(value), wrong)
        self._allowed = {str(symbol) for symbol in self.value.free_symbols}
        for expression in [*wrong.values(), self.value]:
            self._symbols |= {str(symbol): symbol for symbol in expression.free_symbols}

    def _form(self) -> str:
        sympy = only(ON_SCREEN, "SymPy ")
        if isinstance(self.value, sp.MatrixBase):
            return f"a {self.value.rows} × {self.value.cols} {sympy}matrix, exact"
        return f"a {only(ON_SCREEN, 'SymPy expression')}{only('paper', 'formula')}, exact"

    def key(self) -> str:
        return f"${sp.latex(self.value)}$"

    def _read(self, given: Any) -> Any:
        try:
            if isinstance(given, str):
                rules = (*standard_transformations, convert_xor)
                given = parse_expr(given, dict(self._symbols), rules)
            if isinstance(given, list | tuple | sp.NDimArray):
                given = sp.Matrix(given)
            elif hasattr(given, "__array__") and not isinstance(given, sp.Basic | sp.MatrixBase):
                entries = np.asarray(given)
                given = sp.Matrix(entries) if entries.ndim else entries.item()
            given = sp.sympify(given, strict=not isinstance(given, sp.MatrixBase))
            if isinstance(given, sp.Equality):
                given = given.lhs - given.rhs if self._up_to_factor else given.rhs
            return given.doit()
        except Exception as error:  # SymPy's parser raises errors of many kinds
            raise Unreadable("not_sympy", error=as_code(error)) from error

    def _values(self, expression: Any) -> NDArray[np.complex128]:
        try:
            models = frozenset((s, self._symbols.get(str(s), s)) for s in expression.free_symbols)
            is_matrix = isinstance(expression, sp.MatrixBase)
            return _evaluated(expression.as_immutable() if is_matrix else expression, models).copy()
        except Exception as error:  # as above
            raise Unreadable("not_evaluable", form=self.form()) from error

    def _same(self, given: Any, target: Any, precision: float = 1e-9) -> bool:
        if given.shape != target.shape:
            return False
        if self._up_to_factor and np.any(given):
            given = given * (np.vdot(given, target) / np.vdot(given, given))
        floor = 1e-12 * (np.abs(target).max() or 1.0)
        return bool(np.allclose(given, target, rtol=precision, atol=floor))

    def _compare(self, given: Any, others: Mapping[str, Any]) -> Verdict:
        expression = self._read(given)
        values, right = self._values(expression), self._values(self.value)
        # 0.333 stands for 1/3, but exact coefficients must agree exactly.
        precision = 2e-3 if expression.has(sp.Float) else 1e-9
        if self._same(values, right, precision):
            return Verdict("right")
        for message, wrong in self.mistakes.items():
            if self._same(values, self._values(wrong), precision):
                return named(declared(message))
        used = {str(symbol) for symbol in expression.free_symbols}
        if stray := sorted(used - self._allowed):
            return wrong_because("stray_symbols", symbols=as_code(", ".join(stray)))
        return self._about_values(values, right, precision)

    def _about_values(self, values: Any, right: Any, precision: float) -> Verdict:
        if values.ndim == 3 and self._same(values.transpose(0, 2, 1), right, precision):
            return named(Finding("transposed"))
        if values.shape != right.shape:
            return wrong_because("expression_shape", form=self.form())
        if self._same(-values, right, precision):
            return named(Finding("expression_sign"))
        if values.flat[0] and right.flat[0]:
            scaled = values * right.flat[0] / values.flat[0]
            if self._same(scaled, right, precision):
                return named(Finding("factor"))
        return wrong_because("not_equivalent")

    def ambiguity(self, others: Mapping[str, Any]) -> str | None:
        def alike(one: Any, other: Any) -> bool:
            return self._same(self._values(one), self._values(other), 6e-3)

        if not np.isfinite(self._values(self.value)).all():
            return "the model answer is not finite at the trial points"
        return too_close(self, alike, alike)

    def carried(self, given: Any) -> Any:
        expression = self._read(given)
        if self._values(expression).shape != self._values(self.value).shape:
            return None
        if isinstance(self.value, sp.MatrixBase):
            entries = expression.as_explicit() if expression.is_MatrixExpr else expression
            expression = sp.Matrix([entries]).reshape(*self.value.shape)
        elif isinstance(expression, sp.MatrixBase) and not self.value.is_Matrix:
            expression = expression[0]
        ours = {
            symbol: self._symbols.get(str(symbol), symbol) for symbol in expression.free_symbols
        }
        return expression.xreplace(ours)

    def is_trivial(self, value: Any, recognised: bool) -> bool:
        values = self._values(value)
        constant = bool(self.value.free_symbols) and np.allclose(values, values[0])
        symbols = len(self.value.free_symbols)
        simpler = symbols > 0 and len(value.free_symbols) <= symbols / 2
        return not values.any() or (not recognised and (constant or simpler))

    def in_place_of(self, key: Answer) -> Answer:
        self._allowed |= set(map(str, key.value.free_symbols))
        return self

    def differs_from(self, other: Answer) -> bool:
        try:
            return not self._same(self._values(self.value), self._values(other.value))
        except Unreadable:
            return True


@lru_cache(maxsize=4096)  # each check meets the same right answer and mistakes again
def _evaluated(expression: Any, models: frozenset[tuple[Any, Any]]) -> NDArray[np.complex128]:
    """The values at the trial points. `models` pairs each symbol with the model answer's own."""
    rows = []
    for point in range(_POINTS):
        trial = {symbol: _trial_value(symbol, model, point) for symbol, model in models}
        value = expression.xreplace(trial).doit()
        if isinstance(value, sp.MatrixExpr):
            value = value.as_explicit()
        value = value.evalf(20)
        entries = value.tolist() if isinstance(value, sp.MatrixBase) else value
        rows.append(np.array(entries, dtype=complex).squeeze())
    return np.array(rows)


def _trial_value(symbol: Any, model: Any, point: int) -> Any:
    name = str(symbol)
    rng = random.Random(f"{name} {point}")
    if isinstance(symbol, sp.MatrixSymbol):
        matrix = sp.ImmutableMatrix(*symbol.shape, lambda i, j: sp.Float(rng.uniform(-2, 2)))
        if matrix.is_square and name[0] in _SYMMETRIC:
            return matrix * matrix.T + sp.eye(matrix.rows)
        return matrix
    if model.is_integer:
        return sp.Integer(rng.randint(3, 30))
    either_sign = model.is_real and not model.is_nonnegative
    # Each such symbol is negative at one point at least.
    negative = either_sign and (point == 1 or (point > 1 and rng.random() < 0.5))
    return sp.Float(rng.uniform(0.3, 2.7) * (-1 if negative else 1), 30)

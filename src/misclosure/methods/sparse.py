"""Large normal equations: a sparse factor, and the entries of N⁻¹ that accuracy needs.

SuperLU gives N = LDLᵀ in a minimum-degree order. The entries of Z = N⁻¹ on the pattern of L then
follow from L alone, last column first (Takahashi's recurrence). For a block J of columns, whose
other rows in L are S, and with X = L_SJ·L_JJ⁻¹:

    Z_SJ = −Z_SS·X        Z_JJ = L_JJ⁻ᵀ·D⁻¹·L_JJ⁻¹ − Xᵀ·Z_SJ
"""

from functools import cached_property
from itertools import pairwise

import numpy as np
import scipy.sparse
from scipy.linalg.lapack import dtrtri
from scipy.sparse.linalg import splu

from misclosure.arithmetic import Matrix
from misclosure.network.linear_model import LinearModel

_BLOCK = 48  # columns: enough for dense products to outweigh Python's overhead


class SparseFactor:
    """The factors of a sparse normal matrix N. Raises LinAlgError if a pivot is exactly zero."""

    def __init__(self, N: Matrix, model: LinearModel) -> None:
        self._size = N.shape[0]
        self._N = _with_every_link(N, model)
        try:
            self._factor = splu(
                self._N, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}
            )
        except RuntimeError as error:
            raise np.linalg.LinAlgError(error) from None
        if (self._factor.perm_r != self._factor.perm_c).any():
            raise np.linalg.LinAlgError("a pivot on the diagonal is zero")
        self.solve = self._factor.solve

    def inverse_entries(self, rows: Matrix, columns: Matrix) -> Matrix:
        """N⁻¹[rows, columns]. Unknowns that share no observation cost a solution each."""
        if not len(rows):
            return np.empty(0)
        place, numbered, values = self._selected_inverse
        i, j = place[rows], place[columns]
        found = numbered[np.maximum(i, j), np.minimum(i, j)]
        entries, missing = values[found - 1], np.flatnonzero(found == 0)
        for column in set(columns[missing].tolist()):
            here = missing[columns[missing] == column]
            entries[here] = self.solve(np.eye(1, self._size, column)[0])[rows[here]]
        return entries

    @cached_property
    def _selected_inverse(self) -> tuple[Matrix, Matrix, Matrix]:
        """Each unknown's place; N's lower entries, numbered from 1; and N⁻¹ at each of them."""
        eliminated = self._factor.perm_c
        lower = _lower(self._N, eliminated)
        renumbered, cuts = _blocks(_elimination_tree(lower))
        # The new order keeps each column before those that it reaches, so triangles stay lower.
        pattern, L = _renumber(lower, renumbered), _renumber(self._factor.L, renumbered)
        pattern.sort_indices()
        pivots = np.empty(self._size)
        pivots[renumbered] = self._factor.U.diagonal()
        pattern.data = np.arange(1, pattern.nnz + 1)
        return renumbered[eliminated], pattern, _invert(L, pivots, pattern, cuts)


def _with_every_link(N: Matrix, model: LinearModel) -> Matrix:
    """N with a stored entry, even if zero, for any two unknowns that share an observation."""

    def ones(matrix: Matrix) -> Matrix:
        return scipy.sparse.csr_array((np.ones(matrix.nnz), matrix.indices, matrix.indptr),
                                      matrix.shape)  # fmt: skip

    links = ones(model.A).T @ (ones(model.P) @ ones(model.A))
    if links.nnz == N.nnz:
        return N.tocsc()
    links, N = links.tocoo(), N.tocoo()
    where = np.concatenate([N.row, links.row]), np.concatenate([N.col, links.col])
    return scipy.sparse.csc_array((np.concatenate([N.data, 0 * links.data]), where), N.shape)


def _columns(matrix: Matrix) -> Matrix:
    """The column of each stored entry."""
    return np.repeat(np.arange(matrix.shape[1], dtype=np.int64), np.diff(matrix.indptr))


def _renumber(matrix: Matrix, place: Matrix) -> Matrix:
    """The matrix once row and column k have moved to place[k]. A column's rows are not sorted."""
    moved = matrix[:, np.argsort(place)]
    return scipy.sparse.csc_array((moved.data, place[moved.indices], moved.indptr), matrix.shape)


def _lower(matrix: Matrix, place: Matrix) -> Matrix:
    """The lower triangle, once row and column k have moved to place[k]."""
    rows, columns = place[matrix.indices], place[_columns(matrix)]
    below = rows >= columns
    return scipy.sparse.csc_array((matrix.data[below], (rows[below], columns[below])), matrix.shape)


def _elimination_tree(lower: Matrix) -> list[int]:
    """For each column of L, its first row below the diagonal, or the matrix's size if none."""
    size, by_row = lower.shape[0], lower.tocsr().tocoo()
    parent, shortcut = [size] * size, [size] * size
    for row, node in zip(by_row.row.tolist(), by_row.col.tolist(), strict=True):
        while node < row:
            above, shortcut[node] = shortcut[node], row
            if above == size:
                parent[node] = row
            node = above
    return parent


def _blocks(parent: list[int]) -> tuple[Matrix, list[int]]:
    """Renumber the columns so that each subtree is contiguous, and cut them into blocks."""
    size = len(parent)
    subtree = [1] * (size + 1)
    for node in range(size):
        subtree[parent[node]] += subtree[node]
    place, last_free = [0] * size + [size], [0] * size + [size - 1]
    for node in reversed(range(size)):
        place[node] = last_free[parent[node]]
        last_free[node] = place[node] - 1
        last_free[parent[node]] -= subtree[node]
    cuts = [0]
    for end, node in enumerate(np.argsort(place[:size]).tolist(), 1):
        # A large branch ends its block, or its rows would be carried through the next branch.
        ends_branch = subtree[node] > _BLOCK and place[parent[node]] != end
        if end - cuts[-1] == _BLOCK or ends_branch or end == size:
            cuts.append(end)
    return np.array(place[:size], dtype=np.int64), cuts


def _fronts(pattern: Matrix, cuts: list[int]) -> tuple[list[Matrix], list[list[int]]]:
    """Each block's rows in L, and its children: the blocks whose first other row lies in it."""
    block_of = np.repeat(np.arange(len(cuts) - 1), np.diff(cuts))
    fronts: list[Matrix] = []
    children: list[list[int]] = [[] for _ in cuts[1:]]
    for block, (start, end) in enumerate(pairwise(cuts)):
        own = pattern.indices[pattern.indptr[start] : pattern.indptr[end]]
        rows = np.sort(np.concatenate([own, *(fronts[child] for child in children[block])]))
        rows = rows[(rows >= start) & (np.diff(rows, prepend=-1) > 0)]
        fronts.append(rows)
        if len(rows) > end - start:
            children[block_of[rows[end - start]]].append(block)
    return fronts, children


def _invert(L: Matrix, pivots: Matrix, pattern: Matrix, cuts: list[int]) -> Matrix:
    """The entries of (LDLᵀ)⁻¹ that `pattern` stores, in its order."""
    fronts, children = _fronts(pattern, cuts)
    L_columns, pattern_columns = _columns(L), _columns(pattern)
    values, local = np.empty(pattern.nnz), np.empty(len(pivots), dtype=np.int64)
    handed_down: dict[int, Matrix] = {}
    for block in reversed(range(len(fronts))):
        start, end, rows = cuts[block], cuts[block + 1], fronts[block]
        k = end - start
        local[rows] = np.arange(len(rows))
        dense, stored = np.zeros((len(rows), k)), slice(L.indptr[start], L.indptr[end])
        dense[local[L.indices[stored]], L_columns[stored] - start] = L.data[stored]
        L_inv, _ = dtrtri(dense[:k], lower=1)
        X = dense[k:] @ L_inv
        Z = np.empty((len(rows), len(rows)))
        Z[k:, k:] = handed_down.pop(block, 0)
        Z[k:, :k] = -(Z[k:, k:] @ X)
        Z[:k, k:] = Z[k:, :k].T
        Z[:k, :k] = (L_inv.T / pivots[start:end]) @ L_inv - X.T @ Z[k:, :k]
        stored = slice(pattern.indptr[start], pattern.indptr[end])
        values[stored] = Z[local[pattern.indices[stored]], pattern_columns[stored] - start]
        for child in children[block]:
            shared = local[fronts[child][cuts[child + 1] - cuts[child] :]]
            handed_down[child] = Z[shared][:, shared]
    return values

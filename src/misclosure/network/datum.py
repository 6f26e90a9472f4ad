"""The datum: the movements that no observation can see, and the rule that settles them."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse
from scipy.sparse.csgraph import connected_components

from misclosure.arithmetic import Matrix, arithmetic_of, inverse, null_space, product
from misclosure.errors import NetworkError, name_points
from misclosure.network.network import Network
from misclosure.network.points import AXES, Key


@dataclass(frozen=True, eq=False)
class Datum:
    """The columns of G span the unseen movements, so A·G = 0 (chapter 10).

    H·dx says how much of each movement a solution holds, as seen at the datum points. The
    S-transformation I − G·H takes it out, which leaves those points the smallest corrections.
    """

    G: Matrix
    H: Matrix

    @property
    def defect(self) -> int:
        """The rank defect: the number of unseen movements."""
        return self.G.shape[1]

    def transform(self, dx: Matrix) -> Matrix:
        """Carry a solution, or each column of a matrix, into this datum."""
        return dx - product(self.G, product(self.H, dx)) if self.defect else dx


def find_datum(network: Network, A: Matrix, x0: Matrix) -> Datum:
    """The datum of a network. It is an error if control and datum points leave it loose."""
    arithmetic = arithmetic_of(x0)
    u = len(network.unknowns)
    chosen = np.array(
        [axis in network.points[name].datum for name, axis in network.unknowns], dtype=bool
    )
    G_parts, H_parts = [arithmetic.zeros((u, 0))], [arithmetic.zeros((0, u))]
    for part, is_linear in _loose_parts(network):
        unseen = _unseen_movements(A[:, part], _rigid_movements(network, x0, part, is_linear))
        if unseen.shape[1]:
            at_datum = unseen * chosen[part, None].astype(int)
            _require_settled(network, part, unseen, at_datum)
            G, H = arithmetic.zeros((u, unseen.shape[1])), arithmetic.zeros((unseen.shape[1], u))
            G[part] = unseen
            H[:, part] = product(inverse(product(at_datum.T, unseen)), at_datum.T)
            G_parts.append(G)
            H_parts.append(H)
    return Datum(np.hstack(G_parts), np.vstack(H_parts))


def _loose_parts(network: Network) -> list[tuple[Matrix, bool]]:
    """Connected groups of unknowns, and whether each is linear. Those that reach the control
    by linear observations alone are left out."""
    u, size = len(network.unknowns), len(network.column)
    starts, ends = [], []
    held, plane = np.zeros(size + 1, dtype=bool), np.zeros(size + 1, dtype=bool)
    for kind, (_, columns) in network.by_kind.items():
        # Each observation joins its unknowns to its first unknown; the control joins nothing.
        first = np.broadcast_to(columns.min(axis=1, keepdims=True), columns.shape)
        starts.append(first[columns < u])
        ends.append(columns[columns < u])
        if not kind.linear:
            plane[columns] = True
        else:
            held[first[(columns >= u) | (columns.shape[1] == 1)]] = True
    i, j = np.concatenate(starts), np.concatenate(ends)
    links = scipy.sparse.coo_array((np.ones(len(i)), (i, j)), shape=(u, u))
    count, labels = connected_components(links, directed=False)
    is_held = np.bincount(labels, held[:u], count) > 0
    is_plane = np.bincount(labels, plane[:u], count) > 0
    sizes = np.bincount(labels, minlength=count)
    parts = np.split(np.argsort(labels, kind="stable"), np.cumsum(sizes)[:-1])
    # A single point in the plane has no shape to move as a whole; the solver judges it.
    loose = np.flatnonzero(np.where(is_plane, sizes > 2, ~is_held))
    return [(parts[k], not is_plane[k]) for k in loose]


def _unseen_movements(A: Matrix, moves: Matrix) -> Matrix:
    """Those combinations of the rigid movements that alter no observation."""
    effect = product(A, moves)
    if arithmetic_of(moves).exact:
        return product(moves, null_space(effect))
    # Measure each effect against the size of the terms that should cancel in it.
    terms = (abs(A) @ abs(moves)).max(axis=1)
    relative = effect[terms > 0] / terms[terms > 0, None]
    _, singular_values, rows = np.linalg.svd(np.linalg.qr(relative, mode="r"))
    rank = int((singular_values > 1e-8).sum())
    return moves if rank == 0 else moves @ rows[rank:].T


def _rigid_movements(network: Network, x0: Matrix, part: Matrix, is_linear: bool) -> Matrix:
    """Independent columns that shift, turn, scale and, in space, tilt the unknowns of `part`."""
    keys: list[Key] = [network.unknowns[j] for j in part]
    axes = np.array([axis[0] for _, axis in keys])
    on_x, on_y, on_z, on_circle = (
        arithmetic_of(x0).array(np.where(axes == a, 1, 0)) for a in "xyzo"
    )
    moves = [shift for shift in (on_x, on_y, on_z) if shift.any()]
    if not is_linear and len({name for name, axis in keys if axis in AXES}) > 1:
        x, y, z = _centred_places(network, x0, keys, in_space=bool(on_z.any()))
        reach = max(abs(x).max(), abs(y).max(), abs(z).max()) or 1
        others = [x * on_y - y * on_x + on_circle, x * on_x + y * on_y + z * on_z]
        if on_z.any():
            others += [x * on_z - z * on_x, y * on_z - z * on_y]
        for move in others:
            # Points in one line, for one, do not move when they are tilted about it.
            trial = np.column_stack([*moves, move / reach]).astype(float)
            if np.linalg.matrix_rank(trial, tol=1e-8) > len(moves):
                moves.append(move / reach)
    return np.column_stack(moves)


def _centred_places(network: Network, x0: Matrix, keys: list[Key], in_space: bool) -> Matrix:
    """x, y and z of each key's point, from their mean. Some of them may be fixed."""
    arithmetic = arithmetic_of(x0)
    control = [getattr(network.points[name], axis) for name, axis in network.control]
    values = np.concatenate([x0, arithmetic.array(control)])
    places = arithmetic.zeros((3, len(keys)))
    for place, axis in zip(places, AXES[: 2 + in_space], strict=False):
        columns = np.array([network.column.get((name, axis), -1) for name, _ in keys])
        own = values[columns[columns >= 0]]
        place[columns >= 0] = own - own.sum() / max(len(own), 1)
    return places


def _require_settled(network: Network, part: Matrix, unseen: Matrix, at_datum: Matrix) -> None:
    defect = unseen.shape[1]
    settled = int(np.linalg.matrix_rank(at_datum.astype(float), tol=1e-8))
    if settled == defect:
        return
    keys = [network.unknowns[j] for j in part]
    points = name_points(name for name, _ in keys)
    if at_datum.any():
        marked = name_points(name for name, axis in keys if axis in network.points[name].datum)
        raise NetworkError(
            f"The datum, on {marked}, does not fix the defect: the network can move in {defect} "
            f"ways that no observation sees, and the datum stops only {settled}. Add a datum point."
        )
    moved = abs(unseen.astype(float)).max(axis=1) > 1e-8
    heights = all(axis == "z" for (_, axis), moves in zip(keys, moved, strict=True) if moves)
    if not any((axis == "z") == heights for p in network.points.values() for axis in p.fixed):
        what = "height" if heights else "position"
        raise NetworkError(
            f"No point has a fixed {what}, so the observations give the shape of the network but "
            f"not the {what} of {points}. Fix a point, or adjust it as a free network."
        )
    if heights:
        raise NetworkError(
            f"No line connects {points} to a fixed height. "
            "Level a connecting line, or check the spelling of the names."
        )
    raise NetworkError(
        f"The control does not hold {points}: they can shift, turn or change scale together "
        "with no observation changing. Tie them to more fixed points."
    )

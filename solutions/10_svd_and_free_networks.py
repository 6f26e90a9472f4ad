"""Personal numbers, checks and hints for the exercises on the SVD and free networks."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp
from numpy.random import Generator

from misclosure.practice import (
    Answer,
    Choice,
    Expression,
    Function,
    Number,
    Numbers,
    Working,
    exercise,
    sketch,
    table,
    tex,
    tex_sum,
    written,
)

SQUARES_IN_FORMULA = (
    "You get this formula if you use the eigenvalues of $N$. The singular values "
    "are their square roots."
)
SQUARES = (
    "You get this value if you use the eigenvalues of $N$. The singular values are "
    "their square roots."
)
NO_DEFECT_IN_CODE = "You get these results if you leave out the defect. Use $r = n - u + d$."
NO_DEFECT = "You get this value if you leave out the defect. Use $r = n - u + d$."
LOST_MINUS_IN_CODE = (
    "You get these results if you leave out the minus of $dx = -W\\Sigma^{-1}U^Tl$."
)
LOST_MINUS = "You get this value if you leave out the minus of $dx = -W\\Sigma^{-1}U^Tl$."
WHITENED_BY_P = "Whiten by $\\sqrt p$, not $p$."

LINE = np.array([[1, 0], [-1, 1], [0, -1]])
PATTERNS = np.array([[1, 1], [1, -1]]) / np.sqrt(2)


def draw_one_equation(rng: Generator) -> dict[str, Any]:
    l = int(rng.choice([-1, 1]) * rng.integers(3, 13))
    return {"p": int(rng.choice([4, 9, 16, 25])), "l": l}


def show_one_equation(data: Numbers) -> str:
    l = f"{data.l:+d}".replace("-", "−")
    return f"The free term is **l = {l} mm**, and the weight is **p = {data.p}**."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_equation,
    show=show_one_equation,
    hints=[
        "After whitening, the square of the residual must be $pv^2$.",
        "Multiply the free term by $\\sqrt p$.",
    ],
    reread="Sohor's three formulas",
)
def one_equation(data: Numbers, work: Working) -> None:
    root = np.sqrt(data.p)
    work.show(f"$\\sqrt p\\,l = \\sqrt{{{data.p}}} \\cdot {tex(data.l, factor=True)}$")
    slips = {
        WHITENED_BY_P: data.p * data.l,
        "You get this value if you divide by $\\sqrt p$. Multiply by it.": data.l / root,
    }
    work.ask("term_white", Number(root * data.l, "mm", 0, tolerance=0.5, mistakes=slips))


def draw_one_pattern(rng: Generator) -> dict[str, Any]:
    return {"Aw": rng.choice(np.arange(1, 9), 3, replace=False) * [1, -1, 1]}


def show_one_pattern(data: Numbers) -> str:
    return f"The product is $Aw_1 = {tex(data.Aw)}$."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_pattern,
    show=show_one_pattern,
    hints=[
        "$Aw_1$ is $s_1$ times a column of $U$, and that column has length 1.",
        "So $s_1$ is the length of $Aw_1$. Add the squares of its entries, and take the root.",
    ],
    reread="Three simple matrices",
)
def one_pattern(data: Numbers, work: Working) -> None:
    s = np.linalg.norm(data.Aw)
    work.show(f"$s_1$ is the length of $Aw_1$, which is $\\sqrt{{{tex_sum(data.Aw, power=2)}}}$.")
    slips = {"That is the square of the length. Take its root.": s**2}
    work.ask("s_first", Number(s, decimals=2, mistakes=slips, possible=(0, None)))


def draw_line(rng: Generator) -> dict[str, Any]:
    outer, inner = int(rng.choice([4, 9])), int(rng.choice([16, 25, 36]))
    return {"p": [outer, inner, outer], "l": rng.integers(-9, 10, 3)}


def show_line(data: Numbers) -> str:
    places = {"A": (0, 0), "I": (0, 1.5), "II": (0, 2.5), "B": (0, 4)}
    lines = [("A", "I", 1), ("I", "II", 2), ("II", "B", 3)]
    columns = {"line": [1, 2, 3], "p": data.p, "l (mm)": data.l}
    return sketch(places, lines, fixed=["A", "B"]) + table(columns)


@exercise(
    "hand",
    marks=5,
    draw=draw_line,
    show=show_line,
    hints=[
        "Before whitening, the rows of $A$ are $(1, 0)$, $(-1, 1)$ and $(0, -1)$. Multiply each "
        "row, and its free term, by $\\sqrt p$.",
        "Multiply the whitened $A$ by $w_j$. The length of the result is $s_j$, and the result "
        "divided by its length is column $j$ of $U$.",
        "$z_j = -g_j/s_j$ and $dx = z_1w_1 + z_2w_2$. As a check, $[pvv]$ from your $dx$ must "
        "equal $l^Tl - g^Tg$.",
    ],
    reread="Sohor's three formulas",
)
def line(data: Numbers, work: Working) -> None:
    root = work.step(np.sqrt(data.p), {WHITENED_BY_P: data.p})
    products = ",\\ ".join(tex_sum([r], [term]) for r, term in zip(root, data.l, strict=True))
    work.show(f"Whiten by $\\sqrt p = {tex(root)}$. The free terms become $l = ({products})$.")
    slips = {WHITENED_BY_P: data.p * data.l}
    l = work.ask("l_white", Number(root * data.l, "mm", 0, tolerance=0.5, mistakes=slips))

    unwhitened = (
        "You get this value if you decompose $A$ without whitening it. First multiply "
        "each row by $\\sqrt p$."
    )
    unscaled = (
        "You get this value if you leave out the $\\sqrt2$ under $w_j$. Each $w_j$ has length 1."
    )
    A = work.step(root[:, None] * LINE, {unwhitened: LINE})
    W = work.step(PATTERNS, {unscaled: PATTERNS * np.sqrt(2)})
    s = np.linalg.norm(A @ W, axis=0)
    work.show(f"The whitened design matrix is $A = {tex(A)}$. Each $s_j$ is the length of $Aw_j$:")
    for j, column in enumerate((A @ np.sign(W)).T, 1):
        work.show(
            f"$Aw_{j} = {tex(column)}/\\sqrt2$, so $s_{j} = "
            f"\\sqrt{{({tex_sum(column, power=2)})/2}} = \\sqrt{{{tex(s[j - 1] ** 2)}}}$"
        )
    slips = {
        SQUARES: s**2,
        unwhitened: np.linalg.norm(LINE @ W, axis=0),
        unscaled: s * np.sqrt(2),
    }
    s = work.ask("s", Number(s, decimals=3, mistakes=slips, possible=(0, None)))

    U = A @ W / s
    g = U.T @ l
    work.show(f"The columns of $U$ are $Aw_j/s_j$, so $U = {tex(U, 4)}$. Then $g = U^Tl$:")
    for j in range(2):
        work.show(f"$g_{j + 1} = {tex_sum(U[:, j], l, decimals=(4, 0))}$")
    slips = {
        "The free terms must be whitened too.": U.T @ data.l,
        "Divide $Aw_j$ by its length: the columns of $U$ have length 1.": g * s,
    }
    # The tolerance allows for U rounded to three decimals, times free terms of up to 54 mm.
    g = work.ask("g", Number(g, "mm", 2, tolerance=0.06, mistakes=slips))

    z = -g / s
    work.show("The amount of each pattern is $z_j = -g_j/s_j$:")
    for j in range(2):
        work.show(f"$z_{j + 1} = {tex(-g[j], 2)}/{s[j]:.3f} = {tex(z[j], 2)}$ mm")
    work.show(
        f"$dx = Wz = (z_1 + z_2,\\ z_1 - z_2)/\\sqrt2 = {tex(np.sign(W) @ z.round(2), 2)}/\\sqrt2$"
    )
    slips = {LOST_MINUS: -W @ z, "This is $z$, the amount of each pattern. Multiply by $W$.": z}
    work.ask("dx", Number(W @ z, "mm", 1, mistakes=slips))

    work.show(
        "The square of each entry of $W$ is a half, so $Q_{11} = (1/s_1^2 + 1/s_2^2)/2 = "
        f"(1/{tex(s[0] ** 2)} + 1/{tex(s[1] ** 2)})/2$."
    )
    slips = {
        "Formula (16) divides by the squares of the singular values.": W[0] ** 2 @ (1 / s),
        "Each entry of $w_j$ is $1/\\sqrt2$, so its square is a half.": (s**-2).sum(),
        "You get this value if you take $1/N_{11}$ for $Q_{11}$. The two heights are "
        "linked, so use formula (16).": 1 / data.p[:2].sum(),
    }
    work.ask("Q_11", Number(W[0] ** 2 @ s**-2, decimals=3, mistakes=slips, possible=(0, None)))


MARKS = "ABCDE"


def draw_marks(rng: Generator) -> dict[str, Any]:
    sunk = int(rng.integers(1, 5))
    moves = rng.normal(0, 0.5, 5)
    moves[[0, sunk]] -= rng.uniform(5, 7), rng.uniform(11, 15)
    return {"dx": (moves - moves[0]).round(1)}


def show_marks(data: Numbers) -> str:
    columns = {"mark": MARKS, "movement with A held (mm)": data.dx}
    return table(columns, {"movement with A held (mm)": "+.1f"})


@exercise(
    "hand",
    marks=3,
    draw=draw_marks,
    show=show_marks,
    hints=[
        "In levelling, the S-transformation subtracts the mean movement of the datum points from "
        "every point.",
        "Differences do not depend on the datum. Which three marks have kept their differences?",
    ],
    reread="Changing the datum",
)
def marks(data: Numbers, work: Working) -> None:
    def show_shift(moves: np.ndarray) -> None:
        work.show(
            f"The mean movement of the datum points is $({tex_sum(moves, decimals=1)})/{len(moves)}"
            f" = {tex(moves.mean(), 2)}$ mm. Subtract it from every movement: "
            f"${tex(dx, 1)} - {tex(moves.mean(), 2, factor=True)}$."
        )

    dx = data.dx
    show_shift(dx)
    slips = {
        "A is a datum point too: its zero counts in the mean.": dx - dx[1:].mean(),
        "The mean is subtracted, so that the movements add up to 0.": dx + dx.mean(),
    }
    dx_all = work.ask("dx_all", Number(dx - dx.mean(), "mm", 1, mistakes=slips))

    spreads = {three: np.ptp(dx_all[list(three)]) for three in combinations(range(5), 3)}
    three, second, *_ = sorted(spreads, key=spreads.__getitem__)
    names = [MARKS[i] for i in three]
    work.show(
        f"Differences do not depend on the datum. The movements of {', '.join(names)} agree within "
        f"{spreads[three]:.1f} mm. Any other three differ by {spreads[second]:.1f} mm or more."
    )
    slips = {"A shows no movement only because it was held.": {*names, "A"}}
    chosen = work.ask("stable", Choice(set(names), mistakes=slips))

    # The datum of one mark, or of all five, would leave nothing to work out.
    datum = sorted(map(MARKS.index, chosen if 1 < len(chosen) < 5 else names))
    show_shift(dx[datum])
    slips = {
        "Take the mean of the datum points only.": dx_all,
        "Divide the datum points' sum by their number, not by five.": dx - dx[datum].sum() / 5,
    }
    work.ask("dx_stable", Number(dx_all - dx_all[datum].mean(), "mm", 1, mistakes=slips))


def draw_counts(rng: Generator) -> dict[str, Any]:
    points = rng.integers(6, 13, 4)
    return {"points": points, "n": points * [1, 2, 2, 2] + rng.integers(2, 9, 4)}


def show_counts(data: Numbers) -> str:
    kinds = [
        "levelling, in two parts with no line between them",
        "plane: distances and angles",
        "plane: angles only",
        "plane: angles and one bearing",
    ]
    return table(
        {"network": range(1, 5), "kind": kinds, "points": data.points, "observations": data.n}
    )


@exercise(
    "interpret",
    marks=2,
    draw=draw_counts,
    show=show_counts,
    hints=[
        "Try each movement: a shift, a rotation, a change of scale. Would any observation "
        "notice? Separate parts move separately.",
        "A plane point has two unknowns, and $r = n - u + d$.",
    ],
    reread="The datum in the plane",
)
def counts(data: Numbers, work: Working) -> None:
    slips = {
        "Each of the two levelled parts can shift by itself.": [1, 3, 4, 3],
        "Angles do not notice a change of scale.": [2, 3, 3, 2],
        "A bearing stops the rotation, but gives no scale.": [2, 3, 4, 2],
    }
    d = work.ask("defects", Number([2, 3, 4, 3], mistakes=slips))

    u = data.points * [1, 2, 2, 2]
    work.show(f"$r = n - u + d = {tex(data.n)} - {tex(u)} + {tex(d)}$")
    slips = {
        NO_DEFECT: data.n - u,
        "The defect is added: it counts unknowns that are not determined.": data.n - u - d,
        "A plane point has two unknowns.": data.n - data.points + d,
    }
    work.ask("redundancies", Number(data.n - u + d, mistakes=slips))


def pseudo_inverse(N: sp.Matrix) -> sp.Matrix:
    """Give the unseen pattern the eigenvalue 1, invert, and take that pattern out again."""
    patterns = sp.GramSchmidt(N.nullspace())
    unseen = sum((w * w.T / w.dot(w) for w in patterns), sp.zeros(N.rows))
    return ((N + unseen).inv() - unseen).applyfunc(sp.factor)


@exercise(
    "derive",
    marks=4,
    hints=[
        "On the diagonal of $N$ stands the sum of the weights that meet at a mark; off it, minus "
        "the weight of the line between two marks.",
        "`N.eigenvects()` gives each eigenvalue with its eigenvectors, which you must scale to "
        "length 1. Or guess them: B and C can move together, or against each other.",
        "Add up $w_jw_j^T/s_j^2$ over the two eigenvalues that are not zero.",
    ],
    reread="A network with no control",
)
def triangle(work: Working) -> None:
    p = sp.Symbol("p", positive=True)
    N = sp.Matrix([[2, -1, -1], [-1, 1 + p, -p], [-1, -p, 1 + p]])
    slips = {
        "The entries off the diagonal are negative.": N.applyfunc(sp.Abs),
        "A free network keeps the row and column of A.": N[1:, 1:],
    }
    N = work.ask("N_free", Expression(N, mistakes=slips))

    together, against = sp.Matrix([2, -1, -1]), sp.Matrix([0, 1, -1])
    first, second = together * together.T / 6, against * against.T / 2
    slips = {
        "Scale the eigenvectors to length 1.": 2 * first + 2 * second / (1 + 2 * p),
        "The eigenvalues of $N$ are $s_j^2$ already; do not square them again.": (
            first / 9 + second / (1 + 2 * p) ** 2
        ),
        "You get this formula if you take $1/N_{jj}$ for $Q_{jj}$. Build the "
        "pseudo-inverse from the eigenvalues and eigenvectors.": sp.diag(
            sp.Rational(1, 2), 1 / (1 + p), 1 / (1 + p)
        ),
    }
    Q = work.ask("N_plus", Expression(pseudo_inverse(N), mistakes=slips))

    slips = {
        "You get this formula if you leave out the covariance of B and C. Subtract it twice.": Q[
            1, 1
        ]
        + Q[2, 2],
        "This is the cofactor of the measured line. The route through A helps too.": 1 / p,
    }
    work.ask("q_BC", Expression(sp.factor(against.dot(Q * against)), mistakes=slips))

    # Nobody goes on by the formula for a cubic, and it would make the check slow.
    squares = sorted(filter(None, N.eigenvals(cubics=False)), key=lambda s2: s2.subs(p, 2))
    smallest, *_, largest = squares
    ratio = largest / smallest
    slips = {SQUARES_IN_FORMULA: ratio, "Divide the largest by the smallest.": sp.sqrt(1 / ratio)}
    work.ask("kappa", Expression(sp.sqrt(ratio), mistakes=slips))


def adjustment_with(
    power: float = 0.5, sign: int = -1, count_defect: bool = True, exponent: int = 2, root: int = 2
) -> Callable[..., Any]:
    def adjust(A: Any, l: Any, p: Any, defect: int) -> Any:
        A, l = p[:, None] ** power * A, p**power * l
        U, s, W_T = np.linalg.svd(A, full_matrices=False)
        rank = A.shape[1] - defect
        U, s, W = U[:, :rank], s[:rank], W_T[:rank].T
        dx = sign * W @ (U.T @ l / s)
        v, r = A @ dx + l, len(l) - A.shape[1] + count_defect * defect
        return dx, float(v @ v / r) ** (1 / root), W / s**exponent @ W.T

    return adjust


@exercise(
    "implement",
    marks=4,
    hints=[
        "`np.linalg.svd(A, full_matrices=False)` returns $U$, the singular values from the largest "
        "down, and $W^T$. Keep the first $u - d$ of each.",
        "One test has a weight of $10^{14}$. If only that one fails, you have formed $A^TPA$, used "
        "formula (12), or let a threshold decide what is zero.",
    ],
    reread="A network with no control",
)
def adjust() -> dict[str, Answer]:
    ring = np.array([[-1.0, 1, 0], [0, -1, 1], [1, 0, -1], [-1, 1, 0], [0, 1, -1]])
    l, p = np.array([4.0, -7, 11, 2, 5]), np.array([2.0, 0.5, 1, 3, 0.8])
    two_parts = np.kron(np.eye(2), ring)
    cases = [
        (ring[:, 1:], l, p, 0),
        (ring, l, p, 1),
        (two_parts, np.append(l, l[::-1]), np.append(p, p**2), 2),
        (ring[:, 1:], l, np.array([0.7, 1e14, 1.1, 0.3, 0.8]), 0),
    ]
    mistakes = {
        LOST_MINUS_IN_CODE: adjustment_with(sign=1),
        NO_DEFECT_IN_CODE: adjustment_with(count_defect=False),
        "You get these results if you leave out the weights. "
        "Whiten `A` and `l` first.": adjustment_with(power=0),
        WHITENED_BY_P: adjustment_with(power=1),
        "Formula (16) divides by the squares of the singular values.": adjustment_with(exponent=1),
        "Return $\\hat\\sigma_0$, not its square.": adjustment_with(root=1),
    }
    return {"adjust_by_svd": Function(adjustment_with(), cases, tolerance=1e-5, mistakes=mistakes)}


def transformation_with(
    columns: Sequence[int] = (0, 1, 2), turn: int = -1, every_point: bool = False
) -> Callable[..., np.ndarray]:
    def transform(xy: Any, moves: Any, datum: Sequence[int]) -> np.ndarray:
        G = np.array([[[1, 0, turn * y], [0, 1, x]] for x, y in xy])[:, :, list(columns)]
        chosen = list(range(len(xy)) if every_point else datum)
        t = np.linalg.lstsq(np.concatenate(G[chosen]), moves[chosen].ravel(), rcond=None)[0]
        return moves - G @ t

    return transform


@exercise(
    "implement",
    marks=3,
    hints=[
        "`moves.ravel()` lists the movements as $x_1, y_1, x_2, y_2, \\dots$ Build $G$ in the same "
        "order, with two rows for each point, and reshape at the end.",
        "$G_D$ is a copy of $G$ with zeros in *both* rows of every point outside the datum. Then "
        "$S = I - G(G_D^TG)^{-1}G_D^T$.",
    ],
    reread="The datum in the plane",
)
def transform() -> dict[str, Answer]:
    xy = np.array([[0.0, 0], [210, 30], [180, 260], [-40, 190], [90, 420]])
    moves = np.array([[1.0, -4], [6, 2], [-3, 5], [0, 9], [12, -7]])
    cases = [(xy, moves, [0, 1]), (xy, moves, [4, 1, 2]), (xy[:3] + 500, moves[2:], [0, 1, 2])]
    mistakes = {
        "You get these results if you take out only the two shifts. Take out the "
        "rotation too.": transformation_with(columns=(0, 1)),
        "A rotation moves $(x, y)$ by $(-y, x)$. Check the minus.": transformation_with(turn=1),
        "You get these results if you use every point as a datum point. Use only those "
        "in `datum`.": transformation_with(every_point=True),
    }
    return {"to_datum": Function(transformation_with(), cases, mistakes=mistakes)}


PILLARS = "ABCDEF"


def lengths_in(datum: list[int], xy: Any, moves: Any, to_datum: Callable[..., Any]) -> np.ndarray:
    # A student's function may change its arguments.
    return np.hypot(*np.transpose(to_datum(xy.copy(), moves.copy(), datum.copy())))


def unrest(xy: Any, moves: Any, to_datum: Callable[..., Any]) -> list[tuple[float, list[int]]]:
    """Every datum of four pillars with the most that one of the four moves, steadiest first."""
    datums = map(list, combinations(range(6), 4))
    return sorted((lengths_in(four, xy, moves, to_datum)[four].max(), four) for four in datums)


def draw_pillars(rng: Generator) -> dict[str, Any] | None:
    around = np.arange(6) * np.pi / 3 + rng.uniform(-0.3, 0.3, 6)
    xy = (300 + 250 * np.column_stack([np.cos(around), np.sin(around)])).round()
    moved, moves = rng.choice(6, 2, replace=False), rng.normal(0, 0.4, (6, 2))
    moves[moved] += rng.normal(0, 9, (2, 2))
    moves = transformation_with()(xy, moves, range(6)).round(1)
    (best, _), (second, _), *_ = unrest(xy, moves, transformation_with())
    largest = np.argsort(np.hypot(*moves.T))[-2:]
    if best > 1.2 or second < 2 or set(largest) == set(moved):
        return None
    return {"xy": xy, "moves": moves}


def show_pillars(data: Numbers) -> str:
    (x, y), (dx, dy) = data.xy.T, data.moves.T
    columns = {"pillar": PILLARS, "x (m)": x, "y (m)": y, "dx (mm)": dx, "dy (mm)": dy}
    return table(columns, {"x (m)": ".0f", "y (m)": ".0f", "dx (mm)": "+.1f", "dy (mm)": "+.1f"})


@exercise(
    "interpret",
    marks=3,
    draw=draw_pillars,
    show=show_pillars,
    hints=[
        "If the datum rests on the four stable pillars, all four show almost no movement in it.",
        "`itertools.combinations(range(6), 4)` lists the 15 datums. Try your `to_datum` on each, "
        "and look at the largest movement among its own points.",
    ],
    reread="Has A really sunk?",
)
def pillars(data: Numbers, work: Working) -> None:
    to_datum = work.after(transform).to_datum
    (best, four), (second, _), *_ = unrest(data.xy, data.moves, to_datum)
    work.show(
        f"In the datum of {', '.join(PILLARS[i] for i in four)}, none of these four moves by more "
        f"than {best:.1f} mm. In every other datum one of its own pillars moves by about "
        f"{second:.1f} mm or more."
    )
    apparent = np.hypot(*data.moves.T)
    spread = "In the datum of all six, the real movements are spread over every pillar."
    slips: dict[str, Any] = {spread: {PILLARS[i] for i in np.argsort(apparent)[-2:]}}
    names = work.ask("moved", Choice(set(PILLARS) - {PILLARS[i] for i in four}, mistakes=slips))

    moved = sorted(map(PILLARS.index, names))
    datum = [i for i in range(6) if i not in moved]
    lengths = lengths_in(datum, data.xy, data.moves, to_datum)
    work.ask(
        "how_far",
        Number(lengths[moved], "mm", 1, mistakes={spread: apparent[moved]}, possible=(0, None)),
    )


digits = written(
    marks=2,
    hints=[
        "How are the eigenvalues of $N$ related to the singular values of $A$?",
        "A float has about 16 digits. At which step are the small terms lost?",
    ],
    reread="Break it",
)

"""Personal numbers, checks and hints for the exercises on the parametric method."""

from collections.abc import Callable, Sequence
from itertools import combinations
from typing import Any

import numpy as np
import sympy as sp
from numpy.random import Generator

from misclosure.practice import (
    Answer,
    Choice,
    Custom,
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

FREE_TERM_SIGN = (
    "You get this if you take observed minus computed. "
    "Here $l = F(x_0) - L$: computed minus observed."
)
LENGTH_AS_WEIGHT = "You get this if you weight by the length. A longer line is worse: $p = c/D$."
NO_WEIGHTS = "You get this if you leave out the weights, so that every line counts equally."
LOST_MINUS = "You get this if you lose the minus: $N\\,dx + b = 0$ gives $dx = -N^{-1}b$."
DIAGONAL_ALONE = (
    "You get this if you use $1/N_{jj}$ in place of $Q_{jj}$. Invert the whole matrix $N$ first, "
    "and then take the diagonal."
)


def draw_one_line(rng: Generator) -> dict[str, Any]:
    known, rise = round(rng.uniform(110, 190), 3), rng.uniform(1, 9)
    start = round(known + rise, 2)
    misfit = rng.choice([-1, 1]) * rng.integers(4, 20) / 1000
    return {"known": known, "start": start, "dh": round(start - known - misfit, 3)}


def show_one_line(data: Numbers) -> str:
    return (
        f"Height of A: **{data.known:.3f} m**. Approximate height of J: **{data.start:.3f} m**. "
        f"Observed $h$ from A to J: **{data.dh:+.3f} m**."
    )


@exercise(
    "hand",
    marks=0,
    draw=draw_one_line,
    show=show_one_line,
    hints=[
        "The computed height difference is the approximate height of J minus the height of A.",
        "Subtract the observed $h$ from it. Multiply by 1000 to get millimetres.",
    ],
    reread="One equation for each observation",
)
def one_line(data: Numbers, work: Working) -> None:
    l = 1000 * (data.start - data.known - data.dh)
    computed = f"({data.start:.3f} - {data.known:.3f}) - {data.dh:.3f}"
    work.show(f"$l = (H_J^0 - H_A) - h = {computed} = {tex(l / 1000, 3)}$ m")
    work.ask("l_one", Number(l, "mm", 0, tolerance=0.5, mistakes={FREE_TERM_SIGN: -l}))


def draw_one_unknown(rng: Generator) -> dict[str, Any]:
    return {"N": rng.integers(5, 13), "b": rng.choice([-1, 1]) * rng.integers(25, 95)}


def show_one_unknown(data: Numbers) -> str:
    return f"$N = {data.N}$ and $b = {data.b}$ mm."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_unknown,
    show=show_one_unknown,
    hints=[
        "Move $b$ to the other side of $N\\,dx + b = 0$. Its sign changes.",
        "Then divide both sides by $N$.",
    ],
    reread="The normal equations",
)
def one_unknown(data: Numbers, work: Working) -> None:
    dx = -data.b / data.N
    work.show(f"$dx = -b/N = {-data.b}/{data.N}$")
    slips = {
        LOST_MINUS: -dx,
        "You get this value if you divide $N$ by $b$. Divide $-b$ by $N$.": 1 / dx,
    }
    work.ask("dx_one", Number(dx, "mm", 1, mistakes=slips))


def weights(data: Numbers, work: Working) -> np.ndarray:
    slips = {
        "You get this if you take $p = 1/D$. This exercise sets $p = 12/D$.": 1 / data.lengths,
        LENGTH_AS_WEIGHT: data.lengths,
        NO_WEIGHTS: np.ones(len(data.lengths)),
    }
    p = work.step(12 / data.lengths, slips)
    work.show(f"The weights are $p = 12/D = {tex(p)}$.")
    return p


def draw_junction(rng: Generator) -> dict[str, Any]:
    height = rng.uniform(110, 190)
    known = (height + rng.uniform(-9, 9, 3)).round(3)
    lengths = rng.choice([2, 3, 4, 6, 12], 3, replace=False)
    dh = (height - known + rng.normal(0, 0.006 * np.sqrt(lengths))).round(3)
    return {"known": known, "dh": dh, "lengths": lengths, "start": round(height, 2)}


def show_junction(data: Numbers) -> str:
    columns = {
        "line": ["A → J", "B → J", "C → J"],
        "height of the benchmark (m)": data.known,
        "h (m)": data.dh,
        "D (km)": data.lengths,
    }
    lines = table(columns, {"height of the benchmark (m)": ".3f", "h (m)": "+.3f"})
    return f"{lines}Approximate height of J: **{data.start:.3f} m**."


@exercise(
    "hand",
    marks=3,
    draw=draw_junction,
    show=show_junction,
    hints=[
        "For the line from A, the computed height difference is $H_J^0 - H_A$. Subtract the "
        "observed one from it and turn the result into millimetres.",
        "Every equation reads $v_i = dx + l_i$, so $A$ is a column of ones. What do $A^TPA$ and "
        "$A^TPl$ become?",
        "The one normal equation is $[p]\\,dx + [pl] = 0$, where brackets mean a sum.",
    ],
    reread="The normal equations",
)
def junction(data: Numbers, work: Working) -> None:
    work.show("Each free term is $l = (H_J^0 - H) - h$, where $H$ is the benchmark's height:")
    l = 1000 * (data.start - data.known - data.dh)
    for i, (known, dh) in enumerate(zip(data.known, data.dh, strict=True)):
        computed = f"({data.start:.3f} - {known:.3f}) - {tex(dh, 3, factor=True)}"
        work.show(f"$l_{i + 1} = {computed} = {tex(l[i] / 1000, 3)}$ m")
    l = work.ask("l_J", Number(l, "mm", 0, tolerance=0.5, mistakes={FREE_TERM_SIGN: -l}))

    p = weights(data, work)
    dx = -p @ l / p.sum()
    work.show(f"$[pl] = {tex_sum(p, l)} = {tex(p @ l)}$ and $[p] = {tex_sum(p)} = {tex(p.sum())}$")
    work.show(f"$dx = -[pl]/[p] = {tex(-p @ l)}/{tex(p.sum())} = {tex(dx, 2)}$ mm")
    slips = {
        LOST_MINUS: -dx,
        LENGTH_AS_WEIGHT: -np.average(l, weights=data.lengths),
        NO_WEIGHTS: -l.mean(),
    }
    dx = work.ask("dx_J", Number(dx, "mm", 1, mistakes=slips))

    work.show(f"$H_J = H_J^0 + dx = {data.start:.3f} + {tex(dx / 1000, 4, factor=True)}$ m")
    slips = {
        "The correction is added to the approximate height, not subtracted from it.": (
            data.start - dx / 1000
        ),
        "You get this value if you add millimetres to metres. Turn $dx$ into metres first.": (
            data.start + dx
        ),
    }
    work.ask("H_J", Number(data.start + dx / 1000, "m", 4, mistakes=slips))


LINES = [("A", "I"), ("I", "B"), ("I", "II"), ("II", "B"), ("C", "II")]
DESIGN = np.array([[1, 0], [-1, 0], [-1, 1], [0, -1], [0, 1]])


def draw_network(rng: Generator) -> dict[str, Any] | None:
    heights = dict(zip(["A", "B", "C", "I", "II"], rng.uniform(120, 140, 5).round(3), strict=True))
    lengths = rng.choice([2, 3, 4, 6, 12], 5)
    true = np.array([heights[end] - heights[start] for start, end in LINES])
    if len(set(lengths)) < 3:
        return None
    return {
        "known": [heights[point] for point in "ABC"],
        "start": np.round([heights["I"], heights["II"]], 2),
        "dh": (true + rng.normal(0, 0.005 * np.sqrt(lengths))).round(3),
        "lengths": lengths,
    }


def show_network(data: Numbers) -> str:
    lines = {
        "line": range(1, 6),
        "from → to": [" → ".join(line) for line in LINES],
        "h (m)": data.dh,
        "D (km)": data.lengths,
    }
    places = {"A": (1, 0), "I": (1.2, 1), "II": (1.2, 2.2), "C": (1, 3.2), "B": (0.3, 1.6)}
    numbered = [(*line, number) for number, line in enumerate(LINES, 1)]
    return (
        sketch(places, numbered, fixed=["A", "B", "C"])
        + "Benchmarks: A **{:.3f} m**, B **{:.3f} m**, C **{:.3f} m**.\n\n".format(*data.known)
        + "Approximate heights: I **{:.3f} m**, II **{:.3f} m**.\n".format(*data.start)
        + table(lines, {"h (m)": "+.3f"})
    )


def normal_matrix(A: np.ndarray, p: np.ndarray) -> np.ndarray:
    return A.T @ np.diag(p) @ A


@exercise(
    "hand",
    marks=5,
    draw=draw_network,
    show=show_network,
    hints=[
        "A line observes the height of its end minus that of its start. Its row of $A$ has $+1$ "
        "for the end and $-1$ for the start, and nothing for a benchmark.",
        "You can read $N$ from the sketch: on the diagonal, the sum of the weights that meet at "
        "the point; off it, minus the weight of the line that joins the two points.",
        "$b_1 = p_1l_1 - p_2l_2 - p_3l_3$. Then solve $N\\,dx = -b$ by Cramer's rule.",
    ],
    reread="The normal equations",
)
def network(data: Numbers, work: Working) -> None:
    work.show(
        "A row of $A$ has $+1$ where its line ends at I or II, and $-1$ where it starts there."
    )
    slips = {
        "You get this if you swap start and end. The end of a line takes $+1$.": -DESIGN,
        "Direction matters: the start of a line takes $-1$.": np.abs(DESIGN),
    }
    A = work.ask("A", Number(DESIGN, mistakes=slips))

    work.show("Each free term is $l = (H_\\text{end} - H_\\text{start}) - h$:")
    heights = dict(zip(["A", "B", "C", "I", "II"], [*data.known, *data.start], strict=True))
    l = 1000 * (np.array([heights[end] - heights[start] for start, end in LINES]) - data.dh)
    for i, (start, end) in enumerate(LINES):
        computed = (
            f"({heights[end]:.3f} - {heights[start]:.3f}) - {tex(data.dh[i], 3, factor=True)}"
        )
        work.show(f"$l_{i + 1} = {computed} = {tex(l[i] / 1000, 3)}$ m")
    l = work.ask("l", Number(l, "mm", 0, tolerance=0.5, mistakes={FREE_TERM_SIGN: -l}))

    p = weights(data, work)
    N = normal_matrix(A, p)
    work.show(
        f"$N_{{11}} = p_1 + p_2 + p_3 = {tex_sum(p[:3])}$, $N_{{12}} = -p_3 = {tex(-p[2])}$ and "
        f"$N_{{22}} = p_3 + p_4 + p_5 = {tex_sum(p[2:])}$"
    )
    slips = {
        LENGTH_AS_WEIGHT: normal_matrix(A, data.lengths),
        NO_WEIGHTS: A.T @ A,
        "Line 3 has $-1$ for I and $+1$ for II. What is their product?": np.abs(N),
    }
    N = work.ask("N", Number(N, mistakes=slips))

    b = A.T @ (p * l)
    work.show(f"$b_1 = p_1l_1 - p_2l_2 - p_3l_3 = {tex_sum((A[:, 0] * p)[:3], l[:3])}$")
    work.show(f"$b_2 = p_3l_3 - p_4l_4 + p_5l_5 = {tex_sum((A[:, 1] * p)[2:], l[2:])}$")
    slips = {
        "The sign is reversed: $b = A^TPl$, with $l$ computed minus observed.": -b,
        NO_WEIGHTS: A.T @ l,
        "A line that leaves a point enters its sum with a minus.": np.abs(A).T @ (p * l),
    }
    b = work.ask("b", Number(b, "mm", 0, tolerance=0.5, mistakes=slips))

    dx, determinant = -np.linalg.solve(N, b), np.linalg.det(N)
    work.show(
        f"By Cramer's rule, with $\\Delta = N_{{11}}N_{{22}} - N_{{12}}^2 = {tex(determinant)}$:"
    )
    for i, j in [(0, 1), (1, 0)]:
        work.show(
            f"$dx_{i + 1} = (N_{{12}}b_{j + 1} - N_{{{j + 1}{j + 1}}}b_{i + 1})/\\Delta = "
            f"({tex_sum([N[0, 1], -N[j, j]], b[[j, i]])})/{tex(determinant)} = {tex(dx[i], 2)}$ mm"
        )
    slips = {
        LOST_MINUS: -dx,
        "You get these values if you solve each equation alone. Line 3 ties them together.": (
            -b / np.diag(N)
        ),
    }
    work.ask("dx", Number(dx, "mm", 1, mistakes=slips))


@exercise(
    "hand",
    marks=5,
    draw=draw_network,
    hints=[
        "Put your $dx$ into $v = A\\,dx + l$. Before you go on, see that $A^TPv$ is zero apart "
        "from rounding.",
        "Five lines fix two heights. How many lines are left over to tell you about the errors?",
        "To invert a 2 × 2 matrix, swap the diagonal entries, change the sign of the other two and "
        "divide by the determinant. Then $\\sigma_H = \\hat\\sigma_0\\sqrt{Q_{jj}}$.",
    ],
    reread="How precise is the result?",
)
def accuracy(data: Numbers, work: Working) -> None:
    before = work.after(network)
    l, N, shift = before.l, before.N, before.A @ before.dx
    work.show(f"$v = A\\,dx + l = {tex(shift, 2)} + {tex(l)}$")
    slips = {
        "These values have the other sign. A residual is adjusted minus observed.": -shift - l,
        "You get these values if you use $dx$ with the other sign. Take $v = A\\,dx + l$.": (
            l - shift
        ),
    }
    v = work.ask("v", Number(shift + l, "mm", 1, tolerance=0.15, mistakes=slips))

    p = weights(data, work)
    work.show(f"$[pvv] = {tex_sum(p, v, decimals=(0, 2), power=2)}$")
    # A residual rounded to 0.1 mm moves [pvv] by about 2p|v| times its rounding error.
    pvv_tolerance = 1 + 0.15 * p @ np.abs(v)
    slips = {NO_WEIGHTS: v @ v, "This is $[pll]$, the sum before the adjustment.": p @ l**2}
    routes = [p @ (v * l), p @ l**2 + before.b @ before.dx]
    answer = Number(
        p @ v**2, "mm²", 0, tolerance=pvv_tolerance, mistakes=slips, also=routes, possible=(0, None)
    )
    pvv = work.ask("pvv", answer)

    sigma0 = np.sqrt(pvv / 3)
    work.show(f"$\\hat\\sigma_0 = \\sqrt{{[pvv]/(n - u)}} = \\sqrt{{{pvv:.0f}/(5 - 2)}}$")
    tolerance = 0.1 + sigma0 * pvv_tolerance / (2 * pvv)
    slips = {
        "You get this value if you divide by $n$. Only $n - u$ of the lines are redundant.": (
            np.sqrt(pvv / 5)
        ),
        "You get this value if you divide by $n - 1$, as for a mean. "
        "Here there are two unknowns.": (np.sqrt(pvv / 4)),
        "This is the variance; take its root.": pvv / 3,
    }
    sigma0 = work.ask(
        "sigma0", Number(sigma0, "mm", 1, tolerance=tolerance, mistakes=slips, possible=(0, None))
    )

    Q, determinant = np.linalg.inv(N), np.linalg.det(N)
    work.show(f"$Q = N^{{-1}} = \\frac{{1}}{{{tex(determinant)}}}{tex(Q * determinant)}$")
    slips = {
        "You get these values if you invert $N$ entry by entry. "
        "$Q$ is the inverse of the matrix.": (1 / N),
        "You get these values if you invert the diagonal alone. Line 3 ties the points together.": (
            np.diag(1 / np.diag(N))
        ),
        "The off-diagonal entries change sign in the inverse.": Q * [[1, -1], [-1, 1]],
    }
    q = np.diag(work.ask("Q", Number(Q, decimals=3, mistakes=slips)))

    roots = " and ".join(f"${sigma0:.2f}\\sqrt{{{each:.3f}}}$" for each in q)
    work.show(f"$\\hat\\sigma_H = \\hat\\sigma_0\\sqrt{{Q_{{jj}}}}$ gives {roots}.")
    slips = {
        "A cofactor scales the variance, so take its root.": sigma0 * q,
        "You get these values if $\\hat\\sigma_0$ has $n$ in place of $n - u$.": (
            np.sqrt(pvv / 5 * q)
        ),
        "You get these values if you use $N_{jj}$ in place of $Q_{jj}$.": (
            sigma0 * np.sqrt(np.diag(N))
        ),
        DIAGONAL_ALONE: sigma0 / np.sqrt(np.diag(N)),
    }
    tolerance = 0.1 + tolerance * np.sqrt(q.max())
    sigma_H = sigma0 * np.sqrt(q)
    work.ask(
        "sigma_H", Number(sigma_H, "mm", 1, tolerance=tolerance, mistakes=slips, possible=(0, None))
    )


@exercise(
    "derive",
    marks=4,
    hints=[
        "J is the end of the first section and the start of the second, so $x$ enters $v_1$ and "
        "$v_2$ with opposite signs.",
        "`sp.diff(Omega, x)` differentiates, and `sp.solve(expression, x)` returns a list of the "
        "values that make an expression zero.",
        "The cofactor is $1/N$, and $N$ is half the second derivative of $\\Omega$.",
    ],
    reread="The normal equations",
)
def line(work: Working) -> None:
    x, l1, l2 = sp.symbols("x l1 l2", real=True)
    D, D1, D2 = sp.symbols("D D1 D2", positive=True)
    spell_out = "That is the result, but write `D1 + D2` for `D` here."
    same_sign = "The second section starts at J, so $x$ enters $v_2$ with a minus."
    slips = {
        same_sign: (x + l1) ** 2 / D1 + (l2 + x) ** 2 / D2,
        LENGTH_AS_WEIGHT: (x + l1) ** 2 * D1 + (l2 - x) ** 2 * D2,
        NO_WEIGHTS: (x + l1) ** 2 + (l2 - x) ** 2,
    }
    Omega = work.ask("Omega", Expression((x + l1) ** 2 / D1 + (l2 - x) ** 2 / D2, mistakes=slips))

    N = Omega.diff(x, 2) / 2
    slips = {
        same_sign: -(D1 * l2 + D2 * l1) / (D1 + D2),
        LENGTH_AS_WEIGHT: (D2 * l2 - D1 * l1) / (D1 + D2),
        spell_out: (D1 * l2 - D2 * l1) / D,
    }
    work.ask("x_best", Expression(sp.factor(-Omega.diff(x).subs(x, 0) / (2 * N)), mistakes=slips))

    slips = {
        "This is the weight $N$; the cofactor is its inverse.": N,
        "The second derivative of $\\Omega$ is $2N$, not $N$.": 1 / (2 * N),
        spell_out: D1 * D2 / D,
    }
    work.ask("q_J", Expression(sp.factor(1 / N), mistakes=slips))

    slips = {"At a benchmark the cofactor is zero: that is its least value.": 0}
    work.ask("D1_weakest", Expression(D / 2, mistakes=slips))


def equations_with(start: int = -1, end: int = 1, scale: float = 1000) -> Callable[..., Any]:
    def equations(lines: list[Any], heights: dict[str, float], new: list[str]) -> Any:
        A = [[end * (j == to) + start * (j == origin) for j in new] for origin, to, _ in lines]
        l = [heights[to] - heights[origin] - dh for origin, to, dh in lines]
        return np.array(A, dtype=float), scale * np.array(l)

    return equations


@exercise(
    "implement",
    marks=3,
    hints=[
        "Begin with `np.zeros((len(lines), len(new)))` and fill in one row for each line.",
        "`new.index(name)` is the column of a point. A benchmark has none, so ask `name in new` "
        "first, for the start and for the end separately.",
    ],
    reread="One equation for each observation",
)
def equations() -> dict[str, Answer]:
    heights = {"A": 100.0, "B": 103.5, "P": 101.2, "R": 99.4, "S": 104.0}
    cases = [
        ([("A", "P", 1.204), ("P", "B", 2.291)], heights, ["P"]),
        ([("A", "R", -0.607), ("R", "P", 1.803), ("B", "P", -2.298)], heights, ["R", "P"]),
        ([("A", "B", 3.506), ("S", "A", -3.99), ("S", "A", -4.004)], heights, ["S"]),
        ([("S", "P", -2.81), ("P", "R", -1.79), ("R", "A", 0.6)], heights, ["P", "R", "S"]),
    ]
    mistakes = {
        FREE_TERM_SIGN: equations_with(scale=-1000),
        "You get these results if the free terms are in metres. Return millimetres.": (
            equations_with(scale=1)
        ),
        "You get this if you swap start and end. The end of a line takes $+1$.": (
            equations_with(1, -1)
        ),
        "A new point at the start of a line needs its $-1$ too.": equations_with(start=0),
    }
    return {"observation_equations": Function(equations_with(), cases, mistakes=mistakes)}


def difference_with(
    correlation: int = -2, count_unknowns: bool = True, power: int = 1, *, whole: bool = True
) -> Callable[..., float]:
    def sigma(A: np.ndarray, l: np.ndarray, p: np.ndarray, i: int, j: int) -> float:
        p = p**power
        Q = np.linalg.inv(normal_matrix(A, p))
        v = l - A @ Q @ A.T @ (p * l)
        variance = p @ v**2 / (len(l) - count_unknowns * len(Q))
        if not whole:
            Q = np.diag(1 / np.diag(normal_matrix(A, p)))
        return np.sqrt(variance * (Q[i, i] + Q[j, j] + correlation * Q[i, j]))

    return sigma


@exercise(
    "implement",
    marks=3,
    hints=[
        "You need $\\hat\\sigma_0$ and $Q$, so adjust first. In NumPy, `np.diag(p)` makes $P$, `@` "
        "multiplies matrices, `np.linalg.inv` inverts one, and `n, u = A.shape`.",
        "The difference is $f^Tx$, where $f$ has $+1$ at `j`, $-1$ at `i` and zeros elsewhere. Its "
        "cofactor is $f^TQf$.",
    ],
    reread="How precise is the result?",
)
def difference() -> dict[str, Answer]:
    ring = np.array([[1, 0, 0], [-1, 1, 0], [0, -1, 1], [0, 0, -1], [-1, 0, 1]], dtype=float)
    twice = np.vstack([ring, ring[:2]])
    cases = [
        (DESIGN * 1.0, np.array([4.0, -7, 11, 2, -5]), np.array([2.0, 1, 6, 3, 4]), 0, 1),
        (ring, np.array([0.0, 0, 0, 14, -6]), np.array([1.0, 0.5, 2, 0.8, 1.5]), 0, 2),
        (ring, np.array([3.0, -8, 1, 0, 9]), np.array([0.4, 3, 1, 1, 0.7]), 2, 1),
        (twice, np.array([2.0, -5, 0, 7, 4, -3, 1]), np.array([1.0, 2, 1, 3, 0.5, 1, 2]), 1, 0),
    ]
    mistakes = {
        "You get these results if you treat the two heights as independent. They come from the "
        "same lines, so $Q_{ij}$ is not zero.": difference_with(correlation=0),
        "For a difference the covariance term is subtracted.": difference_with(correlation=2),
        "The covariance term counts twice.": difference_with(correlation=-1),
        "You get these results if you divide by $n$. Only $n - u$ lines are redundant.": (
            difference_with(-2, False)
        ),
        DIAGONAL_ALONE: difference_with(whole=False),
        NO_WEIGHTS: difference_with(power=0),
    }
    return {"sigma_of_difference": Function(difference_with(), cases, mistakes=mistakes)}


@exercise(
    "interpret",
    marks=2,
    hints=[
        "Levelling is linear. Where do the approximate heights enter, and what cancels a change "
        "in them?",
        "Both checks follow from the normal equations by algebra alone. Do they know whether $A$ "
        "and $l$ describe the real network?",
    ],
    reread="Two checks",
)
def checks() -> dict[str, Answer]:
    return {
        "changed": Choice(
            {"a", "b"},
            mistakes={
                "The adjusted heights cannot depend on where you start: $dx$ cancels the change.": (
                    {"a", "b", "c"}
                ),
                "The residuals belong to the observations, which are as they were.": (
                    {"a", "b", "d"}
                ),
                "$Q$ comes from $A$ and $P$ alone.": {"a", "b", "e"},
            },
        ),
        "caught": Choice(
            {"b", "d"},
            mistakes={
                "A misread staff gives a wrong $l$, which is then adjusted correctly.": (
                    {"a", "b", "d"}
                ),
                "Wrong weights, used throughout, satisfy their own normal equations.": (
                    {"b", "c", "d"}
                ),
            },
        ),
    }


ROUTES = [("A", "P"), ("A", "R"), ("B", "R"), ("B", "S"), ("P", "R"), ("R", "S"), ("P", "S")]
ROUTES += [("A", "S"), ("B", "P")]
ROUTE_DESIGN = np.array([[(j == to) - (j == origin) for j in "PRS"] for origin, to in ROUTES])
SIGMA_PER_KM = 4.0


def worst_sigma(plan: Sequence[int], lengths: np.ndarray) -> float:
    rows = np.array(plan) - 1
    N = normal_matrix(ROUTE_DESIGN[rows], 1 / lengths[rows])
    if np.linalg.matrix_rank(N) < 3:
        return np.inf
    return SIGMA_PER_KM * np.sqrt(np.linalg.inv(N).diagonal().max())


def draw_routes(rng: Generator) -> dict[str, Any] | None:
    lengths = rng.uniform(2, 9, len(ROUTES)).round(1)
    shortest = np.argsort(lengths, kind="stable") + 1
    budget = int(np.sort(lengths)[:5].sum()) + 3
    plans = [
        plan
        for plan in combinations(range(1, len(ROUTES) + 1), 5)
        if lengths[np.array(plan) - 1].sum() <= budget
    ]
    best = min(plans, key=lambda plan: worst_sigma(plan, lengths))
    limit = np.ceil(10.3 * worst_sigma(best, lengths)) / 10
    if not limit < worst_sigma(shortest[:5].tolist(), lengths) < np.inf:
        return None
    return {"lengths": lengths, "budget": budget, "limit": limit}


def show_routes(data: Numbers) -> str:
    routes = {
        "route": range(1, len(ROUTES) + 1),
        "between": [" – ".join(route) for route in ROUTES],
        "D (km)": data.lengths,
    }
    places = {"P": (1.7, 0), "S": (-1.7, 0), "A": (0, 1.1), "R": (0, 2.9), "B": (0, 6)}
    numbered = [(*route, number) for number, route in enumerate(ROUTES, 1)]
    return (
        sketch(places, numbered, fixed=["A", "B"], arrows=False)
        + table(routes, {"D (km)": ".1f"})
        + f"Level at most **{data.budget} km**. "
        f"No new height may have a standard deviation above **{data.limit:.1f} mm**."
    )


@exercise(
    "interpret",
    marks=3,
    draw=draw_routes,
    show=show_routes,
    hints=[
        "$Q = (A^TPA)^{-1}$ needs no observations. With $p = 1/D$, a height has the standard "
        "deviation $4\\sqrt{Q_{jj}}$ mm.",
        "Write a few lines that give the total length and the three standard deviations of a "
        "plan. Find the weakest point, and give it a short route to a benchmark.",
        "`itertools.combinations(range(1, 10), 5)` lists every plan of five routes.",
    ],
    reread="Experiment with the weights",
)
def design(data: Numbers) -> dict[str, Answer]:
    def validate(plan: Sequence[int]) -> str | None:
        if len(set(plan)) < len(plan) or not set(plan) <= set(range(1, len(ROUTES) + 1)):
            return "Use the route numbers 1 to 9, each at most once."
        plan = [int(route) for route in plan]
        total = data.lengths[np.array(plan, dtype=int) - 1].sum()
        if total > data.budget + 1e-9:
            return f"Your plan is over the budget: it levels {total:.1f} km."
        worst = worst_sigma(plan, data.lengths) if plan else np.inf
        if np.isinf(worst):
            return "A new point is tied to no benchmark, so $N$ is singular."
        if worst > data.limit:
            return f"Within the budget, but the weakest point has {worst:.2f} mm."
        return None

    everything = list(range(1, len(ROUTES) + 1))
    example = next(list(plan) for plan in combinations(everything, 5) if validate(plan) is None)
    mistakes = {
        "over the budget": everything,
        "tied to no benchmark": [5, 6],
        "the weakest point has": (np.argsort(data.lengths, kind="stable")[:5] + 1).tolist(),
    }
    return {"plan": Custom(example, validate, form="a list of route numbers", mistakes=mistakes)}


weight_ratio = written(
    marks=2,
    hints=[
        "Compare each line's weight before the adjustment, $p_i$, with its weight after, "
        "$1/(Q_L)_{ii}$.",
        "The sum of the ratios is the trace of $PAQA^T$. Move $A^T$ to the front.",
    ],
)

essence = written(
    marks=2,
    hints=[
        "What is chosen as unknown, and how many equations are written?",
        "There are more equations than unknowns. What picks one solution, and what comes with it?",
    ],
)

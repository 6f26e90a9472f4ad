"""Personal numbers, checks and hints for the exercises on trilateration chains."""

from collections.abc import Callable, Sequence
from functools import cache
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

NO_ROOT = "An inverse weight scales the variance, so take its root."
OTHERS_FIXED = (
    "You get this result if you take $1/N_{jj}$ for $Q_{jj}$, as if every other coordinate were "
    "fixed. Use $N^{-1}$."
)
RHO = 206265


def draw_unknowns(rng: Generator) -> dict[str, Any]:
    return {"n": rng.integers(3, 41)}


def show_unknowns(data: Numbers) -> str:
    return f"The chain has **{data.n} squares**."


@exercise(
    "hand",
    marks=0,
    draw=draw_unknowns,
    show=show_unknowns,
    hints=[
        "Draw the points 0 and 0′, and add one square. How many new points does it bring?",
        "Each square brings two new points, and each new point has an $x$ and a $y$.",
    ],
    reread="Count the equations first",
)
def unknowns(data: Numbers, work: Working) -> None:
    work.show(f"Each square adds two points with two coordinates: $2 \\cdot 2 \\cdot {data.n}$.")
    slips = {
        "Each new point has two unknowns.": 2 * data.n,
        "The points 0 and 0′ are fixed.": 4 * data.n + 4,
    }
    work.ask("n_unknowns", Number(4 * data.n, possible=(0, None), mistakes=slips))


def draw_one_line(rng: Generator) -> dict[str, Any]:
    north, east = 10 * rng.integers(30, 100, 2)
    return {"north": north, "east": east, "length": round(np.hypot(north, east), 1)}


def show_one_line(data: Numbers) -> str:
    return (
        f"P is **{data.north} m** north and **{data.east} m** east of K. "
        f"The line is **{data.length:.1f} m** long."
    )


@exercise(
    "hand",
    marks=0,
    draw=draw_one_line,
    show=show_one_line,
    hints=[
        "Move P a little to the north. What fraction of that movement is along the line?",
        "The coefficient is the cosine of the bearing: the difference in $x$ over the length.",
    ],
    reread="The normal matrix",
)
def one_line(data: Numbers, work: Working) -> None:
    work.show(f"$\\cos\\theta = \\Delta x/S = {data.north}/{data.length:.1f}$")
    cosine = data.north / data.length
    slips = {
        "This is the coefficient of $y_P$. The axis $x$ is north.": data.east / data.length,
        "You get this value if you divide the length by $\\Delta x$. Turn it over.": 1 / cosine,
    }
    work.ask("coefficient", Number(cosine, decimals=3, possible=(-1, 1), mistakes=slips))


def draw_count(rng: Generator) -> dict[str, Any]:
    return {"n": rng.integers(9, 21), "reach": rng.integers(2, 6)}


def show_count(data: Numbers) -> str:
    return f"The chain has **{data.n} squares**, and the instrument reaches **{data.reach} steps**."


@exercise(
    "hand",
    marks=3,
    draw=draw_count,
    show=show_count,
    hints=[
        "A row has $n + 1$ points. How many lines of one step fit in it? How many of two steps?",
        "Add both rows, and three lines for each square. The side between the two fixed points is "
        "not measured.",
    ],
    reread="Count the equations first",
)
def count(data: Numbers, work: Working) -> None:
    n = data.n
    by_steps = [n + 1 - steps for steps in range(1, data.reach + 1)]
    in_row = sum(by_steps)
    work.show(
        f"A row of {n + 1} points holds {n} lines of one step, and one fewer for each further "
        f"step: ${tex_sum(by_steps)} = {in_row}$ lines."
    )
    work.show(
        "There are two rows, and each square adds a cross side and two diagonals: "
        f"$2 \\cdot {in_row} + 3 \\cdot {n}$ lines."
    )
    lines = 3 * n + 2 * in_row
    slips = {
        "There are two rows.": 3 * n + in_row,
        "Near the end of a row there is no room for the longer lines.": 3 * n + 2 * n * data.reach,
        "The side 0–0′ joins two fixed points and is not measured.": lines + 1,
    }
    lines = work.ask("n_lines", Number(lines, mistakes=slips))

    work.show(
        f"The parametric method has an equation for each unknown: $u = 4 \\cdot {n} = {4 * n}$. "
        f"The correlate method has one for each redundant line: $r = {tex(lines)} - {4 * n}$."
    )
    slips = {
        "Each new point has two unknowns.": [2 * n, lines - 2 * n],
        "The points 0 and 0′ are fixed.": [4 * n + 4, lines - 4 * n - 4],
    }
    u, r = work.ask("n_normal", Number([4 * n, lines - 4 * n], mistakes=slips))

    work.show(f"Take the method with fewer equations: ${tex(min(u, r))} < {tex(max(u, r))}$.")
    smaller, other = ("parametric", "correlate") if u < r else ("correlate", "parametric")
    work.ask("method", Choice(smaller, mistakes={"That method has more normal equations.": other}))


def draw_corner(rng: Generator) -> dict[str, Any] | None:
    a, b = 50 * rng.integers(6, 25, 2)
    return {"a": a, "b": b, "n": rng.integers(4, 10)} if abs(a - b) >= 150 else None


def show_corner(data: Numbers) -> str:
    places = {"0": (1, 0), "0′": (0, 0), "K": (1, 2), "K′": (0, 2), "P": (1, 3.3), "P′": (0, 3.3)}
    lines = [("0", "K", "…"), ("0′", "K′", "…"), ("K", "P", "b"), ("K′", "P′", "b")]
    lines += [("K", "K′", "a"), ("P", "P′", "a"), ("K′", "P", ""), ("K", "P′", "")]
    return sketch(places, lines, fixed=["0", "0′"], arrows=False) + (
        f"There are **{data.n} rectangles**, with a = **{data.a} m** and b = **{data.b} m**."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_corner,
    show=show_corner,
    hints=[
        "The diagonal from K′ to P goes $a$ north and $b$ east. Divide by its length to get "
        "$\\cos\\theta$ and $\\sin\\theta$.",
        "P has one cross side, one diagonal, and a line from each earlier point of its row. Each "
        "adds $\\cos^2\\theta$ to $N_{xx}$, $\\sin^2\\theta$ to $N_{yy}$ and their product to "
        "$N_{xy}$.",
    ],
    reread="The normal matrix",
)
def corner(data: Numbers, work: Working) -> None:
    length = np.hypot(data.a, data.b)
    c, s = data.a / length, data.b / length
    work.show(f"The diagonal is $\\sqrt{{{data.a}^2 + {data.b}^2}} = {length:.1f}$ m long.")
    work.show(
        f"$\\cos\\theta = {data.a}/{length:.1f} = {c:.4f}$ and "
        f"$\\sin\\theta = {data.b}/{length:.1f} = {s:.4f}$. "
        "The end P takes these, and the start K′ their negatives."
    )
    swapped = "You get these values if you swap north and east. $x$ is north, across the chain."
    slips: dict[str, Any] = {
        swapped: [-s, -c, s, c],
        "Moving the end P north or east makes this line longer.": [c, s, -c, -s],
    }
    c, s = work.ask("row", Number([-c, -s, c, s], decimals=3, mistakes=slips))[2:]

    def block(c: float, s: float, in_row: int) -> list[list[float]]:
        return [[1 + c * c, c * s], [c * s, in_row + s * s]]

    work.show(f"P has one cross side (north), {data.n} lines in its row (east) and the diagonal:")
    work.show(f"$N_{{xx}} = 1 + \\cos^2\\theta = 1 + {c:.4f}^2 = {1 + c * c:.3f}$")
    work.show(f"$N_{{xy}} = \\cos\\theta\\sin\\theta = {c:.4f} \\cdot {s:.4f} = {c * s:.3f}$")
    work.show(f"$N_{{yy}} = n + \\sin^2\\theta = {data.n} + {s:.4f}^2 = {data.n + s * s:.3f}$")
    slips = {
        swapped: block(s, c, data.n),
        "That is scheme I. In scheme III every earlier point of the row measures to P.": (
            block(c, s, 1)
        ),
        "An inner point has two diagonals, but the last has only one.": (
            [[1 + 2 * c * c, 0], [0, data.n + 2 * s * s]]
        ),
    }
    work.ask("N_P", Number(block(c, s, data.n), decimals=2, mistakes=slips))


def draw_scheme(rng: Generator) -> dict[str, Any]:
    C = np.eye(3)
    C[np.tril_indices(3, -1)] = rng.choice([-1, -0.5, 0.5], 3)
    pivots = [rng.choice([2, 4]), rng.choice([1, 2, 4]), rng.choice([0.5, 1, 2.5])]
    f = rng.permutation([1, -1, 0])
    return {"N": C @ np.diag(pivots) @ C.T, "f": f, "sigma0": rng.integers(3, 9)}


def show_scheme(data: Numbers) -> str:
    columns = {f"N, column {j + 1}": column for j, column in enumerate(data.N)}
    return table(columns | {"f": data.f}) + f"σ₀ = **{data.sigma0} mm**."


@exercise(
    "hand",
    marks=4,
    draw=draw_scheme,
    show=show_scheme,
    hints=[
        "Take $N_{21}/N_{11}$ times row 1 from row 2, and $N_{31}/N_{11}$ times row 1 from row 3, "
        "the column $f$ included. Then clear the entry below the second pivot.",
        "The first pivot and the first $g$ are $N_{11}$ and $f_1$, unchanged. "
        "Then $1/P_F = \\sum g_j^2/d_j$.",
    ],
    reread="An inverse weight by elimination",
)
def elimination(data: Numbers, work: Working) -> None:
    rows = np.column_stack([data.N, data.f])
    work.show(f"$(N \\mid f) = {tex(rows)}$")
    for i, j in [(1, 0), (2, 0), (2, 1)]:
        factor = rows[i, j] / rows[j, j]
        quotient = f"{tex(rows[i, j])}/{tex(rows[j, j])} = {tex(factor)}"
        rows[i] -= factor * rows[j]
        work.show(
            f"From row {i + 1} take ${quotient}$ times row {j + 1}. That leaves ${tex(rows[i])}$."
        )
    work.show(f"The pivots are on the diagonal of ${tex(rows)}$.")
    slips = {"The pivots are the diagonal *after* the elimination.": np.diag(data.N)}
    d = work.ask("pivots", Number(rows.diagonal().copy(), decimals=2, mistakes=slips))

    work.show("The last column is $g$.")
    g = rows[:, 3].copy()
    g[2] += (factor - rows[1, 2] / d[1]) * g[1]  # the last factor, with the student's second pivot
    slips = {"The column $f$ takes part in every row operation.": data.f}
    g = work.ask("reduced", Number(g, decimals=2, mistakes=slips))

    terms = " + ".join(f"{tex(x, factor=True)}^2/{tex(y)}" for x, y in zip(g, d, strict=True))
    work.show(f"$1/P_F = \\sum g_j^2/d_j = {terms} = {tex_sum(g**2 / d)}$")
    slips = {
        "You get this value if you use $f$ and $1/N_{jj}$. Use $g$ and the pivots.": (
            (data.f**2 / np.diag(data.N)).sum()
        ),
        "You get this value if you multiply by the pivots. Divide by them.": (g**2 * d).sum(),
    }
    total = work.ask(
        "inverse_weight",
        Number((g**2 / d).sum(), decimals=2, tolerance=0.02, possible=(0, None), mistakes=slips),
    )

    work.show(f"$\\sigma_F = \\sigma_0\\sqrt{{1/P_F}} = {data.sigma0}\\sqrt{{{tex(total)}}}$ mm")
    slips = {
        NO_ROOT: data.sigma0 * total,
        "You get this value if you use the weight. Use the inverse weight.": (
            data.sigma0 / np.sqrt(total)
        ),
    }
    work.ask(
        "sigma_F", Number(data.sigma0 * np.sqrt(total), "mm", 1, possible=(0, None), mistakes=slips)
    )


def draw_tender(rng: Generator) -> dict[str, Any] | None:
    sigma0, limit = rng.integers(3, 9), 10 * rng.integers(6, 20)
    fractions = sigma0 * np.sqrt(kutuzov(np.arange(1, 30))) / limit
    if abs(fractions - 1).min() < 0.03:
        return None  # the formula and the rigorous value might then disagree
    n = rng.integers(5, 13)
    if n == (fractions <= 1).sum():
        return None  # the given length would be the answer
    return {
        "n": n,
        "a": 100 * rng.integers(3, 10),
        "sigma0": sigma0,
        "limit": limit,
    }


def kutuzov(n: Any) -> Any:
    return 0.67 * n**3 - 0.13 * n**2 + 0.98 * n + 1.42


def show_tender(data: Numbers) -> str:
    return (
        f"**{data.n} squares** with sides of **{data.a} m**; σ₀ = **{data.sigma0} mm**. "
        f"The client's limit is **{data.limit} mm**."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_tender,
    show=show_tender,
    hints=[
        "Each standard deviation is $\\sigma_0\\sqrt{1/P}$. In the formula for the bearing, put "
        "$a$ in millimetres like $\\sigma_0$.",
        "The limit allows $1/P_u$ up to (limit/$\\sigma_0$)². Get a first $n$ from the cubic term "
        "alone, then try it and its neighbour in the whole formula.",
    ],
    reread="The paper's formulas",
)
def tender(data: Numbers, work: Working) -> None:
    n, sigma0 = data.n, data.sigma0
    inverse_weights = np.array([0.9 * n - 0.02, kutuzov(n)])
    along, across = inverse_weights
    work.show(f"$1/P_t = 0.90 \\cdot {n} - 0.02 = {along:.2f}$")
    work.show(
        f"$1/P_u = 0.67 \\cdot {n}^3 - 0.13 \\cdot {n}^2 + 0.98 \\cdot {n} + 1.42 = {across:.2f}$"
    )
    work.show(
        f"$\\sigma_0\\sqrt{{1/P}}$ is ${sigma0}\\sqrt{{{along:.2f}}}$ mm along the chain and "
        f"${sigma0}\\sqrt{{{across:.2f}}}$ mm across it."
    )
    slips: dict[str, Any] = {NO_ROOT: sigma0 * inverse_weights}
    work.ask(
        "sigma_end",
        Number(sigma0 * np.sqrt(inverse_weights), "mm", 0, possible=(0, None), mistakes=slips),
    )

    turn = RHO * sigma0 * np.sqrt(2 * n) / (1000 * data.a)
    work.show(
        "With $a$ in millimetres, $\\sigma_\\alpha = \\sigma_0\\sqrt{2n}\\,\\rho/a = "
        f"{sigma0}\\sqrt{{{2 * n}}} \\cdot {RHO}/{1000 * data.a}$ seconds."
    )
    slips = {
        "You get this value if $a$ stays in metres. Put it in millimetres.": 1000 * turn,
        NO_ROOT: turn * np.sqrt(2 * n),
    }
    work.ask("sigma_alpha", Number(turn, "arcsec", 1, possible=(0, None), mistakes=slips))

    sizes, allowed = np.arange(1, 60), (data.limit / sigma0) ** 2
    longest = int((kutuzov(sizes) <= allowed).sum())
    work.show(
        f"The limit allows $1/P_u$ up to $({data.limit}/{sigma0})^2 = {allowed:.1f}$. The cubic "
        f"term alone gives $n \\approx \\sqrt[3]{{{allowed:.1f}/0.67}} = "
        f"{np.cbrt(allowed / 0.67):.1f}$."
    )
    work.show(
        f"The whole formula gives {kutuzov(longest):.1f} for $n = {longest}$, which is allowed, "
        f"and {kutuzov(longest + 1):.1f} for $n = {longest + 1}$, which is not."
    )
    slips = {
        "That chain is over the limit: try it in the whole formula.": longest + 1,
        NO_ROOT: int((sigma0 * kutuzov(sizes) <= data.limit).sum()),
    }
    work.ask("n_most", Number(longest, mistakes=slips))


@exercise(
    "derive",
    marks=4,
    hints=[
        "Take $a = 1$. The diagonal from 0′ to 1 has $\\cos\\theta = 1/\\sqrt{1 + l^2}$ and "
        "$\\sin\\theta = l/\\sqrt{1 + l^2}$. The one from 0 to 1′ goes south.",
        "$A$ has five rows. `(A.T * A).inv()` is $Q$, and `sp.simplify` shortens an entry.",
        "With $l = 1$ you must get the chapter's 12/7 across. The bearing has "
        "$f = (0, 1, 0, -1)^T$.",
    ],
    reread="The normal matrix",
)
def rectangle(work: Working) -> None:
    l = sp.Symbol("l", positive=True)
    c2, s2, cs = 1 / (1 + l**2), l**2 / (1 + l**2), l / (1 + l**2)

    def normal(turn: int) -> sp.Matrix:
        first, second = [1 + c2, cs, -1, 0], [cs, 1 + s2, 0, 0]
        return sp.Matrix([first, second, [-1, 0, 1 + c2, turn * cs], [0, 0, turn * cs, 1 + s2]])

    slips = {"The diagonal from 0 to 1′ runs south: its cosine is negative.": normal(1)}
    N = work.ask("N_one", Expression(normal(-1), mistakes=slips))

    # Roots and floats make an exact inverse slow, so each stands aside as a symbol.
    awkward = N.atoms(sp.Float) | {x for x in N.atoms(sp.Pow) if not x.exp.is_integer}
    symbols = {x: sp.Dummy() for x in awkward}
    Q = N.xreplace(symbols).to_DM().to_field().inv().to_Matrix()
    Q = Q.xreplace({symbol: x for x, symbol in symbols.items()})
    Q = work.step(Q, {OTHERS_FIXED: sp.diag(*(1 / entry for entry in N.diagonal()))})
    tidy = sp.sympify if awkward else sp.factor
    slips = {OTHERS_FIXED: 1 / N[0, 0], "This is the shift along.": Q[1, 1]}
    work.ask("q_across", Expression(tidy(Q[0, 0]), mistakes=slips))

    apart, shared = Q[1, 1] + Q[3, 3], Q[1, 3] + Q[3, 1]
    slips = {
        "The two shifts are correlated, so $f^TQf$ has a third term.": apart,
        "The side turns by the *difference* of the shifts.": apart + shared,
    }
    work.ask("q_alpha", Expression(tidy(apart - shared), mistakes=slips))


def planning_with(
    *, ppm_unit: float = 1000, norm: int = 1, power: int = -2, full: bool = True, root: float = 0.5
) -> Callable[..., Any]:
    def planned(places: dict, lines: list, new: list, constant: float, ppm: float) -> np.ndarray:
        A, lengths = design_matrix(places, lines, new)
        sigma = (constant**norm + (ppm * lengths / ppm_unit) ** norm) ** (1 / norm)
        N = A.T * sigma**power @ A
        variances = np.linalg.inv(N).diagonal() if full else 1 / N.diagonal()
        return (variances**root).reshape(-1, 2)

    return planned


def design_matrix(places: dict, lines: Sequence[Any], new: list) -> tuple[np.ndarray, np.ndarray]:
    steps = np.array([np.subtract(places[end], places[start]) for start, end in lines])
    lengths = np.hypot(*steps.T)
    signs = np.array([[(name == end) - (name == start) for name in new] for start, end in lines])
    A = signs[:, :, None] * (steps / lengths[:, None])[:, None, :]
    return A.reshape(len(lines), -1), lengths


@exercise(
    "implement",
    marks=4,
    hints=[
        "Point `new[j]` has the columns `2 * j` and `2 * j + 1`. A line puts its unit vector there "
        "for its end, and minus that for its start.",
        "Give each line the weight $1/\\sigma^2$, with $\\sigma$ in millimetres. Then $N^{-1}$ is "
        "the covariance matrix itself.",
        "1 ppm is 1 mm in 1000 m. `.reshape(-1, 2)` turns a list into rows of two.",
    ],
    reread="The rigorous values",
)
def planning() -> dict[str, Answer]:
    places = {"A": (800, 0), "B": (0, 0), "P": (900, 1200), "R": (-100, 1000), "S": (500, 2600)}
    braced = [("A", "P"), ("B", "R"), ("P", "R"), ("A", "R"), ("B", "P")]
    cases = [
        (places, [("A", "P"), ("P", "B")], ["P"], 5, 0),
        (places, braced, ["R", "P"], 3, 2),
        (places, [*braced, ("S", "P"), ("R", "S"), ("A", "S")], ["P", "R", "S"], 2, 5),
    ]
    mistakes = {
        "The lengths are in metres, and 1 ppm is 1 mm in 1000 m.": planning_with(ppm_unit=1e6),
        "Here the two parts of $\\sigma$ are simply added, not in squares.": planning_with(norm=2),
        "A weight is $1/\\sigma^2$, not $1/\\sigma$.": planning_with(power=-1),
        "You get these results if you weight by the variance. A weight is its inverse.": (
            planning_with(power=2)
        ),
        OTHERS_FIXED: planning_with(full=False),
        "These are variances; take their roots.": planning_with(root=1),
    }
    return {"planned_sigmas": Function(planning_with(), cases, mistakes=mistakes)}


@exercise(
    "interpret",
    marks=2,
    hints=[
        "A row of $A$ holds only the cosine and sine of a bearing. What else goes into "
        "$\\sigma_0\\sqrt{1/P}$?",
        "Look at the power of $n$ in each inverse weight, and remember the square root.",
    ],
    reread="The rigorous values",
)
def scaling() -> dict[str, Answer]:
    return {
        "halved": Choice(
            {"c"},
            mistakes={
                "Lengths cancel in $A$, so the shifts keep their standard deviations.": {"a", "c"},
                "The shift across is a shift like the other: $Q$ has not changed.": {"b", "c"},
                "Redundancy is a count of lines and unknowns.": {"c", "d"},
            },
        ),
        "growth": Number(
            [2, 8],
            mistakes={
                "These are the factors of the inverse weights. Take their roots.": [4, 64],
                "Across the chain the turns add up: $1/P_u$ goes with $n^3$.": [2, 2],
            },
        ),
    }


SIGMA = 5.0


@cache
def normal_matrix(n: int, ratio: float, extra_line: tuple[int, int] | None = None) -> np.ndarray:
    """N of scheme I, or what one extra line in each row adds to it."""
    places = {(row, i): (row, ratio * i) for i in range(n + 1) for row in (0, 1)}
    if extra_line:
        lines = [((row, extra_line[0]), (row, extra_line[1])) for row in (0, 1)]
    else:
        lines = [((0, i), (1, i)) for i in range(1, n + 1)]
        lines += [((r, i), (s, i + 1)) for i in range(n) for r in (0, 1) for s in (0, 1)]
    A, _ = design_matrix(places, lines, list(places)[2:])
    return A.T @ A


def sigma_across(n: int, ratio: float, plan: Sequence[tuple[int, int]]) -> float:
    N = normal_matrix(n, ratio) + sum(normal_matrix(n, ratio, line) for line in plan)
    return SIGMA * np.sqrt(np.linalg.inv(N)[-2, -2])


def best_plan(n: int, ratio: float, reach: int) -> list[tuple[int, int]]:
    # Only the longest lines are tried, which keeps the search quick.
    long = [(k, k + steps) for steps in (reach - 1, reach) for k in range(n + 1 - steps)]
    return list(min(combinations(long, 2), key=lambda plan: sigma_across(n, ratio, plan)))


def draw_extra(rng: Generator) -> dict[str, Any]:
    n, ratio, reach = int(rng.integers(7, 11)), rng.integers(8, 16) / 10, int(rng.integers(3, 5))
    limit = np.ceil(1.02 * sigma_across(n, ratio, best_plan(n, ratio, reach)))
    return {"n": n, "ratio": ratio, "reach": reach, "limit": limit}


def show_extra(data: Numbers) -> str:
    return (
        f"There are **{data.n} rectangles** with l = **{data.ratio:g}**. An extra line may span at "
        f"most **{data.reach} steps**. The limit is **{data.limit:.0f} mm**."
    )


@exercise(
    "interpret",
    marks=3,
    draw=draw_extra,
    show=show_extra,
    hints=[
        "Build the places and lines of the chain, and try plans with your `planned_sigmas`. Across "
        "the chain is $x$.",
        "A pair of long lines reduces the bending of the part that it spans. Where does a bend "
        "move the last point most?",
    ],
    reread="Design: the cheapest scheme",
)
def extra(data: Numbers) -> dict[str, Answer]:
    def validate(plan: Sequence[Sequence[int]]) -> str | None:
        pairs = [tuple(sorted(pair)) for pair in plan]
        if len(pairs) > 2:
            return "Add only two lines to each row."
        if not all(pair in list(combinations(range(data.n + 1), 2)) for pair in pairs):
            return f"Each line joins two different points, numbered 0 to {data.n}."
        if any(i - k > data.reach for k, i in pairs):
            return "One of your lines is beyond the instrument's reach."
        sigma = sigma_across(data.n, data.ratio, [(int(k), int(i)) for k, i in pairs])
        return None if sigma <= data.limit else f"Allowed, but the last point has {sigma:.1f} mm."

    n, reach = data.n, data.reach
    mistakes = {
        "only two lines": [(0, 2), (0, 3), (1, 3)],
        "beyond the instrument's reach": [(0, n), (0, n - 1)],
        "the last point has": [(n - reach, n), (n - 2, n)],
    }
    example = best_plan(n, data.ratio, reach)
    return {"plan": Custom(example, validate, form="a list of two pairs", mistakes=mistakes)}


trust = written(
    marks=2,
    hints=[
        "Do the formula and your chain have the same lines, the same datum and the same weights?",
        "How long does the rigorous value take to compute today?",
    ],
)

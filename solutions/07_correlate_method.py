"""Personal numbers, checks and hints for the exercises on the correlate method."""

from collections.abc import Callable, Sequence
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

MISCLOSURE_SIGN = "A misclosure is what you measured minus what it should be, not the reverse."
WEIGHT_FOR_INVERSE = (
    "You get this if you use $P$ where $P^{-1}$ belongs. A smaller weight takes a larger share."
)
LOST_MINUS = "You get this if you lose the minus: $Nk + w = 0$ gives $k = -N^{-1}w$."
NO_ROOT = "$N_{jj}$ scales the variance of the misclosure, so take its root."


def draw_counts(rng: Generator) -> dict[str, Any]:
    new = rng.integers(4, 10)
    return {"lines": new + rng.integers(4, 9), "new": new, "benchmarks": rng.integers(2, 4)}


def show_counts(data: Numbers) -> str:
    return (
        f"The network has **{data.lines}** lines, **{data.benchmarks}** benchmarks and "
        f"**{data.new}** new points."
    )


@exercise(
    "hand",
    marks=0,
    draw=draw_counts,
    show=show_counts,
    hints=[
        "Each new point needs one line to get a height. A benchmark needs none.",
        "Each line that is left over gives one condition: $r = n - u$.",
    ],
    reread="One condition for each redundant observation",
)
def counts(data: Numbers, work: Working) -> None:
    r = data.lines - data.new
    work.show(f"$r = n - u = {data.lines} - {data.new}$")
    slips = {"Benchmarks are not unknowns: $u$ counts only the new points.": r - data.benchmarks}
    work.ask("r_count", Number(r, mistakes=slips, possible=(0, None)))


def draw_one_loop(rng: Generator) -> dict[str, Any]:
    first, second = rng.uniform(1, 5, 2).round(3)
    w = rng.choice([-1, 1]) * rng.integers(4, 20) / 1000
    return {"dh": [first, second, round(first + second - w, 3)]}


def show_one_loop(data: Numbers) -> str:
    return table({"line": ["A → P", "P → Q", "A → Q"], "h (m)": data.dh}, {"h (m)": "+.3f"})


@exercise(
    "hand",
    marks=0,
    draw=draw_one_loop,
    show=show_one_loop,
    hints=[
        "Add $h$ for a line that you walk with its arrow. Subtract $h$ if you walk against it.",
        "The last step, from Q to A, goes against the arrow. Turn the sum into millimetres.",
    ],
    reread="One condition for each redundant observation",
)
def one_loop(data: Numbers, work: Working) -> None:
    walked = data.dh * [1, 1, -1]
    w = 1000 * walked.sum()
    work.show(f"$w = h_1 + h_2 - h_3 = {tex_sum(walked, decimals=3)} = {tex(w / 1000, 3)}$ m")
    slips = {
        MISCLOSURE_SIGN: -w,
        "You get this value if you add all three. A line walked against its arrow is subtracted.": (
            1000 * data.dh.sum()
        ),
    }
    work.ask("w_loop", Number(w, "mm", 0, tolerance=0.5, mistakes=slips))


def draw_triangle(rng: Generator) -> dict[str, Any]:
    first, second = rng.integers(45 * 3600, 72 * 3600, 2)
    w = rng.integers(5, 13) * rng.choice([-1, 1])
    return {
        "seconds": [first, second, 180 * 3600 - first - second + w],
        "p": rng.choice([1, 2, 4, 5], 3, replace=False),
        "sigma0": rng.integers(5, 8),
    }


def show_triangle(data: Numbers) -> str:
    angles = [f"{s // 3600}° {s // 60 % 60:02}′ {s % 60:02}″" for s in data.seconds]
    columns = {"angle": [1, 2, 3], "mean of the sets": angles, "sets, p": data.p}
    return f"{table(columns)}One set has a standard deviation of **{data.sigma0}″**."


@exercise(
    "hand",
    marks=4,
    draw=draw_triangle,
    show=show_triangle,
    hints=[
        "There is one condition, with $B = (1, 1, 1)$, so $N$ is a single number: $[1/p]$.",
        "The permissible misclosure is $t\\sigma_0\\sqrt{N}$, and the correlate is $k = -w/N$.",
        "Each residual is $k/p_i$. Together they must make $-w$.",
    ],
    reread="The smallest residuals that close the loops",
)
def triangle(data: Numbers, work: Working) -> None:
    w, p = data.seconds.sum() - 180 * 3600, data.p
    angles = " + ".join(tex(each / 3600, dms=True) for each in data.seconds)
    work.show(f"The angles add up to ${angles} = {tex(data.seconds.sum() / 3600, dms=True)}$.")
    work.show("The misclosure is this sum minus 180°.")
    w = work.ask("w_T", Number(w, "arcsec", 0, tolerance=0.5, mistakes={MISCLOSURE_SIGN: -w}))

    q = work.step(1 / p, {WEIGHT_FOR_INVERSE: p})
    N, unit_limit = q.sum(), 2.5 * data.sigma0
    work.show(f"$N = [1/p] = {tex_sum(q)} = {tex(N)}$")
    work.show(f"The limit is $t\\sigma_0\\sqrt{{N}} = 2.5 \\cdot {data.sigma0}\\sqrt{{{tex(N)}}}$.")
    slips = {
        WEIGHT_FOR_INVERSE: unit_limit * np.sqrt(p.sum()),
        "$\\sqrt{3}$ is for three angles of weight 1.": unit_limit * np.sqrt(3),
        "This is the standard deviation of $w$; multiply by $t$.": data.sigma0 * np.sqrt(N),
    }
    work.ask(
        "limit_T", Number(unit_limit * np.sqrt(N), "arcsec", 1, mistakes=slips, possible=(0, None))
    )

    work.show(f"$k = -w/N = {tex(-w)}/{tex(N)}$")
    slips = {LOST_MINUS: w / N, WEIGHT_FOR_INVERSE: -w / p.sum()}
    k = work.ask("k_T", Number(-w / N, "arcsec", 2, mistakes=slips))

    work.show(f"$v = k/p = {tex(k, 2)} \\cdot {tex(q)} = {tex(k * q, 2)}$")
    slips = {
        "The signs are reversed: $v_i = k/p_i$ has the sign of $k$.": -k * q,
        WEIGHT_FOR_INVERSE: -w * p / p.sum(),
        "Equal thirds are right only for equal weights.": [-w / 3] * 3,
    }
    work.ask("v_T", Number(k * q, "arcsec", 1, mistakes=slips))


LINES = [("A", "P"), ("P", "Q"), ("B", "Q"), ("P", "R"), ("R", "Q")]
ROUTES = np.array([[1, 1, -1, 0, 0], [0, -1, 0, 1, 1]])


def draw_network(rng: Generator) -> dict[str, Any] | None:
    heights = dict(zip("ABPQR", rng.uniform(120, 135, 5).round(3), strict=True))
    lengths = rng.integers(2, 8, 5)
    true = np.array([heights[end] - heights[start] for start, end in LINES])
    errors = rng.normal(0, 5 * np.sqrt(lengths)).round()
    w = abs(ROUTES @ errors)
    if w.min() < 8 or (w > 9 * np.sqrt(abs(ROUTES) @ lengths)).any():
        return None
    dh = (true + errors / 1000).round(3)
    return {"known": [heights["A"], heights["B"]], "dh": dh, "lengths": lengths}


def show_lines(places: dict[str, Any], lines: Sequence[Any], fixed: Sequence[str]) -> str:
    return sketch(places, [(*line, number) for number, line in enumerate(lines, 1)], fixed=fixed)


def show_network(data: Numbers) -> str:
    places = {"A": (0, 0), "P": (0.2, 1.1), "Q": (0.2, 2.7), "B": (0, 3.8), "R": (1.2, 1.9)}
    columns = {
        "line": range(1, 6),
        "from → to": [" → ".join(line) for line in LINES],
        "h (m)": data.dh,
        "D (km)": data.lengths,
    }
    return (
        show_lines(places, LINES, "AB")
        + "Benchmarks: A **{:.3f} m**, B **{:.3f} m**.\n".format(*data.known)
        + table(columns, {"h (m)": "+.3f"})
    )


def walked_back(routes: str) -> str:
    return (
        f"You get these values if you walk {routes} the other way. That gives the same residuals, "
        "but it is not the direction that the exercise sets."
    )


OTHER_WAY = {
    walked_back("the whole open line"): np.array([-1, 1]),
    walked_back("the whole loop"): np.array([1, -1]),
    walked_back("both routes"): np.array([-1, -1]),
}


def inverse_weights(data: Numbers, work: Working) -> np.ndarray:
    return work.step(data.lengths, {WEIGHT_FOR_INVERSE: 1 / data.lengths})


@exercise(
    "hand",
    marks=5,
    draw=draw_network,
    show=show_network,
    hints=[
        "Follow each route on the sketch: $+1$ with the arrow, $-1$ against it. The first route "
        "should add up to $H_B - H_A$, and the second to zero.",
        "With $p = 1/D$, the diagonal of $N$ holds the lengths of the routes. Off it is the "
        "length of the common line. Do the routes walk that line the same way?",
        "The limits are $2 \\cdot 5\\sqrt{N_{jj}}$ mm. Solve $Nk = -w$ by Cramer's rule.",
    ],
    reread="The smallest residuals that close the loops",
)
def network(data: Numbers, work: Working) -> None:
    work.show(
        "Route 1 walks lines 1 and 2 forwards and line 3 backwards. Route 2 walks lines 4 and 5 "
        "forwards and line 2 backwards."
    )
    slips = {"A line walked against its arrow takes $-1$.": abs(ROUTES)}
    slips |= {message: signs[:, None] * ROUTES for message, signs in OTHER_WAY.items()}
    B = work.ask("B", Number(ROUTES, mistakes=slips))

    h, (H_A, H_B) = data.dh, data.known
    # Walked from B to A, the open line should add up to H_A - H_B.
    from_B = B[0] @ ROUTES[0] < 0
    w = 1000 * (B @ h - [H_A - H_B if from_B else H_B - H_A, 0])
    work.show(
        f"$w_1 = h_1 + h_2 - h_3 - (H_B - H_A) = {tex_sum((B[0] * h)[:3], decimals=3)} - "
        f"{tex(H_B - H_A, 3, factor=True)} = {tex(w[0] / 1000, 3)}$ m"
    )
    walked = tex_sum((B[1] * h)[[3, 4, 1]], decimals=3)
    work.show(f"$w_2 = h_4 + h_5 - h_2 = {walked} = {tex(w[1] / 1000, 3)}$ m")
    slips = {
        MISCLOSURE_SIGN: -w,
        "An open line should add up to $H_B - H_A$, not to zero.": 1000 * B @ h,
        "Entry 1 has the other sign. Walk the open line as row 1 of `B` does.": w * [-1, 1],
        "Entry 2 has the other sign. Walk the loop as row 2 of `B` does.": w * [1, -1],
    }
    w = work.ask("w", Number(w, "mm", 0, tolerance=0.5, mistakes=slips))

    D = inverse_weights(data, work)
    N = B * D @ B.T
    work.show(
        f"$N_{{11}} = D_1 + D_2 + D_3 = {tex_sum(D[:3])}$, $N_{{12}} = -D_2 = {tex(-D[1])}$ and "
        f"$N_{{22}} = D_2 + D_4 + D_5 = {tex_sum(D[[1, 3, 4]])}$"
    )
    slips = {
        "Look at the sign off the diagonal: multiply the two entries of line 2 in `B`.": (
            N * [[1, -1], [-1, 1]]
        ),
        "The routes have line 2 in common, so $N$ is not diagonal.": np.diag(np.diag(N)),
        "You get these values if you leave out the lengths: $N = BP^{-1}B^T$.": B @ B.T,
    }
    N = work.ask("N", Number(N, mistakes=slips))

    diagonal = np.diag(N)
    roots = " and ".join(f"$2 \\cdot 5\\sqrt{{{tex(each)}}}$" for each in diagonal)
    work.show(f"The limits $t\\sigma_0\\sqrt{{N_{{jj}}}}$ are {roots}.")
    slips = {
        NO_ROOT: 10 * diagonal,
        "These are standard deviations; multiply by $t$.": 5 * np.sqrt(diagonal),
    }
    work.ask("limits", Number(10 * np.sqrt(diagonal), "mm", 1, mistakes=slips, possible=(0, None)))

    k, determinant = -np.linalg.solve(N, w), np.linalg.det(N)
    work.show(
        f"By Cramer's rule, with $\\Delta = N_{{11}}N_{{22}} - N_{{12}}^2 = {tex(determinant)}$:"
    )
    for i, j in [(0, 1), (1, 0)]:
        work.show(
            f"$k_{i + 1} = (N_{{12}}w_{j + 1} - N_{{{j + 1}{j + 1}}}w_{i + 1})/\\Delta = "
            f"({tex_sum([N[0, 1], -N[j, j]], w[[j, i]])})/{tex(determinant)}$"
        )
    slips = {
        LOST_MINUS: -k,
        "You get these values if you close each route alone. Line 2 is common to both.": (
            -w / diagonal
        ),
        "You get these values if you solve with the other sign of $N_{12}$.": (
            -np.linalg.solve(N * [[1, -1], [-1, 1]], w)
        ),
    }
    work.ask("k", Number(k, "mm", 3, mistakes=slips))


@exercise(
    "hand",
    marks=4,
    draw=draw_network,
    hints=[
        "$v_i = D_i(B_{1i}k_1 + B_{2i}k_2)$. Check that both routes close before you continue.",
        "$[pvv] = -k^Tw$ is the quick way. Divide by the number of conditions.",
        "$H_P = H_A + h_1$, so $f = (1, 0, 0, 0, 0)$ and $BP^{-1}f^T = (D_1, 0)^T$. Of $N^{-1}$ "
        "you need only the first entry, $N_{22}/\\det N$.",
    ],
    reread="How precise is the result?",
)
def accuracy(data: Numbers, work: Working) -> None:
    before = work.after(network)
    B, w, N, k = before.B, before.w, before.N, before.k
    D = inverse_weights(data, work)
    v = D * (B.T @ k)
    for i, formula in enumerate(["k_1", "(k_1 - k_2)", "(-k_1)", "k_2", "k_2"]):
        product = tex_sum([D[i]], [B[:, i] @ k], decimals=(0, 3))
        work.show(f"$v_{i + 1} = D_{i + 1}{formula} = {product} = {tex(v[i], 2)}$ mm")
    work.show(f"Check: $Bv = {tex(B @ v, 1)}$, which is $-w$.")
    slips = {
        "The signs are reversed: $v = P^{-1}B^Tk$ has no minus.": -v,
        WEIGHT_FOR_INVERSE: B.T @ k / data.lengths,
        "Keep the signs of $B$: a residual belongs to the line's own arrow.": D * (abs(B).T @ k),
    }
    v = work.ask("v", Number(v, "mm", 1, mistakes=slips))

    measured, adjusted = data.known[0] + data.dh[0], data.dh + v / 1000
    terms = tex_sum([data.known[0], data.dh[0], v[0] / 1000], decimals=4)
    work.show(f"$H_P = H_A + h_1 + v_1 = {terms}$ m")
    slips = {
        "Use the adjusted height difference.": measured,
        "The residual is added to $h_1$, not subtracted.": measured - v[0] / 1000,
    }
    from_B = data.known[1] + adjusted[2] - np.array([adjusted[1], adjusted[3:].sum()])
    work.ask("H_P", Number(measured + v[0] / 1000, "m", 4, mistakes=slips, also=list(from_B)))

    pvv = -k @ w
    work.show(f"$[pvv] = -k^Tw = {tex_sum(-k, w, decimals=(3, 0))} = {tex(pvv, 1)}$")
    work.show(f"$\\hat\\sigma_0 = \\sqrt{{[pvv]/r}} = \\sqrt{{{tex(pvv, 1)}/2}}$")
    slips = {
        "You get this value if you divide by $n$. The divisor is the number of conditions.": (
            np.sqrt(pvv / 5)
        ),
        "This is the variance; take its root.": pvv / 2,
    }
    from_v = np.sqrt(v**2 @ (1 / D) / 2)
    work.ask(
        "sigma0",
        Number(np.sqrt(pvv / 2), "mm", 1, mistakes=slips, also=[from_v], possible=(0, None)),
    )

    gain = D[0] ** 2 * np.linalg.inv(N)[0, 0]
    work.show(
        f"$q_P = D_1 - D_1^2N_{{22}}/\\Delta = {tex(D[0])} - {tex(D[0])}^2 \\cdot {tex(N[1, 1])}/"
        f"{tex(np.linalg.det(N))} = {tex(D[0])} - {tex(gain, 3)}$"
    )
    slips = {
        "This is the cofactor before the adjustment.": D[0],
        "This is the cofactor of the residual. Subtract it from $1/p_1$.": gain,
        "The second term is subtracted: adjustment improves precision.": D[0] + gain,
        "You get this value if you use $1/N_{11}$ for the first entry of $N^{-1}$. That entry is "
        "$N_{22}/\\Delta$.": D[0] - D[0] ** 2 / N[0, 0],
    }
    work.ask("q_P", Number(D[0] - gain, decimals=2, mistakes=slips, possible=(0, None)))


PLACES = {"A": (0, 0), "P": (1.5, 0.6), "Q": (1.5, 2.4), "R": (0, 1.5), "S": (0, 3)}
PLACES |= {"B": (1.5, 4), "C": (0, 4.6), "T": (2.3, 1.5)}
LINKS = ["AP", "AR", "PR", "PQ", "QR", "RS", "QS", "QB", "SC", "PT"]
# One full set of routes, the closed loops first.
WALKS = ["APRA", "PQRP", "QSRQ", "APQB", "BQSC"]


def draw_arrows(rng: Generator) -> dict[str, Any]:
    return {"lines": [link[:: rng.choice([-1, 1])] for link in rng.permutation(LINKS).tolist()]}


def show_arrows(data: Numbers) -> str:
    listed = ", ".join(f"**{k}** {a} → {b}" for k, (a, b) in enumerate(data.lines, 1))
    return f"{show_lines(PLACES, data.lines, 'ABC')}The lines: {listed}."


def as_numbers(walk: str, lines: list[str]) -> list[int]:
    steps = [walk[k : k + 2] for k in range(len(walk) - 1)]
    return [lines.index(s) + 1 if s in lines else -lines.index(s[::-1]) - 1 for s in steps]


@exercise(
    "interpret",
    marks=4,
    draw=draw_arrows,
    show=show_arrows,
    hints=[
        "Count the lines and the new points. Then find the closed loops, and see how many "
        "conditions are still missing.",
        "Three benchmarks give two independent open lines. A third would be their sum.",
        "A route is sure to be new if it has a line that none of your earlier routes has.",
    ],
    reread="One condition for each redundant observation",
)
def own_conditions(data: Numbers) -> dict[str, Answer]:
    new = "PQRST"
    A = np.array([[(j == end) - (j == start) for j in new] for start, end in data.lines])
    r = len(A) - len(new)

    def validate(routes: Sequence[Sequence[int]]) -> str | None:
        B = np.zeros((len(routes), len(A)))
        for j, route in enumerate(routes):
            if not len(route) or not {abs(k) for k in route} <= set(range(1, len(A) + 1)):
                return f"Route {j + 1} must be a list of line numbers from 1 to {len(A)}."
            for number in route:
                B[j, abs(int(number)) - 1] += np.sign(number)
            if loose := [name for name, left in zip(new, B[j] @ A, strict=True) if left]:
                return (
                    f"Route {j + 1} is broken at {loose[0]}: it must leave a new point as "
                    "often as it arrives. Look for a missing line or a wrong sign there."
                )
            if np.linalg.matrix_rank(B[: j + 1]) <= j:
                return f"Route {j + 1} is a combination of those before it, and says nothing new."
        if len(routes) < r:
            return "These are right, but there are more. Is every benchmark joined to another?"
        return None

    example = [as_numbers(walk, data.lines) for walk in WALKS]
    mistakes = {
        "but there are more": example[:3],
        "says nothing new": [*example[:4], as_numbers("APQRA", data.lines)],
        "is broken": [[-example[0][0], *example[0][1:]], *example[1:]],
    }
    return {
        "r": Number(
            r,
            possible=(0, None),
            mistakes={
                "You get this value if you count only the closed loops. Lines between benchmarks "
                "are conditions too.": 3,
                "Benchmarks are not unknowns: $u$ counts only the new points.": len(A) - 8,
                "Three benchmarks give only two independent open lines, and T counts in $u$.": 6,
            },
        ),
        "routes": Custom(
            example, validate, form="a list of lists of signed line numbers", mistakes=mistakes
        ),
    }


@exercise(
    "derive",
    marks=3,
    hints=[
        "`sp.Matrix([g]).jacobian([a, b, alpha, beta])` is the row $B$.",
        "With $\\sigma_0 = 1$ the matrix $P^{-1}$ holds the variances: `sp.diag(s**2, s**2, m**2, "
        "m**2)`. $N = BP^{-1}B^T$ has one entry; take it out with `[0]`.",
        "$k = -w/N$, and the residual of $a$ is the first entry of $P^{-1}B^Tk$.",
    ],
    reread="Other kinds of condition",
)
def sine_rule(work: Working) -> None:
    a, b, alpha, beta, s, m = sp.symbols("a b alpha beta s m", positive=True)
    w = sp.Symbol("w", real=True)
    B = sp.Matrix([[sp.sin(beta), -sp.sin(alpha), -b * sp.cos(alpha), a * sp.cos(beta)]])
    slips = {
        "The order of the columns is $a, b, \\alpha, \\beta$.": B[:, [0, 1, 3, 2]],
        "You get this formula if you change the sign of $g$. Keep $g$ as it is given.": -B,
    }
    B = work.ask("B_sine", Expression(B, mistakes=slips))

    sides, angles = B[0] ** 2 + B[1] ** 2, B[2] ** 2 + B[3] ** 2
    not_squared = "$P^{-1}$ holds variances, not standard deviations."
    q_side, q_angle = work.step(
        (s**2, m**2), {WEIGHT_FOR_INVERSE: (s**-2, m**-2), not_squared: (s, m)}
    )
    slips = {WEIGHT_FOR_INVERSE: sides / s**2 + angles / m**2, not_squared: s * sides + m * angles}
    N = work.ask("N_sine", Expression(q_side * sides + q_angle * angles, mistakes=slips))

    v = -q_side * B[0] * w / N
    slips = {LOST_MINUS: -v, "This is $B^Tk$; multiply by $P^{-1}$.": v / q_side}
    work.ask("v_a", Expression(v, mistakes=slips))


def closing_with(
    signed: bool = True, correlated: bool = True, power: int = 1, scale: float = 1000
) -> Callable[..., np.ndarray]:
    def close(vectors: np.ndarray, signs: np.ndarray, K: np.ndarray, rise: np.ndarray) -> Any:
        K = np.linalg.matrix_power(K if correlated else K * np.eye(3), power)
        k = -np.linalg.solve(K.sum(axis=0), scale * (signs @ vectors - rise))
        return (signs[:, None] if signed else 1) * (K @ k)

    return close


@exercise(
    "implement",
    marks=3,
    hints=[
        "The three misclosures are `1000 * (signs @ vectors - rise)`, and $B$ is a row of 3 × 3 "
        "blocks $\\pm I$.",
        "Multiply out by blocks: each sign is squared, so $N$ is the sum of the matrices $K_i$.",
        "The block of $v = P^{-1}B^Tk$ that belongs to vector $i$ is $\\pm K_ik$.",
    ],
    reread="Other kinds of condition",
)
def vector_loop() -> dict[str, Answer]:
    K = np.array(
        [
            [[9.0, 3, -4], [3, 6, 2], [-4, 2, 25]],
            [[4, -1, 2], [-1, 5, 3], [2, 3, 16]],
            [[16, 6, 5], [6, 12, -7], [5, -7, 49]],
        ]
    )
    ring = np.array([[510.003, 20.998, 2.006], [-205.002, 309.005, -7.991], [305.01, 330, -6.002]])
    cases = [
        (ring, np.array([1, 1, -1]), K, np.zeros(3)),
        (ring[:2], np.array([1, 1]), K[1:], np.array([304.99, 330.01, -5.97])),
        (ring[::-1], np.array([-1, 1, -1]), K, np.array([-1020.0, -42, -4])),
    ]
    mistakes = {
        "A vector walked backwards takes its residual with the other sign.": closing_with(False),
        "You get these results if you adjust each axis alone. Use the whole of each matrix $K_i$, "
        "with its covariances.": closing_with(correlated=False),
        WEIGHT_FOR_INVERSE: closing_with(power=-1),
        "You get these results if the residuals are in metres. Return millimetres.": (
            closing_with(scale=1)
        ),
        "These would double the misclosure: $k = -N^{-1}w$.": closing_with(scale=-1000),
    }
    return {"close_vector_loop": Function(closing_with(), cases, mistakes=mistakes)}


MESH_LINES = ["AP", "AR", "PR", "PQ", "QR", "RS", "QS"]
MESHES = np.array([[1, -1, 1, 0, 0, 0, 0], [0, 0, -1, 1, 1, 0, 0], [0, 0, 0, 0, -1, -1, 1]])


def draw_blunder(rng: Generator) -> dict[str, Any] | None:
    lengths, line = rng.integers(1, 10, 7), rng.integers(7)
    errors = rng.normal(0, 5 * np.sqrt(lengths))
    errors[line] += rng.choice([-1, 1]) * rng.uniform(45, 70)
    w = (MESHES @ errors).round()
    ratios = abs(w) / (10 * np.sqrt(abs(MESHES) @ lengths))
    if not np.where(MESHES[:, line], ratios > 1.2, ratios < 0.9).all():
        return None
    return {"lengths": lengths, "w": w}


def show_blunder(data: Numbers) -> str:
    lengths = ", ".join(f"**{k}**: {D} km" for k, D in enumerate(data.lengths, 1))
    loops = {"loop": [1, 2, 3], "route": [" → ".join(walk) for walk in WALKS[:3]], "w (mm)": data.w}
    return (
        show_lines({name: PLACES[name] for name in "APQRS"}, MESH_LINES, "A")
        + f"Lengths of the lines: {lengths}.\n"
        + table(loops, {"w (mm)": "+.0f"})
    )


@exercise(
    "interpret",
    marks=2,
    draw=draw_blunder,
    show=show_blunder,
    hints=[
        "Each loop has its own limit: $2 \\cdot 5\\sqrt{D}$ mm, with $D$ its whole length.",
        "A blunder changes every loop that its line is in. Which lines are in all the loops that "
        "fail, and in none that passes?",
    ],
    reread="Is the misclosure permissible?",
)
def blunder(data: Numbers, work: Working) -> None:
    def numbered(chosen: np.ndarray) -> set[int]:
        return set((np.flatnonzero(chosen) + 1).tolist())

    used = abs(MESHES) == 1
    limits = 10 * np.sqrt(used @ data.lengths)
    work.show(
        f"The lengths are ${tex(used @ data.lengths)}$ km, so the limits $2 \\cdot 5\\sqrt{{D}}$ "
        f"are ${tex(limits, 1)}$ mm. Compare $|w| = {tex(abs(data.w))}$ mm with them."
    )
    fails = abs(data.w) > limits
    slips = {"These are the loops that pass.": numbered(~fails)}
    failing = work.ask("failing", Choice(numbered(fails), mistakes=slips))

    fails = np.isin([1, 2, 3], list(failing))
    work.show("A suspect is in every loop that fails, and in no other.")
    slips = {
        "Not every line of a failing loop is a suspect. A single blunder changes all "
        "the loops of its line, and no other.": numbered(used[fails].any(axis=0))
    }
    work.ask("suspects", Choice(numbered((fails == used.T).all(axis=1)), mistakes=slips))


how_many = written(
    marks=2,
    hints=[
        "How many observations are needed to find the new points with no check at all?",
        "What does each further observation let you compare? Does the choice of routes matter?",
    ],
)

algorithm = written(
    marks=2,
    hints=[
        "Go from the field book to the heights. What must be known before $N$ can be formed?",
        "At which step could you still decide to measure again? At which do heights first appear?",
    ],
)

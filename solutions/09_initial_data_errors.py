"""Personal numbers, checks and hints for the exercises on errors of the initial data."""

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

NO_DIRECT_TERM_IN_FORMULA = (
    "You get this formula if you leave out the direct term. The height contains a "
    "benchmark's height itself."
)
NO_DIRECT_TERM = (
    "You get this value if you leave out the direct term. The height contains a "
    "benchmark's height itself."
)
NO_CONTROL_IN_CODE = (
    "You get these results if you leave out the control's errors. Add the control's "
    "part to the measurements' part."
)
NO_CONTROL = (
    "You get this value if you leave out the control's errors. Add the control's "
    "part to the measurements' part."
)
NO_CORRELATION_IN_FORMULA = (
    "You get this formula if you take the control values as independent. Include their correlation."
)
NO_CORRELATION_IN_CODE = (
    "You get these results if you take the control values as independent. Include "
    "their correlation."
)
NO_CORRELATION = (
    "You get this value if you take the control values as independent. Include their correlation."
)
WEIGHT_FOR_COFACTOR_IN_CODE = (
    "You get these results if you use the weights where their inverses, the cofactors, belong."
)
LENGTH_FOR_WEIGHT = (
    "You get this value if you weight by $D$. The weight is $1/D$, so the nearer "
    "benchmark has the larger sensitivity."
)
WEIGHT_FOR_COFACTOR = (
    "You get this value if you use the weights where their inverses, the cofactors, belong."
)


def draw_raised(rng: Generator) -> dict[str, Any]:
    return {"t": int(rng.integers(12, 18)) / 20, "rise": int(rng.integers(8, 25))}


def show_raised(data: Numbers) -> str:
    return (
        f"The adjusted height is $H_K = {data.t:.2f}\\,(H_a + h_1) + {1 - data.t:.2f}\\,"
        f"(H_b - h_2)$. The height of a is raised by **{data.rise} mm**."
    )


@exercise(
    "hand",
    marks=0,
    draw=draw_raised,
    show=show_raised,
    hints=[
        "Only $H_a$ changes. Which number multiplies it in the formula?",
        "That number is the sensitivity $t_a$. Multiply the change of $H_a$ by it.",
    ],
    reread="Let the control vary",
)
def raised(data: Numbers, work: Working) -> None:
    work.show(f"K rises by $t_a\\,\\delta H_a = {data.t:.2f} \\cdot {data.rise}$ mm.")
    slips = {
        "You get this value if you use the sensitivity to b. Use the one to a.": (
            (1 - data.t) * data.rise
        ),
        "K takes only a part of the change, because b has not moved.": data.rise,
    }
    work.ask("rise_K", Number(data.t * data.rise, "mm", 1, mistakes=slips))


def draw_uncertain(rng: Generator) -> dict[str, Any]:
    return {"t": int(rng.integers(6, 17)) / 20, "sigma": int(rng.integers(5, 16))}


def show_uncertain(data: Numbers) -> str:
    return f"The benchmark has **σ = {data.sigma} mm**. The sensitivity is **t = {data.t:.2f}**."


@exercise(
    "hand",
    marks=0,
    draw=draw_uncertain,
    show=show_uncertain,
    hints=[
        "An error of the benchmark reaches the height multiplied by $t$.",
        "It gives the height the standard deviation $t\\sigma$. A variance is the square of that.",
    ],
    reread="Let the control vary",
)
def uncertain(data: Numbers, work: Working) -> None:
    t, sigma = data.t, data.sigma
    work.show(f"The benchmark's part is $t^2\\sigma^2 = {t:.2f}^2 \\cdot {sigma}^2$.")
    slips = {
        "The sensitivity is squared too.": t * sigma**2,
        "That is a standard deviation. A variance is its square.": t * sigma,
    }
    work.ask("one_part", Number((t * sigma) ** 2, "mm²", 1, mistakes=slips, possible=(0, None)))


def draw_line(rng: Generator) -> dict[str, Any]:
    return {
        "lengths": rng.choice(np.arange(2, 13), 2, replace=False),
        "sigmas": rng.choice(np.arange(4, 13), 2, replace=False),
        "mu": int(rng.integers(2, 5)),
    }


def show_line(data: Numbers) -> str:
    columns = {"benchmark": "ab", "its σ (mm)": data.sigmas, "distance to J (km)": data.lengths}
    return f"{table(columns)}One kilometre of levelling has **μ = {data.mu} mm**."


@exercise(
    "hand",
    marks=4,
    draw=draw_line,
    show=show_line,
    hints=[
        "The adjusted height is the weighted mean of $H_a + h_1$ and $H_b - h_2$, with the weights "
        "$1/D_1$ and $1/D_2$. What multiplies $H_a$ in it?",
        "The mean has the cofactor $1/(1/D_1 + 1/D_2)$, and the unit weight is one kilometre.",
        "The control's part is $t_a^2\\sigma_a^2 + t_b^2\\sigma_b^2$. Add variances, then take "
        "the root.",
    ],
    reread="Let the control vary",
)
def line(data: Numbers, work: Working) -> None:
    D1, D2 = D = data.lengths
    p = work.step(1 / D, {LENGTH_FOR_WEIGHT: D})
    t = p / p.sum()
    work.show(
        "The height is the weighted mean of $H_a + h_1$ and $H_b - h_2$, so each benchmark's "
        "sensitivity is the normalised weight of its line:"
    )
    work.show(
        f"$t_a = D_2/(D_1 + D_2) = {D2}/{D1 + D2}$ and $t_b = D_1/(D_1 + D_2) = {D1}/{D1 + D2}$"
    )
    slips = {NO_DIRECT_TERM: t - [1, 0], LENGTH_FOR_WEIGHT: D / D.sum()}
    t = work.ask("t_J", Number(t, decimals=3, mistakes=slips))

    N = p.sum()
    work.show(f"The cofactor is $Q = 1/(1/D_1 + 1/D_2) = 1/(1/{D1} + 1/{D2}) = {1 / N:.3f}$.")
    work.show(f"The measurements' part is $\\mu^2Q = {data.mu}^2 \\cdot {1 / N:.3f}$.")
    slips = {
        WEIGHT_FOR_COFACTOR: data.mu**2 * N,
        "A variance takes $\\mu^2$, not $\\mu$.": data.mu / N,
        "That is the cofactor. A variance is $\\mu^2$ times it.": 1 / N,
    }
    propagated = data.mu**2 * t**2 @ D
    answer = Number(
        data.mu**2 / N,
        "mm²",
        1,
        tolerance=0.3,
        mistakes=slips,
        also=[propagated],
        possible=(0, None),
    )
    measured = work.ask("measured_J", answer)

    terms = " + ".join(f"{x:.4f}^2 \\cdot {s}^2" for x, s in zip(t, data.sigmas, strict=True))
    work.show(f"The control's part is $t_a^2\\sigma_a^2 + t_b^2\\sigma_b^2 = {terms}$.")
    slips = {
        NO_DIRECT_TERM: (t - [1, 0]) ** 2 @ data.sigmas**2,
        "The sensitivities are squared too.": t @ data.sigmas**2,
    }
    answer = Number(
        t**2 @ data.sigmas**2, "mm²", 1, tolerance=0.3, mistakes=slips, possible=(0, None)
    )
    control = work.ask("control_J", answer)

    work.show(f"Variances add, so $\\sigma_J = \\sqrt{{{measured:.1f} + {control:.1f}}}$.")
    slips = {
        NO_CONTROL: np.sqrt(measured),
        "You get this value if you add standard deviations. Add variances.": measured**0.5
        + control**0.5,
        "That is the variance. Take its root.": measured + control,
    }
    work.ask(
        "sigma_J", Number(np.sqrt(measured + control), "mm", 1, mistakes=slips, possible=(0, None))
    )


CONDITIONS = np.array([[0, 1, -1, 0], [1, 1, 0, 1]])


def draw_loop(rng: Generator) -> dict[str, Any]:
    return {
        "lengths": rng.choice(np.arange(1, 8), 4, replace=False),
        "sigmas": rng.choice(np.arange(8, 21), 2, replace=False),
        "rho": rng.choice([0.3, 0.4, 0.5, 0.6, 0.7]),
    }


def show_loop(data: Numbers) -> str:
    places = {"a": (0, 0), "I": (0, 1.2), "II": (0, 3), "b": (0, 4.2)}
    ends = ["a → I", "I → II", "I → II", "II → b"]
    return (
        sketch(places, [("a", "I", 1), ("I", "II", "2 and 3"), ("II", "b", 4)], fixed=["a", "b"])
        + table({"line": range(1, 5), "from → to": ends, "D (km)": data.lengths})
        + "The benchmarks have **σ = {} mm** (a) and **{} mm** (b), ".format(*data.sigmas)
        + f"with the correlation **ρ = {data.rho}**."
    )


@exercise(
    "hand",
    marks=5,
    draw=draw_loop,
    show=show_loop,
    hints=[
        "$P^{-1}$ has the lengths on its diagonal. A diagonal entry of $M$ is the length of a "
        "condition's route, and the other entry is the length that the two routes have in common.",
        "For $h_2$ the column $BP^{-1}f$ is $(D_2, D_2)$. Solve $Mk = BP^{-1}f$, and then "
        "$t = -B_c^Tk$.",
        "With covariances, $t^TK_ct = t_a^2\\sigma_a^2 + 2t_at_b\\rho\\sigma_a\\sigma_b + "
        "t_b^2\\sigma_b^2$. Check the signs of $t_a$ and $t_b$.",
    ],
    reread="The correlate formula",
)
def loop(data: Numbers, work: Working) -> None:
    B, D, B_c = CONDITIONS, data.lengths, np.array([[0, 0], [1, -1]])
    work.show("$w_1$ contains no benchmark. $w_2$ contains $+H_a$ and $-H_b$.")
    slips = {"Differentiate $w$ as it is written: $H_a$ has a plus.": -B_c}
    B_c = work.ask("B_c", Number(B_c, mistakes=slips))

    work.show(
        f"$M_{{11}} = D_2 + D_3 = {tex_sum(D[1:3])}$, $M_{{12}} = M_{{21}} = D_2 = {D[1]}$ and "
        f"$M_{{22}} = D_1 + D_2 + D_4 = {tex_sum(D[[0, 1, 3]])}$"
    )
    slips = {
        WEIGHT_FOR_COFACTOR: B / D @ B.T,
        "This is $BB^T$. Put $P^{-1}$, with the lengths, between the two.": B @ B.T,
    }
    cofactors = work.step(D, {WEIGHT_FOR_COFACTOR: 1 / D})
    M = work.ask("M", Number(B * cofactors @ B.T, mistakes=slips))

    shared = B[:, 1] * cofactors[1]
    k, determinant = np.linalg.solve(M, shared), tex(np.linalg.det(M))
    work.show(f"For $h_2$, $f = (0, 1, 0, 0)$, so $BP^{{-1}}f = (D_2, D_2) = {tex(shared)}$.")
    products = f"{tex(M[0, 0])} \\cdot {tex(M[1, 1])} - {tex(M[0, 1])}^2"
    work.show(f"By Cramer's rule, with $\\Delta = {products} = {determinant}$:")
    for i, j in [(0, 1), (1, 0)]:
        work.show(
            f"$k_{i + 1} = D_2(M_{{{j + 1}{j + 1}}} - M_{{12}})/\\Delta = "
            f"{D[1]} \\cdot ({tex(M[j, j])} - {tex(M[0, 1])})/{determinant} = {k[i]:.4f}$"
        )
    slips = {
        "The right side is $BP^{-1}f$, not $Bf$.": k / shared,
        "You get this value if you divide by the diagonal of $M$ alone. Line 2 links "
        "the two equations, so solve them together.": shared / np.diag(M),
    }
    k = work.ask("k", Number(k, decimals=3, mistakes=slips))

    t = -B_c.T @ k
    work.show(
        "A height difference has no direct term, so "
        f"$t = -B_c^Tk = -{tex(B_c.T)}{tex(k[:, None], 4)}$."
    )
    slips = {
        "You get this value if you leave out the minus of $t = -B_c^Tk$. Raising b must "
        "increase $h_2$.": -t
    }
    t = work.ask("t_h2", Number(t, decimals=3, mistakes=slips))

    variances, covariance = data.sigmas**2, data.rho * data.sigmas.prod()
    apart, together = t**2 @ variances, 2 * t.prod() * covariance
    squares = tex_sum(variances, t, decimals=(0, 4), power=2)
    factors = tex_sum(
        [2], t[:1], t[1:], [data.rho], *data.sigmas[:, None], decimals=(0, 4, 4, 1, 0, 0)
    )
    work.show(f"$\\sigma_a^2t_a^2 + \\sigma_b^2t_b^2 = {squares} \\approx {apart:.2f}$")
    work.show(f"$2t_at_b\\rho\\sigma_a\\sigma_b = {factors} \\approx {together:.2f}$")
    work.show(f"$t^TK_c\\,t = {tex_sum([apart, together], decimals=2)}$")
    slips = {
        NO_CORRELATION: apart,
        "The sensitivities have opposite signs, so the covariance is subtracted.": apart - together,
    }
    # What a last place of t is worth.
    tolerance = 0.1 + 0.002 * np.abs(t).max() * (variances.sum() - 2 * covariance)
    work.ask(
        "control_h2",
        Number(apart + together, "mm²", 1, tolerance=tolerance, mistakes=slips, possible=(0, None)),
    )


@exercise(
    "derive",
    marks=3,
    hints=[
        "Line 1 takes the share $z$ of the misclosure $H_a + h_1 + h_2 - H_b$, with the sign "
        "reversed. Write the point's height, and differentiate by $H_a$ and $H_b$.",
        "Put the two sensitivities in a `sp.Matrix`, and the variances and the covariance "
        "$\\rho\\sigma_a\\sigma_b$ in another.",
        "The control's part is a parabola in $z$. Use `sp.diff` and `sp.solve`.",
    ],
    reread="Let the control vary",
)
def along(work: Working) -> None:
    z, a, b = sp.symbols("z sigma_a sigma_b", positive=True)
    rho = sp.Symbol("rho", real=True)

    def variance(t_a: Any, t_b: Any, correlation: Any = rho) -> Any:
        return t_a**2 * a**2 + 2 * t_a * t_b * correlation * a * b + t_b**2 * b**2

    slips = {
        NO_DIRECT_TERM_IN_FORMULA: variance(-z, z),
        NO_CORRELATION_IN_FORMULA: variance(1 - z, z, 0),
        "You get this formula if you measure $z$ from b. At $z = 0$ the point is "
        "benchmark a.": variance(z, 1 - z),
        "The covariance appears twice in $K_c$.": variance(1 - z, z, rho / 2),
    }
    control_H = work.ask("control_H", Expression(variance(1 - z, z), mistakes=slips))

    slips = {
        "A height difference has no direct term.": variance(1 - z, z),
        NO_CORRELATION_IN_FORMULA: variance(-z, z, 0),
    }
    work.ask("control_h", Expression(variance(-z, z), mistakes=slips))

    z_best = sp.factor(-control_H.diff(z).subs(z, 0) / control_H.diff(z, 2))
    work.ask(
        "z_best", Expression(z_best, mistakes={NO_CORRELATION_IN_FORMULA: z_best.subs(rho, 0)})
    )


@exercise(
    "derive",
    marks=3,
    hints=[
        "The starting bearing is `sp.atan2(b, x_1 - x_a)`. With every angle $\\pi$, the whole "
        "traverse keeps it.",
        "The misclosure is $x_1 + D\\cos(\\text{bearing}) - x_n$. Differentiate first, and only "
        "then put in zeros.",
        "The three errors are independent, so square each derivative.",
    ],
    reread="The traverse",
)
def sight(work: Working) -> None:
    b, D, sigma = sp.symbols("b D sigma", positive=True)
    row, fixed_bearing = sp.Matrix([[-D / b, 1 + D / b, -1]]), sp.Matrix([[0, 1, -1]])
    still = (
        "You get this formula if you hold the starting bearing fixed. It is computed "
        "from a and 1, so it changes with them."
    )
    slips = {
        still: fixed_bearing,
        "Point 1 both turns the bearing and shifts the start.": row - sp.Matrix([[0, 1, 0]]),
        "You get this formula if you reverse the starting bearing. It runs from a to 1, "
        "not from 1 to a.": sp.Matrix([[D / b, 1 - D / b, -1]]),
    }
    row = work.ask("B_c_row", Expression(row, mistakes=slips))

    slips = {
        still: 2 * sigma**2,
        "The shift and the turn come from one error, of point 1: add, then square.": (
            sigma**2 * (2 + 2 * D**2 / b**2)
        ),
    }
    work.ask("variance_w", Expression(sigma**2 * row.dot(row), mistakes=slips))


RING = np.array([[1.0, 0, 0], [-1, 1, 0], [0, -1, 1], [0, 0, -1], [0, 1, 0]])
RING_CONTROL = np.array([[-1.0, 0, 0], [0, 0, 0], [0, 0, 0], [0, 1, 0], [0, 0, -1]])
THREE_BENCHMARKS = np.array([[25.0, 12, 6], [12, 64, 20], [6, 20, 36]])
TWO_BENCHMARKS = np.array([[49.0, 21], [21, 16]])


def covariance_with(
    power: int = 1,
    correlated: bool = True,
    parts: Any = (1, 1),
    invert: Callable[..., np.ndarray] = np.linalg.inv,
) -> Any:
    def covariance(A: Any, A_c: Any, p: Any, sigma0: float, K_c: Any) -> np.ndarray:
        weighted = A.T * p**power
        Q = invert(weighted @ A)
        T = -Q @ weighted @ A_c
        K_c = K_c if correlated else np.diag(np.diag(K_c))
        return parts[0] * sigma0**2 * Q + parts[1] * T @ K_c @ T.T

    return covariance


@exercise(
    "implement",
    marks=3,
    hints=[
        "An error $\\delta c$ changes the free terms by $A_c\\,\\delta c$. How does that "
        "change $dx = -QA^TPl$?",
        "Call the matrix that multiplies $\\delta c$ `T`. In levelling each of its rows adds up "
        "to 1. Propagate `K_c` through it, and add $\\sigma_0^2Q$.",
    ],
    reread="The parametric formula",
)
def covariance() -> dict[str, Answer]:
    sights = np.array([[0.6, 0.8], [-1, 0], [0.28, -0.96]])
    cases = [
        (RING, RING_CONTROL, np.array([1, 0.5, 2, 0.8, 1.5]), 2.0, THREE_BENCHMARKS),
        (RING[:4], RING_CONTROL[:4, :2], np.array([3, 1, 0.4, 2]), 3.5, TWO_BENCHMARKS),
        (sights, -np.eye(3), np.array([1, 4, 0.25]), 5.0, THREE_BENCHMARKS),
    ]
    mistakes = {
        NO_CONTROL_IN_CODE: covariance_with(parts=(1, 0)),
        "This is the control's part alone. Add $\\sigma_0^2Q$.": covariance_with(parts=(0, 1)),
        NO_CORRELATION_IN_CODE: covariance_with(correlated=False),
        "You get these results if you leave out the weights. Both $Q$ and $T$ contain "
        "$P$.": covariance_with(power=0),
        "You get these results if you take $1/N_{jj}$ for $Q_{jj}$. Invert the whole "
        "matrix $N$.": covariance_with(invert=lambda N: np.diag(1 / np.diag(N))),
        "$Q$ holds cofactors. Turn them into covariances before you add.": (
            lambda A, A_c, p, sigma0, K_c: covariance_with()(A, A_c, p, 1, K_c)
        ),
        "`K_c` is a covariance matrix already; do not multiply it by $\\sigma_0^2$.": (
            lambda A, A_c, p, sigma0, K_c: covariance_with()(A, A_c, p, sigma0, sigma0**2 * K_c)
        ),
    }
    return {"full_covariance": Function(covariance_with(), cases, mistakes=mistakes)}


def swollen_with(power: int = -1, divisor: int = 0, control: int = 1) -> Callable[..., float]:
    def variance(B: Any, B_c: Any, p: Any, sigma0: float, K_c: Any) -> float:
        strain = np.trace(np.linalg.solve(B * p**power @ B.T, B_c @ K_c @ B_c.T))
        return (len(B) * sigma0**2 + control * strain) / B.shape[divisor]

    return variance


@exercise(
    "implement",
    marks=3,
    hints=[
        "The misclosures are $w = B\\,\\delta L + B_c\\,\\delta c$. Propagate both errors to get "
        "their covariance matrix $K_w$.",
        "$K_w = \\sigma_0^2M + B_cK_cB_c^T$, and `np.trace` adds up a diagonal. With `K_c` all "
        "zeros your function must return $\\sigma_0^2$.",
    ],
    reread="The correlate formula",
)
def swollen() -> dict[str, Answer]:
    through = np.array([[1.0, 1, 1, 1, 0], [1, 1, 0, 0, -1]])
    ends = np.array([[1.0, -1, 0], [1, 0, -1]])
    cases = [
        (CONDITIONS, np.array([[0, 0], [1, -1]]), np.array([1, 0.5, 2, 0.25]), 2.0, TWO_BENCHMARKS),
        (through, ends, np.array([1, 0.5, 2, 0.8, 1.5]), 3.0, THREE_BENCHMARKS),
        (through[:1, :4], ends[:1, :2], np.array([3, 1, 0.4, 2]), 1.5, TWO_BENCHMARKS),
    ]
    mistakes = {
        NO_CONTROL_IN_CODE: swollen_with(control=0),
        WEIGHT_FOR_COFACTOR_IN_CODE: swollen_with(power=1),
        "You get these results if you divide by $n$. The redundancy is the number of "
        "conditions.": swollen_with(divisor=1),
        "That is the expectation of $[pvv]$. One step remains to $\\hat\\sigma_0^2$.": (
            lambda B, *rest: len(B) * swollen_with()(B, *rest)
        ),
    }
    return {"expected_variance": Function(swollen_with(), cases, mistakes=mistakes)}


@exercise(
    "interpret",
    marks=2,
    hints=[
        "Imagine that every benchmark rises by 10 mm. Does any misclosure change?",
        "Under that shift a height rises by 10 mm. What does that say about the sum of its "
        "sensitivities?",
    ],
    reread="The levelling network",
)
def shift() -> dict[str, Answer]:
    same_misclosures = "A common shift changes no misclosure, so "
    return {
        "affected": Choice(
            {"a"},
            mistakes={
                same_misclosures + "the adjusted differences do not change.": {"a", "b"},
                same_misclosures + "$v$ and $\\hat\\sigma_0$ do not change.": {"a", "c"},
                "$Q$ comes from $A$ and $P$ alone, not from the control's heights.": {"a", "d"},
            },
        ),
        "impossible": Choice(
            {"b", "d"},
            mistakes={
                "A point joined to only one benchmark follows that one alone.": {"b", "c", "d"},
                "Add up every row. A sum can be too small as well as too large.": {"d"},
            },
        ),
    }


BENCHMARKS = "ABCD"
SIGMA_PER_KM = 2.0
TIES = [ties for count in range(1, 5) for ties in combinations(range(4), count)]


def sigma_tied_to(ties: Sequence[int], lengths: Any, sigmas: Any) -> float:
    p = 1 / lengths[list(ties)]
    return np.sqrt(SIGMA_PER_KM**2 / p.sum() + (p / p.sum()) ** 2 @ sigmas[list(ties)] ** 2)


def draw_catalogue(rng: Generator) -> dict[str, Any] | None:
    lengths, sigmas = rng.uniform(1, 9, 4).round(1), rng.integers(2, 21, 4)
    best, second = sorted(TIES, key=lambda ties: sigma_tied_to(ties, lengths, sigmas))[:2]
    lead = sigma_tied_to(second, lengths, sigmas) - sigma_tied_to(best, lengths, sigmas)
    return {"lengths": lengths, "sigmas": sigmas} if len(best) in (2, 3) and lead > 0.1 else None


def show_catalogue(data: Numbers) -> str:
    columns = {"benchmark": BENCHMARKS, "its σ (mm)": data.sigmas, "D (km)": data.lengths}
    return table(columns, {"D (km)": ".1f"})


@exercise(
    "interpret",
    marks=4,
    draw=draw_catalogue,
    show=show_catalogue,
    hints=[
        "For any choice, the height is a weighted mean. Its sensitivity to a benchmark is that "
        "line's normalised weight, $p_i/[p]$.",
        "There are 15 choices. `itertools.combinations(range(4), 2)` lists those of two.",
        "For the last part, each benchmark gives a height with the variance $4D + \\sigma^2$. "
        "Weight by the inverse of that.",
    ],
    reread="How good must the control be?",
)
def ties(data: Numbers, work: Working) -> None:
    D, sigmas = data.lengths, data.sigmas
    mistakes = {
        "More lines help only the measurements' part. What does a poor benchmark add?": (
            set(BENCHMARKS)
        ),
        "The best benchmark alone gives no averaging. Try adding another.": (
            {BENCHMARKS[sigmas.argmin()]}
        ),
    }
    ranked = sorted(TIES, key=lambda ties: sigma_tied_to(ties, D, sigmas))[:4]
    columns = {
        "benchmarks": [", ".join(BENCHMARKS[i] for i in ties) for ties in ranked],
        "total σ (mm)": [sigma_tied_to(ties, D, sigmas) for ties in ranked],
    }
    work.show("These are the best four of the 15 choices:")
    work.show(table(columns, {"total σ (mm)": ".2f"}))
    tied_to = work.ask("tied_to", Choice({BENCHMARKS[i] for i in ranked[0]}, mistakes=mistakes))

    chosen = sorted(BENCHMARKS.index(name) for name in tied_to)
    p = 1 / D[chosen]
    control = tex_sum(sigmas[chosen] ** 2, p / p.sum(), decimals=(0, 4), power=2)
    work.show(
        f"With $p = 1/D = {tex(p, 4)}$, the variance is $4/[p] + \\sum\\sigma_i^2(p_i/[p])^2$:"
    )
    work.show(f"$\\sigma^2 = 4/{p.sum():.4f} + {control}$")
    all_four = sigma_tied_to(range(4), D, sigmas)
    slips = {
        NO_CONTROL: sigma_tied_to(chosen, D, 0 * sigmas),
        "That is the value for all four benchmarks. Use only those in `tied_to`.": all_four,
    }
    work.ask(
        "sigma_fixed",
        Number(sigma_tied_to(chosen, D, sigmas), "mm", 2, mistakes=slips, possible=(0, None)),
    )

    variances = SIGMA_PER_KM**2 * D + sigmas**2
    inverses = " + ".join(f"1/{each:.1f}" for each in variances)
    work.show(f"The routes have the variances $4D + \\sigma^2 = {tex(variances, 1)}$ mm².")
    work.show(f"$\\sigma = 1/\\sqrt{{{inverses}}}$")
    slips = {
        "You get this value if you keep the weights $1/D$. They must now include the "
        "benchmarks too.": all_four,
        NO_CONTROL: sigma_tied_to(range(4), D, 0 * sigmas),
    }
    work.ask(
        "sigma_weighted",
        Number((1 / variances).sum() ** -0.5, "mm", 2, mistakes=slips, possible=(0, None)),
    )


worse = written(
    marks=2,
    hints=[
        "What does the adjustment assume about the cause of a misclosure?",
        "Which of the two parts of the budget does the software's $Q$ hold?",
    ],
)

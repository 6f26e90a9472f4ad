"""Personal numbers, checks and hints for the exercises on designing a network."""

from collections.abc import Callable, Sequence
from itertools import product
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
    written,
)

RHO, SHIFT, QUANTILE = 206265, 4.13, 1.96
POSITIVE = (0, None)
NO_ROOT = "You get this value if you stop at the variance. Take its square root."


def draw_sight(rng: Generator) -> dict[str, Any]:
    return {"length": 10 * rng.integers(30, 71), "sigma": rng.integers(2, 6)}


def show_sight(data: Numbers) -> str:
    return f"The sight is **{data.length} m** long. The angle will have σ = **{data.sigma}″**."


@exercise(
    "hand",
    marks=0,
    draw=draw_sight,
    show=show_sight,
    hints=[
        "A small angle in radians, times the length of the sight, is the movement across it.",
        "Write the length in millimetres. Multiply it by $\\sigma$, and divide by 206265.",
    ],
    reread="Precision without measurements",
)
def one_sight(data: Numbers, work: Working) -> None:
    millimetres = 1000 * data.length
    work.show(f"The sight is {data.length} m = {millimetres} mm long.")
    work.show(f"$s\\,\\sigma/\\rho = {millimetres} \\cdot {data.sigma}/{RHO}$ mm")
    sideways = millimetres * data.sigma / RHO
    slips = {
        "You get this value if you divide by 3600, which gives degrees. You need radians.": (
            millimetres * data.sigma / 3600
        )
    }
    work.ask("sigma_sideways", Number(sideways, "mm", 1, possible=POSITIVE, mistakes=slips))


def draw_pair(rng: Generator) -> dict[str, Any]:
    return {"P": rng.integers(16, 26), "Q": rng.integers(16, 26), "PQ": rng.integers(10, 15)}


def show_pair(data: Numbers) -> str:
    return (
        f"The variance of $x_P$ is **{data.P} mm²**, and that of $x_Q$ is **{data.Q} mm²**. "
        f"Their covariance is **+{data.PQ} mm²**."
    )


@exercise(
    "hand",
    marks=0,
    draw=draw_pair,
    show=show_pair,
    hints=[
        "An error that both points share cancels in their difference.",
        "Add the two variances, subtract twice the covariance, and take the square root.",
    ],
    reread="The relative ellipse",
)
def one_difference(data: Numbers, work: Working) -> None:
    variance = data.P + data.Q - 2 * data.PQ
    work.show(f"The variance is ${data.P} + {data.Q} - 2 \\cdot {data.PQ} = {variance}$ mm².")
    work.show(f"The standard deviation is $\\sqrt{{{variance}}}$ mm.")
    slips = {
        "You get this value if you leave out the covariance.": np.sqrt(data.P + data.Q),
        "You get this value if you subtract the covariance only once.": np.sqrt(variance + data.PQ),
        NO_ROOT: variance,
    }
    answer = Number(np.sqrt(variance), "mm", 1, possible=POSITIVE, mistakes=slips)
    work.ask("sigma_difference", answer)


def draw_piers(rng: Generator) -> dict[str, Any] | None:
    # Each pier has errors of its own, and the two piers also share an error.
    shared = np.kron(np.ones((2, 2)), np.diag(rng.uniform(5, 9, 2)))
    own = rng.normal(0, 1.1, (4, 4))
    K = (shared + own @ own.T + 1.5 * np.eye(4)).round(1)
    D = np.array([[-1, 0, 1, 0], [0, -1, 0, 1]])
    (xx, xy), (_, yy) = D @ K @ D.T
    if min(abs(xy), abs(xx - yy)) < 3 or abs(K[0, 3] - K[1, 2]) < 0.5:
        return None
    return {"K": K, "bearing": rng.choice([25, 30, 35, 55, 60, 65]), "limit": rng.integers(3, 5)}


def show_piers(data: Numbers) -> str:
    names = ["x of P", "y of P", "x of Q", "y of Q"]
    columns = dict(zip(names, data.K, strict=True))
    return table({"K (mm²)": names} | columns, dict.fromkeys(names, ".1f"))


@exercise(
    "hand",
    marks=3,
    draw=draw_piers,
    show=show_piers,
    hints=[
        "Find $K_{xx}$ as in warm-up 19.B, and $K_{yy}$ in the same way. The covariance of "
        "$\\Delta x$ and $\\Delta y$ has four terms: $K_{xy} = K(x_P, y_P) + K(x_Q, y_Q) - "
        "K(x_P, y_Q) - K(y_P, x_Q)$.",
        "The formula in the question gives the squares of the semi-axes. As a check, "
        "$a^2 + b^2 = K_{xx} + K_{yy}$.",
    ],
    reread="The relative ellipse",
)
def relative(data: Numbers, work: Working) -> None:
    K = data.K
    entries = {"xx": (0, 0), "yy": (1, 1), "xy": (0, 1)}
    own = np.array([K[i, j] + K[i + 2, j + 2] for i, j in entries.values()])
    shared = np.array([K[i, j + 2] + K[i + 2, j] for i, j in entries.values()])
    for name, (i, j) in entries.items():
        work.show(
            f"$K_{{{name}}} = {K[i, j]:.1f} + ({K[i + 2, j + 2]:.1f}) - ({K[i, j + 2]:.1f}) - "
            f"({K[i + 2, j]:.1f})$ mm²"
        )
    slips: dict[str, Any] = {
        "You get these values if you leave out the covariances between P and Q.": own,
        "You get these values if you add the covariances between P and Q. Subtract them.": (
            own + shared
        ),
    }
    xx, yy, xy = work.ask("K_relative", Number(own - shared, "mm²", 1, mistakes=slips))

    mean, root = (xx + yy) / 2, np.hypot((xx - yy) / 2, xy)
    work.show(f"The mean of the two variances is $({xx:.1f} + {yy:.1f})/2 = {mean:.2f}$ mm².")
    work.show(f"The root is $\\sqrt{{({(xx - yy) / 2:.2f})^2 + ({xy:.1f})^2}} = {root:.2f}$ mm².")
    work.show(f"$a = \\sqrt{{{mean:.2f} + {root:.2f}}}$, $b = \\sqrt{{{mean:.2f} - {root:.2f}}}$")
    squares = np.array([mean + root, mean - root])
    slips = {
        "These are $a^2$ and $b^2$. Take their square roots.": squares,
        "You get these values if you leave out $K_{xy}$.": np.sqrt([max(xx, yy), min(xx, yy)]),
    }
    work.ask("semi_axes", Number(np.sqrt(squares), "mm", 2, possible=POSITIVE, mistakes=slips))


def show_span(data: Numbers) -> str:
    return (
        f"The bearing from P to Q is α = **{data.bearing}°**. "
        f"The tolerance of the span is **±{data.limit} mm**."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_piers,
    show=show_span,
    hints=[
        "A small change of the span is $\\cos\\alpha\\,d\\Delta x + \\sin\\alpha\\,d\\Delta y$. So "
        "its variance is $K_{xx}\\cos^2\\alpha + K_{yy}\\sin^2\\alpha + "
        "2K_{xy}\\sin\\alpha\\cos\\alpha$.",
        "The mean of $m$ independent surveys has the standard deviation $\\sigma/\\sqrt{m}$. "
        "Solve $1.96\\,\\sigma/\\sqrt{m} \\le$ the tolerance for $m$.",
    ],
    reread="A quantity to be set out",
)
def span(data: Numbers, work: Working) -> None:
    xx, yy, xy = work.after(relative).K_relative
    c, s = np.cos(np.radians(data.bearing)), np.sin(np.radians(data.bearing))
    squares, mixed = xx * c**2 + yy * s**2, 2 * xy * s * c
    work.show(f"$\\cos\\alpha = {c:.4f}$ and $\\sin\\alpha = {s:.4f}$")
    work.show(
        f"$\\sigma^2 = {xx:.1f} \\cdot {c:.4f}^2 + {yy:.1f} \\cdot {s:.4f}^2 + 2 \\cdot "
        f"({xy:.1f}) \\cdot {s:.4f} \\cdot {c:.4f} = {squares + mixed:.2f}$ mm²"
    )
    slips = {
        "You get this value if you leave out the term with $K_{xy}$.": np.sqrt(squares),
        "You get this value if you exchange the sine and the cosine. The cosine goes with $x$.": (
            np.sqrt(xx * s**2 + yy * c**2 + mixed)
        ),
        NO_ROOT: squares + mixed,
    }
    answer = Number(np.sqrt(squares + mixed), "mm", 2, possible=POSITIVE, mistakes=slips)
    sigma = work.ask("sigma_span", answer)

    work.show(f"The 95 % bound is ${QUANTILE} \\cdot {sigma:.2f} = {QUANTILE * sigma:.2f}$ mm.")
    work.show(f"$m = ({QUANTILE * sigma:.2f}/{data.limit})^2$")
    ratio = QUANTILE * sigma / data.limit
    slips = {
        "You get this value if you divide $\\sigma$ by $m$. Divide it by $\\sqrt{m}$.": ratio,
        "You get this value if you leave out the factor 1.96.": (sigma / data.limit) ** 2,
    }
    work.ask("repeats", Number(ratio**2, decimals=1, possible=POSITIVE, mistakes=slips))


def draw_checked(rng: Generator) -> dict[str, Any]:
    sigma = rng.integers(25, 46) / 10
    return {"sigma": sigma, "adjusted": round(sigma * rng.uniform(0.83, 0.92), 1)}


def show_checked(data: Numbers) -> str:
    return (
        f"The measured distance will have σ = **{data.sigma:.1f} mm**. "
        f"The adjusted distance will have a standard deviation of **{data.adjusted:.1f} mm**."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_checked,
    show=show_checked,
    hints=[
        "The smallest detectable error is $\\nabla_0 = \\delta_0\\,\\sigma/\\sqrt{r_i}$.",
        "The residual takes the fraction $r_i$ of a blunder. The rest of the blunder stays in "
        "the adjusted distance.",
    ],
    reread="Reliability",
)
def hidden(data: Numbers, work: Working) -> None:
    ratio = data.adjusted / data.sigma
    work.show(f"$r_i = 1 - ({data.adjusted:.1f}/{data.sigma:.1f})^2$")
    slips = {
        "You get this value if you do not square the ratio.": 1 - ratio,
        "This is the fraction that stays in the adjusted distance. Subtract it from 1.": ratio**2,
    }
    r = work.ask("r_span", Number(1 - ratio**2, decimals=3, possible=(0, 1), mistakes=slips))

    work.show(f"$\\nabla_0 = {SHIFT} \\cdot {data.sigma:.1f}/\\sqrt{{{r:.3f}}}$ mm")
    slips = {
        "You get this value if you divide by $r_i$. Divide by its root.": SHIFT * data.sigma / r,
        "You get this value if you use the standard deviation of the adjusted distance. Use that "
        "of the measured distance.": SHIFT * data.adjusted / np.sqrt(r),
    }
    answer = Number(
        SHIFT * data.sigma / np.sqrt(r), "mm", 1, tolerance=0.2, possible=POSITIVE, mistakes=slips
    )
    nabla = work.ask("detectable", answer)

    work.show(f"The residual takes the fraction {r:.3f} of the blunder. The span takes the rest:")
    work.show(f"$(1 - r_i)\\nabla_0 = (1 - {r:.3f}) \\cdot {tex(nabla, 1)}$ mm")
    slips = {
        "This is the part that goes into the residual. The span takes the rest.": r * nabla,
        "This is the whole blunder. The residual takes a part of it.": nabla,
    }
    work.ask("span_error", Number((1 - r) * nabla, "mm", 1, tolerance=0.2, mistakes=slips))


@exercise(
    "derive",
    marks=3,
    hints=[
        "The row of a distance is $(\\Delta x/s,\\ \\Delta y/s)$, from the control point to P. "
        "Both distances have $s^2 = h^2 + b^2$.",
        "With the weights $1/\\sigma^2$, $N = A^TA/\\sigma^2$ and $K = N^{-1}$. The sum of the "
        "variances is `K.trace()`.",
    ],
    reread="Precision without measurements",
)
def intersection(work: Working) -> None:
    b, h, sigma = sp.symbols("b h sigma", positive=True)
    geometry = sp.diag(2 * h**2, 2 * b**2) / (h**2 + b**2)
    slips = {
        "You get this matrix if you leave out the weights $1/\\sigma^2$.": geometry,
        "You get this matrix if you put $y$ first. The order is $x$, $y$.": (
            sp.diag(geometry[1, 1], geometry[0, 0]) / sigma**2
        ),
        "You get this matrix if you do not divide the rows of $A$ by the distance.": (
            geometry * (h**2 + b**2) / sigma**2
        ),
    }
    N = work.ask("N", Expression(geometry / sigma**2, mistakes=slips))
    K = sp.Matrix(N).inv()
    slips = {
        "This is the trace of $N$. The variances are in its inverse.": sp.Matrix(N).trace(),
        "This is the variance of $x$ alone. Add the variance of $y$.": K[0, 0],
    }
    work.ask("variance_sum", Expression(K.trace(), mistakes=slips))


def figures_with(
    weight_power: int = 2, r_power: float = 0.5, size: Callable[..., Any] = abs
) -> Callable[..., Any]:
    def figures(A: np.ndarray, sigma: np.ndarray, f: np.ndarray) -> tuple[float, float]:
        weighted = A.T / sigma**weight_power
        K = np.linalg.inv(weighted @ A)
        r = 1 - (A @ K @ weighted).diagonal()
        effects = f @ K @ weighted * SHIFT * sigma / r**r_power
        return float(np.sqrt(f @ K @ f)), float(size(effects).max())

    return figures


@exercise(
    "implement",
    marks=4,
    hints=[
        "With `P = np.diag(1 / sigma**2)`, the covariance matrix is $K = (A^TPA)^{-1}$. The "
        "variance of the quantity is $f^TKf$.",
        "Column $i$ of $G = KA^TP$ says how far the unknowns move for an error of 1 in "
        "observation $i$. The redundancy numbers are the diagonal of $I - AG$.",
        "Multiply each entry of `f @ G` by the $\\nabla_0$ of its observation. Take the absolute "
        "values before you look for the largest.",
    ],
    reread="Reliability",
)
def program() -> dict[str, Answer]:
    heights = np.array([[1.0, 0], [-1, 1], [0, -1], [0, 1]])
    point = np.array([[1.0, 0], [0.6, 0.8], [0, 1], [-0.8, 0.6]])
    cases = [
        (heights, np.array([2.0, 3, 4, 2]), np.array([-1.0, 1])),
        (heights, np.array([2.0, 3, 4, 2]), np.array([1.0, -1])),
        (point, np.array([3.0, 2, 5, 4]), np.array([0.8, -0.6])),
        (np.ones((2, 1)), np.array([3.0, 4]), np.array([1.0])),
    ]
    mistakes = {
        "You get these results with the weights $1/\\sigma$. Use $1/\\sigma^2$.": figures_with(1),
        "You get these results if you divide by $r_i$. Divide by its root.": figures_with(2, 1),
        "You get these results if you keep the signs. A blunder can have either sign, so compare "
        "the absolute values.": figures_with(size=np.array),
    }
    return {"plan_figures": Function(figures_with(), cases, mistakes=mistakes)}


SITE = {"A": (170, 0), "B": (-150, 30), "C": (160, 560), "D": (-180, 520)}
SITE |= {"P": (0, 190), "Q": (10, 370)}
DISTANCES = ["AP", "BP", "CP", "DP", "AQ", "BQ", "CQ", "DQ", "PQ"]
ANGLES = ["ABP", "DCQ"]  # the station, the backsight and the target
NUMBERS = range(1, len(DISTANCES + ANGLES) + 1)
EVERY_PLAN = np.array(list(product([False, True], repeat=len(NUMBERS))))
LEAST_R = 0.2


def site_row(places: dict[str, np.ndarray], sight: str) -> np.ndarray:
    """One row of A, for the unknowns x and y of P and of Q, in millimetres."""
    north, east = places[sight[-1]] - places[sight[0]]
    length = np.hypot(north, east)
    if sight in ANGLES:
        change = np.array([-east, north]) / length**2 * RHO / 1000
    else:
        change = np.array([north, east]) / length
    return np.concatenate([change * ((p == sight[-1]) - (p == sight[0])) for p in "PQ"])


def judge_plans(A: np.ndarray, sigma: np.ndarray, plans: np.ndarray) -> np.ndarray:
    """The span's σ, the smallest r and the largest effect, for each row of flags in `plans`."""
    f = A[DISTANCES.index("PQ")]
    scaled = plans[:, :, None] * (A / sigma[:, None])
    N = scaled.transpose(0, 2, 1) @ scaled
    fixed = np.linalg.eigvalsh(N)[:, 0] > 1e-10
    K = np.linalg.inv(np.where(fixed[:, None, None], N, np.eye(4)))
    r = (1 - (scaled @ K * scaled).sum(axis=2)).clip(1e-12)
    effects = SHIFT * abs(scaled @ K @ f) / np.sqrt(r)
    return np.array([np.where(fixed, np.sqrt(K @ f @ f), np.inf), r.min(1), effects.max(1)])


def draw_site(rng: Generator) -> dict[str, Any] | None:
    places = {name: np.add(at, rng.integers(-30, 31, 2)) for name, at in SITE.items()}
    A = np.array([site_row(places, sight) for sight in DISTANCES + ANGLES]).round(3) + 0.0
    sigma = np.append(rng.choice([2.0, 2.5, 3.0], len(DISTANCES)), [2.0, 2.0])
    minutes = 5 * rng.integers(3, 9, len(NUMBERS))
    precision, least, effect = judge_plans(A, sigma, EVERY_PLAN)
    cost, checked = EVERY_PLAN @ minutes, np.isfinite(precision) & (least > LEAST_R + 0.005)
    if not checked.any():
        return None
    budget = cost[checked].min() + 25
    if budget >= minutes.sum():
        return None
    best = np.where(checked & (cost <= budget), effect, np.inf).argmin()
    return {
        "places": list(places.values()),
        "A": A,
        "sigma": sigma,
        "minutes": minutes,
        "budget": budget,
        "sigma_limit": round(1.1 * precision[best] + 0.05, 1),
        "effect_limit": round(1.15 * effect[best] + 0.05, 1),
    }


def show_site(data: Numbers) -> str:
    sights = [f"distance {start}–{end}" for start, end in map(tuple, DISTANCES)]
    sights += [f"angle at {sight[0]}, from {sight[1]} to {sight[2]}" for sight in ANGLES]
    rows = dict(zip(["x of P", "y of P", "x of Q", "y of Q"], data.A.T, strict=True))
    columns = {"number": NUMBERS, "observation": sights, "σ (mm or ″)": data.sigma}
    lines = [tuple(line) for line in [*DISTANCES, "AB", "DC"]]
    formats = dict.fromkeys(rows, "+.3f") | {"σ (mm or ″)": ".1f"}
    return (
        sketch(dict(zip(SITE, data.places, strict=True)), lines, fixed=[*"ABCD"], arrows=False)
        + table(columns | {"minutes": data.minutes} | rows, formats)
        + f"The budget is **{data.budget} minutes**. The standard deviation of the span may be at "
        f"most **{data.sigma_limit:.1f} mm**. The largest effect on the span may be at most "
        f"**{data.effect_limit:.1f} mm**."
    )


@exercise(
    "interpret",
    marks=4,
    draw=draw_site,
    show=show_site,
    hints=[
        "Four observations can fix the four coordinates, but then nothing is checked. The "
        "redundancy numbers add up to $n - 4$. Each pier needs sights from several sides.",
        "Begin with all eleven observations. Drop one that takes long and has a large redundancy "
        "number, and compute the figures again. Or let a loop try every plan.",
    ],
    reread="From the plan to acceptance",
)
def design(data: Numbers) -> dict[str, Answer]:
    def validate(plan: Sequence[int]) -> str | None:
        if len(set(plan) & set(NUMBERS)) != len(plan):
            return "Give different observations, numbered from 1 to 11."
        used = np.array([number in set(plan) for number in NUMBERS])
        if used @ data.minutes > data.budget:
            return f"This plan takes {used @ data.minutes} minutes, which is over the budget."
        precision, least, effect = judge_plans(data.A, data.sigma, used[None])[:, 0]
        if np.isinf(precision):
            return "This plan does not fix both piers: its normal matrix has no inverse."
        if least < LEAST_R:
            return f"One observation is poorly checked: its redundancy number is {least:.4f}."
        if precision > data.sigma_limit:
            return f"The span is not precise enough: its standard deviation is {precision:.3f} mm."
        if effect > data.effect_limit:
            return f"An undetected blunder could change the span by {effect:.2f} mm."
        return None

    precision, least, effect = judge_plans(data.A, data.sigma, EVERY_PLAN)
    allowed = (precision <= data.sigma_limit) & (least >= LEAST_R)
    allowed &= EVERY_PLAN @ data.minutes <= data.budget
    example = (np.flatnonzero(EVERY_PLAN[np.where(allowed, effect, np.inf).argmin()]) + 1).tolist()
    mistakes = {
        "over the budget": list(NUMBERS),
        "does not fix": [1, 2, 3],
        "poorly checked": [1, 2, 7, 8],
        "different observations": [1, 1, 2, 7, 8],
    }
    form = "a list of observation numbers"
    return {"plan": Custom(example, validate, form=form, mistakes=mistakes)}


@exercise(
    "interpret",
    marks=2,
    hints=[
        "Which of these figures can be computed from $A$ and the standard deviations alone?",
        "A figure that contains a residual needs measured values.",
    ],
    reread="From the plan to acceptance",
)
def before_the_survey() -> dict[str, Answer]:
    mistakes = {
        "The estimate $\\hat\\sigma_0$ comes from the residuals, so it needs measured values.": {
            *"abce"
        },
        "A test value is a residual divided by its standard deviation.": {*"acde"},
        "One more figure is known. Does the effect of a blunder of size $\\nabla_0$ depend on any "
        "measured value?": {"a", "c"},
    }
    return {"known_before": Choice({"a", "c", "e"}, mistakes=mistakes)}


advice = written(
    marks=2,
    hints=[
        "What are the redundancy numbers when four observations fix four coordinates?",
        "Which faults does a second reading from the same set-up repeat?",
    ],
)

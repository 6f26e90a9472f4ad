"""Personal numbers, checks and hints for the exercises on fitting and transformations."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp
from numpy.random import Generator
from scipy import stats

from misclosure.practice import (
    Answer,
    Choice,
    Expression,
    Function,
    Number,
    Numbers,
    Working,
    exercise,
    table,
    tex,
    tex_sum,
    written,
)

RHO = 180 * 3600 / np.pi
RESIDUAL_SIGN = (
    "You get these values if you reverse the sign. A residual is adjusted minus observed."
)
TAKE_THE_ROOT = "This is the variance; take its root."
SLOPE_INVERTED = "You get this value if the ratio is upside down. Divide $[x'y']$ by $[x'x']$."
NOT_NEGATIVE = (0, None)


def signed(rng: Generator, low: float, high: float, size: int | None = None) -> Any:
    """Numbers of either sign that keep away from zero."""
    return rng.choice([-1, 1], size) * rng.uniform(low, high, size)


def draw_times(rng: Generator) -> dict[str, Any] | None:
    months = np.sort(rng.choice(np.arange(1, 20), 3, replace=False))
    return None if months.sum() % 3 else {"x": months}


def show_times(data: Numbers) -> str:
    return table({"time x (months)": data.x})


@exercise(
    "hand",
    marks=0,
    draw=draw_times,
    show=show_times,
    hints=[
        "The mean $\\bar x$ is the sum of the three times, divided by 3.",
        "Take the mean away from each time. As a check, the three results add up to zero.",
    ],
    reread="A line and a polynomial",
)
def from_the_mean(data: Numbers, work: Working) -> None:
    x = data.x
    work.show(f"$\\bar x = ({tex_sum(x)})/3 = {tex(x.mean())}$")
    work.show(f"$x' = x - \\bar x = {tex(x)} - {tex(x.mean())}$")
    slips = {
        "You get these values if you take each time from the mean. Use $x - \\bar x$.": (
            x.mean() - x
        ),
        "You get these values if you count from the first time. Count from the mean.": x - x[0],
    }
    work.ask("x_reduced", Number(x - x.mean(), "months", 0, tolerance=0.25, mistakes=slips))


def draw_sums(rng: Generator) -> dict[str, Any]:
    xx = 2 * int(rng.integers(15, 60))
    return {"xx": xx, "xy": round(xx * rng.uniform(1.3, 2.9))}


def show_sums(data: Numbers) -> str:
    return f"$[x'x'] = {data.xx}$ months², and $[x'y'] = {data.xy}$ mm · months."


@exercise(
    "hand",
    marks=0,
    draw=draw_sums,
    show=show_sums,
    hints=[
        "With the means taken away, the normal equation of the slope is $[x'x']\\,c_1 = [x'y']$.",
        "Divide $[x'y']$ by $[x'x']$. The unit of the result is mm per month.",
    ],
    reread="A line and a polynomial",
)
def from_the_sums(data: Numbers, work: Working) -> None:
    work.show(f"$c_1 = [x'y']/[x'x'] = {data.xy}/{data.xx}$")
    slips = {SLOPE_INVERTED: data.xx / data.xy}
    work.ask("monthly_rate", Number(data.xy / data.xx, "mm per month", 2, mistakes=slips))


def draw_pier(rng: Generator) -> dict[str, Any] | None:
    months = np.sort(rng.choice(np.arange(1, 17), 5, replace=False))
    settled = rng.uniform(4, 12) + rng.uniform(1.2, 2.8) * months + rng.normal(0, 2, 5)
    if months.sum() % 5 or np.ptp(months) < 9:
        return None
    return {"x": months, "y": settled.round().astype(int)}


def show_pier(data: Numbers) -> str:
    return table({"time x (months)": data.x, "settlement y (mm)": data.y})


@exercise(
    "hand",
    marks=5,
    draw=draw_pier,
    show=show_pier,
    hints=[
        "Take the means away: $x' = x - \\bar x$ and $y' = y - \\bar y$. The normal matrix is "
        "then diagonal, and the slope is $[x'y']/[x'x']$. The line passes through the two means.",
        "A residual is the line's value minus the reading. As a check, the five add up to zero.",
        "The line has two unknowns, so $r = n - 2$. The cofactor of the slope is $1/[x'x']$.",
    ],
    reread="A line and a polynomial",
)
def line(data: Numbers, work: Working) -> None:
    x, y, n = data.x, data.y, len(data.x)
    x_, y_ = x - x.mean(), y - y.mean()
    work.show(f"$\\bar x = {tex(x.mean())}$, so $x' = {tex(x_)}$.")
    work.show(f"$\\bar y = {tex(y.mean())}$, so $y' = {tex(y_)}$.")
    work.show(f"$[x'x'] = {tex_sum(x_, power=2)} = {tex(x_ @ x_)}$")
    work.show(f"$[x'y'] = {tex_sum(x_, y_)} = {tex(x_ @ y_)}$")
    work.show(f"$c_1 = [x'y']/[x'x'] = {tex(x_ @ y_)}/{tex(x_ @ x_)}$")
    slips = {
        "This line passes through the origin. Take the means away first.": x @ y / (x @ x),
        "You get this value if you use only the first and the last reading. Use all five.": (
            (y[-1] - y[0]) / (x[-1] - x[0])
        ),
        SLOPE_INVERTED: x_ @ x_ / (x_ @ y_),
        "Divide by $[x'x']$: the errors are in $y$, not in $x$.": x_ @ y_ / (y_ @ y_),
    }
    c1 = work.ask("slope", Number(x_ @ y_ / (x_ @ x_), "mm per month", 3, mistakes=slips))

    work.show(f"$c_0 = \\bar y - c_1\\bar x = {tex(y.mean())} - {c1:.3f} \\cdot {tex(x.mean())}$")
    slips = {
        "This is the line's value at $\\bar x$. Go back to $x = 0$.": y.mean(),
        "Take $c_1\\bar x$ away from $\\bar y$; do not add it.": y.mean() + c1 * x.mean(),
    }
    c0 = work.ask("intercept", Number(y.mean() - c1 * x.mean(), "mm", 2, mistakes=slips))

    work.show(f"$v = (c_0 + c_1x) - y = {tex(c0 + c1 * x, 2)} - {tex(y)}$")
    v = c0 + c1 * x - y
    v = work.ask("v_line", Number(v, "mm", 2, tolerance=0.02, mistakes={RESIDUAL_SIGN: -v}))

    work.show(f"$[vv] = {tex_sum(v, decimals=2, power=2)} = {v @ v:.2f}$")
    work.show(f"$\\hat\\sigma_0 = \\sqrt{{[vv]/(n - 2)}} = \\sqrt{{{v @ v:.2f}/{n - 2}}}$")
    slips = {
        "You get this value if you divide by $n$. Only $n - 2$ readings are redundant.": (
            np.sqrt(v @ v / n)
        ),
        "You get this value if you divide by $n - 1$. A line has two unknowns.": (
            np.sqrt(v @ v / (n - 1))
        ),
        TAKE_THE_ROOT: v @ v / (n - 2),
    }
    sigma0 = np.sqrt(v @ v / (n - 2))
    sigma0 = Number(sigma0, "mm", 2, tolerance=0.015, mistakes=slips, possible=NOT_NEGATIVE)
    sigma0 = work.ask("sigma0_line", sigma0)

    work.show(
        f"$\\hat\\sigma_{{c_1}} = \\hat\\sigma_0/\\sqrt{{[x'x']}} = "
        f"{sigma0:.2f}/\\sqrt{{{tex(x_ @ x_)}}}$"
    )
    slips = {
        "A cofactor scales the variance, so take its root.": sigma0 / (x_ @ x_),
        "You get this value if you take $1/N_{jj} = 1/[xx]$ for $Q_{jj}$. That holds only when "
        "$N$ is diagonal, so use the times with their mean taken away.": sigma0 / np.sqrt(x @ x),
        "This belongs to the mean $\\bar y$, not to the slope.": sigma0 / np.sqrt(n),
    }
    sigma_c1 = sigma0 / np.sqrt(x_ @ x_)
    work.ask(
        "sigma_slope",
        Number(sigma_c1, "mm per month", 3, tolerance=0.002, mistakes=slips, possible=NOT_NEGATIVE),
    )


def draw_fits(rng: Generator) -> dict[str, Any]:
    n, degree = int(rng.integers(8, 12)), rng.integers(1, 4)
    redundancies = np.arange(n - 4, n)
    critical = stats.f.ppf(0.95, 1, redundancies).round(2)
    sums = [rng.uniform(20, 60)]  # from the cubic back to the line
    for step in (0, 1):
        share = rng.uniform(1.2, 1.9) if degree >= 3 - step else rng.uniform(0.5, 0.85)
        sums.insert(0, sums[0] * (1 + share * critical[step] / redundancies[step]))
    sums, q = np.round(sums, 1), round(rng.uniform(0.002, 0.008), 4)
    c = round(rng.choice([-1, 1]) * np.sqrt((sums[0] - sums[1]) * q), 4)
    return {"n": n, "sums": sums, "c": c, "q": q, "r": redundancies, "critical": critical}


def show_fits(data: Numbers) -> str:
    fits = {"fit": ["line", "parabola", "cubic"], "degree": [1, 2, 3], "Ω (mm²)": data.sums}
    limit = "critical value of F with 1 and r degrees of freedom, at 5 %"
    return (
        f"There are **{data.n}** readings. In the parabola, the coefficient of $x^2$ is "
        f"$c_2 = {tex(data.c, 4)}$, and its cofactor is $Q_{{22}} = {data.q:.4f}$.\n"
        + table(fits, {"Ω (mm²)": ".1f"})
        + table({"r": data.r, limit: data.critical}, {limit: ".2f"})
    )


@exercise(
    "interpret",
    marks=3,
    draw=draw_fits,
    show=show_fits,
    hints=[
        "A parabola has three unknowns. Find its $\\hat\\sigma_0$ from its own $\\Omega$ and $r$. "
        "Then $t$ is $c_2$ divided by $\\hat\\sigma_0\\sqrt{Q_{22}}$.",
        "For one more parameter, $F$ is the fall in $\\Omega$, divided by $\\Omega/r$ of the "
        "larger model. Look up the critical value with that same $r$. The first $F$ must be $t^2$.",
    ],
    reread="Is one more parameter needed?",
)
def degree(data: Numbers, work: Working) -> None:
    sums, r = data.sums, data.n - np.array([2, 3, 4])
    variances, fall = sums / r, -np.diff(sums)
    work.show(f"The parabola has $\\hat\\sigma_0^2 = {sums[1]}/{r[1]} = {variances[1]:.3f}$.")
    work.show(f"$t = {tex(data.c, 4)}/\\sqrt{{{variances[1]:.3f} \\cdot {data.q:.4f}}}$")
    t = data.c / np.sqrt(variances * data.q)
    slips = {
        "Use the $\\hat\\sigma_0$ of the parabola, not that of the line.": t[0],
        "The standard deviation of $c_2$ needs $\\hat\\sigma_0$ too.": data.c / np.sqrt(data.q),
    }
    work.ask("t_parabola", Number(t[1], "", 2, tolerance=0.02, mistakes=slips))

    for i in (1, 2):
        work.show(f"To degree {i + 1}: $F = ({sums[i - 1]} - {sums[i]})/({sums[i]}/{r[i]})$")
    slips = {
        "Divide by $\\Omega/r$ of the larger model, not of the smaller.": fall / variances[:-1],
        "A polynomial has one unknown more than its degree.": fall / sums[1:] * r[:-1],
        "Divide by $\\Omega/r$, not by $\\Omega$.": fall / sums[1:],
        "The fits share their readings. Test the fall in $\\Omega$, not the ratio of variances.": (
            variances[:-1] / variances[1:]
        ),
    }
    F = work.ask(
        "F_steps", Number(fall / variances[1:], "", 1, mistakes=slips, possible=NOT_NEGATIVE)
    )

    critical = data.critical[r[1:] - data.r[0]]
    work.show(f"The critical values, for $r = {r[1]}$ and $r = {r[2]}$, are ${tex(critical, 2)}$.")
    best = 1 + int(np.cumprod(critical < F).sum())
    slips = {"$\\Omega$ falls with every new parameter. Is the fall significant?": "3"}
    work.ask("best_degree", Choice(str(best), mistakes=slips if best < 3 else {}))


@exercise(
    "derive",
    marks=4,
    hints=[
        "Put $x + v_x$ and $y + v_y$ into the condition. $B$ holds the coefficients of $v_x$ and "
        "$v_y$, and $P^{-1}$ has `qx` and `qy` on its diagonal.",
        "With the line held still, this is the correlate method with one condition: "
        "$Mk + w = 0$, and then $v = P^{-1}B^Tk$.",
        "Put your residuals into $v_x^2/q_x + v_y^2/q_y$, and use `sp.simplify`.",
    ],
    reread="The Gauss–Helmert model",
)
def one_point(work: Working) -> None:
    c1, w = sp.symbols("c1 w", real=True)
    qx, qy = sp.symbols("qx qy", positive=True)
    Q, P = sp.diag(qx, qy), sp.diag(1 / qx, 1 / qy)
    slips = {
        "$y$ enters the condition with a minus.": sp.Matrix([[c1, 1]]),
        "Keep the condition as it is given: $c_0 + c_1x - y$.": sp.Matrix([[-c1, 1]]),
        "The derivative by $x$ comes first.": sp.Matrix([[-1, c1]]),
    }
    B = work.ask("B_point", Expression(sp.Matrix([[c1, -1]]), mistakes=slips))
    B = sp.Matrix(B).reshape(1, 2)

    slips = {
        "You get this formula if you use the weights. $M$ is made of the cofactors.": (
            (B * P * B.T)[0]
        ),
        "The slope is squared, as in the law of propagation.": c1 * qx + qy,
    }
    M = work.ask("M_point", Expression((B * Q * B.T)[0], mistakes=slips))

    slips = {
        "Mind the sign: $Mk + w = 0$ gives $k = -w/M$.": Q * B.T * w / M,
        "The less precise coordinate takes more: $v = P^{-1}B^Tk$.": -B.T * w / M,
    }
    v = work.ask("v_point", Expression(-Q * B.T * w / M, mistakes=slips))

    slips = {
        "You get this formula if you leave out the weights. Divide by the cofactors.": (
            v[0] ** 2 + v[1] ** 2
        )
    }
    work.ask("Omega_point", Expression(v[0] ** 2 / qx + v[1] ** 2 / qy, mistakes=slips))


def line_with(
    *, steps: int = 50, adjusted: bool = True, x_errs: bool = True, power: int = 2
) -> Callable[..., Any]:
    def fit(x: np.ndarray, y: np.ndarray, sigma_x: np.ndarray, sigma_y: np.ndarray) -> Any:
        qx, qy = x_errs * sigma_x**power, sigma_y**power
        (c1, c0), at = np.polyfit(x, y, 1), x
        for _ in range(steps):
            A, M = np.column_stack([np.ones(len(x)), at]), c1**2 * qx + qy
            w = c0 + c1 * x - y
            dc = -np.linalg.solve(A.T @ (A / M[:, None]), A.T @ (w / M))
            at = x - adjusted * qx * c1 * (A @ dc + w) / M
            c0, c1 = c0 + dc[0], c1 + dc[1]
        return float(c0), float(c1)

    return fit


@exercise(
    "implement",
    marks=4,
    hints=[
        "For each point, $w = c_0 + c_1x - y$ with the observed values, and $M$ is as in 16.3. "
        "Its row of $A$ is $(1, x + v_x)$, with the adjusted $x$. Begin with $v_x = 0$.",
        "With the weights $1/M$, solve $A^TM^{-1}A\\,dc + A^TM^{-1}w = 0$. Then "
        "$k = -(A\\,dc + w)/M$ and $v_x = \\sigma_x^2\\,c_1k$. Correct the line, and repeat.",
    ],
    reread="The Gauss–Helmert model",
)
def both_coordinates() -> dict[str, Answer]:
    points = [
        ([0, 2, 3, 6], [1, 1.5, 4, 5], [0.5, 0.5, 0.5, 0.5], [0.5, 0.5, 0.5, 0.5]),
        (
            [1, 2, 4, 5, 8],
            [7, 4.5, 4, 1.5, 0],
            [0.1, 0.6, 0.3, 0.9, 1.2],
            [0.8, 0.2, 0.5, 0.3, 0.1],
        ),
        ([-2, 0, 1, 3], [-5, 1, 1.5, 9], [0.4, 0.2, 0.6, 0.3], [0.1, 0.3, 0.2, 0.6]),
        ([0, 1, 3], [2, 2.5, 5], [0, 0, 0], [0.1, 0.2, 0.4]),
    ]
    cases = [tuple(np.array(case, dtype=float)) for case in points]
    slips = {
        "You get these results if $A$ holds the observed $x$. Use the adjusted $x$.": line_with(
            adjusted=False
        ),
        "You get these results if $x$ counts as free of error. Put `sigma_x` into $M$.": (
            line_with(x_errs=False)
        ),
        "One step is not enough: $A$ and $M$ change with the line.": line_with(steps=1),
        "A cofactor is the square of a standard deviation.": line_with(power=1),
    }
    return {"fit_line": Function(line_with(), cases, tolerance=1e-4, mistakes=slips)}


def circle_with(*, steps: int = 50, hold: bool = True) -> Callable[..., Any]:
    def fit(points: np.ndarray, radius: float | None) -> Any:
        centre, held = points.mean(axis=0), hold and radius is not None
        for _ in range(steps):
            S = np.hypot(*(centre - points).T)
            A = np.column_stack([(centre - points) / S[:, None], -np.ones(len(S))])
            R = radius if held else S.mean()
            dc = np.linalg.lstsq(A[:, : 3 - held], R - S, rcond=None)[0]
            centre = centre + dc[:2]
        return *centre.tolist(), float(R + dc[2] if radius is None else radius)

    return fit


@exercise(
    "implement",
    marks=4,
    hints=[
        "Let $S$ be the distance from the centre to a point. Its condition is $S - R = 0$, so "
        "$w = S - R$. Its row of $B$ is a unit vector, so every $M$ is 1.",
        "A point's row of $A$ is $((x_c - x)/S,\\ (y_c - y)/S,\\ -1)$. Solve "
        "$A^TA\\,dc + A^Tw = 0$, correct the unknowns, and repeat.",
        "A given radius is not an unknown. Leave out its column, and solve for the centre alone.",
    ],
    reread="A circle",
)
def circle() -> dict[str, Answer]:
    around = np.array([[12.03, 20.0], [10.0, 21.96], [8.01, 20.3], [9.1, 18.18], [11.4, 18.6]])
    one_side = np.array([[5.02, -6.0], [4.1, -3.9], [2.0, -2.97], [-0.1, -3.88], [-0.98, -6.3]])
    seven_points = np.vstack([around, [[11.45, 21.41], [8.6, 21.46]]])
    cases = [(around, None), (one_side, None), (one_side, 3.1), (around, 1.95)]
    cases += [(around[:4], None), (seven_points, None), (seven_points, 2.05)]
    slips = {
        "One step is not enough: repeat until the corrections vanish.": circle_with(steps=1),
        "A given radius moves the centre too. Hold it while you fit.": circle_with(hold=False),
    }
    return {"fit_circle": Function(circle_with(), cases, tolerance=1e-4, mistakes=slips)}


def turned(a: float, b: float, points: np.ndarray) -> np.ndarray:
    return points @ np.array([[a, b], [-b, a]])


def point_table(names: Any, old: np.ndarray, new: np.ndarray, decimals: int) -> str:
    columns = {"point": list(names), "x (m)": old[:, 0], "y (m)": old[:, 1]}
    columns |= {"X (m)": new[:, 0], "Y (m)": new[:, 1]}
    return table(columns, dict.fromkeys(["X (m)", "Y (m)"], f".{decimals}f"))


def draw_site(rng: Generator) -> dict[str, Any] | None:
    three = 10 * rng.integers(3, 8, (3, 2)) * np.array([[-1, -1], [1, -1], [1, 1]])
    reduced = np.array([*three, -three.sum(axis=0)])
    if not (-80 <= reduced[3, 0] <= -20 and 20 <= reduced[3, 1] <= 80):
        return None
    centroid = 10 * rng.integers(9, 20, 2)
    angle = np.radians(rng.choice([110, 200]) + rng.uniform(0, 50))
    a, b = (1 + signed(rng, 1.5e-4, 4e-4)) * np.array([np.cos(angle), np.sin(angle)])
    target = (turned(a, b, reduced) + rng.normal(0, 0.008, (4, 2))).round(3)
    target[-1] -= target.sum(axis=0)  # so that the centroid has whole millimetres
    return {
        "site": centroid + reduced,
        "national": (rng.uniform(3000, 8000, 2).round(3) + target).round(3),
        "P": centroid + 10 * signed(rng, 15, 25, 2).astype(int),
    }


def show_site(data: Numbers) -> str:
    return point_table("ABCD", data.site, data.national, 3) + (
        "The new point P has $x = {}$ m and $y = {}$ m.".format(*data.P)
    )


def reduced_points(data: Numbers) -> tuple[np.ndarray, np.ndarray]:
    return data.site - data.site.mean(axis=0), data.national - data.national.mean(axis=0)


@exercise(
    "hand",
    marks=5,
    draw=draw_site,
    show=show_site,
    hints=[
        "In each grid, take the centroid away from the four points, and mark the results with a "
        "prime. Each of the four columns must then add up to zero.",
        "$a = [x'X' + y'Y']/[d^2]$ and $b = [x'Y' - y'X']/[d^2]$, where $d^2 = x'^2 + y'^2$.",
        "The signs of $a$ and $b$ give the quadrant of $\\theta$. The transformation takes one "
        "centroid to the other, and that gives the shift.",
    ],
    reread="The similarity transformation",
)
def similarity(data: Numbers, work: Working) -> None:
    (x, y), (X, Y) = (each.T for each in reduced_points(data))
    old, new = data.site.mean(axis=0), data.national.mean(axis=0)
    work.show(f"The centroids are ${tex(old)}$ and ${tex(new, 3)}$. Take them away:")
    work.show(f"$x' = {tex(x)}$ and $y' = {tex(y)}$")
    work.show(f"$X' = {tex(X, 3)}$ and $Y' = {tex(Y, 3)}$")
    spread = x @ x + y @ y
    work.show(f"$[d^2] = [x'^2] + [y'^2] = {tex(x @ x)} + {tex(y @ y)} = {tex(spread)}$")
    for name, terms in {
        "a = ([x'X'] + [y'Y'])": [x @ X, y @ Y],
        "b = ([x'Y'] - [y'X'])": [x @ Y, -y @ X],
    }.items():
        work.show(f"${name}/{tex(spread)} = ({tex_sum(terms, decimals=2)})/{tex(spread)}$")
    a, b = (x @ X + y @ Y) / spread, (x @ Y - y @ X) / spread
    slips = {
        "This turns the other way: $b$ has $[x'Y' - y'X']$.": [a, -b],
        "In $b$, the two products have opposite signs.": [a, (x @ Y + y @ X) / spread],
    }
    a, b = work.ask("ab", Number([a, b], "", 6, mistakes=slips))

    work.show(f"$m = \\sqrt{{a^2 + b^2}} = \\sqrt{{{tex_sum([a, b], decimals=6, power=2)}}}$")
    m = np.hypot(a, b)
    slips = {
        "This is $m^2$; take its root.": m**2,
        "This is the scale from the national grid to the site grid.": 1 / m,
    }
    work.ask("scale", Number(m, "", 6, tolerance=1.5e-6, mistakes=slips, possible=NOT_NEGATIVE))

    work.show(
        f"$\\tan\\theta = b/a = {tex(b, 6)}/{tex(a, 6, factor=True)}$, in the right quadrant."
    )
    theta = np.degrees(np.arctan2(b, a)) % 360
    slips = {
        "The arctangent gives only half the circle. Look at the signs of $a$ and $b$.": (
            np.degrees(np.arctan(b / a))
        ),
        "$a$ goes with the cosine, and $b$ with the sine.": (90 - theta) % 360,
    }
    if theta > 180:
        slips["This is the right direction. Add 360° to bring it between 0° and 360°."] = (
            theta - 360
        )
    else:
        slips["You get this value if you add 360° to the arctangent. For $a < 0$, add 180°."] = (
            theta + 180
        )
    work.ask("rotation", Number(theta, "degrees", 4, tolerance=1.5e-4, mistakes=slips))

    work.show(
        f"$T_X = \\bar X - (a\\bar x - b\\bar y) = {new[0]:.3f} - "
        f"({tex_sum([a, -b], old, decimals=(6, 0))})$"
    )
    work.show(
        f"$T_Y = \\bar Y - (b\\bar x + a\\bar y) = {new[1]:.3f} - "
        f"({tex_sum([b, a], old, decimals=(6, 0))})$"
    )
    slips = {
        "Turn and scale the site's centroid before you take it away.": new - old,
        "This is where the site's centroid goes. The shift is where its origin goes.": new,
    }
    shift = work.ask("shift", Number(new - turned(a, b, old), "m", 3, mistakes=slips))

    for name, t, row in zip("XY", shift, ([a, -b], [b, a]), strict=True):
        work.show(f"${name}_P = {t:.3f} + {tex_sum(row, data.P, decimals=(6, 0))}$")
    slips = {
        "The minus goes with $by$, in the formula for $X$.": shift + turned(a, -b, data.P),
        "The shift goes with the site coordinates as given, not the reduced ones.": (
            shift + turned(a, b, data.P - old)
        ),
    }
    P = shift + turned(a, b, data.P)
    work.ask("P_national", Number(P, "m", 3, tolerance=0.0015, mistakes=slips))


@exercise(
    "hand",
    marks=3,
    draw=draw_site,
    hints=[
        "Use the reduced coordinates: $v_X = ax' - by' - X'$ and $v_Y = bx' + ay' - Y'$. As a "
        "check, each column of residuals adds up to zero.",
        "Each common point gives two equations, and there are four parameters.",
        "A transformed coordinate has the cofactor $1/4 + s^2/[d^2]$, with $[d^2]$ as in 16.6. "
        "The 4 counts the common points, and $s$ is the distance from their centroid.",
    ],
    reread="The similarity transformation",
)
def precision(data: Numbers, work: Working) -> None:
    old, new = reduced_points(data)
    found = work.after(similarity)
    fitted = turned(*found.ab, old)
    work.show("Transform the reduced site coordinates, and take away the reduced national ones:")
    for name, computed, given in zip("ABCD", fitted, new, strict=True):
        work.show(f"{name}: ${tex(computed, 4)} - {tex(given, 3)}$ m")
    v = 1000 * (fitted - new)
    slips = {RESIDUAL_SIGN: -v}
    # The answers of 16.6 are rounded, so each way of going on from them gives other residuals.
    theta = np.radians(found.rotation)
    polar = found.scale * np.array([np.cos(theta), np.sin(theta)])
    unrounded = np.array([np.sum(old * new), np.sum(turned(0, 1, old) * new)]) / np.sum(old**2)
    also = [1000 * (turned(*polar, old) - new)]
    for ab in (found.ab, polar, unrounded):
        also.append(1000 * (found.shift + turned(*ab, data.site) - data.national))
    v = work.ask("v_common", Number(v, "mm", 1, tolerance=0.2, mistakes=slips, also=also)).ravel()

    work.show(f"$[vv] = {tex_sum(v, decimals=1, power=2)} = {v @ v:.1f}$")
    work.show(f"$\\hat\\sigma_0 = \\sqrt{{{v @ v:.1f}/(8 - 4)}}$")
    slips = {
        "You get this value if you divide by all 8 coordinates. Take away the parameters.": (
            np.sqrt(v @ v / 8)
        ),
        "The two shifts are parameters too, even after the reduction.": np.sqrt(v @ v / 6),
        TAKE_THE_ROOT: v @ v / 4,
    }
    sigma0 = np.sqrt(v @ v / 4)
    sigma0 = Number(sigma0, "mm", 1, tolerance=0.15, mistakes=slips, possible=NOT_NEGATIVE)
    sigma0 = work.ask("sigma0_common", sigma0)

    away, spread = data.P - data.site.mean(axis=0), np.sum(old**2)
    work.show(f"For P, $s^2 = {tex_sum(away, power=2)} = {tex(away @ away)}$.")
    work.show(
        f"At the centroid $\\hat\\sigma = {sigma0:.1f}\\sqrt{{1/4}}$, and at P "
        f"$\\hat\\sigma = {sigma0:.1f}\\sqrt{{1/4 + {tex(away @ away)}/{tex(spread)}}}$."
    )
    q = 1 / 4 + np.array([0, away @ away]) / spread
    slips = {
        "A cofactor scales the variance, so take its root.": sigma0 * q,
        "Measure $s$ from the centroid, not from the origin of the site grid.": (
            sigma0 * np.sqrt(1 / 4 + np.array([0, data.P @ data.P]) / spread)
        ),
        "This is for both coordinates together. Give it for one.": sigma0 * np.sqrt(2 * q),
    }
    tolerance = 0.1 + 0.06 * np.sqrt(q[1])  # sigma0 may be rounded
    sigmas = Number(
        sigma0 * np.sqrt(q), "mm", 1, tolerance=tolerance, mistakes=slips, possible=NOT_NEGATIVE
    )
    work.ask("sigma_transformed", sigmas)


def draw_plan(rng: Generator) -> dict[str, Any]:
    plan = np.array([[0, 0], [100, 0], [0, 200], [*(10 * rng.integers([6, 12], [12, 19]))]])
    bearings = np.radians(rng.uniform(15, 40) + np.array([0, 90 + signed(rng, 0.15, 0.5)]))
    scales = 1 + rng.permutation([rng.uniform(0.002, 0.004), rng.uniform(0.007, 0.012)])
    axes = scales[:, None] * np.column_stack([np.cos(bearings), np.sin(bearings)])
    national = rng.uniform(3000, 8000, 2) + plan @ axes
    national[-1] += signed(rng, 0.08, 0.25, 2)
    return {"plan": plan, "national": national.round(2)}


def show_plan(data: Numbers) -> str:
    return point_table("EFGH", data.plan, data.national, 2)


@exercise(
    "hand",
    marks=4,
    draw=draw_plan,
    show=show_plan,
    hints=[
        "E is the origin of the plan, so it gives the shift. From E to F only $x$ changes: "
        "divide the changes of $X$ and $Y$ by it, to get the first column. G gives the other.",
        "A column is what one metre along an axis of the plan becomes. Its length is the scale of "
        "that axis. Find the bearing of each column, and take the first from the second.",
    ],
    reread="Three points: the exact solution",
)
def affine(data: Numbers, work: Working) -> None:
    shift, H = data.national[0], data.plan[3]
    steps, lengths = data.national[1:3] - shift, np.diag(data.plan[1:3])
    work.show(f"E gives the shift ${tex(shift, 2)}$.")
    for name, column, step, length in zip("FG", ("first", "second"), steps, lengths, strict=True):
        work.show(f"From E to {name}: the {column} column is ${tex(step, 2)}/{length}$.")
    T = steps.T / lengths
    slips = {
        "What F gives is the first column, not the first row.": T.T,
        "Take the shift away before you divide.": data.national[1:3].T / lengths,
    }
    T = work.ask("matrix", Number(T, "", 5, mistakes=slips))

    for axis, column in zip("xy", T.T, strict=True):
        work.show(f"$m_{axis} = \\sqrt{{{tex_sum(column, decimals=5, power=2)}}}$")
    slips = {
        "Take the lengths of the columns, not of the rows.": np.hypot(*T.T),
        "The diagonal holds the rotation too. Take the length of each column.": np.diag(T),
        "These are the scales from the national grid to the plan.": 1 / np.hypot(*T),
    }
    work.ask("axis_scales", Number(np.hypot(*T), "", 4, mistakes=slips, possible=NOT_NEGATIVE))

    first, second = np.degrees(np.arctan2(T[1], T[0]))
    work.show(f"The columns have the bearings ${first:.3f}^\\circ$ and ${second:.3f}^\\circ$.")
    slips = {
        "Only a similarity transformation always keeps the right angle.": 90,
        "This is the angle to the other side of the $x$ axis.": 180 - (second - first),
        "You get this value if you take the arctangent as the bearing of the second column. Its "
        "$a_{12}$ is negative, so add 180°.": second - 180 - first,
    }
    work.ask("axis_angle", Number(second - first, "degrees", 2, mistakes=slips))

    for name, t, row, given in zip("XY", shift, T, data.national[3], strict=True):
        work.show(f"$w_{name} = {t:.2f} + {tex_sum(row, H, decimals=(5, 0))} - {given:.2f}$")
    w = shift + T @ H - data.national[3]
    slips = {"You get these values if you take given minus transformed. Reverse the order.": -w}
    work.ask("w_check", Number(w, "m", 2, mistakes=slips))


def draw_frames(rng: Generator) -> dict[str, Any]:
    latitude, longitude = np.radians(rng.uniform([35, 20], [55, 65]))
    up = [*(np.cos(latitude) * np.array([np.cos(longitude), np.sin(longitude)])), np.sin(latitude)]
    return {
        "point": 1000 * np.round(6367 * np.array(up)).astype(int),
        "shift": signed(rng, 20, 150, 3).round(2),
        "seconds": signed(rng, 0.2, 1.5, 3).round(2),
        "ppm": round(signed(rng, 1.5, 6), 1),
        "convention": str(rng.choice(["position vector", "coordinate frame"])),
    }


def show_frames(data: Numbers) -> str:
    columns = {"axis": list("XYZ"), "point (m)": data.point, "shift (m)": data.shift}
    formats = {"point (m)": ".0f", "shift (m)": "+.2f", "rotation (″)": "+.2f"}
    return table(columns | {"rotation (″)": data.seconds}, formats) + (
        f"The change of scale is ${data.ppm:+.1f}$ ppm. "
        f"The rotations are in the **{data.convention}** convention."
    )


@exercise(
    "hand",
    marks=4,
    draw=draw_frames,
    show=show_frames,
    hints=[
        "One ppm is $10^{-6}$. Divide each rotation by $\\rho''$ to get radians, and keep five "
        "significant digits. One second moves a point on the Earth by up to 31 m.",
        "The two conventions differ only in the signs of the three rotations. So the wrong one "
        "moves the point by the same amount, but the opposite way.",
    ],
    reread="Seven parameters",
)
def seven(data: Numbers, work: Working) -> None:
    point = data.point
    work.show(f"The scale adds ${tex(data.ppm)} \\cdot 10^{{-6}} \\cdot {tex(point, 0)}$.")
    stretch = 1e-6 * data.ppm * point
    slips = {"Give only the change, without the coordinates themselves.": point + stretch}
    stretch = work.ask("by_scale", Number(stretch, "m", 2, mistakes=slips))

    seconds = data.seconds * (1 if data.convention == "position vector" else -1)
    work.show(f"In the position vector convention, the rotations are ${tex(seconds, 2)}$ seconds.")
    for axis, i, j in [("X", 1, 2), ("Y", 2, 0), ("Z", 0, 1)]:
        products = tex_sum([seconds[i], -seconds[j]], point[[j, i]], decimals=(2, 0))
        work.show(f"They add $({products})/206265$ to ${axis}$.")
    turn = np.cross(seconds / RHO, point)
    slips = {
        "This is the result in the other convention.": -turn,
        "Turn the seconds into radians first.": turn * RHO,
    }
    turn = work.ask("by_rotation", Number(turn, "m", 2, mistakes=slips))

    for axis, terms in zip("XYZ", np.transpose([point, data.shift, stretch, turn]), strict=True):
        work.show(f"${axis}' = {tex_sum(terms, decimals=2)}$")
    moved = point + data.shift + stretch + turn
    slips = {
        "Add the shift too.": moved - data.shift,
        "This is the change. Add it to the coordinates.": moved - point,
    }
    work.ask("new_frame", Number(moved, "m", 2, tolerance=0.02, mistakes=slips))

    work.show(f"The results are $2\\sqrt{{{tex_sum(turn, decimals=2, power=2)}}}$ m apart.")
    size = np.linalg.norm(turn)
    slips = {"The wrong convention does not leave the rotation out: it reverses it.": size}
    work.ask("wrong_by", Number(2 * size, "m", 1, mistakes=slips, possible=NOT_NEGATIVE))


perfect_fit = written(
    marks=3,
    hints=[
        "Count the equations and the parameters of each transformation.",
        "Suppose that one of the three marks has moved. Where does that go in each fit? And how "
        "does the error of a transformed point depend on its distance from the common points?",
    ],
)

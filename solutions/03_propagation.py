"""Personal numbers, checks and hints for the exercises on the propagation of errors."""

from collections.abc import Callable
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
    table,
    tex,
    tex_sum,
    written,
)

RHO = 3600 * np.degrees(1)
NO_ROOT = "This is a variance; take its root."
NO_CORRELATION = "if you treat the quantities as independent. The covariances count too."


def draw_one_covariance(rng: Generator) -> dict[str, Any]:
    first, second = rng.choice(np.arange(2, 10), 2, replace=False)
    return {"sigma1": first, "sigma2": second, "r": rng.integers(3, 9) / 10}


def show_one_covariance(data: Numbers) -> str:
    return (
        f"$\\sigma_1$ = **{data.sigma1} mm**, $\\sigma_2$ = **{data.sigma2} mm** and "
        f"$r$ = **{data.r:.1f}**."
    )


@exercise(
    "hand",
    marks=0,
    draw=draw_one_covariance,
    show=show_one_covariance,
    hints=[
        "The correlation is the covariance divided by both standard deviations.",
        "So $K_{12} = r\\sigma_1\\sigma_2$. Its unit is mm².",
    ],
    reread="Errors that move together",
)
def one_covariance(data: Numbers, work: Working) -> None:
    product = data.sigma1 * data.sigma2
    work.show(
        f"$K_{{12}} = r\\sigma_1\\sigma_2 = {data.r:.1f} \\cdot {data.sigma1} "
        f"\\cdot {data.sigma2}$ mm²"
    )
    slips = {
        "You get this value if you multiply by the variances. Use the standard deviations.": data.r
        * product**2,
        "You get this value if you leave out $r$. Multiply by it too.": product,
    }
    work.ask("K_12", Number(data.r * product, "mm²", 1, mistakes=slips))


def draw_two_sections(rng: Generator) -> dict[str, Any]:
    first, second = rng.uniform(2, 9, 2).round(1)
    return {"sigma1": first, "sigma2": second}


def show_two_sections(data: Numbers) -> str:
    return f"$\\sigma_1$ = **{data.sigma1:.1f} mm** and $\\sigma_2$ = **{data.sigma2:.1f} mm**."


@exercise(
    "hand",
    marks=0,
    draw=draw_two_sections,
    show=show_two_sections,
    hints=[
        "The two errors are independent, so their variances add.",
        "Square each standard deviation, add the squares, and take the root.",
    ],
    reread="The law of propagation",
)
def two_sections(data: Numbers, work: Working) -> None:
    variance = data.sigma1**2 + data.sigma2**2
    work.show(
        "$\\sigma = \\sqrt{\\sigma_1^2 + \\sigma_2^2} = "
        f"\\sqrt{{{data.sigma1:.1f}^2 + {data.sigma2:.1f}^2}}$ mm"
    )
    slips = {
        "You get this value if you add the standard deviations. Add the variances.": data.sigma1
        + data.sigma2,
        NO_ROOT: variance,
    }
    work.ask("sigma_line", Number(np.sqrt(variance), "mm", 1, mistakes=slips, possible=(0, None)))


def draw_heights(rng: Generator) -> dict[str, Any]:
    first, second = rng.choice(np.arange(16, 65), 2, replace=False)
    covariance = round(rng.uniform(0.4, 0.85) * np.sqrt(first * second))
    return {"K": [[first, covariance], [covariance, second]], "sigma0": rng.choice([2, 4, 5])}


def show_heights(data: Numbers) -> str:
    (first, covariance), (_, second) = data.K
    rows = f"{first} & {covariance} \\\\ {covariance} & {second}"
    return (
        f"$$K = \\begin{{bmatrix}} {rows} \\end{{bmatrix}}\\ \\text{{mm}}^2, \\qquad "
        f"\\sigma_0 = {data.sigma0}\\ \\text{{mm}}$$"
    )


@exercise(
    "hand",
    marks=4,
    draw=draw_heights,
    show=show_heights,
    hints=[
        "The diagonal holds variances, and the other entry is $r\\sigma_1\\sigma_2$.",
        "$Q = K/\\sigma_0^2$, and a weight is the reciprocal of a diagonal entry of $Q$.",
        "The difference has $A = (-1, 1)$. Multiply out $AKA^T$.",
    ],
    reread="The covariance matrix",
)
def heights(data: Numbers, work: Working) -> None:
    variances, covariance = np.diag(data.K), data.K[0, 1]
    first, second = variances
    work.show(
        f"$\\sigma_1 = \\sqrt{{K_{{11}}}} = \\sqrt{{{first}}} = {np.sqrt(first):.2f}$ mm and "
        f"$\\sigma_2 = \\sqrt{{K_{{22}}}} = \\sqrt{{{second}}} = {np.sqrt(second):.2f}$ mm"
    )
    slips = {
        "These are variances; take roots.": variances,
        "This is $K$, not $Q$: it has $\\sigma_0^2$ in it already.": (
            data.sigma0 * np.sqrt(variances)
        ),
    }
    sigmas = work.ask(
        "sigmas", Number(np.sqrt(variances), "mm", 1, mistakes=slips, possible=(0, None))
    )

    r = covariance / sigmas.prod()
    work.show(
        f"$r = K_{{12}}/(\\sigma_1\\sigma_2) = {covariance}/({sigmas[0]:.2f} \\cdot "
        f"{sigmas[1]:.2f})$"
    )
    slips = {
        "Divide by the standard deviations, not the variances.": covariance / variances.prod(),
        "You get this value if you turn the ratio upside down. Divide the covariance by "
        "both standard deviations.": 1 / r,
    }
    r = work.ask(
        "r_heights", Number(r, decimals=2, tolerance=0.02, mistakes=slips, possible=(-1, 1))
    )

    unit = data.sigma0**2
    work.show(
        f"A weight is $1/Q_{{ii}} = \\sigma_0^2/K_{{ii}}$, so $p_1 = {unit}/{first}$ and "
        f"$p_2 = {unit}/{second}$."
    )
    slips = {
        "These are the cofactors; the weights are their reciprocals.": variances / unit,
        "$K = \\sigma_0^2Q$: the factor is squared.": data.sigma0 / variances,
        "This is the diagonal of $P$. With correlation, a weight is $1/Q_{ii}$.": (
            unit * np.diag(np.linalg.inv(data.K))
        ),
    }
    by_sigmas = unit / sigmas**2
    work.ask(
        "weights",
        Number(unit / variances, decimals=2, mistakes=slips, also=[by_sigmas], possible=(0, None)),
    )

    total = variances.sum()
    variance = total - 2 * covariance
    work.show(
        f"With $A = (-1, 1)$, the variance is $K_{{11}} + K_{{22}} - 2K_{{12}} = {first} + "
        f"{second} - 2 \\cdot {covariance} = {variance}$ mm². Take its root."
    )
    slips = {
        f"You get this value {NO_CORRELATION}": np.sqrt(total),
        "In a difference the covariance is subtracted.": np.sqrt(total + 2 * covariance),
        "The covariance appears twice in $K$, and counts twice.": np.sqrt(total - covariance),
    }
    # Each term may come from K, or from the rounded answers above.
    also = [
        np.sqrt(squares - 2 * mixed)
        for squares in (total, sigmas @ sigmas)
        for mixed in (covariance, r * sigmas.prod(), r * np.sqrt(variances.prod()))
    ]
    work.ask(
        "sigma_difference",
        Number(np.sqrt(variance), "mm", 1, mistakes=slips, also=also, possible=(0, None)),
    )


PAIRS, CRITICAL_T = 7, 2.57


def student(r: float, freedom: int = PAIRS - 2) -> float:
    return r * np.sqrt(freedom / (1 - r**2))


def draw_pairs(rng: Generator) -> dict[str, Any] | None:
    warmth, own = rng.integers(-8, 9, PAIRS), rng.normal(0, 3, PAIRS)
    error = np.round(rng.choice([-0.7, 0.7]) * warmth + own).astype(int)
    # Whole means keep the arithmetic short.
    warmth[-1] -= warmth.sum() % PAIRS
    error[-1] -= error.sum() % PAIRS
    if not (warmth.std() and error.std()):
        return None
    r = np.corrcoef(warmth, error)[0, 1]
    if not 0.55 < abs(r) < 0.88 or abs(abs(student(r)) - CRITICAL_T) < 0.25:
        return None
    return {"temperature": warmth + 16, "error": error}


def show_pairs(data: Numbers) -> str:
    columns = {"day": range(1, PAIRS + 1), "air (°C)": data.temperature, "error (mm)": data.error}
    return table(columns, {"error (mm)": "+d"})


@exercise(
    "hand",
    marks=4,
    draw=draw_pairs,
    show=show_pairs,
    hints=[
        "Find each column's mean, which is a whole number, and the residuals.",
        "$r = [v_1v_2]/\\sqrt{[v_1v_1][v_2v_2]}$. Keep three decimals of it for the next step.",
        "The test has $n - 2$ degrees of freedom, and looks at the size of $t$, not its sign.",
    ],
    reread="Errors that move together",
)
def pairs(data: Numbers, work: Working) -> None:
    columns = np.array([data.temperature, data.error])
    means = columns.mean(axis=1)
    v1, v2 = (means[:, None] - columns).round().astype(int)
    work.show(
        f"The means are ${columns[0].sum()}/{PAIRS} = {tex(means[0])}$ °C and "
        f"${columns[1].sum()}/{PAIRS} = {tex(means[1])}$ mm. A residual is mean minus value."
    )
    terms = {"$v_1$": v1, "$v_2$": v2, "$v_1v_1$": v1**2, "$v_2v_2$": v2**2, "$v_1v_2$": v1 * v2}
    summed = {name: [*column, column.sum()] for name, column in terms.items()}
    work.show(table({"day": [*map(str, range(1, PAIRS + 1)), "sum"]} | summed))
    slips = {"Take each column's mean out first.": (columns @ columns.T)[[0, 1, 0], [0, 1, 1]]}
    first, second, mixed = work.ask("sums", Number([v1 @ v1, v2 @ v2, v1 @ v2], mistakes=slips))

    r = mixed / np.sqrt(first * second)
    work.show(
        f"$r = [v_1v_2]/\\sqrt{{[v_1v_1][v_2v_2]}} = "
        f"{tex(mixed)}/\\sqrt{{{tex(first)} \\cdot {tex(second)}}}$"
    )
    slips = {
        "You get this value if you divide by $n$ in the covariance but by $n - 1$ in the "
        "variances. Use the same divisor in all three.": (r * (PAIRS - 1) / PAIRS),
        "You get this value if you leave out the root. The denominator is the root of the "
        "product.": mixed / (first * second),
    }
    r = work.ask("r", Number(r, decimals=3, mistakes=slips, possible=(-1, 1)))

    work.show(f"$t = r\\sqrt{{(n - 2)/(1 - r^2)}} = {r:.4f}\\sqrt{{{PAIRS - 2}/(1 - {r**2:.4f})}}$")
    slips = {
        "The test has $n - 2$ degrees of freedom, not $n - 1$.": student(r, PAIRS - 1),
        "The test has $n - 2$ degrees of freedom, not $n$.": student(r, PAIRS),
    }
    t = work.ask("t", Number(student(r), decimals=2, tolerance=0.03, mistakes=slips))

    verdict, other, size = (
        ("yes", "no", "above") if abs(t) >= CRITICAL_T else ("no", "yes", "below")
    )
    work.show(
        f"$|t| = {abs(t):.2f}$ is {size} {CRITICAL_T}, the critical value for $\\nu = {PAIRS - 2}$."
    )
    slips = {"Compare $|t|$ with the critical value for $\\nu = n - 2$.": other}
    work.ask("significant", Choice(verdict, mistakes=slips))


def draw_sight(rng: Generator) -> dict[str, Any]:
    return {
        "distance": round(rng.uniform(150, 400), 3),
        "elevation": rng.integers(14, 33),
        "sigma_distance": rng.integers(5, 13),
        "sigma_angle": rng.integers(3, 9),
    }


def show_sight(data: Numbers) -> str:
    return (
        f"$S$ = **{data.distance:.3f} m** with $\\sigma_S$ = **{data.sigma_distance} mm**; "
        f"$\\beta$ = **{data.elevation}°** with $\\sigma_\\beta$ = **{data.sigma_angle}″**."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_sight,
    show=show_sight,
    hints=[
        "Differentiate $h$ by $S$ and by $\\beta$. Each part is a derivative times a standard "
        "deviation.",
        "Put $S$ in millimetres, and turn $\\sigma_\\beta$ into radians with $\\rho'' = 206265$.",
        "The two measurements are independent, so the squares of the parts add.",
    ],
    reread="Functions that are not linear",
)
def sight(data: Numbers, work: Working) -> None:
    beta = work.radians(data.elevation)
    sin, cos = np.sin(beta), np.cos(beta)
    part = sin * data.sigma_distance
    work.show(
        f"$\\partial h/\\partial S = \\sin {data.elevation}^\\circ = {sin:.4f}$, so the distance "
        f"brings ${sin:.4f} \\cdot {data.sigma_distance} = {part:.2f}$ mm."
    )
    slips = {
        "The derivative by $S$ keeps the sine.": cos * data.sigma_distance,
        work.RADIAN_MODE: abs(np.sin(data.elevation)) * data.sigma_distance,
    }
    # In radian mode a part can be negative, and a student may drop its sign.
    along = work.ask("from_distance", Number(part, "mm", 1, mistakes=slips, also=[abs(part)]))

    across = 1000 * data.distance * data.sigma_angle / RHO
    part = cos * across
    work.show(
        f"$\\partial h/\\partial\\beta = S\\cos\\beta$. With $S$ in mm, the angle brings "
        f"$S\\cos\\beta \\cdot \\sigma_\\beta/\\rho'' = {1000 * data.distance:.0f} "
        f"\\cdot {cos:.4f} \\cdot {data.sigma_angle}/206265 = {part:.2f}$ mm."
    )
    slips = {
        "The derivative of a sine is a cosine.": sin * across,
        "The angle's error must be in radians: divide seconds by $\\rho''$.": part * RHO,
        "You get this value if you turn the seconds into degrees. "
        "Turn them into radians.": np.degrees(part),
    }
    turn = work.ask("from_angle", Number(part, "mm", 1, mistakes=slips, also=[abs(part)]))

    work.show(f"$\\sigma_h = \\sqrt{{{tex_sum([along, turn], decimals=2, power=2)}}}$")
    slips = {
        "You get this value if you add the parts. Add their squares.": along + turn,
        NO_ROOT: along**2 + turn**2,
    }
    work.ask(
        "sigma_h",
        Number(np.hypot(along, turn), "mm", 1, tolerance=0.15, mistakes=slips, possible=(0, None)),
    )


@exercise(
    "derive",
    marks=4,
    hints=[
        "Put the two angles in an `sp.Matrix`, and call its `.jacobian([d1, d2, d3])`.",
        "The directions have the covariance matrix `sigma**2 * sp.eye(3)`.",
        "The sum of the angles has the Jacobian $(1, 1)$. Which directions is it made of?",
    ],
    reread="The law of propagation",
)
def directions(work: Working) -> None:
    variance = sp.Symbol("sigma", positive=True) ** 2
    A = sp.Matrix([[-1, 1, 0], [0, -1, 1]])
    slips = {"An angle is the later direction minus the earlier.": -A}
    A = work.ask("A", Expression(A, mistakes=slips))

    K = variance * A * A.T
    slips = {
        "Both angles use $d_2$, so they are correlated.": sp.diag(*K.diagonal()),
        "These are the cofactors. Multiply them by $\\sigma^2$.": A * A.T,
        "The transpose goes on the right: $AKA^T$.": variance * A.T * A,
    }
    K = work.ask("K_angles", Expression(K, mistakes=slips))

    r = K[0, 1] / sp.sqrt(K[0, 0] * K[1, 1])
    slips = {
        "An error in $d_2$ makes one angle larger and the other smaller.": -r,
        "This is the covariance. Divide by both standard deviations.": K[0, 1],
        "The directions are independent, but both angles use $d_2$.": 0,
    }
    work.ask("r_angles", Expression(r, mistakes=slips))

    slips = {
        f"You get this formula {NO_CORRELATION}": K.trace(),
        "The covariance counts twice.": K.trace() + K[0, 1],
    }
    work.ask("variance_sum", Expression(sum(K), mistakes=slips))


def distance_with(
    kept: np.ndarray | int = 1, *, first: int = -1, power: float = 0.5
) -> Callable[..., float]:
    def sigma(xy: np.ndarray, K: np.ndarray) -> float:
        along = (xy[2:] - xy[:2]) / np.linalg.norm(xy[2:] - xy[:2])
        A = np.concatenate([first * along, along])
        return (A @ (K * kept) @ A) ** power

    return sigma


@exercise(
    "implement",
    marks=3,
    hints=[
        "The distance is $S = \\sqrt{(x_2 - x_1)^2 + (y_2 - y_1)^2}$. Differentiate it by all four "
        "coordinates.",
        "$\\partial S/\\partial x_2 = (x_2 - x_1)/S$. The derivatives have no unit, so `A @ K @ A` "
        "is in mm².",
    ],
    reread="Functions that are not linear",
)
def distance() -> dict[str, Answer]:
    K = np.array([[25.0, 6, 15, 2], [6, 16, 3, 9], [15, 3, 36, -8], [2, 9, -8, 30]])
    cases = [
        (np.array([0.0, 0, 100, 0]), np.diag([9.0, 25, 16, 49])),
        (np.array([100.0, 200, 400, 600]), K),
        (np.array([520.0, 80, 310, 455]), K[::-1, ::-1]),
    ]
    mistakes = {
        f"You get these results {NO_CORRELATION}": distance_with(np.eye(4)),
        "You get these results if you leave out the covariances between the two points. "
        "Use the whole of $K$.": distance_with(np.kron(np.eye(2), np.ones((2, 2)))),
        "The derivatives by the first point have the opposite sign.": distance_with(first=1),
        "The first point has errors too.": distance_with(first=0),
        NO_ROOT: distance_with(power=1),
    }
    return {"sigma_of_distance": Function(distance_with(), cases, mistakes=mistakes)}


def draw_budget(rng: Generator) -> dict[str, Any] | None:
    numbers = {
        "stations": int(rng.integers(20, 61)),
        "reading": round(rng.uniform(0.3, 0.7), 2),
        "sinking": round(rng.uniform(0.06, 0.16), 2),
        "benchmark": round(rng.uniform(3, 6), 1),
    }
    second, largest = np.sort(budget_parts(Numbers(**numbers)))[1:]
    return numbers if largest > 1.15 * second else None


def budget_parts(data: Numbers) -> np.ndarray:
    n = data.stations
    return np.array([data.reading * np.sqrt(2 * n), data.sinking * n, data.benchmark])


def show_budget(data: Numbers) -> str:
    return (
        f"The line has **{data.stations}** stations. Standard deviations: a reading "
        f"**{data.reading:.2f} mm**, the sinking at one station **{data.sinking:.2f} mm**, "
        f"the benchmark **{data.benchmark:.1f} mm**."
    )


@exercise(
    "interpret",
    marks=3,
    draw=draw_budget,
    show=show_budget,
    hints=[
        "Count the independent errors of each kind. Each station has two readings.",
        "The sinking is one random number $e$ that enters $n$ times. What is the variance of $ne$?",
        "Halving a part takes away three quarters of its variance.",
    ],
    reread="An error budget",
)
def budget(data: Numbers, work: Working) -> None:
    parts, n = budget_parts(data), data.stations
    work.show(
        f"The readings bring ${data.reading:.2f}\\sqrt{{2 \\cdot {n}}}$, the sinking "
        f"${n} \\cdot {data.sinking:.2f}$ and the benchmark ${data.benchmark:.1f}$ mm."
    )
    slips = {
        "A station has two readings.": parts / [np.sqrt(2), 1, 1],
        "The sinking is the same at every station, so it does not partly cancel.": (
            parts / [1, np.sqrt(n), 1]
        ),
        "Reading errors are independent, and add as squares.": parts * [np.sqrt(2 * n), 1, 1],
    }
    parts = work.ask("parts", Number(parts, "mm", 1, mistakes=slips, possible=(0, None)))

    work.show(f"$\\sigma_H = \\sqrt{{{tex_sum(parts, decimals=2, power=2)}}}$")
    slips = {
        "The three sources are independent, so add their squares.": parts.sum(),
        "The benchmark's error passes into the new height too.": np.hypot(*parts[:2]),
    }
    work.ask(
        "sigma_H",
        Number(np.linalg.norm(parts), "mm", 1, tolerance=0.15, mistakes=slips, possible=(0, None)),
    )

    work.show(f"Halve the largest part, which is {parts.max():.1f} mm.")
    slips = {"That is the smallest part of the budget.": "abc"[parts.argmin()]}
    work.ask("halve", Choice("abc"[parts.argmax()], mistakes=slips))


covariance_matrix = written(
    marks=2,
    hints=[
        "Say what is on the diagonal and off it, and how $K$, $Q$ and $P$ are related.",
        "Think of two heights on one levelling line, and of the precision of their difference.",
    ],
)

linearisation = written(
    marks=2,
    hints=[
        "What is the derivative of $S\\cos\\beta$ by $\\beta$ at $\\beta = 0$?",
        "The next term of the series is $-S\\Delta^2/2$. Can it ever be positive?",
    ],
)

"""Personal numbers, checks and hints for the exercises on comparing two epochs."""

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
    sketch,
    table,
    tex,
    tex_sum,
    written,
)

R1, R2 = 3, 9  # the redundancies of the two epochs
COFACTOR = 0.375  # q = 1/4 + 1/8: four benchmarks, with every line levelled once and then twice
BOUNDS = {2: 3.89, 3: 3.49, 4: 3.26}  # F(h, 12), exceeded 5 % of the time
PLACES = {"1": (0, 0), "2": (1.8, 1.2), "3": (0, 2.4), "4": (0.65, 1.2)}
LINES = [("1", "2", ""), ("2", "3", ""), ("3", "1", "")] + [(end, "4", "") for end in "123"]
REVERSED = "You get this value from epoch 1 minus epoch 2. Take epoch 2 minus epoch 1."
ONE_TOO_MANY = (
    "You get this value if $h$ is the number of benchmarks. A shift of them all cannot be seen, "
    "so $h$ is one less."
)
NO_H = "You get this value if you do not divide by $h$."


def draw_two_heights(rng: Generator) -> dict[str, Any]:
    first = round(rng.uniform(40, 90), 4)
    return {"first": first, "second": round(first - rng.uniform(0.003, 0.012), 4)}


def show_two_heights(data: Numbers) -> str:
    return (
        f"The height is **{data.first:.4f} m** in epoch 1 and **{data.second:.4f} m** in epoch 2."
    )


@exercise(
    "hand",
    marks=0,
    draw=draw_two_heights,
    show=show_two_heights,
    hints=[
        "A displacement is the later height minus the earlier height.",
        "Subtract in metres, and then multiply by 1000.",
    ],
    reread="Two epochs of heights",
)
def one_displacement(data: Numbers, work: Working) -> None:
    work.show(f"$d = x_2 - x_1 = ({data.second:.4f} - {data.first:.4f}) \\cdot 1000$ mm")
    d = 1000 * (data.second - data.first)
    work.ask("displacement", Number(d, "mm", 1, mistakes={REVERSED: -d}))


def draw_two_sigmas(rng: Generator) -> dict[str, Any]:
    return {"first": rng.integers(12, 20) / 10, "second": rng.integers(21, 30) / 10}


def show_two_sigmas(data: Numbers) -> str:
    return (
        f"The height has the standard deviation **{data.first:.1f} mm** in epoch 1 "
        f"and **{data.second:.1f} mm** in epoch 2."
    )


@exercise(
    "hand",
    marks=0,
    draw=draw_two_sigmas,
    show=show_two_sigmas,
    hints=[
        "The variance of a difference of independent values is the sum of their variances.",
        "Square both standard deviations, add the squares, and take the root.",
    ],
    reread="Two epochs of heights",
)
def its_precision(data: Numbers, work: Working) -> None:
    work.show(f"$\\sigma_d = \\sqrt{{{data.first:.1f}^2 + {data.second:.1f}^2}}$ mm")
    slips = {
        "You get this value if you add the standard deviations. Add the variances.": (
            data.first + data.second
        ),
        "You get this value if you subtract the variances. They add, even in a difference.": (
            np.sqrt(data.second**2 - data.first**2)
        ),
    }
    sigma = np.hypot(data.first, data.second)
    work.ask("sigma_d", Number(sigma, "mm", 2, possible=(0, None), mistakes=slips))


def scatter(d: np.ndarray) -> float:
    """The sum of the squared deviations from the mean."""
    return float(((d - d.mean()) ** 2).sum())


def draw_epochs(rng: Generator) -> dict[str, Any] | None:
    variance = rng.uniform(0.5, 0.8)
    pvv = np.round([R1 * variance, R2 * variance * rng.uniform(1.8, 2.8)], 2)
    culprit = rng.integers(1, 4)
    d = rng.uniform(-1.1, 1.1, 4)
    d[culprit] += rng.choice([-1, 1]) * rng.uniform(4.5, 8)
    # Epoch 2 has a datum of its own, in which the benchmark that moved seems to move least.
    d = (d - d[culprit] * rng.uniform(0.6, 0.8)).round(1)
    rest = scatter(np.delete(d, culprit)) / (COFACTOR * 2 * pvv.sum() / (R1 + R2))
    if not 0.9 < rest < 3 or abs(d).argmax() == culprit:
        return None
    return {"pvv": pvv, "d": d}


def show_epochs(data: Numbers) -> str:
    sums = {"epoch": [1, 2], "levellings": [6, 12], "Ω (mm²)": data.pvv}
    return (
        sketch(PLACES, LINES, arrows=False)
        + table(sums, {"Ω (mm²)": ".2f"})
        + "The displacements are for 20.2 and 20.3.\n\n"
        + table({"benchmark": range(1, 5), "d (mm)": data.d}, {"d (mm)": "+.1f"})
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_epochs,
    show=show_epochs,
    hints=[
        "The levellings of a free network fix only the differences between its heights. So the "
        "redundancy is the number of levellings, minus the number of heights, plus 1.",
        "Each epoch has the estimate $\\Omega/r$. For the pooled variance, add both sums and "
        "divide by the sum of the two redundancies.",
    ],
    reread="Are the epochs equally precise?",
)
def equal_precision(data: Numbers, work: Working) -> None:
    first, second = data.pvv
    work.show("Four heights have a datum defect of 1: $r_1 = 6 - 4 + 1$ and $r_2 = 12 - 4 + 1$.")
    slips: dict[str, Any] = {
        "You get these values if you leave out the datum defect. Add it.": [R1 - 1, R2 - 1],
    }
    r1, r2 = work.ask("redundancies", Number([R1, R2], mistakes=slips))

    work.show(
        f"$F = \\dfrac{{{second:.2f}/{r2:g}}}{{{first:.2f}/{r1:g}}} = "
        f"\\dfrac{{{second / r2:.4f}}}{{{first / r1:.4f}}}$"
    )
    F = (second / r2) / (first / r1)
    slips = {
        "You get this value if you do not divide each $\\Omega$ by its redundancy.": second / first,
        "You get this value if epoch 1 is on top. Put epoch 2 on top.": 1 / F,
        "This is the ratio of the standard deviations. $F$ compares variances.": np.sqrt(F),
    }
    work.ask("F", Number(F, decimals=2, tolerance=0.03, possible=(0, None), mistakes=slips))

    work.show(f"$\\hat\\sigma_0^2 = ({first:.2f} + {second:.2f})/({r1:g} + {r2:g})$ mm²")
    slips = {
        "You get this value from the plain mean of the two variances. The epoch with more "
        "redundancy must count for more.": (first / r1 + second / r2) / 2,
        "You get this value if you divide by the number of levellings. Divide by $r_1 + r_2$.": (
            (first + second) / 18
        ),
    }
    pooled = (first + second) / (r1 + r2)
    work.ask("pooled", Number(pooled, "mm²", 2, possible=(0, None), mistakes=slips))


@exercise(
    "hand",
    marks=3,
    draw=draw_epochs,
    hints=[
        "Subtract the mean of the four displacements from each. Square the results, add the "
        "squares, and divide by $q$.",
        "$T = \\Omega_d/(h\\,\\hat\\sigma_0^2)$. Here $h$ is the number of independent height "
        "differences between the benchmarks, and $\\hat\\sigma_0^2$ is the pooled variance.",
    ],
    reread="The congruence test",
)
def congruence(data: Numbers, work: Working) -> None:
    pooled, d = work.after(equal_precision).pooled, data.d
    work.show(f"The mean is $\\bar d = ({tex_sum(d, decimals=1)})/4 = {d.mean():.3f}$ mm.")
    squares = tex_sum((d - d.mean()) ** 2, decimals=3)
    work.show(f"$\\Omega_d = \\sum (d_i - \\bar d)^2/q = ({squares})/{COFACTOR}$ mm²")
    slips = {
        "You get this value if you do not subtract the mean. It would depend on the datum.": (
            d @ d / COFACTOR
        ),
        "You get this value if you multiply by $q$. Divide by it.": scatter(d) * COFACTOR,
    }
    form = scatter(d) / COFACTOR
    form = work.ask(
        "Omega_d", Number(form, "mm²", 1, tolerance=0.3, possible=(0, None), mistakes=slips)
    )

    h = work.step(3, {ONE_TOO_MANY: 4})
    work.show(f"Four benchmarks give $h = 4 - 1$, so $T = {form:.1f}/({h} \\cdot {pooled:.3f})$.")
    slips = {ONE_TOO_MANY: form / (4 * pooled), NO_H: form / pooled}
    T = form / (h * pooled)
    work.ask("T", Number(T, decimals=1, tolerance=0.3, possible=(0, None), mistakes=slips))

    work.show(f"Read the column $h = {h}$ of the table.")
    work.ask("critical", Number(BOUNDS[h], decimals=2, mistakes={ONE_TOO_MANY: BOUNDS[4]}))


@exercise(
    "hand",
    marks=4,
    draw=draw_epochs,
    hints=[
        "Leave out each benchmark in turn, and find $\\sum (d_i - \\bar d)^2$ for the other three, "
        "with the mean of those three. Which choice gives the least sum?",
        "Three benchmarks have $h = 2$. The pooled variance stays as it was.",
        "For heights, the S-transformation subtracts the mean displacement of the datum points "
        "from every displacement.",
    ],
    reread="Finding the stable points",
)
def search(data: Numbers, work: Working) -> None:
    pooled, d = work.after(equal_precision).pooled, data.d
    work.after(congruence)  # a wrong count of h is one slip, not two
    means = np.array([np.delete(d, j).mean() for j in range(4)])
    forms = np.array([scatter(np.delete(d, j)) for j in range(4)]) / COFACTOR
    work.show(
        "Leave out each benchmark in turn, and choose the row with the least $\\Omega_d = d^TWd$."
    )
    columns = {"left out": range(1, 5), "mean of the rest (mm)": means, "dᵀWd (mm²)": forms}
    work.show(table(columns, {"mean of the rest (mm)": "+.3f", "dᵀWd (mm²)": ".2f"}))
    slips: dict[str, Any] = {
        "This benchmark has the largest $|d|$, but $d$ depends on the datum. Compare the shapes.": (
            abs(d).argmax() + 1
        )
    }
    j = int(work.ask("moved", Number(forms.argmin() + 1, tolerance=0.1, mistakes=slips))) - 1

    h = work.step(2, {ONE_TOO_MANY: 3})
    work.show(
        f"Three benchmarks give $h = 3 - 1$, so $T = {forms[j]:.2f}/({h} \\cdot {pooled:.3f})$."
    )
    slips = {ONE_TOO_MANY: forms[j] / (3 * pooled), NO_H: forms[j] / pooled}
    T = forms[j] / (h * pooled)
    work.ask("T_rest", Number(T, decimals=2, tolerance=0.04, possible=(0, None), mistakes=slips))

    work.show(f"Subtract the mean of the three stable benchmarks, ${tex(means[j], 3)}$ mm.")
    work.show(f"For benchmark {j + 1} this gives ${tex_sum([d[j], -means[j]], decimals=3)}$ mm.")
    slips = {
        "You get these values if you subtract the mean of all four. Leave the moved benchmark out "
        "of the datum.": d - d.mean(),
    }
    work.ask("d_stable", Number(d - means[j], "mm", 1, mistakes=slips))


@exercise(
    "derive",
    marks=4,
    hints=[
        "The displacements are $m$ at $k$ benchmarks and 0 at the other $n - k$. Find their mean, "
        "and subtract it from each.",
        "The sum of squares has $k$ equal terms for the benchmarks that rose, and $n - k$ equal "
        "terms for the others.",
        "Put $k = 1$ in your `form`, set it equal to $\\lambda_0\\sigma_0^2$, and solve for $m$.",
    ],
    reread="The smallest movement that can be found",
)
def moving_together(work: Working) -> None:
    n, k, m, q, sigma0, lambda0 = sp.symbols("n k m q sigma0 lambda0", positive=True)
    slips = {
        "This is the mean displacement. Subtract it from the benchmark's own 0.": k * m / n,
        "This is what a benchmark that rose seems to do.": m - k * m / n,
    }
    seems = work.ask("apparent", Expression(-k * m / n, mistakes=slips))

    risen, others = k * (m + seems) ** 2 / q, (n - k) * seems**2 / q
    slips = {
        "You get this formula if you do not subtract the mean.": k * m**2 / q,
        "You get this formula from the $k$ benchmarks that rose. The others add terms too.": risen,
    }
    form = work.ask("form", Expression(risen + others, mistakes=slips))

    # The form is m² times its value for m = 1.
    square = lambda0 * sigma0**2 / form.subs({k: 1, m: 1})
    slips = {"This is the square of the movement. Take its root.": square}
    work.ask("nabla", Expression(sp.sqrt(square), mistakes=slips))


def group_test_with(
    lost: int = 1, pooled: bool = True, correlated: bool = True
) -> Callable[..., float]:
    def group_test(d: np.ndarray, Qd: np.ndarray, variance: float, group: list[int]) -> float:
        identity = np.eye(len(d))
        B = identity[group[1:]] - identity[group[0]]
        Q = B @ (Qd if correlated else np.diag(Qd.diagonal())) @ B.T
        form = B @ d @ np.linalg.solve(Q, B @ d)
        return float(form / ((len(group) - lost) * (variance if pooled else 1)))

    return group_test


@exercise(
    "implement",
    marks=4,
    hints=[
        "With `I = np.eye(len(d))`, the matrix is `B = I[group[1:]] - I[group[0]]`.",
        "The differences are `B @ d`. By the law of propagation, their cofactor matrix is "
        "`B @ Qd @ B.T`. This matrix is not singular, so `np.linalg.solve` works on it.",
    ],
    reread="The congruence test",
)
def program() -> dict[str, Answer]:
    # A line of four benchmarks, first with benchmark 0 held and then as a free network.
    held = np.array([[0.0, 0, 0, 0], [0, 2, 2, 2], [0, 2, 6, 6], [0, 2, 6, 8]])
    S = np.eye(4) - 1 / 4
    d = np.array([0.0, 1, -7, 3])
    cases = [
        (d, held, 1.5, [0, 1, 2, 3]),
        (d, held, 1.5, [0, 1, 3]),
        (S @ d, S @ held @ S, 1.5, [0, 1, 3]),
        (d + 4, held, 0.6, [3, 2]),
    ]
    mistakes = {
        ONE_TOO_MANY: group_test_with(lost=0),
        "You get these results if you do not divide by the pooled variance.": (
            group_test_with(pooled=False)
        ),
        "You get these results from the diagonal of $Q_d$ alone. The displacements are "
        "correlated, so use the whole matrix.": group_test_with(correlated=False),
    }
    return {"group_test": Function(group_test_with(), cases, mistakes=mistakes)}


def draw_plan(rng: Generator) -> dict[str, Any] | None:
    sigma0, limit = rng.integers(9, 20) / 10, rng.integers(15, 36) / 10
    needed = 10.9 * sigma0**2 / 1.5 / limit**2
    clear = 2 < needed < 7 and 0.15 < needed % 1 < 0.85
    return {"sigma0": sigma0, "limit": limit} if clear else None


def show_plan(data: Numbers) -> str:
    return (
        f"One levelling of a line has σ₀ = **{data.sigma0:.1f} mm**. "
        f"The client wants a movement of **{data.limit:.1f} mm** to be found."
    )


@exercise(
    "interpret",
    marks=2,
    draw=draw_plan,
    show=show_plan,
    hints=[
        "Put the given $w$ into the formula for $\\nabla_0$, with $N = 1$.",
        "$\\nabla_0$ falls as $1/\\sqrt{N}$. Solve for $N$, and round up to a whole number.",
    ],
    reread="The smallest movement that can be found",
)
def plan(data: Numbers, work: Working) -> None:
    work.show(f"For $N = 1$, $\\nabla_0 = {data.sigma0:.1f}\\sqrt{{10.9/1.5}}$ mm.")
    slips: dict[str, Any] = {
        "You get this value if you multiply by $w$. Divide by it.": data.sigma0
        * np.sqrt(10.9 * 1.5),
        "You get this value if you leave out the root.": data.sigma0 * 10.9 / 1.5,
    }
    once = data.sigma0 * np.sqrt(10.9 / 1.5)
    once = work.ask("detectable", Number(once, "mm", 2, possible=(0, None), mistakes=slips))

    needed = (once / data.limit) ** 2
    work.show(f"$N \\ge ({once:.2f}/{data.limit:.1f})^2 = {needed:.2f}$. Round up.")
    slips = {"With this number, $\\nabla_0$ is still above the limit. Round up.": np.floor(needed)}
    work.ask("repeats", Number(np.ceil(needed), tolerance=0.1, mistakes=slips))


@exercise(
    "interpret",
    marks=2,
    hints=[
        "The congruence test sees only a change in what the observations determine.",
        "For each event, ask whether any height difference or any distance inside the network "
        "changes.",
    ],
    reread="The congruence test",
)
def blind_spots() -> dict[str, Answer]:
    mistakes = {
        "A tilt changes the height differences, so levelling sees it.": {*"abd"},
        "Each epoch is a free network, so a benchmark of the datum is tested too.": {*"acd"},
        "Distances fix the scale, so a growth of the whole figure is seen.": {*"ade"},
        "One more event is unseen. Does a turn of the whole figure change a distance?": {"a"},
    }
    return {"unseen": Choice({"a", "d"}, mistakes=mistakes)}


report = written(
    marks=2,
    hints=[
        "Would any observation differ if the other two benchmarks had risen instead?",
        "What do you know about the ground under each benchmark, and what else could you measure?",
    ],
)

"""Personal numbers, checks and hints for the exercises on blunders."""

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

CRITICAL, SHIFT = 3.29, 4.13
NO_REDUNDANCY = "A residual scatters less than its observation: $\\sqrt{r_i}$ is missing."
NO_ROOT = "The redundancy number scales the variance, so take its root."
SIGMA_NOT_SQUARED = "You get this value if you divide $v^2$ by $\\sigma$. Divide by $\\sigma^2$."
UPPER_BOUNDS = {2: 7.38, 3: 9.35, 4: 11.14, 6: 14.45, 7: 16.01}
WRONG_REDUNDANCY = {
    "The degrees of freedom are $n - u$, not $n$.": 7,
    "There are three unknowns, so it is not $n - 1$ that counts.": 6,
    "The benchmarks are not unknowns.": 2,
    "The degrees of freedom are $n - u$, not $u$.": 3,
}

LINES = [("A", "I"), ("I", "II"), ("II", "B"), ("A", "III"), ("I", "III"), ("III", "II")]
LINES += [("III", "B")]
PLACES = {"A": (0, 0), "I": (1.2, 1), "II": (1.2, 3), "B": (0, 4), "III": (0, 2)}


def design_matrix(lines: Sequence[Sequence[str]], new: Sequence[str]) -> np.ndarray:
    return np.array([[(j == end) - (j == start) for j in new] for start, end in lines], float)


def redundancy_matrix(A: np.ndarray, sigma: np.ndarray) -> np.ndarray:
    weighted = A.T / sigma**2
    return np.eye(len(A)) - A @ np.linalg.solve(weighted @ A, weighted)


DESIGN = design_matrix(LINES, ["I", "II", "III"])


def draw_one_blunder(rng: Generator) -> dict[str, Any]:
    return {"error": rng.integers(20, 61), "r": rng.integers(20, 46) / 100}


def show_one_blunder(data: Numbers) -> str:
    return f"The value is **{data.error} mm** too large. Its redundancy number is **{data.r:.2f}**."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_blunder,
    show=show_one_blunder,
    hints=[
        "The redundancy number is the fraction of an error that shows in the line's own residual.",
        "Multiply the error by the redundancy number. The residual has the opposite sign.",
    ],
    reread="Where an error goes",
)
def one_blunder(data: Numbers, work: Working) -> None:
    work.show(f"$v_i = -r_i\\Delta_i = -{data.r:.2f} \\cdot {data.error}$ mm")
    v = -data.r * data.error
    slips = {
        "A residual has the opposite sign to the error that causes it.": -v,
        "You get this value if you divide by $r_i$. Multiply by it.": -data.error / data.r,
        "Only the fraction $r_i$ of the blunder shows in the residual.": -data.error,
    }
    work.ask("own_residual", Number(v, "mm", 1, mistakes=slips))


def draw_one_term(rng: Generator) -> dict[str, Any]:
    return {"v": -rng.integers(70, 150) / 10, "sigma": rng.integers(3, 6)}


def show_one_term(data: Numbers) -> str:
    return f"The line has the residual **{data.v:+.1f} mm**, and σ = **{data.sigma} mm**."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_term,
    show=show_one_term,
    hints=[
        "$T$ compares each residual with the standard deviation of its line.",
        "Divide $v$ by $\\sigma$, and square the result.",
    ],
    reread="The global test",
)
def one_term(data: Numbers, work: Working) -> None:
    work.show(f"$(v/\\sigma)^2 = ({data.v:.1f}/{data.sigma})^2$")
    term = (data.v / data.sigma) ** 2
    slips = {
        SIGMA_NOT_SQUARED: data.v**2 / data.sigma,
        "You get this value if you divide $\\sigma$ by $v$. Divide $v$ by $\\sigma$.": 1 / term,
    }
    work.ask("term_of_T", Number(term, decimals=1, possible=(0, None), mistakes=slips))


def draw_adjusted(rng: Generator) -> dict[str, Any] | None:
    sigma = rng.choice([2, 3, 4, 5, 6], 7)
    R = redundancy_matrix(DESIGN, sigma)
    r, culprit = R.diagonal(), rng.integers(6)
    errors = rng.normal(0, sigma)
    errors[culprit] += rng.choice([-6, 6]) * sigma[culprit] / np.sqrt(r[culprit])
    v = -R @ errors
    size = abs(v) / (sigma * np.sqrt(r))
    clear = size[culprit] > max(CRITICAL, np.delete(size, culprit).max()) + 0.5
    if not clear or r.min() < 0.2 or abs(v).argmax() == culprit:
        return None
    return {"sigma": sigma, "v": v.round(1), "r": r[:6].round(2)}


def show_adjusted(data: Numbers) -> str:
    columns = {
        "line": range(1, 8),
        "σ (mm)": data.sigma,
        "v (mm)": data.v,
        "redundancy number": [*data.r, "?"],
    }
    numbered = [(*line, number) for number, line in enumerate(LINES, 1)]
    return sketch(PLACES, numbered, fixed=["A", "B"]) + table(
        columns, {"v (mm)": "+.1f", "redundancy number": ".2f"}
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_adjusted,
    show=show_adjusted,
    hints=[
        "As $p_i = \\sigma_0^2/\\sigma_i^2$, the statistic $[pvv]/\\sigma_0^2$ is the sum of "
        "$(v_i/\\sigma_i)^2$, whatever $\\sigma_0$ is.",
        "The degrees of freedom are the lines minus the unknown heights, and "
        "$T = r\\,\\hat\\sigma_0^2/\\sigma_0^2$.",
    ],
    reread="The global test",
)
def overall(data: Numbers, work: Working) -> None:
    terms = (data.v / data.sigma) ** 2
    columns = {"line": range(1, 8), "v (mm)": data.v, "σ (mm)": data.sigma, "(v/σ)²": terms}
    work.show(table(columns, {"v (mm)": "+.1f", "(v/σ)²": ".2f"}))
    work.show(f"$T = \\sum (v_i/\\sigma_i)^2 = {tex_sum(terms, decimals=2)}$")
    T = terms.sum()
    slips = {
        "Divide each residual by its own $\\sigma$ before squaring.": data.v @ data.v,
        SIGMA_NOT_SQUARED: sum(data.v**2 / data.sigma),
        "This is $\\hat\\sigma_0^2/\\sigma_0^2$. $T$ is not divided by $r$.": T / 4,
    }
    T = work.ask("T", Number(T, decimals=1, tolerance=0.3, possible=(0, None), mistakes=slips))

    r = work.step(4, WRONG_REDUNDANCY)
    work.show(f"There are $r = n - u = 7 - 3 = {r}$ degrees of freedom. Read that column.")
    slips = {slip: UPPER_BOUNDS[wrong] for slip, wrong in WRONG_REDUNDANCY.items()}
    work.ask("upper_bound", Number(UPPER_BOUNDS[r], decimals=2, mistakes=slips))

    work.show(f"$\\hat\\sigma_0/\\sigma_0 = \\sqrt{{T/r}} = \\sqrt{{{T:.2f}/{r}}}$")
    slips = {
        "This is the ratio of the variances; take its root.": T / r,
        "You get this value if you divide by $n$. Only $n - u$ lines are redundant.": np.sqrt(
            T / 7
        ),
        "You get this value if you divide $r$ by $T$. The estimate belongs on top.": np.sqrt(r / T),
    }
    work.ask(
        "sigma_ratio",
        Number(np.sqrt(T / r), decimals=2, tolerance=0.02, possible=(0, None), mistakes=slips),
    )


@exercise(
    "hand",
    marks=5,
    draw=draw_adjusted,
    hints=[
        "The seven redundancy numbers add up to the redundancy of the network.",
        "$t_i = v_i/(\\sigma_i\\sqrt{r_i})$, and the suspect has the largest $|t_i|$.",
        "A residual shows only the fraction $r_i$ of its line's error, and has the other sign.",
    ],
    reread="Data snooping",
)
def snoop(data: Numbers, work: Working) -> None:
    work.after(overall)  # a wrong count of the degrees of freedom is one slip, not two
    v, sigma, known = data.v, data.sigma, data.r.sum()
    redundancy = work.step(4, WRONG_REDUNDANCY)
    work.show(f"The six redundancy numbers make ${tex_sum(data.r, decimals=2)} = {known:.2f}$.")
    work.show(f"All seven add up to $n - u$, so $r_7 = {redundancy} - {known:.2f}$.")
    slips: dict[str, Any] = {
        "The redundancy numbers add up to $n - u$, not to $u$.": 3 - known,
        "The redundancy numbers add up to $n - u$, not to $n$.": 7 - known,
    }
    r_7 = work.ask(
        "r_7",
        Number(redundancy - known, decimals=2, tolerance=0.02, possible=(0, 1), mistakes=slips),
    )

    r = np.append(data.r, r_7)
    root = work.step(np.sqrt(r), {NO_ROOT: r})
    t = v / (sigma * root)
    work.show("Divide each residual by its own standard deviation: $t = v/(\\sigma\\sqrt{r})$.")
    columns = {"line": range(1, 8), "v (mm)": v, "σ (mm)": sigma, "r": r, "σ√r (mm)": sigma * root}
    formats = {"v (mm)": "+.1f", "r": ".2f", "σ√r (mm)": ".3f", "t": "+.2f"}
    work.show(table(columns | {"t": t}, formats))
    slips = {
        NO_REDUNDANCY: v / sigma,
        NO_ROOT: v / (sigma * r),
        "A test value keeps the sign of its residual.": abs(t),
    }
    t = work.ask("t", Number(t, decimals=1, mistakes=slips))
    size = abs(t)

    work.show(f"The largest $|t|$ is {size.max():.2f}, which is above {CRITICAL}.")
    slips = {
        "This line has the largest residual. Compare the test values instead.": abs(v).argmax() + 1
    }
    tied = list(np.flatnonzero(size == size.max())[1:] + 1)
    suspect = Number(size.argmax() + 1, tolerance=0.1, mistakes=slips, also=tied)
    i = int(work.ask("suspect", suspect)) - 1

    work.show(f"The blunder is about $-v_{i + 1}/r_{i + 1} = {tex(-v[i], 1)}/{r[i]:.2f}$ mm.")
    slips = {
        "A residual has the opposite sign to the error that causes it.": v[i] / r[i],
        "Only the fraction $r_i$ of the blunder shows in the residual.": -v[i],
        "You get this value if you multiply by $r_i$. Divide by it.": -v[i] * r[i],
    }
    from_test_value = -t[i] * sigma[i] / root[i]
    work.ask("blunder", Number(-v[i] / r[i], "mm", 0, also=[from_test_value], mistakes=slips))

    work.show(
        f"$\\nabla_0 = \\delta_0\\,\\sigma_{i + 1}/\\sqrt{{r_{i + 1}}} = "
        f"{SHIFT} \\cdot {sigma[i]}/\\sqrt{{{r[i]:.2f}}}$ mm"
    )
    slips = {
        "A blunder of this size is detected only half of the time. Allow for the power.": (
            CRITICAL * sigma[i] / root[i]
        ),
        "A small redundancy number hides errors, so divide by its root.": (
            SHIFT * sigma[i] * root[i]
        ),
        NO_ROOT: SHIFT * sigma[i] / r[i],
    }
    detectable = SHIFT * sigma[i] / root[i]
    work.ask(
        "detectable", Number(detectable, "mm", 1, tolerance=0.3, possible=(0, None), mistakes=slips)
    )


@exercise(
    "derive",
    marks=4,
    hints=[
        "With two unknown heights, $A$ has the rows (1, 0), (−1, 1) and (0, −1), and "
        "`P = sp.diag(1 / D1, 1 / D2, 1 / D3)`. Form $R = I - A(A^TPA)^{-1}A^TP$.",
        "$v = -R\\Delta$, and the misclosure is the sum of the three errors. So you may put "
        "all of it in one line: $\\Delta = (w, 0, 0)$.",
        "Line 1 has $\\sigma_1 = \\mu\\sqrt{D_1}$.",
    ],
    reread="Where an error goes",
)
def single_line(work: Working) -> None:
    D1, D2, D3, mu, delta0 = sp.symbols("D1 D2 D3 mu delta0", positive=True)
    w, D = sp.Symbol("w", real=True), D1 + D2 + D3
    slips = {
        "This is the part that stays in the adjusted line; subtract it from 1.": 1 - D1 / D,
        "You get this formula if you weight by the length. The weight is $1/D$.": (
            1 / D1 / (1 / D1 + 1 / D2 + 1 / D3)
        ),
    }
    r = work.ask("r_1", Expression(D1 / D, mistakes=slips))

    v, sigma = -r * w, mu * sp.sqrt(D1)
    root = work.step(sp.sqrt(r), {NO_REDUNDANCY: 1, NO_ROOT: r})
    slips = {
        NO_REDUNDANCY: v / sigma,
        NO_ROOT: v / (sigma * r),
        "The residual has the opposite sign to the misclosure.": -v / (sigma * root),
    }
    work.ask("t_1", Expression(v / (sigma * root), mistakes=slips))

    slips = {NO_REDUNDANCY: delta0 * sigma, NO_ROOT: delta0 * sigma / r}
    work.ask("nabla_1", Expression(delta0 * sigma / root, mistakes=slips))


def clean_with(
    rounds: int = 99,
    power: float = 0.5,
    renumber: bool = True,
    order: Callable[..., list[int]] = sorted,
) -> Callable[..., Any]:
    def clean(A: np.ndarray, l: np.ndarray, sigma: np.ndarray) -> list[int]:
        kept, removed = list(range(len(l))), []
        for _ in range(max(rounds, 1)):
            R = redundancy_matrix(A[kept], sigma[kept])
            size = abs(R @ l[kept]) / (sigma[kept] * R.diagonal() ** power)
            if rounds == 0:
                return np.flatnonzero(size > CRITICAL).tolist()
            if size.max() <= CRITICAL:
                break
            row = kept.pop(size.argmax())
            removed.append(row if renumber else int(size.argmax()))
        return order(removed)

    return clean


@exercise(
    "implement",
    marks=4,
    hints=[
        "Keep a list `kept` of row numbers, and adjust `A[kept]` and `l[kept]` in a loop. The "
        "residuals are $v = Rl$.",
        "`argmax` gives a position among the rows that are left. `kept.pop(position)` removes that "
        "row and returns its original number.",
    ],
    reread="Data snooping",
)
def program() -> dict[str, Answer]:
    A = design_matrix(list(combinations("APRST", 2)) + [("A", "P"), ("S", "T")], "PRST")
    sigma = np.array([3.0, 4, 5, 4, 1.5, 3, 4, 2, 5, 3, 4, 3])
    noise = np.array([1.0, -3, 4, 2, -1, 2, -4, 1, 3, -2, -3, 1])

    def case(blunders: dict[int, float]) -> tuple[np.ndarray, ...]:
        return A, noise + [blunders.get(row, 0) for row in range(12)], sigma

    cases = [case({7: 40}), case({}), case({1: -70, 9: 30}), case({4: -13})]
    cases += [case({2: 35, 9: -70})]
    # One height measured three times, with |t| = 3.28 and 3.30 in row 0: these pin the 3.29.
    cases += [
        (np.ones((3, 1)), np.array([error, 0, 0]), np.array([2.0, 4, 5]))
        for error in (12.17, 12.23, -12.17, -12.23)
    ]
    mistakes = {
        "You get these results if you remove every row that fails. Remove only the worst, and "
        "adjust again.": clean_with(0),
        "You get these results if you stop after one blunder. Test again until nothing fails.": (
            clean_with(rounds=1)
        ),
        NO_REDUNDANCY: clean_with(power=0),
        "These are the right rows. Sort the list.": clean_with(order=list),
        "After a removal the rows shift. Return their original numbers.": clean_with(
            renumber=False
        ),
    }
    return {"find_blunders": Function(clean_with(), cases, mistakes=mistakes)}


LEVELLED = [("A", "P"), ("P", "R"), ("R", "B"), ("R", "S"), ("S", "T")]
ROUTES = [("A", "R"), ("P", "S"), ("P", "T"), ("B", "S"), ("B", "T"), ("A", "T")]
ROUTE_DESIGN = design_matrix(LEVELLED + ROUTES, "PRST")
EXTRA = range(6, 12)


def worst_detectable(lengths: np.ndarray, extra: Sequence[int]) -> float:
    rows = [*range(5), *(int(number) - 1 for number in extra)]
    sigma = 3 * np.sqrt(lengths[rows])
    r = redundancy_matrix(ROUTE_DESIGN[rows], sigma).diagonal()
    return np.inf if r.min() < 1e-9 else (SHIFT * sigma / np.sqrt(r)).max()


def draw_routes(rng: Generator) -> dict[str, Any] | None:
    lengths = np.append(rng.uniform(1, 3, 5), rng.uniform(2, 7, 6)).round(1)
    worst = sorted(worst_detectable(lengths, plan) for plan in combinations(EXTRA, 2))
    limit = int(worst[0] + 1.2)
    return {"lengths": lengths, "limit": limit} if limit < worst[3] else None


def show_routes(data: Numbers) -> str:
    columns = {
        "line": range(1, 12),
        "between": [" – ".join(line) for line in LEVELLED + ROUTES],
        "D (km)": data.lengths,
        "state": ["levelled"] * 5 + ["possible"] * 6,
    }
    places = {"A": (0, 0), "P": (1, 1), "R": (0, 2), "B": (0, 4), "S": (1, 3), "T": (1.8, 2)}
    numbered = [(*line, number) for number, line in enumerate(LEVELLED, 1)]
    return (
        sketch(places, numbered, fixed=["A", "B"], arrows=False)
        + table(columns, {"D (km)": ".1f"})
        + f"No line may have a smallest detectable error above **{data.limit} mm**."
    )


@exercise(
    "interpret",
    marks=3,
    draw=draw_routes,
    show=show_routes,
    hints=[
        "Which of the levelled lines lie on no loop and on no route between benchmarks? One of "
        "your new lines must reach T.",
        "By 13.3, a line is checked only as well as the loops through it are short. For each pair, "
        "form $R$ for the seven lines and find the largest $4.13\\,\\sigma_i/\\sqrt{r_i}$.",
    ],
    reread="The smallest detectable error",
)
def design(data: Numbers) -> dict[str, Answer]:
    def validate(extra: Sequence[int]) -> str | None:
        if len(extra) != 2 or len(set(extra) & set(EXTRA)) != 2:
            return "Give two different lines, numbered from 6 to 11."
        worst = worst_detectable(data.lengths, extra)
        if np.isinf(worst):
            return "One line is still unchecked: its redundancy number is zero."
        if worst > data.limit:
            return f"Every line is checked, but one could hide {worst:.1f} mm."
        return None

    plans = sorted(combinations(EXTRA, 2), key=lambda plan: worst_detectable(data.lengths, plan))
    mistakes = {"still unchecked": [6, 7], "could hide": list(plans[5]), "two different": [8]}
    example = list(plans[0])
    return {"extra": Custom(example, validate, form="two line numbers", mistakes=mistakes)}


@exercise(
    "interpret",
    marks=2,
    hints=[
        "A test sees only $R\\Delta$, and $RA = 0$. Could the fault be mistaken for a change "
        "in the unknown heights?",
        "Think of the misclosure of a loop, and of a line between two benchmarks. Does the fault "
        "change it?",
    ],
    reread="Where an error goes",
)
def blind_spots() -> dict[str, Answer]:
    return {
        "invisible": Choice(
            {"a", "c", "e"},
            mistakes={
                "With two benchmarks, a route between them checks both heights.": {*"abce"},
                "A loop fails to close, even if you cannot tell which line is at fault.": {*"acde"},
                "One more fault is invisible. Can two errors cancel in every loop?": {"a", "c"},
            },
        )
    }


report = written(
    marks=2,
    hints=[
        "What does a test that passes say about blunders smaller than $\\nabla_0$?",
        "Does a small standard deviation need any redundancy at all?",
    ],
)

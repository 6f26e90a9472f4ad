"""Personal numbers, checks and hints for the exercises on weights."""

from collections.abc import Callable
from itertools import pairwise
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

NO_WEIGHTS = "You get this value if you leave out the weights. A better line must count more."
NOT_SQUARED = "A weight is inverse to the variance, not to the standard deviation."
UPSIDE_DOWN = (
    "You get this result if you turn the ratio upside down. The more precise "
    "measurement has the larger weight."
)


def draw_one_weight(rng: Generator) -> dict[str, Any]:
    return {"sigma0": rng.integers(6, 13), "sigma": rng.integers(2, 6)}


def show_one_weight(data: Numbers) -> str:
    return (
        f"Weight 1 belongs to $\\sigma_0$ = **{data.sigma0} mm**. "
        f"The distance has $\\sigma$ = **{data.sigma} mm**."
    )


@exercise(
    "hand",
    marks=0,
    draw=draw_one_weight,
    show=show_one_weight,
    hints=[
        "A weight compares two variances. A variance is the square of a standard deviation.",
        "Use $p = \\sigma_0^2/\\sigma^2$. Here $\\sigma < \\sigma_0$, so the weight is above 1.",
    ],
    reread="What a weight is",
)
def one_weight(data: Numbers, work: Working) -> None:
    ratio = data.sigma0 / data.sigma
    work.show(f"$p = \\sigma_0^2/\\sigma^2 = {data.sigma0}^2/{data.sigma}^2$")
    slips = {NOT_SQUARED: ratio, UPSIDE_DOWN: ratio**-2}
    work.ask("p_one", Number(ratio**2, decimals=2, mistakes=slips, possible=(0, None)))


def draw_two_lines(rng: Generator) -> dict[str, Any]:
    first = rng.integers(10, 40)
    return {
        "h": [first, first + rng.integers(6, 16)],
        "p": rng.choice(np.arange(1, 6), 2, replace=False),
    }


def show_two_lines(data: Numbers) -> str:
    return table({"line": [1, 2], "h (mm)": data.h, "weight p": data.p})


@exercise(
    "hand",
    marks=0,
    draw=draw_two_lines,
    show=show_two_lines,
    hints=[
        "Multiply each height difference by its weight, and add the two products.",
        "Divide by the sum of the weights. The result lies nearer to the line of larger weight.",
    ],
    reread="The weighted mean",
)
def two_lines(data: Numbers, work: Working) -> None:
    h, p = data.h, data.p
    work.show(f"$\\bar h = [ph]/[p] = ({tex_sum(p, h)})/({tex_sum(p)})$ mm")
    slips = {
        NO_WEIGHTS: h.mean(),
        "You get this value if you divide by the number of lines. Divide by $[p]$.": p @ h / 2,
    }
    work.ask("h_mean", Number(p @ h / p.sum(), "mm", 1, mistakes=slips))


def draw_instruments(rng: Generator) -> dict[str, Any]:
    angle, distance = rng.choice(np.arange(2, 9), 2, replace=False)
    return {"angle": angle, "distance": distance, "repeats": rng.integers(3, 7)}


def show_instruments(data: Numbers) -> str:
    return (
        f"An angle measured once has $\\sigma$ = **{data.angle}″**, and a distance "
        f"**{data.distance} mm**. The repeated angle is a mean of **{data.repeats}** readings."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_instruments,
    show=show_instruments,
    hints=[
        "Weight 1 belongs to the single angle, so $\\sigma_0$ is its standard deviation.",
        "Use $p = \\sigma_0^2/\\sigma^2$ each time. What is the variance of a mean? And of a sum?",
    ],
    reread="What a weight is",
)
def instruments(data: Numbers, work: Working) -> None:
    ratio, n = data.angle / data.distance, data.repeats
    power = work.step(1, {NOT_SQUARED: 0.5, UPSIDE_DOWN: -1})
    variance = data.angle**2
    work.show(f"The single angle has weight 1, so $\\sigma_0^2 = {data.angle}^2 = {variance}$.")
    work.show(f"A distance has $p = \\sigma_0^2/\\sigma^2 = {variance}/{data.distance}^2$.")
    slips = {NOT_SQUARED: ratio, UPSIDE_DOWN: ratio**-2}
    work.ask(
        "p_distance", Number(ratio ** (2 * power), decimals=2, mistakes=slips, possible=(0, None))
    )

    work.show(
        f"A mean of {n} readings has the variance ${variance}/{n}$, so "
        f"$p = {variance}/({variance}/{n})$."
    )
    slips = {NOT_SQUARED: n**0.5, UPSIDE_DOWN: 1 / n}
    work.ask(
        "p_repeated", Number(float(n) ** power, decimals=2, mistakes=slips, possible=(0, None))
    )

    work.show(
        f"A sum of three angles has the variance $3 \\cdot {variance} = {3 * variance}$, so "
        f"$p = {variance}/{3 * variance}$."
    )
    slips = {
        "Weights add in a mean. In a sum it is the variances that add.": 3,
        "You get this value if you add the standard deviations. Add the variances.": 1 / 9,
        NOT_SQUARED: 3**-0.5,
    }
    work.ask("p_sum", Number((1 / 3) ** power, decimals=2, mistakes=slips, possible=(0, None)))


# The third line runs away from the junction.
TOWARDS_J = np.array([1, 1, -1, 1])
LINES = [("A", "J"), ("B", "J"), ("J", "C"), ("E", "J")]
UNIT_STATIONS = 60


def draw_junction(rng: Generator) -> dict[str, Any]:
    height = rng.uniform(410, 490)
    known = (height + rng.uniform(-40, 40, 4)).round(3)
    stations = rng.choice([10, 12, 15, 20, 30, 60], 4, replace=False)
    dh = TOWARDS_J * (height - known) + rng.normal(0, 0.002 * np.sqrt(stations))
    return {"known": known, "dh": dh.round(3), "stations": stations}


def show_junction(data: Numbers) -> str:
    columns = {
        "line": [" → ".join(line) for line in LINES],
        "height of the benchmark (m)": data.known,
        "h (m)": data.dh,
        "stations": data.stations,
    }
    places = {"A": (1, -2), "B": (1, 1.6), "C": (-0.8, 2), "E": (-0.9, -1.4), "J": (0, 0)}
    formats = {"height of the benchmark (m)": ".3f", "h (m)": "+.3f"}
    return sketch(places, LINES, fixed=list("ABCE")) + table(columns, formats)


@exercise(
    "hand",
    marks=3,
    draw=draw_junction,
    show=show_junction,
    hints=[
        "$h$ is the height of a line's end minus that of its start. One line starts at J.",
        "Subtract the smallest height, weight the remainders in millimetres, and divide by $[p]$.",
    ],
    reread="The weighted mean",
)
def junction(data: Numbers, work: Working) -> None:
    heights = data.known + TOWARDS_J * data.dh
    work.show("Add $h$ if the line ends at J, and subtract it if the line starts there:")
    for i, (start, end) in enumerate(LINES):
        term = f"{'+' if end == 'J' else '-'} {tex(data.dh[i], 3, factor=True)}"
        work.show(f"{start} → {end}: ${data.known[i]:.3f} {term} = {heights[i]:.3f}$ m")
    slips = {"One line runs from J, so its $h$ is subtracted.": data.known + data.dh}
    heights = work.ask("heights", Number(heights, "m", 3, tolerance=0.0005, mistakes=slips))

    p = UNIT_STATIONS / data.stations
    fractions = ", ".join(f"${UNIT_STATIONS}/{count}$" for count in data.stations)
    work.show(f"The weights $p = {UNIT_STATIONS}/\\text{{stations}}$ are {fractions}.")
    p = work.ask("p", Number(p, mistakes={"These are inverse weights.": 1 / p}, possible=(0, None)))

    x0 = heights.min()
    eps = 1000 * (heights - x0)
    work.show(f"Take out $x_0 = {x0:.3f}$ m. The remainders are $\\varepsilon = {tex(eps)}$ mm.")
    work.show(f"$[p\\varepsilon] = {tex_sum(p, eps)} = {tex(p @ eps)}$ mm")
    work.show(f"$[p] = {tex_sum(p)} = {tex(p.sum())}$")
    work.show(
        f"$H_J = x_0 + [p\\varepsilon]/[p] = {x0:.3f} + {p @ eps / 1000:.3f}/{tex(p.sum())}$ m"
    )
    slips = {
        NO_WEIGHTS: heights.mean(),
        "You get this value if you use the numbers of stations as weights. More stations "
        "make a line worse.": np.average(heights, weights=data.stations),
    }
    also = [x0 + shares @ eps / 1000 for shares in normalised_weights(p)]
    work.ask("H_J", Number(p @ heights / p.sum(), "m", 4, mistakes=slips, also=also))


def normalised_weights(p: np.ndarray) -> list[np.ndarray]:
    """Exact, and as they may be written on paper."""
    shares = p / p.sum()
    return [shares, shares.round(4), shares.round(3)]


def pvv_without_residuals(heights: np.ndarray, p: np.ndarray, mean: float) -> list[float]:
    """The chapter's second formula. It takes a difference, so it magnifies every rounding."""
    eps, mean_eps = 1000 * (heights - heights.min()), 1000 * (mean - heights.min())
    return [
        p.sum() * (shares @ eps**2 - centre**2)
        for shares in normalised_weights(p)
        for centre in (mean_eps, round(mean_eps, 1), round(shares @ eps, 2), shares @ eps)
    ]


@exercise(
    "hand",
    marks=4,
    draw=draw_junction,
    hints=[
        "Each $v$ is the mean minus that line's height of J. See that $[pv]$ is zero apart from "
        "rounding.",
        "Four lines and one unknown leave three degrees of freedom.",
        "Anything of weight $p$ has the standard deviation $\\hat\\sigma_0/\\sqrt p$. "
        "What is the weight of the mean? And of a line of one station?",
    ],
    reread="The standard deviation of unit weight",
)
def accuracy(data: Numbers, work: Working) -> None:
    before = work.after(junction)
    heights, p = before.heights, before.p
    v = 1000 * (before.H_J - heights)
    mean = round(float(before.H_J), 4)
    on_paper = 1000 * (mean - heights)
    work.show(f"Each residual is $v = H_J - x$, with $H_J = {mean:.4f}$ m:")
    columns = {"x (m)": heights, "p": p, "v (mm)": on_paper, "pv": p * on_paper}
    formats = {"x (m)": ".3f", "p": "g", "v (mm)": "+z.1f", "pv": "+z.1f", "pvv": ".2f"}
    work.show(table(columns | {"pvv": p * on_paper**2}, formats))
    work.show(f"Check: $[pv] = {tex(p @ on_paper, 1)}$, which is zero apart from rounding.")
    work.show(f"$[pvv] = {tex_sum(p * on_paper**2, decimals=2)} = {p @ on_paper**2:.2f}$ mm²")
    slips = {
        NO_WEIGHTS: v @ v,
        "You get this value if you square the weights too. Square only the residuals.": (p * v)
        @ (p * v),
        "You get this value if you divide by the weights. Multiply each $v^2$ by its weight.": v
        @ (v / p),
    }
    also = pvv_without_residuals(heights, p, before.H_J)
    # As [pv] = 0, rounding the mean barely moves [pvv]; the tolerance allows for rounded products.
    pvv = work.ask(
        "pvv",
        Number(p @ v**2, "mm²", 0, tolerance=2, mistakes=slips, also=also, possible=(0, None)),
    )

    work.show(f"$\\hat\\sigma_0 = \\sqrt{{[pvv]/(n - 1)}} = \\sqrt{{{pvv:.0f}/3}}$ mm")
    slips = {
        "You get this value if you divide by $n$. "
        "The mean has used up one degree of freedom.": np.sqrt(pvv / 4),
        "You get this value if you divide by $[p]$. "
        "The divisor counts lines, not weights.": np.sqrt(pvv / p.sum()),
    }
    s0 = work.ask("s0", Number(np.sqrt(pvv / 3), "mm", 1, mistakes=slips, possible=(0, None)))

    work.show(
        "The mean has the weight $[p]$, so "
        f"$\\hat\\sigma_J = \\hat\\sigma_0/\\sqrt{{[p]}} = {s0:.2f}/\\sqrt{{{tex(p.sum())}}}$ mm."
    )
    no_root = "Divide by the root of the weight."
    power = work.step(0.5, {no_root: 1})
    slips = {"The weight of the mean is $[p]$, not $n$.": s0 / 2, no_root: s0 / p.sum()}
    work.ask("s_J", Number(s0 / p.sum() ** power, "mm", 1, mistakes=slips, possible=(0, None)))

    work.show(
        f"One station has the weight ${UNIT_STATIONS}/1$, so its standard deviation is "
        f"${s0:.2f}/\\sqrt{{{UNIT_STATIONS}}}$ mm."
    )
    slips = {
        "Error grows as the root of the number of stations.": s0 / UNIT_STATIONS,
        "One station is better than a line of many.": s0 * np.sqrt(UNIT_STATIONS),
    }
    work.ask(
        "s_station",
        Number(
            s0 / UNIT_STATIONS**power, "mm", 2, tolerance=0.02, mistakes=slips, possible=(0, None)
        ),
    )


CLASSES = {"I": 3, "II": 5, "III": 10, "IV": 20, "technical": 50}


def draw_line(rng: Generator) -> dict[str, Any]:
    lengths, dh = rng.uniform(1.5, 7, 3).round(1), rng.uniform(-6, 6, 3).round(3)
    per_root_km = rng.choice([4, 7.5, 15, 30]) * rng.uniform(0.9, 1.1) * rng.choice([-1, 1])
    start = round(rng.uniform(80, 160), 3)
    end = start + dh.sum() - per_root_km * np.sqrt(lengths.sum()) / 1000
    return {"lengths": lengths, "dh": dh, "start": start, "end": round(end, 3)}


def show_line(data: Numbers) -> str:
    sections = {"section": ["A → 1", "1 → 2", "2 → B"], "h (m)": data.dh, "D (km)": data.lengths}
    return f"Benchmarks: A **{data.start:.3f} m**, B **{data.end:.3f} m**.\n" + table(
        sections, {"h (m)": "+.3f", "D (km)": ".1f"}
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_line,
    show=show_line,
    hints=[
        "The three differences should add up to $H_B - H_A$.",
        "The tolerance uses the root of the whole length. Compare $|w|/\\sqrt D$ with each class.",
    ],
    reread="Classes of levelling",
)
def line(data: Numbers, work: Working) -> None:
    measured, known = data.dh.sum(), data.end - data.start
    w = 1000 * (measured - known)
    work.show(f"$[h] = {tex_sum(data.dh, decimals=3)} = {tex(measured, 3)}$ m")
    work.show(f"$H_B - H_A = {data.end:.3f} - {data.start:.3f} = {tex(known, 3)}$ m")
    work.show(f"$w = [h] - (H_B - H_A) = {tex(measured, 3)} - {tex(known, 3, factor=True)}$ m")
    slips = {
        "Take what was measured minus what should be.": -w,
        "This is the measured sum. The line is not a loop, so what should it be?": 1000 * measured,
    }
    w = work.ask("w", Number(w, "mm", 0, tolerance=0.5, mistakes=slips))

    length = data.lengths.sum()
    work.show(f"$D = {tex_sum(data.lengths, decimals=1)} = {length:.1f}$ km")
    work.show(f"$w_{{\\max}} = 10\\sqrt D = 10\\sqrt{{{length:.1f}}}$ mm")
    slips = {
        "A tolerance grows as $\\sqrt D$, not as $D$.": 10 * length,
        "You get this value if you put $D$ in metres. The tolerance takes $D$ in kilometres.": 10
        * np.sqrt(1000 * length),
        "You get this value if you add the sections' tolerances. Add their lengths, then "
        "take the root.": (10 * np.sqrt(data.lengths).sum()),
    }
    w_max = work.ask(
        "w_max", Number(10 * np.sqrt(length), "mm", 0, mistakes=slips, possible=(0, None))
    )

    allowed = np.array(list(CLASSES.values())) * w_max / CLASSES["III"]
    work.show(
        f"Find the first class whose $\\mu_{{\\max}}\\sqrt D$ is at least $|w| = {abs(w):.0f}$ mm:"
    )
    work.show(table({"class": list(CLASSES), "tolerance (mm)": allowed}, {"tolerance (mm)": ".1f"}))
    # After a slip in w, it may be that no class is met.
    names, best = [*CLASSES, "none"], np.count_nonzero(allowed < abs(w))
    too_good = {"The misclosure is beyond the tolerance of that class.": names[best - 1]}
    work.ask("best_class", Choice(names[best], mistakes=too_good if best else {}))


@exercise(
    "derive",
    marks=3,
    hints=[
        "The variance of $c_1x_1 + c_2x_2$ is $c_1^2\\sigma_1^2 + c_2^2\\sigma_2^2$.",
        "`sp.solve(sp.diff(variance, a), a)` returns a list. Put its one entry back with `.subs`.",
    ],
    reread="Why least squares is right",
)
def blend(work: Working) -> None:
    a, first, second = sp.symbols("a sigma1 sigma2", positive=True)
    slips = {
        "The coefficients are squared too.": a * first**2 + (1 - a) * second**2,
        "You get this formula if you add standard deviations. Add variances.": (
            a * first + (1 - a) * second
        )
        ** 2,
    }
    variance = a**2 * first**2 + (1 - a) ** 2 * second**2
    variance = work.ask("variance", Expression(variance, mistakes=slips))

    a_best = sp.factor(-variance.diff(a).subs(a, 0) / variance.diff(a, 2))
    slips = {UPSIDE_DOWN: 1 - a_best, NOT_SQUARED: second / (first + second)}
    a_best = work.ask("a_best", Expression(a_best, mistakes=slips))

    least = sp.factor(variance.subs(a, a_best))
    slips = {
        "This is the variance of the plain mean, with $a = 1/2$.": variance.subs(a, sp.S.Half),
        "This is the weight; the variance is its inverse.": first**-2 + second**-2,
    }
    work.ask("least", Expression(least, mistakes=slips))


def double_runs_with(
    *, sign: int = 1, power: int = 1, runs: int = 2, fitted: int = 0, scale: int = 1000
) -> Callable[..., float]:
    def mu(forward: np.ndarray, back: np.ndarray, D: np.ndarray) -> float:
        d = scale * (forward + sign * back)
        return np.sqrt(np.sum(d**2 / D**power) / (runs * (len(D) - fitted)))

    return mu


def pooled(forward: np.ndarray, back: np.ndarray, D: np.ndarray) -> float:
    return 1000 * np.sqrt(np.sum((forward + back) ** 2) / (2 * D.sum()))


@exercise(
    "implement",
    marks=3,
    hints=[
        "Forward plus back should be zero, so their sum $d$ is a true error.",
        "That sum comes from $2D$ kilometres of levelling. Give it the weight $1/(2D)$, and weight "
        "1 belongs to one kilometre.",
        "With true errors, $\\hat\\sigma_0^2 = [p\\Delta\\Delta]/n$.",
    ],
    reread="Precision from double runs",
)
def double_runs() -> dict[str, Answer]:
    books = [
        ([1.204, -0.873], [-1.201, 0.869], [1.0, 4.0]),
        ([2.315, 0.448, -3.102], [-2.321, -0.446, 3.111], [2.5, 0.8, 5.2]),
        ([-0.512, 4.07, 1.333, -2.6], [0.512, -4.062, -1.338, 2.597], [0.6, 3.1, 1.9, 1.2]),
    ]
    mistakes = {
        "The back run has the opposite sign already, so add the two.": double_runs_with(sign=-1),
        "You get these results if you leave out the weights. A longer section must count "
        "less.": double_runs_with(power=0),
        "You get these results if you multiply by the length. A longer section has a "
        "smaller weight.": double_runs_with(power=-1),
        "Each discrepancy contains the errors of two runs.": double_runs_with(runs=1),
        "This is for the mean of both runs; one run is asked for.": double_runs_with(runs=4),
        "These are true errors, so divide by $n$, not $n - 1$.": double_runs_with(fitted=1),
        "You get these results if you work in metres. Return millimetres.": double_runs_with(
            scale=1
        ),
        "Dividing by the total length is right on average, but lets the long sections dominate. "
        "Give each square its own weight.": pooled,
    }
    cases = [tuple(map(np.array, book)) for book in books]
    return {"mu_from_double_runs": Function(double_runs_with(), cases, mistakes=mistakes)}


@exercise(
    "interpret",
    marks=2,
    hints=[
        "Put $4p$ for $p$ in each formula, and see where the 4 cancels.",
        "A real height cannot depend on an arbitrary choice. What does weight 1 mean now?",
    ],
    reread="The standard deviation of unit weight",
)
def yardstick() -> dict[str, Answer]:
    return {
        "changed": Choice(
            {"b", "c"},
            mistakes={
                "The factor cancels between $[px]$ and $[p]$.": {"a", "b", "c"},
                "$\\hat\\sigma_0$ and $\\sqrt{[p]}$ change by the same factor.": {"b", "c", "d"},
                "A kilometre is levelled no worse because you chose another $c$.": {"b", "c", "e"},
            },
        ),
        "s0_factor": Number(
            2,
            mistakes={
                "That is the factor of the variance.": 4,
                "Weight 1 now belongs to a longer line. Is that more precise, or less?": 0.5,
            },
            possible=(0, None),
        ),
    }


SHORT_KM, LONG_KM = 4, 100


def draw_growth(rng: Generator) -> dict[str, Any]:
    mu, lam = rng.uniform(1.2, 3), rng.uniform(0.25, 0.6)
    lengths = np.array([SHORT_KM, LONG_KM])
    return {"rms": np.sqrt(mu**2 * lengths + lam**2 * lengths**2).round(1)}


def show_growth(data: Numbers) -> str:
    columns = {"length of loop (km)": [SHORT_KM, LONG_KM], "rms misclosure (mm)": data.rms}
    return table(columns, {"rms misclosure (mm)": ".1f"})


@exercise(
    "interpret",
    marks=3,
    draw=draw_growth,
    show=show_growth,
    hints=[
        "Square each rms and divide by its $D$. What does the model say that this equals?",
        "$\\text{rms}^2/D = \\mu^2 + \\lambda^2D$ is a straight line in $D$, and you have two "
        "points on it.",
        "For the length, set $\\mu^2D + \\lambda^2D^2$ equal to $(5\\sqrt D)^2$.",
    ],
    reread="Break it",
)
def growth(data: Numbers, work: Working) -> None:
    short, long = data.rms**2 / [SHORT_KM, LONG_KM]
    lam2 = (long - short) / (LONG_KM - SHORT_KM)
    slips = {
        "Part of the long loops' error is random.": data.rms[1] / LONG_KM,
        "This is $\\lambda^2$; take its root.": lam2,
    }
    lam = work.ask("lam", Number(np.sqrt(lam2), "mm/km", 2, mistakes=slips, possible=(0, None)))

    mu2 = short - SHORT_KM * lam**2
    slips = {
        "Even the short loops contain some systematic error.": np.sqrt(short),
        "This is $\\mu^2$; take its root.": mu2,
    }
    also = [np.sqrt(long - LONG_KM * lam**2)]  # the long loops magnify the rounding of λ
    mu = work.ask(
        "mu",
        Number(
            np.sqrt(mu2), "mm/√km", 2, tolerance=0.02, mistakes=slips, also=also, possible=(0, None)
        ),
    )

    longest = (25 - mu**2) / lam**2
    slips = {
        "Here the two parts are equal. Compare their total with the tolerance.": (mu / lam) ** 2,
        "Random and systematic parts add as squares.": ((5 - mu) / lam) ** 2,
    }
    # Rounding λ to 0.01 moves a length by up to 4%.
    work.ask(
        "D_limit",
        Number(longest, "km", 0, tolerance=0.05 * abs(longest), mistakes=slips, possible=(0, None)),
    )


weight = written(
    marks=2,
    hints=[
        "Start from the definition. What does a weight of 4 say about a standard deviation?",
        "How does the variance of a line depend on its length, and what cancels in a ratio?",
    ],
)

unit_weight = written(
    marks=2,
    hints=[
        "Put $p = 1$ in the definition of a weight. What is computed after the adjustment?",
        "Which line has weight 1 for each crew? Bring both to one kilometre.",
    ],
)


# Real lines: Die Grossh. Badischen Hauptnivellements, as in examples/baden.csv. Each has km and m.
BADEN = {
    ("Mannheim", "Schwetzingen"): (14, -0.893),
    ("Schwetzingen", "Heidelberg"): (9, 10.012),
    ("Heidelberg", "Mannheim"): (20, -9.125),
    ("Oggersheim", "Germersheim"): (40, 10.464),
    ("Germersheim", "Graben"): (13, 3.766),
    ("Graben", "Schwetzingen"): (26, -6.193),
    ("Mannheim", "Oggersheim"): (9, -8.970),
    ("Graben", "Bruchsal"): (12, 6.481),
    ("Bruchsal", "Heidelberg"): (32, -2.640),
    ("Graben", "Karlsruhe"): (22, 6.999),
    ("Karlsruhe", "Durlach"): (5, 1.212),
    ("Durlach", "Bruchsal"): (17, -1.712),
    ("Germersheim", "Strassburg"): (95, 38.880),
    ("Strassburg", "Appenweier"): (19, 4.153),
    ("Appenweier", "Karlsruhe"): (64, -32.243),
}
BADEN_LOOPS = [
    ["Mannheim", "Schwetzingen", "Heidelberg"],
    ["Mannheim", "Oggersheim", "Germersheim", "Graben", "Schwetzingen"],
    ["Schwetzingen", "Graben", "Bruchsal", "Heidelberg"],
    ["Graben", "Karlsruhe", "Durlach", "Bruchsal"],
    ["Germersheim", "Strassburg", "Appenweier", "Karlsruhe", "Graben"],
]


def draw_baden(rng: Generator) -> dict[str, Any]:
    """The measurements are real, so only the choice of loops and of their directions is drawn."""
    routes = []
    for loop in rng.choice(len(BADEN_LOOPS), 3, replace=False):
        towns = np.roll(BADEN_LOOPS[loop], rng.integers(5))[:: rng.choice([-1, 1])]
        routes.append(" → ".join([*towns, towns[0]]))
    return {
        "routes": routes,
        "start": [start for start, _ in BADEN],
        "end": [end for _, end in BADEN],
        "km": [km for km, _ in BADEN.values()],
        "dh": [dh for _, dh in BADEN.values()],
    }


def show_baden(data: Numbers) -> str:
    routes = "\n".join(f"{i}. {route}" for i, route in enumerate(data.routes, 1))
    columns = {"from": data.start, "to": data.end, "D (km)": data.km, "h (m)": data.dh}
    return f"Your three loops:\n\n{routes}\n\n" + table(columns, {"h (m)": "+.3f"})


def walk(route: str) -> np.ndarray:
    """The lengths of a route's lines, their listed differences, and the signs that these take."""
    return np.array(
        [
            (*BADEN[a, b], 1) if (a, b) in BADEN else (*BADEN[b, a], -1)
            for a, b in pairwise(route.split(" → "))
        ]
    ).T


@exercise(
    "hand",
    marks=3,
    draw=draw_baden,
    show=show_baden,
    hints=[
        "Follow each loop town by town. If you walk a line against its direction in the table, "
        "change the sign of its $h$. A length is always positive.",
        "A misclosure is a true error with the variance $\\mu^2D$, so each $w^2/D$ estimates "
        "$\\mu^2$.",
    ],
    reread="Real loops: the levelling of Baden",
)
def baden(data: Numbers, work: Working) -> None:
    loops = [walk(route) for route in data.routes]
    for i, (km, dh, sign) in enumerate(loops, 1):
        work.show(
            f"Loop {i}: $w = {tex_sum(sign * dh, decimals=3)} = {tex(sign @ dh, 3)}$ m, "
            f"and $D = {tex_sum(km)} = {tex(km.sum())}$ km."
        )
    slips = {
        "You get these values if you add every $h$ as it is listed. Change its sign where you "
        "walk against the line.": [1000 * dh.sum() for _, dh, _ in loops]
    }
    w = np.array([round(1000 * sign @ dh) for _, dh, sign in loops])
    w = work.ask("w_loops", Number(w, "mm", 0, tolerance=0.5, mistakes=slips))

    D = np.array([km.sum() for km, _, _ in loops])
    D = work.ask("D_loops", Number(D, "km", 0, tolerance=0.5, possible=(0, None)))

    total = np.sum(w**2 / D)
    work.show(f"$[ww/D] = {tex_sum(w**2 / D, decimals=2)} = {total:.2f}$")
    work.show(f"$\\hat\\mu = \\sqrt{{[ww/D]/n}} = \\sqrt{{{total:.2f}/3}}$ mm/√km")
    slips = {
        "Misclosures are true errors, so divide by $n$, not $n - 1$.": np.sqrt(total / 2),
        "You get this value if you divide by $2n$, as for double runs. A misclosure comes from "
        "$D$ kilometres, not from $2D$.": np.sqrt(total / 6),
        "This is $\\mu^2$; take its root.": total / 3,
    }
    work.ask(
        "mu_baden", Number(np.sqrt(total / 3), "mm/√km", 2, mistakes=slips, possible=(0, None))
    )

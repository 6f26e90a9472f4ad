"""Personal numbers, checks and hints for the exercises on the theory of errors."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import sympy as sp
from numpy.random import Generator
from scipy import special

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

NO_ROOT = "This is a variance; take its root."
DIVIDED_BY_N = (
    "You get this value if you divide by $n$. The mean has used up one degree of freedom."
)


def draw_one_reading(rng: Generator) -> dict[str, Any]:
    mean = round(rng.uniform(20, 90), 3)
    return {
        "mean": mean,
        "reading": round(mean + rng.choice([-1, 1]) * rng.integers(3, 10) / 1000, 3),
    }


def show_one_reading(data: Numbers) -> str:
    return f"The mean is **{data.mean:.3f} m**. The reading is **{data.reading:.3f} m**."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_reading,
    show=show_one_reading,
    hints=[
        "A residual is the mean minus the reading. Keep its sign.",
        "The difference is in metres. Multiply it by 1000 to get millimetres.",
    ],
    reread="Estimates from a few readings",
)
def one_reading(data: Numbers, work: Working) -> None:
    v = 1000 * (data.mean - data.reading)
    work.show(f"$v = \\bar x - x = {data.mean:.3f} - {data.reading:.3f}$ m")
    slips = {"You get this value if you take the reading minus the mean. Start with the mean.": -v}
    work.ask("v_one", Number(v, "mm", 0, tolerance=0.5, mistakes=slips))


def draw_scatter(rng: Generator) -> dict[str, Any]:
    return {"n": rng.integers(4, 7), "vv": rng.integers(90, 300)}


def show_scatter(data: Numbers) -> str:
    return f"There are $n$ = **{data.n}** readings, and $[vv]$ = **{data.vv} mm²**."


@exercise(
    "hand",
    marks=0,
    draw=draw_scatter,
    show=show_scatter,
    hints=[
        "The mean has used up one degree of freedom, so $n - 1$ are left.",
        "Divide $[vv]$ by $n - 1$. That is a variance, so take its root.",
    ],
    reread="Estimates from a few readings",
)
def scatter(data: Numbers, work: Working) -> None:
    variance = data.vv / (data.n - 1)
    work.show(f"$\\hat\\sigma = \\sqrt{{[vv]/(n - 1)}} = \\sqrt{{{data.vv}/{data.n - 1}}}$ mm")
    slips = {DIVIDED_BY_N: np.sqrt(data.vv / data.n), NO_ROOT: variance}
    work.ask("s_one", Number(np.sqrt(variance), "mm", 1, mistakes=slips, possible=(0, None)))


@exercise(
    "interpret",
    marks=2,
    hints=[
        "Imagine measuring again in the same way. Does the error come back the same, change "
        "unpredictably, or most likely not happen at all? Would it vanish from a long average?",
        "Ask what each action does: make an error smaller, reveal it, take it out of the result, "
        "or decide whether the work is good enough.",
    ],
    reread="Errors cannot be avoided",
)
def kinds() -> dict[str, Answer]:
    return {
        "systematic": Choice(
            {"a", "d"},
            mistakes={
                "Estimating a millimetre gives errors of both signs: it is random.": {
                    "a",
                    "b",
                    "d",
                },
                "Swapped digits are an accident that will not repeat: a blunder.": {"a", "c", "d"},
                "Warm air moves the image both ways, so it averages out.": {"a", "d", "e"},
                "Can a staff that leans, whichever way, ever read too low?": {"a"},
            },
        ),
        "principles": Choice(
            ["c", "a", "d", "b"],
            mistakes={
                "Closing a loop reveals an error. Only a limit says whether to accept it.": list(
                    "cbda"
                ),
                "One acts before the error arises, and the other takes it out later.": list("dacb"),
                "In the field you do test before you adjust. But which action corrects?": list(
                    "cabd"
                ),
            },
        ),
    }


def draw_series(rng: Generator) -> dict[str, Any] | None:
    readings = (rng.uniform(150, 450) + rng.normal(0, 0.02, 6)).round(3)
    # With less scatter, a wrong row of the table of t would pass for rounding.
    return {"readings": readings} if 0.016 < readings.std(ddof=1) < 0.025 else None


def show_series(data: Numbers) -> str:
    return table({"reading": range(1, 7), "distance (m)": data.readings}, {"distance (m)": ".3f"})


@exercise(
    "hand",
    marks=4,
    draw=draw_series,
    show=show_series,
    hints=[
        "Take the smallest reading from all six, and work with the remainders in millimetres.",
        "Each residual is the mean minus the reading. Their sum is zero, apart from rounding.",
        "One degree of freedom has gone into the mean. The mean has $1/n$ of a reading's variance.",
    ],
    reread="Estimates from a few readings",
)
def series(data: Numbers, work: Working) -> None:
    x = data.readings
    eps = (1000 * (x - x.min())).round()
    work.show(f"Take out $x_0 = {x.min():.3f}$ m. The remainders add up to")
    work.show(f"$[\\varepsilon] = {tex_sum(eps)} = {tex(eps.sum())}$ mm")
    work.show(f"$\\bar x = x_0 + [\\varepsilon]/n = {x.min():.3f} + {eps.sum() / 1000:.3f}/6$ m")
    mean = work.ask("mean", Number(x.mean(), "m", 4))

    v = 1000 * (mean - x)
    on_paper = v.round(1)
    work.show("Each residual is $v = \\bar x - x$:")
    columns = {"x (m)": x, "v (mm)": on_paper, "vv (mm²)": on_paper**2}
    work.show(table(columns, {"x (m)": ".3f", "v (mm)": "+z.1f", "vv (mm²)": ".2f"}))
    work.show(f"Check: $[v] = {tex(on_paper.sum(), 1)}$ mm, which is zero apart from rounding.")
    slips = {"A residual is the mean minus the reading.": -v}
    v = work.ask("v", Number(v, "mm", 1, mistakes=slips))

    s = np.sqrt(v @ v / 5)
    work.show(f"$\\hat\\sigma = \\sqrt{{[vv]/(n - 1)}} = \\sqrt{{{on_paper @ on_paper:.2f}/5}}$ mm")
    slips = {
        DIVIDED_BY_N: np.sqrt(v @ v / 6),
        NO_ROOT: s**2,
    }
    s = work.ask("s", Number(s, "mm", 1, mistakes=slips, possible=(0, None)))

    work.show(f"$\\hat\\sigma_{{\\bar x}} = \\hat\\sigma/\\sqrt n = {s:.2f}/\\sqrt 6$ mm")
    slips = {
        "It is the variance that is divided by $n$, not the standard deviation.": s / 6,
        "This belongs to one reading. The mean is more precise.": s,
        "The mean is of all $n$ readings: $n - 1$ belongs in `s` only.": s / np.sqrt(5),
    }
    work.ask("s_mean", Number(s / np.sqrt(6), "mm", 1, mistakes=slips, possible=(0, None)))


@exercise(
    "hand",
    marks=2,
    draw=draw_series,
    hints=[
        "Six readings have five degrees of freedom. The interval is for the mean, so it uses the "
        "standard deviation of the mean.",
        "Divide $[vv]$ by each value of $\\chi^2$. That gives limits for the variance.",
    ],
    reread="Confidence intervals",
)
def intervals(data: Numbers, work: Working) -> None:
    before = work.after(series)
    s, s_mean = before.s, before.s_mean
    wrong_row = (
        "You get this result if you take the row for $\\nu = n$. The mean has used up one "
        "degree of freedom."
    )
    nu = work.step(5, {wrong_row: 6})
    student, chi_squared = special.stdtrit(nu, 0.975), special.chdtri(nu, [0.025, 0.975])
    work.show("Take the row for $\\nu = n - 1 = 5$.")
    work.show(f"$t_\\nu\\,\\hat\\sigma_{{\\bar x}} = {student:.3f} \\cdot {s_mean:.3f}$ mm")
    slips = {
        "1.96 is for a known $\\sigma$. Yours is estimated, so use Student's factor.": 1.96
        * s_mean,
        "You get this value if you use the `s` of one reading. "
        "The interval is for the mean.": student * s,
        wrong_row: special.stdtrit(6, 0.975) * s_mean,
    }
    also = [student * s / np.sqrt(6)]
    work.ask(
        "half_width",
        Number(
            student * s_mean, "mm", 1, tolerance=0.25, mistakes=slips, also=also, possible=(0, None)
        ),
    )

    vv = 5 * s**2
    limits = np.sqrt(vv / chi_squared)
    work.show(f"The numerator is $(n - 1)\\,\\hat\\sigma^2 = [vv] = {vv:.0f}$ mm².")
    for i, (side, places) in enumerate([("lower", 2), ("upper", 3)]):
        work.show(
            f"The {side} limit is $\\sqrt{{[vv]/\\chi_{i + 1}^2}} = "
            f"\\sqrt{{{vv:.0f}/{tex(chi_squared[i], places)}}}$ mm."
        )
    slips = {
        "These are limits for the variance; take their roots.": limits**2,
        "The numerator is $(n - 1)\\,\\hat\\sigma^2$, not $\\hat\\sigma^2$ alone.": limits
        / np.sqrt(5),
        "The numerator has $n - 1$, not $n$.": limits * np.sqrt(6 / 5),
        wrong_row: np.sqrt(vv / special.chdtri(6, [0.025, 0.975])),
    }
    # From the residuals, and with the two decimals of the chapter's table.
    also = [np.sqrt(before.v @ before.v / chi_squared), np.sqrt(vv / chi_squared.round(2))]
    work.ask(
        "sigma_limits",
        Number(limits, "mm", 1, tolerance=0.2, mistakes=slips, also=also, possible=(0, None)),
    )


def draw_triangles(rng: Generator) -> dict[str, Any]:
    sigma = int(rng.integers(3, 8))
    w = rng.normal(0, sigma * np.sqrt(3), 8).round().astype(int)
    return {"w": w, "sigma": sigma, "count": 100 * int(rng.integers(4, 13))}


def show_triangles(data: Numbers) -> str:
    return (
        table({"triangle": range(1, 9), "w (″)": data.w}, {"w (″)": "+d"})
        + f"The specification gives one angle $\\sigma$ = **{data.sigma}″**. "
        + f"The whole survey has **{data.count}** triangles."
    )


@exercise(
    "hand",
    marks=4,
    draw=draw_triangles,
    show=show_triangles,
    hints=[
        "The true sum is known, so each $w$ is a true error and nothing has been fitted.",
        "A misclosure is the sum of three independent errors. Their variances add.",
        "A good triangle passes with the probability $\\Phi(2.5) = 0.9876$.",
    ],
    reread="Estimates from a few readings",
)
def triangles(data: Numbers, work: Working) -> None:
    ww = data.w @ data.w
    s_w = np.sqrt(ww / 8)
    work.show(f"$[ww] = {tex_sum(data.w**2)} = {ww}$")
    work.show(f"These are true errors, so $\\hat\\sigma_w = \\sqrt{{[ww]/n}} = \\sqrt{{{ww}/8}}$.")
    slips = {
        "These are true errors: no mean was fitted, so divide by $n$.": np.sqrt(ww / 7),
        "You get this value if you take out the mean of the misclosures and divide by "
        "$n - 1$. They are true errors, so square them as they are and "
        "divide by $n$.": data.w.std(ddof=1),
        NO_ROOT: s_w**2,
    }
    s_w = work.ask("s_w", Number(s_w, "arcsec", 1, mistakes=slips, possible=(0, None)))

    added = "Three variances add, not three standard deviations."
    three_angles = work.step(np.sqrt(3), {added: 3})
    work.show(f"One angle has $\\hat\\sigma_w/\\sqrt 3 = {s_w:.3f}/\\sqrt 3$.")
    slips = {added: s_w / 3, "One angle is more precise than a sum of three.": s_w * np.sqrt(3)}
    work.ask("s_angle", Number(s_w / three_angles, "arcsec", 1, mistakes=slips, possible=(0, None)))

    work.show(f"$w_{{\\max}} = t\\,\\sigma\\sqrt 3 = 2.5 \\cdot {data.sigma} \\cdot \\sqrt 3$")
    slips = {
        added: 7.5 * data.sigma,
        "This is the tolerance of one angle, not of a sum of three.": 2.5 * data.sigma,
        "A tolerance is set in advance: use the specification, not `s_w`.": 2.5 * s_w,
    }
    work.ask(
        "w_max",
        Number(2.5 * three_angles * data.sigma, "arcsec", 1, mistakes=slips, possible=(0, None)),
    )

    outside = special.erfc(2.5 / np.sqrt(2))
    failing = outside * data.count
    work.show(f"A good triangle fails with the probability $1 - \\Phi(2.5) = {outside:.4f}$.")
    work.show(f"Expect ${outside:.4f} \\cdot {data.count}$ of them to fail.")
    slips = {
        "You get this value if you count one side only. A misclosure can fail with either "
        "sign.": failing / 2,
        "This is the number that pass.": data.count - failing,
    }
    work.ask("false_alarms", Number(failing, decimals=0, mistakes=slips, possible=(0, None)))


@exercise(
    "derive",
    marks=4,
    hints=[
        "The area under the density is 1, and here it is a rectangle of width $a$.",
        "Since $E(e) = 0$, the variance is `sp.integrate(e**2 * density, (e, low, high))`.",
        "For the probability, integrate the density from $-\\sigma$ to $\\sigma$. In a difference "
        "the coefficients are $+1$ and $-1$.",
    ],
    reread="Describing a random quantity",
)
def rounding(work: Working) -> None:
    a = sp.Symbol("a", positive=True)
    too_wide = "The range is $a$ wide, not $2a$."
    width = work.step(a, {too_wide: 2 * a})
    density = work.ask("density", Expression(1 / width, mistakes={too_wide: 1 / (2 * a)}))

    variance = density * width**3 / 12
    slips = {
        "The error runs from $-a/2$ to $a/2$, not up to $a$.": density * a**3 / 3,
        "You get this formula if you leave the density out of the integral. Multiply "
        "$e^2$ by it.": width**3 / 12,
        "This is the standard deviation.": sp.sqrt(variance),
    }
    variance = work.ask("variance", Expression(variance, mistakes=slips))

    one_side = density * sp.sqrt(variance)
    slips = {
        "$\\Phi(1)$ belongs to the normal law, and this one is flat.": sp.erf(1 / sp.sqrt(2)),
        "You get this value if you integrate over one side of zero only. The error can "
        "have either sign.": one_side,
    }
    work.ask("within_sigma", Expression(2 * one_side, mistakes=slips))

    slips = {
        "The coefficient $-1$ is squared, so the variances do not cancel.": 0,
        "You get this formula if you add the standard deviations. Add the variances.": 4 * variance,
    }
    work.ask("variance_h", Expression(2 * variance, mistakes=slips))


def screening_with(
    *, passes: int = 99, all_at_once: bool = False, size: Callable[..., Any] = np.abs
) -> Callable[..., tuple[float, int]]:
    def screen(readings: list[float], sigma: float, t: float) -> tuple[float, int]:
        kept = np.array(readings)
        for _ in range(passes):
            away = size(kept - kept.mean())
            if len(kept) <= 2 or away.max() <= t * sigma:
                break
            kept = kept[away <= t * sigma] if all_at_once else np.delete(kept, away.argmax())
        return float(kept.mean()), len(kept)

    return screen


@exercise(
    "implement",
    marks=3,
    hints=[
        "Copy the readings into a list, and loop `while len(kept) > 2`.",
        "In the loop, find the mean and the reading farthest from it. If that one is within the "
        "tolerance, `break`; otherwise remove it and repeat.",
    ],
    reread="Tolerances",
)
def screening() -> dict[str, Answer]:
    cases = [
        ([12.0, 15.0, 11.0, 14.0], 2.0, 3.0),
        ([20.0, 26.0, 24.0, 19.0, 25.0, 48.0], 2.0, 3.0),
        ([31.0, 29.0, 12.0, 30.0, 32.0, 28.0, 41.0], 2.0, 2.5),
        ([7.0, 9.0, 8.0, 12.0, 6.0], 1.5, 2.0),
        ([10.0, 20.0, 36.0], 2.0, 2.0),
        # Exactly on the tolerance, and just beyond it.
        ([10.0, 11.0, 12.0, 19.0], 2.0, 3.0),
        ([10.0, 11.0, 12.0, 19.04], 2.0, 3.0),
    ]
    mistakes = {
        "You get these results if you stop after one rejection. There may be a second "
        "blunder.": screening_with(passes=1),
        "You get these results if you reject several at once. A blunder moves the mean "
        "away from good readings, so drop only the worst and look again.": screening_with(
            all_at_once=True
        ),
        "A reading can be too small as well as too large.": screening_with(size=np.positive),
    }
    return {"screen": Function(screening_with(), cases, mistakes=mistakes)}


def draw_job(rng: Generator) -> dict[str, Any] | None:
    sigma, limit = round(rng.uniform(3, 7), 1), round(rng.uniform(1.5, 3), 1)
    bias = round(limit * rng.uniform(0.2, 0.5), 1)
    # Away from whole numbers, so that rounding on the way cannot change a count.
    counts = [(2 * sigma / room) ** 2 for room in (limit, limit - bias)]
    if not all(0.15 < count % 1 < 0.85 and count < 60 for count in counts):
        return None
    return {"sigma": sigma, "limit": limit, "bias": bias}


def show_job(data: Numbers) -> str:
    return (
        f"One reading has $\\sigma$ = **{data.sigma:.1f}″**. The client's limit is "
        f"**{data.limit:.1f}″**. The systematic error may reach **{data.bias:.1f}″**."
    )


@exercise(
    "interpret",
    marks=2,
    draw=draw_job,
    show=show_job,
    hints=[
        "The mean of $n$ readings has the standard deviation $\\sigma/\\sqrt n$. Twice that must "
        "fit within the limit.",
        "Averaging leaves the systematic error whole. How much of the limit is left for the rest?",
    ],
    reread="Estimates from a few readings",
)
def job(data: Numbers, work: Working) -> None:
    too_few = "One too few: a number of readings is rounded up."
    not_squared = "The error falls as $\\sqrt n$, not as $n$."
    no_factor = "You get this value if you leave out the factor $t$. Here $t = 2$."
    whole = work.step(math.ceil, {too_few: math.floor})
    power, t = work.step(2, {not_squared: 1}), work.step(2, {no_factor: 1})

    ratio = t * data.sigma / data.limit
    slips = {
        too_few: math.floor(ratio**power),
        not_squared: whole(ratio),
        no_factor: whole((ratio / t) ** power),
        "You get this value if you turn the ratio upside down. A smaller limit needs more "
        "readings.": whole(ratio**-power),
    }
    work.ask("n_random", Number(whole(ratio**power), mistakes=slips, possible=(0, None)))

    with_bias = (t * data.sigma / (data.limit - data.bias)) ** power
    slips = {
        too_few: math.floor(with_bias),
        "You get this value if you let the systematic error average out. It is the same "
        "in every reading.": whole((ratio + data.bias / data.limit) ** power),
    }
    work.ask("n_biased", Number(whole(with_bias), mistakes=slips, possible=(0, None)))


thesis = written(
    marks=2,
    hints=[
        "What takes part in every measurement? Can any of those be perfect?",
        "What would two equal readings prove, and what should go with every result?",
    ],
)

organisation = written(
    marks=2,
    hints=[
        "Follow an error through the job: before it arises, once it is in the field book, in the "
        "office, and when the work is accepted.",
        "Which of the four would be impossible with a line levelled once, to an unknown point?",
    ],
)

tolerance = written(
    marks=2,
    hints=[
        "Which two numbers are multiplied, and where does each come from?",
        "A test can go wrong in two ways. What does a larger $t$ do to each?",
    ],
)

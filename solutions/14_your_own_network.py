"""Personal numbers, checks and hints for the exercises on the reader's own network."""

from collections import Counter
from collections.abc import Sequence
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


def draw_one_setup(rng: Generator) -> dict[str, Any]:
    back, fore = rng.permutation([rng.uniform(0.4, 1.2), rng.uniform(1.5, 2.8)]).round(3)
    return {"back": back, "fore": fore}


def show_one_setup(data: Numbers) -> str:
    return f"Backsight to A: **{data.back:.3f} m**. Foresight to B: **{data.fore:.3f} m**."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_setup,
    show=show_one_setup,
    hints=[
        "The line of sight is level. So the higher point has the smaller reading.",
        "Take the foresight from the backsight.",
    ],
    reread="A level book",
)
def one_setup(data: Numbers, work: Working) -> None:
    work.show(f"Backsight minus foresight is ${data.back:.3f} - {data.fore:.3f}$ m.")
    dh = data.back - data.fore
    slips = {"You get this value if you take foresight minus backsight. Reverse the order.": -dh}
    work.ask("dh_setup", Number(dh, "m", 3, tolerance=0.0005, mistakes=slips))


def draw_one_loop(rng: Generator) -> dict[str, Any]:
    two = rng.uniform(0.5, 3, 2).round(3)
    w = rng.choice([-1, 1]) * rng.integers(3, 13) / 1000
    return {"dh": [*two, round(two.sum() - w, 3)]}


def show_one_loop(data: Numbers) -> str:
    return table({"from": list("ABA"), "to": list("BCC"), "dh (m)": data.dh}, {"dh (m)": "+.3f"})


@exercise(
    "hand",
    marks=0,
    draw=draw_one_loop,
    show=show_one_loop,
    hints=[
        "The loop ends with C → A, but the third row runs from A to C.",
        "Add the first two rows, and take away the third. Then turn metres into millimetres.",
    ],
    reread="Step 2. Check the misclosures",
)
def one_loop(data: Numbers, work: Working) -> None:
    walked = data.dh * [1, 1, -1]
    work.show(f"The third row is walked backwards, so $w = {tex_sum(walked, decimals=3)}$ m.")
    slips = {"A row that is walked backwards counts with a minus.": 1000 * data.dh.sum()}
    work.ask("w_triangle", Number(1000 * walked.sum(), "mm", 0, tolerance=0.5, mistakes=slips))


def draw_runs(rng: Generator) -> dict[str, Any] | None:
    forward = (rng.uniform(0.8, 4, 3) * [1, -1, 1]).round(3)
    gaps = rng.integers(1, 4, 3) * 0.002 * rng.choice([-1, 1])
    if abs(forward.sum()) < 0.5:
        return None
    return {
        "forward": forward,
        "backward": (gaps - forward).round(3),
        "metres": rng.integers(30, 90, 3) * 10,
        "single": rng.choice([3, 4, 5, 6]),
    }


def show_runs(data: Numbers) -> str:
    columns = {
        "section": ["A – 1", "1 – 2", "2 – B"],
        "run from A towards B (m)": data.forward,
        "run from B towards A (m)": data.backward,
        "length (m)": data.metres,
    }
    formats = {heading: "+.3f" for heading in columns if heading.startswith("run")}
    return f"{table(columns, formats)}One kilometre of a single run: **{data.single} mm**."


@exercise(
    "hand",
    marks=3,
    draw=draw_runs,
    show=show_runs,
    hints=[
        "Add up each run. The two sums have opposite signs, and the row runs from B to A.",
        "The mean of two independent runs has half the variance of one. Two runs do not make "
        "the line longer.",
    ],
    reread="The file",
)
def runs(data: Numbers, work: Working) -> None:
    forward, backward, km = data.forward.sum(), data.backward.sum(), data.metres.sum() / 1000
    work.show(f"From A to B: ${tex_sum(data.forward, decimals=3)} = {forward:.3f}$ m")
    work.show(f"From B to A: ${tex_sum(data.backward, decimals=3)} = {backward:.3f}$ m")
    work.show(
        "The row runs from B to A, so reverse the first run and take the mean: "
        f"$({tex_sum([-forward, backward], decimals=3)})/2$ m."
    )
    slips = {
        "That is B minus A. The row runs from B to A.": (forward - backward) / 2,
        "You get this value if the runs keep their opposite signs. Reverse one of them first.": (
            (forward + backward) / 2
        ),
        "That is one run alone. Take the mean of both.": backward,
    }
    work.ask("dh", Number((backward - forward) / 2, "m", 3, tolerance=0.0006, mistakes=slips))

    work.show(f"The line counts once: ${tex_sum(data.metres)} = {data.metres.sum()}$ m.")
    slips = {"Count the line once, not each run.": 2 * km}
    work.ask("length_km", Number(km, "km", 2, possible=(0, None), mistakes=slips))

    work.show(
        "The mean of two runs has half the variance of one, so its standard deviation is "
        f"${data.single}/\\sqrt{{2}}$ mm."
    )
    slips = {
        "The variance is halved, not the standard deviation.": data.single / 2,
        "That is for a single run, and the row holds a mean of two.": data.single,
        "That is for the difference of the runs, not their mean.": data.single * np.sqrt(2),
    }
    work.ask(
        "sigma_km", Number(data.single / np.sqrt(2), "mm", 1, possible=(0, None), mistakes=slips)
    )


def draw_foreign(rng: Generator) -> dict[str, Any]:
    return {
        "x": round(rng.uniform(1000, 2000), 2),
        "y": round(rng.uniform(3000, 4000), 2),
        "gon": round(rng.uniform(20, 180), 4),
        "cc": rng.integers(8, 30),
    }


def show_foreign(data: Numbers) -> str:
    return (
        f"The point: x = **{data.x:.2f} m**, y = **{data.y:.2f} m**.\n\n"
        f"The azimuth: **{data.gon:.4f} gon**, with a standard deviation of **{data.cc} cc**."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_foreign,
    show=show_foreign,
    hints=[
        "Draw both pairs of axes. The file's x points west, so it says nothing about north.",
        "A full circle is 400 gon or 360°. Turning one way by an angle is turning the other way by "
        "the rest of the circle. One cc is 0.0001 gon, and one degree is 3600″.",
    ],
    reread="The file",
)
def foreign(data: Numbers, work: Working) -> None:
    work.show(
        f"The file's y points south, so north is $-y = {-data.y:.2f}$ m. "
        f"Its x points west, so east is $-x = {-data.x:.2f}$ m."
    )
    slips: dict[str, Any] = {
        "The signs are right, but our x is the north–south axis.": [-data.x, -data.y],
        "The axes are right, but west and south count as negative.": [data.y, data.x],
    }
    work.ask("xy_book", Number([-data.y, -data.x], "m", 2, mistakes=slips))

    inverted = "A gon is smaller than a degree, so the number gets smaller."
    one_gon = work.step(0.9, {inverted: 1 / 0.9})
    turned = one_gon * data.gon
    work.show(
        f"One gon is $360/400 = 0.9$ degrees, and $0.9 \\cdot {data.gon:.4f} = {turned:.5f}$. "
        f"Clockwise, that is $360 - {turned:.5f}$ degrees."
    )
    slips = {
        "That is still anticlockwise.": turned,
        "That is clockwise, but still in gon.": 400 - data.gon,
        "You get this value if you take gon from 360. Turn them into degrees first.": 360
        - data.gon,
        inverted: 360 - data.gon / 0.9,
    }
    work.ask("azimuth", Number(360 - turned, "degrees", 4, mistakes=slips))

    one_cc = 0.0001 * one_gon * 3600
    work.show(
        f"One cc is $0.0001 \\cdot 0.9 \\cdot 3600 = {one_cc:.3f}$ seconds, so the standard "
        f"deviation is ${data.cc} \\cdot {one_cc:.3f}$ seconds."
    )
    slips = {
        "A degree has 3600 seconds, where a gon has 10 000 cc.": one_gon * data.cc,
        "That is still in cc.": data.cc,
        "A cc is 0.0001 gon, not 0.0001 degrees.": 0.36 * data.cc,
        "A cc is smaller than a second, so the number gets smaller.": data.cc / one_cc,
    }
    work.ask(
        "sigma_azimuth", Number(one_cc * data.cc, "arcsec", 1, possible=(0, None), mistakes=slips)
    )


LINES = [("A", "B"), ("B", "C"), ("C", "A"), ("A", "M"), ("B", "M"), ("C", "M")]
LOOPS = np.array([[1, 0, 0, -1, 1, 0], [0, 1, 0, 0, -1, 1], [0, 0, 1, 1, 0, -1]])


def draw_slip(rng: Generator) -> dict[str, Any] | None:
    heights = dict(zip("ABCM", rng.uniform(0, 9, 4), strict=True))
    true = np.array([heights[end] - heights[start] for start, end in LINES])
    dh = (true + rng.normal(0, 0.002, 6)).round(3)
    if abs(dh).min() < 0.5 or np.diff(np.sort(abs(dh))).min() < 0.1:
        return None
    dh[rng.integers(6)] *= -1
    return {"dh": dh}


def show_slip(data: Numbers) -> str:
    places = {"A": (0, 0), "B": (2, 1.4), "C": (0, 2.8), "M": (0.75, 1.4)}
    columns = {"line": range(1, 7), "from → to": [" → ".join(line) for line in LINES]}
    numbered = [(*line, number) for number, line in enumerate(LINES, 1)]
    return sketch(places, numbered, fixed=["A"]) + table(
        columns | {"dh (m)": data.dh}, {"dh (m)": "+.3f"}
    )


@exercise(
    "hand",
    marks=4,
    draw=draw_slip,
    show=show_slip,
    hints=[
        "Walk each loop in the order given. A line walked against its arrow counts with a minus.",
        "An inner line lies on two of the loops and an outer line on one. Then compare a large "
        "misclosure with the values in the table.",
    ],
    reread="Step 2. Check the misclosures",
)
def slip(data: Numbers, work: Working) -> None:
    unsigned = "A line walked against its arrow counts with a minus."
    backwards = "You get these values if you walk {} the other way. Keep to the order given."
    walks = {unsigned: abs(LOOPS), backwards.format("every loop"): -LOOPS}
    for i, signs in enumerate(1 - 2 * np.eye(3)):
        walks[backwards.format(f"loop {i + 1}")] = signs[:, None] * LOOPS
    loops = work.step(LOOPS, walks)

    def show_loops(dh: np.ndarray) -> None:
        for i, loop in enumerate(LOOPS):
            on = np.flatnonzero(loop)
            names = " + ".join(f"{'-' * int(loop[j] < 0)}h_{j + 1}" for j in on)
            numbers = tex_sum((loop * dh)[on], decimals=3)
            work.show(
                f"$w_{i + 1} = {names.replace('+ -', '- ')} = {numbers} = {tex(loop @ dh, 3)}$ m"
            )

    work.show(unsigned)
    show_loops(data.dh)
    slips = {unsigned: abs(LOOPS) @ data.dh}
    w = work.ask("w_loops", Number(loops @ data.dh, "m", 3, mistakes=slips))

    after_reversal = w[:, None] - 2 * loops * data.dh
    line = int(abs(after_reversal).sum(axis=0).argmin())
    opened = " and ".join(f"loop {i + 1}" for i in np.flatnonzero(loops[:, line]))
    work.show(
        f"The misclosure is large in {opened}. Only line {line + 1} lies there and on no other "
        "loop. A wrong sign is an error of twice the value, and "
        f"$2 \\cdot {abs(data.dh[line]):.3f} = "
        f"{2 * abs(data.dh[line]):.3f}$ m is nearly the size of the large misclosure."
    )
    line = int(work.ask("bad_line", Number(line + 1))) - 1

    mended = data.dh.copy()
    mended[line] *= -1
    work.show(f"With $h_{line + 1} = {mended[line]:+.3f}$ m:")
    show_loops(mended)
    slips = {
        "You get these values if you set the line to zero. Reverse its sign instead.": (
            1000 * (w - loops[:, line] * data.dh[line])
        )
    }
    corrected, summed_again = 1000 * after_reversal[:, line], 1000 * loops @ mended
    work.ask(
        "w_mended", Number(corrected, "mm", 0, tolerance=0.5, mistakes=slips, also=[summed_again])
    )


@exercise(
    "derive",
    marks=3,
    hints=[
        "Both copies get the same residual `v`. The loop must close, so the other line gets "
        "`-w - v`. Write the three terms of $v^TPv$, with weights $1/D$.",
        "Set the derivative by `v` to zero. For the redundancy, count three rows and one unknown.",
    ],
    reread="Break it",
)
def copied(work: Working) -> None:
    w = sp.Symbol("w", real=True)
    D1, D2 = sp.symbols("D1 D2", positive=True)
    once = "That is the result without the copy. The copied line is in the sum twice."
    weights = {once: 1 / D1, "A copy doubles the line's weight, not its length.": 1 / (2 * D1)}
    p = work.step(2 / D1, weights)

    def residual(weight: sp.Expr) -> sp.Expr:
        return sp.factor(-w / (1 + weight * D2))

    slips = {slip: residual(weight) for slip, weight in weights.items()}
    v = work.ask("v_copied", Expression(residual(p), mistakes=slips))

    Omega = sp.factor(p * v**2 + (w + v) ** 2 / D2)
    slips = {once: w**2 / (D1 + D2), "The program counts three rows and one unknown.": Omega}
    work.ask("variance_copied", Expression(Omega / 2, mistakes=slips))


def degrees(text: str) -> float:
    d, m, s = map(float, text.lstrip("+-").split("-"))
    return (-1 if text.startswith("-") else 1) * (d + m / 60 + s / 3600)


def sign_on_degrees_only(text: str) -> float:
    d, m, s = map(float, text.rsplit("-", 2))
    return d + m / 60 + s / 3600


def sign_from_number(text: str) -> float:
    return abs(degrees(text)) * (-1 if float(text.rsplit("-", 2)[0]) < 0 else 1)


@exercise(
    "implement",
    marks=3,
    hints=[
        'Look at the sign first and take it off. Then `split("-")` gives three parts.',
        "The sign belongs to the whole angle. You cannot get it from the degrees as a number: "
        "try that on `-0-30-00`.",
    ],
    reread="Step 1. Read it",
)
def sexagesimal() -> dict[str, Answer]:
    texts = ["57-32-28.4", "0-00-07", "359-59-59.9", "-12-30-00", "-0-30-00", "+8-05-03"]
    return {
        "to_degrees": Function(
            degrees,
            [(text,) for text in texts],
            mistakes={
                "The minus belongs to the minutes and seconds too.": sign_on_degrees_only,
                "Minus zero degrees is zero as a number, so its sign is lost.": sign_from_number,
            },
        )
    }


Lines = Sequence[Sequence[str]]


def loose_ends(lines: Lines, control: Sequence[str]) -> list[str]:
    uses = Counter(name for line in lines for name in line)
    return sorted(name for name in uses if uses[name] == 1 and name not in control)


def spur_points(lines: Lines, control: Sequence[str]) -> list[str]:
    if not (ends := loose_ends(lines, control)):
        return []
    rest = [line for line in lines if not set(line) & set(ends)]
    return sorted(ends + spur_points(rest, control))


@exercise(
    "implement",
    marks=4,
    hints=[
        "Count how many lines name each point. A new point named only once is a loose end.",
        "Take away the lines to the loose ends, and count again. Stop when none is left.",
    ],
    reread="Step 1. Read it",
)
def spurs() -> dict[str, Answer]:
    loop = [("A", "P"), ("P", "Q"), ("Q", "A")]
    cases = [
        ([*loop, ("Q", "Mast")], ["A"]),
        (loop, ["A"]),
        ([("A", "P"), ("P", "B")], ["A", "B"]),
        ([*loop, ("P", "S"), ("T", "S"), ("T", "U"), ("S", "R")], ["A"]),
        ([("A", "P"), ("P", "A"), ("P", "Chruch"), ("B", "P")], ["A", "B"]),
    ]
    return {
        "find_spurs": Function(
            spur_points,
            cases,
            mistakes={
                "You get these results if you find only the tip of a spur. Find the points on the "
                "way to it too.": loose_ends,
                "A control point is never a loose end, even if only one line names it.": (
                    lambda lines, control: spur_points(lines, [])
                ),
                "A line that ends on control is checked by it.": (
                    lambda lines, control: spur_points(lines, control[:1])
                ),
            },
        )
    }


@exercise(
    "interpret",
    marks=3,
    hints=[
        "A test sees only a disagreement between two routes. For each mistake, ask whether any "
        "loop, or any route between benchmarks, closes differently because of it.",
        "A height depends on the ratios of the weights, and a test on their size.",
    ],
    reread="Break it",
)
def silent() -> dict[str, Answer]:
    return {
        "unseen": Choice(
            {"a", "c", "e"},
            mistakes={
                "One mistake changes every misclosure's sign, but the size of none.": {"a", "c"},
                "A wrong sign on one line of a loop is wrong by twice its value.": set("abce"),
                "One of these changes every weight. What does that do to $T$?": set("acde"),
                "With a single benchmark, what could its height disagree with?": {"c", "e"},
            },
        ),
        "harmless": Choice(
            "d",
            mistakes={
                "Every height moves with the benchmark, although no test notices.": "a",
                "The new points are then mirrored about the benchmark's height.": "e",
            },
        ),
    }


signing = written(
    marks=2,
    hints=[
        "What did changing σ₀ do to the heights, and to the suspect line?",
        "Go through step 4 of the chapter, and say what the report must tell its reader.",
    ],
)

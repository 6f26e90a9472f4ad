"""Personal numbers, checks and hints for the exercises on red numbers."""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import numpy as np
import sympy as sp
from numpy.random import Generator

from misclosure.practice import (
    Answer,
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

WEIGHT_FOR_INVERSE_IN_CODE = (
    "You get these results if you normalise the weights. Red numbers come from the inverse weights."
)
UPSIDE_DOWN = (
    "You get this value if you divide the loop's length by the line's. Divide the "
    "line's length by the loop's."
)
WEIGHT_FOR_INVERSE = (
    "You get this value if you normalise the weights. Red numbers come from the inverse weights."
)
NOTHING_HANDED_OVER_IN_FORMULA = (
    "You get this formula if you share out the original misclosure. First add what was handed over."
)
NOTHING_HANDED_OVER = (
    "You get this value if you share out the original misclosure. First add what was handed over."
)
HANDED_OVER_BACKWARDS = "A share is handed over with its own sign: add it to the neighbour's $w$."

LINES = ["AP", "PQ", "QA", "JA", "JP", "JQ"]
PLACES = {"A": (2, 0), "P": (2, 3.2), "Q": (0, 1.6), "J": (1.3, 1.6)}
LOOPS = [[1, -5, 4], [2, -6, 5], [3, -4, 6]]
MEMBERS = abs(np.array(LOOPS)) - 1
B = np.array([[(i in loop) - (-i in loop) for i in range(1, 7)] for loop in LOOPS])


def draw_one_loop(rng: Generator) -> dict[str, Any]:
    return {"lengths": rng.choice(np.arange(2, 13), 3, replace=False)}


def show_one_loop(data: Numbers) -> str:
    return table({"line": [1, 2, 3], "D (km)": data.lengths})


@exercise(
    "hand",
    marks=0,
    draw=draw_one_loop,
    show=show_one_loop,
    hints=[
        "The inverse weight of a line is its length.",
        "Divide the length of line 1 by the length of the whole loop.",
    ],
    reread="How one loop is closed",
)
def one_loop(data: Numbers, work: Working) -> None:
    D = data.lengths
    red = D[0] / D.sum()
    work.show(f"The red number is $D_1/[D] = {D[0]}/({tex_sum(D)})$.")
    slips = {WEIGHT_FOR_INVERSE: 1 / D[0] / (1 / D).sum(), UPSIDE_DOWN: 1 / red}
    work.ask("red_first", Number(red, decimals=3, mistakes=slips, possible=(0, 1)))


def draw_one_line(rng: Generator) -> dict[str, Any]:
    w = int(rng.choice([-1, 1]) * rng.integers(8, 30))
    return {"w": w, "red": int(rng.integers(15, 45)) / 100}


def show_one_line(data: Numbers) -> str:
    w = f"{data.w:+d}".replace("-", "−")
    return f"The loop has **w = {w} mm**. The line has the red number **{data.red:.2f}**."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_line,
    show=show_one_line,
    hints=[
        "A red number is the fraction of the misclosure that the line takes.",
        "Multiply the misclosure by the red number, and keep its sign.",
    ],
    reread="How one loop is closed",
)
def one_line(data: Numbers, work: Working) -> None:
    share = data.red * data.w
    work.show(f"The share is ${data.red:.2f} \\cdot {tex(data.w, factor=True)}$ mm.")
    slips = {"A share keeps the sign of the misclosure. Signs are reversed at the end.": -share}
    work.ask("one_share", Number(share, "mm", 1, mistakes=slips))


def draw_wheel(rng: Generator) -> dict[str, Any] | None:
    heights = dict(zip(PLACES, rng.uniform(100, 110, 4).round(3), strict=True))
    # With short spokes the diagram is finished in a few rounds, and the last 0.1 mm leaves it.
    lengths = np.concatenate([rng.integers(6, 11, 3), rng.integers(2, 5, 3)])
    errors = rng.normal(0, 5 * np.sqrt(lengths)).round()
    least, middle, most = np.sort(abs(B @ errors))
    if least < 6 or most < middle + 3 or most > 40:
        return None
    true = np.array([heights[line[1]] - heights[line[0]] for line in LINES])
    return {"H_A": heights["A"], "dh": (true + errors / 1000).round(3), "lengths": lengths}


def show_wheel(data: Numbers) -> str:
    columns = {
        "line": range(1, 7),
        "from → to": [" → ".join(line) for line in LINES],
        "h (m)": data.dh,
        "D (km)": data.lengths,
    }
    numbered = [(*line, number) for number, line in enumerate(LINES, 1)]
    return sketch(PLACES, numbered, fixed=["A"]) + table(columns, {"h (m)": "+.3f"})


class Turn(NamedTuple):
    """One loop shares out its misclosure. `left` holds all three misclosures after that."""

    loop: int
    shared: float
    shares: np.ndarray
    left: np.ndarray


def to_tenths(shares: np.ndarray) -> np.ndarray:
    """Round as on paper: the share that lost or gained most makes the sum right."""
    rounded = shares.round(1)
    missing = np.round(shares.sum().round(1) - rounded.sum(), 1)
    rounded[np.argmax(missing * (shares - rounded))] += missing
    return rounded


def hand_over(loop: int, shares: np.ndarray) -> np.ndarray:
    """What each loop receives. A loop's second line borders the next, its third the one before."""
    return np.roll([0, *shares[1:]], loop)


def distribute(
    w: np.ndarray, red: np.ndarray, order: list[int], handed: int, on_paper: bool = True
) -> list[Turn]:
    """Visit these loops until all are closed. A share reaches a neighbour times `handed`."""
    turns, left = [], w
    for j in order:
        if abs(left).max() < 0.005:
            break
        shared = left[j]
        shares = to_tenths(red[j] * shared) if on_paper else red[j] * shared
        left = left * (np.arange(3) != j) + handed * hand_over(j, shares)
        turns.append(Turn(j, shared, shares, left))
    return turns


def red_tables(turns: list[Turn]) -> np.ndarray:
    sums = np.zeros((3, 3))
    for turn in turns:
        sums[turn.loop] += turn.shares
    return sums


def one_visit_each(start: float) -> list[int]:
    return [(int(start) - 1 + turn) % 3 for turn in range(3)]


def sign_handed_over(work: Working) -> int:
    return work.step(1, {HANDED_OVER_BACKWARDS: -1})


def show_turns(turns: list[Turn], red: np.ndarray, first_round: int) -> str:
    rows = [
        "| round | loop | shared out × red numbers | shares | of lines | misclosures now |",
        "| --- | --- | --- | --- | --- | --- |",
    ]
    for count, (j, shared, shares, left) in enumerate(turns):
        lines = ", ".join(map(str, MEMBERS[j] + 1))
        rows.append(
            f"| {first_round + count // 3} | {j + 1} | ${tex(shared, 1)} \\cdot {tex(red[j], 3)}$ "
            f"| ${tex(shares, 1)}$ | {lines} | ${tex(left, 1)}$ |"
        )
    return "\n".join(rows)


@exercise(
    "hand",
    marks=2,
    draw=draw_wheel,
    show=show_wheel,
    hints=[
        "Loop 1 walks line 1 forwards, line 5 backwards and line 4 forwards. A closed loop should "
        "add up to zero.",
        "The inverse weight of a line is its length. Divide it by the length of the whole loop.",
    ],
    reread="How one loop is closed",
)
def prepare(data: Numbers, work: Working) -> None:
    w = 1000 * B @ data.dh
    for j, (rim, inwards, outwards) in enumerate(MEMBERS + 1):
        walked = tex_sum((B[j] * data.dh)[MEMBERS[j]], decimals=3)
        work.show(
            f"$w_{j + 1} = h_{rim} - h_{inwards} + h_{outwards} = {walked} = "
            f"{tex(w[j] / 1000, 3)}$ m"
        )
    slips = {
        "Walk clockwise, and take the measured sum minus what it should be.": -w,
        "A line walked against its arrow counts with a minus.": 1000 * abs(B) @ data.dh,
    }
    work.ask("w", Number(w, "mm", 0, tolerance=0.5, mistakes=slips))

    D = data.lengths[MEMBERS]
    red = D / D.sum(axis=1, keepdims=True)
    for j, lengths in enumerate(D):
        work.show(
            f"Loop {j + 1} is ${tex_sum(lengths)} = {lengths.sum()}$ km long, so its red numbers "
            f"are ${tex(lengths)}/{lengths.sum()} = {tex(red[j], 3)}$."
        )
    slips = {
        WEIGHT_FOR_INVERSE: 1 / D / (1 / D).sum(axis=1, keepdims=True),
        "Normalise each loop by its own length, so that a row adds up to 1.": (
            D / data.lengths.sum()
        ),
        "Red numbers are all positive, whichever way a line is walked.": np.sign(LOOPS) * red,
        UPSIDE_DOWN: 1 / red,
    }
    work.ask("red", Number(red, decimals=3, mistakes=slips, possible=(0, 1)))


@exercise(
    "hand",
    marks=4,
    draw=draw_wheel,
    hints=[
        "Multiply the starting loop's misclosure by its three red numbers. Two of the shares go "
        "to the neighbouring loops.",
        "The next loop shares out its own misclosure plus the one share that it has received. The "
        "last loop has received two.",
        "A loop is at zero just after its turn. What is left in it is the sum of the shares that "
        "it has received since.",
    ],
    reread="Close the loops in turn",
)
def one_round(data: Numbers, work: Working) -> None:
    before = work.after(prepare)
    w, red = before.w, before.red
    largest = abs(w).argmax()
    work.show(f"Of $w = {tex(w, 0)}$ mm, the largest in size is that of loop {largest + 1}.")
    slips = {"Begin with the largest misclosure, whatever its sign.": (largest + 1) % 3 + 1}
    order = one_visit_each(work.ask("start", Number(largest + 1, mistakes=slips)))

    # The shares come first: a slip in one of them spoils what the next loop shares out.
    handed = sign_handed_over(work)
    turns = distribute(w, red, order, handed)
    work.show("Each share on a spoke is added to the misclosure of the neighbour. All are in mm:")
    work.show(show_turns(turns, red, 1))
    shares, unrounded = red_tables(turns), red_tables(distribute(w, red, order, handed, False))
    slips = {
        "A share keeps the sign of the misclosure. Signs are reversed at the end.": -shares,
        NOTHING_HANDED_OVER: w[:, None] * red,
        HANDED_OVER_BACKWARDS: red_tables(distribute(w, red, order, -1)),
    }
    answer = Number(shares, "mm", 1, tolerance=0.2, mistakes=slips, also=[unrounded])
    shares = work.ask("shares", answer)

    # Row j holds what loop j hands over, before or after the turn of the loop that receives it.
    passed = np.array([hand_over(j, shares[j]) for j in range(3)])
    place = np.argsort(order)
    in_time = place[:, None] < place
    early, late = (passed * in_time).sum(axis=0), (passed * ~in_time).sum(axis=0)
    work.show(
        f"A loop shares out its $w$ and what came before its turn: ${tex(w, 0)} + {tex(early, 1)}$"
    )
    slips = {NOTHING_HANDED_OVER: w, HANDED_OVER_BACKWARDS: w - early}
    also = [shares.sum(axis=1)]
    work.ask(
        "shared", Number(w + handed * early, "mm", 1, tolerance=0.2, mistakes=slips, also=also)
    )

    work.show("What came after its turn is left in it. This is the last row of the table.")
    slips = {
        "Each loop was closed in its turn, but later shares have reopened it.": [0, 0, 0],
        HANDED_OVER_BACKWARDS: -late,
    }
    work.ask("left", Number(handed * late, "mm", 1, tolerance=0.25, mistakes=slips))


def show_benchmark(data: Numbers) -> str:
    return f"{show_wheel(data)}Benchmark A: **{data.H_A:.3f} m**."


def ask_sums(work: Working) -> np.ndarray:
    before = work.after(one_round)
    left, red, handed = before.left, before.red, sign_handed_over(work)
    order = 30 * one_visit_each(before.start)  # far more rounds than a right diagram needs
    turns = distribute(left, red, order, handed)
    work.show(f"Round 1 left the misclosures ${tex(left, 1)}$ mm. Go on until all are zero:")
    work.show(show_turns(turns, red, 2))
    work.show("Add up each red table, with the share of round 1 at its top:")
    sums = before.shares + red_tables(turns)
    for j, k in product(range(3), repeat=2):
        entries = [before.shares[j, k], *(turn.shares[k] for turn in turns if turn.loop == j)]
        work.show(
            f"Loop {j + 1}, line {MEMBERS[j, k] + 1}: "
            f"${tex_sum(entries, decimals=1)} = {tex(sums[j, k], 1)}$"
        )
    slips = {
        "These are the shares of round 1 alone. Go on until every loop is closed.": before.shares,
        "The shares of round 1 belong in the sums too.": red_tables(turns),
    }
    unrounded = before.shares + red_tables(distribute(left, red, order, handed, False))
    return work.ask("sums", Number(sums, "mm", 1, tolerance=0.3, mistakes=slips, also=[unrounded]))


def ask_residuals(sums: np.ndarray, work: Working) -> np.ndarray:
    tables = np.zeros((3, 6))
    np.put_along_axis(tables, MEMBERS, sums, axis=1)
    v = -(B * tables).sum(axis=0)
    work.show(
        f"The rim takes its sums with the sign reversed: $(v_1, v_2, v_3) = {tex(v[:3], 1)}$."
    )
    work.show("A spoke takes the table inside the loop that walks it forwards, minus that outside:")
    for j in range(3):
        inside, outside = tex(sums[j - 1, 1], 1), tex(sums[j, 2], 1, factor=True)
        work.show(f"$v_{j + 4} = {inside} - {outside} = {tex(v[j + 3], 1)}$ mm")
    work.show(f"Check: round the loops these add up to ${tex(B @ v, 1)}$, which is $-w$.")
    slips = {
        "The tables hold what must be subtracted, so reverse the signs.": -v,
        "A spoke's two tables are subtracted: its loops walk it in opposite directions.": (
            -tables.sum(axis=0)
        ),
        "You get this value if you use one table for each spoke. A spoke has a table in "
        "each of its two loops.": (-((B > 0) * tables).sum(axis=0)),
        "Give each spoke's residual along its own arrow, from J outwards.": (
            v * [1, 1, 1, -1, -1, -1]
        ),
    }
    return work.ask("v", Number(v, "mm", 1, tolerance=0.3, mistakes=slips))


def ask_heights(data: Numbers, v: np.ndarray, work: Working) -> None:
    H_A, h = data.H_A, data.dh + v / 1000
    P, Q, J = H_A + h[0], H_A - h[2], H_A - h[3]

    def from_A(point: str, sign: str, line: int, height: float) -> None:
        adjusted = tex_sum([data.dh[line - 1], v[line - 1] / 1000], decimals=4)
        work.show(
            f"$H_{point} = H_A {sign} (h_{line} + v_{line}) = {H_A:.3f} {sign} ({adjusted}) = "
            f"{height:.4f}$ m"
        )

    from_A("J", "-", 4, J)
    slips: dict[str, Any] = {
        "Line 4 runs from J to A, so take it from the height of A.": H_A + h[3],
        "Add the residual to $h_4$ first, and then subtract the sum.": J + 2 * v[3] / 1000,
    }
    also = [P - h[4], Q - h[5]]
    J = work.ask("H_J", Number(J, "m", 4, tolerance=0.00025, mistakes=slips, also=also))

    from_A("P", "+", 1, P)
    from_A("Q", "-", 3, Q)
    slips = {
        "Use the adjusted height differences.": [H_A + data.dh[0], H_A - data.dh[2]],
        "Line 3 runs from Q to A, so take it from the height of A.": [P, H_A + h[2]],
    }
    routes = list(product([P, J + h[4]], [Q, J + h[5], P + h[1]]))
    work.ask("H_PQ", Number([P, Q], "m", 4, tolerance=0.00025, mistakes=slips, also=routes))


@exercise(
    "hand",
    marks=5,
    draw=draw_wheel,
    show=show_benchmark,
    hints=[
        "Go on from the misclosures `left`, in the same order. Write each new share under the "
        "last one of its table. Row 1 of `sums` adds up to all that loop 1 has shared out.",
        "An outer line has one table: reverse its sum. For a spoke, choose the loop that walks it "
        "forwards, and take the neighbour's table minus that loop's own.",
        "Check: round each loop, with the signs of the walk, the residuals add up to $-w$.",
        "Lines 3 and 4 run towards A. With $p = 1/D$, $[pvv] = [v^2/D]$; there are three loops.",
    ],
    reread="The working diagram",
)
def finish(data: Numbers, work: Working) -> None:
    v = ask_residuals(ask_sums(work), work)
    ask_heights(data, v, work)

    terms = v**2 / data.lengths
    pvv = terms.sum()
    work.show(f"$[pvv] = [v^2/D] = {tex_sum(terms, decimals=2)} = {tex(pvv, 1)}$")
    work.show(f"$\\hat\\sigma_0 = \\sqrt{{[pvv]/r}} = \\sqrt{{{tex(pvv, 1)}/3}}$")
    slips = {
        "You get this value if you divide by $n$. The divisor is the number of loops.": np.sqrt(
            pvv / 6
        ),
        "You get this value if you leave the weights out of $[pvv]$. Use $p = 1/D$.": np.sqrt(
            v @ v / 3
        ),
        "The weight is $1/D$, not $D$.": np.sqrt(v**2 @ data.lengths / 3),
    }
    work.ask("sigma0", Number(np.sqrt(pvv / 3), "mm", 1, mistakes=slips, possible=(0, None)))


@exercise(
    "derive",
    marks=3,
    hints=[
        "The common line has the red number $c/(a + c)$ in loop 1 and $c/(b + c)$ in loop 2.",
        "Loop 2 shares out $w_2$ plus the share from loop 1. What comes back is that times loop "
        "2's red number, and from then on each round multiplies by `factor`.",
        "Loop 1 shares out $w_1$, then `back`, `back * factor`, … in all $w_1 + "
        "\\text{back}/(1 - \\text{factor})$. Its outer lines take their part of that.",
    ],
    reread="Why it works",
)
def series(work: Working) -> None:
    a, b, c = sp.symbols("a b c", positive=True)
    w1, w2 = sp.symbols("w1 w2", real=True)
    first, second = c / (a + c), c / (b + c)
    slips = {
        NOTHING_HANDED_OVER_IN_FORMULA: w2 * second,
        HANDED_OVER_BACKWARDS: -(w2 - first * w1) * second,
        "The share that loop 2 receives keeps its sign.": (w2 - first * w1) * second,
        "Loop 2 has a misclosure of its own to share as well.": first * second * w1,
    }
    back = work.ask("back", Expression((w2 + first * w1) * second, mistakes=slips))

    slips = {
        "It is the common line that hands over, not the outer ones.": (1 - first) * (1 - second),
        "A round crosses the common line twice, once from each side.": first,
    }
    factor = work.ask("factor", Expression(first * second, mistakes=slips))

    v = -(1 - first) * (w1 + back / (1 - factor))
    slips = {
        "This is the sum of the table. The residual has the other sign.": -v,
        "This is the first step only. Add up the whole series.": -(1 - first) * w1,
    }
    work.ask("v_outer", Expression(v, mistakes=slips))


def rounds_with(
    power: int = 1, signed: bool = True, fresh: bool = True, sense: int = 1
) -> Callable[..., np.ndarray]:
    def run(loops: list[list[int]], p: np.ndarray, w: np.ndarray, rounds: int) -> np.ndarray:
        v = np.zeros(len(p))
        for _ in range(rounds):
            seen = v if fresh else v.copy()
            for loop, measured in zip(loops, w, strict=True):
                lines, signs = np.abs(loop) - 1, np.sign(loop) if signed else np.ones(len(loop))
                q = p[lines] ** -power
                v[lines] -= signs * q / q.sum() * (measured + signs @ seen[lines])
        return sense * v

    return run


@exercise(
    "implement",
    marks=3,
    hints=[
        "Keep one array `v`, along the arrows. For a loop, `np.abs(loop) - 1` are the positions of "
        "its lines and `np.sign(loop)` their signs.",
        "A loop's present misclosure is its original one plus the signed sum of its residuals "
        "so far. Computed so, it needs no rule for handing over.",
    ],
    reread="Close the loops in turn",
)
def program() -> dict[str, Answer]:
    p = np.array([0.5, 1.0, 0.25, 2.0, 1.25, 0.8])
    cases = [
        ([[1, -2, 3]], p[:3], np.array([14.0]), 1),
        (LOOPS, p, np.array([12.0, -7, 20]), 1),
        (LOOPS, p, np.array([-5.0, 16, 9]), 3),
        ([[1, -2], [1, -3], [4, 1]], p[:5], np.array([6.0, -9, 11]), 2),
    ]
    mistakes = {
        WEIGHT_FOR_INVERSE_IN_CODE: rounds_with(power=-1),
        "A line walked backwards takes its residual with the other sign.": rounds_with(1, False),
        "Each loop must see the shares of the loops before it in the same round.": (
            rounds_with(fresh=False)
        ),
        "These are the sums of the shares. Residuals have the other sign.": rounds_with(sense=-1),
    }
    return {"share_out": Function(rounds_with(), cases, mistakes=mistakes)}


def factor_if_shared(lengths: np.ndarray, line: int) -> float:
    return (lengths[line] / (lengths[line] + np.delete(lengths, line))).prod()


def rounds_needed(factor: float) -> float:
    return np.log(0.1 / 20) / np.log(factor)


def draw_three_lines(rng: Generator) -> dict[str, Any] | None:
    lengths = rng.permutation([rng.integers(2, 5), rng.integers(5, 9), rng.integers(20, 41)])
    # Keep clear of a whole number, where rounding the factor would change the count.
    spare = rounds_needed(factor_if_shared(lengths, int(lengths.argmax()))) % 1
    return {"lengths": lengths} if 0.2 < spare < 0.8 else None


def show_three_lines(data: Numbers) -> str:
    return table({"line from A to P": [1, 2, 3], "D (km)": data.lengths})


@exercise(
    "interpret",
    marks=3,
    draw=draw_three_lines,
    show=show_three_lines,
    hints=[
        "Each loop is the common line and one other. A round multiplies the misclosure by the "
        "product of the common line's two red numbers.",
        "You need the least whole $m$ with $20 \\cdot \\text{factor}^m < 0.1$. Take logarithms.",
    ],
    reread="Break it",
)
def choose_loops(data: Numbers, work: Working) -> None:
    factors = [factor_if_shared(data.lengths, line) for line in range(3)]
    for line, D in enumerate(data.lengths):
        reds = " \\cdot ".join(f"\\frac{{{D}}}{{{D} + {x}}}" for x in np.delete(data.lengths, line))
        work.show(f"With line {line + 1} in common, the factor is ${reds} = {factors[line]:.3f}$.")
    slips: dict[str, Any] = {
        WEIGHT_FOR_INVERSE: [factor_if_shared(1 / data.lengths, line) for line in range(3)],
        UPSIDE_DOWN: 1 / np.array(factors),
    }
    found = work.ask("factors", Number(factors, decimals=3, mistakes=slips, possible=(0, 1)))

    work.show("The best common line has the smallest factor.")
    slips = {"The largest factor is the worst: most of the misclosure returns.": found.argmax() + 1}
    work.ask("best", Number(found.argmin() + 1, mistakes=slips))

    needed = rounds_needed(found.max())
    work.show(f"$m > \\ln(0.1/20)/\\ln {found.max():.3f} \\approx {needed:.1f}$")
    slips = {
        "After that many rounds it is still just above 0.1 mm. Round up.": np.floor(needed),
        "That is for the best choice.": np.ceil(rounds_needed(found.min())),
    }
    work.ask("rounds_worst", Number(np.ceil(needed), mistakes=slips))


algorithm = written(
    marks=2,
    hints=[
        "What goes on the sketch before any sharing, and where? What happens on a common line?",
        "Which form do the residuals have after every step, and what holds when you stop?",
    ],
)

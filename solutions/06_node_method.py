"""Personal numbers, checks and hints for the exercises on the node method."""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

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

LEAVING = "A line that leaves the node is walked backwards, so its $h$ is subtracted."
LENGTH_AS_WEIGHT = "You get this if you weight by the length. A longer line is worse: $p = c/D$."
NO_WEIGHTS = "You get this if you leave out the weights, so that every line counts equally."
OLD_HEIGHTS = (
    "You get this if you use the heights of the last sweep. Take each neighbour's newest height."
)
TOWARDS = np.array([1, -1, 1, -1])


def draw_one_offer(rng: Generator) -> dict[str, Any]:
    dh = rng.choice([-1, 1]) * rng.uniform(1, 6)
    return {"neighbour": round(rng.uniform(60, 95), 3), "dh": round(dh, 3)}


def show_one_offer(data: Numbers) -> str:
    return f"Height of B: **{data.neighbour:.3f} m**. Line J → B: $h$ = **{data.dh:+.3f} m**."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_offer,
    show=show_one_offer,
    hints=[
        "The line starts at J and ends at B, so $h = H_B - H_J$.",
        "To get from B to J you walk the line backwards. Subtract $h$, and keep its own sign.",
    ],
    reread="One node at a time",
)
def one_offer(data: Numbers, work: Working) -> None:
    offer, slips = data.neighbour - data.dh, {LEAVING: data.neighbour + data.dh}
    work.show(f"$H_B - h = {data.neighbour:.3f} - {tex(data.dh, 3, factor=True)}$")
    work.ask("offer_one", Number(offer, "m", 3, tolerance=0.0005, mistakes=slips))


def draw_one_share(rng: Generator) -> dict[str, Any]:
    return {"p": rng.choice([2, 3, 4, 6, 12], 3, replace=False)}


def show_one_share(data: Numbers) -> str:
    return table({"line": [1, 2, 3], "p": data.p})


@exercise(
    "hand",
    marks=0,
    draw=draw_one_share,
    show=show_one_share,
    hints=[
        "$[p]$ is the sum of the weights of all three lines.",
        "Divide the weight of line 1 by that sum. The result lies between 0 and 1.",
    ],
    reread="One node at a time",
)
def one_share(data: Numbers, work: Working) -> None:
    p = data.p
    share = p[0] / p.sum()
    work.show(f"$\\tilde p_1 = p_1/[p] = {p[0]}/({tex_sum(p)})$")
    slips = {
        "You get this value if you divide $[p]$ by $p_1$. Divide $p_1$ by $[p]$.": 1 / share,
        "You get this value if you leave line 1 out of $[p]$. Add all three weights.": (
            p[0] / p[1:].sum()
        ),
    }
    work.ask("share_one", Number(share, decimals=3, mistakes=slips, possible=(0, 1)))


def draw_visit(rng: Generator) -> dict[str, Any]:
    height = rng.uniform(60, 95)
    neighbours = (height + rng.uniform(-6, 6, 4)).round(3)
    lengths = rng.choice([1, 2, 3, 4, 6, 12], 4, replace=False)
    dh = TOWARDS * (height - neighbours) + rng.normal(0, 0.007 * np.sqrt(lengths))
    return {"neighbours": neighbours, "dh": dh.round(3), "lengths": lengths}


def show_visit(data: Numbers) -> str:
    columns = {
        "line": ["A → J", "J → B", "K → J", "J → M"],
        "height of the neighbour (m)": data.neighbours,
        "h (m)": data.dh,
        "D (km)": data.lengths,
    }
    return table(columns, {"height of the neighbour (m)": ".3f", "h (m)": "+.3f"})


@exercise(
    "hand",
    marks=3,
    draw=draw_visit,
    show=show_visit,
    hints=[
        "Divide each weight by the sum of the four. The results must add up to 1.",
        "Walk from the neighbour to J. With the arrow, add $h$; against it, subtract. The four "
        "offers should agree to a few centimetres.",
        "Take the lowest offer as $H_0$, and add to it the weighted mean of the differences "
        "from it.",
    ],
    reread="One node at a time",
)
def visit(data: Numbers, work: Working) -> None:
    p = 12 / data.lengths
    work.show(f"The weights are $p = 12/D = {tex(p)}$, and $[p] = {tex_sum(p)} = {tex(p.sum())}$.")
    work.show(f"$\\tilde p = p/[p] = {tex(p)}/{tex(p.sum())}$")
    slips = {
        "These are the weights. Divide them by their sum.": p,
        LENGTH_AS_WEIGHT: data.lengths / data.lengths.sum(),
    }
    shares = work.ask("shares", Number(p / p.sum(), decimals=3, mistakes=slips, possible=(0, 1)))

    work.show("Add $h$ if the line arrives at J, and subtract it if the line leaves J:")
    offers = data.neighbours + TOWARDS * data.dh
    for i, sign in enumerate(TOWARDS):
        walk = f"{'+' if sign > 0 else '-'} {tex(data.dh[i], 3, factor=True)}"
        work.show(f"$H_{i + 1} = {data.neighbours[i]:.3f} {walk} = {offers[i]:.3f}$ m")
    slips = {LEAVING: data.neighbours + data.dh}
    offers = work.ask("offers", Number(offers, "m", 3, tolerance=0.0005, mistakes=slips))

    lowest = offers.min()
    epsilon = 1000 * (offers - lowest)
    rise = shares @ epsilon
    work.show(f"The lowest is $H_0 = {lowest:.3f}$ m, so $\\varepsilon = {tex(epsilon, 0)}$ mm.")
    terms = tex_sum(shares, epsilon, decimals=(3, 0))
    work.show(f"$[\\tilde p\\,\\varepsilon] = {terms} \\approx {rise:.1f}$ mm")
    work.show(f"$H_J = H_0 + [\\tilde p\\,\\varepsilon] = {lowest:.3f} + {rise / 1000:.4f}$ m")
    slips = {
        NO_WEIGHTS: offers.mean(),
        LENGTH_AS_WEIGHT: np.average(offers, weights=data.lengths),
    }
    rounded = (p / p.sum()).round(3)
    if not np.isclose(rounded.sum(), 1):
        whole_offers = (
            "You get this value if you multiply the whole offers by rounded shares, which do not "
            "add up to exactly 1. Multiply only the differences from the lowest offer."
        )
        slips[whole_offers] = rounded @ offers
    routes = [shares @ offers / shares.sum(), p @ offers / p.sum()]
    height = lowest + rise / 1000
    work.ask("H_J", Number(height, "m", 4, tolerance=0.00015, mistakes=slips, also=routes))


LINES = [("A", "I"), ("I", "II"), ("I", "III"), ("III", "II"), ("II", "B"), ("C", "III")]
NODES = ["I", "II", "III"]
DESIGN = np.array([[(j == end) - (j == start) for j in NODES] for start, end in LINES])
# For each node, its lines: the index, the neighbour, and +1 if the line arrives or -1 if it leaves.
ROWS = {
    node: [
        (i, a, 1) if b == node else (i, b, -1) for i, (a, b) in enumerate(LINES) if node in (a, b)
    ]
    for node in NODES
}
SETTLED = 0.00025  # m: between the changes of 0.2 mm, which ends the table, and 0.3 mm
MOST_SWEEPS = 60


def sweep_with(newest: bool = True, power: int = 1, leaving: int = -1) -> Callable[..., Any]:
    def sweep(lines: list[Any], heights: dict[str, float], new: list[str]) -> dict[str, float]:
        result = dict(heights)
        known = result if newest else heights
        for node in new:
            offers = [(known[a] + h, p**power) for a, b, h, p in lines if b == node]
            if leaving:
                offers += [(known[b] + leaving * h, p**power) for a, b, h, p in lines if a == node]
            if offers:
                result[node] = sum(H * p for H, p in offers) / sum(p for _, p in offers)
        return result

    return sweep


class Sweep(NamedTuple):
    """One column of the node table, with a row of `offers` for each node."""

    offers: np.ndarray
    heights: np.ndarray


def named_heights(data: Numbers, nodes: np.ndarray) -> dict[str, float]:
    return dict(zip([*"ABC", *NODES], [*data.known, *nodes], strict=True))


def paper_sweep(
    data: Numbers, old: np.ndarray, newest: bool = True, power: int = 1, leaving: int = -1
) -> Sweep:
    """A sweep as it is made by hand, with each mean rounded to 0.1 mm."""
    heights, offers = named_heights(data, old), []
    known = heights if newest else dict(heights)
    for node, rows in ROWS.items():
        offers.append([known[at] + max(sign, leaving) * data.dh[i] for i, at, sign in rows])
        p = data.weights[[i for i, _, _ in rows]] ** power
        heights[node] = round(p @ offers[-1] / p.sum(), 4)
    return Sweep(np.array(offers), np.array([heights[node] for node in NODES]))


def sweeps_to_the_end(data: Numbers, old: np.ndarray, **manner: Any) -> list[Sweep]:
    sweeps = []
    for _ in range(MOST_SWEEPS):
        sweeps.append(paper_sweep(data, old, **manner))
        if np.abs(sweeps[-1].heights - old).max() < SETTLED:
            break
        old = sweeps[-1].heights
    return sweeps


def draw_network(rng: Generator) -> dict[str, Any] | None:
    heights = dict(zip([*"ABC", *NODES], rng.uniform(200, 215, 6).round(3), strict=True))
    weights = rng.choice([1, 2, 3, 4], 6)
    true = np.array([heights[end] - heights[start] for start, end in LINES])
    dh = (true + rng.normal(0, 0.014 / np.sqrt(weights))).round(3)
    A, B, C = known = [heights[point] for point in "ABC"]
    start = np.round([A + dh[0], B - dh[4], C + dh[5]], 3)
    drawn = {"known": np.array(known), "dh": dh, "weights": weights, "start": start}
    # Every student has the same amount of work, and the second sweep is not yet the answer.
    sweeps = sweeps_to_the_end(Numbers(**drawn), start)
    if len(sweeps) != 4 or np.abs(sweeps[3].heights - sweeps[1].heights).max() < 0.00035:
        return None
    return drawn


def show_network(data: Numbers) -> str:
    lines = {
        "line": range(1, 7),
        "from → to": [" → ".join(line) for line in LINES],
        "h (m)": data.dh,
        "p": data.weights,
    }
    places = {"A": (1, 0), "I": (1, 1), "II": (1, 2.6), "B": (1, 3.6), "III": (0.1, 1.8)}
    numbered = [(*line, number) for number, line in enumerate(LINES, 1)]
    return (
        sketch(places | {"C": (-0.1, 0.6)}, numbered, fixed=["A", "B", "C"])
        + "Benchmarks: A **{:.3f} m**, B **{:.3f} m**, C **{:.3f} m**.\n\n".format(*data.known)
        + "Approximate heights: "
        + "I **{:.3f} m**, II **{:.3f} m**, III **{:.3f} m**.\n".format(*data.start)
        + table(lines, {"h (m)": "+.3f"})
    )


def shares_at(data: Numbers, node: str) -> np.ndarray:
    p = data.weights[[i for i, _, _ in ROWS[node]]]
    return p / p.sum()


def show_means(data: Numbers, number: int, sweep: Sweep, work: Working) -> None:
    lines = [f"**Sweep {number}.**\n"]
    for node, offers, mean in zip(NODES, sweep.offers, sweep.heights, strict=True):
        terms = tex_sum(shares_at(data, node), 1000 * (offers - offers.min()), decimals=(3, 1))
        lines.append(f"- {node}: {offers.min():.4f} m + $({terms})$ mm ≈ {mean:.4f} m")
    work.show("\n".join(lines))


def whole_table(data: Numbers, sweeps: list[Sweep]) -> str:
    rows = []
    for j, node in enumerate(NODES):
        for k, (i, neighbour, sign) in enumerate(ROWS[node]):
            fixed = [
                f"{sign * data.dh[i]:+.3f}",
                data.weights[i],
                f"{shares_at(data, node)[k]:.3f}",
            ]
            offers = [f"{sweep.offers[j, k]:.4f}" for sweep in sweeps]
            rows.append([node, neighbour, *fixed, *offers])
        rows.append([node, "**mean**", "", "", "", *(f"**{s.heights[j]:.4f}**" for s in sweeps)])
    head = ["node", "from", "h towards it (m)", "p", "p/[p]"]
    head += [f"sweep {k + 1} (m)" for k in range(len(sweeps))]
    return "\n".join(
        f"| {' | '.join(map(str, row))} |" for row in [head, ["--:"] * len(head), *rows]
    )


@exercise(
    "hand",
    marks=4,
    draw=draw_network,
    show=show_network,
    hints=[
        "Draw a table with three rows and a mean for each node. Write in the normalised weights "
        "and each $h$ towards the node first, since they never change.",
        "At II, use the height of I that you have just found, and the approximate height of III. "
        "At III, use the new heights of both.",
        "Add one column for each sweep. The offers from the benchmarks stay the same, so you "
        "need only two new offers for each mean.",
    ],
    reread="The node table, cell by cell",
)
def node_table(data: Numbers, work: Working) -> None:
    inverted = (
        "You get these values if you weight by $1/p$. The table gives the weights themselves."
    )
    manner = {
        "newest": work.step(True, {OLD_HEIGHTS: False}),
        "power": work.step(1, {NO_WEIGHTS: 0, inverted: -1}),
        "leaving": work.step(-1, {LEAVING: 1}),
    }
    habits: dict[str, dict[str, Any]] = {
        OLD_HEIGHTS: {"newest": False},
        NO_WEIGHTS: {"power": 0},
        LEAVING: {"leaving": 1},
    }
    work.show(
        "An offer is the neighbour's newest height plus $h$ towards the node. A mean is the lowest "
        "offer plus $[\\tilde p\\,\\varepsilon]$. The whole table, with every offer, is at the end."
    )
    heights, sweeps = data.start, []
    for name in ["first_sweep", "second_sweep"]:
        sweeps.append(paper_sweep(data, heights, **manner))
        show_means(data, len(sweeps), sweeps[-1], work)
        # In the second sweep, old and new heights may be too close to tell apart.
        told = habits if name == "first_sweep" else {m: habits[m] for m in (NO_WEIGHTS, LEAVING)}
        slips = {m: paper_sweep(data, heights, **habit).heights for m, habit in told.items()}
        answer = Number(sweeps[-1].heights, "m", 4, tolerance=0.0002, mistakes=slips)
        heights = work.ask(name, answer)

    for sweep in sweeps_to_the_end(data, heights, **manner):
        sweeps.append(sweep)
        show_means(data, len(sweeps), sweep, work)
        change = 1000 * np.abs(sweep.heights - heights).max()
        verdict = "stop" if change < 1000 * SETTLED else "go on"
        work.show(f"The largest change is {change:.1f} mm, so {verdict}.")
        heights = sweep.heights
    work.show(whole_table(data, sweeps))
    work.ask("final_heights", Number(heights, "m", 4, tolerance=0.00025))


def residuals(data: Numbers, nodes: np.ndarray) -> np.ndarray:
    heights = named_heights(data, nodes)
    return (1000 * (np.array([heights[b] - heights[a] for a, b in LINES]) - data.dh)).round(1)


@exercise(
    "hand",
    marks=4,
    draw=draw_network,
    hints=[
        "$v$ is the final height of the line's end, minus that of its start, minus the "
        "measured $h$.",
        "At a node, add $pv$ for a line that arrives and subtract it for a line that leaves.",
        "There are six lines and three nodes. Weight 1 belongs to 4 km, and standard deviations "
        "grow as the root of the length.",
    ],
    reread="Check and precision",
)
def finish(data: Numbers, work: Working) -> None:
    final = work.after(node_table).final_heights
    rounded = (final + 1e-7).round(3)
    heights, v, p = named_heights(data, rounded), residuals(data, rounded), data.weights
    work.show(f"To the millimetre, the final heights are ${tex(rounded, 3)}$ m.")
    work.show("Each residual is $v = (H_\\text{end} - H_\\text{start}) - h$:")
    for i, (start, end) in enumerate(LINES):
        adjusted = f"({heights[end]:.3f} - {heights[start]:.3f})"
        measured = tex(data.dh[i], 3, factor=True)
        work.show(f"$v_{i + 1} = {adjusted} - {measured} = {tex(v[i] / 1000, 3)}$ m")
    # A half may be rounded either way, and heights that are not rounded at all are no worse.
    others = [(final + nudge).round(3) for nudge in product([-1e-7, 1e-7], repeat=3)] + [final]
    routes = [residuals(data, each) for each in others]
    slips = {"These values have the other sign. A residual is adjusted minus measured.": -v}
    v = work.ask("v", Number(v, "mm", 0, tolerance=0.5, mistakes=slips, also=routes))

    work.show(f"The products are $pv = {tex(p * v)}$ mm. A line that leaves a node takes a minus:")
    for node, rows in ROWS.items():
        terms = np.array([sign * p[i] * v[i] for i, _, sign in rows])
        numbers = ", ".join(str(i + 1) for i, _, _ in rows)
        work.show(f"At {node} (lines {numbers}): $[pv] = {tex_sum(terms)} = {tex(terms.sum())}$ mm")
    slips = {
        "A line that leaves a node enters its sum with a minus.": abs(DESIGN.T) @ (p * v),
        NO_WEIGHTS: DESIGN.T @ v,
    }
    work.ask("pv_sums", Number(DESIGN.T @ (p * v), "mm", 0, tolerance=0.5, mistakes=slips))

    pvv = p @ v**2
    sigma0 = np.sqrt(pvv / 3)
    work.show(f"$[pvv] = {tex_sum(p, v, power=2)} = {tex(pvv)}$ mm²")
    root = f"\\sqrt{{{tex(pvv)}/(6 - 3)}} = {sigma0:.2f}"
    work.show(f"$\\hat\\sigma_0 = \\sqrt{{[pvv]/(n - u)}} = {root}$ mm")
    slips = {
        "You get this value if you divide by $n$. Only $n - u$ of the lines are redundant.": (
            sigma0 / np.sqrt(2)
        ),
        "A line between two nodes is in the table twice, but counts once in $[pvv]$.": (
            np.sqrt((abs(DESIGN.T) @ (p * v**2)).sum() / 3)
        ),
    }
    sigma0 = work.ask("sigma0", Number(sigma0, "mm", 1, mistakes=slips, possible=(0, None)))

    work.show(f"$\\mu = \\hat\\sigma_0/\\sqrt{{4}} = {sigma0:.2f}/2$")
    slips = {
        "Divide by the root of the unit length, not by the length.": sigma0 / 4,
        "One kilometre is shorter than the unit line, so its error is smaller.": 2 * sigma0,
    }
    work.ask("mu", Number(sigma0 / 2, "mm", 1, mistakes=slips, possible=(0, None)))


@exercise(
    "derive",
    marks=3,
    hints=[
        "Errors obey the same rule as heights, with $h = 0$ and no error at the benchmarks. So the "
        "first node's new error is the weighted mean of 0 and `e2`.",
        "The middle node takes the mean of the *new* first error and the old `e3`.",
        "`after.jacobian([e1, e2, e3])` is the matrix of one sweep, and has a method `eigenvals`.",
    ],
    reread="Why it works",
)
def three_nodes(work: Working) -> None:
    e1, e2, e3 = sp.symbols("e1 e2 e3", real=True)
    q = sp.Symbol("q", positive=True)
    first = q * e2 / (1 + q)
    middle = (first + e3) / 2
    slips = {
        OLD_HEIGHTS: sp.Matrix([first, (e1 + e3) / 2, first]),
        NO_WEIGHTS: sp.Matrix([e2 / 2, e2 / 4 + e3 / 2, e2 / 8 + e3 / 4]),
    }
    errors = sp.Matrix([first, middle, q * middle / (1 + q)])
    T = work.ask("after", Expression(errors, mistakes=slips)).jacobian([e1, e2, e3])

    # The general cubic is left out: it is slow, and no student would go on with it.
    eigenvalues = sp.roots(T.charpoly(), cubics=False)
    rate = sp.factor(max(eigenvalues, key=lambda root: complex(root.subs(q, 2)).real))
    slips = {
        "This is the rate if every node uses the last sweep's heights.": sp.sqrt(q / (1 + q)),
        "This is one diagonal entry of the matrix, not its eigenvalue.": T[1, 1],
    }
    rate = work.ask("rate", Expression(rate, mistakes=slips))

    slips = {
        "You get this formula if you count the last change too. It is already made.": (
            1 / (1 - rate)
        ),
        "This is only the next change. Add up all that are to come.": rate,
    }
    work.ask("still_to_go", Expression(sp.factor(rate / (1 - rate)), mistakes=slips))


@exercise(
    "implement",
    marks=3,
    hints=[
        "Start with `result = dict(heights)`, and both read from and write to `result`.",
        "For each node, go through all the lines and keep two running sums, $[pH]$ and $[p]$. A "
        "line may end at the node, start at it, or miss it.",
    ],
    reread="The node table, cell by cell",
)
def program() -> dict[str, Answer]:
    heights = {"A": 10.0, "B": 13.0, "P": 11.2, "R": 12.05, "S": 9.4}
    ring = [("A", "P", 1.212, 1), ("P", "R", 0.83, 3), ("R", "B", 0.941, 2), ("S", "R", 2.66, 0.5)]
    cases = [
        ([("A", "P", 1.204, 2), ("P", "B", 1.785, 1)], heights, ["P"]),
        (ring, heights, ["P", "R", "S"]),
        ([*ring, ("R", "P", -0.842, 1.5), ("A", "B", 3.004, 1)], heights, ["S", "R", "P"]),
    ]
    mistakes = {
        OLD_HEIGHTS: sweep_with(newest=False),
        NO_WEIGHTS: sweep_with(power=0),
        LEAVING: sweep_with(leaving=1),
        "A line that leaves a node makes it an offer too.": sweep_with(leaving=0),
        "The nodes are right, but return the heights of the other points too.": (
            lambda lines, heights, new: {
                point: H for point, H in sweep_with()(lines, heights, new).items() if point in new
            }
        ),
    }
    return {"sweep": Function(sweep_with(), cases, mistakes=mistakes)}


def draw_log(rng: Generator) -> dict[str, Any]:
    rate = int(rng.integers(88, 97)) / 100
    return {"changes": (rng.uniform(0.5, 0.95) * rate ** np.arange(-2, 1)).round(4)}


def show_log(data: Numbers) -> str:
    columns = {"sweep": [18, 19, 20], "largest change (mm)": data.changes}
    return table(columns, {"largest change (mm)": ".4f"})


@exercise(
    "interpret",
    marks=3,
    draw=draw_log,
    show=show_log,
    hints=[
        "The changes shrink by the same factor $\\lambda$ as the errors do. Those still to come "
        "form a geometric series.",
        "After $m$ more sweeps the error is $\\lambda^m$ times what it is now. Take logarithms, "
        "and round up.",
        "The rate depends on $N$ alone, and only on the ratios of its entries.",
    ],
    reread="Break it",
)
def stopping(data: Numbers, work: Working) -> None:
    last = data.changes[2]
    rate = round(last / data.changes[1], 2)
    error = last * rate / (1 - rate)
    work.show(f"The rate is $\\lambda = {last:.4f}/{data.changes[1]:.4f} = {rate:.2f}$.")
    work.show(f"The error is ${last:.4f} \\cdot {rate:.2f}/(1 - {rate:.2f}) = {error:.2f}$ mm.")
    slips = {
        "The last change is not the error: many more changes are to come.": last,
        "You get this value if you count the last change too. It is already made.": error + last,
    }
    error = work.ask(
        "error_left", Number(error, "mm", 1, tolerance=0.15, mistakes=slips, possible=(0, None))
    )

    count = np.log(0.5 / error) / np.log(rate)
    work.show(f"$m = \\ln(0.5/{error:.2f})/\\ln {rate:.2f} \\approx {count:.1f}$, rounded up.")
    slips = {
        "That brings the change below 0.5 mm. It is the error that must get there.": (
            np.ceil(np.log(0.5 / last) / np.log(rate))
        ),
    }
    work.ask("more_sweeps", Number(np.ceil(count), decimals=0, mistakes=slips))

    wrong_choices = {
        "Doubling every weight changes no normalised weight.": {"a", "b", "d"},
        "A better start lowers the first error, but not the rate.": {"b", "c", "d"},
        "Larger weights between nodes tie them more to each other.": {"b", "d", "e"},
    }
    work.ask("faster", Choice({"b", "d"}, mistakes=wrong_choices))


algorithm = written(
    marks=3,
    hints=[
        "What is prepared once, what is repeated, and what is done at the end?",
        "Which equation of the parametric method does one weighted mean solve?",
    ],
)

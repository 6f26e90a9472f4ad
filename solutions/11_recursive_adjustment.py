"""Personal numbers, checks and hints for the exercises on recursive adjustment."""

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

MISCLOSURE_SIGN = (
    "You get this value if you take observed minus predicted. Here $w = F(x) - L$: "
    "predicted minus observed."
)
WEIGHT_FOR_COFACTOR = (
    "You get this value if you put the weight $p$ into $R$. Use the cofactor $1/p$."
)
NO_PREDICTION_ERROR = (
    "You get this value if you leave out $aQa^T$. The prediction has an error too."
)
NO_CORRELATION = (
    "You get this value if you treat the two heights as independent. Their $Q_{12}$ is not zero."
)


def signed(dh: float) -> str:
    return f"{dh:+.3f}".replace("-", "−")


def misclosure(work: Working, end: float, start: float, dh: float) -> float:
    """The predicted misclosure of a levelled line, in mm."""
    w = 1000 * (end - start - dh)
    work.show(
        f"Predicted minus observed: $w = ({end:.3f} - {start:.3f}) - {tex(dh, 3, factor=True)} = "
        f"{tex(w / 1000, 3)}$ m, or ${tex(w, 0)}$ mm."
    )
    return w


def new_height(work: Working, height: float, q: float, a: int, w: float, R: float) -> float:
    """The update of a single unknown height, in m."""
    k = -w / R
    work.show(f"$k = -w/R = {tex(-w, 0)}/{tex(R, factor=True)} = {tex(k, 3)}$")
    work.show(
        f"$dx = Qak = {tex_sum([q], [a], [k], decimals=(None, 0, 3))} = {tex(q * a * k, 2)}$ mm"
    )
    work.show(f"$H + dx = {tex_sum([height, q * a * k / 1000], decimals=5)}$ m")
    return height + q * a * k / 1000


def new_cofactor(work: Working, q: float, R: float) -> float:
    work.show(f"The new cofactor is $Q - (Qa)^2/R = {tex(q)} - {tex(q)}^2/{tex(R, factor=True)}$.")
    return q - q**2 / R


def draw_arrival(rng: Generator) -> dict[str, Any]:
    start = round(rng.uniform(110, 190), 3)
    end = round(start + rng.uniform(1, 6), 3)
    miss = rng.choice([-1, 1]) * rng.integers(5, 20) / 1000
    return {"start": start, "end": end, "dh": round(end - start + miss, 3)}


def show_arrival(data: Numbers) -> str:
    return (
        f"A is at **{data.start:.3f} m**. So far P has the height **{data.end:.3f} m**. "
        f"The new line A → P has h = **{signed(data.dh)} m**."
    )


@exercise(
    "hand",
    marks=0,
    draw=draw_arrival,
    show=show_arrival,
    hints=[
        "The two heights predict the height difference $H_P - H_A$.",
        "Subtract the observed $h$ from the predicted value, and convert to millimetres.",
    ],
    reread="One more observation",
)
def arrival(data: Numbers, work: Working) -> None:
    w = misclosure(work, data.end, data.start, data.dh)
    work.ask("w_P", Number(w, "mm", 0, tolerance=0.5, mistakes={MISCLOSURE_SIGN: -w}))


def draw_prediction(rng: Generator) -> dict[str, Any]:
    return {"q": int(rng.integers(3, 19)) / 10, "p": rng.choice([0.25, 0.4, 0.5, 2, 2.5, 4])}


def show_prediction(data: Numbers) -> str:
    return f"T has the cofactor **{data.q:g}**. The new line has the weight **{data.p:g}**."


@exercise(
    "hand",
    marks=0,
    draw=draw_prediction,
    show=show_prediction,
    hints=[
        "Both the new line and the height of T have errors. Their cofactors add.",
        "T is the line's end, so $a = 1$ and $R = 1/p + Q$.",
    ],
    reread="One more observation",
)
def prediction(data: Numbers, work: Working) -> None:
    q, p = data.q, data.p
    work.show(f"With $a = 1$, $R = 1/p + Q = 1/{tex(p)} + {tex(q)}$.")
    slips = {WEIGHT_FOR_COFACTOR: p + q, NO_PREDICTION_ERROR: 1 / p}
    work.ask("R_T", Number(1 / p + q, decimals=2, mistakes=slips, possible=(0, None)))


def draw_junction(rng: Generator) -> dict[str, Any]:
    height = round(rng.uniform(110, 190), 3)
    benchmark = round(height + rng.uniform(-9, 9), 3)
    miss = rng.choice([-1, 1]) * rng.integers(8, 20) / 1000
    return {
        "height": height,
        "q": rng.choice([0.6, 0.8, 1.2, 1.5]),
        "benchmark": benchmark,
        "dh": round(benchmark - height + miss, 3),
        "p": rng.choice([0.4, 0.5, 2, 2.5]),
    }


def show_junction(data: Numbers) -> str:
    return (
        f"So far J has the height **{data.height:.3f} m** and the cofactor **{data.q:g}**. "
        f"B is at **{data.benchmark:.3f} m**.\n\n"
        f"The new line J → B has h = **{signed(data.dh)} m** and the weight **{data.p:g}**."
    )


@exercise(
    "hand",
    marks=4,
    draw=draw_junction,
    show=show_junction,
    hints=[
        "The predicted value is $H_B - H_J$. J is the line's start, so $a = -1$.",
        "With one unknown, $R = 1/p + Q$, $k = -w/R$ and the height moves by $Qak$.",
        "Check the direction: J must move towards the height that the new line alone would give.",
    ],
    reread="One more observation",
)
def junction(data: Numbers, work: Working) -> None:
    height, q, p = data.height, data.q, data.p
    w = misclosure(work, data.benchmark, height, data.dh)
    w = work.ask("w_J", Number(w, "mm", 0, tolerance=0.5, mistakes={MISCLOSURE_SIGN: -w}))

    work.show(
        f"J is the line's start, so $a = -1$ and $R = 1/p + aQa^T = 1/{tex(p)} + "
        f"(-1)^2 \\cdot {tex(q)}$."
    )
    slips = {
        WEIGHT_FOR_COFACTOR: p + q,
        NO_PREDICTION_ERROR: 1 / p,
        "$a$ appears twice in $aQa^T$, so its minus cancels.": 1 / p - q,
    }
    R = work.ask("R_J", Number(1 / p + q, decimals=2, mistakes=slips, possible=(0, None)))

    H = new_height(work, height, q, -1, w, R)
    move = H - height
    slips = {
        "The correction $Qak$ has the wrong sign. J is the line's start, so $a = -1$, and "
        "$k = -w/R$.": height - move,
        "You get this value if you add millimetres to metres. Convert the correction to "
        "metres first.": height + 1000 * move,
        "You get this value if you leave out $Q$. The correction is $Qak$.": height + move / q,
    }
    work.ask("H_J", Number(H, "m", 4, mistakes=slips))

    slips = {
        "An observation makes a cofactor smaller: $Q^2/R$ is subtracted.": q + q**2 / R,
        "This is the new weight; the cofactor is its inverse.": 1 / q + p,
    }
    work.ask(
        "q_J", Number(new_cofactor(work, q, R), decimals=3, mistakes=slips, possible=(0, None))
    )


def draw_pair(rng: Generator) -> dict[str, Any]:
    heights = rng.uniform(120, 130, 2).round(3)
    q12 = rng.choice([0.2, 0.3, 0.4])
    miss = rng.choice([-1, 1]) * rng.integers(9, 20) / 1000
    return {
        "heights": heights,
        "Q": [[rng.choice([0.6, 0.7, 0.8]), q12], [q12, rng.choice([1.1, 1.3, 1.5])]],
        "dh": round(heights[1] - heights[0] + miss, 3),
        "p": rng.choice([0.5, 2, 2.5]),
    }


def show_pair(data: Numbers) -> str:
    columns = {
        "point": ["I", "II"],
        "height (m)": data.heights,
        "Q, column I": data.Q[0],
        "Q, column II": data.Q[1],
    }
    line = f"The new line I → II has h = **{signed(data.dh)} m** and the weight **{data.p:g}**."
    return table(columns, {"height (m)": ".3f"}) + line


@exercise(
    "hand",
    marks=5,
    draw=draw_pair,
    show=show_pair,
    hints=[
        "The row is $a = (-1, 1)$, so $Qa^T$ is the second column of $Q$ minus the first.",
        "$aQa^T$ is the second entry of that column minus its first.",
        "With $g = Qa^T$, the heights move by $gk$, and $Q_{ij}$ decreases by $g_ig_j/R$.",
    ],
    reread="One more observation",
)
def pair(data: Numbers, work: Working) -> None:
    a, Q, p = np.array([-1, 1]), data.Q, data.p
    w = misclosure(work, data.heights[1], data.heights[0], data.dh)
    w = work.ask("w", Number(w, "mm", 0, tolerance=0.5, mistakes={MISCLOSURE_SIGN: -w}))

    work.show(
        "The row is $a = (-1, 1)$, so $g = Qa^T$ is the second column of $Q$ minus the first: "
        f"${tex(Q[1])} - {tex(Q[0])}$."
    )
    slips = {
        "The line starts at I and ends at II, so $a = (-1, 1)$.": -Q @ a,
        NO_CORRELATION: np.diag(Q) * a,
    }
    gain = work.ask("Qa", Number(Q @ a, decimals=2, mistakes=slips))

    work.show(f"$R = 1/p + ag = 1/{tex(p)} + {tex_sum(a, gain)}$")
    slips = {
        WEIGHT_FOR_COFACTOR: p + a @ gain,
        NO_CORRELATION: 1 / p + np.trace(Q),
        NO_PREDICTION_ERROR: 1 / p,
    }
    R = work.ask("R", Number(1 / p + a @ gain, decimals=2, mistakes=slips, possible=(0, None)))

    k, products = -w / R, np.outer(gain, gain)
    loss = products / R
    work.show(f"$k = -w/R = {tex(-w, 0)}/{tex(R)} = {tex(k, 3)}$")
    work.show(f"$dx = gk = {tex(gain)} \\cdot {tex(k, 3, factor=True)}$")
    slips = {
        "You get this value if you leave out the minus of $k = -w/R$.": -gain * k,
        "You get this value if you use the new $Q$. The heights move by the old one.": (Q - loss)
        @ a
        * k,
    }
    work.ask("dx", Number(gain * k, "mm", 1, mistakes=slips))

    work.show(f"$Q - gg^T/R = {tex(Q)} - \\frac{{1}}{{{tex(R)}}}{tex(products)}$")
    slips = {
        "The term $gg^T/R$ is subtracted, not added.": Q + loss,
        "The entries off the diagonal change too.": Q - np.diag(np.diag(loss)),
        "You get this value if you subtract $gg^T$. Divide it by $R$ first.": Q - products,
        "Check the sign of $g_1g_2$ off the diagonal.": Q - abs(products) / R,
    }
    work.ask("Q_new", Number(Q - loss, decimals=2, mistakes=slips))


def draw_removal(rng: Generator) -> dict[str, Any]:
    height = round(rng.uniform(110, 190), 3)
    benchmark = round(height + rng.uniform(-9, 9), 3)
    miss = rng.choice([-1, 1]) * rng.integers(12, 30) / 1000
    return {
        "height": height,
        "q": rng.choice([0.15, 0.2, 0.3]),
        "benchmark": benchmark,
        "dh": round(height - benchmark + miss, 3),
        "p": rng.choice([1.25, 2, 2.5]),
    }


def show_removal(data: Numbers) -> str:
    return (
        f"With all its lines, K has the height **{data.height:.3f} m** and the cofactor "
        f"**{data.q:g}**. A is at **{data.benchmark:.3f} m**.\n\n"
        f"The line A → K went in with h = **{signed(data.dh)} m** and the weight **{data.p:g}**."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_removal,
    show=show_removal,
    hints=[
        "Enter the same line again, with the same $h$ but the weight $-p$. Predict it from the "
        "present height.",
        "$R$ is negative. K should move *away* from the height that the line gives, and its "
        "cofactor should grow.",
    ],
    reread="Taking an observation out",
)
def removal(data: Numbers, work: Working) -> None:
    height, q, p = data.height, data.q, data.p
    twice, again = "This adds the line a second time. Its weight must be $-p$.", q + 1 / p
    work.show(
        "The line enters again with $a = 1$ and the weight $-p$, so "
        f"$R = -1/p + Q = -1/{tex(p)} + {tex(q)}$."
    )
    slips = {twice: again, WEIGHT_FOR_COFACTOR: q - p}
    R = work.ask("R_K", Number(q - 1 / p, decimals=2, mistakes=slips))

    w = misclosure(work, height, data.benchmark, data.dh)
    H = new_height(work, height, q, 1, w, R)
    slips = {
        twice: height - q * w / again / 1000,
        "The correction $-Qw/R$ has the wrong sign. Check the signs of $w$ and $R$: K must move "
        "away from the line that you remove.": 2 * height - H,
    }
    work.ask("H_K", Number(H, "m", 4, mistakes=slips))

    slips = {
        twice: q - q**2 / again,
        "Subtract $Q^2/R$, and keep the sign of $R$. With one line fewer the cofactor must grow.": (
            q + q**2 / R
        ),
    }
    work.ask(
        "q_K", Number(new_cofactor(work, q, R), decimals=3, mistakes=slips, possible=(0, None))
    )


@exercise(
    "derive",
    marks=4,
    hints=[
        "With one unknown and $a = 1$: $w = x - L$, $R = 1/p + Q$, and $x$ moves by $-Qw/R$.",
        "After $i - 1$ readings of weight 1 the cofactor is $1/(i - 1)$. For the pull, remember "
        "that weights add: the prior has $1/Q_0$ and the readings $i$ together.",
        "For the filter, replace $Q$ by $Q + d$, update that with $p = 1$, and ask for the "
        "result to be $Q$ again. `sp.solve` gives the roots; a cofactor is positive.",
    ],
    reread="The Kalman filter",
)
def one_unknown() -> dict[str, Answer]:
    x, L, e = sp.symbols("x L e", real=True)
    i = sp.Symbol("i", integer=True, positive=True)
    Q0, d = sp.symbols("Q0 d", positive=True)
    root = sp.sqrt(d**2 + 4 * d)
    return {
        "x_next": Expression(
            x + (L - x) / i,
            mistakes={
                "The old mean comes from $i - 1$ readings, not $i$.": x + (L - x) / (i + 1),
                "The mean moves towards the new reading: $k = -w/R$.": x - (L - x) / i,
                "The old mean has more weight than one reading.": (x + L) / 2,
            },
        ),
        "pull": Expression(
            e / (1 + i * Q0),
            mistakes={
                "The prior's weight is $1/Q_0$, not $Q_0$.": e * Q0 / (Q0 + i),
                "This is the pull after one reading. There are $i$ of them.": e / (1 + Q0),
            },
        ),
        "Q_steady": Expression(
            (root - d) / 2,
            mistakes={
                "This is the cofactor after the prediction step, before the update.": (root + d)
                / 2,
                "This root is negative, so it cannot be a cofactor.": (-root - d) / 2,
            },
        ),
    }


def screening_with(
    *,
    prediction: int = 1,
    latest: bool = True,
    skip: bool = True,
    root: float = 0.5,
    size: Callable[[float], float] = abs,
) -> Callable[..., Any]:
    def screened(x: Any, Q: Any, A: Any, L: Any, p: Any, sigma0: float) -> Any:
        first, rejected = x, []
        for i, a in enumerate(A):
            w, gain = a @ (x if latest else first) - L[i], Q @ a
            R = 1 / p[i] + a @ gain
            if size(w) > 3 * sigma0 * (1 / p[i] + prediction * a @ gain) ** root:
                rejected.append(i)
                if skip:
                    continue
            x, Q = x - gain * w / R, Q - np.outer(gain, gain) / R
        return x, Q, rejected

    return screened


@exercise(
    "implement",
    marks=4,
    hints=[
        "Loop over `enumerate(A)`. For each row find $w$ and $R$ from the latest `x` and `Q`, and "
        "test before you change either.",
        "With `g = Q @ a`, the matrix $gg^T$ is `np.outer(g, g)`; `g @ g` is a single number.",
        "Write `x = x + …` and not `x += …`, which would change the caller's array.",
    ],
    reread="Test each observation as it arrives",
)
def screening() -> dict[str, Answer]:
    def case(*parts: Any) -> tuple[Any, ...]:
        return (*(np.array(part, dtype=float) for part in parts[:-1]), parts[-1])

    rows = [[-1, 1], [1, 0], [0, -1], [-1, 1]]
    cases = [
        case([10], [[4]], [[1], [1], [1]], [21, 50, 17], [1, 1, 2], 2.0),
        case([0, 5], [[2, 1], [1, 3]], rows, [9, 17, -8, 30], [1, 0.5, 2, 1], 2.5),
        case([3, -2], [[1, 0], [0, 9]], rows, [-4, 4, 1, -6], [2, 1, 1, 0.5], 3.0),
        case([0], [[8]], [[1], [-1]], [15, -2], [1, 4], 1.0),
        # The limits are 15 and 18 mm. The last value is just inside, the others just outside.
        case([0], [[3]], [[1], [1], [1]], [15.05, -15.05, 14.95], [1, 1, 1], 2.5),
        case([0], [[7]], [[1], [1]], [-18.05, -17.95], [0.5, 0.5], 2.0),
    ]
    mistakes = {
        "You get these results if you use $1/p$ alone in the limit. The prediction has "
        "an error too, so use $R$.": (screening_with(prediction=0)),
        "You get these results if you predict from the first `x`. Each $w$ comes from "
        "the latest.": (screening_with(latest=False)),
        "You get these results if you update with a rejected observation too. It must "
        "leave `x` and `Q` as they are.": screening_with(skip=False),
        "$R$ is a cofactor, so the limit uses its square root.": screening_with(root=1),
        "A misclosure can be too large in either direction.": screening_with(size=float),
    }
    return {"screened": Function(screening_with(), cases, mistakes=mistakes)}


@exercise(
    "interpret",
    marks=2,
    hints=[
        "Which of these could the parametric method also give you? It ignores the order.",
        "One error comes from fictitious observations that are still in, the other from "
        "subtracting large numbers. Which change affects which?",
    ],
    reread="Three ways to start",
)
def understanding() -> dict[str, Answer]:
    return {
        "depends_on_order": Choice(
            {"b", "e"},
            mistakes={
                "The final heights are those of the parametric method.": {"a", "b", "e"},
                "$Q$ is the inverse of a sum, which does not depend on order.": {"b", "c", "e"},
                "Each term changes, but their sum is $[pvv]$.": {"b", "d", "e"},
            },
        ),
        "cures_pull": Choice(
            {"b", "c", "d"},
            mistakes={
                "The pull is there in exact fractions too.": {"a", "b", "c", "d"},
                "The result does not depend on the order.": {"b", "c", "d", "e"},
            },
        ),
    }


CANDIDATES = {"A → I": (1, 0), "A → II": (0, 1), "I → II": (-1, 1)}


def after(Q: np.ndarray, cofactors: np.ndarray) -> np.ndarray:
    """The cofactor of II after each of the candidates."""
    A = np.array(list(CANDIDATES.values()))
    return Q[1, 1] - (A @ Q[1]) ** 2 / (cofactors + np.diag(A @ Q @ A.T))


def draw_candidates(rng: Generator) -> dict[str, Any] | None:
    q12 = rng.uniform(0.5, 1.8)
    Q = np.round([[q12 + rng.uniform(0.2, 0.8), q12], [q12, q12 + rng.uniform(0.6, 2.5)]], 1)
    lengths = rng.uniform([0.5, 5, 0.5], [2, 14, 3]).round(1)
    best, second, _ = np.sort(after(Q, lengths))
    return {"Q": Q, "lengths": lengths} if second - best > 0.1 else None


def show_candidates(data: Numbers) -> str:
    Q = {"point": ["I", "II"], "Q, column I": data.Q[0], "Q, column II": data.Q[1]}
    routes = {"route": [1, 2, 3], "from → to": list(CANDIDATES), "D (km)": data.lengths}
    return table(Q) + table(routes, {"D (km)": ".1f"})


@exercise(
    "interpret",
    marks=3,
    draw=draw_candidates,
    show=show_candidates,
    hints=[
        "The update of $Q$ contains no measured value, so you can compare the routes in advance.",
        "You need one entry only: subtract $g_2^2/R$ from $Q_{22}$, where $g = Qa^T$ "
        "and $R = D + aQa^T$.",
    ],
    reread="One more observation",
)
def next_line(data: Numbers, work: Working) -> None:
    Q, q = data.Q, after(data.Q, data.lengths)
    for route, (a, D) in enumerate(zip(CANDIDATES.values(), data.lengths, strict=True), 1):
        g = Q @ a
        work.show(
            f"Route {route}: $g = Qa^T = {tex(g)}$, $R = D + ag = {tex(D)} + {tex(g @ a)}$, and "
            f"$Q_{{22}} - g_2^2/R = {tex(Q[1, 1])} - {tex(g[1], factor=True)}^2/{tex(D + g @ a)}$."
        )
    slips: dict[str, Any] = {
        NO_CORRELATION: after(np.diag(np.diag(Q)), data.lengths),
        WEIGHT_FOR_COFACTOR: after(Q, 1 / data.lengths),
        "This is the decrease of $Q_{22}$. Give its new value.": Q[1, 1] - q,
    }
    q = work.ask("q_II", Number(q, decimals=2, mistakes=slips, possible=(0, None)))

    best, second, worst = (np.argsort(q, kind="stable") + 1).tolist()
    slips = {
        "That route helps, but another gives II a smaller cofactor.": second,
        "The best route gives the *smallest* cofactor.": worst,
    }
    work.ask("route", Choice(best, mistakes=slips))


alarm = written(
    marks=2,
    hints=[
        "From which observations was the prediction made, and had each of them been tested?",
        "What would you see if you levelled the last line again and got the same value?",
    ],
    reread="Test each observation as it arrives",
)

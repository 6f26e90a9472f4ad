"""Personal numbers, checks and hints for the exercises on traverses."""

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

RHO = 180 * 3600 / np.pi
HALF_TURN, FULL_TURN = 180 * 3600, 360 * 3600  # field books are stored in whole seconds
ROUTE = "B123C"
MISCLOSURE_SIGN = "A misclosure is computed minus required, not required minus computed."
RESIDUAL_SIGN = "A residual has the opposite sign to the misclosure, or it doubles it."
NOT_SHARED = "You get this result if you use the measured angles. Adjust each of them first."
AXES_SWAPPED = "You get this result if you swap the axes. $x$ is north, and takes the cosine."
EQUAL_SHARES = "You get this result if the shares are equal. The compass rule shares by length."
REVERSED_START = (
    "You get this result if you reverse the starting bearing, or leave out one 180°. "
    "The given bearing runs in the direction of the route."
)
OWN_SHARE_ONLY = "A point takes the residuals of all the legs before it, not only of the last."


def in_degrees(seconds: int) -> str:
    return f"{seconds // 3600}° {seconds // 60 % 60:02}′ {seconds % 60:02}″"


def dms(degrees: float, decimals: int = 0) -> str:
    return tex(degrees, decimals, dms=True)


def steps_of(lengths: np.ndarray, radians: np.ndarray) -> np.ndarray:
    """A row (Δx, Δy) for each leg."""
    return lengths[:, None] * np.column_stack([np.cos(radians), np.sin(radians)])


def stations_of(start: Any, steps: np.ndarray) -> np.ndarray:
    return np.cumsum([start, *steps], axis=0)


def legs_of(route: str) -> list[str]:
    return [f"{back}–{fore}" for back, fore in pairwise(route)]


def draw_one_angle(rng: Generator) -> dict[str, Any]:
    return {"bearing": rng.integers(100, 170), "angle": rng.integers(100, 260)}


def show_one_angle(data: Numbers) -> str:
    return f"Bearing from A to B: **{data.bearing}°**. Left angle at B: **{data.angle}°**."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_angle,
    show=show_one_angle,
    hints=[
        "Stand at B and look back at A. That bearing differs by 180° from the bearing of A–B.",
        "Add the left angle to the bearing of A–B, and take away 180°.",
    ],
    reread="Bearings from angles",
)
def one_angle(data: Numbers, work: Working) -> None:
    work.show(f"$\\alpha_{{BC}} = {data.bearing}^\\circ + {data.angle}^\\circ - 180^\\circ$")
    slips = {
        REVERSED_START: (data.bearing + data.angle) % 360,
        "This is a left angle: add it to the bearing.": data.bearing + 180 - data.angle,
    }
    bearing = data.bearing + data.angle - 180
    work.ask("next_bearing", Number(bearing, "degrees", 0, tolerance=0.5, mistakes=slips))


def draw_one_leg(rng: Generator) -> dict[str, Any]:
    return {"length": round(rng.uniform(100, 300), 2), "bearing": rng.integers(100, 170)}


def show_one_leg(data: Numbers) -> str:
    return f"The leg is **{data.length:.2f} m** long, and its bearing is **{data.bearing}°**."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_leg,
    show=show_one_leg,
    hints=[
        "Draw the leg. Does it run north or south? That gives the sign.",
        "$\\Delta x = S\\cos\\alpha$. Set the calculator to degrees.",
    ],
    reread="The computation sheet",
)
def one_leg(data: Numbers, work: Working) -> None:
    work.show(f"$\\Delta x = S\\cos\\alpha = {data.length:.2f}\\cos {data.bearing}^\\circ$")
    north, east = steps_of(np.array([data.length]), np.radians([data.bearing]))[0]
    slips = {AXES_SWAPPED: east, Working.RADIAN_MODE: data.length * np.cos(data.bearing)}
    work.ask("delta_x", Number(north, "m", 2, mistakes=slips))


def draw_traverse(rng: Generator) -> dict[str, Any]:
    # The bearings pass through north, and the legs are far from equal.
    courses = rng.choice([-1, 1]) * np.array([80, 50, -35, 65, 110, 60]) + rng.uniform(-12, 12, 6)
    bearings = np.round(courses * 3600).astype(int) % FULL_TURN
    lengths = (np.array([110, 140, 310, 270]) + rng.uniform(0, 40, 4)).round(3)
    start = rng.uniform(2000, 4000, 2).round(3)
    end = start + steps_of(lengths, bearings[1:-1] / RHO).sum(axis=0)
    return {
        "alpha_start": bearings[0],
        "alpha_end": bearings[-1],
        "angles": (np.diff(bearings) + HALF_TURN) % FULL_TURN + rng.choice([-8, -7, -6, 6, 7, 8]),
        "lengths": lengths,
        "start": start,
        "end": (end + rng.choice([-1, 1], 2) * rng.uniform(0.025, 0.055, 2)).round(3),
        "sigma": int(rng.choice([10, 12, 15])),
        "t": float(rng.choice([2, 2.5, 3])),
    }


def show_angles(data: Numbers) -> str:
    bearings = data.alpha_start + np.cumsum([0, *(data.angles - HALF_TURN)])
    places = stations_of([0, 0], steps_of(np.array([170, *data.lengths, 170]), bearings / RHO))
    names = f"A{ROUTE}D"
    return (
        sketch(dict(zip(names, places, strict=True)), list(pairwise(names)), fixed="ABCD")
        + table({"station": list(ROUTE), "left angle": [in_degrees(a) for a in data.angles]})
        + f"Bearing from A to B: **{in_degrees(data.alpha_start)}**. Bearing from C to D: "
        f"**{in_degrees(data.alpha_end)}**. Take $\\sigma_\\beta$ = **{data.sigma}″** and "
        f"$t$ = **{data.t:g}**."
    )


@exercise(
    "hand",
    marks=4,
    draw=draw_traverse,
    show=show_angles,
    hints=[
        "Each left angle gives the next bearing: add the angle, and take away 180°. Five angles "
        "lead from the bearing of A–B to a computed bearing of C–D. Compare it with the given one.",
        "Add $-w_\\beta/5$ to each angle, and go through the stations again. Keep each bearing "
        "between 0° and 360°. As a check, the fifth angle must give the bearing of C–D exactly.",
    ],
    reread="Bearings from angles",
)
def angular(data: Numbers, work: Working) -> None:
    angles, n = work.degrees(data.angles / 3600), len(data.angles)
    start, end = work.degrees(np.array([data.alpha_start, data.alpha_end]) / 3600)
    w = (start + angles.sum() - n * 180 - end + 180) % 360 - 180
    work.show(f"$[\\beta] = {' + '.join(map(dms, angles))} = {dms(angles.sum())}$")
    work.show(
        f"The computed bearing of C–D is ${dms(start)} + {dms(angles.sum())} - {n} \\cdot "
        f"180^\\circ$. Between 0° and 360° that is ${dms(end + w)}$."
    )
    work.show(f"$w_\\beta = {dms(end + w)} - {dms(end)}$")
    slips = {MISCLOSURE_SIGN: -3600 * w, REVERSED_START: 3600 * ((end + w + 180) % 360 - end)}
    w = work.ask("w_beta", Number(3600 * w, "arcsec", 0, tolerance=0.5, mistakes=slips))

    work.show(f"$t\\,\\sigma_\\beta\\sqrt n = {data.t:g} \\cdot {data.sigma}\\sqrt{n}$")
    one = data.t * data.sigma
    slips = {
        "Variances add, not standard deviations: the sum grows as $\\sqrt n$.": one * n,
        "Here $n$ counts the angles, not the legs.": one * np.sqrt(n - 1),
        "This is the standard deviation of $w_\\beta$. Multiply by $t$.": data.sigma * np.sqrt(n),
        "This is the limit for one angle. The misclosure holds the errors of all.": one,
    }
    work.ask(
        "w_permissible", Number(one * np.sqrt(n), "arcsec", 0, possible=(0, None), mistakes=slips)
    )

    work.show(f"$v_\\beta = -w_\\beta/n = {tex(-w, 0)}/{n}$")
    slips = {RESIDUAL_SIGN: w / n, "Share among the angles, not the legs.": -w / (n - 1)}
    v = work.ask("v_beta", Number(-w / n, "arcsec", 1, mistakes=slips))

    def carried(residual: float, hand: int = 1) -> np.ndarray:
        return start + hand * np.cumsum(angles + residual / 3600 - 180)

    bearings = carried(v) % 360
    rows = zip(legs_of(ROUTE + "D"), [start, *bearings], angles + v / 3600, bearings, strict=False)
    work.show("Add each adjusted angle, take away 180°, and keep between 0° and 360°:")
    for leg, before, angle, after in rows:
        work.show(f"{leg}: ${dms(before)} + {dms(angle)} - 180^\\circ \\to {dms(after)}$")
    slips = {
        NOT_SHARED: carried(0)[:-1] % 360,
        REVERSED_START: (bearings[:-1] + 180) % 360,
        RESIDUAL_SIGN: carried(-v)[:-1] % 360,
        "These are left angles: add them to the bearing.": carried(v, hand=-1)[:-1] % 360,
        "Add or take away 360°, to keep each bearing between 0° and 360°.": carried(v)[:-1],
    }
    work.ask("bearings", Number(bearings[:-1], "d-m-s", 0, tolerance=2, mistakes=slips))


def show_lengths(data: Numbers) -> str:
    x, y = np.transpose([data.start, data.end])
    return table({"leg": legs_of(ROUTE), "S (m)": data.lengths}, {"S (m)": ".3f"}) + table(
        {"control point": ["B", "C"], "x (m)": x, "y (m)": y}, {"x (m)": ".3f", "y (m)": ".3f"}
    )


@exercise(
    "hand",
    marks=5,
    draw=draw_traverse,
    show=show_lengths,
    hints=[
        "$\\Delta x = S\\cos\\alpha$ and $\\Delta y = S\\sin\\alpha$, with their signs. Their sums "
        "should be $x_C - x_B$ and $y_C - y_B$. Expect to miss by a few centimetres.",
        "A leg takes the residuals $-w_xS/[S]$ and $-w_yS/[S]$. Start at B, and add the "
        "adjusted differences one after another. As a check, the fourth must bring you to C.",
    ],
    reread="The computation sheet",
)
def linear(data: Numbers, work: Working) -> None:
    S, total, required = data.lengths, data.lengths.sum(), data.end - data.start
    bearings = work.after(angular).bearings
    exact = steps_of(S, work.radians(bearings))
    for leg, length, alpha, (dx, dy) in zip(legs_of(ROUTE), S, bearings, exact, strict=True):
        work.show(
            f"{leg}: $\\Delta x = {length:.3f}\\cos {dms(alpha)} = {dx:.3f}$ and "
            f"$\\Delta y = {length:.3f}\\sin {dms(alpha)} = {dy:.3f}$"
        )
    slips = {
        AXES_SWAPPED: exact[:, ::-1],
        "Keep the signs: a leg that runs south or west has a negative difference.": np.abs(exact),
    }
    with_quoted_rho = steps_of(S, bearings * 3600 / 206265)
    rounded = Number(
        exact.round(3), "m", 3, tolerance=0.0015, also=[with_quoted_rho], mistakes=slips
    )
    steps = work.ask("differences", rounded)

    # The key follows the paper sheet. A student who keeps every decimal is right too.
    w, w_exact = (1000 * (each.sum(axis=0) - required) for each in (steps, exact))
    for axis, column, last, first in zip("xy", steps.T, data.end, data.start, strict=True):
        work.show(
            f"$w_{axis} = [\\Delta {axis}] - ({axis}_C - {axis}_B) = "
            f"({tex_sum(column, decimals=3)}) - ({last:.3f} - {first:.3f})$ m"
        )
    w = work.ask("w_xy", Number(w, "mm", 0, also=[w_exact], mistakes={MISCLOSURE_SIGN: -w}))

    work.show(f"$w_s = \\sqrt{{w_x^2 + w_y^2}} = \\sqrt{{{tex_sum(w, decimals=0, power=2)}}}$")
    slips = {"$w_x$ and $w_y$ are at right angles: add their squares.": np.abs(w).sum()}
    w_s, w_s_exact = np.hypot(*w), np.hypot(*w_exact)
    w_s = work.ask(
        "w_s", Number(w_s, "mm", 0, also=[w_s_exact], possible=(0, None), mistakes=slips)
    )

    work.show(f"$N = [S]/w_s = {total:.3f}/{w_s / 1000:.4f}$, with both in metres.")
    N, N_exact = 1000 * total / w_s, 1000 * total / w_s_exact
    slips = {
        "Divide by $w_s$ in metres, as $[S]$ is.": N / 1000,
        "You get this value if you divide $w_s$ by $[S]$. That is $1/N$. Give $N$ itself.": 1 / N,
        "Use the length of all the legs, not the straight line from B to C.": (
            1000 * np.hypot(*required) / w_s
        ),
    }
    tolerance = 150 + 0.5 * N / w_s  # N may be rounded down, and w_s to a millimetre
    work.ask(
        "N", Number(np.round(N, -2), "", -2, tolerance=tolerance, also=[N_exact], mistakes=slips)
    )

    v = -np.outer(S / total, w) / 1000
    reached = stations_of(data.start, steps + v)[1:]
    work.show("Each leg takes the share $S/[S]$ of $-w_x$ and $-w_y$. The last row is the check.")
    columns = {"leg": legs_of(ROUTE), "$S/[S]$": [f"{share:.3f}" for share in S / total]}
    for axis, residuals, coordinates in zip("xy", v.T, reached.T, strict=True):
        columns[f"$v_{axis}$ (mm)"] = [f"${1000 * each:+.1f}$" for each in residuals]
        columns[f"${axis}$ of its end (m)"] = [f"{each:.3f}" for each in coordinates]
    work.show(table(columns))
    plain = stations_of(data.start, steps)[1:-1]
    slips = {
        "These points are not adjusted. Share the misclosure among the legs.": plain,
        RESIDUAL_SIGN: 2 * plain - reached[:-1],
        EQUAL_SHARES: stations_of(data.start, steps - w / 1000 / len(S))[1:-1],
        OWN_SHARE_ONLY: plain + v[:-1],
    }
    work.ask("new_points", Number(reached[:-1], "m", 3, tolerance=0.0025, mistakes=slips))


def draw_ring(rng: Generator) -> dict[str, Any]:
    around = np.radians(72 * np.arange(5) + rng.uniform(0, 360) + rng.uniform(-12, 12, 5))
    corners = steps_of(rng.uniform(85, 115, 5), around).round(1)
    north, east = (np.roll(corners, -1, axis=0) - corners).T
    bearings = np.round(np.arctan2(east, north) * RHO).astype(int) % FULL_TURN
    angles = (np.roll(bearings, 1) + HALF_TURN - bearings) % FULL_TURN
    error = rng.choice([-9, -8, -7, -6, 6, 7, 8, 9])
    return {"corners": corners, "first": bearings[0], "angles": angles + error}


def show_ring(data: Numbers) -> str:
    return (
        sketch(dict(zip("12345", data.corners, strict=True)), list(pairwise("123451")), fixed="1")
        + table({"station": list("12345"), "right-hand angle": list(map(in_degrees, data.angles))})
        + f"Bearing from 1 to 2: **{in_degrees(data.first)}**."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_ring,
    show=show_ring,
    hints=[
        "The left and the right-hand angle at a station make a full turn. The inner angles of a "
        "polygon with $n$ corners add up to $(n - 2) \\cdot 180°$.",
        "With a right-hand angle, add 180° to the bearing and take away the adjusted angle. The "
        "angle at 2 leads from leg 1–2 to leg 2–3. The angle at 1 comes last, as the check.",
    ],
    reread="Bearings from angles",
)
def ring(data: Numbers, work: Working) -> None:
    angles, first = work.degrees(data.angles / 3600), work.degrees(data.first / 3600)
    work.show(f"The left angle at 2 is $360^\\circ - {dms(angles[1])}$.")
    slips = {"The two angles make a full turn, not a half turn.": 180 - angles[1]}
    work.ask("left_angle", Number(360 - angles[1], "d-m-s", 0, tolerance=0.5, mistakes=slips))

    work.show(
        f"$w = [\\beta] - (5 - 2) \\cdot 180^\\circ = {dms(angles.sum())} - 540^\\circ 00' 00''$"
    )
    w = 3600 * (angles.sum() - 540)
    w = work.ask("w_ring", Number(w, "arcsec", 0, tolerance=0.5, mistakes={MISCLOSURE_SIGN: -w}))

    def carried(residual: float, hand: int = 1, skipped: int = 1) -> np.ndarray:
        turns = 180 - np.roll(angles, -skipped) - residual / 3600
        return (first + hand * np.cumsum(turns)) % 360

    v, bearings = -w / 5, carried(-w / 5)
    work.show(f"Each angle takes $-w/5 = {v:+.0f}''$. The last line is the check.")
    adjusted = np.roll(angles, -1) + v / 3600
    rows = zip(legs_of("234512"), [first, *bearings], adjusted, bearings, strict=False)
    for leg, before, angle, after in rows:
        work.show(f"{leg}: ${dms(before)} + 180^\\circ - {dms(angle)} \\to {dms(after)}$")
    slips = {
        "You get these values if you use the rule for left angles. These angles are right-hand.": (
            carried(v, hand=-1)
        ),
        NOT_SHARED: carried(0),
        REVERSED_START: (bearings + 180) % 360,
        RESIDUAL_SIGN: carried(-v),
        "Begin with the angle at 2, where leg 1–2 ends.": carried(v, skipped=0),
    }
    slips = {message: wrong[:-1] for message, wrong in slips.items()}
    work.ask("ring_bearings", Number(bearings[:-1], "d-m-s", 0, tolerance=2, mistakes=slips))


@exercise(
    "derive",
    marks=3,
    hints=[
        "An error in the angle at station $k$ turns everything after that station about it. How "
        "far from it is the end? A small turn moves a point by the angle times this distance.",
        "The residual $-\\varepsilon/(m + 1)$ is one more small error, at every station from 0 "
        "to $m$. Add up its effects with `sp.summation(..., (k, 0, m))`.",
        "The errors are independent, so use the law of propagation: square the coefficient of "
        "$\\varepsilon$ in `w_shared`, add over $k$, and multiply by $\\sigma^2$.",
    ],
    reread="The three conditions",
)
def straight(work: Working) -> None:
    S, epsilon, sigma = sp.symbols("S epsilon sigma", positive=True)
    k, m = sp.symbols("k m", integer=True, positive=True)

    def in_our_symbols(answer: Any) -> sp.Expr:
        ours = {symbol.name: symbol for symbol in (S, epsilon, sigma, k, m)}
        return answer.xreplace({s: ours.get(s.name, s) for s in answer.free_symbols})

    def over_stations(term: sp.Expr) -> sp.Expr:
        # Poly refuses a student's term whose sum SymPy might search for without end.
        powers = sp.Poly(term, k).terms()
        return sp.factor(sum(c * sp.summation(k**power, (k, 0, m)) for (power,), c in powers))

    slips = {
        "Only the legs after the station turn, not those before it.": epsilon * S * k,
        "All the legs after the station turn, not only the next one.": epsilon * S,
        "A larger left angle turns the traverse clockwise, to the east.": epsilon * S * (k - m),
    }
    swing = in_our_symbols(work.ask("w_swing", Expression(epsilon * S * (m - k), mistakes=slips)))

    total = over_stations(swing)
    slips = {
        RESIDUAL_SIGN: swing + total / (m + 1),
        "There are $m + 1$ angles, one more than there are legs.": swing - total / m,
    }
    shared = Expression(sp.factor(swing - total / (m + 1)), mistakes=slips)
    shared = in_our_symbols(work.ask("w_shared", shared))

    variance = over_stations((sigma * shared / epsilon) ** 2)
    slips = {
        "This is the variance before the angles are adjusted.": over_stations(
            (sigma * swing / epsilon) ** 2
        ),
        "This is the standard deviation; give the variance.": sp.sqrt(variance),
    }
    work.ask("variance_across", Expression(variance, mistakes=slips))


def compass_with(
    reduce: Callable[[float], float] = lambda w: (w + 180) % 360 - 180,
    *,
    share: int = 1,
    seconds: int = 3600,
    by_length: bool = True,
    running: bool = True,
    turned: int = 0,
    points: slice = slice(-1),
) -> Callable[..., tuple[float, np.ndarray]]:
    def compass_rule(
        alpha_start: float, alpha_end: float, angles: Any, lengths: Any, start: Any, end: Any
    ) -> tuple[float, np.ndarray]:
        w_beta = reduce(alpha_start + np.sum(angles - 180) - alpha_end)
        bearings = alpha_start + turned + np.cumsum(angles - 180 - share * w_beta / len(angles))
        steps = steps_of(lengths, np.radians(bearings[:-1]))
        sizes = lengths if by_length else np.ones_like(lengths)
        v = np.outer(sizes / sizes.sum(), end - start - steps.sum(axis=0))
        reached = start + steps.cumsum(axis=0) + (v.cumsum(axis=0) if running else v)
        return seconds * w_beta, reached[points]

    return compass_rule


@exercise(
    "implement",
    marks=4,
    hints=[
        "`np.cumsum` carries both the bearings and the coordinates. There is one more angle than "
        "there are legs, so the last bearing belongs to no leg.",
        "A computed 359.999° and a required 0.002° differ by −0.003°. `(w + 180) % 360 - 180` "
        "brings any difference between −180° and 180°.",
    ],
    reread="The computation sheet",
)
def program() -> dict[str, Answer]:
    books: list[tuple[Any, ...]] = [
        (90.0, 90.0, [150.004, 240.002, 150.003], [100.02, 250.01], [0, 0], [-75.03, 303.1]),
        # The computed closing bearing is just west of north and the required one just east.
        (300.0, 0.002, [210, 240, 149.999], [150, 90], [0, 0], [207.82, -29.97]),
        # The other way round.
        (40.0, 359.998, [200, 110.002, 190.002], [80, 200], [100, 500], [336.98, 534.53]),
        # A closed traverse, which starts and ends with a sight to the same mark.
        (45.0, 225.0, [135, 270.003, 270, 270, 135], [200.03, 150, 200, 150.04], [50, 8], [50, 8]),
        # Rough work, so that each way of sharing gives clearly different points.
        (10.0, 70.0, [200.03, 250.02, 130.04, 200.03], [400, 150, 300], [0, 0], [513.4, 577.2]),
    ]
    cases = [(*book[:2], *(np.array(part, dtype=float) for part in book[2:])) for book in books]
    mistakes = {
        "You get these results if a whole turn stays in $w_\\beta$. Take it away.": compass_with(
            lambda w: w
        ),
        "`% 360` makes a small negative $w_\\beta$ almost 360°.": compass_with(lambda w: w % 360),
        "Return $w_\\beta$ in seconds, not degrees.": compass_with(seconds=1),
        MISCLOSURE_SIGN: compass_with(seconds=-3600),
        NOT_SHARED: compass_with(share=0),
        REVERSED_START: compass_with(turned=180),
        RESIDUAL_SIGN: compass_with(share=-1),
        EQUAL_SHARES: compass_with(by_length=False),
        OWN_SHARE_ONLY: compass_with(running=False),
        "Return only the new points, without `end`.": compass_with(points=slice(None)),
    }
    # The sheet's ρ″ = 206265 is rounded. That turns each leg, and may move a point by 1 mm.
    return {"compass_rule": Function(compass_with(), cases, tolerance=0.002, mistakes=mistakes)}


def draw_junction(rng: Generator) -> dict[str, Any]:
    order = rng.permutation(3)
    counts = (np.array([3, 6, 9]) + rng.integers(0, 2, 3))[order]
    km = (counts * rng.uniform(0.16, 0.24, 3)).round(2)
    errors = rng.normal(0, 0.03, (3, 2)) * np.sqrt(km)[:, None]
    errors_in_bearing = np.round(rng.normal(0, 7, 3) * np.sqrt(counts)).astype(int)
    return {
        "counts": counts,
        "km": km,
        "bearings": rng.integers(10 * 3600, 350 * 3600) + errors_in_bearing,
        "points": (rng.uniform(3000, 6000, 2) + errors).round(3),
    }


def show_junction(data: Numbers) -> str:
    x, y = data.points.T
    columns = {
        "traverse": [1, 2, 3],
        "angles, n": data.counts,
        "bearing of J–K": [in_degrees(bearing) for bearing in data.bearings],
        "length (km)": data.km,
        "x of J (m)": x,
        "y of J (m)": y,
    }
    return table(columns, {"length (km)": ".2f", "x of J (m)": ".3f", "y of J (m)": ".3f"})


@exercise(
    "hand",
    marks=3,
    draw=draw_junction,
    show=show_junction,
    hints=[
        "A bearing carried through $n$ angles has the variance $n\\sigma_\\beta^2$, so its weight "
        "is $1/n$. Take the weighted mean of only the seconds above the smallest bearing.",
        "The mean is now the required bearing. A traverse's misclosure is its own bearing minus "
        "the mean, and its $n$ angles share that. The coordinates have weights of their own.",
    ],
    reread="A junction of three traverses",
)
def junction(data: Numbers, work: Working) -> None:
    n, km = data.counts, data.km
    no_weights = "This is the plain mean, but the three traverses are not equally good."
    upside_down = "A longer traverse must have a smaller weight, not a larger one."

    def mean(values: np.ndarray, weights: np.ndarray | None) -> Any:
        return np.average(values, axis=0, weights=weights)

    def show_mean(name: str, base: str, excess: np.ndarray, p: np.ndarray, unit: str) -> None:
        work.show(
            f"${name} = {base} + ({tex_sum(p, excess, decimals=[4, 0])})/{p.sum():.4f} = "
            f"{base} + {mean(excess, p):.1f}{unit}$"
        )

    bearings, least = data.bearings / 3600, data.bearings.min()
    work.show(f"The weights are $1/n = {tex(1 / n, 4)}$. Work in seconds above the least bearing.")
    show_mean("\\alpha", dms(least / 3600), data.bearings - least, 1 / n, "''")
    slips = {
        no_weights: mean(bearings, None),
        upside_down: mean(bearings, n),
        "You get this value if you weight by $1/[S]$. No distance enters a bearing: its variance "
        "grows with the number of angles.": mean(bearings, 1 / km),
    }
    alpha = Number(mean(bearings, 1 / n), "d-m-s", 1, tolerance=0.2, mistakes=slips)
    w = 3600 * (bearings - work.ask("alpha_junction", alpha))

    work.show(f"The bearings minus the mean are $w_\\beta = {tex(w, 1)}$ seconds.")
    work.show(f"$v_\\beta = -w_\\beta/n$, with $n = {tex(n)}$.")
    slips = {RESIDUAL_SIGN: w / n, "This is for a whole traverse. Share it among the angles.": -w}
    work.ask("v_angles", Number(-w / n, "arcsec", 1, mistakes=slips))

    work.show(f"The weights are $1/[S] = {tex(1 / km, 4)}$. Work in millimetres above the least.")
    for axis, values in zip("xy", data.points.T, strict=True):
        base = f"{values.min():.3f}\\text{{ m}}"
        show_mean(axis, base, 1000 * (values - values.min()), 1 / km, "\\text{ mm}")
    slips = {
        no_weights: mean(data.points, None),
        upside_down: mean(data.points, km),
        "You get these values if you keep the weights $1/n$ of the bearings. The variance of a "
        "coordinate grows with the length of the traverse.": mean(data.points, 1 / n),
    }
    # The two kinds of weight give close results, so little more than rounding is allowed.
    xy = Number(mean(data.points, 1 / km), "m", 3, tolerance=0.0007, mistakes=slips)
    work.ask("xy_junction", xy)


LONG_ROUTE = "B1234C"


def draw_bent_traverse(rng: Generator) -> tuple[np.ndarray, np.ndarray]:
    """The lengths, and the bearings in degrees, of five legs of which no two are parallel."""
    bearings = rng.uniform(0, 360) + rng.permutation([-60, -30, 0, 30, 60]) + rng.uniform(-6, 6, 5)
    return rng.uniform(140, 290, 5), bearings % 360


def draw_bad_angle(rng: Generator) -> dict[str, Any] | None:
    lengths, bearings = draw_bent_traverse(rng)
    start, station = rng.uniform(2000, 4000, 2), rng.integers(1, 5)
    errors = rng.normal(0, 4, 6)
    errors[station] += 60 * rng.choice([-30, -20, -10, 10, 20, 30])
    true = stations_of(start, steps_of(lengths, np.radians(bearings)))
    turned = np.radians(bearings) + errors.cumsum()[:-1] / RHO
    computed = stations_of(start, steps_of(lengths + rng.normal(0, 0.005, 5), turned))
    if np.diff(np.sort(np.hypot(*(true[-1] - true[1:-1]).T))).min() < 100:
        return None  # the radius could fit two stations
    return {
        "points": computed.round(2),
        "w_beta": round(errors.sum()),
        "w": (computed[-1].round(2) - true[-1]).round(2),
    }


def show_bad_angle(data: Numbers) -> str:
    x, y = data.points.T
    minutes, seconds = divmod(abs(data.w_beta), 60)
    columns = {"station": list(LONG_ROUTE), "computed x (m)": x, "computed y (m)": y}
    return (
        table(columns, {"computed x (m)": ".2f", "computed y (m)": ".2f"})
        + f"$w_\\beta = {'-' if data.w_beta < 0 else '+'}{minutes}' {seconds:02}''$. With the "
        f"angles as measured, the end misses C by ${data.w[0]:+.2f}$ m in $x$ and "
        f"${data.w[1]:+.2f}$ m in $y$."
    )


@exercise(
    "interpret",
    marks=2,
    draw=draw_bad_angle,
    show=show_bad_angle,
    hints=[
        "The wrong angle has turned the rest of the traverse about its station, by $w_\\beta$. The "
        "end has moved along a short arc.",
        "An arc is its radius times its angle in radians. Compare that radius with the straight "
        "distance from each station to the computed end.",
    ],
    reread="The wrong angle from the misclosures alone",
)
def bad_angle(data: Numbers, work: Working) -> None:
    miss, turn = np.hypot(*data.w), abs(data.w_beta)
    work.show(
        f"The end has moved $\\sqrt{{{tex_sum(data.w, decimals=2, power=2)}}} = {miss:.3f}$ m, so "
        f"the radius is ${miss:.3f} \\cdot 206265/{turn}$."
    )
    radius = miss * RHO / turn
    distances = np.hypot(*(data.points[-1] - data.points[1:-1]).T)
    slips = {
        "This is much shorter than any leg. Divide the linear misclosure by the angle in radians, "
        "not in degrees.": np.radians(radius)
    }
    # The ordinary errors make the radius an estimate, good to a few per cent. So the angle may be
    # rounded to a minute, and the station's own distance from the end is right too.
    others = [miss * RHO / (60 * round(turn / 60)), distances[np.abs(distances - radius).argmin()]]
    estimate = Number(
        radius,
        "m",
        0,
        tolerance=10 + 0.02 * radius,
        also=others,
        possible=(0, None),
        mistakes=slips,
    )
    radius = work.ask("radius", estimate)

    work.show(f"Stations 1 to 4 are ${tex(distances, 0)}$ m from the computed end.")
    work.ask("bad_station", Choice(int(np.abs(distances - radius).argmin()) + 1))


def draw_bad_distance(rng: Generator) -> dict[str, Any]:
    lengths, bearings = draw_bent_traverse(rng)
    errors = rng.normal(0, 0.005, 5)
    errors[rng.integers(5)] += rng.choice([-10, -9, -5, -2, 2, 5, 9, 10])
    w = steps_of(errors, np.radians(bearings)).sum(axis=0) + rng.normal(0, 0.01, 2)
    return {"lengths": (lengths + errors).round(2), "bearings": bearings.round(1), "w": w.round(2)}


def show_bad_distance(data: Numbers) -> str:
    columns = {"leg": [1, 2, 3, 4, 5], "bearing (°)": data.bearings, "S (m)": data.lengths}
    return (
        table(columns, {"bearing (°)": ".1f", "S (m)": ".2f"})
        + f"$w_x = {data.w[0]:+.2f}$ m and $w_y = {data.w[1]:+.2f}$ m."
    )


@exercise(
    "interpret",
    marks=3,
    draw=draw_bad_distance,
    show=show_bad_distance,
    hints=[
        "A wrong distance moves every later station along the line of its own leg. Treat "
        "$(w_x, w_y)$ as a step north and east, and mind the quadrant.",
        "If the misclosure points the same way as the leg, the booked distance is too long. If it "
        "points the opposite way, 180° from the leg's bearing, the distance is too short.",
    ],
    reread="Finding a blunder",
)
def bad_distance(data: Numbers, work: Working) -> None:
    (w_x, w_y), w_s = data.w, np.hypot(*data.w)
    bearing = np.degrees(np.arctan2(w_y, w_x)) % 360
    work.show(f"The misclosure is a step of ${w_x:+.2f}$ m north and ${w_y:+.2f}$ m east.")
    slips = {
        AXES_SWAPPED: (90 - bearing) % 360,
        "This is the opposite direction: check the quadrant.": (bearing + 180) % 360,
    }
    if w_x * w_y < 0:  # in the other two quadrants these slips give the bearing or its opposite
        arctangent = np.degrees(np.arctan(w_y / w_x))
        quadrant = "The signs of $w_x$ and $w_y$ give the quadrant of the bearing."
        slips[f"You get this value if you stop at $\\arctan(w_y/w_x)$. {quadrant}"] = arctangent
        slips[f"You get this value if you leave out the signs. {quadrant}"] = -arctangent
    bearing = work.ask("w_bearing", Number(bearing, "degrees", 0, mistakes=slips))

    cosines = np.cos(np.radians(data.bearings - bearing))
    work.show(f"Look for a leg near {bearing:.0f}°, or near {(bearing + 180) % 360:.0f}°.")
    leg = int(work.ask("bad_leg", Choice(int(np.abs(cosines).argmax()) + 1))) - 1

    booked, blunder = data.lengths[leg], np.copysign(w_s, cosines[leg])
    work.show(
        f"The misclosure points {'along' if blunder > 0 else 'against'} the leg, and "
        f"$w_s = {w_s:.2f}$ m. So the distance should be near ${booked:.2f} {-blunder:+.2f}$."
    )
    slips = {"This doubles the blunder. Is the leg too long or too short?": booked + blunder}
    # The part of the misclosure along the leg is as good an estimate as the whole of it.
    along = data.w @ steps_of(np.ones(5), np.radians(data.bearings))[leg]
    likely = Number(
        booked - blunder, "m", 1, also=[booked - along], possible=(0, None), mistakes=slips
    )
    work.ask("likely_length", likely)


@exercise(
    "interpret",
    marks=2,
    hints=[
        "Draw the traverse as it would be computed with each fault. Is it moved, turned, enlarged "
        "or broken?",
        "A ring that is moved, turned or enlarged as a whole is still a ring. A connecting "
        "traverse must also reach a second control point, with a second bearing.",
    ],
    reread="The computation sheet",
)
def unseen() -> dict[str, Answer]:
    return {
        "hidden_in_ring": Choice(
            {"a", "b", "c"},
            mistakes={
                "A ring that is enlarged as a whole still closes.": {"b", "c"},
                "A ring that is turned as a whole still closes.": {"a", "c"},
                "A ring closes on its start, whatever coordinates you gave that.": {"a", "b"},
            },
        ),
        "hidden_from_bearing": Choice(
            {"a", "c", "e"},
            mistakes={
                "No coordinate enters $w_\\beta$, since both bearings are given.": {"a", "e"},
                "The first bearing is carried to the end, with its error.": {"a", "b", "c", "e"},
            },
        ),
    }


which_rule = written(
    marks=3,
    hints=[
        "The compass rule moves the end of every leg west. What does that change on a leg that "
        "runs north: its length or its bearing?",
        "Least squares puts large residuals where the standard deviations are large. Which "
        "observations could have caused this misclosure?",
    ],
    reread="The compass rule and least squares",
)

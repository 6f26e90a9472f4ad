"""Personal numbers, checks and hints for the exercises on plane networks."""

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

RHO = 180 * 3600 / np.pi
FREE_TERM_SIGN = (
    "You get this value if you take observed minus computed. "
    "A free term is computed minus observed."
)
AXES_SWAPPED = "You get this if you swap north and east. $x$ is north, and goes with the cosine."
NO_WEIGHTS = "You get this if you leave out the weights, so that every observation counts equally."
ROOT_WEIGHTS = "A weight is inversely proportional to the variance, so square the $\\sigma$."
INVERTED_WEIGHTS = (
    "You get this if the ratio in the weight is upside down. The variance of the distance is the "
    "divisor: $p = c/\\sigma_S^2$."
)
CALCULATOR_IN_RADIANS = (
    "You get this value if the arctangent is in radians. Set the calculator to DEG, or use "
    "`np.degrees`."
)
OPPOSITE_BEARING = (
    "This is the opposite bearing, from P to the station. If $\\Delta x < 0$, add 180° to the "
    "arctangent, not 360°."
)
REVERSED_BACKSIGHT = (
    "You get this value if you turn the bearing of the backsight by 180°. The given bearing "
    "already runs from the station to the backsight."
)


def draw_one_bearing(rng: Generator) -> dict[str, Any]:
    bearing = np.radians(rng.choice([105, 195]) + rng.uniform(0, 60))
    north, east = (rng.uniform(150, 450) * np.array([np.cos(bearing), np.sin(bearing)])).round(1)
    return {"north": north, "east": east}


def show_one_bearing(data: Numbers) -> str:
    return f"$\\Delta x = {data.north:+.1f}$ m and $\\Delta y = {data.east:+.1f}$ m."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_bearing,
    show=show_one_bearing,
    hints=[
        "Sketch the sight, with north at the top. Is P north or south of the station?",
        "Find $\\arctan(\\Delta y/\\Delta x)$ in degrees. If $\\Delta x < 0$, add 180°.",
    ],
    reread="The coefficients are derivatives",
)
def one_bearing(data: Numbers, work: Working) -> None:
    acute = np.degrees(np.arctan(data.east / data.north))
    work.show(
        f"As $\\Delta x < 0$, $\\alpha = 180^\\circ + \\arctan({data.east:.1f}/({data.north:.1f})) "
        f"= 180 {acute:+.2f}$ degrees."
    )
    slips = {
        "This is only the arctangent. P is south of the station, so add 180°.": acute,
        "You get this value if you divide $\\Delta x$ by $\\Delta y$. $\\Delta y$ goes on top.": (
            180 + np.degrees(np.arctan(data.north / data.east))
        ),
    }
    if acute < 0:
        slips[OPPOSITE_BEARING] = 360 + acute
    work.ask("alpha_one", Number(180 + acute, "degrees", 1, mistakes=slips))


def draw_one_millimetre(rng: Generator) -> dict[str, Any]:
    return {"length": rng.integers(260, 700)}


def show_one_millimetre(data: Numbers) -> str:
    return f"The length of the sight is $S = {data.length}$ m."


@exercise(
    "hand",
    marks=0,
    draw=draw_one_millimetre,
    show=show_one_millimetre,
    hints=[
        "A small angle in radians is the sideways movement divided by the length of the sight.",
        "Write $S$ in millimetres. Then the turn in seconds of arc is $\\rho''/S$.",
    ],
    reread="The coefficients are derivatives",
)
def one_millimetre(data: Numbers, work: Working) -> None:
    turn = RHO / (1000 * data.length)
    work.show(f"With $S$ in millimetres, $\\rho''/S = 206265/{1000 * data.length}$.")
    slips = {
        "You get this value if you put $S$ in metres. Put it in millimetres.": 1000 * turn,
        "You get this value if you divide $S$ by $\\rho''$. Divide $\\rho''$ by $S$.": 1 / turn,
    }
    work.ask("turn_one", Number(turn, "arcsec", 3, mistakes=slips))


def in_degrees(seconds: int) -> str:
    return f"{seconds // 3600}° {seconds // 60 % 60:02}′ {seconds % 60:02}″"


def draw_sight(rng: Generator) -> dict[str, Any]:
    station = rng.uniform(2000, 4000, 2).round(3)
    bearing = np.radians(rng.choice([105, 150, 195, 240]) + rng.uniform(0, 15))
    step = (rng.uniform(180, 420) * np.array([np.cos(bearing), np.sin(bearing)])).round(3)
    backsight = int(rng.integers(10 * 3600, 80 * 3600))
    misfits = rng.choice([-1, 1], 2) * rng.uniform(5, 25, 2)
    return {
        "station": station,
        "rough": (station + step).round(3),
        "backsight": backsight,
        "angle": round(np.arctan2(step[1], step[0]) % (2 * np.pi) * RHO - backsight + misfits[0]),
        "distance": round(np.hypot(*step) + misfits[1] / 1000, 3),
    }


def show_sight(data: Numbers) -> str:
    x, y = np.transpose([data.station, data.rough])
    points = {"point": ["station", "P, approximate"], "x (m)": x, "y (m)": y}
    return (
        table(points, {"x (m)": ".3f", "y (m)": ".3f"})
        + f"Bearing of the backsight: **{in_degrees(data.backsight)}**. Measured angle: "
        f"**{in_degrees(data.angle)}**. Measured distance: **{data.distance:.3f} m**."
    )


@exercise(
    "hand",
    marks=5,
    draw=draw_sight,
    show=show_sight,
    hints=[
        "Take $\\Delta x$ and $\\Delta y$ from the station to P, and sketch them. A calculator's "
        "arctangent lies between −90° and 90°; if $\\Delta x < 0$, add 180°.",
        "$a = -\\rho''\\sin\\alpha_0/S_0$ and $b = \\rho''\\cos\\alpha_0/S_0$, with $S_0$ in "
        "millimetres because $\\delta x$ and $\\delta y$ are.",
        "The computed angle is $\\alpha_0$ minus the bearing of the backsight. Turn the decimals "
        "of $\\alpha_0$ into minutes and seconds before you subtract.",
    ],
    reread="The coefficients are derivatives",
)
def sight(data: Numbers, work: Working) -> None:
    north, east = data.rough - data.station
    length, arctangent = np.hypot(north, east), np.arctan(east / north)
    for axis, end, start in zip("xy", data.rough, data.station, strict=True):
        work.show(f"$\\Delta {axis} = {end:.3f} - {start:.3f} = {end - start:.3f}$ m")
    work.show(f"$S_0 = \\sqrt{{{tex_sum([north, east], decimals=3, power=2)}}} = {length:.4f}$ m")
    acute = work.step(np.degrees(arctangent), {CALCULATOR_IN_RADIANS: arctangent})
    work.show(
        "As $\\Delta x < 0$, $\\alpha_0 = 180^\\circ + \\arctan(\\Delta y/\\Delta x) = "
        f"180 {acute:+.5f}$ degrees."
    )
    alpha = 180 + acute
    slips = {
        "This is only the arctangent. P is south of the station: check the quadrant.": acute,
        "A bearing runs clockwise from north, not anticlockwise from east.": (90 - alpha) % 360,
        CALCULATOR_IN_RADIANS: 180 + arctangent,
    }
    if acute < 0:
        slips[OPPOSITE_BEARING] = alpha + 180
    with_quoted_rho = np.radians(alpha) * 206265 / 3600
    alpha = work.ask("alpha_0", Number(alpha, "degrees", 4, also=[with_quoted_rho], mistakes=slips))

    # A calculator set to RAD spoils the arctangent too; a missing `np.radians` does not.
    bearing = work.step(np.radians(alpha), {CALCULATOR_IN_RADIANS: alpha, work.RADIAN_MODE: alpha})
    scale = RHO / (1000 * length)
    cos, sin = np.cos(bearing), np.sin(bearing)
    along, across = np.array([cos, sin]), scale * np.array([-sin, cos])
    work.show(
        f"$\\cos\\alpha_0 = {cos:.4f}$, $\\sin\\alpha_0 = {sin:.4f}$ and "
        f"$\\rho''/S_0 = 206265/{1000 * length:.0f} = {scale:.4f}$ seconds per millimetre."
    )
    work.show(
        "The row of the angle is $(\\rho''/S_0)(-\\sin\\alpha_0,\\ \\cos\\alpha_0) = "
        f"{scale:.4f} \\cdot {tex([-sin, cos], 4)}$."
    )
    slips = {
        "You get these values if you put $S_0$ in metres. Put it in millimetres.": 1000 * across,
        "The minus belongs to the sine, in the coefficient of $\\delta x$.": -across,
        "An angle changes with sideways movement: its row starts with the sine.": scale * along,
    }
    work.ask("angle_row", Number(across, "arcsec/mm", 3, mistakes=slips))

    work.show(f"The row of the distance is $(\\cos\\alpha_0,\\ \\sin\\alpha_0) = {tex(along, 4)}$.")
    slips = {
        AXES_SWAPPED: along[::-1],
        "These belong to the station. The bearing runs from the station to P.": -along,
    }
    work.ask("distance_row", Number(along, decimals=3, mistakes=slips))

    given = np.array([data.backsight, data.angle]) / 3600
    backsight, angle = work.degrees(given)
    backsight = work.step(backsight, {REVERSED_BACKSIGHT: backsight + 180})
    computed = alpha - backsight
    work.show(
        f"The computed angle is $\\alpha_0$ minus the backsight: ${tex(alpha, 1, dms=True)} - "
        f"{tex(backsight, dms=True)} = {tex(computed, 1, dms=True)}$."
    )
    l = 3600 * (computed - angle)
    work.show(f"$l_\\beta = {tex(computed, 1, dms=True)} - {tex(angle, dms=True)} = {l:.1f}''$")
    within_a_turn = 3600 * (computed % 360 - angle)
    work.ask("l_angle", Number(l, "arcsec", 0, mistakes={FREE_TERM_SIGN: -l}, also=[within_a_turn]))

    l = 1000 * (length - data.distance)
    work.show(f"$l_S = S_0 - S = {length:.4f} - {data.distance:.3f} = {l / 1000:.4f}$ m")
    work.ask("l_distance", Number(l, "mm", 0, mistakes={FREE_TERM_SIGN: -l}))


def draw_equations(rng: Generator) -> dict[str, Any]:
    alpha = np.radians(rng.uniform(0, 360) + np.array([0, rng.uniform(50, 130)]))
    scale = RHO / (1000 * rng.uniform(200, 450, (2, 1)))
    along = np.column_stack([np.cos(alpha), np.sin(alpha)])
    sigma_angle, sigma_distance = [(2, 4), (3, 6), (6, 3), (4, 2), (10, 5)][rng.integers(5)]
    A = np.vstack([along[:, ::-1] * [-1, 1] * scale, along]).round(2)
    sigmas = np.repeat([sigma_angle, sigma_distance], 2)
    return {"A": A, "l": (A @ rng.normal(0, 8, 2) + rng.normal(0, sigmas)).round(), "sigma": sigmas}


def show_equations(data: Numbers) -> str:
    columns = {
        "observation": ["angle 1 (″)", "angle 2 (″)", "distance 1 (mm)", "distance 2 (mm)"],
        "coefficient of δx": data.A[:, 0],
        "of δy": data.A[:, 1],
        "l": data.l,
        "σ": data.sigma,
    }
    return table(columns, {"coefficient of δx": "+.2f", "of δy": "+.2f", "l": "+z.0f"})


def wrong_weights(p: Any) -> dict[str, Any]:
    return {NO_WEIGHTS: p**0, ROOT_WEIGHTS: p**0.5, INVERTED_WEIGHTS: 1 / p}


@exercise(
    "hand",
    marks=4,
    draw=draw_equations,
    show=show_equations,
    hints=[
        "An angle has weight 1 if $c = \\sigma_\\beta^2$. A distance then has $c/\\sigma_S^2$.",
        "Call the two columns $a_1$ and $a_2$. Then $N_{11} = [pa_1a_1]$, $N_{12} = [pa_1a_2]$ and "
        "$N_{22} = [pa_2a_2]$, and $b$ holds $[pa_1l]$ and $[pa_2l]$.",
    ],
    reread="The example, step by step",
)
def solve(data: Numbers, work: Working) -> None:
    A, l = data.A, data.l
    sigma_angle, sigma_distance = data.sigma[1:3]
    work.show(
        f"An angle has weight 1 if $c = \\sigma_\\beta^2$. A distance then has "
        f"$p = c/\\sigma_S^2 = {sigma_angle}^2/{sigma_distance}^2$."
    )
    p = (sigma_angle / sigma_distance) ** 2
    p = work.ask("p_distance", Number(p, decimals=2, mistakes=wrong_weights(p), possible=(0, None)))

    p = np.array([1, 1, p, p])
    wrong = wrong_weights(p)
    p, (a1, a2) = work.step(p, wrong), A.T

    def show_sums(products: dict[str, np.ndarray]) -> None:
        columns = {"$p$": p} | {f"${name}$": p * terms for name, terms in products.items()}
        cells = {name: [f"{x:z.4f}" for x in [*c, c.sum()]] for name, c in columns.items()}
        cells["$p$"] = [*(f"{x:g}" for x in p), ""]
        work.show(table({"row": [*"1234", "sum"]} | cells))

    work.show("$A$ has the columns $a_1$ and $a_2$. These sums are the entries of $N$:")
    show_sums({"pa_1a_1": a1 * a1, "pa_1a_2": a1 * a2, "pa_2a_2": a2 * a2})
    slips = {message: A.T * weights @ A for message, weights in wrong.items()}
    N = work.ask("N", Number(A.T * p @ A, decimals=2, mistakes=slips))

    work.show("These sums are $b_1$ and $b_2$:")
    show_sums({"pa_1l": a1 * l, "pa_2l": a2 * l})
    b = work.ask(
        "b", Number(A.T * p @ l, decimals=2, tolerance=0.05, mistakes={NO_WEIGHTS: A.T @ l})
    )

    dx, determinant = -np.linalg.solve(N, b), np.linalg.det(N)
    work.show(
        f"By Cramer's rule, with $\\Delta = N_{{11}}N_{{22}} - N_{{12}}^2 = {determinant:.4f}$:"
    )
    for axis, i, j in [("x", 0, 1), ("y", 1, 0)]:
        work.show(
            f"$\\delta {axis} = (N_{{12}}b_{j + 1} - N_{{{j + 1}{j + 1}}}b_{i + 1})/\\Delta = "
            f"({N[0, 1]:.4f} \\cdot {tex(b[j], 3, factor=True)} - {N[j, j]:.4f} \\cdot "
            f"{tex(b[i], 3, factor=True)})/{determinant:.4f} = {tex(dx[i], 2)}$ mm"
        )
    # What N and b, rounded to two decimals, can do to the solution.
    carried = np.abs(np.linalg.inv(N)).sum(axis=1).max() * 0.005 * (1 + np.abs(dx).sum())
    slips = {
        "You get this if you lose the minus: $N\\,dx + b = 0$ gives $dx = -N^{-1}b$.": -dx,
        NO_WEIGHTS: -np.linalg.solve(A.T @ A, A.T @ l),
        "You get these values if you divide each $-b_j$ by $N_{jj}$ alone. $N_{12}$ ties the two "
        "equations together.": -b / np.diag(N),
    }
    work.ask("dx", Number(dx, "mm", 1, tolerance=0.1 + carried, mistakes=slips))


def draw_cofactors(rng: Generator) -> dict[str, Any]:
    xx, yy = rng.uniform(0.4, 0.9), rng.uniform(1.3, 2.4)
    xy = rng.choice([-1, 1]) * rng.uniform(0.35, 0.75) * np.sqrt(xx * yy)
    return {
        "Q": np.round([[xx, xy], [xy, yy]], 2),
        "sigma0": int(rng.integers(4, 9)),
        "wall": int(rng.choice([20, 30, 40, 50, 60, 120, 130, 140, 150, 160])),
    }


def show_cofactors(data: Numbers) -> str:
    (xx, xy), (_, yy) = data.Q
    return (
        f"$Q_{{xx}} = {xx:.2f}$, $Q_{{xy}} = {xy:.2f}$, $Q_{{yy}} = {yy:.2f}$ and "
        f"$\\sigma_0 = {data.sigma0}$ mm. The boundary has the bearing **{data.wall}°**."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_cofactors,
    show=show_cofactors,
    hints=[
        "Work with $Q$, and multiply by $\\sigma_0$ after taking the root. Begin with "
        "$W = \\sqrt{(Q_{xx} - Q_{yy})^2 + 4Q_{xy}^2}$.",
        "$2\\theta$ is the bearing of a step $Q_{xx} - Q_{yy}$ north and $2Q_{xy}$ east. As "
        "$Q_{yy}$ is the larger, the long axis must be nearer to east–west than to north–south.",
        "The distance from a line changes with movement at right angles to it. Put that bearing "
        "into $\\sigma^2(\\theta)$.",
    ],
    reread="The error ellipse",
)
def ellipse(data: Numbers, work: Working) -> None:
    (xx, xy), (_, yy) = data.Q
    sigma0 = data.sigma0
    no_four = "You get these values if you leave out the 4 in $W$. It has $4Q_{xy}^2$ in its root."
    W = work.step(np.hypot(xx - yy, 2 * xy), {no_four: np.hypot(xx - yy, xy)})
    work.show(
        f"$W = \\sqrt{{(Q_{{xx}} - Q_{{yy}})^2 + 4Q_{{xy}}^2}} = \\sqrt{{({xx - yy:.2f})^2 + "
        f"4 \\cdot {tex(xy, 2, factor=True)}^2}} = {W:.3f}$"
    )
    axes = sigma0 * np.sqrt((xx + yy + np.array([W, -W])) / 2)
    work.show(
        "The semi-axes are $\\sigma_0\\sqrt{(Q_{xx} + Q_{yy} \\pm W)/2} = "
        f"{sigma0}\\sqrt{{({xx + yy:.2f} \\pm {W:.3f})/2}}$."
    )
    slips = {
        "These are variances; take their roots.": axes**2,
        "These are $\\sigma_y$ and $\\sigma_x$. The correlation turns and stretches the "
        "ellipse.": sigma0 * np.sqrt([yy, xx]),
        "You get these values if you leave out $\\sigma_0$. Multiply each root by it.": (
            axes / sigma0
        ),
        "Take the root of each cofactor before you multiply by $\\sigma_0$.": axes**2 / sigma0,
    }
    axes = work.ask("semi_axes", Number(axes, "mm", 1, mistakes=slips, possible=(0, None)))

    acute = np.degrees(np.arctan(2 * xy / (xx - yy)))
    theta = (180 + acute) / 2
    work.show(
        f"$\\tan 2\\theta = 2Q_{{xy}}/(Q_{{xx}} - Q_{{yy}}) = {2 * xy:.2f}/({xx - yy:.2f})$. The "
        f"denominator is negative, so $2\\theta = 180 {acute:+.1f} = {2 * theta:.1f}$ degrees."
    )
    slips = {
        "This is the short axis: check the quadrant of $2\\theta$.": theta - 90,
        "This is $2\\theta$; halve it.": 2 * theta,
        "You get this value if you lose the sign of $Q_{xy}$. Keep it in $\\tan 2\\theta$.": (
            180 - theta
        ),
        "This is the right axis, but give its bearing from 0° to 180°.": theta - 180,
    }
    if acute < 0:
        other_quadrant = (
            "This is the short axis. $Q_{xx} - Q_{yy}$ is negative, so $2\\theta$ is the "
            "arctangent plus 180°, not plus 360°."
        )
        slips[other_quadrant] = theta + 90
    theta = work.ask("theta", Number(theta, "degrees", 0, mistakes=slips))

    def towards(bearing: float) -> np.ndarray:
        angle = work.radians(bearing)
        return np.array([np.cos(angle), np.sin(angle)])

    def sigma(bearing: float, Q: np.ndarray = data.Q) -> float:
        return sigma0 * np.sqrt(towards(bearing) @ Q @ towards(bearing))

    normal = data.wall + 90
    cos, sin = towards(normal)
    terms = np.array([xx * cos**2, 2 * xy * sin * cos, yy * sin**2])
    work.show(
        f"Across the boundary the bearing is $\\varphi = {data.wall}^\\circ + 90^\\circ$, with "
        f"$\\cos\\varphi = {cos:.4f}$ and $\\sin\\varphi = {sin:.4f}$."
    )
    work.show(
        "$Q_{xx}\\cos^2\\varphi + 2Q_{xy}\\sin\\varphi\\cos\\varphi + Q_{yy}\\sin^2\\varphi = "
        f"{tex_sum(terms, decimals=3)} = {terms.round(3).sum():.3f}$"
    )
    work.show(f"$\\sigma = {sigma0}\\sqrt{{{terms.round(3).sum():.3f}}}$")
    slips = {
        "This is the error along the boundary, not across it.": sigma(data.wall),
        "You get this value if you leave out the covariance. Add the term with $Q_{xy}$.": (
            sigma(normal, np.diag([xx, yy]))
        ),
    }
    by_axes = np.linalg.norm(axes * towards(normal - theta))
    work.ask(
        "sigma_across",
        Number(sigma(normal), "mm", 1, mistakes=slips, also=[by_axes], possible=(0, None)),
    )


@exercise(
    "derive",
    marks=4,
    hints=[
        "The bearing from P to target $i$ is `sp.atan2(y_i - y, x_i - x)`, and the angle is the "
        "second bearing minus the first. `sp.Matrix([angle]).jacobian([x, y])` gives the row.",
        "After differentiating, put in $x_i = x + S_i\\cos\\alpha_i$ and "
        "$y_i = y + S_i\\sin\\alpha_i$ with `subs`, and simplify.",
        "For the distances, let one sight have the bearing 0 and the other $\\gamma$. The rows of "
        "$A$ are their unit vectors, and the answer is the trace of $(A^TA)^{-1}$.",
    ],
    reread="When the station is a new point too",
)
def resection() -> dict[str, Answer]:
    a1, a2 = sp.symbols("alpha1 alpha2", real=True)
    S1, S2, gamma = sp.symbols("S1 S2 gamma", positive=True)
    first, second = (sp.Matrix([[sp.sin(a), -sp.cos(a)]]) / S for a, S in ((a1, S1), (a2, S2)))
    return {
        "row": Expression(
            second - first,
            mistakes={
                "P is now the near end of both sights, so the signs are reversed.": first - second,
                "Both sights turn when P moves, the backsight too.": second,
                "An angle is the difference of two bearings, not their sum.": second + first,
            },
        ),
        "q_position": Expression(
            2 / sp.sin(gamma) ** 2,
            mistakes={
                "This is the trace of $N$. Invert it first.": 2,
                "This is the determinant of $Q$; add its diagonal.": 1 / sp.sin(gamma) ** 2,
                "This is a standard deviation; give the cofactor.": sp.sqrt(2) / sp.sin(gamma),
            },
        ),
    }


def locate_with(
    rounds: int = 50,
    power: int = -2,
    limit: float = 1e-6,
    size: Callable[..., Any] = np.abs,
    *,
    last: bool = True,
) -> Callable[..., np.ndarray]:
    def locate(stations: Any, distances: Any, sigmas: Any, start: Any) -> np.ndarray:
        position, p = start, sigmas**power
        for _ in range(rounds):
            computed = np.hypot(*(position - stations).T)
            A = (position - stations) / computed[:, None]
            dx = -np.linalg.solve(A.T * p @ A, A.T * p @ (computed - distances))
            if size(dx).max() < limit:
                return position + dx if last else position
            position = position + dx
        return position

    return locate


@exercise(
    "implement",
    marks=4,
    hints=[
        "`position - stations` has a row $(\\Delta x, \\Delta y)$ for each sight. Divide each row "
        "by its length and you have $A$.",
        "Put everything in a loop: the computed lengths, $A$, $l$ and the solution. Leave it when "
        "`abs(dx).max() < 1e-6`.",
    ],
    reread="When the start is poor",
)
def trilateration() -> dict[str, Answer]:
    stations = np.array([[0.0, 0], [80, 620], [540, 300], [470, -150]])
    cases: list[tuple[Any, ...]] = [
        (stations[:3], [361.251, 384.824, 301.502], [0.003, 0.01, 0.005], [200.0, 300]),
        (stations, [269.283, 547.079, 352.287, 333.019], [0.02, 0.004, 0.008, 0.003], [330.0, 20]),
        (stations[1:], [568.589, 205.185, 308.088], [0.005, 0.002, 0.02], [300.0, 250]),
        (stations[:3], [361.251, 384.824, 301.502], [0.003, 0.01, 0.005], [360.0, 390]),
    ]
    # Here each round halves x, so the first correction is just above or just below the limit.
    slow = ([[0.0, 100], [0, -100], [100, 0]], [100.01, 100.01, 100], [0.001, 0.001, 0.05])
    cases += [(*slow, [x, 0]) for x in (-2.01e-6, -1.99e-6)]
    mistakes = {
        "You get these results if you solve only once. From a poor start you must iterate.": (
            locate_with(rounds=1)
        ),
        NO_WEIGHTS: locate_with(power=0),
        ROOT_WEIGHTS: locate_with(power=-1),
        "A larger $\\sigma$ must give a smaller weight.": locate_with(power=2),
        "You get these results if the stop test has no `abs`. A large negative correction then "
        "passes it.": locate_with(size=np.positive),
        "You get these results if you stop too early. The limit is `1e-6` m.": (
            locate_with(limit=1.05e-6)
        ),
        "You get these results if you stop one round late. The limit is `1e-6` m.": (
            locate_with(limit=0.95e-6)
        ),
        "You get these results if you go on after a correction below `1e-6` m. Stop there.": (
            locate_with(limit=1e-9)
        ),
        "Add the last correction too, before you return.": locate_with(last=False),
    }
    arrays = [tuple(np.array(part) for part in case) for case in cases]
    return {"locate": Function(locate_with(), arrays, tolerance=5e-8, mistakes=mistakes)}


def long_axis(data: Numbers, chosen: Sequence[int]) -> float:
    rows = np.array(chosen, dtype=int) - 1
    alpha, sigma = np.radians(data.bearings[rows]), 2 + 4 * data.lengths[rows] / 1000
    A = np.column_stack([np.cos(alpha), np.sin(alpha)]) / sigma[:, None]
    return np.linalg.eigvalsh(A.T @ A)[0] ** -0.5


def draw_stations(rng: Generator) -> dict[str, Any] | None:
    # The three nearest stations lie close to one straight line through P.
    bearings = rng.integers(0, 360) + np.array([0, 28, 75, 125, 190, 255, 310])
    lengths = np.array([500, 600, 1100, 1000, 550, 1200, 900]) + 10 * rng.integers(-10, 25, 7)
    bearings = (bearings + rng.integers(-8, 9, 7)) % 360
    order = np.argsort(bearings)
    drawn = {"bearings": bearings[order], "lengths": lengths[order]}
    axes = sorted(long_axis(Numbers(**drawn), plan) for plan in combinations(range(1, 8), 3))
    limit = np.ceil(10 * axes[1] + 0.1) / 10
    return drawn | {"limit": limit} if limit < axes[6] else None


def show_stations(data: Numbers) -> str:
    alpha, names = np.radians(data.bearings), list("1234567")
    ends = zip(data.lengths * np.cos(alpha), data.lengths * np.sin(alpha), strict=True)
    places = dict(zip(names, ends, strict=True)) | {"P": (0, 0)}
    return (
        sketch(places, [("P", name) for name in names], fixed=names, arrows=False)
        + table({"station": names, "bearing from P (°)": data.bearings, "S (m)": data.lengths})
        + f"The longer semi-axis may be at most **{data.limit:.1f} mm**."
    )


@exercise(
    "interpret",
    marks=3,
    draw=draw_stations,
    show=show_stations,
    hints=[
        "Each distance holds P only along its own sight, and opposite sights hold it the same way. "
        "Look for three *lines* about 60° apart, and remember that a short sight is better.",
        "With $p = 1/\\sigma^2$, the covariance matrix is $(A^TPA)^{-1}$. `np.linalg.eigvalsh` "
        "gives the squares of the semi-axes.",
    ],
    reread="The error ellipse",
)
def design(data: Numbers) -> dict[str, Answer]:
    def validate(chosen: Sequence[int]) -> str | None:
        if len(chosen) != 3 or len(set(chosen) & set(range(1, 8))) != 3:
            return "Give three different stations, numbered from 1 to 7."
        if (axis := round(long_axis(data, chosen), 2)) > data.limit:
            return (
                f"These sights leave P too weak in one direction: the semi-axis is {axis:.2f} mm. "
                "Spread them better, or use shorter ones."
            )
        return None

    best = min(combinations(range(1, 8), 3), key=lambda plan: long_axis(data, plan))
    nearest = (np.argsort(data.lengths, kind="stable")[:3] + 1).tolist()
    mistakes = {"weak in one direction": nearest, "three different": [1, 1, 2]}
    return {"chosen": Custom(list(best), validate, form="three station numbers", mistakes=mistakes)}


@exercise(
    "interpret",
    marks=2,
    hints=[
        "The solution depends on $A$, $l$ and the ratios of the weights. Which of these does each "
        "change touch, once the iteration has converged?",
        "Count one unknown for each coordinate, and one for each set-up at which directions are "
        "read, even on a control point.",
    ],
    reread="Directions",
)
def meaning() -> dict[str, Answer]:
    return {
        "moves": Choice(
            {"b", "e"},
            mistakes={
                "A common factor in all the weights cancels in $N^{-1}A^TPl$.": {"a", "b", "e"},
                "The iteration removes a small change in the start.": {"b", "c", "e"},
                "The orientation unknown absorbs a turn of the whole circle.": {"b", "d", "e"},
            },
        ),
        "redundancy": Number(
            15 + 7 - 2 * 3 - 5,
            possible=(0, None),
            mistakes={
                "Each set-up has an unknown orientation.": 15 + 7 - 2 * 3,
                "A set-up on a control point needs its orientation too.": 15 + 7 - 3 * 3,
                "A new point has two unknown coordinates.": 15 + 7 - 3 - 5,
            },
        ),
    }


algorithm = written(
    marks=3,
    hints=[
        "What must you have before you can compute a single coefficient?",
        "Say which unit each quantity is in, how the two kinds are weighted, and how you know "
        "when to stop.",
    ],
)

"""Personal numbers, checks and hints for the exercises on networks in space."""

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

RHO = 180 * 3600 / np.pi
FULL_TURN = 360 * 3600  # field books are stored in whole seconds
RADIUS, USUAL_K = 6_371_000, 0.13
FROM_THE_ZENITH = (
    "A zenith angle counts from the vertical: its cosine gives the rise, and its sine the "
    "horizontal distance."
)
HEIGHTS_SWAPPED = "Go from mark to mark: up by $i$, along the sight, and down by $t$."
NO_HEIGHTS = "The sight runs from the instrument to the target. Allow for $i$ and $t$."
AGAINST_THE_LOOP = "A vector that points against the way round the loop is taken away, not added."
ROTATION_BACKWARDS = "The transposed matrix turns the wrong way. North, east and up are the *rows*."
PLACE_SWAPPED = (
    "You get these results if the latitude and the longitude change places. "
    "The latitude is $\\varphi$."
)
RADIUS_IN_KM = "You get this value if $R$ is in kilometres and $d$ in metres. Put both in metres."
NOT_NEGATIVE = (0, None)


def in_degrees(seconds: int) -> str:
    return f"{seconds // 3600}° {seconds // 60 % 60:02}′ {seconds % 60:02}″"


def dms(degrees: float) -> str:
    return tex(degrees, 0, dms=True)


def draw_sight(rng: Generator) -> dict[str, Any]:
    return {"s": round(rng.uniform(40, 90), 3), "zeta": int(rng.integers(74, 87))}


def show_sight(data: Numbers) -> str:
    return f"$s = {data.s:.3f}$ m and $\\zeta = {data.zeta}^\\circ$."


@exercise(
    "hand",
    marks=0,
    draw=draw_sight,
    show=show_sight,
    hints=[
        "Draw the right triangle whose longest side is $s$. The angle $\\zeta$ lies between $s$ "
        "and the vertical.",
        "The rise is the upright side, $h = s\\cos\\zeta$. Set the calculator to degrees.",
    ],
    reread="Trigonometric heights",
)
def one_sight(data: Numbers, work: Working) -> None:
    angle = work.step(np.radians(data.zeta), {Working.RADIAN_MODE: data.zeta})
    work.show(f"$h = s\\cos\\zeta = {data.s:.3f}\\cos {data.zeta}^\\circ$")
    slips = {FROM_THE_ZENITH: data.s * np.sin(angle)}
    work.ask("h_sight", Number(data.s * np.cos(angle), "m", 3, mistakes=slips))


def draw_marks(rng: Generator) -> dict[str, Any]:
    return {
        "h": round(rng.uniform(3, 12), 3),
        "i": round(rng.uniform(1.4, 1.65), 3),
        "t": float(rng.choice([1.3, 1.8, 2.0, 2.15])),
    }


def show_marks(data: Numbers) -> str:
    return f"$h = {data.h:.3f}$ m, $i = {data.i:.3f}$ m and $t = {data.t:.3f}$ m."


@exercise(
    "hand",
    marks=0,
    draw=draw_marks,
    show=show_marks,
    hints=[
        "Start at the mark under the instrument, and end at the mark under the target.",
        "Go up by $i$ to the instrument, up by $h$ to the target, and down by $t$ to its mark.",
    ],
    reread="Trigonometric heights",
)
def mark_to_mark(data: Numbers, work: Working) -> None:
    terms = [data.h, data.i, -data.t]
    work.show(f"$\\Delta z = h + i - t = {tex_sum(terms, decimals=3)}$")
    slips = {NO_HEIGHTS: data.h, HEIGHTS_SWAPPED: data.h - data.i + data.t}
    work.ask("dz_marks", Number(sum(terms), "m", 3, mistakes=slips))


def draw_faces(rng: Generator) -> dict[str, Any]:
    zenith = 90 * 3600 + rng.choice([-1, 1]) * rng.integers(5 * 3600, 14 * 3600)
    index = rng.choice([-1, 1]) * rng.integers(18, 40)
    return {
        "left": zenith + index,
        "right": FULL_TURN - zenith + index,
        "s": round(rng.uniform(50, 75), 3),
        "i": round(rng.uniform(1.4, 1.65), 3),
        "t": float(rng.choice([1.3, 1.8, 2.0, 2.15])),
        "H": round(rng.uniform(100, 400), 3),
    }


def show_faces(data: Numbers) -> str:
    readings = {"face left": [in_degrees(data.left)], "face right": [in_degrees(data.right)]}
    lengths = {"s (m)": data.s, "i (m)": data.i, "t (m)": data.t, "height of A (m)": data.H}
    return table(readings | {heading: [f"{metres:.3f}"] for heading, metres in lengths.items()})


@exercise(
    "hand",
    marks=4,
    draw=draw_faces,
    show=show_faces,
    hints=[
        "With no index error, the two readings would be $\\zeta$ and $360° - \\zeta$. Each holds "
        "the index error once, so their sum holds it twice.",
        "Draw the right triangle whose longest side is $s$. Its upright side is $s\\cos\\zeta$. "
        "Start at the mark A, go up to the instrument, along the sight, and down to the mark P.",
    ],
    reread="Trigonometric heights",
)
def two_faces(data: Numbers, work: Working) -> None:
    left, right = work.degrees(np.array([data.left, data.right]) / 3600)
    excess = 3600 * (left + right - 360)
    work.show(f"The readings add up to ${dms(left)} + {dms(right)} = {dms(left + right)}$.")
    work.show(f"The index error is half of what is over 360°: ${tex(excess, 0)}''/2$.")
    slips = {
        "The sum holds the index error twice, once from each face.": excess,
        "This is the correction. The error is what each reading has too much.": -excess / 2,
    }
    index = work.ask("index_error", Number(excess / 2, "arcsec", 0, tolerance=0.5, mistakes=slips))

    work.show(f"$\\zeta = {dms(left)} - {tex(index, 0, factor=True)}''$")
    slips = {
        "This is the reading in face left. It still holds the index error.": left,
        "Take the index error away. Adding it doubles it.": left + index / 3600,
    }
    zenith = Number(left - index / 3600, "d-m-s", 0, tolerance=0.5, mistakes=slips)
    zenith = work.ask("zenith", zenith)

    angle = work.radians(zenith)
    sides = data.s * np.array([np.sin(angle), np.cos(angle)])
    distance, rise = work.step(sides, {FROM_THE_ZENITH: sides[::-1]})
    work.show(f"$d = s\\sin\\zeta = {data.s:.3f}\\sin {dms(zenith)}$")
    work.ask("d_AP", Number(distance, "m", 3, possible=NOT_NEGATIVE))

    work.show(f"$s\\cos\\zeta = {data.s:.3f}\\cos {dms(zenith)} = {rise:.4f}$ m")
    terms = tex_sum([data.H, data.i, rise, -data.t], decimals=3)
    work.show(f"$H_P = H_A + i + s\\cos\\zeta - t = {terms}$")
    height = data.H + data.i + rise - data.t
    slips = {
        NO_HEIGHTS: data.H + rise,
        HEIGHTS_SWAPPED: data.H - data.i + rise + data.t,
        "This is the height of the target. The mark is $t$ below it.": height + data.t,
        "A sight rises if $\\zeta$ is less than 90°, and falls if it is more.": height - 2 * rise,
    }
    work.ask("H_P", Number(height, "m", 3, mistakes=slips))


def draw_valley(rng: Generator) -> dict[str, Any]:
    s = round(rng.uniform(1400, 2200), 2)
    slope = rng.choice([-1, 1]) * rng.integers(1200, 3600)
    k = rng.choice([-0.4, -0.2, 0.4, 0.55]) + rng.uniform(-0.08, 0.08)
    bend = RHO * (1 - k) * s / (2 * RADIUS)
    return {"s": s, "zeniths": np.round(90 * 3600 + bend + np.array([-slope, slope])).astype(int)}


def show_valley(data: Numbers) -> str:
    columns = {"sight": ["A → B", "B → A"], "zenith angle": list(map(in_degrees, data.zeniths))}
    return table(columns) + f"The slope distance is **{data.s:.2f} m**."


@exercise(
    "hand",
    marks=4,
    draw=draw_valley,
    show=show_valley,
    hints=[
        "The level surface falls away below a straight sight by $d^2/(2R)$. Refraction bends the "
        "sight after it, and takes back the part $k$. So add $C = (1 - k)\\,d^2/(2R)$ to a rise.",
        "The two flat values are $\\Delta z - C$ and $-\\Delta z - C$. Their difference gives the "
        "true $\\Delta z$. Their sum gives $C$, and from $C$ you find $k$.",
    ],
    reread="Curvature and refraction",
)
def valley(data: Numbers, work: Working) -> None:
    s, zeniths = data.s, data.zeniths / 3600
    drop = s**2 / (2 * work.step(RADIUS, {RADIUS_IN_KM: RADIUS / 1000}))
    angles = work.radians(zeniths)
    for sight, zenith in zip(["A → B", "B → A"], zeniths, strict=True):
        work.show(f"{sight}: $s\\cos\\zeta = {s:.2f}\\cos {dms(zenith)}$")
    flat = Number(s * np.cos(angles), "m", 3, mistakes={FROM_THE_ZENITH: s * np.sin(angles)})
    there, back = work.ask("h_flat", flat)

    c = (1 - USUAL_K) * drop
    work.show(f"$d^2/(2R) = {s:.2f}^2/(2 \\cdot 6\\,371\\,000) = {drop:.4f}$ m")
    work.show(f"$\\Delta z = {there:.3f} + (1 - {USUAL_K}) \\cdot {drop:.4f}$")
    slips = {
        "The level surface falls away below the sight, so B is higher than it seems.": there - c,
        "This allows for curvature alone. Refraction takes back the part $k$.": there + drop,
        "Refraction works against curvature: the factor is $1 - k$.": there + (1 + USUAL_K) * drop,
        "The level surface falls by $d^2/(2R)$, not by $d^2/R$.": there + 2 * c,
    }
    work.ask("dz_one_way", Number(there + c, "m", 3, tolerance=0.0015, mistakes=slips))

    work.show(f"$\\Delta z = ({there:.3f} - {tex(back, 3, factor=True)})/2$")
    h = (there - back) / 2
    slips = {
        "The sight from B gives the difference from B to A. Reverse its sign.": (there + back) / 2,
        "Add no correction: it is the same in both sights, and has cancelled.": h + c,
    }
    work.ask("dz_both_ways", Number(h, "m", 3, tolerance=0.0015, mistakes=slips))

    c = -(there + back) / 2
    work.show(f"$C = -({tex_sum([there, back], decimals=3)})/2 = {c:.4f}$ m")
    work.show(f"$k = 1 - {c:.4f}/{drop:.4f}$")
    slips = {
        "This is $1 - k$.": c / drop,
        "The sum of the two flat values holds the correction twice.": 1 - 2 * c / drop,
        "The sum of the two flat values is *minus* twice the correction.": 1 + c / drop,
    }
    work.ask("k_found", Number(1 - c / drop, "", 2, tolerance=0.015, mistakes=slips))


@exercise(
    "derive",
    marks=4,
    hints=[
        "Write $s = \\sqrt{d^2 + h^2}$ and $\\zeta$ = `sp.atan2(d, h)`, and "
        "differentiate. Only then put in $d = s\\sin\\zeta$ and $h = s\\cos\\zeta$.",
        "The row of $s$ times itself, over $\\sigma_s^2$, is what the distance adds to $N$. The "
        "element for $z$ needs only the second entry of each row.",
        "For the variance, go the other way: differentiate $h = s\\cos\\zeta$ by $s$ and "
        "by $\\zeta$, and use the law of propagation.",
    ],
    reread="Slope distances and zenith angles",
)
def coefficients(work: Working) -> None:
    s, zeta, sigma_s, sigma_zeta = sp.symbols("s zeta sigma_s sigma_zeta", positive=True)
    sin, cos = sp.sin(zeta), sp.cos(zeta)
    slips = {
        FROM_THE_ZENITH: sp.Matrix([cos, sin]),
        "These are the coefficients of the station. Give the target's.": sp.Matrix([-sin, -cos]),
    }
    slope = work.ask("row_slope", Expression(sp.Matrix([sin, cos]), mistakes=slips))

    slips = {
        "A target that goes up gets a *smaller* zenith angle.": sp.Matrix([cos, sin]) / s,
        "This is for the angle above the horizon, $90° - \\zeta$.": sp.Matrix([-cos, sin]) / s,
        "The same movement turns a long sight less than a short one.": sp.Matrix([cos, -sin]),
    }
    zenith = work.ask("row_zenith", Expression(sp.Matrix([cos, -sin]) / s, mistakes=slips))

    a, b = slope[1], zenith[1]
    slips = {
        "A weight is one *over* the variance.": (a * sigma_s) ** 2 + (b * sigma_zeta) ** 2,
        "$N = A^\\mathsf{T}PA$ holds each coefficient twice.": a / sigma_s**2 + b / sigma_zeta**2,
    }
    work.ask("N_zz", Expression((a / sigma_s) ** 2 + (b / sigma_zeta) ** 2, mistakes=slips))

    variance = (cos * sigma_s) ** 2 + (s * sin * sigma_zeta) ** 2
    slips = {
        "This is the variance of $d$.": (sin * sigma_s) ** 2 + (s * cos * sigma_zeta) ** 2,
        "An error in the angle moves the target more on a long sight: $s$ is missing.": (
            (cos * sigma_s) ** 2 + (sin * sigma_zeta) ** 2
        ),
        "$1/N_{zz}$ is the variance only if $d$ is known. Propagate through $s\\cos\\zeta$.": (
            1 / ((cos / sigma_s) ** 2 + (sin / (s * sigma_zeta)) ** 2)
        ),
    }
    work.ask("variance_z", Expression(variance, mistakes=slips))


def station_with(
    *,
    lift: int = 1,
    level: bool = True,
    points: slice = slice(2),
    turn: int = 1,
    wrap: bool = True,
    bearing: Callable[[complex], Any] = np.angle,
    forwards: int = 1,
) -> Callable[..., tuple[float, np.ndarray]]:
    def free_station(
        control: Any, directions: Any, zeniths: Any, slopes: Any, i: float, t: Any
    ) -> tuple[float, np.ndarray]:
        # A horizontal step is the complex number north + j·east, whose argument is its bearing.
        places = control[:, 0] + 1j * control[:, 1]
        lengths = slopes * np.sin(np.radians(zeniths)) if level else slopes
        sights = lengths * np.exp(1j * np.radians(directions))
        orientation = bearing(forwards * (places[1] - places[0])) - bearing(sights[1] - sights[0])
        place = (places - sights * np.exp(1j * orientation))[points].mean()
        heights = control[:, 2] - slopes * np.cos(np.radians(zeniths)) + lift * (t - i)
        degrees = turn * np.degrees(orientation)
        station = np.array([place.real, place.imag, heights[points].mean()])
        return degrees % 360 if wrap else degrees, station

    return free_station


@exercise(
    "implement",
    marks=4,
    hints=[
        "Take the directions as bearings, and the station as $(0, 0)$. That gives both points in "
        "the instrument's own axes. `np.arctan2(east, north)` gives the bearing between them.",
        "The orientation is the true bearing of that line minus its bearing in the instrument's "
        "axes. Then go back from each control point, against its sight, to the station's mark.",
    ],
    reread="Approximate values from two points",
)
def station() -> dict[str, Answer]:
    books: list[tuple[Any, ...]] = [
        ([[160, 280, 58], [40, 280, 45]], [10, 83.74], [85, 93], [100.39, 100.13], 1.5, [2.3, 1.3]),
        # The difference of the two bearings is negative.
        ([[0, -50, 12], [70, 0, 0]], [330, 60], [80, 94], [50.78, 70.17], 1.6, [1.8, 0.1]),
        # The line between the control points runs south-west.
        ([[30, 40, 9], [-40, 30, 20]], [200, 290], [96, 83.5], [50.27, 50.33], 1.4, [1.3, 1.25]),
    ]
    cases = [tuple(np.array(x, float) if np.ndim(x) else x for x in book) for book in books]
    mistakes = {
        NO_HEIGHTS: station_with(lift=0),
        HEIGHTS_SWAPPED: station_with(lift=-1),
        "Reduce each slope distance to the horizontal first.": station_with(level=False),
        "Take the mean of what the two control points give.": station_with(points=slice(1)),
        "The orientation is a bearing minus a direction, in this order.": station_with(turn=-1),
        "Keep the orientation between 0° and 360°.": station_with(wrap=False),
        "You get these results if you use `np.arctan`, which gives only half the circle. Use "
        "`np.arctan2(east, north)`.": station_with(bearing=lambda z: np.arctan(z.imag / z.real)),
        "You get these results if one of the two bearings is reversed. Take both from the first "
        "control point to the second.": station_with(forwards=-1),
    }
    return {"free_station": Function(station_with(), cases, tolerance=1e-5, mistakes=mistakes)}


def draw_counts(rng: Generator) -> dict[str, Any]:
    points, stations = int(rng.integers(8, 13)), int(rng.integers(5, 8))
    return {
        "prisms": int(rng.integers(2, 6)),
        "spires": int(rng.integers(2, 5)),
        "points": points,
        "stations": stations,
        "sights": int(stations * rng.integers(4, 7)),
    }


def show_counts(data: Numbers) -> str:
    return (
        f"The free station sees **{data.prisms}** prisms and **{data.spires}** spires.\n\n"
        f"The free network has **{data.points}** points. **{data.stations}** of them are "
        f"stations, with one set of directions each. There are **{data.sights}** sights in all."
    )


@exercise(
    "interpret",
    marks=3,
    draw=draw_counts,
    show=show_counts,
    hints=[
        "Each new point has three unknown coordinates, and each set of directions has an unknown "
        "orientation. In a free network, $r$ is $n - u$ plus the defect.",
        "A network in space can move in seven ways: three shifts, a turn about the vertical, two "
        "tilts and a change of scale. Count those that change none of its observations.",
    ],
    reread="The defect in space",
)
def counts(data: Numbers, work: Working) -> None:
    n = 3 * data.prisms + 2 * data.spires
    work.show(f"$r = n - u = 3 \\cdot {data.prisms} + 2 \\cdot {data.spires} - 4$")
    slips = {
        "The orientation of the directions is an unknown too.": n - 3,
        "A spire gives no distance.": n + data.spires - 4,
    }
    work.ask("r_station", Number(n - 4, mistakes=slips, possible=NOT_NEGATIVE))

    lists = {
        "Slope distances alone do not know the vertical: that network can tilt.": [4, 4, 5, 3],
        "Angles alone give no scale.": [4, 6, 4, 3],
        "GNSS vectors have given axes, so that network cannot turn.": [4, 6, 5, 4],
        "Directions do not stop a turn, because each orientation turns too.": [3, 6, 4, 3],
    }
    defect = work.ask("defects", Number([4, 6, 5, 3], mistakes=lists, possible=(0, 7)))[0]

    n, u = 3 * data.sights, 3 * data.points + data.stations
    work.show(f"$n = 3 \\cdot {data.sights}$ and $u = 3 \\cdot {data.points} + {data.stations}$.")
    work.show(f"$r = {n} - {u} + {defect:g}$")
    slips = {
        "Add the defect: the observations do not have to fix those movements.": n - u,
        "Add the defect, do not take it away.": n - u - defect,
        "Each station has an unknown orientation.": n - u + defect + data.stations,
    }
    work.ask("r_network", Number(n - u + defect, mistakes=slips, possible=NOT_NEGATIVE))


VECTORS = ["A → B", "B → C", "C → A"]


def local_axes(phi: float, lam: float) -> np.ndarray:
    """North, east and up as rows, from the latitude and the longitude in radians."""
    up = np.array([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)])
    east = np.array([-np.sin(lam), np.cos(lam), 0])
    return np.array([np.cross(up, east), east, up])


def draw_loop(rng: Generator) -> dict[str, Any] | None:
    place = np.array([rng.integers(25, 61), rng.integers(15, 76)]) * rng.choice([-1, 1], 2)
    axes = local_axes(*np.radians(place))
    corners = np.array([[0, 0, 0], [900, 500, 0], [-100, 1300, 0]]) + rng.normal(
        0, [90, 90, 15], (3, 3)
    )
    local_sigmas = np.outer(rng.uniform(3, 6, 3), [1, 1, 2])
    sigmas = np.sqrt(local_sigmas**2 @ axes**2).round().astype(int)
    errors = rng.normal(0, local_sigmas)
    bearing, size = rng.uniform(0, 2 * np.pi), rng.choice([-1, 1]) * rng.uniform(45, 70)
    errors[0] += size * rng.choice([[0, 0, 0], [0, 0, 1], [np.cos(bearing), np.sin(bearing), 0]])
    vectors = ((np.roll(corners, -1, axis=0) - corners + errors / 1000) @ axes).round(3)

    w, limits = 1000 * vectors.sum(axis=0), 2.5 * np.linalg.norm(sigmas, axis=0)
    local_limits = (2.5 * np.linalg.norm(local_sigmas, axis=0)).round().astype(int)
    over, local_over = np.abs(w) - limits, np.abs(axes @ w) - local_limits
    if np.abs([over, local_over]).min() < 2 or min(local_over[:2].max(), local_over[2]) > 0:
        return None  # rounding could change a verdict, or two faults would fit
    if (over.max() > 0) != (local_over.max() > 0):
        return None
    signs = rng.permutation([1, 1, -1])
    return {
        "vectors": signs[:, None] * vectors,
        "signs": signs,
        "sigmas": sigmas,
        "corners": corners[:, :2].round(),
        "place": place,
        "limits": local_limits,
    }


def show_loop(data: Numbers) -> str:
    names = [name[::sign] for name, sign in zip(VECTORS, data.signs, strict=True)]
    differences = {f"Δ{axis} (m)": row for axis, row in zip("XYZ", data.vectors.T, strict=True)}
    sigmas = {f"$\\sigma_{axis}$ (mm)": row for axis, row in zip("XYZ", data.sigmas.T, strict=True)}
    return sketch(
        dict(zip("ABC", data.corners, strict=True)), [name.split(" → ") for name in names]
    ) + table({"vector": names} | differences | sigmas, dict.fromkeys(differences, "+.3f"))


@exercise(
    "hand",
    marks=4,
    draw=draw_loop,
    show=show_loop,
    hints=[
        "Treat each axis as a levelling loop. Follow A → B → C → A on the sketch: one vector "
        "points against you, so all three of its numbers change their sign.",
        "On each axis, add the three variances, take the root, and multiply by 2.5. Reversing a "
        "vector does not change its variance. One part per million is 1 mm in 1 km.",
    ],
    reread="A GNSS network",
)
def loop(data: Numbers, work: Working) -> None:
    along = data.signs[:, None] * data.vectors
    for axis, column in zip("XYZ", along.T, strict=True):
        work.show(f"$w_{axis} = {tex_sum(column, decimals=3)}$ m")
    w = 1000 * along.sum(axis=0)
    slips = {
        AGAINST_THE_LOOP: 1000 * data.vectors.sum(axis=0),
        "You get these values if you go round the other way. Go round A → B → C → A.": -w,
    }
    w = work.ask("w_XYZ", Number(w, "mm", 0, tolerance=0.5, mistakes=slips))

    km, miss = np.linalg.norm(data.vectors, axis=1) / 1000, np.linalg.norm(w)
    work.show(f"$|w| = \\sqrt{{{tex_sum(w, decimals=0, power=2)}}} = {miss:.1f}$ mm")
    work.show(f"The lengths of the vectors add up to ${tex_sum(km, decimals=3)}$ km.")
    work.show(f"In parts per million that is ${miss:.1f}/{km.sum():.3f}$.")
    slips = {"The axes are at right angles: add the squares.": np.abs(w).sum() / km.sum()}
    work.ask(
        "ppm",
        Number(miss / km.sum(), "ppm", 1, tolerance=0.25, mistakes=slips, possible=NOT_NEGATIVE),
    )

    for axis, column in zip("XYZ", data.sigmas.T, strict=True):
        work.show(f"${axis}$: $2.5\\sqrt{{{tex_sum(column, power=2)}}}$")
    sigmas = np.linalg.norm(data.sigmas, axis=0)
    slips = {
        "Variances add, not standard deviations.": 2.5 * data.sigmas.sum(axis=0),
        "These are the standard deviations of the misclosures. Multiply by 2.5.": sigmas,
    }
    limits = Number(2.5 * sigmas, "mm", 0, mistakes=slips, possible=NOT_NEGATIVE)
    limits = work.ask("w_permissible", limits)

    work.show(f"Compare the sizes ${tex(np.abs(w), 0)}$ with the limits ${tex(limits, 0)}$.")
    work.ask("loop_passes", Choice("yes" if np.all(np.abs(w) <= limits) else "no"))


def show_place(data: Numbers) -> str:
    (latitude, longitude), (across, _, up) = data.place, data.limits
    return (
        f"The loop lies at latitude **{abs(latitude)}° {'north' if latitude > 0 else 'south'}** "
        f"and longitude **{abs(longitude)}° {'east' if longitude > 0 else 'west'}**. The full "
        f"covariances permit a misclosure of **{across} mm** north or east, and **{up} mm** up."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_loop,
    show=show_place,
    hints=[
        "Up points from the Earth's axis towards your longitude, and is raised by your latitude. "
        "East has no $Z$ part: it is $(-\\sin\\lambda, \\cos\\lambda, 0)$.",
        "Up is $(\\cos\\varphi\\cos\\lambda, \\cos\\varphi\\sin\\lambda, \\sin\\varphi)$, and "
        "north is $(-\\sin\\varphi\\cos\\lambda, -\\sin\\varphi\\sin\\lambda, \\cos\\varphi)$. "
        "Multiply each row by $w$. As a check, the length of $w$ must not change.",
    ],
    reread="North, east and up",
)
def local(data: Numbers, work: Working) -> None:
    w = work.after(loop).w_XYZ
    angles = work.step(np.radians(data.place), {Working.RADIAN_MODE: data.place})
    angles = work.step(angles, {"South and west are negative.": np.abs(angles)})
    axes = local_axes(*angles)
    work.show(f"$\\varphi = {data.place[0]}^\\circ$ and $\\lambda = {data.place[1]}^\\circ$.")
    work.show("Put them into the rows of $G$: north, east and up.")
    axes = work.ask(
        "rotation",
        Number(
            axes,
            "",
            3,
            tolerance=0.0015,
            mistakes={
                ROTATION_BACKWARDS: axes.T,
                PLACE_SWAPPED: local_axes(*angles[::-1]),
                "The order here is north, east, up.": axes[[1, 0, 2]],
            },
        ),
    )

    for axis, row in zip("neu", axes, strict=True):
        work.show(f"$w_{axis} = {tex_sum(row, w, decimals=[3, 0])}$")
    slips = {"Multiply $w$ by each row of the matrix, not by each column.": axes.T @ w}
    w = work.ask("w_neu", Number(axes @ w, "mm", 0, mistakes=slips))

    shares = np.abs(w) / data.limits
    work.show(f"Compare the sizes ${tex(np.abs(w), 0)}$ with the limits ${tex(data.limits)}$.")
    work.show("Too much upwards points to a height, and too much sideways to the centring.")
    work.ask("cause", Choice("a" if shares.max() <= 1 else "ccb"[shares.argmax()]))


def closure_with(
    *,
    signed: bool = True,
    weigh: Callable[[np.ndarray], np.ndarray] = np.linalg.inv,
    keep: Any = 1,
    axes_at: Callable[[float, float], np.ndarray] = local_axes,
    power: float = 0.5,
) -> Callable[..., tuple[np.ndarray, np.ndarray, float]]:
    def loop_closure(
        vectors: Any, covariances: Any, signs: Any, latitude: float, longitude: float
    ) -> tuple[np.ndarray, np.ndarray, float]:
        w = 1000 * (signs @ vectors if signed else vectors.sum(axis=0))
        K, axes = covariances.sum(axis=0), axes_at(*np.radians([latitude, longitude]))
        return axes @ w, np.diag(axes @ (keep * K) @ axes.T) ** power, w @ weigh(K) @ w

    return loop_closure


@exercise(
    "implement",
    marks=4,
    hints=[
        "The vectors are independent, so the covariance matrix of $w$ is the sum of theirs. A "
        "sign of −1 is squared in the law of propagation, and drops out.",
        "With north, east and up as the rows of `G`, the misclosure is `G @ w` and its covariance "
        "matrix is `G @ K_w @ G.T`. For $T$, `np.linalg.solve(K_w, w)` gives $K_w^{-1}w$.",
    ],
    reread="North, east and up",
)
def program() -> dict[str, Answer]:
    one, two = [[20, 5, 14], [5, 9, 4], [14, 4, 26]], [[12, -6, 3], [-6, 25, -8], [3, -8, 16]]
    triangle = [[410.215, -880.102, 35.48], [-120.007, 300.55, 610.3], [290.2, -579.54, 645.795]]
    pentagon = [
        *triangle[:2],
        [-95.31, 210.4, -300.12],
        [60.5, -140.2, 15.7],
        [134.4, -228.93, 329.95],
    ]
    loops: list[tuple[Any, ...]] = [
        (pentagon, [one, two, two, one, two], [1, 1, 1, -1, -1], 42.0, -8.0),
        (triangle, [one, one, two], [1, 1, -1], 50.0, 20.0),
        (triangle, [two, two, one], [-1, -1, 1], -33.0, -70.0),
        # One line, measured there and back, is the smallest loop.
        ([[100.012, 250.0, -80.02], [-100.0, -250.009, 80.0]], [one, two], [1, 1], 35.0, 140.0),
    ]
    cases = [tuple(np.array(x, float) if np.ndim(x) else x for x in each) for each in loops]
    mistakes = {
        AGAINST_THE_LOOP: closure_with(signed=False),
        "$T$ needs the whole of $K_w$, not only its diagonal.": closure_with(
            weigh=lambda K: np.diag(1 / np.diag(K))
        ),
        "Turn the whole of $K_w$. Its covariances change the variances of north, east and up.": (
            closure_with(keep=np.eye(3))
        ),
        ROTATION_BACKWARDS: closure_with(axes_at=lambda phi, lam: local_axes(phi, lam).T),
        PLACE_SWAPPED: closure_with(axes_at=lambda phi, lam: local_axes(lam, phi)),
        Working.RADIAN_MODE: closure_with(axes_at=lambda *place: local_axes(*np.degrees(place))),
        "Return standard deviations, not variances.": closure_with(power=1),
    }
    return {"loop_closure": Function(closure_with(), cases, tolerance=1e-5, mistakes=mistakes)}


KINDS = ["(a) directions", "(b) slope distances", "(c) zenith angles"]


def draw_kinds(rng: Generator) -> dict[str, Any] | None:
    n, u = rng.integers(16, 29, 3), int(rng.integers(28, 39))
    r = (rng.dirichlet([4, 4, 4]) * (n.sum() - u)).round(1)
    r[2] = round(n.sum() - u - r[:2].sum(), 1)
    if not 3 < r.min() < 8 < r.max() or np.abs(r - 8).min() < 1.2 or (r / n).max() > 0.8:
        return None  # each side of the limit needs a kind, and none may be a matter of rounding
    assumed = rng.integers(2, 6, 3)
    estimated = assumed * rng.permutation([0.65, 1.3, 1.9]) * rng.uniform(0.9, 1.1, 3)
    return {"n": n, "u": u, "r": r[:2], "assumed": assumed, "vv": (r * estimated**2).round(1)}


def show_kinds(data: Numbers) -> str:
    columns = {
        "kind": KINDS,
        "observations": data.n,
        "unit": ["arcsec", "mm", "arcsec"],
        "assumed σ": data.assumed,
        "$[vv]$": data.vv,
        "sum of redundancy numbers": [*data.r, "?"],
    }
    formats = {"$[vv]$": ".1f", "sum of redundancy numbers": ".1f"}
    return table(columns, formats) + f"There are **{data.u}** unknowns, and no defect."


@exercise(
    "hand",
    marks=5,
    draw=draw_kinds,
    show=show_kinds,
    hints=[
        "All the redundancy numbers add up to $r = n - u$. A kind's own $[pvv]$ is $[vv]/\\sigma^2$"
        ", and you expect it to equal that kind's share of $r$.",
        "The component is $[pvv]$ over the kind's redundancy. It multiplies a *variance*, so the "
        "standard deviation changes by its root.",
    ],
    reread="Variance components",
)
def components(data: Numbers, work: Working) -> None:
    total = data.n.sum() - data.u
    work.show(f"$r = n - u = {tex_sum(data.n)} - {data.u} = {total}$")
    work.show(f"That leaves ${tex_sum([total, *-data.r])}$ for the zenith angles.")
    slips = {"This is the redundancy of the whole network. The three kinds share it.": total}
    rest = Number(
        total - data.r.sum(), "", 1, tolerance=0.05, mistakes=slips, possible=NOT_NEGATIVE
    )
    r = np.append(data.r, work.ask("r_zenith", rest))

    pvv = data.vv / data.assumed**2
    for kind, vv, sigma, share in zip(KINDS, data.vv, data.assumed, r, strict=True):
        work.show(f"{kind}: ${vv:.1f}/({sigma}^2 \\cdot {share:.1f})$")
    slips = {
        "Divide by the kind's redundancy, not by its number of observations.": pvv / data.n,
        "Divide by the kind's own share of the redundancy, not by all of it.": pvv / total,
        "You get these values if you leave out the weights. Divide $[vv]$ by $\\sigma^2$.": (
            data.vv / r
        ),
        "You get these values if the ratio is upside down. Divide $[pvv]$ by the redundancy.": (
            r / pvv
        ),
        "This is $f$, for the standard deviation. Give its square.": np.sqrt(pvv / r),
    }
    factors = Number(pvv / r, "", 2, tolerance=0.015, mistakes=slips, possible=NOT_NEGATIVE)
    factors = work.ask("f_squared", factors)

    roots = zip(data.assumed, factors, strict=True)
    work.show(", ".join(f"${sigma}\\sqrt{{{factor:.2f}}}$" for sigma, factor in roots))
    slips = {
        "A component multiplies the variance. Take its root.": data.assumed * factors,
        "Large residuals mean a larger standard deviation.": data.assumed / np.sqrt(factors),
    }
    sigmas = data.assumed * np.sqrt(factors)
    work.ask("new_sigmas", Number(sigmas, "arcsec or mm", 1, mistakes=slips, possible=NOT_NEGATIVE))

    work.show(", ".join(f"$100/\\sqrt{{2 \\cdot {share:.1f}}}$" for share in r))
    slips = {
        "Use the kind's redundancy, not its number of observations.": 100 / np.sqrt(2 * data.n),
        "This is for the variance. For its root it is half as much.": 100 * np.sqrt(2 / r),
    }
    percent = Number(100 / np.sqrt(2 * r), "%", 0, mistakes=slips, possible=NOT_NEGATIVE)
    percent = work.ask("uncertainty", percent)

    work.show(f"Compare ${tex(percent, 0)}$ with 25 %.")
    weak = {letter for letter, each in zip("abc", percent, strict=True) if each > 25}
    work.ask("too_uncertain", Choice(weak))


promises = written(
    marks=3,
    hints=[
        "What does one factor on *all* the variances do to the ratios of the weights? And to the "
        "adjusted coordinates?",
        "Residuals show only errors that make observations disagree. Which errors are the same in "
        "every vector of a station that was set up only once?",
    ],
    reread="Variance components",
)

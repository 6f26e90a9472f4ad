"""Personal numbers, checks and hints for the exercises on instruments and reductions."""

from collections.abc import Callable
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
    table,
    tex,
    tex_sum,
    written,
)

RHO, RADIUS, UTM_SCALE, FALSE_EASTING = 206265, 6_371_000, 0.9996, 500_000
ONE_END = "You get this value if you count the centring at one end. A sight has two ends."
NO_CENTRING = "You get this value if you leave out the centring."
ADDED_SIGMAS = "You get this value if you add standard deviations. Add the variances."
UPSIDE_DOWN = (
    "You get this result with $(R + H)/R$. A line above the ellipsoid becomes shorter when it is "
    "brought down."
)
NO_HALF = "You get this result if you divide $E^2$ by $R^2$. Divide by $2R^2$."
WHOLE_EASTING = (
    "You get this result if you take the easting for $E$. Count $E$ from the central meridian."
)


def height_factor(h: Any) -> Any:
    return RADIUS / (RADIUS + h)


def grid_factor(E: Any, k0: float) -> Any:
    return k0 * (1 + E**2 / (2 * RADIUS**2))


def draw_offset(rng: Generator) -> dict[str, Any]:
    return {"e": rng.integers(15, 31) / 10, "D": rng.integers(15, 61)}


def show_offset(data: Numbers) -> str:
    return f"The target is **{data.D} m** away. It stands **{data.e:.1f} mm** to one side."


@exercise(
    "hand",
    marks=0,
    draw=draw_offset,
    show=show_offset,
    hints=[
        "A small angle in radians is the offset divided by the length of the sight.",
        "Write both lengths in millimetres. Divide, and then multiply by $\\rho$.",
    ],
    reread="Centring",
)
def one_offset(data: Numbers, work: Working) -> None:
    work.show(f"$\\rho\\,e/d = {RHO} \\cdot {data.e:.1f}/{1000 * data.D}$, with both in mm")
    angle = RHO * data.e / (1000 * data.D)
    slips = {
        "You get this value if you divide millimetres by metres. Use one unit.": 1000 * angle,
        "You get this value with a factor $\\sqrt2$. Here only the target is off its mark.": (
            np.sqrt(2) * angle
        ),
    }
    work.ask("direction_error", Number(angle, "arcsec", 1, mistakes=slips))


def draw_factor(rng: Generator) -> dict[str, Any]:
    return {"k": 1 - int(rng.integers(120, 400)) / 1e6, "D": rng.integers(300, 900)}


def show_factor(data: Numbers) -> str:
    return f"The distance is **{data.D} m**, and the factor is **{data.k:.6f}**."


@exercise(
    "hand",
    marks=0,
    draw=draw_factor,
    show=show_factor,
    hints=[
        "The change is the new distance minus the old distance.",
        "Subtract 1 from the factor, and multiply the result by the distance in millimetres.",
    ],
    reread="From the ellipsoid to the grid",
)
def one_factor(data: Numbers, work: Working) -> None:
    work.show(f"$(k - 1)\\,d = ({data.k:.6f} - 1) \\cdot {1000 * data.D}$ mm")
    ppm = (data.k - 1) * 1e6
    change = ppm * data.D / 1000
    slips = {
        "A factor below 1 makes the distance shorter, so the change is negative.": -change,
        "This is the change of one kilometre. Multiply it by the distance in km.": ppm,
    }
    work.ask("change", Number(change, "mm", 0, mistakes=slips))


def draw_sight(rng: Generator) -> dict[str, Any]:
    return {
        "pointing": rng.integers(3, 6),
        "a": rng.integers(2, 4),
        "b": rng.integers(3, 6),
        "c": rng.integers(15, 26) / 10,
        "D": rng.integers(90, 181),
    }


def show_sight(data: Numbers) -> str:
    return (
        f"The data sheet gives **{data.pointing}″** for a direction and "
        f"**{data.a} mm + {data.b} ppm** for a distance. The centring has "
        f"c = **{data.c:.1f} mm**. The sight is **{data.D} m** long."
    )


@exercise(
    "hand",
    marks=4,
    draw=draw_sight,
    show=show_sight,
    hints=[
        "One ppm is 1 mm for each kilometre.",
        "Each end of the sight adds the variance $c^2$ to the distance, and the variance "
        "$(\\rho c/d)^2$ to the direction. Write $c$ and $d$ in the same unit.",
        "A weight is $p = \\sigma_0^2/\\sigma^2$.",
    ],
    reread="Centring",
)
def weigh(data: Numbers, work: Working) -> None:
    a, b, c, D, pointing = data.a, data.b, data.c, data.D, data.pointing
    work.show(f"The meter alone has ${a} + {b} \\cdot {D / 1000:.3f}$ mm.")
    slips = {
        "You get this value if you take the ppm for millimetres. Multiply by $d$ in km.": a + b,
        "You get this value if you leave out the part that grows with the distance.": a,
    }
    meter = Number(a + b * D / 1000, "mm", 2, possible=(0, None), mistakes=slips)
    sigma = work.ask("sigma_meter", meter)

    work.show(f"With both ends, the distance has $\\sqrt{{{sigma:.2f}^2 + 2 \\cdot {c}^2}}$ mm.")
    slips = {ONE_END: np.hypot(sigma, c), ADDED_SIGMAS: sigma + 2 * c}
    distance = np.sqrt(sigma**2 + 2 * c**2)
    work.ask(
        "sigma_distance",
        Number(distance, "mm", 2, tolerance=0.02, possible=(0, None), mistakes=slips),
    )

    turn = RHO * c / (1000 * D)
    work.show(f"One end gives $\\rho c/d = {RHO} \\cdot {c}/{1000 * D} = {turn:.3f}$″.")
    work.show(f"The direction has $\\sqrt{{{pointing}^2 + 2 \\cdot {turn:.3f}^2}}$″.")
    slips = {
        ONE_END: np.hypot(pointing, turn),
        ADDED_SIGMAS: pointing + 2 * turn,
        NO_CENTRING: pointing,
    }
    direction = np.sqrt(pointing**2 + 2 * turn**2)
    direction = work.ask(
        "sigma_direction",
        Number(direction, "arcsec", 2, tolerance=0.02, possible=(0, None), mistakes=slips),
    )

    work.show(f"$p = \\sigma_0^2/\\sigma^2 = {pointing}^2/{direction:.2f}^2$")
    weight = (pointing / direction) ** 2
    slips = {
        "You get this value if you do not square. A weight is a ratio of variances.": weight**0.5,
        "You get this value with $\\sigma^2/\\sigma_0^2$. A poor sight has a small weight.": (
            1 / weight
        ),
    }
    work.ask("weight", Number(weight, decimals=2, possible=(0, None), mistakes=slips))


def draw_baseline(rng: Generator) -> dict[str, Any]:
    sections = rng.uniform([20, 60, 100, 150], [40, 90, 140, 200]).round(4)
    gap = rng.choice([-1, 1]) * rng.uniform(0.009, 0.020)
    whole = round(sections.sum() + gap, 4)
    return {"sections": sections, "whole": whole, "sigma": rng.integers(12, 19) / 10}


def show_baseline(data: Numbers) -> str:
    columns = {
        "pillars": ["1 – 2", "2 – 3", "3 – 4", "4 – 5", "1 – 5"],
        "reading (m)": [*data.sections, data.whole],
    }
    return table(columns, {"reading (m)": ".4f"}) + f"Each reading has σ = **{data.sigma} mm**."


@exercise(
    "hand",
    marks=4,
    draw=draw_baseline,
    show=show_baseline,
    hints=[
        "Add the constant to each of the five readings. Then the four sections must add up to the "
        "whole line. How many times is the constant on each side of this equation?",
        "The constant is (whole line − sum of the sections)/3. The bracket holds five independent "
        "readings, so its variance is $5\\sigma^2$.",
    ],
    reread="Calibrating a distance meter",
)
def calibrate(data: Numbers, work: Working) -> None:
    total, sigma = data.sections.sum(), data.sigma
    work.show(f"The sections make ${tex_sum(data.sections, decimals=4)} = {total:.4f}$ m.")
    gap = 1000 * (data.whole - total)
    work.show(f"The whole line minus this sum is ${tex(gap, 1)}$ mm. Divide it by $4 - 1 = 3$.")
    slips = {
        "This is the error of a reading. The constant is added, so it has the other sign.": (
            -gap / 3
        ),
        "You get this value if you divide by 4. The whole line needs the constant too.": gap / 4,
        "This is the whole difference. It holds the constant more than once.": gap,
    }
    constant = work.ask("constant", Number(gap / 3, "mm", 1, mistakes=slips))

    work.show(f"The standard deviation of the constant is ${sigma} \\cdot \\sqrt{{5}}/3$ mm.")
    slips = {
        "You get this value if you count four readings. The whole line is a fifth.": 2 * sigma / 3,
        "This belongs to the whole difference. Divide it as you divided the difference.": (
            sigma * np.sqrt(5)
        ),
        ADDED_SIGMAS: 5 * sigma / 3,
    }
    spread = Number(sigma * np.sqrt(5) / 3, "mm", 2, possible=(0, None), mistakes=slips)
    scatter = work.ask("sigma_constant", spread)

    work.show(f"The test value is ${tex(constant, 2)}/{scatter:.2f}$. Compare its size with 1.96.")
    slips = {
        "You get this value if you divide by the σ of one reading. Use that of the constant.": (
            constant / sigma
        )
    }
    work.ask("test_value", Number(constant / scatter, decimals=1, tolerance=0.15, mistakes=slips))

    work.show(f"The corrected length is ${tex_sum([data.whole, constant / 1000], decimals=4)}$ m.")
    slips = {
        "You get this value if you subtract the constant. Add it.": data.whole - constant / 1000
    }
    work.ask("length", Number(data.whole + constant / 1000, "m", 4, mistakes=slips))


def draw_line(rng: Generator) -> dict[str, Any]:
    return {
        "D": round(rng.uniform(700, 1400), 3),
        "H": rng.integers(400, 1500),
        "easting": 100 * rng.integers(5900, 6900),
    }


def show_line(data: Numbers) -> str:
    return (
        f"The horizontal distance on the ground is **{data.D:.3f} m**. The middle of the line is "
        f"**{data.H} m** above the ellipsoid, and has the easting **{data.easting} m**."
    )


@exercise(
    "hand",
    marks=3,
    draw=draw_line,
    show=show_line,
    hints=[
        "The height factor is $R/(R + H)$. Write $R$ and $H$ in the same unit.",
        "Subtract 500 000 m from the easting to get $E$. The grid factor is $k_0(1 + E^2/(2R^2))$.",
        "Multiply the distance on the ground by both factors.",
    ],
    reread="From the ellipsoid to the grid",
)
def reduce_line(data: Numbers, work: Working) -> None:
    work.show(f"$R/(R + H) = {RADIUS}/{RADIUS + data.H}$")
    down = height_factor(data.H)
    down = work.ask("height_factor", Number(down, decimals=6, mistakes={UPSIDE_DOWN: 1 / down}))

    E = data.easting - FALSE_EASTING
    work.show(f"$E = {data.easting} - {FALSE_EASTING} = {E}$ m")
    work.show(f"$k = {UTM_SCALE} \\cdot (1 + {E}^2/(2 \\cdot {RADIUS}^2))$")
    slips = {
        WHOLE_EASTING: grid_factor(data.easting, UTM_SCALE),
        NO_HALF: grid_factor(np.sqrt(2) * E, UTM_SCALE),
        "You get this value if you leave out $k_0$.": grid_factor(E, 1),
    }
    k = work.ask("grid_factor", Number(grid_factor(E, UTM_SCALE), decimals=6, mistakes=slips))

    work.show(f"On the grid the line is ${data.D:.3f} \\cdot {down:.7f} \\cdot {k:.7f}$ m long.")
    slips = {
        "You get this value if you leave out the height factor.": data.D * k,
        "This is the distance on the ellipsoid. The grid factor is missing.": data.D * down,
        "You get this value if you divide by the factors. That leads from the grid to the "
        "ground.": data.D / (down * k),
    }
    work.ask("grid_distance", Number(data.D * down * k, "m", 3, tolerance=0.002, mistakes=slips))


@exercise(
    "derive",
    marks=3,
    hints=[
        "The angle is the second bearing minus the first. A shift across a sight of length $d$ "
        "changes its bearing by the shift divided by $d$. The two targets are independent.",
        "Put the first target at $(d_1, 0)$ and the second at $(d_2\\cos\\beta, d_2\\sin\\beta)$. "
        "Write the angle with `sp.atan2` for an instrument at $(x, y)$. Differentiate by $x$ and "
        "by $y$, and then set both to 0.",
        "The variance is $c^2$ times the sum of the squares of the two derivatives.",
    ],
    reread="Centring",
)
def centred_angle(work: Working) -> None:
    c, d1, d2, beta = sp.symbols("c d1 d2 beta", positive=True)
    apart, shared = c**2 / d1**2 + c**2 / d2**2, 2 * c**2 * sp.cos(beta) / (d1 * d2)
    slips = {
        "You get this formula if you add standard deviations. Add the variances.": (
            (c / d1 + c / d2) ** 2
        ),
        "This is the standard deviation. Give the variance.": sp.sqrt(apart),
    }
    targets = work.ask("from_targets", Expression(apart, mistakes=slips))

    slips = {
        "You get this formula if the two sights are independent. But one shift of the instrument "
        "changes both of them.": apart,
        "You get this formula if you add the two bearings. The angle is their difference.": (
            apart + shared
        ),
    }
    instrument = work.ask("from_instrument", Expression(apart - shared, mistakes=slips))

    both = targets + instrument
    slips = {"You get this formula with $\\beta = 0$. Put $\\beta = \\pi$.": both.subs(beta, 0)}
    work.ask("straight", Expression(both.subs(beta, sp.pi), mistakes=slips))


def reduction(
    levelled: bool = True, power: int = 1, origin: float = FALSE_EASTING, share: float = 0.5
) -> Callable[..., float]:
    def to_grid(slope: float, H1: float, H2: float, easting: float, k0: float) -> float:
        level = np.sqrt(slope**2 - (H2 - H1) ** 2) if levelled else slope
        down = height_factor(H1 + share * (H2 - H1)) ** power
        return float(level * down * grid_factor(easting - origin, k0))

    return to_grid


@exercise(
    "implement",
    marks=4,
    hints=[
        "The slope distance, the horizontal distance and the difference of the heights form a "
        "right-angled triangle.",
        "Multiply the horizontal distance by $R/(R + H)$, where $H$ is the mean of the two "
        "heights. Then multiply by $k_0(1 + E^2/(2R^2))$.",
    ],
    reread="From the ground to the ellipsoid",
)
def program() -> dict[str, Answer]:
    cases = [
        (1000.0, 0.0, 0.0, 500000.0, 0.9996),
        (1500.0, 1200.0, 1450.0, 680000.0, 0.9996),
        (2400.0, 2100.0, 1700.0, 290000.0, 1.0),
        (800.0, -30.0, 15.0, 540000.0, 0.9999),
    ]
    mistakes = {
        "You get these results if you take the slope distance as horizontal.": reduction(
            levelled=False
        ),
        UPSIDE_DOWN: reduction(power=-1),
        "You get these results if you leave out the height factor.": reduction(power=0),
        WHOLE_EASTING: reduction(origin=0),
        "You get these results with the height `H1`. Use the mean height.": reduction(share=0),
    }
    return {"to_grid": Function(reduction(), cases, tolerance=1e-4, mistakes=mistakes)}


def site_factors(h: np.ndarray, E_km: np.ndarray, k0: float) -> np.ndarray:
    return height_factor(h) * grid_factor(1000 * E_km, k0)


def draw_site(rng: Generator) -> dict[str, Any]:
    h = rng.integers(600, 1400) + rng.permutation([0, 60, 130, 240]) + rng.integers(0, 30, 4)
    E_km = np.sort(rng.choice(np.arange(-30, 31), 4, replace=False))
    half_range = 1e6 * np.ptp(site_factors(h, E_km, 1)) / 2
    return {"H": h, "E_km": E_km, "limit": int(half_range) + 4}


def show_site(data: Numbers) -> str:
    columns = {"place": list("ABCD"), "H (m)": data.H, "E (km)": data.E_km}
    return (
        table(columns) + f"The combined factor may differ from 1 by **{data.limit} ppm** at most."
    )


@exercise(
    "interpret",
    marks=3,
    draw=draw_site,
    show=show_site,
    hints=[
        "Find the combined factor at each place with $k_0 = 1$. All four factors are below 1.",
        "Another $k_0$ moves all four factors by the same amount. Choose it so that the largest "
        "factor is as far above 1 as the smallest factor is below 1.",
    ],
    reread="From the ellipsoid to the grid",
)
def design(data: Numbers) -> dict[str, Answer]:
    def validate(k0: float) -> str | None:
        ppm = 1e6 * (site_factors(data.H, data.E_km, float(k0)) - 1)
        worst = abs(ppm).argmax()
        if abs(ppm[worst]) <= data.limit:
            return None
        side = "too long" if ppm[worst] > 0 else "too short"
        return f"At {'ABCD'[worst]}, distances on the grid are {abs(ppm[worst]):.1f} ppm {side}."

    factors = site_factors(data.H, data.E_km, 1)
    example = round(float(2 / (factors.min() + factors.max())), 6)
    mistakes = {"too short": UTM_SCALE, "too long": round(float(1 / factors.min()), 6)}
    form = "one number, with six decimals"
    return {"site_k0": Custom(example, validate, form=form, mistakes=mistakes)}


@exercise(
    "interpret",
    marks=2,
    hints=[
        "The adjustment can only see whether the parts of a line add up to the whole line.",
        "Try each fault on three pillars, with the true distances 100 m, 200 m and 300 m. Do the "
        "first two readings still add up to the third?",
    ],
    reread="Calibrating a distance meter",
)
def blind_spots() -> dict[str, Answer]:
    mistakes = {
        "A wrong temperature changes each distance in proportion to its length.": {"b", "e"},
        "A pillar that stands elsewhere only changes the unknown lengths.": {"b", "c"},
        "A wrong prism constant is in the sum of two parts twice, but in the whole line once.": {
            *"abce"
        },
    }
    return {"invisible": Choice({"b", "c", "e"}, mistakes=mistakes)}


good_data_fail = written(
    marks=2,
    hints=[
        "Divide each residual by the length of its line. Would blunders give such a pattern?",
        "Work out the height factor and the grid factor of this site, in ppm.",
    ],
)

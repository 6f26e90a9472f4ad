"""Seeded, simulated networks for property tests."""

import math
import random

import misclosure as mc


def levelling(seed, points=None, extra_lines=None):
    """A connected levelling network with one to three fixed points and some redundancy."""
    rng = random.Random(seed)
    names = [f"P{k}" for k in range(points or rng.randint(4, 9))]
    true = {name: round(rng.uniform(50, 250), 3) for name in names}
    pairs = [(rng.choice(names[:k]), names[k]) for k in range(1, len(names))]
    pairs += [rng.sample(names, 2) for _ in range(extra_lines or rng.randint(1, 6))]
    rng.shuffle(pairs)
    lines = []
    for pair in pairs:
        start, end = rng.sample(pair, 2)
        measured = round(true[end] - true[start] + rng.gauss(0, 0.008), 3)
        lines.append((start, end, measured, rng.choice([0.25, 0.5, 0.8, 1, 1.25, 2, 4])))
    fixed = rng.sample(names, rng.randint(1, 3))
    return mc.Network.levelling(lines, {name: true[name] for name in fixed})


def plane(seed, points=6, noise=1.0):
    """Distances, directions and angles among points of which the first two are fixed.

    `noise=0` gives error-free observations. The approximate coordinates are some centimetres off.
    """
    rng = random.Random(seed)
    side = math.ceil(math.sqrt(points))
    true = {
        f"P{k}": complex(300 * (k // side), 300 * (k % side))
        + complex(rng.uniform(-90, 90), rng.uniform(-90, 90))
        for k in range(points)
    }

    def bearing(start, end):
        return math.atan2((true[end] - true[start]).imag, (true[end] - true[start]).real)

    def reading(value):
        return (value + noise * rng.gauss(0, 2e-5)) % math.tau

    observations = []
    for station in true:
        targets = sorted(true, key=lambda name: abs(true[name] - true[station]))[1:5]
        zero = rng.uniform(0, math.tau)
        for target in targets:
            value = reading(bearing(station, target) - zero)
            observations.append(mc.Direction(station, target, value, sigma=2e-5))
        for target in targets[:2]:
            value = abs(true[target] - true[station]) + noise * rng.gauss(0, 0.004)
            observations.append(mc.Distance(station, target, value, sigma=0.004))
        back, fore = rng.sample(targets, 2)
        value = reading(bearing(station, fore) - bearing(station, back))
        observations.append(mc.Angle(station, back, fore, value, sigma=2e-5))
    listed = []
    for k, (name, place) in enumerate(true.items()):
        rough = place + (k >= 2) * complex(rng.gauss(0, 0.05), rng.gauss(0, 0.05))
        listed.append(mc.Point(name, rough.real, rough.imag, fixed="xy" * (k < 2)))
    return mc.Network(listed, observations, sigma0=0.004)

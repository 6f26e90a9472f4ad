"""Where to draw the points of a network that has no coordinates."""

from functools import lru_cache

import numpy as np
from scipy.sparse.csgraph import shortest_path

from misclosure.arithmetic import Matrix
from misclosure.errors import MisclosureError
from misclosure.network.network import Network

_MOST_POINTS = 500


def sketch(network: Network) -> dict[str, complex]:
    """A place, east + i·north, for each point, so that every line is about equally long."""
    if len(network.points) > _MOST_POINTS:
        raise MisclosureError(
            f"A network without coordinates is drawn up to {_MOST_POINTS} points, and this one "
            f"has {len(network.points)}."
        )
    number = {name: k for k, name in enumerate(network.points)}
    links = {
        (number[observation.points[0]], number[other])
        for observation in network.observations
        for other in observation.points[1:]
    }
    return dict(zip(network.points, _spread(len(number), frozenset(links)), strict=True))


@lru_cache(maxsize=16)
def _spread(count: int, links: frozenset[tuple[int, int]]) -> Matrix:
    """Stress majorisation: distances on paper come close to the numbers of lines between points."""
    adjacent = np.zeros((count, count))
    for link in links:
        adjacent[link] = 1
    steps = shortest_path(adjacent, directed=False)
    steps[np.isinf(steps)] = steps[np.isfinite(steps)].max() + 1
    weights = np.divide(1, steps**2, out=np.zeros_like(steps), where=steps > 0)
    settle = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights, rcond=1e-10, hermitian=True)

    def relaxed(seed: int) -> tuple[float, Matrix]:
        places = np.random.default_rng(seed).normal(size=(count, 2)) @ [1, 1j]
        for _ in range(80):
            apart = places[:, None] - places
            places = settle @ (weights * steps * apart / (abs(apart) + 1e-12)).sum(axis=1)
        return round((weights * (abs(places[:, None] - places) - steps) ** 2).sum(), 6), places

    _, places = min(map(relaxed, range(6 if count < 60 else 1)), key=lambda trial: trial[0])
    return places * np.exp(-0.5j * np.angle((places**2).sum()))  # longest side across the page

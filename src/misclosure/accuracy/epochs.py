"""Two epochs of one network: has any point moved?"""

from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from misclosure.accuracy.blunders import _require_probability
from misclosure.accuracy.ellipses import Ellipse
from misclosure.arithmetic import Matrix
from misclosure.errors import MisclosureError, name_points
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.parametric import parametric
from misclosure.network.network import Network
from misclosure.network.observations import Angle, Azimuth, Direction, Distance, HeightDifference

_NEGLIGIBLE = 1e-10  # an eigenvalue below this share of the largest is rounding noise


class FTest(NamedTuple):
    """One F test of `compare_epochs`. No value has a unit.

    Attributes
    ----------
    statistic : float
        The ratio of two estimates of the variance.
    dof : pair of int
        The degrees of freedom of the numerator and of the denominator.
    lower, upper : float
        The bounds that the F law sets to the statistic. A congruence test has `lower` = 0.
    """

    statistic: float
    dof: tuple[int, int]
    lower: float
    upper: float

    @property
    def passed(self) -> bool:
        """Whether the statistic lies between the bounds."""
        return self.lower <= self.statistic <= self.upper


class Comparison(NamedTuple):
    """The result of `compare_epochs`. Lengths are in metres, and dictionaries go by point name.

    Attributes
    ----------
    precision : FTest
        The test of equal precision. If it fails, do not trust the other results.
    sigma0 : float
        The pooled σ̂₀.
    congruence : FTest
        The global congruence test, on all the common points.
    steps : list of (str, FTest)
        The search: each point that was taken out, and the congruence test of those that remained.
    stable : list of str
        The points that passed the test together. It is empty if the search found no such group.
    datum : list of str
        The points on which the displacements rest.
    displacements : dict
        Epoch 2 minus epoch 1: a number for a height, and an array (x, y) in a plane.
    covariance : ndarray
        The covariance matrix of the displacements, in their order, with x before y.
    intervals : dict of str to float
        For heights, half the width of each displacement's confidence interval. Empty in a plane.
    ellipses : dict of str to Ellipse
        In a plane, each displacement's confidence ellipse. Empty for heights.
    detectable : dict of str to float
        The smallest movement of this point alone that the global test finds with the given power.
        In a plane it holds for the worst direction. It is infinite if a direction is not checked.
    unmatched : list of str
        The points that are in only one epoch, and so are not compared.
    """

    precision: FTest
    sigma0: float
    congruence: FTest
    steps: list[tuple[str, FTest]]
    stable: list[str]
    datum: list[str]
    displacements: dict[str, float | Matrix]
    covariance: Matrix
    intervals: dict[str, float]
    ellipses: dict[str, Ellipse]
    detectable: dict[str, float]
    unmatched: list[str]

    @property
    def moved(self) -> list[str]:
        """The points that the search took out, in that order."""
        return [name for name, _ in self.steps]


def compare_epochs(
    first: Adjustment,
    second: Adjustment,
    *,
    alpha: float = 0.05,
    power: float = 0.8,
    datum: Iterable[str] | None = None,
) -> Comparison:
    """Test whether points have moved between two epochs, in height or in a plane (chapter 20).

    Only the shape of the common points is compared. A fixed point may have moved too, so an epoch
    with control is first adjusted again as a free network. The epochs must be independent and
    free of blunders. With Ω = vᵀPv and the redundancy r of each epoch::

        F = σ̂₀₂² / σ̂₀₁²                 follows F(r₂, r₁) if the epochs are equally precise
        σ̂₀² = (Ω₁ + Ω₂) / (r₁ + r₂)     the pooled variance
        d = S·(x₂ − x₁),   Q_d = S·(Q₁ + Q₂)·Sᵀ,   W = Q_d⁺,   h = rank Q_d
        T = dᵀWd / (h·σ̂₀²)              follows F(h, r₁ + r₂) if nothing has moved

    S is the S-transformation of chapter 10. While T is too large, the search takes out the point
    without which dᵀWd is least. If most points move together, it takes those for the stable ones.
    The smallest detectable movement of point j uses the assumed σ₀::

        ∇₀ = σ₀·√(λ₀ / wⱼ)

    Here wⱼ is the least eigenvalue of the point's block of W, and λ₀ is the non-centrality at which
    the global test has the given power. If the epochs assume different values of σ₀, the weights
    of the second are converted to the σ₀ of the first. The axes are those of the first epoch, and
    so is the scale if an epoch has no distances.

    Parameters
    ----------
    first, second : Adjustment
        The two epochs, by any method and in any datum. Both hold height differences, or both hold
        distances, directions, angles and azimuths.
    alpha : float
        The chance α of a false alarm in each test. Ellipses and intervals hold with chance 1 − α.
    power : float
        The chance of finding a movement of the smallest detectable size, between α and 1.
    datum : list of str, optional
        The points on which the displacements rest. By default they are the stable points, or all
        the common points if no stable group is found. The tests do not depend on this choice.

    Returns
    -------
    Comparison
        The tests `precision` and `congruence`, the pooled `sigma0`, `steps`, `stable`, `moved`,
        `datum`, `displacements`, `covariance`, `intervals` or `ellipses`, `detectable` and
        `unmatched`.

    Examples
    --------
    Four benchmarks are levelled twice. In between, D sinks by about 12 mm.

    >>> import misclosure as mc
    >>> def epoch(*values):
    ...     lines = [(*ends, h) for ends, h in zip(["AB", "BC", "CD", "DA", "AC", "BD"], values)]
    ...     return mc.parametric(mc.Network.levelling(lines, fixed={"D": 100}, sigma0=0.001))
    >>> first = epoch(1.001, 1.000, 1.001, -3.000, 1.999, 2.000)
    >>> second = epoch(1.000, 1.001, 0.988, -2.989, 2.000, 1.987)
    >>> result = mc.compare_epochs(first, second)
    >>> result.precision.passed, result.congruence.passed, sorted(result.stable)
    (True, False, ['A', 'B', 'C'])
    >>> print(f"{result.displacements['D']:.4f} ± {result.intervals['D']:.4f} m")
    -0.0123 ± 0.0016 m
    """
    from scipy.special import fdtri, ncfdtrinc

    _require_probability(alpha=alpha, power=power)
    if power <= alpha:
        raise MisclosureError(f"power is {power!r}; it must be greater than alpha, {alpha!r}.")
    axes = _axes(first, "first")
    if _axes(second, "second") != axes:
        raise MisclosureError("One epoch has heights and the other is in a plane.")
    first, second = _free(first, axes, "first"), _free(second, axes, "second")
    before, after = _names(first), _names(second)
    names = [name for name in before if name in after]
    d, Q, G = _differences(first, second, names, axes)
    rows = dict(zip(names, np.arange(len(d)).reshape(len(names), -1), strict=True))

    r1, r2 = first.dof, second.dof
    r, assumed = r1 + r2, float(first.network.sigma0)
    pvv1, pvv2 = float(first.pvv), float(second.pvv) * (assumed / float(second.network.sigma0)) ** 2
    if min(pvv1, pvv2) < _NEGLIGIBLE * assumed**2:
        raise MisclosureError("An epoch has no residuals, so its precision cannot be estimated.")
    bounds = fdtri(r2, r1, [alpha / 2, 1 - alpha / 2]).tolist()
    precision = FTest((pvv2 / r2) / (pvv1 / r1), (r2, r1), *bounds)
    variance = (pvv1 + pvv2) / r

    def test(W: Matrix, h: int) -> FTest:
        statistic = max(float(d @ W @ d), 0.0) / (h * variance)
        return FTest(statistic, (h, r), 0.0, float(fdtri(h, r, 1 - alpha)))

    # The columns of B are the h changes of shape: all that is not a movement of the whole.
    B = np.linalg.qr(G, mode="complete")[0][:, G.shape[1] :]
    W, h = B @ np.linalg.solve(B.T @ Q @ B, B.T), B.shape[1]
    congruence = last = test(W, h)
    shift = assumed * np.sqrt(ncfdtrinc(h, r, 1 - power, congruence.upper))
    weakest = {name: np.linalg.eigvalsh(W[np.ix_(j, j)])[0] for name, j in rows.items()}
    noise = _NEGLIGIBLE * W.max()
    detectable = {n: float(shift / np.sqrt(w)) if w > noise else np.inf for n, w in weakest.items()}

    kept, steps = dict(rows), []
    while not last.passed and h > len(axes):
        name, W = _without_the_worst(d, W, kept)
        del kept[name]
        h -= len(axes)
        last = test(W, h)
        steps.append((name, last))
    stable = list(kept) if last.passed else []

    held = (stable or names) if datum is None else list(dict.fromkeys(datum))
    S = _s_transformation(G, rows, held)
    d, K = S @ d, variance * S @ Q @ S.T
    region = len(axes) * fdtri(len(axes), r, 1 - alpha) * K
    blocks = {name: region[np.ix_(j, j)] for name, j in rows.items()}
    plane = axes == "xy"
    return Comparison(
        precision=precision,
        sigma0=variance**0.5,
        congruence=congruence,
        steps=steps,
        stable=stable,
        datum=list(held),
        displacements={name: d[j] if plane else d[j].item() for name, j in rows.items()},
        covariance=K,
        intervals={} if plane else {n: abs(b.item()) ** 0.5 for n, b in blocks.items()},
        ellipses={n: Ellipse.from_covariance(b) for n, b in blocks.items()} if plane else {},
        detectable=detectable,
        unmatched=[name for name in before + after if name not in rows],
    )


def _axes(epoch: Adjustment, which: str) -> str:
    """The axes to compare: "z" or "xy"."""
    if not isinstance(epoch, Adjustment):
        raise MisclosureError(
            f"The {which} epoch must be an Adjustment, such as the result of mc.parametric."
        )
    kinds = set(epoch.network.by_kind)
    if kinds == {HeightDifference}:
        return "z"
    if kinds <= {Distance, Direction, Angle, Azimuth}:
        return "xy"
    raise MisclosureError(
        f"The {which} epoch must hold only height differences, or only distances, directions, "
        "angles and azimuths. Compare the heights and the plane separately."
    )


def _names(epoch: Adjustment) -> list[str]:
    observed = {name for name, _ in epoch.network.column}
    return [name for name in epoch.network.points if name in observed]


def _unseen(epoch: Adjustment) -> tuple[bool, bool]:
    """Whether a plane network can turn, and change scale, with no observation changing."""
    return Azimuth not in epoch.network.by_kind, Distance not in epoch.network.by_kind


def _free(epoch: Adjustment, axes: str, which: str) -> Adjustment:
    """The epoch as a free network in one piece."""
    network = epoch.network
    if network.control or epoch.model.arithmetic.exact:
        points = []
        for name in _names(epoch):
            place: dict = {axis: float(epoch.value(name, axis)) for axis in axes}
            points.append(replace(network.points[name], **place, fixed="", datum=axes))
        free = Network(
            points, network.observations, sigma0=network.sigma0, correlated=network.correlated
        )
        try:
            epoch = parametric(free)
        except MisclosureError as error:
            message = f"The {which} epoch cannot be adjusted without its control. {error}"
            raise MisclosureError(message) from error
    if epoch.defect != (1 if axes == "z" else 2 + sum(_unseen(epoch))):
        raise MisclosureError(
            f"The observations of the {which} epoch do not join its points into one figure. "
            "Connect the parts, or compare each part by itself."
        )
    if epoch.dof == 0:
        raise MisclosureError(
            f"As a free network the {which} epoch has no redundancy, so its precision cannot be "
            "estimated. Measure one more line."
        )
    return epoch


def _differences(
    first: Adjustment, second: Adjustment, names: list[str], axes: str
) -> tuple[Matrix, Matrix, Matrix]:
    """x₂ − x₁, Q₁ + Q₂, and the movements G of the whole that either epoch cannot see."""
    turns, scales = np.logical_or(_unseen(first), _unseen(second))
    fewest = 3 if axes == "xy" and turns and scales else 2
    if len(names) < fewest:
        raise MisclosureError(
            f"A comparison needs {fewest} points that are in both epochs, and these epochs share "
            f"{len(names)}. Check the spelling of the names."
        )
    keys = [(name, axis) for name in names for axis in axes]
    x1, x2 = (np.array([epoch.value(*key) for key in keys], float) for epoch in (first, second))
    Q1, Q2 = first.cofactors(keys), second.cofactors(keys)
    Q2 = Q2 * (float(second.network.sigma0) / float(first.network.sigma0)) ** 2
    if axes == "z":
        d = x2 - x1
        return d - d.mean(), Q1 + Q2, np.ones((len(d), 1))
    # An S-transformation makes only small turns, so the second epoch is first laid on the first.
    # With a point written as x + iy, one complex factor turns and scales the whole figure.
    z1, z2 = (z - z.mean() for z in (x1.view(complex), x2.view(complex)))
    fit = np.vdot(z2, z1) / np.vdot(z2, z2)
    factor = (abs(fit) if scales else 1) * (fit / abs(fit) if turns else 1 + 0j)
    R = np.kron(np.eye(len(names)), [[factor.real, -factor.imag], [factor.imag, factor.real]])
    middle = (z1 + factor * z2) / 2
    middle /= abs(middle).max()
    one = np.ones_like(middle)
    moves = [one, 1j * one] + [1j * middle] * int(turns) + [middle] * int(scales)
    G = np.column_stack([move.view(float) for move in moves])
    return (factor * z2 - z1).view(float), Q1 + R @ Q2 @ R.T, G


def _without_the_worst(d: Matrix, W: Matrix, rows: dict[str, Matrix]) -> tuple[str, Matrix]:
    """The point whose release lowers dᵀWd most, and the W of the other points."""
    g = W @ d
    inverses = {n: np.linalg.pinv(W[np.ix_(j, j)], _NEGLIGIBLE) for n, j in rows.items()}
    worst = max(rows, key=lambda name: g[rows[name]] @ inverses[name] @ g[rows[name]])
    return worst, W - W[:, rows[worst]] @ inverses[worst] @ W[rows[worst]]


def _s_transformation(G: Matrix, rows: dict[str, Matrix], datum: list[str]) -> Matrix:
    """S = I − G·(GᵀEG)⁻¹·GᵀE, where E picks the datum points."""
    if missing := [str(name) for name in datum if name not in rows]:
        raise MisclosureError(f"The datum has {name_points(missing)}, not found in both epochs.")
    EG = np.zeros_like(G)
    for name in datum:
        EG[rows[name]] = G[rows[name]]
    if np.linalg.matrix_rank(EG) < G.shape[1]:
        raise MisclosureError("The datum has too few points to hold the network. Add a point.")
    return np.eye(len(G)) - G @ np.linalg.solve(EG.T @ G, EG.T)

"""Distances that disagree with the control by one factor, as ground distances do on a grid."""

from dataclasses import replace

from misclosure.accuracy.blunders import data_snooping, global_test
from misclosure.errors import NetworkError
from misclosure.files.origin import FileNetwork
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.parametric import parametric
from misclosure.network.observations import Distance
from misclosure.network.sights import SlopeDistance

_TRIAL = 1e-4
_LARGEST = 0.002  # no usual grid or height gives more
_SIGNIFICANT = 10.83  # χ² with one degree of freedom, at 0.1 %


def doubt_common_scale(network: FileNetwork, adjustment: Adjustment, given: float) -> None:
    """Warn if one more unknown, a scale, explains most of Ω. `given` is the present --scale."""
    if network.is_linear or adjustment.defect or not adjustment.dof:
        return
    variance, omega = float(network.sigma0) ** 2, float(adjustment.pvv)
    if omega < _SIGNIFICANT * variance or global_test(adjustment).passed:
        return
    try:
        below, above = (_omega_with(network, 1 + step) for step in (-_TRIAL, _TRIAL))
    except NetworkError:
        return
    # Ω is a parabola in the scale.
    slope, bend = (above - below) / (2 * _TRIAL), (above - 2 * omega + below) / _TRIAL**2
    if bend * _TRIAL**2 < 1e-6 * variance:
        return
    change, explained = -slope / bend, slope**2 / (2 * bend)
    if abs(change) > _LARGEST or explained < max(omega / 2, _SIGNIFICANT * variance):
        return
    by_one_blunder = variance * float(abs(data_snooping(adjustment).values).max()) ** 2
    if explained < 0.99 * by_one_blunder:
        return
    warning = (
        f"The distances would fit the control if each were {1 + change:.6f} times as long "
        f"({1e6 * change:+.0f} ppm). If they are ground distances and the control is on a grid, "
        f"give the grid's own factor with --scale; these data suggest {given * (1 + change):.6f}."
    )
    if explained - by_one_blunder < _SIGNIFICANT * variance:
        warning += " One blunder would explain the misfit about as well, so check that too."
    network.origin.doubt(warning)


def _omega_with(network: FileNetwork, factor: float) -> float:
    observations = [
        replace(each, value=each.value * factor)
        if isinstance(each, Distance | SlopeDistance)
        else each
        for each in network.observations
    ]
    return float(parametric(network.with_observations(observations, network.correlated)).pvv)

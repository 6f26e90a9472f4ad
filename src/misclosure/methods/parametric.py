"""The parametric method: observation equations, solved through their normal equations."""

from misclosure.arithmetic import product
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.iteration import iterate
from misclosure.methods.normal_equations import NormalEquations
from misclosure.network.linear_model import LinearModel, linearise
from misclosure.network.network import Network

_SPARSE_FROM = 400  # observations


def parametric(network: Network, *, exact: bool = False, most_iterations: int = 30) -> Adjustment:
    """Adjust any network. Its `steps` are the iterations, of which levelling needs one."""
    model = linearise(network, exact=exact, sparse=len(network.observations) >= _SPARSE_FROM)
    return iterate(model, _solve, most_iterations)


def _solve(model: LinearModel) -> Adjustment:
    normal_equations = NormalEquations(model)
    dx = -normal_equations.solve(product(model.A.T, product(model.P, model.l)))
    v = product(model.A, dx) + model.l
    return Adjustment("parametric", model, dx, v, normal_equations=normal_equations)

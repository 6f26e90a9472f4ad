"""The parametric method: observation equations, solved through their normal equations."""

from misclosure.arithmetic import product
from misclosure.methods.adjustment import Adjustment
from misclosure.methods.iteration import iterate
from misclosure.methods.normal_equations import NormalEquations
from misclosure.network.linear_model import LinearModel, linearise
from misclosure.network.network import Network

_SPARSE_FROM = 400  # observations


def parametric(network: Network, *, exact: bool = False, most_iterations: int = 30) -> Adjustment:
    """Adjust a network by observation equations (chapters 04 and 05).

    The residuals v = A·dx + l make vᵀPv least when dx solves the normal equations::

        N = AᵀPA,    N·dx + AᵀPl = 0,    Q = N⁻¹

    Large networks are solved with sparse matrices.

    Parameters
    ----------
    network : Network
        Any network.
    exact : bool
        Compute with SymPy numbers. A float counts as the decimal that it prints as, and a
        plane network is linearised only once.
    most_iterations : int
        The most linearisations of a plane network. They end when no coordinate moves by a
        micrometre; `NotConverged` is raised if that does not happen.

    Returns
    -------
    Adjustment
        Its `steps` hold an `Iteration`, with `x0` and `dx`, for each solution of fresh normal
        equations. Levelling needs one.

    Examples
    --------
    >>> import misclosure as mc
    >>> lines = [("A", "P", 2.431), ("P", "Q", -1.207), ("Q", "A", -1.218)]
    >>> network = mc.Network.levelling(lines, fixed={"A": 100})
    >>> mc.parametric(network).x.round(3).tolist()
    [102.429, 101.22]
    >>> mc.parametric(network, exact=True).Q.tolist()
    [[2/3, 1/3], [1/3, 2/3]]
    """
    model = linearise(network, exact=exact, sparse=len(network.observations) >= _SPARSE_FROM)
    return iterate(model, _solve, most_iterations)


def _solve(model: LinearModel) -> Adjustment:
    # N = AᵀPA
    normal_equations = NormalEquations(model)
    # dx = −N⁻¹AᵀPl
    dx = -normal_equations.solve(product(model.A.T, product(model.P, model.l)))
    # v = A·dx + l
    v = product(model.A, dx) + model.l
    return Adjustment("parametric", model, dx, v, normal_equations=normal_equations)

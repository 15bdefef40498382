"""The balanced flow by cvxpy-leximin, a general solver of lexicographic min-max problems."""

import cvxpy
import cvxpy_leximin
import numpy as np

from balbench.network import Floats, Network
from balbench.peers import GaveUpError
from balbench.peers.highs import incidence


def all_ratios(network: Network, method: str) -> Floats:
    ratios = cvxpy.Variable(len(network.capacities), nonneg=True)
    balance = incidence(network) @ cvxpy.multiply(network.capacities, ratios) == network.supplies
    # The tolerances are factors. The defaults merge levels within 1%, and no factor helps at 0, hence the added 1.
    objective = cvxpy_leximin.Leximax([1 + ratio for ratio in ratios])
    problem = cvxpy_leximin.Problem(objective, [balance], upper_tolerance=1 + 1e-7, lower_tolerance=1)
    try:
        problem.solve(method=method, solver=cvxpy.HIGHS)
    except cvxpy.SolverError as error:
        raise GaveUpError(str(error)) from error
    return np.asarray(ratios.value, dtype=np.float64)

"""The balanced flow by linear programming, with HiGHS.

With A the incidence matrix, d the supplies and c the capacities, the top ratio has two forms:

    minmax       minimise z  subject to  A x = d,    0 <= x <= z c     a row for each node and each arc
    concurrent   maximise t  subject to  A y = t d,  0 <= y <= c       a row for each node; z = 1/t

All levels follow by the method of Nace and Orlin (Operations Research 55:1, 2007): solve, fix every arc that a
non-zero dual holds at its bound in all optimal solutions, and solve again from the same basis.
"""

import highspy
import numpy as np
from scipy import sparse

from balbench.network import Floats, Indices, Network
from balbench.peers import GaveUpError

# A dual counts as non-zero above this share of the largest. All arcs of a cut have duals of one size.
DUAL_SHARE = 1e-6
# Levels below this share of the top ratio are taken as 0.
LAST_LEVEL = 1e-9

DUAL: dict[str, str | int] = {"solver": "simplex", "simplex_strategy": 1}
METHODS: dict[str, dict[str, str | int]] = {
    "dual simplex": DUAL,
    # For many short solves, where setting up steepest edges and scaling anew costs more than it saves.
    "dual simplex, Devex, unscaled": {**DUAL, "simplex_dual_edge_weight_strategy": 1, "simplex_scale_strategy": 0},
    "primal simplex": {"solver": "simplex", "simplex_strategy": 4},
    "interior point IPX": {"solver": "ipx", "run_crossover": "off"},
    "interior point HiPO": {"solver": "hipo", "run_crossover": "off"},
}
# On a random network, presolve can make the solve thirty times slower.
METHODS |= {f"{name}, no presolve": {**options, "presolve": "off"} for name, options in METHODS.items()}


def top_ratio(network: Network, form: str, method: str) -> float:
    return FORMS[form](network, method).solve()


def all_ratios(network: Network, form: str, method: str) -> Floats:
    model = FORMS[form](network, method)
    ratios = np.zeros(len(network.capacities))
    free = np.ones(len(ratios), dtype=bool)
    level = top = model.solve()
    while level > LAST_LEVEL * top:
        saturating, idling = model.duals()
        threshold = DUAL_SHARE * saturating[free].max()
        saturated = free & (saturating > threshold)
        fixed = np.flatnonzero(saturated | free & (idling > threshold)).astype(np.int32)
        if not saturated.any():
            raise GaveUpError(f"no dual marks an arc at ratio {level}")
        ratios[saturated] = level
        free[fixed] = False
        if not free.any():
            break
        model.fix(fixed, ratios[fixed] * network.capacities[fixed])
        level = model.solve()
    return ratios


class MinMax:
    def __init__(self, network: Network, method: str) -> None:
        self.nodes, self.arcs = len(network.supplies), len(network.capacities)
        matrix = sparse.block_array(
            [[incidence(network), None], [sparse.eye_array(self.arcs), -network.capacities[:, None]]], format="csc"
        )
        row_lower = np.append(network.supplies, np.full(self.arcs, -np.inf))
        row_upper = np.append(network.supplies, np.zeros(self.arcs))
        self.highs = load(matrix, 1, np.full(self.arcs + 1, np.inf), row_lower, row_upper, method)

    def solve(self) -> float:
        return optimum(self.highs)

    def duals(self) -> tuple[Floats, Floats]:
        """Returns how hard each arc presses on its upper bound, and on 0."""
        solution = self.highs.getSolution()
        return -np.array(solution.row_dual)[self.nodes :], np.array(solution.col_dual)[:-1]

    def fix(self, arcs: Indices, flows: Floats) -> None:
        self.highs.changeColsBounds(len(arcs), arcs, flows, flows)
        unbounded = np.full(len(arcs), np.inf)
        self.highs.changeRowsBounds(len(arcs), arcs + self.nodes, -unbounded, unbounded)


class Concurrent:
    def __init__(self, network: Network, method: str) -> None:
        self.network = network
        self.supplies = network.supplies.copy()
        self.dust = 1e-12 * network.total_supply
        matrix = sparse.block_array([[incidence(network), -self.supplies[:, None]]], format="csc")
        zeros = np.zeros(len(self.supplies))
        self.highs = load(matrix, -1, np.append(network.capacities, np.inf), zeros, zeros, method)

    def solve(self) -> float:
        return -1 / optimum(self.highs) if self.supplies.any() else 0

    def duals(self) -> tuple[Floats, Floats]:
        """Returns how hard each arc presses on its upper bound, and on 0."""
        reduced_costs = np.array(self.highs.getSolution().col_dual)[:-1]
        return -reduced_costs, reduced_costs

    def fix(self, arcs: Indices, flows: Floats) -> None:
        """Closes the arcs and moves their flows into the supplies, which are the last column."""
        self.highs.changeColsBounds(len(arcs), arcs, np.zeros(len(arcs)), np.zeros(len(arcs)))
        tails, heads = self.network.tails[arcs], self.network.heads[arcs]
        np.subtract.at(self.supplies, tails, flows)
        np.add.at(self.supplies, heads, flows)
        for node in np.union1d(tails, heads):
            if abs(self.supplies[node]) < self.dust:
                self.supplies[node] = 0
            self.highs.changeCoeff(node, len(self.network.capacities), -self.supplies[node])


FORMS: dict[str, type[MinMax | Concurrent]] = {"minmax": MinMax, "concurrent": Concurrent}


def load(
    matrix: sparse.csc_array, last_cost: float, column_upper: Floats, row_lower: Floats, row_upper: Floats, method: str
) -> highspy.Highs:
    """Returns the LP that minimises last_cost times the last column."""
    lp = highspy.HighsLp()
    lp.num_row_, lp.num_col_ = matrix.shape
    lp.col_cost_ = np.append(np.zeros(lp.num_col_ - 1), last_cost)
    lp.col_lower_, lp.col_upper_ = np.zeros(lp.num_col_), column_upper
    lp.row_lower_, lp.row_upper_ = row_lower, row_upper
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = matrix.indptr, matrix.indices, matrix.data
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **METHODS[method]}.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise ValueError(f"HiGHS refuses {name}={value}")
    highs.passModel(lp)
    return highs


def optimum(highs: highspy.Highs) -> float:
    highs.run()
    if highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
        raise GaveUpError(highs.modelStatusToString(highs.getModelStatus()))
    return float(highs.getObjectiveValue())


def incidence(network: Network) -> sparse.csc_array:
    count = len(network.capacities)
    places = np.append(network.tails, network.heads), np.tile(np.arange(count), 2)
    return sparse.csc_array((np.repeat([1.0, -1.0], count), places), shape=(len(network.supplies), count))

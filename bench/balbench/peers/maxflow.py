"""One maximum flow by OR-Tools, with every capacity multiplied by a given ratio."""

import numpy as np
from ortools.graph.python.max_flow import SimpleMaxFlow

from balbench.network import Network

# OR-Tools takes 64-bit integers. Supplies are scaled to a total of about 2 ** TOTAL_BITS.
TOTAL_BITS = 50


def carries_all(network: Network, ratio: float) -> bool:
    """Tells whether the supplies, which must be whole numbers, can be met with no arc above the ratio."""
    scale = 2**TOTAL_BITS // int(network.total_supply)
    supplies = network.supplies.astype(np.int64) * scale
    producers, consumers = np.flatnonzero(supplies > 0), np.flatnonzero(supplies < 0)
    total = int(supplies[producers].sum())
    capacities = np.minimum(np.ceil(network.capacities * (ratio * scale)), total).astype(np.int64)
    source, sink = len(supplies), len(supplies) + 1

    graph = SimpleMaxFlow()
    graph.add_arcs_with_capacity(network.tails, network.heads, capacities)
    graph.add_arcs_with_capacity(np.full_like(producers, source), producers, supplies[producers])
    graph.add_arcs_with_capacity(consumers, np.full_like(consumers, sink), -supplies[consumers])
    status = graph.solve(source, sink)
    if status != SimpleMaxFlow.OPTIMAL:
        raise RuntimeError(f"OR-Tools ended with {status}")
    return bool(graph.optimal_flow() == total)

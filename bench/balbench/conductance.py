"""The flow under the conductance law x = c y^tau, where y >= 0 is the fall in potential along an arc of capacity c.

Gurvich's paper closes with the remark that this flow tends to the balanced flow as tau falls toward 0. It is found here
by Newton's method, with tau halved from 1 and each solve starting from the last. The falls y = ratio^(1/tau) differ by
hundreds of orders of magnitude, so the arithmetic is decimal, with more digits as tau falls.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal, localcontext

import numpy as np

from balbench.network import Floats, Network

MAX_STEPS = 2000
# Newton's method ends when no flow moves by more than this share of itself.
SETTLED = Decimal("1e-12")


@dataclass
class Pipe:
    """Two opposite arcs, of which only the one that leads downhill carries flow."""

    tail: int
    head: int
    forward: Decimal
    backward: Decimal
    flow: Decimal = Decimal(0)

    def tangent(self, power: int) -> tuple[Decimal, Decimal]:
        """Returns (a, g) such that flow = a + g * fall, near the present flow. The power is 1/tau."""
        capacity = self.forward if self.flow >= 0 else self.backward
        if power == 1:
            return Decimal(0), capacity
        return self.flow - self.flow / power, capacity / (power * (abs(self.flow) / capacity) ** (power - 1))


def ratios_as_tau_falls(network: Network, halvings: int) -> Iterator[tuple[int, Floats]]:
    """Yields 1/tau and each arc's ratio, for tau = 1, 1/2, 1/4... Every arc must have one opposite arc."""
    ends = list(zip(network.tails.tolist(), network.heads.tolist(), strict=True))
    capacities = dict(zip(ends, map(Decimal, network.capacities.tolist()), strict=True))
    pipes = {(v, w): Pipe(v, w, capacities[v, w], capacities[w, v]) for v, w in ends if v < w}
    supplies = [Decimal(supply) for supply in network.supplies.tolist()]
    for power in (2**halving for halving in range(halvings + 1)):
        with localcontext(prec=50 + 4 * power):
            settle(list(pipes.values()), supplies, power)
        flows = np.array([pipes[v, w].flow if v < w else -pipes[w, v].flow for v, w in ends], dtype=np.float64)
        yield power, np.maximum(flows, 0) / network.capacities


def settle(pipes: list[Pipe], supplies: list[Decimal], power: int) -> None:
    for _ in range(MAX_STEPS):
        tangents = [pipe.tangent(power) for pipe in pipes]
        potentials = solve_linear_law(pipes, tangents, supplies)
        settled = True
        for pipe, (offset, conductance) in zip(pipes, tangents, strict=True):
            flow = offset + conductance * (potentials[pipe.tail] - potentials[pipe.head])
            settled &= abs(flow - pipe.flow) <= SETTLED * abs(flow)
            pipe.flow = flow
        if settled:
            return
    raise ArithmeticError(f"the conductance law did not settle at tau = 1/{power}")


def solve_linear_law(
    pipes: list[Pipe], tangents: list[tuple[Decimal, Decimal]], supplies: list[Decimal]
) -> list[Decimal]:
    """Returns the potentials that balance every node, with the last at 0. NumPy's own solver takes only floats."""
    count = len(supplies)
    system = np.full((count, count + 1), Decimal(0))
    system[:, count] = supplies
    for pipe, (offset, conductance) in zip(pipes, tangents, strict=True):
        for node, sign in (pipe.tail, 1), (pipe.head, -1):
            system[node, [pipe.tail, pipe.head, count]] += [sign * conductance, -sign * conductance, -sign * offset]
    for node in range(count - 1):
        pivot_row = system[node] / system[node, node]
        system -= np.outer(system[:, node], pivot_row)
        system[node] = pivot_row
    return [*system[:-1, count], Decimal(0)]

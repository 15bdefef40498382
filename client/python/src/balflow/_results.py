"""The answers, in the caller's own nodes and edges."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Set
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol

from balflow._network import Edge, Names
from balflow._numbers import Number, decode
from balflow.v1 import solver_pb2


class EdgeValues(dict[Edge, Number]):
    """A dict by edge that also finds an undirected edge from its other end, and says why an edge is absent."""

    __slots__ = ("_absent", "_backward_sign", "_undirected")

    def __init__(
        self, values: Iterable[tuple[Edge, Number]], undirected: Set[Edge], backward_sign: int, absent: str = ""
    ) -> None:
        super().__init__(values)
        self._undirected, self._backward_sign, self._absent = undirected, backward_sign, absent

    def __missing__(self, edge: Any) -> Number:
        if isinstance(edge, tuple) and len(edge) >= 2:
            backward = (edge[1], edge[0], *edge[2:])
            if backward in self._undirected and super().__contains__(backward):
                return 0 + self._backward_sign * self[backward]  # adding 0 turns -0.0 into 0.0
            if super().__contains__((*edge, 0)):
                raise KeyError(f"{edge!r} needs its key, as in {(*edge, 0)!r}")
        raise KeyError(f"{edge!r}: {self._absent}" if self._absent else edge)

    def __contains__(self, edge: object) -> bool:
        return self.get(edge) is not None

    def get(self, edge: Any, default: Any = None, /) -> Any:
        try:
            return self[edge]
        except KeyError:
            return default


@dataclass(frozen=True, slots=True)
class Cut:
    """A split of nodes into a source side, which has a surplus, and a sink side, which needs it."""

    nodes: tuple[Hashable, ...]
    """The nodes of the smaller side."""
    side: Literal["source", "sink"]
    """Which side that is."""
    node_count: int
    """How many nodes it has: more than len(nodes) where the daemon cut a very long list short."""
    deficiency: Number
    """The total supply of the source side."""
    capacity: Number
    """The capacity of the arcs from the source side to the sink side."""


@dataclass(frozen=True, slots=True)
class Iteration:
    """One critical cut and the arcs that it fixes. Its flows are final, and ratios never rise."""

    index: int
    ratio: Number
    """The ratio of flow to capacity on every arc that this iteration gives a flow."""
    cut: Cut | None
    """None in the last iteration if that only fixes the arcs left at 0."""
    flows: dict[Edge, Number]
    """The arcs that leave the source side and, at 0, those that enter it."""
    free_arc_count: int
    """How many arcs are still free afterwards."""
    unlimited_flow: Number | None
    """In an iteration on unlimited arcs, whose ratio is 0: the flow of each that leaves the source side."""


@dataclass(frozen=True, slots=True)
class SolveWarning:
    """Something that the daemon assumed or adjusted, with a stable code such as "SUPPLY_SCALED"."""

    code: str
    message: str
    count: int


@dataclass(frozen=True, slots=True)
class Solution:
    """How a solve ended. An overload, a fatal cut and a reached stop condition are answers, not errors."""

    outcome: Literal["balanced", "stopped", "fatal_cut"]
    stop_reason: Literal["max_iterations", "min_ratio", "time_limit"] | None
    max_ratio: Number | None
    """The largest ratio. None after a fatal cut, or if the solve stopped before it was known."""
    feasible: bool | None
    """Whether some flow fits the capacities. None if the solve stopped before that was known."""
    flows: dict[Edge, Number] = field(repr=False)
    """The flow of each fixed arc, in the network's order. For an undirected edge, flows[v, u] == -flows[u, v]."""
    ratios: dict[Edge, Number] = field(repr=False)
    """The ratio of each fixed arc: 0 for a closed, unlimited or idle one."""
    critical_cut: Cut | None = field(repr=False)
    """The first cut: the bottleneck. None unless max_ratio is positive."""
    critical_arcs: tuple[Edge, ...] = field(repr=False)
    """The arcs that carry flow across that cut, if the first iteration was made."""
    iterations: tuple[Iteration, ...] = field(repr=False)
    """Every iteration. Empty under omit_iterations, and after a stream, which has yielded them."""
    fatal_cut: Cut | None = field(repr=False)
    """If no flow exists: a cut whose source side has a surplus and no open arc out."""
    explanation: str
    """The fatal cut in words."""
    overloaded_arc_count: int
    iteration_count: int
    solve_seconds: float
    warnings: tuple[SolveWarning, ...]

    @property
    def cuts(self) -> tuple[Cut, ...]:
        """The cuts of `iterations`, the bottleneck first."""
        return tuple(iteration.cut for iteration in self.iterations if iteration.cut)


@dataclass(frozen=True, slots=True)
class Feasibility:
    """The answer of the Gale-Hoffman test. It is true if some flow fits the capacities."""

    feasible: bool
    shortfall: Number
    """The demand that cannot be met within the capacities."""
    cut: Cut | None
    """If not feasible: a cut whose deficiency exceeds its capacity by the shortfall."""
    warnings: tuple[SolveWarning, ...]

    def __bool__(self) -> bool:
        return self.feasible


@dataclass(frozen=True, slots=True)
class Info:
    """A daemon's version, and its limits by their names in the API. max_solve_time is in seconds, if there is one."""

    version: str
    limits: dict[str, float]


class _Warned(Protocol):
    @property
    def warnings(self) -> Iterable[Any]: ...  # the generated stubs confuse their Warning with the built-in one


def read_warnings(*messages: _Warned) -> tuple[SolveWarning, ...]:
    return tuple(SolveWarning(w.code, w.message, w.count) for message in messages for w in message.warnings)


def read_cut(names: Names, *pieces: solver_pb2.Cut) -> Cut:
    first = pieces[0]
    return Cut(
        nodes=tuple([names.nodes[node_id] for piece in pieces for node_id in piece.nodes]),
        side="source" if first.side == solver_pb2.SIDE_SOURCE else "sink",
        node_count=first.node_count,
        deficiency=decode(first.deficiency, first.exact_deficiency),
        capacity=decode(first.capacity, first.exact_capacity),
    )

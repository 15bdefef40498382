"""Puts the messages of a solve together into iterations and a solution."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from contextlib import closing
from typing import Literal

from balflow._errors import BalflowError, UnavailableError, invalid_stream
from balflow._network import Edge, Names
from balflow._numbers import Number, decode
from balflow._results import Cut, EdgeValues, Iteration, Solution, read_cut, read_warnings
from balflow.v1 import solver_pb2

Responses = Generator[solver_pb2.SolveResponse, None, None]

_OUTCOMES: dict[int, Literal["balanced", "stopped", "fatal_cut"]] = {
    solver_pb2.OUTCOME_BALANCED: "balanced",
    solver_pb2.OUTCOME_STOPPED: "stopped",
    solver_pb2.OUTCOME_FATAL_CUT: "fatal_cut",
}
_STOP_REASONS: dict[int, Literal["max_iterations", "min_ratio", "time_limit"]] = {
    solver_pb2.STOP_REASON_MAX_ITERATIONS: "max_iterations",
    solver_pb2.STOP_REASON_MIN_RATIO: "min_ratio",
    solver_pb2.STOP_REASON_TIME_LIMIT: "time_limit",
}


class Stream:
    """The iterations of one solve, as the daemon proves them. Leaving a loop over it cancels the solve."""

    def __init__(self, responses: Responses, names: Names) -> None:
        # The generator does not refer to the stream, so dropping the stream closes it at once.
        self._assembly = _Assembly(names)
        self._iterations = self._assembly.read(responses)

    def __iter__(self) -> Iterator[Iteration]:
        with closing(self):
            yield from iter(self.__next__, None)

    def __next__(self) -> Iteration:
        iteration = next(self._iterations, None)
        if iteration is not None:
            return iteration
        if self._assembly.solution is None:
            raise BalflowError("the solve was cancelled or failed; call stream() again", reason="INCOMPLETE_STREAM")
        raise StopIteration

    @property
    def result(self) -> Solution:
        """The solution, once the last iteration has been read. A fatal cut has no iterations, and shows only here."""
        if self._assembly.solution is None:
            raise BalflowError("there is no result until the stream is read to its end", reason="INCOMPLETE_STREAM")
        return self._assembly.solution

    def close(self) -> None:
        """Cancels the solve if it is still running."""
        self._iterations.close()


class _Assembly:
    """What the messages so far have said, by arc."""

    def __init__(self, names: Names) -> None:
        self.solution: Solution | None = None
        self._names = names
        self._started = solver_pb2.Started()
        self._flows: list[Number | None] = [None] * len(names.edges)
        self._ratios: list[Number | None] = [None] * len(names.edges)
        self._critical_arcs: list[Edge] = []
        self._first_cut: Cut | None = None
        self._fatal_cut: list[solver_pb2.Cut] = []

    def read(self, responses: Responses) -> Generator[Iteration, None, None]:
        pieces: list[solver_pb2.Iteration] = []
        result = None
        with closing(responses):
            for response in responses:
                match response.WhichOneof("event"):
                    case "started":
                        self._started = response.started
                    case "iteration":
                        pieces.append(response.iteration)
                        if not response.iteration.continued:
                            yield self._join(pieces)
                            pieces = []
                    case "flows":
                        self._add_flows(response.flows)
                    case "fatal_cut":
                        self._fatal_cut.append(response.fatal_cut)
                    case "result":
                        result = response.result
        if result is None:
            raise UnavailableError("the stream ended without a result", reason="INCOMPLETE_STREAM")
        self.solution = self._finish(result)

    def _join(self, pieces: list[solver_pb2.Iteration]) -> Iteration:
        first, names = pieces[0], self._names
        index, ratio = first.index, decode(first.ratio, first.exact_ratio)
        flows = []
        # The daemon lists an iteration's arcs in no particular order.
        for arc, flow in sorted((a.arc, decode(a.flow, a.exact_flow)) for piece in pieces for a in piece.fixed_arcs):
            flows.append((self._fix(arc, index, flow, ratio if flow else flow), flow))
        cut = read_cut(names, *[piece.cut for piece in pieces]) if first.HasField("cut") else None
        if index == 0:
            self._first_cut = cut
        unlimited = first.HasField("unlimited_flow")
        return Iteration(
            index=index,
            ratio=ratio,
            cut=cut,
            flows=EdgeValues(flows, names.undirected, -1),
            free_arc_count=first.free_arc_count,
            unlimited_flow=decode(first.unlimited_flow, first.exact_unlimited_flow) if unlimited else None,
        )

    def _add_flows(self, run: solver_pb2.Flows) -> None:
        no_twins = [""] * len(run.flows)
        flows = map(decode, run.flows, run.exact_flows or no_twins)
        ratios = map(decode, run.ratios, run.exact_ratios or no_twins)
        for arc, (index, flow, ratio) in enumerate(zip(run.iterations, flows, ratios, strict=True), run.first_arc):
            if index >= 0:
                self._fix(arc, index, flow, ratio)

    def _fix(self, arc: int, index: int, flow: Number, ratio: Number) -> Edge:
        if not 0 <= arc < len(self._flows) or self._flows[arc] is not None:
            raise invalid_stream(f"it fixes arc {arc}, which is not a free arc")
        self._flows[arc], self._ratios[arc] = flow, ratio
        edge = self._names.edges[arc]
        if index == 0 and ratio:
            self._critical_arcs.append(edge)
        return edge

    def _finish(self, result: solver_pb2.Result) -> Solution:
        outcome = _OUTCOMES.get(result.outcome)
        if outcome is None:
            raise invalid_stream(f"its outcome {result.outcome} is unknown")
        if outcome == "balanced" and any(flow is None for flow in self._flows):
            raise invalid_stream("it ends as balanced with arcs still free")
        absent = {
            "stopped": "not among the arcs fixed before the solve stopped",
            "fatal_cut": f"no flow exists: {result.explanation}",
        }.get(outcome, "")
        critical_cut = None
        if result.HasField("critical_cut"):  # the result's own list may be cut short
            critical_cut = self._first_cut or read_cut(self._names, result.critical_cut)
        return Solution(
            outcome=outcome,
            stop_reason=_STOP_REASONS.get(result.stop_reason),
            max_ratio=decode(result.max_ratio, result.exact_max_ratio) if result.HasField("max_ratio") else None,
            feasible=result.feasible if result.HasField("feasible") else None,
            flows=self._by_edge(self._flows, -1, absent),
            ratios=self._by_edge(self._ratios, 1, absent),
            critical_cut=critical_cut,
            critical_arcs=tuple(self._critical_arcs),
            iterations=(),
            fatal_cut=read_cut(self._names, *self._fatal_cut) if self._fatal_cut else None,
            explanation=result.explanation,
            overloaded_arc_count=result.overloaded_arc_count,
            iteration_count=result.iteration_count,
            solve_seconds=result.elapsed.ToNanoseconds() / 1e9,
            warnings=read_warnings(self._started, result),
        )

    def _by_edge(self, values: list[Number | None], backward_sign: int, absent: str) -> EdgeValues:
        fixed = ((edge, value) for edge, value in zip(self._names.edges, values, strict=True) if value is not None)
        return EdgeValues(fixed, self._names.undirected, backward_sign, absent)

"""The parts that measure balflow alone."""

import statistics
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from balbench.commands import balanced_ratios, running_daemon, time_first_iteration, time_solve
from balbench.conductance import ratios_as_tau_falls
from balbench.network import read_dimacs
from balbench.results import BenchError, Record, gap_between, require_agreement
from balbench.workspace import CACHE, Workspace, output_of

CALLERS = 1, 8
HALVINGS = 7


def solve(space: Workspace) -> Iterator[Record]:
    for network in space.plan.networks:
        record, ratios = time_solve(space, network)
        if np.isnan(ratios).any():
            raise BenchError(f"balflow left arcs of {network} without a flow")
        np.save(space.answer(network, "solve"), ratios)
        yield record


def first(space: Workspace) -> Iterator[Record]:
    network = space.plan.growth[1]
    balanced = balanced_ratios(space, network)
    yield time_solve(space, network, "no iteration", "--max-iterations", "0")[0]

    record, ratios = time_solve(space, network, "one iteration", "--max-iterations", "1")
    require_agreement("--max-iterations 1", network, balanced, np.asarray(np.nanmax(ratios)))
    yield record

    runs = [time_first_iteration(space, network) for _ in range(space.plan.repeats)]
    require_agreement("the first iteration", network, balanced, np.asarray(runs[0][1]))
    yield Record(network, "streamed", statistics.median(seconds for seconds, _ in runs))


def exact(space: Workspace) -> Iterator[Record]:
    for network in space.plan.exact:
        record, ratios = time_solve(space, network, "", "--exact")
        require_agreement("--exact", network, balanced_ratios(space, network), ratios)
        yield record


def daemon(space: Workspace) -> Iterator[Record]:
    network = space.plan.growth[1]
    with running_daemon(space) as server:
        record, ratios = time_solve(space, network, "client", "--addr", server.address)
        require_agreement("the daemon", network, balanced_ratios(space, network), ratios)
        yield record
        yield Record(network, "server", megabytes=server.peak_megabytes())

    network = space.plan.served
    balanced = balanced_ratios(space, network)
    with running_daemon(space) as server:
        for callers in CALLERS:
            flags = f"-addr={server.address}", f"-callers={callers}", f"-duration={space.plan.load_seconds}s"
            seconds, top = map(float, output_of(CACHE / "load", *flags, space.file(network)).split())
            require_agreement("the daemon", network, balanced, np.asarray(top))
            yield Record(network, str(callers), seconds, arcs=len(balanced))


def conductance(space: Workspace) -> Iterator[Record]:
    network = space.plan.conductance
    balanced = balanced_ratios(space, network)
    steps = list(ratios_as_tau_falls(read_dimacs(space.file(network)), HALVINGS))
    records = [Record(network, str(power), gap=gap_between(balanced, ratios)) for power, ratios in steps]
    if not all(later.gap < earlier.gap for earlier, later in pairwise(records)):
        raise BenchError(f"the conductance law's flow on {network} does not approach balflow's at each halving of tau")
    require_agreement("the conductance law at the smallest tau", network, balanced, steps[-1][1])
    yield from records

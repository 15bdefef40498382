"""The parts that run the peers, and the comparison of their answers with balflow's."""

import signal
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product

import numpy as np

from balbench.commands import balanced_ratios
from balbench.peers import GAVE_UP
from balbench.results import TOLERANCE, BenchError, Record, require_agreement
from balbench.workspace import Workspace

Setting = tuple[str, ...]

# The likeliest winners come first, since the best time so far limits the others.
LP_FORMS = "concurrent", "minmax"
TOP_LP_METHODS = "interior point IPX", "interior point HiPO", "dual simplex", "primal simplex"
TOP_LP_SETTINGS = list(product(LP_FORMS, [method + end for method in TOP_LP_METHODS for end in (", no presolve", "")]))
ITERATED_LP_SETTINGS = list(product(LP_FORMS, ("dual simplex, Devex, unscaled", "primal simplex")))
LEXIMIN_SETTINGS = [("saturation",), ("ordered_outcomes",)]


def top_lp(space: Workspace) -> Iterator[Record]:
    for network in *space.plan.small_grids, *space.plan.top_lp:
        yield race(space, "top-lp", network, TOP_LP_SETTINGS)[0]


def iterated_lp(space: Workspace) -> Iterator[Record]:
    return climb(space, "iterated-lp", space.plan.iterated_lp, ITERATED_LP_SETTINGS)


def leximin(space: Workspace) -> Iterator[Record]:
    return climb(space, "leximin", space.plan.leximin, LEXIMIN_SETTINGS)


def max_flow(space: Workspace) -> Iterator[Record]:
    """Times a flow just above balflow's top ratio, which must carry all. One just below must not."""
    for network in *space.plan.small_grids, *space.plan.large:
        top = float(balanced_ratios(space, network).max())
        above = run_peer(space, "max-flow", network, (str(top * (1 + TOLERANCE / 2)),), space.plan.peer_limit)
        answer = space.answer(network, "max-flow")
        if not above.failure:
            fits_above = np.load(answer)
            below = run_peer(space, "max-flow", network, (str(top * (1 - TOLERANCE / 2)),), space.plan.peer_limit)
            if below.failure:
                raise BenchError(f"OR-Tools could not confirm the top ratio of {network}: {below.failure}")
            if not fits_above or np.load(answer):
                raise BenchError(f"OR-Tools and balflow disagree on {network}: its top ratio is not {top}")
            np.save(answer, top)
        yield replace(above, setting="")


def compare(space: Workspace, part: str, records: list[Record]) -> list[Record]:
    """Holds a peer's stored answers against balflow's latest, and fills in the gaps."""
    if all(record.failure for record in records):
        raise BenchError(f"{part} answered on no network, so nothing was compared")

    def with_gap(record: Record) -> Record:
        answer = np.load(space.answer(record.network, part))
        gap = require_agreement(part, record.network, balanced_ratios(space, record.network), answer)
        return replace(record, gap=gap)

    return [record if record.failure else with_gap(record) for record in records]


def climb(space: Workspace, task: str, networks: Sequence[str], settings: Sequence[Setting]) -> Iterator[Record]:
    """Races the settings on networks of growing size. The largest gets only the winner of the one before."""
    winner = settings[0]
    for network in networks:
        record, winner = race(space, task, network, [winner] if network == networks[-1] else settings)
        yield record


def race(space: Workspace, task: str, network: str, settings: Sequence[Setting]) -> tuple[Record, Setting]:
    """Returns the fastest setting, whose answer is the one left stored, or else the first one's failure."""
    best, winner = run_peer(space, task, network, settings[0], space.plan.peer_limit), settings[0]
    for setting in settings[1:]:
        record = run_peer(space, task, network, setting, space.plan.peer_limit if best.failure else best.seconds)
        if not record.failure:
            best, winner = record, setting
    return best, winner


def run_peer(space: Workspace, task: str, network: str, setting: Setting, limit: float) -> Record:
    arguments = task, str(space.file(network)), str(space.answer(network, task)), str(limit), *setting
    process = subprocess.run([sys.executable, "-m", "balbench.peers", *arguments], capture_output=True, text=True)
    record = Record(network, setting=", ".join(setting))
    if process.returncode == -signal.SIGALRM:
        return replace(record, failure=f"stopped at {limit:.3g} s")
    if process.returncode == GAVE_UP:
        return replace(record, failure=f"gave up: {process.stdout.splitlines()[-1]}")
    if process.returncode != 0:
        raise BenchError(f"{task} ({record.setting}) failed on {network}:\n{process.stderr}")
    return replace(record, seconds=float(process.stdout.split()[-1]))

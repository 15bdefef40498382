"""Runs and measures balflowctl and balflowd."""

import json
import re
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from balbench.network import Floats, read_dimacs
from balbench.results import BenchError, Record
from balbench.workspace import BALFLOWCTL, BALFLOWD, Workspace, output_of

STOPWATCH = Path(__file__).with_name("stopwatch.py")
MEGABYTES_PER_KIB = 1024 / 1e6
# Short runs are noisy, so they get more repeats: this many times the plan's.
SHORT_SECONDS, SHORT_REPEATS = 0.3, 5
START_SECONDS = 30


def solve_command(space: Workspace, network: str, output: str) -> list[str]:
    return [str(BALFLOWCTL), "solve", str(space.file(network)), "--output", output, "--progress", "none"]


def time_solve(space: Workspace, network: str, variant: str = "", *flags: str) -> tuple[Record, Floats]:
    """Returns the median time and the largest peak of memory, and each arc's ratio: NaN where it was left free."""
    output = space.folder / "output.csv"
    command = [*solve_command(space, network, "csv"), *flags]

    def once() -> list[float]:
        return [float(word) for word in output_of(sys.executable, "-I", "-S", STOPWATCH, output, *command).split()]

    runs = [once()]
    runs += [once() for _ in range(space.plan.repeats * (SHORT_REPEATS if runs[0][0] < SHORT_SECONDS else 1) - 1)]
    seconds, peaks = zip(*runs, strict=True)
    ratios, iterations = read_answer(output, space.file(network))
    megabytes = max(peaks) * MEGABYTES_PER_KIB
    return Record(network, variant, statistics.median(seconds), megabytes, len(ratios), iterations), ratios


def read_answer(output: Path, network_file: Path) -> tuple[Floats, int]:
    """Returns the ratios that the printed flows make, and the number of iterations. A whole flow must balance."""
    network = read_dimacs(network_file)
    flows, iterations = np.loadtxt(
        output, delimiter=",", skiprows=1, usecols=(5, 7), ndmin=2, converters=lambda cell: float(cell or "nan")
    ).T
    if not np.isnan(flows).any():
        imbalance = np.abs(network.outflows(flows) - network.supplies).max()
        if imbalance > 1e-9 * network.total_supply or flows.min() < 0:
            raise BenchError(f"balflow's answer for {network_file.name} is not a flow that meets the supplies")
    return flows / network.capacities, int(np.nan_to_num(iterations, nan=-1).max()) + 1


def balanced_ratios(space: Workspace, network: str) -> Floats:
    """Returns the answer that the part `solve` stored, or solves now if it stored none."""
    stored = space.answer(network, "solve")
    return np.asarray(np.load(stored) if stored.exists() else time_solve(space, network)[1])


def time_first_iteration(space: Workspace, network: str) -> tuple[float, float]:
    """Returns the seconds from the start of a whole solve until its first iteration is printed, and that ratio."""
    command = solve_command(space, network, "jsonl")
    start = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            for line in process.stdout or ():
                seconds = time.perf_counter() - start
                if iteration := json.loads(line).get("iteration"):
                    return seconds, iteration["ratio"]
        finally:
            process.kill()
    raise BenchError(f"the stream of {network} has no iteration")


@dataclass(frozen=True)
class Daemon:
    address: str
    pid: int

    def peak_megabytes(self) -> float:
        status = Path(f"/proc/{self.pid}/status").read_text()
        return int(status.partition("VmHWM:")[2].split()[0]) * MEGABYTES_PER_KIB


@contextmanager
def running_daemon(space: Workspace) -> Iterator[Daemon]:
    log = space.folder / "balflowd.log"
    with log.open("w") as sink, subprocess.Popen([BALFLOWD, "--listen", "127.0.0.1:0"], stderr=sink) as process:
        try:
            deadline = time.monotonic() + START_SECONDS
            while not (address := re.search(r"address=(\S+) ", log.read_text())):
                if process.poll() is not None or time.monotonic() > deadline:
                    raise BenchError(f"balflowd did not start:\n{log.read_text()}")
                time.sleep(0.02)
            yield Daemon(address[1], process.pid)
        finally:
            process.terminate()

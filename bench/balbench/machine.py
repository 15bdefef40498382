"""The hardware and the versions behind the figures."""

import os
import platform
import re
from importlib.metadata import version
from pathlib import Path

from balbench.plan import Plan
from balbench.workspace import output_of


def describe(plan: Plan) -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    peers = ", ".join(f"{name} {version(name)}" for name in ("highspy", "ortools", "cvxpy-leximin", "cvxpy-base"))
    return (
        f"- Hardware: {len(os.sched_getaffinity(0))} cores of {model[1] if model else 'an unnamed processor'}, "
        f"{memory:.0f} GiB of memory, {platform.system()} on {platform.machine()}.\n"
        f"- Versions: {output_of('go', 'env', 'GOVERSION').strip()}, Python {platform.python_version()}, {peers}.\n"
        f"- A peer is stopped after {plan.peer_limit:g} s on one network with one setting."
    )

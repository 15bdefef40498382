"""Measurements, their store, and the test of agreement."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np

from balbench.network import Floats

# How far two answers may differ on any arc, as a share of the top ratio. HiGHS works to 1e-7.
TOLERANCE = 1e-6


class BenchError(Exception):
    """Ends the run with a message."""


@dataclass(frozen=True)
class Record:
    """One measurement. What does not apply to it is left at 0 or empty."""

    network: str
    variant: str = ""
    seconds: float = 0
    megabytes: float = 0
    arcs: int = 0
    iterations: int = 0
    gap: float = 0  # from balflow's ratios, as a share of the top ratio
    setting: str = ""
    failure: str = ""  # why a peer has no answer


# The records of each part.
Results = dict[str, list[Record]]


def find(records: list[Record], network: str, variant: str = "") -> Record:
    for record in records:
        if (record.network, record.variant) == (network, variant):
            return record
    raise BenchError(f"the stored results have nothing for {network} {variant}; run without ONLY")


def save(folder: Path, part: str, records: list[Record]) -> None:
    (folder / f"{part}.json").write_text(json.dumps([asdict(record) for record in records], indent=1))


def forget(folder: Path, part: str) -> None:
    (folder / f"{part}.json").unlink(missing_ok=True)


def load(folder: Path) -> Results:
    return {path.stem: [Record(**row) for row in json.loads(path.read_text())] for path in folder.glob("*.json")}


def gap_between(balanced: Floats, other: Floats) -> float:
    """Compares each arc's ratio, or only the top ratio if `other` is a single number."""
    expected = balanced.max() if other.ndim == 0 else balanced
    return float(np.abs(other - expected).max() / balanced.max())


def require_agreement(who: str, network: str, balanced: Floats, other: Floats) -> float:
    gap = gap_between(balanced, other)
    if not gap <= TOLERANCE:  # NaN fails too
        raise BenchError(f"{who} and balflow disagree on {network}, by {gap:.2g} of the top ratio")
    return gap

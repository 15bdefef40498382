"""Balanced flows of NetworkX graphs and plain lists, computed by balflowd.

with balflow.local() as client:
    result = client.solve([("a", "b", 10)], {"a": 8, "b": -8})
result.flows["a", "b"]
"""

from balflow._client import Client
from balflow._errors import (
    AuthenticationError,
    BalflowError,
    BusyError,
    DeadlineError,
    InputError,
    LimitError,
    UnavailableError,
)
from balflow._local import local
from balflow._network import Arc
from balflow._results import Cut, Feasibility, Info, Iteration, Solution, SolveWarning
from balflow._stream import Stream

__all__ = [
    "Arc",
    "AuthenticationError",
    "BalflowError",
    "BusyError",
    "Client",
    "Cut",
    "DeadlineError",
    "Feasibility",
    "Info",
    "InputError",
    "Iteration",
    "LimitError",
    "Solution",
    "SolveWarning",
    "Stream",
    "UnavailableError",
    "local",
]

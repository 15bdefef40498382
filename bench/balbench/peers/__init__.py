"""The other solvers. Each runs in a process of its own, which can be stopped at a time limit."""

# The exit code of a peer that raised GaveUpError.
GAVE_UP = 3


class GaveUpError(Exception):
    """The solver ran and reported that it has no answer."""

"""Usage: stopwatch.py OUTPUT COMMAND... Prints the command's seconds and peak resident KiB.

Linux counts a parent's memory into its child's peak. So commands start from this small process, not from the harness.
"""

import os
import sys
import time

if __name__ == "__main__":
    output = os.open(sys.argv[1], os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o644)
    start = time.perf_counter()
    child = os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ, file_actions=[(os.POSIX_SPAWN_DUP2, output, 1)])
    _, status, usage = os.wait4(child, 0)
    print(time.perf_counter() - start, usage.ru_maxrss)
    sys.exit(os.waitstatus_to_exitcode(status))

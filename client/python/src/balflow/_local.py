"""A private daemon for the length of a `with` block."""

from __future__ import annotations

import json
import os
import queue
import secrets
import shutil
import subprocess
import tempfile
import threading
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO

from balflow._channel import File
from balflow._client import Client
from balflow._errors import UnavailableError

_START_SECONDS = 60


@contextmanager
def local(*flags: str, executable: File = "balflowd") -> Iterator[Client]:
    """Starts a balflowd of its own, gives a client of it, and stops it when the block ends.

    The daemon listens on a free loopback port and requires a token that only this client has.

    Args:
        flags: Further flags of balflowd, such as "--max-solves=1". BALFLOW_* variables are not passed on.
        executable: The daemon's path, or its name on PATH.
    """
    program = shutil.which(os.fspath(executable))
    if program is None:
        raise UnavailableError(
            f"cannot find the program {os.fspath(executable)!r}; put balflowd on PATH "
            "(`go install ./cmd/balflowd` in a clone builds it), or give its path as executable="
        )
    token = secrets.token_urlsafe(32)
    with ExitStack() as cleanup:
        with tempfile.TemporaryDirectory(prefix="balflow-") as folder:  # only its owner can open it
            token_file = Path(folder, "token")
            token_file.write_text(token)
            own_flags = ["--listen=127.0.0.1:0", f"--token-file={token_file}", "--log-format=json", "--log-level=info"]
            address = _start([program, *flags, *own_flags], cleanup)
        yield cleanup.enter_context(Client(address, token=token))


def _start(command: list[str], cleanup: ExitStack) -> str:
    try:
        daemon = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            env={name: value for name, value in os.environ.items() if not name.startswith("BALFLOW_")},
            start_new_session=True,  # Ctrl-C at a prompt or in a notebook ends a solve, not the daemon
        )
    except OSError as error:
        raise UnavailableError(f"cannot run {command[0]}: {error.strerror}") from error
    cleanup.callback(_stop, daemon)
    if os.name == "posix":
        # If Python is killed, no cleanup runs. The pipe closes all the same, and the shell stops the daemon.
        watch = ["/bin/sh", "-c", f"read -r line; kill -KILL {daemon.pid}"]
        cleanup.callback(_stop, subprocess.Popen(watch, stdin=subprocess.PIPE, start_new_session=True))

    news: queue.SimpleQueue[str | UnavailableError] = queue.SimpleQueue()
    threading.Thread(target=_read_log, args=(daemon.stderr, news), daemon=True).start()
    try:
        address = news.get(timeout=_START_SECONDS)
    except queue.Empty:
        raise UnavailableError(f"balflowd did not start within {_START_SECONDS} seconds") from None
    if isinstance(address, UnavailableError):
        raise address
    return address


def _read_log(log: IO[bytes], news: queue.SimpleQueue[str | UnavailableError]) -> None:
    """Reports the daemon's address or its last words, and reads on so that it never blocks on a full pipe."""
    last_lines: deque[bytes] = deque(maxlen=5)
    with log:
        for line in log:
            last_lines.append(line)
            with suppress(ValueError, KeyError, TypeError):
                if (record := json.loads(line))["msg"] == "listening":
                    news.put(record["address"])
    news.put(UnavailableError(f"balflowd did not start: {b''.join(last_lines).decode(errors='replace').strip()}"))


def _stop(process: subprocess.Popen[bytes]) -> None:
    process.kill()  # the daemon keeps no state, and its only client is closed
    process.wait()
    if process.stdin:
        process.stdin.close()

"""The tests need balflowd on PATH. `make check-python` builds it and runs them."""

import json
import subprocess
from contextlib import ExitStack

import pytest

import balflow


@pytest.fixture(scope="session")
def client():
    with balflow.local() as client:
        yield client


@pytest.fixture
def daemon():
    """Starts a balflowd with the given flags, and returns its address."""
    with ExitStack() as cleanup:

        def start(*flags):
            command = ["balflowd", "--listen=127.0.0.1:0", "--log-format=json", *flags]
            process = cleanup.enter_context(subprocess.Popen(command, stderr=subprocess.PIPE))
            cleanup.callback(process.kill)
            return json.loads(process.stderr.readline())["address"]

        yield start


@pytest.fixture
def water():
    """The well's 12 units cross 15 of capacity, and the 4 that go through the tank then use 4 of 20."""
    return [("well", "town", 10), ("well", "tank", 5), ("tank", "town", 20)], {"well": 12, "town": -12}

"""The calls to a daemon."""

from __future__ import annotations

import dataclasses
import random
import time
from collections.abc import Generator
from typing import Literal, TypeAlias, TypeVar

import grpc
from google.protobuf.duration_pb2 import Duration
from google.protobuf.message import Message

from balflow import _channel
from balflow._channel import File
from balflow._errors import BalflowError, BusyError, InputError, from_rpc_error, invalid_stream
from balflow._network import Network, Supplies, fill
from balflow._numbers import decode
from balflow._results import Feasibility, Info, Solution, read_cut, read_warnings
from balflow._stream import Stream
from balflow.v1 import solver_pb2

Balance: TypeAlias = Literal["strict", "scale-supply", "scale-demand"]
_Response = TypeVar("_Response", bound=Message)

_BALANCES = {
    "strict": solver_pb2.BALANCE_STRICT,
    "scale-supply": solver_pb2.BALANCE_SCALE_SUPPLY,
    "scale-demand": solver_pb2.BALANCE_SCALE_DEMAND,
}
# The pause after BUSY starts at the daemon's retry delay, or the first of these, and doubles up to the second.
_FIRST_PAUSE, _LONGEST_PAUSE = 0.05, 5.0
_LONGEST_TIME = 1e9  # seconds; math.inf becomes this


class Client:
    """A client of balflowd. Threads may share one. Close it, or use it in a `with` block.

    Args:
        addr: host:port, unix:PATH or dns:///name:port. Nothing connects until the first call.
        token: The bearer token, or `token_file`, a file whose first token is sent.
        allow_clear_token: Lets the token travel without TLS to another machine.
        tls: Turns TLS on, trusting the usual public authorities. So does naming any of the files.
        tls_ca: The PEM file of the authorities to trust instead.
        tls_cert: The PEM file of the client's certificate, for mutual TLS, with its key in `tls_key`.
        timeout: Fails a call with DeadlineError after this many seconds, waiting and reading included.
        busy_timeout: How many seconds a call goes on trying while the daemon is busy.
    """

    def __init__(
        self,
        addr: str = "127.0.0.1:7468",
        *,
        token: str | None = None,
        token_file: File | None = None,
        allow_clear_token: bool = False,
        tls: bool = False,
        tls_ca: File | None = None,
        tls_cert: File | None = None,
        tls_key: File | None = None,
        timeout: float | None = None,
        busy_timeout: float = 60.0,
    ) -> None:
        target = _channel.parse_address(addr)
        credentials = _channel.tls_credentials(tls, tls_ca, tls_cert, tls_key)
        protected = credentials is not None or target.local or allow_clear_token
        self._addr = addr
        self._header = _channel.token_header(token, token_file, protected=protected)
        self._timeout = None if timeout is None else _seconds("timeout", timeout)
        self._busy_timeout = _seconds("busy_timeout", busy_timeout)
        self._channel: grpc.Channel | None = _channel.open_channel(target, credentials)

    def __repr__(self) -> str:
        return f"balflow.Client({self._addr!r})"

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Ends the calls in progress and the connection."""
        channel, self._channel = self._channel, None
        if channel is not None:
            channel.close()

    def solve(
        self,
        network: Network,
        supplies: Supplies | None = None,
        *,
        exact: bool = False,
        balance: Balance = "strict",
        max_iterations: int | None = None,
        min_ratio: float | None = None,
        time_limit: float | None = None,
        omit_iterations: bool = False,
        capacity: str = "capacity",
        demand: str = "demand",
    ) -> Solution:
        """Returns the balanced flow.

        Args:
            network: A NetworkX graph, or a list of (tail, head, capacity) or balflow.Arc.
            supplies: What each node produces, negative where it consumes. For a graph, it replaces the demands.
            exact: Computes in fractions, and returns every number as a Fraction.
            balance: What to do when supply and demand differ.
            max_iterations: Stops after this many iterations. 1 finds only the bottleneck.
            min_ratio: Stops before the first ratio at or below this. 1 finds only the overloaded arcs.
            time_limit: Stops after this many seconds, keeping what was proved.
            omit_iterations: Receives only the flows, the ratios and the bottleneck, which is much less.
            capacity: The attribute of a graph's edges. An edge without it is unlimited.
            demand: The attribute of a graph's nodes, negative at a source as in NetworkX. A node without it has 0.
        """
        options = _options(exact, balance, max_iterations, min_ratio, time_limit)
        options.omit_iterations = bool(omit_iterations)
        stream = self._stream(options, network, supplies, capacity, demand)
        iterations = tuple(stream)
        return dataclasses.replace(stream.result, iterations=iterations)

    def stream(
        self,
        network: Network,
        supplies: Supplies | None = None,
        *,
        exact: bool = False,
        balance: Balance = "strict",
        max_iterations: int | None = None,
        min_ratio: float | None = None,
        time_limit: float | None = None,
        capacity: str = "capacity",
        demand: str = "demand",
    ) -> Stream:
        """Yields each iteration as it is proved. The arguments are those of solve().

        The network is read now, and the call begins when the first iteration is asked for.
        """
        options = _options(exact, balance, max_iterations, min_ratio, time_limit)
        return self._stream(options, network, supplies, capacity, demand)

    def check(
        self,
        network: Network,
        supplies: Supplies | None = None,
        *,
        exact: bool = False,
        balance: Balance = "strict",
        time_limit: float | None = None,
        capacity: str = "capacity",
        demand: str = "demand",
    ) -> Feasibility:
        """Tells whether some flow fits the capacities. Reaching time_limit here is a DeadlineError."""
        request = solver_pb2.CheckRequest(
            exact=bool(exact), balance=_balance(balance), time_limit=_duration(time_limit)
        )
        request.network.SetInParent()
        names = fill(request.network, network, supplies, capacity, demand)
        response = self._ask("Check", request, solver_pb2.CheckResponse)
        return Feasibility(
            feasible=response.feasible,
            shortfall=decode(response.shortfall, response.exact_shortfall),
            cut=read_cut(names, response.cut) if response.HasField("cut") else None,
            warnings=read_warnings(response),
        )

    def info(self) -> Info:
        """Returns the daemon's version and limits."""
        response = self._ask("GetInfo", solver_pb2.GetInfoRequest(), solver_pb2.GetInfoResponse)
        limits = {f.name: getattr(response.limits, f.name) for f in response.limits.DESCRIPTOR.fields}
        longest = limits.pop("max_solve_time")
        if response.limits.HasField("max_solve_time"):
            limits["max_solve_time"] = longest.ToNanoseconds() / 1e9
        return Info(response.version, limits)

    def _stream(
        self, options: solver_pb2.SolveOptions, network: Network, supplies: Supplies | None, capacity: str, demand: str
    ) -> Stream:
        request = solver_pb2.SolveRequest(options=options)
        request.network.SetInParent()  # an empty network is still a network
        names = fill(request.network, network, supplies, capacity, demand)
        return Stream(self._call("Solve", request.SerializeToString(), solver_pb2.SolveResponse), names)

    def _ask(self, method: str, request: Message, kind: type[_Response]) -> _Response:
        responses = list(self._call(method, request.SerializeToString(), kind))
        if len(responses) != 1:
            raise invalid_stream(f"{method} gave {len(responses)} responses")
        return responses[0]

    def _call(self, method: str, request: bytes, kind: type[_Response]) -> Generator[_Response, None, None]:
        """Yields a call's responses, of which a unary call has one, and cancels the call when closed.

        gRPC's own retries will not do for BUSY: they give up on requests over 256 KiB.
        """
        start, pause = time.monotonic(), _FIRST_PAUSE
        patience = self._busy_timeout if self._timeout is None else min(self._busy_timeout, self._timeout)
        while True:
            if self._channel is None:
                raise BalflowError("the client is closed")
            invoke: grpc.UnaryStreamMultiCallable[bytes, _Response] = self._channel.unary_stream(
                f"/balflow.v1.SolverService/{method}", response_deserializer=kind.FromString
            )
            timeout = None if self._timeout is None else self._timeout - (time.monotonic() - start)
            call, answered = invoke(request, timeout=timeout, metadata=self._header), False
            try:
                for response in call:
                    answered = True
                    yield response
                return
            except grpc.RpcError as error:
                failure = from_rpc_error(error, self._addr)
            finally:
                call.cancel()
            left = patience - (time.monotonic() - start)
            if answered or not isinstance(failure, BusyError) or left <= 0:
                raise failure
            pause = max(pause, failure.retry_delay)
            time.sleep(min(pause * random.uniform(1, 1.5), left))  # the jitter keeps refused clients apart
            pause = min(2 * pause, _LONGEST_PAUSE)


def _options(
    exact: bool, balance: str, max_iterations: int | None, min_ratio: float | None, time_limit: float | None
) -> solver_pb2.SolveOptions:
    options = solver_pb2.SolveOptions(exact=bool(exact), balance=_balance(balance), time_limit=_duration(time_limit))
    for name, value in (("max_iterations", max_iterations), ("min_ratio", min_ratio)):
        try:
            if value is not None:
                setattr(options, name, value)
        except (TypeError, ValueError, OverflowError) as error:
            raise InputError(f"{name} cannot be {value!r}: {error}", reason="INVALID_OPTION") from None
    return options


def _balance(name: str) -> solver_pb2.Balance:
    if name not in _BALANCES:
        raise InputError(f"balance is one of {', '.join(map(repr, _BALANCES))}, not {name!r}", reason="INVALID_OPTION")
    return _BALANCES[name]


def _duration(time_limit: float | None) -> Duration | None:
    if time_limit is None:
        return None
    duration = Duration()
    duration.FromNanoseconds(round(_seconds("time_limit", time_limit) * 1e9))
    return duration


def _seconds(name: str, value: float) -> float:
    try:
        if value >= 0:
            return min(float(value), _LONGEST_TIME)
    except TypeError:
        pass
    raise InputError(f"{name} is a number of seconds, 0 or more, not {value!r}", reason="INVALID_OPTION")

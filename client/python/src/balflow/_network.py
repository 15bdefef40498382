"""Turns a caller's graph or lists into the API's network, and remembers the caller's names."""

from __future__ import annotations

import reprlib
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from typing import Any, NamedTuple, Protocol, TypeAlias, runtime_checkable

from balflow._errors import InputError
from balflow._numbers import Quantity, encode, negate
from balflow.v1 import network_pb2

Edge: TypeAlias = tuple[Any, ...]
"""How the caller names an arc: (tail, head) or (tail, head, key)."""

_LONGEST_ID = 100  # characters; the daemon allows 1,024 bytes
_UNLIMITED = float("inf")


class Arc(NamedTuple):
    """An arc of a plain list. A directed one can also be written as the tuple (tail, head, capacity)."""

    tail: Hashable
    head: Hashable
    capacity: Quantity
    undirected: bool = False


@runtime_checkable
class Graph(Protocol):
    """What is read of a NetworkX graph, so that NetworkX need not be installed."""

    @property
    def nodes(self) -> Any: ...
    @property
    def edges(self) -> Any: ...
    def is_directed(self) -> bool: ...
    def is_multigraph(self) -> bool: ...


Network: TypeAlias = Graph | Iterable[Arc | tuple[Hashable, Hashable, Quantity]]
Supplies: TypeAlias = Mapping[Any, Quantity] | Iterable[tuple[Hashable, Quantity]]


class Names:
    """The caller's nodes by their ids in a request, and the caller's edges by their positions in it."""

    def __init__(self) -> None:
        self.nodes: dict[str, Hashable] = {}
        self.edges: list[Edge] = []
        self.undirected: set[Edge] = set()


def fill(
    message: network_pb2.Network, network: Network, supplies: Supplies | None, capacity: str, demand: str
) -> Names:
    """Writes a network into message. For a graph, capacity and demand are the names of its attributes."""
    writer = _Writer(message)
    if isinstance(network, Graph):
        _write_graph_nodes(writer, network, supplies, demand)
        _write_graph_edges(writer, network, capacity)
    else:
        _write_lists(writer, network, supplies)
    return writer.names


class _Writer:
    def __init__(self, message: network_pb2.Network) -> None:
        self.names = Names()
        self._message = message
        self._ids: dict[Hashable, str] = {}

    def node(self, node: Hashable, supply: float | str) -> None:
        if isinstance(supply, str):
            self._message.nodes.add(id=self._id(node), exact_supply=supply)
        else:
            self._message.nodes.add(id=self._id(node), supply=supply)

    def arc(self, edge: Edge, capacity: object, undirected: bool) -> None:
        try:
            encoded = encode(capacity)
        except TypeError as error:
            raise InputError(f"the capacity of {edge!r}: {error}", reason="INVALID_CAPACITY") from None
        tail, head = self._id(edge[0]), self._id(edge[1])
        if isinstance(encoded, str):
            self._message.arcs.add(tail=tail, head=head, exact_capacity=encoded, undirected=undirected)
        else:
            self._message.arcs.add(tail=tail, head=head, capacity=encoded, undirected=undirected)
        self.names.edges.append(edge)
        if undirected:
            self.names.undirected.add(edge)

    def _id(self, node: Hashable) -> str:
        """The daemon's messages quote ids, so an id is the node's own spelling wherever that is free and valid."""
        node_id = self._ids.get(node)
        if node_id is None:
            node_id = str(node)[:_LONGEST_ID].encode(errors="replace").decode()
            while not node_id or node_id in self.names.nodes:
                node_id += f"#{len(self._ids)}"
            self._ids[node], self.names.nodes[node_id] = node_id, node
        return node_id


def _supply(node: Hashable, value: object, word: str = "supply") -> float | str:
    try:
        return encode(value)
    except TypeError as error:
        raise InputError(f"the {word} of node {node!r}: {error}", reason="INVALID_SUPPLY") from None


def _supply_table(supplies: Supplies) -> dict[Hashable, object]:
    table: dict[Hashable, object] = {}
    try:
        # A pandas Series has items() without being a Mapping.
        for node, supply in supplies.items() if hasattr(supplies, "items") else supplies:
            if node in table:
                raise InputError(f"the supplies list node {node!r} twice", reason="DUPLICATE_NODE")
            table[node] = supply
    except InputError:
        raise
    except (TypeError, ValueError) as error:
        raise InputError(
            f"supplies are a dict from node to supply, or (node, supply) pairs: {error}", reason="INVALID_SUPPLY"
        ) from error
    return table


def _write_graph_nodes(writer: _Writer, graph: Graph, supplies: Supplies | None, demand: str) -> None:
    if supplies is not None:
        table = _supply_table(supplies)
        for node in table:
            if node not in graph.nodes:
                raise InputError(f"the supplies name {node!r}, which is not in the graph", reason="INVALID_SUPPLY")
        for node in graph.nodes:
            writer.node(node, _supply(node, table.get(node, 0.0)))
        return
    if graph.nodes and not any(demand in data for data in graph.nodes.values()):
        raise InputError(
            f"no node has the attribute {demand!r}{_others(graph.nodes.values())}; set it (negative at a source), "
            "name another with demand=, or pass supplies=",
            reason="INVALID_SUPPLY",
        )
    for node, data in graph.nodes.items():
        writer.node(node, negate(_supply(node, data[demand], "demand")) if demand in data else 0.0)


def _write_graph_edges(writer: _Writer, graph: Graph, capacity: str) -> None:
    # As in NetworkX, an edge without a capacity is unlimited. A whole graph of them is most likely a slip.
    if graph.edges and not any(capacity in data for data in graph.edges.values()):
        raise InputError(
            f"no edge has the attribute {capacity!r}{_others(graph.edges.values())}; set it (math.inf for no limit) "
            "or name another with capacity=",
            reason="INVALID_CAPACITY",
        )
    undirected = not graph.is_directed()
    for row in graph.edges(keys=True, data=True) if graph.is_multigraph() else graph.edges(data=True):
        writer.arc(row[:-1], row[-1].get(capacity, _UNLIMITED), undirected)


def _others(attributes: Iterable[Mapping[Hashable, object]]) -> str:
    found = list(dict.fromkeys(name for data in attributes for name in data))
    return f" (they have {reprlib.repr(found)})" if found else ""


def _write_lists(writer: _Writer, rows: object, supplies: Supplies | None) -> None:
    if not isinstance(rows, Iterable) or isinstance(rows, str | bytes | Mapping):
        raise InputError(
            f"a network is a NetworkX graph or a list of (tail, head, capacity), not {reprlib.repr(rows)}",
            reason="INVALID_ARC",
        )
    if supplies is None:
        raise InputError("a list of arcs needs supplies, such as {'a': 5, 'b': -5}", reason="INVALID_SUPPLY")
    for node, supply in _supply_table(supplies).items():
        writer.node(node, _supply(node, supply))

    arcs = [_arc(position, row) for position, row in enumerate(rows)]
    counts, keys = Counter(arc[:2] for arc in arcs), Counter[Edge]()
    for tail, head, capacity, undirected in arcs:
        edge: Edge = (tail, head)
        if counts[edge] > 1:  # parallel arcs are numbered as in a MultiDiGraph
            keys[edge] += 1
            edge = (tail, head, keys[edge] - 1)
        writer.arc(edge, capacity, undirected)


def _arc(position: int, row: Any) -> Arc:
    try:
        if isinstance(row, str | bytes | Mapping | set | frozenset):
            raise TypeError("not a sequence")
        if not isinstance(row, Arc):
            tail, head, capacity = row
            row = Arc(tail, head, capacity)
        hash(row[:2])
    except (TypeError, ValueError) as error:
        raise InputError(
            f"arc {position} is {reprlib.repr(row)}; write (tail, head, capacity) or a balflow.Arc, "
            "with nodes that can be hashed",
            reason="INVALID_ARC",
        ) from error
    return Arc(row.tail, row.head, row.capacity, bool(row.undirected))

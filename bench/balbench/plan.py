"""What is measured on which networks. A network is named "FAMILY SIZE", or by its public file."""

from dataclasses import dataclass

ROAD = "road_flow_01_DC_a.min"
NETGEN = "netgen_8_14a.min"
TRANSPORT = "transport_400x300.min"

# Each file's repository on GitHub, and its folder there.
PUBLIC_SOURCES = {
    ROAD: ("AdamGleave/Hapi", "src/graphs/general/natural/road"),
    NETGEN: ("pdegenhardt/MinCostFlow", "src/MinCostFlow.Problems/Resources/netgen"),
    TRANSPORT: ("pdegenhardt/MinCostFlow", "src/MinCostFlow.Problems/Resources/transport"),
}


@dataclass(frozen=True)
class Plan:
    name: str
    repeats: int
    peer_limit: float  # seconds, for one setting of one peer on one network
    load_seconds: float
    large: tuple[str, ...]
    growth: tuple[str, str]  # the second is also in `large`, and serves for memory and for the first iteration
    exact: tuple[str, ...]
    top_lp: tuple[str, ...]
    small_grids: tuple[str, ...]  # where the top LP and the maximum flow also run, for the plot
    iterated_lp: tuple[str, ...]
    leximin: tuple[str, ...]
    served: str = "grid 10"
    conductance: str = "grid 4"

    @property
    def networks(self) -> list[str]:
        """Returns every network on which a whole solve is timed."""
        names = (
            *self.leximin,
            *self.iterated_lp,
            *self.small_grids,
            *self.top_lp,
            *self.exact,
            *self.growth,
            *self.large,
        )
        return list(dict.fromkeys(names))


FULL = Plan(
    name="full",
    repeats=3,
    peer_limit=150,
    load_seconds=3,
    large=(
        "grid 500",
        "unitgrid 300",
        "stgrid 300",
        "random 40000",
        "bipartite 30000",
        "path 200000",
        NETGEN,
        TRANSPORT,
    ),
    growth=("grid 160", "grid 500"),
    exact=("grid 100", ROAD),
    top_lp=("grid 100", "random 10000", ROAD),
    small_grids=("grid 10", "grid 30", "grid 50"),
    iterated_lp=("grid 10", "grid 30", "grid 50"),
    leximin=("grid 3", "grid 4", "grid 5"),
)

QUICK = Plan(
    name="quick",
    repeats=1,
    peer_limit=60,
    load_seconds=0.3,
    large=("grid 40", "stgrid 20", "bipartite 400", "path 1000"),
    growth=("grid 20", "grid 40"),
    exact=("grid 6",),
    top_lp=("grid 20", "random 300"),
    small_grids=("grid 6",),
    iterated_lp=("grid 6", "grid 10"),
    leximin=("grid 2",),
)

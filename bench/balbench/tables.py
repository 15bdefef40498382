"""The measured sections of docs/performance.md, as Markdown."""

import math
import re
from collections.abc import Iterable, Sequence
from statistics import geometric_mean

from balbench.plan import Plan
from balbench.results import BenchError, Record, Results, find

PEER_NAMES = {
    "leximin": "cvxpy-leximin, all levels",
    "iterated-lp": "iterated HiGHS, all levels",
    "top-lp": "one HiGHS LP, top ratio only",
    "max-flow": "one OR-Tools maximum flow",
}


def sections(plan: Plan, results: Results) -> dict[str, str]:
    """Returns the text of each section whose parts have results."""
    writers = {
        "solve": large_set,
        "top-lp": top_lp,
        "iterated-lp": iterated_lp,
        "leximin": leximin,
        "max-flow": max_flow,
        "first": first,
        "exact": exact,
        "daemon": daemon,
        "conductance": conductance,
    }
    if "solve" not in results:
        return {}
    texts = {part: write(plan, results) for part, write in writers.items() if part in results}
    return {**texts, "wins": peer_wins(results)} if PEER_NAMES.keys() <= results.keys() else texts


def splice(page: str, texts: dict[str, str]) -> str:
    """Replaces what stands between each pair of markers <!-- bench:NAME --> and <!-- /bench -->."""
    for name, text in texts.items():
        marker = f"<!-- bench:{name} -->"
        place = re.search(f"{re.escape(marker)}((?:(?!<!-- bench:).)*?)<!-- /bench -->", page, re.DOTALL)
        if not place:
            raise BenchError(f"the page lacks {marker} or the <!-- /bench --> after it")
        page = f"{page[: place.start(1)]}\n{text}\n{page[place.end(1) :]}"
    return page


def large_set(plan: Plan, results: Results) -> str:
    records = [find(results["solve"], network) for network in dict.fromkeys((plan.growth[0], *plan.large))]
    rows = [(r.network, f"{r.arcs:,}", f"{r.iterations:,}", duration(r.seconds), size(r.megabytes)) for r in records]
    small, large = (find(records, network) for network in plan.growth)
    return (
        f"{table(('network', 'arcs', 'iterations', 'time', 'peak memory'), rows)}\n\n"
        f"From {small.network} to {large.network} the arcs grow {number(large.arcs / small.arcs)} times, "
        f"the time {number(large.seconds / small.seconds)} times "
        f"and the memory {number(large.megabytes / small.megabytes)} times."
    )


def top_lp(plan: Plan, results: Results) -> str:
    text = peer_table(results, "top-lp", "HiGHS, top ratio")
    records = [find(results["top-lp"], network) for network in plan.top_lp]
    if any(record.failure for record in records):
        return text
    mean = geometric_mean(lead(results, record) for record in records)
    return f"{text}\n\nOver {listing(plan.top_lp)}, the geometric mean of peer ÷ balflow is {number(mean)}."


def iterated_lp(_: Plan, results: Results) -> str:
    return peer_table(results, "iterated-lp", "iterated HiGHS")


def leximin(_: Plan, results: Results) -> str:
    return peer_table(results, "leximin", "cvxpy-leximin")


def peer_table(results: Results, part: str, title: str) -> str:
    rows = []
    for peer in results[part]:
        own = find(results["solve"], peer.network)
        figures = (
            (peer.failure, "", "")
            if peer.failure
            else (duration(peer.seconds), number(lead(results, peer)), f"{peer.gap:.0e}" if peer.gap else "0")
        )
        rows.append((own.network, f"{own.arcs:,}", duration(own.seconds), *figures, peer.setting))
    return table(("network", "arcs", "balflow, all levels", title, "peer ÷ balflow", "gap", "best setting"), rows)


def max_flow(plan: Plan, results: Results) -> str:
    rows = []
    for peer in (find(results["max-flow"], network) for network in plan.large):
        figures = (peer.failure, "") if peer.failure else (duration(peer.seconds), number(1 / lead(results, peer)))
        rows.append((peer.network, *figures))
    return table(("network", "one maximum flow", "balflow's whole solve, in maximum flows"), rows)


def peer_wins(results: Results) -> str:
    lines = []
    for part, name in PEER_NAMES.items():
        wins = [peer.network for peer in results[part] if not peer.failure and lead(results, peer) < 1]
        lines.append(f"- {name}: {listing(wins) if wins else 'none'}.")
    return "The networks on which a peer took less time than balflow's whole process:\n\n" + "\n".join(lines)


def first(plan: Plan, results: Results) -> str:
    whole = find(results["solve"], plan.growth[1])
    labels = {
        "no iteration": "`--max-iterations 0`: read, validate, look for a fatal cut, print the rows",
        "one iteration": "`--max-iterations 1`",
        "streamed": "a whole solve, until `--output jsonl` prints its first iteration",
    }
    times = {label: find(results["first"], whole.network, variant).seconds for variant, label in labels.items()}
    rows = [(label, duration(seconds), f"{seconds / whole.seconds:.0%}") for label, seconds in times.items()]
    return table((whole.network, "time", "share of the whole solve"), rows)


def exact(_: Plan, results: Results) -> str:
    rows = [(r.network, duration(r.seconds), number(lead(results, r)), size(r.megabytes)) for r in results["exact"]]
    return table(("network", "`--exact`", "exact ÷ default", "peak memory"), rows)


def daemon(plan: Plan, results: Results) -> str:
    client, server = (find(results["daemon"], plan.growth[1], variant) for variant in ("client", "server"))
    memory = map(size, (client.megabytes, server.megabytes, client.megabytes + server.megabytes))
    loads = [record for record in results["daemon"] if record.network == plan.served]
    rates = [(f"{r.network} ({r.arcs} arcs)", r.variant, number(1 / r.seconds)) for r in loads]
    header = "network", "time", "peak of `balflowctl`", "peak of `balflowd`", "sum of the peaks"
    return (
        f"{table(header, [(client.network, duration(client.seconds), *memory)])}\n\n"
        f"{table(('network', 'calls at once', 'solves a second'), rates)}"
    )


def conductance(plan: Plan, results: Results) -> str:
    records = results["conductance"]
    taus = ["1" if record.variant == "1" else f"1/{record.variant}" for record in records]
    return table(("τ", *taus), [(f"gap on {plan.conductance}", *(f"{record.gap:.2g}" for record in records))])


def lead(results: Results, other: Record) -> float:
    """Returns how many times longer the other took than a default solve of its network."""
    return other.seconds / find(results["solve"], other.network).seconds


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    rule = ["---" if i == 0 or title == "best setting" else "--:" for i, title in enumerate(header)]
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, rule, *rows))


def listing(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def number(value: float) -> str:
    """Spells a positive number to three digits."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.{max(0, 2 - math.floor(math.log10(rounded)))}f}"


def duration(seconds: float) -> str:
    return f"{number(seconds)} s" if seconds >= 1 else f"{number(seconds * 1000)} ms"


def size(megabytes: float) -> str:
    return f"{megabytes:,.0f} MB"

"""Runs the chosen parts, compares the answers, and writes the page. `make bench` calls this."""

import argparse
import os
import sys
import time

from balbench import machine, own_parts, peer_parts, plot, results, tables
from balbench.plan import FULL, QUICK
from balbench.results import BenchError, Results
from balbench.workspace import CACHE, ROOT, Workspace

PAGE = ROOT / "docs" / "performance.md"
PICTURE = "images/performance.png"

# `solve` is first, since the others are compared with its answers.
OWN_PARTS = {
    "solve": own_parts.solve,
    "first": own_parts.first,
    "exact": own_parts.exact,
    "daemon": own_parts.daemon,
    "conductance": own_parts.conductance,
}
PEER_PARTS = {
    "max-flow": peer_parts.max_flow,
    "top-lp": peer_parts.top_lp,
    "iterated-lp": peer_parts.iterated_lp,
    "leximin": peer_parts.leximin,
}
PARTS = OWN_PARTS | PEER_PARTS
GROUPS = {"balflow": list(OWN_PARTS), "peers": list(PEER_PARTS), "page": []}


def choose(only: str) -> list[str]:
    chosen = {part for name in only.replace(",", " ").split() or PARTS for part in GROUPS.get(name, [name])}
    if unknown := chosen - PARTS.keys():
        raise BenchError(f"there is no part {min(unknown)}; ONLY takes {', '.join([*PARTS, *GROUPS])}")
    return [part for part in PARTS if part in chosen]


def measure(space: Workspace, part: str) -> None:
    start = time.monotonic()
    # An interrupted part must not leave its old times beside its new answers.
    results.forget(space.folder, part)
    records = []
    for record in PARTS[part](space):
        outcome = record.failure or (tables.duration(record.seconds) if record.seconds else "done")
        print(f"{part}: {record.network} {record.variant}".rstrip() + f": {outcome}", file=sys.stderr)
        records.append(record)
    results.save(space.folder, part, records)
    print(f"{part} took {time.monotonic() - start:.0f} s", file=sys.stderr)


def publish(space: Workspace, stored: Results) -> None:
    texts = {"machine": machine.describe(space.plan), **tables.sections(space.plan, stored)}
    print("\n\n".join(f"## {name}\n\n{text}" for name, text in texts.items()), end="\n\n")
    if missing := [part for part in PARTS if part not in stored]:
        print(f"No page is written until every part has results. Still to run: ONLY={','.join(missing)}")
        return
    page = space.folder / PAGE.name if space.plan is QUICK else PAGE
    text = tables.splice(PAGE.read_text(), {**texts, "plot": f"![Time against size for each solver]({PICTURE})"})
    (page.parent / PICTURE).parent.mkdir(exist_ok=True)
    plot.draw(stored, page.parent / PICTURE)
    page.write_text(text)
    print(f"The answers agree. Wrote {page.relative_to(ROOT)}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="balbench", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="use small networks, and leave the docs alone")
    parser.add_argument("--networks", default="", help="the folder with the public networks")
    parser.add_argument("--only", default="", help="the parts to run, with commas between")
    arguments = parser.parse_args()
    if sys.platform != "linux":
        raise BenchError("memory is measured in ways that need Linux")
    # These would change the flags of the commands, or send them to another daemon.
    for name in [name for name in os.environ if name.startswith("BALFLOW_")]:
        del os.environ[name]

    parts = choose(arguments.only)
    plan = QUICK if arguments.quick else FULL
    space = Workspace(plan, CACHE / plan.name, arguments.networks)
    for part in parts:
        measure(space, part)
    stored = results.load(space.folder)
    compared = {part: peer_parts.compare(space, part, stored[part]) for part in PEER_PARTS if part in stored}
    publish(space, stored | compared)


if __name__ == "__main__":
    try:
        main()
    except BenchError as error:
        sys.exit(f"bench: {error}")

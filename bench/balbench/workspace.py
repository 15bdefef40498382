"""The files of a run: its networks, and the answers given for them."""

import subprocess
from collections.abc import Iterable
from pathlib import Path

from balbench.plan import PUBLIC_SOURCES, Plan
from balbench.results import BenchError

ROOT = Path(__file__).resolve().parents[2]
CACHE = ROOT / ".cache" / "bench"
BALFLOWCTL = ROOT / "bin" / "balflowctl"
BALFLOWD = ROOT / "bin" / "balflowd"


def output_of(*command: str | Path) -> str:
    process = subprocess.run(command, capture_output=True, text=True)
    if process.returncode != 0:
        raise BenchError(f"{' '.join(map(str, command))} exited with {process.returncode}:\n{process.stderr}")
    return process.stdout


def find_public(names: Iterable[str], folder: str) -> dict[str, Path]:
    """Looks for the public files among the names, at any depth of the folder."""
    wanted = [name for name in names if name in PUBLIC_SOURCES]
    found = {name: path for name in wanted if folder for path in sorted(Path(folder).expanduser().rglob(name))}
    missing = [name for name in wanted if name not in found]
    if missing:
        lines = [f"{folder} lacks some public networks." if folder else "NETWORKS is not set."]
        lines.append("Put these files in a folder, and run `make bench NETWORKS=folder`:")
        for name in missing:
            repository, place = PUBLIC_SOURCES[name]
            lines.append(f"  {place}/{name} from https://github.com/{repository}")
        raise BenchError("\n".join(lines))
    return found


class Workspace:
    def __init__(self, plan: Plan, folder: Path, networks: str) -> None:
        self.plan = plan
        self.folder = folder
        self._files = find_public(plan.networks, networks)
        folder.mkdir(parents=True, exist_ok=True)

    def file(self, network: str) -> Path:
        if network not in self._files:
            self._files[network] = self._path(network, "min")
            self._files[network].write_text(output_of(BALFLOWCTL, "generate", *network.split()))
        return self._files[network]

    def answer(self, network: str, solver: str) -> Path:
        return self._path(network, f"{solver}.npy")

    def _path(self, network: str, suffix: str) -> Path:
        return self.folder / f"{network.replace(' ', '-')}.{suffix}"

"""One run of Yosys in a child process, and the design that it leaves in its folder."""

import json
import os
import sys
from pathlib import Path
from typing import Any

import numpy as np

from lhrs.logic.aiger import read_aiger
from lhrs.logic.network import Design, Network, Port
from lhrs.logic.simulate import simulate
from lhrs.logic.strash import strash
from lhrs.yosys.abc import proved_equal
from lhrs.yosys.lean.netlist import lean_network
from lhrs.yosys.process import describe_exit, run_child


def run_yosys(folder: Path, job: dict[str, Any]) -> tuple[dict[str, Any] | None, str]:
    """The worker's result, or None if Yosys stopped it, and the log."""
    (folder / "job.json").write_text(json.dumps(job), "utf-8")
    # The child starts in another folder, and must find the same packages.
    search_path = os.pathsep.join(str(Path(entry).absolute()) for entry in sys.path)
    command = [sys.executable, "-P", "-m", "lhrs.yosys.worker"]
    status, log = run_child(command, folder, {**os.environ, "PYTHONPATH": search_path})
    if status:
        return None, f"{log}\n{describe_exit('Yosys', status)}"
    return json.loads((folder / "result.json").read_text("utf-8")), log


def lowered_design(folder: Path, result: dict[str, Any]) -> tuple[Design, list[str]]:
    """The design, and warnings about its meaning."""
    inputs, outputs = (tuple(Port(*port) for port in result[side]) for side in ("inputs", "outputs"))
    lean = lean_network(words) if (words := folder / "words.json").exists() else None
    design = Design(result["name"], _network(folder / "design.aig"), inputs, outputs, lean)
    if (folder / "ones.aig").exists() and _may_differ(_network(folder / "zeros.aig"), _network(folder / "ones.aig")):
        return design, ["x bits can reach the outputs, and were given fixed values"]
    return design, []


def _network(path: Path) -> Network:
    return strash(read_aiger(path).network)


def _may_differ(first: Network, second: Network) -> bool:
    if np.array_equal(first.fanins, second.fanins) and np.array_equal(first.outputs, second.outputs):
        return False
    samples = np.random.default_rng(0).integers(0, 2**64, (first.num_inputs, 64), dtype=np.uint64)
    return not np.array_equal(simulate(first, samples), simulate(second, samples)) or not proved_equal(first, second)

"""The ABC program that ships with Yosys."""

import importlib.util
import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

from lhrs._errors import LhrsError
from lhrs._paths import yosys_scripts
from lhrs._process import describe_exit, run_child
from lhrs.logic.aiger import aiger_bytes, parse_aiger
from lhrs.logic.network import Network

_CONFLICTS_TIMES_GATES = 60_000_000
_MOST_CONFLICTS = 60_000
"""A conflict takes longer in a larger network. With these, an attempt takes a few seconds at most."""


def abc_program() -> Path:
    package = importlib.util.find_spec("pyosys")
    if package and package.origin and (program := Path(package.origin).with_name("yosys-abc")).is_file():
        return program
    raise LhrsError("yosys-abc was not found; install the pyosys package again")


def run_abc(
    script: str, files: Mapping[str, bytes], output: str = "out.aig", seconds: float | None = None
) -> tuple[bytes | None, str]:
    """Run a shipped script in a folder that holds `files`. Returns its output file, if it wrote one, and the log.

    After `seconds`, ABC is killed and `TimeoutError` raised.
    """
    with tempfile.TemporaryDirectory(prefix="lhrs-") as name:
        folder = Path(name)
        for file, data in {script: (yosys_scripts() / script).read_bytes(), **files}.items():
            (folder / file).write_bytes(data)
        # -s: a user's abc.rc must not change the result.
        command = [str(abc_program()), "-s", "-f", script]
        status, log = run_child(command, folder, seconds=seconds)
        if status:
            return None, f"{log}\n{describe_exit('ABC', status)}"
        result = folder / output
        return result.read_bytes() if result.exists() else None, log


def resyn2(network: Network) -> Network:
    """An equivalent AIG, optimised for size by ABC's resyn2. Inputs and outputs keep their order."""
    if not network.num_gates:
        return network
    result, log = run_abc("resyn2.abc", {"in.aig": aiger_bytes(network)})
    if result is None:
        raise LhrsError(f"resyn2 failed: {log.strip()[-300:]}")
    return parse_aiger(result, "resyn2", "the result of resyn2").network


def proved_equal(first: Network, second: Network) -> bool:
    """Whether ABC shows with a small, fixed effort that two networks compute the same."""
    _, log = run_abc("compare.abc", {"first.aig": aiger_bytes(first), "second.aig": aiger_bytes(second)})
    return "UNSATISFIABLE" in log


class Undecided:
    """The solver has used up its conflicts."""


def refutation(network: Network) -> list[int] | Undecided | None:
    """The bits of an input that sets the one output, or None if there is none. The effort is fixed."""
    if not network.num_gates:
        literal = int(network.outputs[0])
        return [int(2 * node == literal) for node in range(1, network.first_gate)] if literal else None
    conflicts = min(_CONFLICTS_TIMES_GATES // network.num_gates, _MOST_CONFLICTS)
    files = {"in.aig": aiger_bytes(network), "solve.abc": f"dsat -C {conflicts}\n".encode()}
    result, log = run_abc("refute.abc", files, "out.txt")
    if re.search(r"^UNSATISFIABLE", log, re.MULTILINE):
        return None
    bits = (result or b"").partition(b"#")[0].strip()
    return [int(bit) for bit in bits.decode()] if len(bits) == network.num_inputs else Undecided()


def satisfying_input(network: Network, seconds: float) -> list[int] | None:
    """The bits of an input that sets the one output, or None if ABC proves that there is none."""
    result, log = run_abc("satisfy.abc", {"in.aig": aiger_bytes(network)}, "out.txt", seconds)
    if re.search(r"^UNSATISFIABLE", log, re.MULTILINE):
        return None
    bits = (result or b"").partition(b"#")[0].strip()
    if len(bits) != network.num_inputs or bits.strip(b"01"):
        raise LhrsError(f"the proof failed to run: {log.strip()[-300:]}")
    return [int(bit) for bit in bits.decode()]

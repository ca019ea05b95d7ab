"""Fuzz the AIGER reader: `python -m tools.fuzz_aiger -max_total_time=40`. Needs atheris.

Any input must be refused with LhrsError, or give a well-formed network that survives writing and reading.
"""

import importlib
import os
import sys
import tempfile
from pathlib import Path

_SEEDS = (
    b"aag 4 2 0 1 2\n2\n4\n9\n8 6 2\n6 2 5\ni0 a[1]\ni1 a[0]\no0 y\nc\nnote\n",
    b"aig 3 2 0 2 1\n6\n1\n\x02\x02i0 a\ni1 b\no0 y[0]\no1 y[1]\n",
    "aag 1 1 0 1 0\r\n2\r\n3\r\n".encode("utf-16"),
)


def check(data: bytes) -> None:
    from lhrs._errors import LhrsError
    from lhrs.logic.aiger import aiger_bytes, parse_aiger

    try:
        design = parse_aiger(data, "fuzz", "fuzz")
    except LhrsError:
        return
    network = design.network
    assert sum(port.width for port in design.inputs) == network.num_inputs
    assert sum(port.width for port in design.outputs) == len(network.outputs)
    assert all(0 <= literal < 2 * network.num_nodes for literal in network.outputs)
    for node in range(network.first_gate, network.num_nodes):
        assert all(0 <= literal < 2 * node for literal in network.fanins[node])
    again = parse_aiger(aiger_bytes(network), "again", "again").network
    assert again.outputs.tolist() == network.outputs.tolist()
    assert list(map(sorted, again.fanins.tolist())) == list(map(sorted, network.fanins.tolist()))


def main() -> None:
    # As plain Python, the kernel shows its branches to the fuzzer and has its indices checked.
    os.environ["NUMBA_DISABLE_JIT"] = "1"
    importlib.import_module("lhrs._jit")
    atheris = importlib.import_module("atheris")
    with atheris.instrument_imports(include=["lhrs"]):
        importlib.import_module("lhrs.logic.aiger")
    corpus = Path(tempfile.mkdtemp(prefix="lhrs-fuzz-"))
    for number, seed in enumerate(_SEEDS):
        (corpus / str(number)).write_bytes(seed)
    atheris.Setup([*sys.argv, f"-artifact_prefix={corpus}/", str(corpus)], check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()

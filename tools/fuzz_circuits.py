"""Fuzz the readers of `lhrs verify` and the checks behind them. Anything but a verdict or an LhrsError is a bug.

    NUMBA_BOUNDSCHECK=1 NUMBA_CACHE_DIR=$(mktemp -d) python -m tools.fuzz_circuits -max_total_time=30

Kernels cannot be instrumented, so the input is read as edits, token by token, of valid files.
"""

import re
import sys
from contextlib import suppress
from pathlib import Path

import atheris  # type: ignore[import-untyped, import-not-found, unused-ignore]

from lhrs._errors import LhrsError
from lhrs.logic.network import Design, Network, Port
from lhrs.verify.files.check import Request, check_file, parse_circuit
from lhrs.verify.files.source import Source

DESIGN = Design("both", Network.of(2, [(2, 4, False)], [6]), (Port("a", 2),), (Port("y", 1),))
SEEDS = {
    "c.qasm": b'OPENQASM 2.0;\ninclude "qelib1.inc";\n// Maps |x>|0> to |x>|f(x)>.\n// q is port "y"\n'
    b"qreg a[2];qreg q[1];qreg ancilla[1];creg m[1];ccx a[0],a[1],ancilla[0];cx ancilla[0],q[0];\n"
    b"h ancilla[0];measure ancilla[0] -> m[0];if(m==1) cz a[0],a[1];reset ancilla[0];",
    "c.qasm3": b"OPENQASM 3.0;qubit[2] a;qubit y;qubit ancilla;bit[1] m;/* c */ccx a[0],a[1],y;swap y,ancilla;t y;"
    b"m[0] = measure y;if (m == 0) y a[0];barrier a,y;y a[0];swap y,ancilla;",
    "c.real": b"# c\n.version 2.0\n.numvars 4\n.variables a_0 a_1 y w\n.outputs a_0 a_1 y w\n.constants --00\n"
    b".garbage ----\n.begin\nt1 w\nt1 w\nt4 a_0 a_1 -w y\n.end\n",
}
TOKENS = {name: re.findall(rb"\w+|\W", text) for name, text in SEEDS.items()}
VOCABULARY = sorted({token for tokens in TOKENS.values() for token in tokens} | {b"", b"9" * 30, b"\r", b"sdg", b"x"})


@atheris.instrument_func  # type: ignore[untyped-decorator, unused-ignore]
def check_edits(data: bytes) -> None:
    name = list(SEEDS)[data[0] % len(SEEDS) if data else 0]
    tokens = list(TOKENS[name])
    for how, where, what in zip(data[1::3], data[2::3], data[3::3], strict=False):
        place = where % (len(tokens) + 1)
        if how % 8 == 7:
            del tokens[place:]
        else:
            tokens[place : place + how % 2] = [bytes([what]) if how % 8 == 6 else VOCABULARY[what % len(VOCABULARY)]]
    with suppress(LhrsError):
        check_file(parse_circuit(Source.of(Path(name), bytearray(b"".join(tokens)))), Request(DESIGN))


if __name__ == "__main__":
    for seed in range(len(SEEDS)):  # Compile before the clock starts.
        check_edits(bytes([seed]))
    atheris.Setup([sys.argv[0], "-max_len=16", *sys.argv[1:]], check_edits)
    atheris.Fuzz()

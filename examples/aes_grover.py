"""The cost of a Grover search for an AES-128 key, from a clocked core: python aes_grover.py [ROUNDS]"""

import math
import sys
from pathlib import Path

import lhrs

# The example of FIPS 197, appendix C.1. One pair leaves about one false key, so a real attack would use two.
BLOCK, CIPHER = 0x00112233445566778899AABBCCDDEEFF, 0x69C4E0D86A7B0430D8CDB78070B4C55A
KEY_BITS, ROUNDS = 128, int(sys.argv[1]) if len(sys.argv) > 1 else 10

oracle = lhrs.synthesize(
    [Path(__file__).with_name(name) for name in ("aes_key_search.v", "aes_core.v")],
    parameter={"ROUNDS": ROUNDS},
    cycles=2 + 5 * ROUNDS,
    set={"rst_n": [0, 1], "start": [0, 1, 0], "block": BLOCK, "known": CIPHER},
    oracle="phase",
    gates="toffoli",
    uncompute="measure",
)
costs = oracle.costs
print(f"oracle: {costs.qubits:,} qubits, {costs.toffoli_count:,} Toffolis, {oracle.report['verified']}")

# The reflection is an AND of the key's bits, on ancillae that are free by then.
steps = math.pi / 4 * 2 ** (KEY_BITS / 2)
print(
    f"search: 2^{math.log2(steps):.1f} steps, 2^{math.log2(steps * (costs.toffoli_count + KEY_BITS - 2)):.1f} Toffolis"
)

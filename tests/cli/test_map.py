import json
from pathlib import Path

import pytest


@pytest.mark.parametrize("options", [("-k", 3), ("-k", 6, "--order", "topo_tfi_sort", "--optimize", "none")])
def test_gives_the_qubits_that_synth_uses(lhrs, options):
    lhrs("map", "mul.v", *options, "--report", "map.json")
    lhrs("synth", "mul.v", *options, "--report", "synth.json")
    mapped, built = (json.loads(Path(name).read_text()) for name in ("map.json", "synth.json"))
    assert all(mapped[key] == built[key] for key in ("qubits", "inputs", "outputs"))
    assert mapped["ancilla_lower_bound"] <= mapped["qubits"] - 8 <= mapped["ancilla_upper_bound"] == mapped["luts"]

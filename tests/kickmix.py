"""kickmix's simulator as the judge of a circuit's bits, ancillae and sign."""

import json
import random
import tempfile
from pathlib import Path

import kickmix as km

SHOTS = 256


def load(result_or_path, report=None):
    """The kickmix circuit and its report. That of a file is by default the .json beside it."""
    if isinstance(result_or_path, str | Path):
        path = Path(result_or_path)
        return km.Circuit(path.read_text()), report or json.loads(path.with_suffix(".json").read_text())
    with tempfile.TemporaryDirectory() as folder:
        result_or_path.write(Path(folder, "circuit.kmx"))
        return load(Path(folder, "circuit.kmx"), result_or_path.report)


def check(result_or_path, function, report=None, draw=None):
    """`function` takes the design's inputs as a dictionary by name, and returns its outputs as one.

    The report's options say what the circuit must do with that: its oracle, and whether it is controlled.
    `draw` gives inputs that keep a promise, from a random generator. Returns the kickmix circuit.
    """
    circuit, report = load(result_or_path, report)
    inputs, outputs, options = report["inputs"], report["outputs"], report["options"]
    input_qubits = {qubit for qubits in inputs.values() for qubit in qubits}
    own = [name for name, qubits in outputs.items() if input_qubits.isdisjoint(qubits)]
    added = {name: outputs[name] for name in own if options["oracle"] == "xor"}
    rng, simulator = random.Random(0), km.Simulator(batch_size=SHOTS, seed=0)
    starts = [{name: _value(rng, len(qubits)) for name, qubits in (inputs | added).items()} for _ in range(SHOTS)]
    starts = [start | draw(rng) for start in starts] if draw else starts
    all_qubits = km.array([km.q(qubit) for qubit in range(circuit.num_qubits)])
    for shot, start in enumerate(starts):
        simulator.write_within_shot(all_qubits, shot, _placed(0, inputs | added, start))
    simulator.do(circuit)
    signs = simulator.read_phase_flipped_across_shots(out=int)
    for shot, start in enumerate(starts):
        case, state, sign = {name: start[name] for name in inputs}, _placed(0, inputs | added, start), 0
        if not options.get("controlled") or case.pop("control"):
            values = function(case)
            if options["oracle"] == "phase":
                (sign,) = values.values()
            else:
                ends = {name: int(values[name]) ^ (start[name] if name in added else 0) for name in outputs}
                state = _placed(state, outputs, ends)
        wrong = int(simulator.read_within_shot(all_qubits, shot, out=int)) ^ state
        assert not wrong, f"q{wrong.bit_length() - 1} is wrong for {start}"
        assert signs >> shot & 1 == sign, f"the sign is wrong for {start}"
    return circuit


def costs(circuit):
    """As the report names them, counted from kickmix's own text."""
    levels, toffolis, cnots = {}, 0, 0
    for name, *words in map(str.split, str(circuit).splitlines()):
        if name.endswith("REGISTER"):
            continue
        qubits, is_toffoli = [word for word in words if word[0] == "q"], name in ("CCX", "CCZ", "CSWAP")
        condition = words[-1:] if "if" in words else []
        level = is_toffoli + max((levels.get(wire, 0) for wire in qubits + condition), default=0)
        levels |= dict.fromkeys(words[:2] if name == "HMR" else qubits, level)
        toffolis, cnots = toffolis + is_toffoli, cnots + (name == "CX")
    depth = max(levels.values(), default=0)
    return {"qubits": circuit.num_qubits, "toffoli_count": toffolis, "toffoli_depth": depth, "cnot_count": cnots}


def _value(rng, width):
    """Mostly random, but often all zeros, all ones or short."""
    mask = (1 << width) - 1
    return rng.choice([0, mask, rng.getrandbits(width) >> rng.randint(0, width), *[rng.getrandbits(width)] * 7])


def _placed(state, ports, values):
    for name, qubits in ports.items():
        assert 0 <= values[name] < 1 << len(qubits), f"{values[name]} does not fit in port {name}"
        for bit, qubit in enumerate(qubits):
            state = state & ~(1 << qubit) | (values[name] >> bit & 1) << qubit
    return state

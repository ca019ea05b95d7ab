"""Circuits that `lhrs.synthesize` makes, judged by the tools that users take them to."""

import functools
import itertools
import random
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import pytest
import pyzx
from mqt.core.ir import QuantumComputation
from qdk import qsharp
from qiskit import qasm2, qasm3

import lhrs
from tests.export import circuits

ROOT = Path(__file__).parents[2]


@dataclass(frozen=True)
class Design:
    path: str
    function: Callable[..., tuple[int, ...]]
    registers: str
    """In OpenQASM, with the name in version 3 after a slash if it differs."""
    parameter: str | None = None


DESIGNS = {
    "multiplier": Design("examples/multiplier.v", lambda a, b: (a * b,), "a b product", "WIDTH=3"),
    "measure": Design(
        "tests/read/inputs/accept/reserved_names.v",
        lambda x, h, cx, pi, use, big, small, bus: (x & h, cx ^ pi ^ use, big & ~small, bus | x),
        # Qiskit's importer adds the esc_.
        "q_x q_h q_cx q_pi use_ q_Data/esc_Data data bus_in_0 q_t q_y q_qubit operation",
    ),
    "sudoku": Design(
        "examples/sudoku.v", lambda *row: (sorted(row) == [0, 1, 2, 3] and row[0] > row[1] > 1 > row[3],), "a b c d ok"
    ),
}
STRATEGIES = {"lut": {"lut_size": 4}, "pebble": {}, "table": {}}
CASES = [
    (design, oracle, strategy, uncompute)
    for (design, oracle), strategy, uncompute in itertools.product(
        [("multiplier", "compute"), ("measure", "xor"), ("sudoku", "phase")], STRATEGIES, ["unitary", "measure"]
    )
] + [("multiplier", "xor", "table", "unitary"), ("measure", "compute", "auto", "unitary")]


class Compiled:
    def __init__(self, folder, design, oracle, strategy, uncompute):
        self.design, self.oracle, self.unitary = DESIGNS[design], oracle, uncompute == "unitary"
        self.operation, self.folder = design, folder
        options = {"oracle": oracle, "strategy": strategy, "uncompute": uncompute, **STRATEGIES.get(strategy, {})}
        self.result = lhrs.synthesize(ROOT / self.design.path, parameter=self.design.parameter, **options)
        self.report = self.result.report
        self.ports = [*self.report["inputs"].values(), *self.report["outputs"].values()]
        self.num_inputs = sum(map(len, self.report["inputs"].values()))
        self.width = sum(map(len, self.ports))
        self.arguments = f"({', '.join(f'q[{port[0]}..{port[-1]}]' for port in self.ports)})"

    def file(self, ending):
        self.result.write(self.folder / f"circuit{ending}")
        return self.folder / f"circuit{ending}"

    def outputs(self, state):
        """The design's outputs, on their qubits. A phase oracle's is on the bit after the inputs."""
        values = self.design.function(*(state >> port[0] & (1 << len(port)) - 1 for port in self.inputs))
        places = [port[0] for port in self.report["outputs"].values()] or [self.num_inputs]
        return sum(value << place for value, place in zip(values, places, strict=True))

    @property
    def inputs(self):
        return self.report["inputs"].values()

    def start_states(self):
        """Every input, with outputs that are 0 only if they must be."""
        rng, free = random.Random(0), self.width - self.num_inputs if self.oracle == "xor" else 0
        return [x | rng.getrandbits(free) << self.num_inputs for x in range(1 << self.num_inputs)]


@pytest.fixture(scope="module")
def compile_once(tmp_path_factory):
    return functools.cache(lambda case: Compiled(tmp_path_factory.mktemp("circuit"), *case))


@pytest.fixture(params=CASES, ids="-".join)
def compiled(request, compile_once):
    return compile_once(request.param)


@pytest.mark.parametrize(
    ("case", "way"),
    [
        pytest.param(case, way, id="-".join([*case, way]))
        for case, way in itertools.product(CASES, ["qasm2", "qasm3", "to_qiskit"])
        # Qiskit parses version 3 slowly, and the other designs have these strategies' gates too.
        if way != "qasm3" or case[0] != "multiplier" or case[2] == "pebble"
    ],
)
def test_qiskit_finds_the_reports_costs_and_ports(compile_once, case, way):
    compiled = compile_once(case)
    loaded = {
        "qasm2": lambda: qasm2.load(compiled.file(".qasm"), strict=True),
        "qasm3": lambda: qasm3.load(compiled.file(".qasm3")),
        "to_qiskit": compiled.result.to_qiskit,
    }[way]()
    counts, report = loaded.count_ops(), compiled.report
    assert counts["t"] + counts["tdg"] == report["t_count"]
    assert (loaded.num_qubits, counts["cx"]) == (report["qubits"], report["cnot_count"])
    assert counts.get("measure", 0) == counts.get("if_else", 0) == report["measurements"]
    names = [name.split("/")[-1 if way == "qasm3" else 0] for name in compiled.design.registers.split()]
    registers = [(each.name, [loaded.find_bit(qubit).index for qubit in each]) for each in loaded.qregs]
    ancillae = [("ancilla", list(range(compiled.width, report["qubits"])))] * (compiled.width < report["qubits"])
    assert registers == [*zip(names, compiled.ports, strict=False), *ancillae]


@pytest.mark.parametrize("case", [case for case in CASES if "unitary" in case], ids="-".join)
def test_pyzx_finds_the_reports_costs(compile_once, case):
    compiled = compile_once(case)
    loaded = pyzx.Circuit.load(str(compiled.file(".qasm")))
    assert (loaded.qubits, loaded.tcount()) == (compiled.report["qubits"], compiled.report["t_count"])


def test_mqt_computes_the_design(compiled):
    loaded = QuantumComputation(str(compiled.file(".real")))
    kickback_shift = compiled.report["qubits"] - compiled.num_inputs if compiled.oracle == "phase" else 0
    run = circuits.toffoli_simulator(loaded)
    for state in compiled.start_states():
        assert run(state) == state ^ compiled.outputs(state) << kickback_shift


def test_qdk_computes_the_design_in_superposition_and_counts_as_we_do(compiled):
    qsharp.init()
    qsharp.set_quantum_seed(0)
    qsharp.eval(compiled.file(".qs").read_text())
    width, call, report = compiled.width, compiled.operation + compiled.arguments, compiled.report
    counts = qsharp.logical_counts(f"{{ use q = Qubit[{width}]; {call}; }}")
    assert (counts["numQubits"], counts["tCount"]) == (report["qubits"], report["t_count"])
    assert (counts["measurementCount"], counts["cczCount"], counts["rotationCount"]) == (report["measurements"], 0, 0)

    # The QDK itself fails if an ancilla is released dirty.
    start = 0b101 << compiled.num_inputs if compiled.oracle == "xor" else 0
    qsharp.eval(f"use q = Qubit[{width}]; ApplyXorInPlace({start}, q);")
    qsharp.eval(f"ApplyToEach(H, q[...{compiled.num_inputs - 1}]);")
    inputs, size = range(start, start + (1 << compiled.num_inputs)), 0.5 ** (compiled.num_inputs / 2)
    if compiled.oracle == "phase":
        expected = {x: -size if compiled.outputs(x) else size for x in inputs}
    else:
        expected = {x ^ compiled.outputs(x): size for x in inputs}
    assert amplitudes_after(call, width) == pytest.approx(expected)
    if compiled.unitary:
        assert amplitudes_after(f"Adjoint {call}", width) == pytest.approx(dict.fromkeys(inputs, size))
        controlled = f"Controlled {compiled.operation}(control, {compiled.arguments})"
        qsharp.eval(f"operation Check(control : Qubit[], q : Qubit[]) : Unit is Adj + Ctl {{ {controlled}; }}")


def amplitudes_after(statement, width):
    qsharp.eval(f"{statement};")
    state = qsharp.dump_machine()
    return {int(f"{index:0{width}b}"[::-1], 2): state[index] for index in state if abs(state[index]) > 1e-9}


def test_the_cases_include_measurements_and_gates_that_real_drops(compile_once):
    for case in CASES:
        if case[0] != "measure" and case[2] != "lut":
            assert (compile_once(case).report["measurements"] > 0) == ("measure" in case), case
    assert "\ncz " in compile_once(("multiplier", "compute", "table", "unitary")).file(".qasm").read_text()


def test_only_to_qiskit_needs_an_extra(tmp_path):
    program = """if True:
        import sys
        sys.modules.update(qiskit=None, qdk=None, qsharp=None, kickmix=None)
        import lhrs, lhrs.cli
        result = lhrs.synthesize(sys.argv[1], strategy="table")
        for ending in (".qasm", ".qasm3", ".real", ".qs", ".kmx"):
            result.write("majority" + ending)
        try:
            result.to_qiskit()
        except lhrs.LhrsError as error:
            print(error)
    """
    command = [sys.executable, "-c", program, ROOT / "examples/majority.v"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("to_qiskit needs Qiskit: pip install qiskit\n", "")
    assert len(list(tmp_path.iterdir())) == 5

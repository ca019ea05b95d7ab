"""The default check reaches the inputs that random samples miss."""

import functools
import warnings

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks.workloads import simulated
from lhrs import DesignWarning, LhrsError, synthesize
from lhrs._flow import compile_design
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.circuit.circuit import Circuit
from lhrs.circuit.form import Form
from lhrs.circuit.gates import TARGET
from lhrs.cli import main
from lhrs.logic.network import Design, Network, Port
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from lhrs.rewrite.normal_form import normal_form
from lhrs.strategies.overwrite import rewritten
from lhrs.verify import inputs
from lhrs.verify.check import CheckError, check_states
from lhrs.verify.levels import verify
from lhrs.verify.samples import SAMPLE_WORDS
from lhrs.words.gates import Gates
from lhrs.words.sums import add_or_subtract
from tests import kickmix
from tests.verify.test_levels import FAULTS, NEEDLE, haystack
from tests.verify.test_proof import passes, prove

NEEDLE_DESIGN = "module needle(input [31:0] a, output y); assign y = a == 32'hdeadbeef; endmodule"
CUT_ROTATION = """module search(input [31:0] a, input [4:0] n, output found);
  wire [15:0] wrapped = a >> (32 - n);
  wire [31:0] mixed = (a << n) | wrapped;
  assign found = mixed == 32'hdeadbeef;
endmodule"""
# The constants keep the corner values among the random samples away from the edges.
ORACLES = {
    "equal to a constant": "a == 32'hdeadbeef",
    "equal": "(a ^ 32'h9e3779b9) == b",
    "below a constant": "a < 32'hdeadbeef",
    "below": "(a ^ 32'h9e3779b9) < b",
    "signed, at least": "$signed(a ^ 32'h9e3779b9) >= $signed(b)",
    "equal sum": "a + b == 32'hdeadbeef",
}
WAYS = {
    "phase": {"oracle": "phase", "gates": "toffoli", "uncompute": "measure", "strategy": "overwrite"},
    "LUTs": {"lut_size": 4, "optimize": "none"},
}


@pytest.fixture
def source(tmp_path):
    def source(text, name="m.v"):
        (tmp_path / name).write_text(text)
        return tmp_path / name

    return source


def with_gates_dropped(circuit, design):
    """Each gate alone, and with its last repetition, which leaves the ancillae clean."""
    gates = np.concatenate(list(circuit.written(negations=True, whole=True)))
    for row, each in enumerate(gates):
        last = np.flatnonzero((gates[:, TARGET:] == each[TARGET:]).all(axis=1))[-1]
        for rows in ([row], [row, last]) if last > row else ([row],):
            yield Circuit.of(design, circuit.form, circuit.num_qubits, [np.delete(gates, rows, axis=0)])


@pytest.mark.parametrize("condition", ORACLES.values(), ids=ORACLES)
def test_every_dropped_gate_of_a_comparison_is_caught(source, condition):
    """By the samples that come from the design alone, which are all that a foreign file gets."""
    path = source(f"module m(input [31:0] a, b, output y); assign y = {condition}; endmodule")
    design = read_design([path], FrontEnd(lean=True))
    samples = inputs.samples_for(design, 64, room=256).rows
    missed_at_random = 0
    for options in WAYS.values():
        for damaged in with_gates_dropped(compile_design(design, parse_options(options), silent)._circuit, design):
            check = functools.partial(check_states, damaged, design, gates=Circuit.chunks, advance=lambda _: None)
            if not passes(check, samples[:, :SAMPLE_WORDS].copy()):
                continue
            if passes(check, samples):
                prove(damaged, design, by_abc=True)
            else:
                missed_at_random += 1
    assert missed_at_random >= 10


@pytest.mark.parametrize("oracle", ["compute", "xor"])
@pytest.mark.parametrize("message", FAULTS)
def test_a_rare_case_that_only_the_circuit_has_is_reached(oracle, message):
    circuit, design = haystack(40, FAULTS[message], Form(oracle=oracle, uncompute="measure"))
    with pytest.raises(CheckError, match=f"{message}.* for a={NEEDLE:#x}"):
        verify(circuit, design)


def test_a_search_through_shifts_that_are_cut_short_is_right(source):
    result = synthesize(source(CUT_ROTATION), strategy="overwrite", gates="toffoli", uncompute="measure")
    cases = [{"a": 0xDF77EF56, "n": 17}, {"a": 0xDEADBEEF, "n": 0}, {"a": 0xFDEADBEE, "n": 4}]
    assert simulated(*kickmix.load(result), cases) == [{"found": 0}, {"found": 1}, {"found": 1}]


def test_the_check_catches_a_compiler_that_takes_them_for_a_rotation(source, monkeypatch):
    whole = source(CUT_ROTATION.replace("[15:0] wrapped", "[31:0] wrapped"), "whole.v")
    rotation = normal_form(read_design([whole], FrontEnd(lean=True)))
    monkeypatch.setattr(rewritten, "normal_form", lambda _: rotation)
    with pytest.raises(LhrsError, match="output found is wrong"):
        synthesize(source(CUT_ROTATION), strategy="overwrite", minimize="t")


REGISTER = 'REGISTER r0 "a"\n' + "".join(f"APPEND_TO_REGISTER q{qubit} r0\n" for qubit in range(32))
QASM = 'OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg a[32];\n'


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("lifted.kmx", REGISTER),
        ("shots.kmx", REGISTER + "BIT_STORE0 b0\nX q0 if b0\n"),
        ("lifted.qasm", QASM),
        ("general.qasm", QASM + "s a[0];\nsdg a[0];\n"),
    ],
)
def test_a_file_that_does_nothing_is_no_oracle_for_a_needle(source, name, text):
    files = source(text, name), source(NEEDLE_DESIGN)
    done = CliRunner().invoke(main, ["verify", *map(str, files), "--oracle", "phase"])
    assert done.exit_code == 1
    assert "for a=0xdeadbeef" in done.stderr


def key_search():
    """Whether twelve rounds of adding and rotating turn a key of 32 bits into a given block of 48."""
    gates, key = Gates(32), list(range(2, 66, 2))
    left, right = key[:24], key[8:]
    for _ in range(12):
        left = add_or_subtract(gates, left[7:] + left[:7], right, 0, 24)
        left = list(map(gates.xor, left, key[4:]))
        right = list(map(gates.xor, right[-3:] + right[:-3], left))
    found = gates.all(bit ^ NEEDLE >> place & 1 for place, bit in enumerate(left + right))
    return Design("search", gates.network([key[0], found]), (Port("key", 32),), (Port("y", 2),))


def test_an_output_that_never_changes_gets_a_warning(monkeypatch):
    monkeypatch.setattr(inputs, "_EFFORT", inputs._EFFORT._replace(visits_for_outputs=5_000_000))
    options = parse_options({"lut_size": 4, "optimize": "none"})
    with pytest.warns(DesignWarning, match=r"output y\[1\] of search had the same value on all .* was not checked"):
        assert compile_design(key_search(), options, silent).report["verified"] == "sampled"


def test_an_output_that_cannot_change_gets_none():
    never = Network.of(40, [(2, 4, False), (3, 6, False), (82, 84, False)], [86])
    design = Design("never", never, (Port("a", 40),), (Port("y", 1),))
    with warnings.catch_warnings(action="error"):
        assert verify(Circuit.of(design, Form(), 41, []), design) == "sampled"

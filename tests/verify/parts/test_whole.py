"""Whole circuits are proved, and planted faults that only rare inputs show are caught. No test here runs a sample."""

import dataclasses
import re
from pathlib import Path

import numpy as np
import pytest

from lhrs.circuit.gates import Kind, gate, gate_array, inverted
from lhrs.circuit.nested import Call
from lhrs.circuit.parts import Part
from lhrs.graph import sums
from lhrs.plan import planner
from lhrs.rewrite import ranges
from lhrs.routines import modular
from tests.near_misses import near_miss
from tests.programs import MEASURED, design_of
from tests.proofs import compiled, judged, planned_in_scopes, planned_on_words, random_trial, with_tree

ROOT = Path(__file__).parents[3]
MODULAR = (ROOT / "examples/modular.sv").read_text()
ROUNDS = """module m (input [31:0] a, b, key, output logic [31:0] y);
  logic [31:0] k;
  always_comb begin
    y = a;
    k = key;
    for (int i = 0; i < 4; i++) begin
      k = {k[28:0], k[31:29]} + b;
      y = {y[7:0], y[31:8]} + k;
    end
  end
endmodule"""
WIDE = "module m (input [31:0] a, b, c, output [{top}:0] y); assign y = {value}; endmodule"


@pytest.mark.parametrize("seed", range(40))
def test_a_random_circuit_is_proved_and_a_wrong_one_is_not(seed):
    before, after, is_right = random_trial(seed)
    assert before == "proved"
    assert is_right or after != "proved"


@pytest.mark.parametrize("seed", range(0, 60, 5))
def test_an_idiom_that_is_rewritten_is_proved(tmp_path, seed):
    case = near_miss(seed)
    assert judged(*compiled(design_of(tmp_path, case.text), strategy="overwrite", **MEASURED)) == "proved"


@pytest.mark.parametrize("options", [MEASURED, {}, {"oracle": "xor"}, {"controlled": True}], ids=str)
@pytest.mark.parametrize(
    ("value", "top"),
    [
        ("a[15:0] * b[15:0]", 31),
        ("$signed(a[11:0]) * $signed(b[11:0]) - $signed(c[20:0])", 23),
        ("a[15:0] / {b[15:1], 1'b1}", 15),
    ],
)
def test_products_and_quotients(tmp_path, value, top, options):
    design = design_of(tmp_path, WIDE.format(value=value, top=top))
    assert judged(*compiled(design, strategy="overwrite", **options)) == "proved"


@pytest.mark.parametrize("value", ["{a, b[7:0]} / 1000003", "{a, b[7:0]} % 1000002"])
def test_a_division_by_a_constant(tmp_path, value):
    design = design_of(tmp_path, WIDE.format(value=value, top=23))
    assert judged(*compiled(design, strategy="overwrite", **MEASURED)) == "proved"


@pytest.mark.parametrize(
    "step",
    [
        "if (b[i]) sum += 40'(a) << i;",
        "row = 40'(a & {20{b[i]}}) << i; {sum, carry} = {sum ^ carry ^ row, (sum & carry | (sum | carry) & row) << 1};",
    ],
    ids=["conditional", "carry-save"],
)
def test_a_loop_that_is_rewritten_as_a_product(tmp_path, step):
    verilog = f"""module m (input [19:0] a, b, output [39:0] y);
      logic [39:0] sum, carry, row;
      always_comb begin {{sum, carry, row}} = 0; for (int i = 0; i < 20; i++) begin {step} end end
      assign y = sum + carry;
    endmodule"""
    assert judged(*compiled(design_of(tmp_path, verilog), strategy="overwrite", **MEASURED)) == "proved"


@pytest.mark.parametrize("strategy", ["pebble", "overwrite"])
def test_a_count_of_bits(tmp_path, strategy):
    design = design_of(tmp_path, WIDE.format(value="$countones({a, b})", top=6))
    assert judged(*compiled(design, strategy=strategy)) == "proved"


@pytest.mark.parametrize("options", [MEASURED, {}], ids=str)
def test_modular_arithmetic(tmp_path, options):
    wide = {"N": 100, "P": f"100'd{2**99 + 255}"}
    adder = design_of(tmp_path, MODULAR, top="add_modulo", assertions=True, parameter=wide)
    assert judged(planned_in_scopes(adder, in_place={"y": "b"}, **options), adder) == "proved"
    power = design_of(tmp_path, MODULAR, top="power_modulo", parameter={"E": 18})
    assert judged(planned_in_scopes(power, **options), power) == "proved"


def replaced(subcircuit, is_wanted, change):
    """Change the first call for which `is_wanted` holds, at any depth. The result is None if there is none."""
    for index, entry in enumerate(subcircuit.body):
        if isinstance(entry, Call):
            inside = None if is_wanted(entry) else replaced(entry.subcircuit, is_wanted, change)
            if is_wanted(entry) or inside:
                new = [entry._replace(subcircuit=inside)] if inside else change(entry)
                return dataclasses.replace(
                    subcircuit, body=(*subcircuit.body[:index], *new, *subcircuit.body[index + 1 :])
                )
    return None


@pytest.fixture
def rounds(tmp_path):
    design = design_of(tmp_path, ROUNDS)
    circuit = planned_on_words(design, in_place={"y": "a"}, uncompute="measure")
    assert judged(circuit, design) == "proved"
    return circuit, design


@pytest.mark.parametrize("kind", [Kind.CX, Kind.CZ], ids=["bit", "sign"])
def test_a_gate_in_a_leaf_that_acts_once_in_a_billion(rounds, kind):
    circuit, design = rounds

    def with_needle(call):
        first = call.subcircuit.num_ports
        chain = [0, *range(first, first + 29)]
        find = gate_array([gate(Kind.AND, chain[bit], 2 * chain[bit - 1], 2 * bit) for bit in range(1, 30)])
        needle = np.concatenate([find, gate_array([gate(kind, 31, 2 * chain[-1])]), inverted(find)])
        part = Part(needle, np.arange(call.subcircuit.num_wires, dtype=np.int32))
        return [call._replace(subcircuit=dataclasses.replace(call.subcircuit, body=(part, *call.subcircuit.body)))]

    tree = replaced(circuit.tree, lambda call: call.subcircuit.name == "add", with_needle)
    assert re.search(
        "routine add is wrong where its wires hold 0x.*[37bf]fffffff", judged(with_tree(circuit, tree), design)
    )


def test_a_call_on_the_wrong_qubit(tmp_path):
    """The result differs only where the 62 bits above those two are equal."""
    design = design_of(tmp_path, "module m (input [63:0] a, b, c, output y, z); assign y = a < b, z = b < c; endmodule")
    circuit = planned_on_words(design, **MEASURED)
    assert judged(circuit, design) == "proved"

    def crossed(call):
        return [call._replace(qubits=np.concatenate([call.qubits[1::-1], call.qubits[2:]]))]

    tree = replaced(circuit.tree, lambda call: bool(call.operators), crossed)
    assert re.search("output [yz] is wrong for a=", judged(with_tree(circuit, tree), design))


def test_a_missed_inverse(tmp_path):
    """A flag that only one value of b sets is not cleared again."""
    verilog = """module m (input [299:0] a, c, input [31:0] b, output [299:0] y, z);
      wire flag = b == 32'hdeadbeef;
      assign y = a + flag, z = c - flag;
    endmodule"""
    design = design_of(tmp_path, verilog)
    circuit = planned_on_words(design, in_place={"y": "a", "z": "c"}, **MEASURED)
    assert judged(circuit, design) == "proved"
    tree = replaced(circuit.tree, lambda call: call.backward and call.operators, lambda _: [])
    assert re.search("fails its check: .* b=0xdeadbeef", judged(with_tree(circuit, tree), design))


def test_a_wrong_rewrite(tmp_path, monkeypatch):
    design = design_of(tmp_path, WIDE.format(value="c + (a < b)", top=31))

    def with_less_or_equal(netlist):
        operators = [each._replace(kind="le") if each.kind == "lt" else each for each in netlist.operators]
        return netlist._replace(operators=operators)

    monkeypatch.setattr(planner, "with_whole_inversions", with_less_or_equal)
    assert re.search(r"y\[0\] is wrong for a=(\w+), b=\1,", judged(planned_on_words(design), design))


def test_a_wrong_range(tmp_path, monkeypatch):
    """The sum needs its 34th bit only where all its terms are at their greatest."""
    design = design_of(tmp_path, WIDE.format(value="a + b + c[0] + c[1]", top=39))
    assert judged(planned_on_words(design), design) == "proved"
    monkeypatch.setattr(ranges, "bits_for", lambda low, high: sums.bits_for(low, high - 1))
    assert "y[33] is wrong for a=0xffffffff, b=0xffffffff" in judged(planned_on_words(design), design)


def test_a_wrong_row_of_a_table(tmp_path, monkeypatch):
    """The gates and the claim of the lookup agree, so only the sum of the windows can show it."""
    design = design_of(tmp_path, WIDE.format(value="a[13:0] * 64'd123 % 251", top=7))
    assert judged(planned_in_scopes(design, **MEASURED), design) == "proved"
    lookup = modular.Lookup
    monkeypatch.setattr(modular, "Lookup", lambda rows, *rest: lookup([*rows[:-1], rows[-1] ^ 1], *rest))
    assert re.search("routine m_residue .* is wrong where", judged(planned_in_scopes(design, **MEASURED), design))


def test_a_precondition_that_a_caller_breaks(tmp_path):
    """The circuit is planned for a, b < P, and is then held against a design that promises less."""
    options = {"top": "add_modulo", "assertions": True}
    circuit = planned_in_scopes(design_of(tmp_path, MODULAR, **options), in_place={"y": "b"})
    weaker = design_of(tmp_path, MODULAR.replace("assume (a < P", "assume (a <= P"), **options)
    assert judged(circuit, weaker) != "proved"

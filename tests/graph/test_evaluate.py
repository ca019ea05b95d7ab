import random
import warnings

import numpy as np
import pytest

from lhrs._errors import DesignWarning
from lhrs.graph.evaluate import can_evaluate, evaluate
from lhrs.graph.integers import integers_of, rows_of
from lhrs.logic.network import port_bits
from lhrs.logic.operators import Netlist, Operator
from lhrs.logic.simulate import all_assignments, simulate
from lhrs.read.amaranth import read_amaranth
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from lhrs.verify.samples import random_rows, sample_inputs
from lhrs.words.cells import _LOWERINGS
from lhrs.words.gates import Gates
from lhrs.words.netlist import Lowering
from tests.random_verilog import random_module
from tests.words.test_cells import OPERATORS, Floor


def read(folder, text):
    (folder / "m.sv").write_text(text)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DesignWarning)
        return read_design([folder / "m.sv"], FrontEnd(lean=True))


def wrong_outputs(design, rows):
    """Bits that a simulator shows as x may have any value."""
    words = design.words
    lowering = Lowering(words.inputs, Gates(len(words.inputs)))
    for operator in words.operators:
        lowering.add(operator)
    undefined = simulate(lowering.gates.network(lowering.undefined(words.outputs)), rows)
    wrong = ((evaluate(words, rows) ^ simulate(design.network, rows)) & ~undefined).any(axis=1)
    return [name for name, bits in port_bits(design.outputs).items() if wrong[bits].any()]


def test_every_kind_that_has_gates_has_a_meaning():
    assert [kind for kind in _LOWERINGS if not can_evaluate(kind)] == []


@pytest.mark.parametrize("width", [0, 1, 62, 63, 64, 65, 200])
def test_integers_are_the_columns_of_the_rows(width):
    rows = random_rows(width, 2)
    bits = np.unpackbits(rows.view(np.uint8), axis=1, bitorder="little").T.tolist()
    numbers = [sum(bit << place for place, bit in enumerate(sample)) for sample in bits]
    assert integers_of(rows, signed=False).tolist() == numbers
    signed = integers_of(rows, signed=True)
    assert signed.tolist() == [number - (1 << width) if 2 * number >> width else number for number in numbers]
    assert np.array_equal(rows_of(signed, width), rows)


@pytest.mark.parametrize("seed", range(4))
def test_random_verilog_agrees_with_its_gates(tmp_path, seed):
    module = random_module(seed, num_outputs=12)
    # A test for x has no meaning on integers.
    bodies = [body.replace("===", "==").replace("!==", "!=") for body in module.bodies]
    design = read(tmp_path, type(module)(module.inputs, module.outputs, bodies).text())
    design_tests_x = any(operator.kind in ("eqx", "nex", "bweqx") for operator in design.words.operators)
    assert design_tests_x or wrong_outputs(design, all_assignments(design.network.num_inputs)) == []


def test_operators_around_the_width_of_a_machine_word_agree_with_the_gates_of_yosys(tmp_path):
    rng = random.Random(0)
    ports, lines = [], []
    for index, operator in enumerate(2 * list(OPERATORS)):
        is_quadratic = any(sign in operator for sign in "*/%")
        a_bits, y_bits = (rng.choice([5, 62, 63, 64, 70]) for _ in range(2))
        b_bits = rng.choice([3, 6] if is_quadratic else [3, 7, 64, 70])
        cast = "$signed" if index >= len(OPERATORS) else ""
        # An odd divisor is never 0, so there is no x, and the gates are those of Yosys.
        second = f"{{b[{b_bits - 1}:1], 1'b1}}" if is_quadratic else f"b[{b_bits - 1}:0]"
        expression = operator.replace("A", f"{cast}(a[{a_bits - 1}:0])").replace("B", f"{cast}({second})")
        ports.append(f"output [{y_bits - 1}:0] y{index}")
        lines.append(f"assign y{index} = {expression};")
    design = read(tmp_path, f"module m(input [69:0] a, b, {', '.join(ports)}); {' '.join(lines)} endmodule")
    rows = sample_inputs(design.inputs)
    assert np.array_equal(evaluate(design.words, rows), simulate(design.network, rows))


def test_divisions_that_round_down():
    design = read_amaranth(Floor(), "floor", FrontEnd(lean=True))
    assert wrong_outputs(design, all_assignments(10)) == []


def test_a_memory_with_an_offset_and_two_ports():
    parameters = {"WIDTH": "10", "OFFSET": "1", "RD_PORTS": "10", "INIT": "011011"}
    memory = Operator("mem_v2", parameters, {"RD_ADDR": [0, "1", "1", "0"]}, [1, 2, 3, 4], "")
    rows = evaluate(Netlist([0], [1, 2, 3, 4], [memory]), all_assignments(1))
    assert integers_of(rows[:2], signed=False)[:2].tolist() == [2, 1]
    assert integers_of(rows[2:], signed=False)[:2].tolist() == [3, 3]

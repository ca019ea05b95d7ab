"""Designs that are read as words only, with each table and module once."""

import pickle

import pytest

from lhrs.graph.evaluate import evaluate
from lhrs.logic.simulate import simulate
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from lhrs.read.verilog.modules import equal_in_every_instance
from lhrs.verify.samples import sample_inputs
from tests.programs import design_of

TABLE = """module rom #(parameter STEP = 7) (input [9:0] a, output [31:0] y);
  logic [31:0] t[0:1023];
  initial for (int i = 0; i < 1024; i++) t[i] = i * i * STEP;
  assign y = t[a];
endmodule
"""
MANY = """module top (input [41:0] x, output logic [31:0] y);
  wire [31:0] rows[0:32];
  for (genvar i = 0; i < 33; i++) rom each (x[i +: 10], rows[i]);
  always_comb begin y = 0; for (int i = 0; i < 33; i++) y += rows[i]; end
endmodule
"""


def values(rows):
    return [sum((int(row[0]) >> sample & 1) << place for place, row in enumerate(rows)) for sample in range(64)]


IN_A_LOOP = """module top (input [41:0] x, output logic [31:0] y);
  logic [31:0] t[0:1023];
  initial for (int i = 0; i < 1024; i++) t[i] = i * i * 7;
  always_comb begin y = 0; for (int i = 0; i < 33; i++) y += t[x[i +: 10]]; end
endmodule
"""


@pytest.mark.parametrize("verilog", [TABLE + MANY, IN_A_LOOP], ids=["instances", "loop"])
def test_many_lookups_become_memories(tmp_path, verilog):
    design = design_of(tmp_path, verilog)
    assert not design.has_gates
    assert sum(operator.kind == "mem_v2" for operator in design.words_as_read.operators) == 33
    inputs = sample_inputs(design.inputs)[:, -1:].copy()
    expected = [sum((x >> i & 1023) ** 2 * 7 for i in range(33)) % 2**32 for x in values(inputs)]
    assert values(evaluate(design.words_as_read, inputs)) == expected


@pytest.mark.parametrize(
    ("change", "names"),
    [
        (("", ""), ["rom"]),
        (("rom each", "rom #(9) each"), []),
        (("rom each", "rom `SIZES each"), []),
        (("always_comb", "defparam genblk1[0].each.STEP = 1; always_comb"), []),
    ],
)
def test_a_module_is_read_once_only_if_its_instances_cannot_differ(change, names):
    assert equal_in_every_instance("top", TABLE + MANY.replace(*change)) == names


def test_a_name_that_reaches_into_a_module_is_still_read(tmp_path):
    design = design_of(
        tmp_path, TABLE + "module top(input [9:0] x, output [31:0] y); rom u(x,); assign y = u.t[3]; endmodule"
    )
    assert set(values(simulate(design.network, sample_inputs(design.inputs)))) == {63}


def test_the_gates_of_a_large_design_come_later_and_agree(tmp_path):
    path = tmp_path / "m.v"
    path.write_text("module m(input [79:0] a, b, output [159:0] y); assign y = a * b + 3; endmodule")
    design = pickle.loads(pickle.dumps(read_design([path], FrontEnd(lean=True))))
    path.unlink()
    assert not design.has_gates
    inputs = sample_inputs(design.inputs)
    assert (evaluate(design.words, inputs) == simulate(design.network, inputs)).all()

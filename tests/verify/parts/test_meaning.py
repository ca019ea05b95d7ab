"""The proof's own meaning of each operator, against the evaluation on integers."""

import numpy as np
import pytest

from lhrs.graph import evaluate as reference
from lhrs.graph.evaluate import evaluate
from lhrs.logic.simulate import all_assignments, simulate
from lhrs.read.amaranth import read_amaranth
from lhrs.read.options import FrontEnd
from lhrs.verify.limits import Deadline
from lhrs.verify.parts import meaning
from lhrs.verify.parts.meaning import Evaluation
from lhrs.verify.parts.samples import Samples
from lhrs.verify.parts.terms import Terms
from lhrs.verify.parts.windows import Lowering
from lhrs.verify.samples import sample_inputs
from lhrs.words.gates import Gates
from lhrs.words.netlist import Lowering as GateLowering
from tests.graph.test_evaluate import read
from tests.random_verilog import random_module
from tests.words.test_cells import OPERATORS, Floor


def assert_same_meaning(netlist, rows):
    """Both as gates and as terms. Bits that a simulator shows as x may have any value."""
    lowering = GateLowering(netlist.inputs, Gates(len(netlist.inputs)))
    for operator in netlist.operators:
        lowering.add(operator)
    is_defined = ~simulate(lowering.gates.network(lowering.undefined(netlist.outputs)), rows)
    samples = Samples(rows, Deadline(60))
    as_gates = Evaluation.of(samples, netlist, samples.inputs).word(netlist.outputs)
    terms = Terms(len(netlist.inputs), Deadline(60))
    as_terms = Evaluation.of(terms, netlist, terms.inputs).word(netlist.outputs)
    lowered = Lowering(terms, samples, dict(enumerate(samples.inputs, 1))).word(as_terms)
    for word in (as_gates, lowered):
        assert np.array_equal(samples.rows(word) & is_defined, evaluate(netlist, rows) & is_defined)


def test_every_kind_that_can_be_evaluated_has_a_meaning():
    assert reference._MEANINGS.keys() <= meaning._MEANINGS.keys()


@pytest.mark.parametrize("seed", range(4))
def test_random_verilog(tmp_path, seed):
    module = random_module(seed, num_outputs=12)
    # A test for x has no meaning on integers.
    bodies = [body.replace("===", "==").replace("!==", "!=") for body in module.bodies]
    design = read(tmp_path, type(module)(module.inputs, module.outputs, bodies).text())
    assert_same_meaning(design.words_as_read, all_assignments(design.num_inputs))


@pytest.mark.parametrize("cast", ["", "$signed"])
def test_every_operator(tmp_path, cast):
    expressions = [each.replace("A", f"{cast}(a)").replace("B", f"{cast}(b)") for each in OPERATORS]
    ports = ", ".join(f"output [{4 + index % 3 * 5}:0] y{index}" for index in range(len(expressions)))
    lines = " ".join(f"assign y{index} = {each};" for index, each in enumerate(expressions))
    design = read(tmp_path, f"module m(input [8:0] a, input [4:0] b, {ports}); {lines} endmodule")
    assert_same_meaning(design.words_as_read, sample_inputs(design.inputs))


def test_divisions_that_round_down():
    assert_same_meaning(read_amaranth(Floor(), "floor", FrontEnd(lean=True)).words, all_assignments(10))

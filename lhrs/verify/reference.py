"""What a design's outputs should be."""

from lhrs._jit import Words
from lhrs.graph.evaluate import evaluate
from lhrs.logic.network import Design
from lhrs.logic.simulate import simulate


def expected_outputs(design: Design, initial: Words) -> Words:
    """`initial` starts with a row for each input. No gates are made for a design that has none yet."""
    inputs = initial[: design.num_inputs]
    if design.has_gates or design.words_as_read is None:
        return simulate(design.network, inputs)
    return evaluate(design.words_as_read, inputs)

"""Measured circuits of every strategy, under Qualtran's assertions, adjoint, control and conversion to Cirq."""

import functools

import numpy as np
import pytest
from qualtran import BloqBuilder, CtrlSpec, QUInt
from qualtran.resource_counting import QECGatesCost, get_cost_value

import lhrs
from lhrs._options import STRATEGIES
from lhrs.export.objects.bloq_erasure import Erasure
from lhrs.export.objects.bloq_on_port import OnPort
from tests.export.bloqs import assert_acts_in_cirq, assert_sound

ADDRESSES = (0, 3, 4, 7, 10, 16, 17, 18, 26, 27, 32, 38, 39, 40, 41, 45, 49, 50, 57, 62, 63)
VALUES = (53, 44, 36, 30, 27, 54, 54, 54, 21, 37, 37, 27, 27, 37, 58, 8, 19, 19, 23, 28, 28)
ROWS = dict.fromkeys(range(64), 0) | dict(zip(ADDRESSES, VALUES, strict=True))
"""A table whose other rows are 0, which makes a lookup cheaper than its gates."""
ARMS = " ".join(f"{address}: t = {row};" for address, row in ROWS.items())
DESIGNS = {
    "square": (3, "output [2:0] y); assign y = b + a * a + 1;", lambda a, b: (b + a * a + 1) % 8),
    "less": (3, "output y); assign y = a + 3'd3 < b;", lambda a, b: int((a + 3) % 8 < b)),
    "divider": (8, "output [7:0] y); assign y = b ? a / b : 0;", lambda a, b: a // b if b else 0),
    "lookup": (
        6,
        f"output [5:0] y); reg [5:0] t; always @* case (a) {ARMS} endcase assign y = (b + t) ^ t;",
        lambda a, b: (b + ROWS[a]) % 64 ^ ROWS[a],
    ),
}
"""The width of the inputs a and b, the rest of the module, and its function."""


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    path = tmp_path_factory.mktemp("designs") / "m.v"

    @functools.cache
    def compile_once(design, form, strategy="overwrite"):
        width, body, _ = DESIGNS[design]
        path.write_text(f"module m(input [{width - 1}:0] a, b, {body} endmodule")
        options = {"in_place": {"y": "b"}} if form == "in place" else {"oracle": form}
        result = lhrs.synthesize(path, strategy=strategy, gates="toffoli", uncompute="measure", jobs=1, **options)
        return result.to_qualtran()

    return compile_once


def cases(design, form, is_on=True, **controls):
    """The values before and after, and the sign."""
    width, _, function = DESIGNS[design]
    found = []
    for operands in [(3, 1), (41, 22), (214, 13)]:
        a, b = (operand % 2**width for operand in operands)
        y = function(a, b) if is_on else 0
        start = {**controls, "a": a, "b": b}
        if form == "phase":
            found.append((start, start, (-1) ** y))
        elif form == "xor":
            found.append((start | {"y": 5}, start | {"y": 5 ^ y}, 1))
        elif form == "in place":
            found.append((start, start | {"b": y if is_on else b}, 1))
        else:
            found.append((start, start | {"y": y}, 1))
    return found


def reverse(forward):
    return [(end, start, sign) for start, end, sign in forward]


@pytest.mark.parametrize(
    ("strategy", "form"),
    [
        *((strategy, form) for strategy in STRATEGIES for form in ("compute", "xor", "phase")),
        ("overwrite", "in place"),
        ("layers", "in place"),
    ],
)
def test_every_strategy(compiled, strategy, form):
    design = "less" if form == "phase" else "square"
    bloq = compiled(design, form, strategy)
    assert_sound(bloq, cases(design, form))
    assert_sound(bloq.adjoint(), reverse(cases(design, form)))


def test_a_divider_that_undoes_ands_on_its_inputs_converts_to_cirq(compiled):
    bloq = compiled("divider", "compute")
    assert any(isinstance(callee, OnPort) for callee in bloq.bloq_counts())
    assert_acts_in_cirq(bloq.decompose_bloq(), cases("divider", "compute"))


@pytest.mark.parametrize("form", ["xor", "in place"])
def test_a_lookup(compiled, form):
    bloq = compiled("lookup", form)
    assert any(isinstance(callee, Erasure) for callee in bloq.bloq_counts())
    assert_sound(bloq, cases("lookup", form))
    undoing = get_cost_value(bloq.decompose_bloq().adjoint(), QECGatesCost())
    assert undoing.toffoli > get_cost_value(bloq.adjoint(), QECGatesCost()).toffoli


@pytest.mark.parametrize(("design", "form"), [("square", "compute"), ("square", "in place"), ("less", "phase")])
def test_a_control_on_a_zero_control(compiled, design, form):
    bloq = compiled(design, form).controlled(CtrlSpec(cvs=0)).controlled()
    on = cases(design, form, ctrl1=1, ctrl2=0)
    off = [*cases(design, form, False, ctrl1=1, ctrl2=1), *cases(design, form, False, ctrl1=0, ctrl2=0)]
    assert_sound(bloq, on + off)
    assert_sound(bloq.adjoint(), reverse(on + off))
    assert_acts_in_cirq(bloq.as_composite_bloq(), on + off)


def test_conditions_of_several_shapes_nest(compiled):
    inner = compiled("square", "compute").controlled(CtrlSpec(cvs=[0, 1]))
    bloq, add = inner.get_ctrl_system(CtrlSpec(QUInt(2), 2))
    bb, soquets = BloqBuilder.from_signature(bloq.signature)
    controls, others = add(bb, [soquets.pop("ctrl1")], {"ctrl": soquets.pop("ctrl2"), **soquets})
    names = [register.name for register in bloq.signature]
    whole = bb.finalize(**dict(zip(names, [*controls, *others], strict=True)))
    on = cases("square", "compute", ctrl1=2, ctrl2=np.array([0, 1]))
    off = cases("square", "compute", False, ctrl1=3, ctrl2=np.array([0, 1]))
    assert_sound(bloq, on + off)
    assert_acts_in_cirq(whole, on + off)

import random
import warnings

import numpy as np
import pytest
from amaranth.hdl import Module, signed
from amaranth.lib import wiring
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from lhrs._errors import DesignWarning
from lhrs.logic.network import port_bits
from lhrs.logic.simulate import all_assignments, simulate
from lhrs.read.amaranth import read_amaranth
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from tests.networks import evaluate


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    def read(text, lean=True):
        path = tmp_path_factory.mktemp("lean") / "design.sv"
        path.write_text(text)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DesignWarning)
            return read_design([path], FrontEnd(lean=lean))

    return read


def assert_routes_agree(design):
    count = design.network.num_inputs
    dense, other, third = np.random.default_rng(0).integers(0, 2**64, (3, count, 64), dtype=np.uint64)
    rows = np.hstack([dense, dense & other & third, dense | other | third]) if count > 18 else all_assignments(count)
    wrong = (simulate(design.network, rows) != simulate(design.lean, rows)).any(axis=1)
    assert [name for name, bits in port_bits(design.outputs).items() if wrong[bits].any()] == []


def quotient(a, b):
    return abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


# Each takes the operands, and the width in which Verilog evaluates the expression.
OPERATORS = {
    "A + B": lambda a, b, _: a + b,
    "A - B": lambda a, b, _: a - b,
    "-A - B - A": lambda a, b, _: -2 * a - b,
    "A * B": lambda a, b, _: a * b,
    "A * A - B": lambda a, b, _: a * a - b,
    "B - A * B - B * B": lambda a, b, _: b - a * b - b * b,
    "A / B": lambda a, b, _: quotient(a, b) if b else None,
    "A % B": lambda a, b, _: a - b * quotient(a, b) if b else None,
    "A < B": lambda a, b, _: a < b,
    "A <= B": lambda a, b, _: a <= b,
    "A > B": lambda a, b, _: a > b,
    "A >= B": lambda a, b, _: a >= b,
    "A == B": lambda a, b, _: a == b,
    "A != B": lambda a, b, _: a != b,
    "A ~^ B": lambda a, b, _: ~(a ^ b),
    "A && !B": lambda a, b, _: a != 0 and b == 0,
    "A > B ? A & B : A | B": lambda a, b, _: a & b if a > b else a | b,
    "A << B": lambda a, b, _: a << b if b >= 0 else None,
    "A >> B": lambda a, b, width: a % (1 << width) >> b if b >= 0 else None,
    "A >>> B": lambda a, b, _: a >> b if b >= 0 else None,
}


@st.composite
def operations(draw):
    operator, is_signed = draw(st.sampled_from(list(OPERATORS))), draw(st.booleans())
    widths = draw(st.tuples(st.integers(1, 9), st.integers(1, 9), st.integers(1, 20)))
    return operator, is_signed, widths, draw(st.one_of(st.none(), st.none(), st.integers(0, 511)))


# One run of Yosys takes many operations, and shrinking would take minutes.
@settings(max_examples=4, deadline=None, derandomize=True, phases=[Phase.generate])
@given(st.lists(operations(), min_size=60, max_size=60))
def test_operators_match_the_plain_network_and_python(read, cases):
    lines = []
    for index, (operator, is_signed, (a_bits, b_bits, _), constant) in enumerate(cases):
        b = f"b[{b_bits - 1}:0]" if constant is None else f"{b_bits}'d{constant % (1 << b_bits)}"
        cast = "$signed" if is_signed else ""
        expression = operator.replace("A", f"{cast}(a[{a_bits - 1}:0])").replace("B", f"{cast}({b})")
        lines.append(f"assign y{index} = {expression};")
    outputs = ", ".join(f"output [{case[2][2] - 1}:0] y{index}" for index, case in enumerate(cases))
    design = read(f"module m(input [8:0] a, b, {outputs}); {' '.join(lines)} endmodule")
    assert_routes_agree(design)

    for x in random.Random(0).sample(range(1 << 18), 20):
        y = evaluate(design.lean, x)
        for case, bits in zip(cases, port_bits(design.outputs).values(), strict=True):
            operator, is_signed, (a_bits, b_bits, y_bits), constant = case
            operands = (x, a_bits), (x >> 9 if constant is None else constant, b_bits)
            a, b = (v % (1 << n) - (is_signed * (v >> n - 1 & 1) << n) for v, n in operands)
            if (expected := OPERATORS[operator](a, b, max(a_bits, y_bits))) is not None:
                assert ((y >> bits.start) - expected) % (1 << y_bits) == 0, case


def case_table(rows, default="", label="a[5:0]"):
    arms = " ".join(f"{index}: y = {row};" for index, row in rows.items())
    return f"always @* case ({label}) {arms} {default and f'default: y = {default};'} endcase"


def memory(first, last, filled):
    rows = " ".join(f"t[{index}] = {random.Random(index).getrandbits(8)};" for index in filled)
    return f"reg [7:0] t [{first}:{last}]; initial begin {rows} end always @* y = t[a] ^ t[b[3:0]];"


RANDOM_ROWS = {index: random.Random(index).getrandbits(8) for index in range(50)}
CORNERS = {
    "select out of range": "always @* y = a[b +: 3] ^ {a[$signed(b[3:0]) -: 4], a[b[2:0]]};",
    "write out of range": "always @* begin y = a; y[$signed(b[4:0]) +: 3] = b[7:5]; y[b] = a[0]; end",
    "x in words": "always @* y = (a[0] ? {b[3:0], 4'bx1x0} : a) + {2'bx, b[1:0]} + (a == 8'b1x) + (b & 8'hx3);",
    "x default": case_table({0: "b", 1: "~b", "2, 7": "a + b", 5: "8'hx1"}, "'x"),
    "table with x default": case_table(RANDOM_ROWS, "'x"),
    "table with variable default": case_table(RANDOM_ROWS, "b"),
    "x in wires and arms": "wire [7:0] w = a[7] ? 'x : {4'bx, b[3:0]}; wire v = a[6] ? 1'bx : 1'bx; "
    + case_table({0: "w", 1: "'x", 2: "{v, b[6:0]}", 3: "v ? a : b"}, "{w[7:2], v, 1'bx}", "a[2:0]"),
    "full case": case_table({0: "b", 1: "~b", 2: "a", 3: "5"}, label="a[1:0]"),
    "overlapping parallel case": "always @* (* parallel_case *) casez (a[1:0]) 2'b1?: y = b; 2'b?1: y = a; "
    "default: y = 3; endcase",
    "short memory": memory(0, 10, range(9)),
    "offset memory": memory(3, 18, range(3, 19)),
    "short offset memory": memory(5, 10, range(5, 11)),
    "array of words": "wire [7:0] t [0:2]; assign t[0] = a, t[1] = b, t[2] = a - b; always @* y = t[a[1:0]];",
    "loop among words": "wire [8:0] c = {a & b | (a ^ b) & c[7:0], 1'b0}; always @* y = a ^ b ^ c;",
    "loop through a sum": "wire [7:0] s = {s[3:0] + b[3:0], a[3:0]}; always @* y = s;",
    "loop through a table": memory(0, 15, range(16)).split("always")[0]
    + "wire [7:0] s, u = {s[6:0], b[0]} ^ a; assign s = t[{a[3:1], u[0]}]; always @* y = u;",
    "reductions and power": "always @* y = {&a, |b, ^a, ~^b, a === b} + a ** 3;",
}


@pytest.mark.parametrize("body", CORNERS.values(), ids=CORNERS)
def test_corner_cases_agree(read, body):
    assert_routes_agree(read(f"module m(input [7:0] a, b, output reg [7:0] y); {body} endmodule"))


def test_the_plain_network_does_not_depend_on_the_option(read):
    text = f"module m(input [7:0] a, b, output reg [7:0] y); {CORNERS['x in words']} endmodule"
    without, with_lean = read(text, lean=False), read(text)
    assert without.lean is None
    assert np.array_equal(without.network.fanins, with_lean.network.fanins)


def crc(step):
    return f"begin y = a; for (int i = 0; i < 8; i++) {step.replace('POLY', '32' + chr(39) + 'hedb88320')} end"


PRICES = {
    "sum": (32, "y = a + b;", 31),
    "sum of three": (34, "y = a + b + c;", 65),
    "comparison": (1, "y = a < b;", 32),
    "equality": (1, "y = a == b;", 31),
    "multiplexer": (32, "y = c[0] ? a : b;", 32),
    "shift": (32, "y = a >> b[4:0];", 160),
    "product": (64, "y = a * b;", 1130),
    "signed product": (64, "y = $signed(a) * $signed(b);", 1130),
    "truncated product": (32, "y = a * b;", 570),
    "square": (64, "y = a * a;", 570),
    "multiple": (32, "y = a * 255;", 31),
    "quotient and remainder": (64, "y = {a / b, a % b};", 900),
    "table": (
        32,
        case_table({i: random.Random(i).getrandbits(31) for i in range(256)}, label="a[7:0]").removeprefix("always @*"),
        247,
    ),
    "crc by ?:": (32, crc("y = y[0] ? (y >> 1) ^ POLY : y >> 1;"), 0),
    "crc by if": (32, crc("if (y[31] ^ b[i]) y = (y << 1) ^ POLY; else y = y << 1;"), 0),
    "crc by mask": (32, crc("y = (y >> 1) ^ (POLY & {32{y[0] ^ b[i]}});"), 0),
    "crc by negation": (32, crc("y = (y >> 1) ^ (POLY & -(y & 1));"), 0),
}


@pytest.mark.parametrize(("width", "statement", "most"), PRICES.values(), ids=PRICES)
def test_prices_at_32_bits(read, width, statement, most):
    design = read(f"module m(input [31:0] a, b, c, output reg [{width - 1}:0] y); always @* {statement} endmodule")
    assert design.lean.num_ands <= most
    assert_routes_agree(design)


class Floor(wiring.Component):
    a: wiring.In(signed(6))
    b: wiring.In(signed(4))
    quotient: wiring.Out(signed(7))
    remainder: wiring.Out(signed(4))
    part: wiring.Out(3)

    def elaborate(self, platform):
        m = Module()
        m.d.comb += [self.quotient.eq(self.a // self.b), self.remainder.eq(self.a % self.b)]
        m.d.comb += self.part.eq(self.a.bit_select(self.b.as_unsigned(), 3))
        return m


def test_amaranth_designs_get_a_lean_network():
    design = read_amaranth(Floor(), "floor", FrontEnd(lean=True))
    assert_routes_agree(design)
    assert design.lean.num_ands < design.network.num_ands / 2

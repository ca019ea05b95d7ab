"""--cycles and --set."""

import hashlib
import random

import pytest
from amaranth.hdl import Module
from amaranth.lib.wiring import Component, In, Out

import lhrs
from lhrs import DesignWarning, LhrsError, OptionError
from lhrs._flow import read
from lhrs._options import parse_options
from lhrs._progress import silent
from tests import kickmix
from tests.differential import compare
from tests.icarus import needs_icarus
from tests.networks import evaluate
from tests.read.test_design import INPUTS, assert_computes
from tests.test_examples import EXAMPLES
from tools.fuzz_clocked import verdict

pytestmark = pytest.mark.filterwarnings("error::lhrs._errors.DesignWarning")
PIPE, SERIAL = INPUTS / "clocked/pipe.v", INPUTS / "clocked/serial_multiplier.v"


def design_of(path, **options):
    return read([path], parse_options(options), silent)


@pytest.fixture
def source(tmp_path):
    def source(body, ports="input clk, c2, en, input [1:0] a, output reg [1:0] y"):
        (tmp_path / "d.v").write_text(f"module m({ports});\n{body}\nendmodule")
        return tmp_path / "d.v"

    return source


@needs_icarus
@pytest.mark.parametrize("seed", range(8))
def test_random_modules_agree_with_icarus(tmp_path, seed):
    kind, detail = verdict(seed, tmp_path / "m.sv")
    assert kind in ("right", "right, with x", "refused for its timing"), detail


@needs_icarus
@pytest.mark.parametrize(
    "body",
    [
        "reg [2:0] r; always @(posedge clk or posedge rst) if (rst) y <= 0; else begin r <= a; if (go) y <= r + y; end",
        "reg [1:0] s; always @(posedge clk) case (s) 0, 1: s <= s + 1; 2: y <= a; default: s <= 0; endcase",
        "task load(input [2:0] v); y <= v; endtask always @(posedge clk) if (rst) load(0); else load(y + a);",
    ],
    ids=["partly reset", "no reset but a default", "task"],
)
def test_styles_of_cores(source, body):
    path = source(body, "input clk, rst, go, input [2:0] a, output reg [2:0] y")
    assert compare(path, cycles=5, ties={"rst": (1, 0), "go": (0, 0, 1)}) == ({}, [], [])


def test_a_pipeline_is_refused_with_the_options_that_work():
    with pytest.raises(LhrsError, match=r"is a register.*clock is clk.*use --cycles 2 --set rst=0$"):
        design_of(PIPE)
    assert_computes(design_of(PIPE, cycles=2, set="rst=0"), lambda a, b, c: a * b + c)
    with pytest.warns(DesignWarning, match=r"x bits can reach.*nothing has set the register"):
        design_of(PIPE, cycles=1, set="rst=0")


def test_a_pipeline_with_an_enable(source):
    with pytest.raises(LhrsError, match=r"use --cycles 2 --set en=1$"):
        design_of(source("reg [1:0] r; always @(negedge clk) if (en) {y, r} <= {r, ~a};"))


def test_nothing_is_left_of_a_counter():
    with pytest.raises(LhrsError, match=r"rst_n looks like a reset.*--cycles N --set rst_n=0,1$"):
        design_of(SERIAL)
    options = {"cycles": 10, "set": {"rst_n": [0, 1], "start": [0, 1, 0]}}
    result = lhrs.synthesize(SERIAL, **options, uncompute="measure", minimize="t", gates="toffoli")
    kickmix.check(result, lambda case: {"y": case["a"] * case["b"], "done": 1})
    # A mask for each row, and an adder for each but the first.
    assert result.costs.toffoli_count <= 8 * 8 + 7 * 8
    assert options.items() <= result.report["options"].items()


def test_an_idle_design_stops_early():
    design = design_of(SERIAL, cycles=100_000, set=["rst_n=0,1", "start=0,1,0"])
    assert evaluate(design.network, 7 << 8 | 200) == 1 << 16 | 1400


@pytest.mark.parametrize(
    ("body", "options", "message"),
    [
        ("always @(posedge clk) y[0] <= a[0]; always @(posedge c2) y[1] <= a[1];", {}, "several clocks.*c2"),
        ("always @(posedge clk) y[0] <= a[0]; always @(negedge clk) y[1] <= a[1];", {}, "falling edge of clk"),
        ("wire gated = clk & en; always @(posedge gated) y <= a;", {}, "y is a register on gated"),
        ("always @* if (en) y = a;", {}, "y keeps its old value.*latch"),
        ("always @(posedge clk) y <= a ^ clk;", {}, "clk is also read as data"),
        ("always @(posedge clk) y <= a;", {"set": "clk=1"}, "that is the clock"),
        ("always @(posedge clk) y <= a;", {"set": "b=1"}, "no such input; there are c2, en, a"),
        ("always @(posedge clk) y <= a;", {"set": "a=4"}, "4 does not fit in 2 bits"),
    ],
)
def test_refusals(source, body, options, message):
    with pytest.raises(LhrsError, match=message):
        design_of(source(body), cycles=2, **options)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"set": "a"}, "not a number"),
        ({"set": "a=1,0"}, "there is no --cycles"),
        ({"set": "a=1,0,1", "cycles": 2}, "--cycles is 2"),
        ({"set": ["a=1", "a=0"]}, "given twice"),
        ({"cycles": 0}, "from 1"),
    ],
)
def test_wrong_options(options, message):
    with pytest.raises(OptionError, match=message):
        parse_options(options)


def test_values_are_written_as_in_python_or_verilog():
    assert parse_options({"set": "a=010,0x1f,4'hf,'b11,-2,True", "cycles": 6}).front_end.ties == (
        ("a", (10, 31, 15, 3, -2, 1)),
    )


def test_ties_need_no_clock(tmp_path):
    assert_computes(design_of(EXAMPLES / "adder.v", set="b=200"), lambda a: a + 200)
    (tmp_path / "and.aag").write_text("aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 a\ni1 b\no0 y\n")
    assert_computes(design_of(tmp_path / "and.aag", set="a=1"), lambda b: b)
    with pytest.warns(DesignWarning, match="there is no register"):
        design_of(EXAMPLES / "adder.v", cycles=3)


def test_an_amaranth_component():
    class Accumulator(Component):
        a: In(3)
        y: Out(5, init=1)

        def elaborate(self, platform):
            m = Module()
            m.d.sync += self.y.eq(self.y + self.a)
            return m

    result = lhrs.synthesize(Accumulator(), cycles=3, set={"rst": 0}, strategy="overwrite")
    kickmix.check(result, lambda case: {"y": 1 + 3 * case["a"]})


def test_the_aes_core_has_only_its_boxes_left():
    design = design_of(EXAMPLES / "aes_core.v", cycles=52, set=["rst_n=0,1", "start=0,1,0"])
    # FIPS 197, appendix C.1.
    inputs = 0x000102030405060708090A0B0C0D0E0F << 128 | 0x00112233445566778899AABBCCDDEEFF
    for network in (design.network, design.lean):
        assert evaluate(network, inputs) == 1 << 128 | 0x69C4E0D86A7B0430D8CDB78070B4C55A
    assert design.lean.num_ands == 200 * 32


def test_the_sha_core_hashes():
    design = design_of(EXAMPLES / "sha256_core.v", cycles=67, set=["reset=1,0", "start=0,1,0"])
    message = random.Random(0).randbytes(55)
    block = int.from_bytes(message + b"\x80" + (8 * 55).to_bytes(8))
    state = 0x6A09E667BB67AE853C6EF372A54FF53A510E527F9B05688C1F83D9AB5BE0CD19
    assert evaluate(design.lean, state << 512 | block) == 1 << 256 | int(hashlib.sha256(message).hexdigest(), 16)

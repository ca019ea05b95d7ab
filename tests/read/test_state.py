"""Asynchronous resets, shared memories and timing controls: as a simulator shows them, or refused by line."""

import runpy
import subprocess
import sys

import pytest
from amaranth.sim import Simulator

from lhrs import LhrsError
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from tests.differential import compare
from tests.icarus import needs_icarus
from tests.networks import evaluate
from tests.read.test_clocked import design_of
from tests.read.test_design import INPUTS, assert_computes

pytestmark = pytest.mark.filterwarnings("error::lhrs._errors.DesignWarning")
STATE = INPUTS / "state"
TIES = {"rst": (1, 0, 0, 1, 0), "go": (0, 1, 1, 0, 1)}


@pytest.fixture
def source(tmp_path):
    def source(body, outputs="y"):
        text = f"module m(input clk, rst, go, input [2:0] a, output reg [2:0] {outputs});\n{body}\nendmodule\n"
        (tmp_path / "d.sv").write_text(text)
        return tmp_path / "d.sv"

    return source


def netlist_of(path, script):
    code = "import sys; from pyosys import libyosys as y; y.run_pass(sys.argv[1])"
    commands = f"read_verilog {path.name}; {script}; write_rtlil d.il"
    subprocess.run([sys.executable, "-c", code, commands], cwd=path.parent, check=True, capture_output=True)
    return path.with_name("d.il")


def assert_both_compute(design, function):
    assert_computes(design, function)
    inputs = range(1 << design.network.num_inputs)
    assert [evaluate(design.lean, x) for x in inputs] == [evaluate(design.network, x) for x in inputs]


@pytest.mark.parametrize(
    ("name", "options", "function"),
    [
        ("reset_only.v", {"cycles": 2, "set": "rst=1,0"}, lambda a: a + 5),
        ("async_load.v", {"cycles": 2, "set": "ld=1"}, lambda a: a),
        ("gated_reset.v", {"cycles": 2, "set": "go=1,0"}, lambda a: a),
        ("set_and_reset.v", {"cycles": 2, "set": ["rst=1,0", "set=1"]}, lambda a: 0),
        ("dffsr.v", {"cycles": 1, "liberty": STATE / "dffsr.lib"}, lambda rn, sn, a: rn and (a or not sn)),
        ("reset_ternary.sv", {"cycles": 3, "set": "rst=1,0"}, lambda a: 3 + 2 * a),
        ("unused_edge.sv", {"cycles": 3, "set": "rst_n=0,1"}, lambda keep, a: 2 * a),
        ("read_port.py:Total", {"cycles": 3, "set": "rst=0"}, lambda row: [14, 2, 4, 10][row]),
    ],
)
def test_right_values(name, options, function):
    assert_both_compute(design_of(STATE / name, **options), function)


@pytest.mark.parametrize(
    ("name", "message"),
    [("two_edges.v", r":5: the block waits here.*affects y"), ("initial_delay.v", r":2: .*time of the clock edges")],
)
def test_timing_that_matters_is_refused_by_line(name, message):
    with pytest.raises(LhrsError, match=name + message):
        design_of(STATE / name, cycles=2)


def test_timing_in_an_instance_is_refused_by_read_verilog_too(tmp_path):
    body = "wire [3:0] w; always @* w = a; initial_delay u(c, w, y);"
    (tmp_path / "top.v").write_text(f"module top(input c, input [3:0] a, output [3:0] y); {body} endmodule")
    with pytest.raises(LhrsError, match=r"initial_delay\.v:2: .*affects rst"):
        read_design([tmp_path / "top.v", STATE / "initial_delay.v"], FrontEnd(cycles=2))


def test_a_memory_with_two_blocks_costs_what_one_with_one_does(tmp_path):
    def read_back(we, wa, ra, d):
        mask = [0x00, 0x0F, 0xF0, 0xFF][we] if wa == ra else 0
        return 0x35 * ra & ~mask | d & mask

    design = design_of(STATE / "ram_lanes.v", cycles=2)
    assert_computes(design, read_back)
    head, low, high, rest = (STATE / "ram_lanes.v").read_text().split("always @(posedge clk)")
    (tmp_path / "one.v").write_text(f"{head}always @(posedge clk) begin {low}{high} end always @(posedge clk){rest}")
    assert design.lean.num_ands == design_of(tmp_path / "one.v", cycles=2).lean.num_ands


def test_a_transparent_port_and_a_missing_row_are_as_in_amaranth():
    design = design_of(STATE / "ram_through.py:Ram", cycles=3, set="rst=0", parameter="acc=1")
    ram = runpy.run_path(str(STATE / "ram_through.py"))["Ram"](acc=1)
    simulator = Simulator(ram)
    simulator.add_clock(1e-6)
    shown = []
    cases = [(wa, ra, 11, en) for wa in range(4) for ra in range(4) for en in range(4)]

    async def bench(context):
        for port, value in zip((ram.wa, ram.ra, ram.d, ram.en), cases[len(shown)], strict=True):
            context.set(port, value)
        await context.tick().repeat(3)
        shown.append(context.get(ram.y))

    simulator.add_testbench(bench)
    simulator.run()
    for _ in cases[1:]:
        simulator.reset()
        simulator.run()
    assert [evaluate(design.lean, wa | ra << 2 | d << 4 | en << 8) for wa, ra, d, en in cases] == shown


def test_an_amaranth_table_is_zero_beyond_its_end(tmp_path):
    text = (STATE / "read_port.py").read_text().replace("depth=4, init=[7, 9, 2, 5]", "depth=3, init=[7, 9, 2]")
    (tmp_path / "short.py").write_text(text.replace("read_port()", 'read_port(domain="comb")'))
    assert_both_compute(design_of(tmp_path / "short.py:Total", cycles=1, set="rst=0"), lambda row: [7, 9, 2, 0][row])


@needs_icarus
def test_resets_from_registers(source):
    body = """
    reg [1:0] stages; wire synchronised = stages[1];
    always @(posedge clk or posedge rst) if (rst) stages <= 0; else stages <= {stages[0], 1'b1};
    always @(posedge clk or negedge synchronised) if (!synchronised) y <= 2; else y <= y + a;
    reg asked = 0; wire restart = rst | asked;
    always @(posedge clk or posedge restart) if (restart) {asked, z} <= 1; else {asked, z} <= {a == 3, z + a};
    reg unset, late = 0; initial w = 0;
    always @(posedge clk) late <= unset;
    always @(posedge clk or posedge late) if (late) w <= 0; else w <= w + a;"""
    assert compare(source(body, "y, z, w"), cycles=8, ties=TIES) == ({}, [], [])


@needs_icarus
def test_lists_of_edges_from_macros(source):
    body = """
    `define CLOCK posedge clk
    `define EDGES `CLOCK or \\
       posedge rst
    `define BLOCK(edges) always @(edges)
    reg [2:0] k = 0, l = 0, n = 0;
    always @(`EDGES) if (rst) k <= 5;
    `BLOCK(posedge rst or posedge clk) if (rst) l <= 3;
    always @(posedge clk
    `ifndef SYNCHRONOUS
      , posedge rst // A comment, or two.
    `endif
    ) if (rst) n <= 1;
    always @(posedge clk) y <= k + l + n + a;"""
    assert compare(source(body), cycles=1, ties={"rst": (1,)}) == ({}, [], [])


def test_guarded_and_bracketed_edges(source):
    body = """always @(posedge clk iff go or posedge rst) if (rst) y <= 1; else y <= y + a;
    always @((posedge clk) or (posedge rst)) if (rst) z <= 2;"""
    assert_both_compute(design_of(source(body, "y, z"), cycles=6, set=TIES), lambda a: 16 + (1 + 2 * a) % 8)


def test_read_verilog_runs_the_same_blocks(source):
    body = "wire [2:0] w; always @* w = a; always @(posedge clk or posedge rst) y <= rst ? 3'd1 : y + w;"
    with pytest.warns(match="read_verilog was used"):
        assert_both_compute(design_of(source(body), cycles=6, set=TIES), lambda a: 1 + 2 * a)


@needs_icarus
def test_harmless_timing_and_shared_counters_compile(source):
    body = """
    `define LATER #1
    integer i; reg watched;
    always @(posedge clk or posedge rst) if (rst) y <= 0; else for (i = 0; i < 3; i = i + 1) y[i] <= `LATER a[i] ^ y[0];
    always @(posedge clk) for (i = 0; i < 3; i = i + 1) z[i] <= a[2 - i];
    always @(posedge clk) begin watched <= 0; @(posedge clk) watched <= 1; end
    if (0) begin always @(posedge clk) begin wait (go) z <= 0; end end
    initial begin #1 $display("started"); end"""
    assert compare(source(body, "y, z"), cycles=6, ties=TIES) == ({}, [], [])


@needs_icarus
def test_an_x_times_zero_stays_x_from_edge_to_edge(source):
    body = """reg [2:0] unset, some, zero = 0;
    always @(posedge clk) begin some <= a[0] ? unset : a; zero <= zero & {3{go}}; y <= some * zero === 3'd0; end"""
    assert compare(source(body), cycles=5, ties=TIES) == ({}, [], [])


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("always @(posedge clk or posedge rst) y <= y + a;", "lists edges of clk and rst but tests neither"),
        ("wire gated = clk & go; always @(posedge gated or posedge rst) y <= rst ? 0 : a;", "a register on gated"),
        ("always @(posedge clk or posedge y[2]) if (y[2]) y <= a; else y <= y + 1;", "may never settle"),
        ("always @(posedge clk) y <= a; always @(posedge clk) y <= 1;", "y has more than one driver"),
        ("always @(posedge clk) y <= a; always @(posedge rst) y <= 0;", "blocks with different edges"),
        ("always @(posedge clk) if (a[0]) y <= 2; always @(posedge clk) if (a[1]) y <= 1;", "not say which wins"),
        ("always @(posedge clk) if (go) y <= 2; always @(posedge clk) if (go) y <= 1;", "not say which wins"),
    ],
)
def test_refusals_name_the_line(source, body, message):
    with pytest.raises(LhrsError, match=rf"d\.sv:2: .*{message}"):
        design_of(source(body), cycles=2, set="go=1")


@pytest.mark.parametrize("script", ["proc; opt", "synth"])
def test_the_flip_flops_of_a_netlist(source, script):
    body = """
    always @(posedge clk or posedge rst) if (rst) y <= 5; else if (go) y <= y + a;
    always @(posedge clk or negedge go) if (!go) z <= a; else z <= z + 1;
    always @(posedge clk or posedge rst or negedge go) if (rst) w <= 1; else if (!go) w <= 6; else w <= w + a;"""
    design = design_of(netlist_of(source(body, "y, z, w"), script), cycles=6, set=TIES)
    assert_both_compute(design, lambda a: (5 + 2 * a) % 8 | (a + 2) % 8 << 3 | (1 + 2 * a) % 8 << 6)


def test_a_state_that_repeats_is_not_unrolled_further(source):
    body = "reg [6:0] count = 3; always @(posedge clk) count <= count == 96 ? 0 : count + 1; always @* y = count ^ a;"
    design = design_of(source(body), cycles=100_000, set=TIES)
    assert_both_compute(design, lambda a: (3 + 100_000) % 97 ^ a)


def test_a_long_busy_run_is_refused(source, monkeypatch):
    monkeypatch.setattr("lhrs.logic.unroll.TRIAL_CYCLES", 100)
    with pytest.raises(LhrsError, match=r"--cycles 100000: .* after 101 edges.* limit .* --cycles 50000"):
        design_of(source("initial y = 0; always @(posedge clk) y <= y + a;"), cycles=100_000)


def test_a_huge_memory_is_refused(source, monkeypatch):
    monkeypatch.setattr("lhrs._process._PATIENCE_SECONDS", 0.01)
    body = """typedef logic [63:0] row; row rows [2**20]; initial for (int i = 0; i < 2**20; i++) rows[i] = 0;
    always @(posedge clk) begin rows[{7{a}}] = a; y <= rows[{6{a}}]; end"""
    with pytest.raises(LhrsError, match=r"d\.sv: the memory rows has 67,108,864 bits of state, above the size limit"):
        design_of(source(body), cycles=2)


def test_a_huge_memory_in_a_netlist_is_refused(source):
    path = source("reg [63:0] rows [0:2**20-1]; always @(posedge clk) begin rows[{7{a}}] <= a; y <= rows[{6{a}}]; end")
    with pytest.raises(LhrsError, match=r"with rows, the design has 67,108,\d+ bits of state"):
        design_of(netlist_of(path, "proc"), cycles=2)

"""Promises, and statements that are false or stay open."""

import json

import pytest
from amaranth.hdl import Assert, Assume, Module
from amaranth.lib import wiring
from click.testing import CliRunner
from qdk import qsharp

import lhrs
from lhrs.cli import main
from lhrs.graph.integers import integers_of
from lhrs.verify.assertions.findings import findings_of
from tests.plan.scopes.test_modular import EXAMPLES, compiled
from tests.programs import MEASURED, design_of

ADDER = {"top": "add_modulo", "assertions": True, "in_place": {"y": "b"}}


def with_statements(*lines, more=""):
    body = "".join(f"always_comb {line};\n" for line in lines)
    return f"module m (input [31:0] a, b, output [31:0] y); assign y = a ^ b;\n{body}{more}\nendmodule"


def test_samples_keep_a_promise_that_few_inputs_do(tmp_path):
    design = design_of(tmp_path, with_statements("assume (a + b == 32'd123456 && a > b)"), assertions=True)
    samples = findings_of(design).samples
    a, b = (integers_of(rows, signed=False) for rows in (samples[:32], samples[32:]))
    assert ((a + b) % 2**32 == 123456).all()
    assert (a > b).all()
    assert len(set(a.tolist())) > 100


def test_a_promise_that_no_input_keeps_is_an_error(tmp_path):
    with pytest.raises(lhrs.LhrsError, match=r"m\.sv:\d: no input keeps this promise and that at .*m\.sv:\d"):
        compiled(tmp_path, with_statements("assume (a < b)", "assume (b < a)"))


def test_a_statement_that_one_input_breaks_is_an_error(tmp_path):
    with pytest.raises(lhrs.LhrsError, match=r"m\.sv:2: this assertion is false for a=0xdeadbeef, b=0x12345678"):
        compiled(tmp_path, with_statements("assert (a != 32'hdeadbeef || y != 32'hcc99e897)"))


def test_a_precondition_never_narrows_the_inputs(tmp_path):
    verilog = (
        with_statements(more="part inner (a);")
        + "\nmodule part (input [31:0] x); always_comb assume (x != 77777); endmodule"
    )
    with pytest.raises(lhrs.LhrsError, match=r"m\.sv:4: this precondition is not met for a=0x12fd1"):
        compiled(tmp_path, verilog, top="m")


def test_a_statement_counts_only_where_it_is_reached(tmp_path):
    assert compiled(tmp_path, with_statements("if (a == b) assert (y == 0)")).report["unproved_assertions"] == []


def test_without_the_flag_statements_are_dropped(tmp_path):
    path = tmp_path / "m.sv"
    path.write_text(with_statements("assert (a == 0)"))
    assert lhrs.synthesize(path).report["unproved_assertions"] == []


def test_a_clocked_statement_is_refused(tmp_path):
    verilog = "module m (input clk, a, output y); assign y = a;\nalways @(posedge clk) assert (a); endmodule"
    with pytest.raises(lhrs.LhrsError, match=r"m\.sv:2: --assertions cannot use this assert"):
        compiled(tmp_path, verilog)


def test_a_proof_that_needs_an_open_statement_is_conditional(tmp_path):
    verilog = """module m (input [23:0] a, b, output [23:0] y); wire [23:0] one = a * b, other = (a + 24'd1) * b - b;
        wire [23:0] difference = one ^ other; assign y = difference ^ b;
        always_comb assert (difference == 0);
      endmodule"""
    report = compiled(tmp_path, verilog, in_place={"y": "b"}, verify="full", verify_seconds=60, **MEASURED).report
    assert report["verified"] == "conditional"
    assert report["unproved_assertions"] == [f"{tmp_path / 'm.sv'}:3"]


@pytest.mark.parametrize("ending", ["kmx", "qasm", "real"])
def test_a_file_states_its_promise_and_is_checked_within_it(tmp_path, ending):
    path, report = tmp_path / f"c.{ending}", tmp_path / "r.json"
    lhrs.synthesize(EXAMPLES / "modular.sv", **ADDER).write(path)
    assert 'Promise: right only for inputs that meet "assume (a < P && b < P)".' in path.read_text()
    command = ["verify", str(path), str(EXAMPLES / "modular.sv"), "--top", "add_modulo", "--verify", "full"]
    assert CliRunner().invoke(main, [*command, "--assertions", "--report", str(report)]).exit_code == 0
    assert json.loads(report.read_text())["verified"] == "proved"
    assert "if the circuit was compiled with --assertions" in CliRunner().invoke(main, command).output


def test_qsharp_idles_on_an_input_that_keeps_the_promise(tmp_path):
    verilog = """module m (input [2:0] a, output [2:0] y); assign y = a * 3 % 7;
        always_comb assume (a < 7 && a != 0); endmodule"""
    compiled(tmp_path, verilog, in_place={"y": "a"}, gates="toffoli").write(tmp_path / "m.qs")
    qsharp.init()
    qsharp.eval((tmp_path / "m.qs").read_text())
    for control, expected in (("", 5), ("X(c);", 1)):
        program = f"""{{ use c = Qubit(); use a = Qubit[3]; {control} X(a[0]); X(a[2]); Controlled m([c], a);
            Reset(c); Std.Measurement.MeasureInteger(a) }}"""
        assert qsharp.eval(program) == expected


class Doubler(wiring.Component):
    a: wiring.In(16)
    y: wiring.Out(16)

    def __init__(self, claimed_limit):
        self.claimed_limit = claimed_limit
        super().__init__()

    def elaborate(self, _platform):
        m = Module()
        m.d.comb += [self.y.eq((self.a << 1) % 65521), Assume(self.a < 65521), Assert(self.y < self.claimed_limit)]
        return m


def test_amaranth_has_the_same_statements():
    result = lhrs.synthesize(Doubler(65521), assertions=True, in_place={"y": "a"}, **MEASURED)
    assert result.costs.toffoli_count <= 2 * 16
    with pytest.raises(lhrs.LhrsError, match=r"test_findings\.py:\d+: this assertion is false for a=0x7ff8"):
        lhrs.synthesize(Doubler(65520), assertions=True)

"""What real repositories hold: test benches, cell models, file lists and libraries."""

import json
import re
from pathlib import Path

import pytest

import lhrs as package
from lhrs._errors import DesignWarning, LhrsError
from lhrs.read.design import read_design
from lhrs.read.options import FrontEnd
from tests.cli.conftest import lhrs  # noqa: F401
from tests.read.test_design import INPUTS, assert_computes

pytestmark = pytest.mark.filterwarnings("error::lhrs._errors.DesignWarning")
FILES = INPUTS / "files"
LIBERTY = """
library(cells) {
  cell(NAND_CELL) { area: 1; pin(A) { direction: input; } pin(B) { direction: input; }
    pin(Y) { direction: output; function: "!(A & B)"; } }
  cell(FILL) { area: 1; }
  cell(STRANGE) { pin(Y) { direction: output; } }
}
"""


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def write(files):
        for name, text in files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_text(text)
        return list(map(Path, files))

    return write


def nand(a, b):
    return ~(a & b)


@pytest.mark.parametrize("value", ["1", "USE_XOR"])
def test_an_enum_parameter(value):
    assert_computes(read_design([FILES / "enum_param.sv"], FrontEnd(parameters=(("KIND", value),))), lambda a, b: a ^ b)


def test_a_name_that_the_sources_lack():
    with pytest.raises(LhrsError, match=r"-P KIND: 'USE_OR' is not"):
        read_design([FILES / "enum_param.sv"], FrontEnd(parameters=(("KIND", "USE_OR"),)))


def test_a_test_bench_is_never_the_top():
    assert read_design([FILES / "with_tb.v"], FrontEnd()).name == "both"


def test_modules_that_are_switched_off_or_unused_do_no_harm(write):
    text = """
    `ifdef FORMAL module check(input a); m u(a); endmodule `endif
    // synthesis translate_off
    module monitor(input a); endmodule
    // synthesis translate_on
    module bench #(parameter N = (2)) (); `define ONE 1
      class c; rand int x; endclass missing u(); initial fork forever #1; join
    endmodule : bench
    module m(input a, output y); assign y = a ^ `ONE; endmodule
    """
    assert_computes(read_design(write({"d.sv": text}), FrontEnd()), lambda a: ~a)


def test_a_netlist_with_its_cell_models():
    design = read_design([FILES / "cell_netlist.v", FILES / "cells.v"], FrontEnd())
    assert design.name == "net"
    assert_computes(design, nand)


def test_the_advice_for_fpga_cells_works():
    with pytest.raises(LhrsError, match=r"fpga\.v:1: there is no module LUT2") as error:
        read_design([FILES / "fpga.v"], FrontEnd())
    models = Path(re.search(r"cell models (.*cells_sim\.v)", str(error.value))[1])
    design = read_design([FILES / "fpga.v", models, FILES / "fpga_globals.v"], FrontEnd(top="fpga"))
    assert_computes(design, lambda a, b: a & b)


def test_primitives(write):
    assert_computes(read_design([FILES / "udp.v"], FrontEnd()), lambda a, b, s: b if s else a)
    text = "primitive p(q, d, e); output reg q; input d, e; table 1 1 : ? : 1; ? 0 : ? : -; endtable endprimitive\n"
    with pytest.raises(LhrsError, match="primitive with state") as error:
        read_design(write({"d.v": text + "module m(input a, b, output y); p u(y, a, b); endmodule"}), FrontEnd())
    assert "--" not in str(error.value)


def test_the_dialect_of_yosys_is_read_with_a_warning(write):
    text = "module m(input [1:0] a, output y);\nalways @* y = ^a; endmodule"
    with pytest.warns(DesignWarning, match=r"d\.v:2: .*read_verilog was used"):
        assert_computes(read_design(write({"d.v": text}), FrontEnd()), lambda a: a ^ a >> 1)
    with pytest.raises(LhrsError, match="misreads table t"):
        read_design(write({"d.v": text.replace("^a;", "t[$signed(a)]; reg t [-2:1]; initial t[0] = 1;")}), FrontEnd())


def test_a_liberty_library(write):
    design = read_design([FILES / "cell_netlist.v"], FrontEnd(liberty=tuple(write({"my cells.lib": LIBERTY}))))
    assert_computes(design, nand)
    with pytest.raises(LhrsError, match="--liberty"):
        read_design([FILES / "cell_netlist.v"], FrontEnd())
    with pytest.raises(LhrsError, match=r"bad\.lib"):
        read_design([FILES / "cell_netlist.v"], FrontEnd(liberty=tuple(write({"bad.lib": "library(x) { cell("}))))


def test_a_file_list_on_the_command_line_and_in_python(lhrs):  # noqa: F811
    lhrs("synth", "-f", FILES / "sources.f", "--report", "r.json")
    report = json.loads(Path("r.json").read_text())
    assert (report["design"], report["t_count"]) == ("net", 4)
    assert package.synthesize(file_list=FILES / "sources.f").report == report
    assert "DESIGN" in lhrs("synth", status=2).stderr


def test_all_that_a_file_list_may_hold(write, monkeypatch):
    monkeypatch.setenv("RTL", "my rtl")
    write(
        {
            "sim/all.f": "# Sources\n-sv +incdir+../inc+../lib\n+define+K=2+UNUSED /* both */\n-F more.f\n"
            '"../${RTL}/top.v" // top',
            "sim/more.f": "-y ../lib +libext+.sv\n-f all.f\n-DSTEP=1",
            "inc/w.vh": "`define W 3",
            "lib/add.sv": "module add(input [2:0] a, output [2:0] y); assign y = a * `K + `STEP; endmodule",
            "lib/spare.sv": "module spare(input a, output y); assign y = a; endmodule",
            "my rtl/top.v": '`include "w.vh"\nmodule top(input [`W-1:0] a, output [`W-1:0] y); add u(a, y); endmodule',
        }
    )
    assert_computes(read_design([Path("sim/all.f")], FrontEnd(defines=(("K", "3"),))), lambda a: 3 * a + 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\ngone.v", r"l\.f:2: there is no gone\.v"),
        ("$NO_SUCH_VARIABLE/a.v", "no variable NO_SUCH_VARIABLE"),
        ("-f", "needs a value"),
        ("-pvalue+W=8", r"does not know -pvalue"),
        ("a.v", "could be"),
        ("", "no design file"),
    ],
)
def test_a_bad_file_list(write, text, message):
    write({"sub/l.f": text, "sub/a.v": "", "a.v": ""})
    with pytest.raises(LhrsError, match=message):
        read_design([], FrontEnd(file_lists=(Path("sub/l.f"),)))


def test_a_changed_list_is_not_up_to_date(lhrs, write):  # noqa: F811
    write({"l.f": "+define+K=1 d.v", "d.v": "module m(output [1:0] y); assign y = `K; endmodule"})
    command = ("synth", "-f", "l.f", "-o", "c.real", "--stamp", "stamp", "--strategy", "table")
    lhrs(*command)
    assert "Up to date" in lhrs(*command).stdout
    write({"l.f": "+define+K=2 d.v"})
    assert "Up to date" not in lhrs(*command).stdout


def test_a_liberty_library_serves_a_netlist_too(write):
    cell = "cell \\NAND_CELL \\u\n connect \\A \\a\n connect \\B \\b\n connect \\Y \\y\nend"
    text = f"module \\net\nwire input 1 \\a\nwire input 2 \\b\nwire output 3 \\y\n{cell}\nend\n"
    netlist, library = write({"net.il": text, "cells.lib": LIBERTY})
    assert_computes(read_design([netlist], FrontEnd(liberty=(library,))), nand)


def test_a_library_only_supplies_missing_modules(write):
    assert_computes(read_design([FILES / "library/all.f"], FrontEnd()), lambda a: a + 1)

    def adder(name, step):
        return f"module {name}(input [3:0] a, output [3:0] y); assign y = a + {step}; endmodule\n"

    top = "module top(input [3:0] a, output [3:0] y); wire [3:0] b, c; p u(a, b); q v(b, c); r w(c, y); endmodule\n"
    write(
        {
            "l.f": "top.v -v first.v -y lib -v last.v",
            "top.v": f"{top}`ifdef NO\n{adder('p', 0)}`endif",
            "first.v": adder("p", 1),
            "lib/another.v": adder("another", 0) + adder("q", 0),
            "lib/p.v": adder("p", 0),
            "lib/q.v": adder("q", 2),
            "last.v": adder("q", 0) + adder("r", 4) + adder("top", 0),
        }
    )
    assert_computes(read_design([Path("l.f")], FrontEnd()), lambda a: a + 7)

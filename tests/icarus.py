"""What Icarus Verilog shows for a module, on every input."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

needs_icarus = pytest.mark.skipif(shutil.which("iverilog") is None, reason="needs Icarus Verilog")


def icarus_rows(source, name, inputs, outputs):
    """For each value of all input bits, the output bits as text of 0, 1, x and z, lowest first.

    The ports are anything with a `name` and a `width`.
    """
    connections, sizes = _connections(inputs, outputs)
    bench = f"""
    module bench;
      reg [{sizes[0]}:0] x; wire [{sizes[1] - 1}:0] y; integer n;
      {name} design_under_test({", ".join(connections)});
      initial begin
        #1 x = -1;
        for (n = 0; n < {1 << sizes[0]}; n = n + 1) begin #1 x = n; #1 $display("=%b", y); end
      end
    endmodule
    """
    return _printed(bench, source)


def clocked_rows(source, name, inputs, outputs, cycles, ties):
    """The same after some rising edges of `clk`, with a copy of the module for each input. `ties` are single bits.

    They change between edges, and everything is 10 time units apart, so that short delays in the module run out.
    """
    connections, sizes = _connections(inputs, outputs)
    connections += [f".{port}({port})" for port in ("clk", *ties)]
    edges = (
        " ".join(f"{port} = {(values + values[-1:] * cycles)[edge]};" for port, values in ties.items())
        for edge in range(cycles)
    )
    bench = f"""
    module bench;
      reg {", ".join(["clk", *ties])}; genvar n;
      for (n = 0; n < {1 << sizes[0]}; n = n + 1) begin
        reg [{sizes[0]}:0] x; wire [{sizes[1] - 1}:0] y;
        {name} copy({", ".join(connections)});
        initial begin #1 x = n; #({30 * cycles + 20} + n) $display("=%b", y); end
      end
      initial begin #10 {"".join(f"{edge} #10 clk = 1; #10 clk = 0; #10 " for edge in edges)}; end
    endmodule
    """
    return _printed(bench, source)


def _connections(inputs, outputs):
    connections, sizes = [], []
    for bus, ports in (("x", inputs), ("y", outputs)):
        start = 0
        for port in ports:
            connections.append(f".\\{port.name} ({bus}[{start} +: {port.width}])")
            start += port.width
        sizes.append(start)
    return connections, sizes


def _printed(bench, source):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "bench.v").write_text(bench)
        command = [
            "iverilog",
            "-g2012",
            "-gstrict-expr-width",
            "-s",
            "bench",
            "-o",
            "bench",
            "bench.v",
            Path(source).absolute(),
        ]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        printed = subprocess.run(["vvp", "-n", "bench"], cwd=folder, capture_output=True, text=True, check=True).stdout
    return [line[:0:-1] for line in printed.splitlines() if line.startswith("=")]

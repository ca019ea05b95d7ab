"""The quick proof that stands in for Yosys's `check` in a very wide design."""

import subprocess
import sys

import pytest

# In a process of its own, since an error in Yosys ends that.
_PROGRAM = """
import sys
from pyosys import libyosys
from lhrs.read.yosys.child.soundness import is_plainly_sound
design = libyosys.Design()
design.run_pass("read_verilog " + sys.argv[1])
sys.exit(0 if is_plainly_sound(design.top_module()) else 7)
"""


@pytest.mark.parametrize(
    ("body", "is_sound"),
    [
        ("assign w[3:0] = a[3:0] + 1, w[7:4] = ~w[3:0];", True),
        ("assign w[4:0] = a[4:0] + 1, w[7:4] = a[3:0];", False),
        ("assign w[3:0] = a[3:0] + 1, w[7:5] = a[2:0];", False),
        ("assign w[3:0] = w[7:4] + 1, w[7:4] = ~w[3:0];", False),
        ("assign w = {a[6:0], 1'bz};", False),
    ],
)
def test_it_doubts_each_fault(tmp_path, body, is_sound):
    (tmp_path / "m.v").write_text(
        f"module m (input [7:0] a, output [7:0] y); wire [7:0] w; {body} assign y = w; endmodule"
    )
    done = subprocess.run([sys.executable, "-c", _PROGRAM, "m.v"], cwd=tmp_path, capture_output=True)
    assert done.returncode == (0 if is_sound else 7)

from pathlib import Path
from types import SimpleNamespace

from tests.icarus import icarus_rows, needs_icarus

ARGUMENTS = ("fixed", "-x*x", "--input", "s1.7", "--output", "s1.8", "--error", "5e-3")


@needs_icarus
def test_the_verilog_meets_its_bound_in_icarus(lhrs):
    printed = lhrs(*ARGUMENTS, "--domain", "-1", "1", "-o", "2 squares.v", "--plot", "error.svg").output
    assert "(all 256 inputs tried)" in printed
    assert "<svg" in Path("error.svg").read_text()
    rows = icarus_rows(
        "2 squares.v", "_2_squares", [SimpleNamespace(name="x", width=8)], [SimpleNamespace(name="y", width=9)]
    )
    errors = [
        abs(((int(row[::-1], 2) ^ 256) - 256) / 256 + (((x ^ 128) - 128) / 128) ** 2) for x, row in enumerate(rows)
    ]
    assert len(errors) == 256
    assert max(errors) <= float(printed.split("worst error")[1].split()[0]) <= 5e-3


def test_a_refusal_writes_nothing(lhrs):
    assert "must end in .v" in lhrs(*ARGUMENTS, "-o", "f.qasm", status=2).stderr
    assert "cannot hold" in lhrs(*ARGUMENTS, "--output", "u1.8", "-o", "f.v", status=1).stderr
    assert "is outside s1.7" in lhrs(*ARGUMENTS, "--domain", "0", "1e999999999999", "-o", "f.v", status=2).stderr
    assert not list(Path().glob("f.*"))

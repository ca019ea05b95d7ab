import random

import numpy as np
import pytest
from click.testing import CliRunner

from benchmarks import fp_accuracy, fp_check
from lhrs.fp.format import FLOAT32, Format
from lhrs.logic.network import Design, Network, Port


def wires(width):
    """y = b, with the ports in the unusual order."""
    network = Network.of(2 * width, [], range(2, 2 * width + 2, 2))
    return Design("wires", network, (Port("b", width), Port("a", width)), (Port("y", width),))


def judge(monkeypatch, operation, function, spoil=lambda y: y):
    """The verdict on a stand-in that rounds a binary64 function to binary32, and then spoils the patterns."""

    def evaluate(design, operands):
        with np.errstate(all="ignore"):
            y = function(*(np.array(x, np.uint32).view(np.float32).astype(float) for x in operands)).astype(np.float32)
        return {"y": spoil(np.where(np.isnan(y), 0x7FC00000, y.view(np.uint32))).tolist()}

    monkeypatch.setattr(fp_check, "evaluate", evaluate)
    return fp_check.check(None, operation, FLOAT32, 1000)


@pytest.mark.parametrize("width", [6, 16, 64, 65, 128])
def test_values_pass_through_the_simulator(width):
    bits = random.Random(width).getrandbits
    a, b = ([bits(width) for _ in range(131)] for _ in "ab")
    assert fp_check.evaluate(wires(width), [a, b]) == {"y": b}


def test_right_results_pass(monkeypatch):
    assert judge(monkeypatch, "add", np.add).failures == 0
    verdict = judge(monkeypatch, "ln", np.log)
    assert verdict.failures == 0
    assert 0.49 < verdict.worst_ulps < 0.501


@pytest.mark.parametrize(("operation", "function"), [("add", np.add), ("ln", np.log)])
@pytest.mark.parametrize(
    "spoil",
    [
        pytest.param(lambda y: y + ((y > 0) & (y < 0x7F000000)), id="one ulp up"),
        pytest.param(lambda y: y - ((y > 0) & (y < 0x7F000000)), id="one ulp down"),
        pytest.param(lambda y: np.where(y == 0, 0x80000000, y), id="sign of zero"),
        pytest.param(lambda y: y + (y == 0), id="nearly zero"),
        pytest.param(lambda y: y + (y == 0x7FC00000), id="payload"),
        pytest.param(lambda y: y - (y == 0x7F800000), id="largest number for infinity"),
    ],
)
def test_wrong_results_fail(monkeypatch, operation, function, spoil):
    verdict = judge(monkeypatch, operation, function, spoil)
    assert verdict.failures
    assert "y is 0x" in verdict.examples[0]
    assert operation == "add" or verdict.worst_ulps >= 1


def test_commands_fail_on_a_wrong_netlist(monkeypatch, tmp_path):
    for module in fp_check, fp_accuracy:
        monkeypatch.setattr(module, "netlist", lambda operation, format, flush_to_zero: wires(format.bits))
    table = ["--results", str(tmp_path / "r.jsonl"), "--operation", "add", "--format", "16", "--vectors", "10"]
    for command, arguments in (fp_check.main, ["add", "--exponent", "3", "--mantissa", "2"]), (fp_accuracy.main, table):
        result = CliRunner().invoke(command, arguments)
        assert result.exit_code == 1
        assert " wrong" in result.stdout


def test_accuracy_table_resumes(monkeypatch, tmp_path):
    monkeypatch.setitem(fp_accuracy.FORMATS, "16", Format(exponent=3, mantissa=2))
    arguments = ["--results", str(tmp_path / "r.jsonl"), "--operation", "cmp", "--format", "16"]
    for measured in True, False:
        result = CliRunner().invoke(fp_accuracy.main, arguments)
        assert result.exit_code == 0
        assert "| cmp | correct |" in result.stdout
        assert ("1/1 cmp" in result.stderr) == measured

"""Each kind of modular design at 32 bits, as a unitary circuit with a control, within a budget. kickmix checks each."""

import pytest

import lhrs
from lhrs.strategies.overwrite import strategy
from tests import kickmix
from tests.plan.scopes.test_modular import EXAMPLES, PRIME, SPELLINGS, module

FORM = {"assertions": True, "strategy": "overwrite", "gates": "toffoli", "controlled": True}
FIELD = {"N": 32, "P": PRIME}


@pytest.fixture(autouse=True)
def only_scopes(monkeypatch):
    """At this size the other planners would be tried as well, which takes a minute for the power and the quotient."""
    monkeypatch.setattr(strategy, "TUNABLES", strategy.TUNABLES._replace(most_ands_beside_scopes=0))


def check(result, budget, function, names):
    assert result.costs.qubits <= budget
    assert result.report["options"]["uncompute"] == "unitary"
    kickmix.check(result, function, draw=lambda rng: {name: rng.randrange(1, PRIME) for name in names})


@pytest.mark.parametrize(
    "body",
    ["t = a + b; y = t % P;", "y = b >= a ? b - a : b - a + P;", "y = 2 * b % P;", "t = b[0] ? b + P : b; y = t >> 1;"],
)
def test_a_step_in_place(tmp_path, body):
    path = tmp_path / "m.sv"
    path.write_text(module(body, 32, PRIME))
    result = lhrs.synthesize(path, in_place={"y": "b"}, max_qubits=175, **FORM)
    check(result, 175, lambda v: {"y": SPELLINGS[body][0](v, PRIME) % PRIME}, "ab")
    assert result.report["verified"] == "proved"


def test_a_product(tmp_path):
    path = tmp_path / "m.sv"
    path.write_text(module("y = 64'(a) * b % P;", 32, PRIME))
    result = lhrs.synthesize(path, max_qubits=300, **FORM)
    check(result, 300, lambda v: {"y": v["a"] * v["b"] % PRIME}, "ab")


def test_a_power():
    parameter = {**FIELD, "E": 16, "G": 1000003}
    result = lhrs.synthesize(EXAMPLES / "modular.sv", top="power_modulo", parameter=parameter, max_qubits=180, **FORM)
    check(result, 180, lambda v: {"y": pow(1000003, v["e"], PRIME)}, "")


def test_a_quotient(tmp_path):
    path = tmp_path / "m.sv"
    path.write_text(f"""module m (input [31:0] x, y, output [31:0] z);
      quotient #(32, 32'd{PRIME}) divide (x, y, z);
      always_comb assume (x != 0 && x < 32'd{PRIME} && y < 32'd{PRIME});
    endmodule""")
    sources = [path, EXAMPLES / "secp256k1.sv"]
    result = lhrs.synthesize(
        sources, top="m", in_place={"z": "y"}, max_qubits=270, verify="full", verify_seconds=30, **FORM
    )
    check(result, 270, lambda v: {"z": v["y"] * pow(v["x"], -1, PRIME) % PRIME}, "xy")
    assert result.report["verified"] == "conditional"

"""Arithmetic modulo a constant. kickmix checks the large circuits, and all inputs are tried on the small ones."""

import re
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lhrs
from tests import kickmix
from tests.programs import MEASURED

EXAMPLES = Path(__file__).parents[3] / "examples"
PRIME = 2**32 - 5


def module(body, width, modulus):
    return f"""module m (input c, input [{width - 1}:0] a, b, output logic [{width - 1}:0] y);
        localparam N = {width}; localparam [N+1:0] P = {width + 2}'d{modulus};
        logic [N:0] t;
        always_comb begin assume (a < P && b < P); t = 0; {body} end
      endmodule"""


def compiled(folder, verilog, **options):
    path = folder / "m.sv"
    path.write_text(verilog)
    return lhrs.synthesize(path, assertions=True, **options)


# Each has its function, and its Toffolis for each bit.
SPELLINGS = {
    "t = a + b; y = t % P;": (lambda v, p: v["b"] + v["a"], 4),
    "t = a + b; y = t >= P ? t - P : t;": (lambda v, p: v["b"] + v["a"], 4),
    "t = a + b; if (t > P - 1) t -= P; y = t;": (lambda v, p: v["b"] + v["a"], 4),
    "t = b - a; y = t[N] ? t + P : t;": (lambda v, p: v["b"] - v["a"], 4),
    "y = b >= a ? b - a : b - a + P;": (lambda v, p: v["b"] - v["a"], 4),
    "y = b - a + (b < a ? P : 0);": (lambda v, p: v["b"] - v["a"], 4),
    "y = (a + P - b) % P;": (lambda v, p: v["a"] - v["b"], 8),
    "y = b == 0 ? 0 : P - b;": (lambda v, p: -v["b"], 4),
    "y = 2 * b % P;": (lambda v, p: 2 * v["b"], 2),
    "t = {b, 1'b0}; y = t < P ? t : t - P;": (lambda v, p: 2 * v["b"], 2),
    "t = b[0] ? b + P : b; y = t >> 1;": (lambda v, p: v["b"] * (p + 1) // 2, 2),
    "y = b[0] ? (b + P) >> 1 : b >> 1;": (lambda v, p: v["b"] * (p + 1) // 2, 2),
    "t = a + b; y = c ? t % P : b;": (lambda v, p: v["b"] + v["c"] * v["a"], 5.1),
    "t = 2 * b % P; y = (t + (c ? a : 0)) % P;": (lambda v, p: 2 * v["b"] + v["c"] * v["a"], 6.2),
    "t = (b + P - a) % P; y = (t[0] ? t + P : t) >> 1;": (lambda v, p: (v["b"] - v["a"]) * (p + 1) // 2, 5.1),
    "y = (b + 64'd1000003) % P;": (lambda v, p: v["b"] + 1000003, 3),
    "y = b * 64'd1000003 % P;": (lambda v, p: v["b"] * 1000003, 75),
    "y = (b + 65'(a) * a) % P;": (lambda v, p: v["b"] + v["a"] ** 2, 120),
}


@pytest.mark.parametrize("body", SPELLINGS)
def test_it_runs_in_place(tmp_path, body):
    function, toffolis = SPELLINGS[body]
    result = compiled(tmp_path, module(body, 32, PRIME), in_place={"y": "b"}, **MEASURED)

    def draw(rng):
        return {name: rng.choice([0, PRIME - 1, *[rng.randrange(PRIME)] * 4]) for name in "ab"}

    kickmix.check(result, lambda v: {"y": function(v, PRIME) % PRIME}, draw=draw)
    assert result.costs.toffoli_count <= toffolis * 32
    assert result.report["unproved_assertions"] == []


@settings(max_examples=25)
@given(st.sampled_from(list(SPELLINGS)), st.integers(1, 15), st.data())
def test_a_near_miss_is_right_or_refused(tmp_path_factory, body, half, data):
    """One token is changed. The check tries all inputs that keep the promise."""
    changes = {">=": ">", ">": ">=", "<": "<=", "-": "+", "+": "-", "P": "(P + 2)", "1": "2", "a": "b", "N": "N - 1"}
    found = data.draw(st.sampled_from(list(re.finditer(r">=|(?<= )[-+<>1](?=[ ;)])|\b[PaN]\b", body))))
    changed = body[: found.start()] + data.draw(st.sampled_from([changes[found[0]], found[0]])) + body[found.end() :]
    verilog = module(changed, 5, 2 * half + 1)
    options = data.draw(st.sampled_from([{"in_place": {"y": "b"}}, {"oracle": "xor"}, {"controlled": True}]))
    try:
        result = compiled(tmp_path_factory.mktemp("near"), verilog, strategy="overwrite", verify="full", **options)
        outcome = result.report["verified"]
    except lhrs.LhrsError as error:
        outcome = "refused" if "cannot overwrite" in str(error) else str(error)
    assert outcome in ("exhaustive", "refused")


POINT = {"X": 5, "Y": 77}


def point_sum(v):
    slope = (v["y"] - POINT["Y"]) * pow(v["x"] - POINT["X"], -1, PRIME)
    x = (slope * slope - v["x"] - POINT["X"]) % PRIME
    return {"sum_x": x, "sum_y": (slope * (POINT["X"] - x) - POINT["Y"]) % PRIME}


@pytest.mark.parametrize("options", [MEASURED, {"gates": "toffoli", "controlled": True, "max_qubits": 270}])
def test_a_point_addition(options):
    result = lhrs.synthesize(
        EXAMPLES / "secp256k1.sv",
        parameter={"N": 32, "P": PRIME, **POINT},
        assertions=True,
        in_place={"sum_x": "x", "sum_y": "y"},
        **options,
    )
    kickmix.check(result, point_sum, draw=lambda rng: {name: rng.randrange(6, PRIME) for name in "xy"})
    assert result.costs.qubits <= options.get("max_qubits", 205)
    assert result.costs.toffoli_count <= (62_000 if options is MEASURED else 120_000)
    # That a GCD ends is beyond the solver.
    assert any(line.endswith("secp256k1.sv:45") for line in result.report["unproved_assertions"])


def test_a_power_takes_its_exponent_in_windows():
    parameter = {"N": 32, "E": 12, "P": PRIME, "G": 1000003}
    result = lhrs.synthesize(
        EXAMPLES / "modular.sv", top="power_modulo", parameter=parameter, strategy="overwrite", **MEASURED
    )
    kickmix.check(result, lambda v: {"y": pow(1000003, v["e"], PRIME)})
    # One bit at a time, each of the 11 products would take over 2,000.
    assert result.costs.toffoli_count < 12 * 1_400

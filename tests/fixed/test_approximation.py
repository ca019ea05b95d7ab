"""Designs meet their bounds, as mpmath finds from the gates."""

import math

import mpmath
import pytest

import lhrs
from benchmarks.fixed import OTHERS, Function
from lhrs import LhrsError, OptionError
from lhrs.fixed import Approximation, search
from lhrs.fixed.expression import DEFINED, PRIMITIVES, Expression
from lhrs.fixed.problem import Format
from lhrs.fixed.taylor import coefficient_bound
from lhrs.read.amaranth import read_amaranth
from tests import kickmix
from tests.networks import evaluate

SMALL = {"input": "s3.8", "output": "s4.10", "error": 2e-3}
HUGE = "1e999999999999"
TINY = "1e-999999999999"
LONG = "9" * 5000


@pytest.fixture(autouse=True)
def one_candidate(monkeypatch):
    monkeypatch.setattr(search, "_CANDIDATES", 1)


@pytest.mark.parametrize("function", OTHERS, ids=lambda function: function.expression)
def test_the_bound_holds(function):
    expression, _, source, result, domain, error, accumulate = function
    component = Approximation(
        expression, input=source, output=result, domain=domain, error=error, accumulate=accumulate
    )
    network, width, k = read_amaranth(component, "f").network, len(component.x), 123 * accumulate
    errors = [
        function.error_at(code, evaluate(network, code % 2**width | k << width) - k) for code in function.codes(100)
    ]
    assert component.worst_error / 4 < max(errors) <= component.worst_error <= error


def test_a_callable_in_place_in_kickmix():
    component = Approximation(math.cos, accumulate=True, **SMALL)
    assert "callable is interpolated" in component.method
    result = lhrs.synthesize(component, in_place={"y": "k"}, gates="toffoli", uncompute="measure")
    network = read_amaranth(component, "f").network
    table = [evaluate(network, x) for x in range(2048)]
    assert all(
        abs((y ^ 8192) - 8192 - 1024 * math.cos(((x ^ 1024) - 1024) / 256)) <= 2.048 for x, y in enumerate(table)
    )
    kickmix.check(result, lambda case: {"y": (case["k"] + table[case["x"]]) % 2**14})


def test_a_spike_between_all_samples_is_found():
    component = Approximation("exp(-(1e6*(x-0.3))^2)", input="u0.32", output="u1.8", error=0.05)
    assert abs(evaluate(read_amaranth(component, "f").network, round(0.3 * 2**32)) - 256) <= 0.05 * 256


@pytest.mark.parametrize(
    ("expression", "exact", "changes"),
    [
        ("cbrt(x)", math.cbrt, {}),
        ("cbrt(x)", math.cbrt, {"input": "s3.24"}),
        ("asinh(x)", math.asinh, {"input": "s16.8", "domain": (-32768, -1024)}),
        ("x**65", lambda x: x**65, {"input": "s1.24"}),
        ("min(x, 1e70)", float, {}),
        (f"max(x, -{HUGE}) + {TINY}", float, {"domain": (TINY, 4)}),
    ],
)
def test_negative_and_extreme_operands(expression, exact, changes):
    settings = {"input": "s3.4", "output": "s5.6", "error": 0.1, **changes}
    component = Approximation(expression, **settings)
    network = read_amaranth(component, "f").network
    function = Function(expression, exact, **{"domain": Format.parse(settings["input"], "").limits, **settings})
    for code in function.codes(50):
        assert function.error_at(code, evaluate(network, code % 2 ** len(component.x))) <= 0.1


def test_any_output_is_within_a_huge_error():
    assert math.isfinite(Approximation("x", **{**SMALL, "error": HUGE}).worst_error)


@pytest.mark.parametrize("expression", ["cbrt(x)", "asinh(x)", "x**-3", "x**67", "min(x, x*x)", "max(x, x*x*x)"])
def test_derivatives_are_bounded_at_a_negative_x(expression):
    function = Expression(expression)
    coefficient = abs(mpmath.taylor(function, -1.25, 3)[3])
    assert coefficient <= coefficient_bound(function, -1.250001, -1.249999, 3) <= 1.02 * coefficient


@pytest.mark.parametrize("name", [*PRIMITIVES, *DEFINED])
def test_functions_and_their_derivatives_agree_with_mpmath(name):
    others = {
        "log2": lambda x: mpmath.log(x, 2),
        "exp2": lambda x: 2**x,
        "abs": abs,
        "min": min,
        "max": max,
        "pow": pow,
    }
    exact = others.get(name) or getattr(mpmath, name.replace("arc", "a"))
    second, x = [0.5] * (name in ("min", "max", "pow")), mpmath.mpf(1.25 if name == "acosh" else 0.625)
    expression = Expression(f"{name}({', '.join(map(str, ['x*x', *second]))})")
    assert expression(x) == pytest.approx(exact(x * x, *second))
    coefficient = abs(mpmath.taylor(lambda x: exact(x * x, *second), x, 4)[4])
    assert coefficient - 1e-9 <= coefficient_bound(expression, x - 1e-6, x + 1e-6, 4) <= 1.02 * coefficient + 1e-2


@pytest.mark.parametrize(
    ("expression", "changes", "kind", "message"),
    [
        ("1/x", {}, LhrsError, "a pole or no real value at x = 0; leave that out"),
        ("log(x)", {}, LhrsError, "no real value at x = -4"),
        ("x**(1/3)", {}, LhrsError, "no real value at x = -4"),
        ("9**9**9**9", {}, LhrsError, "a number that is too large to compute"),
        (f"sin({HUGE}*x)", {}, LhrsError, "a number that is too large to compute"),
        ("(" * 30 + "x" + "^1e300)" * 30, {}, LhrsError, "a number that is too large to compute"),
        (f"{HUGE}*x", {}, LhrsError, "s4.10 cannot hold"),
        ("x+1e70-1e70", {}, LhrsError, "cannot be computed in 192 bits at x = -4"),
        pytest.param(LONG, {}, OptionError, "at most 400 characters", id="long expression"),
        ("tan(x)", {}, LhrsError, "s4.10 cannot hold; give --output more integer bits"),
        ("x", {"output": "u4.10"}, LhrsError, "give --output a sign"),
        ("x", {"error": 1e-4}, OptionError, "below the resolution.*give the output 15 fraction bits"),
        ("x", {"error": "nan"}, OptionError, "not a number"),
        ("x", {"error": 0}, OptionError, "above 0"),
        ("x", {"error": TINY}, OptionError, f"--error {TINY} is below the resolution.*allow more$"),
        ("x", {"error": LONG}, OptionError, "over 400 characters"),
        ("x", {"error": -(10**5000)}, OptionError, "above 0"),
        ("x", {"error": 1e-15, "output": "s4.60"}, LhrsError, "search would be too large"),
        ("x", {"domain": (0, 5)}, OptionError, "outside s3.8"),
        ("x", {"domain": (0, HUGE)}, OptionError, "outside s3.8"),
        ("x", {"domain": (f"-{HUGE}", 0)}, OptionError, "outside s3.8"),
        ("x", {"domain": (0, 10**5000)}, OptionError, "outside s3.8"),
        ("x", {"domain": (0, LONG)}, OptionError, "over 400 characters"),
        ("x", {"domain": (0, "9**9**9**9")}, OptionError, "too large to compute"),
        ("x", {"domain": (0, "1e70+1-1e70")}, OptionError, "cannot be computed in 192 bits"),
        ("x", {"domain": (0, 1, 10**5000)}, OptionError, "a pair of numbers"),
        ("x", {"input": f"s{LONG}.8"}, OptionError, "such as s7.32"),
        ("x", {"output": 10**5000}, OptionError, "such as s7.32"),
        ("x", {"domain": ("pi", 3)}, OptionError, "holds no value"),
        ("x", {"input": "q3.8"}, OptionError, "such as s7.32"),
        ("x", {"input": "s40.40"}, OptionError, "1 to 64 bits"),
        ("__import__('os')", {}, OptionError, "there is no function __import__"),
        ("x.real", {}, OptionError, "x.real is not allowed"),
        ("y", {}, OptionError, "there is no name y"),
        ("2x", {}, OptionError, "is no expression"),
        ("min(x)", {}, OptionError, "takes 2 arguments"),
    ],
)
def test_refusals(expression, changes, kind, message):
    with pytest.raises(kind, match=message) as refusal:
        Approximation(expression, **{**SMALL, **changes})
    assert len(str(refusal.value)) < 300

import mpmath
import pytest
import softfloatpy

from benchmarks.fp_reference import CORRECTLY_ROUNDED, FUNCTIONS, Codec, by_mpfr, by_numpy
from benchmarks.fp_vectors import vectors
from lhrs.fp.format import FLOAT16, FLOAT32, FLOAT64

NAN, INFINITY, ONE, MINUS = 0x7E00, 0x7C00, 0x3C00, 0x8000


@pytest.mark.parametrize("format", [FLOAT32, FLOAT64])
@pytest.mark.parametrize("operation", [*CORRECTLY_ROUNDED, "cmp"])
def test_rounding_of_mpfr_matches_the_processor(operation, format):
    operands = vectors(operation, format, 3000)
    assert by_mpfr(operation, format, operands) == by_numpy(operation, format, operands)


@pytest.mark.parametrize(("operation", "method"), [("add", "add"), ("sub", "sub"), ("mult", "mul"), ("div", "div")])
def test_half_precision_matches_softfloat(operation, method):
    operands = vectors(operation, FLOAT16, 3000)
    numbers = [[softfloatpy.Float16.from_bytes(x.to_bytes(2)) for x in column] for column in operands]
    results = map(getattr(softfloatpy.Float16, method), *numbers)
    patterns = [NAN if y.is_nan() else int.from_bytes(y.to_bytes()) for y in results]
    for reference in by_numpy, by_mpfr:
        assert reference(operation, FLOAT16, operands) == {"y": [(y, y, 0) for y in patterns]}


@pytest.mark.parametrize("operation", FUNCTIONS)
def test_neighbours_enclose_the_value_of_mpmath(operation):
    functions = {
        "invsqrt": [lambda x: 1 / mpmath.sqrt(x)],
        "exp": [mpmath.exp],
        "ln": [mpmath.ln],
        "log2": [lambda x: mpmath.log(x, 2)],
        "sincos": [mpmath.sin, mpmath.cos],
        "sincospi": [mpmath.sinpi, mpmath.cospi],
    }[operation]
    decode, inputs = Codec(FLOAT16).decode, range(3, 0x4980, 97)
    for function, column in zip(functions, by_mpfr(operation, FLOAT16, [inputs]).values(), strict=True):
        for x, (below, above, fraction) in zip(inputs, column, strict=True):
            low, high = float(decode(below)), float(decode(above))
            assert above - below in (0, 1)
            assert low + fraction * (high - low) == pytest.approx(float(function(float(decode(x)))), rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("operation", "port", "x", "y"),
    [
        ("invsqrt", "y", MINUS, MINUS | INFINITY),
        ("invsqrt", "y", 0x4400, 0x3800),
        ("exp", "y", MINUS | INFINITY, 0),
        ("exp", "y", INFINITY - 1, INFINITY),
        ("ln", "y", ONE, 0),
        ("ln", "y", MINUS | ONE, NAN),
        ("log2", "y", 1, 0xCE00),
        ("sincos", "sin", MINUS, MINUS),
        ("sincos", "cos", INFINITY, NAN),
        ("sincospi", "sin", ONE, 0),
        ("sincospi", "sin", MINUS | ONE, MINUS),
        ("sincospi", "sin", 0xB800, MINUS | ONE),
        ("sincospi", "cos", 0xBE00, 0),
    ],
)
def test_special_cases_allow_one_result(operation, port, x, y):
    assert by_mpfr(operation, FLOAT16, [[x]])[port] == [(y, y, 0)]


@pytest.mark.parametrize(
    ("a", "b", "gradual", "flushed"),
    [
        pytest.param(0x8200, 0x4400, 0x8800, MINUS, id="subnormal input"),
        pytest.param(0x0400, 0x3BFF, 0x0400, 0, id="normal only if rounded as a subnormal"),
        pytest.param(0x0401, 0x3BFE, 0x0400, 0x0400, id="tiny only before rounding"),
    ],
)
def test_flush_to_zero_judges_after_rounding(a, b, gradual, flushed):
    for flush_to_zero, y in (False, gradual), (True, flushed):
        assert by_mpfr("mult", FLOAT16, [[a], [b]], flush_to_zero=flush_to_zero) == {"y": [(y, y, 0)]}

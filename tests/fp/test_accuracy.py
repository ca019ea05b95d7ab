"""Every operation's netlist, read back from its Verilog, against the processor's arithmetic and MPFR."""

import pytest

from benchmarks.fp_check import check, netlist
from benchmarks.fp_reference import BINARY, OPERATIONS
from lhrs.fp import catalog
from lhrs.fp.format import BFLOAT16, FLOAT16, FLOAT32, FLOAT64, Format

STANDARD = {"16": FLOAT16, "32": FLOAT32, "64": FLOAT64, "bfloat16": BFLOAT16}


def assert_accurate(operation, format, flush_to_zero=False):
    design = netlist(operation, format, flush_to_zero=flush_to_zero)
    verdict = check(design, operation, format, 5000, flush_to_zero=flush_to_zero)
    assert not verdict.failures, "\n".join(verdict.examples)


def test_every_operation_is_checked():
    assert set(OPERATIONS) == set(catalog.OPERATIONS) - {"gaussian"}


@pytest.mark.parametrize("format", STANDARD)
@pytest.mark.parametrize("operation", OPERATIONS)
def test_standard_format(operation, format):
    assert_accurate(operation, STANDARD[format])


@pytest.mark.parametrize("shape", ["short exponent", "short mantissa"])
@pytest.mark.parametrize("operation", OPERATIONS)
def test_odd_format_on_all_inputs(operation, shape):
    if shape == "short exponent":
        assert_accurate(operation, Format(exponent=3, mantissa=4 if operation in BINARY else 10))
    else:
        assert_accurate(operation, Format(exponent=4 if operation in BINARY else 9, mantissa=2))


@pytest.mark.parametrize("operation", OPERATIONS)
def test_flush_to_zero_on_all_inputs(operation):
    assert_accurate(operation, Format(exponent=4, mantissa=3 if operation in BINARY else 8), flush_to_zero=True)

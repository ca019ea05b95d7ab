import gmpy2
import numpy as np
import pytest

from benchmarks.fp_reference import OPERATIONS, Codec
from benchmarks.fp_vectors import hardest_reductions, vectors
from lhrs.fp.format import FLOAT16, FLOAT32, FLOAT64, Format


def test_small_designs_get_every_input():
    assert vectors("exp", FLOAT16, 1) == [list(range(1 << 16))]
    assert len(set(zip(*vectors("add", Format(exponent=3, mantissa=2), 1), strict=True))) == 1 << 12


@pytest.mark.parametrize(("exponent", "mantissa"), [(3, 112), (15, 2), (8, 23)])
@pytest.mark.parametrize("operation", OPERATIONS)
def test_vectors_fit_the_format(operation, exponent, mantissa):
    format = Format(exponent=exponent, mantissa=mantissa)
    for column in vectors(operation, format, 500):
        assert 0 <= min(column) < max(column) < 1 << format.bits


def test_the_seed_decides():
    assert vectors("div", FLOAT32, 50, seed=1) == vectors("div", FLOAT32, 50, seed=1) != vectors("div", FLOAT32, 50)


def test_the_known_worst_reduction_of_binary64_is_found():
    # Muller, Elementary Functions: the binary64 number nearest to a multiple of pi/2.
    wide = gmpy2.context(precision=1400)
    found = map(Codec(FLOAT64).decode, hardest_reductions(FLOAT64, wide.div(wide.const_pi(), 2)))
    assert 6381956970095103 * 2**797 in found


@pytest.mark.parametrize(("operation", "function"), [("add", np.add), ("mult", np.multiply), ("div", np.divide)])
def test_drawn_vectors_reach_ties_and_both_ends_of_the_range(operation, function):
    a, b = (np.array(column[-5000:], np.uint32).view(np.float32) for column in vectors(operation, FLOAT32, 5000))
    with np.errstate(all="ignore"):
        rounded, wide = abs(function(a, b)), abs(function(a, b, dtype=np.float64))
        ties = abs(wide - rounded) == np.spacing(rounded).astype(np.float64) / 2
    limits = np.finfo(np.float32)
    for kind in ties, rounded == limits.max, rounded == limits.smallest_normal, rounded == limits.smallest_subnormal:
        assert np.count_nonzero(kind) >= 5

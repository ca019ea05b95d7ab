import numpy as np

from lhrs.logic.network import Network
from lhrs.verify.rare.coverage import Case, Coverage

A, B, C = 2, 4, 6
INNER = 4
A_AND_B_BUT_NOT_C = Network.of(3, [(A, B, False), (2 * INNER, C ^ 1, False)], [10])


def coverage_of(a, b, c):
    coverage = Coverage(A_AND_B_BUT_NOT_C)
    coverage.add(-np.array([[a], [b], [c]], dtype=np.uint64))
    return {case for case in Case if coverage.has(INNER, case)}


def test_a_case_counts_only_where_it_shows():
    assert coverage_of(1, 1, 1) == {Case.ONE}
    assert coverage_of(1, 1, 0) == {Case.ONE, Case.BOTH_OPERANDS}
    assert coverage_of(1, 0, 0) == {Case.ZERO, Case.LEFT_OPERAND_ALONE}
    assert coverage_of(0, 1, 0) == {Case.ZERO, Case.RIGHT_OPERAND_ALONE}


def test_the_conditions_open_the_path_to_the_output():
    coverage = Coverage(A_AND_B_BUT_NOT_C)
    assert coverage.conditions(INNER, Case.ONE) == [2 * INNER]
    assert coverage.conditions(INNER, Case.LEFT_OPERAND_ALONE) == [A, B ^ 1, C ^ 1]

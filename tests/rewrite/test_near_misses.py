"""A design that is almost an idiom gets the circuit for what it says."""

import pytest

from lhrs.rewrite.algebra.remainders import Remainder
from tests.icarus import needs_icarus
from tests.near_misses import IDIOMS, NearMiss, fault_of, module_text, near_miss

pytestmark = [needs_icarus, pytest.mark.filterwarnings("ignore::lhrs.DesignWarning")]


@pytest.mark.parametrize("seed", range(0, len(IDIOMS), 2))
def test_a_near_miss_equals_icarus(seed, tmp_path):
    assert fault_of(near_miss(seed), tmp_path / "m.v") is None


def test_a_rewrite_that_forgets_a_condition_is_found_out(monkeypatch, tmp_path):
    short_register = IDIOMS["restoring division"].replace("reg [3:0] r", "reg [2:0] r")
    case = NearMiss("", "", module_text(short_register), {"strategy": "overwrite"})
    assert fault_of(case, tmp_path / "m.v") is None
    monkeypatch.setattr(Remainder, "is_whole", True)
    assert "wrong bits" in fault_of(case, tmp_path / "m.v")

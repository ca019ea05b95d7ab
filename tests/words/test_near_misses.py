"""A design that is almost an idiom gets the circuit for what it says."""

import pytest

from lhrs.words import graph
from tests.icarus import needs_icarus
from tests.near_misses import IDIOMS, fault_of, near_miss

pytestmark = [needs_icarus, pytest.mark.filterwarnings("ignore::lhrs.DesignWarning")]
CUT_ROTATION = 861
"""The seed that narrows the bits which wrap round."""


@pytest.mark.parametrize("seed", range(0, len(IDIOMS), 2))
def test_a_near_miss_equals_icarus(seed, tmp_path):
    assert fault_of(near_miss(seed), tmp_path / "m.v") is None


def test_a_matcher_that_forgets_a_condition_is_found_out(monkeypatch, tmp_path):
    monkeypatch.setattr(graph._Shift, "keeps", lambda *_: True)
    assert "wrong bits" in fault_of(near_miss(CUT_ROTATION), tmp_path / "m.v")

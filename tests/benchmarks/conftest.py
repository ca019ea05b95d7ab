import pytest

from lhrs.logic.aiger import aiger_bytes
from tests.networks import multiplier


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "original").mkdir()
    (tmp_path / "original/mul.aig").write_bytes(aiger_bytes(multiplier(4)))
    return tmp_path

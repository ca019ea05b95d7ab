import gc
import os

import pytest
from hypothesis import HealthCheck, settings

# The QDK reports its use to its maker unless this is set before it is imported.
os.environ["QDK_PYTHON_TELEMETRY"] = "none"
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# Whether a command says that it is compiling depends on which tests ran before it.
os.environ["LHRS_QUIET"] = "1"

# Seeded and quick. No deadline: the first example pays for compiling the kernels.
settings.register_profile(
    "lhrs", derandomize=True, deadline=None, max_examples=40, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("lhrs")


def pytest_configure():
    """The tools that judge our circuits make millions of objects, which need no searching for garbage."""
    gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(autouse=True)
def private_cache(tmp_path_factory, monkeypatch):
    """Sweeps keep their journals there."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.getbasetemp() / "cache"))

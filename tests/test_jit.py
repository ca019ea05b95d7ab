import os
import subprocess
import sys
import tomllib
from pathlib import Path

from lhrs._jit import _TESTED_NUMBA, _source_stamps
from lhrs.strategies.mapping import cuts, mapper


def test_cached_machine_code_depends_on_imported_files_too():
    stamps = mapper._choose_cuts._cache._cache_file._source_stamp
    assert set(_source_stamps(Path(cuts.__file__))) < set(stamps)


def test_the_package_asks_for_the_tested_versions():
    (_, first), (_, last) = _TESTED_NUMBA
    project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
    assert f"numba>=0.{first},<0.{last + 1}" in project["dependencies"]


UNTESTED_NUMBA = """
import numba
numba.version_info = numba.version_info._replace(short=(9, 0))
from lhrs.logic import strash
from lhrs.logic.network import Network
print(strash.strash(Network.of(2, [(2, 4, False), (4, 2, False)], [6, 8])).num_gates)
print("_nrt" in strash.add_gate.targetoptions, "save" in vars(strash._rebuild._cache._cache_file))
"""


def test_another_numba_gets_plain_caching(tmp_path):
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    printed = subprocess.check_output([sys.executable, "-c", UNTESTED_NUMBA], env=environment, text=True)
    assert printed.split() == ["1", "False", "False"]
    assert list(tmp_path.rglob("*.nbi"))


def test_cached_code_runs_without_the_compiler(tmp_path):
    script = """if True:
        import sys
        from lhrs.logic.network import Network
        from lhrs.logic.strash import strash
        print(strash(Network.of(2, [(2, 4, False), (4, 2, False)], [6, 8])).num_gates, "numba.np.linalg" in sys.modules)
    """
    environment = {**os.environ, "NUMBA_CACHE_DIR": str(tmp_path)}
    printed = [subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) for _ in range(2)]
    assert printed == ["1 True\n", "1 False\n"]

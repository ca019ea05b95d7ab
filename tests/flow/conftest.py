import os
import shutil
import subprocess
import sys
import sysconfig

import pytest

STAND_IN = """
import json, os
from lhrs.cli.make import make_arguments
print(json.dumps(make_arguments(os.environ)))
"""


@pytest.fixture
def make(tmp_path):
    """Run make in tmp_path, with lhrs on the PATH and no trace of a make that runs the tests."""
    if shutil.which("make") is None:
        pytest.skip("needs make")
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    inherited["PATH"] = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])

    def run(*arguments, status=0, **environment):
        done = subprocess.run(
            ["make", *arguments], cwd=tmp_path, env=inherited | environment, capture_output=True, text=True
        )
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return run


@pytest.fixture
def stand_in(tmp_path):
    """A .venv/bin/lhrs that prints the arguments of `synth` as JSON, and compiles nothing."""
    program = tmp_path / ".venv/bin/lhrs"
    program.parent.mkdir(parents=True)
    program.write_text(f"#!/bin/sh\nexec '{sys.executable}' -c '{STAND_IN}'\n")
    program.chmod(0o755)

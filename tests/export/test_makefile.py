"""What `make quantum` passes to lhrs, seen by a stand-in that prints its arguments."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.skipif(shutil.which("make") is None, reason="needs make")


@pytest.fixture
def make(tmp_path):
    shutil.copy(ROOT / "Makefile", tmp_path)
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / ".venv/bin").mkdir(parents=True)
    for name in ("pyproject.toml", ".venv/bin/pip", ".venv/.lhrs"):
        (tmp_path / name).touch()
    (tmp_path / ".venv/bin/lhrs").write_text('#!/bin/sh\nprintf "%s\\n" "$@"\n')
    (tmp_path / ".venv/bin/lhrs").chmod(0o755)
    return lambda *variables: subprocess.run(
        ["make", "quantum", *variables], cwd=tmp_path, env={"PATH": os.environ["PATH"]}, capture_output=True, text=True
    )


def outputs(stem):
    return ["-o", f"{stem}.qasm", "-o", f"{stem}.real", "-o", f"{stem}.qs", "--report", f"{stem}.json"]


def test_example_is_found_by_name(make):
    assert make("DESIGN=adder.v").stdout.splitlines() == ["synth", "examples/adder.v", *outputs("./adder")]


def test_paths_and_flags_stay_text(make, tmp_path):
    name, out = """it's a "$(b)" `c` $d""", "my $HOME's"
    (tmp_path / f"{name}.v").touch()
    result = make(f"DESIGN={name}.v", f"OUT={out}", "LHRS_FLAGS=-k 6 -I 'a $b'")
    assert result.stdout.splitlines() == ["synth", f"{name}.v", *outputs(f"{out}/{name}"), "-k", "6", "-I", "a $b"]
    assert (tmp_path / out).is_dir()


@pytest.mark.parametrize(("variables", "message"), [((), "Name a design"), (("DESIGN=no.v",), "no file no.v")])
def test_missing_design(make, variables, message):
    result = make(*variables)
    assert result.returncode != 0
    assert message in result.stderr

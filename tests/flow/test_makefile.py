"""`make quantum` in this repo, with the set-up marked as done."""

import json
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(autouse=True)
def clone(tmp_path, stand_in):
    shutil.copy(ROOT / "Makefile", tmp_path)
    for folder in ("examples", "flow"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    for name in ("pyproject.toml", ".venv/bin/pip", ".venv/.lhrs"):
        (tmp_path / name).touch()


def test_example_is_found_by_name_and_written_here(make):
    outputs = [f"--output=adder.{ending}" for ending in ("qasm", "real", "qs")]
    arguments = json.loads(make("quantum", "DESIGN=adder.v").stdout)
    assert arguments[:5] == ["examples/adder.v", *outputs, "--report=adder.json"]


def test_own_file_comes_before_an_example(make, tmp_path):
    (tmp_path / "adder.v").touch()
    assert json.loads(make("quantum", "DESIGN=adder.v").stdout)[0] == "adder.v"


def test_name_stays_text_in_the_set_up(make, tmp_path):
    name = """it's a "$(error expanded)" `c` $d.v"""
    (tmp_path / name).touch()
    assert json.loads(make("quantum", f"DESIGN={name}").stdout)[0] == name


def test_default_goal_is_help(make):
    assert make().stdout.startswith("make quantum DESIGN=")


@pytest.mark.parametrize(("variables", "message"), [((), "Name a design"), (("DESIGN=no.v",), "no file no.v")])
def test_missing_design(make, variables, message):
    assert message in make("quantum", *variables, status=2).stderr

"""No published cost rises by over 2%. The figures are read from the README and docs/."""

import re
import shutil

import click
import pytest
from click.testing import CliRunner

from benchmarks.pins.__main__ import main
from benchmarks.pins.in_ci import ci_pins, is_in_ci
from benchmarks.pins.measuring import check
from benchmarks.pins.pages import Page
from benchmarks.pins.pin import Pin, Source, by_design
from benchmarks.pins.tables import TABLES
from benchmarks.publish import REPOSITORY, commands

PINS = by_design(ci_pins(REPOSITORY))
WITHOUT_COSTS = {"parts", "mapper", "exorcism", "fp_accuracy"}


@pytest.mark.parametrize("design", PINS)
def test_published_costs_hold(design):
    failures = check(PINS[design]).failures
    assert not failures, "\n".join(failures)


@pytest.fixture
def pages(tmp_path):
    shutil.copytree(REPOSITORY / "docs", tmp_path / "docs")
    shutil.copy(REPOSITORY / "README.md", tmp_path)
    return tmp_path


def edit(page, pattern, replacement):
    text, count = re.subn(pattern, replacement, page.read_text("utf-8"))
    assert count
    page.write_text(text, "utf-8")


def run(pages, *arguments):
    return CliRunner().invoke(main, [*arguments, "--pages", str(pages), "-j", "1"])


def test_two_percent_is_the_limit():
    pin = Pin("page.md:1", Source("d"), ["-k", 6], {"qubits": 100, "t_count": 1000})
    assert pin.rises({"qubits": 102, "t_count": 1020}) == pin.falls({"qubits": 98, "t_count": 980}) == []
    assert pin.rises({"qubits": 50, "t_count": 1021}) == ["page.md:1: d -k 6: t_count rose from 1,000 to 1,021"]
    assert pin.falls({"qubits": 97, "t_count": 2000}) == ["page.md:1: d -k 6: qubits fell from 100 to 97"]


@pytest.mark.parametrize(
    ("cell", "status", "message"),
    [("1 / 999", 1, "qubits rose from 1 to"), ("999 / 1", 1, "toffoli_count rose"), ("999 / 999", 0, "qubits fell")],
)
def test_the_command_compares_with_the_page(pages, cell, status, message):
    edit(pages / "README.md", r"(\| `b \+= a`[^|]*\|[^|]*\|)[^|]*", rf"\1 {cell} ")
    done = run(pages, "readme", "--design", "add")
    assert done.exit_code == status
    assert re.search(rf"README.md:\d+: add .*--in-place y=b: {message}", done.output)


def test_a_budget_that_no_longer_fits_fails():
    source = Source("majority", arguments=(REPOSITORY / "examples/majority.v",))
    (failure,) = check([Pin("page.md:1", source, ["--max-qubits", 2], {"t_count": 4})]).failures
    assert "does not fit in 2 qubits" in failure


def test_the_epfl_rows_need_their_folder(pages, folder):
    edit(pages / "docs/speed.md", r"\| hyp \| [\d,]+ / [\d,]+", "| mul4 | 1 / 1")
    (folder / "original/mul.aig").rename(folder / "original/mul4.aig")
    arguments = ["default_run", "--design", "original/mul4.aig"]
    assert "need --epfl" in run(pages, *arguments).output
    assert "t_count rose from 1" in run(pages, *arguments, "--epfl", str(folder)).output


@pytest.mark.parametrize(
    ("pattern", "replacement", "message"),
    [
        ("<!-- depths -->", "", "has no line"),
        (r"\| T-depth \|", "| T depth |", "lacks a column 'T-depth'"),
        (r"\| cadd \|", "| other |", "no benchmark is known for 'other'"),
        (r"(\| cadd \|[^|]*\|)[^|]*", r"\1 few ", "should hold toffoli_depth, not 'few'"),
    ],
)
def test_a_table_that_cannot_be_read_is_an_error(pages, pattern, replacement, message):
    edit(pages / "docs/depth.md", pattern, replacement)
    with pytest.raises(click.ClickException, match=message):
        ci_pins(pages)


def test_every_published_table_of_circuits_has_pins(tmp_path):
    assert commands(tmp_path, tmp_path, 1, None).keys() - TABLES.keys() == WITHOUT_COSTS


def test_the_manual_counts_the_pins_of_each_table():
    stated = {
        row.label.strip("`"): row.figures("runs", "all") | row.figures("in CI", "in CI")
        for row in Page(REPOSITORY, "docs/benchmarks.md").table("## Pinned costs", 1)
    }
    pins = {table: list(read(REPOSITORY)) for table, read in TABLES.items()}
    assert stated == {
        table: {"all": len(found), "in CI": sum(is_in_ci(table, pin) for pin in found)} for table, found in pins.items()
    }

"""Numbers in options."""

import json

import pytest

from lhrs import LhrsError, OptionError
from lhrs._options import parse_options
from lhrs.read.numbers import whole_number
from tests.cli.conftest import lhrs  # noqa: F401
from tests.networks import evaluate
from tests.read.test_clocked import design_of
from tests.read.test_design import INPUTS, assert_computes

LONG = "9" * 5000


@pytest.mark.parametrize(
    ("word", "number"),
    [
        ("4'shf", -1),
        ("4'sh7", 7),
        ("4'sd8", -8),
        ("4'h0f", 15),
        ("-4'sb1111", 1),
        ("8 'H f_f", 255),
        ("'shf", 15),
        ("'shffffffff", -1),
        ("'h1ffffffff", 2**33 - 1),
        ("-010", -10),
        ("1_000", 1000),
        ("0b11", 3),
        ("4'b12", None),
        ("4'bx", None),
        ("1e3", None),
        ("", None),
    ],
)
def test_values(word, number):
    assert whole_number(word, "--set k") == number


@pytest.mark.parametrize(
    ("word", "message"),
    [("4'hff", "needs 8 bits, but its size is 4"), ("0'd0", "size from 1"), (f"{LONG}'sd1", "size from 1")],
    ids=["too large", "no size", "huge size"],
)
def test_a_literal_must_fit_its_size(word, message):
    with pytest.raises(OptionError, match=f"--set k: .*{message}"):
        parse_options({"set": {"k": word}})


def test_a_parameter_cannot_have_a_huge_size():
    with pytest.raises(OptionError, match=r"-P KIND: .{,40} must have a size from 1"):
        design_of(INPUTS / "files/enum_param.sv", parameter={"KIND": f"{LONG}'d1"})


def test_a_signed_literal_is_extended_with_its_sign():
    assert_computes(design_of(INPUTS / "files/set_literal.v", set="k=4'shf"), lambda a: 0xFF * a)


def test_thousands_of_digits(tmp_path):
    text = "module m #(parameter P = 0) (input [16999:0] k, output [15:0] y); assign y = {P[16600+:8], k[16600+:8]};"
    (tmp_path / "d.v").write_text(text + "endmodule")
    number = 10**5000 - 1
    options = {"set": f"k={LONG}", "parameter": {"P": number}}
    assert evaluate(design_of(tmp_path / "d.v", **options).network, 0) == 0x101 * (number >> 16600 & 0xFF)
    # Stamps and sweeps print the options, and reports hold them.
    parsed = parse_options(options)
    assert hex(number) in repr(parsed)
    assert json.loads(json.dumps(parsed.for_report()))["set"] == {"k": [hex(number)]}
    with pytest.raises(LhrsError, match=r"--set k: 0x\w{18}\.\.\.f{10} does not fit in 8 bits"):
        design_of(INPUTS / "files/set_literal.v", set={"k": [number]})


@pytest.mark.parametrize("name", ["cycles", "max_t", "jobs"])
def test_a_count_of_thousands_of_digits_gets_a_short_error(lhrs, name):  # noqa: F811
    with pytest.raises(OptionError, match=r"must be a whole number.{,80}$"):
        parse_options({name: 10**5000})
    flag = "--" + name.replace("_", "-")
    error = lhrs("synth", "mul.v", flag, LONG, status=2).stderr
    assert flag in error
    assert len(error) < 300

"""What users see of the proof by parts."""

import pytest

import lhrs
from lhrs.verify import by_parts
from lhrs.verify.limits import LimitError
from lhrs.verify.parts.routines import Prover

PRODUCT = "module m #(N = 16) (input [N-1:0] a, b, output [2*N-1:0] y);\nassign y = a * b;\nendmodule"


@pytest.fixture
def product(tmp_path):
    path = tmp_path / "m.sv"
    path.write_text(PRODUCT)
    return path


def test_a_proof_that_is_little_work_runs_by_default(product):
    assert lhrs.synthesize(product, strategy="overwrite").report["verified"] == "proved"


def test_one_that_is_more_work_runs_only_on_request(product, monkeypatch):
    monkeypatch.setattr(by_parts, "_WORK_BESIDE_ANY_RUN", 100)
    assert lhrs.synthesize(product, strategy="overwrite").report["verified"] == "sampled"
    assert lhrs.synthesize(product, strategy="overwrite", verify="full").report["verified"] == "proved"


def test_undecided_names_the_open_part(product, monkeypatch):
    prove_routine = Prover.prove_routine

    def give_up_on_the_sum(prover, routine):
        if routine.name == "m_sum":
            raise LimitError("a limit")
        prove_routine(prover, routine)

    monkeypatch.setattr(Prover, "prove_routine", give_up_on_the_sum)
    monkeypatch.setattr("lhrs.verify.levels._MOST_GATES_IN_ONE_PIECE", 0)
    with pytest.warns(
        lhrs.DesignWarning, match=r"not proved: the proof reached a limit, in routine m_sum \(.*m.sv:2\)"
    ):
        assert lhrs.synthesize(product, parameter={"N": 64}, verify="full").report["verified"] == "undecided"

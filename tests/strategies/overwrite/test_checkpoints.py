"""Ripples can be cut at any of their places, and cuts make a pipeline narrower."""

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from lhrs._flow import compile_design
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.search.build import build_checked
from lhrs.search.search import price
from lhrs.strategies.overwrite.plans import Planner
from lhrs.strategies.overwrite.rewritten import rewritten_task
from lhrs.strategies.overwrite.ripple import ripples
from lhrs.strategies.strategy import Family, Task
from lhrs.words.graph import word_graph
from tests.strategies.overwrite.test_plans import FORMS, SEEDS
from tests.word_graphs import Builder, random_design


def check_random_cuts(data, design, **options):
    task = rewritten_task(Task(design, parse_options({"verify": "full", **options})))
    planner = Planner(task.design, ripples(word_graph(task.design.words)), task.form, 32)
    assume(planner.places)
    cuts = sorted(data.draw(st.sets(st.sampled_from(planner.places), min_size=1, max_size=3)))
    plans = price([Family.priced(planner.with_checkpoints(cuts))], None, [], task.form.gates)
    for plan in (plans[0], plans[-1]):
        assert build_checked(plan, task, silent).verdict in ("exhaustive", "proved")


@given(st.data(), SEEDS, FORMS)
def test_random_cuts(data, seed, form):
    check_random_cuts(data, random_design(seed), **form)


@given(st.data(), SEEDS, FORMS)
def test_random_cuts_of_phase_oracles(data, seed, form):
    check_random_cuts(data, random_design(seed, output_bits=1), **{**form, "oracle": "phase"})


@given(st.data(), SEEDS, FORMS)
def test_random_cuts_before_an_input_is_overwritten(data, seed, form):
    builder = Builder(a=4, b=4, k=4)
    a, b, k = builder.inputs.values()
    term = builder.cell(["div", "mod"][seed % 2], 4, A=builder.add(a, b), B=[*b[:3], "1"])
    check_random_cuts(data, builder.design(y=builder.add(k, term)), in_place={"y": "k"}, **form)


def pipeline(steps):
    builder = Builder(a=12, b=12)
    word, b = builder.inputs.values()
    for _ in range(steps):
        word = builder.cell("div", 12, A=b + word, B=[*word[:11], "1"])
    return builder.design(y=word)


@pytest.mark.parametrize("uncompute", ["unitary", "measure"])
def test_checkpoints_narrow_a_pipeline(uncompute):
    design, options = pipeline(4), {"strategy": "overwrite", "uncompute": uncompute}
    default = compile_design(design, parse_options(options), silent)
    narrow = compile_design(design, parse_options({**options, "minimize": "qubits"}), silent)
    assert "checkpoint" in narrow.report["choice"]
    assert narrow.costs.qubits < 0.8 * default.costs.qubits
    assert narrow.costs.t_count < 4 * default.costs.t_count

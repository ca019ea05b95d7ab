"""Lookups and their erasure, alone and in designs."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lhrs._flow import compile_design
from lhrs._options import parse_options
from lhrs._progress import silent
from lhrs.circuit.gates import CODE, KIND_SHIFT, Kind
from lhrs.logic.simulate import all_assignments
from lhrs.routines.unary_iteration import lookup_and_erasure
from lhrs.search.build import build_checked
from lhrs.search.search import price
from lhrs.strategies.overwrite.plans import Planner
from lhrs.strategies.overwrite.rewritten import rewritten_task
from lhrs.strategies.overwrite.ripple import ripples
from lhrs.strategies.strategy import Family, Task
from lhrs.verify.simulate import run
from lhrs.words.graph import word_graph
from lhrs.words.lookups import with_lookups
from tests.strategies.overwrite.test_plans import FORMS, SEEDS
from tests.word_graphs import Builder


def random_rows(rng, size, width, steps):
    """With few steps, the rows come in runs."""
    rows = [rng.getrandbits(width)]
    for _ in range(1, 1 << size):
        rows.append(rng.getrandbits(width) if rng.random() < steps / (1 << size) else rows[-1])
    return rows


def columns_of(rows, width):
    return tuple(sum((row >> place & 1) << index for index, row in enumerate(rows)) for place in range(width))


@given(SEEDS, st.integers(2, 8), st.sampled_from([1, 3, 70]), st.sampled_from([3, 20, 256]), st.booleans())
def test_a_random_table_is_looked_up_and_erased(seed, size, width, steps, measured):
    rows = random_rows(random.Random(seed), size, width, steps)
    rows[0] = rows[1] ^ 1
    lookup, erasure = lookup_and_erasure(columns_of(rows, width), size, measured)
    addresses, wires = all_assignments(size), size + width + max(lookup.cost.qubits, erasure.cost.qubits)
    found = run([lookup.gates], wires, addresses, measured).bits[size:]
    for address, row in enumerate(rows):
        assert sum((int(bits[address // 64]) >> address % 64 & 1) << place for place, bits in enumerate(found)) == row
    state = run([lookup.gates, erasure.gates], wires, addresses, measured)
    assert np.array_equal(state.bits[:size], addresses)
    assert not any(each.any() for each in (state.bits[size:], state.phase, state.lost, state.disturbed))


@pytest.mark.parametrize("size", [6, 8, 10])
def test_erasing_takes_under_twice_the_root_of_the_rows(size):
    lookup, erasure = lookup_and_erasure(columns_of(random_rows(random.Random(0), size, 80, 1 << size), 80), size, True)
    assert lookup.cost.toffoli_count < 1 << size
    assert erasure.cost.toffoli_count < 2 << size // 2
    assert np.count_nonzero(erasure.gates[:, CODE] >> KIND_SHIFT == Kind.MEASURE) == 80


def with_a_table(seed):
    """Its address is a sum or a choice, and its row is added, compared, or an output."""
    rng, builder = random.Random(seed), Builder(a=6, k=7)
    a, k = builder.inputs.values()
    address = rng.choice([a, builder.add(a, [*a[3:], "1", "0", "1"]), builder.cell("xor", 6, A=a, B=[*a[1:], "1"])])
    row = builder.table(address, random_rows(rng, 6, 7, 64), 7)
    if rng.random() < 0.3:
        row = builder.table(builder.add(row[:6], a), random_rows(rng, 6, 7, 64), 7)
    y = rng.choice([builder.add(k, row), builder.cell("xor", 7, A=k, B=row)])
    return builder.design(y=y, z=rng.choice([row[2:5], builder.cell("lt", 1, A=row, B=a), a[:1]]))


@given(st.data(), SEEDS, FORMS, st.booleans())
def test_random_designs_with_lookups(data, seed, form, in_place):
    options = parse_options({**form, "in_place": {"y": "k"} if in_place else {}})
    task = rewritten_task(Task(with_a_table(seed), options))
    planner = Planner(task.design, ripples(with_lookups(word_graph(task.design.words))), task.form, 96)
    cuts = sorted(data.draw(st.sets(st.sampled_from(planner.places), max_size=2))) if planner.places else []
    plans = price([Family.priced(planner.with_checkpoints(cuts) if cuts else planner.plans)], None, [], task.form.gates)
    for plan in (plans[0], plans[-1]):
        assert build_checked(plan, task, silent).verdict


def test_constants_under_conditions_are_a_lookup():
    rng, builder = random.Random(0), Builder(a=6, k=20)
    (a, k), row, conditions = builder.inputs.values(), ["0"] * 20, [["1"]]
    for bit in reversed(a):
        uppers = [builder.cell("and", 1, A=inside, B=[bit]) for inside in conditions]
        conditions = [*uppers, *(builder.cell("xor", 1, A=p, B=q) for p, q in zip(conditions, uppers, strict=True))]
        for upper in uppers:
            row = builder.cell("xor", 20, A=row, B=[rng.choice([*upper, "0"]) for _ in row])
    design = builder.design(y=builder.add(k, row))
    options = {"in_place": {"y": "k"}, "uncompute": "measure", "gates": "toffoli", "minimize": "t", "max_qubits": 70}
    assert compile_design(design, parse_options(options), silent).costs.toffoli_count < 64 + 16 + 20


def test_an_address_whose_bits_are_not_independent_is_left_as_gates():
    builder = Builder(a=5, k=7)
    a, k = builder.inputs.values()
    row = builder.table([*a, *builder.cell("xor", 1, A=a[:1], B=a[1:2])], random_rows(random.Random(0), 6, 7, 64), 7)
    options = parse_options({"in_place": {"y": "k"}, "uncompute": "measure"})
    assert compile_design(builder.design(y=builder.add(k, row)), options, silent).report["verified"] == "exhaustive"


def test_a_table_beside_a_product_of_polynomials_is_still_a_lookup():
    builder = Builder(a=8, b=8, i=7, k=9)
    a, b, i, k = builder.inputs.values()
    product = ["0"] * 15
    for place, bit in enumerate(b):
        row = builder.cell("and", 8, A=a, B=[bit] * 8)
        product = builder.cell("xor", 15, A=product, B=["0"] * place + row)
    address = builder.cell("xor", 7, A=i, B=product[4:11])
    row = builder.table(address, random_rows(random.Random(0), 7, 9, 128), 9)
    design = builder.design(y=builder.add(k, row), p=product)

    graph = with_lookups(word_graph(design.words))
    assert len(graph.lookups) == 1
    ands_beside_the_lookup = graph.glue.num_ands - (graph.lookups[0].end - graph.lookups[0].first)
    assert ands_beside_the_lookup == 27
    task = Task(design, parse_options({"in_place": {"y": "k"}, "uncompute": "measure"}))
    assert build_checked(Planner(design, ripples(graph), task.form, 96).plans[-1], task, silent).verdict

"""No way of showing that two words are equal, or that one stays in a range, may ever be wrong."""

import random

import numpy as np
import pytest

from lhrs.graph.integers import integers_of
from lhrs.logic.network import FALSE, TRUE
from lhrs.logic.simulate import all_assignments
from lhrs.verify.limits import Deadline, LimitError, WorkLimit
from lhrs.verify.parts.equality import FOR_A_GOAL, Equality, RefutedError
from lhrs.verify.parts.inequalities import Inequalities
from lhrs.verify.parts.logic import Number, Term, constant_word, inverted, is_less
from lhrs.verify.parts.polynomials import vanishes
from lhrs.verify.parts.samples import Samples
from lhrs.verify.parts.terms import Range, Terms
from lhrs.verify.parts.windows import Lowering

WIDTH = 3


def new_equality(num_inputs, deadline=None):
    deadline = deadline or Deadline(60)
    return Equality(Terms(num_inputs, deadline), Inequalities(deadline), deadline)


def random_words(logic, inputs, seed):
    rng = random.Random(seed)
    words = [inputs[:WIDTH], inputs[WIDTH : 2 * WIDTH]]

    def operand():
        word = rng.choice([*words, constant_word(rng.getrandbits(WIDTH), WIDTH)])
        return rng.choice([word, word, word, inverted(word), [*word[1:], FALSE]])

    def term():
        factors = (Number.of(operand(), rng.random() < 0.3) for _ in range(rng.choice([1, 1, 2])))
        return Term(rng.choice([1, 1, -1, 2, 3]), tuple(factors))

    steps = [
        lambda: logic.add(operand(), operand(), *(rng.choice([FALSE, TRUE, operand()[-1]]) for _ in range(3))),
        lambda: logic.sum([term(), term()], WIDTH + 1)[rng.randrange(2) :][:WIDTH],
        lambda: logic.choice(operand()[-1], operand(), operand()),
        lambda: logic.residue([Term(rng.randrange(7), (Number.of(operand()),)) for _ in range(2)], 7),
        lambda: logic.table(operand(), tuple(rng.getrandbits(WIDTH) for _ in range(1 << WIDTH)), WIDTH),
        lambda: list(map(rng.choice([logic.xor, logic.both]), operand(), operand())),
    ]
    for _ in range(6):
        words.append(rng.choice(steps)())
    return words


@pytest.mark.parametrize("seed", range(60))
def test_random_words_are_judged_as_on_all_inputs(seed):
    equality = new_equality(2 * WIDTH)
    terms = equality.terms
    samples = Samples(all_assignments(2 * WIDTH), Deadline(60))
    words = random_words(terms, terms.inputs, seed)
    values = [integers_of(samples.rows(word), False) for word in random_words(samples, samples.inputs, seed)]
    lowering = Lowering(terms, samples, dict(enumerate(samples.inputs, 1)))
    for index, (word, value) in enumerate(zip(words, values, strict=True)):
        assert np.array_equal(integers_of(samples.rows(lowering.word(word)), False), value)
        low, high = terms.range_of(Number.of(word))
        assert low <= value.min() <= value.max() <= high
        too_tight = Range(int(value.min()), int(value.max()) - 1)
        assert not Inequalities(Deadline(60)).stays_within(terms, terms.polynomial_of(Number.of(word)), too_tight)
        for other, other_value in zip(words[:index], values, strict=False):
            if not np.array_equal(value, other_value):
                assert not equality.are_equal_as_words(word, other, FOR_A_GOAL)
            is_equal = np.array_equal(value & 1, other_value & 1)
            assert equality.are_equal_as_bits(word[0], other[0], FOR_A_GOAL) == is_equal


def test_equal_sums_are_one_node():
    terms = new_equality(16).terms
    a, b = terms.inputs[:8], terms.inputs[8:]
    assert terms.add(a, b) == terms.add(b, a)
    assert terms.add([*a, FALSE, FALSE], [*b, FALSE, FALSE])[:8] == terms.add(a, b)
    assert terms.add([*a, FALSE, FALSE], [*b, FALSE, FALSE])[-1] == FALSE
    assert terms.add(a, b, subtract=TRUE) == terms.add(a, inverted(b), carry=TRUE)


def test_the_rows_of_a_wide_product_take_little_work():
    width = 200
    limit = WorkLimit(100_000)
    terms = new_equality(2 * width, limit).terms
    a, b = terms.inputs[:width], terms.inputs[width:]
    rows = [FALSE] * (2 * width)
    for place, bit in enumerate(b):
        rows[place : place + width + 1] = terms.add(rows[place : place + width + 1], [*a, FALSE], enable=bit)
    product = terms.sum([Term(1, (Number.of(a), Number.of(b)))], 2 * width)
    difference = {**terms.polynomial_of(Number.of(rows)), ((product[0] >> 1, 2 * width),): -1}
    assert vanishes(terms, difference, 1 << 2 * width, 100_000, limit)


def reduction(promised):
    """Return a + b less P if it fits, and the residue of a + b. Only linear arithmetic is allowed to compare them."""
    modulus = 2**500 - 863
    equality = new_equality(1000, WorkLimit(20_000))
    terms = equality.terms
    a, b = Number(tuple(terms.inputs[:500])), Number(tuple(terms.inputs[500:]))
    for word in (a, b):
        terms.limit(word, Range(0, modulus - 1 + promised))
    total = terms.add(a.resized(501), b.resized(501))
    constant = constant_word(modulus, 501)
    fits = is_less(terms, Number.of(total), Number.of(constant))
    chosen = terms.choice(fits, terms.add(total, constant, subtract=TRUE), total)[:500]
    return equality, chosen, terms.residue([Term(1, (a,)), Term(1, (b,))], modulus)


def test_a_reduction_follows_from_the_ranges_at_any_width():
    equality, chosen, residue = reduction(promised=0)
    assert equality.are_equal_as_words(chosen, residue, FOR_A_GOAL)


def test_it_does_not_follow_from_a_range_that_is_one_too_wide():
    equality, chosen, residue = reduction(promised=1)
    assert not equality.are_equal_as_words(chosen, residue, FOR_A_GOAL)
    with pytest.raises(LimitError):
        equality.prove_equal(chosen, residue)


def test_a_difference_on_one_input_is_found():
    equality = new_equality(40)
    terms = equality.terms
    with pytest.raises(RefutedError) as refuted:
        equality.prove_equal([terms.add([*terms.inputs, FALSE], [FALSE] * 41, carry=TRUE)[-1]], [FALSE])
    assert refuted.value.inputs == [1] * 40

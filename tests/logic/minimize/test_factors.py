from hypothesis import given
from hypothesis import strategies as st

from lhrs.logic.minimize.factors import empty_products, fill_products, is_factor, list_factors, other_factor, sift
from lhrs.logic.minimize.span import empty_echelon, empty_span, find_basis, product_hash, reduce
from lhrs.logic.minimize.window import CARE
from tests.logic.minimize.builder import from_tables
from tests.logic.minimize.interpreted import Opened, interpreted

# Sums over the basis 1, a, b, c.
A, B, C = 0b0010, 0b0100, 0b1000
MEMBERS = 4


class Problem:
    """To factor a function of three inputs, which are the only divisors."""

    def __init__(self, table):
        network = from_tables(3, [table])
        self.opened = Opened(network, network.outputs[0])
        self.span, self.products, tables = empty_span(), empty_products(), self.opened.window.tables
        assert interpreted(find_basis)(self.opened.window, self.span) == MEMBERS
        interpreted(fill_products)(tables, self.span, MEMBERS, MEMBERS, self.products)
        target = interpreted(product_hash)(tables, self.opened.root_slot, CARE)
        self.target = interpreted(reduce)(self.span, MEMBERS, target, 0)[0]

    def factors(self):
        return [u for u in range(2, 16, 2) if interpreted(is_factor)(self.products.table, MEMBERS, u, self.target)]

    def other(self, factor):
        return interpreted(other_factor)(self.products.table, MEMBERS, factor, self.target, empty_echelon())


def table_of(total):
    return sum(((total & (2 * row + 1)).bit_count() & 1) << row for row in range(8))


def test_majority_is_a_product_of_two_differences():
    problem = Problem(0xE8)
    assert problem.factors() == [A | B, A | C, B | C]
    assert problem.other(A | B) == A | C


def test_a_cubic_has_no_factor():
    assert Problem(0x80).factors() == []


def test_every_sum_of_one_or_two_members_is_tried_once():
    problem = Problem(0xE8)
    for seed in range(20):
        count = interpreted(list_factors)(problem.span, problem.opened.size, MEMBERS, seed, problem.products.sums)
        assert sorted(problem.products.sums[:count]) == [A, B, A | B, C, A | C, B | C]


@given(st.lists(st.integers(1, 7), min_size=2, max_size=2, unique=True), st.integers(0, 15))
def test_a_planted_product_is_found(factors, offset):
    u, v = (2 * factor for factor in factors)
    table = table_of(u) & table_of(v) ^ table_of(offset)
    problem = Problem(table)
    assert problem.factors() == sorted([u, v, u ^ v])
    problem.products.factors[:7] = range(2, 16, 2)
    interpreted(sift)(problem.products, MEMBERS, 7, problem.target)
    assert set(problem.products.factors[:7].tolist()) >= {u, v, u ^ v}
    assert table ^ table_of(u) & table_of(problem.other(u)) in map(table_of, range(16))

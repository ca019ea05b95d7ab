"""A word that is a carry-less product, with any reduction, written with branches, masks or as a state machine.

Backward substitution modulo 2 gives each bit as an XOR of monomials, which is a proof. If none has more than two
variables, the word is rebuilt with one AND for each monomial, and `words.products` looks for a product of polynomials
in that. Only if it finds one is the word replaced.
"""

import functools
import operator
from collections import defaultdict

from lhrs.graph.sums import sum_of
from lhrs.logic.linear import members
from lhrs.logic.network import FALSE, Network
from lhrs.logic.operators import Netlist
from lhrs.rewrite.algebra.polynomial import Monomial
from lhrs.rewrite.algebra.prices import ands_of
from lhrs.rewrite.algebra.substitution import parity_polynomials
from lhrs.rewrite.guesses.subject import Subject
from lhrs.words.gates import Gates
from lhrs.words.products import with_karatsuba

_FEWEST_BITS = 4


def guess_field_product(subject: Subject) -> Netlist | None:
    if subject.width < _FEWEST_BITS or any(map(sum_of, subject.netlist.operators)):
        return None
    if any(functools.reduce(operator.xor, cube) for cube in subject.cubes):
        return None
    # A product has an AND for each pair of bits, and a bitwise function only a few for each bit.
    if ands_of(subject.netlist.operators) < (subject.num_inputs // _FEWEST_BITS) ** 2:
        return None
    terms = parity_polynomials(subject.netlist)
    if terms is None or max(map(len, terms), default=0) != 2:
        return None
    rebuilt = with_karatsuba(_plain_network(subject, terms))
    if rebuilt is None:
        return None
    result = subject.new_nets.word(subject.width)
    product = subject.like._replace(
        kind="network",
        parameters={"NETWORK": rebuilt.network, "MEANING": "carry-less product"},
        inputs={"A": subject.netlist.inputs},
        result=result,
    )
    return subject.guess([product], result)


def _plain_network(subject: Subject, terms: dict[Monomial, int]) -> Network:
    """Monomials that go to the same outputs are added up once."""
    gates = Gates(subject.num_inputs)
    sums: defaultdict[int, int] = defaultdict(int)
    for monomial in sorted(terms, key=sorted):
        outputs = terms[monomial]
        sums[outputs] = gates.xor(sums[outputs], gates.all(2 * variable + 2 for variable in sorted(monomial)))
    word = [FALSE] * subject.width
    for outputs, literal in sums.items():
        for place in members(outputs):
            word[place] = gates.xor(word[place], literal)
    return gates.network(word)

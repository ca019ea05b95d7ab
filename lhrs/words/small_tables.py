"""The fewest ANDs for a table of up to five inputs, by search.

Gates are a chain of products, each of two sums of the inputs and earlier products. The columns need at least as many
as their rank, and a product that adds one of their sums to the span is never a loss. So all such are taken at once,
and only the other products are searched: breadth first, the most promising first, within a fixed amount of work.

The columns abc and ab ⊕ c have rank 2. The product a·b adds the second, and then (ab)·c the first, with no search.
With four inputs the work allows all choices of two other products, so a result with up to three of them is optimal.

That a product within the span may always be taken is from Barbulescu, Detrey, Estibals and Zimmermann, "Finding optimal
formulae for bilinear maps", 2012 (https://doi.org/10.1007/978-3-642-31662-3_12).
"""

import random
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from lhrs._jit import Int64s, inner, kernel, trailing_zeros
from lhrs.logic.linear import Basis, combined, members, variables
from lhrs.logic.network import TRUE, Network
from lhrs.words.gates import Gates

MAX_SEARCHED_BITS = 5
_ROWS = 1 << MAX_SEARCHED_BITS
# Tuned. Work counts the sums that are tried as a factor.
_WORK_A_LEVEL, _DRAWS, _MAX_SUMS, _MAX_FACTORS = 600_000, 12, 1 << 10, 1 << 13


class _Chain(NamedTuple):
    lacking: int
    """The rank of the columns outside its span."""
    span: list[int]
    """The truth tables of the inputs and products."""
    factors: list[tuple[int, int]]
    """For each product, two masks over the span."""


def searched(columns: Sequence[int], size: int, to_beat: int) -> Network | None:
    """None unless there is one with fewer ANDs than `to_beat`."""
    inputs, ones = variables(size), (1 << (1 << size)) - 1
    basis = Basis([ones, *inputs])
    targets = [column ^ ones * (column & 1) for column in columns if basis.add(column)]
    if len(targets) >= to_beat:
        return None
    level, wanted = [_Chain(len(targets), inputs, [])], np.array(targets, dtype=np.int64)
    rng = random.Random(0)
    for others in range(to_beat - len(targets)):
        children, work = [], 0
        draws = rng if size == MAX_SEARCHED_BITS and others > 1 else None
        for chain in (each for parent in level for each in (_extended(parent, targets, draws) if others else [parent])):
            children.append(chain := _closed(chain, wanted))
            if not chain.lacking:
                return _network(chain, columns, size)
            if (work := work + min(1 << len(chain.span), _MAX_FACTORS)) > _WORK_A_LEVEL:
                break
        rng.shuffle(children)
        level = sorted(children, key=lambda chain: chain.lacking)
    return None


def _extended(chain: _Chain, targets: list[int], draws: random.Random | None) -> Iterator[_Chain]:
    """By one product for each class of those that differ by the span and the columns; or by a few random ones."""
    sums = np.zeros(1, dtype=np.int64)
    for table in chain.span:
        sums = np.concatenate([sums, sums ^ table])
    if draws or len(sums) > _MAX_SUMS:
        left, right = np.frombuffer((draws or random.Random(0)).randbytes(8 * _DRAWS), dtype="<u4").reshape(
            2, -1
        ) % len(sums)
    else:
        right, left = np.tril_indices(len(sums), -1)
    rests, rows = sums[left] & sums[right], list[int]()
    for row in (*chain.span, *targets):
        for earlier in rows:
            row = min(row, row ^ earlier)
        rows.append(row)
        rests = np.minimum(rests, rests ^ row)
    values, firsts = np.unique(rests, return_index=True)
    for index in np.sort(firsts[values > 0]).tolist():
        a, b = int(left[index]), int(right[index])
        yield _Chain(chain.lacking, [*chain.span, int(sums[a] & sums[b])], [*chain.factors, (a, b)])


def _closed(chain: _Chain, targets: Int64s) -> _Chain:
    lacking, span, factors = chain
    while lacking and (pair := _useful_product(np.array(span, dtype=np.int64), targets))[0]:
        lacking, factors = lacking - 1, [*factors, pair]
        span = [*span, combined(span, pair[0]) & combined(span, pair[1])]
    return _Chain(lacking, span, factors)


def _network(chain: _Chain, columns: Sequence[int], size: int) -> Network:
    gates, literals = Gates(size), list(range(2, 2 * size + 2, 2))
    for pair in chain.factors:
        literals.append(gates.and_(*(gates.parity(literals[index] for index in members(mask)) for mask in pair)))
    basis, literals = Basis([*chain.span, (1 << (1 << size)) - 1]), [*literals, TRUE]
    return gates.network(
        [gates.parity(literals[each] for each in members(basis.coordinates(column) or 0)) for column in columns]
    )


@kernel
def _useful_product(span: Int64s, targets: Int64s) -> tuple[int, int]:
    """Two masks whose product is outside the span, but inside it with the targets; or zeros.

    Each target carries a mark above its truth table, so such a product reduces to marks alone. For each left factor,
    the products with all right ones are a linear space.
    """
    size = len(span)
    rows, rests = np.zeros(size + len(targets), dtype=np.int64), np.zeros((size, size), dtype=np.int64)
    for index in range(len(rows)):
        row = span[index] if index < size else targets[index - size] | 1 << _ROWS + index - size
        rows[index] = _reduced(row, rows, index)
    for left in range(size):
        for right in range(size):
            rests[left, right] = _reduced(span[left] & span[right], rows, len(rows))
    products, masks = np.zeros(size, dtype=np.int64), np.zeros(size, dtype=np.int64)
    for step in range(1, min(1 << size, _MAX_FACTORS)):
        for right in range(size):
            products[right] ^= rests[trailing_zeros(step), right]
            rest, mask = products[right], 1 << right
            for earlier in range(right):
                if rest & rows[earlier] & -rows[earlier]:
                    rest, mask = rest ^ rows[earlier], mask ^ masks[earlier]
            if rest and trailing_zeros(rest) >= _ROWS:
                return step ^ step >> 1, mask
            rows[right], masks[right] = rest, mask
    return 0, 0


@inner
def _reduced(vector: int, rows: Int64s, count: int) -> int:
    """Each row leads with its lowest bit."""
    for index in range(count):
        if vector & rows[index] & -rows[index]:
            vector ^= rows[index]
    return vector

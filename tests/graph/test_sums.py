import itertools

from hypothesis import given
from hypothesis import strategies as st

from lhrs.graph.sums import Number


@given(st.lists(st.sampled_from(["0", "1", None]), min_size=1, max_size=7), st.booleans())
def test_the_bounds_of_a_number_are_reached(pattern, signed):
    nets = tuple(place if net is None else net for place, net in enumerate(pattern))
    values = [
        sum(bit << place for place, bit in enumerate(bits)) - (bits[-1] << len(bits) if signed else 0)
        for bits in itertools.product(*([0, 1] if net is None else [int(net)] for net in pattern))
    ]
    assert Number(nets, signed).bounds == (min(values), max(values))

import pytest

from lhrs.graph.validate import validate_graph
from lhrs.logic.operators import Netlist, Operator


def inversion(source, result, kind="not"):
    return Operator(kind, {}, {"A": [source]}, [result], "")


@pytest.mark.parametrize(
    ("operators", "fault"),
    [
        ([inversion(1, 2, "dff")], "no kind"),
        ([inversion(1, 2), inversion(1, 2)], "second driver"),
        ([inversion(3, 2), inversion(1, 3)], "before it is made"),
        ([inversion("0", 1)], "drives an input"),
    ],
)
def test_each_fault_is_named(operators, fault):
    with pytest.raises(ValueError, match=fault):
        validate_graph(Netlist([1], [2], operators))

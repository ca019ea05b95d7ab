import numpy as np
import pytest

from lhrs.routines.bits import copy, literal_of
from lhrs.routines.program import Program, Statement
from lhrs.routines.text import program_text
from lhrs.routines.validate import validate_program

COPY = copy((literal_of(0),))


def copying(source, target, **more):
    return Statement(COPY, np.array([source, target], dtype=np.int32), **more)


def test_a_freed_line_gives_its_qubit_to_the_next():
    first, second = copying(0, 1, born=[1]), copying(0, 2, born=[2])
    program = Program("twice", 1, [first, first.undone(), second], [0, 2])
    validate_program(program)
    assert program.most_ancillae == 0
    assert program_text(program).splitlines() == [
        "program twice(0) -> 0, 2",
        "  copy(0:1) makes 1",
        "  undo copy(0:1) frees 1",
        "  copy(0, 2) makes 2",
    ]


@pytest.mark.parametrize(
    ("statements", "fault"),
    [
        ([copying(0, 0)], "distinct lines"),
        ([copying(0, 1)], "does not have"),
        ([copying(0, 1, born=[1]), copying(0, 1, born=[1])], "in use"),
        ([copying(0, 1, born=[1])], "does not end"),
    ],
)
def test_the_validator_names_the_fault(statements, fault):
    with pytest.raises(ValueError, match=fault):
        validate_program(Program("p", 1, statements, [0]))

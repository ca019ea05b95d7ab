"""A small bijection in place, from its truth table alone.

There are two ways. It can be computed onto new qubits, after which its inverse, run backwards, clears the old ones:
x, 0 → x, S(x) → 0, S(x). That takes twice the ANDs of the table. With very few bits, a search may also find
`words.flips`, which need no second register.

The first way is from Bennett, "Logical reversibility of computation", 1973 (https://doi.org/10.1147/rd.176.0525).
"""

from collections.abc import Callable

import numpy as np

from lhrs.graph.bitwise import Parity
from lhrs.graph.shapes import Shape, shape_of
from lhrs.graph.tables import columns_of, table_operator
from lhrs.logic.linear import Basis, transposed, variables
from lhrs.logic.operators import Operator
from lhrs.routines.bits import copy, literal_of
from lhrs.routines.linear import linear_map
from lhrs.routines.program import Program, Statement
from lhrs.routines.routine import Routine
from lhrs.words.flips import MAX_FLIPPED_BITS, Flip, fewest_flips
from lhrs.words.permutations import MAX_PERMUTED_BITS

RoutineOf = Callable[[Shape, int], Routine | None]
"""Plans a shape, given how many of its inputs are overwritten."""


def bijection_programs(name: str, shape: Shape, routine_of: RoutineOf) -> list[Program]:
    """All outputs of the shape end on its first inputs. There is no program if it is large, or loses a bit."""
    size = shape.num_inputs
    width = len(shape.outputs)
    if size > (MAX_PERMUTED_BITS if width == size else MAX_FLIPPED_BITS):
        return []
    images = transposed([*columns_of(shape), *variables(size)[width:]], 1 << size)
    if len(set(images)) < len(images):
        return []
    programs = [
        _by_flips(name, shape, routine_of) if size <= MAX_FLIPPED_BITS else None,
        _by_its_inverse(name, shape, images, routine_of) if width == size else None,
    ]
    return list(filter(None, programs))


def _by_its_inverse(name: str, shape: Shape, images: list[int], routine_of: RoutineOf) -> Program | None:
    size = shape.num_inputs
    old = list(range(size))
    new = list(range(size, 2 * size))
    sources = sorted(range(len(images)), key=images.__getitem__)
    table = table_operator(tuple(transposed(sources, size)), old, new, like=shape.originals[-1])
    forward = routine_of(shape, 0)
    inverse = routine_of(shape_of([table], old, new), 0)
    if not forward or not inverse:
        return None
    making = Statement(forward, np.array(old + new, dtype=np.int32), born=new)
    clearing = Statement(inverse, np.array(new + old, dtype=np.int32), born=old).undone()
    return Program(name, size, [making, clearing], new)


def _by_flips(name: str, shape: Shape, routine_of: RoutineOf) -> Program | None:
    size = shape.num_inputs
    columns = columns_of(shape)
    found = fewest_flips(columns, size)
    if not found:
        return None
    statements = []
    for flip in found.flips:
        if flip.spread:
            spreading = copy((literal_of(0),) * len(flip.spread))
            statements.append(Statement(spreading, np.array([flip.target, *flip.spread], dtype=np.int32)))
        routine = routine_of(_shape_of_flip(flip, size, like=shape.originals[-1]), 1)
        if not routine:
            return None
        others = [line for line in range(size) if line != flip.target]
        statements.append(Statement(routine, np.array([flip.target, *others], dtype=np.int32)))
    basis = Basis([*found.bits, (1 << (1 << size)) - 1])
    masks = [basis.coordinates(column) or 0 for column in columns]
    results = [Parity(mask % (1 << size), is_inverted=mask >> size > 0) for mask in masks]
    last = linear_map(f"{name}_xor", results, size, len(columns))
    assert last
    statements.append(Statement(last, np.arange(size, dtype=np.int32)))
    return Program(name, size, statements, [*last.landing, *range(len(columns), size)])


def _shape_of_flip(flip: Flip, size: int, like: Operator) -> Shape:
    """The target is the first input."""
    table = table_operator((flip.function,), range(1, size), [size], like)
    xor = like._replace(kind="xor", parameters={}, inputs={"A": [0], "B": [size]}, result=[size + 1])
    return shape_of([table, xor], range(size), xor.result)

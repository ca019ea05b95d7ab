import pytest
from hypothesis import given
from hypothesis import strategies as st

from lhrs.logic.affine import Action, apply_move, class_table, classify, find_transform


def test_finds_the_classes_that_the_paper_counts():
    assert [len(set(class_table(n, spectral=False))) for n in (1, 2, 3, 4)] == [2, 3, 6, 18]


def test_four_inputs_have_seven_spectral_classes_besides_the_affine_one():
    published = [0, 0x8888, 0x8080, 0x7080, 0x7888, 0x8000, 0x0888, 0x7880]
    classes = class_table(4, spectral=True)
    assert sorted(classes[published]) == sorted(set(classes))


@given(st.integers(1, 4), st.integers(0, 0xFFFF), st.booleans())
def test_the_transform_gives_the_function(num_inputs, table, spectral):
    table %= 1 << (1 << num_inputs)
    representative, transform = classify(table, num_inputs, spectral=spectral)
    assert spectral or all(move.action != Action.ADD_TO_OUTPUT for move in transform)
    for point in range(1 << num_inputs):
        inputs, flips = point, 0
        for move in transform:
            inputs, flip = apply_move(move, inputs)
            flips ^= flip
        assert table >> point & 1 == (representative >> inputs & 1) ^ flips


def test_no_transform_joins_two_classes():
    with pytest.raises(ValueError, match="not in the class"):
        find_transform(0x8000, 0x8888, 4, spectral=True)

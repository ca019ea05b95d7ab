"""Several tables under one index."""

from collections.abc import Sequence
from itertools import accumulate, pairwise

from amaranth.hdl import Module, Value

from lhrs.fp.words import named, table


def read_columns(m: Module, index: Value, columns: Sequence[Sequence[int]]) -> list[Value]:
    """`column[index]` for each column of non-negative numbers, at the cost of a single decoder."""
    edges = [0, *accumulate(max(max(column).bit_length(), 1) for column in columns)]
    rows = [sum(cell << edge for cell, edge in zip(row, edges[:-1], strict=True)) for row in zip(*columns, strict=True)]
    entry = table(m, index, rows, edges[-1])
    return [named(m, entry[low:high], "column") for low, high in pairwise(edges)]

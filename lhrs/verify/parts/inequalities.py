"""Showing that a polynomial in the bits of terms stays in a range, by cases and linear arithmetic.

Take y = a + b ≥ P ? a + b − P : a + b, where a, b < P. Each word is cut into the few pieces that anything reads, and
each piece is an integer with a range. Each node is an equation between them, which is linear once its single bits have
values. So the few small pieces, such as the sign of a + b − P, are tried at each value. In each case, Fourier–Motzkin
elimination then shows that y ≥ P has no solution. The width of the words makes no difference.

The nodes are taken in from the latest backwards, until the claim follows. Equal systems are solved only once.

See Kroening and Strichman, "Decision Procedures", second edition, 2016, chapter 5.
"""

import bisect
import heapq
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from lhrs.verify.limits import Deadline
from lhrs.verify.parts.nodes import Choice, Gate, Polynomial, Slice, Sum, combined, pieces_of, product, value_of
from lhrs.verify.parts.polynomials import definition
from lhrs.verify.parts.terms import Range, Terms

_MOST_NODES = 16
_MOST_NODES_BEFORE_A_SUM = 4
_MOST_MONOMIALS = 24
"""In one equation."""
_MOST_CASES = 8
"""A variable with no more values than these is tried at each."""
_MOST_SMALL_VARIABLES = 20
_MOST_BRANCHES = 3_000
_MOST_INEQUALITIES = 200
_MULTIPLIERS = (1, 2, 4, 8, 16)
"""Half of a residue is a huge multiple of it, but twice that half is a small one."""

_Equation = tuple[tuple[tuple[int, ...], int], ...]
"""Products of variables, each with its coefficient."""
_Row = dict[int, int]
"""A coefficient for each variable, and the constant at `_ONE`."""
_ONE = -1


class _System(NamedTuple):
    ranges: tuple[Range, ...]
    """One for each variable."""
    zeros: tuple[_Equation, ...]
    not_positive: tuple[_Equation, ...]


class Inequalities:
    def __init__(self, deadline: Deadline) -> None:
        self._deadline = deadline
        self._verdicts: dict[_System, bool] = {}

    def stays_within(self, terms: Terms, polynomial: Polynomial, bounds: Range) -> bool:
        """False means only that this way fails."""
        too_low = combined([(1, polynomial), (1 - bounds.low, {(): 1})])
        too_high = combined([(-1, polynomial), (1 + bounds.high, {(): 1})])
        window = _Window(terms, polynomial)
        for count in range(_MOST_NODES):
            if not window.grow() or (count >= _MOST_NODES_BEFORE_A_SUM and not window.sums):
                return False
            if not window.sums:
                continue
            self._deadline.check(10 * window.size)
            if all(map(self._has_no_solution, window.systems(too_high, too_low))):
                return True
        return False

    def _has_no_solution(self, system: _System) -> bool:
        if system not in self._verdicts:
            self._verdicts[system] = _has_no_solution(system, self._deadline)
        return self._verdicts[system]


class _Window:
    """The nodes that have been taken in, and the slices of each node that something in the window reads."""

    def __init__(self, terms: Terms, goal: Polynomial) -> None:
        self._terms = terms
        self._slices: defaultdict[int, set[Slice]] = defaultdict(set)
        self._waiting: list[int] = []
        self._choices: list[tuple[Slice, Polynomial]] = []
        self.sums: list[Sum] = []
        self._limits: list[tuple[Polynomial, Range]] = []
        self._is_too_large = False
        self._read(goal)

    @property
    def size(self) -> int:
        return len(self._slices)

    def _read(self, polynomial: Polynomial) -> None:
        self._is_too_large |= len(polynomial) > _MOST_MONOMIALS
        for each in {each for monomial in polynomial for each in monomial}:
            start = self._terms.node_at(each[0]).start
            is_new = start not in self._slices
            self._slices[start].add(each)
            if is_new:
                heapq.heappush(self._waiting, -start)
                self._add_limits(start)

    def _add_limits(self, start: int) -> None:
        for number, bounds in self._terms.limits_on.get(start, ()):
            polynomial = self._terms.polynomial_of(number)
            if len(polynomial) <= _MOST_CASES and len(self._limits) < _MOST_NODES:
                self._limits.append((polynomial, bounds))
                self._read(polynomial)

    def grow(self) -> bool:
        """Take in the latest node that has an equation. The result says whether there was one."""
        while self._waiting and not self._is_too_large:
            node = self._terms.node_at(-heapq.heappop(self._waiting))
            if isinstance(node, Sum):
                self.sums.append(node)
                self._read(node.polynomial)
                return not self._is_too_large
            if isinstance(node, Gate | Choice):
                for each in sorted(self._slices[node.start]):
                    self._choices.append((each, definition(self._terms, node, each)))
                    self._read(self._choices[-1][1])
                return not self._is_too_large
        return False

    def systems(self, *goals: Polynomial) -> Iterator[_System]:
        """Yield for each goal a system whose solutions include all cases in which that is not positive."""
        nodes = [self._terms.node_at(start) for start in sorted(self._slices)]
        pieces = {node.start: pieces_of(node, self._slices[node.start]) for node in nodes}
        read = {each for slices in self._slices.values() for each in slices}
        # Of the inputs, only those that are read count, so that the same system comes up wherever they lie.
        ordered = [
            piece
            for node in nodes
            for piece in pieces[node.start]
            if isinstance(node, Sum) or any(first <= piece[0] < first + count for first, count in read)
        ]
        ranges = [Range(0, (1 << count) - 1) for _, count in ordered]

        def numbered(polynomial: Polynomial) -> Polynomial:
            return combined((coefficient, in_pieces(monomial)) for monomial, coefficient in polynomial.items())

        def in_pieces(monomial: Iterable[Slice]) -> Polynomial:
            result: Polynomial = {(): 1}
            for first, count in monomial:
                indices = range(*(bisect.bisect_left(ordered, (bit, 0)) for bit in (first, first + count)))
                result = product(result, {((at, ordered[at][1]),): 1 << ordered[at][0] - first for at in indices})
            return result

        zeros = [numbered(combined([(1, {(each,): 1}), (-1, value)])) for each, value in self._choices]
        for node in self.sums:
            difference = numbered(combined([(1, node.polynomial), (-1, value_of(node, pieces[node.start]))]))
            if node.modulus:
                difference = _with_small_coefficients(difference, node.modulus)
                low, high = _range_of(difference)
                difference[(len(ranges), 0),] = -node.modulus
                ranges.append(Range(-(-low // node.modulus), high // node.modulus))
            zeros.append(difference)
        sums = [node for node in nodes if isinstance(node, Sum)]
        limits = [*self._limits, *((value_of(node, pieces[node.start]), Range(node.low, node.high)) for node in sums)]
        not_positive = []
        for polynomial, (low, high) in limits:
            value = numbered(polynomial)
            not_positive += [combined([(1, value), (-high, {(): 1})]), combined([(-1, value), (low, {(): 1})])]
        equations = tuple(map(_equation, zeros))
        inequalities = tuple(map(_equation, not_positive))
        for goal in goals:
            yield _System(tuple(ranges), equations, (*inequalities, _equation(numbered(goal))))


def _equation(polynomial: Polynomial) -> _Equation:
    return tuple(sorted((tuple(variable for variable, _ in key), value) for key, value in polynomial.items()))


def _with_small_coefficients(polynomial: Polynomial, modulus: int) -> Polynomial:
    """Return another polynomial that is a multiple of the modulus wherever this one is."""
    half = modulus // 2
    multiples = [
        {monomial: (factor * coefficient + half) % modulus - half for monomial, coefficient in polynomial.items()}
        for factor in _MULTIPLIERS
    ]
    return min(multiples, key=lambda each: _range_of(each).high - _range_of(each).low)


def _range_of(polynomial: Polynomial) -> Range:
    constant = polynomial.get((), 0)
    ends = [value * math.prod((1 << count) - 1 for _, count in key) for key, value in polynomial.items() if key]
    return Range(constant + sum(min(end, 0) for end in ends), constant + sum(max(end, 0) for end in ends))


def _has_no_solution(system: _System, deadline: Deadline) -> bool:
    """Try the values of the small variables in turn. A constraint counts once all of its small variables have one."""
    constraints = [*system.zeros, *system.not_positive]
    small = [
        variable
        for equation in reversed(system.zeros)
        for variable in _variables(equation)
        if system.ranges[variable].high - system.ranges[variable].low < _MOST_CASES
    ]
    small += [variable for variable, (low, high) in enumerate(system.ranges) if high - low < _MOST_CASES]
    order = list(dict.fromkeys(small))
    if len(order) > _MOST_SMALL_VARIABLES:
        return False
    depths = [
        max((order.index(each) + 1 for each in _variables(one) if each in order), default=0) for one in constraints
    ]
    bounds = [
        row
        for variable, (low, high) in enumerate(system.ranges)
        if variable not in order
        for row in ({variable: -1, _ONE: low}, {variable: 1, _ONE: -high})
    ]
    cases: list[tuple[int, ...]] = [()]
    for _ in range(_MOST_BRANCHES):
        if not cases:
            return True
        case = cases.pop()
        values = dict(zip(order, case, strict=False))
        rows = [
            _linear(each, values) if depth <= len(case) else None
            for each, depth in zip(constraints, depths, strict=True)
        ]
        zeros, not_positive = rows[: len(system.zeros)], rows[len(system.zeros) :]
        if len(case) in depths and _is_infeasible(
            [*filter(None, zeros)], [*filter(None, not_positive), *bounds], deadline
        ):
            continue
        if len(case) == len(order):
            return False
        low, high = system.ranges[order[len(case)]]
        cases += [(*case, value) for value in range(low, high + 1)]
    return False


def _variables(equation: _Equation) -> list[int]:
    return sorted({variable for variables, _ in equation for variable in variables})


def _linear(equation: _Equation, values: dict[int, int]) -> _Row | None:
    """Return None if a product of variables is left. Leaving out a constraint can only add solutions."""
    row = {_ONE: 0}
    for variables, coefficient in equation:
        coefficient *= math.prod(values.get(variable, 1) for variable in variables)
        unknown = [variable for variable in variables if variable not in values] or [_ONE]
        if coefficient and len(unknown) > 1:
            return None
        row[unknown[0]] = row.get(unknown[0], 0) + coefficient
    return {variable: coefficient for variable, coefficient in row.items() if coefficient}


def _is_infeasible(zeros: list[_Row], not_positive: list[_Row], deadline: Deadline) -> bool:
    """Whether no integers satisfy the rows, as far as elimination and divisibility can tell."""
    while zeros:
        deadline.check(len(not_positive) // 8)
        row = zeros.pop()
        divisor = _divisor(row)
        if row.get(_ONE, 0) % divisor if divisor else row.get(_ONE):
            return True
        if divisor:
            pivot = min(row.keys() - {_ONE}, key=lambda variable: (abs(row[variable]), -variable))
            zeros = [_without(other, pivot, row) for other in zeros]
            not_positive = [_without(other, pivot, row) for other in not_positive]
    while len(not_positive) <= _MOST_INEQUALITIES:
        deadline.check(len(not_positive))
        if any(row.keys() <= {_ONE} and row.get(_ONE, 0) > 0 for row in not_positive):
            return True
        not_positive = _tightest(not_positive)
        if not not_positive:
            return False
        not_positive = _with_one_variable_less(not_positive)
    return False


def _divisor(row: _Row) -> int:
    return math.gcd(*(coefficient for variable, coefficient in row.items() if variable != _ONE))


def _without(row: _Row, variable: int, other: _Row) -> _Row:
    """Add so much of the other row to a positive multiple of this one that the variable goes."""
    if variable not in row:
        return row
    scale = abs(other[variable])
    multiple = -row[variable] if other[variable] > 0 else row[variable]
    result = {key: scale * row.get(key, 0) + multiple * other.get(key, 0) for key in row.keys() | other.keys()}
    return {key: coefficient for key, coefficient in result.items() if coefficient}


def _tightest(rows: list[_Row]) -> list[_Row]:
    """Divide each row by its common factor, rounding as integers allow, and keep the strongest in each direction."""
    constants: dict[tuple[tuple[int, int], ...], int] = {}
    for row in rows:
        if divisor := _divisor(row):
            direction = tuple(sorted((key, value // divisor) for key, value in row.items() if key != _ONE))
            constant = -(-row.get(_ONE, 0) // divisor)
            constants[direction] = max(constants.get(direction, constant), constant)
    return [{**dict(direction), _ONE: constant} for direction, constant in constants.items()]


def _with_one_variable_less(rows: list[_Row]) -> list[_Row]:
    """Each upper bound of the variable is combined with each lower one. The variable with the fewest pairs goes."""

    def bounds(variable: int) -> tuple[list[_Row], list[_Row]]:
        return [row for row in rows if row.get(variable, 0) > 0], [row for row in rows if row.get(variable, 0) < 0]

    variables = sorted({variable for row in rows for variable in row} - {_ONE})
    variable = min(variables, key=lambda variable: math.prod(map(len, bounds(variable))))
    upper, lower = bounds(variable)
    others = [row for row in rows if variable not in row]
    return others + [_without(first, variable, second) for first in upper for second in lower]

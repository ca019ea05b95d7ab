"""ESOP minimisation by exorcism.

Two cubes at distance k span a k-dimensional box. Each of the k! shortest paths between them is an EXORLINK: its k edges
are cubes with the same sum as the pair. A link pays when enough of its edges merge with other cubes of the cover. Links
that keep the number of cubes are taken too, because they bring other pairs within reach.

Example: no two cubes of ab ⊕ ¬a¬b ⊕ ac merge. The path from ab over a¬b to ¬a¬b has the edges a and ¬b. The first
merges with ac, which leaves two cubes: a¬c ⊕ ¬b.

Nearly all edges merge with nothing. `near` counts, by hash, the cubes within distance 1 of every possible cube, so one
look-up rejects them.

Source: Mishchenko and Perkowski 2001, https://people.eecs.berkeley.edu/~alanmi/publications/2001/rm01_heu.pdf.
"""

from typing import Literal, NamedTuple

import numpy as np

from lhrs._jit import Bytes, Int64s, inner, kernel, popcount, trailing_zeros
from lhrs.strategies.lut.esop.cubes import (
    MAX_VARIABLES,
    NOWHERE,
    CubeSet,
    both_literals,
    bucket,
    find_partner,
    merged,
    other_forms,
    pack,
    put,
    remove,
    scrambled,
    unpack,
    variables,
)

Heuristic = Literal["none", "def", "def_wo4"]

_LONGEST_LINK = {"def": 4, "def_wo4": 3}
_EFFORT, _QUICK_EFFORT = 3_000_000_000, 400_000_000
"""For one cover, in comparisons of two cubes; other steps count as the number of those that take as long. Tuned."""
_EDGE_EFFORT, _UPDATE_EFFORT = 12, 400
_PATIENCE, _POLISHING_ROUNDS = 16, 5
"""Rounds that save no cube, before the search turns to literals, and after. Tuned."""
_POLISHING_SHARE = 4
"""The last quarter of the effort goes to literals in any case."""
_LARGE_COVER, _BLOCK_SIZE, _BLOCK_TURNS = 4096, 1024, 8
"""Finding pairs is quadratic, so a large cover first shrinks block by block, for half as much effort again. Tuned."""
_SHUFFLE_PRIME = 37
"""The first prime above `MAX_VARIABLES`: multiplying modulo it permutes the variables."""
_CUBE_COST = 1 << 16
"""In literals, and more than any link can save of them."""
_UNREACHED = 8 * _CUBE_COST
"""Dearer than any path through a box."""
_NOISE = 15
"""Up to so many literals are added to an edge's price until polishing, so that the search tries all links alike."""
_SPARE_CUBES = 8
"""A link may add cubes before they merge."""
_BUCKETS_PER_CUBE, _COUNTERS_PER_CUBE = 8, 1024
"""A cube adds to at most 65 counters of `near`, so most of them stay 0."""
_MAX_COUNTERS = 1 << 23
_WORD_BITS = 64
# The search's running totals.
_NUM_TOTALS = 4
_COUNT, _SUPPORT, _EFFORT_LEFT, _TRIES = range(_NUM_TOTALS)
# For each corner of a box: the cube there, and the cheapest path to it with its last edge and that edge's partner.
_BOX_COLUMNS = 4
_CORNER, _COST, _FROM, _PARTNER = range(_BOX_COLUMNS)
_MOST_CORNERS = 1 << max(_LONGEST_LINK.values())


class _Cover(NamedTuple):
    cube_set: CubeSet
    near: Bytes
    """By hash, how many cubes of the set are within distance 1 of any cube."""
    totals: Int64s


def exorcise(cover: Int64s, heuristic: Heuristic, quick: bool = False) -> Int64s:
    """A cover of the same function with no more cubes, and if as many, no more literals.

    `def` uses EXORLINK-2, 3 and 4, `def_wo4` leaves out the last, and `none` returns the cover as it is.
    """
    if heuristic == "none":
        return cover
    longest_link = _LONGEST_LINK[heuristic]
    if len(cover) < 2:
        return cover
    cubes, effort = pack(cover), _QUICK_EFFORT if quick else _EFFORT
    for turn in range(_BLOCK_TURNS):
        if len(cubes) <= _LARGE_COVER:
            break
        blocks = _blocks(cubes, turn)
        share = effort // (2 * _BLOCK_TURNS * len(blocks))
        cubes = np.concatenate([_minimised(block, longest_link, share) for block in blocks])
    return unpack(_minimised(cubes, longest_link, effort))


def _blocks(cubes: Int64s, turn: int) -> list[Int64s]:
    """Split a cover into blocks of cubes that agree in some variables, which are others at each turn."""
    key = np.zeros(len(cubes), np.uint64)
    for variable in sorted(range(MAX_VARIABLES), key=lambda variable: (variable + 1) * (2 * turn + 5) % _SHUFFLE_PRIME):
        key = key << 2 | (cubes >> variable & 1 | cubes >> variable + 31 & 2).astype(np.uint64)
    return np.array_split(cubes[np.argsort(key, kind="stable")], -(-len(cubes) // _BLOCK_SIZE))


def _minimised(cubes: Int64s, longest_link: int, effort: int) -> Int64s:
    room = len(cubes) + _SPARE_CUBES
    cube_set = CubeSet(np.empty(room, np.int64), np.zeros(_BUCKETS_PER_CUBE * room, np.int32), np.empty(room, np.int32))
    near = np.zeros(min(_COUNTERS_PER_CUBE * len(cubes), _MAX_COUNTERS), np.uint8)
    cover = _Cover(cube_set, near, np.zeros(_NUM_TOTALS, np.int64))
    best = cubes.copy()
    return best[: _search(best, longest_link, effort, cover, np.empty((_MOST_CORNERS, _BOX_COLUMNS), np.int64))]


@kernel
def _search(best: Int64s, longest_link: int, effort: int, cover: _Cover, box: Int64s) -> int:
    """Overwrite `best` with the cheapest cover found, and return its size."""
    cubes, totals = cover.cube_set.cubes, cover.totals
    totals[_EFFORT_LEFT] = effort
    for cube in best:
        totals[_SUPPORT] |= variables(cube)
    best_cost = 0
    for cube in best:
        best_cost += _CUBE_COST + popcount(cube)
        _add(cover, cube)
    best_count = len(best)
    stale = 0
    while stale < min(best_count, _PATIENCE) + _POLISHING_ROUNDS:
        patience = min(best_count, _PATIENCE)
        polishing = stale >= patience or totals[_EFFORT_LEFT] < effort // _POLISHING_SHARE
        slack = 0 if polishing else _CUBE_COST // 2
        # EXORLINK-4 is dear, so it waits until the shorter links stall.
        for distance in range(2, (longest_link if 2 * stale >= patience else 3) + 1):
            _sweep(cover, box, distance, slack)
        cost = 0
        for index in range(totals[_COUNT]):
            cost += _CUBE_COST + popcount(cubes[index])
        stale = 0 if totals[_COUNT] < best_count else stale + 1
        if cost < best_cost and totals[_COUNT] <= best_count:
            best_cost, best_count = cost, totals[_COUNT]
            for index in range(best_count):
                best[index] = cubes[index]
    return best_count


@inner
def _sweep(cover: _Cover, box: Int64s, distance: int, slack: int) -> None:
    """Offer each cube one link over the given distance that adds no cube and at most `slack` literals."""
    cubes, totals = cover.cube_set.cubes, cover.totals
    first = 0
    while first < totals[_COUNT] and totals[_EFFORT_LEFT] > 0:
        totals[_EFFORT_LEFT] -= totals[_COUNT] - first
        start, matches = first + 1, 0
        while matches or start < totals[_COUNT]:
            if not matches:
                matches = _at_distance(cubes[start : min(start + _WORD_BITS, totals[_COUNT])], cubes[first], distance)
                start += _WORD_BITS
            elif _try_link(cover, box, first, start - _WORD_BITS + trailing_zeros(matches), slack):
                break
            else:
                matches ^= 1 << trailing_zeros(matches)
        first += 1


@inner
def _at_distance(cubes: Int64s, cube: int, distance: int) -> int:
    """A bit for each of up to 64 cubes. Free of branches, so that it is vectorised."""
    matches = 0
    for index in range(len(cubes)):
        matches |= (popcount(variables(cubes[index] ^ cube)) == distance) << index
    return matches


@inner
def _try_link(cover: _Cover, box: Int64s, first: int, second: int, slack: int) -> bool:
    """Replace two cubes by their cheapest link if that costs at most `slack`."""
    cubes, totals = cover.cube_set.cubes, cover.totals
    last = _price_links(cover, box, cubes[first], cubes[second], _NOISE if slack else 0)
    totals[_TRIES] += 1
    if box[last, _COST] > slack or totals[_COUNT] + popcount(last) - 2 > len(cubes):
        return False
    # Skip half of the links that gain nothing, or the next round would only undo them.
    if box[last, _COST] >= 0 and scrambled(totals[_TRIES]) >> 31:
        return False
    _drop(cover, second)
    _drop(cover, first)
    while last:
        before = box[last, _FROM]
        _add(cover, merged(box[before, _CORNER], box[last, _CORNER]))
        last = before
    return True


@inner
def _price_links(cover: _Cover, box: Int64s, start: int, end: int, noise: int) -> int:
    """Find the cheapest path from one cube to each corner of its box with another, and return the other's corner."""
    cube_set, near, totals = cover
    differing = variables(start ^ end)
    distance = popcount(differing)
    box[0, _CORNER], box[0, _COST] = start, -2 * _CUBE_COST - popcount(start) - popcount(end)
    corners = 1
    remaining = differing
    while remaining:
        step = (start ^ end) & both_literals(remaining & -remaining)
        for corner in range(corners):
            box[corners + corner, _CORNER] = box[corner, _CORNER] ^ step
        corners *= 2
        remaining &= remaining - 1
    last = corners - 1
    totals[_EFFORT_LEFT] -= _EDGE_EFFORT * distance * corners // 2
    for corner in range(1, corners):
        box[corner, _COST] = _UNREACHED
        axes = corner
        while axes:
            before = corner ^ axes & -axes
            axes &= axes - 1
            edge = merged(box[before, _CORNER], box[corner, _CORNER])
            cost = _CUBE_COST + popcount(edge)
            partner = NOWHERE
            at_end = before == 0 or corner == last
            if near[bucket(edge, len(near))] > at_end:
                # An edge at either end is next to a cube of the pair, along its own axis.
                axis = variables(box[before, _CORNER] ^ edge) if at_end else 0
                partner = find_partner(cube_set, totals[_COUNT], edge, totals[_SUPPORT] ^ axis)
                totals[_EFFORT_LEFT] -= _UPDATE_EFFORT // 2
                if partner != NOWHERE and (before == 0 or partner != box[before, _PARTNER]):
                    other = cube_set.cubes[partner]
                    cost = -cost if other == edge else popcount(merged(edge, other)) - popcount(other)
            cost += box[before, _COST] + (scrambled(edge ^ totals[_TRIES]) >> 24 & noise)
            if cost < box[corner, _COST]:
                box[corner, _COST], box[corner, _FROM], box[corner, _PARTNER] = cost, before, partner
    return last


@inner
def _add(cover: _Cover, cube: int) -> None:
    """Add a cube to the sum, cancelling and merging as far as that goes."""
    cube_set, near, totals = cover
    while near[bucket(cube, len(near))]:
        index = find_partner(cube_set, totals[_COUNT], cube, totals[_SUPPORT])
        if index == NOWHERE:
            break
        partner = cube_set.cubes[index]
        _drop(cover, index)
        if partner == cube:
            return
        cube = merged(cube, partner)
    put(cube_set, totals[_COUNT], cube)
    totals[_COUNT] += 1
    _count_near(near, totals, cube, 1)


@inner
def _drop(cover: _Cover, index: int) -> None:
    cube_set, near, totals = cover
    _count_near(near, totals, cube_set.cubes[index], -1)
    totals[_COUNT] = remove(cube_set, totals[_COUNT], index)


@inner
def _count_near(near: Bytes, totals: Int64s, cube: int, change: int) -> None:
    totals[_EFFORT_LEFT] -= _UPDATE_EFFORT
    near[bucket(cube, len(near))] += change
    support = totals[_SUPPORT]
    while support:
        first, second = other_forms(cube, support & -support)
        near[bucket(first, len(near))] += change
        near[bucket(second, len(near))] += change
        support &= support - 1

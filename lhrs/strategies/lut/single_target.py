"""Lower one function as a single-target gate: try the methods that its resources allow, and keep the cheapest.

A function of up to four inputs comes from the `database`. A larger one is covered with 4-LUTs (`hybrid`), and if that
is dear, cut in two (`split`). Its ESOP (`direct`) competes with these, but is dropped as soon as it looks hopeless,
since an ESOP can be exponentially large. The ESOP and the 4-LUTs are kept for later calls with other resources.

Example: an exact gate for ((ab ⊕ c)·d ⊕ e)·f ⊕ g. With one clean qubit its ESOP takes 45 T and its 4-LUTs take 23.
With only a borrowed qubit the ESOP takes 47 T and a split takes 37.

Source: Soeken et al. 2017, section V, https://arxiv.org/abs/1706.02721.
"""

from dataclasses import replace
from functools import cached_property

from lhrs._jit import Int64s
from lhrs.logic.affine import MAX_INPUTS
from lhrs.logic.network import Network
from lhrs.logic.simulate import truth_tables
from lhrs.strategies.lut.block import Block, Resources, cheapest
from lhrs.strategies.lut.database import lower_table
from lhrs.strategies.lut.direct import lower_cover
from lhrs.strategies.lut.esop.exorcism import exorcise
from lhrs.strategies.lut.esop.extract import extract_aig
from lhrs.strategies.lut.esop.pseudo_kronecker import extract_bdd
from lhrs.strategies.lut.hybrid import FourLuts, LowerTop, four_lut_networks
from lhrs.strategies.lut.options import GateOptions
from lhrs.strategies.lut.split import find_split, lower_split

ALWAYS_LOWERS = 16
"""No function of this many inputs needs more than `_LAST_RESORT_CUBES`."""

# An ESOP beyond this has exploded, and the function is decomposed instead. Tuned.
_MAX_CUBES = 1 << 12
# One cube for each row of the truth table.
_LAST_RESORT_CUBES = 1 << ALWAYS_LOWERS
# ESOPs this small take so little time that they are extracted, or minimised, whatever the rival costs. Tuned.
_ALWAYS_TRIED_CUBES, _ALWAYS_MINIMISED_CUBES = 128, 16
# Exorcism seldom makes a gate cheaper by more than this factor, and a cube seldom costs fewer T gates than that.
_EXORCISM_GAIN = 4
# Each level of splitting lowers up to three parts, so the time grows exponentially with this.
_MAX_SPLIT_DEPTH = 4
# Merging more LUTs than this makes an ESOP that is too slow to price for many schedules. Tuned.
_QUICK_MERGE_LUTS = 16
# With enough clean qubits a gate of the cone costs at most 8 T. Far above that, splitting is worth a try. Tuned.
_DEAR_T_PER_GATE = 24


class SingleTargetGate:
    def __init__(self, cone: Network, options: GateOptions, depth: int = 0) -> None:
        self._cone, self._options, self._depth = cone, options, depth
        self._cover: Int64s | None = None
        self._cubes_tried = 0
        self._minimised = False

    def lower(self, resources: Resources) -> Block | None:
        """None if the bounded search finds no circuit."""
        if self._options.mapping == "direct" or not self._cone.num_gates:
            best = self._direct(resources) or self._decomposed(resources)
        else:
            best = self._decomposed(resources)
            best = cheapest(resources, best, self._direct(resources, rival=best))
        if best is None and self._depth == 0:
            return self._direct(resources, max_cubes=_LAST_RESORT_CUBES)
        return best

    def _direct(self, resources: Resources, rival: Block | None = None, max_cubes: int = _MAX_CUBES) -> Block | None:
        """Gives up early where it cannot hope to beat the rival."""
        if rival is not None:
            max_cubes = min(max_cubes, max(_ALWAYS_TRIED_CUBES, rival.weight(resources) // _EXORCISM_GAIN))
        if self._cover is None and max_cubes > self._cubes_tried:
            # The second extraction is worth its time only if nothing else is in sight.
            self._cover, self._cubes_tried = self._extract(max_cubes, both_ways=max_cubes >= _MAX_CUBES), max_cubes
        if self._cover is None:
            return None
        if not self._minimised:
            if rival is not None and len(self._cover) > _ALWAYS_MINIMISED_CUBES:
                unminimised = lower_cover(self._cover, self._cone.num_inputs, resources)
                if unminimised.weight(resources) > _EXORCISM_GAIN * rival.weight(resources):
                    return None
            self._cover = exorcise(self._cover, self._options.esop_heuristic, self._options.quick)
            self._minimised = True
        ways = [resources]
        if resources.gates == "toffoli" and not resources.exact:
            # A relative phase saves T gates by gates of three controls, which take four Toffolis each.
            ways.append(resources._replace(exact=True))
        return cheapest(resources, *(lower_cover(self._cover, self._cone.num_inputs, way) for way in ways))

    def _extract(self, max_cubes: int, both_ways: bool) -> Int64s | None:
        first, second = (
            (extract_aig, extract_bdd) if self._options.esop_extract == "aig" else (extract_bdd, extract_aig)
        )
        cover = first(self._cone, max_cubes)
        return second(self._cone, max_cubes) if cover is None and both_ways else cover

    def _decomposed(self, resources: Resources) -> Block | None:
        cone = self._cone
        if cone.num_inputs <= MAX_INPUTS:
            table = int(truth_tables(cone)[0, 0]) & (1 << (1 << cone.num_inputs)) - 1
            return lower_table(table, cone.num_inputs, resources)
        if not cone.num_gates:
            return None
        best = None
        for luts in self._four_luts:
            is_short = resources.clean < luts.num_inner
            has_choices = is_short and resources.clean > 1
            if has_choices:
                best = cheapest(resources, best, luts.lower_pebbled(resources))
            if is_short and self._options.quick and luts.num_inner > _QUICK_MERGE_LUTS:
                continue
            # A merged top LUT often does better with a clean qubit of its own.
            for reserve in (0, 1) if has_choices else (0,):
                block = luts.lower(resources, resources.clean - reserve, self._top_lowering(best))
                best = cheapest(resources, best, block)
        is_dear = best is None or best.weight(resources) > _DEAR_T_PER_GATE * cone.num_gates
        if is_dear and not self._options.quick and self._depth < _MAX_SPLIT_DEPTH and (split := find_split(cone)):
            best = cheapest(resources, best, lower_split(split, cone.num_inputs, resources, self._lower_part))
        return best

    def _top_lowering(self, rival: Block | None) -> LowerTop:
        return lambda top, resources: SingleTargetGate(top, self._options)._direct(resources, rival)

    def _lower_part(self, part: Network, resources: Resources) -> Block | None:
        return SingleTargetGate(part, replace(self._options, mapping="hybrid"), self._depth + 1).lower(resources)

    @cached_property
    def _four_luts(self) -> list[FourLuts]:
        return four_lut_networks(self._cone, self._options)

"""Lower one function as a single-target gate, for whichever resources it meets in the circuit."""

from functools import cached_property

from lhrs._errors import LhrsError
from lhrs._jit import Int64s
from lhrs.logic.network import Network
from lhrs.lowering.block import Block, Resources
from lhrs.lowering.direct import lower_cover
from lhrs.lowering.esop.exorcism import exorcise
from lhrs.lowering.esop.extract import extract_aig
from lhrs.lowering.options import GateOptions

_MAX_CUBES = 1 << 16


class SingleTargetGate:
    def __init__(self, cone: Network, options: GateOptions) -> None:
        self._cone, self._options = cone, options

    def lower(self, resources: Resources) -> Block:
        return lower_cover(self._cover, self._cone.num_inputs, resources)

    @cached_property
    def _cover(self) -> Int64s:
        cover = extract_aig(self._cone, _MAX_CUBES)
        if cover is None:
            raise LhrsError(f"a LUT of {self._cone.num_inputs} inputs is too complex to lower; use a smaller -k")
        return exorcise(cover, self._options.esop_heuristic)

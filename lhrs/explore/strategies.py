"""The families of plans that each strategy chooses from."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from lhrs._errors import LhrsError
from lhrs._progress import Progress
from lhrs.circuit.form import Form
from lhrs.circuit.plan import Plan
from lhrs.explore.and_plans import and_plans
from lhrs.explore.goal import Family
from lhrs.explore.lut_plans import lut_family
from lhrs.logic.network import Design, Network
from lhrs.lowering.table.plans import MAX_TABLE_INPUTS, table_plans
from lhrs.mapping.mapper import map_luts
from lhrs.mapping.options import MapOptions

_LUT_SIZES = (6, 10, 16)
# Below this many gates every family is priced, whatever the estimates say.
_SMALL_NETWORK = 300


class Networks(NamedTuple):
    """The design's logic, optimised in two ways."""

    few_ands: Network
    few_gates: Network


def families(
    design: Design, networks: Networks, strategy: Literal["auto", "pebble"], form: Form, progress: Progress
) -> Iterator[Family]:
    """Those that usually win come first."""
    pebbled = and_plans(design, networks.few_ands, form, progress)
    yield _priced(pebbled)
    if strategy == "auto" and design.network.num_inputs <= MAX_TABLE_INPUTS:
        progress("Pricing tables", None)
        yield _priced(table_plans(design, form))
    network = networks.few_gates
    for lut_size in _LUT_SIZES:
        progress("Mapping", None)
        luts = map_luts(network, MapOptions(lut_size=lut_size))
        least_t = pebbled[-1].t_count if network.num_gates > _SMALL_NETWORK else 0
        yield lut_family(design, luts, form, least_t, strategy == "auto", progress)
        if lut_size >= network.num_inputs:
            break


def table_family(design: Design, form: Form, progress: Progress) -> Family:
    progress("Pricing tables", None)
    if not (plans := table_plans(design, form)):
        raise LhrsError(
            f"{design.name} has {design.network.num_inputs} input and {len(design.network.outputs)} output bits, "
            f"too many for --strategy table, which takes up to {MAX_TABLE_INPUTS} inputs; use --strategy auto"
        )
    return _priced(plans)


def _priced(plans: list[Plan]) -> Family:
    return Family([(plan.qubits, plan.t_count) for plan in plans], lambda: plans)

"""What `--optimize` makes of a design, for each kind of strategy."""

from lhrs.logic.abc import resyn2
from lhrs.logic.minimize.driver import and_lean_network
from lhrs.logic.network import Design, Network
from lhrs.logic.strash import strash
from lhrs.words.products import fewer_products

# Above this, resyn2 takes longer than all the LUT plans that `auto` would run it for.
_MAX_GATES_FOR_RESYN2 = 100_000


def few_ands(design: Design, optimize: str) -> Network:
    if optimize == "auto":
        return and_lean_network(design.network if design.lean is None else fewer_products(design.lean))
    return few_gates(design, optimize)


def few_gates(design: Design, optimize: str) -> Network:
    plain = strash(design.network)
    if optimize == "none" or (optimize == "auto" and plain.num_gates > _MAX_GATES_FOR_RESYN2):
        return plain
    return strash(resyn2(plain))


def for_paper(design: Design, optimize: str) -> list[Network]:
    """The networks from which the paper's method picks one."""
    if optimize != "auto":
        return [few_gates(design, optimize)]
    return [few_gates(design, "resyn2"), few_gates(design, "none"), *filter(None, [design.lean])]

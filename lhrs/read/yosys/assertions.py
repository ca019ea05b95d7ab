"""A design that was read with its statements as one more output, split into the design proper and its `Assertions`."""

import dataclasses
import functools
import re
from collections.abc import Sequence
from pathlib import Path

from lhrs.logic.network import DeferredGates, Design, GateLevel, Network
from lhrs.logic.operators import Assertion, Assertions, Dependencies, Netlist
from lhrs.logic.strash import without_dangling
from lhrs.read.yosys.places import Places, source_text


def with_assertions_apart(whole: Design, statements: Sequence[Sequence[str]], places: Places, folder: Path) -> Design:
    """`statements` has the keyword and the `src` attribute of each bit of the last output."""
    assert whole.words
    assert whole.words_as_read
    origin = functools.cache(places.origin)
    items = []
    for keyword, attribute in statements:
        source, module = origin(attribute)
        is_promise = keyword == "assume" and module in (whole.name, "")
        text = _text(folder, attribute) if is_promise else ""
        items.append(
            Assertion(source.removesuffix(": ") or _python_line(attribute) or whole.name, keyword, is_promise, text)
        )
    count = whole.num_outputs - len(items)
    make = functools.partial(_first_outputs, whole, count)
    gates = DeferredGates(make) if whole.is_large else make()
    assertions = Assertions(items, whole.words_as_read)
    as_read = _with_first_outputs(assertions.netlist, assertions.dependencies, count)
    words = as_read
    if whole.words is not whole.words_as_read:
        words = _with_first_outputs(whole.words, Dependencies(whole.words.operators), count)
    design = Design.of(whole.name, gates, whole.inputs, whole.outputs[:-1], words, as_read)
    design.assertions = assertions
    return design


def _python_line(attribute: str) -> str:
    """Amaranth's places have no column."""
    return next((span for span in attribute.split("|") if re.fullmatch(r".+\.py:\d+", span)), "")


def _text(folder: Path, attribute: str) -> str:
    texts = (source_text(folder, span) for span in attribute.split("|"))
    return " ".join(min(filter(None, texts), key=len, default="").split()).removesuffix(";")


def _with_first_outputs(netlist: Netlist, dependencies: Dependencies, count: int) -> Netlist:
    outputs = netlist.outputs[:count]
    cone = dependencies.cone(dependencies.drivers_of(outputs))
    return Netlist(netlist.inputs, outputs, [netlist.operators[index] for index in cone])


def _first_outputs(whole: Design, count: int) -> GateLevel:
    def cut(network: Network) -> Network:
        return without_dangling(dataclasses.replace(network, outputs=network.outputs[:count].copy()))

    network, lean = whole.gate_level()
    return GateLevel(cut(network), lean and cut(lean))

"""What only slang's elaborated tree of a design tells. This runs inside the Yosys process.

The tree is as large as the flattened design, so it is asked for only when there is no other way.
"""

import json
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pyosys import libyosys

from lhrs._limits import MAX_STATE_BITS, check_size

_Node = dict[str, Any]


def syntax_tree(design: Any, command: list[str]) -> str:
    """The JSON that `read_slang` prints for the design of this command. No cell is made."""
    libyosys.log_flush()
    output = os.dup(1)
    with Path("tree.json").open("wb") as tree:
        os.dup2(tree.fileno(), 1)
    libyosys.Pass.call(design, [*command, "--dump-ast", "--ast-compilation-only"])
    libyosys.log_flush()
    os.dup2(output, 1)
    text = Path("tree.json").read_text("utf-8", errors="replace")
    return text[text.find("{\n") :]


def top_ports(tree: str) -> list[str]:
    """The names of the top module's ports, in the order of its header."""
    ports = re.findall(r'^( *)"name": (".*"),\n *"kind": "(?:Multi)?Port"', tree, re.M)
    least_indent = min((indent for indent, _ in ports), default="")
    return [json.loads(name) for indent, name in ports if indent == least_indent]


def check_clocked_variables(tree: str) -> None:
    """Refuse a design in which one variable that a clocked block assigns is above the limit for all state."""
    try:
        root, _ = json.JSONDecoder(strict=False).raw_decode(tree)
    except RecursionError:
        return  # The registers are counted again once they are cells.
    nodes = list(_nodes(root))
    aliases = {str(node["addr"]): node["target"] for node in nodes if node.get("kind") == "TypeAlias"}
    variables = {str(node["addr"]): node for node in nodes if node.get("kind") == "Variable"}
    for block in nodes:
        if block.get("kind") != "ProceduralBlock" or not _is_clocked(block):
            continue
        for assignment in _nodes(block):
            if assignment.get("kind") == "Assignment" and (variable := variables.get(_target(assignment["left"]))):
                size = _least_bits(variable["type"], aliases)
                check_size(f"the memory {variable['name']}", size, "bits of state", MAX_STATE_BITS)


def _nodes(root: Any) -> Iterator[_Node]:
    waiting = [root]
    while waiting:
        item = waiting.pop()
        if isinstance(item, dict):
            yield item
            waiting += item.values()
        elif isinstance(item, list):
            waiting += item


def _is_clocked(block: _Node) -> bool:
    return any(node.get("edge") in ("PosEdge", "NegEdge") for node in _nodes(block["body"].get("timing")))


def _target(left: _Node) -> str:
    """The address of the variable that is left when all selects are taken off."""
    while isinstance(left.get("value"), dict):
        left = left["value"]
    return str(left.get("symbol", "")).partition(" ")[0]


def _least_bits(kind: str, aliases: dict[str, str]) -> int:
    """Of a type such as `logic[7:0]$[0:255]`. A struct, or an element of unknown width, counts as one bit."""
    bits = 1
    while kind:
        for left, right in re.findall(r"\[(-?\d+):(-?\d+)\]", kind.rpartition("}")[2]):
            bits *= abs(int(left) - int(right)) + 1
        # A named type starts with the address of its definition.
        kind = aliases.get(kind.partition(" ")[0], "")
    return bits

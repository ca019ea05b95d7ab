"""The order of a module's ports, as its header lists them."""

import re

from lhrs.read.verilog.tokens import NAME

_WORD = re.compile(rf"(?<![\w$']){NAME}|[(\[{{}}\]),;=#]")


def header_ports(body: str) -> list[str]:
    """`body` is the module's code after its name. Macros are not expanded, so the list may be incomplete."""
    names: list[str] = []
    last_name = ""
    depth = 0
    in_parameters = False
    in_default = False
    for found in _WORD.finditer(re.sub(r"\A\s*(?:import\b[^;]*;\s*)*", "", body)):
        word = found[0]
        is_in_list = depth == 1 and not in_parameters
        if word in ("(", "[", "{"):
            depth += 1
        elif word in (")", "]", "}"):
            depth -= 1
            if is_in_list:
                return [*names, last_name]
            in_parameters = in_parameters and depth > 0
        elif depth == 0 and word == "#":
            in_parameters = True
        elif depth == 0 and word == ";":
            break
        elif is_in_list and word == ",":
            names.append(last_name)
            in_default = False
        elif is_in_list and word == "=":
            in_default = True
        elif is_in_list and found[1] and not in_default:
            last_name = found[1]
    return names

"""Which module is the top one and which it needs, from the text alone: a reader would stumble over the others."""

import re
from collections.abc import Collection

from lhrs.read.verilog.tokens import NAME, blank, without_comments
from lhrs.read.yosys.top import choose_top

_MODULE = re.compile(
    rf"\b(?:macro)?module\s+(?:automatic\s+|static\s+)?{NAME}(.*?)(?:\bendmodule\b(?:\s*:\s*\w+)?|\Z)", re.S
)
_INSTANCE = re.compile(rf"(?<![\w$.]){NAME}(?=\s*#|\s+(?:\\\S+|[\w$`]+)\s*[(\[])")
_NO_PORTS = re.compile(r"\s*(?:import\b[^;]*;\s*)*(?:#\s*\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)\s*)?(?:\(\s*\)\s*)?;")
_NAME = re.compile(NAME)
_LASTING = re.compile(r"(`(?:(?:ifn?def|elsif|undef)\s+[\w$]+|else\b|endif\b|define\b(?:.*\\\n)*.*))")
_ATTRIBUTES = re.compile(r"(?m)^[ \t]*\(\*[^;]*\*\)\s*(?:`\w+\s*)*\Z")
_REACHES_ACROSS = re.compile(r"\b(?:defparam|bind|interface|config|inout|(?:pos|neg)?edge|always_latch)\b|``")
_CELLS = re.compile(r"`celldefine\b.*?(?:`endcelldefine|\Z)", re.S)


def module_bodies(code: str) -> dict[str, str]:
    bodies: dict[str, str] = {}
    for name, body in _MODULE.findall(code):
        bodies[name] = bodies.get(name, "") + body
    return bodies


def module_spans(code: str) -> list[tuple[str, int, int]]:
    """The name of each module, and where its text starts and ends."""
    return [(found[1], *found.span()) for found in _MODULE.finditer(code)]


def instantiations(code: str) -> dict[str, set[str]]:
    bodies = module_bodies(code)
    return {name: bodies.keys() & _INSTANCE.findall(body) for name, body in bodies.items()}


def equal_in_every_instance(top: str, code: str) -> list[str]:
    """The modules with an `initial` block, which is slow to elaborate, that nothing can make differ between instances.

    A module with instances of its own is left out, and so is every module of a design with state.
    """
    if _REACHES_ACROSS.search(code):
        return []
    defined_elsewhere = set(_NAME.findall(_MODULE.sub(" ", code) + " ".join(_LASTING.findall(code))))
    children = instantiations(code)
    return [
        name
        for name, body in module_bodies(code).items()
        if name != top and name.isidentifier() and name not in defined_elsewhere
        if re.search(r"\binitial\b", body) and not children[name]
        if not re.search(rf"\b{name}\s*[#`]", re.sub(rf"\bmodule\s+{name}\b", "", code))
    ]


def top_module(wanted: str | None, active: str, code: str, library: Collection[str]) -> str:
    """The one that no other instantiates, in any branch of an `ifdef. A test bench, which has no ports, does not count.

    Nor do cell models, or the modules of a `library`, if there is another choice.
    """
    bodies = module_bodies(active)
    if wanted is not None and "`" in "".join(re.findall(r"\bmodule\s+(\S+)", active)):
        return wanted  # A macro may give the name.
    benches = {name for name, body in bodies.items() if _NO_PORTS.match(body)}
    used = {
        child
        for name, children in (instantiations(code) if len(bodies) > 1 else {}).items()
        if name in bodies and name not in benches
        for child in children - {name}
    }
    roots = [name for name in bodies if name not in used] or list(bodies)
    for unlikely in (benches, library, module_bodies(" ".join(_CELLS.findall(active)))):
        roots = [name for name in roots if name not in unlikely] or roots
    return choose_top(wanted, list(bodies), roots)


def unused_modules(top: str, code: str) -> set[str]:
    """Those whose name stands neither in the top one, nor in one that it names, nor outside all modules."""
    bodies = module_bodies(code)
    if "``" in code:  # A macro may be joining a name from parts.
        return {
            name for name, body in bodies.items() if _NO_PORTS.match(body) and name != top and code.count(name) == 1
        }
    used = {top} | bodies.keys() & _NAME.findall(_MODULE.sub(" ", code))
    waiting = list(used)
    while waiting:
        found = (bodies.keys() & _NAME.findall(bodies.get(waiting.pop(), ""))) - used
        used |= found
        waiting += found
    return bodies.keys() - used


def without_modules(text: str, names: Collection[str]) -> str:
    """Directives that reach beyond a module stay, and so does every line's number."""
    code, pieces, start, previous = without_comments(text) if names else "", [], 0, 0
    for found in _MODULE.finditer(code):
        # Under `ifdef, a module may have several heads.
        if found[1] in names and "endmodule" in found[0] and not re.search(r"\bmodule\b", found[2]):
            attributes = _ATTRIBUTES.search(code, previous, found.start())
            first = attributes.start() if attributes else found.start()
            parts = _LASTING.split(without_comments(text[first : found.end()], strings=True))
            pieces += [text[start:first], *(part if place % 2 else blank(part) for place, part in enumerate(parts))]
            start = found.end()
        previous = found.end()
    return "".join([*pieces, text[start:]])

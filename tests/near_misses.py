"""Modules that are almost an idiom that the compiler recognises.

A matcher that forgets one condition gives a wrong circuit for a design that differs from the idiom in just that. So
each near miss is an idiom with one width, sign, constant or operand changed. The idioms name their intermediate values,
so that each has a width and a sign to change, and they have few inputs, so that all can be tried.
"""

import random
import re
from typing import NamedTuple

from lhrs import LhrsError, synthesize
from tests.differential import compare

_SBOX = [12, 5, 6, 11, 9, 0, 10, 13, 3, 14, 15, 8, 4, 7, 1, 2]
_INVERSES = [0, 1, 9, 14, 13, 11, 7, 6, 15, 2, 12, 5, 10, 4, 3, 8]
_ROWS = random.Random(0).choices(range(64), k=64)


def _function(name, address_bits, width, rows):
    arms = " ".join(f"{address}: {name} = {row};" for address, row in enumerate(rows))
    return (
        f"function [{width - 1}:0] {name}(input [{address_bits - 1}:0] i); "
        f"case (i) {arms} default: {name} = 0; endcase endfunction"
    )


_SHIFTER = "input [7:0] b, input [2:0] a, output [7:0] y);"
_TWO = "input [4:0] a, input [4:0] b, output [4:0] y);"
_ENABLED = "input [4:0] a, input [4:0] b, input [0:0] c, output [4:0] y);"
_THREE = "input [3:0] a, input [3:0] b, input [3:0] c, output [3:0] y);"
_FIELD = "input [3:0] a, input [3:0] b, output reg [3:0] y); integer i;"
_LOOKUP = "input [5:0] a, input [5:0] b, output [5:0] y);"

IDIOMS = {
    "left rotation": f"""{_SHIFTER} wire [3:0] m = 8 - a;
        wire [7:0] p = b << a; wire [7:0] q = b >> m; wire [7:0] r = p | q; assign y = r;""",
    "right rotation": f"""{_SHIFTER} wire [2:0] m = 0 - a;
        wire [7:0] p = b >> a; wire [7:0] q = b << m; assign y = p | q;""",
    "rotation of six bits": """input [5:0] b, input [1:0] a, output [5:0] y);
        wire [5:0] p = b << a; wire [5:0] q = b >> (6 - a); assign y = p | q;""",
    "doubled word, right": f"{_SHIFTER} wire [15:0] d = {{b, b}}; wire [7:0] r = d >> a; assign y = r;",
    "doubled word, left": f"{_SHIFTER} wire [15:0] d = {{b, b}}; wire [15:0] r = d << a; assign y = r[15:8];",
    "doubled word, selected": f"{_SHIFTER} wire [15:0] d = {{b, b}}; assign y = d[a +: 8];",
    "rotation in stages": f"""{_SHIFTER} wire [7:0] p = a[0] ? {{b[0], b[7:1]}} : b;
        wire [7:0] q = a[1] ? {{p[1:0], p[7:2]}} : p; assign y = a[2] ? {{q[3:0], q[7:4]}} : q;""",
    "rotation by masks": f"""{_SHIFTER} wire [7:0] m = {{8{{a[0]}}}}; wire [7:0] r = {{b[2:0], b[7:3]}};
        wire [7:0] p = b & ~m | r & m; wire [7:0] k = {{8{{a[1]}}}}; assign y = p & ~k | {{p[0], p[7:1]}} & k;""",
    "swap by a mask": f"""{_SHIFTER} wire [3:0] m = {{4{{a[0]}}}}; wire [3:0] t = (b[3:0] ^ b[7:4]) & m;
        assign y = b ^ {{t, t}};""",
    "shift with a sticky bit": f"""{_SHIFTER} wire [7:0] p = a[1] ? b >> 2 : b; wire [1:0] l = b[1:0] & {{2{{a[1]}}}};
        wire [7:0] q = a[0] ? p >> 1 : p; wire [0:0] s = |l | p[0] & a[0]; assign y = q | s;""",
    "normaliser": """input [7:0] b, output [10:0] y); wire [0:0] s = b[7:4] == 0; wire [7:0] p = s ? b << 4 : b;
        wire [0:0] t = p[7:6] == 0; wire [7:0] q = t ? p << 2 : p;
        wire [0:0] u = ~q[7]; wire [7:0] r = u ? q << 1 : q; assign y = {s, t, u, r};""",
    "enabled sum": f"{_ENABLED} wire [4:0] s = a + b; assign y = c ? s : b;",
    "enabled difference": f"{_ENABLED} wire [4:0] s = b - a - 3; wire [4:0] k = b; assign y = c ? k : s;",
    "sum or difference": f"{_ENABLED} wire [4:0] s = b + a; wire [4:0] d = b - a; assign y = c ? s : d;",
    "one of two sums": f"{_ENABLED} wire [4:0] s = b + a + 1; wire [4:0] d = b + 6; assign y = c ? s : d;",
    "masked term": f"{_ENABLED} wire [4:0] t = a & {{5{{c[0]}}}}; assign y = b + t;",
    "chain of sums": f"{_THREE} wire [4:0] s = a + b; wire [5:0] t = s - c; assign y = (t + 5) >> 1;",
    "shifted copy": "input [9:0] b, output [9:0] y); wire [9:0] s = b >> 3; assign y = b + s;",
    "increment": "input [9:0] b, input [0:0] a, output [9:0] y); wire [9:0] s = b + a; assign y = s + 1;",
    "comparison and difference": f"{_TWO} wire [0:0] l = b < a; wire [4:0] d = b - a; assign y = l ? b : d;",
    "guarded quotient": f"{_TWO} wire [4:0] q = b / a; assign y = a != 0 ? q : 5'd9;",
    "guarded remainder": f"{_TWO} wire [4:0] r = b % a; wire [0:0] z = a == 0; assign y = z ? b : r;",
    "constant divisor": """input [7:0] b, output [7:0] y);
        wire [4:0] q = b / 12; wire [2:0] r = b % 7; assign y = {r, q};""",
    "product": "input [5:0] a, input [5:0] b, output [11:0] y); wire [11:0] p = a * b; assign y = p;",
    "product with a hidden bit": """input [4:0] a, input [5:0] b, output [11:0] y);
        wire [5:0] h = {1'b1, a}; wire [11:0] p = h * b; assign y = p;""",
    "product added": f"{_THREE} wire [7:0] p = a * c; wire [7:0] s = b + p; assign y = s;",
    "square": "input [7:0] a, input [2:0] b, output [15:0] y); wire [7:0] t = a; assign y = a * t + b;",
    "constant multiple": "input [8:0] b, output [8:0] y); wire [11:0] p = b * 23; assign y = p;",
    "count of ones": f"""input [11:0] a, output [5:0] y); wire [11:0] b = ~a;
        assign y = {" + ".join(f"{'ab'[term // 12 % 2]}[{term % 12}]" for term in range(34))};""",
    "majority": f"{_THREE} wire [3:0] p = a & b; wire [3:0] q = a & c; assign y = p ^ q ^ b & c;",
    "choice": f"{_THREE} wire [3:0] p = a & b; wire [3:0] q = ~a & c; assign y = p | q;",
    "wide tests": """input [9:0] a, input [0:0] b, output [2:0] y); wire [9:0] m = a & {10{b[0]}};
        wire [9:0] k = a | 10'd5; assign y = {|m, &k, a == 10'd700};""",
    "exclusive labels": f"""{_THREE} wire [0:0] p = c == 1; wire [0:0] q = c == 2 || c == 5; reg [3:0] r;
        always @* case (c) 0: r = a; 1, 3: r = b; 6: r = a ^ b; default: r = 9; endcase assign y = r ^ {{p, p | q}};""",
    "carry-less product": """input [4:0] a, input [4:0] b, output [8:0] y); wire [8:0] w = a;
        wire [8:0] p = (b[0] ? w : 0) ^ (b[1] ? w << 1 : 0) ^ (b[2] ? w << 2 : 0);
        assign y = p ^ (b[3] ? w << 3 : 0) ^ (b[4] ? w << 4 : 0);""",
    "field product": f"""{_FIELD} reg [3:0] t; always @* begin y = 0; t = a;
        for (i = 0; i < 4; i = i + 1) begin y = y ^ t & {{4{{b[i]}}}}; t = t << 1 ^ (t[3] ? 4'd3 : 4'd0); end end""",
    "keyed substitution": f"""input [3:0] a, input [3:0] b, output [3:0] y); {_function("s", 4, 4, _SBOX)}
        wire [3:0] k = a ^ b; wire [3:0] t = s(k); assign y = s(t + a);""",
    "field inverse": f"""input [3:0] a, input [3:0] b, output [3:0] y); {_function("s", 4, 4, _INVERSES)}
        wire [3:0] t = s(b); assign y = t ^ a;""",
    "lookup": f"{_LOOKUP} {_function('s', 6, 6, _ROWS)} wire [5:0] k = a; wire [5:0] t = s(k); assign y = b + t;",
    "row of a constant": """input [4:0] a, input [3:0] b, output [3:0] y);
        wire [127:0] t = 128'h8082d42c138f2e32a1e396d8e94edd5c; wire [6:0] k = 4 * a; assign y = b + t[k +: 4];""",
    "constants under conditions": f"""{_LOOKUP} wire [0:0] p = a[5] & a[4]; wire [0:0] q = p & ~a[3];
        wire [0:0] r = q & a[2] & a[1]; wire [5:0] t = (a[5] ? 6'd45 : 6'd0) ^ (p ? 6'd27 : 6'd0) ^ (q ? 6'd54 : 6'd0)
        ^ (r ? 6'd29 : 6'd0) ^ (r & a[0] ? 6'd39 : 6'd0); assign y = b + t;""",
    "restoring division": """input [6:0] b, input [3:0] a, output [10:0] y); integer i; reg [3:0] r; reg [4:0] t;
        reg [6:0] q; always @* begin r = 0; q = 0; for (i = 6; i >= 0; i = i - 1) begin
        t = {r, b[i]}; q = {q, t >= a}; r = q[0] ? t - a : t; end end assign y = {q, r};""",
    "division by borrows": f"""{_TWO} integer i; reg [4:0] r; reg [6:0] d; reg [5:0] t; always @* begin r = 0;
        for (i = 4; i >= 0; i = i - 1) begin t = {{r, b[i]}}; d = t - a; r = d[6] ? t : d; end end
        assign y = a == 0 ? 5'd3 : r;""",
    "square root": """input [9:0] b, output [10:0] y); integer i; reg [4:0] q; reg [5:0] r; reg [7:0] t; reg [7:0] d;
        always @* begin q = 0; r = 0; for (i = 4; i >= 0; i = i - 1) begin t = {r, b[2*i +: 2]};
        d = t - {q, 2'b01}; r = d[7] ? t : d; q = {q, !d[7]}; end end assign y = {q, r};""",
    "prefix adder": """input [5:0] a, input [5:0] b, output [5:0] y); wire [5:0] g = a & b; wire [5:0] p = a | b;
        wire [5:0] h = g | p & g << 1; wire [5:0] q = p & p << 1; wire [5:0] k = h | q & h << 2;
        wire [5:0] r = q & q << 2; wire [5:0] c = k | r & k << 4; assign y = a ^ b ^ c << 1;""",
    "product in a loop": """input [4:0] a, input [4:0] b, output [9:0] y); integer i; reg [9:0] s; reg [8:0] t;
        always @* begin s = 0; t = a; for (i = 0; i < 5; i = i + 1) begin if (b[i]) s = s + t; t = t << 1; end end
        assign y = s;""",
    "carry-save sum": f"""{_THREE} wire [3:0] s = a ^ b ^ c; wire [4:0] k = (a & b | a & c | b & c) << 1;
        wire [4:0] t = s + k; assign y = t >> 1;""",
    "comparison by a scan": """input [4:0] a, input [4:0] b, output [0:0] y); integer i; reg [0:0] l;
        always @* begin l = 0; for (i = 0; i < 5; i = i + 1) l = ~a[i] & b[i] | ~(a[i] ^ b[i]) & l; end
        assign y = l;""",
    "instances": """input [2:0] a, input [5:0] b, output [5:0] y); wire [2:0] p; wire [2:0] q;
        chi u(b[2:0] ^ a, p); chi v(b[5:3] ^ p, q); assign y = {q, p}; endmodule
        module chi(input [2:0] i, output [2:0] o);
        wire [2:0] n = {i[0], i[2:1]}; assign o = i ^ ~n & {n[0], n[2:1]};""",
}

_MEASURED = {"gates": "toffoli", "uncompute": "measure"}
_OPTIONS = [
    {"strategy": "overwrite", **_MEASURED},
    {"strategy": "overwrite", "minimize": "t", **_MEASURED},
    {"strategy": "overwrite", "minimize": "qubits"},
    {},
]
_OPPOSITES = {">>": ">>>", "+": "-", "-": "+", "<": "<=", "==": "!=", "!=": "==", "|": "^", "^": "|", "&": "|"}
_DECLARATION = r"\b(?:input|wire|reg|output) (\[(\d+):0\]) (\w+)"
_MOST_INPUT_BITS = 13


class NearMiss(NamedTuple):
    idiom: str
    change: str
    text: str
    options: dict


def _widths(text, rng):
    for found in re.finditer(_DECLARATION, text):
        top = int(found[2])
        yield found.span(2), str(rng.choice([top + 1, top + 2, top // 2, max(top - 1, 0), max(top - 2, 0)]))


def _signs(text, _rng):
    for found in re.finditer(_DECLARATION, text):
        yield found.span(1), f"signed {found[1]}"
    for found in re.finditer(r"(?<= )(?:>>|[-+<|^&]|[=!]=)(?= )", text):
        yield found.span(), _OPPOSITES[found[0]]
    # One unsigned operand makes a whole expression unsigned, so all ports change together too.
    ports = text[: text.index(";")]
    yield (0, len(ports)), ports.replace("input [", "input signed [")


def _constants(text, rng):
    declared = {place for found in re.finditer(_DECLARATION, text) for place in range(*found.span())}
    for found in re.finditer(r"(?:\b|(?<='[db]))\d+\b(?!')", text):
        if found.start() not in declared:
            value = int(found[0])
            yield found.span(), str(rng.choice([value + 1, abs(value - 1), value ^ 2, 2 * value]))


def _operands(text, rng):
    """Another value that is declared before the statement, or the opposite of the same."""
    for found in re.finditer(r"(?<![\w'])[a-z]\b(?! ?[=(])", text):
        earlier = text[: text.rfind(";", 0, found.start()) + 1]
        names = [each[3] for each in re.finditer(_DECLARATION, earlier) if each[3] != "y"]
        if found[0] in names:
            yield found.span(), rng.choice([*names, f"~{found[0]}"])


_CHANGES = {"width": _widths, "sign": _signs, "constant": _constants, "operand": _operands}


def module_text(body):
    return f"module m({body}\nendmodule\n"


def near_miss(seed):
    """Seeds go through the idioms in turn."""
    rng = random.Random(seed)
    idiom = list(IDIOMS)[seed % len(IDIOMS)]
    text = IDIOMS[idiom]
    # A changed loop may never end.
    loops = [range(*found.span()) for found in re.finditer(r"for \(.*?\)", text)]
    while True:
        kind = rng.choice(list(_CHANGES))
        edits = list(_CHANGES[kind](text, rng))
        if not edits:
            continue
        (start, end), new = rng.choice(edits)
        changed = text[:start] + new + text[end:]
        if changed != text and not any(start in loop for loop in loops) and _input_bits(changed) <= _MOST_INPUT_BITS:
            change = f"{kind}: {' '.join(text[max(start - 12, 0) : end + 6].split())!r} gets {new!r}"
            return NearMiss(idiom, change, module_text(changed), rng.choice(_OPTIONS))


def _input_bits(text):
    return sum(int(top) + 1 for top in re.findall(r"input (?:signed )?\[(\d+):0\]", text[: text.index(";")]))


def fault_of(case, source):
    """What is wrong with the circuits for a near miss, or None. Raises `LhrsError` if the design is refused.

    The circuit that keeps its inputs is compared with Icarus, and so is the reference. If the output can end on an
    input, that circuit is checked against this reference on all inputs.
    """
    source.write_text(case.text)
    comparison = compare(source, {**case.options, "verify": "none"})
    if comparison.wrong:
        return f"wrong bits, first for the inputs {comparison.wrong}"
    if "uncompute" in case.options and not comparison.undefined:
        try:
            assert synthesize(source, in_place={"y": "b"}, **case.options).report["verified"] == "exhaustive"
        except LhrsError as error:
            if not re.search("cannot overwrite|cannot end on", str(error)):
                return f"in place: {error}"
    return None

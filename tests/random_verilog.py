"""Random Verilog, combinational or clocked, of the kinds that readers get wrong.

A module has a few input bits in all, so that every input can be tried, and outputs that share nothing but the inputs.
"""

import random
from dataclasses import dataclass

INPUT_BITS = 8
UNARY = ["-", "~", "!", "+", "&", "|", "^", "~&", "~|", "~^"]
ARITHMETIC = ["+", "-", "*", "&", "|", "^", "~^", "+", "-"]
COMPARING = ["<", "<=", ">", ">=", "==", "!=", "===", "!==", "&&", "||"]
SHIFTING = ["<<", ">>", "<<<", ">>>"]
QUALIFIERS = ["", "", "", "unique ", "priority ", "(* parallel_case *) ", "(* full_case *) "]
PRAGMAS = ["", "", "", "", " // synopsys parallel_case", " // synopsys full_case parallel_case"]


@dataclass(frozen=True)
class Vector:
    name: str
    left: int
    right: int
    signed: bool

    @property
    def width(self):
        return abs(self.left - self.right) + 1

    @property
    def indices(self):
        return range(min(self.left, self.right), max(self.left, self.right) + 1)

    @property
    def type(self):
        return f"{'signed ' * self.signed}[{self.left}:{self.right}]"


@dataclass(frozen=True)
class Module:
    inputs: list[Vector]
    outputs: list[Vector]
    bodies: list[str]
    """For each output, all that drives it."""

    def text(self, name="m"):
        ports = [f"input {port.type} {port.name}" for port in self.inputs]
        for port, body in zip(self.outputs, self.bodies, strict=True):
            ports.append(f"output {'wire' if f'assign {port.name} ' in body else 'reg'} {port.type} {port.name}")
        return f"module {name}({', '.join(ports)});\n{''.join(self.bodies)}endmodule\n"

    def only(self, output):
        return Module(self.inputs, [self.outputs[output]], [self.bodies[output]])


def random_module(seed, num_outputs=8):
    return _Writer(random.Random(seed)).module(num_outputs)


def random_clocked(seed):
    """The text of a module with registers, how many edges to run it for, and the values of its three controls."""
    rng = random.Random(seed)
    cycles = rng.randint(1, 7)
    ties = {port: tuple(rng.choices([0, 1], k=rng.randint(1, cycles))) for port in ("go", "set")}
    ties["rst"] = rng.choice([(1, 0), (1, 0), (1, 0), (1, 1, 0), (0, 1, 0), (1, 0, 0, 1, 0)])
    return _ClockedWriter(rng).module(), cycles, {port: values[:cycles] for port, values in ties.items()}


class _Writer:
    def __init__(self, rng):
        self.rng, self.count = rng, 0
        self.scope, self.declarations = [], []
        # Otherwise hardly any module would be free of x, and a missing warning would never show.
        self.wildness = rng.choice([0, 0.1, 0.5])

    def module(self, num_outputs):
        widths = self.rng.choice([(3, 3, 2), (4, 3, 1), (4, 2, 2), (5, 3), (2, 2, 2, 2), (6, 2)])
        inputs, outputs, bodies = [self.vector("a", width) for width in widths], [], []
        for _ in range(num_outputs):
            self.scope, self.declarations = list(inputs), []
            outputs.append(self.vector("y", self.rng.choice([1, 2, 3, 4, 5, 6, 8, 8, 12])))
            body = self.rng.choice([self.continuous, self.procedural])(outputs[-1])
            bodies.append("".join(f"  {line}\n" for line in [*self.declarations, body]))
        return Module(inputs, outputs, bodies)

    def chance(self, probability):
        return self.rng.random() < probability

    def is_wild(self):
        return self.chance(self.wildness)

    def name(self, stem):
        self.count += 1
        return f"{stem}{self.count}"

    def vector(self, stem, width=None):
        width, low = width or self.rng.randint(1, 9), self.rng.choice([0, 0, 0, 1, 3, -2, -5])
        ends = (low, low + width - 1) if self.chance(0.3) else (low + width - 1, low)
        return Vector(self.name(stem), *ends, self.chance(0.4))

    def constant(self, sized=False):
        # An unsized one makes its whole expression 32 bits wide, and slow to compile.
        if not sized and self.chance(0.12):
            return f"({self.rng.randint(-4, 9)})"
        width = self.rng.choice([1, 2, 3, 4, 5, 8])
        digits = "".join(self.rng.choice("01x" if self.chance(self.wildness / 8) else "01") for _ in range(width))
        return f"{width}'{'s' * self.chance(0.4)}b{digits}"

    def index(self, indices, is_table=False):
        """Unless wild, one that stays within the indices, however it is written."""
        if self.is_wild():
            wild = self.expression(1) if self.chance(0.5) else self.rng.choice(self.scope).name
            # Icarus wraps a large unsigned index round to a table's negative rows, where the standard gives x.
            return f"$signed({wild})" if is_table and indices[0] < 0 else wild
        bits = self.rng.randint(int(is_table), min(len(indices).bit_length() - 1, 3))
        low = self.rng.randint(indices[0], indices[-1] + 1 - (1 << bits))
        if not bits:
            return str(low)
        part = Vector(self.name("i"), bits - 1, 0, self.chance(0.5))
        if len(self.scope) and not any(vector.name[0] in "pt" for vector in self.scope):
            self.declarations.append(f"wire {part.type} {part.name} = {self.expression(1)};")
            offset = low + (1 << bits - 1) * part.signed
            if part.signed or offset >= 0:
                return f"{part.name} + ({offset})" if offset else part.name
            return f"$signed({{1'b0, {part.name}}}) + ({offset})"
        return f"$signed({{1'b0, {self.rng.choice(self.scope).name}}} & {(1 << bits) - 1}) + ({low})"

    def select(self, vector, may_overhang=False):
        indices, kind = vector.indices, self.rng.randrange(4)
        if kind == 0:
            ends = sorted(self.rng.choices(indices, k=2), reverse=vector.left > vector.right)
            return f"{vector.name}[{ends[0]}:{ends[1]}]"
        wildness = self.wildness
        self.wildness = max(wildness, 0.5 * may_overhang)
        width = 1 if kind == 1 else self.rng.randint(1, min(vector.width, 4))
        base = self.index(indices[width - 1 :] if kind == 2 else indices[: len(indices) - width + 1])
        self.wildness = wildness
        return f"{vector.name}[{base}{['', f' -: {width}', f' +: {width}'][kind - 1]}]"

    def expression(self, depth, sized=False):
        """`sized` is for the parts of a concatenation."""
        if depth == 0 or self.chance(0.15):
            return self.constant(sized) if self.chance(0.2) else self.rng.choice(self.scope).name

        def part(sized=sized):
            return self.expression(depth - 1, sized)

        match self.rng.randrange(16):
            case 0:
                return f"({self.rng.choice(UNARY)}{part()})"
            case 1 | 2 | 3:
                return f"({part()} {self.rng.choice(ARITHMETIC)} {part()})"
            case 4 | 5:
                return f"({part()} {self.rng.choice(COMPARING)} {part()})"
            case 6 | 7:
                return f"({part()} {self.rng.choice(SHIFTING)} {part()})"
            case 8:
                return f"({part()} ? {part()} : {part()})"
            case 9:
                parts = "{" + ", ".join(part(True) for _ in range(self.rng.randint(1, 3))) + "}"
                return f"{{{self.rng.randint(1, 3)}{parts}}}" if self.chance(0.3) else parts
            case 10:
                return f"{self.rng.choice(['$signed', '$unsigned'])}({part()})"
            case 11 | 12:
                return self.select(self.rng.choice(self.scope))
            case 13:
                return self.division(part(True), part(True))
            case 14:
                base = self.constant(sized) if self.chance(0.7) else self.expression(0, True)
                exponent = self.rng.choice(self.scope).name if self.chance(0.7) else f"3'd{self.rng.randint(0, 5)}"
                if any(vector.signed and vector.name == exponent for vector in self.scope):
                    # Icarus departs from the standard for an unsigned base with a negative exponent.
                    return f"$signed($signed({base}) ** {exponent})"
                return f"({base} ** {exponent})"
        return self.call(part) if self.chance(0.4) else self.table_read()

    def division(self, dividend, divisor):
        operator = self.rng.choice("/%")
        if self.is_wild():
            return f"({dividend} {operator} {divisor})"
        name = self.rng.choice(self.scope).name
        return f"({name} != 1'sb0 ? {dividend} {operator} {name} : {divisor})"

    def table_read(self):
        entry, low, size = self.vector("rom"), self.rng.choice([0, 0, 1, 4, -3, -8]), self.rng.randint(2, 17)
        rows = range(low, low + size)
        ends = (rows[-1], low) if self.chance(0.3) else (low, rows[-1])
        values = [
            f"{entry.name}[{row}] = {self.rng.randrange(512)};" for row in rows if not self.chance(self.wildness / 8)
        ]
        self.declarations.append(f"reg {entry.type} {entry.name} [{ends[0]}:{ends[1]}];")
        self.declarations.append(f"initial begin {entry.name}[{low}] = 1; {' '.join(values)} end")
        # Icarus 11 writes code that it cannot run for some constant rows.
        return f"{entry.name}[{self.index(rows, is_table=True)}]"

    def call(self, argument):
        result, outer = self.vector("f"), self.scope
        self.scope = parameters = [self.vector("p") for _ in range(self.rng.randint(1, 2))]
        body = f"{result.name} = {self.expression(1)}; {self.statement([result], 1)}"
        ports = ", ".join(f"input {parameter.type} {parameter.name}" for parameter in parameters)
        self.declarations.append(f"function {result.type} {result.name}({ports}); begin {body} end endfunction")
        self.scope = outer
        return f"{result.name}({', '.join(argument(False) for _ in parameters)})"

    def continuous(self, output):
        for _ in range(self.rng.randint(0, 1)):
            wire = self.vector(self.rng.choice("wk"))
            if wire.name[0] == "k":
                self.declarations.append(f"localparam {wire.type} {wire.name} = {self.rng.randint(-200, 200)};")
            else:
                self.declarations.append(f"wire {wire.type} {wire.name} = {self.expression(2)};")
            self.scope.append(wire)
        return f"assign {output.name} = {self.expression(self.rng.choice([2, 2, 3]))};"

    def procedural(self, output):
        # The first line makes the block run in a simulator whatever else it reads.
        inputs, temporary = ", ".join(port.name for port in self.scope), self.vector("t")
        self.declarations.append(f"reg {temporary.type} {temporary.name};")
        lines = [f"{temporary.name} = {{{inputs}}};", f"{output.name} = {self.expression(1)};"]
        self.scope.append(temporary)
        lines += [
            self.statement([output, output, temporary], depth) for depth in self.rng.choice([[1], [1], [1, 1], [2]])
        ]
        return "always @* begin\n    " + "\n    ".join(lines) + "\n  end"

    def statement(self, targets, depth):
        def inner():
            return self.statement(targets, depth - 1)

        match self.rng.randrange(7) if depth else self.rng.randrange(3):
            case 0:
                return f"{self.rng.choice(targets).name} = {self.expression(1)};"
            case 1 | 2:
                return f"{self.select(self.rng.choice(targets), may_overhang=True)} = {self.expression(1)};"
            case 3:
                otherwise = f" else {inner()}" if self.chance(0.6) else ""
                return f"if ({self.expression(2)}) begin {inner()} end{otherwise}"
            case 4:
                target, counter = self.rng.choice(targets), self.name("n")
                low, high = target.indices[0], target.indices[-1]
                loop = f"for ({counter} = {low}; {counter} <= {high}; {counter} = {counter} + 1)"
                step = f"{target.name}[{counter}] = {self.expression(0)} {self.rng.choice(['>>', '+', '<'])} {counter};"
                return f"begin : {counter}_loop integer {counter}; {loop} {step} end"
        return self.case(inner)

    def case(self, inner):
        keyword, selector = self.rng.choice(["case", "case", "casez", "casex"]), self.rng.choice(self.scope)
        digits = {"case": "01", "casez": "01?", "casex": "01x?"}[keyword]

        def label():
            if self.chance(0.25):
                return self.expression(0)
            return f"{selector.width}'{'s' * self.chance(0.2)}b{''.join(self.rng.choices(digits, k=selector.width))}"

        arms = [
            f"{', '.join(label() for _ in range(self.rng.randint(1, 2)))}: {inner()}"
            for _ in range(self.rng.randint(1, 4))
        ]
        if self.chance(0.5):
            arms.insert(self.rng.randint(0, len(arms)), f"default: {inner()}")
        tested = selector.name if self.chance(0.7) else self.expression(1)
        labels = [label for arm in arms if not arm.startswith("default") for label in arm.split(": ")[0].split(", ")]
        if not all("'s" in label or label.startswith("(") for label in labels):
            # Icarus extends the selector's sign even beside an unsigned label, which the standard does not.
            tested = f"{{1'b0, $unsigned({tested})}}"
        head = f"{self.rng.choice(QUALIFIERS)}{keyword} ({tested}){self.rng.choice(PRAGMAS)}"
        return "\n      ".join([head, *arms, "endcase"])


class _ClockedWriter(_Writer):
    """Its modules have no race: what an asynchronous edge loads is never computed by a wire that changes with it."""

    def __init__(self, rng):
        super().__init__(rng)
        self.wildness = 0
        self.inputs = [self.vector("a", 3), self.vector("a", 2)]
        self.assigns = rng.choice(["<=", "<=", "<=", "<= #1"])
        self.lines = []

    def module(self):
        registers = [self.vector("r", self.rng.randint(1, 5)) for _ in range(4)]
        self.scope = [*self.inputs, *registers, Vector("go", 0, 0, False), Vector("count", 1, 0, False)]
        self.memory()
        self.scope.append(Vector("row", 2, 0, False))
        for register in registers:
            self.rng.choice([self.synchronous, self.asynchronous, self.asynchronous])(register)
        if self.chance(0.08):
            self.timed()
        self.lines.append(f"assign y = {self.expression(2)};")
        ports = [f"input {each.type} {each.name}" for each in self.inputs]
        ports += [f"output reg {each.type} {each.name}" for each in registers]
        head = [
            f"module m(input clk, rst, set, input [0:0] go, {', '.join(ports)}, output [3:0] y);",
            f"reg [1:0] count = 0; always @(posedge clk) count {self.assigns} rst ? 0 : count + 1;",
            "reg [2:0] ram [0:3]; wire [2:0] row = ram[count ^ 2'd1]; initial {ram[0], ram[1], ram[2], ram[3]} = 1234;",
        ]
        return "\n".join([*head, *self.declarations, *self.lines, "endmodule\n"])

    def memory(self):
        """Written by one block, or by several that never write the same bit at once."""
        address = f"$unsigned({self.inputs[1].name})"
        targets = self.rng.choice(
            [
                [("1", f"ram[{address}]")],
                [("1", f"ram[{address}][0]"), ("1", "ram[count][2:1]")],
                [("1", f"ram[{address}]"), ("1", f"ram[{address} ^ 2'd1]"), ("1", f"ram[{address} ^ 2'd2][1:0]")],
                [("go", f"ram[{address}]"), ("!go", "ram[count]")],
                [(f"{address} != 3", f"ram[{address}]"), ("1", "ram[3]")],
            ]
        )
        for guard, target in targets:
            write = f"{target} {self.assigns} {self.expression(1)};"
            self.lines.append(f"always @(posedge clk) if ({guard}) if ({self.expression(1)}) {write}")

    def update(self, register):
        whole = f"{register.name} {self.assigns} {self.expression(2)};"
        part = f"{self.select(register)} {self.assigns} {self.expression(1)};"
        return self.rng.choice(
            [whole, whole, f"if ({self.expression(1)}) {whole}", f"case (count) 0, 2: {whole} 1: {part} endcase"]
        )

    def initial(self, register, probability):
        if self.chance(probability):
            self.lines.append(f"initial {register.name} = {self.rng.randrange(32)};")

    def synchronous(self, register):
        self.initial(register, 0.6)
        reset = f"if (rst) {register.name} {self.assigns} {self.rng.randrange(32)}; else " if self.chance(0.5) else ""
        self.lines.append(f"always @(posedge clk) {reset}{self.update(register)}")

    def asynchronous(self, register):
        self.initial(register, 0.8)
        shape = self.rng.choice(["reset", "part", "only", "ternary", "load", "both", "untested"])
        # With an input that is no control, a reset could come before the controls have values.
        signal = self.trigger(may_be_free=shape in ("reset", "part", "only"))
        edge, active = self.polarity(signal)
        name, value = register.name, self.rng.randrange(32)
        edges = ["posedge clk", edge]
        match shape:
            case "reset":
                body = f"if ({active}) {name} {self.assigns} {value}; else {self.update(register)}"
            case "part":
                bit = self.rng.choice(register.indices)
                body = f"if ({active}) {name}[{bit}] {self.assigns} {value}; else {self.update(register)}"
            case "only":
                bit = self.rng.choice(register.indices)
                otherwise = f" else {name}[{bit}] {self.assigns} {self.expression(1)};" if self.chance(0.6) else ""
                body = f"if ({active}) {name} {self.assigns} {value};{otherwise}"
            case "ternary":
                body = f"{name} {self.assigns} {active} ? {value} : {self.expression(1)};"
            case "load":
                loaded = self.rng.choice(
                    ["count", self.inputs[0].name, f"{name} + 1", f"count ^ {self.inputs[1].name}"]
                )
                body = f"if ({active}) {name} {self.assigns} {loaded}; else {self.update(register)}"
            case "both":
                edges = ["posedge clk", "posedge rst", "posedge set"]
                first, second = self.rng.sample(["rst", "set"], 2)
                body = f"if ({first}) {name} {self.assigns} {value}; else if ({second}) {name} {self.assigns} ~{value};"
                body += f" else {self.update(register)}"
            case _:
                body = f"{name} {self.assigns} {name} + {self.inputs[0].name};"
        self.rng.shuffle(edges)
        self.lines.append(f"always @({self.rng.choice([' or ', ', ']).join(edges)}) {body}")

    def polarity(self, signal):
        """The edge for the list, and the condition that it makes true."""
        if self.chance(0.6):
            return f"posedge {signal}", self.rng.choice([signal, f"{signal} == 1'b1"])
        inverse = self.name("low")
        self.declarations.append(f"wire {inverse} = ~{signal};")
        return f"negedge {inverse}", self.rng.choice([f"!{inverse}", f"~{inverse}", f"{inverse} == 0"])

    def trigger(self, may_be_free):
        """A signal that is active high, and not active before the inputs have values."""
        name, held, assigns = self.name("clear"), self.name("held"), self.assigns
        bit = f"{self.inputs[0].name}[{self.rng.choice(self.inputs[0].indices)}]"
        start = self.rng.choice([" = 0", " = 0", ""])
        sources = [
            f"wire {name} = rst;",
            f"wire {name} = set;",
            f"wire {name} = rst | set;",
            f"reg {held}{start}; always @(posedge clk) {held} {assigns} {bit} ^ go; wire {name} = {held} & set;",
            f"reg {name}{start}; always @(posedge clk) {name} {assigns} {bit} ^ count[0];",
            # A reset synchroniser.
            f"reg [1:0] {held}{start}; wire {name} = {held}[1];"
            f" always @(posedge clk or posedge rst) if (rst) {held} {assigns} 3; else {held} {assigns} {held} << 1;",
            # A counter that clears itself.
            f"reg [1:0] {held} = 0; wire {name} = {held}[1];"
            f" always @(posedge clk or posedge {name}) if ({name}) {held} {assigns} 0;"
            f" else {held} {assigns} {held} + {bit};",
        ]
        if may_be_free:
            sources.append(f"wire {name} = {bit};")
        self.declarations.append(self.rng.choice(sources))
        return name

    def timed(self):
        """A register whose block has a timing control that Yosys drops. It matters if `y` comes to read it."""
        register = self.vector("timed", 2)
        name, data = register.name, self.inputs[0].name
        self.declarations.append(f"reg {register.type} {name} = 0;")
        bodies = [
            f"always @(posedge clk) begin {name} <= {data}; @(posedge clk) {name} <= ~{name}; end",
            f"always @(posedge clk) begin wait (go) {name} <= {name} + {data}; end",
            f"always @(posedge clk) {name} <= @(posedge clk) {name} + {data};",
            f"always @(posedge clk) begin {name} <= {data}; #2 {name} <= {name} + count; end",
            f"always @(posedge clk) begin {name} <= #2 {data}; if (go) {name} <= 0; end",
            f"initial #45 {name} = 3;",
        ]
        self.lines.append(self.rng.choice(bodies))
        self.scope += [register] * 4

"""Random designs of word-level operators, made without Yosys."""

import itertools
import random

from lhrs.logic.network import Design, Port
from lhrs.logic.operators import Netlist, Operator
from lhrs.logic.strash import strash
from lhrs.words.gates import Gates
from lhrs.words.netlist import Lowering


class Builder:
    def __init__(self, **widths):
        self._nets, self.operators = itertools.count(2), []
        self.inputs = {name: self._fresh(width) for name, width in widths.items()}

    def _fresh(self, width):
        return list(itertools.islice(self._nets, width))

    def cell(self, kind, width, signed=False, **ports):
        sign = dict.fromkeys(["A_SIGNED", "B_SIGNED"], str(int(signed)))
        self.operators.append(Operator(kind, sign, ports, self._fresh(width), ""))
        return self.operators[-1].result

    def add(self, a, b, width=None, subtract=False, signed=False):
        flag = [str(int(subtract))]
        return self.cell("alu", width or len(a), signed, A=a, B=b, BI=flag, CI=flag)

    def multiply(self, a, b):
        counts = {"NPRODUCTS": 1, "NADDENDS": 0, "A_WIDTHS": len(a), "B_WIDTHS": len(b)}
        parameters = {**dict.fromkeys(["A_SIGNED", "B_SIGNED", "PRODUCT_NEGATED"], 0), **counts}
        parameters = {name: f"{value:b}" for name, value in parameters.items()}
        self.operators.append(Operator("macc_v2", parameters, {"A": a, "B": b}, self._fresh(len(a) + len(b)), ""))
        return self.operators[-1].result

    def table(self, address, rows, width):
        constants = [str(row >> place & 1) for row in rows for place in range(width)]
        return self.cell("bmux", width, A=constants, S=address)

    def mux(self, select, if_clear, if_set):
        return self.cell("mux", len(if_clear), A=if_clear, B=if_set, S=[select])

    def design(self, **outputs):
        inputs, nets = ([net for word in ports.values() for net in word] for ports in (self.inputs, outputs))
        lowering = Lowering(inputs, Gates(len(inputs)))
        for operator in self.operators:
            lowering.add(operator)
        lean = lowering.gates.network(lowering.word(nets))
        ports = (tuple(Port(name, len(word)) for name, word in each.items()) for each in (self.inputs, outputs))
        return Design("random", strash(lean), *ports, lean, Netlist(inputs, nets, self.operators))


def _operand(rng, words, width):
    word = rng.choice(words)
    if rng.random() < 0.3:
        word = [rng.choice([*word, "0", "1"]) for _ in word]
    return (word + ["0"] * width)[:width]


def _anything(rng, builder, words, width):
    a, b, c = (_operand(rng, words, width) for _ in range(3))
    select, step = rng.choice(c), rng.randrange(1, width)
    match rng.choice(
        ["add", "add", "bitwise", "mux", "enable", "either", "move", "mask", "shift", "compare", "divide"]
    ):
        case "add":
            return builder.add(a, b, width + rng.randrange(2), rng.random() < 0.4, rng.random() < 0.3)
        case "bitwise":
            return builder.cell(rng.choice(["xor", "or"]), width, A=builder.cell("and", width, A=a, B=b), B=c)
        case "mux":
            return builder.mux(select, a, b)
        case "enable":
            return builder.mux(select, a, builder.add(a, b, subtract=rng.random() < 0.5))
        case "either":
            constant = [rng.choice("01") for _ in b]
            sums = (builder.add(a, rng.choice([b, b, c, constant]), subtract=rng.random() < 0.5) for _ in range(2))
            return builder.mux(select, *sums)
        case "move":
            return builder.mux(select, a, a[step:] + rng.choice([a[:step], ["0"] * step, b[:step]]))
        case "mask":
            select = rng.choice([[select], builder.cell("logic_not", 1, A=a[-step:])])
            moved = builder.cell("and", width, A=a, B=select * width)
            words.append(moved)
            shifted = rng.choice([["0"] * step + moved[:-step], moved[step:] + ["0"] * step])
            return builder.cell("xor", width, A=builder.cell("xor", width, A=a, B=moved), B=shifted)
        case "shift":
            return builder.cell(rng.choice(["shl", "shr"]), width, A=rng.choice([a, a + a]), B=b[:2])
        case "compare":
            return builder.cell(rng.choice(["lt", "ge", "eq"]), 1, rng.random() < 0.5, A=a, B=b)
    return builder.mux(
        builder.cell("reduce_or", 1, A=b)[0], c, builder.cell(rng.choice(["div", "mod"]), width, A=a, B=b)
    )


def random_design(seed, output_bits=None, widths=(2, 5)):
    rng = random.Random(seed)
    width = rng.randint(*widths)
    builder = Builder(a=width, b=width, c=rng.randint(1, 3))
    words = list(builder.inputs.values())
    for _ in range(rng.randint(1, 7)):
        words.append(_anything(rng, builder, words[-4:] if rng.random() < 0.7 else words, width))
    if output_bits:
        return builder.design(y=words[-1][-output_bits:])
    return builder.design(y=words[-1], z=rng.choice(words))


def random_cipher(seed):
    """Outputs x and y are a bijection of a and b, for each key."""
    rng = random.Random(seed)
    width = rng.randint(2, 5)
    builder = Builder(a=width, b=width, key=width)
    x, y, key = builder.inputs.values()
    for _ in range(rng.randint(1, 5)):
        other = _operand(rng, [y, key, _anything(rng, builder, [y, key], width)], width)
        step = rng.randrange(1, width)
        match rng.choice(["add", "subtract", "xor", "enable", "rotate"]):
            case "add":
                x = builder.add(x, other)
            case "subtract":
                x = builder.add(*rng.sample([x, other], 2), subtract=True)
            case "xor":
                x = builder.cell("xor", width, A=x, B=other)
            case "enable":
                x = builder.mux(rng.choice(key), x, builder.add(x, other))
            case "rotate":
                x = builder.mux(rng.choice(y), x, x[step:] + x[:step])
        x, y = y, x[step:] + x[:step]
    return builder.design(x=x, y=y)

"""Q# for single gates: an intrinsic where there is one, else a small internal operation."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

from lhrs.circuit.form import Form
from lhrs.circuit.gates import ERASURE, NEGATIONS, Kind, kind_of, trims_of
from lhrs.export.steps import Step, negated, num_operands, one_step, steps

INDENT = "    "
START = "[A-Za-z_]"
"""How an identifier may start."""
_STATEMENTS = {
    "sdg": "Adjoint S({});",
    "tdg": "Adjoint T({});",
    "cx": "CNOT({});",
    "ccx": "CCNOT({});",
    "unand": "Adjoint AND({});",
    "measure": "let outcome = M({});",
    "cz_if_one": "if outcome == One {{ CZ({}); }}",
    "reset": "Reset({});",
}
_ERASING = {
    "measure": "set {outcome} = M({}) == One;",
    "cz_if_one": "if {outcome} {{ CZ({}); }}",
}


@dataclass(frozen=True)
class Gates:
    design: str
    """The name of its operation, with which those of the internal ones start."""
    form: Form
    uses_and: bool
    """Whether to write Std's AND, whose adjoint measures."""
    outcome: str | None = None
    """The variable that erasures need, if there are any."""

    @property
    def declarations(self) -> list[str]:
        """They come before the gates."""
        return [f"mutable {self.outcome} = false;"] if self.outcome else []

    def call(self, code: int, operands: Sequence[str]) -> str:
        """A gate on its operands, which are listed target first but passed target last, as is usual in Q#."""
        if kind_of(code) in ERASURE:
            return " ".join(_intrinsic(step, operands, self.outcome) for step in self._steps(code))
        if len(self._steps(code)) == 1:
            return _intrinsic(self._steps(code)[0], operands)
        return f"{gate_name(self.design, code)}({', '.join([*operands[1:], operands[0]])});"

    def operations(self, codes: Collection[int]) -> list[str]:
        """Those that calls of these gates need."""
        text = []
        for code in sorted({*codes, *(code & ~NEGATIONS for code in codes)}):
            if len(self._steps(code)) != 1 and kind_of(code) not in ERASURE:
                operands = ["t", *(f"c{control}" for control in range(1, num_operands(code)))]
                parameters = ", ".join(f"{operand} : Qubit" for operand in [*operands[1:], "t"])
                result = returns(any(step.name in ("measure", "and", "unand") for step in self._steps(code)))
                text += ["", f"internal operation {gate_name(self.design, code)}({parameters}) : {result} {{"]
                text += [*indented(self._body(code, operands)), "}"]
        return text

    def _steps(self, code: int) -> tuple[Step, ...]:
        kind = kind_of(code)
        if self.uses_and and kind in (Kind.AND, Kind.UNAND):
            return one_step(code, kind.name.lower())
        return steps(code, self.form)

    def _body(self, code: int, operands: Sequence[str]) -> list[str]:
        """A gate with negated controls calls the plain one where it contains it."""
        whole, plain = self._steps(code), self._steps(code & ~NEGATIONS)
        body = [_intrinsic(step, operands) for step in whole]
        if code & NEGATIONS:
            for start in range(len(whole) - len(plain) + 1):
                if whole[start : start + len(plain)] == plain:
                    return [*body[:start], self.call(code & ~NEGATIONS, operands), *body[start + len(plain) :]]
        return body


def gate_name(design: str, code: int) -> str:
    controls = "".join(map(str, negated(code)))
    trims = "_Less{}_{}".format(*trims_of(code)) if any(trims_of(code)) else ""
    return f"{design}_{kind_of(code).name}{trims}{'_Not' if controls else ''}{controls}"


def returns(measures: bool) -> str:
    return "Unit" if measures else "Unit is Adj + Ctl"


def indented(text: Sequence[str], levels: int = 1) -> list[str]:
    return [levels * INDENT + line for line in text]


def _intrinsic(step: Step, operands: Sequence[str], outcome: str | None = None) -> str:
    """`outcome` is a variable that outlives the gate."""
    statement = (_STATEMENTS | _ERASING if outcome else _STATEMENTS).get(step.name, step.name.upper() + "({});")
    return statement.format(", ".join(operands[each] for each in step.operands), outcome=outcome)

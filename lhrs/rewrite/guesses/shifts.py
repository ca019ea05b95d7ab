"""A word whose bits are those of another, moved by a few controls: a shift, a rotation, a reversal.

With all controls at 0, setting one bit of the data sets one bit of the word, and setting a control alone sets none.
That tells data from controls. A control and a bit together show where that control moves the bit. The guess is one
stage of multiplexers for each control, and a solver must confirm it. Such stages become controlled swaps.
"""

from lhrs.logic.linear import members
from lhrs.logic.operators import Net, Netlist
from lhrs.rewrite.guesses.subject import Subject
from lhrs.rewrite.tunables import TUNABLES


def guess_shift(subject: Subject) -> Netlist | None:
    if subject.width < 3 or not 0 < subject.num_inputs - subject.width <= TUNABLES.shift_controls:
        return None
    # A lone shift is lowered in stages anyway, and the solver would take long to confirm that for a wide one.
    if [operator.kind for operator in subject.netlist.operators] in (["shl"], ["shr"]):
        return None
    at_zero, units = subject.at_zero_and_units
    controls = [place for place, value in enumerate(units) if not value]
    data = sorted(set(range(subject.num_inputs)).difference(controls), key=units.__getitem__)
    if at_zero or [units[place] for place in data] != [1 << place for place in range(subject.width)]:
        return None
    stages = {control: _sources(subject, control, data) for control in controls}
    if all(source in (place, None) for stage in stages.values() for place, source in enumerate(stage)):
        return None
    word: list[Net] = list(data)
    operators = []
    for control, sources in stages.items():
        moved = ["0" if source is None else word[source] for source in sources]
        if moved != word:
            inputs: dict[str, list[Net]] = {"A": word, "B": moved, "S": [control]}
            word = subject.new_nets.word(subject.width)
            operators.append(subject.like._replace(kind="mux", inputs=inputs, result=word))
    guess = subject.guess(operators, word)
    return guess if subject.could_gain_from(guess) and subject.is_proved(guess) else None


def _sources(subject: Subject, control: int, data: list[int]) -> list[int | None]:
    """For each place of the word, the place that it comes from when only this control is 1. None stands for 0."""
    sources: list[int | None] = [None] * subject.width
    for source, value in enumerate(subject.at_pairs((control, bit) for bit in data)):
        for place in members(value):
            sources[place] = source
    return sources

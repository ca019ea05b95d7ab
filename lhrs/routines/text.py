"""A program as text, one call a line, followed by the programs that it calls.

Lines go by their numbers. A call lists the line on each of its ports, those that it makes, and those that it frees:

    program less(0:7) -> 0:7, 13
      less_sum(0:7, 8:12) makes 8:12
      copy(12, 13) makes 13
      undo less_sum(0:7, 8:12) frees 8:12

Different routines of one name are told apart by a number.
"""

import itertools
from collections import Counter
from collections.abc import Iterable

from lhrs.routines.program import Program, Statement
from lhrs.routines.routine import Routine


def program_text(root: Program) -> str:
    names: dict[Routine, str] = {}
    uses = Counter[str]()
    programs: list[Program] = []

    def name_of(routine: Routine) -> str:
        if routine not in names:
            uses[routine.name] += 1
            names[routine] = routine.name if uses[routine.name] == 1 else f"{routine.name}{uses[routine.name]}"
            if isinstance(routine, Program):
                programs.append(routine)
        return names[routine]

    name_of(root)
    lines = []
    for program in programs:
        lines.append(f"program {names[program]}({_runs(range(program.num_inputs))}) -> {_runs(program.ends)}")
        lines += [f"  {_call(statement, name_of(statement.routine))}" for statement in program.statements]
    return "".join(f"{line}\n" for line in lines)


def _call(statement: Statement, name: str) -> str:
    words = ["undo"] if statement.backward else []
    words.append(f"{name}({_runs(statement.lines.tolist())})")
    if statement.born:
        words.append(f"makes {_runs(statement.born)}")
    if statement.freed:
        words.append(f"frees {_runs(statement.freed)}")
    return " ".join(words)


def _runs(lines: Iterable[int]) -> str:
    runs = ([line for _, line in run] for _, run in itertools.groupby(enumerate(lines), lambda pair: pair[1] - pair[0]))
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}:{run[-1]}" for run in runs)

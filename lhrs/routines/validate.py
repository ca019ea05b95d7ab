"""What makes a list of statements a program."""

from lhrs.routines.program import Program


def validate_program(program: Program) -> None:
    """Each call is on distinct lines that are in use, and only the `ends` are left. A `ValueError` means a bug."""
    in_use = set(range(program.num_inputs))
    for number, statement in enumerate(program.statements, 1):
        where = f"call {number} of {program.name}"
        lines = set(statement.lines.tolist())
        if not len(lines) == len(statement.lines) == statement.routine.num_ports:
            raise ValueError(f"{where} needs {statement.routine.num_ports} distinct lines")
        if not in_use.isdisjoint(statement.born):
            raise ValueError(f"{where} makes a line that is in use")
        in_use.update(statement.born)
        if not in_use >= lines >= set(statement.freed):
            raise ValueError(f"{where} uses or frees a line that it does not have")
        in_use.difference_update(statement.freed)
    if sorted(in_use) != sorted(program.ends):
        raise ValueError(f"{program.name} does not end with one line on each port")

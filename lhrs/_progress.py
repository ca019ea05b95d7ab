"""How long stages say where they are, without knowing who listens."""

from collections.abc import Callable

Progress = Callable[[str, int | None], Callable[[int], None]]
"""Called with the name of a new stage and its units of work, if known. The result is called with units done."""


def silent(_stage: str, _total: int | None) -> Callable[[int], None]:
    return lambda _done: None

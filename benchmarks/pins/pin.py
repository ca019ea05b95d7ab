"""A published cost, with the run that gives it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

TOLERANCE_PERCENT = 2


@dataclass(frozen=True)
class Source:
    """A design, and how it gets to `lhrs synth`."""

    name: str
    arguments: tuple[object, ...] = ()
    """Its files, with `--top` and parameters."""
    command: tuple[object, ...] = ()
    """Or the arguments of `lhrs` that write it."""
    epfl_file: str | None = None
    """Or its path in the EPFL folder."""


@dataclass(frozen=True)
class Pin:
    place: str
    """The page and the line."""
    source: Source
    options: Sequence[object]
    """Those of `lhrs synth`."""
    figures: Mapping[str, int]
    """By their keys in the report, or in `measuring.DERIVED`."""

    def __str__(self) -> str:
        return " ".join(map(str, [f"{self.place}:", self.source.name, *self.options]))

    def rises(self, measured: Mapping[str, int]) -> list[str]:
        """A line for each cost that is above its published figure by more than the tolerance."""
        limit = 100 + TOLERANCE_PERCENT
        names = [name for name, figure in self.figures.items() if 100 * measured[name] > limit * figure]
        return [self._change(name, "rose", measured) for name in names]

    def falls(self, measured: Mapping[str, int]) -> list[str]:
        """A line for each figure that is now so loose that it should be published again."""
        limit = 100 - TOLERANCE_PERCENT
        names = [name for name, figure in self.figures.items() if 100 * measured[name] < limit * figure]
        return [self._change(name, "fell", measured) for name in names]

    def _change(self, name: str, verb: str, measured: Mapping[str, int]) -> str:
        return f"{self}: {name} {verb} from {self.figures[name]:,} to {measured[name]:,}"


def by_design(pins: Iterable[Pin]) -> dict[str, list[Pin]]:
    """The pins of one design share its reading, and often a circuit."""
    groups: dict[str, list[Pin]] = {}
    for pin in pins:
        groups.setdefault(pin.source.name, []).append(pin)
    return groups

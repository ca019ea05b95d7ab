"""Progress that ends exactly at its total."""

from lhrs._progress import Advance


class Meter:
    """Reports `total` units in all, for work whose amount is known only roughly.

    An exporter writes fewer gates than the circuit has where some cancel or a routine is written only once, and more
    where it spells out negations.
    """

    def __init__(self, report: Advance, total: int) -> None:
        self._report = report
        self._left = total

    def advance(self, work: int) -> None:
        if units := min(work, self._left):
            self._left -= units
            self._report(units)

    def finish(self) -> None:
        self.advance(self._left)

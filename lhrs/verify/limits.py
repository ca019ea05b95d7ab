"""Giving up on a proof."""

import time


class LimitError(Exception):
    """A proof ran into a limit, which the message names."""


class Deadline:
    """A limit on the time. A proof reports its work as it goes, in units of about one gate that is followed."""

    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds
        self.error = LimitError(f"the time limit of {seconds:g} s (--verify-seconds)")

    def share(self, fraction: float) -> "Deadline":
        """Return an earlier deadline with the same message."""
        earlier = Deadline(fraction * (self._end - time.monotonic()))
        earlier.error = self.error
        return earlier

    def seconds_left(self) -> float:
        self.check()
        return self._end - time.monotonic()

    def check(self, work: int = 1) -> None:
        if time.monotonic() >= self._end:
            raise self.error


class WorkLimit(Deadline):
    """A limit on the work alone, so that a proof ends alike on every machine. ABC's work cannot be counted."""

    def __init__(self, work: int) -> None:
        self.work_left = work
        self.error = LimitError("its limit on work")

    def seconds_left(self) -> float:
        raise self.error

    def check(self, work: int = 1) -> None:
        self.work_left -= work
        if self.work_left < 0:
            raise self.error

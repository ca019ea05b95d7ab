"""Giving up on a proof."""

import time


class LimitError(Exception):
    """A proof ran into a limit, which the message names."""


class Deadline:
    def __init__(self, seconds: float) -> None:
        self._end = time.monotonic() + seconds
        self.error = LimitError(f"the time limit of {seconds:g} s (--verify-seconds)")

    def seconds_left(self) -> float:
        self.check()
        return self._end - time.monotonic()

    def check(self) -> None:
        if time.monotonic() >= self._end:
            raise self.error

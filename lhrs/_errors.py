"""The errors that users are meant to see."""


class LhrsError(Exception):
    """A design cannot be compiled, or a check failed. The message is short and names the cause."""


class OptionError(LhrsError, ValueError):
    """An option has a value outside its range, or contradicts another."""


class DesignWarning(UserWarning):
    """The design compiles, but perhaps not to what its author meant."""

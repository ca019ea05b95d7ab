"""How the edges of an `always` block travel through Yosys's readers, which would take them for a flip-flop's pins.

`@(posedge clk or negedge rst_n)` is read as the one clock `^{MARK, RISING, clk, FALLING, rst_n}`. So each register of
the block gets the whole block as its next value, and lhrs itself decides when that is taken.
"""

MARK = f"{int.from_bytes(b'lhrs'):032b}"
"""The highest bits of such a clock."""
RISING, FALLING, GUARD, PADDING = "01", "00", "10", "11"
"""Each stands before one bit. A guard is the `iff` of the edge before it."""

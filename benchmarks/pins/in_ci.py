"""The pins that CI has time for: above all those that the strategy `overwrite` wins, and a few of each other kind."""

from pathlib import Path

from benchmarks.pins.pin import Pin
from benchmarks.pins.tables import TABLES

_SLOW_BUDGETS = ("speck", "sha256", "aes128", "modmul", "chacha", "cordic")
_SLOW_DEPTHS = ("speck", "sha256", "aes128")
_SPELLINGS = ("add_select", "divide_serial", "root_abacus", "signed_booth")
_FUNCTIONS = ("1/x", "-x*log2(x)")
_FP_DEFAULTS = ("fp recip 16", "fp sqrt 16")


def ci_pins(root: Path) -> list[Pin]:
    return [pin for table, pins in TABLES.items() for pin in pins(root) if is_in_ci(table, pin)]


def is_in_ci(table: str, pin: Pin) -> bool:
    name = pin.source.name
    match table:
        case "readme":
            return not pin.source.command
        case "workloads" | "own_designs":
            return "--max-qubits" not in pin.options or name not in _SLOW_BUDGETS
        case "depths":
            return "depth" not in pin.options or name not in _SLOW_DEPTHS
        case "fixed":
            return name in _FUNCTIONS
        case "fp_costs" | "fp_table":
            return name == "fp cmp 16"
        case "proofs":
            return name in _FP_DEFAULTS
        case "modular":
            return "+=" in name
        case "spellings":
            return name in _SPELLINGS
        case "fp_limits" | "controlled":
            return True
    return False

"""IEEE 754 floating-point designs as Amaranth components."""

"""Reversible routines on registers: generators of gates, and programs that call other routines."""

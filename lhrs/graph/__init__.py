"""A design as a graph of operators on words: its shapes, its size, and what it computes."""

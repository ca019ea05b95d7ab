"""What a window of logic may be. Samples suggest it, and algebra or a solver proves it. Each file knows one kind."""

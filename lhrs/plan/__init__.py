"""From a graph of operators on words to a reversible program."""

"""The faults in the paper, one a file, each with its evidence recomputed in intervals."""

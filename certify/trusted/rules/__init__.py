"""The checkers of values, sweeps and grids."""

"""Finds the proofs of sweeps and grids. Nothing here is trusted."""

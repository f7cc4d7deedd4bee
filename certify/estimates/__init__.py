"""Floats and random graphs: estimates, never proofs."""

from .floats import mu_estimates

__all__ = ["mu_estimates"]

"""Trusted to lose no work: workers, the parallel replay, and files written whole."""

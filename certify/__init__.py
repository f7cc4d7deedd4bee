"""Machine-checked results of *Two-Sided Flexibility in Platforms*."""

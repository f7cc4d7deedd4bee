"""All that a verdict depends on, besides `cells.kernel` and `cells.runtime`."""

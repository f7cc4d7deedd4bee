"""How many examples a property test draws."""

from hypothesis import settings

QUICK = 100


def examples(count):
    """`count` in the quick profile, and as many times more as a longer profile asks for."""
    return settings(max_examples=max(1, count * settings().max_examples // QUICK))

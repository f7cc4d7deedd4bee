"""The search for proofs by reductions: goals that touch 0, run to infinity or are 0/0 at an end.

A tactic looks at an obligation and proposes steps. Samples weed out those that lead to something
false. Nothing here is trusted, and no clock guides it.
"""

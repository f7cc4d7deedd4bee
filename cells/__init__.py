"""A prover for inequalities over boxes."""

"""Derivations with sympy. They explain the formulas; the certificates prove things about them."""

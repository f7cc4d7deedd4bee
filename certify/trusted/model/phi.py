"""φ, the smaller of the two sides' shares of nodes that have a neighbour (Theorem 1)."""

# In alpha_f, alpha, left, right.
PHI = {
    "isolated_left": "left*exp(-(2*alpha_f*right + (alpha_f + alpha)*(1 - right)))"
    " + (1 - left)*exp(-((alpha_f + alpha)*right + 2*alpha*(1 - right)))",
    "isolated_right": "subs(isolated_left, left, right, right, left)",
    "phi": "1 - max(isolated_left, isolated_right)",
}

# In budget and d = alpha_f - alpha: the paper's φ*, which is ≥ 0 where one-sided is optimal.
CRITERION = {
    "phi_star": "exp(-budget*d/2)*(1 - budget/2 + budget/2*exp(-d))"
    " - (1 - budget) - budget*exp(-d)",
}

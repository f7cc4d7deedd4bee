"""The local model as the paper prints it, for the derivations and proofs to be compared with."""

# In p_f, p, left, right: `eq:local_sol`, term by term in the paper's order.
PRINTED_LOCAL = {
    "sum_b": "left + right",
    "printed_numerator": "2*sum_b^2*p^4*left^2 - 2*sum_b^2*p^4*left - 8*sum_b^2*p^3*p_f*left^2"
    " + 8*sum_b^2*p^3*p_f*left + 12*sum_b^2*p^2*p_f^2*left^2"
    " - 12*sum_b^2*p^2*p_f^2*left - sum_b^2*p^2 - 8*sum_b^2*p*p_f^3*left^2"
    " + 8*sum_b^2*p*p_f^3*left + 2*sum_b^2*p*p_f + 2*sum_b^2*p_f^4*left^2"
    " - 2*sum_b^2*p_f^4*left - sum_b^2*p_f^2 - 4*sum_b*p^4*left^3"
    " + 2*sum_b*p^4*left^2 + 2*sum_b*p^4*left + 16*sum_b*p^3*p_f*left^3"
    " - 8*sum_b*p^3*p_f*left^2 - 8*sum_b*p^3*p_f*left"
    " - 24*sum_b*p^2*p_f^2*left^3 + 12*sum_b*p^2*p_f^2*left^2"
    " + 12*sum_b*p^2*p_f^2*left - 2*sum_b*p^2*left + 7*sum_b*p^2"
    " + 16*sum_b*p*p_f^3*left^3 - 8*sum_b*p*p_f^3*left^2"
    " - 8*sum_b*p*p_f^3*left + 4*sum_b*p*p_f*left - 6*sum_b*p*p_f - 2*sum_b*p"
    " - 4*sum_b*p_f^4*left^3 + 2*sum_b*p_f^4*left^2 + 2*sum_b*p_f^4*left"
    " - 2*sum_b*p_f^2*left - sum_b*p_f^2 + 2*sum_b*p_f + 2*p^4*left^4"
    " - 2*p^4*left^2 - 8*p^3*p_f*left^4 + 8*p^3*p_f*left^2"
    " + 12*p^2*p_f^2*left^4 - 12*p^2*p_f^2*left^2 + 2*p^2*left^2 - 8*p^2"
    " - 8*p*p_f^3*left^4 + 8*p*p_f^3*left^2 - 4*p*p_f*left^2 + 4*p"
    " + 2*p_f^4*left^4 - 2*p_f^4*left^2 + 2*p_f^2*left^2",
    "printed_denominator": "sum_b^2*p^4*left^2 - sum_b^2*p^4*left - 4*sum_b^2*p^3*p_f*left^2"
    " + 4*sum_b^2*p^3*p_f*left + 6*sum_b^2*p^2*p_f^2*left^2"
    " - 6*sum_b^2*p^2*p_f^2*left - 4*sum_b^2*p*p_f^3*left^2"
    " + 4*sum_b^2*p*p_f^3*left + sum_b^2*p_f^4*left^2 - sum_b^2*p_f^4*left"
    " - 2*sum_b*p^4*left^3 + sum_b*p^4*left^2 + sum_b*p^4*left"
    " + 8*sum_b*p^3*p_f*left^3 - 4*sum_b*p^3*p_f*left^2 - 4*sum_b*p^3*p_f*left"
    " - 12*sum_b*p^2*p_f^2*left^3 + 6*sum_b*p^2*p_f^2*left^2"
    " + 6*sum_b*p^2*p_f^2*left - 2*sum_b*p^2*left + 3*sum_b*p^2"
    " + 8*sum_b*p*p_f^3*left^3 - 4*sum_b*p*p_f^3*left^2 - 4*sum_b*p*p_f^3*left"
    " + 4*sum_b*p*p_f*left - 2*sum_b*p*p_f - 2*sum_b*p_f^4*left^3"
    " + sum_b*p_f^4*left^2 + sum_b*p_f^4*left - 2*sum_b*p_f^2*left"
    " - sum_b*p_f^2 + p^4*left^4 - p^4*left^2 - 4*p^3*p_f*left^4"
    " + 4*p^3*p_f*left^2 + 6*p^2*p_f^2*left^4 - 6*p^2*p_f^2*left^2"
    " + 2*p^2*left^2 - 4*p^2 - 4*p*p_f^3*left^4 + 4*p*p_f^3*left^2"
    " - 4*p*p_f*left^2 + p_f^4*left^4 - p_f^4*left^2 + 2*p_f^2*left^2 + 1",
    "printed_mu": "printed_numerator/printed_denominator",
}

# In p_f, p, left, right, x_f, x_n: `eq:sol_xfn`, `eq:sol_xfn2` and `eq:local_sol2`.
# The greedy sweep visits the right nodes in order. Node i takes left node i − 1 if it can, and
# otherwise left node i if it can.
RECURSION = {
    # x_f (x_n) is the chance that right node i takes left node i − 1, given that it is flexible
    # (regular). next_f and next_n are the same chances for node i + 1; both are affine in x.
    "next_f": "left*right*(x_f*2*p_f + (1 - x_f)*(1 - 2*p_f)*2*p_f)"
    " + (1 - left)*right*(x_f*(p_f + p) + (1 - x_f)*(1 - p_f - p)*(p_f + p))"
    " + left*(1 - right)*(x_n*2*p_f + (1 - x_n)*(1 - p_f - p)*2*p_f)"
    " + (1 - left)*(1 - right)*(x_n*(p_f + p) + (1 - x_n)*(1 - 2*p)*(p_f + p))",
    "next_n": "left*right*(x_f*(p_f + p) + (1 - x_f)*(1 - 2*p_f)*(p_f + p))"
    " + (1 - left)*right*(x_f*2*p + (1 - x_f)*(1 - p_f - p)*2*p)"
    " + left*(1 - right)*(x_n*(p_f + p) + (1 - x_n)*(1 - p_f - p)*(p_f + p))"
    " + (1 - left)*(1 - right)*(x_n*2*p + (1 - x_n)*(1 - 2*p)*2*p)",
    # The chance that node i is matched. At the fixed point of the recursion, this is μ.
    "matched": "right*x_f + right*(1 - x_f)*((1 + left)*p_f + (1 - left)*p)"
    " + (1 - right)*x_n + (1 - right)*(1 - x_n)*(left*p_f + (2 - left)*p)",
}

# In p_f, p, left, right, after RECURSION (where x_f and x_n must be variables).
# The recursion is x ↦ start + M x, with M = [[m_ff, m_fn], [m_nf, m_nn]].
FIXED_POINT = {
    "start_f": "subs(next_f, x_f, 0, x_n, 0)",
    "start_n": "subs(next_n, x_f, 0, x_n, 0)",
    "m_ff": "subs(next_f, x_f, 1, x_n, 0) - start_f",
    "m_fn": "subs(next_f, x_f, 0, x_n, 1) - start_f",
    "m_nf": "subs(next_n, x_f, 1, x_n, 0) - start_n",
    "m_nn": "subs(next_n, x_f, 0, x_n, 1) - start_n",
    # Cramer's rule for (I − M) x = start.
    "determinant": "(1 - m_ff)*(1 - m_nn) - m_fn*m_nf",
    "fixed_f": "((1 - m_nn)*start_f + m_fn*start_n)/determinant",
    "fixed_n": "(m_nf*start_f + (1 - m_ff)*start_n)/determinant",
    "recursion_mu": "subs(matched, x_f, fixed_f, x_n, fixed_n)",
}

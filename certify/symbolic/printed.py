"""Formulas as the paper prints them. No derivation starts from a result here: it ends at one."""

# In p_f, p, left: the proof of Theorem 6, on the line left + right = 1.
LOCAL_LINE = {
    "shared": "p_f^2*left^2 - p_f^2*left - 2*p_f*p*left^2 + 2*p_f*p*left + p_f"
    " + p^2*left^2 - p^2*left + p",
    "mu": "2*shared/(shared + 1)",
    "curvature": "4*(p_f - p)^2*(-p_f^2 - 3*left^2*(p_f - p)^2 + 3*left*(p_f - p)^2 + 2*p_f*p"
    " + p_f - p^2 + p + 1)/(left^2*(p_f - p)^2 - left*(p_f - p)^2 + p_f + p + 1)^3",
}

# In B, d, u: the proof of Theorem 1, `eq:qstar_def` before the minimum with B, and Step 4.
PHI_PROOF = {
    "peak": "(d - (1 - exp(-d)))/(d*(1 - exp(-d)))",
    "h_second": "B/8*u^(B/2 - 2)*((B^2 + 2*B)*u + (-B^2 + 4*B - 4))",
}

# In alpha_f, alpha, left, right and these unknowns: l and h are the paper's subscripts L and H,
# f and n its superscripts, and v is w with a hat.
W_UNKNOWNS = ("w_lf", "w_ln", "w_hf", "w_hn", "v_lf", "v_ln", "v_hf", "v_hn")
W_SYSTEM = {
    # The right-hand sides of `eq:w`, which is the model and so the starting point.
    "next_w_lf": "exp(-2*right*alpha_f*(1 - v_hf) - (1 - right)*(alpha_f + alpha)*(1 - v_hn))",
    "next_w_ln": "exp(-right*(alpha_f + alpha)*(1 - v_hf) - 2*(1 - right)*alpha*(1 - v_hn))",
    "next_w_hf": "1 - exp(-2*right*alpha_f*v_lf - (1 - right)*(alpha_f + alpha)*v_ln)",
    "next_w_hn": "1 - exp(-right*(alpha_f + alpha)*v_lf - 2*(1 - right)*alpha*v_ln)",
    "next_v_lf": "exp(-2*left*alpha_f*(1 - w_hf) - (1 - left)*(alpha_f + alpha)*(1 - w_hn))",
    "next_v_ln": "exp(-left*(alpha_f + alpha)*(1 - w_hf) - 2*(1 - left)*alpha*(1 - w_hn))",
    "next_v_hf": "1 - exp(-2*left*alpha_f*w_lf - (1 - left)*(alpha_f + alpha)*w_ln)",
    "next_v_hn": "1 - exp(-left*(alpha_f + alpha)*w_lf - 2*(1 - left)*alpha*w_ln)",
    # `eq:xi` and `eq:xi_hat`.
    "xi": "2 - left*w_lf - right*(1 - v_hf)"
    " - right*(1 - v_hf)*(2*left*alpha_f*w_lf + (1 - left)*(alpha_f + alpha)*w_ln)"
    " - (1 - left)*w_ln - (1 - right)*(1 - v_hn)"
    " - (1 - right)*(1 - v_hn)*(left*(alpha_f + alpha)*w_lf + 2*(1 - left)*alpha*w_ln)",
    "xi_hat": "2 - right*v_lf - left*(1 - w_hf)"
    " - left*(1 - w_hf)*(2*right*alpha_f*v_lf + (1 - right)*(alpha_f + alpha)*v_ln)"
    " - (1 - right)*v_ln - (1 - left)*(1 - w_hn)"
    " - (1 - left)*(1 - w_hn)*(right*(alpha_f + alpha)*v_lf + 2*(1 - right)*alpha*v_ln)",
}

# In alpha_f, alpha, x1: the proof of `cl:uniqueness`.
F1_SLOPE = {
    "power": "exp(-(alpha_f + alpha)*x1/2 + 2*alpha/(alpha_f + alpha)*(log(x1) + alpha_f*x1))",
    "power_factor": "-(alpha_f + alpha)/2 + 2*alpha/(alpha_f + alpha)*(alpha_f + 1/x1)",
    "remainder": "2/(alpha_f + alpha)*(alpha_f + 1/x1)",
    "f1_slope": "power*power_factor + remainder",
}

# In alpha_f, alpha, x1, x2: `eq:x1_derivative_reduction` and `eq:x2_derivative_reduction`.
X_SLOPES = {
    "below": "alpha^2*x1*x2 - 2*alpha*alpha_f*x1*x2 + 4*alpha*x2 + alpha_f^2*x1*x2"
    " + 4*alpha_f*x1 - 4",
    "x1_slope": "2*x1*(alpha^2*x1*x2 - 2*alpha_f*alpha*x1*x2 - 2*alpha*x2 + alpha_f^2*x1*x2"
    " + 4*alpha_f*x1 - 2*alpha_f*x2)/below",
    "x2_slope": "-2*x2*(alpha^2*x1*x2 - 2*alpha_f*alpha*x1*x2 - 2*alpha*x1 + alpha_f^2*x1*x2"
    " + 4*alpha*x2 - 2*alpha_f*x1)/below",
}

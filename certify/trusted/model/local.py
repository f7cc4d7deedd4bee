"""The local model with k = 2."""

# In p_f, p, left, right. The claim `local-formula` proves that this solves the recursion.
CLOSED_FORM = {
    "gain": "p_f - p",
    "total": "left + right",
    "spread": "left*right*(1 - left)*(1 - right)",
    "numerator": "2*spread*gain^4 - gain^2*(total^2 + 2*left*right + total)"
    " + 2*gain*total*(1 - 4*p) + 4*p*(1 - 2*p)",
    "denominator": "spread*gain^4 - gain^2*(2*left*right + total) - 4*gain*p*total + 1 - 4*p^2",
    "mu": "numerator/denominator",
}

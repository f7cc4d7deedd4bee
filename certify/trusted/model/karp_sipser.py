"""The Karp–Sipser system of the global model (`eq:w`, `eq:xi` in the paper).

Index 1 is flexible and 2 is regular. The paper's eight equations are two copies of
y = (next_y1, next_y2)(x) and x = (next_x1, next_x2)(y), the second with the sides exchanged.
"""

# In alpha_f, alpha, left, right, x1, x2, y1, y2.
SYSTEM = {
    "load_y1": "2*alpha_f*right*x1 + (alpha_f + alpha)*(1 - right)*x2",
    "load_y2": "(alpha_f + alpha)*right*x1 + 2*alpha*(1 - right)*x2",
    "load_x1": "2*alpha_f*left*y1 + (alpha_f + alpha)*(1 - left)*y2",
    "load_x2": "(alpha_f + alpha)*left*y1 + 2*alpha*(1 - left)*y2",
    "next_y1": "exp(-load_y1)",
    "next_y2": "exp(-load_y2)",
    "next_x1": "exp(-load_x1)",
    "next_x2": "exp(-load_x2)",
    "xi": "2 - left*y1 - (1 - left)*y2 - right*x1*(1 + load_x1) - (1 - right)*x2*(1 + load_x2)",
}

# The paper's printed formulas at (1/2, 1/2), in alpha_f, alpha, x1, x2:
# `eq:f1_def`, `eq:sod_convex` and `eq:sod_concave`.
PRINTED = {
    "f1": "exp(-(alpha_f + alpha)*x1/2 + 2*alpha/(alpha_f + alpha)*(log(x1) + alpha_f*x1))"
    " + 2*(log(x1) + alpha_f*x1)/(alpha_f + alpha)",
    "sod_convex": "((alpha_f - alpha)^2*4*x1*x2*(x1 + x2) - 16*(x2 - x1)*(alpha_f*x1 - alpha*x2))"
    " / ((alpha_f - alpha)^2*x1*x2 + 4*(alpha*x2 + alpha_f*x1 - 1))",
    "sod_concave": "(-2*(x1 + x2)*(x1*x2*(alpha_f - alpha)^2)^2 - 16*(x1 + x2)*x1*x2*alpha_f*alpha"
    " + 8*alpha_f^2*x1*(x2^2 - 3*x1*x2 + 4*x1^2) + 8*alpha^2*x2*(x1^2 - 3*x1*x2 + 4*x2^2))"
    " / (-(x1*x2*(alpha_f - alpha)^2)^2 + 8*x1*x2*(alpha_f + alpha)^2"
    " + 16*(alpha^2*x2^2 + alpha_f^2*x1^2 - 1))",
}

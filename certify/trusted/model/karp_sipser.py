"""The Karp–Sipser system of the global model as text (`eq:w`, `eq:xi` in the paper).

Index 1 is flexible and 2 is regular. The paper's eight equations are two copies of
y = (next_y1, next_y2)(x) and x = (next_x1, next_x2)(y), the second with the sides exchanged.
"""

from __future__ import annotations

from dataclasses import dataclass

from .block import Arithmetic, Blocks
from .block_model import GLOBAL


@dataclass(frozen=True)
class _Text:
    """An arithmetic that writes its formulas down. Only sums have spaces, and need brackets."""

    text: str
    is_product: bool = False

    def _factor(self) -> str:
        return f"({self.text})" if " " in self.text and not self.is_product else self.text

    def __add__(self, other: _Text) -> _Text:
        return _Text(f"{self.text} + {other.text}")

    def __sub__(self, other: _Text) -> _Text:
        return _Text(f"{self.text} - {other._factor()}")

    def __mul__(self, other: _Text) -> _Text:
        return _Text(f"{self._factor()}*{other._factor()}", is_product=True)

    def __neg__(self) -> _Text:
        return _Text(f"-{self._factor()}", is_product=True)


def _blocks() -> Blocks:
    written = Arithmetic(_Text("1"), lambda argument: _Text(f"exp({argument.text})", True))
    texts = Blocks(GLOBAL.left_types, GLOBAL.right_types, GLOBAL.rates, written)
    return texts.with_entries(map(_Text, texts.entries()), written)


def _system() -> dict[str, str]:
    blocks = _blocks()
    x, y, u, v = ([_Text(f"{name}{i}") for i in "12"] for name in ("x", "y", "load_y", "load_x"))
    pairs = {
        "load_y": blocks.left_loads(x),
        "load_x": blocks.right_loads(y),
        "next_y": blocks.decay(u),
        "next_x": blocks.decay(v),
    }
    system = {f"{name}{i + 1}": pair[i].text for name, pair in pairs.items() for i in (0, 1)}
    return system | {"xi": blocks.xi(x, y, v, nodes=_Text("2")).text}


# In alpha_f, alpha, left, right, x1, x2, y1, y2. Stored theorems quote these texts.
SYSTEM = _system()
# H at y = exp(−u) and x = exp(−v), in alpha_f, alpha, left, right, u1, u2, v1, v2.
ENERGY = {"H": _blocks().energy([_Text("v1"), _Text("v2")], [_Text("u1"), _Text("u2")]).text}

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

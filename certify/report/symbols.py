"""The parameters as the paper writes them."""

import re
from collections.abc import Mapping

TEXT = {
    **{"alpha_f": "αᶠ", "alpha": "α", "p_f": "pᶠ", "left": "b_l", "right": "b_r", "budget": "B"},
    **{"<=": "≤", ">=": "≥", "*": "·"},
}
LATEX = {
    "alpha_f": r"\alpha^f",
    "alpha": r"\alpha",
    "p_f": "p^f",
    "p": "p",
    "left": "b_l",
    "right": "b_r",
    "budget": "B",
}
GOALS_LATEX = {"mu": r"\mu", "mu-ks": r"\mu^{KS}", "mu-min": r"\mu_{\min}", "phi": r"\phi"}


def in_paper_symbols(text: str) -> str:
    return re.sub(r"\w+|[<>]=|\*+", lambda found: TEXT.get(found[0], found[0]), text)


def restriction_lines(ranges: Mapping[str, list[str]]) -> list[str]:
    return [f"{low} <= {name} <= {high}" for name, (low, high) in ranges.items()]

"""Formulas as people paste them, rewritten in the kernel's grammar."""

import re
import unicodedata

_SIGNS = {
    "-": "−–‐‑",
    "*": "×·⋅∙∗",
    "/": "÷⁄∕",
    "<=": "≤⩽≦",
    ">=": "≥⩾≧",
    "": "\u200b\u2060\ufeff",
    "μ": "µ",
    "φ": "ϕ",
    "ε": "ϵ",
    "θ": "ϑ",
    "_f": "ᶠ",
    "e": "ℯ",
}
_CHARACTERS = str.maketrans(
    {sign: plain for plain, signs in _SIGNS.items() for sign in signs}
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
)
_WORDS = {"ln": "log", "arctan": "atan", "π": "pi"}


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_CHARACTERS)


def plain_formula(text: str) -> str:
    # Unicode normalisation alone would turn x² into the name x2, and 1½ into 11/2.
    text = re.sub("[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+", lambda found: f"^({_plain(found.group())})", text)
    text = re.sub("[¼-¾⅐-⅞]", lambda found: f"({_plain(found.group())})", text)
    text = re.sub("[\U0001d400-\U0001d7cb]", lambda found: _plain(found.group()), text)
    text = re.sub(r"(?<=[0-9])(?=[₀-₉])", " ", text).translate(_CHARACTERS)
    text = re.sub(r"\s", " ", text).replace("==", "=").replace("√(", "sqrt(")
    return re.sub(r"\w+", lambda found: _WORDS.get(found.group(), found.group()), text).strip()

"""Formulas as people paste them, rewritten in the kernel's grammar."""

import re
import unicodedata

_SIGNS = {
    "-": "−–‐‑",
    "*": "×·⋅∙∗",
    "/": "÷∕",
    "<=": "≤⩽≦",
    ">=": "≥⩾≧",
    "": "\u200b\u2060\ufeff",
    "μ": "µ",
    "φ": "ϕ",
    "ε": "ϵ",
    "θ": "ϑ",
    "_f": "ᶠ",
}
_CHARACTERS = str.maketrans(
    {sign: plain for plain, signs in _SIGNS.items() for sign in signs}
    | dict(zip("₀₁₂₃₄₅₆₇₈₉", "0123456789", strict=True))
)
_STYLED_LETTER = "[ℯℎ\U0001d400-\U0001d7cb]"
_WORDS = {"ln": "log", "arctan": "atan", "π": "pi"}


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text).translate(_CHARACTERS).replace("⁄", "/")


def plain_formula(text: str) -> str:
    # Unicode normalisation alone would turn x² into the name x2, and 1½ into 11/2.
    # What could be read in two ways, such as x²^3 or x^1⁄2, is left for the parser to refuse.
    text = re.sub(
        r"[⁺⁻⁰¹²³⁴⁵⁶⁷⁸⁹]++(?!\s*(\^|\*\*))", lambda found: f"^({_plain(found.group())})", text
    )
    text = re.sub("[¼-¾⅐-⅞]", lambda found: f"({_plain(found.group())})", text)
    # The space keeps 2𝑒−1 from becoming the number 2e-1.
    text = re.sub(f"(?<=[0-9.])(?=[₀-₉]|{_STYLED_LETTER})", " ", text)
    text = re.sub(_STYLED_LETTER, lambda found: _plain(found.group()), text).translate(_CHARACTERS)
    text = re.sub(r"\s", " ", text).replace("==", "=").replace("√(", "sqrt(")
    return re.sub(r"\w+", lambda found: _WORDS.get(found.group(), found.group()), text).strip()

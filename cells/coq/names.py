"""Names that are safe in Coq. No other text of a certificate reaches a Coq file."""

import re
import unicodedata
from collections.abc import Container

from .formulas import FUNCTIONS

_KEYWORDS = """
    _ as at by cofix discriminated else end exists exists2 fix for forall fun if in let match mod
    return then using where with Axiom CoFixpoint Definition Fixpoint Hypothesis Parameter Prop
    SProp Set Theorem Type Variable IF is of
"""
# What a printed statement refers to, and the folders of a project.
_IN_USE = """
    R Z PI IZR Rmin Rmax Rpower Rinv root Derive RInt ex_RInt Cells Paper Makefile
    Rlt_dec Rle_dec Rgt_dec Rge_dec Req_EM_T decide sum_over product_over whole_power factorial
"""
RESERVED = frozenset(
    [*_KEYWORDS.split(), *_IN_USE.split(), *(name.split()[0] for name, _ in FUNCTIONS.values())]
)
_WORDS = {"<": " lt ", ">": " gt ", "≤": " le ", "≥": " ge ", "=": " eq ", "'": "", "’": ""}


def _free(name: str, taken: Container[str]) -> str:
    while name in RESERVED or name in taken:
        name += "_"
    return name


def variable_name(name: str, taken: Container[str]) -> str:
    """The author's own name, unless it means something else in Coq."""
    return _free(re.sub(r"[^A-Za-z0-9_Α-ΡΣ-Ωα-ω]", "_", name), taken)


def _spelled(character: str) -> str:
    letter = re.fullmatch(r"GREEK \w+ LETTER (\w+)", unicodedata.name(character, ""))
    return letter[1].lower() if letter else _WORDS.get(character, character)


def identifier(title: str, taken: Container[str] = ()) -> str:
    """For a file or a theorem.

    >>> identifier("one-sided-wins"), identifier("τ is < 4"), identifier("2.5")
    ('one_sided_wins', 'tau_is_lt_4', 'claim_2_5')
    """
    words = re.sub(r"[^A-Za-z0-9_-]+", "_", "".join(map(_spelled, title))).replace("-", "_")
    return _free(words if words[:1].isalpha() else f"claim_{words}", taken)

"""The theorems as certificates of format 1 state them.

format_1.json is a record and never changes. Its parts, and what each theorem rests on, are those
of the release that wrote format 1; a part that several theorems use is stated there once. Its
lemmas are in docs/proofs.md like all others.

A certificate may rest on one of the other format. That is sound because a theorem that others rest
on has the same conclusion and region in both: only its proof differs.
"""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from . import THEOREMS
from .theorem import Theorem

# Format 1 proved Theorem 2 on a smaller region, and left the rest to the paper.
_NARROWER: dict[str, dict[str, Any]] = {
    "cannibalization-bound": {
        "text": "For α = 0 and 0 < αᶠ ≤ e, μ(1, 0) − μ(½, ½) ≥ (αᶠ)³·exp(−7αᶠ)/32.",
        "latex": r"For $\alpha = 0$ and $0 < \alpha^f \le e$, "
        r"$\mu(1, 0) - \mu(\tfrac12, \tfrac12) \ge (\alpha^f)^3 e^{-7\alpha^f}/32$.",
        "paper": "part of Theorem 2",
        "paper_region": "alpha = 0, any alpha_f",
    }
}


@cache
def theorems() -> dict[str, Theorem]:
    """Each with today's title and number.

    >>> theorems()["one-sided-optimal"].certificates
    ['ks-unique-any-allocation']
    """
    record = json.loads(Path(__file__).with_suffix(".json").read_text("utf-8"))
    found = {}
    for name, fields in record["theorems"].items():
        parts = {
            title: record["shared parts"][part] if isinstance(part, str) else part
            for title, part in fields["parts"].items()
        }
        found[name] = replace(THEOREMS[name], **fields | {"parts": parts} | _NARROWER.get(name, {}))
    return found

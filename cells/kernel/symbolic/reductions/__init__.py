"""Reductions: steps that replace a goal by subgoals, as a person would.

A proof lists its steps in preorder. For x ≥ 0, exp(x) ≥ 1 + x has the proof

    monotone x low      leaves  exp(0) − 1 ≥ 0,  and  exp(x) − 1 ≥ 0 for x > 0
    span                closes the first
    span                closes the second

A new step is a file here, which opens with the fact that makes it sound, and a line in `_STEPS`.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from cells.kernel.core import limits, work
from cells.kernel.core.errors import InputError, Rejected, Unsure
from cells.kernel.core.statement import Statement
from cells.kernel.symbolic.obligation import Obligation, obligations_of

from .abbreviate import Abbreviate
from .absurd import Absurd
from .between import Between
from .branch import Branch
from .cases import Cases
from .cells import Cells
from .concave import Concave
from .convex import Convex
from .cut import Cut
from .derived import Recall
from .expand import Expand
from .exponential_polynomial import ExponentialPolynomial
from .forget import Forget
from .increasing import Increasing
from .induction import Induction
from .injective import Injective, StrictlyIncreasing
from .isolate import Isolate
from .kink import Kink
from .miranda import Miranda
from .monotone import Monotone
from .multiple import Multiple
from .peel import Peel
from .period import Period
from .pointwise import Pointwise
from .product import Product
from .reduction import Reduction
from .residue import Residue
from .span import BySpan
from .summand import Summand
from .telescope import Majorant, Telescope
from .tighten import Tighten
from .unimodal import Unimodal
from .whole_part import WholePart
from .words import Words

_STEPS: tuple[type[Reduction], ...] = (
    Cut,
    Isolate,
    Tighten,
    Residue,
    Forget,
    Cases,
    Absurd,
    Multiple,
    Kink,
    Summand,
    Product,
    Increasing,
    Abbreviate,
    Between,
    Period,
    Pointwise,
    Monotone,
    Unimodal,
    Concave,
    Convex,
    Branch,
    WholePart,
    Peel,
    Majorant,
    Telescope,
    Induction,
    Miranda,
    Injective,
    StrictlyIncreasing,
    BySpan,
    Expand,
    ExponentialPolynomial,
    Cells,
    Recall,
)
REDUCTIONS = {step.NAME: step for step in _STEPS}


@contextmanager
def _naming(name: str) -> Iterator[None]:
    try:
        yield
    except (Unsure, RecursionError):
        raise Rejected(f"{name} fails: something in it is not certain") from None
    except Rejected as error:
        raise Rejected(f"{name} fails: {error}") from None


def read_reduction(obligation: Obligation, written: Any) -> Reduction:
    """In a file a step is a list of strings, its name first."""
    if not isinstance(written, list) or set(map(type, written)) != {str}:
        raise Rejected("a reduction is a list of strings")
    name, *texts = written
    if name not in REDUCTIONS:
        raise Rejected(f"there is no reduction called {name[:40]!r}")
    work.spend(100 + 10 * (len(texts) + len(obligation.ranges) + len(obligation.constraints)))
    with _naming(name):
        words = Words(obligation, texts)
        step = REDUCTIONS[name].read(words)
        if words:
            raise Rejected("it has the wrong number of words")
    return step


def reduced(obligation: Obligation, written: Any) -> list[Obligation]:
    """The subgoals that a step from a file leaves."""
    step = read_reduction(obligation, written)
    with _naming(step.NAME):
        return step.subgoals(obligation)


def replay(statement: Statement, steps: list[Any]) -> None:
    try:
        obligations = obligations_of(statement)
    except (Unsure, RecursionError):
        raise Rejected("an integral may have no value") from None
    discharge(obligations, steps)


def discharge(obligations: list[Obligation], steps: list[Any]) -> None:
    """In preorder: each step works on the first obligation that is left."""
    waiting = obligations[::-1]
    for step in steps:
        if not waiting:
            raise Rejected("the proof goes on after its end")
        waiting += reversed(reduced(waiting.pop(), step))
        if len(waiting) > limits.OBLIGATIONS:
            raise InputError(f"more than the limit of {limits.OBLIGATIONS} obligations are open")
    if waiting:
        raise Rejected("the proof stops with something left to prove")

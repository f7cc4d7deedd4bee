"""The `multivariate` models of some formulas, on one cell after another.

Equal parts are merged first. A part that is a polynomial of low degree is then expanded exactly
about the cell's centre, and the models' arithmetic does the rest.
"""

from collections.abc import Sequence
from math import comb, lcm
from typing import Any

from flint import arb, fmpq, fmpq_mpoly_ctx, fmpz_mpoly_ctx

from cells.kernel.core import work
from cells.kernel.core.errors import Unsure
from cells.kernel.core.expression import Expr, apply, variable, walk
from cells.kernel.core.functions import function_of, is_function

from . import balls, merging, quadratic
from .multivariate import Model, ring
from .rational import height

Box = Sequence[tuple[fmpq, fmpq]]
_MOST_TERMS, _MOST_BITS = 1_000, 512
_ATAN, _INVERSE = (apply(op, variable("x")) for op in ("atan", "inv"))


def _polynomials(nodes: Sequence[Expr], variables: Sequence[Expr], order: int) -> dict[Expr, Any]:
    """The nodes that are polynomials of at most that degree, with short rational coefficients."""
    rationals = fmpq_mpoly_ctx.get(("x", len(variables)), "lex")
    found: dict[Expr, Any] = dict(zip(variables, rationals.gens(), strict=True))
    for node in nodes:
        if node.op != "var" and all(arg in found for arg in node.args):
            args = [found[arg] for arg in node.args]
            p = (
                rationals.constant(node.value)
                if node.op == "num"
                else merging.polynomial(node, args)
            )
            if p is not None and p.total_degree() <= order and height(p) <= _MOST_BITS:
                work.spend(5 + len(p))
                found[node] = p
    return found


def _max(x: Any, y: Any) -> Any:
    """For g = x − y and any w in [0, 1], max(x, y) exceeds y + w·g by max((1 − w)·g, −w·g) ≥ 0."""
    if isinstance(x, arb) and isinstance(y, arb):
        return x.max(y)
    gap = x - y
    whole = quadratic.values(gap)
    if whole >= 0 or whole <= 0:
        return x if whole >= 0 else y
    low, high = whole.lower(), whole.upper()
    w = (high / (high - low)).mid()
    if not 0 <= w <= 1:
        raise Unsure
    return y + gap * w + ((1 - w) * high).max(-w * low).union(arb(0))


def _angle(top: Any, bottom: Any) -> Any:
    """atan(top/bottom), turned by about its middle value, which leaves far less to approximate.

    For y = top/bottom and 1 + my > 0, atan y = atan m + atan((y − m)/(1 + my)).
    """
    below = quadratic.values(bottom)
    m = (quadratic.values(top).mid() * balls.inverse(below.mid())).mid()
    top, bottom = top - bottom * m, bottom + top * m
    turned = quadratic.values(bottom)
    if not ((below > 0 and turned > 0) or (below < 0 and turned < 0)):
        raise Unsure
    if not isinstance(bottom, Model):
        return (top * balls.inverse(bottom)).atan() + m.atan()
    # The top is now about 0 at the centre, so the inverse needs one order less.
    return (top * bottom.composed(_INVERSE, bottom.order - 1)).composed(_ATAN) + m.atan()


def _with_angles(roots: Sequence[Expr]) -> list[Expr]:
    """Each atan(a/b) becomes a node `angle` of a and b, which only this file knows."""
    copy: dict[Expr, Expr] = {}
    for old in walk(roots):
        node = copy[old] = merging.with_arguments(old, copy)
        if node.op == "atan" and node.args[0].op == "mul" and node.args[0].args[1].op == "inv":
            top, inverse = node.args[0].args
            copy[old] = apply("angle", top, *inverse.args)
    return [copy[root] for root in roots]


def whole_ends(box: Box) -> tuple[int, list[tuple[int, int]]] | None:
    """A common denominator, and each range's centre and radius times that; None if too long."""
    scale = 2 * lcm(*(int(end.q) for ends in box for end in ends))
    pairs = [(int((b + a) * scale / 2), int((b - a) * scale / 2)) for a, b in box]
    longest = max([scale, *(abs(centre) + radius for centre, radius in pairs)])
    return (scale, pairs) if longest.bit_length() <= _MOST_BITS else None


class _Homogeneous:
    """A polynomial of degree n as H(x·w, w)/(d·wⁿ) for any w, where H has whole coefficients."""

    def __init__(self, p: Any) -> None:
        self.degree = max(int(p.total_degree()), 0)
        self.denominator = lcm(*(int(c.q) for c in p.coeffs()))
        whole = {(*e, self.degree - sum(e)): (c * self.denominator).p for e, c in p.terms()}
        self.whole = fmpz_mpoly_ctx.get(("x", p.context().nvars() + 1), "lex").from_dict(whole)
        work.spend(5 * len(p))


class Models:
    """A node is worked out again only if one of its variables has a new range. It is charged the
    same work either way, so neither a model nor its cost depends on what was asked before."""

    def __init__(
        self,
        formulas: Sequence[Expr],
        variables: Sequence[Expr],
        nonnegative: bool,
        order: int,
    ) -> None:
        terms = comb(len(variables) + order, order)
        if terms > _MOST_TERMS:
            raise Unsure
        roots = _with_angles(merging.merged(formulas, nonnegative))
        self.variables, self.order, nodes = variables, order, walk(roots)
        polynomials = _polynomials(nodes, variables, order)
        self._uses: dict[Expr, set[Expr]] = {x: {x} for x in variables}
        for node in nodes:
            self._uses.setdefault(node, set().union(*(self._uses[arg] for arg in node.args)))
        inner = walk(roots, polynomials)
        self._operations = {
            node: _angle if node.op == "angle" else quadratic.operation(node, _max)
            for node in inner
            if node.args
        }
        needed = {*roots, *(arg for node in inner for arg in node.args)}
        self._exact = {
            node: _Homogeneous(polynomials[node]) for node in needed & polynomials.keys()
        }
        self._plans = {
            formula: [node for node in walk([root]) if node in needed]
            for formula, root in zip(formulas, roots, strict=True)
        }
        # This pays for the memory of the models that are kept.
        work.spend(2 * terms * sum(bool(self._uses[node]) for node in needed))
        self._box: Box = []
        self._known: dict[Expr, tuple[Model | arb, int]] = {}

    def _move_to(self, box: Box) -> None:
        if box == self._box:
            return
        if (found := whole_ends(box)) is None:
            raise Unsure
        scale, centres_and_radii = found
        s, *ts = ring(len(box)).gens()
        lines = [c + radius * s * t for (c, radius), t in zip(centres_and_radii, ts, strict=True)]
        pairs = zip(self.variables, box, self._box, strict=False)
        moved = {x for x, new, old in pairs if new != old}
        self._known = {n: x for n, x in self._known.items() if moved.isdisjoint(self._uses[n])}
        self._box, self._scale, self._arguments = box, scale, [*lines, 0 * s + scale]

    def _model(self, node: Expr) -> Any:
        if p := self._exact.get(node):
            work.spend(20 + len(p.whole) * 2**p.degree)
            factor = fmpq(1, p.denominator * self._scale**p.degree)
            return Model.exact(self.order, factor, p.whole.compose(*self._arguments))
        weight = function_of(node).weight if is_function(node) else node.op in ("inv", "angle")
        work.spend(3 * work.arithmetic_cost() + 2 * self.order * weight * work.function_cost())
        if not node.args:
            return balls.constant(node)
        return self._operations[node](*[self._known[arg][0] for arg in node.args])

    def of(self, formula: Expr, box: Box) -> Model | arb:
        work.spend(20 * len(box) + len(self._uses) // 8)
        self._move_to(box)
        meter = work.current()
        for node in self._plans[formula]:
            if node in self._known:
                meter.spend(self._known[node][1])
            else:
                start, model = meter.spent, self._model(node)
                self._known[node] = model, meter.spent - start
        return self._known[self._plans[formula][-1]][0]

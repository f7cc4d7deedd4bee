"""The one queue of tactics: first what normalises a goal, then what closes it, then guesses."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from . import (
    both_sides,
    bounds_on_roots,
    calculus,
    cases,
    closing,
    combination,
    constraints,
    differences,
    equations,
    exponential,
    induction,
    means,
    normalise,
    rewriting,
    series,
    solutions,
    squares,
    substitution,
    univariate,
    whole_numbers,
)
from .plans import Cost, Plan
from .subgoal import Kind, Subgoal


class Tactic(NamedTuple):
    """One that `rewrites` is not tried on a piece of a range, but only on the whole."""

    propose: Callable[[Subgoal], Iterable[Plan]]
    kinds: Kind
    cost: Cost = Cost.LIKELY
    rewrites: bool = True


SYSTEM, SERIES, WHOLE, CONSTRAINED, CONSTANT, UNIVARIATE, RATIONAL, GENERAL = Kind
SEVERAL = RATIONAL | GENERAL
FREE = UNIVARIATE | SEVERAL
ANY = WHOLE | CONSTRAINED | CONSTANT | FREE

QUEUE = [
    # Normalise the variables and the region.
    Tactic(normalise.single_point, ANY | SYSTEM | SERIES, Cost.FORCED, rewrites=False),
    Tactic(solutions.solve, SYSTEM, Cost.SAFE),
    Tactic(cases.remove_a_jump, ANY | SERIES, rewrites=False),
    Tactic(series.convergence, SERIES, Cost.SAFE, rewrites=False),
    Tactic(series.comparison, WHOLE | UNIVARIATE | GENERAL, Cost.SAFE),
    Tactic(series.first_terms, CONSTRAINED | UNIVARIATE | GENERAL, rewrites=False),
    Tactic(induction.on_the_difference, WHOLE),
    Tactic(normalise.affine_variables, FREE, Cost.FORCED),
    Tactic(constraints.linear_bounds, CONSTRAINED, Cost.FORCED),
    Tactic(normalise.from_the_end, CONSTRAINED, Cost.FORCED),
    Tactic(rewriting.unfold, WHOLE),
    Tactic(whole_numbers.base_off_zero, WHOLE),
    Tactic(whole_numbers.identity, WHOLE),
    Tactic(constraints.never_met, WHOLE | CONSTRAINED),
    Tactic(constraints.repeats_a_constraint, CONSTRAINED),
    Tactic(combination.subtract_lemmas, WHOLE | CONSTRAINED, Cost.SAFE),
    Tactic(constraints.always_met, WHOLE | CONSTRAINED),
    Tactic(constraints.cut_at_edge, WHOLE | CONSTRAINED),
    Tactic(whole_numbers.by_values, WHOLE),
    Tactic(
        exponential.exponential_polynomial, CONSTRAINED | UNIVARIATE | GENERAL, Cost.SAFE, False
    ),
    Tactic(constraints.none_needed, CONSTRAINED),
    Tactic(equations.homogenise, CONSTRAINED),
    Tactic(constraints.confine, CONSTRAINED),
    Tactic(bounds_on_roots.off_a_trivial_solution, CONSTRAINED, Cost.SAFE),
    Tactic(normalise.period, UNIVARIATE | GENERAL),
    # Close it as it stands.
    Tactic(rewriting.factor, CONSTANT, rewrites=False),
    Tactic(calculus.pointwise, CONSTANT | UNIVARIATE | GENERAL, rewrites=False),
    Tactic(closing.many_cells, CONSTANT, rewrites=False),
    Tactic(univariate.exact_sign, UNIVARIATE, rewrites=False),
    Tactic(univariate.pieces, UNIVARIATE, rewrites=False),
    Tactic(closing.few_cells, CONSTRAINED | SEVERAL),
    Tactic(rewriting.written_product, FREE),
    Tactic(rewriting.factor, RATIONAL),
    Tactic(equations.solve_equation, CONSTRAINED),
    Tactic(closing.cells_if_clear, CONSTRAINED | SEVERAL),
    Tactic(substitution.name_a_constraint, CONSTRAINED),
    Tactic(rewriting.written_product, CONSTRAINED),
    Tactic(differences.difference_substitution, RATIONAL, Cost.SAFE),
    Tactic(squares.sum_of_squares, CONSTRAINED | RATIONAL, Cost.SAFE),
    # Reduce it in a way that seldom makes it harder.
    Tactic(rewriting.kinks, CONSTRAINED | UNIVARIATE | GENERAL),
    Tactic(means.between_means, CONSTRAINED | GENERAL),
    Tactic(rewriting.factor, CONSTRAINED | UNIVARIATE | GENERAL),
    Tactic(rewriting.unfold, UNIVARIATE | GENERAL),
    Tactic(rewriting.factor_by_halves, GENERAL),
    Tactic(both_sides.square_away, CONSTRAINED | CONSTANT | UNIVARIATE | GENERAL),
    Tactic(normalise.homogeneous, SEVERAL),
    Tactic(constraints.off_a_face, CONSTRAINED),
    Tactic(cases.on_each_side, CONSTRAINED, Cost.SAFE),
    Tactic(constraints.solve_for_variable, CONSTRAINED),
    Tactic(constraints.cut_where_plain, CONSTRAINED | GENERAL),
    Tactic(calculus.convex, CONSTRAINED | SEVERAL),
    # Guess.
    Tactic(constraints.cut_beyond_the_samples, CONSTRAINED, Cost.GUESS),
    Tactic(rewriting.bound_a_term, UNIVARIATE | GENERAL, Cost.GUESS),
    Tactic(calculus.monotone, FREE, Cost.GUESS),
    Tactic(calculus.unimodal, FREE, Cost.GUESS),
    Tactic(calculus.concave, FREE, Cost.GUESS),
    Tactic(both_sides.take_logarithms, CONSTRAINED | UNIVARIATE | GENERAL, Cost.GUESS),
    Tactic(substitution.change_variable, UNIVARIATE | GENERAL, Cost.GUESS),
    Tactic(rewriting.clear_divisors, UNIVARIATE | GENERAL, Cost.GUESS),
    Tactic(substitution.free_the_phase, UNIVARIATE, Cost.GUESS),
    Tactic(calculus.cut_at_the_origin, SEVERAL, Cost.GUESS),
    Tactic(closing.many_cells, RATIONAL, Cost.GUESS),
]

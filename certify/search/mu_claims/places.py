"""From a point in floats to exact points near it, in as few digits as will do."""

from collections.abc import Iterator, Mapping

from cells.kernel.core.expression import variable
from cells.kernel.core.parser import parse
from certify.search.arrays import Floats
from certify.trusted.rules.mu_claims.statement import MuClaim
from certify.trusted.rules.mu_claims.witness import MuPoint

Place = dict[str, str]


def places_near(claim: MuClaim, point: Floats, fewest_digits: int = 2) -> Iterator[Place]:
    """A closed end of a range is written as the claim has it. An open one is kept away from."""
    ranges, seen = {variable(each.name): each for each in claim.written.ranges}, []
    for digits in (*range(fewest_digits, 10), 11, 13, 17):
        place = {each.name: each.texts[0] for each in ranges.values()}
        for x, value, side in zip(claim.variables, point.tolist(), claim.box, strict=True):
            (low, high), span = map(float, side), ranges[x]
            step = (high - low) * 10.0**-digits
            end = int(value - low > high - value)
            is_at_end = min(value - low, high - value) <= min(step, 1e-9 * (high - low))
            if is_at_end and span.open[end]:
                value += -step if end else step
            if x in claim.written.integers:
                place[span.name] = str(round(value))
            elif is_at_end and not span.open[end]:
                place[span.name] = span.texts[end]
            else:
                place[span.name] = f"{value:.{digits + 2 * is_at_end}g}"
        if place not in seen:
            seen.append(place)
            yield place


def exactly_at(claim: MuClaim, place: Mapping[str, str]) -> MuPoint:
    return MuPoint(claim, {x: parse(place[x.value], {}) for x in claim.variables})

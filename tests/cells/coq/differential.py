"""Put claims and forged proofs to both checkers. The tests run a few, and a benchmark thousands."""

import json
import random
import re
import subprocess
from typing import NamedTuple

import cells
from cells.coq import building, project
from cells.coq.errors import Unsupported
from cells.coq.export import File
from cells.kernel.core.statement import Statement
from tests import oracle

_FUNCTIONS = "exp log sqrt sin cos tan atan sinh cosh tanh abs asin acos exprel sinc xlogx".split()


class Case(NamedTuple):
    """`is_true` is None if nothing is known but what the checkers say."""

    statement: dict
    proof: dict
    is_true: bool | None


def kernel_accepts(case):
    try:
        cells.check(case.statement, case.proof)
    except (cells.Rejected, cells.InputError):
        return False
    return True


def coq_accepts(cases, timeout=3_000, each_step=None):
    """For each case True or False, or None if it is unsupported. One Coq process takes them all.

    A false claim is slow to reject, so a long run gives up on a step after `each_step` seconds.
    """
    script, exported = [], []
    for number, case in enumerate(cases):
        file = File()
        try:
            file.add(f"case_{number}", case.statement, case.proof)
        except Unsupported:
            continue
        exported.append(number)
        header, scope, body = file.text.partition("Open Scope R_scope.\n")
        header += scope
        # After an error, coqtop goes on with the next sentence.
        body = body.replace("\nQed.", "\nQed.\nAbort All.")
        limit = f"Set Default Timeout {each_step}.\n" if each_step else ""
        script += [] if header in script else [header]  # each import slows all later ones
        script += [f"Module M{number}.\n{limit}{body}End M{number}."]
        each = "".join(f"pose M{number}.{name}; " for name in file.theorems)
        script += [f'Goal True. {each}idtac "accepted" {number}. Abort.']
    with building.coq(timeout, 1) as coq:
        coq.build(project.library(), project.library(), lambda *_: None)
        assert not coq.failures
        text = "\n".join([*script, 'Goal True. idtac "finished". Abort.\n'])
        command = ["coqtop", "-q", "-Q", coq.folder, project.ROOT]
        done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=timeout)
    assert "finished" in done.stdout
    accepted = {*map(int, re.findall(r"accepted (\d+)", done.stdout))}
    return [k in accepted if k in exported else None for k in range(len(cases))]


def _formula(rng, names, size):
    if size == 0:
        return rng.choice([*names, *names, "2", "1/3", "pi"])
    if rng.random() < 0.45:
        power = rng.choice(["2", "3", "(-1)", "(1/3)"])
        form = rng.choice([f"{rng.choice(_FUNCTIONS)}({{}})"] * 3 + [f"({{}})^{power}"])
        return form.format(_formula(rng, names, size - 1))
    left = rng.randrange(size)
    a, b = _formula(rng, names, left), _formula(rng, names, size - 1 - left)
    return rng.choice(["({} + {})", "({} - {})", "{}*{}", "{}/({})", "max({}, {})"]).format(a, b)


def _forged(rng, proof):
    text = json.dumps(proof)
    changes = [(r"\bs\d+ ", ""), (r"\b[mMT][^ \"]*", "r"), (r"\b[rmM]\b", "b"), (r"\d+", "1")]
    changes += [(r"\bspan\b", "absurd")]
    spots = [(found, new) for pattern, new in changes for found in re.finditer(pattern, text)]
    found, new = rng.choice([spot for spot in spots if spot[0][0] != spot[1]])
    return json.loads(text[: found.start()] + new + text[found.end() :])


def random_cases(seed, count):
    """In threes: a proved claim, a forgery of its proof, and a false twin with the same proof."""
    rng, cases = random.Random(seed), []
    while len(cases) < count:
        names = ["x", "y"][: rng.choice([1, 1, 2])]
        lows = [rng.choice([-2, -1, 0, 1, 2, 5]) / 4 for _ in names]
        ranges = [f"{low} <= {x} <= {low + 0.5}" for x, low in zip(names, lows, strict=True)]
        formula = _formula(rng, names, rng.randint(2, 5))
        try:
            kernel = Statement({"for": ranges, "prove": [f"{formula} > 0"]})
            points = [[low + (k >> j & 1) / 2 for j, low in enumerate(lows)] for k in range(4)]
            points = [
                dict(zip(kernel.variables, map(oracle.mp.mpf, p), strict=True)) for p in points
            ]
            values = [oracle.value_or_none(kernel.goals[0].expr, point) for point in points]
        except (cells.InputError, OverflowError):
            continue
        if None in values or max(map(abs, values)) > 1e4:
            continue
        margin = rng.choice([1e-2, 1e-4, 1e-7])
        true, false = (f"{formula} > {float(min(values)) + gap:.10f}" for gap in (-margin, margin))
        over = {x: f"{low}..{low + 0.5}" for x, low in zip(names, lows, strict=True)}
        result = cells.prove(cells.Claim(true, over), timeout=2, jobs=1)
        if result.verdict == "proved":
            cases.append(Case(result.statement, result.proof, True))
            cases.append(Case(result.statement, _forged(rng, result.proof), None))
            cases.append(Case({"for": ranges, "prove": [false]}, result.proof, False))
    return cases

"""A small sweep that is slow to check runs out of its allowance, in every part of its replay."""

import pytest

from cells.kernel.core import work
from cells.kernel.core.errors import Exhausted, InputError
from cells.kernel.core.exact import Exact
from cells.runtime.workers import Workers
from certify.api.sweeping import sweep
from certify.trusted.certificate import theorem_kind
from certify.trusted.certificate.format import read_certificate
from certify.trusted.rules.sweeps import known
from certify.trusted.rules.sweeps.checker import replay
from certify.trusted.rules.sweeps.diagram import Diagram
from certify.trusted.rules.sweeps.format import to_payload
from certify.trusted.rules.sweeps.plan import Axis, Question, SweepPlan

LONG = "e" + "*1" * 1_000
DEEP = "".join(f"{depth % 2}." for depth in range(79)) + "."


def payload(goal, layout, alpha_f, steps, label, tree="", version=1):
    axes = [(*alpha_f, steps), ("3/2", "2", 2), ("1/2", "1/2", 0)]
    axes = tuple(Axis(Exact(low), Exact(high), count) for low, high, count in axes)
    plan = SweepPlan(Question(goal), layout, axes)
    diagram = Diagram(plan, [label] * plan.size, [tree] * plan.size)
    return to_payload("sweep", diagram, version) | {"format": version}


@pytest.mark.parametrize(
    "case",
    [
        ("phi", "cells", (LONG, "9"), 10_000, "undecided"),
        ("mu", "cells", ("8", "9"), 10_000, "undecided"),
        ("mu", "grid", ("8", "9"), 1_000, "balanced"),
        ("phi", "cells", ("8", "9"), 100, "balanced", DEEP),
        ("mu-min", "cells", ("8", "9"), 100, "balanced", DEEP),
    ],
    ids=["long ends", "many cells", "many points", "deep trees for phi", "deep trees"],
)
def test_the_work_is_counted(case):
    with pytest.raises(Exhausted), work.metering(work.Meter(200_000)):
        replay(payload(*case), Workers(1))


def test_the_count_does_not_depend_on_the_workers(tmp_path, monkeypatch):
    made = sweep(alpha_f="0..6", alpha="0..1", budget=0.6, cover=0.99, out=tmp_path, jobs=1)
    assert made.one_sided + made.balanced > 128  # more than one task
    monkeypatch.setattr(known, "theorem_kind", theorem_kind)  # the stored theorems count too
    counts = []
    for jobs in (1, 2):
        with Workers(jobs) as workers, work.metering(work.Meter()) as meter:
            replay(read_certificate(made.file).payload, workers)
        counts.append(meter.spent)
    assert counts[0] == counts[1] > 0


@pytest.mark.parametrize(
    ("alpha_f", "alpha"), [("5..6 + ((1e40 + pi) - 1e40)", 1), ("e", "e - 1e-40..3")]
)
def test_a_share_is_not_measured_between_blurred_ends(tmp_path, alpha_f, alpha):
    with pytest.raises(InputError, match=r"^cover"):
        sweep(alpha_f=alpha_f, alpha=alpha, budget=0.6, cover=0.5, out=tmp_path)

from dataclasses import replace
from functools import cache

import mpmath
import numpy as np
import pytest
import sympy
from flint import arb, ctx
from hypothesis import given, settings
from hypothesis import strategies as st

from certify.report.errata import report
from certify.report.errata.balanced import BalancedMap
from certify.report.errata.concave_bound import concave_bound
from certify.report.errata.continuity import continuity
from certify.report.errata.surrogate import profit_ceiling, surrogate
from certify.report.errata.two_cycle import two_cycle
from certify.symbolic.algebra import HALF, LEFT, P_F, RIGHT, P, read
from certify.symbolic.greedy import X_F, X_N
from certify.trusted.model.local_printed import PRINTED_LOCAL, RECURSION

errata = cache(report.errata)


def middles(number):
    evidence = errata().faults[number - 1].evidence
    return [(float(item.value.lower) + float(item.value.upper)) / 2 for item in evidence]


def paper_map(alpha_f, alpha, x1, x2):
    half = (alpha_f + alpha) / 2
    return mpmath.exp(-alpha_f * x1 - half * x2), mpmath.exp(-half * x1 - alpha * x2)


def test_all_four_are_confirmed():
    assert [(f.number, f.confirmed) for f in errata().faults] == [(n, True) for n in (1, 2, 3, 4)]


def test_the_evidence_meets_a_separate_implementation():
    assert middles(1)[:2] == pytest.approx([0.282174100235, 0.282189709937], abs=1e-12)
    assert middles(2)[0] == pytest.approx(-0.06359, abs=1e-5)
    assert middles(2)[3] == pytest.approx(-0.0218568, abs=1e-7)
    assert middles(4)[:3] == pytest.approx([0.999691, 0.165738, 0.166831], abs=1e-6)
    assert middles(4)[6:] == pytest.approx([0.985249, 0.974498, 0.976288, 0.932620], abs=1e-6)


def test_the_two_cycle_is_one():
    _, x1, x2, y1, y2 = middles(3)
    assert paper_map(2, 1, x1, x2) == pytest.approx((y1, y2), abs=1e-11)
    assert paper_map(2, 1, y1, y2) == pytest.approx((x1, x2), abs=1e-11)


@pytest.mark.parametrize(
    ("fault", "arguments"),
    [
        (continuity, ("0.5", "0.25", "0.2505")),  # here x₁ does fall
        (continuity, ("2", "0.25", "0.2500001")),  # a rise within the paper's tolerance
        (concave_bound, ("1", "0.25", "0")),  # on a point, the bound is the value
        (two_cycle, ("1.7", "1")),  # subcritical
        (two_cycle, ("1.718", "1")),  # subcritical, and too close to tell
        (surrogate, ("2", "e/100")),  # subcritical
    ],
)
def test_nothing_is_confirmed_where_the_paper_is_right(fault, arguments):
    assert not fault(*arguments).confirmed


@settings(max_examples=12)
@given(st.integers(1, 400), st.integers(0, 150))
def test_the_enclosure_holds_the_fixed_point(flexible, regular):
    with ctx.workprec(128), mpmath.workdps(60):
        found = BalancedMap(f"{flexible}/100", f"{regular}/100").solution()
        rates = mpmath.mpf(flexible) / 100, mpmath.mpf(regular) / 100
        expected = mpmath.findroot(
            lambda *x: [a - b for a, b in zip(paper_map(*rates, *x), x, strict=True)], (0.3, 0.5)
        )
        with ctx.workprec(300):
            assert all(b.contains(arb(str(x))) for b, x in zip(found, expected, strict=True))


@settings(max_examples=10)
@given(st.floats(0, 3), st.floats(0, 2))
def test_the_profit_ceiling_is_above_every_allocation_and_tight(alpha, cost):
    left, right = np.meshgrid(np.linspace(0, 1, 11), np.linspace(0, 1, 777))
    cover = left + right + (1 - left) * (1 - np.exp(-2 * alpha * (1 - right)))
    best = (cover - cost * (left + right)).max()
    assert best - 1e-12 <= float(profit_ceiling(arb(alpha), arb(cost))) <= best + 0.01


def test_the_recursion_does_not_contract_when_every_edge_is_present():
    inputs, point = (P_F, P, LEFT, RIGHT), {P_F: HALF, LEFT: 1, RIGHT: 1}
    (next_f,) = read(RECURSION, [*inputs, X_F, X_N], "next_f")
    parts = read(PRINTED_LOCAL, inputs, "printed_numerator", "printed_denominator")
    assert next_f.diff(X_F).subs(point) == 1
    assert [sympy.expand(part.subs(point)) for part in parts] == [0, 0]


def test_the_command_names_the_repairs(cli, monkeypatch):
    monkeypatch.setattr(report, "errata", errata)
    text, json = cli("errata"), cli("errata", "--json")
    assert text.code == json.code == 0
    assert text.out.count(": confirmed") == 4 and "Certificates: ks-unique\n" in text.out
    assert json.json["faults"][1]["repaired_by"] == ["concave"]
    assert set(json.json["faults"][0]["evidence"][0]["value"]) == {"lower", "upper"}


def test_the_command_reports_what_it_cannot_confirm(cli, monkeypatch):
    doubtful = replace(errata().faults[0], confirmed=False)
    monkeypatch.setattr(report, "errata", lambda: report.Errata((doubtful, errata().faults[1])))
    done = cli("errata")
    assert done.code == 3 and "cl:continuity: NOT confirmed" in done.out

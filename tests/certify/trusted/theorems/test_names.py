"""Theorems by the paper's numbers, and what readers are told of each."""

import re

import pytest

from cells.kernel.core.errors import InputError
from certify.output.lemmas import CITED, LEMMAS, ONLY_CITED
from certify.output.theorems import WORDINGS
from certify.trusted.certificate.format import READABLE_FORMATS
from certify.trusted.certificate.theorem_kind import theorems_of
from certify.trusted.certificate.user_kind import THEOREM_NAMES
from certify.trusted.theorems import THEOREMS, in_paper_order, theorem_named, theorems_named
from certify.trusted.theorems.theorem import PAPER_ORDER


@pytest.mark.parametrize("name", ["Theorem 9", "theorem9", "thm 9", "Thm. 9", "9", " THEOREM-9 "])
def test_a_number_names_a_theorem(name):
    assert theorem_named(name).name == "one-sided-wins"


def test_propositions_and_claims_have_their_own_numbers():
    names = [theorem_named(name).name for name in ("2", "prop 2", "Claim 2")]
    assert names == ["cannibalization-bound", "saddle", "f1-slope"]


@pytest.mark.parametrize(
    "name, words",
    [("5", "convex or concave"), ("thm 7", "cited"), ("Theorem 10", "no claim"), ("", "no claim")],
)
def test_a_number_without_one_certificate_is_refused(name, words):
    with pytest.raises(InputError, match=words):
        theorem_named(name)


def test_run_proves_all_of_a_number(cli):
    assert [row["claim"] for row in cli("run", "Theorem 1", "--json").json["claims"]] == [
        theorem.name for theorem in theorems_named("1")
    ]


def test_each_of_the_papers_results_is_proved_or_cited():
    numbers = [theorem.number for theorem in in_paper_order()]
    proved = [number for number in PAPER_ORDER if number not in ONLY_CITED]
    assert list(dict.fromkeys(numbers)) == [*proved, ""]


def test_readers_see_no_latex_label():
    texts = [*LEMMAS.values(), *CITED.values(), *ONLY_CITED, *ONLY_CITED.values()]
    for theorem in THEOREMS.values():
        words = WORDINGS[theorem.name]
        assert len(words.title) <= 36
        assert words.latex.count("$") % 2 == 0
        texts += [theorem.says, words.title, words.text, words.latex, theorem.paper]
    assert not [text for text in texts if re.search(r"\b(eq|thm|prop|lem|cl):", text)]


@pytest.mark.parametrize("format", READABLE_FORMATS)
def test_a_user_may_take_the_name_of_no_theorem(format):
    assert THEOREM_NAMES[format] == set(theorems_of({"format": format}))

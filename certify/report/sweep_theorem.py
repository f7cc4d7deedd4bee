"""What a sweep proves, as a theorem: sentences with formulas, for text, HTML and LaTeX alike."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from cells.frontend.sentences import Typeset
from cells.frontend.typeset import latex, symbols_for
from certify.trusted.certificate.format import Payload
from certify.trusted.model.allocations import BALANCED, GOALS, ONE_SIDED, TIE
from certify.trusted.model.block_model import IMBALANCED, BlockModel
from certify.trusted.model.local import LocalModel
from certify.trusted.rules.sweeps.diagram import OUTSIDE, WINNERS
from certify.trusted.rules.sweeps.format import from_payload
from certify.trusted.rules.sweeps.known import known_in
from certify.trusted.rules.sweeps.plan import REFINED

from .symbols import GOALS_LATEX, LATEX, TEXT, in_paper_symbols

Sentence = list[str | Typeset]


def written(
    sentence: Sentence, words: Callable[[str], str], formula: Callable[[Typeset], str]
) -> str:
    return "".join(words(part) if isinstance(part, str) else formula(part) for part in sentence)


def _listed(items: Sequence[Typeset], word: str = "and") -> Sentence:
    found: Sentence = []
    for place, item in enumerate(items):
        found += [f" {word} " if place == len(items) - 1 else ", ", item] if place else [item]
    return found


@dataclass(frozen=True)
class SweepTheorem:
    """`model` is to be defined first, in these `symbols`. A mixed sweep `needs_figure`."""

    model: BlockModel | None
    symbols: dict[str, str]
    sentences: list[Sentence]
    needs_figure: bool
    in_brief: Sentence
    counts: Counter[str]  # of the cells or points with each label


class _Writer:
    def __init__(self, payload: Payload) -> None:
        self.diagram, self.version = from_payload(payload), payload["format"]
        self.plan, self.question = self.diagram.plan, self.diagram.plan.question
        self.counts = Counter(label for label in self.diagram.labels if label != OUTSIDE)
        names, is_imbalanced = self.question.names, self.question.model == IMBALANCED
        own = symbols_for(names)
        paper = {name: LATEX[name] for name in names if name in LATEX}
        paper |= {"imbalance": r"\lambda"} if is_imbalanced else {}
        # A model may have a B of its own.
        self.is_plain = len(set((own | paper).values())) < len(own)
        self.symbols = own if self.is_plain else own | paper

    def _text(self, name: str) -> str:
        return name if self.is_plain else TEXT.get(name, name)

    def _number(self, text: str) -> str:
        return latex(text, {}) or ""

    def _equal(self, name: str, value: str) -> Typeset:
        number = self._number(value)
        return Typeset(
            f"{self._text(name)} = {value}", number and f"{self.symbols[name]} = {number}"
        )

    def _within(self, name: str, low: str, high: str) -> Typeset:
        first, last = self._number(low), self._number(high)
        typeset = first and last and rf"{self.symbols[name]} \in [{first}, {last}]"
        return Typeset(f"{self._text(name)} in [{low}, {high}]", typeset)

    def _condition(self, text: str) -> Typeset:
        return Typeset(text if self.is_plain else in_paper_symbols(text), latex(text, self.symbols))

    def _box(self, ends: Sequence[tuple[str, str]]) -> Sentence:
        names = (n for n, x in zip(self.question.names, self.plan.fixed, strict=True) if x is None)
        return _listed([self._within(name, *span) for name, span in zip(names, ends, strict=True)])

    def _whole_box(self) -> Sentence:
        return self._box([(axis.low.text, axis.high.text) for axis in self.plan.axes if axis.steps])

    def _fixed(self) -> list[Typeset]:
        pairs = zip(self.question.names, self.plan.fixed, strict=False)
        return [self._equal(name, value.text) for name, value in pairs if value]

    def _side_conditions(self) -> list[Typeset]:
        """Those that the ranges do not imply."""
        names, region, found = self.question.names, self.plan.region, []
        if self.question.orders_rates and region[1][1] >= region[0][0]:
            found.append(self._condition(f"{names[1]} < {names[0]}"))
        if region[names.index("budget")][0] <= 0:
            found.append(self._condition("budget > 0"))
        return found

    def _relation(self, label: str) -> Sentence:
        def formula(value: str, b: str, most: str) -> str:
            one_sided, balanced = f"{value}({b}, 0)", f"{value}({b}/2, {b}/2)"
            if not self.question.model.is_symmetric:
                one_sided = f"{most}({one_sided}, {value}(0, {b}))"
            winner, loser = (balanced, one_sided) if label == BALANCED else (one_sided, balanced)
            if self.question.best_split:
                loser = f"{value}(b_l, b_r)"
            return f"{winner} {'=' if label == TIE else '>'} {loser}"

        goal, budget = self.question.goal, self._text("budget")
        main = Typeset(
            formula(GOALS[goal], budget, "max"),
            formula(GOALS_LATEX[goal], self.symbols["budget"], r"\max"),
        )
        if not self.question.best_split:
            return [main]
        split = Typeset(f"b_l + b_r = {budget}", f"b_l + b_r = {self.symbols['budget']}")
        other = (
            Typeset("b_l ≠ b_r", r"b_l \ne b_r")
            if label == BALANCED
            else Typeset("b_l, b_r > 0", "b_l, b_r > 0")
        )
        return [main, " whenever ", split, " and ", other]

    def _on_all_cells(self, label: str) -> list[Sentence]:
        conditions = [*self._fixed(), *self._side_conditions()]
        given: Sentence = [", with ", *_listed(conditions)] if conditions else []
        return [["For all ", *self._whole_box(), *given, ", we have ", *self._relation(label), "."]]

    def _on_some_cells(self) -> list[Sentence]:
        from .large_boxes import large_boxes  # loads numpy

        conditions = [*self._fixed(), *self._side_conditions()]
        found: list[Sentence] = [["Let ", *_listed(conditions), "."]] if conditions else []
        for label, boxes in large_boxes(self.diagram).items():
            sentence: Sentence = [f"On the cells marked {label}, ", *self._relation(label), "."]
            for place, box in enumerate(boxes):
                sentence += ["; and" if place else " In particular this holds", " for all "]
                sentence += self._box(box)
            found += [sentence + ["."] * bool(boxes)] if self.counts[label] else []
        decided = sum(self.counts[label] for label in WINNERS)
        amount = f"{decided:,} of the {self.counts.total():,} cells"
        if self.plan.layout == REFINED:
            tenths = int((self.diagram.covered() * 1_000).floor())
            amount = f"at least {tenths // 10}.{tenths % 10}%"
        return [*found, [f"A winner is proved on {amount} of the region ", *self._whole_box(), "."]]

    def _at_points(self) -> list[Sentence]:
        labels = [label for label in (*WINNERS, TIE) if self.counts[label]]
        if self.counts.total() == 1 == self.plan.size and labels:
            pairs = zip(self.question.names, next(self.plan.places()), strict=True)
            point = _listed([self._equal(name, value.text) for name, (value, _) in pairs])
            return [["At ", *point, ", we have ", *self._relation(labels[0]), "."]]
        opening: Sentence = [f"The certificate lists {self.counts.total():,} points"]
        opening += [" of a grid over ", *self._whole_box()] if None in self.plan.fixed else []
        opening += [", with ", *_listed(self._fixed())] if self._fixed() else []
        return [
            [*opening, "."],
            *([f"At the {self.counts[x]:,} marked {x}, ", *self._relation(x), "."] for x in labels),
        ]

    def theorem(self) -> SweepTheorem:
        model, is_whole = self.question.model, set(self.counts) in ({ONE_SIDED}, {BALANCED})
        if not self.plan.has_cells:
            sentences = self._at_points()
        else:
            sentences = self._on_all_cells(min(self.counts)) if is_whole else self._on_some_cells()
        in_brief = sentences[-1 if self.plan.has_cells else 0]
        if self.plan.is_staircase and not is_whole:
            gap = self._condition("alpha_f - alpha")
            sentences.append(
                [
                    "A one-sided point settles all smaller ",
                    self._condition("alpha"),
                    " and ",
                    gap,
                    ", and a balanced point all larger ones.",
                ]
            )
        if self.version > 1 and not is_whole and (known := known_in(self.plan)):
            sets = _listed([self._condition(each.where) for each in known], "or")
            opening = "By stored theorems, one-sided also wins in that region wherever "
            sentences.append([opening, *sets, "."])
        if not self.question.is_about_mu:
            goal = Typeset(GOALS[self.question.goal], GOALS_LATEX[self.question.goal])
            sentences.append(["Here ", goal, " is as Freund, Martin and Zhao define it."])
        if isinstance(model, LocalModel):
            sentences.insert(
                0, ["Take the local model with ", Typeset(f"k = {model.k}", f"k = {model.k}"), "."]
            )
        blocks = None if isinstance(model, LocalModel) else model
        return SweepTheorem(
            blocks,
            self.symbols,
            sentences,
            not is_whole and self.plan.size + self.counts.total() > 2,
            in_brief,
            self.counts,
        )


def sweep_theorem(payload: Payload) -> SweepTheorem:
    return _Writer(payload).theorem()

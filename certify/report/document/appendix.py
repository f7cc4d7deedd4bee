"""The report as LaTeX, which compiles alone and can also be \\input into a paper."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from cells.frontend.sentences import Notation, Typeset, clauses, glossary
from cells.kernel.core.errors import InputError, Rejected
from cells.runtime.arguments import in_a_list
from certify.output.theorems import wording_of
from certify.report.models import model_in, model_lines, model_prose, without_model
from certify.report.sweep_theorem import written
from certify.trusted.certificate.allowance import within_allowance
from certify.trusted.model.block_model import GLOBAL, BlockModel
from certify.version import VERSION

from .entries import Entry, tally
from .tex_text import code, words

_OPENING = r"""% Written by certify.
% Compile this file alone, or \input it into a paper that loads amsmath and amssymb,
% and graphicx for the figure of a sweep.
% It writes certify-references.bib: add that name to the paper's \bibliography.
\expandafter\ifx\csname @nodocument\endcsname\relax
  \def\certifyend{}
\else
  \def\certifyend{\bibliographystyle{plain}\bibliography{certify-references}\end{document}}
  \documentclass{article}
  \usepackage{amsmath,amssymb,graphicx}
  \begin{document}
  \appendix
\fi
% The lemmas are numbered with the paper's own, if it has any.
\ifcsname certifylemma\endcsname\else
  \ifcsname lemma\endcsname
    \newenvironment{certifylemma}{\begin{lemma}}{\end{lemma}}
  \else
    \newtheorem{certifylemma}{Lemma}
  \fi
\fi
"""
_METHOD = r"""The proofs in this section were found and checked by computer, with
\texttt{certify} %s. Each is a certificate: a finite list of steps, which a small checker has
replayed in exact algebra and in ball arithmetic~\cite{johansson2017arb}, so that no rounding error
can affect a conclusion. We give an outline of each. A \emph{cell} is a box of values, on all of
which the inequality is confirmed at once. The certificates are listed at the end."""
_PAGE = re.compile(r" \(docs/[^)]*\)")  # as the names of a sweep's lemmas have in format 1
_LABEL = re.compile(r"[A-Za-z0-9][A-Za-z0-9:._+/ -]{0,79}")
_TITLE_LENGTH, _DISPLAY_LENGTH, _INLINE_LENGTH = 48, 64, 90  # in characters
_SUPPORTS = ("certificate", "lemma", "cited")
# A support that mentions one of these words is credited to these works.
_CREDITS = {
    "Karp": "karp1981matchings",
    "minimum-principle": "ameen2026flexibility,bordenave2013matchings",
}


def _formula(item: Typeset) -> str:
    return rf"$\displaystyle {item.latex}$" if item.latex else code(item.text)


def _inline(item: Typeset) -> str:
    return f"${item.latex}$" if item.latex else code(item.text)


def _displayed(items: Sequence[Typeset], end: str) -> str:
    """Long formulas get centred lines and not a display, so that TeX breaks them by itself."""
    if len(items) == 1 and items[0].latex and len(items[0].text) < _DISPLAY_LENGTH:
        return f"\\[ {items[0].latex}{end} \\]"
    lines = ",\\par\\smallskip\n".join(map(_formula, items))
    return f"\\par\\nopagebreak\\begin{{center}}\\lineskip=4pt\n{lines}{end}\n\\end{{center}}"


def _model(model: BlockModel, symbols: Mapping[str, str]) -> Iterator[str]:
    if model != GLOBAL:
        yield f"Take the model {code(model.name)}."
    if prose := model_prose(model, symbols):
        yield f"{prose[0]}\\par\\nopagebreak\n\\begin{{center}}\n{prose[1]}\n\\end{{center}}"
    else:
        yield from (f"{words(line)}\n" for line in model_lines(model))


def _figure_name(entry: Entry) -> str:
    return f"certify-figure-{entry.sha256[:8]}"


def figures(entries: Sequence[Entry], allowance: float) -> Iterator[tuple[str, bytes]]:
    """The files that go beside the appendix, by name."""
    for entry in entries:
        if entry.payload and entry.sweep and entry.sweep.needs_figure:
            from certify.output.style import rendered  # loads matplotlib
            from certify.report.figures.compose import certified, figure_of

            with suppress(InputError, Rejected), within_allowance(entry.payload, allowance):
                figure = figure_of(certified(entry.payload, {})[0])
                yield f"{_figure_name(entry)}.pdf", rendered(figure, "pdf")


def _figure(entry: Entry, label: str) -> Iterator[str]:
    """The appendix still compiles without the file, or without graphicx."""
    name = _figure_name(entry)
    stand_in = rf"\fbox{{This needs {name}.pdf and graphicx.}}"
    yield r"\begin{figure}[htbp]\centering"
    yield rf"\def\certifyfigure{{{stand_in}}}"
    picture = rf"\includegraphics[width=0.75\linewidth]{{{name}.pdf}}"
    yield r"\ifdefined\includegraphics"
    yield rf"\IfFileExists{{{name}.pdf}}{{\def\certifyfigure{{{picture}}}}}{{}}\fi"
    yield rf"\certifyfigure\caption{{The marks of Lemma~\ref{{{label}}}.}}\label{{{name}}}"
    yield r"\end{figure}"


def _statement(entry: Entry) -> Iterator[str]:
    if entry.theorem:
        yield wording_of(entry.theorem).latex.replace("–", "--")
        if entry.restriction:
            yield r"\textbf{This is proved here only for}"
            yield _displayed(entry.restriction, ".")
    elif entry.sweep:
        if entry.sweep.model:
            yield from _model(entry.sweep.model, entry.sweep.symbols)
        gap = "\n\n" if entry.sweep.needs_figure else "\n"
        yield gap.join(written(sentence, words, _inline) for sentence in entry.sweep.sentences)
        if entry.sweep.needs_figure:
            yield rf"Figure~\ref{{{_figure_name(entry)}}} shows the marks."
    elif entry.check.statement:
        statement = without_model(entry.check.statement)
        if model := model_in(entry.check.statement):
            yield from _model(model, Notation(statement).symbols)
        sentence = clauses(statement)
        for place, (text, items) in enumerate(sentence, 1):
            end = "." if text == "Write" or place == len(sentence) else ""
            room = _INLINE_LENGTH // 3 if text == "Write" else _INLINE_LENGTH
            is_short = sum(len(item.text) for item in items) < room
            if (
                is_short
                and place < len(sentence)
                and not any(r"\begin" in str(x.latex) for x in items)
            ):
                yield f"{text} {in_a_list(map(_inline, items))}{end}"
            else:
                yield f"{text}\n{_displayed(items, end)}"
        yield glossary(statement)
    else:
        yield from (f"{words(line)}\n" for line in entry.summary)


def _rests_on(entry: Entry, references: Mapping[str, str]) -> Iterator[str]:
    """What a result about the model takes from elsewhere."""
    rows = {kind: [row for row in entry.rests_on if row.kind == kind] for kind in _SUPPORTS}
    if used := [
        references.get(x.name) or f"the certificate {code(x.name)}" for x in rows["certificate"]
    ]:
        yield f"It uses {in_a_list(used)}."
    if rows["lemma"]:
        yield "These steps are proved in the notes that accompany the checker:"
        items = "".join(
            f"\\item {words(_PAGE.sub('', row.says or row.name))} ({row.status}).\n"
            for row in rows["lemma"]
        )
        yield f"\\begin{{itemize}}\\small\\itemsep=0pt\n{items}\\end{{itemize}}"
    if cited := [words(row.says or row.name) for row in rows["cited"]]:
        yield f"Cited without proof: {'; '.join(cited)}."
    said = " ".join(f"{row.name} {row.says}" for row in entry.rests_on)
    works = ["freund2024flexibility", *(key for word, key in _CREDITS.items() if word in said)]
    yield rf"For the model and the results used, see~\cite{{{','.join(works)}}}."


def _proof(entry: Entry, references: Mapping[str, str]) -> Iterator[str]:
    def lemma(name: str) -> str:
        return references.get(name) or f"the lemma {code(name)}"

    yield r"\noindent\emph{Proof.}"
    if entry.caution and not entry.theorem:
        yield rf"\textbf{{The statement is {words(entry.caution)}.}}"
    yield "\n\n".join(each.typeset(words, _inline, lemma) for each in entry.outline)
    if not entry.is_self_contained:
        yield from _rests_on(entry, references)
    if entry.coq:
        yield rf"\textbf{{{words(entry.coq)}}}" if entry.is_disputed else words(entry.coq)
    yield r"\hspace*{\fill}\nolinebreak$\square$\par\medskip"


def _boxed(text: str) -> str:
    inner = rf"\parbox{{0.95\linewidth}}{{\raggedright {text}}}"
    return rf"\par\medskip\noindent\fbox{{{inner}}}\par\medskip"


def _title(entry: Entry) -> str:
    if entry.theorem:
        title, number = words(wording_of(entry.theorem).title), entry.theorem.number
        return title + (rf"; for {number} of~\cite{{freund2024flexibility}}" if number else "")
    return words(entry.title)


def _entry(entry: Entry, label: str, references: Mapping[str, str]) -> Iterator[str]:
    if not entry.check.valid:
        verdict = rf"\textbf{{{entry.verdict.upper()}: this file proves nothing here.}}"
        yield _boxed(rf"{verdict}\\ {code(entry.file)}: {words(entry.check.reason)}")
        return
    title = _title(entry)
    if len(title) > _TITLE_LENGTH:  # TeX breaks no line inside a lemma's heading
        yield rf"\begin{{certifylemma}}\label{{{label}}}\textup{{\textbf{{({title})}}}}"
    else:
        yield rf"\begin{{certifylemma}}{title and f'[{{{title}}}]'}\label{{{label}}}"
    yield from filter(None, _statement(entry))
    yield r"\end{certifylemma}"
    yield from _proof(entry, references)
    if entry.sweep and entry.sweep.needs_figure:
        yield from _figure(entry, label)


def _labels(entries: Sequence[Entry]) -> list[str]:
    """The author's label, if TeX can take it and it is not in use. Otherwise certify:NAME."""
    labels: list[str] = []
    for place, entry in enumerate(entries):
        own = entry.payload.get("label", "") if entry.payload else ""
        options = own, f"certify:{entry.check.claim}", f"certify::{place}"
        labels.append(next(x for x in options if _LABEL.fullmatch(x) and x not in labels))
    return labels


def _certificates(labelled: Sequence[tuple[Entry, str]]) -> Iterator[str]:
    yield r"\subsection*{The certificates}"
    yield r"Each line gives the command that checks a certificate, and the file's SHA-256 hash."
    yield r"\begin{flushleft}\small"
    for entry, label in labelled:
        yield rf"Lemma~\ref{{{label}}}: {code(entry.command)}\\*"
        yield rf"{{\footnotesize\texttt{{{entry.sha256}}}}}\par\smallskip"
    yield r"\end{flushleft}"


def appendix(entries: Sequence[Entry]) -> str:
    works = Path(__file__).with_name("references.bib").read_text("utf-8")
    labelled = list(zip(entries, _labels(entries), strict=True))
    valid = [(entry, label) for entry, label in labelled if entry.check.valid]
    references = {entry.check.claim: rf"Lemma~\ref{{{label}}}" for entry, label in valid[::-1]}
    lines = [
        _OPENING,
        f"\\begin{{filecontents*}}{{certify-references.bib}}\n{works}\\end{{filecontents*}}\n",
        r"\section{Computer-assisted proofs}",
        r"\begingroup\sloppy",
    ]
    if len(valid) < len(entries):
        lines.append(_boxed(rf"\large\textbf{{{tally(entries)}}}"))
    lines.append(_METHOD % words(VERSION))
    for entry, label in labelled:
        lines += ["", *_entry(entry, label, references)]
    lines += ["", *_certificates(valid)] if valid else []
    return "\n".join([*lines, "", r"\endgroup", r"\certifyend", ""])

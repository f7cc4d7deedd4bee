"""The report as one HTML page, with no script and nothing to fetch."""

import base64
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from cells.frontend import mathml
from cells.frontend.mathml import text
from cells.frontend.sentences import Notation, Typeset, clauses, glossary
from cells.kernel.core.errors import InputError, Rejected
from cells.runtime.progress import Progress
from certify.output.lemmas import ONLY_CITED
from certify.output.style import rendered
from certify.output.theorems import wording_of
from certify.report.errata.finding import Fault
from certify.report.errata.report import errata
from certify.report.figures.compose import certified, figure_of
from certify.report.models import model_in, model_lines, model_prose, without_model
from certify.report.summaries import statement_lines
from certify.report.support import IN_COQ, ON_PAPER, checked_steps, whole_in_coq
from certify.report.sweep_theorem import written
from certify.report.symbols import in_paper_symbols
from certify.trusted.certificate.allowance import within_allowance
from certify.trusted.model.block_model import GLOBAL, BlockModel
from certify.trusted.theorems import THEOREMS
from certify.trusted.theorems.theorem import ANSWER, PAPER_ORDER
from certify.version import VERSION

from .entries import CLAIMS, PAPER, SECTIONS, SIGNERS, Entry, tally

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_BRIEF_LENGTH = 200
_INCHES = 4.9, 3.9
_PAPER = "<cite>Two-Sided Flexibility in Platforms</cite> (Freund, Martin and Zhao)"
Links = Mapping[str, str]


def _words(ours: str) -> str:
    """Our own plain text, with its subscripts and superscripts set as such."""
    marked = re.sub(r"(?<=\b\w)_(\w+)", r"<sub>\1</sub>", text(ours))
    return marked.replace("^KS", "<sup>KS</sup>")


def _heading(entry: Entry) -> str:
    return _words(entry.heading) if entry.built_in else text(entry.heading)


def _badge(entry: Entry) -> str:
    if not entry.check.valid:
        return f'<span class="badge bad">✗ {entry.verdict.upper()}</span>'
    if entry.is_disputed:
        return '<span class="badge bad">✗ COQ DISAGREES</span>'
    badge = f'<span class="badge {"limited" if entry.caution else "good"}">✓ valid</span>'
    if verdict := getattr(entry.check, "coq", ""):
        kind = "good" if verdict == "confirmed" else "limited"
        badge += f' <span class="badge {kind}">Coq: {verdict}</span>'
    return badge


def _claim(name: str, links: Links) -> str:
    code = f"<code>{text(name)}</code>"
    return f'<a href="#{links[name]}">{code}</a>' if name in links else code


def _facts(rows: Mapping[str, str]) -> str:
    items = "".join(f"<dt>{name}</dt><dd>{value}</dd>" for name, value in rows.items() if value)
    return f"<dl>{items}</dl>"


def _model(model: BlockModel, symbols: Mapping[str, str]) -> str:
    prose = model_prose(model, symbols)
    lines = map(mathml.prose, prose) if prose else map(text, model_lines(model))
    name = "" if model == GLOBAL else f"<p>Take the model <code>{text(model.name)}</code>.</p>"
    return name + "".join(f"<p>{line}</p>" for line in lines)


def _statement(entry: Entry) -> str:
    if entry.theorem:
        ranges = ", ".join(map(mathml.formula, entry.restriction))
        only = f'<p class="caution">This certificate proves it only for {ranges}.</p>'
        return f"<p>{mathml.prose(wording_of(entry.theorem).latex)}</p>{only if ranges else ''}"
    if sweep := entry.sweep:
        opening = _model(sweep.model, sweep.symbols) if sweep.model else ""
        said = [written(sentence, text, _inline) for sentence in sweep.sentences]
        said += ["The figure below shows the marks."] * sweep.needs_figure
        return opening + "".join(f"<p>{sentence}</p>" for sentence in said)
    if entry.payload and entry.check.kind == "user":
        caution = f'<p class="caution">It is {text(entry.caution)}.</p>' if entry.caution else ""
        stated = entry.payload["statement"]
        statement, model = without_model(stated), model_in(stated)
        opening = _model(model, Notation(statement).symbols) if model else ""
        notes = mathml.prose(glossary(statement))
        notes = notes and f'<p class="note">{notes}</p>'
        return opening + mathml.statement(statement) + notes + caution
    return "".join(f"<p>{text(line)}</p>" for line in entry.summary)


def _inline(item: Typeset) -> str:
    return mathml.math(item.latex) if item.latex else f"<code>{text(item.text)}</code>"


def _proof(entry: Entry, lemmas: Links) -> str:
    """`lemmas` has a link for each of the users' claims. A theorem's many parts start folded."""
    paragraphs = [
        each.typeset(
            text, _inline, lambda name: lemmas.get(name) or f"the lemma {_claim(name, {})}"
        )
        for each in entry.outline
    ]
    if entry.section == CLAIMS:
        return f'<div class="proof"><p><em>Proof.</em> {"</p><p>".join(paragraphs)} ∎</p></div>'
    body = f'<div class="proof"><p>{"</p><p>".join(paragraphs)}</p></div>'
    return f"<details><summary>The checked steps, in outline</summary>{body}</details>"


def _in_brief(entry: Entry) -> str:
    """The statement, for the index."""
    if entry.theorem:
        return _words(in_paper_symbols(entry.theorem.says))
    if sweep := entry.sweep:
        opening = "" if sweep.model == GLOBAL else "In the model below. "
        return opening + written(sweep.in_brief, text, _inline)
    if entry.section != CLAIMS or not entry.payload:
        return text(entry.summary[0]) if entry.summary else ""
    parts = (
        [] if model_in(entry.payload["statement"]) in (None, GLOBAL) else ["In the model below."]
    )
    for words, items in clauses(without_model(entry.payload["statement"])):
        is_long = sum(len(item.text) for item in items) > _BRIEF_LENGTH
        formulas = "…" if is_long else ", ".join(map(_inline, items))
        parts.append(f"{words} {formulas}{'.' * (words == 'Write')}")
    return " ".join(parts)


def _figures(entry: Entry, allowance: float) -> str:
    assert entry.payload
    try:
        with within_allowance(entry.payload, allowance):
            panels, _ = certified(entry.payload, {})
            images = [rendered(figure_of([panel], _INCHES), "svg") for panel in panels]
    except (InputError, Rejected) as error:
        return f'<p class="note">No figure: {text(error)}</p>'
    tags = (
        f'<img alt="{text(" ".join(panel.title.split()))}" '
        f'src="data:image/svg+xml;base64,{base64.b64encode(image).decode()}">'
        for panel, image in zip(panels, images, strict=True)
    )
    return f"<figure>{''.join(tags)}</figure>"


def _rests_on(entry: Entry, links: Links) -> dict[str, str]:
    def items(kind: str, status: str, own: bool) -> list[str]:
        named = links if kind == "certificate" else {}
        return [
            (f"{_claim(row.name, named)}: {_words(row.says)}" if row.says else text(row.name))
            + ("" if own else f' <span class="note">(through {text(row.of)})</span>')
            for row in entry.rests_on
            if (row.kind, row.status) == (kind, status) and (row.of == entry.check.claim) == own
        ]

    def listed(kind: str, status: str, *first: str) -> str:
        lines = [*first, *items(kind, status, True), *items(kind, status, False)]
        return f"<ul>{''.join(f'<li>{line}</li>' for line in lines)}</ul>" if lines else "nothing"

    steps = _words(checked_steps(entry.rests_on)) or "every step of its own proof"
    in_coq = any(row.status == IN_COQ for row in entry.rests_on)
    return {
        "Checked": listed("certificate", "", steps),
        "Checked in Coq": listed("lemma", IN_COQ) if in_coq else "",
        "Proved on paper": listed("lemma", ON_PAPER),
        "Cited from the paper": listed("cited", "cited"),
        "Whole in Coq": text(whole_in_coq(entry.payload)) if entry.payload else "",
    }


def _signer(entry: Entry) -> str:
    if not entry.check.public_key:
        return "none"
    who = SIGNERS.get(entry.check.signer, "an unknown key")
    return f'{who} <code class="hash">{text(entry.check.public_key)}</code>'


def _as_typed(entry: Entry) -> str:
    lines = "\n".join(map(text, statement_lines(entry.check.statement)))
    return lines and f"<details><summary>As the file has it</summary><pre>{lines}</pre></details>"


def _article(entry: Entry, anchor: str, links: Links, lemmas: Links, allowance: float) -> str:
    head = f"<h3>{_heading(entry)} {_badge(entry)}</h3>"
    file = {
        "Second checker": text(entry.coq),
        "Signer": _signer(entry),
        "File": f"<code>{text(entry.file)}</code>",
        "SHA-256": entry.sha256 and f'<code class="hash">{entry.sha256}</code>',
        "To check it": f"<code>{text(entry.command)}</code>",
    }
    if not entry.check.valid:
        reason = (
            f"<p><strong>This file proves nothing here:</strong> {text(entry.check.reason)}</p>"
        )
        return f'<article id="{anchor}" class="failed">{head}{reason}{_facts(file)}</article>'
    region = wording_of(entry.theorem).paper_region if entry.theorem else "none"
    paper = "" if region == "none" else _words(in_paper_symbols(region))
    support = {} if entry.is_self_contained else _rests_on(entry, links)
    facts = _facts({"The paper's region": paper, **support, **file})
    return (
        f'<article id="{anchor}">{head}<div class="statement">{_statement(entry)}</div>'
        f"{_as_typed(entry)}{_proof(entry, lemmas)}{_figures(entry, allowance)}{facts}</article>"
    )


def _cited(number: str) -> str:
    badge = '<span class="badge cited">cited, not checked</span>'
    return f"<article><h3>{number} {badge}</h3><p>{_words(ONLY_CITED[number])}.</p></article>"


def _fault(fault: Fault, links: Links) -> str:
    kind, verdict = ("cited", "confirmed") if fault.confirmed else ("bad", "NOT confirmed")
    evidence = "".join(
        f"<tr><td>{_words(item.quantity)}</td><td><code>[{item.value.lower},</code> "
        f"<code>{item.value.upper}]</code></td></tr>"
        for item in fault.evidence
    )
    repairs = ", ".join(_claim(name, links) for name in fault.repaired_by)
    return (
        f'<article><h3>{fault.number}. {_words(fault.title)} <span class="badge {kind}">{verdict}'
        f'</span></h3><p>{_words(fault.finding)}</p><table class="evidence">{evidence}</table>'
        f"<p>{_words(fault.consequence)}</p>"
        f"{repairs and f'<p>Certificates: {repairs}</p>'}</article>"
    )


def _answers(anchored: Mapping[str, Entry]) -> Iterator[str]:
    """The paper's open questions come first, if a valid certificate answers one in full."""
    answers = {
        anchor: each
        for anchor, each in anchored.items()
        if each.check.valid
        and each.theorem
        and each.theorem.paper == ANSWER
        and not each.restriction
    }
    if not answers:
        return
    yield "<h2>The paper's open questions</h2>"
    for anchor, each in answers.items():
        lemmas = ", ".join(
            f"<code>{row.name}</code>" for row in each.rests_on if row.kind == "lemma"
        )
        yield (
            f'<p><a href="#{anchor}">{_heading(each)}</a></p>'
            f'<div class="statement">{_statement(each)}</div>'
            f"<p>It rests on {_words(checked_steps(each.rests_on))},"
            f" and on the lemmas {lemmas}.</p>"
        )
    yield (
        "<p>We know of no earlier proof, but we could read only the abstract and first page of the "
        "closest work, by Ameen, Sentenac and Yu (arXiv:2604.02295).</p><h2>All results</h2>"
    )


def _overview(anchored: Mapping[str, Entry]) -> Iterator[str]:
    entries = list(anchored.values())
    failures = "".join(
        f'<li><a href="#{anchor}">{text(each.file)}</a> is {each.verdict}: '
        f"{text(each.check.reason)}</li>"
        for anchor, each in anchored.items()
        if not each.check.valid
    )
    for each in entries:
        if each.is_disputed:
            yield f'<div class="alarm" role="alert">✗ {text(each.file)}: {text(each.coq)}</div>'
    if failures:
        yield f'<div class="alarm" role="alert">✗ {tally(entries)}</div>'
        yield f'<ul class="failures">{failures}</ul>'
    elif not any(each.is_disputed for each in entries):
        yield f'<p class="all-valid">✓ {tally(entries)}</p>'
    yield (
        f"<p>certify {VERSION} replayed each proof, in ball arithmetic and exact algebra, while "
        "writing this page. A signature only says who ran the search. The figures are sampled, "
        "and prove nothing.</p>"
    )
    if any(row.kind in ("lemma", "cited") for each in entries for row in each.rests_on):
        yield (
            "<p>Under each statement is all that it rests on. No machine has checked what is "
            "<em>proved on paper</em>, in the notes that accompany the checker, or what is "
            "<em>cited</em>.</p>"
        )
    yield from _answers(anchored)
    yield '<nav><table><tr><th>Result</th><th class="wide">Signer</th><th>Verdict</th></tr>'
    for anchor, each in anchored.items():
        caution = f' <span class="note">({text(each.caution)})</span>' if each.caution else ""
        yield (
            f'<tr><td><a href="#{anchor}">{_heading(each)}</a>{caution}'
            f'<div class="brief">{_in_brief(each)}</div></td>'
            f'<td class="wide">{text(each.check.signer)}</td><td>{_badge(each)}</td></tr>'
        )
    yield "</table></nav>"


def page(entries: Sequence[Entry], allowance: float, progress: Progress) -> str:
    anchored = {f"certificate-{k}": each for k, each in enumerate(entries, 1)}
    links = {e.check.claim: anchor for anchor, e in reversed(anchored.items()) if e.built_in}
    lemmas = {
        each.check.claim: f'<a href="#{anchor}">Lemma {each.number}</a>'
        for anchor, each in anchored.items()
        if each.number
    }
    absent = [name for name in THEOREMS if name not in links]
    body = [f"<h1>{f'Certificates for {_PAPER}' if links else 'Certificates'}</h1>"]
    body += _overview(anchored)
    if links and absent:
        body.append(f'<p class="note">Not in this report: {", ".join(absent)}.</p>')
    for section in SECTIONS:
        articles = []
        for done, (anchor, each) in enumerate(anchored.items()):
            if each.section == section:
                progress(f"drawing {each.check.claim}", done / len(entries))
                place = each.built_in.place if each.built_in else 0
                articles.append((place, _article(each, anchor, links, lemmas, allowance)))
        if section == PAPER and not absent:
            articles += [(PAPER_ORDER.index(number), _cited(number)) for number in ONLY_CITED]
        body += [f"<h2>{section}</h2>"] if articles else []
        body += [article for _, article in sorted(articles, key=lambda pair: pair[0])]
    faults = errata().faults if links else ()
    if shown := [each for each in faults if not absent or set(each.repaired_by) & set(links)]:
        body += ["<h2>Errata</h2>", *(_fault(each, links) for each in shown)]
    style = Path(__file__).with_suffix(".css").read_text("utf-8")
    return (
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">\n'
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
        '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
        f"<title>{tally(entries)}</title>\n<style>\n{style}</style>\n</head>\n"
        "<body>\n<main>\n" + "\n".join(body) + "\n</main>\n</body>\n</html>\n"
    )

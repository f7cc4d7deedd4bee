"""What formats 1 and 2 have, as closed lists.

A file of such a format is refused if it uses anything else, so that its `format` tells the truth
about which checkers can read it. Whatever the kernel gains later is on no list here, and needs no
guard of its own. Passing this check proves nothing: the replay follows it.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from cells.kernel.core.errors import Rejected


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


@dataclass(frozen=True)
class Vocabulary:
    payload_keys: frozenset[str]
    theorems: frozenset[str]
    statement_keys: frozenset[str]
    constants: frozenset[str]
    functions: frozenset[str]
    proof_keys: frozenset[str]
    steps: frozenset[str]  # each step of a tree of cells, by its letter
    reductions: frozenset[str]
    sweep_keys: frozenset[str]
    sweep_layouts: frozenset[str]
    sweep_proof_keys: frozenset[str]
    sweep_hints: frozenset[str]  # by their first letter


_FORMAT_1 = Vocabulary(
    payload_keys=_words("format kind claim statement proof rests_on versions"),
    theorems=_words(
        "f1-slope ks-unique one-sided-wins convex concave saddle cannibalization-bound "
        "balanced-wins phi-optimum phi-threshold local-formula local-one-sided local-concave "
        "local-convex local-saddle ks-unique-any-allocation one-sided-optimal one-sided-any-budget"
    ),
    statement_keys=_words("for solve let given equations prove identities"),
    constants=_words("pi e"),
    functions=_words(
        "exp log sqrt sin cos tan atan sinh cosh tanh exprel exprel2 exprel3 abs min max diff subs"
    ),
    proof_keys=_words("box trees"),
    steps=_words("s p l u n N r o m M x X t b"),
    reductions=frozenset(),
    sweep_keys=_words("goal means layout axes points labels"),
    sweep_layouts=_words("cells grid points"),
    sweep_proof_keys=_words("trees"),
    sweep_hints=frozenset(),
)
_ADDED_BY_FORMAT_2 = {
    "payload_keys": "padding",
    "theorems": "one-sided-full-budget one-sided-no-regular-edges e-is-sharp diagonal-threshold",
    "statement_keys": "integers",
    "constants": "inf",
    "functions": "expm1 log1p log2 log10 xlogx cot asin acos asinh acosh atanh erf erfc gamma "
    "loggamma lambertw sinc digamma polygamma integral",
    "proof_keys": "reductions",
    "steps": "T",
    "reductions": "cut isolate tighten recall forget cases absurd multiple kink summand product "
    "rising abbreviate between period pointwise monotone valley concave bowl span expand cells",
    "sweep_keys": "model against covered trees",
    "sweep_layouts": "refined",
    "sweep_proof_keys": "hints",
    "sweep_hints": "t l r b m",
}
_FORMAT_2 = replace(
    _FORMAT_1,
    **{name: getattr(_FORMAT_1, name) | _words(text) for name, text in _ADDED_BY_FORMAT_2.items()},
)
VOCABULARIES = {1: _FORMAT_1, 2: _FORMAT_2}

# What is the same in both formats.
_KINDS = _words("theorem user grid sweep")
_SWEEP_GOALS = _words("mu mu-ks mu-min phi")
_MODEL_KEYS = _words("name let left_types right_types rates")
_ORDERS, _EQUALITY = _words("< <= > >="), _words("=")
_SIGNS = {"given": _ORDERS, "prove": _ORDERS, "equations": _EQUALITY, "identities": _EQUALITY}
_OPERATORS = _words("+ - * / ^ **")
_WITH_SEVERAL_ARGUMENTS = _words("min max diff subs polygamma integral")
_NAME = re.compile(r"[A-Za-z_Α-Ωα-ω][A-Za-z0-9_Α-Ωα-ω]*")
_NUMBER = re.compile(r"(?=\.?[0-9])[0-9]*\.?[0-9]*(?:[eE][+-]?[0-9]+)?")
_TOKEN = re.compile(rf"{_NUMBER.pattern}|{_NAME.pattern}|\*\*|<=|>=|[^ \t\r\n]")
# A number straight after r, m, M, x or X came with format 3.
_STEP_NUMBERS = re.compile(r"(?!(?<=[rmMxX])[0-9])[0-9:,/e-]*")
_LONGEST_FORMULA = 50_000


class _Unknown(Exception):
    """Its argument names what the format lacks."""


def _require(items: Iterable[Any], known: Collection[str], what: str) -> None:
    for item in items:
        if not isinstance(item, str) or item not in known:
            raise _Unknown(f"{what} {str(item)[:40]!r}")


# A value of the wrong type has nothing in it to look at, and the replay will refuse it.
def _table(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _list(value: Any) -> list[Any]:
    return value if isinstance(value, list) else []


def _texts(value: Any) -> list[str]:
    """The strings in a value, at any depth, without the keys of tables."""
    if isinstance(value, str):
        return [value]
    return [text for item in [*_table(value).values(), *_list(value)] for text in _texts(item)]


def _check_formula(
    has: Vocabulary, text: str, names: Collection[str] | None, signs: Collection[str] = ()
) -> None:
    """Operands and operators take turns. `names` are the variables, or None if any name may be."""
    if len(text) > _LONGEST_FORMULA:
        raise _Unknown("formula that is so long")
    tokens = ["", *_TOKEN.findall(text), ""]
    calls: list[str] = []  # what stands before each parenthesis that is open
    after_operand = False
    for before, token, following in zip(tokens, tokens[1:], tokens[2:], strict=False):
        is_name = bool(_NAME.fullmatch(token))
        if is_name and following == "(":
            _require([token], has.functions, "function")
            fits, after_operand = not after_operand, False
        elif is_name or _NUMBER.fullmatch(token):
            # An integral brings a variable of its own.
            if is_name and names is not None and "integral" not in calls and token not in names:
                _require([token], has.constants, "name")
            fits, after_operand = not after_operand, True
        elif token == "(":
            calls.append(before)
            fits = not after_operand
        elif token == ")":
            fits = after_operand and bool(calls)
            del calls[-1:]
        elif token == ",":
            fits, after_operand = bool(calls) and calls[-1] in _WITH_SEVERAL_ARGUMENTS, False
        else:
            fits, after_operand = token in _OPERATORS or (token in signs and not calls), False
        if not fits:
            raise _Unknown(f"{token[:40]!r} at this place in {text[:40]!r}")


def _check_definition(has: Vocabulary, line: str, names: Collection[str] | None) -> str:
    name, _, formula = line.partition("=")
    if not _NAME.fullmatch(name.strip()):
        raise _Unknown(f"definition such as {line[:40]!r}")
    _check_formula(has, formula, names)
    return name.strip()


def _check_statement(has: Vocabulary, statement: Mapping[str, Any]) -> None:
    _require(statement, has.statement_keys, "key of a statement")
    names = set()
    for line in _texts([statement.get("for"), statement.get("solve")]):
        low_name_high = re.split("<=?", line)
        names |= {name.strip() for name in low_name_high[1:2]}
        for end in low_name_high[::2]:
            _check_formula(has, end, ())
    for line in _texts(statement.get("let")):
        names.add(_check_definition(has, line, names))
    for key, signs in _SIGNS.items():
        for line in _texts(statement.get(key)):
            _check_formula(has, line, names, signs)


def _check_tree(has: Vocabulary, tree: str) -> None:
    for step in dict.fromkeys(tree.split()):
        if step[0] not in has.steps or not _STEP_NUMBERS.fullmatch(step, 1):
            raise _Unknown(f"step {step[:40]!r}")


def _check_proof(has: Vocabulary, proof: Mapping[str, Any]) -> None:
    _require(proof, has.proof_keys, "form of proof called")
    for tree in _texts(proof.get("trees")):
        _check_tree(has, tree)
    for step in map(_list, _list(proof.get("reductions"))):
        _require(step[:1], has.reductions, "reduction")
        words = _texts(step[1:])
        if step[:1] == ["cells"] and words:
            _check_tree(has, words.pop(0))
        for word in words:
            _check_formula(has, word, None, _ORDERS)


def _check_sweep(has: Vocabulary, statement: Mapping[str, Any], proof: Mapping[str, Any]) -> None:
    _require(statement, has.sweep_keys, "sweep with")
    _require([statement.get("goal")], _SWEEP_GOALS, "sweep of")
    _require([statement.get("layout")], has.sweep_layouts, "layout")
    _require(proof, has.sweep_proof_keys, "sweep's proof with")
    hints = (hint for text in _texts(proof.get("hints")) for hint in text.split())
    _require((hint.partition(";")[0] for hint in hints), has.sweep_hints, "hint")
    for number in dict.fromkeys(_texts([statement.get("axes"), statement.get("points")])):
        _check_formula(has, number, ())
    model = _table(statement.get("model"))
    _require(model, _MODEL_KEYS, "model with")
    for line in _texts(model.get("let")):
        _check_definition(has, line, None)
    for formula in _texts([model.get(key) for key in ("left_types", "right_types", "rates")]):
        _check_formula(has, formula, None)


def _check_payload(has: Vocabulary, payload: Mapping[str, Any]) -> None:
    kind, statement, proof = payload["kind"], payload["statement"], payload["proof"]
    _require(payload, has.payload_keys, "key")
    _require([kind], _KINDS, "kind of certificate")
    if kind == "user":
        _check_statement(has, statement)
        _check_proof(has, proof)
    elif kind == "theorem":  # its statement must be the built-in one, but for a restriction
        _require([payload["claim"]], has.theorems, "built-in claim")
        for end in _texts(statement.get("restricted")):
            _check_formula(has, end, ())
        for part in proof.values():
            _check_proof(has, _table(part))
    elif kind == "sweep":
        _check_sweep(has, statement, proof)
    else:
        for delta in _texts(statement.get("delta")):
            _check_formula(has, delta, ())


def check_vocabulary(payload: Mapping[str, Any]) -> None:
    """Raise `Rejected` if a well-formed payload of an earlier format uses what that lacks."""
    try:
        if has := VOCABULARIES.get(payload["format"]):
            _check_payload(has, payload)
    except _Unknown as unknown:
        raise Rejected(f"format {payload['format']} has no {unknown}") from None

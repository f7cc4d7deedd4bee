"""A block model and its parameters as users give them: by name, in a TOML file or in Python."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from numbers import Real
from pathlib import Path
from typing import cast

from cells.frontend.claims import in_order_of_use
from cells.frontend.formulas import formula
from cells.frontend.options import Number, NumberOrRange, exact, is_sympy, text_of
from cells.frontend.pasted import Names, plain_name
from cells.frontend.ranges import Interval
from cells.frontend.toml_files import load_toml
from cells.kernel.core.errors import InputError, ParseError
from cells.kernel.core.exact import Exact
from cells.runtime.arguments import entry, in_a_list, nearest, option
from cells.runtime.files import read_text
from certify.trusted.model.block_model import GLOBAL, IMBALANCED, STANDARD_PARAMETERS, BlockModel
from certify.trusted.model.local import LocalModel

BUILT_IN = {model.name: model for model in (GLOBAL, IMBALANCED)}
MAX_RATE = 1_000_000
_MAX_BYTES = 100_000
_RANGES = {
    name: Interval("0", "1" if name in ("left", "right") else "inf") for name in STANDARD_PARAMETERS
}
_OWN_FLAGS = (*STANDARD_PARAMETERS, "imbalance")


@dataclass(frozen=True)
class Model:
    """A block model, with the keys of a model file. Each entry is a number, text or sympy.

    >>> import certify
    >>> model = certify.Model(left_types=[1], right_types=["1/2"], rates=[["2*alpha"]])
    >>> print(certify.mu(model=model, alpha=1, digits=4).mu)
    [0.4202, 0.4203]
    """

    left_types: Sequence[Number]
    right_types: Sequence[Number]
    rates: Sequence[Sequence[Number]]
    let: Mapping[str, Number] = field(default_factory=dict)
    name: str = "custom"


ModelSource = str | Path | Model | BlockModel


def _formula(value: object, what: str, names: Names) -> str:
    if is_sympy(value):
        from cells.frontend.from_sympy import lone_formula

        ranges = {name: span for name, span in _RANGES.items() if name not in names.dependent}
        try:
            return lone_formula(value, names, ranges)
        except InputError as error:
            raise InputError(f"{what}: {error}") from None
    if isinstance(value, bool) or not isinstance(value, Number | Real):
        raise InputError(f"{what} must be a number or a formula in quotes")
    text = text_of(value, what)
    try:
        return formula(text, names)
    except InputError as error:
        reason = error.reason if isinstance(error, ParseError) else str(error)
        if reason.startswith("unknown name"):
            known = ", ".join(dict.fromkeys(names.declared))[:200]
            unknown = re.split(r":| \(", reason)[0]
            reason = f"{unknown}; define it under [let], or use {known}"
        raise InputError(f"{what}, {text[:60]!r}: {reason}") from None


def _list(value: object, what: str, example: str) -> Sequence[object]:
    shape = getattr(value, "shape", ())
    value = value.tolist() if hasattr(value, "tolist") else value
    if what != "rates" and len(shape) == 2 and 1 in shape and isinstance(value, list):
        value = [entry for row in value for entry in row]  # sympy's vectors are matrices
    if not isinstance(value, list | tuple):
        raise InputError(f"{what} must be a list, like {example}")
    return value


def _definitions(table: object) -> dict[str, object]:
    if not isinstance(table, Mapping):
        raise InputError("let must be a table of names")
    for name in {"left_types", "right_types", "rates"}.intersection(table):
        raise InputError(f"{name} is inside [let]; move it above that line")
    named = {plain_name(name): value for name, value in table.items()}
    if len(named) < len(table):
        raise InputError("two definitions have the same name")
    return named


def _checked(model: Model) -> BlockModel:
    if not isinstance(model.name, str):
        raise InputError("name must be text in quotes")
    let = _definitions(model.let)
    names = Names([name for name in STANDARD_PARAMETERS if name not in let], let)

    def row(value: object, what: str) -> tuple[str, ...]:
        entries = enumerate(_list(value, what, '["left", "1 - left"]'), 1)
        return tuple(_formula(entry, f"entry {k} of {what}", names) for k, entry in entries)

    texts = {n: _formula(value, f"the definition of {n[:40]}", names) for n, value in let.items()}
    rates = enumerate(_list(model.rates, "rates", "[[1, 2], [2, 3]]"), 1)
    checked = BlockModel(
        model.name,
        row(model.left_types, "left_types"),
        row(model.right_types, "right_types"),
        tuple(row(entries, f"row {k} of rates") for k, entries in rates),
        tuple(in_order_of_use(texts)),
    )
    # An edited copy of a built-in model must not pass for it in a title or a report.
    if BUILT_IN.get(checked.name, checked) != checked:
        return replace(checked, name=f"modified {checked.name}")
    return checked


def _from_toml(text: str, name: str) -> Model:
    data = load_toml(text)
    keys = [key.name for key in fields(Model)]
    for key in data:
        if key not in keys:
            hint = f" (did you mean {near!r}?)" if (near := nearest(key.lower(), keys)) else ""
            raise InputError(f"unknown key {key[:40]!r}{hint}")
    _definitions(data.get("let", {}))
    for key in ("left_types", "right_types", "rates"):
        if key not in data:
            raise InputError(f"a model file needs the key {key}")
    data.setdefault("name", name)
    return Model(**data)


def read_model(source: ModelSource, others: Collection[str] = ()) -> BlockModel:
    """The model that `--model` names. `others` are further names that the command takes itself.

    >>> read_model("imbalanced").defaults["imbalance"].text
    '0.8'
    """
    if isinstance(source, BlockModel):
        return source
    if isinstance(source, Model):
        return _checked(source)
    if isinstance(source, str) and source in BUILT_IN:
        return BUILT_IN[source]
    if not isinstance(source, str | Path) or not (
        Path(source).suffix or isinstance(source, Path) or _is_file(source)
    ):
        names = ", ".join([*BUILT_IN, *others])
        raise InputError(
            f"{option('model')} takes {names} or a FILE.toml; got {str(source)[:40]!r}"
        )
    path = Path(source)
    text = read_text(path, _MAX_BYTES)
    try:
        return _checked(_from_toml(text, path.stem[:40]))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _is_file(name: str) -> bool:
    try:
        return Path(name).is_file()
    except OSError:
        return False


def flag_of(name: str) -> str:
    """How a message names a parameter."""
    return option(name) if name in _OWN_FLAGS else entry("let", name)


def limits_of(model: BlockModel, name: str) -> tuple[int | None, int | None]:
    """The least and the greatest value of a parameter, where it has any."""
    if name in ("left", "right") or (name == "imbalance" and model == IMBALANCED):
        return 0, 1
    return (0, MAX_RATE) if name in STANDARD_PARAMETERS else (None, None)


def fixed_names(model: BlockModel | LocalModel) -> list[str]:
    """Names that might be taken for parameters, though the model sets them itself.

    The budget is not among them: it is `left + right` for the model and for its user alike.
    """
    if isinstance(model, LocalModel):
        return ["k"]
    return [name for name, _ in model.let if name not in (*model.parameters, "budget")]


def require_shares(model: BlockModel) -> None:
    """For a command that splits a budget between `left` and `right`."""
    if "budget" in model.parameters:
        raise InputError(
            f"the {model.name} model has a number named budget, "
            f"which {option('budget')} does not set;"
            ' rename it, or write budget = "left + right" under [let]'
        )
    if not {"left", "right"}.intersection(model.parameters):
        raise InputError(
            f"the {model.name} model uses neither left nor right, so a budget changes nothing"
        )


def given_parameters(
    model: BlockModel | LocalModel,
    flags: Mapping[str, NumberOrRange | None],
    let: Mapping[str, NumberOrRange] | None = None,
    free: Collection[str] = (),
) -> dict[str, NumberOrRange]:
    """What was given for each parameter of the model but the `free` ones, or else its default.

    `flags` has the parameters with a flag of their own, and None for those left out.

    >>> given_parameters(GLOBAL, {"alpha_f": 2, "alpha": "0..1"}, free=("left", "right"))
    {'alpha_f': 2, 'alpha': '0..1'}
    """
    if not isinstance(let, Mapping | None):
        raise InputError(f"{option('let')} takes a table of names and numbers")
    given = {name: value for name, value in flags.items() if value is not None}
    for typed, value in (let or {}).items():
        if (name := plain_name(typed)) in given:
            raise InputError(f"{name[:40]} is given twice")
        given[name] = value
    wanted = [name for name in model.parameters if name not in free]
    for name in given:
        if name not in wanted:
            takes = (
                ", ".join(map(option if isinstance(model, LocalModel) else flag_of, wanted))
                or "no parameter"
            )
            raise InputError(
                f"{flag_of(name[:40])} does not go with the {model.name} model here;"
                f" it takes {takes}"
            )
    given = {**model.defaults, **given}
    if missing := [flag_of(name) for name in wanted if name not in given]:
        raise InputError(f"the {model.name} model needs {in_a_list(missing)}")
    return {name: given[name] for name in wanted}


def read_parameters(
    model: BlockModel,
    flags: Mapping[str, Number | None],
    let: Mapping[str, Number] | None = None,
    free: Collection[str] = (),
) -> dict[str, Exact]:
    """`given_parameters`, where each is one number."""
    values = {
        name: exact(cast(Number, value), flag_of(name), *limits_of(model, name))
        for name, value in given_parameters(model, flags, let, free).items()
    }
    high, low = values.get("alpha_f"), values.get("alpha")
    if model in BUILT_IN.values() and high and low and low.compare(high) > 0:
        raise InputError(
            f"{option('alpha')} takes a number from 0 to {option('alpha_f')} ({high.text[:40]}); "
            f"got {low.text[:40]}"
        )
    return values

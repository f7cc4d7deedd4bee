"""Write reference.md from the public names' signatures and docstrings.

    python docs/write_reference.py

An argument means what the flag of the same name means, so its description is that flag's help.
"""

import ast
import dataclasses
import inspect
import re
import textwrap
import typing
from collections import Counter
from pathlib import Path

import typer

import cells
import certify
from cells.runtime.arguments import in_a_list
from certify import cli
from certify.cli.application import application
from certify.symbolic.derivation import Derivation

PAGE = Path(__file__).with_name("reference.md")
HEAD = """\
# Python reference

<!-- Written by docs/write_reference.py from the docstrings. Edit those, and run it again. -->

These names, their arguments and their results' fields keep working in every later release, as do
the [commands](commands.md), their flags, exit codes and JSON keys. Everything else is internal.
[The tutorial](python.md) is the place to start.

Results are frozen dataclasses, and their fields have the names of the command's JSON keys. The JSON
of `mu` adds `notes`, and that of `compare` adds `grounds`. Arb's precision is global, so call these
functions from one thread at a time. They set it as they need, and put yours back afterwards.

| Type | Is |
|---|---|
| `Number` | an `int`, `Fraction`, `Decimal`, a `float` as it prints, or text such as `"e/2"` |
| `NumberOrRange` | a number, a pair such as `(0, "e")`, or text such as `"0..e"` |
| `Formula` | text, or a sympy expression or relation |
| `Ranges` | a table such as `{"x": "(0, 1]", "y": (0, "pi")}`, or a list such as `["x=0..1"]` |
| `Source` | a path, or the name or number of one of the paper's results |
| `ModelSource` | the name of a built-in model, a model file, or a `Model` |
| `Progress` | a function of a label and the share of the work that is done |

The examples start from `from certify import *`, `from cells import check` and
`from pathlib import Path`.
"""
SHARED = """\
## Shared arguments

Several functions take these, and name them below their own.\
"""
_COLUMNS = ["Argument", "Type", "Default", "Meaning"]
_FEWEST_SHARING = 3
# The command whose flags a function has, where their names differ.
COMMANDS = {
    "write_report": "report",
    "mu_local": "mu",
    "compare_local": "compare",
    "paper_grid": "sweep",
    "prove_all": "prove",
}
# Arguments that have no flag, or take more than their flag does.
MEANINGS = {
    "progress": "It is called as the work advances.",
    "over": "Each variable's range.",
    "solve": "Each unknown's range.",
    "equations": "The equations that define the unknowns.",
    "integers": "The variables that take only whole numbers.",
    "given": "Side conditions.",
    "formula": "The formula to bound.",
    "within": 'Ranges that restrict the claims, such as `{"alpha_f": "1..2"}`.',
    "at": 'A point, such as `{"alpha_f": 2}`.',
    "statement": "A statement, as [a certificate holds it](certificates.md#statements).",
    "proof": "Its [proof](certificates.md#proofs).",
    "plot.ax": "matplotlib's axes to draw into, or one for each panel.",
    "show.proof": "Add an outline of the proof in words.",
    "prove.claim": "The claim.",
    "prove.let": "Named subexpressions and functions.",
    "bound.let": "Named subexpressions and functions.",
    "prove_all.paths": "Claim files, and folders of them.",
    "keygen.path": "Where the private key goes; by default, your config folder.",
    "read_claim.path": "A claim file.",
}
_COMMANDS = typer.main.get_command(application(cli.COMMANDS)).commands
_EXAMPLE = re.compile(r"^>>> ", re.MULTILINE)


def _cell(text):
    return " ".join(text.split()).replace("|", "\\|")


def _code(node):
    return f"`{_cell(ast.unparse(node))}`"


def _table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) if rows else ""


def _definition(thing):
    """From the source, where annotations and defaults still have their names."""
    return ast.parse(textwrap.dedent(inspect.getsource(inspect.unwrap(thing)))).body[0]


def _docstring(definition):
    """The prose, the descriptions under `Attributes:`, and the example."""
    text = ast.get_docstring(definition) or ""
    start = found.start() if (found := _EXAMPLE.search(text)) else len(text)
    prose, _, listed = text[:start].partition("Attributes:\n")
    described = dict(re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", listed, re.MULTILINE))
    return prose.strip(), described, f"```python\n{text[start:]}\n```" if text[start:] else ""


def _meaning(function, argument):
    own = _COMMANDS.get(COMMANDS.get(function, function))
    flags = (
        flag.help
        for command in ([own] if own else []) + list(_COMMANDS.values())
        for flag in command.params
        if argument == flag.name or f"--{argument.replace('_', '-')}" in flag.opts
    )
    text = MEANINGS.get(f"{function}.{argument}") or MEANINGS.get(argument) or next(flags, "")
    return _cell(re.sub(r"--([a-z-]+)", lambda flag: f"`{flag[1].replace('-', '_')}`", text))


def _default(node, module):
    if node is None:
        return "required"
    if ast.unparse(node) == "unreported":
        return "none"
    return f"`{getattr(module, node.id)!r}`" if isinstance(node, ast.Name) else _code(node)


def _arguments(name, function):
    """The call as it is shown, and a row for each argument."""
    definition, module = _definition(function), inspect.getmodule(inspect.unwrap(function))
    given = definition.args
    defaults = [None] * (len(given.args) - len(given.defaults)) + given.defaults
    arguments = [
        *(
            (each, each.arg, _default(d, module))
            for each, d in zip(given.args, defaults, strict=True)
        ),
        *([(given.vararg, f"*{given.vararg.arg}", "")] if given.vararg else []),
    ]
    call = [shown for _, shown, _ in arguments]
    if given.kwonlyargs:
        call.append("…" if given.vararg else "*, …")
    for each, default in zip(given.kwonlyargs, given.kw_defaults, strict=True):
        arguments.append((each, each.arg, _default(default, module)))
    return call, [
        (f"`{shown}`", _code(each.annotation), default, _meaning(name, each.arg))
        for each, shown, default in arguments
    ]


def _shared_rows():
    """For each argument, its commonest row, if several functions have it."""
    members = ((name, getattr(certify, name)) for name in certify.__all__)
    counts = Counter(
        row for name, f in members if inspect.isfunction(f) for row in _arguments(name, f)[1]
    )
    rows = {row[0]: row for row, n in counts.most_common()[::-1] if n >= _FEWEST_SHARING}
    return sorted(rows.values())


def _function(name, function, shared):
    definition, (call, rows) = _definition(function), _arguments(name, function)
    prose, _, example = _docstring(definition)
    also = in_a_list(row[0] for row in rows if row in shared)
    own = _table(_COLUMNS, [row for row in rows if row not in shared])
    signature = f"`{name}({', '.join(call)})` gives {_code(definition.returns)}.".replace("'", "")
    return [signature, prose, own, also and f"It takes the shared {also}.", example]


def _fields(kind):
    """Each field's line in the source, and the remark at its end."""
    if not dataclasses.is_dataclass(kind):
        return []
    source = inspect.getsource(kind).splitlines()
    names = [each.name for each in dataclasses.fields(kind) if not each.name.startswith("_")]
    return [
        (line, source[line.end_lineno - 1].partition("  # ")[2])
        for line in _definition(kind).body
        if isinstance(line, ast.AnnAssign) and line.target.id in names
    ]


def _argument_class(kind):
    prose, _, example = _docstring(_definition(kind))
    rows = []
    for line, _ in _fields(kind):
        factory = kind.__dataclass_fields__[line.target.id].default_factory
        default = _default(line.value, inspect.getmodule(kind))
        default = default if factory is dataclasses.MISSING else f"`{factory()!r}`"
        rows.append([f"`{line.target.id}`", _code(line.annotation), default])
    return [prose, _table(["Argument", "Type", "Default"], rows), example]


def _result_class(kind):
    prose, described, example = _docstring(_definition(kind))
    fields = [(line.target.id, line.annotation, remark) for line, remark in _fields(kind)]
    if described:
        rows = [[f"`{n}`", _code(hint), _cell(described.get(n, ""))] for n, hint, _ in fields]
        return [prose, _table(["Field", "Type", "Meaning"], rows), example]
    listed = (
        f"`{name}: {ast.unparse(hint)}`" + (f" ({remark})" if remark else "")
        for name, hint, remark in fields
    )
    return [prose, f"Fields: {', '.join(listed)}.", example]


def _is_record(kind):
    return inspect.isclass(kind) and dataclasses.is_dataclass(kind)


def _records_in(hint, found):
    """The dataclasses in a type, and in their fields' types."""
    if _is_record(hint) and hint not in found:
        found.append(hint)
        for inner in typing.get_type_hints(hint).values():
            _records_in(inner, found)
    for inner in typing.get_args(hint):
        _records_in(inner, found)


def reference():
    shared, public, results = _shared_rows(), [], []
    blocks = [HEAD.rstrip(), SHARED, _table(_COLUMNS, shared)]
    for package in (certify, cells):
        blocks.append(f"## `{package.__name__}`")
        for name in package.__all__:
            thing = getattr(package, name)
            blocks.append(f"### `{package.__name__}.{name}`")
            if thing in public:
                blocks.append(f"The same as `certify.{name}`.")
            elif inspect.isfunction(thing):
                blocks += _function(name, thing, shared)
                hints = typing.get_type_hints(thing, localns={"Derivation": Derivation})
                _records_in(hints["return"], results)
            elif inspect.isclass(thing):
                blocks += _argument_class(thing)
            else:
                blocks.append("The release. Its middle number is the format of its certificates.")
            public.append(thing)
    blocks.append("## Results")
    for kind in sorted(set(results) - set(public), key=lambda k: (k.__name__, k.__module__)):
        blocks += [f"### `{kind.__name__}`", *_result_class(kind)]
    return "\n\n".join(filter(None, blocks)) + "\n"


if __name__ == "__main__":
    PAGE.write_text(reference(), "utf-8")

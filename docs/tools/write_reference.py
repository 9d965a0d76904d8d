"""Write docs/reference.md from the docstrings of the public names."""

import ast
import enum
import inspect
import itertools
import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import qubo_mip as qm
from qubo_mip.core.problem import Problem
from qubo_mip.qubo.problem import BinaryProblem

PATH = Path(__file__).parents[1] / "reference.md"
OPENING = """# Reference

<!-- Written by docs/tools/write_reference.py; change the docstrings instead. -->

These are all the public names, as in `import qubo_mip as qm`. Programs that use them will keep
working in later releases; the modules below the package may change.
`qm.__version__` is the version.
"""
SECTIONS = {
    "Solving": ("api", "comparison.compare", "adapters"),
    "Files, instances and pictures": ("formats", "generators", "pictures"),
    "Problems": ("qubo", "applications", "submodular", "conflicts", "quadratic", "bottleneck"),
    "Outcomes": ("core", "comparison.results"),
}
SHARED = {
    Problem: "Every problem has these members.",
    BinaryProblem: "Those that are a QUBO inside also have these; that is every class "
    "in this section but `Colouring`, `CliqueCover`, `EdgeCliquePartition` and `Submodular`.",
}


def reference() -> str:
    public = [getattr(qm, name) for name in qm.__all__ if name != "__version__"]
    parts = [OPENING]
    for title, places in SECTIONS.items():
        modules = tuple(f"qubo_mip.{place}" for place in places)
        members = [own for own in public if own.__module__.startswith(modules)]
        parts.append(f"## {title}\n")
        if title == "Problems":
            parts += [f"{text}\n\n{''.join(_members(kind))}" for kind, text in SHARED.items()]
        for member in sorted(members, key=lambda own: (own is not qm.solve, own.__name__.lower())):
            parts += _entry(member)
            public.remove(member)
    assert not public, f"no section holds {public}"
    return "\n".join(filter(None, parts))


def _entry(member: Any) -> Iterator[str]:
    yield f"### {member.__name__}\n"
    is_class = inspect.isclass(member)
    is_outcome = is_class and member.__module__.startswith(("qubo_mip.core", "qubo_mip.comparison"))
    if not is_outcome:
        yield f"```python\n{_call(f'qm.{member.__name__}', member)}\n```\n"
    for is_example, blocks in itertools.groupby(_blocks(member), lambda own: own.startswith(">>>")):
        text = "\n\n".join(blocks)
        yield f"```pycon\n{text}\n```\n" if is_example else f"{text}\n"
    kind = member if is_class else inspect.signature(member).return_annotation
    if is_class or (inspect.isclass(kind) and Problem in kind.__mro__[1:]):
        yield "".join(_members(kind))


def _blocks(member: Any) -> list[str]:
    return (inspect.getdoc(member) or "").split("\n\n")


def _call(name: str, function: Any) -> str:
    parameters = [
        own.replace(annotation=own.empty)
        for own in inspect.signature(function).parameters.values()
        if own.name not in ("self", "cls")
    ]
    text = f"{name}{inspect.Signature(parameters)}"
    return re.sub(r"(.{60,84},) ", r"\1\n    ", text) if len(text) > 88 else text


def _members(kind: type) -> Iterator[str]:
    """A list item for each, but for those that it has as a problem or from another package."""
    if issubclass(kind, enum.Enum):
        yield f"Its values are {', '.join(f'`{own.value}`' for own in kind)}.\n"
        return
    comments = _field_docstrings(kind)
    names = [name for name in inspect.get_annotations(kind) if not name.startswith("_")]
    yield from (_item(name, comments.get(name, "")) for name in names)
    bases = [own for own in kind.__mro__ if own.__module__.startswith("qubo_mip")]
    members = {
        name: member
        for base in reversed(bases)
        if base not in SHARED or base is kind
        for name, member in vars(base).items()
        if not name.startswith("_")
    }
    for name, member in members.items():
        if isinstance(member, property | cached_property):
            yield _item(name, _prose(member))
        elif inspect.isroutine(member):
            yield _item(_call(name, getattr(kind, name)), _prose(getattr(kind, name)))


def _prose(member: Any) -> str:
    return " ".join(own for own in _blocks(member) if not own.startswith(">>>"))


def _item(name: str, text: str) -> str:
    return " ".join(f"- `{name}`{':' * bool(text)} {text}".split()) + "\n"


def _field_docstrings(kind: type) -> dict[str, str]:
    body = ast.parse(inspect.getsource(kind)).body[0].body
    return {
        field.target.id: following.value.value
        for field, following in itertools.pairwise(body)
        if isinstance(field, ast.AnnAssign) and isinstance(following, ast.Expr)
    }


if __name__ == "__main__":
    PATH.write_text(reference(), "utf-8")

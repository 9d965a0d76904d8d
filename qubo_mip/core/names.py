"""Tables of named things, which `list`, the error for a misspelt name and the tests all read."""

import difflib
import math
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from typing import Any

from qubo_mip.core.errors import InputError


@dataclass(frozen=True)
class Parameter:
    """A word from `choices`, or else a number of the default's type that is at least `lowest`."""

    default: str | int | float
    choices: tuple[str, ...] = ()
    lowest: int = 0

    @classmethod
    def among(cls, *choices: str) -> "Parameter":
        return cls(choices[0], choices)

    def parse(self, name: str, text: str) -> str | int | float:
        if self.choices:
            return check_name(name, text, self.choices)
        whole = isinstance(self.default, int)
        try:
            value = int(text) if whole else float(text)
        except ValueError:
            value = math.nan
        if not self.lowest <= value < 2**62:
            kind = "a whole number" if whole else "a number"
            raise InputError(f"{name} must be {kind} of at least {self.lowest}, not {text!r}")
        return value

    def __str__(self) -> str:
        return "|".join(self.choices) or str(self.default)


@dataclass(frozen=True)
class Entry:
    """A line of a table. Its code is imported on first use, which keeps start-up quick."""

    target: str
    """Where the code is, as "module:name"."""
    summary: str
    parameters: Mapping[str, Parameter] = field(default_factory=dict, kw_only=True)
    """Keyword arguments of the code, which users set as "name:key=value,key=value"."""
    is_heuristic: bool = field(default=False, kw_only=True)

    def load(self, settings: Mapping[str, object] | None = None) -> Any:
        module, name = self.target.split(":")
        code = getattr(import_module(module), name)
        defaults = {key: parameter.default for key, parameter in self.parameters.items()}
        return partial(code, **{**defaults, **(settings or {})}) if defaults else code


def entries_under(package: str) -> Callable[..., Entry]:
    """Makes entries from (target, summary, **parameters), with targets within the package."""

    def entry(target: str, summary: str, **parameters: Parameter) -> Entry:
        return Entry(f"{package}.{target}", summary, parameters=parameters)

    return entry


def heuristics(table: Mapping[str, Entry]) -> dict[str, Entry]:
    """Marks methods that owe no proof."""
    return {name: replace(entry, is_heuristic=True) for name, entry in table.items()}


def check_name(kind: str, name: object, known: Collection[str]) -> str:
    """Return `name` if it is known; otherwise say what would be."""
    if isinstance(name, str) and name in known:
        return name
    close = difflib.get_close_matches(str(name).lower(), list(known), n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    raise InputError(f"unknown {kind} {name!r}{hint}; choose from {', '.join(known)}")


def parse_name(kind: str, text: object, table: Mapping[str, Entry]) -> tuple[str, dict[str, Any]]:
    """Split "name:key=value,key=value" into a name of the table and its checked settings."""
    head, _, tail = text.partition(":") if isinstance(text, str) else (text, "", "")
    name = check_name(kind, head, table)
    parameters, settings = table[name].parameters, {}
    if tail and not parameters:
        raise InputError(f"the {kind} {name} has no parameters")
    for setting in tail.split(",") if tail else ():
        key, _, value = map(str.strip, setting.partition("="))
        check_name(f"parameter of {name}", key, parameters)
        settings[key] = parameters[key].parse(key, value)
    return name, settings


def load_named(kind: str, text: object, table: Mapping[str, Entry]) -> Any:
    name, settings = parse_name(kind, text, table)
    return table[name].load(settings)

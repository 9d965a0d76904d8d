"""A hash of code with all the code and data that it uses, which is the same in every process."""

import copy
import copyreg
import hashlib
import sys
from collections.abc import Iterator, Mapping, MappingView
from contextlib import suppress
from types import CodeType, FunctionType, MappingProxyType, MethodType, ModuleType
from typing import Any

from qubo_mip.core.references import Import, is_installed, references

ATOMS = (type(None), bool, int, float, complex, str, bytes, type(...))
# They say where a thing stands, or Python fills them in as it runs.
_INCIDENTAL = {
    *("__annotations__", "__builtins__", "__cached__", "__dict__", "__doc__", "__file__"),
    *("__firstlineno__", "__loader__", "__module__", "__path__", "__slotnames__", "__spec__"),
    *("__warningregistry__", "__weakref__", "_abc_impl"),
}


class Fingerprint:
    """A library counts by its names and its version. Subclasses may draw that line elsewhere."""

    def __init__(self) -> None:
        self.met: dict[int, tuple[int, Any]] = {}

    def of(self, thing: Any) -> str:
        digest, waiting = hashlib.sha256(), [thing]
        while waiting:
            thing = waiting.pop()
            if type(thing) is bytes:
                digest.update(b"%d:%b" % (len(thing), thing))
            elif type(thing) in ATOMS:
                digest.update(f"{hex(thing) if type(thing) is int else ascii(thing)},".encode())
            elif id(thing) in self.met:
                digest.update(b"@%d," % self.met[id(thing)][0])
            else:
                if type(thing) not in (tuple, frozenset, CodeType):  # Python may share equal ones
                    self.met[id(thing)] = len(self.met), thing
                parts = self.parts(thing)
                digest.update(f"{type(thing).__name__}[{len(parts)}]".encode())
                waiting += reversed(parts)
        return digest.hexdigest()

    def is_library(self, module: str) -> bool:
        return is_installed(module.partition(".")[0])

    def parts(self, thing: Any) -> list[Any]:
        kind = type(thing)
        if kind in (tuple, list) or isinstance(thing, MappingView):
            return list(thing)
        if kind in (dict, MappingProxyType):
            return list(thing.items())
        if isinstance(thing, set | frozenset):
            return [kind, *sorted(map(self._apart, thing))]
        if kind is CodeType:
            counts = thing.co_argcount, thing.co_kwonlyargcount
            names = thing.co_names, thing.co_varnames, thing.co_freevars
            return [thing.co_code, thing.co_exceptiontable, thing.co_consts, counts, names]
        if kind is FunctionType:
            return self._of_function(thing)
        if isinstance(thing, ModuleType):
            name = thing.__name__
            return _in_library(name, "") if self.is_library(name) else _members(vars(thing))
        if isinstance(thing, type):
            if self.is_library(thing.__module__):
                return _in_library(thing.__module__, thing.__qualname__)
            return [thing.__name__, kind, thing.__bases__, *_members(vars(thing))]
        return self._of_object(thing)

    def _apart(self, member: Any) -> str:
        """The order of a set differs from process to process, so its members share no state."""
        if type(member) in ATOMS:
            return ascii(member)
        other = copy.copy(self)
        other.met = dict(self.met)
        return other.of(member)

    def _of_function(self, function: FunctionType) -> list[Any]:
        code, scope = function.__code__, function.__globals__
        held = [closure_of(function), *_members(vars(function))]
        if self.is_library(module := scope.get("__name__", "")):
            # A decorator's wrapper holds the function that it was given.
            return _in_library(module, code.co_qualname) + held * ("<locals>" in code.co_qualname)
        used = references(code)
        return [
            *(code, function.__defaults__, function.__kwdefaults__, *held),
            *(self._global(scope, *chain) for chain in used.globals),
            *(self._imported(scope, statement) for statement in used.imports),
        ]

    def _global(self, scope: dict[str, Any], name: str, *attributes: str) -> Any:
        if name not in scope:
            return _members(scope) if name in ("globals", "eval", "exec") else None
        value = scope[name]
        for attribute in attributes:
            if isinstance(value, ModuleType) and not self.is_library(value.__name__):
                value = getattr(value, attribute, value)
        return value

    def _imported(self, scope: dict[str, Any], statement: Import) -> Any:
        if statement.level or not self.is_library(statement.module):
            with suppress(Exception):  # the function will meet the same error, if it gets there
                module = __import__(statement.module, scope, None, statement.names, statement.level)
                return [getattr(module, name) for name in statement.names] or module
        return None

    def _of_object(self, thing: Any) -> list[Any]:
        kind = type(thing)
        if isinstance(thing, property):
            return [thing.fget, thing.fset]
        if isinstance(thing, staticmethod | classmethod):
            return [thing.__func__]
        if callable(thing) and hasattr(thing, "__self__"):
            home, name = type(thing.__self__).__module__, getattr(thing, "__name__", "")
            if self.is_library(home) and getattr(sys.modules.get(home), name, None) is thing:
                return _in_library(home, name)  # such as random.shuffle, whose state is anyone's
        if kind is MethodType:
            return [thing.__func__, thing.__self__]
        if self.is_library(kind.__module__) and "__wrapped__" in getattr(thing, "__dict__", ()):
            return [kind, thing.__wrapped__]
        try:
            reducer: Any = copyreg.dispatch_table.get(kind)
            state = reducer(thing) if reducer else thing.__reduce_ex__(4)
        except Exception:  # a lock or an open file; each refuses in its own way
            return [kind, getattr(thing, "__dict__", None)]
        if isinstance(state, str):
            return [kind, state]
        return [kind, *(list(part) if isinstance(part, Iterator) else part for part in state)]


def closure_of(function: FunctionType) -> list[Any]:
    values = []
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # it is not yet filled
            values.append(cell.cell_contents)
    return values


def _members(scope: Mapping[str, Any]) -> list[Any]:
    return [(name, scope[name]) for name in sorted(scope.keys() - _INCIDENTAL)]


def _in_library(module: str, name: str) -> list[Any]:
    package = sys.modules.get(module.partition(".")[0])
    return [module, name, str(getattr(package, "__dict__", {}).get("__version__"))]

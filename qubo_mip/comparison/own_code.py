"""Telling whether the user's own code is still that of a stored run."""

import hashlib
import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from types import FunctionType, ModuleType
from typing import Any

from qubo_mip.core.fingerprint import ATOMS, Fingerprint, closure_of
from qubo_mip.core.references import references


def formulation_hash(formulation: Callable[..., Any]) -> str:
    """Of the function, and of all the user's code and values that it reaches."""
    fingerprint = _OwnCode(getattr(formulation, "__module__", None) or "")
    if isinstance(formulation, FunctionType) and _stands_alone(formulation, fingerprint):
        # Its text says it all, and is what stored runs of such a function are known by.
        with suppress(OSError):
            values = repr((closure_of(formulation), formulation.__defaults__))
            return hashlib.sha256((inspect.getsource(formulation) + values).encode()).hexdigest()
    return fingerprint.of(formulation)


def hash_of_code_in(problem: object) -> str | None:
    """None if it holds no function of the user's."""
    fingerprint = _OwnCode("")
    found = fingerprint.of(problem)
    return found if fingerprint.functions else None


class _OwnCode(Fingerprint):
    def __init__(self, home: str) -> None:
        """The package of the module `home` is the user's, even if it is installed."""
        super().__init__()
        self._home = home.partition(".")[0]
        self.functions: list[FunctionType] = []

    def is_library(self, module: str) -> bool:
        package = module.partition(".")[0]
        if package == self._home and package not in sys.stdlib_module_names:
            return package == "qubo_mip"
        return package == "qubo_mip" or super().is_library(module)

    def parts(self, thing: Any) -> list[Any]:
        parts = super().parts(thing)
        if isinstance(thing, FunctionType):
            module = thing.__globals__.get("__name__", "")
            if not self.is_library(module):
                self.functions.append(thing)
                # Workers import a module anew, so they see an edit that this process has not.
                with suppress(Exception):  # no file, or one that is being edited
                    parts += [inspect.getsource(thing.__code__)] * (module != "__main__")
        return parts


def _stands_alone(function: FunctionType, fingerprint: _OwnCode) -> bool:
    """Whether it uses only plain arguments, and libraries under their own names."""

    def is_from_library(name: str) -> bool:
        if name not in function.__globals__:
            return name not in ("globals", "eval", "exec")
        value = function.__globals__[name]
        if isinstance(value, ModuleType):
            return fingerprint.is_library(value.__name__)
        if isinstance(value, FunctionType | type):
            is_wrapper = "__wrapped__" in vars(value)
            home = value.__module__
            return value.__name__ == name and not is_wrapper and fingerprint.is_library(home)
        return vars(sys.modules.get("pyomo.environ", sys)).get(name, ...) is value

    used = references(function.__code__)
    values = [*closure_of(function), *(function.__defaults__ or ())]
    return (
        not (function.__kwdefaults__ or vars(function))
        and all(type(value) in ATOMS for value in values)
        and all(is_from_library(chain[0]) for chain in used.globals)
        and all(not entry.level and fingerprint.is_library(entry.module) for entry in used.imports)
    )

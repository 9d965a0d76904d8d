"""What a function's code refers to outside itself, and which code is a library's."""

import dis
import sys
import sysconfig
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from types import CodeType
from typing import NamedTuple


class Import(NamedTuple):
    module: str
    names: tuple[str, ...]
    level: int


class References(NamedTuple):
    globals: list[list[str]]
    """Each a global name and the attributes that follow it, as ["np", "zeros"]."""
    imports: list[Import]


@cache
def references(code: CodeType) -> References:
    """Those of the functions and classes inside it too."""
    found = References([], [])
    for part in _with_inner(code):
        steps = [step for step in dis.get_instructions(part) if step.opname != "EXTENDED_ARG"]
        chain: list[str] = []
        for place, step in enumerate(steps):
            if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
                chain = [step.argval]
                found.globals.append(chain)
            elif step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                chain.append(step.argval)
            else:
                chain = []
            if step.opname == "IMPORT_NAME":
                level, names = steps[place - 2].argval, steps[place - 1].argval
                found.imports.append(Import(step.argval, names or (), level))
    return found


def _with_inner(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _with_inner(constant)


def is_installed(package: str) -> bool:
    """Whether this top-level package came with Python or from an installer. It loads nothing."""
    if package == "__main__":
        return False
    try:
        spec = sys.modules[package].__spec__ if package in sys.modules else find_spec(package)
    except (AttributeError, ImportError, ValueError):
        return False
    if spec is None:
        return False
    place = spec.origin or next(iter(spec.submodule_search_locations or ()), "")
    return _is_library_path(place)


@cache
def _is_library_path(place: str) -> bool:
    return (
        place in ("built-in", "frozen")
        or not {"site-packages", "dist-packages"}.isdisjoint(Path(place).parts)
        or Path(place).is_relative_to(sysconfig.get_path("stdlib"))
    )

"""Compiling inner loops with numba."""

from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.extending import overload, register_jitable

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile an inner loop. It cannot be interrupted, so each call must be short."""
    compiled = numba.njit(cache=True, nogil=True, error_model="numpy")(function)
    # numba would keep a cached kernel after a change to one that it calls in another file.
    sources = {Path(function.__code__.co_filename)}
    for other in function.__globals__.values():
        sources.update(getattr(other, "__dict__", {}).get("kernel_sources", ()))
    compiled.kernel_sources = sources
    if hasattr(getattr(compiled, "_cache", None), "_cache_file"):
        stamps = sorted((path.stat().st_mtime, path.stat().st_size) for path in sources)
        compiled._cache._cache_file._source_stamp = stamps
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A helper that is compiled where a kernel calls it, and stays Python where Python does."""
    return cast(Function, register_jitable(function))


def compiled_as(function: Callable[..., Any]) -> Callable[[Function], Function]:
    """Decorator: what kernels run in place of this Python function."""

    def register(replacement: Function) -> Function:
        overload(function, strict=False)(lambda *_: replacement)
        return replacement

    return register


def dispatched(declaration: Function) -> Function:
    """Like `functools.singledispatch` on a named tuple, but also callable inside kernels.

    A kernel that calls it is compiled apart for each kind of tuple, and only when needed. The
    implementations lie in the files */kernels.py beside the declaration.
    """
    kernels: dict[type, Any] = {}

    def operation(first: Any, *rest: Any) -> Any:
        return kernels[type(first)](first, *rest)

    def in_numba(first: Any, *rest: Any) -> Any:
        chosen = kernels[first.instance_class]
        return lambda first, *rest: chosen(first, *rest)

    overload(operation, strict=False)(in_numba)
    sources = set(Path(declaration.__code__.co_filename).parent.glob("*/kernels.py"))
    operation.__dict__.update(kernels=kernels, kernel_sources=sources)
    return cast(Function, operation)


def implements(operation: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    """Decorator: compile the function as `operation` for first arguments of this kind."""

    def register(function: Function) -> Function:
        compiled = operation.__dict__["kernels"][kind] = kernel(function)
        return compiled

    return register

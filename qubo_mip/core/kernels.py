"""Compiling inner loops with numba.

Kernels spell out their loops, since numba is slow to compile array expressions. In them, `[0][:0]`
is an empty list whose type numba can tell.
"""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from numba.core.types import unliteral
from numba.extending import overload, register_jitable

from qubo_mip.core.compiling import COMPILER, AbandonedError
from qubo_mip.core.errors import HaltedError
from qubo_mip.core.kernel_cache import KernelCache, implementations

Function = TypeVar("Function", bound=Callable[..., Any])

_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}


class _Compilations(event.Listener):  # type: ignore[misc]
    """Tells `COMPILER` of our outermost kernels, and explains the wait once."""

    def __init__(self) -> None:
        self._depth, self._has_spoken = 0, False

    def on_start(self, started: Any) -> None:
        function = started.data["dispatcher"]
        if not hasattr(function, "is_kernel"):
            return
        self._depth += 1
        if not self._has_spoken:
            self._has_spoken = True
            logging.getLogger("qubo_mip").warning(
                "qubo_mip is compiling its inner loops for this kind of problem; %s",
                "later runs will start at once"
                if function.stats.cache_path
                else "to keep them, set NUMBA_CACHE_DIR to a folder that can be written to",
            )
        if self._depth == 1:
            COMPILER.start(is_kept=bool(function.stats.cache_path))

    def on_end(self, ended: Any) -> None:
        if hasattr(ended.data["dispatcher"], "is_kernel"):
            self._depth -= 1
            if self._depth == 0:
                COMPILER.finish()


class _Passes(event.Listener):  # type: ignore[misc]
    """Between two of numba's passes, a compilation can be given up."""

    def on_start(self, started: Any) -> None:
        COMPILER.check()

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _Compilations())
event.register("numba:run_pass", _Passes())


def kernel(function: Function) -> Function:
    """Compile an inner loop. It cannot be interrupted, so each call must be short."""
    compiled = numba.njit(**_OPTIONS)(function)
    compiled.is_kernel = True
    with suppress(RuntimeError):  # no folder can be written to
        compiled._cache = KernelCache(function, _OPTIONS)
    # numba would compile it again for each constant that another kernel calls it with.
    resolve = compiled.get_call_template
    compiled.get_call_template = lambda types, named: resolve(tuple(map(unliteral, types)), named)
    compile_for = compiled._compile_for_args

    def compile_unless_interrupted(*arguments: Any, **named: Any) -> Any:
        try:
            return compile_for(*arguments, **named)
        except AbandonedError:
            raise HaltedError from None

    compiled._compile_for_args = compile_unless_interrupted
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A helper that is compiled where a kernel calls it, and stays Python where Python does."""
    return cast(Function, register_jitable(function))


def compiled_as(function: Callable[..., Any]) -> Callable[[Function], Function]:
    """Decorator: what kernels run in place of this Python function."""

    def register(replacement: Function) -> Function:
        overload(function, strict=False)(lambda *_: replacement)
        function.__dict__["compiled_as"] = replacement  # for the cache to find
        return replacement

    return register


def dispatched(declaration: Function) -> Function:
    """Like `functools.singledispatch` on a named tuple, but also callable inside kernels.

    A kernel that calls it is compiled apart for each kind of tuple, and only when needed. The
    implementations lie in the module that defines their kind of tuple.
    """
    kernels: dict[type, Any] = {}

    def operation(first: Any, *rest: Any) -> Any:
        return kernels[type(first)](first, *rest)

    def in_numba(first: Any, *rest: Any) -> Any:
        chosen = kernels[first.instance_class]
        return lambda first, *rest: chosen(first, *rest)

    overload(operation, strict=False)(in_numba)
    operation.__dict__.update(kernels=kernels, declaration=declaration)
    return cast(Function, operation)


def implements(operation: Callable[..., Any], kind: type) -> Callable[[Function], Function]:
    """Decorator: compile the function as `operation` for first arguments of this kind."""

    def register(function: Function) -> Function:
        compiled = operation.__dict__["kernels"][kind] = kernel(function)
        implementations.setdefault(kind, []).append((operation, compiled))
        return compiled

    return register

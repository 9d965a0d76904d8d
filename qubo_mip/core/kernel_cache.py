"""Numba's cache, made to pass over whatever is damaged or out of date.

Numba itself notices only a change to the kernel's own file, and trusts every file that it finds.
"""

import hashlib
import itertools
import os
import pickle
import secrets
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any

from numba.core import bytecode, caching, config, serialize, types

from qubo_mip.core.fingerprint import Fingerprint

_SEAL_BYTES = hashlib.sha256().digest_size
_EDITION = 2
"""Raising it puts all cached code out of date."""

implementations: dict[type, list[Any]] = {}
"""For each kind of named tuple, the dispatched operations with their kernels."""


def _number_functions_apart() -> None:
    """Numba tells closures of one name apart by a number, which each process counts from 1.

    In code from two processes, one closure could then be called for another.
    """
    bytecode.FunctionIdentity._unique_ids = itertools.count(secrets.randbits(60))  # noqa: SLF001


_number_functions_apart()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_number_functions_apart)


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Any, options: dict[str, Any]) -> None:
        super().__init__(function)
        name = f"{Path(function.__code__.co_filename).stem}.{function.__qualname__}"
        # Without the line number, so that an edit further up costs no compilation.
        rest = self._impl.filename_base.rpartition("-")[2].partition(".")[2]
        kind = ".checked" * bool(config.BOUNDSCHECK) + f".opt{int(config.OPT)}" * (config.OPT != 3)
        base = f"{name.replace('<locals>', 'locals')}.{rest}{kind}"
        self._cache_file = _SealedFiles(self._cache_path, base, (function, options))

    def _index_key(self, signature: Any, codegen: Any) -> Any:
        return signature, codegen.magic_tuple(), bool(config.BOUNDSCHECK)


class _SealedFiles(caching.IndexDataCacheFile):  # type: ignore[misc]
    """Each data file begins with a hash of its content, its key, and all that went into its code.

    So it does no harm if two processes give one file to different signatures.
    """

    def __init__(self, folder: str, base: str, source: Any) -> None:
        super().__init__(folder, base, source_stamp=None)
        self._source = source

    def load(self, key: Any) -> Any:
        name = self._load_index().get(key)
        with suppress(OSError):
            content = Path(self._data_path(name)).read_bytes() if name else b""
            seal, payload = content[:_SEAL_BYTES], content[_SEAL_BYTES:]
            if payload and seal == self._seal(key, payload):
                with suppress(AttributeError, ImportError):  # a type has moved
                    return pickle.loads(payload)
        return None

    def save(self, key: Any, data: Any) -> None:
        payload = serialize.dumps(data)
        with suppress(OSError):  # a full disk only costs the next run its quick start
            super().save(key, self._seal(key, payload) + payload)

    def _save_data(self, name: str, data: bytes) -> None:
        with self._open_for_write(self._data_path(name)) as stream:
            stream.write(data)

    def _load_index(self) -> Any:
        try:
            return super()._load_index()
        except Exception:  # torn, or it names a type that is gone; unpickling may raise anything
            return {}

    def _seal(self, key: Any, payload: bytes) -> bytes:
        used = _KernelFingerprint().of((self._source, list(_tuple_classes(key[0]))))
        return hashlib.sha256(f"{_EDITION}{used}{self._version}{key}".encode() + payload).digest()


class _KernelFingerprint(Fingerprint):
    def is_library(self, module: str) -> bool:
        return module.partition(".")[0] != "qubo_mip" and super().is_library(module)

    def parts(self, thing: Any) -> list[Any]:
        if isinstance(thing, type) and hasattr(thing, "_fields"):
            layout = thing.__module__, thing.__name__, thing._fields, thing.__new__.__defaults__
            return [layout, *implementations.get(thing, ())]
        if isinstance(thing, FunctionType) and hasattr(thing, "kernels"):
            # Which kinds are loaded varies; those that matter come in by their named tuples.
            return [thing.__code__, thing.__dict__["declaration"].__name__]
        return super().parts(thing)


def _tuple_classes(signature: Any) -> Iterator[type]:
    for kind in getattr(signature, "args", signature):
        if isinstance(kind, types.BaseNamedTuple):
            yield kind.instance_class
        if isinstance(kind, types.BaseTuple):
            yield from _tuple_classes(kind.types)
        elif isinstance(kind, types.List | types.ListType):
            yield from _tuple_classes([kind.dtype])

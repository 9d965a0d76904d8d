"""The packages that only some features need."""

from importlib import import_module
from typing import Any

from qubo_mip.core.errors import InputError


def optional_module(name: str, extra: str) -> Any:
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f"this needs {name.partition('.')[0]}: install it with pip install 'qubo-mip[{extra}]'"
        ) from None

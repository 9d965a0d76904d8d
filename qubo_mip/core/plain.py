"""Turning results and labels into what JSON can hold."""

import dataclasses
import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from qubo_mip.core.result import Progress, Result


def key_names(keys: Collection[Any]) -> list[str]:
    """Their text; or their repr, if 1 and "1" would otherwise be the same."""
    names = list(map(str, keys))
    return names if len(set(names)) == len(names) else list(map(repr, keys))


def plain(value: Any) -> Any:
    """Tuples become lists, keys become text, and an object of another kind becomes its repr."""
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float) and math.isfinite(value):
        return value
    if isinstance(value, Result | Progress) and value.gap == math.inf:
        value = dataclasses.replace(value, gap=None)  # JSON has no infinity
    if isinstance(value, Mapping):
        return dict(zip(key_names(value), map(plain, value.values()), strict=True))
    if isinstance(value, list | tuple):
        return [plain(entry) for entry in value]
    if dataclasses.is_dataclass(value):
        return {
            field.name: plain(getattr(value, field.name)) for field in dataclasses.fields(value)
        }
    return repr(value)

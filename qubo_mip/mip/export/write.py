"""Writing a model and, beside it, the file that maps its columns back to labels."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import check_writable, plain_suffix, write_files
from qubo_mip.core.plain import plain
from qubo_mip.mip.compiler import Compiled, compile_model
from qubo_mip.mip.export.lp import lp_text
from qubo_mip.mip.export.mps import mps_text
from qubo_mip.mip.export.named import NamedModel
from qubo_mip.mip.origin import Origin, origin_of

LABELS_VERSION = 1

_WRITERS: dict[str, Callable[[NamedModel], Iterator[str]]] = {".lp": lp_text, ".mps": mps_text}


def check_target(path: Path) -> None:
    if plain_suffix(path) not in _WRITERS:
        raise InputError(f"cannot write {path}: the name must end in .lp, .mps, .lp.gz or .mps.gz")
    check_writable(path)


def write_model(model: Any, path: Path) -> None:
    origin = origin_of(model)
    if origin is not None and origin.lazy:
        compact = next(iter(origin.problem.family.formulations))
        raise InputError(
            f"the formulation {origin.formulation} has lazy rows, which a file cannot hold; "
            f"use {compact}, which is complete"
        )
    compiled = compile_model(model, origin is not None and origin.is_quadratic)
    named = NamedModel(compiled)
    labels = {
        "format": "qubo_mip labels",
        "version": LABELS_VERSION,
        "labels": _labels(compiled, named, origin),
    }
    write_files(
        {
            path: _WRITERS[plain_suffix(path)](named),
            path.with_name(f"{path.name}.labels.json"): [json.dumps(labels, indent=1), "\n"],
        }
    )


def _labels(compiled: Compiled, named: NamedModel, origin: Origin | None) -> dict[str, Any]:
    """The problem's label for each decision; for another model, Pyomo's name for each column."""
    columns = compiled.columns_of(origin.decisions) if origin else None
    if origin is None or columns is None:
        return {name: v.name for name, v in zip(named.columns, compiled.variables, strict=False)}
    labels = origin.problem.labels
    return {named.columns[k]: plain(label) for k, label in zip(columns, labels, strict=True)}

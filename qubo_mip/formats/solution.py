"""Solution files: a result's fields as JSON with a version, or what a solver has written."""

import json
import re
from collections.abc import Hashable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import plain_suffix, write_files
from qubo_mip.core.plain import key_names, plain
from qubo_mip.core.problem import Problem, data_of
from qubo_mip.core.result import Result
from qubo_mip.formats.models.general import ModelData
from qubo_mip.formats.text.decoding import Text, read_text
from qubo_mip.formats.text.documents import check_version, label_in, naming_faults, parsed
from qubo_mip.formats.text.source import Source, within_memory
from qubo_mip.formats.text.spelling import is_number
from qubo_mip.mip.names import unique_tokens

NAME = "qubo_mip solution"
VERSION = 2

_NEARLY_WHOLE = 1e-4
_COLUMN_LINE = re.compile(r"(?m)^[ \t*]*(?:\d+[ \t]+)?([^\s#]\S*)[ \t]+([-+.\d]\S*)")
_NO_VARIABLE = re.compile(r"Objective|objvar|quadobjvar|constant|product_\d+(__\d+)?")
"""What solvers list beside the variables, and the columns that `export` adds."""


def write_solution(result: Result, path: Path) -> None:
    """A binarized image may also go to a .png file."""
    if plain_suffix(path) == ".png":
        from qubo_mip.formats.applications.image import png_of

        write_files({path: png_of(255 * np.array(result.solution))})
        return
    content = {"format": NAME, "version": VERSION, **plain(result)}
    write_files({path: [json.dumps(content, indent=1), "\n"]})


def read_solution(path: Path, problem: Problem) -> tuple[Any, Any]:
    """A checked solution, and the objective that the file claims for it or None."""
    return _read_solutions(path, problem)[0]


def _read_solutions(path: Path, problem: Problem) -> list[tuple[Any, Any]]:
    """Each with its claimed objective: the file's solution, and then those of its pool."""
    with within_memory(path):
        pairs = _solutions_in(read_text(Source.at(path)), problem)
    with naming_faults(path):
        problem.evaluate(pairs[0][0])
    return pairs


def _solutions_in(decoded: Text, problem: Problem) -> list[tuple[Any, Any]]:
    path, text, data = decoded.path, decoded.string, data_of(problem)
    if text.lstrip().startswith(("{", "[")):
        pairs = _listed_in(parsed(decoded), path)
        with naming_faults(path):
            return [(_in_labels(content, problem), claimed) for content, claimed in pairs]
    if isinstance(data, ModelData):
        return [(_model_values(path, text, data), None)]
    return [(data.decode(np.array(_column_values(path, text, problem.labels), np.int8)), None)]


def _listed_in(content: Any, path: Path) -> list[tuple[Any, Any]]:
    if not (
        isinstance(content, dict) and isinstance(content.get("solution", 0), dict | list | None)
    ):
        return [(content, None)]
    check_version(content, path, VERSION)
    if content["solution"] is None:
        raise InputError(f"{path} holds no solution")
    pool = content.get("pool", [])
    if not isinstance(pool, list) or not all(
        isinstance(own, list) and len(own) == 2 and isinstance(own[1], dict | list) for own in pool
    ):
        raise InputError(f"the pool in {path} must be a list of pairs [objective, solution]")
    return [(content["solution"], content.get("objective")), *((own[1], own[0]) for own in pool)]


def check_solution(problem: Problem, path: Path) -> Any:
    """The objective of the solution in the file. It and its pool must be what the file claims."""
    objectives = []
    for place, (solution, claimed) in enumerate(_read_solutions(path, problem)):
        subject = f"solution {place} of its pool" if place else "its solution"
        with naming_faults(path):
            try:
                objective = problem.evaluate(solution)
            except InputError as error:
                raise InputError(f"{subject}: {error}") from None
            if claimed is not None and objective not in (claimed, float(claimed)):
                raise InputError(
                    f"it claims the objective {claimed}, but {subject} has {objective}"
                )
        objectives.append(objective)
    return objectives[0]


def _column_values(path: Path, text: str, labels: Sequence[Hashable]) -> list[int]:
    """The decisions among lines "column value", as solvers write; CBC numbers them. Absent is 0."""
    place = {f"x_{token}": k for k, token in enumerate(unique_tokens(labels))}
    values, text = [0] * len(labels), text.partition("# Dual solution")[0]
    found = re.findall(r"(?m)^[ \t*]*(?:\d+[ \t]+)?(x_\w*)[ \t]+(\S+)", text)
    if not found and not re.search(r"(?i)objective value", text):
        raise InputError(f'{path} is neither JSON nor a list of lines "column value"')
    for name, value in found:
        if name not in place:
            raise InputError(f"{path} names the column {name}, which the problem does not have")
        if not is_number(value) or min(abs(float(value)), abs(float(value) - 1)) > _NEARLY_WHOLE:
            raise InputError(f"{path} gives {name} the value {value}, which is not 0 or 1")
        values[place[name]] = round(float(value))
    return values


def _model_values(path: Path, text: str, model: ModelData) -> dict[Hashable, float]:
    """By the names of the model's own file, or by those that `export` gives. Absent is 0."""
    lines = _COLUMN_LINE.findall(re.split(r"# (?:Rows|Dual solution)", text)[0])
    found = {name: value for name, value in lines if is_number(value)}
    exported = [f"x_{token}" for token in unique_tokens(model.labels)]
    names = max(list(map(str, model.labels)), exported, key=lambda own: len(found.keys() & own))
    if not found.keys() & names and not re.search(r"(?i)objective value", text):
        raise InputError(f'{path} is neither JSON nor a list of lines "column value"')
    for name in sorted(found.keys() - names):
        if not _NO_VARIABLE.fullmatch(name):
            raise InputError(f"{path} names the column {name}, which the problem does not have")
    values = np.array([float(found.get(name, 0)) for name in names])
    is_whole = model.arrays.is_integer & (np.abs(values - np.rint(values)) <= _NEARLY_WHOLE)
    values[is_whole] = np.rint(values[is_whole])
    return dict(zip(model.labels, values.tolist(), strict=True))


def _in_labels(content: Any, problem: Problem) -> Any:
    """JSON has made text of the keys, and lists of the tuples."""
    if isinstance(content, list):
        return list(map(label_in, content))
    data, zeros = data_of(problem), np.zeros(len(problem.labels), np.int8)
    keys = dict.fromkeys(data.labels) if isinstance(data, ModelData) else data.decode(zeros)
    label_of = dict(zip(key_names(keys), keys, strict=True)) if isinstance(keys, dict) else {}
    return {label_of.get(key, key): value for key, value in content.items()}

"""From the arguments of `compare` to its list of runs."""

import hashlib
import json
import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

import cloudpickle

from qubo_mip.api import as_problem
from qubo_mip.comparison.own_code import formulation_hash, hash_of_code_in
from qubo_mip.comparison.task import DEFAULT_METHOD, Conditions, Instance, Task
from qubo_mip.core.errors import InputError
from qubo_mip.core.names import check_name, parse_name
from qubo_mip.core.options import Options
from qubo_mip.core.problem import Problem, data_of
from qubo_mip.formats.objects.table import converter_of
from qubo_mip.formats.own.document import document_of
from qubo_mip.formats.reading import read
from qubo_mip.mip.solvers import SOLVERS

_WITH_CALLBACKS = "lagrangian"


def named_problems(problems: Any, reader: Callable[[Path], Problem] = read) -> dict[str, Problem]:
    """Files go by their names, or by their paths if two names are the same."""
    if converter_of(problems) is not None:  # some models look like a list or a dict
        problems = [problems]
    if isinstance(problems, Mapping):
        named = {str(name): problem for name, problem in problems.items()}
    else:
        listed = _listed(problems)
        paths = [Path(entry) for entry in listed if isinstance(entry, str | os.PathLike)]
        are_distinct = len({path.name for path in paths}) == len(set(paths))
        named = {}
        for number, entry in enumerate(listed, 1):
            if isinstance(entry, str | os.PathLike):
                named[Path(entry).name if are_distinct else str(entry)] = entry
            else:
                named[f"problem {number}"] = entry
    if not named:
        raise InputError("there is no problem to compare on")
    return {
        name: reader(Path(entry)) if isinstance(entry, str | os.PathLike) else as_problem(entry)
        for name, entry in named.items()
    }


def tasks_of(
    problems: Mapping[str, Problem],
    formulations: Any,
    methods: Any,
    solvers: Any,
    seeds: Any,
    conditions: Conditions,
    callbacks: bool = False,
) -> list[Task]:
    families = [data_of(problem).family for problem in problems.values()]
    chosen = _named_formulations(
        formulations, {name: None for f in families for name in f.formulations}
    )
    known_methods = {name: entry for family in families for name, entry in family.methods.items()}
    method_names = list(dict.fromkeys(_listed(methods)))
    for method in method_names:
        if method != DEFAULT_METHOD:
            parse_name("method", method, known_methods)
    solver_names = [check_name("solver", name, SOLVERS) for name in dict.fromkeys(_listed(solvers))]
    seed_numbers = [int(Options(seed=seed).seed) for seed in dict.fromkeys(_listed(seeds))] or [0]
    if conditions.relaxation_only and (method_names or callbacks):
        raise InputError("a method has no relaxation: compare formulations, or solve in full")

    if callbacks and _WITH_CALLBACKS not in known_methods:
        raise InputError("only trees, assignments and knapsacks have Lagrangian callbacks")

    def choices(problem: Problem) -> Iterator[tuple[Any, ...]]:
        solver: str | None
        by_default = dict.fromkeys(
            data_of(problem).family.formulations if not method_names else (), (None, None)
        )
        for name, own in (chosen or by_default).items():
            for solver in [None] if conditions.relaxation_only else solver_names or SOLVERS:
                yield name, None, solver, own
                if callbacks and _WITH_CALLBACKS in data_of(problem).family.methods:
                    yield name, _WITH_CALLBACKS, solver, own
        for method in method_names or [DEFAULT_METHOD] * (not chosen and not by_default):
            # Beside formulations, the solvers are meant for those.
            is_left_open = chosen or method == DEFAULT_METHOD or not solver_names
            for solver in [None] if is_left_open else solver_names:
                yield None, method, solver, (None, None)

    return [
        Task(instance, formulation, method, solver, seed, conditions, own_code, own_hash)
        for name, problem in problems.items()
        for instance in [_instance(name, problem)]
        for formulation, method, solver, (own_code, own_hash) in choices(problem)
        for seed in seed_numbers[: 1 if conditions.relaxation_only else None]
    ]


def _listed(entries: Any) -> list[Any]:
    is_many = isinstance(entries, Iterable) and not isinstance(entries, str)
    return list(entries) if is_many else [] if entries is None else [entries]


def _named_formulations(
    formulations: Any, known: Mapping[str, object]
) -> dict[str, tuple[Any, Any]]:
    """By name: the user's code and its hash, or twice None."""
    pairs: list[tuple[Any, Any]] = []
    for entry in [formulations] if isinstance(formulations, Mapping) else _listed(formulations):
        pairs += (
            entry.items()
            if isinstance(entry, Mapping)
            else [(getattr(entry, "__name__", entry), entry)]
        )
    named: dict[str, tuple[Any, Any]] = {}
    for name, entry in pairs:
        if not callable(entry):
            named[check_name("formulation", entry, known)] = None, None
            continue
        if str(name) in known or str(name) in named:
            raise InputError(
                f"two formulations are called {name!r}; name yours as {{name: function}}"
            )
        named[str(name)] = _pickled(entry, f"the formulation {name}"), formulation_hash(entry)
    return named


def _instance(name: str, problem: Problem) -> Instance:
    pickled = _pickled(problem, name)
    try:
        content = json.dumps(document_of(problem)).encode()
    except InputError:
        # A function of a module is pickled by its name alone.
        content = (hash_of_code_in(problem) or "").encode() or pickled
    return Instance(name, hashlib.sha256(content).hexdigest(), problem.sense, pickled)


def _pickled(thing: Any, name: str) -> bytes:
    try:
        return bytes(cloudpickle.dumps(thing))
    except Exception as error:  # each object may refuse in its own way
        raise InputError(f"{name} cannot be sent to another process: {error}") from None

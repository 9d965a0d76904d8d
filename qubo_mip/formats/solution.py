"""Solution files: a result's fields as JSON, with a format name and a version."""

import json
from pathlib import Path
from typing import Any

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import write_files
from qubo_mip.core.plain import plain
from qubo_mip.core.problem import Problem
from qubo_mip.core.result import Result
from qubo_mip.formats.text import read_text

NAME = "qubo_mip solution"
VERSION = 1


def write_solution(result: Result, path: Path) -> None:
    content = {"format": NAME, "version": VERSION, **plain(result)}
    write_files({path: [json.dumps(content, indent=1), "\n"]})


def read_solution(path: Path, problem: Problem) -> Any:
    """The solution in a solution file, in the output of --json, or standing alone."""
    content = _parsed(path)
    if isinstance(content, dict) and "solution" in content:
        if content.get("version", VERSION) != VERSION:
            raise InputError(
                f"{path} has version {content['version']!r} of the solution format, "
                f"but this release reads version {VERSION}; upgrade qubo_mip"
            )
        content = content["solution"]
    if isinstance(content, dict):
        label_of = {str(label): label for label in problem.labels}
        solution: Any = {label_of.get(key, key): value for key, value in content.items()}
    elif isinstance(content, list):
        solution = [tuple(entry) if isinstance(entry, list) else entry for entry in content]
    else:
        raise InputError(f"{path} holds no solution")
    try:
        problem._bits(solution)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return solution


def _parsed(path: Path) -> Any:
    text = read_text(path)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path} is nested too deeply, or has too long a number") from None

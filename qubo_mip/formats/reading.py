"""Reading a problem from a file: settle the format, then hand over to its reader."""

import numbers
from dataclasses import replace
from typing import Any

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import PathLike, as_path
from qubo_mip.core.garbage import collector_paused
from qubo_mip.core.names import check_name, parse_name
from qubo_mip.core.problem import Problem
from qubo_mip.formats.recognition import recognise
from qubo_mip.formats.request import Request
from qubo_mip.formats.table import FORMATS, PROBLEMS
from qubo_mip.formats.text.decoding import COMMENTS
from qubo_mip.formats.text.source import Source, within_memory
from qubo_mip.formats.unread import refuse_by_content


def read(
    path: PathLike,
    format: str | None = None,
    problem: str | None = None,
    *,
    instance: int | None = None,
    sense: str | None = None,
) -> Problem:
    """Read a problem from a plain or compressed file, or with the path "-" from standard input.

    `format` is needed when neither the file nor `problem` settles it. `problem` says what to ask
    of a graph or a matrix, such as "clique" or "k-partition:k=4". `instance` chooses, from 1, in a
    file of several. `sense`, "min" or "max", replaces the format's own.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "path.txt")
    ...     _ = path.write_text("3 2\\n1 2 5\\n2 3 7\\n")
    ...     read(path, format="rudy")
    <MaxCut: max, 3 variables, 2 pairs>
    """
    settings: dict[str, Any] = {}
    if format is not None:
        check_name("format", format, FORMATS)
    if problem is not None:
        problem, settings = parse_name("problem", problem, PROBLEMS)
    if sense is not None:
        check_name("sense", sense, ("min", "max"))
    if instance is not None and not (isinstance(instance, numbers.Integral) and instance >= 1):
        raise InputError(f"the instance must be a whole number from 1, not {instance!r}")

    file = as_path(path)
    with within_memory(file):
        request = Request(Source.at(file), problem, settings, instance, sense)
        try:
            return _read_as(format or recognise(request), request)
        except InputError:
            refuse_by_content(request)  # the better reason, if the name was misleading
            raise


def _read_as(name: str, request: Request) -> Problem:
    entry, file, problem = FORMATS[name], request.path, request.problem
    if problem not in (None, *entry.problems):
        held = " or ".join(entry.problems)
        raise InputError(f"the format {name} holds the problem {held}, not {problem}")
    if entry.comments:
        request = replace(request, comments=COMMENTS + entry.comments)
    if not entry.many_instances:
        request.chosen_instance(1)
    try:
        with collector_paused():
            result: Problem = entry.load()(request)
    except InputError as error:
        raise InputError(str(error) if str(file) in str(error) else f"{file}: {error}") from None
    if request.sense not in (None, result.sense):
        raise InputError(f"{file} holds {result}, whose sense cannot be changed")
    return result

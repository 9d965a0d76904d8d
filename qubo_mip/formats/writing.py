"""Writing a problem to a file."""

import sys
from typing import Any

from qubo_mip.applications.maxcut import MaxCut
from qubo_mip.core.errors import InputError
from qubo_mip.core.files import PathLike, as_path, check_writable, plain_suffix, write_files
from qubo_mip.core.names import check_name
from qubo_mip.core.problem import Problem
from qubo_mip.formats.objects.table import converted
from qubo_mip.formats.table import FORMATS

_LISTS_OF_EDGES = (".csv", ".tsv")


def write(problem: Any, path: PathLike, format: str | None = None, *, lossy: bool = False) -> None:
    """Write a problem in the format that the name or `format` says; "-" is standard output.

    Only "json" holds every problem, with its labels and exact numbers. A format that would lose an
    offset or the sense is refused, unless `lossy` allows that; then a warning tells the difference.

    >>> import tempfile
    >>> import qubo_mip as qm
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(qm.Qubo({("a", "b"): -2}, offset=5), f"{folder}/small.json")
    ...     qm.read(f"{folder}/small.json").evaluate({"a": 1, "b": 1})
    3
    """
    from qubo_mip.formats.graphs.questions import CLASS_OF
    from qubo_mip.formats.output import Output

    problem = converted(problem)
    if not isinstance(problem, Problem):
        raise InputError(f"expected a problem, not {type(problem).__name__}")
    target = as_path(path)
    suffix = plain_suffix(target)
    writable = [name for name, entry in FORMATS.items() if entry.writer]
    if (
        format is None
        and suffix in _LISTS_OF_EDGES
        and type(problem) in (MaxCut, *CLASS_OF.values())
    ):
        format = "edgelist"
    by_name = (name for name in writable if suffix in FORMATS[name].suffixes)
    name = format or next(by_name, "json" if str(target) == "-" else None)
    if name is None:
        raise InputError(
            f"cannot tell a format from the name {target}; use .json, "
            "or name one with --to (in Python, format=)"
        )
    writer = FORMATS[check_name("format", name, writable)].writer
    assert writer is not None
    if str(target) != "-":
        check_writable(target)
    content = writer.load()(Output(problem, target, name, lossy))
    if str(target) == "-":
        sys.stdout.flush()
        sys.stdout.buffer.writelines(
            [content] if isinstance(content, bytes) else map(str.encode, content)
        )
    else:
        write_files({target: content})

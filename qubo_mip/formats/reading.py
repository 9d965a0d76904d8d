"""Reading a problem from a file: settle the format, then hand over to its reader."""

import numbers
import re
from pathlib import Path

from qubo_mip.core.errors import InputError
from qubo_mip.core.files import PathLike, as_path
from qubo_mip.core.names import check_name
from qubo_mip.core.problem import Problem
from qubo_mip.formats.lines import Lines
from qubo_mip.formats.request import Request
from qubo_mip.formats.table import FORMATS
from qubo_mip.formats.text import read_text

_LOOKALIKES = ("biqmac", "orlib", "rudy")
_HEAD = 2**16


def read(
    path: PathLike,
    format: str | None = None,
    problem: str | None = None,
    *,
    instance: int | None = None,
    sense: str | None = None,
) -> Problem:
    """Read a problem from a plain or compressed file.

    `format` is needed when neither the file nor `problem` settles it. `instance` chooses, from 1,
    in a file of several. `sense`, "min" or "max", replaces the format's own.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "path.txt")
    ...     _ = path.write_text("3 2\\n1 2 5\\n2 3 7\\n")
    ...     read(path, format="rudy")
    <MaxCut: max, 3 variables, 2 pairs>
    """
    if format is not None:
        check_name("format", format, FORMATS)
    if problem is not None:
        check_name(
            "problem", problem, dict.fromkeys(p for f in FORMATS.values() for p in f.problems)
        )
    if sense is not None:
        check_name("sense", sense, ("min", "max"))
    if instance is not None and not (isinstance(instance, numbers.Integral) and instance >= 1):
        raise InputError(f"the instance must be a whole number from 1, not {instance!r}")

    file = as_path(path)
    request = Request(file, read_text(file), problem, instance, sense)
    name = format or _recognise(file, request.text[:_HEAD], problem)
    entry = FORMATS[name]
    if problem not in (None, *entry.problems):
        held = " or ".join(entry.problems)
        raise InputError(f"the format {name} holds the problem {held}, not {problem}")
    if not entry.many_instances:
        request.chosen_instance(1)
    result: Problem = entry.load()(request)
    return result


def _recognise(path: Path, head: str, problem: str | None) -> str:
    suffix = Path(re.sub(r"\.(gz|xz|bz2)$", "", path.name.lower())).suffix
    for name, entry in FORMATS.items():
        if suffix in entry.suffixes:
            return name
    candidates = [name for name, entry in FORMATS.items() if problem in (None, *entry.problems)]
    if len(candidates) == 1:
        return candidates[0]
    for name in candidates:
        signature = FORMATS[name].signature
        if signature and re.search(signature, head):
            return name

    lines = Lines(path, head)
    header = lines.take("a header")
    if len(header) >= 2 and header[0].isdigit() and header[1].isdigit():
        meanings = "; ".join(
            f"{name}: {FORMATS[name].summary.replace(';', ',')}" for name in _LOOKALIKES
        )
        raise InputError(
            f'{path} has the form "n m" / "i j q", which can mean three different problems '
            f"({meanings}). Choose one with --format (in Python, format=)"
        )
    raise InputError(
        f"cannot tell the format of {path}; choose from {', '.join(candidates)} "
        "with --format (in Python, format=)"
    )

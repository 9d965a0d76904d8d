"""The file of runs: JSON Lines, a run a line, each appended as it ends."""

import json
import os
from pathlib import Path

from qubo_mip.comparison.task import Record
from qubo_mip.core.errors import InputError
from qubo_mip.core.files import check_writable
from qubo_mip.formats.text.documents import check_version

NAME = "qubo_mip run"
VERSION = 1

_OPENING = json.dumps({"format": NAME}).encode()[:-1]
_NUMBER = (int, float, type(None))
_FORM: dict[str, type | tuple[type, ...]] = {
    **dict.fromkeys(("key", "instance", "hash", "sense", "status", "stop"), str),
    **dict.fromkeys(("options", "versions", "machine"), dict),
    **dict.fromkeys(
        ("objective", "bound", "gap", "seconds", "lp_bound", "root_bound", "nodes"), _NUMBER
    ),
    **dict.fromkeys(
        ("columns", "rows", "nonzeros", "build_seconds", "solve_seconds", "peak_memory_mb"), _NUMBER
    ),
    "history": list,
    "reason": (str, type(None)),
}
_OPTIONS = {
    "formulation",
    "method",
    "solver",
    "seed",
    "time_limit",
    "presolve",
    "relaxation_only",
    "threads",
}


def read_runs(path: Path) -> list[Record]:
    return _parsed(path)[0]


class RunFile:
    def __init__(self, path: Path) -> None:
        """A torn last line is cut off, but only from a file that is ours."""
        check_writable(path)
        self._path = path
        self.runs, whole = _parsed(path) if path.exists() else ([], b"")
        try:
            with path.open("ab") as stream:
                stream.truncate(len(whole))
                stream.write(b"\n" * (bool(whole) and not whole.endswith(b"\n")))
        except OSError as error:
            raise InputError(f"cannot write {path}: {error.strerror}") from None

    def append(self, record: Record) -> None:
        line = json.dumps({"format": NAME, "version": VERSION, **record}) + "\n"
        try:
            with self._path.open("ab") as stream:
                stream.write(line.encode())
                stream.flush()
                os.fsync(stream.fileno())
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None


def _parsed(path: Path) -> tuple[list[Record], bytes]:
    """The runs, and the bytes up to any torn line."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    runs: list[Record] = []
    lines = content.split(b"\n")
    for number, line in enumerate(lines, 1):
        try:
            record = json.loads(line) if line.strip() else None
        except (ValueError, RecursionError):
            opening = line.rstrip(b"\0")[: len(_OPENING)]
            if number == len(lines) and _OPENING.startswith(opening):
                return runs, content.removesuffix(line)
            raise InputError(f"{path}, line {number}: this is not a run of a comparison") from None
        if line.strip():
            runs.append(_checked(record, path, number))
    return runs, content


def _checked(record: object, path: Path, number: int) -> Record:
    if not isinstance(record, dict) or record.pop("format", None) != NAME:
        raise InputError(f"{path}, line {number}: this is not a run of a comparison")
    check_version(record, path, VERSION)
    record.pop("version", None)
    for name, kind in _FORM.items():
        if (
            name not in record
            or not isinstance(record[name], kind)
            or (name == "options" and _OPTIONS - record[name].keys())
        ):
            raise InputError(f"{path}, line {number}: the field {name!r} is missing or damaged")
    return record

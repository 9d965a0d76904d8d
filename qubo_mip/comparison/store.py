"""The file of runs: JSON Lines, a run a line, each appended as it ends."""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from qubo_mip.comparison.task import RunFields
from qubo_mip.core.errors import InputError
from qubo_mip.core.files import check_writable
from qubo_mip.formats.text.documents import check_version

if sys.platform != "win32":
    import fcntl

NAME = "qubo_mip run"
VERSION = 1

_OPENING = json.dumps({"format": NAME}).encode()[:-1]
_BETWEEN_RUNS = re.compile(rb"\0+|(?=%b)" % re.escape(_OPENING))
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


def read_runs(path: Path) -> list[RunFields]:
    return _parsed(path)[0]


class RunFile:
    """Several processes may append to one file, and any of them may die in the middle of a line."""

    def __init__(self, path: Path) -> None:
        """A torn last line is cut off, but only from a file that is ours."""
        check_writable(path)
        self._path = path
        with self._locked() as stream:
            self.runs, whole = _parsed(path)
            stream.truncate(whole)
            _end_line(stream)

    def append(self, record: RunFields) -> None:
        line = json.dumps({"format": NAME, "version": VERSION, **record}) + "\n"
        with self._locked() as stream:
            _end_line(stream)
            stream.write(line.encode())
            stream.flush()
            os.fsync(stream.fileno())

    @contextmanager
    def _locked(self) -> Iterator[BinaryIO]:
        try:
            with self._path.open("a+b") as stream:
                if sys.platform != "win32":
                    with suppress(OSError):  # some network drives have no locks
                        fcntl.flock(stream, fcntl.LOCK_EX)
                yield stream
        except OSError as error:
            raise InputError(f"cannot write {self._path}: {error.strerror}") from None


def _end_line(stream: BinaryIO) -> None:
    stream.seek(max(stream.seek(0, os.SEEK_END) - 1, 0))
    if stream.read(1) not in (b"", b"\n"):
        stream.write(b"\n")


def _parsed(path: Path) -> tuple[list[RunFields], int]:
    """The runs, and the number of bytes before any torn last line. Torn runs are passed over."""
    try:
        content = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    runs: list[RunFields] = []
    lines = content.split(b"\n")
    for number, line in enumerate(lines, 1):
        records = _records(line, path, number)
        runs += records
    if not runs and b"".join(lines[:-1]).strip():  # nothing shows that the file is ours
        raise InputError(f"{path}, line 1: this is not a run of a comparison")
    return runs, len(content) - (0 if records else len(lines[-1]))


def _records(line: bytes, path: Path, number: int) -> list[RunFields]:
    """A writer may have gone on right behind a torn run, where a crash may have left zeros."""
    try:
        found = [json.loads(line)]
    except (ValueError, RecursionError):
        found = []
        for piece in _BETWEEN_RUNS.split(line):
            try:
                found.append(json.loads(piece))
            except (ValueError, RecursionError):
                if not _OPENING.startswith(piece.strip()[: len(_OPENING)]):
                    raise InputError(
                        f"{path}, line {number}: this is not a run of a comparison"
                    ) from None
    return [_checked(record, path, number) for record in found]


def _checked(record: object, path: Path, number: int) -> RunFields:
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

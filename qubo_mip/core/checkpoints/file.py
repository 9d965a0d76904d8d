"""A checkpoint on disk: a zip archive of one JSON document and of the bytes of its arrays."""

import json
import math
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import IO, Any

import numpy as np
from numpy.typing import NDArray

from qubo_mip.core.checkpoints.encoding import Encoder, decoded
from qubo_mip.core.errors import InputError
from qubo_mip.core.files import replaced_durably

NAME = "qubo_mip checkpoint"
VERSION = 1

_DOCUMENT, _ARRAYS = "checkpoint.json", "arrays"


def write_checkpoint(path: Path, problem: str, entries: Mapping[str, Any]) -> None:
    encoder = Encoder()
    document: dict[str, Any] = {"format": NAME, "version": VERSION, "problem": problem}
    document["entries"] = {key: encoder.encoded(entry) for key, entry in entries.items()}
    document["arrays"] = [(array.dtype.str, array.shape) for array in encoder.arrays]
    with replaced_durably(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        archive.writestr(_DOCUMENT, json.dumps(document, separators=(",", ":")))
        with archive.open(_ARRAYS, "w", force_zip64=True) as member:
            for array in encoder.arrays:
                member.write(array.tobytes())


def read_checkpoint(path: Path) -> tuple[str, dict[str, Any]]:
    """The digest of the problem, and the entries."""
    try:
        with zipfile.ZipFile(path) as archive:
            document = json.loads(_member(archive, _DOCUMENT).read())
            _check_heading(document, path)
            arrays = list(_arrays(_member(archive, _ARRAYS), document["arrays"]))
        entries = {key: decoded(entry, arrays) for key, entry in document["entries"].items()}
        return document["problem"], entries
    except InputError:
        raise
    except PermissionError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except Exception:  # each kind of damage has an error of its own
        raise InputError(
            f"{path} is damaged, cut short, or no checkpoint. It was left as it is; "
            "to start afresh, remove it or name another file"
        ) from None


def _member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    """Reading it to its end checks its CRC."""
    if archive.getinfo(name).compress_type != zipfile.ZIP_STORED:
        raise ValueError
    return archive.open(name)


def _check_heading(document: dict[str, Any], path: Path) -> None:
    if document["format"] != NAME:
        raise ValueError
    if document["version"] != VERSION:
        raise InputError(
            f"{path} has version {document['version']!r} of its format, "
            f"but this release reads version {VERSION}; upgrade qubo_mip"
        )


def _arrays(member: IO[bytes], layouts: list[Any]) -> Iterator[NDArray[Any]]:
    for name, shape in layouts:
        kind = np.dtype(name)
        if kind.kind not in "biuf":
            raise ValueError
        content = member.read(kind.itemsize * math.prod(shape))
        yield np.frombuffer(content, kind).reshape(shape).astype(kind.type)
    if member.read(1):
        raise ValueError

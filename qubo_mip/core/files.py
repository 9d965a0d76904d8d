"""Writing files so that a failure leaves nothing half written and harms nothing that was there."""

import bz2
import glob
import gzip
import lzma
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

from qubo_mip.core.errors import InputError

PathLike = str | os.PathLike[str]

_OPENERS: dict[str, Any] = {".gz": gzip.open, ".xz": lzma.open, ".bz2": bz2.open}


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return Path(path)


def plain_suffix(path: Path) -> str:
    """The suffix in lower case, before that of any compression."""
    return Path(path.stem if path.suffix.lower() in _OPENERS else path.name).suffix.lower()


def check_writable(path: Path) -> None:
    """Refuse a hopeless target before any long work is spent on its content."""
    try:
        with suppress(FileNotFoundError, NotADirectoryError):
            path.stat()
    except (OSError, ValueError) as error:  # too long, a loop of links, or no name at all
        reason = getattr(error, "strerror", error)
        raise InputError(f"cannot write {path}: {reason}") from None
    if path.is_symlink():
        path = path.resolve()
    if os.path.isdir(path):  # noqa: PTH112 (unlike Path.is_dir, it never raises)
        raise InputError(f"cannot write {path}: it is a folder")
    if not os.path.isdir(path.parent):  # noqa: PTH112
        raise InputError(f"cannot write {path}: the folder {path.parent} does not exist")
    if os.path.exists(path) and not path.is_file():  # noqa: PTH110
        raise InputError(f"cannot write {path}: it is not a regular file")
    if not os.access(path.parent, os.W_OK):
        raise InputError(f"cannot write {path}: the folder is read-only")


def write_files(contents: Mapping[Path, Iterable[str] | bytes]) -> None:
    """Write each file from its bytes or pieces of text; none appears until all are complete."""
    drafts: dict[Path, Path] = {}
    try:
        for path, pieces in contents.items():
            check_writable(path)
            draft = drafts[path] = path.resolve().with_name(f".{secrets.token_hex(8)}.draft")
            with _OPENERS.get(path.suffix.lower(), open)(draft, "wb") as stream:
                stream.writelines(
                    [pieces] if isinstance(pieces, bytes) else map(str.encode, pieces)
                )
            if path.exists():
                shutil.copymode(path, draft)
        for path, draft in drafts.items():
            draft.replace(path.resolve())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        for draft in drafts.values():
            draft.unlink(missing_ok=True)


@contextmanager
def replaced_durably(path: Path) -> Iterator[BinaryIO]:
    """For a file that is written again and again. Even a power cut leaves the old or the new."""
    target = path.resolve()
    prefix = f".{target.name[:50]}."  # a name has at most 255 bytes, and a letter up to 4
    draft = target.with_name(f"{prefix}{secrets.token_hex(8)}.draft")
    try:
        for left_by_a_kill in target.parent.glob(f"{glob.escape(prefix)}{'?' * 16}.draft"):
            left_by_a_kill.unlink(missing_ok=True)
        with draft.open("wb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None
    finally:
        with suppress(OSError):
            draft.unlink()

"""The bytes of a file, however it was compressed, a block at a time."""

import bz2
import gzip
import io
import lzma
import sys
import traceback
import zlib
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import IO, Any

from qubo_mip.core.errors import InputError

LARGEST_CONTENT = 2**31
"""In bytes, after decompression."""
BLOCK = 2**16

_OPENERS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\x00": lzma.open, b"BZh": bz2.open}


@dataclass(frozen=True)
class Source:
    path: Path
    held: bytes | None = None
    """What stands for the file, if that cannot be opened again."""

    @classmethod
    def at(cls, path: Path) -> "Source":
        """The path "-" is standard input."""
        with _system_faults(path):
            if str(path) == "-":
                return cls(path, _joined(_blocks(sys.stdin.buffer, path, LARGEST_CONTENT)))
            if path.is_file():
                return cls(path)
            with path.open("rb") as pipe:
                return cls(path, _joined(_blocks(pipe, path, LARGEST_CONTENT)))

    @property
    def packed_size(self) -> int:
        return self.path.stat().st_size if self.held is None else len(self.held)

    @cached_property
    def start(self) -> bytes:
        """The first block."""
        with closing(self.blocks()) as blocks:
            return next(blocks, b"")

    def content(self, limit: int = LARGEST_CONTENT) -> bytes:
        return _joined(self.blocks(limit))

    def blocks(self, limit: int = LARGEST_CONTENT) -> Generator[bytes, None, None]:
        with _system_faults(self.path), ExitStack() as stack:
            stream = self.path.open("rb") if self.held is None else io.BytesIO(self.held)
            start = stack.enter_context(stream).read(8)
            stream.seek(0)
            opener = next((_OPENERS[magic] for magic in _OPENERS if start.startswith(magic)), None)
            if opener is None:
                yield from _blocks(stream, self.path, limit)
                return
            try:
                yield from _blocks(stack.enter_context(opener(stream)), self.path, limit)
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise InputError(f"{self.path} is compressed, but damaged or truncated") from None


@contextmanager
def within_memory(path: Path) -> Iterator[None]:
    """Name the file if reading it exhausts the memory."""
    try:
        yield
    except MemoryError as error:
        traceback.clear_frames(error.__traceback__)  # they hold what was read
        raise InputError(f"{path} is too large for the memory that is available") from None


@contextmanager
def library_faults(path: Path, expected: str) -> Iterator[None]:
    """Other packages' readers raise errors of any kind for a damaged file."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{path} is not {expected}: {str(error)[:200]}") from None


@contextmanager
def _system_faults(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None


def _blocks(stream: IO[bytes], path: Path, limit: int) -> Iterator[bytes]:
    size = 0
    while block := stream.read(BLOCK):
        if (size := size + len(block)) > limit:
            raise InputError(f"{path} holds more than the limit of {limit:,} bytes")
        yield block


def _joined(blocks: Iterator[bytes]) -> bytes:
    """Unlike bytes.join, this never holds the content twice."""
    content = io.BytesIO()
    content.writelines(blocks)
    return content.getvalue()

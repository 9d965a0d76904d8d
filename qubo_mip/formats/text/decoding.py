"""From a file to its text, however it was compressed, encoded and ended."""

import bz2
import codecs
import gzip
import io
import lzma
import sys
import zlib
from contextlib import nullcontext
from pathlib import Path
from typing import IO

from qubo_mip.core.errors import InputError

LARGEST_TEXT = 2**31
"""In bytes, after decompression."""

_OPENERS = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\x00": lzma.open, b"BZh": bz2.open}
# The minus sign, the no-break space, a byte-order mark where files were joined, and wide digits.
_TYPOGRAPHY = {0x2212: "-", 0xA0: " ", 0xFEFF: ""} | {0xFF10 + k: str(k) for k in range(10)}
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path) -> str:
    return as_text(read_content(path), path)


def as_text(content: bytes, path: Path) -> str:
    text = _decoded(content, path)
    if "\x00" in text:
        raise InputError(f"{path} is not a text file")
    text = text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def read_content(path: Path) -> bytes:
    """The path "-" is standard input."""
    try:
        with nullcontext(sys.stdin.buffer) if str(path) == "-" else path.open("rb") as stream:
            content = _bounded(stream, path)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None
    for magic, opener in _OPENERS.items():
        if content.startswith(magic):
            try:
                with opener(io.BytesIO(content)) as packed:  # type: ignore[operator]
                    return _bounded(packed, path)
            except (OSError, EOFError, zlib.error, lzma.LZMAError):
                raise InputError(f"{path} is compressed, but damaged or truncated") from None
    return content


def _bounded(stream: IO[bytes], path: Path) -> bytes:
    content = bytearray()
    while block := stream.read(2**24):
        content += block
        if len(content) > LARGEST_TEXT:
            raise InputError(f"{path} holds more than the limit of {LARGEST_TEXT:,} bytes")
    return bytes(content)


def _decoded(content: bytes, path: Path) -> str:
    encoding = next((name for mark, name in _ENCODINGS.items() if content.startswith(mark)), None)
    if encoding is None and len(content) > 1 and (content[0] == 0) != (content[1] == 0):
        encoding = "utf-16-le" if content[0] else "utf-16-be"
    try:
        return content.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        if encoding is not None:
            raise InputError(f"{path} is not valid {encoding.upper()} text") from None
        return content.decode("cp1252", errors="replace")

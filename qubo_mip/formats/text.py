"""From a file to its text, however it was compressed, encoded and ended."""

import bz2
import codecs
import gzip
import io
import lzma
import zlib
from pathlib import Path

from qubo_mip.core.errors import InputError

LARGEST_TEXT = 2**31
"""In bytes, after decompression."""

_OPENERS = {b"\x1f\x8b": gzip.open, b"\xfd7zXZ\x00": lzma.open, b"BZh": bz2.open}
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def read_text(path: Path) -> str:
    text = _decoded(_content(path), path)
    if "\x00" in text:
        raise InputError(f"{path} is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a")


def _content(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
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


def _bounded(stream: io.BufferedIOBase, path: Path) -> bytes:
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

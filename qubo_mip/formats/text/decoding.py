"""From a file to its text, however it was encoded, ended and padded."""

import codecs
import io
from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path

from qubo_mip.core.errors import InputError
from qubo_mip.formats.text.padding import Gaps, Sieve
from qubo_mip.formats.text.source import BLOCK, Source

COMMENTS = ("#", "%")

# The minus sign, the no-break space, a byte-order mark where files were joined, and wide digits.
_TYPOGRAPHY = {0x2212: "-", 0xA0: " ", 0xFEFF: ""} | {0xFF10 + k: str(k) for k in range(10)}
_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


@dataclass(frozen=True)
class Text:
    """What a file says, perhaps without some of its blank lines."""

    path: Path
    string: str
    gaps: Gaps = field(default_factory=Gaps)
    is_whole: bool = True

    def line_number(self, line: int) -> int:
        """The file's number for this line of the string; both count from 1."""
        return self.gaps.in_file([line])[0]


def read_text(source: Source, comments: tuple[str, ...] = COMMENTS, is_head: bool = False) -> Text:
    """Lines that begin with one of `comments` count as padding. The head is the first 64 KiB."""
    sieve, kept, is_whole = Sieve(source.path, comments), io.BytesIO(), True
    encoding = _wide_encoding(source.start)
    with closing(source.blocks()) as blocks:
        narrow = blocks if encoding is None else _in_utf8(blocks, encoding, source.path)
        for block in _with_plain_line_ends(narrow):
            if b"\x00" in block:
                raise InputError(f"{source.path} is not a text file")
            if is_head and kept.tell() >= BLOCK and block:
                is_whole = False
                break
            kept.write(sieve.sifted(block))
    try:
        string = codecs.getincrementaldecoder("utf-8")().decode(kept.getvalue(), is_whole)
    except UnicodeDecodeError:
        string = kept.getvalue().decode("cp1252", errors="replace")
    kept.close()
    string = string.removesuffix("\x1a")
    string = string if string.isascii() else string.translate(_TYPOGRAPHY)
    return Text(source.path, string, sieve.gaps, is_whole)


def _wide_encoding(start: bytes) -> str | None:
    encoding = next((name for mark, name in _ENCODINGS.items() if start.startswith(mark)), None)
    if encoding is None and len(start) > 1 and (start[0] == 0) != (start[1] == 0):
        return "utf-16-le" if start[0] else "utf-16-be"
    return encoding


def _in_utf8(blocks: Iterable[bytes], encoding: str, path: Path) -> Iterator[bytes]:
    try:
        yield from map(str.encode, codecs.iterdecode(blocks, encoding))
    except UnicodeDecodeError:
        raise InputError(f"{path} is not valid {encoding.upper()} text") from None


def _with_plain_line_ends(blocks: Iterable[bytes]) -> Iterator[bytes]:
    ends = io.IncrementalNewlineDecoder(None, translate=True)
    for block in blocks:
        yield ends.decode(block.decode("latin-1")).encode("latin-1")
    yield ends.decode("", final=True).encode()

"""Keeping a text in proportion to its data.

Masses of blank lines are dropped. Other padding may have a meaning, as an offset in a comment or an
empty cell has, so it stays, up to a limit.
"""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from qubo_mip.core.arrays import Indices
from qubo_mip.core.errors import InputError
from qubo_mip.formats.text.source import BLOCK

MOST_PADDING = 50_000_000
"""In bytes, beyond those that the data pays for."""
_PADDING_PER_BYTE = 32
_BYTES_PER_LINE = 32
"""What a reader spends on a line, however short."""
_FEW_BLANKS = 4096

_BLANKS = b" \t\v\f"
# With the control codes that count as spaces, and the bytes of Unicode's usual ones.
_FILLERS = _BLANKS + ',;"\x1c\x1d\x1e\x1f\x85\xa0\u2002\u2003\u2009\u2028\u3000\ufeff'.encode()


@dataclass
class Gaps:
    """The lines that were dropped: `counts[k]` of them, after `places[k]` that were kept."""

    places: list[Indices] = field(default_factory=list)
    counts: list[Indices] = field(default_factory=list)

    def in_file(self, numbers: list[int]) -> list[int]:
        """The file's numbers for these lines of the text; both count from 1."""
        if not self.places:
            return numbers
        dropped = np.append(0, np.cumsum(np.concatenate(self.counts)))
        return (numbers + dropped[np.searchsorted(np.concatenate(self.places), numbers)]).tolist()


class Sieve:
    """For the blocks of one text, in order. They may end within a line."""

    def __init__(self, path: Path, comments: tuple[str, ...]) -> None:
        self.path, self.gaps = path, Gaps()
        self._marks = [mark.encode() for mark in comments]
        self._lines, self._credit = 0, MOST_PADDING
        self._opening = b""
        """How the unfinished line began."""

    def sifted(self, block: bytes) -> bytes:
        bare = block.translate(None, _FILLERS)
        breaks = _count_breaks(bare)
        data = len(bare) - breaks
        if 4 * data < len(block):
            block = self._without_blank_lines(block)
            bare = block.translate(None, _FILLERS)
            breaks = _count_breaks(bare)
        is_one_word = data == len(block) >= BLOCK // 4
        bare, idle_lines = self._opening + bare, 0
        if 4 * data < len(block) or any(mark[-1:] in bare for mark in self._marks):
            data, idle_lines = self._census(bare)
        data *= not is_one_word
        self._opening = bare[bare.rfind(b"\n") + 1 :][:4]
        self._credit += _PADDING_PER_BYTE * data - len(block) - _BYTES_PER_LINE * idle_lines
        self._lines += breaks
        if self._credit < 0:
            (line,) = self.gaps.in_file([self._lines + 1])
            raise InputError(
                f"{self.path} is nearly all padding up to line {line} (comments, spaces, empty "
                f"cells or one endless word), over the limit of {MOST_PADDING:,} bytes; remove it"
            )
        return block

    def _census(self, bare: bytes) -> tuple[int, int]:
        """The bytes in lines of data, and the number of other lines."""
        codes, starts, lengths = _lines_of(bare)
        is_idle = lengths == 1
        for mark in self._marks:
            is_idle |= np.logical_and.reduce(
                [codes.take(starts + k, mode="clip") == code for k, code in enumerate(mark)]
            )
        return int((lengths[~is_idle] - 1).sum()), int(is_idle[:-1].sum())

    def _without_blank_lines(self, block: bytes) -> bytes:
        """The first line and the last stay, since they may be parts of longer ones."""
        first, last = block.find(b"\n") + 1, block.rfind(b"\n") + 1
        if last - first < _FEW_BLANKS:
            return block
        if block[first:last].isspace():
            self.gaps.places.append(np.array([self._lines + 1]))
            self.gaps.counts.append(np.array([_count_breaks(block) - 1]))
            return block[:first] + block[last:]
        is_kept = _lines_of(block.translate(None, _BLANKS))[2] > 1
        is_kept[[0, -1]] = True
        dropped = np.diff(np.flatnonzero(is_kept)) - 1
        self.gaps.places.append(self._lines + 1 + np.flatnonzero(dropped))
        self.gaps.counts.append(dropped[dropped > 0])
        codes, _, lengths = _lines_of(block)
        return codes[np.repeat(is_kept, lengths)][:-1].tobytes()


def _count_breaks(block: bytes) -> int:
    """Several times quicker than bytes.count."""
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == ord("\n")))


def _lines_of(block: bytes) -> tuple[NDArray[np.uint8], Indices, Indices]:
    """The bytes with a last line break added, where each line starts, and its length with that."""
    codes = np.frombuffer(block + b"\n", np.uint8)
    ends = np.flatnonzero(codes == ord("\n")) + 1
    lengths = np.diff(ends, prepend=0)
    return codes, ends - lengths, lengths

"""The tree of a certifying search with the reason for each node's bound, and the file of it."""

import gzip
import json
import math
import threading
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import IO, Any

from qubo_mip.certificates.program import WholeProgram
from qubo_mip.core.arrays import Bits

NAME = "qubo_mip certificate"
VERSION = 1

Line = dict[str, Any]
_LONGEST_IN_MEMORY = 200


@dataclass(eq=False)
class Step:
    """A node. Its bounds are whole energies, or infinite."""

    implied: list[list[int]] = field(default_factory=list)
    bound: int | float = -math.inf
    reason: bytes | slice = b""
    """Its compressed line, or the place of that in the spool."""
    split: int = 0
    children: list["Step"] = field(default_factory=list)
    """The case in which the literal `split` is true, and the other."""


class ProofLog:
    """Inner nodes keep their reasons too, as the leaves of a search that is cut short."""

    def __init__(self, spool: IO[bytes]) -> None:
        self._spool, self._lock = spool, threading.Lock()
        self.root = Step()

    def justify(self, step: Step, bound: int | float, line: Line) -> None:
        """Keep the reason if it is the best so far."""
        if bound <= step.bound:
            return
        content = _compressed([line])
        if len(content) <= _LONGEST_IN_MEMORY:
            step.bound, step.reason = bound, content
            return
        with self._lock:
            start = self._spool.seek(0, 2)
            step.bound, step.reason = bound, slice(start, start + self._spool.write(content))

    def bound(self) -> int | float:
        """The best that the tree proves."""
        steps = [self.root]
        best: dict[Step, int | float] = {}
        for step in steps:  # it grows meanwhile
            steps += step.children
        for step in reversed(steps):
            below = min((best.pop(child) for child in step.children), default=-math.inf)
            best[step] = max(step.bound, below)
        return best[self.root]

    def tree(self, bound: int) -> Iterator[bytes]:
        """Its lines. It ends wherever a node's own reason reaches the bound."""
        lines: list[Line] = []
        waiting = [self.root]
        while waiting:
            step = waiting.pop()
            lines += [{"implied": step.implied}] * bool(step.implied)
            if step.bound < bound:
                lines.append({"split": step.split})
                waiting += reversed(step.children)
            else:
                yield _compressed(lines) * bool(lines) + self._reason_of(step)
                lines = []

    def _reason_of(self, step: Step) -> bytes:
        if isinstance(step.reason, bytes):
            return step.reason
        self._spool.seek(step.reason.start)
        return self._spool.read(step.reason.stop - step.reason.start)


class Heading:
    """The first line. Its long part is made before the search, so that a time limit counts it."""

    def __init__(self, program: WholeProgram) -> None:
        fields = {"format": NAME, "version": VERSION, "problem": program.as_json()}
        self._opening = _gzipped(_text(fields).removesuffix("}\n") + ",")

    def line(self, solution: Bits | None, bound: int | None, mirror: int | None) -> bytes:
        point = None if solution is None else solution.tolist()
        claim = _text({"solution": point, "bound": bound, "mirror": mirror})
        return self._opening + _gzipped(claim.removeprefix("{"))


def _compressed(lines: list[Line]) -> bytes:
    return _gzipped("".join(map(_text, lines)))


def _text(line: Line) -> str:
    return json.dumps(line, separators=(",", ":")) + "\n"


def _gzipped(text: str) -> bytes:
    """gzip reads such pieces, one after the other, as one text."""
    return gzip.compress(text.encode(), compresslevel=1, mtime=0)
